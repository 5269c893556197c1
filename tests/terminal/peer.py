"""A terminal at the far end of a byte stream, inside the test's own process."""

import asyncio

import tuiframe as tf
from tests.support.emulator import Emulator


class Peer:
    """Ghostty answers queries, unless `answers` gives the bytes to answer the first batch with."""

    def __init__(self, rows=4, cols=20, *, answers=None, **options):
        self.screen = Emulator(rows, cols)
        self.reader = asyncio.StreamReader()
        self.type = self.reader.feed_data
        self.output = b""
        self.reading = asyncio.Event()
        self.reading.set()
        self._answers = answers
        if answers is None:
            self.screen.vt.on_reply(self.type)
        self.terminal = tf.Terminal.from_streams(self.reader, self, rows=rows, cols=cols, **options)

    def write(self, data):
        self.output += data
        self.screen.feed(data)
        if self._answers and data.endswith(b"\x1b[c"):
            self.type(self._answers)

    async def drain(self):
        await self.reading.wait()
