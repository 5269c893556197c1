"""The two ends of a terminal's byte stream, whatever carries it."""

import sys
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple, NoReturn, Protocol

from tuiframe.terminal.parser import PASTE_LIMIT, Parser

_LARGEST_SIDE, _MOST_CELLS = 10_000, 1 << 21
BLOCKED_LOOP_TIMEOUT = 2.0
"""Seconds after which a fatal signal no longer waits for the loop."""


class WindowSize(NamedTuple):
    """A terminal's size in cells, and in pixels where it is known."""

    rows: int
    cols: int
    height: int = 0
    width: int = 0

    def bounded(self) -> "WindowSize":
        """The part that is used. A remote peer chooses its size, and planes are made to match."""
        cols = min(self.cols, _LARGEST_SIDE)
        rows = min(self.rows, _LARGEST_SIDE, _MOST_CELLS // max(cols, 1))
        return self if (rows, cols) == self[:2] else WindowSize(rows, cols)


class Listener(Protocol):
    """Whoever a transport reports to."""

    def received(self, data: bytes) -> None: ...
    def resized(self, size: WindowSize) -> None: ...
    def lost(self, reason: str) -> None: ...
    async def room(self) -> None: ...
    def new_parser(self) -> Parser: ...


class OutputListener(Protocol):
    """Whoever shows the process's output as it comes."""

    def printed(self, output: bytes) -> None: ...
    async def ready_for_output(self, *, flooded: bool) -> None: ...


class SignalTarget(Protocol):
    """What signals act on. Only `restore_now` is called outside the loop's callbacks."""

    active: bool
    lent: bool
    prompting: bool

    def interrupt(self) -> None: ...
    def measure(self) -> None: ...
    def stop_soon(self) -> None: ...
    def continued(self) -> None: ...
    def restore_now(self) -> None: ...


class SignalHandling(Protocol):
    """The system's way of telling the process to end or to stop, while it holds its terminal."""

    can_stop: bool
    fatal: int | None

    def install(self) -> None: ...
    def uninstall(self) -> None: ...
    def taken(self) -> None: ...
    def released(self) -> None: ...
    def redeliver(self) -> NoReturn: ...
    def stop(self, *, group: bool) -> None: ...
    def wait_for_foreground(self, in_background: Callable[[], bool]) -> None: ...


class Capture:
    """Catches what the process writes to a terminal. This base class is for one that gets none."""

    def start(self) -> None:
        """Begin to catch."""

    def flush(self) -> None:
        """Give the `OutputListener`, if there is one, all that was written so far."""

    def resize(self) -> None:
        """Let writers see the terminal's new size."""

    def on_crash(self, undo: bytes) -> None:
        """Have these bytes sent and the terminal put back if the process dies, where possible."""

    def stop(self, earlier: bytes, *, hurried: bool) -> None:
        """Stop, and write `earlier` and what is left to the terminal. If `hurried`, never block."""

    def close(self) -> None:
        """Free everything. Children that still write must not lose their output."""


def flush_standard_streams() -> None:
    """Push out what Python has buffered."""
    for stream in (sys.stdout, sys.stderr, sys.__stdout__, sys.__stderr__):
        if stream is not None:
            with suppress(OSError, ValueError, RuntimeError, AttributeError):
                stream.flush()


class Transport(ABC):
    """Between `open` and `close` it writes; between `take` and `release` it also reads."""

    own = False
    """Whether this is the process's own terminal, with its signals and job control."""
    inline = False
    """Whether `take` leaves newlines translated, for output that is passed on as it was written."""
    signal_keys = False
    """Whether `take` leaves Ctrl+C to the system, which then interrupts the whole job."""
    paste_limit = PASTE_LIMIT
    """The largest paste, in bytes."""
    send: Callable[[bytes], None]
    """Write without blocking, whole and in order. A failure is reported to the listener."""

    @abstractmethod
    def size(self) -> WindowSize | None:
        """The size, if the transport can ask for it."""

    @abstractmethod
    def open(self, listener: Listener) -> None:
        """Acquire what is needed to write."""

    @abstractmethod
    def take(self) -> None:
        """Make input raw and start reading. Taking again repairs the settings."""

    def is_drained(self) -> bool:
        """Whether it is known that `drain` has nothing to wait for."""
        return False

    @abstractmethod
    async def drain(self) -> None:
        """Wait until all is written, or writing has failed."""

    @abstractmethod
    def finish(self, essential: bytes) -> None:
        """Drain without the loop. If that stalls, write only `essential`, the last bytes sent."""

    @abstractmethod
    def release(self) -> None:
        """Stop reading, and put back what `take` changed."""

    def bound(self, size: WindowSize) -> WindowSize:
        """The part that is used of a size that the terminal has reported."""
        return size.bounded()

    def new_capture(self, listener: OutputListener | None) -> Capture:
        """A capture that hands output to `listener` as it comes, or else holds it back."""
        return Capture()

    def new_signals(self, target: SignalTarget) -> SignalHandling | None:
        """What handles the process's signals, if this is its own terminal."""
        return None

    def claim(self) -> bool:
        """Whether a script may draw here unasked: no other process does, and no shell reads."""
        return True

    def read_now(self, timeout: float) -> bool:
        """Block until input comes, and report it to the listener. False if none came in time."""
        return False

    def in_background(self) -> bool:
        """Whether a shell has given the terminal to another job."""
        return False

    @abstractmethod
    def close(self) -> None:
        """Give up what `open` acquired."""
