"""A window onto a widget that is larger than the room for it."""

from collections.abc import Callable, Iterable
from operator import index as as_int
from typing import Any, Unpack

import tuiframe as tf
from tuiframe.kit.checks import checked_widget
from tuiframe.kit.looks import first_focusable
from tuiframe.kit.old_options import assign, needs_init
from tuiframe.kit.scrollbar import Scrollbar

_WHEEL = 3  # Rows for a step of the wheel. A step sideways is twice as many columns.


def _checked_offset(value: Any) -> tuple[int, int]:
    try:
        y, x = value
        return as_int(y), as_int(x)
    except (TypeError, ValueError):
        raise TypeError(f"an offset is (y, x) in cells, not {value!r}") from None


@needs_init
class ScrollView(tf.Widget):
    """Gives `content` all the rows that it wants, and with `horizontal` the columns too.

    It follows the focus, and takes the focus itself only if nothing in it can.
    """

    horizontal = tf.state(False, check=bool)
    _wanted = tf.state((0, 0), check=_checked_offset)
    # The sizes of the window and of the content, as last laid out.
    _extent = tf.state[tuple[tuple[int, int], tuple[int, int]] | None](None)
    _focusable: bool | None = None

    def __init__(
        self,
        content: tf.Widget,
        *,
        horizontal: bool | None = None,
        **options: Unpack[tf.WidgetOptions],
    ) -> None:
        super().__init__(**options)
        assign(self, horizontal=horizontal)
        self._bars = Scrollbar(), Scrollbar(horizontal=True)
        self._window = self.mount(_Window(self._bring_into_view))
        self.content = content

    @property
    def content(self) -> tf.Widget:
        """The widget that is scrolled. Assign another to replace it."""
        return self._inner_widget

    @content.setter
    def content(self, content: tf.Widget) -> None:
        old = self._window.children
        if checked_widget(content) not in old:
            self._inner_widget = self._window.mount(content)
            self._wanted = (0, 0)
            for child in old:
                child.remove()

    @property
    def offset(self) -> tuple[int, int]:
        """The `(y, x)` of the content that shows at the top left. It is held to what there is."""
        (y, x), (down, across) = self._wanted, self._travel()
        return max(min(y, down), 0), max(min(x, across), 0)

    @offset.setter
    def offset(self, offset: tuple[int, int]) -> None:
        self._wanted = offset

    @property
    def focusable(self) -> bool:
        """Whether the keys have nowhere else to go from which they would scroll this."""
        if self._focusable is not None:
            return self._focusable
        scrolls = self._extent is None or any(self._travel())
        return scrolls and first_focusable(self._window) is None

    @focusable.setter
    def focusable(self, focusable: bool) -> None:
        self._focusable = focusable

    def focus(self) -> None:
        """Take the focus, or give it to the first widget inside that can have it."""
        if self.focusable:
            super().focus()
        elif (inner := first_focusable(self._window)) is not None:
            inner.focus()

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """The content, and the bars that it needs in that much room."""
        if not (self.content.visible and self.content.parent is self._window):
            return 0, 0
        height, width = self.content.preferred_size(rows, cols)
        window, whole = self._fit(rows, cols)
        if height is not None:
            height = self._needs(rows, window[1])[0] + rows - window[0]
        if width is not None:
            width += whole[0] > window[0]
        return height, width

    def arrange(self, rows: int, cols: int) -> Iterable[tuple[tf.Widget, tf.RectLike]]:
        """Place the content, moved by the offset and clipped inside the bars."""
        window, whole = extent = self._fit(rows, cols)
        if extent != self._extent:
            self._extent = extent
        offset = self.offset
        if offset != self._wanted and rows and cols:
            self._wanted = offset  # Or it would jump when the content grows.
        self._window.show(offset, whole)
        yield self._window, (0, 0, *window)

    def draw(self, plane: tf.Plane) -> None:
        """Draw the bars."""
        if self._extent is None:
            return
        (window, whole), offset = self._extent, self.offset
        for axis, at in enumerate([(0, window[1]), (window[0], 0)]):
            total, shown = whole[axis], window[axis]
            self._bars[axis].draw(
                self, plane, *at, shown, total=total, shown=shown, offset=offset[axis]
            )
        if not self.enabled:
            tf.draw.restyle(plane, add=tf.Style.DIM)
        elif self.focused and not self.capabilities.colors:
            tf.draw.restyle(plane, add=tf.Style.REVERSE)

    def on_key(self, event: tf.Key) -> tf.Handled:
        """The arrows, Page Up, Page Down, Home and End, if nothing inside took them."""
        if event.action == "release" or self._extent is None:
            return False
        (y, x), page = self.offset, max(self._extent[0][0] - 1, 1)
        targets = {
            "up": (y - 1, x),
            "down": (y + 1, x),
            "left": (y, x - 2),
            "right": (y, x + 2),
            "pageup": (y - page, x),
            "pagedown": (y + page, x),
            "home": (0, 0),
            "end": (self._travel()[0], x),
        }
        return event.name in targets and self._scroll_to(*targets[event.name])

    def on_mouse(self, event: tf.Mouse) -> tf.Handled:
        """The bars, and the wheel, which with Shift goes sideways. At an end it passes on."""
        y, x = self.offset
        if event.action == "wheel":
            step = _WHEEL if event.button in ("down", "right") else -_WHEEL
            if event.shift or event.button in ("left", "right"):
                return self._scroll_to(y, x + 2 * step)
            return self._scroll_to(y + step, x)
        down, across = (bar.offset_for(event) for bar in self._bars)
        if down is None and across is None:
            return False
        self._scroll_to(y if down is None else down, x if across is None else across)
        self.refresh()  # A thumb that is held has another colour.
        return True

    def _bring_into_view(self, region: tf.Rect) -> None:
        """Scroll as little as it takes. Of a region that is too large, the start shows."""
        if self._extent is not None:
            (y, x), (rows, cols) = self.offset, self._extent[0]
            self._scroll_to(
                y + _distance(region.y - y, region.rows, rows),
                x + _distance(region.x - x, region.cols, cols),
            )
            self._window.show(self.offset, self._extent[1])

    def _scroll_to(self, y: int, x: int) -> bool:
        down, across = self._travel()
        offset = max(min(y, down), 0), max(min(x, across), 0)
        if moved := offset != self.offset:
            self._wanted = offset
        return moved

    def _travel(self) -> tuple[int, int]:
        if self._extent is None:
            return 0, 0
        window, whole = self._extent
        return whole[0] - window[0], whole[1] - window[1]

    def _needs(self, rows: int, cols: int) -> tuple[int, int]:
        """What the content needs, given a window of that size."""
        if self.horizontal:
            cols = self._window.minimum_size(rows, cols)[1]
        return self._window.minimum_size(rows, cols)[0], cols

    def _fit(self, rows: int, cols: int) -> tuple[tuple[int, int], tuple[int, int]]:
        """The sizes of the window and of the content. One bar can make the other necessary."""
        window = rows, cols
        while True:
            height, width = self._needs(*window)
            smaller = (
                min(window[0], rows - (width > window[1] and rows > 1)),
                min(window[1], cols - (height > window[0] and cols > 1)),
            )
            if smaller == window:
                return window, (max(height, window[0]), max(width, window[1]))
            window = smaller


class _Window(tf.Widget):
    """Clips the content, which would otherwise cover the bars."""

    def __init__(self, bring_into_view: Callable[[tf.Rect], None]) -> None:
        super().__init__()
        self._bring_into_view = bring_into_view
        self._region: tf.RectLike = (0, 0, 0, 0)

    def on_reveal(self, child: tf.Widget, region: tf.Rect) -> None:
        # Here, where the content moves, so that views further out learn where the region went.
        self._bring_into_view(region)

    def show(self, offset: tuple[int, int], size: tuple[int, int]) -> None:
        if (region := (-offset[0], -offset[1], *size)) != self._region:
            self._region = region
            self.refresh()

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        sizes = [child.minimum_size(rows, cols) for child in self.children if child.visible]
        height, width = max(sizes, default=(0, 0))
        return height, max(width, cols)

    def arrange(self, rows: int, cols: int) -> Iterable[tuple[tf.Widget, tf.RectLike]]:
        return ((child, self._region) for child in self.children)


def _distance(start: int, length: int, room: int) -> int:
    """How far to scroll along an axis for a stretch to show: not at all, if it fills the window."""
    if start <= 0 and start + length >= room:
        return 0
    return start if start < 0 else max(min(start, start + length - room), 0)
