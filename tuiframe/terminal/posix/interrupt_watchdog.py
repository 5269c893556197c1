"""Keeps Ctrl+C working while a program blocks its own loop."""

import asyncio
import os
import signal
import threading
from collections.abc import Callable
from contextlib import suppress

from tuiframe.terminal.events import Key
from tuiframe.terminal.parser import Parsed, Parser
from tuiframe.terminal.posix.relay_process import wait_until_readable

_POLL_INTERVAL = 0.1  # Seconds, so that a stream of input does not wake the thread each time.
_BLOCKED_POLLS = 5  # Polls that pass without a read before the loop counts as blocked.
_MAX_BUFFERED = 1 << 20
# One press may mean "copy" to an app that is only slow.
_PRESSES = 2


def _is_interrupt(item: Parsed) -> bool:
    return isinstance(item, Key) and item.name == "ctrl+c" and item.action != "release"


class InterruptWatchdog:
    """A thread that reads the input which the loop leaves lying, and turns Ctrl+C into SIGINT.

    The tty cannot do that: it is raw, and under the kitty protocol Ctrl+C is a sequence. The loop
    must run on the main thread and take all input through `read`, which gives it what was held.

    `source` reads `fd` without blocking: None if nothing is there, and b"" at the end.
    """

    def __init__(
        self,
        fd: int,
        source: Callable[[], bytes | None],
        *,
        new_parser: Callable[[], Parser],
        in_background: Callable[[], bool],
        on_held: Callable[[], None],
    ) -> None:
        self._source, self._new_parser = source, new_parser
        self._in_background, self._on_held = in_background, on_held
        self._loop = asyncio.get_running_loop()
        self._held = bytearray()
        self._lock = threading.Lock()
        self._reads = 0
        self._stopped = threading.Event()
        self._stop_pipe = os.pipe()
        self._watched = [fd, self._stop_pipe[0]]
        self._thread = threading.Thread(target=self._run, name="tuiframe", daemon=True)
        self._thread.start()

    def read(self) -> bytes | None:
        """The next input, as `source` gives it."""
        with self._lock:
            data = bytes(self._held) or self._source()
            self._held.clear()
            self._reads += 1
        return data

    def stop(self) -> None:
        """Leave the tty alone from now on."""
        self._stopped.set()
        os.write(self._stop_pipe[1], b"\0")
        self._thread.join()
        for fd in self._stop_pipe:
            os.close(fd)

    def _run(self) -> None:
        while not self._stopped.is_set():
            reads = self._reads
            wait_until_readable(self._watched, None)
            if all(self._still_waiting(reads, _POLL_INTERVAL) for _ in range(_BLOCKED_POLLS)):
                self._read_for_loop(reads)

    def _still_waiting(self, reads: int, seconds: float) -> bool:
        return not self._stopped.wait(seconds) and self._reads == reads

    def _read_for_loop(self, reads: int) -> None:
        """Read for the loop until it is back."""
        parser, presses = self._new_parser(), 0
        while self._still_waiting(reads, 0) and (data := self._hold()):
            pressed = sum(map(_is_interrupt, parser.feed(data)))
            presses += pressed
            if pressed and presses >= _PRESSES:
                signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
            wait_until_readable(self._watched, None)

    def _hold(self) -> bytes | None:
        # Never wait for the lock: `stop` may be called by a signal that came inside `read`.
        if self._in_background() or not self._lock.acquire(blocking=False):
            return None
        try:
            data = self._source() if len(self._held) < _MAX_BUFFERED else None
            if data and not self._held:
                with suppress(RuntimeError):  # The loop has closed.
                    self._loop.call_soon_threadsafe(self._on_held)
            self._held += data or b""
        finally:
            self._lock.release()
        return data
