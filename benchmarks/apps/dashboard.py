"""Every dashboard widget, fed 100,000 updates while others come and go.

The file that the argument names gets the resident memory after each 10,000.
"""

import asyncio
import gc
import random
import sys
from pathlib import Path

import psutil

import tuiframe as tf
from tuiframe import widgets as w

UPDATES, SAMPLES = 100_000, 10


class Board(tf.Grid):
    def __init__(self) -> None:
        self.random = random.Random(1)
        self.chart, self.heatmap = w.Chart(history=5000), w.Heatmap(history=200)
        self.plot, self.sparkline = w.Plot(), w.Sparkline()
        self.gauge, self.progress = w.Gauge(), w.ProgressBar(maximum=UPDATES)
        self.canvas, self.log = w.Canvas(history=500), w.Log(max_lines=5000)
        self.table = w.Table(columns=["key", "value"], key="key")
        parts = self.chart, self.heatmap, self.plot, self.sparkline, self.gauge, self.progress
        process = w.Process([sys.executable, "-ISc", "print('a line\\n' * 100)"])
        super().__init__(*parts, self.canvas, self.log, self.table, process, columns=5, rows=2)

    def update(self, number: int) -> None:
        value = self.random.random()
        for series in (self.chart, self.plot, self.sparkline):
            series.append(value)
        self.heatmap.append([value, 1 - value, value / 2])
        self.gauge.value, self.progress.value = 100 * value, number
        self.canvas.point(value * 100, number % 100)
        self.log.append(f"update {number} e\u0301{chr(0x4E00 + number % 20_000)}\u0301")
        self.table.update((number % 500, value))


class Soak(tf.App):
    def compose(self) -> tf.Widget:
        self.steady, self.passing = Board(), Board()
        self.column = tf.Column(self.steady, self.passing)
        return self.column

    async def on_start(self) -> None:
        memory = []
        for number in range(1, UPDATES + 1):
            self.steady.update(number)
            if number % 50 == 0:
                self.passing.update(number)
                await asyncio.sleep(0.001)
            if number % 500 == 0:
                self.passing.remove()
                self.passing = self.column.mount(Board())
            if number % (UPDATES // SAMPLES) == 0:
                gc.collect()
                memory.append(psutil.Process().memory_info().rss)
        self.exit(memory)


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(" ".join(map(str, Soak().run())))
