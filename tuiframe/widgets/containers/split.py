"""Two widgets and a divider to drag."""

import math
from collections.abc import Callable, Iterable
from functools import partial
from typing import Unpack

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import checks, data, layout, looks, option


def _checked_share(value: object) -> float:
    if not 0 <= (share := data.to_float(value)) <= 1:
        raise ValueError(f"the first pane's share is from 0 to 1, not {kit.quote(value)}")
    return share


@kit.options
class Split(tf.Widget):
    """Two panes, and a divider that the user drags or moves with the arrows.

    The divider stops at the panes' minimum and maximum sizes. While one pane is hidden or removed,
    the other has all the room.

    Args:
        first: The left or upper pane.
        second: The right or lower pane.
        value: The first pane's share of the room, from 0 to 1.
        direction: `"row"` puts the panes side by side, and `"column"` one above the other.
        on_change: Is called with `value` when the user moves the divider.

    Example:
        ```python
        Split(Tree(), TextArea(), value=0.3)
        ```
    """

    value: option[float] = option(default=0.5, check=_checked_share)
    direction: option[checks.Direction] = option(default="row", check=checks.direction)
    on_change: Callable[[float], object] | None = kit.callback()

    def __init__(
        self,
        first: tf.Widget,
        second: tf.Widget,
        *,
        value: float | None = None,
        direction: checks.Direction | None = None,
        on_change: Callable[[float], object] | None = None,
        **options: Unpack[tf.WidgetOptions],
    ) -> None:
        super().__init__(**options)
        kit.assign(self, value=value, direction=direction, on_change=on_change)
        for pane in [checks.widget(first), checks.widget(second)]:
            kit.unshadowed(self).mount(pane)
        divider = _Divider(self, self.__move, partial(self.__set, self.value))
        self.__divider = kit.unshadowed(self).mount(divider)

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """All the room there is."""
        return None, None

    def natural_size(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """Enough rows for each pane to show its content."""
        panes, share = self.__panes(), min(max(self.value, 0.1), 0.9)
        if len(panes) < 2:
            return sum(layout.rows_needed(pane, rows, cols).cells for pane in panes), None
        shares = zip(panes, (share, 1 - share), strict=False)
        if self.direction == "row":
            needs = [layout.rows_needed(p, rows, int((cols - 1) * s)).cells for p, s in shares]
            return max(needs), None
        return math.ceil(
            max(layout.rows_needed(p, rows, cols).cells / s for p, s in shares)
        ) + 1, None

    def arrange(self, rows: int, cols: int) -> Iterable[tuple[tf.Widget, tf.RectLike]]:
        """Place the panes, and the divider last, so that it is not the first to get the focus."""
        panes = self.__panes()
        if len(panes) < 2:
            yield from ((pane, (0, 0, *_capped(pane, rows, cols))) for pane in panes)
            return
        in_row = self.direction == "row"
        room = max((cols if in_row else rows) - 1, 0)
        at = self.__held(self.value * room, room)
        parts = (panes[0], 0, at), (panes[1], at + 1, room - at), (self.__divider, at, 1)
        for child, start, length in parts:
            y, x, *size = (0, start, rows, length) if in_row else (start, 0, length, cols)
            yield child, (y, x, *_capped(child, *size))

    def draw_divider(self, plane: tf.Plane, *, focused: bool, hovered: bool) -> None:
        """Draw a line with a grip in the middle. All of it is heavy while it has the focus.

        Args:
            plane: The divider's own plane.
            focused: Whether it has the focus.
            hovered: Whether the pointer is on it.
        """
        theme, in_row = self.theme, self.direction == "row"
        light, heavy = "│┃" if in_row else "─━"
        if not self.capabilities.unicode:
            heavy = "#"
        line = looks.Pen(fg=theme.accent if focused or hovered else theme.border)
        grip = line if focused or hovered else looks.Pen(fg=theme.muted)
        if not self.enabled:
            line = looks.disabled(self.theme) | looks.Pen(fg=theme.border)
        tf.draw.fill(plane, glyph=heavy if focused else light, **line)
        length = plane.rows if in_row else plane.cols
        size = min(length // 4, 2 if in_row else 6) + length % 2
        if self.enabled and size < length:
            start = (length - size) // 2
            middle = (start, 0, size, 1) if in_row else (0, start, 1, size)
            tf.draw.fill(plane, middle, glyph=heavy, **grip)

    def __panes(self) -> list[tf.Widget]:
        return [child for child in self.children if child is not self.__divider and child.visible]

    def __held(self, at: float, room: int) -> int:
        """The nearest size of the first pane that both allow. Minimums count most."""
        limits = [
            (pane.min_width, pane.max_width)
            if self.direction == "row"
            else (pane.min_height, pane.max_height)
            for pane in self.__panes()
        ]
        (least, most), (other_least, other_most) = limits[:2]
        at = at if other_most is None else max(at, room - other_most)
        at = at if most is None else min(at, most)
        return min(max(min(math.floor(at + 0.5), room - other_least), least), room)

    def __move(self, by: float) -> None:
        """Move the divider by a number of cells, for the user."""
        room = self.size[self.direction == "row"] - 1
        if room > 0 and len(self.__panes()) > 1:
            at = self.__held(self.value * room, room)
            to = self.__held(min(max(at + by, 0), room), room)
            if to != at:
                self.__set(to / room)

    def __set(self, value: float) -> None:
        if value != self.value:
            self.value = value
            kit.unshadowed(self).emit(self.on_change, value)


def _capped(pane: tf.Widget, rows: int, cols: int) -> tuple[int, int]:
    height, width = pane.max_height, pane.max_width
    rows = rows if height is None else min(rows, height)
    return rows, cols if width is None else min(cols, width)


class _Divider(tf.Widget):
    focusable = True

    def __init__(
        self, split: Split, move: Callable[[float], None], reset: Callable[[], None]
    ) -> None:
        super().__init__()
        self._split, self._shift, self._reset = split, move, reset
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
        self._shift(by)
        return True

    def on_mouse(self, event: tf.Mouse) -> tf.Handled:
        split = self._split
        if event.action in ("press", "move"):
            self._dragging = kit.is_click(event) and event.clicks != 2
            if kit.is_click(event) and event.clicks == 2:
                self._reset()
            return kit.is_click(event)
        if not self._dragging or event.action == "wheel":
            return False
        self._dragging = event.action == "drag"
        self._shift(event.x if split.direction == "row" else event.y)
        return True
