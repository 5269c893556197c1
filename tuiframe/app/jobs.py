"""Tasks and timers that end with their owner."""

from __future__ import annotations

import asyncio
import math
from collections.abc import Awaitable, Callable, Coroutine
from inspect import isawaitable
from numbers import Real
from typing import TYPE_CHECKING, TypeAlias

from tuiframe._messages import quote
from tuiframe.engine.clock import current_clock

if TYPE_CHECKING:
    from tuiframe.app.node import Node


OnError: TypeAlias = Callable[[Exception], object] | None


class Job:
    """A task or a timer of a widget or an app. Get one from `spawn`, `every` or `after`.

    Example:
        ```python
        poll = app.every(5, refresh_prices)
        poll.cancel()
        ```
    """

    def __init__(
        self, node: Node, work: Callable[[], object] | Awaitable[object], on_error: OnError = None
    ) -> None:
        self._node, self._on_error = node, on_error
        self._work: Callable[[], object] | Awaitable[object] | None = work
        self._task: asyncio.Task[object] | None = None
        node.jobs[self] = None
        if node.runtime is not None:
            node.runtime.call(self._start)

    @property
    def done(self) -> bool:
        """Whether it has finished or was cancelled."""
        return self not in self._node.jobs

    def cancel(self) -> None:
        """End it. Cancelling a job that is done is harmless."""
        task, runtime = self._task, self._node.runtime
        self._forget()
        if task is not None and runtime is not None:
            runtime.call(task.cancel)

    def _start(self) -> None:
        if self._work is not None and self._task is None and self._node.runtime is not None:
            self._task = self._node.runtime.start(self._run)
            self._task.add_done_callback(self._forget)

    async def _run(self) -> None:
        work, self._work = self._work, None
        if work is not None:
            if self._node.screen is not None and self._node.plane is None:
                self._node.screen.lay_out()  # So that a new widget's task finds it with a size.
            await _attempt(work, self._on_error)

    def _forget(self, task: object = None) -> None:
        work, self._work = self._work, None
        if isinstance(work, Coroutine):
            work.close()  # It never started, and would warn that nobody awaited it.
        self._node.jobs.pop(self, None)


async def outcome(result: object) -> object:
    """What a plain or an async call came to."""
    return await result if isawaitable(result) else result


async def _attempt(work: Callable[[], object] | Awaitable[object], on_error: OnError) -> None:
    try:
        await outcome(work if isawaitable(work) else work())
    except Exception as error:
        if on_error is None:
            raise
        await outcome(on_error(error))


def checked_on_error(on_error: OnError, work: object = None) -> OnError:
    """A function or None. If it is neither, the coroutine `work` is closed."""
    if on_error is not None and not callable(on_error):
        if isinstance(work, Coroutine):
            work.close()
        raise TypeError(
            f"on_error takes a function, not {quote(on_error)}; leave out the parentheses"
        )
    return on_error


def checked_timer(seconds: float, callback: object, *, repeating: bool) -> None:
    """Refuse a timer that could not run."""
    if not isinstance(seconds, Real):
        raise TypeError(
            f"a timer takes a number of seconds and then a function, not {quote(seconds)}"
        )
    if not 0 <= seconds < math.inf or (repeating and not seconds):
        least = "more than 0" if repeating else "0 or more"
        raise ValueError(f"a timer needs a finite number of seconds, {least}, not {quote(seconds)}")
    if not callable(callback):
        raise TypeError(
            f"a timer calls a function, not {quote(callback)}; leave out the parentheses"
        )


async def once(seconds: float, callback: Callable[[], object]) -> None:
    """Call back after a while."""
    await asyncio.sleep(seconds)
    await outcome(callback())


async def repeatedly(seconds: float, callback: Callable[[], object], on_error: OnError) -> None:
    """Call back on a steady beat. Beats that were missed are skipped, not made up for."""
    clock = current_clock.get()
    due = clock.now()
    while True:
        now = clock.now()
        due += seconds * max(1, math.ceil((now - due) / seconds))
        await asyncio.sleep(due - now)
        await _attempt(callback, on_error)
