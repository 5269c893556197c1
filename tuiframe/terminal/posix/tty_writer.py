"""Writes to a tty."""

import os
import select
import sys
import termios
import time
from collections.abc import Callable
from contextlib import suppress

from tuiframe.terminal.writer import ThreadWriter

# A pty takes about 10 kB at once. A terminal that keeps up reads several times as much within this
# many seconds, and waiting for that costs less than handing the rest to the thread.
_BRIEF_WAIT, _BRIEFLY_READ = 0.001, 1 << 16


class TtyWriter(ThreadWriter):
    """Writes what the tty takes at once through `nonblocking_fd`, and the rest on a thread.

    `nonblocking_fd` is private, or None. `fd` is closed by this writer. One blocking write costs
    far less than waking the loop for each few kilobytes that a pty accepts.

    With `waits`, the loop may stand still for a millisecond or two to save the thread's work.
    """

    def __init__(
        self,
        fd: int,
        nonblocking_fd: int | None,
        on_error: Callable[[OSError], None],
        *,
        waits: bool,
    ) -> None:
        super().__init__(on_error)
        self._fd, self._nonblocking_fd, self._waits = fd, nonblocking_fd, waits

    def _write_at_once(self, data: bytes) -> int:
        if (fd := self._nonblocking_fd) is None:
            return 0
        written = _write_some(fd, data)
        if self._waits and 0 < written < len(data) <= _BRIEFLY_READ:
            deadline = time.monotonic() + _BRIEF_WAIT
            while written < len(data) and time.monotonic() < deadline:
                if wait_until_writable(fd, _BRIEF_WAIT):
                    written += _write_some(fd, memoryview(data)[written:])
        return written

    def _write_blocking(self, data: memoryview) -> int:
        try:
            return os.write(self._fd, data)
        except BlockingIOError:  # Somebody else made the shared description non-blocking.
            wait_until_writable(self._fd)
            return 0

    def _flush(self) -> None:
        with suppress(termios.error):
            termios.tcflush(self._fd, termios.TCOFLUSH)
            # On a Linux pty a flush makes room but wakes no blocked writer. Setting termios does.
            termios.tcsetattr(self._fd, termios.TCSANOW, termios.tcgetattr(self._fd))

    def _close_target(self) -> None:
        os.close(self._fd)


def wait_until_writable(fd: int, seconds: float = 1) -> bool:
    """Block for so long at most, and tell whether a non-blocking descriptor has room."""
    if sys.platform == "darwin":  # Its poll does not know devices.
        return bool(select.select([], [fd], [], seconds)[1])
    poller = select.poll()
    poller.register(fd, select.POLLOUT)
    return bool(poller.poll(1000 * seconds))


def _write_some(fd: int, data: bytes | memoryview) -> int:
    try:
        return os.write(fd, data)
    except BlockingIOError:
        return 0
