"""A ring of widgets that turns."""

import sys
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import Any, Unpack, cast

import tuiframe as tf
from tuiframe import kit
from tuiframe._typing import Generic, TypeVar
from tuiframe.kit import checks
from tuiframe.widgets.lists.ring import Ring, Slot, place

T = TypeVar("T", bound=tf.Widget, default=Any)
Tablet = TypeVar("Tablet", bound=tf.Widget)

_NOT_GIVEN: Any = object()


@kit.near_misses(items="append or extend", tablets="append or extend")
@kit.options
class Reel(tf.Widget, Generic[T]):
    """A column of tablets, which turns to keep the current one, `value`, in view.

    Any widget is a tablet, as high as it asks to be, up to the reel's height. Only those that show
    are measured and drawn.

    Args:
        *tablets: The first tablets.
        circular: Whether the reel goes round from its last tablet to its first.
        border: The frame of each tablet: a name, a `tf.draw.Border` or None. By default it is
            `"rounded"`.
        focused_border: The frame of the current tablet. By default it is `"heavy"`.
        on_highlight: Is called with the tablet that the user has turned to.
        on_select: Is called with the current tablet on Enter or a double click.

    Example:
        ```python
        Reel(Label("Build 101"), Label("Build 102"), circular=True)
        ```
    """

    focusable = True
    circular = tf.state(False, check=bool)
    border = tf.state[tf.draw.BorderLike | None]("rounded", check=checks.optional(checks.border))
    focused_border = tf.state[tf.draw.BorderLike | None](
        "heavy", check=checks.optional(checks.border)
    )
    on_highlight: Callable[[T], object] | None = kit.callback()
    on_select: Callable[[T], object] | None = kit.callback()
    highlighted = tf.state["T | None"](None, check=checks.read_only, added=True)
    """The current tablet, under the name that the other lists have for it."""
    highlighted.getter(lambda self: self.__current)

    __current = tf.state[Any](None)
    __ring = kit.part(lambda self: Ring[tf.Widget]())
    __slots = kit.part(lambda self: dict[tf.Widget, Slot]())
    __row = 0  # Where the current tablet stays, if it can.

    def __init__(
        self,
        *tablets: tf.Widget,
        circular: bool | None = None,
        border: tf.draw.BorderLike | None = _NOT_GIVEN,
        focused_border: tf.draw.BorderLike | None = _NOT_GIVEN,
        on_highlight: Callable[[T], object] | None = None,
        on_select: Callable[[T], object] | None = None,
        **options: Unpack[tf.WidgetOptions],
    ) -> None:
        super().__init__(**options)
        if border is not _NOT_GIVEN:
            self.border = border
        if focused_border is not _NOT_GIVEN:
            self.focused_border = focused_border
        kit.assign(self, circular=circular, on_select=on_select, on_highlight=on_highlight)
        self.extend(tablets)

    # The tablets.

    @property
    def children(self) -> tuple[tf.Widget, ...]:
        """The tablets, in order."""
        return tuple(self.__ring)

    @property
    def value(self) -> T | None:
        """The current tablet, which has the reel's focus. Assign one to turn to it."""
        return cast("T | None", self.__current)

    @value.setter
    def value(self, tablet: tf.Widget) -> None:
        self.__turn_to(self.__own(tablet))
        if self.plane is None and not self.circular:
            self.__row = sys.maxsize  # Unseen, it has no row to keep: turn no further than needed.

    def append(self, tablet: Tablet) -> Tablet:
        """Add a tablet at the end, and return it. Its own `remove` deletes it.

        Args:
            tablet: Any widget.
        """
        return kit.unshadowed(self).insert(tablet)

    def extend(self, tablets: Iterable[tf.Widget]) -> None:
        """Append several.

        Args:
            tablets: Any widgets.
        """
        for tablet in tablets:
            kit.unshadowed(self).insert(tablet)

    def insert(
        self, tablet: Tablet, *, before: tf.Widget | None = None, after: tf.Widget | None = None
    ) -> Tablet:
        """Add a tablet before or after another, or else at the end, and return it.

        Args:
            tablet: Any widget.
            before: The tablet that it goes before.
            after: The tablet that it goes after.
        """
        if before is not None and after is not None:
            raise ValueError("a tablet goes before one or after one; do not give both")
        if after is not None:
            before = next(self.__ring.walk(self.__own(after), 1, wrap=False), None)
        elif before is not None:
            self.__own(before)
        if not isinstance(tablet, tf.Widget) or tablet in self.__ring:
            return super().mount(tablet)  # It raises the error that says why not.
        # The ring comes first, since mounting runs the tablet's `on_start`.
        self.__ring.insert(tablet, before)
        try:
            super().mount(tablet)
        finally:
            if tablet.parent is not self and tablet in self.__ring:
                self.__ring.remove(tablet)
        if self.__current is None:
            self.__turn_to(self.__ring.first)
        return tablet

    def mount(self, child: Tablet, *, index: int | None = None) -> Tablet:
        """Add a tablet by its index, which takes longer than `insert` in a long reel.

        Args:
            child: Any widget.
            index: Its place, or None for the end.
        """
        following = () if index is None else self.children[index:]
        return kit.unshadowed(self).insert(child, before=following[0] if following else None)

    def sort(self, *, key: Callable[[Any], Any], reverse: bool = False) -> None:
        """Put the tablets in order. The current one stays so, and keeps its row if it can.

        Args:
            key: A function of the tablet, as for `sorted`.
            reverse: Whether the greatest comes first.
        """
        self.__ring = Ring(sorted(self.__ring, key=key, reverse=reverse))
        self.__slots = {}
        kit.unshadowed(self).refresh()

    def clear(self) -> None:
        """Delete every tablet."""
        self.__turn_to(None)
        for tablet in self.children:
            kit.unshadowed(tablet).remove()

    def on_child_removed(self, child: tf.Widget) -> None:
        """Close the ring. If the tablet was the current one, the next takes its place."""
        if child is self.__current:
            row = self.__row
            self.__turn_to(self.__heir(child))
            self.__row = row
        self.__ring.remove(child)
        self.__slots.pop(child, None)

    # Layout.

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """All the room that there is."""
        return None, None

    def arrange(self, rows: int, cols: int) -> Iterable[tuple[tf.Widget, tf.RectLike]]:
        """Place the tablets that show, inside their borders."""
        self.__follow_the_keyboard()
        current, slots = self.__current, {}
        if current is not None and not current.visible:
            self.__turn_to(current := self.__heir(current) or current)
        if current is not None and rows and cols:
            slots = place(
                self.__ring, current, self.__row, rows, self.__height, circular=self.circular
            )
            self.__row = slots[current].y if current in slots else 0
        if slots != self.__slots:
            self.__slots = slots
            kit.unshadowed(self).refresh()  # The borders move with the tablets.
        for tablet, (y, height) in slots.items():
            down, across = self.__insets(tablet)
            yield tablet, (y + down, across, height - 2 * down, cols - 2 * across)

    def draw(self, plane: tf.Plane) -> None:
        """Draw the borders."""
        for tablet, (y, rows) in self.__slots.items():
            if self.__insets(tablet)[0]:
                self.draw_border(plane, tablet, tf.Rect(y, 0, rows, plane.cols))

    def draw_border(self, plane: tf.Plane, tablet: tf.Widget, region: tf.Rect) -> None:
        """Draw the border of one tablet, on the outermost cells of `region`.

        Args:
            plane: The reel's plane.
            tablet: The tablet.
            region: Where the tablet lies, with its border.
        """
        theme, current = self.theme, tablet is self.__current
        fg = theme.border if not current else theme.accent if self.focus_within else theme.muted
        border = self.__border_of(tablet) or "light"
        if current and not self.capabilities.unicode:
            border = tf.draw.Border("####=#")
        tf.draw.box(plane, region, border=border, fg=fg)

    # Input.

    @tf.binding("up")
    def previous(self) -> None:
        """Turn to the tablet above."""
        self.__step(-1, 1)

    @tf.binding("down")
    def next(self) -> None:
        """Turn to the tablet below."""
        self.__step(1, 1)

    @tf.binding("pageup")
    def __page_up(self) -> None:
        self.__step(-1, self.size[0])

    @tf.binding("pagedown")
    def __page_down(self) -> None:
        self.__step(1, self.size[0])

    @tf.binding("home")
    def __home(self) -> None:
        self.__highlight(next((tablet for tablet in self.__ring if tablet.visible), None))

    @tf.binding("end")
    def __end(self) -> None:
        if (last := self.__ring.last) is not None:
            self.__highlight(last if last.visible else next(self.__others(last, -1), None))

    @tf.binding("enter")
    def __select(self) -> bool:
        if self.on_select is None or self.__current is None or not self.__current.visible:
            return False
        self.emit(self.on_select, self.__current)
        return True

    def on_mouse(self, event: tf.Mouse) -> tf.Handled:
        """The wheel turns by one tablet, a click turns to one, and a double click selects it."""
        if event.action == "wheel":
            return kit.scroll_with_wheel(event, self.__scroll_by, rows=1)
        if not kit.is_click(event):
            return False
        under = next((t for t, (y, rows) in self.__slots.items() if y <= event.y < y + rows), None)
        # The first click of two may have moved its tablet from under the pointer.
        if event.clicks == 2 and under is not None:
            self.__select()
        else:
            self.__highlight(under)
        return under is not None

    def on_reveal(self, child: tf.Widget, region: tf.Rect) -> None:
        """Turn to the tablet."""
        self.__turn_to(child)

    def __scroll_by(self, rows: int, cols: int) -> bool:
        before = self.__current
        if rows:
            self.__step(rows, 1)
        return self.__current is not before

    def __own(self, tablet: tf.Widget) -> tf.Widget:
        if not isinstance(tablet, tf.Widget) or tablet not in self.__ring:
            raise ValueError(f"{tablet!r} is not a tablet of this reel")
        return tablet

    def __others(self, start: tf.Widget, direction: int) -> Iterator[tf.Widget]:
        return (t for t in self.__ring.walk(start, direction, wrap=self.circular) if t.visible)

    def __heir(self, tablet: tf.Widget) -> tf.Widget | None:
        """The next tablet, or at the end the one before. If it is gone, even a hidden one."""
        anyone = self.__ring.walk(tablet, 1, wrap=True)
        shown = chain(self.__others(tablet, 1), self.__others(tablet, -1))
        return next(chain(shown, anyone if tablet.parent is not self else ()), None)

    def __border_of(self, tablet: tf.Widget) -> tf.draw.BorderLike | None:
        return (self.focused_border if tablet is self.__current else None) or self.border

    def __insets(self, tablet: tf.Widget) -> tuple[int, int]:
        """The rows and the columns on each side of a tablet. Content never shifts sideways."""
        if min(self.size) < 3:
            return 0, 0
        return self.__border_of(tablet) is not None, bool(self.border or self.focused_border)

    def __height(self, tablet: tf.Widget) -> int:
        if not tablet.visible:
            return 0
        (rows, cols), (down, across) = self.size, self.__insets(tablet)
        room = rows - 2 * down
        wanted = tablet.preferred_size(room, cols - 2 * across)[0]
        if wanted is None:
            wanted = room if tablet.max_height is None else tablet.max_height
        return min(max(wanted, 1), room) + 2 * down

    def __step(self, direction: int, rows: int) -> None:
        """Go past as many tablets as `rows` hold, at least one, and stop at either end."""
        if (current := self.__current) is None:
            return
        target, end = None, self.__ring.last if direction > 0 else self.__ring.first
        single = rows == 1
        for tablet in self.__others(current, direction):
            rows -= self.__height(tablet)
            if target is None or rows >= 0:
                target = tablet
            if rows <= 0 or tablet is end:
                break
        self.__highlight(target, direction if single else 0)

    def __highlight(self, tablet: tf.Widget | None, direction: int = 0) -> None:
        if tablet is not None and tablet is not self.__current:
            self.__turn_to(tablet, direction)
            self.emit(self.on_highlight, cast("T", tablet))

    def __turn_to(self, tablet: tf.Widget | None, direction: int = 0) -> None:
        """Make a tablet current. If it does not show whole, it comes in from `direction`."""
        old = self.__current
        if tablet is old:
            return
        slot, rows = None if tablet is None else self.__slots.get(tablet), self.size[0]
        if slot is not None and (not direction or 0 <= slot.y <= rows - slot.rows):
            self.__row = slot.y
        elif direction:
            self.__row = rows if direction > 0 else 0
        self.__current = tablet
        for changed in (old, tablet):
            if changed is not None:
                kit.unshadowed(
                    changed
                ).refresh()  # It may measure or draw itself by whether it is current.
        if old is not None and old.focus_within and self.focusable:
            kit.unshadowed(self).focus()

    def __follow_the_keyboard(self) -> None:
        """Turn to the tablet in which a widget has taken the focus."""
        if self.focus_within and not self.focused:
            self.__highlight(next((tablet for tablet in self.__slots if tablet.focus_within), None))
