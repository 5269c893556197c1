"""Which part of a list shows. It asks only for the heights of the items on the screen."""

from collections.abc import Callable
from itertools import count, repeat
from typing import TypeAlias

import tuiframe as tf
from tuiframe.kit.mouse import scroll_with_wheel
from tuiframe.kit.scrollbar import Scrollbar

Visible: TypeAlias = list[tuple[int, int, int]]
"""The index, the row and the height of each item that shows."""

_UNIT = 1 << 20  # What one item counts for on a scrollbar, however many lines it has.
_MOST_PASSES = 4  # Each scrollbar takes room, which can call for the other.


class Viewport:
    """The scroll position of a list whose items have any heights, with its wheel and scrollbars.

    A `ListView` has one. It takes no lock, so hold that of the data while you use it.

    Args:
        height: Is given an item's index, and returns its lines at `cols` columns: at least 1.

    Attributes:
        count: The number of items. Set it when that changes.
        top: The first item that shows.
        line: The first line of that item that shows.
        left: The first column that shows.
        y: The row of the plane at which the items begin.
        rows: The rows that items have.
        cols: The columns that items have, beside the scrollbar.
        width: The columns that there are to scroll through.
        single_lines: Set it while every item is one line high, and `height` is not asked.

    Example:
        ```python
        def draw(self, plane):
            self.view.count = len(self.lines)
            for index, y, _ in self.view.lay_out(0, *plane.size):
                plane.put_text(y, 0, self.lines[index], width=self.view.cols)
            self.view.draw_scrollbars(self, plane)
        ```
    """

    def __init__(self, height: Callable[[int], int] = lambda index: 1) -> None:
        self._measure, self.single_lines = height, False
        self.count = self.top = self.line = self.left = 0
        self.y = self.rows = self.cols = self.width = 0
        self._bars = Scrollbar(), Scrollbar(horizontal=True)
        self._sideways = False  # Whether the lower scrollbar shows.
        self._end = 0  # The other scrollbar's offset for the end, as last drawn.

    def lay_out(
        self,
        y: int,
        rows: int,
        cols: int,
        *,
        place: Callable[[], object] = lambda: None,
        width: Callable[[Visible], int] = lambda visible: 0,
    ) -> Visible:
        """Share some room between the items and the scrollbars, and return `visible()`.

        Args:
            y: The first row of the room, under any header.
            rows: Its height.
            cols: Its width.
            place: Is called once the room is known, to scroll to whatever must show.
            width: Is given the items that show, and returns the columns to scroll through.
        """
        self.y = y
        for _ in range(_MOST_PASSES):
            self.rows, self.cols = max(rows - self._sideways, 0), cols
            if cols > 2 and self.rows > 1 and self.overflows:
                self.cols -= 1
            self.clamp()
            place()
            self.width = width(visible := self.visible())
            left = max(min(self.left, self.width - self.cols), 0)
            sideways = self.width > self.cols and cols > 2 and rows > (1 if self.count == 1 else 2)
            # Looking at the items' widths may have changed their heights.
            if (left, sideways) == (self.left, self._sideways) and visible == self.visible():
                break
            self.left, self._sideways = left, sideways
        return visible

    def draw_scrollbars(self, widget: tf.Widget, plane: tf.Plane) -> None:
        """Erase all that was drawn below the items' rows, and draw the scrollbars that are needed.

        Args:
            widget: Gives the colours.
            plane: The widget's plane.
        """
        (down, across), cols, bottom = self._bars, self.cols, self.y + self.rows
        if bottom < plane.rows:
            plane.erase((bottom, 0, plane.rows - bottom, plane.cols))
        total, shown, offset = self.extent()
        self._end, length = total - shown, self.rows if cols < plane.cols else 0
        down.draw(widget, plane, self.y, cols, length, total=total, shown=shown, offset=offset)
        total, length = self.width, cols if self._sideways else 0
        across.draw(widget, plane, bottom, 0, length, total=total, shown=cols, offset=self.left)

    def on_mouse(self, event: tf.Mouse) -> bool:
        """Scroll for the wheel or a scrollbar, and return whether the event was used for that.

        Args:
            event: What the widget's `on_mouse` was given.
        """
        if event.action == "wheel":
            return scroll_with_wheel(event, self.scroll_by, rows=self.rows)
        down, across = (bar.offset_for(event) for bar in self._bars)
        if down is not None:
            self.seek(down, self._end)
        elif across is not None:
            self.left = across
        return down is not None or across is not None

    def scroll_by(self, rows: int, cols: int = 0) -> bool:
        """Scroll, and return whether anything moved.

        Args:
            rows: The lines to go down, or up if negative.
            cols: The columns to go right, or left if negative.
        """
        before = self.top, self.line, self.left
        if rows:
            self.scroll(rows)
        self.left = max(min(self.left + cols, self.width - self.cols), 0)
        return before != (self.top, self.line, self.left)

    def visible(self) -> Visible:
        """The index, the row of the plane and the height of each item that shows, even in part."""
        if self.single_lines:
            stop = min(self.top + self.rows, self.count)
            return list(zip(range(self.top, stop), count(self.y), repeat(1)))
        found, y, bottom = [], self.y - self.line, self.y + self.rows
        for index in range(self.top, self.count if self.rows else 0):
            height = self._height(index)
            found.append((index, y, height))
            y += height
            if y >= bottom:
                break
        return found

    def index_under(self, event: tf.Mouse) -> int | None:
        """The item under the pointer. A drag past an edge scrolls, and gives the nearest item.

        Args:
            event: What the widget's `on_mouse` was given.
        """
        if event.action != "drag":
            return self.index_at(event.y)
        nearest = max(min(event.y, self.y + self.rows - 1), self.y)
        self.scroll(event.y - nearest)
        index = self.index_at(nearest)
        return self.count - 1 if index is None and self.count else index

    def index_at(self, row: int) -> int | None:
        """The item on a row, or None.

        Args:
            row: A row of the plane.
        """
        if 0 <= row - self.y < self.rows:
            return next((index for index, y, height in self.visible() if row < y + height), None)
        return None

    def shows(self, index: int) -> bool:
        """Whether any of an item shows.

        Args:
            index: The item.
        """
        return any(index == shown for shown, _, _ in self.visible())

    @property
    def overflows(self) -> bool:
        """Whether the items need more rows than there are."""
        return self.count > self.rows or self._lines_from(0) > self.rows

    @property
    def at_end(self) -> bool:
        """Whether the last line shows."""
        if self.count - self.top > self.rows:
            return False
        return self._lines_from(self.top) - self.line <= self.rows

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
        """Scroll up or down.

        Args:
            lines: The lines to go down, or up if negative.
        """
        top, line = min(self.top, self.count), self.line + lines  # Items may just have gone.
        while line < 0 and top > 0:
            top -= 1
            line += self._height(top)
        while top < self.count and line >= (height := self._height(top)):
            top, line = top + 1, line - height
        self.top, self.line = top, max(line, 0)
        self.clamp()

    def show(self, index: int) -> None:
        """Move as little as it takes to show a whole item, or as much as fits of its start.

        Args:
            index: The item.
        """
        if 0 <= index < self.count:
            lowest = max((self.top, self.line), self._ending_with(index))
            self.top, self.line = min(lowest, (index, 0))

    def extent(self) -> tuple[int, int, int]:
        """The total, what shows and the offset, for a scrollbar."""
        if not (visible := self.visible()):
            return 0, 0, 0
        last, y, height = visible[-1]
        offset = self.top * _UNIT + self.line * _UNIT // visible[0][2]
        bottom = last * _UNIT + min(self.y + self.rows - y, height) * _UNIT // height
        return self.count * _UNIT, bottom - offset, offset

    def seek(self, offset: int, most: int) -> None:
        """Scroll to a place on the scrollbar.

        Args:
            offset: In the units of `extent`.
            most: The offset that stands for the end.
        """
        top, part = divmod(offset, _UNIT)
        if offset >= most or top >= self.count:
            self.to_end()
        else:
            self.top, self.line = top, 0
            self.scroll(round(part * self._height(top) / _UNIT))

    def _height(self, index: int) -> int:
        return 1 if self.single_lines else self._measure(index)

    def _lines_from(self, top: int) -> int:
        items = range(top, self.count)
        return len(items) if self.single_lines else sum(map(self._measure, items))

    def _ending_with(self, index: int) -> tuple[int, int]:
        if self.single_lines:
            return max(index + 1 - max(self.rows, 1), 0), 0
        top, wanted = index + 1, max(self.rows, 1)
        while top > 0 and wanted > 0:
            top -= 1
            wanted -= self._height(top)
        return top, max(-wanted, 0)
