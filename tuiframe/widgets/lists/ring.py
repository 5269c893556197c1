"""A ring of items, and the rows at which a reel shows them."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Generic, NamedTuple, TypeVar

Item = TypeVar("Item", bound=Hashable)


class Ring(Generic[Item]):
    """A doubly linked ring with a first item. Nothing but a walk over it depends on its length."""

    def __init__(self, items: Iterable[Item] = ()) -> None:
        self.first: Item | None = None
        self._next: dict[Item, Item] = {}
        self._previous: dict[Item, Item] = {}
        for item in items:
            self.insert(item, None)

    def __contains__(self, item: object) -> bool:
        return item in self._next

    def __iter__(self) -> Iterator[Item]:
        if self.first is not None:
            yield self.first
            yield from self.walk(self.first, 1, wrap=False)

    @property
    def last(self) -> Item | None:
        """The item before the first."""
        return None if self.first is None else self._previous[self.first]

    def insert(self, item: Item, before: Item | None) -> None:
        """Put an item in before another, or else at the end."""
        after = self.first if before is None else before
        previous = item if after is None else self._previous[after]
        after = item if after is None else after
        self._next[item], self._previous[item] = after, previous
        self._next[previous] = self._previous[after] = item
        if before is self.first:
            self.first = item

    def remove(self, item: Item) -> None:
        """Take an item out."""
        after, previous = self._next[item], self._previous[item]
        self._next[previous], self._previous[after] = after, previous
        del self._next[item], self._previous[item]
        if item is self.first:
            self.first = None if after is item else after

    def walk(self, start: Item, direction: int, *, wrap: bool) -> Iterator[Item]:
        """The other items, from the neighbour of `start` to the end, or with `wrap` once round."""
        links = self._next if direction > 0 else self._previous
        stop = start if wrap else self.first if direction > 0 else self.last
        item = links[start]
        while item is not stop:
            yield item
            item = links[item]


class Slot(NamedTuple):
    """The rows of an item. It may reach over the top or the bottom."""

    y: int
    rows: int


def place(
    ring: Ring[Item],
    focused: Item,
    row: int,
    rows: int,
    height: Callable[[Item], int],
    *,
    circular: bool,
) -> dict[Item, Slot]:
    """The items that show in `rows`, from the top down. Those of no height are left out.

    The focused item is whole, and as near to `row` as it can be without leaving a gap that
    another could fill. Heights are at most `rows`.
    """
    heights: dict[Item, int] = {}
    # A ring that fits has no reason to turn.
    if _take(iter(ring), rows + 1, height, heights) <= rows:
        return _stack(heights, 0, rows)

    own = height(focused)
    row = max(min(row, rows - own), 0)
    above: dict[Item, int] = {}
    below: dict[Item, int] = {}
    upward = (item for item in ring.walk(focused, -1, wrap=circular) if item not in below)
    downward = (item for item in ring.walk(focused, 1, wrap=circular) if item not in above)
    over = _take(upward, row, height, above)
    row = min(row, over)
    under = _take(downward, rows - own - row, height, below)
    # What the items below leave empty, those above come down to fill.
    row = max(row, rows - own - under)
    over += _take(upward, row - over, height, above)
    return _stack(dict(reversed(above.items())) | {focused: own} | below, row - over, rows)


def _take(
    items: Iterator[Item], rows: int, height: Callable[[Item], int], taken: dict[Item, int]
) -> int:
    """Take items until they cover `rows` or run out, and return what they cover."""
    covered = 0
    while covered < rows and (item := next(items, None)) is not None:
        taken[item] = height(item)
        covered += taken[item]
    return covered


def _stack(heights: dict[Item, int], y: int, rows: int) -> dict[Item, Slot]:
    slots = {}
    for item, height in heights.items():
        if height and -height < y < rows:
            slots[item] = Slot(y, height)
        y += height
    return slots
