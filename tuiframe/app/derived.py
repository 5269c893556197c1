"""Values that a widget works out from some of its state, and keeps while that stays the same."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from typing import Any, Generic, Self, TypeVar, overload

from tuiframe._messages import quote
from tuiframe.app.state import state
from tuiframe.app.widget import Widget

T = TypeVar("T")

_SURROUNDINGS = ("theme", "capabilities", "enabled")


class Derived(Generic[T]):
    """The attribute that `derived` makes. A kept value hides it, in the widget's `__dict__`."""

    def __init__(self, method: Callable[[Any], T], sources: tuple[state[Any], ...]) -> None:
        self._method, self.sources, self.__doc__ = method, sources, method.__doc__
        for source in sources:
            source._has_derived = True

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    @overload
    def __get__(self, widget: None, owner: type | None = None) -> Self: ...
    @overload
    def __get__(self, widget: Widget, owner: type | None = None) -> T: ...

    def __get__(self, widget: Widget | None, owner: type | None = None) -> Self | T:
        if widget is None:
            return self
        value, node = self._method(widget), widget._tf_node
        cls: type = type(widget)
        # In a draw, another thread's assignment is announced again afterwards, and drops this.
        if node.is_drawing() and node.hears_of_disabling() and _is_told(self, cls):
            widget.__dict__[self._name] = value
            node.derived.append(self._name)
        return value


def derived(*sources: state[Any]) -> Callable[[Callable[[Any], T]], Derived[T]]:
    """Make a method an attribute that is worked out again only when some state has changed.

    It saves a `draw` from reading options that seldom change, and from working with them, in frame
    after frame. The method may also read `theme`, `capabilities` and `enabled`, but nothing else
    that changes. Give it a name with two leading underscores, as for a `part`.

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


@lru_cache(maxsize=512)
def _is_told(attribute: Derived[Any], cls: type) -> bool:
    """Whether each change to what an attribute depends on is announced, in this class."""
    found = [getattr(cls, source._name, None) for source in attribute.sources]
    return all(
        isinstance(each, state) and each._has_derived and each._getter is None for each in found
    ) and all(getattr(cls, name) is getattr(Widget, name) for name in _SURROUNDINGS)
