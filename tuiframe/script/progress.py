"""`track`: a progress bar for a loop."""

from __future__ import annotations

import math
import os
import threading
from collections.abc import AsyncIterable, AsyncIterator, Iterable, Iterator, Sized
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import partial
from operator import length_hint
from typing import Generic, TypeVar

from tuiframe._messages import quote
from tuiframe.engine.text.styled import TextLike
from tuiframe.kit import checks
from tuiframe.kit.numbers import Number, to_float
from tuiframe.script import display as displays
from tuiframe.script.band import Band
from tuiframe.script.bars import Bars, Counter
from tuiframe.script.blocks import BandRun
from tuiframe.script.once import draw_once

Item = TypeVar("Item")

_enclosing: ContextVar[Counter | None] = ContextVar("tuiframe.track", default=None)


def track(
    items: Iterable[Item] | AsyncIterable[Item],
    *,
    title: TextLike = "",
    maximum: Number = None,
    unit: str = "",
    keep: bool | None = None,
) -> Tracked[Item]:
    """Show a bar with the count, the rate and the time left, while a loop takes the items.

    Loop over the result with `for` or `async for`. What the program prints scrolls by above.

    Args:
        items: An iterable or an async iterable.
        title: The words before the bar.
        maximum: How many items there are. By default it is their length, if they have one.
        unit: What an item is called, such as `"files"`.
        keep: Whether the finished bar stays. By default it does, unless it is inside another.

    Example:
        ```python
        for path in tf.track(["a.txt", "b.txt"], title="Copying", unit="files"):
            print(path)
        ```
    """
    if not (isinstance(items, Iterable | AsyncIterable) or hasattr(items, "__getitem__")):
        hint = f"; write range({items})" if type(items) is int else ""
        raise TypeError(f"track takes an iterable or an async iterable, not {quote(items)}{hint}")
    if (total := to_float(maximum)) < 0:
        raise ValueError(f"a maximum cannot be negative: {quote(maximum)}")
    known = total if math.isfinite(total) else None
    return Tracked(items, checks.text(title), known, checks.unit(unit), keep)


class Tracked(Generic[Item]):
    """What `track` returns. Each loop over it has a bar of its own."""

    def __init__(
        self,
        items: Iterable[Item] | AsyncIterable[Item],
        title: TextLike,
        maximum: float | None,
        unit: str,
        keep: bool | None,
    ) -> None:
        self._items, self._title, self._maximum = items, title, maximum
        self._unit, self._keep = unit, keep

    def __iter__(self) -> Iterator[Item]:
        items = self._items
        if isinstance(items, AsyncIterable) and not isinstance(items, Iterable):
            raise TypeError("these items are async; loop over them with `async for`")
        with self._counting() as counter:
            # The display reads the count when it draws, so that an item costs one assignment.
            for item in items:
                yield item
                counter.count += 1
            counter.exhausted = True

    async def __aiter__(self) -> AsyncIterator[Item]:
        if not isinstance(self._items, AsyncIterable):
            for item in self:
                yield item
            return
        with self._counting() as counter:
            async for item in self._items:
                yield item
                counter.count += 1
            counter.exhausted = True

    def __len__(self) -> int:
        if not isinstance(self._items, Sized):
            raise TypeError(f"the tracked {type(self._items).__name__} has no length")
        return len(self._items)

    def __bool__(self) -> bool:
        return True  # As for any iterator; `__len__` may raise.

    def __length_hint__(self) -> int:
        return length_hint(self._items)

    @contextmanager
    def _counting(self) -> Iterator[Counter]:
        maximum = self._maximum
        if maximum is None:
            with suppress(OverflowError):
                maximum = None if (length := length_hint(self._items, -1)) < 0 else length
        outer = _enclosing.get()
        while outer is not None and outer.ended is not None:
            outer = outer.outer
        keep = outer is None if self._keep is None else self._keep
        counter = Counter(self._title, maximum, self._unit, outer, keep)
        _enclosing.set(counter)
        group = _join(counter)
        try:
            yield counter
        finally:
            group.leave(counter)


class _Group:
    """All the bars that show, which share one band so that they line up."""

    def __init__(self) -> None:
        self.bars, self._pid = Bars(), os.getpid()
        self.run = BandRun(Band(self.bars, interactive=False))

    def leave(self, counter: Counter) -> None:
        """End a bar, unless the program's exit has done that."""
        global _group
        if os.getpid() != self._pid or counter.ended is not None:
            return
        counter.end()
        displays.at_exit.pop(counter, None)
        with _lock:
            self.bars.counters = tuple(c for c in self.bars.counters if c is not counter)
            if last := not self.bars.counters:
                _group = None
            display = self.run.display
            printing = display.submit(self._print(counter)) if counter.keep else None
            displays.acquire()  # So that it outlasts this bar, whichever thread ends the band.
        try:
            if printing is not None and not display.on_own_thread():
                printing.result()
        finally:
            if last:
                self.run.finish()
            displays.release(display)
        if last:
            self.run.raise_outcome(None, False)

    async def _print(self, counter: Counter) -> None:
        display, alone = self.run.display, Bars(counter, widths=self.bars.widths)
        frame = await draw_once(alone, display.window, display.capabilities, None)
        if not self.bars.counters:
            self.run.band.wanted_rows = 0  # Or the old row would flash up under the new one.
        display.print(frame)


_lock = threading.RLock()
_group: _Group | None = None


def _join(counter: Counter) -> _Group:
    global _group
    with _lock:
        first, group = _group is None, _group or _Group()
        _group = group
        group.bars.add(counter)
    if first:
        try:
            group.run.start(None)
        except BaseException:
            counter.keep = False
            group.leave(counter)
            raise
    displays.at_exit[counter] = partial(group.leave, counter)
    counter.begin()
    return group


def _forget_in_child() -> None:
    global _group, _lock
    _group, _lock = None, threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_in_child)
