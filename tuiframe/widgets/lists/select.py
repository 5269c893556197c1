"""A drop-down list."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Mapping
from threading import RLock
from typing import Any, cast

import tuiframe as tf
from tuiframe import kit
from tuiframe._typing import Generic, TypeVar
from tuiframe.kit import checks, looks, option
from tuiframe.widgets.lists.selector import Selector, checked_items, place_of

T = TypeVar("T", default=Any)

_MOST_MEASURED = 200
_MOST_ROWS = 10


def _has(items: Iterable[Any], item: object) -> bool:
    return place_of(item, items) is not None


@kit.near_misses(choices="items", options="items", selected="value", values="items")
@kit.options
class Select(tf.Widget, Generic[T]):
    """One row that shows a choice, and drops down a list to choose another from.

    Enter, Space, Down or a click opens the list. Typing opens it too, and filters it.

    Args:
        items: Any objects, or a dict of them to their descriptions. Reading this gives a copy.
        value: The item that is chosen, or None. It becomes None if new items lack it.
        on_change: Is called with the item when the user has chosen another.
        format: A function that gives an item's label, a `str` or a `Text`.
        placeholder: What shows while nothing is chosen.
        filterable: Whether typing filters. If not, those keys are left for the app's bindings.

    Example:
        ```python
        Select(["eu", "us"], value="eu", on_change=switch_region)
        ```
    """

    items: option[list[T], Iterable[T]] = option(default=(), kw_only=False, subclass_default=False)
    value: option[T | None] = option(default=None, subclass_default=False)
    on_change: Callable[[T], object] | None = kit.callback()
    format: Callable[[T], tf.TextLike] | None = kit.callback(allow_async=False)
    placeholder: option[tf.TextLike] = option(default="Select…", check=checks.text)
    filterable: option[bool] = option(default=True, check=bool)

    focusable = True

    __lock = kit.part(lambda self: RLock())
    __choices = tf.state[Any](())  # A list, or a dict to descriptions.
    __chosen = tf.state[tuple[Any, ...]](())  # Empty or the value, since None may be an item.
    __dropdown = tf.state["_Dropdown | None"](None)

    @items.getter
    def __get_items(self) -> list[T]:
        return list(self.__choices)

    @items.setter
    def __set_items(self, items: Iterable[T]) -> None:
        new = dict(items) if isinstance(items, Mapping) else checked_items(items)
        with self.__lock:
            self.__choices = new
            self.__chosen = tuple(item for item in self.__chosen if _has(new, item))

    @value.getter
    def __get_value(self) -> T | None:
        return cast("T | None", next(iter(self.__chosen), None))

    @value.setter
    def __set_value(self, item: T | None) -> None:
        with self.__lock:
            if not (known := _has(self.__choices, item)) and item is not None:
                raise ValueError(f"{kit.quote(item):.60} is not one of the items")
            self.__chosen = (item,) * known

    @__choices.watcher
    def __update_the_list(self) -> None:
        if self.__dropdown is not None:
            self.__dropdown.list.items = self.__choices

    def render_item(self, item: T) -> tf.TextLike:
        """An item's label. By default it comes from `format`.

        Args:
            item: The item.
        """
        text = item if (format := self.format) is None else format(item)
        return text if isinstance(text, str | tf.Text) else str(text)

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """One row, as wide as the widest label. With a great many items, it fills."""
        if len(self.__choices) > _MOST_MEASURED:
            return 1, None
        labels = [self.placeholder, *map(self.render_item, self.__choices)]
        return 1, max(map(tf.text.width, labels)) + 4

    def draw(self, plane: tf.Plane) -> None:
        """Draw the choice, and an arrow."""
        theme, active = self.theme, self.focused or self.__dropdown is not None
        # Where the field has no colour of its own, a line shows how far it reaches.
        flat = theme.surface == theme.background
        pen = looks.Pen(style=tf.Style.UNDERLINE) if flat else looks.Pen(bg=theme.surface)
        text = next(map(self.render_item, self.__chosen), self.placeholder)
        arrow = looks.Pen(fg=theme.accent if active or self.hovered else theme.muted)
        if not self.enabled:
            pen, text, arrow = pen | looks.disabled(theme), looks.plain(text), looks.Pen()
        elif not self.__chosen:
            pen["fg"] = theme.muted
        plane.put_text(0, 0, " " * plane.cols, **pen)
        plane.put_text(0, 1, text, width=plane.cols - 4, **pen)
        plane.put_text(0, plane.cols - 2, "▾" if self.__dropdown is None else "▴", **pen | arrow)
        lit = ">" if not self.capabilities.unicode else "▌" if flat else "▎"
        glyph, fg = (lit, theme.accent) if active else ("▏", theme.border)
        plane.put_text(0, 0, glyph, fg=fg, bg=pen.get("bg"))

    def on_key(self, event: tf.Key) -> tf.Handled:
        """Open the list for what is typed."""
        typed = event.action != "release" and event.text.isprintable() and event.text.strip()
        return bool(typed and self.filterable) and self.__open(event.text)

    def on_mouse(self, event: tf.Mouse) -> tf.Handled:
        """A click opens the list."""
        return kit.is_click(event) and self.__open()

    def on_stop(self) -> None:
        """Close the list."""
        if self.__dropdown is not None:
            self.__dropdown.close()

    @tf.binding("enter", "space", "down", "alt+down")
    def __open(self, query: str = "") -> bool:
        choices = _Choices(
            self.__choices,
            format=self.render_item,
            filterable=self.filterable,
            placeholder="No choices",
            on_select=self.__choose,
        )
        with self.__lock:
            for item in self.__chosen if not query else ():
                if _has(self.__choices, item):
                    choices.value = item
        choices.query = query
        self.__dropdown = _Dropdown(self, choices, self.__closed)
        self.app.open(self.__dropdown)
        return True

    def __closed(self, result: None) -> None:
        self.__dropdown = None

    def __choose(self, item: T) -> None:
        if self.__dropdown is not None:
            self.__dropdown.close()
        with self.__lock:
            changed = not _has(self.__chosen, item) and _has(self.__choices, item)
            self.__chosen = (item,) if changed else self.__chosen
        if changed:
            self.emit(self.on_change, item)


class _Choices(Selector[Any]):
    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """The size of the items and the query, up to a limit."""
        height, width = super().measure(sys.maxsize, cols)
        if height is None:
            return _MOST_ROWS if self.list_adapter().items else 1, None
        return min(height, _MOST_ROWS), width

    def on_mouse(self, event: tf.Mouse) -> tf.Handled:
        """One click chooses, and the cursor follows the pointer."""
        adapter = self.list_adapter()
        index = adapter.viewport.index_at(event.y) if event.x < adapter.viewport.cols else None
        if index is None or not (event.action == "move" or kit.is_click(event)):
            return super().on_mouse(event)
        adapter.move(lambda _: index)
        # The second half of a double click that opened the list chooses nothing.
        return event.action == "move" or event.clicks > 1 or adapter.select()


class _Dropdown(tf.Overlay[None]):
    inset = 1

    def __init__(
        self, select: Select[Any], choices: _Choices, on_close: Callable[[None], object]
    ) -> None:
        super().__init__(choices, position=select, on_close=on_close)
        self.list = choices
        self.width = max(select.size[1], (choices.measure(0, 60)[1] or 0) + 2, 16)

    def draw(self, plane: tf.Plane) -> None:
        looks.draw_frame(plane, self.theme)

    @tf.binding("tab", "shift+tab")
    def __leave(self) -> None:
        self.close()
