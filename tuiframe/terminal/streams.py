"""A terminal at the other end of a byte stream, such as an SSH channel."""

import asyncio
from typing import Protocol

from tuiframe.terminal.transport import Listener, Transport, WindowSize


class Reader(Protocol):
    """The part of `asyncio.StreamReader` that a terminal needs."""

    async def read(self, n: int, /) -> bytes: ...


class Writer(Protocol):
    """The part of `asyncio.StreamWriter` that a terminal needs."""

    def write(self, data: bytes, /) -> object: ...
    async def drain(self) -> object: ...


class StreamTransport(Transport):
    """A reader and a writer. They stay their host's, and are never closed here."""

    def __init__(self, reader: Reader, writer: Writer) -> None:
        self._reader = reader
        self._writer = writer
        self._reading: asyncio.Task[None] | None = None
        self._broken = False
        self.send = self._write

    def size(self) -> None:
        return None

    def open(self, listener: Listener) -> None:
        self._listener = listener
        self._broken = False

    def take(self) -> None:
        if self._reading is None:
            self._reading = asyncio.create_task(self._read())

    async def _read(self) -> None:
        while True:
            # A reader that has data buffered never yields by itself.
            await asyncio.sleep(0)
            try:
                data = await self._reader.read(1 << 16)
            except Exception as error:
                # asyncssh reports a change of size by raising it from `read`.
                if hasattr(error, "height") and hasattr(error, "width"):
                    self._listener.resized(WindowSize(error.height, error.width))
                    continue
                return self._listener.lost(f"reading from the terminal failed: {error!r}")
            if not data:
                return self._listener.lost("the terminal hung up")
            if isinstance(data, str):
                return self._listener.lost("the terminal's reader gives str; it must give bytes")
            self._listener.received(bytes(data))
            await self._listener.room()

    def _write(self, data: bytes) -> None:
        if not self._broken:
            try:
                self._writer.write(data)
            except Exception as error:
                self._fail(error)

    async def drain(self) -> None:
        if not self._broken:
            try:
                await self._writer.drain()
            except Exception as error:
                self._fail(error)

    def _fail(self, error: Exception) -> None:
        self._broken = True
        self._listener.lost(f"writing to the terminal failed: {error!r}")

    def finish(self, essential: bytes) -> None:
        """The writer holds all that was sent, and delivers it whenever the peer reads again."""

    def release(self) -> None:
        if self._reading is not None:
            self._reading.cancel()
            self._reading = None

    def close(self) -> None:
        self._broken = True
