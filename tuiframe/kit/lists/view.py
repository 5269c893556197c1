"""The base of every scrolling list."""

from collections.abc import Callable, Sequence
from functools import partial
from inspect import isawaitable
from operator import index as as_int
from typing import Any

import tuiframe as tf
from tuiframe._typing import Generic, TypeVar
from tuiframe.app.component import unshadowed
from tuiframe.app.node import node_of
from tuiframe.kit import checks
from tuiframe.kit.declaring import callback, option, options, part
from tuiframe.kit.lists.adapter import ListAdapter
from tuiframe.kit.lists.query_line import QueryLine
from tuiframe.kit.lists.viewport import Visible
from tuiframe.kit.looks import is_flat

T = TypeVar("T", default=Any)

_SIDEWAYS_STEP = 8
_MOST_MEASURED = 10_000


@options
class ListView(tf.Widget, Generic[T]):
    """A scrolling list with a cursor, the usual keys, the mouse, scrollbars and a filter.

    A subclass gives `list_items`, and perhaps `render_item`, `measure_item` and `draw_item`. Only
    the items in sight are measured and drawn. If it has an `on_select`, Enter and a double click
    call that with the item.

    Args:
        placeholder: What shows while there are no items.
        filterable: Whether the user can type a `query`. If not, those keys are left for the app.
        on_highlight: Is called with the item when an action of the user puts the cursor on it.

    Example:
        ```python
        class Months(kit.ListView[str]):
            def list_items(self):
                return calendar.month_name
        ```
    """

    placeholder: option[tf.TextLike] = option(default="", check=checks.text)
    filterable: option[bool] = option(default=True, check=bool, added=True)
    on_highlight: Callable[[T], object] | None = callback()

    focusable = True
    query = tf.state("", check=checks.string, added=True)
    """What the user looks for. Only the items that have all of its words show, in any case."""
    index = tf.state[int | None](None, subclass_default=False)
    """The cursor's place among the items that show, or None if none do. It can be assigned."""
    highlighted = tf.state["T | None"](None, check=checks.read_only, added=True)
    """The item under the cursor, or None."""
    shown = tf.state["list[T]"]([], check=checks.read_only, added=True)
    """The items that pass the filter, in their order on the screen. It waits for long work."""

    __adapter = part(ListAdapter)
    __pressed = False

    @index.getter
    def __get_index(self) -> int | None:
        return self.list_adapter().current()[0]

    @index.setter
    def __set_index(self, index: int) -> None:
        adapter, index = self.list_adapter(), as_int(index)
        with adapter.lock:
            adapter.finish()
            if not -(count := len(adapter.shown)) <= index < count:
                raise IndexError(f"there is no place {index} in a list of {count}")
            adapter.go(index % count)

    @highlighted.getter
    def __get_highlighted(self) -> T | None:
        item: T | None = self.list_adapter().current()[1]
        return item

    @shown.getter
    def __get_shown(self) -> list[T]:
        adapter = self.list_adapter()
        with adapter.lock:
            adapter.finish()
            return adapter.take(adapter.shown)

    # What a subclass overrides.

    def list_items(self) -> Sequence[T]:
        """All the items. Return the same object for as long as they stay the same, or only grow."""
        return ()

    def render_item(self, item: T) -> tf.TextLike:
        """An item's label, which is what the query is looked for in. By default, `str(item)`.

        Args:
            item: The item.
        """
        return item if isinstance(item, str | tf.Text) else str(item)

    def measure_item(self, item: T, cols: int) -> int:
        """The rows that an item takes. By default, 1.

        Args:
            item: The item.
            cols: The columns that it has.
        """
        return 1

    def draw_item(self, plane: tf.Plane, item: T, region: tf.Rect) -> None:
        """Draw an item. By default this draws its label, with the query's words marked.

        Args:
            plane: The list's plane.
            item: The item.
            region: Where the item lies. It may reach over the top or the bottom.
        """
        label = self.mark_query(self.render_item(item))
        plane.put_text(region.y, region.x, label, width=region.cols)

    def list_adapter(self) -> ListAdapter:
        """The object that holds the order and the cursor. Return the same one every time.

        Only the default one calls `list_items`, `measure_item` and `draw_item`.
        """
        return self.__adapter

    def mark_query(self, text: tf.TextLike) -> tf.TextLike:
        """A text in which the words of the query stand out.

        Args:
            text: Such as a label.
        """
        return QueryLine.mark(text, self.list_adapter().words, self.theme.accent)

    # Drawing.

    def natural_size(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """The rows that the header and all the items take."""
        adapter = self.list_adapter()
        with adapter.lock:
            adapter.finish()
            count, viewport = len(adapter.shown), adapter.viewport
            viewport.cols = cols
            sideways = adapter.width([(at, at, 1) for at in range(min(count, 200))]) > cols
            lines = sum(map(adapter.height, range(min(count, _MOST_MEASURED))))
            lines += max(count - _MOST_MEASURED, 0) + sideways + bool(adapter.query)
            return adapter.header_rows() + max(lines, 1), None

    def draw(self, plane: tf.Plane) -> None:
        """Draw the items that show, and the query."""
        adapter, theme, (rows, cols) = self.list_adapter(), self.theme, plane.size
        line, viewport, cursor = adapter.query_line, adapter.viewport, None
        with adapter.lock:
            status = line.shows(adapter.query) and rows > 1 and not adapter.query_on_top
            visible = adapter.lay_out(rows - status, cols)
            adapter.draw_items(plane, visible)
            self.__draw_cursor(plane, visible)
            adapter.draw_header(plane)
            if not viewport.count and viewport.rows and self.placeholder and not adapter.activity:
                y = viewport.y + (viewport.rows - 1) // 2
                plane.put_text(y, 0, self.placeholder, fg=theme.muted, width=cols, align="center")
            viewport.draw_scrollbars(self, plane)
            if status or adapter.query_on_top:
                note, bad = adapter.note()
                cursor = line.draw(plane, (rows - 1) * status, adapter.query, note, bad=bad)
            elif adapter.activity and viewport.rows:
                y, badge = viewport.y + viewport.rows - 1, f" {adapter.activity} "
                x = viewport.cols - len(badge)
                plane.put_text(y, x, badge, fg=theme.accent, style=tf.Style.REVERSE)
            self.cursor = cursor if line.typing or adapter.types_at_once() else None
        if not self.enabled:
            tf.draw.recolor(plane, fg=theme.muted)

    def __draw_cursor(self, plane: tf.Plane, visible: Visible) -> None:
        adapter, theme, focused = self.list_adapter(), self.theme, self.focused
        flat, marker, at = is_flat(theme), adapter.marker, adapter.index
        runtime = node_of(self).runtime
        if marker == "▌" and runtime is not None and not runtime.host.interactive:
            return  # Nobody can move the cursor of what is printed.
        for y, height in [(y, height) for index, y, height in visible if index == at]:
            region = y, 0, height, adapter.viewport.cols
            if focused and flat:
                plane.put_text(y, 0, " " if marker == "▌" else marker)
            else:
                for row in range(y, y + (height if marker == "▌" else 1)):
                    plane.put_text(row, 0, marker, fg=theme.accent if focused else theme.muted)
            if focused:
                # In reverse video each colour of the text would become a patch of background.
                tf.draw.recolor(plane, region, fg=theme.text if flat else None, bg=theme.selection)
                if theme.selection_style:
                    tf.draw.restyle(plane, region, add=theme.selection_style)
            elif theme.surface != theme.background:
                tf.draw.recolor(plane, region, bg=theme.surface)

    # Input.

    def on_key(self, event: tf.Key) -> tf.Handled:
        """Edit the query, if it is being typed. Escape clears it."""
        adapter = self.list_adapter()
        return adapter.query_line.on_key(event, adapter.query, always=adapter.types_at_once())

    def on_paste(self, event: tf.Paste) -> tf.Handled:
        """Add the first line of a paste to the query, if it is being typed."""
        adapter = self.list_adapter()
        return adapter.query_line.on_paste(event, adapter.query, always=adapter.types_at_once())

    def on_mouse(self, event: tf.Mouse) -> tf.Handled:
        """Scroll with the wheel and the scrollbars. A click or a drag moves the cursor."""
        adapter, index = self.list_adapter(), None
        if event.action == "move":
            return False
        if self.__scroll(partial(adapter.viewport.on_mouse, event)):
            return True
        dragged = event.action == "drag" and self.__pressed
        if adapter.has_cursor and event.button == "left" and (event.action == "press" or dragged):
            with adapter.lock:
                adapter.sync(0)
                index = adapter.viewport.index_under(event)
        self.__pressed = dragged or index is not None
        if index is None:
            return False
        adapter.move(lambda _: index)
        outcome = event.action == "press" and adapter.clicked(event)
        return outcome if isawaitable(outcome) else True

    def __scroll(self, scroll: Callable[[], bool]) -> bool:
        adapter = self.list_adapter()
        with adapter.lock:
            adapter.sync(0)
            if moved := scroll():
                adapter.scrolled()
                unshadowed(self).refresh()
        return moved

    def __step(self, rows: int, target: Callable[[int], int | None]) -> None:
        """Move the cursor to a target, or in a list without one, scroll by some rows."""
        adapter = self.list_adapter()
        if adapter.has_cursor:
            adapter.move(target)
        else:
            self.__scroll(partial(adapter.viewport.scroll_by, rows))

    def __page(self, step: int) -> None:
        viewport = self.list_adapter().viewport

        def target(at: int) -> int:
            viewport.show(at)
            top, bottom = viewport.y, viewport.y + viewport.rows
            items = max(sum(top <= y <= bottom - rows for _, y, rows in viewport.visible()), 1)
            viewport.top, viewport.line = viewport.top + step * items, 0
            return at + step * items

        self.__step(step * max(viewport.rows - 1, 1), target)

    def __jump(self, *, to_end: bool) -> None:
        adapter = self.list_adapter()

        def scroll() -> bool:
            adapter.viewport.top, adapter.viewport.line = adapter.viewport.count * to_end, 0
            adapter.viewport.clamp()
            return True

        if adapter.has_cursor:
            adapter.move(lambda _: len(adapter.shown) if to_end else None)
        else:
            self.__scroll(scroll)

    @tf.binding("up")
    def __up(self) -> None:
        self.__step(-1, lambda at: at - 1)

    @tf.binding("down")
    def __down(self) -> None:
        self.__step(1, lambda at: at + 1)

    @tf.binding("pageup")
    def __page_up(self) -> None:
        self.__page(-1)

    @tf.binding("pagedown")
    def __page_down(self) -> None:
        self.__page(1)

    @tf.binding("home")
    def __home(self) -> None:
        self.__jump(to_end=False)

    @tf.binding("end")
    def __end(self) -> None:
        self.__jump(to_end=True)

    @tf.binding("left", "shift+left")
    def __pan_left(self) -> bool:
        return self.__pan(-_SIDEWAYS_STEP)

    @tf.binding("right", "shift+right")
    def __pan_right(self) -> bool:
        return self.__pan(_SIDEWAYS_STEP)

    def __pan(self, cols: int) -> bool:
        """The key is passed on only if there is nothing to scroll either way."""
        adapter = self.list_adapter()
        self.__scroll(lambda: adapter.viewport.scroll_by(0, adapter.sideways_step(cols)))
        return adapter.viewport.width > adapter.viewport.cols

    @tf.binding("enter")
    def __select(self) -> tf.Handled:
        adapter = self.list_adapter()
        return adapter.when_ready(adapter.select)
