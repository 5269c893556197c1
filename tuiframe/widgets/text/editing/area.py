"""The helper of a `TextArea`: rows, numbers, colours, scrolling and search."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import tuiframe as tf
from tuiframe import kit
from tuiframe.widgets.text.editing.buffer import Place
from tuiframe.widgets.text.editing.editor import Editor
from tuiframe.widgets.text.editing.layout import Wrapped
from tuiframe.widgets.text.editing.view import View
from tuiframe.widgets.text.highlighting import Highlighter
from tuiframe.widgets.text.search import Search

if TYPE_CHECKING:
    from tuiframe.widgets.text.text_area import TextArea

_PARTS = 1 << 16  # The scrollbar counts in parts of lines, as it cannot know of every wrapped row.


class AreaEditor(Editor):
    """`query` and `language` are those of the field, as of the last `sync`."""

    field: TextArea
    multiline = True

    def __init__(self, field: TextArea) -> None:
        super().__init__(field)
        self.query_line = kit.QueryLine(field, lambda query: setattr(field, "query", query))
        buffer = self.buffer
        self.search = Search(
            field, self.lock, lambda: range(len(buffer.lines)), self._line, self._found
        )
        self._bar = kit.Scrollbar()
        self._highlighter: Highlighter | None = None
        self._lexing = kit.LongWork(field, self.lock)
        buffer.on_splice.append(self._spliced)

    @property
    def wraps(self) -> bool:
        return self.field.wrap

    def area(self, rows: int, cols: int) -> tf.Rect:
        rows -= rows > 1 and self.query_line.shows(self.search.query)
        if cols < 5:
            return tf.Rect(0, 0, rows, cols)
        left = max(len(str(len(self.buffer.lines))), 2) + 3
        if not self.field.line_numbers or cols < 2 * left:
            left = 1
        return tf.Rect(0, left, rows, cols - left - 1)

    def position(self, place: Place) -> Place:
        return place

    def place(self, position: Any) -> Place:
        match position:
            case (int(number), int(index)):
                return number, index
        raise TypeError(f"a position in a TextArea is (line, index), not {kit.quote(position)}")

    def edited(self) -> None:
        kit.unshadowed(self.field).emit(self.field.on_change, self.field)

    def colored(self, number: int, line: str) -> tf.TextLike:
        if self._highlighter is None:
            return line
        return self._highlighter.colored(number, line, self.field.theme)

    def styled(self, number: int, line: str) -> tf.TextLike:
        text, query = super().styled(number, line), self.search.query
        return kit.QueryLine.mark(text, [query.casefold()] * bool(query), self.field.theme.warning)

    def sync(self, query: str, language: str | None) -> None:
        """Take up the field's options."""
        if language != (self._highlighter and self._highlighter.language):
            self._highlighter = Highlighter(language, self._slice) if language else None
        if query != self.search.query:
            self.search.query = query
            self.find(1, from_here=True)

    def height(self, cols: int, most: int) -> int:
        """The rows that the text takes. Past `most` of them, each line counts as one."""
        lines, rows = self.buffer.lines, 0
        cols = self.area(0, cols).cols
        for number, line in enumerate(lines if self.wraps and cols else ()):
            if rows >= most:
                return rows + len(lines) - number
            rows += 1
            if len(line) >= cols or not (line.isascii() and line.isprintable()):
                row = (layout := Wrapped(line, cols)).row_at(0)
                while not row.last and rows <= most:
                    row, rows = layout.row_at(row.stop), rows + 1
        return rows or len(lines)

    # Keys and the mouse.

    def find(self, step: int, *, from_here: bool = False) -> None:
        """Begin to look for the next or the previous match, which is then selected."""
        (number, index), selected = self.buffer.span[0], self.buffer.anchor != self.buffer.caret
        if step < 0:
            spans = [span for span in self._matches(number) if span[0] < index]
        else:
            index += selected and not from_here
            spans = [span for span in self._matches(number) if span[0] >= index]
        if spans:
            self.search.accept(number)
            self._select(number, spans[-(step < 0)])
        else:
            self.search.start(self.search.query, (number + step) % len(self.buffer.lines), step)

    def indent(self, indent: str) -> None:
        """Type an indent, or put it before each selected line."""
        buffer = self.buffer
        start, end = buffer.span
        if start[0] == end[0]:
            buffer.replace(start, end, indent, run="type")
        else:
            start = start[0], 0
            lines = buffer.between(start, end).split("\n")
            buffer.replace(start, end, "\n".join(line and indent + line for line in lines))
            buffer.select(start, buffer.caret)

    def climb(self, sign: int, *, page: bool, select: bool) -> bool:
        """Move the caret up or down."""
        with self.acting() as buffer:
            view = self.settled()
            rows = sign * (max(view.area.rows - 1, 1) if page else 1)
            goal = view.offset_of(buffer.caret) if self.goal is None else self.goal
            number, layout, row = reached = view.step(buffer.caret, rows)
            place = buffer.nearest((number, layout.index_at(row, goal)))
            if reached.holds(buffer.caret):
                place = buffer.end if sign > 0 else (0, 0)
            if page:
                view.top = view.step(view.top, rows).start
            buffer.select(buffer.anchor if select else place, place)
        self.goal = goal
        return True

    def on_search_key(self, event: tf.Key, *, searchable: bool) -> bool:
        """Begin or edit the search, or go to another match."""
        line, name = self.query_line, event.name
        if event.action == "release":
            return False
        if name == "ctrl+f" and searchable and not line.typing:
            self.field.query = ""
            line.begin()
        elif name in ("f3", "shift+f3", "ctrl+f" * line.typing) and self.search.query:
            with self.changing():
                self.find(-1 if name == "shift+f3" else 1)
        elif not line.on_key(event, self.search.query):
            if line.typing:  # The key is for the text.
                line.typing = False
                kit.unshadowed(self.field).refresh()
            return False
        return True

    def on_mouse(self, event: tf.Mouse) -> bool:
        """The wheel and the scrollbar scroll, and leave the caret where it is."""
        if event.action == "wheel":
            return kit.scroll_with_wheel(event, self._scroll_by, rows=self.view.area.rows)
        if (offset := self._bar.offset_for(event)) is None:
            self.query_line.typing &= not kit.is_click(event)
            return super().on_mouse(event)
        with self.lock:
            lines = self.buffer.lines
            number, part = divmod(min(offset, len(lines) * _PARTS - 1), _PARTS)
            at_end = event.y >= self.view.area.rows - 1
            self.view.top = (
                self.buffer.end if at_end else (number, len(lines[number]) * part // _PARTS)
            )
        kit.unshadowed(self.field).refresh()
        return True

    def _scroll_by(self, rows: int, cols: int) -> bool:
        with self.lock:
            view = self.settled()
            before = view.top, view.left
            view.top, view.left = view.step(view.top, rows).start, view.left + cols
            moved = before != (self.settled().top, view.left)
        kit.unshadowed(self.field).refresh()
        return moved

    # Drawing.

    def draw(self, plane: tf.Plane) -> None:
        """Draw the rows that show, their numbers, the scrollbar and the search."""
        self.search.work.advance()
        if self._highlighter is not None and (shown := self.settled().shown):
            numbers = range(shown[0].number, shown[-1].number + 1)
            self._lexing.start(self._highlighter.steps(numbers))
            self._lexing.advance()
        view = self.draw_text(plane, tf.Style.NONE)
        if view.area.x > 1:
            self._draw_numbers(plane, view)
        if view.shown and view.area.x:
            self._draw_bar(plane, view)
        else:
            self._bar.hide()
        if view.area.rows < plane.rows:
            note, bad = self.search.note()
            cursor = self.query_line.draw(plane, plane.rows - 1, self.search.query, note, bad=bad)
            if self.query_line.typing:
                self.field.cursor = cursor
        self.draw_notice(plane)

    def _draw_numbers(self, plane: tf.Plane, view: View) -> None:
        theme, current = self.field.theme, self.buffer.caret[0] if self.field.focused else None
        for y, (number, _, row) in enumerate(view.shown):
            if not row.start:
                fg, style = (theme.text, "bold") if number == current else (theme.muted, None)
                plane.put_text(y, 1, f"{number + 1:>{view.area.x - 3}}", fg=fg, style=style)

    def _draw_bar(self, plane: tf.Plane, view: View) -> None:
        first, last = view.shown[0], view.shown[-1]
        top = first.number * _PARTS - -first.row.start * _PARTS // (len(first.layout.line) + 1)
        seen = (last.row.stop + last.row.last) * _PARTS // (len(last.layout.line) + 1)
        shown, total = last.number * _PARTS + seen - top, len(self.buffer.lines) * _PARTS
        x, rows = plane.cols - 1, view.area.rows
        self._bar.draw(self.field, plane, 0, x, rows, total=total, shown=shown, offset=top)

    def _line(self, number: int) -> str:
        return self.buffer.lines[number]

    def _slice(self, start: int, stop: int) -> list[str]:
        return self.buffer.lines[start:stop]

    def _matches(self, number: int) -> list[tuple[int, int]]:
        query = self.search.query
        return kit.QueryLine.find(self._line(number), [query.casefold()]) if query else []

    def _found(self, number: int, step: int) -> None:
        self._select(number, self._matches(number)[-(step < 0)])

    def _select(self, number: int, span: tuple[int, int]) -> None:
        self.buffer.select((number, span[0]), (number, span[1]))
        self.view.follow, self.goal = True, None

    def _spliced(self, start: Place, old_end: Place, new_end: Place) -> None:
        self.search.forget()
        self._lexing.cancel()
        if self._highlighter is not None:
            self._highlighter.edited(start[0])
