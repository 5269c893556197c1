"""The parts of `Menu`."""
