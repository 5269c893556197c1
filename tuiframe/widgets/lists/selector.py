"""Lists to choose from."""

from collections.abc import AsyncIterable, Callable, Iterable, Mapping
from typing import Any, Unpack

import tuiframe as tf
from tuiframe.kit.checks import as_text
from tuiframe.kit.feeding import feed
from tuiframe.kit.lists.incremental_filter import (
    FilteredPicker,
    Test,
    as_array,
    have_words,
    position,
)
from tuiframe.kit.lists.list_view import Visible
from tuiframe.kit.old_options import assign, callback, function, needs_init

Describe = Callable[[Any], tf.TextLike | None]

_MOST_MEASURED = 200  # A longer list takes the width that there is.


def _checked_items(items: Iterable[Any]) -> list[Any]:
    if isinstance(items, str | bytes | tf.Text) or not isinstance(items, Iterable):
        raise TypeError(f"items are a list, or a dict of items to descriptions, not {items!r:.60}")
    return list(items)


@needs_init
class _Choices(FilteredPicker):
    """What `Selector` and `MultiSelector` have in common."""

    format: Callable[[Any], tf.TextLike] | None = function()
    """Gives an item's label. By default that is `str(item)`."""
    describe: Describe | None = function()
    """Gives what stands under an item's label, or None."""
    filterable = tf.state(True, check=bool)
    """Whether typing goes to the `query`. If not, it is left for the app's bindings."""

    _MARKER = "▸"
    _INDENT = 2
    _spelled_by: object = None

    def __init__(self, items: Iterable[Any], **options: Unpack[tf.WidgetOptions]) -> None:
        super().__init__(**options)
        self._all_items: list[Any] = []
        self._descriptions: dict[int, Any] = {}
        self._wrapped: dict[tuple[int, int], list[tf.TextLike]] = {}
        self._sizes: dict[int, tuple[int, int]] = {}  # By the room that descriptions have.
        self.items = items

    @property
    def items(self) -> list[Any]:
        """A copy of the items. If new ones have the one under the cursor, it stays there."""
        with self._own_lock:
            return list(self._all_items)

    @items.setter
    def items(self, items: Iterable[Any]) -> None:
        new = _checked_items(items)
        with self._synced():
            old, slot = self._all_items, self._slot()
            self._all_items, self._descriptions = [], {}
            self._add(new, items)
            self._sieve.forget()
            self._replaced(old)
            kept = self._slots_of([old[slot]]) if self._pinned and slot is not None else [None]
            self._view.count = self._sift(range(len(new)), kept[0])
        self.refresh()

    def append(self, item: Any) -> None:
        """Add an item."""
        self.extend([item])

    def extend(self, items: Iterable[Any]) -> None:
        """Add items, or a dict of items to their descriptions."""
        new = _checked_items(items)
        with self._own_lock:
            self._add(new, items)
        self.refresh()

    def clear(self) -> None:
        """Drop all items."""
        self.items = ()

    def feed(self, source: AsyncIterable[Any]) -> tf.Job:
        """`append` each item of an async iterable, as long as this widget runs."""
        return feed(self, source, self.append)

    def render_item(self, item: Any) -> tf.TextLike:
        """An item's label."""
        return as_text(item if (spell := self.format) is None else spell(item))

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """The size of a short list. A long one fills."""
        with self._synced():
            if not 0 < len(self._all_items) <= _MOST_MEASURED:
                return None, None
            height, width = self._content_size(max(cols - self._INDENT, 1))
        height += self._has_status()
        return height if height <= rows else None, self._INDENT + width + 1

    def _content_size(self, room: int) -> tuple[int, int]:
        if room not in self._sizes:
            texts = map(self._description, range(len(self._all_items)))
            sizes = [tf.text.measure(text, room) for text in texts if text]
            sizes += [(1, tf.text.width(self.render_item(item))) for item in self._all_items]
            self._sizes[room] = sum(size[0] for size in sizes), max(size[1] for size in sizes)
        return self._sizes[room]

    def _add(self, new: list[Any], given: Iterable[Any]) -> None:
        if isinstance(given, Mapping):
            self._descriptions.update(enumerate(given.values(), len(self._all_items)))
        self._all_items += new
        self._sizes.clear()

    def _replaced(self, old: list[Any]) -> None:
        """There are new items in place of `old`."""

    def _slots_of(self, wanted: list[Any]) -> list[int | None]:
        items = self._all_items
        if len(wanted) > 8:
            try:
                slots = dict(zip(reversed(items), range(len(items) - 1, -1, -1), strict=True))
                return list(map(slots.get, wanted))
            except TypeError:  # They cannot be hashed.
                pass
        return [items.index(item) if item in items else None for item in wanted]

    def _required_slots(self, wanted: list[Any]) -> list[int]:
        slots = self._slots_of(wanted)
        if None in slots:
            raise ValueError(f"{wanted[slots.index(None)]!r:.60} is not one of the items")
        return [slot for slot in slots if slot is not None]

    def _description(self, slot: int) -> tf.TextLike:
        text = self._descriptions.get(slot)
        if text is None and (describe := self.describe) is not None:
            text = describe(self._all_items[slot])
        return "" if text is None else as_text(text)

    def _sync(self) -> int:
        self._wrapped.clear()
        if (self.format, self.describe) != self._spelled_by:
            self._spelled_by = self.format, self.describe
            self._sizes.clear()
            self._sieve.forget()
        order = (
            self._order if len(self._order) == len(self._all_items) else range(len(self._all_items))
        )
        return self._sift(order, self._slot() if self._pinned else None)

    def _test(self) -> Test | None:
        return self._have_words if self._words else None

    def _have_words(self, slots: list[int]) -> list[bool]:
        texts = [str(self.render_item(self._all_items[slot])) for slot in slots]
        if self._descriptions or self.describe:
            texts = [
                f"{text}\n{self._description(at)}" for text, at in zip(texts, slots, strict=True)
            ]
        return have_words(texts, self._words)

    def _item(self, index: int) -> Any:
        return self._all_items[self._shown[index]]

    def _takes_text(self, text: str) -> bool:
        return self.filterable and (text != " " or bool(self.query))

    def _lines_under(self, index: int) -> list[tf.TextLike]:
        if (lines := self._wrapped.get((index, self._cols))) is None:
            text = self._underlined(self._description(int(self._shown[index])), self._words)
            lines = tf.text.wrap(text, self._cols - self._INDENT) if text else []
            self._wrapped[index, self._cols] = lines
        return lines

    def _item_height(self, index: int) -> int:
        return 1 + len(self._lines_under(index)) if self._descriptions or self.describe else 1

    def _draw_items(self, plane: tf.Plane, visible: Visible) -> None:
        x, width = self._INDENT, self._cols - self._INDENT
        for index, y, height in visible:
            label = self._underlined(self.render_item(self._item(index)), self._words)
            plane.put_text(y, x, label, width=width, style=tf.Style.BOLD if height > 1 else None)
            for row, line in enumerate(self._lines_under(index) if height > 1 else (), y + 1):
                plane.put_text(row, x, line, fg=self.theme.muted, width=width)
            self._draw_mark(plane, y, int(self._shown[index]))
        self._draw_cursor(plane, visible)

    def _draw_mark(self, plane: tf.Plane, y: int, slot: int) -> None:
        """Draw what stands before a label."""


class Selector(_Choices):
    """A list to choose one item from. Typing filters it.

    Items are any objects. A dict gives each its description.
    """

    on_select: Callable[[Any], object] | None = callback()
    """Called with the item on Enter or a double click."""

    def __init__(
        self,
        items: Iterable[Any] = (),
        *,
        value: Any = None,
        on_select: Callable[[Any], object] | None = None,
        format: Callable[[Any], tf.TextLike] | None = None,
        describe: Describe | None = None,
        filterable: bool | None = None,
        placeholder: tf.TextLike | None = None,
        on_highlight: Callable[[Any], object] | None = None,
        **options: Unpack[tf.WidgetOptions],
    ) -> None:
        super().__init__(items, **options)
        assign(self, format=format, describe=describe, filterable=filterable)
        assign(self, placeholder=placeholder, on_highlight=on_highlight)
        assign(self, value=value, on_select=on_select)

    @property
    def value(self) -> Any:
        """The item under the cursor, or None. Assigning one that the query hides clears that."""
        return self._current()

    @value.setter
    def value(self, item: Any) -> None:
        with self._own_lock:
            (slot,) = self._required_slots([item])
            self._count_all()
            if (index := position(self._shown, slot)) is None:
                self.query, index = "", slot
                self._count_all()
            self._go(index)

    def _choose(self) -> bool:
        return self._hand_over(self.on_select)


class MultiSelector(_Choices):
    """A list to tick any number of items in, with Space or a click. Typing filters it."""

    on_change: Callable[[list[Any]], object] | None = callback()
    """Called with `value` when the user has changed it."""
    on_submit: Callable[[list[Any]], object] | None = callback()
    """Called with `value` on Enter."""

    _INDENT = 6
    _ticked: frozenset[int] = frozenset()

    def __init__(
        self,
        items: Iterable[Any] = (),
        *,
        value: Iterable[Any] | None = None,
        on_change: Callable[[list[Any]], object] | None = None,
        on_submit: Callable[[list[Any]], object] | None = None,
        format: Callable[[Any], tf.TextLike] | None = None,
        describe: Describe | None = None,
        filterable: bool | None = None,
        placeholder: tf.TextLike | None = None,
        on_highlight: Callable[[Any], object] | None = None,
        **options: Unpack[tf.WidgetOptions],
    ) -> None:
        super().__init__(items, **options)
        assign(self, format=format, describe=describe, filterable=filterable)
        assign(self, placeholder=placeholder, on_highlight=on_highlight)
        assign(self, value=value, on_change=on_change, on_submit=on_submit)

    @property
    def value(self) -> list[Any]:
        """The items that are ticked, shown or not, in the order of the list."""
        with self._synced():
            return [self._all_items[slot] for slot in sorted(self._ticked)]

    @value.setter
    def value(self, items: Iterable[Any]) -> None:
        with self._own_lock:
            self._ticked = frozenset(self._required_slots(_checked_items(items)))
        self.refresh()

    @property
    def highlighted(self) -> Any:
        """The item under the cursor, or None."""
        return self._current()

    def _replaced(self, old: list[Any]) -> None:
        slots = self._slots_of([old[slot] for slot in self._ticked])
        self._ticked = frozenset(slot for slot in slots if slot is not None)

    def _takes_text(self, text: str) -> bool:
        return self.filterable and text != " "

    def _draw_mark(self, plane: tf.Plane, y: int, slot: int) -> None:
        plane.put_text(y, 2, "[ ]", fg=self.theme.muted)
        if slot in self._ticked:
            plane.put_text(y, 3, "✓", fg=self.theme.success, style=tf.Style.BOLD)

    def _clicked(self, index: int, event: tf.Mouse) -> None:
        self._toggle()

    def _choose(self) -> bool:
        if self.on_submit is not None:
            self.emit(self.on_submit, self.value)
        return self.on_submit is not None

    @tf.binding("space", help="Tick")
    def _toggle(self) -> None:
        if self.index is not None and (slot := self._slot()) is not None:
            self._tick(frozenset([slot]))

    @tf.binding("ctrl+a", help="All")
    def _toggle_all(self) -> None:
        with self._own_lock:
            self._count_all()
            slots = frozenset(as_array(self._shown).tolist())
        self._tick(slots)

    def _tick(self, slots: frozenset[int]) -> None:
        with self._own_lock:
            self._ticked = self._ticked - slots if slots <= self._ticked else self._ticked | slots
        self.refresh()
        if slots and self.on_change is not None:
            self.emit(self.on_change, self.value)
