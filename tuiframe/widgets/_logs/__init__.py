"""The parts of `Log` and `Process`."""
