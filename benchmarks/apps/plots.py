"""Twelve plots that fill the screen, updated 90 times at 30 Hz. See also plots_textual.py."""

import asyncio
import random
import time

import tuiframe as tf
from tuiframe.widgets import Plot


class Plots(tf.App):
    def compose(self) -> tf.Widget:
        self.random = random.Random(1)
        self.plots = [Plot([self.random.random() for _ in range(66)]) for _ in range(12)]
        return tf.Grid(*self.plots, columns=3)

    async def on_start(self) -> None:
        due = time.monotonic()
        for _ in range(90):
            due += 1 / 30
            await asyncio.sleep(max(due - time.monotonic(), 1 / 50))
            for plot in self.plots:
                plot.append(self.random.random())
        await asyncio.sleep(0.1)
        self.exit()


if __name__ == "__main__":
    Plots().run()
