"""The parts of `Chart`, and the drawing that `Canvas`, `Gauge` and `Heatmap` share with it."""
