"""A scrolling list with a cursor."""

from collections.abc import Callable
from operator import index as as_int
from typing import Any

import tuiframe as tf
from tuiframe.kit.lists.list_view import ScrollingList, Visible
from tuiframe.kit.looks import is_flat
from tuiframe.kit.old_options import callback, refuse_defaults


class Picker(ScrollingList):
    """The cursor follows the keys and the pointer. A subclass answers `_item` and `_choose` too."""

    on_highlight: Callable[[Any], object] | None = callback()
    """Called with the item when the user moves the cursor to it."""

    _MARKER = "▌"
    _at = 0
    _pinned = False  # Whether the cursor belongs to an item, and not just to the top of the list.
    _reveal = False
    _pressed: int | None = None

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        refuse_defaults(cls, "items", "rows", "nodes", "value", "index", "selected")

    def _item(self, index: int) -> Any:
        """What callbacks are given for the item at a place."""
        raise NotImplementedError

    def _clicked(self, index: int, event: tf.Mouse) -> None:
        """An item was pressed, and the cursor has gone to it."""
        if event.clicks == 2:
            self._choose()

    def _settle(self) -> None:
        """Sync, so far that the item under the cursor is known."""
        self._view.count = self._sync()

    @property
    def index(self) -> int | None:
        """The cursor's place among the items that show, or None if none do. It can be assigned."""
        with self._own_lock:
            self._settle()
            return self._at if self._view.count else None

    @index.setter
    def index(self, index: int) -> None:
        with self._own_lock:
            count, index = self._count_all(), as_int(index)
            if not -count <= index < count:
                raise IndexError(f"there is no place {index} in a list of {count}")
            self._go(index % count)

    def _count_all(self) -> int:
        """Sync completely, and count the items."""
        self._settle()
        return self._view.count

    def _current(self) -> Any:
        """The item under the cursor, or None."""
        with self._own_lock:
            index = self.index
            return None if index is None else self._item(index)

    def _go(self, index: int) -> None:
        self._at, self._pinned, self._reveal = index, True, True
        self.refresh()

    def _follow(self, index: int | None, count: int) -> None:
        """The items have changed. The cursor's is now at `index`, or gone if that is None."""
        view, before = self._view, self._at
        self._at = max(min(before if index is None else index, count - 1), 0)
        if index is not None and index != before and 0 <= before - view.top < max(view.rows, 1):
            # The item keeps its row on the screen, unless that would scroll away from the top.
            view.top += index - before if view.top else 0
            self._reveal = True

    def _place(self) -> None:
        if self._reveal and self._view.rows:
            self._view.show(self._at)

    def _lay_out(self, room: int, cols: int) -> Visible:
        view = self._view
        if room != view.rows + self._scrolls_sideways and self._at < view.top + view.rows:
            self._reveal |= self._at >= view.top  # A resize does not hide the cursor.
        visible = super()._lay_out(room, cols)
        self._reveal &= not view.rows
        return visible

    def _draw_cursor(self, plane: tf.Plane, visible: Visible) -> None:
        theme, focused = self.theme, self.focused
        for index, y, height in visible:
            if index != self._at:
                continue
            if focused and is_flat(theme):
                plane.put_text(y, 0, " " if self._MARKER == "▌" else self._MARKER)
            else:
                plane.put_text(y, 0, self._MARKER, fg=theme.accent if focused else theme.muted)
            if focused:
                self._select_rows(plane, y, height)
            elif theme.surface != theme.background:
                tf.draw.recolor(plane, (y, 0, height, self._cols), bg=theme.surface)

    def _move(self, target: Callable[[], int]) -> None:
        """Move the cursor for the user, to a place that is worked out once all is synced."""
        with self._synced():
            if not (count := self._view.count):
                return
            before = self._at
            self._go(max(min(target(), count - 1), 0))
            self._place()
            for index, y, height in self._view.visible():
                if index == self._at:  # This list may itself lie in something that scrolls.
                    self.reveal((self._header_rows() + y, 0, min(height, self._view.rows), 1))
            if self._at == before:
                return
            item = self._item(self._at)
        self.emit(self.on_highlight, item)

    def _page(self, step: int) -> int:
        view = self._view
        view.show(self._at)
        items = max(sum(y >= 0 and y + h <= view.rows for _, y, h in view.visible()), 1)
        view.top, view.line = view.top + step * items, 0
        return self._at + step * items

    def _pointed(self, event: tf.Mouse) -> bool:
        if event.button != "left" or event.action == "release":
            return False
        if event.action == "drag" and self._pressed is None:
            return False
        with self._synced():
            index = self._index_under(event)
        if event.action == "press":
            self._pressed = index
        if index is None:
            return False
        self._move(lambda: index)
        if event.action == "press":
            self._clicked(index, event)
        return True

    @tf.binding("up")
    def _up(self) -> None:
        self._move(lambda: self._at - 1)

    @tf.binding("down")
    def _down(self) -> None:
        self._move(lambda: self._at + 1)

    @tf.binding("pageup")
    def _page_up(self) -> None:
        self._move(lambda: self._page(-1))

    @tf.binding("pagedown")
    def _page_down(self) -> None:
        self._move(lambda: self._page(1))

    @tf.binding("home")
    def _home(self) -> None:
        self._move(lambda: 0)
        self._pinned = False

    @tf.binding("end")
    def _end(self) -> None:
        self._move(lambda: self._view.count - 1)

    @tf.binding("enter")
    def _choose(self) -> bool:
        """Enter or a double click. Say whether it did anything."""
        raise NotImplementedError

    def _hand_over(self, on_select: Callable[[Any], object] | None) -> bool:
        with self._own_lock:
            if on_select is None or (index := self.index) is None:
                return False
            item = self._item(index)
        self.emit(on_select, item)
        return True
