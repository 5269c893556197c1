"""Lists to choose from."""

from collections.abc import AsyncIterable, Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import compress, islice
from typing import Any, cast

import numpy as np

import tuiframe as tf
from tuiframe import kit
from tuiframe._typing import TypeVar
from tuiframe.kit import option

T = TypeVar("T", default=Any)

_MOST_MEASURED = 200  # A longer list takes the width that there is.
_STEP = 5000


def checked_items(items: Iterable[Any]) -> list[Any]:
    """The items as a new list."""
    if isinstance(items, str | bytes | tf.Text) or not isinstance(items, Iterable):
        raise TypeError(
            f"items are a list, or a dict of items to descriptions, not {kit.quote(items):.60}"
        )
    return list(items)


def place_of(item: object, items: Iterable[Any]) -> int | None:
    """Where an item is. Others may be arrays or nulls, whose comparisons give no plain answer."""
    for place, each in enumerate(items):
        try:
            if each is item or each == item:
                return place
        except (TypeError, ValueError):
            continue
    return None


def _as_text(value: object) -> tf.TextLike:
    return value if isinstance(value, str | tf.Text) else str(value)


class _ChoiceAdapter(kit.ListAdapter):
    """Items with their descriptions."""

    marker, indent = "▸", 2
    view: "Choices[Any]"

    def __init__(self, view: "Choices[Any]") -> None:
        super().__init__(view)
        self.items: list[Any] = []
        self._descriptions: list[Any] = []  # As far as the last dict of items reached.
        self._wrapped: dict[tuple[int, int], list[tf.TextLike]] = {}
        self._sizes: dict[int, tuple[int, int]] = {}  # By the room that descriptions have.
        self._functions: object = None

    def replace(self, items: Iterable[Any]) -> None:
        new = checked_items(items)
        with self.lock:
            self.items, self.order = new, range(len(new))
            self._descriptions = list(items.values()) if isinstance(items, Mapping) else []
            self._sizes.clear()
            self.invalidate()

    def extend(self, items: Iterable[Any]) -> None:
        new = checked_items(items)
        with self.lock:
            if isinstance(items, Mapping):
                self._descriptions += [None] * (len(self.items) - len(self._descriptions))
                self._descriptions += items.values()
            self.items += new
            self.order = range(len(self.items))
            self._sizes.clear()

    def update(self) -> None:
        self._wrapped.clear()
        self.viewport.single_lines = not (self._descriptions or self.view.describe)
        if (functions := (self.view.format, self.view.describe)) != self._functions:
            self._functions = functions
            self._sizes.clear()
            self.invalidate()

    def item(self, slot: int) -> Any:
        return self.items[slot]

    def texts(self, slots: list[int]) -> Iterator[Sequence[object]]:
        yield from super().texts(slots)
        if self._descriptions or self.view.describe:
            yield list(map(self._description, slots))

    def content_size(self, cols: int) -> tuple[int, int]:
        room = max(cols - self.indent, 1)
        if room not in self._sizes:
            texts = map(self._description, range(len(self.items)))
            sizes = [tf.text.measure(text, room) for text in texts if text]
            sizes += [(1, tf.text.width(self.view.render_item(item))) for item in self.items]
            self._sizes[room] = sum(size[0] for size in sizes), max(size[1] for size in sizes)
        return self._sizes[room]

    def height(self, index: int) -> int:
        return 1 if self.viewport.single_lines else 1 + len(self._lines_under(index))

    def draw_items(self, plane: tf.Plane, visible: kit.Visible) -> None:
        x, width = self.indent, self.viewport.cols - self.indent
        for index, y, height in visible:
            label = self._marked(self.view.render_item(self.items[self.shown[index]]))
            plane.put_text(y, x, label, width=width, style=tf.Style.BOLD if height > 1 else None)
            for row, line in enumerate(self._lines_under(index) if height > 1 else (), y + 1):
                plane.put_text(row, x, line, fg=self.view.theme.muted, width=width)

    def _marked(self, text: tf.TextLike) -> tf.TextLike:
        return kit.QueryLine.mark(text, self.words, self.view.theme.accent)

    def _description(self, slot: int) -> tf.TextLike:
        text = self._descriptions[slot] if slot < len(self._descriptions) else None
        if text is None and (describe := self.view.describe) is not None:
            text = describe(self.items[slot])
        return "" if text is None else _as_text(text)

    def _lines_under(self, index: int) -> list[tf.TextLike]:
        key = slot, cols = int(self.shown[index]), self.viewport.cols
        if key not in self._wrapped:
            text = self._marked(self._description(slot))
            self._wrapped[key] = tf.text.wrap(text, cols - self.indent) if text else []
        return self._wrapped[key]


@kit.near_misses(choices="items", data="items", options="items", values="items")
@kit.options
class Choices(kit.ListView[T]):
    """What `Selector` and `MultiSelector` have in common."""

    items: option[list[T], Iterable[T]] = option(default=(), kw_only=False, subclass_default=False)
    format: Callable[[T], tf.TextLike] | None = kit.callback(allow_async=False)
    describe: Callable[[T], tf.TextLike | None] | None = kit.callback(allow_async=False)

    __adapter = kit.part(_ChoiceAdapter)

    @items.getter
    def __get_items(self) -> list[T]:
        return list(self.list_adapter().items)

    @items.setter
    def __set_items(self, items: Iterable[T]) -> None:
        self.list_adapter().replace(items)

    def append(self, item: T) -> None:
        """Add an item.

        Args:
            item: Any object.
        """
        self.extend([item])

    def extend(self, items: Iterable[T]) -> None:
        """Add several items.

        Args:
            items: The items, or a dict of items to their descriptions.
        """
        self.list_adapter().extend(items)
        kit.unshadowed(self).refresh()

    def clear(self) -> None:
        """Drop all items."""
        self.items = ()

    def feed(self, source: AsyncIterable[T]) -> tf.Job:
        """`append` each item that arrives, as long as this widget runs.

        Args:
            source: An async iterable.
        """
        return kit.feed(self, source, self.append)

    def render_item(self, item: T) -> tf.TextLike:
        """An item's label. By default it comes from `format`.

        Args:
            item: The item.
        """
        return _as_text(item if (format := self.format) is None else format(item))

    def list_adapter(self) -> _ChoiceAdapter:
        """The object that holds the items and the cursor."""
        return self.__adapter

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """The size of a short list. A long one fills."""
        adapter = self.list_adapter()
        with adapter.lock:
            adapter.update()
            if not 0 < len(adapter.items) <= _MOST_MEASURED:
                return None, None
            height, width = adapter.content_size(cols)
        height += adapter.query_line.shows(self.query)
        return height if height <= rows else None, adapter.indent + width + 1


@kit.options
class Selector(Choices[T]):
    """A list to choose one item from. Typing filters it.

    Args:
        items: Any objects, or a dict of them to their descriptions. Reading this gives a copy. If
            new items have the one under the cursor, the cursor stays with it.
        value: The item under the cursor, or None. Assigning one that the query hides clears that.
        on_select: Is called with the item on Enter or a double click.
        format: A function that gives an item's label, a `str` or a `Text`.
        describe: A function that gives what stands under an item's label, or None.
        filterable: Whether typing goes to the `query`. If not, it is left for the app's bindings.
        placeholder: What shows while there are no items.
        on_highlight: Is called with the item when an action of the user puts the cursor on it.

    Example:
        ```python
        Selector(["eu-west", "us-east"], on_select=connect)
        ```
    """

    value: option[T | None] = option(default=None, subclass_default=False)
    on_select: Callable[[T], object] | None = kit.callback()

    @value.getter
    def __get_value(self) -> T | None:
        return cast("T | None", self.list_adapter().current()[1])

    @value.setter
    def __set_value(self, item: T) -> None:
        adapter = self.list_adapter()
        with adapter.lock:
            if (slot := place_of(item, adapter.items)) is None:
                raise ValueError(f"{kit.quote(item):.60} is not one of the items")
            if adapter.index_of(slot) is None:
                self.query = ""
            adapter.go(adapter.index_of(slot))


class _TickAdapter(_ChoiceAdapter):
    indent = 6
    view: "MultiSelector[Any]"

    def __init__(self, view: "MultiSelector[Any]") -> None:
        super().__init__(view)
        self._ticks = bytearray()  # By slot, as far as the last one that was ever ticked.
        self._carried: list[Any] | None = None  # The ticked items, until they are found again.

    def replace(self, items: Iterable[Any]) -> None:
        with self.lock:
            ticked = self._carried or list(compress(self.items, self._ticks))
            super().replace(items)
            self._ticks = bytearray()
            if ticked:
                self._carried = ticked
                self.start(self._carry(ticked), "updating…")

    def ticked(self) -> list[Any]:
        with self.lock:
            if self._carried:
                self.finish()
            return list(compress(self.items, self._ticks))

    def tick_only(self, wanted: list[Any]) -> None:
        with self.lock:
            ticks, lacking = bytearray(len(self.items)), list[Any]()
            for _ in _tick_items(self.items, wanted, ticks, lacking):
                pass
            if lacking:
                raise ValueError(f"{kit.quote(lacking[0]):.60} is not one of the items")
            self._ticks, self._carried = ticks, None

    def toggle(self, *, every: bool = False) -> None:
        """Tick the cursor's item or all that show. If they are all ticked, untick them."""
        with self.lock:
            self.sync()
            if (index := self.index) is None:
                return
            if self._carried:
                self.finish()
            slots = self.shown if every else self.shown[index : index + 1]
            ticks = np.zeros(len(self.items), np.uint8)
            ticks[: len(self._ticks)] = self._ticks
            which = slice(slots.start, slots.stop) if isinstance(slots, range) else slots
            ticks[which] = not ticks[which].all()
            self._ticks = bytearray(ticks.tobytes())
        kit.unshadowed(self.view).refresh()
        if (on_change := self.view.on_change) is not None:
            self.view.emit(on_change, self.ticked())

    def draw_items(self, plane: tf.Plane, visible: kit.Visible) -> None:
        super().draw_items(plane, visible)
        theme = self.view.theme
        for index, y, _ in visible:
            plane.put_text(y, 2, "[ ]", fg=theme.muted)
            if (slot := self.shown[index]) < len(self._ticks) and self._ticks[slot]:
                plane.put_text(y, 3, "✓", fg=theme.success, style=tf.Style.BOLD)

    def clicked(self, event: tf.Mouse) -> None:
        self.toggle()

    def select(self) -> bool:
        if (on_submit := self.view.on_submit) is not None:
            self.view.emit(on_submit, self.ticked())
        return on_submit is not None

    def _carry(self, ticked: list[Any]) -> kit.Steps:
        ticks = bytearray(len(self.items))
        yield from _tick_items(self.items, ticked, ticks, [])
        if self._carried is ticked:
            self._ticks, self._carried = ticks, None


def _tick_items(
    items: list[Any], wanted: list[Any], ticks: bytearray, lacking: list[Any]
) -> Iterator[None]:
    """Steps that tick the first of the items to equal each wanted one, and note those that lack."""
    hashable: dict[Any, None] = {}
    others: dict[int, Any] = {}
    for count, item in enumerate(wanted, 1):
        try:
            hashable[item] = None
        except TypeError:
            others[id(item)] = item
        if not count % _STEP:
            yield None
    for slot, item in enumerate(islice(items, len(ticks))):
        if others.pop(id(item), None) is not None:
            ticks[slot] = True
        elif hashable:
            try:  # noqa: SIM105 (which is ten times as slow)
                ticks[slot] = hashable.pop(item, True) is None
            except TypeError:
                pass
        if not (hashable or others):
            return
        if not (slot + 1) % _STEP:
            yield None
    lacking += hashable
    slot = 0
    for item in others.values():  # They mostly come in their old order, so go on from the last.
        for start in (slot, 0):
            with suppress(ValueError):
                slot = items.index(item, start, len(ticks))
                ticks[slot] = True
                break
        else:
            lacking.append(item)
        yield None


@kit.options
class MultiSelector(Choices[T]):
    """A list to tick any number of items in, with Space or a click. Typing filters it.

    Args:
        items: Any objects, or a dict of them to their descriptions. Reading this gives a copy. New
            items keep the ticks of those that they equal.
        value: The items that are ticked, shown or not, in the order of the list.
        on_change: Is called with `value` when the user has changed it.
        on_submit: Is called with `value` on Enter.
        format: A function that gives an item's label, a `str` or a `Text`.
        describe: A function that gives what stands under an item's label, or None.
        filterable: Whether typing goes to the `query`. If not, it is left for the app's bindings.
        placeholder: What shows while there are no items.
        on_highlight: Is called with the item when an action of the user puts the cursor on it.

    Example:
        ```python
        MultiSelector(["lint", "test", "deploy"], value=["test"], on_submit=run)
        ```
    """

    value: option[list[T], Iterable[T]] = option(default=None, subclass_default=False)
    on_change: Callable[[list[T]], object] | None = kit.callback()
    on_submit: Callable[[list[T]], object] | None = kit.callback()

    __adapter = kit.part(_TickAdapter)

    @value.getter
    def __get_value(self) -> list[T]:
        return self.__adapter.ticked()

    @value.setter
    def __set_value(self, items: Iterable[T]) -> None:
        self.__adapter.tick_only(checked_items(items))

    selected = tf.state["list[T]"]([], check=checked_items, added=True)
    """The same as `value`, under the name that it has in a `Table`."""
    selected.getter(__get_value)
    selected.setter(__set_value)

    def list_adapter(self) -> _TickAdapter:
        """The object that holds the items, the ticks and the cursor."""
        return self.__adapter

    def on_key(self, event: tf.Key) -> tf.Handled:
        """Edit the query, which has no spaces, since Space ticks."""
        return event.text != " " and super().on_key(event)

    @tf.binding("space", help="Tick")
    def __toggle(self) -> tf.Handled:
        return self.__adapter.when_ready(self.__adapter.toggle)

    @tf.binding("ctrl+a", help="All")
    def __toggle_all(self) -> tf.Handled:
        return self.__adapter.when_ready(lambda: self.__adapter.toggle(every=True), steps=())
