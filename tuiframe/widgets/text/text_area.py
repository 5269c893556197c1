"""Many lines of editable text."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any, Unpack

import tuiframe as tf
from tuiframe.kit.old_options import assign, callback
from tuiframe.kit.scrollbar import Scrollbar
from tuiframe.widgets.text.editing.buffer import Place
from tuiframe.widgets.text.editing.field import checked_str
from tuiframe.widgets.text.editing.keys import Action, Editor
from tuiframe.widgets.text.editing.view import View

_WHEEL = {"up": (-3, 0), "down": (3, 0), "left": (0, -6), "right": (0, 6)}
_PARTS = 1 << 16  # The scrollbar counts in parts of lines, as it cannot know of every wrapped row.


def _vertical(sign: int, *keys: str, page: bool = False) -> tuple[Action, Action]:
    """Two bound methods that move the caret up or down. The second, with Shift, selects."""
    return (
        tf.binding(*keys)(lambda area: area._climb(sign, page=page, select=False)),
        tf.binding(f"shift+{keys[0]}")(lambda area: area._climb(sign, page=page, select=True)),
    )


class TextArea(Editor[tuple[int, int]]):
    """Lines of text, of which only those that show cost time. A position is `(line, index)`.

    `on_change` is given this widget, since joining a long `value` for every key would be slow.
    Tab moves the focus, unless there is an `indent` for it to type.
    """

    wrap = tf.state(True, check=bool)
    line_numbers = tf.state(False, check=bool)
    indent = tf.state("", check=checked_str)
    on_change: Callable[[TextArea], object] | None = callback()

    _multiline = True
    __up, __select_up = _vertical(-1, "up", "ctrl+p")
    __down, __select_down = _vertical(1, "down", "ctrl+n")
    __page_up, __select_page_up = _vertical(-1, "pageup", page=True)
    __page_down, __select_page_down = _vertical(1, "pagedown", page=True)

    def __init__(
        self,
        value: str | None = None,
        *,
        placeholder: tf.TextLike | None = None,
        wrap: bool | None = None,
        line_numbers: bool | None = None,
        read_only: bool | None = None,
        indent: str | None = None,
        on_change: Callable[[TextArea], object] | None = None,
        **options: Unpack[tf.WidgetOptions],
    ) -> None:
        super().__init__(**options)
        assign(self, value=value, placeholder=placeholder, wrap=wrap, line_numbers=line_numbers)
        assign(self, read_only=read_only, indent=indent, on_change=on_change)

    @property
    def line_count(self) -> int:
        """The number of lines, which is at least 1."""
        with self._reading() as buffer:
            return len(buffer.lines)

    def line(self, number: int) -> str:
        """One line, counted from 0, without joining the others."""
        with self._reading() as buffer:
            if not -len(buffer.lines) <= number < len(buffer.lines):
                raise IndexError(f"there is no line {number} among {len(buffer.lines)}")
            return buffer.lines[number]

    def draw(self, plane: tf.Plane) -> None:
        """Draw the rows that show, their numbers and the scrollbar."""
        with self._reading():
            view = self._draw_text(plane, tf.Style.NONE)
            if view.area.x > 1:
                self._draw_numbers(plane, view)
            if view.shown and view.area.x:
                self._draw_bar(plane, view)
            else:
                self._bar.hide()
        self._draw_notice(plane)

    def on_mouse(self, event: tf.Mouse) -> tf.Handled:
        """The wheel and the scrollbar scroll, and leave the caret where it is."""
        offset = self._bar.offset_for(event)
        if offset is None and event.action != "wheel":
            return super().on_mouse(event)
        with self._reading() as buffer:
            view = self._settled()
            before = view.top, view.left
            if offset is None:
                rows, cols = _WHEEL[event.button]
                view.top, view.left = view.step(view.top, rows).start, view.left + cols
            elif event.y >= self.size[0] - 1:
                view.top = buffer.end
            else:
                number, part = divmod(min(offset, len(buffer.lines) * _PARTS - 1), _PARTS)
                view.top = number, len(buffer.lines[number]) * part // _PARTS
            moved = before != (self._settled().top, view.left)
        self.refresh()
        return moved or offset is not None

    @tf.binding("enter", "shift+enter")
    def __newline(self) -> bool:
        if not self.read_only:
            self._type("\n")
        return not self.read_only

    @tf.binding("tab")
    def __indent(self) -> bool:
        if self.read_only or not self.indent:
            return False
        indent = self._normalized(self.indent)
        with self._acting() as buffer:
            start, end = buffer.span
            if start[0] == end[0]:
                buffer.replace(start, end, indent, run="type")
            else:
                start = start[0], 0
                lines = buffer.between(start, end).split("\n")
                buffer.replace(start, end, "\n".join(line and indent + line for line in lines))
                buffer.select(start, buffer.caret)
        return True

    def _climb(self, sign: int, *, page: bool, select: bool) -> bool:
        with self._acting() as buffer:
            view = self._settled()
            rows = sign * (max(view.area.rows - 1, 1) if page else 1)
            goal = view.offset_of(buffer.caret) if self._goal is None else self._goal
            number, layout, row = reached = view.step(buffer.caret, rows)
            place = buffer.nearest((number, layout.index_at(row, goal)))
            if reached.holds(buffer.caret):
                place = buffer.end if sign > 0 else (0, 0)
            if page:
                view.top = view.step(view.top, rows).start
            buffer.select(buffer.anchor if select else place, place)
        self._goal = goal
        return True

    def _draw_numbers(self, plane: tf.Plane, view: View) -> None:
        theme, current = self.theme, self._buffer.caret[0] if self.focused else None
        for y, (number, _, row) in enumerate(view.shown):
            if not row.start:
                fg, style = (theme.text, "bold") if number == current else (theme.muted, None)
                plane.put_text(y, 1, f"{number + 1:>{view.area.x - 3}}", fg=fg, style=style)

    def _draw_bar(self, plane: tf.Plane, view: View) -> None:
        first, last = view.shown[0], view.shown[-1]
        top = first.number * _PARTS - -first.row.start * _PARTS // (len(first.layout.line) + 1)
        seen = (last.row.stop + last.row.last) * _PARTS // (len(last.layout.line) + 1)
        shown, total = last.number * _PARTS + seen - top, len(self._buffer.lines) * _PARTS
        x = plane.cols - 1
        self._bar.draw(self, plane, 0, x, plane.rows, total=total, shown=shown, offset=top)

    @cached_property
    def _bar(self) -> Scrollbar:
        return Scrollbar()

    @property
    def _wraps(self) -> bool:
        return self.wrap

    def _area(self, rows: int, cols: int) -> tf.Rect:
        if cols < 5:
            return tf.Rect(0, 0, rows, cols)
        left = max(len(str(len(self._buffer.lines))), 2) + 3
        if not self.line_numbers or cols < 2 * left:
            left = 1
        return tf.Rect(0, left, rows, cols - left - 1)

    def _position(self, place: Place) -> tuple[int, int]:
        return place

    def _place(self, position: Any) -> Place:
        match position:
            case (int(number), int(index)):
                return number, index
        raise TypeError(f"a position in a TextArea is (line, index), not {position!r}")

    def _edited(self) -> None:
        self.emit(self.on_change, self)
