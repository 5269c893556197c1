"""Shares the interpreter between frames and the threads that keep it busy.

Each large numpy call and each system call lets go of the GIL. Beside a busy thread, getting it back
takes a whole switch interval, which is 5 ms, and a frame makes dozens of such calls.
"""

import os
import sys
import threading
import time

_SHORT_INTERVAL = 0.0005
_BUSY = 0.4  # The share of a core from which the other threads count as busy.
_FRAMES_SHARE = 0.02  # Of a core, beside busy threads, if that allows ten frames a second.
_LONGEST_FRAME_TIME = 0.093
_SAMPLE_TIME = 0.2


class Pacer:
    """Chooses the time between frames, so that a busy program keeps its speed."""

    def __init__(self, shortest: float) -> None:
        self.frame_time = self._shortest = shortest
        self._frames = 0
        self._clocks = _clocks()

    def count_frame(self) -> None:
        """Note a frame. Always call this on the thread that draws."""
        self._frames += 1
        if time.monotonic() - self._clocks[0] < _SAMPLE_TIME:
            return
        before, self._clocks = self._clocks, _clocks()
        wall, process, own = (now - then for now, then in zip(self._clocks, before, strict=True))
        affordable = own / self._frames / _FRAMES_SHARE if process - own > _BUSY * wall else 0
        self.frame_time = min(max(affordable, self._shortest), _LONGEST_FRAME_TIME)
        self._frames = 0


def _clocks() -> tuple[float, float, float]:
    return time.monotonic(), time.process_time(), time.thread_time()


class _ShortSwitchInterval:
    """Shortens the process's switch interval while any thread is inside the `with`."""

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._users = 0
        self._usual = self._ours = 0.0

    def __enter__(self) -> None:
        with self._lock:
            self._users += 1
            if self._users == 1:
                self._usual = sys.getswitchinterval()
                _set(min(self._usual, _SHORT_INTERVAL))
                self._ours = sys.getswitchinterval()

    def __exit__(self, *failure: object) -> None:
        with self._lock:
            self._users = max(self._users - 1, 0)
            # The program may have chosen another interval since.
            if not self._users and sys.getswitchinterval() == self._ours:
                _set(self._usual)

    def after_fork(self) -> None:
        self._lock = threading.RLock()
        if self._users:
            self._users = 1
            self.__exit__()


def _set(seconds: float) -> None:
    # Python cuts it down to whole microseconds, so a value that was read could come back smaller.
    sys.setswitchinterval(seconds + 1e-7)


short_switch_interval = _ShortSwitchInterval()

if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=short_switch_interval.after_fork)
