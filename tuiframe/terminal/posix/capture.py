"""Keeps what the process prints from spoiling a display.

Descriptors are redirected, which catches C code and child processes as well as `print`.
"""

import fcntl
import os
import sys
from contextlib import suppress

from tuiframe.terminal.posix.tty_writer import wait_until_writable
from tuiframe.terminal.transport import Capture, flush_standard_streams


class Redirection(Capture):
    """Points `fds`, which all show on the tty `terminal`, somewhere else and back.

    `nonblocking` is a non-blocking descriptor of that tty, if there is one.
    """

    def __init__(self, fds: list[int], terminal: int, nonblocking: int | None) -> None:
        self._fds, self._terminal, self._nonblocking = fds, terminal, nonblocking
        self._originals: dict[int, int] = {}

    def _redirect(self, target: int) -> None:
        flush_standard_streams()
        for fd in self._fds:
            self._originals[fd] = fcntl.fcntl(fd, fcntl.F_DUPFD_CLOEXEC, 3)
            os.dup2(target, fd)
        self._target = os.fstat(target)

    def _restore(self) -> None:
        originals, self._originals = self._originals, {}
        for fd, original in originals.items():
            with suppress(OSError):
                # The program may have pointed it elsewhere since.
                if os.path.samestat(os.fstat(fd), self._target):
                    os.dup2(original, fd)
            os.close(original)

    def _show(self, output: bytes, *, hurried: bool) -> bool:
        """Write to the terminal. False if it is gone, or `hurried` and not reading."""
        fd = self._nonblocking if hurried and self._nonblocking else self._terminal
        while output:
            try:
                output = output[os.write(fd, output) :]
            except BlockingIOError:
                if not wait_until_writable(fd) and hurried:
                    return False
            except OSError:
                return False
        return True


class HeldCapture(Redirection):
    """Holds output in a file until the terminal is given back.

    A file, unlike a pipe, needs no reader, never blocks a writer and costs no memory.
    """

    def __init__(self, fds: list[int], terminal: int, nonblocking: int | None) -> None:
        super().__init__(fds, terminal, nonblocking)
        self._writer, self._reader = _nameless_file()
        # Children inherit the lock with the descriptor, which tells later whether any is left.
        with suppress(OSError):
            fcntl.flock(self._writer, fcntl.LOCK_SH)

    def start(self) -> None:
        _hold_earlier_children(True)
        self._redirect(self._writer)

    def stop(self, earlier: bytes, *, hurried: bool) -> None:
        flush_standard_streams()
        self._restore()
        # A child may still be writing, so the end is fixed first.
        left = os.fstat(self._reader).st_size - os.lseek(self._reader, 0, os.SEEK_CUR)
        while left > 0 and (output := os.read(self._reader, 1 << 16)):
            left -= len(output)
            if not self._show(output, hurried=hurried):
                os.lseek(self._reader, 0, os.SEEK_END)
                return
        _hold_earlier_children(False)

    def close(self) -> None:
        from tuiframe.terminal.posix.relay_process import has_writers

        os.close(self._writer)
        if has_writers(self._reader):
            from tuiframe.terminal.posix.relay import Relay

            Relay(self._reader, self._terminal)
        else:
            self._show(os.read(self._reader, 1 << 16), hurried=True)
            os.close(self._reader)


def _hold_earlier_children(hold: bool) -> None:
    if relay := sys.modules.get("tuiframe.terminal.posix.relay"):
        relay.hold_all(hold)


def _nameless_file() -> tuple[int, int]:
    """Two descriptions of a new file, to append to it and to read it."""
    # Importing tempfile would add milliseconds to every start.
    append = os.O_WRONLY | os.O_APPEND
    for folder in (os.environ.get("TMPDIR") or "/tmp", "/tmp", "/dev/shm", "/var/tmp", "."):
        path = os.path.join(folder, f".tuiframe-{os.urandom(8).hex()}")
        with suppress(OSError):
            writer = os.open(path, append | os.O_CREAT | os.O_EXCL, 0o600)
            reader = os.open(path, os.O_RDONLY)
            os.unlink(path)
            return writer, reader
    if sys.platform != "linux":
        raise OSError("no folder can hold a temporary file; set TMPDIR to one that can")
    reader = os.memfd_create("tuiframe")
    return os.open(f"/proc/self/fd/{reader}", append), reader
