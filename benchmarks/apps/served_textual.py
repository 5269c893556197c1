"""served.py on Textual."""

import random
from typing import ClassVar

from textual.app import App, ComposeResult
from textual.binding import BindingType
from textual.containers import Container, Horizontal
from textual.widgets import Footer, ProgressBar, Sparkline


class Dashboard(App[None]):
    CSS = "Container { border: round grey; } #load { width: 26; } Sparkline { height: 100%; }"
    BINDINGS: ClassVar[list[BindingType]] = [("q", "quit", "Quit")]

    def compose(self) -> ComposeResult:
        self.plot = Sparkline([random.gauss(120, 25) for _ in range(90)])
        self.bar = ProgressBar(100, show_eta=False)
        latency, load = Container(self.plot), Container(self.bar, id="load")
        latency.border_title, load.border_title = "Latency", "Load"
        yield Horizontal(latency, load)
        yield Footer()

    def on_mount(self) -> None:
        self.set_interval(0.5, self.update)

    def update(self) -> None:
        self.plot.data = [*(self.plot.data or [])[1:], random.gauss(120, 25)]
        self.bar.progress = random.randint(40, 95)


if __name__ == "__main__":
    Dashboard().run()
