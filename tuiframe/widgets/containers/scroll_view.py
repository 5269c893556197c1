"""A window onto a widget that is larger than the room for it."""

from collections.abc import Callable, Iterable
from operator import index as as_int
from typing import Any, NamedTuple, Unpack

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import checks, layout, option
from tuiframe.widgets.containers.focus import first_focusable


def _checked_offset(value: Any) -> tuple[int, int]:
    try:
        y, x = value
        return as_int(y), as_int(x)
    except (TypeError, ValueError):
        raise TypeError(f"an offset is (y, x) in cells, not {kit.quote(value)}") from None


class _Extent(NamedTuple):
    window: tuple[int, int]
    content: tuple[int, int]

    def held(self, y: float, x: float) -> tuple[int, int]:
        """The nearest offset that there is."""
        down, across = self.content[0] - self.window[0], self.content[1] - self.window[1]
        return int(max(min(y, down), 0)), int(max(min(x, across), 0))


_NOT_LAID_OUT = _Extent((0, 0), (0, 0))
_END = 1 << 40


@kit.near_misses(auto_scroll="follow", scroll_y="offset", scroll_x="offset")
@kit.options
class ScrollView(tf.Widget):
    """Gives its content all the rows that it wants, and shows a part of it.

    It scrolls to the widget that has the focus, and takes the focus itself only if nothing in it
    can. Through a resize, the same content stays at the top.

    Args:
        content: The widget that is scrolled. Assign another to replace it.
        horizontal: Whether the content gets all the columns that it wants, too.
        follow: Whether the end stays in view as the content grows. This pauses while the user has
            scrolled away from the end. Assigning True goes to the end again.

    Example:
        ```python
        messages = tf.Column(gap=1)
        ScrollView(messages, follow=True)
        ```
    """

    horizontal: option[bool] = option(default=False, check=bool)
    follow: option[bool] = option(default=False, check=checks.flag, added=True)
    __wanted = tf.state((0, 0), check=_checked_offset)
    __away = tf.state(False)  # Whether the view was scrolled away from the end.
    __extent = tf.state(_NOT_LAID_OUT)
    __focusable: bool | None = None
    __anchor: tuple[tf.Widget, float] | None = None  # What was at the top before a resize.
    __bars = kit.part(lambda _: (kit.Scrollbar(), kit.Scrollbar(horizontal=True)))

    def __init__(
        self,
        content: tf.Widget,
        *,
        horizontal: bool | None = None,
        follow: bool | None = None,
        **options: Unpack[tf.WidgetOptions],
    ) -> None:
        super().__init__(**options)
        kit.assign(self, horizontal=horizontal, follow=follow)
        self.content = content

    @kit.part
    def __window(self) -> "_Window":
        return tf.Widget.mount(self, _Window(self.__bring_into_view))

    @follow.validator
    def __follow_again(self, follow: bool) -> bool:
        self.__away = False
        return follow

    @property
    def content(self) -> tf.Widget:
        """The widget that is scrolled. Assign another to replace it."""
        return self.__window.content

    @content.setter
    def content(self, content: tf.Widget) -> None:
        old = self.__window.children
        if checks.widget(content) not in old:
            self.__window.content = self.__window.mount(content)
            self.__wanted, self.__away = (0, 0), False
            for child in old:
                kit.unshadowed(child).remove()

    @property
    def offset(self) -> tuple[int, int]:
        """The `(y, x)` of the content that shows at the top left. It is held to what there is."""
        y, x = self.__wanted
        following = not self.__away and ScrollView.follow.value_in(self)
        return self.__extent.held(_END if following else y, x)

    @offset.setter
    def offset(self, offset: tuple[int, int]) -> None:
        self.__wanted = offset
        end = self.__extent.held(_END, 0)[0]
        self.__away = self.__wanted[0] < end or self.__extent is _NOT_LAID_OUT

    @property
    def focusable(self) -> bool:
        """Whether the keys have nowhere else to go from which they would scroll this."""
        if self.__focusable is not None:
            return self.__focusable
        scrolls = self.__extent is _NOT_LAID_OUT or any(self.__extent.held(_END, _END))
        return scrolls and (self.focused or first_focusable(self.__window) is None)

    @focusable.setter
    def focusable(self, focusable: bool) -> None:
        self.__focusable = focusable

    def focus(self) -> None:
        """Take the focus, or give it to the first widget inside that can have it."""
        if self.focusable:
            super().focus()
        elif (inner := first_focusable(self.__window)) is not None:
            kit.unshadowed(inner).focus()

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """The content, and the bars that it needs in that much room."""
        if not self.__window.is_filled():
            return 0, 0
        window, whole = self.__fit(rows, cols)
        down = layout.rows_needed(self.content, window[0], whole[1])
        across = layout.cols_needed(self.content, rows, cols)
        return (
            None if down.fills else down.cells + rows - window[0],
            None if across.fills else across.cells + (whole[0] > window[0]),
        )

    def arrange(self, rows: int, cols: int) -> Iterable[tuple[tf.Widget, tf.RectLike]]:
        """Place the content, moved by the offset and clipped inside the bars."""
        if not (rows and cols):  # Nothing shows, so the content keeps its size and its place.
            yield self.__window, (0, 0, 0, 0)
            return
        old, extent = self.__extent, self.__fit(rows, cols)
        self.__keep_place(old, extent, resized=(rows, cols) != self.__window.room)
        self.__window.room = rows, cols
        if extent != old:
            self.__extent = extent
        offset = self.offset
        if offset != self.__wanted:
            self.__wanted = offset  # Or it would jump when the content grows.
        if self.__away and offset[0] == extent.held(_END, 0)[0]:
            self.__away = False
        self.__window.show(offset, extent.content)
        yield self.__window, (0, 0, *extent.window)

    def draw(self, plane: tf.Plane) -> None:
        """Draw the bars."""
        (window, whole), offset = self.__extent, self.offset
        for axis, at in enumerate([(0, window[1]), (window[0], 0)]):
            total, shown = whole[axis], window[axis]
            self.__bars[axis].draw(
                self, plane, *at, shown, total=total, shown=shown, offset=offset[axis]
            )
        if not self.enabled:
            tf.draw.restyle(plane, add=tf.Style.DIM)
        elif self.focused and not self.capabilities.colors:
            tf.draw.restyle(plane, add=tf.Style.REVERSE)

    def on_key(self, event: tf.Key) -> tf.Handled:
        """The arrows, Page Up, Page Down, Home and End, if nothing inside took them."""
        page = max(self.__extent.window[0] - 1, 1)
        moves = {"up": (-1, 0), "down": (1, 0), "left": (0, -2), "right": (0, 2)}
        moves |= {"pageup": (-page, 0), "pagedown": (page, 0)}
        moves |= {"home": (-_END, -_END), "end": (_END, 0)}
        moved = event.action != "release" and event.name in moves
        return moved and self.__scroll_by(*moves[event.name])

    def on_mouse(self, event: tf.Mouse) -> tf.Handled:
        """The bars, and the wheel, which with Shift goes sideways. At an end it passes on."""
        if event.action == "wheel":
            return kit.scroll_with_wheel(event, self.__scroll_by, rows=self.__extent.window[0])
        y, x = self.offset
        down, across = (bar.offset_for(event) for bar in self.__bars)
        if down is None and across is None:
            return False
        self.__scroll_by(0 if down is None else down - y, 0 if across is None else across - x)
        kit.unshadowed(self).refresh()  # A thumb that is held has another colour.
        return True

    def __keep_place(self, old: _Extent, new: _Extent, *, resized: bool) -> None:
        """Note what is at the top before a resize, and scroll to it once it has been placed."""
        (y, x), anchor, self.__anchor = self.offset, self.__anchor, None
        if resized and y and self.__wanted == (y, x):
            if y == old.held(_END, 0)[0]:
                self.__wanted = _END, x
            else:
                self.__anchor = anchor or _widget_at(self.content, y)
                kit.unshadowed(self).refresh()
        elif anchor is not None and anchor[0].plane and self.content.plane:
            top = anchor[0].plane.translate(0, 0, self.content.plane)[0]
            self.__wanted = top + int(anchor[1] * anchor[0].size[0] + 1e-6), x

    def __bring_into_view(self, region: tf.Rect) -> None:
        """Scroll as little as it takes. Of a region that is too large, the start shows."""
        (y, x), (rows, cols) = self.offset, self.__extent.window
        self.__scroll_by(
            _distance(region.y - y, region.rows, rows), _distance(region.x - x, region.cols, cols)
        )
        self.__window.show(self.offset, self.__extent.content)

    def __scroll_by(self, rows: int, cols: int) -> bool:
        before = y, x = self.offset
        if moved := (offset := self.__extent.held(y + rows, x + cols)) != before:
            self.offset, self.__anchor = offset, None
        return moved

    def __fit(self, rows: int, cols: int) -> _Extent:
        """The sizes of the window and of the content. One bar can make the other necessary."""
        window = rows, cols
        while self.__window.is_filled():
            width = window[1]
            if self.horizontal:
                width = max(layout.cols_needed(self.content, *window).cells, width)
            height = layout.rows_needed(self.content, window[0], width).cells
            smaller = (
                min(window[0], rows - (width > window[1] and rows > 1)),
                min(window[1], cols - (height > window[0] and cols > 1)),
            )
            if smaller == window:
                return _Extent(window, (max(height, window[0]), width))
            window = smaller
        return _Extent(window, window)


class _Window(tf.Widget):
    """Clips the content, which would otherwise cover the bars."""

    content: tf.Widget

    def __init__(self, bring_into_view: Callable[[tf.Rect], None]) -> None:
        super().__init__()
        self.bring_into_view = bring_into_view
        self.region = tf.Rect(0, 0, 0, 0)
        self.room = 0, 0  # The size of the view, bars and all.

    def is_filled(self) -> bool:
        return self.content.parent is self and self.content.visible

    def on_reveal(self, child: tf.Widget, region: tf.Rect) -> None:
        # Here, where the content moves, so that views further out learn where the region went.
        self.bring_into_view(region)

    def on_child_removed(self, child: tf.Widget) -> None:
        if self.parent is not None:
            kit.unshadowed(self.parent).refresh()

    def show(self, offset: tuple[int, int], size: tuple[int, int]) -> None:
        if (region := tf.Rect(-offset[0], -offset[1], *size)) != self.region:
            self.region = region
            self.refresh()

    def arrange(self, rows: int, cols: int) -> Iterable[tuple[tf.Widget, tf.RectLike]]:
        y, x, rows, cols = self.region
        return ((child, (y, x, *layout.fit(child, rows, cols))) for child in self.children)


def _widget_at(widget: tf.Widget, y: int) -> tuple[tf.Widget, float]:
    """The innermost widget at a row or next below it, and how far down in it the row lies."""
    for child in widget.children:
        if child.plane is not None and y < child.plane.y + child.size[0]:
            if isinstance(child, ScrollView):  # Its own content moves by itself.
                return child, (y - child.plane.y) / max(child.size[0], 1)
            return _widget_at(child, y - child.plane.y)
    return widget, y / max(widget.size[0], 1)


def _distance(start: int, length: int, room: int) -> int:
    """How far to scroll along an axis for a stretch to show: not at all, if it fills the window."""
    if start <= 0 and start + length >= room:
        return 0
    return start if start < 0 else max(min(start, start + length - room), 0)
