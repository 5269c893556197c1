"""The parts of `Table`."""
