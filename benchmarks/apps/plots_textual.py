"""plots.py on Textual. Each update waits for its frame, so that none is skipped."""

import asyncio
import random
import time

from textual.app import App, ComposeResult
from textual.widgets import Sparkline


class Plots(App[None]):
    CSS = "Screen { layout: grid; grid-size: 3 4; } Sparkline { height: 100%; }"

    def compose(self) -> ComposeResult:
        self.random = random.Random(1)
        self.plots = [Sparkline([self.random.random() for _ in range(66)]) for _ in range(12)]
        yield from self.plots

    def on_ready(self) -> None:
        self.run_worker(self.feed())

    async def feed(self) -> None:
        due = time.monotonic()
        for _ in range(90):
            due += 1 / 30
            await asyncio.sleep(max(due - time.monotonic(), 1 / 50))
            for plot in self.plots:
                plot.data = [*(plot.data or [])[1:], self.random.random()]
            drawn = asyncio.Event()
            self.call_after_refresh(drawn.set)
            await drawn.wait()
        await asyncio.sleep(0.1)
        self.exit()


if __name__ == "__main__":
    Plots().run()
