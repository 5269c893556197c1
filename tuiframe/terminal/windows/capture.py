"""Keeps what the process prints from spoiling a display on a console.

Output goes to a temporary file, since a pipe would block C code that prints while it holds the GIL.
"""

import asyncio
import atexit
import codecs
import os
import sys
import tempfile
import threading
from contextlib import ExitStack, suppress
from functools import partial

from tuiframe.terminal.transport import Capture, OutputListener, flush_standard_streams
from tuiframe.terminal.windows import api

_POLL = 0.03
_BATCH_SIZE = 1 << 16
_SHARED = api.SHARE_READ | api.SHARE_WRITE | api.SHARE_DELETE

_redirected: set[int] = set()


def shows_on_console(fd: int) -> bool:
    """Whether a descriptor is the console's, or would be if it were not being captured."""
    return fd in _redirected or api.is_console(fd)


class ConsoleCapture(Capture):
    """Hands output to `listener` as it comes, or without one holds it back."""

    def __init__(self, fds: list[int], listener: OutputListener | None) -> None:
        self._fds, self._listener = fds, listener
        self._path = os.path.join(tempfile.gettempdir(), f"tuiframe-{os.urandom(8).hex()}")
        writer = api.open_file(self._path, api.WRITE, _SHARED, api.CREATE_NEW)
        reader = api.open_file(
            self._path, api.READ, _SHARED, api.OPEN_EXISTING, api.DELETE_ON_CLOSE
        )
        self._writer, self._reader = api.descriptor_of(writer, 0), api.descriptor_of(reader, 0)
        self._undo = ExitStack()
        self._unfinished = b""
        self._task: asyncio.Task[None] | None = None

    def start(self) -> None:
        flush_standard_streams()
        for fd in self._fds:
            original = os.dup(fd)
            self._undo.callback(os.close, original)
            self._reroute_python(fd)
            self._undo.callback(os.dup2, original, fd)
            self._undo.callback(_redirected.discard, fd)
            os.dup2(self._writer, fd)
            _redirected.add(fd)
        if self._listener is not None:
            self._task = asyncio.create_task(self._forward(self._listener))

    def flush(self) -> None:
        if self._listener is not None and self._task is not None:
            flush_standard_streams()
            self._listener.printed(self._read(self._waiting()))

    def stop(self, earlier: bytes, *, hurried: bool) -> None:
        task, self._task = self._task, None
        if task is not None and not task.get_loop().is_closed():
            task.get_loop().call_soon_threadsafe(task.cancel)
        flush_standard_streams()
        self._undo.close()
        _write_to_console(earlier + self._read(self._waiting()))

    def close(self) -> None:
        os.close(self._writer)
        if self._has_writers():
            exiting = threading.Event()
            thread = threading.Thread(target=self._follow, args=[exiting], daemon=True)
            with suppress(RuntimeError):  # The interpreter is shutting down.
                thread.start()
                atexit.register(thread.join)
                atexit.register(exiting.set)
        else:
            _write_to_console(self._read(self._waiting()))
            os.close(self._reader)

    def _reroute_python(self, fd: int) -> None:
        """Python's own streams call `WriteConsoleW`, which fails on a file.

        Replacing `sys.stdout` would miss whoever has kept the old one, as logging does.
        """
        buffer = getattr(sys.__stdout__ if fd == 1 else sys.__stderr__, "buffer", None)
        raw = getattr(buffer, "raw", buffer)
        if raw is not None:
            raw.write = partial(os.write, fd)
            self._undo.callback(delattr, raw, "write")

    def _waiting(self) -> int:
        return os.fstat(self._reader).st_size - os.lseek(self._reader, 0, os.SEEK_CUR)

    def _read(self, size: int) -> bytes:
        """The next output, in UTF-8. A child may have written it in the console's code page."""
        data = self._unfinished + os.read(self._reader, size)
        try:
            _, used = codecs.utf_8_decode(data, "strict", False)
        except UnicodeDecodeError:
            self._unfinished = b""
            return b"".join(map(_as_utf8, data.splitlines(keepends=True)))
        self._unfinished = data[used:]
        return data[:used]

    async def _forward(self, listener: OutputListener) -> None:
        while self._task is asyncio.current_task():
            if output := self._read(_BATCH_SIZE):
                listener.printed(output)
                await listener.ready_for_output(flooded=self._waiting() >= _BATCH_SIZE)
            else:
                await asyncio.sleep(_POLL)

    def _has_writers(self) -> bool:
        try:
            unshared = _SHARED & ~api.SHARE_WRITE
            handle = api.open_file(self._path, api.READ, unshared, api.OPEN_EXISTING)
        except OSError:
            return True
        api.kernel32().CloseHandle(handle)
        return False

    def _follow(self, exiting: threading.Event) -> None:
        """Pass on what children write after the run, until they or the program end."""
        last = False
        while not last:
            last = exiting.wait(_POLL) or not self._has_writers()
            output = self._read(self._waiting())
            if _redirected:  # A later run has the console, and shows it in its own way.
                with suppress(OSError):
                    os.write(self._fds[0], output)
            else:
                _write_to_console(output)
        os.close(self._reader)


def _as_utf8(line: bytes) -> bytes:
    try:
        line.decode()
    except UnicodeDecodeError:
        with suppress(LookupError):
            return line.decode(f"cp{api.kernel32().GetConsoleOutputCP()}", "replace").encode()
    return line


def _write_to_console(output: bytes) -> None:
    if output:
        with suppress(OSError), api.sequences_obeyed(), api.console_output() as handle:
            api.write_text(handle, output.decode(errors="replace"))
