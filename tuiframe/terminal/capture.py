"""Holds back what the process prints while the terminal shows frames."""

import fcntl
import os
import sys
from contextlib import suppress

from tuiframe.terminal.writer import wait_until_writable


def _flush_standard_streams() -> None:
    for stream in (sys.stdout, sys.stderr, sys.__stdout__, sys.__stderr__):
        if stream is not None:
            with suppress(OSError, ValueError, RuntimeError):
                stream.flush()


def _nameless_file() -> int:
    # Importing tempfile would add milliseconds to every start.
    with suppress(AttributeError, OSError):
        return os.open(os.environ.get("TMPDIR") or "/tmp", os.O_TMPFILE | os.O_RDWR, 0o600)
    with suppress(AttributeError, OSError):
        return os.memfd_create("tuiframe")
    import tempfile

    with tempfile.TemporaryFile() as file:
        return os.dup(file.fileno())


class Capture:
    """Points descriptors at a file, which catches C code and child processes as well as `print`.

    A file, unlike a pipe, needs no reader, never blocks a writer and costs no memory.
    """

    def __init__(self) -> None:
        self._originals: dict[int, int] = {}

    def start(self, fds: list[int]) -> None:
        """Redirect `fds`, which all show on one terminal."""
        if not fds:
            return
        _flush_standard_streams()
        self._file = _nameless_file()
        fcntl.fcntl(self._file, fcntl.F_SETFL, os.O_APPEND)
        for fd in fds:
            self._originals[fd] = os.dup(fd)
            os.dup2(self._file, fd)

    def stop(self, nonblocking_fd: int | None) -> None:
        """Put the descriptors back, and show what was written to them.

        Given the terminal's `nonblocking_fd`, this gives up on one that is not reading.
        """
        originals, self._originals = self._originals, {}
        if not originals:
            return
        _flush_standard_streams()
        for fd, original in originals.items():
            os.dup2(original, fd)
            os.close(original)
        try:
            with suppress(OSError):  # The terminal is gone.
                self._replay(nonblocking_fd or min(originals), patient=nonblocking_fd is None)
        finally:
            os.close(self._file)

    def _replay(self, fd: int, *, patient: bool) -> None:
        # A child may still be writing, so the end is fixed first.
        at, end = 0, os.fstat(self._file).st_size
        while at < end and (data := os.pread(self._file, 1 << 16, at)):
            try:
                at += os.write(fd, data)
            except BlockingIOError:
                if not wait_until_writable(fd) and not patient:
                    return
