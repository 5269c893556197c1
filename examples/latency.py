"""A subclass of a built-in widget: a `Plot` with its own units, header and key."""

import random

import numpy as np

import tuiframe as tf
from tuiframe.widgets import Footer, Panel, Plot


class LatencyPlot(Plot):
    """Takes seconds, and shows their percentiles."""

    focusable = True
    minimum = 0  # A new default for the state of Plot.
    color = ("success", "warning", "error")
    budget = tf.state(0.25)

    def format_value(self, value: float) -> str:
        return f"{value * 1000:.0f} ms"

    def draw_header(self, plane: tf.Plane, color: tf.Color) -> None:
        if not len(self.values):
            return
        x = 0
        for rank in (50, 90, 99):
            seconds = float(np.nanpercentile(self.values, rank))
            color = self.theme.error if seconds > self.budget else self.theme.success
            x += plane.put_text(0, x, f"p{rank} ", fg=self.theme.muted)
            x += plane.put_text(0, x, self.format_value(seconds), fg=color, style="bold") + 3

    @tf.binding("c", help="Forget the samples")
    def forget(self) -> None:
        self.clear()


class Latency(tf.App):
    def compose(self) -> tf.Widget:
        self.plot = LatencyPlot(self.request() for _ in range(300))
        return tf.Column(Panel(self.plot, title="GET /search", padding=(0, 1)), Footer())

    def request(self) -> float:
        return random.lognormvariate(-2.2, 0.4)

    def on_start(self) -> None:
        self.every(0.2, lambda: self.plot.append(self.request()))


if __name__ == "__main__":
    Latency().run()
