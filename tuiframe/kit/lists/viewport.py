"""Which items of a list show. It asks only for the heights of those on the screen."""

from collections.abc import Callable

_UNIT = 1 << 20  # What one item counts for on a scrollbar, however many lines it has.


class Viewport:
    """`rows` lines of `count` items, from line `line` of item `top` on. No item is 0 high."""

    def __init__(self, height: Callable[[int], int]) -> None:
        self._height = height
        self.count = self.rows = self.top = self.line = 0

    def visible(self) -> list[tuple[int, int, int]]:
        """The index, the row and the height of each item that shows. The first row may be < 0."""
        found, y = [], -self.line
        for index in range(self.top, self.count if self.rows else 0):
            height = self._height(index)
            found.append((index, y, height))
            y += height
            if y >= self.rows:
                break
        return found

    def index_at(self, row: int) -> int | None:
        """The item on a row."""
        if 0 <= row < self.rows:
            return next((index for index, y, height in self.visible() if row < y + height), None)
        return None

    def shows(self, index: int) -> bool:
        """Whether any of an item shows."""
        return any(index == shown for shown, _, _ in self.visible())

    @property
    def overflows(self) -> bool:
        """Whether the items need more rows than there are."""
        return self.count > self.rows or sum(map(self._height, range(self.count))) > self.rows

    @property
    def at_end(self) -> bool:
        """Whether the last line shows."""
        if self.count - self.top > self.rows:
            return False
        return sum(map(self._height, range(self.top, self.count))) - self.line <= self.rows

    def clamp(self) -> None:
        """Move as little as it takes to leave no row blank that could be filled."""
        if self.top < 0:
            self.top = self.line = 0
        if self.line and self.top < self.count:
            self.line = min(self.line, self._height(self.top) - 1)
        if self.at_end:
            self.to_end()

    def to_end(self) -> None:
        """Put the last line at the bottom."""
        self.top, self.line = self._ending_with(self.count - 1)

    def scroll(self, lines: int) -> None:
        """Move down by some lines, or up if negative."""
        top, line = self.top, self.line + lines
        while line < 0 and top > 0:
            top -= 1
            line += self._height(top)
        while top < self.count and line >= (height := self._height(top)):
            top, line = top + 1, line - height
        self.top, self.line = top, max(line, 0)
        self.clamp()

    def show(self, index: int) -> None:
        """Move as little as it takes to show a whole item, or as much as fits of its start."""
        if 0 <= index < self.count:
            lowest = max((self.top, self.line), self._ending_with(index))
            self.top, self.line = min(lowest, (index, 0))

    def extent(self) -> tuple[int, int, int]:
        """The total, what shows and the offset, for a scrollbar."""
        if not (visible := self.visible()):
            return 0, 0, 0
        last, y, height = visible[-1]
        offset = self.top * _UNIT + self.line * _UNIT // visible[0][2]
        bottom = last * _UNIT + min(self.rows - y, height) * _UNIT // height
        return self.count * _UNIT, bottom - offset, offset

    def seek(self, offset: int, most: int) -> None:
        """Go to an offset of `extent`. `most` is the one that stood for the end."""
        top, part = divmod(offset, _UNIT)
        if offset >= most or top >= self.count:
            self.to_end()
        else:
            self.top, self.line = top, 0
            self.scroll(round(part * self._height(top) / _UNIT))

    def _ending_with(self, index: int) -> tuple[int, int]:
        top, wanted = index + 1, max(self.rows, 1)
        while top > 0 and wanted > 0:
            top -= 1
            wanted -= self._height(top)
        return top, max(-wanted, 0)
