"""Displays for ordinary programs, which keep their shape: `live`, `track` and `show`."""
