"""The parts of `Plot` and `Sparkline`."""
