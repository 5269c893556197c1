"""One choice among a few."""

from collections.abc import Callable, Iterable
from typing import Any, Generic, TypeVar, Unpack

import tuiframe as tf
from tuiframe.kit.checks import Direction, checked_direction
from tuiframe.kit.looks import choice_width, draw_choice, first_shown, is_click
from tuiframe.kit.old_options import assign, callback, dependent_state, function

Item = TypeVar("Item")


def _checked_items(group: "RadioGroup[Any]", items: Iterable[Any]) -> tuple[Any, ...]:
    if isinstance(items, str | tf.Text) or not isinstance(items, Iterable):
        raise TypeError(f"expected a list of items, not {items!r}")
    items = tuple(items)
    if group.value not in items:
        group.value = None
    return items


def _checked_value(group: "RadioGroup[Any]", value: object) -> object:
    if value is not None and value not in group.items:
        raise ValueError(f"{value!r} is not one of the items {list(group.items)}")
    return value


class RadioGroup(tf.Widget, Generic[Item]):
    """Items of any type, of which one is the `value`: None until one is chosen.

    The group is one stop for Tab, and the arrows choose. `format` gives an item's text.
    """

    focusable = True
    items: tf.state[tuple[Item, ...]] = dependent_state((), check=_checked_items)
    value: tf.state[Item | None] = dependent_state[Any](None, check=_checked_value)
    format: Callable[[Any], tf.TextLike] | None = function()
    direction = tf.state[Direction]("column", check=checked_direction)
    on_change: Callable[[Item], object] | None = callback()
    _pointed = tf.state[int | None](None)
    _scroll = 0

    def __init__(
        self,
        items: Iterable[Item] | None = None,
        *,
        value: Item | None = None,
        format: Callable[[Item], tf.TextLike] | None = None,
        direction: Direction | None = None,
        on_change: Callable[[Item], object] | None = None,
        **options: Unpack[tf.WidgetOptions],
    ) -> None:
        super().__init__(**options)
        assign(self, items=items, value=value, format=format, direction=direction)
        assign(self, on_change=on_change)

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """Room for all the items."""
        widths = [choice_width(self._label(item)) for item in self.items]
        if self.direction == "row":
            return min(len(widths), 1), max(sum(widths) + len(widths) - 1, 0)
        return len(widths), max(widths, default=0)

    def draw(self, plane: tf.Plane) -> None:
        """Draw the items that fit, among them the chosen one."""
        items, chosen = self.items, self._chosen()
        for index, place in self._places(items).items():
            draw_choice(
                self,
                plane,
                (place.y, place.x),
                "(●)" if index == chosen else "( )",
                self._label(items[index]),
                focused=self.focused and index == (chosen or 0),
                hovered=self.hovered and index == self._pointed,
            )

    def on_key(self, event: tf.Key) -> tf.Handled:
        """The arrows, Home and End choose. Space and Enter choose the first if none is chosen."""
        chosen, count = self._chosen(), len(self.items)
        if event.action == "release" or not count:
            return False
        at = chosen or 0
        moves = {"up": at - 1, "left": at - 1, "down": at + 1, "right": at + 1, "space": at}
        moves |= {"home": 0, "end": -1} | ({"enter": 0} if chosen is None else {})
        if event.name not in moves:
            return False
        self._choose(moves[event.name] % count)
        return True

    def on_mouse(self, event: tf.Mouse) -> tf.Handled:
        """A click chooses."""
        places = self._places(self.items).items()
        self._pointed = next((at for at, place in places if place.contains(event.y, event.x)), None)
        if is_click(event) and self._pointed is not None:
            self._choose(self._pointed)
            return True
        return False

    def _label(self, item: Item) -> tf.TextLike:
        text = item if self.format is None else self.format(item)
        return text if isinstance(text, tf.Text) else str(text)

    def _chosen(self) -> int | None:
        items, value = self.items, self.value
        return items.index(value) if value in items else None

    def _choose(self, index: int) -> None:
        if index != self._chosen():
            self.value = item = self.items[index]
            self.emit(self.on_change, item)
        if place := self._places(self.items).get(index):
            self.reveal(place)

    def _places(self, items: tuple[Item, ...]) -> dict[int, tf.Rect]:
        """Where the items lie, scrolled just enough to show the chosen one."""
        in_row = self.direction == "row"
        widths = [choice_width(self._label(item)) for item in items]
        lengths = [width + 1 for width in widths] if in_row else [1] * len(items)
        room = self.size[1] + 1 if in_row else self.size[0]
        self._scroll = first_shown(lengths, room, self._chosen() or 0, self._scroll)
        places, at = {}, 0
        for index in range(self._scroll, len(items)):
            if at >= room:
                break
            places[index] = tf.Rect(*((0, at) if in_row else (at, 0)), 1, widths[index])
            at += lengths[index]
        return places
