"""A scrollbar that a widget draws on its own plane."""

import tuiframe as tf

# The track; the thumb; the thumb in a cell's second half, and in its first.
_GLYPHS = {False: "│┃╻╹", True: "─━╺╸"}
_PLAIN_GLYPHS = {False: "|###", True: "-###"}


class Scrollbar:
    """A scrollbar that a widget draws on its own plane, and that the user can click and drag.

    Call `draw` from the widget's `draw`, and `offset_for` from its `on_mouse`.

    Args:
        horizontal: Whether it lies along a row, and not down a column.

    Example:
        ```python
        def draw(self, plane):
            rows, cols = plane.size
            self.bar.draw(self, plane, 0, cols - 1, rows, total=500, shown=rows, offset=self.top)

        def on_mouse(self, event):
            if (offset := self.bar.offset_for(event)) is not None:
                self.top = offset
        ```
    """

    def __init__(self, *, horizontal: bool = False) -> None:
        self._horizontal = horizontal
        self._y = self._x = self._length = 0
        self._offset = self._most = 0
        # The thumb and the grip on it are in half cells.
        self._start = self._thumb = 0
        self._grip: tuple[int, int, int] | None = None  # The pointer, `_start` and the offset then.

    @property
    def dragging(self) -> bool:
        """Whether the button is held on this."""
        return self._grip is not None

    def hide(self) -> None:
        """Take no more presses, until it is drawn again."""
        self._length = 0

    def draw(
        self,
        widget: tf.Widget,
        plane: tf.Plane,
        y: int,
        x: int,
        length: int,
        *,
        total: int,
        shown: int,
        offset: int,
    ) -> None:
        """Draw the bar. If all of the content shows, it hides instead.

        Args:
            widget: Gives the colours. The bar is brighter while the widget has the focus.
            plane: The widget's plane.
            y: The row of the bar's first cell.
            x: The column of that cell.
            length: The bar's cells.
            total: How much content there is, in any unit.
            shown: How much of it shows.
            offset: How much lies before what shows.
        """
        if length <= 0 or total <= shown:
            self.hide()
            return
        self._y, self._x, self._length, self._most = y, x, length, total - shown
        self._offset = offset = min(max(offset, 0), self._most)
        self._thumb = max(min(round(2 * length * shown / total), 2 * length - 2), 2)
        travel = 2 * length - self._thumb
        # The thumb touches an end only when the content does.
        inner = min(max(round(travel * offset / self._most), 1), travel - 1)
        self._start = 0 if not offset or not travel else travel if offset == self._most else inner

        theme = widget.theme
        glyphs = _GLYPHS if widget.capabilities.unicode else _PLAIN_GLYPHS
        track, whole, head, tail = list(glyphs[self._horizontal])
        first, late = divmod(self._start, 2)
        last, early = divmod(self._start + self._thumb, 2)
        thumb = head * late + whole * (last - first - late) + tail * early
        fg = theme.accent if widget.focused or self.dragging else theme.muted
        if self._horizontal:
            plane.put_text(y, x, track * length, fg=theme.border)
            plane.put_text(y, x + first, thumb, fg=fg)
            return
        tf.draw.fill(plane, (y, x, length, 1), glyph=track, fg=theme.border)
        for row, glyph in enumerate(thumb, y + first):
            plane.put_text(row, x, glyph, fg=fg)

    def offset_for(self, event: tf.Mouse) -> int | None:
        """The offset that a press, drag or release asks for; None if it is not for this bar.

        A press beside the thumb brings the thumb under the pointer.

        Args:
            event: What the widget's `on_mouse` was given.
        """
        along, across = event.y - self._y, event.x - self._x
        if self._horizontal:
            along, across = across, along
        if event.action == "press":
            self._grip = None
            if event.button != "left" or across or not 0 <= along < self._length:
                return None
            start = self._start
            if not start - 1 <= 2 * along < start + self._thumb:
                start = 2 * along + 1 - self._thumb // 2
                self._offset = self._offset_at(along, start)
            self._grip = along, start, self._offset
        elif self._grip is None or event.action not in ("drag", "release"):
            return None
        pressed, start, offset = self._grip
        if event.action == "release":
            self._grip = None
        # A half cell can stand for thousands of rows, so a thumb that has not moved changes none.
        return offset if along == pressed else self._offset_at(along, start + 2 * (along - pressed))

    def _offset_at(self, along: int, start: int) -> int:
        if along <= 0 or along >= self._length - 1:
            return 0 if along <= 0 else self._most
        travel = max(2 * self._length - self._thumb, 1)
        return min(max(round(self._most * start / travel), 0), self._most)
