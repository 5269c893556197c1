"""The order of a pile's planes."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Generic, TypeVar

_Item = TypeVar("_Item")
_SPACING = 1 << 32


class StackOrder(Generic[_Item]):
    """A linked list, bottom first, whose items also have levels that sort them.

    Levels are far apart, so an insertion seldom renumbers its neighbours, and never all of them
    (the order-maintenance scheme of Dietz and Sleator).
    """

    def __init__(self) -> None:
        self.levels: dict[_Item, int] = {}
        # None stands for both ends: above it is the bottom item, and below it the top one.
        self.above: dict[_Item | None, _Item | None] = {None: None}
        self.below: dict[_Item | None, _Item | None] = {None: None}

    def __iter__(self) -> Iterator[_Item]:
        return iter(self.sorted(self.levels))

    def sorted(self, items: Iterable[_Item]) -> list[_Item]:
        """Some of the items, bottom first."""
        return sorted(items, key=self.levels.__getitem__)

    def append(self, item: _Item) -> None:
        """Put a new item on top."""
        self.insert(item, self.below[None])

    def insert(self, item: _Item, lower: _Item | None) -> None:
        """Put a new item directly above another, or at the bottom."""
        levels, upper = self.levels, self.above[lower]
        if lower is None:
            levels[item] = 0 if upper is None else levels[upper] - _SPACING
        elif upper is None:
            levels[item] = levels[lower] + _SPACING
        else:
            if levels[upper] - levels[lower] < 2:
                self._spread_above(lower)
            levels[item] = (levels[lower] + levels[upper]) // 2
        self.above[lower] = self.below[upper] = item
        self.below[item], self.above[item] = lower, upper

    def remove(self, item: _Item) -> None:
        """Take an item out."""
        lower, upper = self.below.pop(item), self.above.pop(item)
        self.above[lower], self.below[upper] = upper, lower
        del self.levels[item]

    def _spread_above(self, lowest: _Item) -> None:
        """Even out the levels of as few items as leave room between them."""
        levels, floor = self.levels, self.levels[lowest]
        crowded: list[_Item] = []
        item = self.above[lowest]
        while item is not None and levels[item] - floor <= (len(crowded) + 1) ** 2:
            crowded.append(item)
            item = self.above[item]
        step = _SPACING if item is None else (levels[item] - floor) // (len(crowded) + 1)
        for count, each in enumerate(crowded, 1):
            levels[each] = floor + count * step
