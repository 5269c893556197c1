"""How a widget takes its arguments, and the kinds of state that hold them."""

from collections.abc import Callable
from typing import Any, TypeVar

import tuiframe as tf
from tuiframe.kit.checks import checked_callback, checked_function
from tuiframe.kit.declaring import assign as assign

T = TypeVar("T")
Class = TypeVar("Class", bound=type)


class dependent_state(tf.state[T]):
    """State whose `check(widget, value)` also sees the widget, and so its other state."""

    def __init__(self, default: T, *, check: Callable[[Any, Any], T]) -> None:
        super().__init__(default)
        self._check_on = check

    def __set__(self, instance: Any, value: T) -> None:
        super().__set__(instance, self._check_on(instance, value))


class watched_state(tf.state[T]):
    """State that calls `changed(widget)` after each assignment."""

    def __init__(
        self, default: T, *, check: Callable[[Any], T], changed: Callable[[Any], object]
    ) -> None:
        super().__init__(default, check=check)
        self._tell = changed

    def __set__(self, instance: Any, value: T) -> None:
        super().__set__(instance, value)
        self._tell(instance)


class _Function:
    """An attribute that holds a function or None. Unlike state, a method may override it."""

    def __init__(self, check: Callable[[str, Any], Any]) -> None:
        self._check = check

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, widget: tf.Widget | None, owner: type | None = None) -> Any:
        return None if widget is None else vars(widget).get(self._name)

    def __set__(self, widget: tf.Widget, value: object) -> None:
        vars(widget)[self._name] = self._check(self._name, value)
        widget.refresh()


def callback() -> Any:
    """An option that holds a plain or async function, or None."""
    return _Function(checked_callback)


def function() -> Any:
    """Like `callback`, for a function whose result is needed at once."""
    return _Function(checked_function)


def refuse_defaults(cls: type, *names: str) -> None:
    """Keep a subclass from hiding properties behind class defaults, which nothing would read."""
    for name in names:
        inherited = any(isinstance(vars(base).get(name), property) for base in cls.__mro__[1:])
        if inherited and name in vars(cls) and not hasattr(vars(cls)[name], "__get__"):
            raise TypeError(
                f"{cls.__name__}.{name} cannot have a class default; assign it in __init__"
            )


class _Unset:
    def __get__(self, instance: object, owner: type) -> "_Unset":
        if instance is None:
            return self
        raise AttributeError(
            f"{owner.__name__}.__init__ must call super().__init__() before the widget is used"
        )


def needs_init(cls: Class) -> Class:
    """Have the private attributes that `__init__` makes say so, if they are read without it."""
    for base in cls.__mro__[:-1]:
        if (init := vars(base).get("__init__")) is not None:
            for name in init.__code__.co_names:
                if name[0] == "_" and name not in init.__globals__ and not hasattr(cls, name):
                    setattr(cls, name, _Unset())
    return cls
