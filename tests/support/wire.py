"""Ghostty's emulator at the far end of a byte stream, in the test's own process."""

import asyncio

import tuiframe as tf
from tests.support.emulator import Emulator

DIRECT = {"COLORTERM": "truecolor"}


class Wire:
    """`terminal` is for an engine or an app, and `screen` shows what it was sent.

    While `flowing` is clear, nothing is read: `drain` waits, and bytes collect.
    """

    def __init__(self, rows, cols, *, term="xterm-256color", env=DIRECT, answer=True, name=None):
        self.screen = Emulator(max(rows, 1), max(cols, 1))
        self.writes = []
        self.flowing = asyncio.Event()
        self.flowing.set()
        self.broken = False
        self._held = []
        self._keyboard = asyncio.StreamReader()
        self._answer, self._name = answer, name
        self.screen.vt.on_reply(self._reply)
        self.terminal = tf.Terminal.from_streams(
            self._keyboard, self, rows=rows, cols=cols, term=term, env=env
        )

    def _reply(self, reply):
        if self._answer:
            self._keyboard.feed_data(reply.replace(b"libghostty", self._name or b"libghostty"))
        elif b"\x1b[?62" in reply:
            # Only the answer that ends the probe, so that `term` and `env` decide the rest.
            self._keyboard.feed_data(b"\x1b[?62c")

    def write(self, data):
        if self.broken:
            raise BrokenPipeError
        self.writes.append(data)
        self._held.append(data)
        if self.flowing.is_set():
            self._deliver()

    async def drain(self):
        await asyncio.sleep(0)
        await self.flowing.wait()
        self._deliver()

    def flush(self):
        """With `write`, this makes a wire a file that a tee can go to."""

    def _deliver(self):
        held, self._held = self._held, []
        for data in held:
            self.screen.feed(data)

    def type(self, text):
        self._keyboard.feed_data(text.encode())

    def resize(self, rows, cols):
        self.screen.resize(max(rows, 1), max(cols, 1))
        self.terminal.resize(rows, cols)

    def take(self):
        """The bytes written since the last call."""
        writes, self.writes = self.writes, []
        return b"".join(writes)


async def until(condition):
    """Let the loop turn until a condition holds."""
    async with asyncio.timeout(30):
        while not condition():
            await asyncio.sleep(0.001)
