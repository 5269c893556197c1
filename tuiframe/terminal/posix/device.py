"""A terminal that is a tty."""

import asyncio
import errno
import fcntl
import os
import struct
import sys
import termios
import threading
from contextlib import ExitStack, suppress
from typing import Any

from tuiframe.terminal.errors import TerminalError
from tuiframe.terminal.posix.capture import HeldCapture
from tuiframe.terminal.posix.input_watch import watch_input
from tuiframe.terminal.posix.interrupt_watchdog import InterruptWatchdog
from tuiframe.terminal.posix.relay_process import wait_until_readable
from tuiframe.terminal.posix.tty_writer import TtyWriter
from tuiframe.terminal.transport import (
    Capture,
    Listener,
    OutputListener,
    SignalHandling,
    SignalTarget,
    Transport,
    WindowSize,
)

_CONTROLLING = "/dev/tty"
_PRIVATE = os.O_RDWR | os.O_NOCTTY | os.O_NONBLOCK
_DISABLED = 0 if sys.platform == "linux" else 0xFF  # _POSIX_VDISABLE

# Two programs on one tty would steal each other's keys and restore each other's raw mode.
_taken: set[tuple[int, int]] = set()


def _identity(fd: int) -> tuple[int, int]:
    status = os.fstat(fd)
    return status.st_dev, status.st_rdev


def _is_controlling(fd: int) -> bool:
    try:
        return os.tcgetpgrp(fd) > 0 and not os.ttyname(fd).endswith("ptmx")
    except OSError:
        return False


def _open(source: int | str) -> int:
    if isinstance(source, str):
        return os.open(source, os.O_RDWR | os.O_NOCTTY)
    # A number above the standard three, in case one of those is closed.
    return fcntl.fcntl(source, fcntl.F_DUPFD_CLOEXEC, 3)


def _reopen(fd: int) -> int | None:
    """The same tty, non-blocking, through a description that the shell does not share."""
    with suppress(OSError):
        path = os.ttyname(fd)
        # Opening the name of a pty's master would make a new pty.
        if not path.endswith("ptmx"):
            return os.open(path, _PRIVATE)
    if _is_controlling(fd):  # After `su` the device is somebody else's.
        with suppress(OSError):
            return os.open(_CONTROLLING, _PRIVATE)
    return None


def _own_source(standard: int) -> int | str:
    if os.isatty(standard):
        return standard
    ttys = [fd for fd in (1, 2, 0) if os.isatty(fd)]
    for path in [os.ttyname(fd) for fd in ttys if _is_controlling(fd)] + [_CONTROLLING]:
        with suppress(OSError):
            os.close(os.open(path, _PRIVATE))
            return path
    if ttys and ttys[0] != 2:
        return ttys[0]
    raise TerminalError(
        "there is no terminal: stdin and stdout are redirected and /dev/tty cannot be opened; "
        "run this in a terminal (with ssh or docker, pass -t)"
    )


def _raw(saved: list[Any], *, inline: bool, signal_keys: bool) -> list[Any]:
    iflag, oflag, cflag, lflag, ispeed, ospeed, characters = saved
    iflag &= ~(termios.BRKINT | termios.PARMRK | termios.ISTRIP | termios.IXON)
    iflag &= ~(termios.ICRNL | termios.INLCR | termios.IGNCR)
    lflag &= ~(termios.ECHO | termios.ECHONL | termios.ICANON | termios.ISIG | termios.IEXTEN)
    characters = list(characters)
    characters[termios.VMIN], characters[termios.VTIME] = 1, 0
    if signal_keys:
        # Ctrl+Z stays a key, so that the terminal is put back before any process of the job stops.
        lflag |= termios.ISIG | termios.NOFLSH
        characters[termios.VSUSP] = _DISABLED
    return [
        iflag,
        oflag if inline else oflag & ~termios.OPOST,
        cflag,
        lflag,
        ispeed,
        ospeed,
        characters,
    ]


class TtyTransport(Transport):
    """A tty, given by descriptors that stay their owner's or by a path."""

    def __init__(self, source: int | str, sink: int | str, *, own: bool) -> None:
        self._source, self._sink = source, sink
        self.own = own
        self._output: int | None = None
        self._saved: list[Any] = []
        self._raw = False
        self._claim: int | None = None
        self._watchdog: InterruptWatchdog | None = None

    @classmethod
    def of_process(cls) -> "TtyTransport":
        """stdin and stdout, with the controlling terminal in place of a redirected one."""
        return cls(_own_source(0), _own_source(1), own=True)

    @classmethod
    def of_fds(cls, source: int, sink: int) -> "TtyTransport":
        """Descriptors that the caller opened."""
        for fd in (source, sink):
            if not os.isatty(fd):
                raise TerminalError(
                    f"file descriptor {fd} is not a terminal; "
                    "for a socket or a pipe use Terminal.from_streams"
                )
        return cls(source, sink, own=_is_controlling(source))

    def size(self) -> WindowSize | None:
        try:
            fd = _open(self._sink) if self._output is None else self._output
            try:
                packed = fcntl.ioctl(fd, termios.TIOCGWINSZ, bytes(8))
            finally:
                if self._output is None:
                    os.close(fd)
        except OSError:
            return None
        rows, cols, width, height = struct.unpack("4H", packed)
        return WindowSize(rows, cols, height, width)

    def open(self, listener: Listener) -> None:
        self._listener = listener
        self._loop = asyncio.get_running_loop()
        with ExitStack() as stack:

            def keep(fd: int) -> int:
                stack.callback(os.close, fd)
                return fd

            try:
                shared, output = keep(_open(self._source)), keep(_open(self._sink))
                private, nonblocking = _reopen(shared), _reopen(output)
                self._input = shared if private is None else keep(private)
                self._nonblocking = None if nonblocking is None else keep(nonblocking)
                self._writer = TtyWriter(
                    _open(output), self._nonblocking, self._write_failed, waits=self.own
                )
            except OSError as error:
                raise TerminalError(f"the terminal cannot be opened: {error}") from error
            stack.callback(self._writer.close)
            self._opened = stack.pop_all()
        self._output, self._saved = output, []
        self._identity, self._input_blocks = _identity(shared), private is None
        self.send = self._writer.send

    def in_background(self) -> bool:
        try:
            return os.tcgetpgrp(self._input) != os.getpgrp()
        except OSError:
            return False

    def take(self) -> None:
        if not self._raw and self._identity in _taken:
            raise TerminalError("another app or engine is already running on this terminal")
        try:
            # Saved once, since a program that borrows the terminal may die and leave it raw.
            saved = self._saved or termios.tcgetattr(self._input)
            self._settings = _raw(saved, inline=self.inline, signal_keys=self.signal_keys)
            termios.tcsetattr(self._input, termios.TCSANOW, self._settings)
        except termios.error as error:
            if error.args[0] == errno.EINTR:
                raise InterruptedError from None
            raise TerminalError(f"the terminal cannot be set up: {error.args[-1]}") from None
        if self._raw:
            return
        self._saved, self._raw = saved, True
        _taken.add(self._identity)
        # What was typed ahead went through the tty's translation of Enter.
        (waiting,) = struct.unpack("i", fcntl.ioctl(self._input, termios.FIONREAD, bytes(4)))
        self._translated = waiting if saved[0] & termios.ICRNL else 0
        self._stop_watching = watch_input(self._loop, self._input, self._read)
        gets_signals = self.own and threading.current_thread() is threading.main_thread()
        if gets_signals and not os.get_blocking(self._input):
            self._watchdog = InterruptWatchdog(
                self._input,
                self._read_tty,
                new_parser=self._listener.new_parser,
                in_background=self.in_background,
                on_held=self._read,
            )

    def new_capture(self, listener: OutputListener | None) -> Capture:
        assert self._output is not None
        if not (fds := [fd for fd in (1, 2) if self._shows(fd)]):
            return Capture()
        if listener is not None:
            from tuiframe.terminal.posix.streamed_capture import StreamedCapture

            with suppress(OSError):  # There is no pty to be had.
                return StreamedCapture(
                    fds,
                    self._output,
                    self._nonblocking,
                    listener,
                    lambda: (self._settings, self._saved),
                )
        return HeldCapture(fds, self._output, self._nonblocking)

    def new_signals(self, target: SignalTarget) -> SignalHandling | None:
        if not self.own:
            return None
        if threading.current_thread() is threading.main_thread():
            from tuiframe.terminal.posix.signals import Signals

            return Signals(target)
        from tuiframe.terminal.posix.thread_signals import ThreadSignals

        return ThreadSignals(target)

    def claim(self) -> bool:
        # Under a display, a child's stdout is the pty that catches it, and not its terminal.
        outputs = [fd for fd in (1, 2) if os.isatty(fd)]
        if controlling := [fd for fd in outputs if _is_controlling(fd)]:
            if os.tcgetpgrp(controlling[0]) != os.getpgrp():
                return False
        elif not (os.isatty(0) and _identity(0) in map(_identity, outputs)):
            return False
        if _identity(fd := (controlling or [0])[0]) in _taken:
            return False
        if (lock := _reopen(fd)) is not None:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except OSError as error:
                os.close(lock)
                return not isinstance(error, BlockingIOError)
            self._claim = lock
        return True

    def read_now(self, timeout: float) -> bool:
        if timeout <= 0 or not wait_until_readable([self._input], int(timeout * 1000)):
            return False
        self._read()
        return True

    def _shows(self, fd: int) -> bool:
        assert self._output is not None
        return os.isatty(fd) and (
            _identity(fd) == _identity(self._output)
            or (_is_controlling(fd) and _is_controlling(self._output))
        )

    def _read(self) -> None:
        if not self._raw:
            return
        if self._input_blocks and not wait_until_readable([self._input], 0):
            return  # A prompt has read it since the loop was told.
        data = self._watchdog.read() if self._watchdog else self._read_tty()
        if data:
            self._listener.received(data)
        elif data is not None:
            self._stop_watching()
            self._listener.lost("the terminal hung up")

    def _read_tty(self) -> bytes | None:
        try:
            data = os.read(self._input, self._translated or 1 << 16)
        except BlockingIOError:
            return None
        except OSError:
            return b""
        if self._translated:
            self._translated -= len(data)
            return data.replace(b"\n", b"\r")
        return data

    def _write_failed(self, error: OSError) -> None:
        hung_up = error.errno == errno.EIO
        self._listener.lost("the terminal hung up" if hung_up else f"writing failed: {error}")

    def is_drained(self) -> bool:
        return self._writer.is_drained()

    async def drain(self) -> None:
        await self._writer.drain()

    def finish(self, essential: bytes) -> None:
        self._writer.finish(essential)

    def release(self) -> None:
        if not self._raw:
            return
        self._raw = False
        _taken.discard(self._identity)
        if watchdog := self._watchdog:
            self._watchdog = None
            watchdog.stop()
        self._stop_watching()
        # Output is processed as it is written, so there is no need to wait for a stalled reader.
        with suppress(termios.error):
            termios.tcsetattr(self._input, termios.TCSANOW, self._saved)

    def close(self) -> None:
        self._output = None
        self._opened.close()
        if (lock := self._claim) is not None:
            self._claim = None
            with suppress(OSError):
                fcntl.flock(lock, fcntl.LOCK_UN)  # A forked child may still have the descriptor.
            os.close(lock)
