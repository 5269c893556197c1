"""Writes frames to the process's streams, while no display is there to print them above."""

from __future__ import annotations

import os
import stat
import sys
from contextlib import suppress
from typing import Any

from tuiframe.engine.frame import Frame
from tuiframe.engine.raster.printing import plain_text
from tuiframe.terminal import system
from tuiframe.terminal.capabilities import Capabilities
from tuiframe.terminal.transport import flush_standard_streams

_DEFAULT_WINDOW = 24, 80


def is_terminal(file: Any) -> bool:
    """Whether a file object, which may be None or closed, writes to a terminal."""
    with suppress(AttributeError, OSError, ValueError):
        return bool(file.isatty()) and system.shows_on_terminal(file.fileno())
    return False


def stdout_is_a_pipe() -> bool:
    """Whether the output goes to another program, which may print it on our terminal."""
    with suppress(OSError):
        return stat.S_ISFIFO(os.fstat(1).st_mode)
    return False


def window_of(file: Any) -> tuple[int, int]:
    """The size to lay out for: that of the file's terminal, or else `LINES` and `COLUMNS`."""
    if is_terminal(file):
        with suppress(OSError):
            cols, rows = os.get_terminal_size(file.fileno())
            if rows and cols:
                return rows, cols
    rows, cols = (
        int(value) if value.isdecimal() and len(value) < 5 else 0
        for value in (os.environ.get("LINES", ""), os.environ.get("COLUMNS", ""))
    )
    return rows or _DEFAULT_WINDOW[0], cols or _DEFAULT_WINDOW[1]


def plain_capabilities(file: Any) -> Capabilities:
    """What a file can show: the glyphs that are in most fonts, if its encoding has them."""
    unicode = str(getattr(file, "encoding", None) or "utf-8").lower().startswith("utf")
    return Capabilities(
        colors=0,
        unicode=unicode,
        quadrants=unicode,
        braille=unicode,
        sextants=False,
        octants=False,
        styles=frozenset(),
        links=False,
    )


def write_plain(frame: Frame, file: Any) -> None:
    """Write a frame's text, after all that was printed so far."""
    flush_standard_streams()
    file.write(plain_text(frame, plain_capabilities(file)))
    getattr(file, "flush", int)()


def write_encoded(lines: bytes, file: Any) -> None:
    """Write to a terminal, after all that was printed so far."""
    flush_standard_streams()
    file.flush()
    with system.sequences_obeyed():
        if hasattr(file, "buffer"):
            file.buffer.write(lines)
        else:
            file.write(lines.decode())
        file.flush()


def terminal_stream() -> Any:
    """The standard stream that shows on a terminal, or None."""
    return next(filter(is_terminal, (sys.__stdout__, sys.__stderr__)), None)
