"""Keys bound to actions."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from tuiframe.terminal.keys import normalize_key

Method = TypeVar("Method", bound=Callable[[Any], object])

_MARK = "_tuiframe_bindings"


@dataclass(frozen=True, eq=False)
class Binding:
    """Keys, what they do, and the words that a footer shows for them."""

    keys: tuple[str, ...]
    action: Callable[[], object]
    help: str = ""
    anywhere: bool = False
    """Whether the keys work wherever the focus is, as long as their widget shows."""


def binding(*keys: str, help: str = "", anywhere: bool = False) -> Callable[[Method], Method]:
    """Call the decorated method, plain or async, when one of `keys` is pressed.

    The keys work while the focus is within the widget, or with `anywhere` while it shows. A method
    that returns False passes the key on. A subclass that overrides the method keeps its keys.
    """
    names = checked_keys(keys)

    def mark(method: Method) -> Method:
        setattr(method, _MARK, ((names, help, anywhere), *getattr(method, _MARK, ())))
        return method

    return mark


def checked_keys(keys: tuple[str, ...]) -> tuple[str, ...]:
    """Key names in their canonical spelling."""
    if not keys or not all(isinstance(key, str) for key in keys):
        raise TypeError('a binding needs the name of at least one key, as in binding("ctrl+s")')
    return tuple(map(normalize_key, keys))


def declared_bindings(cls: type) -> list[tuple[str, tuple[str, ...], str, bool]]:
    """Each bound method's name, keys, help and reach. Those of subclasses come first, and win."""
    marks: dict[str, Any] = {}
    for base in cls.__mro__:
        for name, value in vars(base).items():
            if isinstance(found := getattr(value, _MARK, None), tuple):
                marks.setdefault(name, found)
    return [(name, keys, help, far) for name, found in marks.items() for keys, help, far in found]
