"""Lets servers restore their viewers' terminals before a signal ends the process."""

from __future__ import annotations

import asyncio
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from tuiframe.terminal.transport import flush_standard_streams

_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
_EXIT_TIMEOUT = 6.0  # Seconds after which a blocked loop is no longer waited for.


class _Termination:
    """Cancels the tasks that hold servers, and sends the signal again when the last has closed."""

    def __init__(self) -> None:
        self._tasks: list[asyncio.Task[Any]] = []
        self._taken: list[int] = []
        self._received: int | None = None
        self._pid = 0

    @contextmanager
    def deferred(self) -> Iterator[None]:
        """Put off the fatal signals that the program does not handle, until the block ends."""
        task = asyncio.current_task()
        if task is None or threading.current_thread() is not threading.main_thread():
            yield
            return
        if not self._tasks:
            self._pid = os.getpid()
            self._taken = [each for each in _SIGNALS if signal.getsignal(each) == signal.SIG_DFL]
            for number in self._taken:
                signal.signal(number, self._handle)
        self._tasks.append(task)
        try:
            yield
        finally:
            self._tasks.remove(task)
            if not self._tasks:
                self._give_back()
                if self._received is not None:
                    flush_standard_streams()
                    signal.raise_signal(self._received)
                    sys.exit(128 + self._received)  # The first process of a container survives it.

    def _give_back(self) -> None:
        for number in self._taken:
            if signal.getsignal(number) == self._handle:
                signal.signal(number, signal.SIG_DFL)

    def _handle(self, number: int, frame: object) -> None:
        self._give_back()  # So that a second signal ends the process at once.
        if os.getpid() != self._pid:  # A forked child has no viewers.
            signal.raise_signal(number)
        self._received = number
        for task in set(self._tasks):
            task.get_loop().call_soon_threadsafe(task.cancel)
        timer = threading.Timer(_EXIT_TIMEOUT, os._exit, [128 + number])
        timer.daemon = True
        timer.start()


termination = _Termination()
