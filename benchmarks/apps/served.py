"""A small dashboard that Textual has every widget of: two updates a second."""

import random

import tuiframe as tf
from tuiframe.widgets import Footer, Panel, ProgressBar, Sparkline


class Dashboard(tf.App):
    def compose(self) -> tf.Widget:
        self.plot = Sparkline([random.gauss(120, 25) for _ in range(90)], height="1fr")
        self.bar = ProgressBar(maximum=100)
        panels = Panel(self.plot, title="Latency"), Panel(self.bar, title="Load", width=26)
        return tf.Column(tf.Row(*panels, height="1fr"), Footer())

    def on_start(self) -> None:
        self.every(0.5, self.update)

    def update(self) -> None:
        self.plot.append(random.gauss(120, 25))
        self.bar.value = random.randint(40, 95)

    @tf.binding("q", help="Quit")
    def quit(self) -> None:
        self.exit()
