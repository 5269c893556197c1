"""A dashboard fed by asyncio tasks and by a thread."""

import asyncio
import math
import random
import threading
from collections.abc import AsyncIterator

import tuiframe as tf
from tuiframe.widgets import Chart, Footer, Gauge, Log, Panel, Plot, ProgressBar


def traffic(tick: int) -> dict[str, float]:
    reads = 620 + 240 * math.sin(tick / 14) + random.gauss(0, 25)
    return {"reads": reads, "writes": 210 + 90 * math.sin(tick / 9) + random.gauss(0, 12)}


async def queue_depths() -> AsyncIterator[float]:
    depth = 55.0
    while True:
        yield (depth := min(max(depth + random.gauss(0, 6), 0), 100))
        await asyncio.sleep(0.3)


class Dashboard(tf.App):
    def compose(self) -> tf.Widget:
        self.requests = Chart(history=120, unit="/s", minimum=0, blitter="pixel")
        self.queue = Gauge(kind="dial", unit="%", thresholds=(70, 90))
        self.rates = Plot(title="throughput", unit="MB/s", minimum=0, axes=False)
        self.backup = ProgressBar(maximum=40, unit="files")
        self.log = Log()
        self.stopping = threading.Event()
        grid = tf.Grid(
            Panel(self.requests, title="Requests", subtitle="a task"),
            Panel(self.queue, title="Queue", subtitle="a feed"),
            Panel(self.rates, self.backup, title="Backup", subtitle="a thread", padding=(0, 1)),
            Panel(self.log, title="Log"),
            columns=["3fr", "2fr"],
            rows=["3fr", "2fr"],
        )
        return tf.Column(grid, Footer())

    async def on_start(self) -> None:
        self.queue.feed(queue_depths())
        self.spawn(asyncio.to_thread(self.back_up))  # A failure in the thread ends the app.
        for tick in range(120):
            self.requests.append(traffic(tick))
        while True:
            await asyncio.sleep(0.1)
            self.requests.append(traffic(tick := tick + 1))

    def on_stop(self) -> None:
        self.stopping.set()  # Tasks are cancelled, but a thread has to be asked.

    def back_up(self) -> None:
        """Blocking work. Appending and assigning state are safe from any thread."""
        while True:
            for number in self.backup.track(range(1, 41)):
                if self.stopping.wait(0.1):
                    return
                self.rates.append(random.uniform(40, 120))
                self.log.append(tf.Text("saved ", fg=self.theme.success) + f"shard-{number:02}.db")

    @tf.binding("q", help="Quit")
    def quit(self) -> None:
        self.exit()


if __name__ == "__main__":
    Dashboard().run()
