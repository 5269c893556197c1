"""A terminal that throws its output away, for measuring inside the benchmark's own process."""

import asyncio

import tuiframe as tf


class _Sink:
    def __init__(self, keyboard: asyncio.StreamReader) -> None:
        self._keyboard = keyboard

    def write(self, data: bytes) -> None:
        if data.endswith(b"\x1b[c"):
            self._keyboard.feed_data(b"\x1bP>|foot(1.16.2)\x1b\\\x1b[?62c")

    async def drain(self) -> None:
        pass


def memory_terminal(rows: int, cols: int) -> tf.Terminal:
    """A truecolour terminal of that size."""
    keyboard = asyncio.StreamReader()
    env = {"COLORTERM": "truecolor"}
    return tf.Terminal.from_streams(keyboard, _Sink(keyboard), rows=rows, cols=cols, env=env)
