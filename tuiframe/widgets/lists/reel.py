"""A ring of widgets that turns."""

import sys
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import Any, TypeVar, Unpack

import tuiframe as tf
from tuiframe.kit.checks import checked_border
from tuiframe.kit.looks import is_click
from tuiframe.kit.old_options import assign, callback, needs_init
from tuiframe.widgets.lists.ring import Ring, Slot, place

Tablet = TypeVar("Tablet", bound=tf.Widget)

_NOT_GIVEN: Any = object()


def _checked_border(value: tf.draw.BorderLike | None) -> tf.draw.BorderLike | None:
    return None if value is None else checked_border(value)


@needs_init
class Reel(tf.Widget):
    """A column of tablets, which turns to keep the current one, `value`, in view.

    Any widget is a tablet, as high as it asks to be, up to the reel's height. Only those that show
    are measured and drawn. A `circular` reel goes round from its last tablet to its first. `border`
    frames each tablet and `focused_border` the current one; either may be None.
    """

    focusable = True
    circular = tf.state(False, check=bool)
    border = tf.state[tf.draw.BorderLike | None]("rounded", check=_checked_border)
    focused_border = tf.state[tf.draw.BorderLike | None]("heavy", check=_checked_border)
    on_highlight: Callable[[Any], object] | None = callback()
    on_select: Callable[[Any], object] | None = callback()
    _current = tf.state[tf.Widget | None](None)

    def __init__(
        self,
        *tablets: tf.Widget,
        circular: bool | None = None,
        border: tf.draw.BorderLike | None = _NOT_GIVEN,
        focused_border: tf.draw.BorderLike | None = _NOT_GIVEN,
        on_highlight: Callable[[Any], object] | None = None,
        on_select: Callable[[Any], object] | None = None,
        **options: Unpack[tf.WidgetOptions],
    ) -> None:
        super().__init__(**options)
        if border is not _NOT_GIVEN:
            self.border = border
        if focused_border is not _NOT_GIVEN:
            self.focused_border = focused_border
        assign(self, circular=circular, on_select=on_select)
        assign(self, on_highlight=on_highlight)
        self._ring: Ring[tf.Widget] = Ring()
        self._slots: dict[tf.Widget, Slot] = {}
        self._row = 0  # Where the current tablet stays, if it can.
        self.extend(tablets)

    # The tablets.

    @property
    def children(self) -> tuple[tf.Widget, ...]:
        """The tablets, in order."""
        return tuple(self._ring)

    @property
    def value(self) -> tf.Widget | None:
        """The current tablet, which has the reel's focus. Assign one to turn to it."""
        return self._current

    @value.setter
    def value(self, tablet: tf.Widget) -> None:
        self._turn_to(self._own(tablet))
        if self.plane is None and not self.circular:
            self._row = sys.maxsize  # Unseen, it has no row to keep: turn no further than needed.

    def append(self, tablet: Tablet) -> Tablet:
        """Add a tablet at the end, and return it. Its own `remove` deletes it."""
        return self.insert(tablet)

    def extend(self, tablets: Iterable[tf.Widget]) -> None:
        """Append several."""
        for tablet in tablets:
            self.insert(tablet)

    def insert(
        self, tablet: Tablet, *, before: tf.Widget | None = None, after: tf.Widget | None = None
    ) -> Tablet:
        """Add a tablet before or after another, or else at the end, and return it."""
        if before is not None and after is not None:
            raise ValueError("a tablet goes before one or after one; do not give both")
        if after is not None:
            before = next(self._ring.walk(self._own(after), 1, wrap=False), None)
        elif before is not None:
            self._own(before)
        if not isinstance(tablet, tf.Widget) or tablet in self._ring:
            return super().mount(tablet)  # It raises the error that says why not.
        # The ring comes first, since mounting runs the tablet's `on_start`.
        self._ring.insert(tablet, before)
        try:
            super().mount(tablet)
        finally:
            if tablet.parent is not self and tablet in self._ring:
                self._ring.remove(tablet)
        if self._current is None:
            self._turn_to(self._ring.first)
        return tablet

    def mount(self, child: Tablet, *, index: int | None = None) -> Tablet:
        """Add a tablet by its index, which takes longer than `insert` in a long reel."""
        following = () if index is None else self.children[index:]
        return self.insert(child, before=following[0] if following else None)

    def sort(self, *, key: Callable[[Any], Any], reverse: bool = False) -> None:
        """Put the tablets in order. The current one stays so, and keeps its row if it can."""
        self._ring = Ring(sorted(self._ring, key=key, reverse=reverse))
        self._slots = {}
        self.refresh()

    def clear(self) -> None:
        """Delete every tablet."""
        self._turn_to(None)
        for tablet in self.children:
            tablet.remove()

    def on_child_removed(self, child: tf.Widget) -> None:
        """Close the ring. If the tablet was the current one, the next takes its place."""
        if child is self._current:
            row = self._row
            self._turn_to(self._heir(child))
            self._row = row
        self._ring.remove(child)
        self._slots.pop(child, None)

    # Layout.

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """All the room that there is."""
        return None, None

    def arrange(self, rows: int, cols: int) -> Iterable[tuple[tf.Widget, tf.RectLike]]:
        """Place the tablets that show, inside their borders."""
        self._follow_the_keyboard()
        current, slots = self._current, {}
        if current is not None and not current.visible:
            self._turn_to(current := self._heir(current) or current)
        if current is not None and rows and cols:
            slots = place(
                self._ring, current, self._row, rows, self._height, circular=self.circular
            )
            self._row = slots[current].y if current in slots else 0
        if slots != self._slots:
            self._slots = slots
            self.refresh()  # The borders move with the tablets.
        for tablet, (y, height) in slots.items():
            down, across = self._insets(tablet)
            yield tablet, (y + down, across, height - 2 * down, cols - 2 * across)

    def draw(self, plane: tf.Plane) -> None:
        """Draw the borders."""
        for tablet, (y, rows) in self._slots.items():
            if self._insets(tablet)[0]:
                self.draw_border(plane, tablet, tf.Rect(y, 0, rows, plane.cols))

    def draw_border(self, plane: tf.Plane, tablet: tf.Widget, region: tf.Rect) -> None:
        """Draw the border of one tablet, on the outermost cells of `region`."""
        theme, current = self.theme, tablet is self._current
        fg = theme.border if not current else theme.accent if self.focus_within else theme.muted
        border = self._border_of(tablet) or "light"
        if current and not self.capabilities.unicode:
            border = tf.draw.Border("####=#")
        tf.draw.box(plane, region, border=border, fg=fg)

    # Input.

    @tf.binding("up")
    def previous(self) -> None:
        """Turn to the tablet above."""
        self._step(-1, 1)

    @tf.binding("down")
    def next(self) -> None:
        """Turn to the tablet below."""
        self._step(1, 1)

    @tf.binding("pageup")
    def _page_up(self) -> None:
        self._step(-1, self.size[0])

    @tf.binding("pagedown")
    def _page_down(self) -> None:
        self._step(1, self.size[0])

    @tf.binding("home")
    def _home(self) -> None:
        self._highlight(next((tablet for tablet in self._ring if tablet.visible), None))

    @tf.binding("end")
    def _end(self) -> None:
        if (last := self._ring.last) is not None:
            self._highlight(last if last.visible else next(self._others(last, -1), None))

    @tf.binding("enter")
    def _select(self) -> bool:
        if self.on_select is None or self._current is None or not self._current.visible:
            return False
        self.emit(self.on_select, self._current)
        return True

    def on_mouse(self, event: tf.Mouse) -> tf.Handled:
        """The wheel turns by one tablet, a click turns to one, and a double click selects it."""
        if event.action == "wheel" and event.button in ("up", "down"):
            self._step(1 if event.button == "down" else -1, 1)
            return True
        if not is_click(event):
            return False
        under = next((t for t, (y, rows) in self._slots.items() if y <= event.y < y + rows), None)
        # The first click of two may have moved its tablet from under the pointer.
        if event.clicks == 2 and under is not None:
            self._select()
        else:
            self._highlight(under)
        return under is not None

    def on_reveal(self, child: tf.Widget, region: tf.Rect) -> None:
        """Turn to the tablet."""
        self._turn_to(child)

    def _own(self, tablet: tf.Widget) -> tf.Widget:
        if not isinstance(tablet, tf.Widget) or tablet not in self._ring:
            raise ValueError(f"{tablet!r} is not a tablet of this reel")
        return tablet

    def _others(self, start: tf.Widget, direction: int) -> Iterator[tf.Widget]:
        return (t for t in self._ring.walk(start, direction, wrap=self.circular) if t.visible)

    def _heir(self, tablet: tf.Widget) -> tf.Widget | None:
        """The next tablet, or at the end the one before. If it is gone, even a hidden one."""
        anyone = self._ring.walk(tablet, 1, wrap=True)
        shown = chain(self._others(tablet, 1), self._others(tablet, -1))
        return next(chain(shown, anyone if tablet.parent is not self else ()), None)

    def _border_of(self, tablet: tf.Widget) -> tf.draw.BorderLike | None:
        return (self.focused_border if tablet is self._current else None) or self.border

    def _insets(self, tablet: tf.Widget) -> tuple[int, int]:
        """The rows and the columns on each side of a tablet. Content never shifts sideways."""
        if min(self.size) < 3:
            return 0, 0
        return self._border_of(tablet) is not None, bool(self.border or self.focused_border)

    def _height(self, tablet: tf.Widget) -> int:
        if not tablet.visible:
            return 0
        (rows, cols), (down, across) = self.size, self._insets(tablet)
        room = rows - 2 * down
        wanted = tablet.preferred_size(room, cols - 2 * across)[0]
        if wanted is None:
            wanted = room if tablet.max_height is None else tablet.max_height
        return min(max(wanted, 1), room) + 2 * down

    def _step(self, direction: int, rows: int) -> None:
        """Go past as many tablets as `rows` hold, at least one, and stop at either end."""
        if (current := self._current) is None:
            return
        target, end = None, self._ring.last if direction > 0 else self._ring.first
        single = rows == 1
        for tablet in self._others(current, direction):
            rows -= self._height(tablet)
            if target is None or rows >= 0:
                target = tablet
            if rows <= 0 or tablet is end:
                break
        self._highlight(target, direction if single else 0)

    def _highlight(self, tablet: tf.Widget | None, direction: int = 0) -> None:
        if tablet is not None and tablet is not self._current:
            self._turn_to(tablet, direction)
            self.emit(self.on_highlight, tablet)

    def _turn_to(self, tablet: tf.Widget | None, direction: int = 0) -> None:
        """Make a tablet current. If it does not show whole, it comes in from `direction`."""
        old = self._current
        if tablet is old:
            return
        slot, rows = None if tablet is None else self._slots.get(tablet), self.size[0]
        if slot is not None and (not direction or 0 <= slot.y <= rows - slot.rows):
            self._row = slot.y
        elif direction:
            self._row = rows if direction > 0 else 0
        self._current = tablet
        for changed in (old, tablet):
            if changed is not None:
                changed.refresh()  # It may measure or draw itself by whether it is current.
        if old is not None and old.focus_within and self.focusable:
            self.focus()

    def _follow_the_keyboard(self) -> None:
        """Turn to the tablet in which a widget has taken the focus."""
        if self.focus_within and not self.focused:
            self._highlight(next((tablet for tablet in self._slots if tablet.focus_within), None))
