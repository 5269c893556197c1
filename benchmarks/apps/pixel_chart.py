"""A chart of 100×30 cells in pixels, updated 90 times at 30 Hz: `KIND SERIES RESULT_FILE`."""

import asyncio
import math
import sys
import time
from pathlib import Path
from typing import Any

import tuiframe as tf
from tuiframe.widgets import Chart

_POINTS, _FRAMES = 300, 90


class Live(tf.App):
    def compose(self) -> tf.Widget:
        kind: Any = sys.argv[1]
        self.chart = Chart(kind=kind, blitter="pixel", history=_POINTS, width=100, height=30)
        for step in range(-_POINTS, 0):
            self.add_point(step)
        return tf.Column(self.chart)

    def add_point(self, step: int) -> None:
        places = (step + 37 * series for series in range(int(sys.argv[2])))
        waves = (50 + 35 * math.sin(at / 9) + 12 * math.sin(at / 2.3) for at in places)
        self.chart.append(dict(zip("abc", waves, strict=False)))

    async def on_start(self) -> None:
        await asyncio.sleep(1)
        began, cpu, renders = time.monotonic(), time.process_time(), self.stats.renders
        for step in range(_FRAMES):
            self.add_point(step)
            await asyncio.sleep(began + (step + 1) / 30 - time.monotonic())
        seconds, frames = time.monotonic() - began, self.stats.renders - renders
        result = self.capabilities.bitmaps, frames / seconds, (time.process_time() - cpu) / seconds
        Path(sys.argv[3]).write_text(" ".join(map(str, result)))
        self.exit()


if __name__ == "__main__":
    Live().run()
