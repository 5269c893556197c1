"""Writes to a terminal, however slowly it reads, without holding up the loop."""

import asyncio
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue

# A blocked write cannot be recalled, so the thread looks up between pieces of this size.
_CHUNK_SIZE = 1 << 18
_WRITE_TIMEOUT = 0.25
# Ends whatever sequence or string the dropped bytes have left open.
_CANCEL = b"\x18\x1b\\"


class ThreadWriter(ABC):
    """Writes what the terminal takes at once, and the rest on a thread."""

    def __init__(self, on_error: Callable[[OSError], None]) -> None:
        self._on_error = on_error
        self._loop = asyncio.get_running_loop()
        self._jobs: SimpleQueue[memoryview | None] = SimpleQueue()
        self._thread: threading.Thread | None = None
        # Jobs are counted from 1. Only the thread advances `_done`, so no lock is needed.
        self._queued = self._done = self._dropped = 0
        self._progress = asyncio.Event()
        self._closed = False

    def send(self, data: bytes) -> None:
        """Write, or queue behind what is pending."""
        written = 0
        if self._closed:
            return
        if self._queued == self._done:
            try:
                written = self._write_at_once(data)
            except OSError as error:
                self._on_error(error)
                return
        if written < len(data):
            self._queued += 1
            self._jobs.put(memoryview(data)[written:])
            if self._thread is None:
                self._thread = threading.Thread(target=self._run, name="tuiframe", daemon=True)
                self._thread.start()

    def is_drained(self) -> bool:
        """Whether nothing is pending."""
        return self._queued == self._done

    async def drain(self) -> None:
        """Wait until nothing is pending."""
        while self._queued != self._done and not self._closed:
            self._progress.clear()
            await self._progress.wait()

    def finish(self, essential: bytes) -> None:
        """Block until all is written. If the terminal is not reading, write only `essential`."""
        if self._wait(flush=False):
            return
        self._dropped = self._queued
        self._wait(flush=True)
        self._flush()
        self.send(_CANCEL + essential)
        self._wait(flush=False)

    def close(self) -> None:
        """Drop what is pending and end the thread."""
        self._closed, self._dropped = True, self._queued
        self._progress.set()
        if self._thread is None:
            self._close_target()
            return
        self._jobs.put(None)
        if self._queued == self._done:
            self._thread.join(_WRITE_TIMEOUT)

    def _write_at_once(self, data: bytes) -> int:
        """Write as much as needs no waiting to speak of, and return how much that was."""
        return 0

    @abstractmethod
    def _write_blocking(self, data: memoryview) -> int:
        """Write some of the bytes, on the thread, and return how many."""

    def _flush(self) -> None:  # noqa: B027
        """Drop what the terminal has not read, where that is possible."""

    @abstractmethod
    def _close_target(self) -> None:
        """Called once nothing more will be written."""

    def _wait(self, *, flush: bool) -> bool:
        deadline = time.monotonic() + _WRITE_TIMEOUT * (4 if flush else 1)
        while self._queued != self._done and time.monotonic() < deadline:
            if flush:
                self._flush()
            time.sleep(0.001)
        return self._queued == self._done

    def _run(self) -> None:
        while (job := self._jobs.get()) is not None:
            try:
                self._write(job)
            except OSError as error:
                self._call_on_loop(self._on_error, error)
            del job
            self._done += 1
            self._call_on_loop(self._progress.set)
        self._close_target()

    def _write(self, job: memoryview) -> None:
        while job and self._done >= self._dropped:
            job = job[self._write_blocking(job[:_CHUNK_SIZE]) :]

    def _call_on_loop(self, callback: Callable[..., None], *arguments: object) -> None:
        with suppress(RuntimeError):  # The loop has closed.
            self._loop.call_soon_threadsafe(callback, *arguments)
