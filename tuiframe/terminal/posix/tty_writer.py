"""Writes to a tty."""

import os
import select
import sys
import termios
from collections.abc import Callable
from contextlib import suppress

from tuiframe.terminal.writer import ThreadWriter


class TtyWriter(ThreadWriter):
    """Writes what the tty takes at once through `nonblocking_fd`, and the rest on a thread.

    `nonblocking_fd` is private, or None. `fd` is closed by this writer. One blocking write costs
    far less than waking the loop for each few kilobytes that a pty accepts.
    """

    def __init__(
        self, fd: int, nonblocking_fd: int | None, on_error: Callable[[OSError], None]
    ) -> None:
        super().__init__(on_error)
        self._fd, self._nonblocking_fd = fd, nonblocking_fd

    def _write_at_once(self, data: bytes) -> int:
        try:
            return 0 if self._nonblocking_fd is None else os.write(self._nonblocking_fd, data)
        except BlockingIOError:
            return 0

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


def wait_until_writable(fd: int) -> bool:
    """Block for a second at most, and tell whether a non-blocking descriptor has room."""
    if sys.platform == "darwin":  # Its poll does not know devices.
        return bool(select.select([], [fd], [], 1)[1])
    poller = select.poll()
    poller.register(fd, select.POLLOUT)
    return bool(poller.poll(1000))
