"""Selecting text with the mouse, and copying it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import groupby
from typing import NamedTuple, TypeAlias
from weakref import WeakKeyDictionary, ref

import tuiframe as tf
from tuiframe.app.component import unshadowed
from tuiframe.kit import looks
from tuiframe.kit.mouse import is_click

Position: TypeAlias = tuple[int, int]
Span: TypeAlias = tuple[Position, Position]

_LONGEST_WORD = 500
_newest: WeakKeyDictionary[tf.App, ref[TextSelection]] = WeakKeyDictionary()


class TextRow(NamedTuple):
    """A line of text, or a part of one, and where it shows. It is for `TextSelection`.

    Args:
        y: Its row in the widget.
        x: Its first column, which is negative if it is scrolled sideways.
        text: The characters that were drawn there.
        line: The number of the line.
        start: The index in the line at which `text` begins.
        direction: The `direction` that it was drawn with.

    Example:
        ```python
        rows = [
            kit.TextRow(y, 0, line[start:end], 0, start)
            for y, (start, end) in enumerate(tf.text.wrap_ranges(line, cols))
        ]
        ```
    """

    y: int
    x: int
    text: str
    line: int
    start: int = 0
    direction: tf.text.Direction = "auto"


class TextSelection:
    """Lets the user select a widget's text with the mouse, and copy it with Ctrl+C.

    A drag selects characters, a double click words and a triple click lines. Shift+click extends
    the selection, and Escape ends it. The widget need not be focusable. An app has one such
    selection at a time. Call `draw` last in the widget's `draw`, and `on_mouse` from its own.

    Args:
        widget: The widget that shows the text.
        rows: Returns a `TextRow` for each piece of text that shows, from the top down. Borders and
            other decoration have none, so they are never copied.
        line: Returns the whole text of a line, given its number.

    Example:
        ```python
        class Note(tf.Widget):
            lines = ["Milk", "Bread"]

            @kit.part
            def __selection(self):
                rows = lambda: [kit.TextRow(y, 0, text, y) for y, text in enumerate(self.lines)]
                return kit.TextSelection(self, rows, lambda number: self.lines[number])

            def draw(self, plane):
                tf.draw.paragraph(plane, "\\n".join(self.lines))
                self.__selection.draw(plane)

            def on_mouse(self, event):
                return self.__selection.on_mouse(event)
        ```
    """

    def __init__(
        self,
        widget: tf.Widget,
        rows: Callable[[], Iterable[TextRow]],
        line: Callable[[int], str],
    ) -> None:
        self._widget, self._rows, self._line = widget, rows, line
        self._span: Span | None = None
        self._bindings: list[tf.Binding] = []
        self._anchor: Span | None = None  # What the last press without Shift was on.
        self._clicks = 0  # Of the press that is held, or 0.

    @property
    def span(self) -> Span | None:
        """Where the selection starts and ends, each as `(line, index)`, or None. Assign to select.

        An index past the end of a line stands for its newline, which shows as selected too.
        """
        return self._span

    @span.setter
    def span(self, span: Span | None) -> None:
        span = None if span is None or span[0] == span[1] else (min(span), max(span))
        if span == self._span:
            return
        self._span, widget = span, unshadowed(self._widget)
        if span is None:
            bindings, self._bindings = self._bindings, []
            for binding in bindings:
                widget.unbind(binding)
        elif not self._bindings:
            self._bindings = [
                widget.bind("ctrl+c", "super+c", action=self.copy, anywhere=True),
                widget.bind("escape", action=self.clear, anywhere=True),
            ]
            if widget.running:
                before, _newest[widget.app] = _newest.get(widget.app), ref(self)
                if before is not None and (other := before()) not in (None, self):
                    other.clear()
        widget.refresh()

    @property
    def text(self) -> str:
        """The selected text. Lines are joined by newlines; the breaks of wrapping are not in it."""
        if (span := self._span) is None:
            return ""
        (first, start), (last, end) = span
        lines = list(map(self._line, range(first, last + 1)))
        lines[-1] = lines[-1][:end]
        lines[0] = lines[0][start:]
        return "\n".join(lines)

    def clear(self) -> bool:
        """Select nothing, and return whether anything was selected."""
        selected, self.span, self._anchor = self._span is not None, None, None
        return selected

    def copy(self) -> bool:
        """Put `text` on the clipboard, and return whether there was any.

        The selection ends, so that a second Ctrl+C ends the app as usual.
        """
        if text := self.text:
            self._widget.app.copy(text)
        self.clear()
        return bool(text)

    def on_mouse(self, event: tf.Mouse) -> bool:
        """Select, and return whether the event was for this. A drag past an edge scrolls there.

        Args:
            event: What the widget's `on_mouse` was given.
        """
        pressed = is_click(event)
        if not (pressed or (self._clicks and event.action in ("drag", "release"))):
            return False
        if event.action == "release":
            self._clicks = 0
            return True
        if pressed:
            self._clicks = (max(event.clicks, 1) - 1) % 3 + 1
        if (unit := self._unit_at(event.y, event.x)) is None:
            return False
        if self._anchor is None or (pressed and not event.shift):
            self._anchor, self.span = unit, unit if self._clicks > 1 else None
            return True
        self.span = min(self._anchor[0], unit[0]), max(self._anchor[1], unit[1])
        if (plane := self._widget.plane) is not None:
            y, x = min(max(event.y, 0), plane.rows - 1), min(max(event.x, 0), plane.cols - 1)
            if not plane.exposed.contains(y, x):
                unshadowed(self._widget).reveal((y, x, 1, 1))
        return True

    def draw(self, plane: tf.Plane, region: tf.RectLike | None = None) -> None:
        """Give the selected text, which has been drawn, the look of a selection.

        Args:
            plane: The widget's plane.
            region: The `(y, x, rows, cols)` to which the text is clipped. If it is given, a
                selection that goes on past the end of a row is drawn up to its right edge.
        """
        if (span := self._span) is None:
            return
        _, left, _, cols = (0, 0, *plane.size) if region is None else region
        theme = self._widget.theme
        for row in self._rows():
            for start, end in _selected_columns(row, span, None if region is None else left + cols):
                start, end = max(start, left), min(end, left + cols)
                if start < end:
                    cells = row.y, start, 1, end - start
                    # In reverse video each colour of the text would become a patch of background.
                    fg = theme.text if looks.is_flat(theme) else None
                    tf.draw.recolor(plane, cells, fg=fg, bg=theme.selection)
                    if theme.selection_style:
                        tf.draw.restyle(plane, cells, add=theme.selection_style)

    def _unit_at(self, y: int, x: int) -> Span | None:
        """The cluster, word or line at a cell, or the nearest place if no text is there."""
        rows = list(self._rows())
        if not rows:
            return None
        level = [row for row in rows if row.y == y]
        if not level:
            above = [row for row in rows if row.y < y]
            row = above[-1] if above else rows[0]
            start = end = row.start + len(row.text) * bool(above)
        else:
            row = max((row for row in level if row.x <= x), key=lambda row: row.x, default=level[0])
            start, end = (row.start + index for index in _cluster_at(row, x))
        if self._clicks > 1:
            start, end = (_word_at, _line_at)[self._clicks - 2](self._line(row.line), start, end)
        return (row.line, start), (row.line, end)


def _cluster_at(row: TextRow, x: int) -> tuple[int, int]:
    for cluster in tf.text.clusters(row.text, direction=row.direction):
        if 0 <= x - row.x - cluster.column < cluster.width:
            return cluster.start, cluster.end
    index = len(row.text) * ((x >= row.x) != (row.direction == "rtl"))
    return index, index


def _word_at(line: str, start: int, end: int) -> tuple[int, int]:
    begin = max(start - _LONGEST_WORD, 0)
    for first, last in tf.text.words(line[begin : end + _LONGEST_WORD]):
        if first <= start - begin < last:
            return begin + first, begin + last
    return start, end


def _line_at(line: str, start: int, end: int) -> tuple[int, int]:
    newline = line.find("\n", start)
    return line.rfind("\n", 0, start) + 1, len(line) + 1 if newline < 0 else newline


def _selected_columns(row: TextRow, span: Span, right: int | None) -> list[tuple[int, int]]:
    """The runs of columns to mark. Text that reads in two directions may have several."""
    first, last = (row.line, row.start), (row.line, row.start + len(row.text))
    if span[1] <= first or span[0] > last:
        return []
    low, high = max(span[0], first)[1] - row.start, min(span[1], last)[1] - row.start
    runs = []
    if high - low == len(row.text):
        runs.append((row.x, row.x + tf.text.width(row.text)))
    else:
        clusters = tf.text.clusters(row.text, direction=row.direction)
        for selected, group in groupby(clusters, lambda cluster: low <= cluster.start < high):
            if selected and (run := list(group)):
                runs.append((row.x + run[0].column, row.x + run[-1].column + run[-1].width))
    if right is not None and span[1] > last:
        runs.append((row.x + tf.text.width(row.text), right))
    return runs
