"""One source of data, polled once for any number of viewers.

tuiframe serve examples/team.py:Status --web 8000 --ssh 2222
"""

import asyncio
import math
import random
from collections import deque

import tuiframe as tf
from tuiframe.widgets import Chart, Footer, Panel, Stat


class Source:
    """Polls while anybody watches. Everyone who waits for a sample shares one poll."""

    def __init__(self) -> None:
        self.history: deque[float] = deque(maxlen=60)
        self.polls = self.viewers = 0
        self._polling: asyncio.Task[float] | None = None

    async def next_sample(self) -> float:
        if self._polling is None or self._polling.done():
            # Not `app.spawn`, whose task would end with that viewer's app.
            self._polling = asyncio.create_task(self._poll())
        return await asyncio.shield(self._polling)

    async def _poll(self) -> float:
        await asyncio.sleep(0.5)
        self.polls += 1  # Ask your database or your API here, with `await`.
        self.history.append(620 + 240 * math.sin(self.polls / 9) + random.gauss(0, 25))
        return self.history[-1]


source = Source()  # The file is loaded once, so every viewer's app sees this same object.


class Status(tf.App):
    title = "Team status"

    def compose(self) -> tf.Widget:
        self.chart = Chart(list(source.history), history=60, unit="/s", minimum=0)
        self.requests = Stat(title="Requests", unit="/s")
        self.viewers = Stat(title="Viewers", change="none")
        self.polls = Stat(title="Polls, for all", change="none", sparkline=False)
        stats = self.requests, self.viewers, self.polls
        numbers = tf.Row(*(Panel(stat, padding=(0, 1)) for stat in stats), height=7)
        return tf.Column(numbers, Panel(self.chart, title="Requests"), Footer())

    async def on_start(self) -> None:
        source.viewers += 1
        try:
            while True:
                self.viewers.value, self.polls.value = source.viewers, source.polls
                self.requests.value = sample = await source.next_sample()
                self.chart.append(sample)
        finally:
            source.viewers -= 1

    @tf.binding("t", help="Theme")
    def switch_theme(self) -> None:
        self.theme = "light" if self.theme == tf.Theme.DARK else "dark"  # For this viewer only.

    @tf.binding("q", help="Quit")
    def quit(self) -> None:
        self.exit()


if __name__ == "__main__":
    Status().run()
