"""Watches what a driven app schedules on the event loop, and lets its time be moved on."""

from __future__ import annotations

import asyncio
import math
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import Context, copy_context
from typing import Any

from tuiframe.engine.clock import Clock, current_clock

_watched: weakref.WeakKeyDictionary[asyncio.AbstractEventLoop, int] = weakref.WeakKeyDictionary()


class InstantClock(Clock):
    """Real time, under which animations jump to their end."""

    instant = True


class DrivenClock(InstantClock):
    """Real time, plus whatever a test has skipped. It sees the tasks that run in its context."""

    def __init__(self) -> None:
        self.skipped = 0.0
        self.wakes = 0
        """How many callbacks the app has made ready so far."""
        self.timers: set[Timer] = set()
        self.horizon = math.inf
        """Timers that are due after this moment wait, even if real time has reached them."""
        self.held: list[Timer] = []

    def now(self) -> float:
        return super().now() + self.skipped

    def hold_after(self, moment: float) -> None:
        """Move the horizon, and let the timers that it held try again."""
        if moment > self.horizon:
            held, self.held = self.held, []
            for timer in self.timers.intersection(held):
                timer.schedule()
        self.horizon = moment

    def skip_to(self, moment: float) -> None:
        """Jump ahead, and fire the timers that are then due."""
        self.skipped += max(moment - self.now(), 0)
        for timer in sorted(self.timers, key=lambda timer: timer.due):
            timer.schedule()


class Timer:
    """Stands in for an `asyncio.TimerHandle`, so that the real one can be replaced."""

    _source_traceback = None  # `loop.call_later` reads this.

    def __init__(
        self, clock: DrivenClock, when: float, callback: Callable[[], object], context: Context
    ) -> None:
        self.due = when + clock.skipped
        self._clock, self._callback, self._context = clock, callback, context
        self._handle: asyncio.TimerHandle | None = None
        self._cancelled = False
        self._immediate = self.due <= clock.now()
        clock.timers.add(self)
        self.schedule()

    def schedule(self) -> None:
        if self._handle is not None:
            self._handle.cancel()
        loop = asyncio.get_running_loop()
        self._handle = type(loop).call_at(loop, self.when(), self._fire, context=self._context)

    def when(self) -> float:
        return self.due - self._clock.skipped

    def cancel(self) -> None:
        self._cancelled = True
        self._clock.timers.discard(self)
        if self._handle is not None:
            self._handle.cancel()

    def cancelled(self) -> bool:
        return self._cancelled

    def _fire(self) -> None:
        if self.due > self._clock.horizon and not self._immediate:
            self._clock.held.append(self)
            return
        self._clock.timers.discard(self)
        self._clock.wakes += 1
        self._callback()


@contextmanager
def watching(loop: asyncio.AbstractEventLoop) -> Iterator[None]:
    """Route what driven apps schedule on `loop` through their clocks. Other work is untouched."""

    def clock_of(context: Context | None) -> Clock | None:
        return current_clock.get() if context is None else context.get(current_clock)

    def call_soon(callback: Any, *args: Any, context: Context | None = None) -> Any:
        if isinstance(clock := clock_of(context), DrivenClock):
            clock.wakes += 1
        return type(loop).call_soon(loop, callback, *args, context=context)

    def call_at(when: float, callback: Any, *args: Any, context: Context | None = None) -> Any:
        if isinstance(clock := clock_of(context), DrivenClock):
            return Timer(clock, when, lambda: callback(*args), context or copy_context())
        return type(loop).call_at(loop, when, callback, *args, context=context)

    if not isinstance(loop, asyncio.BaseEventLoop):
        raise RuntimeError(f"drive needs asyncio's own event loop, not {type(loop).__name__}")
    _watched[loop] = _watched.get(loop, 0) + 1
    vars(loop).update(call_soon=call_soon, call_at=call_at)
    try:
        yield
    finally:
        _watched[loop] -= 1
        if not _watched[loop]:
            del vars(loop)["call_soon"], vars(loop)["call_at"]
