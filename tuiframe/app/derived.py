"""Values that a widget works out from some of its state, and keeps while that stays the same."""

from __future__ import annotations

from collections.abc import Callable
from enum import Enum
from functools import lru_cache
from typing import Any, Generic, Self, TypeVar, overload

from tuiframe._messages import quote
from tuiframe.app.observable import local
from tuiframe.app.state import state
from tuiframe.app.widget import Widget
from tuiframe.engine.color import Color
from tuiframe.engine.text.styled import Text

T = TypeVar("T")

_SURROUNDINGS = ("theme", "capabilities", "enabled")
_CONSTANTS = (str, float, int, type(None), Enum, Color, Text, bytes)


class Derived(Generic[T]):
    """The attribute that `derived` makes."""

    def __init__(self, method: Callable[[Any], T], sources: tuple[state[Any], ...]) -> None:
        self._method, self.sources, self.__doc__ = method, sources, method.__doc__
        for source in sources:
            source._has_derived = True

    @overload
    def __get__(self, widget: None, owner: type | None = None) -> Self: ...
    @overload
    def __get__(self, widget: Widget, owner: type | None = None) -> T: ...

    def __get__(self, widget: Widget | None, owner: type | None = None) -> Self | T:
        if widget is None:
            return self
        node, snapshot = widget._tf_node, local.snapshot
        reader, kept = None if snapshot is None else snapshot.reader, node.derived
        if reader is not node and reader is not None:
            node.add_reader(reader)
        if self in kept:
            return kept[self]  # type: ignore[no-any-return]
        cls: type = type(widget)
        # In a draw, another thread's assignment is announced again afterwards, and drops this.
        if reader is not node or not (node.hears_of_disabling() and _is_told(self, cls)):
            return self._method(widget)
        if not all(_is_constant(getattr(widget, source._name)) for source in self.sources):
            node.derived_in_place = True
        value = kept[self] = self._method(widget)
        return value


def derived(*sources: state[Any]) -> Callable[[Callable[[Any], T]], Derived[T]]:
    """Make a method an attribute that is worked out again only when some state has changed.

    It saves a `draw` from reading options that seldom change, and from working with them, in frame
    after frame. The method may also read `theme`, `capabilities` and `enabled`, but nothing else
    that changes. If a source is a list or the like, `refresh` has it worked out again too. Give it
    a name with two leading underscores, as for a `part`.

    Args:
        *sources: All of the widget's own state that the method reads. If a subclass replaces one
            with a property, the method is called each time.

    Example:
        ```python
        class Dot(tf.Widget):
            color = tf.state("accent")

            @kit.derived(color)
            def __pale(self):
                return self.theme.resolve(self.color).mix(self.theme.text, 0.5)

            def draw(self, plane):
                plane.put_text(0, 0, "●", fg=self.__pale)
        ```
    """
    for source in sources:
        if not isinstance(source, state):
            raise TypeError(
                f"derived takes the state that the method reads, as in @kit.derived(color), "
                f"not {quote(source)}"
            )
    return lambda method: Derived(method, sources)


def _is_constant(value: object) -> bool:
    return all(map(_is_constant, value)) if type(value) is tuple else isinstance(value, _CONSTANTS)


@lru_cache(maxsize=512)
def _is_told(attribute: Derived[Any], cls: type) -> bool:
    """Whether each change to what an attribute depends on is announced, in this class."""
    found = [getattr(cls, source._name, None) for source in attribute.sources]
    return all(
        isinstance(each, state) and each._has_derived and each._getter is None for each in found
    ) and all(getattr(cls, name) is getattr(Widget, name) for name in _SURROUNDINGS)
