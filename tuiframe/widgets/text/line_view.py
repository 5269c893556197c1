"""Shows lines, and lets the user scroll, search and select them. It is under `Log` and `Code`."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from itertools import pairwise
from threading import RLock
from typing import TYPE_CHECKING

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import looks
from tuiframe.widgets.text.search import Search

if TYPE_CHECKING:
    from tuiframe.widgets.text.line_viewer import LineViewer

_NOTICE_TIME = 1.5
_LONGEST_BY_WORDS = 50_000

_width = lru_cache(maxsize=512)(tf.text.width)


@lru_cache(maxsize=256)
def _wrap_ranges(line: str, cols: int) -> list[tuple[int, int]]:
    """A huge line, such as minified JSON, breaks at the edge: finding its words takes too long."""
    if len(line) > _LONGEST_BY_WORDS and line.isascii() and line.isprintable():
        return list(pairwise([*range(0, len(line), cols), len(line)]))
    return tf.text.wrap_ranges(line, cols)


class LineView(ABC):
    """A subclass keeps the lines. A line's index counts from the first that is kept.

    Its number counts from the first that there ever was, so it holds when old lines are dropped.
    """

    def __init__(self, widget: LineViewer) -> None:
        self.widget, self.lock = widget, RLock()
        self.viewport = kit.Viewport(lambda index: len(self._wrapped(index)))
        self.query_line = kit.QueryLine(widget, self.typed)
        self.search = Search(widget, self.lock, self.numbers, self.plain, self._found)
        self.selection = _Selection(self)
        self.first = 0
        """The number of the first line."""
        self.gutter = 0
        """The columns at the left that are not for the text."""
        self.wanted: int | None = None
        """The number of a line to scroll to in the next frame."""
        self._notice = ""
        self._notice_timer: tf.Job | None = None
        self._rendered: dict[int, tf.TextLike] = {}
        self._ranges: dict[tuple[int, int], list[tuple[int, int]]] = {}  # By index and columns.
        self._held = self._wrap = False

    @abstractmethod
    def sync(self) -> int:
        """Take up what has changed, and count the lines."""

    @abstractmethod
    def text_at(self, index: int) -> tf.TextLike:
        """A line, as it was given."""

    @abstractmethod
    def whole_text(self) -> str:
        """All the lines, to copy."""

    def styled(self, index: int) -> tf.TextLike:
        """A line, for `render_line`."""
        return self.text_at(index)

    def search_start(self) -> tuple[int, int]:
        """The index at which a new search begins, and its step."""
        return self.viewport.top, 1

    def moved(self, *, holding: bool) -> None:
        """The user has scrolled, or is `holding` on to a match or a selection."""
        self.wanted = self.wanted if holding else None

    def released(self) -> None:
        """The user has let go of a search or a selection."""
        self.wanted = None

    @contextmanager
    def synced(self) -> Iterator[kit.Viewport]:
        """Hold the lock, with all up to date. The lines and their wrapping then hold still."""
        with self.lock:
            if self._held:
                yield self.viewport
                return
            self._held = True
            try:
                self._catch_up()
                yield self.viewport
            finally:
                self._held = False

    def _catch_up(self) -> None:
        viewport, wrapped = self.viewport, self._wrap
        self.forget_rendered()
        viewport.count, self._wrap = self.sync(), self.widget.wrap
        viewport.single_lines = not self._wrap
        if wrapped != self._wrap:
            viewport.line = 0
        if (query := self.widget.query) != self.search.query:
            match, (index, step) = self.search.match, self.search_start()
            self.search.start(query, self.first + index if match is None else match, step)

    def numbers(self) -> range:
        """The numbers of the lines."""
        return range(self.first, self.first + self.viewport.count)

    def plain(self, number: int) -> str:
        """The characters of a line, as it was given."""
        return looks.plain(self.text_at(number - self.first))

    def rendered(self, index: int) -> tf.TextLike:
        """A line as it shows."""
        if index not in self._rendered:
            self._rendered[index] = self.widget.render_line(self.styled(index))
        return self._rendered[index]

    def forget_rendered(self) -> None:
        """Have each line rendered and wrapped anew."""
        self._rendered, self._ranges = {}, {}

    def selected_numbers(self) -> range:
        """The numbers of the lines of which anything is selected."""
        if (span := self.selection.span) is None:
            return range(0)
        return range(max(span[0][0], self.first), min(span[1][0] + 1, self.numbers().stop))

    # Drawing.

    def draw(self, plane: tf.Plane) -> None:
        """Draw the lines that show, the scrollbars and the status row."""
        widget, (rows, cols) = self.widget, plane.size
        with self.synced() as viewport:
            self.search.work.advance()
            status = self.has_status() and rows > 1
            visible = viewport.lay_out(0, rows - status, cols, place=self.place, width=self._widest)
            if visible:
                self.wanted = None
            self.draw_lines(plane, visible)
            viewport.draw_scrollbars(widget, plane)
            if not viewport.count and viewport.rows and widget.placeholder:
                y, fg = (viewport.rows - 1) // 2, widget.theme.muted
                plane.put_text(y, 0, widget.placeholder, fg=fg, width=cols, align="center")
            widget.cursor = self.draw_status(plane, rows - 1) if status else None
        if not widget.enabled:
            tf.draw.recolor(plane, fg=widget.theme.muted)

    def draw_lines(self, plane: tf.Plane, visible: list[tuple[int, int, int]]) -> None:
        """Draw the text and the selection."""
        viewport, words, match = self.viewport, self._words(), self.search.match
        color, wrap, cols = self.widget.theme.warning, self._wrap, self._cols()
        for index, top, height in visible:
            style = "bold reverse" if self.first + index == match else "bold underline"
            text = kit.QueryLine.mark(self.rendered(index), words, color, style)
            ranges = self._wrapped(index)
            for y in range(max(top, 0), min(top + height, viewport.rows)):
                start, end = ranges[y - top]
                row = text[start:end] if wrap else tf.text.crop(text, viewport.left, cols)
                if end < len(text) and looks.plain(row).endswith("\xad"):
                    row += "-"
                plane.put_text(y, self.gutter, row)
        self.selection.draw(plane, (0, self.gutter, viewport.rows, cols))

    def draw_badge(self, plane: tf.Plane, words: str) -> range:
        """Draw the notice, or else some words, in the bottom right corner. Return its columns."""
        if self._notice_timer is not None and not self._notice_timer.done:  # A move ends it too.
            words = self._notice or words
        if not words:
            return range(0)
        viewport, fg = self.viewport, self.widget.theme.accent
        x = viewport.cols - len(words) - 2
        plane.put_text(viewport.rows - 1, x, f" {words} ", fg=fg, style=tf.Style.REVERSE)
        return range(x, viewport.cols)

    def has_status(self) -> bool:
        """Whether the last row is not for lines."""
        return self.query_line.shows(self.widget.query)

    def draw_status(self, plane: tf.Plane, y: int) -> tuple[int, int] | None:
        """Draw the last row, and return the place of the cursor."""
        note, bad = self.search.note()
        cursor = self.query_line.draw(plane, y, self.widget.query, note, bad=bad)
        return cursor if self.query_line.typing else None

    def place(self) -> None:
        """Scroll to the wanted line, and to the match within it, now that the room is known."""
        viewport = self.viewport
        if self.wanted is None or self.wanted not in self.numbers() or not viewport.rows:
            return
        index, cols = self.wanted - self.first, self._cols()
        if not viewport.shows(index):
            viewport.top, viewport.line = index, 0
            viewport.scroll_by(-(viewport.rows // 2))
        viewport.show(index)
        text = looks.plain(self.rendered(index))
        for start, end in kit.QueryLine.find(text, self._words())[:1]:
            row = sum(begin <= start for begin, _ in self._wrapped(index)) - 1
            left, right = tf.text.width(text[:start]), tf.text.width(text[:end])
            if row >= viewport.rows:
                viewport.scroll_by(row - viewport.rows // 2)
            if not self._wrap and not viewport.left <= left < right <= viewport.left + cols:
                viewport.left = 0 if right <= cols else max(left - cols // 3, 0)

    def text_rows(self) -> Iterator[kit.TextRow]:
        """The rows that show, for the selection."""
        viewport = self.viewport
        longest = 8 * (viewport.left + viewport.cols)  # Characters; no more can show.
        for index, top, height in viewport.visible():
            text, ranges = looks.plain(self.rendered(index)), self._wrapped(index)
            for y in range(max(top, 0), min(top + height, viewport.rows)):
                start, end = ranges[y - top]
                row = text[start : min(end, start + longest)]
                yield kit.TextRow(y, self.gutter - viewport.left, row, self.first + index, start)

    def _cols(self) -> int:
        return max(self.viewport.cols - self.gutter, 1)

    def _words(self) -> list[str]:
        return [self.search.query.casefold()] if self.search.query else []

    def _wrapped(self, index: int) -> list[tuple[int, int]]:
        if (ranges := self._ranges.get(key := (index, self.viewport.cols - self.gutter))) is None:
            text, cols = looks.plain(self.rendered(index)), self._cols()
            whole = not self._wrap or (len(text) <= cols and text.isascii() and text.isprintable())
            ranges = self._ranges[key] = [(0, len(text))] if whole else _wrap_ranges(text, cols)
        return ranges

    def _widest(self, visible: list[tuple[int, int, int]]) -> int:
        if self._wrap:
            return 0
        # It never shrinks, or the scrollbar would come and go as lines pass.
        widths = (self.gutter + _width(looks.plain(self.rendered(at))) for at, _, _ in visible)
        return max([self.viewport.width, *widths])

    # Input.

    def on_key(self, event: tf.Key) -> bool:
        """Edit the query."""
        if self.query_line.on_key(event, self.widget.query):
            return True
        with self.synced():
            # There is no next match yet, and `find_next` would wait for the answer.
            searching = not self.search.work.advance(0) and self.search.match is None
        return searching and event.name in ("n", "N")

    def on_mouse(self, event: tf.Mouse) -> bool:
        """Scroll or select."""
        with self.synced() as viewport:
            if viewport.on_mouse(event):
                self.moved(holding=False)
            else:
                if event.action == "drag":
                    viewport.index_under(event)
                    beyond = event.x - max(min(event.x, viewport.cols - 1), self.gutter)
                    viewport.scroll_by(0, beyond)
                if not self.selection.on_mouse(event):
                    return False
                if self.selection.span is not None:
                    self.moved(holding=True)
        kit.unshadowed(self.widget).refresh()
        return True

    def scroll_by(self, rows: int, cols: int = 0) -> bool:
        """Scroll for a key, and return whether there was anything to scroll."""
        with self.synced() as viewport:
            viewport.scroll_by(rows, cols)
            scrolls = viewport.overflows if rows else viewport.width > viewport.cols
            if rows and scrolls:
                self.moved(holding=False)
        kit.unshadowed(self.widget).refresh()
        return scrolls

    def jump(self, *, to_end: bool) -> None:
        """Scroll to the start or to the end."""
        with self.synced() as viewport:
            viewport.top, viewport.line = viewport.count * to_end, 0
            viewport.clamp()
            self.moved(holding=False)
        kit.unshadowed(self.widget).refresh()

    def find(self, step: int) -> bool:
        """Go to the next or the previous match."""
        with self.synced() as viewport:
            self.search.work.finish()
            match = self.search.match
            return self.search.find(
                self.first + viewport.top if match is None else match + step, step
            )

    def typed(self, query: str) -> None:
        """The user has changed the query."""
        self.widget.query = query
        if not query:
            self.released()

    def extend_selection(self, step: int) -> None:
        """Select one more whole line, or one fewer."""
        with self.synced() as viewport:
            if not (visible := viewport.visible()):
                return
            selection, numbers = self.selection, self.selected_numbers()
            if not numbers:
                anchor = end = self.first + visible[-1 if step < 0 else 0][0]
            else:
                upward = selection.upward if len(numbers) > 1 else step < 0
                anchor, end = (numbers[-1], numbers[0]) if upward else (numbers[0], numbers[-1])
                end = max(min(end + step, self.numbers()[-1]), self.first)
            selection.select_lines(anchor, end)
            viewport.show(end - self.first)
            self.moved(holding=True)
        kit.unshadowed(self.widget).refresh()  # It may scroll though the selection stays the same.

    def copy(self, text: str) -> None:
        """Put text on the clipboard, and say so for a moment."""
        widget, count = kit.unshadowed(self.widget), text.count("\n") + 1
        widget.app.copy(text)
        self._notice = f"copied {count:,} line{'s' * (count != 1)}"
        if self._notice_timer is not None:
            self._notice_timer.cancel()
        self._notice_timer = widget.after(_NOTICE_TIME, self._end_notice)
        widget.refresh()

    def _end_notice(self) -> None:
        self._notice = ""
        kit.unshadowed(self.widget).refresh()

    def _found(self, number: int, step: int) -> None:
        self.wanted = number
        self.moved(holding=True)


class _Selection(kit.TextSelection):
    """Whole lines are copied as they were given, whatever `render_line` makes of them."""

    def __init__(self, view: LineView) -> None:
        super().__init__(view.widget, view.text_rows, self._shown)
        self._view = view
        self._pressed = 0
        self.upward = False
        """Whether the end that Shift and an arrow key move is the first."""

    @property
    def text(self) -> str:
        view = self._view
        with view.synced():
            numbers, lines = view.selected_numbers(), []
            (first, start), (last, end) = self.span or ((0, 0), (0, 0))
            for number in numbers:
                lines.append(view.plain(number))
                if number in (first, last):
                    shown = self._shown(number)
                    part = shown[start * (number == first) : end if number == last else None]
                    lines[-1] = lines[-1] if part == shown else part
        return "\n".join(lines)

    def select_lines(self, anchor: int, end: int) -> None:
        first, last = sorted((anchor, end))
        self.span, self.upward = ((first, 0), (last, len(self._shown(last)) + 1)), end < anchor

    def on_mouse(self, event: tf.Mouse) -> bool:
        before, used = self.span, super().on_mouse(event)
        if event.action == "press":
            self._pressed = event.y
        elif self.span != before:
            self.upward = event.y < self._pressed
        return used

    def copy(self) -> bool:
        if selected := bool(self._view.selected_numbers()):
            kit.unshadowed(self._view.widget).copy()
        self.clear()
        return selected

    def clear(self) -> bool:
        if selected := super().clear():
            self._view.released()
        return selected

    def _shown(self, number: int) -> str:
        return looks.plain(self._view.rendered(number - self._view.first))
