"""Finds the boxes that overlap a box, without looking at the others."""

from __future__ import annotations

from typing import Generic, TypeVar

from tuiframe.engine.geometry import NOWHERE, Box

_Item = TypeVar("_Item")
_Pair = tuple[int, int]


class BoxIndex(Generic[_Item]):
    """A hierarchy of grids. A box is filed once, under its top left corner.

    Its grid is the one whose squares are just as large as the box, so it reaches no further than
    the next square. Filing waits for the next search, so a box that moves often costs little.
    """

    def __init__(self) -> None:
        # By the bits of a square's height and width, and then by the square's row and column.
        self._grids: dict[_Pair, dict[_Pair, dict[_Item, Box]]] = {}
        self._filed: dict[_Item, tuple[_Pair, _Pair]] = {}
        self._pending: dict[_Item, Box] = {}

    def put(self, item: _Item, box: Box) -> None:
        """Add an item, or move it."""
        self._pending[item] = box

    def remove(self, item: _Item) -> None:
        """Forget an item, if it is there."""
        self._pending.pop(item, None)
        self._unfile(item)

    def overlapping(self, box: Box) -> list[_Item]:
        """The items that share a cell with a box, in no order."""
        if self._pending:
            self._file_pending()
        top, left, bottom, right = box
        squares: list[dict[_Item, Box]] = []
        for (down, across), grid in self._grids.items():
            if len(grid) > 6:
                rows = range((top >> down) - 1, (bottom - 1 >> down) + 1)
                cols = range((left >> across) - 1, (right - 1 >> across) + 1)
                if len(rows) * len(cols) < len(grid):
                    squares += [grid[y, x] for y in rows for x in cols if (y, x) in grid]
                    continue
            squares += grid.values()
        return [
            item
            for square in squares
            for item, its in square.items()
            if its[0] < bottom and its[2] > top and its[1] < right and its[3] > left
        ]

    def _file_pending(self) -> None:
        pending, self._pending = self._pending, {}
        for item, box in pending.items():
            if box is NOWHERE:
                self._unfile(item)
                continue
            top, left, bottom, right = box
            size = down, across = (
                (bottom - top - 1).bit_length(),
                (right - left - 1 | 15).bit_length(),
            )
            square = top >> down, left >> across
            if self._filed.get(item) == (size, square):
                self._grids[size][square][item] = box
            else:
                self._unfile(item)
                self._filed[item] = size, square
                self._grids.setdefault(size, {}).setdefault(square, {})[item] = box

    def _unfile(self, item: _Item) -> None:
        if (place := self._filed.pop(item, None)) is not None:
            size, square = place
            grid = self._grids[size]
            del grid[square][item]
            if not grid[square]:
                del grid[square]
                if not grid:
                    del self._grids[size]
