"""Tells a loop when a tty has input."""

import asyncio
import os
import threading
from collections.abc import Callable
from contextlib import suppress

from tuiframe.terminal.posix.relay_process import wait_until_readable


def watch_input(
    loop: asyncio.AbstractEventLoop, fd: int, on_input: Callable[[], None]
) -> Callable[[], object]:
    """Call back on the loop whenever `fd` can be read, until the returned function is called."""
    try:
        loop.add_reader(fd, on_input)
    except OSError:  # On macOS, kqueue refuses /dev/tty. `select` takes it.
        return _WatchingThread(loop, fd, on_input).stop
    return lambda: loop.is_closed() or loop.remove_reader(fd)


class _WatchingThread:
    def __init__(
        self, loop: asyncio.AbstractEventLoop, fd: int, on_input: Callable[[], None]
    ) -> None:
        self._loop, self._fd, self._on_input = loop, fd, on_input
        self._stop_pipe = os.pipe()
        self._stopped = False
        self._handled = threading.Semaphore(0)
        self._thread = threading.Thread(target=self._run, name="tuiframe", daemon=True)
        self._thread.start()

    def stop(self) -> None:
        if not self._stopped:
            self._stopped = True
            os.write(self._stop_pipe[1], b"\0")
            self._handled.release()
            self._thread.join()
            for fd in self._stop_pipe:
                os.close(fd)

    def _run(self) -> None:
        with suppress(RuntimeError):  # The loop has closed.
            while wait_until_readable([self._fd, self._stop_pipe[0]], None) and not self._stopped:
                self._loop.call_soon_threadsafe(self._handle)
                self._handled.acquire()

    def _handle(self) -> None:
        try:
            if not self._stopped:
                self._on_input()
        finally:
            self._handled.release()
