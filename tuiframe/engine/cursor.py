"""Streams text onto a plane."""

from __future__ import annotations

from collections import deque
from operator import index as as_int
from typing import Literal, NamedTuple, get_args

from tuiframe._messages import quote
from tuiframe.engine.color import ColorLike
from tuiframe.engine.geometry import Align
from tuiframe.engine.plane import Plane
from tuiframe.engine.style import StyleLike
from tuiframe.engine.text.clusters import first_segment, fitting
from tuiframe.engine.text.line import Direction, Levels, in_visual_order, levels_of
from tuiframe.engine.text.measure import expand_tabs
from tuiframe.engine.text.styled import Text, TextLike
from tuiframe.engine.text.styled import width as width_of
from tuiframe.engine.text.wrapping import break_line, line_of, paragraphs

Wrap = Literal["word", "char", "none"]
Overflow = Literal["scroll", "grow", "clip"]


class _Line(NamedTuple):
    """`[start:end]` of the text being written, and the paragraph that it belongs to."""

    y: int
    x: int
    start: int
    end: int
    paragraph: tuple[int, int]


class Cursor:
    """Writes a stream of text on a plane. It also serves as the `file` of `print`.

    A word, a cluster or an aligned line may arrive in pieces.

    Args:
        plane: The plane to write on.
        wrap: Where long lines break: at a `"word"`, at any `"char"`, or `"none"`.
        overflow: What happens past the last row: the plane may `"scroll"` or `"grow"`, or `"clip"`
            the text. A growing plane that does not wrap grows wider too.
        align: `"start"`, `"center"` or `"end"`. By default it follows the direction of the text.
        direction: The base direction of the text: `"auto"`, `"ltr"`, `"rtl"`, or `"off"` to keep
            the order given.

    Example:
        ```python
        print("Hello", 42, file=tf.Cursor(plane))
        ```
    """

    def __init__(
        self,
        plane: Plane,
        *,
        wrap: Wrap = "word",
        overflow: Overflow = "scroll",
        align: Align | str | None = None,
        direction: Direction = "auto",
    ) -> None:
        if not isinstance(plane, Plane):
            raise TypeError(f"a cursor writes on a Plane, not {quote(plane)}")
        for name, value, kind in (("wrap", wrap, Wrap), ("overflow", overflow, Overflow)):
            if value not in get_args(kind):
                choices = ", ".join(map(repr, get_args(kind)))
                raise ValueError(f"{name} cannot be {quote(value)}; choose from {choices}")
        levels_of("", direction)
        if overflow == "grow":
            plane._check_free("grown")
        self._plane, self._wrap, self._overflow = plane, wrap, overflow
        self._align = None if align is None else Align(align)
        self._direction = direction
        self.move_to(0, 0)

    @property
    def plane(self) -> Plane:
        """The plane written on."""
        return self._plane

    @property
    def y(self) -> int:
        """The current row. After a newline it may lie below the plane, until text arrives there."""
        return self._y

    @property
    def x(self) -> int:
        """The column after the text of the current row."""
        return self._drawn[1]

    def move_to(self, y: int, x: int) -> None:
        """Go on writing from `(y, x)`.

        Args:
            y: The row.
            x: The column.
        """
        y, x = as_int(y), as_int(x)
        if y < 0 or x < 0:
            raise ValueError(f"a cursor cannot go above or left of its plane: ({y}, {x})")
        self._y, self._left = y, x
        # The current row is laid out again with each write, since more text can change it.
        self._open = Text()
        self._open_direction = self._direction
        self._drawn, self._last_cells = (x, x), b""

    def clear(self) -> None:
        """Erase the plane, and go to its top left."""
        self._plane.erase()
        self.move_to(0, 0)

    def write(
        self,
        text: TextLike,
        *,
        fg: ColorLike | None = None,
        bg: ColorLike | None = None,
        style: StyleLike | None = None,
        link: str | None = None,
    ) -> int:
        """Write text and move on. Like a file, it returns the number of characters.

        Args:
            text: A `str` or a `Text`.
            fg: The colour of the glyphs.
            bg: The colour behind them.
            style: Such as `"bold"` or `"italic underline"`.
            link: A URL that the text leads to.
        """
        plane, added = self._plane, Text(text, fg=fg, bg=bg, style=style, link=link)
        plane._check_drawable()
        if not added:
            return 0
        if self._last_cells != self._drawn_cells():  # Someone else drew there, or erased it.
            self.move_to(self._y, self.x)
        whole, held = self._open + added, Text()
        if whole.plain.endswith("\r"):  # It may be half a newline.
            whole, held = whole[:-1], whole[-1:]
        rows = self._flow(whole.plain)
        plane.erase((self._y, self._drawn[0], 1, self._drawn[1] - self._drawn[0]))
        last = rows[-1]
        scrolled = self._make_room(whole, rows)
        resolved, levels = None, None
        for row in rows:
            first, stop = row.paragraph
            if row is last or 0 <= row.y - scrolled < plane.rows:
                if resolved != first:
                    direction = self._direction if first else self._open_direction
                    resolved, levels = first, levels_of(whole.plain[first:stop], direction)
                self._draw(whole, row, row.y - scrolled, levels)
        if last.start > last.paragraph[0] and self._direction == "auto":
            self._open_direction = "rtl" if levels and levels.base else "ltr"
        elif last.paragraph[0]:
            self._open_direction = self._direction
        # A little past the edge is enough to remember that the row is full.
        self._open = whole[last.start : last.end + 32] + held
        self._y, self._left = last.y - scrolled, last.x
        self._last_cells = self._drawn_cells()
        return len(added)

    def flush(self) -> None:
        """Do nothing, since nothing is buffered. `print(flush=True)` calls it."""

    def _flow(self, plain: str) -> deque[_Line]:
        """The rows that text breaks into, but for those that scroll away at once."""
        rows: deque[_Line] = deque(
            maxlen=self._plane.rows + 1 if self._overflow == "scroll" else None
        )
        y, x = self._y, self._left
        for paragraph in paragraphs(plain):
            start, stop = paragraph
            while True:
                end, following = self._break(plain, start, stop, x)
                rows.append(_Line(y, x, start, end, paragraph))
                y, x, start = y + 1, 0, following
                if following >= stop:
                    break
        return rows

    def _break(self, plain: str, start: int, stop: int, x: int) -> tuple[int, int]:
        if self._wrap == "none" and self._overflow == "grow":
            return stop, stop
        room = max(self._plane.cols - x, 0)
        if self._wrap == "word" and self._plane.cols:
            end, following = break_line(plain, start, stop, room, column=x)
            if following < stop:
                return end, following
            return max(end, fitting(plain, start, stop, room, x)[0]), stop
        end, used = fitting(plain, start, stop, room, x)
        if self._wrap == "none" or not self._plane.cols:
            return end, stop
        if end < stop and not used and not x:
            end += first_segment(plain, end, stop)[0]
        return end, end

    def _make_room(self, text: Text, rows: deque[_Line]) -> int:
        """Scroll or grow the plane so that the last text shows. Returns the rows scrolled."""
        plane, last = self._plane, rows[-1]
        needed = last.y + (last.end > last.start)
        if self._overflow == "scroll" and needed > plane.rows:
            plane.scroll(needed - plane.rows)
            return needed - plane.rows
        if self._overflow == "grow":
            cols = plane.cols
            if self._wrap == "none":
                widths = (r.x + expand_tabs(text[r.start : r.end], r.x).width for r in rows)
                cols = max(cols, *widths)
            plane._grow(max(needed, plane.rows), cols)
        return 0

    def _draw(self, text: Text, row: _Line, y: int, levels: Levels | None) -> None:
        line: TextLike = line_of(text, row.start, row.end)
        if levels is None:
            line, side = expand_tabs(line, row.x), Align.START
        else:
            first = row.paragraph[0]
            line = in_visual_order(line, levels, row.start - first, row.end - first)
            side = Align.END if levels.base else Align.START
        width = width_of(line)
        x = row.x + max((self._align or side).offset(self._plane.cols - row.x, width), 0)
        self._plane.put_text(y, x, line, direction="off")
        self._drawn = (x, x + width)

    def _drawn_cells(self) -> bytes:
        return self._plane._cells[:, self._y : self._y + 1, slice(*self._drawn)].tobytes()
