"""Where the process's output goes as it comes: above an inline display, or to a text file."""

import asyncio
import codecs
import os
import sys
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Protocol

from tuiframe._messages import quote
from tuiframe.terminal.connection import Connection
from tuiframe.terminal.inline import split_unfinished


class TextFile(Protocol):
    """Anything that text can be written to, such as a `Log`."""

    def write(self, text: str, /) -> object: ...


def checked_output(file: TextFile | None) -> TextFile | None:
    """Refuse what cannot take the process's output."""
    if file is None:
        return None
    if not hasattr(file, "write") or "b" in str(getattr(file, "mode", "")):
        raise TypeError(
            f"output is a text file, such as a Log or open(path, 'w'), not {quote(file)}"
        )
    with suppress(AttributeError, OSError, ValueError):
        if (fd := file.fileno()) not in (1, 2) or not os.isatty(fd):  # type: ignore[attr-defined]
            return file
    if file in (sys.__stdout__, sys.__stderr__):
        raise ValueError(
            "output cannot be the terminal that it is taken from; leave the option out"
        )
    return file


class Output:
    """An `OutputListener`. `cleanup` gives the bytes that take a frame's bitmaps down."""

    def __init__(
        self,
        connection: Connection,
        drain: Callable[[], Awaitable[None]],
        cleanup: Callable[[], bytes],
        file: TextFile | None,
    ) -> None:
        self.redraw: Callable[[], None] = lambda: None
        """Sends the last frame again, whole."""
        self.pause: Callable[[], Awaitable[object]] = lambda: asyncio.sleep(1 / 60)
        """Awaited between two batches of output, since each costs a whole frame."""
        self.error: Exception | None = None
        """Why the file could not be written. From then on, output waits for the end of the run."""
        self._connection, self._drain, self._cleanup, self._file = connection, drain, cleanup, file
        self._unfinished = self._undelivered = b""
        encoding = getattr(sys.__stdout__, "encoding", None) or "utf-8"
        self._decoder = codecs.getincrementaldecoder(encoding)("replace")

    @property
    def goes_to_a_file(self) -> bool:
        """Whether output is taken away from the terminal."""
        return self._file is not None

    def printed(self, output: bytes) -> None:
        """Take output."""
        if not self._connection.live or self.error:
            self._undelivered += output
        elif self._file is not None:
            self._write_file(output)
        elif not self._connection.has_room:
            self._unfinished += output
        else:
            output, self._unfinished = split_unfinished(self._unfinished + output)
            self._print(output)

    def print_lines(self, lines: bytes) -> None:
        """Print above the display, from the start of a line."""
        self._print(b"\x1b[m" + b"\r\n" * self._connection.line_open + lines)

    def draw_afresh(self) -> None:
        """Draw an inline display whole, where the cursor is now: another program may move that."""
        self._print(b"\x1b[m")

    def take_undelivered(self) -> bytes:
        """What could not be shown, for the terminal once it is given back."""
        output = self._unfinished + self._undelivered
        self._unfinished = self._undelivered = b""
        return output

    async def ready_for_output(self, *, flooded: bool) -> None:
        """Wait until the next batch is welcome."""
        await self._drain()
        await (asyncio.sleep(0) if flooded else self.pause())

    def _print(self, output: bytes) -> None:
        if output:
            self._connection.print_above(self._cleanup(), output)
            self.redraw()
            self._connection.flush()

    def _write_file(self, output: bytes) -> None:
        assert self._file is not None
        try:
            self._file.write(self._decoder.decode(output))
            getattr(self._file, "flush", int)()
        except Exception as error:
            self.error, self._undelivered = error, output
