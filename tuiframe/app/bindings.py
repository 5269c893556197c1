"""Keys bound to actions."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

from tuiframe.terminal.keys import normalize_key

Method = TypeVar("Method", bound=Callable[[Any], object])

_MARK = "_tuiframe_bindings"


@dataclass(frozen=True, eq=False)
class Binding:
    """Keys, and what they do. `bind` returns one, and `App.active_bindings` lists them.

    Args:
        keys: The names of the keys.
        action: The function that they call.
        help: The words that a `Footer` shows.
        anywhere: Whether the keys work wherever the focus is, as long as their widget shows.
        priority: Whether the keys come here first, ahead of the focused widget.

    Example:
        ```python
        for each in app.active_bindings:
            print(each.keys, each.help)
        ```
    """

    keys: tuple[str, ...]
    action: Callable[[], object]
    help: str = ""
    anywhere: bool = False
    priority: bool = False


class Declared(NamedTuple):
    """A binding of a class, with the name of its method."""

    method: str
    keys: tuple[str, ...]
    help: str
    anywhere: bool
    priority: bool


def binding(
    *keys: str, help: str = "", anywhere: bool = False, priority: bool = False
) -> Callable[[Method], Method]:
    """Call the decorated method, plain or async, when one of `keys` is pressed.

    A method that returns False passes the key on. A subclass that overrides the method keeps its
    keys.

    Args:
        *keys: The names of the keys, such as `"q"` or `"ctrl+s"`.
        help: The words that a `Footer` shows. Without them the binding is not listed.
        anywhere: Whether the keys work for as long as the widget shows, and not only while the
            focus is within it.
        priority: Whether the keys come here first, so that a focused text field cannot take them.
    """
    names = checked_keys(keys)

    def mark(method: Method) -> Method:
        setattr(method, _MARK, ((names, help, anywhere, priority), *getattr(method, _MARK, ())))
        return method

    return mark


def checked_keys(keys: tuple[str, ...]) -> tuple[str, ...]:
    """Key names in their canonical spelling."""
    if not keys or not all(isinstance(key, str) for key in keys):
        raise TypeError('a binding needs the name of at least one key, as in binding("ctrl+s")')
    return tuple(map(normalize_key, keys))


def declared_bindings(cls: type) -> list[Declared]:
    """The bindings of a class. Those of subclasses come first, and win."""
    marks: dict[str, Any] = {}
    for _, name, found in _marks(cls):
        marks.setdefault(name, found)
    return [Declared(name, *mark) for name, found in marks.items() for mark in found]


def shadowed_methods(cls: type) -> dict[str, Any]:
    """By name, the inherited methods that a binding of the same name hides."""
    found = {}
    for name, binder in {name: base for base, name, _ in _marks(cls)}.items():
        for base in cls.__mro__[cls.__mro__.index(binder) + 1 :]:
            if name in vars(base):
                found[name] = vars(base)[name]
                break
    return found


def _marks(cls: type) -> Iterator[tuple[type, str, Any]]:
    for base in cls.__mro__:
        for name, value in vars(base).items():
            if isinstance(found := getattr(value, _MARK, None), tuple):
                yield base, name, found
