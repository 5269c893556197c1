"""The Windows console, behind the same interface as a tty."""
