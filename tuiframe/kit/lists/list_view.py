"""The scrolling list under the selectors, the tree, the table and the log."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import RLock
from typing import Any, Self, TypeAlias

import tuiframe as tf
from tuiframe.kit.checks import checked_text
from tuiframe.kit.lists.viewport import Viewport
from tuiframe.kit.looks import is_flat
from tuiframe.kit.scrollbar import Scrollbar

Visible: TypeAlias = list[tuple[int, int, int]]
"""The index, the row and the height of each item that shows."""

_WHEEL_LINES = 3
_SIDEWAYS_STEP = 8


class ScrollingList(tf.Widget):
    """Items of any height, between a header and a status line, with a scrollbar on each axis.

    A subclass keeps the data, and answers `_sync`, `_item_height`, `_survey` and `_draw_items`.
    These are called with `_own_lock` held, so whatever else holds it may come from any thread.
    """

    focusable = True
    placeholder = tf.state[tf.TextLike]("", check=checked_text)
    """What shows while there are no items."""

    _cols = 0  # The columns that items have, beside the scrollbar.
    _left = 0  # The first of their columns that shows.
    _widest = 0
    _most = 0  # The scrollbar's offset for the end, as last drawn.
    _scrolls_sideways = False
    _own_lock: RLock
    _view: Viewport
    _bars: tuple[Scrollbar, Scrollbar]

    def __new__(cls, *args: Any, **options: Any) -> Self:
        self = super().__new__(cls)
        self._own_lock, self._view = RLock(), Viewport(self._item_height)
        self._bars = Scrollbar(), Scrollbar(horizontal=True)
        return self

    # What a subclass answers.

    def _sync(self) -> int:
        """Take up what has changed, and count the items."""
        raise NotImplementedError

    def _item_height(self, index: int) -> int:
        """The lines of an item, given `_cols`."""
        return 1

    def _survey(self, visible: Visible) -> int:
        """Look at the items about to be drawn, and say how many columns there are to scroll."""
        return 0

    def _draw_items(self, plane: tf.Plane, visible: Visible) -> None:
        """Draw the header and the items. What spills under the bars and the status is erased."""
        raise NotImplementedError

    def _header_rows(self) -> int:
        return 0

    def _has_status(self) -> bool:
        return False

    def _draw_status(self, plane: tf.Plane, y: int) -> None:
        """Draw the last row."""

    def _place(self) -> None:
        """Scroll to whatever must show, now that the room is known."""

    def _scrolled(self) -> None:
        """The user has scrolled up or down."""

    def _pointed(self, event: tf.Mouse) -> bool:
        """A mouse event that is not for the wheel or a scrollbar."""
        return False

    # Drawing.

    def draw(self, plane: tf.Plane) -> None:
        """Draw the items that show."""
        with self._synced():
            rows, cols = plane.size
            status = int(self._has_status() and rows > 1)
            top, view = self._header_rows(), self._view
            visible = self._lay_out(max(rows - top - status, 0), cols)
            self._draw_items(plane, [(index, top + y, height) for index, y, height in visible])
            if not view.count and view.rows and self.placeholder:
                y, fg = top + (view.rows - 1) // 2, self.theme.muted
                plane.put_text(y, 0, self.placeholder, fg=fg, width=cols, align="center")
            self._draw_bars(plane, top)
            if status:
                self._draw_status(plane, rows - 1)
        if not self.enabled:
            tf.draw.recolor(plane, fg=self.theme.muted)

    def _lay_out(self, room: int, cols: int) -> Visible:
        view = self._view
        for _ in range(3):  # Each scrollbar takes room, which can call for the other.
            view.rows, self._cols = max(room - self._scrolls_sideways, 0), cols
            if cols > 2 and view.rows > 1 and view.overflows:
                self._cols -= 1
            view.clamp()
            self._place()
            visible = view.visible()
            self._widest = self._survey(visible)
            left = max(min(self._left, self._widest - self._cols), 0)
            wanted = self._widest > self._cols and cols > 2 and room > 2
            if (left, wanted) == (self._left, self._scrolls_sideways):
                break
            self._left, self._scrolls_sideways = left, wanted
        return visible

    def _draw_bars(self, plane: tf.Plane, top: int) -> None:
        (down, across), view, cols = self._bars, self._view, self._cols
        bottom = top + view.rows
        if bottom < plane.rows:
            plane.erase((bottom, 0, plane.rows - bottom, plane.cols))
        total, shown, offset = view.extent()
        self._most, length = total - shown, view.rows if cols < plane.cols else 0
        down.draw(self, plane, top, cols, length, total=total, shown=shown, offset=offset)
        length = cols if self._scrolls_sideways else 0
        across.draw(
            self, plane, bottom, 0, length, total=self._widest, shown=cols, offset=self._left
        )

    def _select_rows(self, plane: tf.Plane, y: int, rows: int) -> None:
        """Give rows that have been drawn the look of a selection."""
        theme, region = self.theme, (y, 0, rows, self._cols)
        # In reverse video each colour of the text would become a patch of background.
        flat = theme.text if is_flat(theme) else None
        tf.draw.recolor(plane, region, fg=flat, bg=theme.selection)
        if theme.selection_style:
            tf.draw.restyle(plane, region, add=theme.selection_style)

    @contextmanager
    def _synced(self) -> Iterator[None]:
        with self._own_lock:
            self._view.count = self._sync()
            yield

    # Input.

    def on_mouse(self, event: tf.Mouse) -> tf.Handled:
        """Scroll with the wheel and the scrollbars, and pass clicks on to the items."""
        if event.action == "move":
            return False
        if event.action == "wheel":
            step = -1 if event.button in ("up", "left") else 1
            if event.shift or event.button in ("left", "right"):
                return self._pan(step * _SIDEWAYS_STEP)
            return self._scroll(step * min(_WHEEL_LINES, self._view.rows))
        down, across = (bar.offset_for(event) for bar in self._bars)
        if down is not None:
            with self._synced():
                self._view.seek(down, self._most)
                self._scrolled()
        elif across is not None:
            self._left = across
        else:
            return self._pointed(event)
        self.refresh()
        return True

    def _scroll(self, lines: int) -> bool:
        """Whether there was anything to scroll. If not, an outer widget may."""
        with self._synced():
            if not self._view.overflows:
                return False
            self._view.scroll(lines)
            self._scrolled()
        self.refresh()
        return True

    def _pan(self, cols: int) -> bool:
        if self._widest <= self._cols:
            return False
        self._left = max(min(self._left + cols, self._widest - self._cols), 0)
        self.refresh()
        return True

    def _index_under(self, event: tf.Mouse) -> int | None:
        """The item under the pointer. A drag past an edge scrolls, and takes the nearest."""
        view, row = self._view, event.y - self._header_rows()
        if event.action != "drag":
            return view.index_at(row)
        nearest = max(min(row, view.rows - 1), 0)
        view.scroll(row - nearest)
        index = view.index_at(nearest)
        return view.count - 1 if index is None and view.count else index

    @tf.binding("left", "shift+left")
    def _pan_left(self) -> bool:
        return self._pan(-_SIDEWAYS_STEP)

    @tf.binding("right", "shift+right")
    def _pan_right(self) -> bool:
        return self._pan(_SIDEWAYS_STEP)
