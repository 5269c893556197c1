"""One choice among a few."""

from collections.abc import Callable, Iterable
from typing import Any, Generic, TypeVar

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import checks, option
from tuiframe.widgets.controls.choice import choice_width, draw_choice

Item = TypeVar("Item")

_MOST_MEASURED = 1000  # A group of more items than this takes the whole width.


def _checked_items(items: Iterable[Any]) -> tuple[Any, ...]:
    if isinstance(items, str | tf.Text) or not isinstance(items, Iterable):
        raise TypeError(f"expected a list of items, not {kit.quote(items)}")
    return tuple(items)


@kit.near_misses(selected="value", options="items", choices="items")
@kit.options
class RadioGroup(tf.Widget, Generic[Item]):
    """A few items, of which one is chosen. The group is one stop for Tab, and the arrows choose.

    Args:
        items: Any objects. Assigning new ones keeps `value` if it is among them.
        value: The item that is chosen, or None.
        format: Is given an item, and returns its text. By default that is `str(item)`.
        direction: `"column"` or `"row"`.
        on_change: Is called with the item when the user chooses another.

    Example:
        ```python
        RadioGroup([1, 5, 60], value=5, format=lambda seconds: f"{seconds} s", direction="row")
        ```
    """

    focusable = True
    items: option[tuple[Item, ...], Iterable[Item]] = option(
        default=(), check=_checked_items, kw_only=False
    )
    value: option[Item | None] = option(default=None)
    format: Callable[[Item], tf.TextLike] | None = kit.callback(allow_async=False)
    direction: option[checks.Direction] = option(default="column", check=checks.direction)
    on_change: Callable[[Item], object] | None = kit.callback()
    __pointed = tf.state[int | None](None)
    __strip = kit.part(lambda _: kit.Strip(), before_init=True)

    @items.validator
    def __keep_value(self, items: tuple[Item, ...]) -> tuple[Item, ...]:
        if self.value not in items:
            self.value = None
        return items

    @value.validator
    def __check_value(self, value: Item | None) -> Item | None:
        if value is not None and value not in self.items:
            raise ValueError(f"{kit.quote(value)} is not one of the items {list(self.items[:20])}")
        return value

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """Room for all the items."""
        items, in_row = self.items, self.direction == "row"
        height = min(len(items), 1) if in_row else len(items)
        if len(items) > _MOST_MEASURED:
            return height, None
        widths = [choice_width(self.__label(item)) for item in items]
        return height, max(sum(widths) + len(widths) - 1, 0) if in_row else max(widths, default=0)

    def draw(self, plane: tf.Plane) -> None:
        """Draw the items that fit, among them the chosen one."""
        items, chosen = self.items, self.__chosen()
        for index, place in self.__places(items).items():
            draw_choice(
                self,
                plane,
                (place.y, place.x),
                "(●)" if index == chosen else "( )",
                self.__label(items[index]),
                focused=self.focused and index == (chosen or 0),
                hovered=self.hovered and index == self.__pointed,
            )

    def on_key(self, event: tf.Key) -> tf.Handled:
        """The arrows, Home and End choose. Space and Enter choose the first if none is chosen."""
        chosen, count = self.__chosen(), len(self.items)
        if event.action == "release" or not count:
            return False
        at = chosen or 0
        moves = {"up": at - 1, "left": at - 1, "down": at + 1, "right": at + 1, "space": at}
        moves |= {"home": 0, "end": -1} | ({"enter": 0} if chosen is None else {})
        if event.name not in moves:
            return False
        self.__choose(moves[event.name] % count)
        return True

    def on_mouse(self, event: tf.Mouse) -> tf.Handled:
        """A click chooses."""
        places = self.__places(self.items).items()
        self.__pointed = next(
            (at for at, place in places if place.contains(event.y, event.x)), None
        )
        if kit.is_click(event) and self.__pointed is not None:
            self.__choose(self.__pointed)
            return True
        return False

    def __label(self, item: Item) -> tf.TextLike:
        text = item if self.format is None else self.format(item)
        return text if isinstance(text, tf.Text) else str(text)

    def __chosen(self) -> int | None:
        items, value = self.items, self.value
        try:
            return items.index(value)
        except ValueError:
            return None

    def __choose(self, index: int) -> None:
        if index != self.__chosen():
            try:
                self.value = item = self.items[index]
            except (IndexError, ValueError):  # Another thread has just replaced the items.
                return
            kit.unshadowed(self).emit(self.on_change, item)
        if place := self.__places(self.items).get(index):
            kit.unshadowed(self).reveal(place)

    def __places(self, items: tuple[Item, ...]) -> dict[int, tf.Rect]:
        """Where the items lie, scrolled just enough to show the chosen one."""
        in_row = self.direction == "row"

        def width(index: int) -> int:
            return choice_width(self.__label(items[index]))

        room = self.size[1] + 1 if in_row else self.size[0]
        length = (lambda index: width(index) + 1) if in_row else (lambda _: 1)
        spans = self.__strip.fit(
            len(items), length, room, min(self.__chosen() or 0, len(items) - 1)
        )
        return {
            index: tf.Rect(*((0, at) if in_row else (at, 0)), 1, width(index))
            for index, (at, _) in spans.items()
        }
