"""Two widgets and a divider to drag."""

import math
from collections.abc import Callable, Iterable
from typing import Unpack

import tuiframe as tf
from tuiframe.kit.checks import (
    Direction,
    checked_direction,
    checked_widget,
)
from tuiframe.kit.looks import Pen, disabled_pen, is_click
from tuiframe.kit.numbers import to_float
from tuiframe.kit.old_options import assign, callback, needs_init


def _checked_share(value: object) -> float:
    if not 0 <= (share := to_float(value)) <= 1:
        raise ValueError(f"the first pane's share is from 0 to 1, not {value!r}")
    return share


@needs_init
class Split(tf.Widget):
    """Two panes, side by side or with `direction="column"` one above the other.

    `value` is the first one's share of the room. The divider stops at the panes' minimum and
    maximum sizes. While one pane is hidden or removed, the other has all the room.
    """

    value = tf.state(0.5, check=_checked_share)
    direction = tf.state[Direction]("row", check=checked_direction)
    on_change: Callable[[float], object] | None = callback()

    def __init__(
        self,
        first: tf.Widget,
        second: tf.Widget,
        *,
        value: float | None = None,
        direction: Direction | None = None,
        on_change: Callable[[float], object] | None = None,
        **options: Unpack[tf.WidgetOptions],
    ) -> None:
        super().__init__(**options)
        assign(self, value=value, direction=direction)
        assign(self, on_change=on_change)
        for pane in [checked_widget(first), checked_widget(second)]:
            self.mount(pane)
        self._divider = self.mount(_Divider(self))
        self._initial = self.value

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """All the room there is."""
        return None, None

    def arrange(self, rows: int, cols: int) -> Iterable[tuple[tf.Widget, tf.RectLike]]:
        """Place the panes, and the divider last, so that it is not the first to get the focus."""
        panes = self._panes()
        if len(panes) < 2:
            yield from ((pane, (0, 0, rows, cols)) for pane in panes)
            return
        in_row = self.direction == "row"
        room = max((cols if in_row else rows) - 1, 0)
        at = self._held(self.value * room, room)
        parts = (panes[0], 0, at), (panes[1], at + 1, room - at), (self._divider, at, 1)
        for child, start, length in parts:
            yield child, (0, start, rows, length) if in_row else (start, 0, length, cols)

    def draw_divider(self, plane: tf.Plane, *, focused: bool, hovered: bool) -> None:
        """Draw a line with a grip in the middle. All of it is heavy while it has the focus."""
        theme, in_row = self.theme, self.direction == "row"
        light, heavy = "│┃" if in_row else "─━"
        if not self.capabilities.unicode:
            heavy = "#"
        line = Pen(fg=theme.accent if focused or hovered else theme.border)
        grip = line if focused or hovered else Pen(fg=theme.muted)
        if not self.enabled:
            line = disabled_pen(self) | Pen(fg=theme.border)
        tf.draw.fill(plane, glyph=heavy if focused else light, **line)
        length = plane.rows if in_row else plane.cols
        size = min(length // 4, 2 if in_row else 6) + length % 2
        if self.enabled and size < length:
            start = (length - size) // 2
            middle = (start, 0, size, 1) if in_row else (0, start, 1, size)
            tf.draw.fill(plane, middle, glyph=heavy, **grip)

    def _panes(self) -> list[tf.Widget]:
        return [child for child in self.children if child is not self._divider and child.visible]

    def _held(self, at: float, room: int) -> int:
        """The nearest size of the first pane that both allow. Minimums count most."""
        limits = [
            (pane.min_width, pane.max_width)
            if self.direction == "row"
            else (pane.min_height, pane.max_height)
            for pane in self._panes()
        ]
        (least, most), (other_least, other_most) = limits[:2]
        at = at if other_most is None else max(at, room - other_most)
        at = at if most is None else min(at, most)
        return min(max(min(math.floor(at + 0.5), room - other_least), least), room)

    def _move(self, by: float) -> None:
        """Move the divider by a number of cells, for the user."""
        room = self.size[self.direction == "row"] - 1
        if room > 0 and len(self._panes()) > 1:
            at = self._held(self.value * room, room)
            to = self._held(min(max(at + by, 0), room), room)
            if to != at:
                self._set(to / room)

    def _set(self, value: float) -> None:
        if value != self.value:
            self.value = value
            self.emit(self.on_change, value)


class _Divider(tf.Widget):
    focusable = True

    def __init__(self, split: Split) -> None:
        super().__init__()
        self._split = split
        self._dragging = False

    def draw(self, plane: tf.Plane) -> None:
        hovered = self.hovered and self.enabled
        self._split.draw_divider(plane, focused=self.focused, hovered=hovered)

    def on_key(self, event: tf.Key) -> tf.Handled:
        back, forth = ("left", "right") if self._split.direction == "row" else ("up", "down")
        moves = {back: -1, forth: 1, f"shift+{back}": -5, f"shift+{forth}": 5}
        by = {**moves, "home": -math.inf, "end": math.inf}.get(event.name)
        if by is None or event.action == "release":
            return False
        self._split._move(by)
        return True

    def on_mouse(self, event: tf.Mouse) -> tf.Handled:
        split = self._split
        if event.action in ("press", "move"):
            self._dragging = is_click(event) and event.clicks != 2
            if is_click(event) and event.clicks == 2:
                split._set(split._initial)
            return is_click(event)
        if not self._dragging or event.action == "wheel":
            return False
        self._dragging = event.action == "drag"
        split._move(event.x if split.direction == "row" else event.y)
        return True
