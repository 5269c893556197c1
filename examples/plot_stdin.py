"""A live plot of the last number on each line of stdin. Keys still come from the terminal.

ping example.org | python examples/plot_stdin.py
"""

import math
import re
import sys
import threading
import time
from collections.abc import Iterable, Iterator

import tuiframe as tf
from tuiframe.widgets import Footer, Panel, Plot

NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")


class PipePlot(tf.App):
    def __init__(self, lines: Iterable[str], name: str) -> None:
        super().__init__()
        self.lines = lines
        self.plot = Plot(color=("#6cb2ff", "#c79bff"))
        self.panel = Panel(self.plot, title=name, padding=(0, 1))

    def compose(self) -> tf.Widget:
        return tf.Column(self.panel, Footer())

    def on_start(self) -> None:
        # A daemon, since a read from a quiet pipe cannot be cancelled.
        threading.Thread(target=self.read, daemon=True).start()

    def read(self) -> None:
        for line in self.lines:
            if not self.running:
                return
            if numbers := NUMBER.findall(line):
                self.plot.append(float(numbers[-1]))
        self.panel.subtitle = "end of input"

    @tf.binding("q", help="Quit")
    def quit(self) -> None:
        self.exit()


def waves(step: int = 0) -> Iterator[str]:
    while step := step + 1:
        yield str(50 + 30 * math.sin(step / 9) + 15 * math.sin(step / 3.7))
        time.sleep(0.05 if step > 200 else 0)


if __name__ == "__main__":
    if sys.stdin.isatty():
        PipePlot(waves(), "sample data: pipe numbers in to see your own").run()
    else:
        # Not sys.stdin, which Python would wait to close while the thread reads it.
        PipePlot(open(0, errors="replace", closefd=False), "stdin").run()  # noqa: SIM115
