"""Twelve plots that fill the screen, updated 90 times at 30 Hz. See also plots_textual.py.

They are bare bars, as Textual's are. With any argument they have axes and a readout too.
"""

import asyncio
import random
import sys
import time

import tuiframe as tf


class Plots(tf.App):
    def compose(self) -> tf.Widget:
        self.random = random.Random(1)
        kind = tf.widgets.Plot if sys.argv[1:] else tf.widgets.Sparkline
        self.plots = [
            kind([self.random.random() for _ in range(66)], height="1fr") for _ in range(12)
        ]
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
