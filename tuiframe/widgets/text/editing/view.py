"""The part of a buffer that shows, scrolled by (line, index) so that the rest is never laid out."""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

import tuiframe as tf
from tuiframe.widgets.text.editing.buffer import Buffer, Place
from tuiframe.widgets.text.editing.layout import Layout, Row, Unwrapped, Wrapped

_MOST_LAYOUTS = 1000
_MARGIN = 4  # Columns kept in sight on each side of the caret.


class Shown(NamedTuple):
    """A row of the screen."""

    number: int
    layout: Layout
    row: Row

    @property
    def start(self) -> Place:
        """Where it begins in the buffer."""
        return self.number, self.row.start

    def holds(self, place: Place) -> bool:
        """Whether a caret at that place stands on this row."""
        return self.start <= place < (self.number, self.row.stop + self.row.last)


class View:
    """Rows of a buffer in an area of a plane, whose coordinates all cells here are in."""

    def __init__(self, buffer: Buffer) -> None:
        self._buffer = buffer
        buffer.on_splice.append(self._spliced)
        self._layouts: dict[int, Layout] = {}
        self._wrap = self._masked = False
        self.area = tf.Rect(0, 0, 0, 0)
        self.top: Place = (0, 0)
        self.left = 0
        self.follow = True
        """Whether `settle` is to bring the caret into view."""
        self.shown: list[Shown] = []

    def settle(self, area: tf.Rect, *, wrap: bool, masked: bool) -> None:
        """Bring `shown` up to date, scrolling as little as needed."""
        if (area.cols, wrap, masked) != (self.area.cols, self._wrap, self._masked):
            self._layouts.clear()
            self._wrap, self._masked = wrap, masked
        caret = self._buffer.caret
        self.follow |= area != self.area and any(row.holds(caret) for row in self.shown)
        self.area = area
        if not (area.rows and area.cols):
            self.shown = []
            return
        shown = self._page(self.top)
        if self.follow and not any(row.holds(caret) for row in shown):
            rows = 0 if caret < shown[0].start else 1 - area.rows
            shown = self._page(self.step(caret, rows).start)
        self.shown, self.top = shown, shown[0].start
        if wrap:
            self.left = 0
        else:
            self._settle_left()
        self.follow = False

    def step(self, place: Place, rows: int) -> Shown:
        """The row that many below the one that holds a place, or as near as there is."""
        *_, last = islice(self._walk(place, rows < 0), abs(rows) + 1)
        return last

    def offset_of(self, place: Place) -> int:
        """How far a place is from the edge where its row begins."""
        return self._layout(place[0]).extent(place[1])[0]

    def cell_of(self, place: Place) -> tuple[int, int] | None:
        """The `(y, x)` of a place, if it shows."""
        for y, shown in enumerate(self.shown, self.area.y):
            if shown.holds(place):
                offset, width = shown.layout.extent(place[1])
                if self._wrap or -width < offset - self.left < self.area.cols:
                    x = self._x(shown.layout, offset, width)
                    return y, min(max(x, self.area.x), self.area.x + self.area.cols - 1)
        return None

    def place_at(self, y: int, x: int) -> Place:
        """The place at a cell, which may lie outside the area."""
        number, layout, row = self.step(self.top, y - self.area.y)
        x -= self.area.x
        offset = self.left + (self.area.cols - 1 - x if layout.rtl else x)
        return number, layout.index_at(row, offset)

    def draw(
        self,
        plane: tf.Plane,
        theme: tf.Theme,
        style_line: Callable[[int, str], tf.TextLike] | None,
        fg: tf.Color,
        style: tf.Style,
    ) -> None:
        """Draw the text and the selection. Unwrapped text may spill over the area's sides."""
        start, end = self._buffer.span
        styled: dict[int, tf.TextLike] = {}
        for y, (number, layout, row) in enumerate(self.shown, self.area.y):
            # The selection as indices of this line. One past its length is the newline.
            low = start[1] if number == start[0] else 0
            high = end[1] if number == end[0] else len(layout.line) + 1
            selected = start != end and start[0] <= number <= end[0]
            if style_line is not None and number not in styled:
                styled[number] = style_line(number, layout.line)
            for piece in layout.pieces(row, self.left, self.left + self.area.cols):
                stop = piece.start + len(piece.text)
                text = styled[number][piece.start : stop] if styled else piece.text
                if selected and low < stop and high > piece.start:
                    text = tf.Text(text).restyle(
                        max(low - piece.start, 0),
                        min(high, stop) - piece.start,
                        bg=theme.selection,
                        style=theme.selection_style,
                    )
                x = self._x(layout, piece.offset, piece.width)
                plane.put_text(y, x, text, fg=fg, style=style, direction=layout.direction)
                if selected and row.last and stop == len(layout.line) < high:
                    x = self._x(layout, piece.offset + piece.width, 1)
                    plane.put_text(
                        y, x, " ", fg=fg, bg=theme.selection, style=theme.selection_style
                    )

    def _x(self, layout: Layout, offset: int, width: int) -> int:
        offset -= self.left
        return self.area.x + (self.area.cols - offset - width if layout.rtl else offset)

    def _settle_left(self) -> None:
        cols = self.area.cols
        if self.follow:
            number, index = self._buffer.caret
            offset, width = self._layout(number).extent(index)
            margin = min(_MARGIN, max(cols - width, 0) // 4)
            self.left = min(max(self.left, offset + width + margin - cols), offset - margin)
        if self.left > 0:
            widest = max(
                piece.offset + piece.width
                for _, layout, row in self.shown
                for piece in layout.pieces(row, self.left, self.left + cols)
            )
            self.left = min(self.left, widest + 1 - cols)
        self.left = max(self.left, 0)

    def _page(self, top: Place) -> list[Shown]:
        """A screenful from a place on, or from before it if the text ends first."""
        rows = list(islice(self._walk(top, False), self.area.rows))
        earlier = list(islice(self._walk(rows[0].start, True), 1, 1 + self.area.rows - len(rows)))
        return earlier[::-1] + rows

    def _walk(self, place: Place, upward: bool) -> Iterator[Shown]:
        lines = self._buffer.lines
        number, index = min(place, self._buffer.end)
        while 0 <= number < len(lines):
            layout = self._layout(number)
            row = layout.row_at(min(index, len(layout.line)))
            yield Shown(number, layout, row)
            if not upward:
                number, index = (number + 1, 0) if row.last else (number, row.stop)
            elif row.start:
                index = row.start - 1
            else:
                number, index = number - 1, len(lines[number - 1])

    def _layout(self, number: int) -> Layout:
        layout = self._layouts.get(number)
        if layout is None:
            if len(self._layouts) > _MOST_LAYOUTS:
                self._layouts.clear()
            line, cols = self._buffer.lines[number], self.area.cols
            layout = Wrapped(line, cols) if self._wrap else Unwrapped(line, masked=self._masked)
            self._layouts[number] = layout
        return layout

    def _spliced(self, start: Place, old_end: Place, new_end: Place) -> None:
        first, last, added = start[0], old_end[0], new_end[0] - old_end[0]
        if (layout := self._layouts.get(first)) is not None:
            line = self._buffer.lines[first]
            within = first == last == new_end[0]
            ends = (old_end[1], new_end[1]) if within else (len(layout.line), len(line))
            layout.edit(line, start[1], *ends)
        if last > first or added:
            self._layouts = {
                number + added * (number > last): kept
                for number, kept in self._layouts.items()
                if not first < number <= last
            }
