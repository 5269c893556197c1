"""Attributes that redraw their widget when they are assigned."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from contextvars import ContextVar
from copy import copy
from typing import TYPE_CHECKING, Any, Generic, Self, TypeVar, overload

import numpy as np

if TYPE_CHECKING:
    from tuiframe.app.component import Component
    from tuiframe.app.node import Node

T = TypeVar("T")

drawing: ContextVar[Node | None] = ContextVar("tuiframe.drawing", default=None)
"""The node whose `draw` is running."""

# Any other value may have been changed in place, so assigning it again always redraws.
_IMMUTABLE = (bool, int, float, str, bytes, type(None))
_CONTAINERS = (list, dict, set, deque, bytearray, np.ndarray)


class state(Generic[T]):
    """An attribute of a widget or an app. Assigning it, from any thread, schedules a redraw.

    Any other widget that read it in `draw` is redrawn too. `check` is given each assigned value,
    and returns what to store or raises. Each instance gets its own shallow copy of a default that
    is a list, dict, set, deque or array.
    """

    def __init__(self, default: T, *, check: Callable[[Any], T] | None = None) -> None:
        self._default, self._check = default, check

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    @overload
    def __get__(self, instance: None, owner: type | None = None) -> Self: ...
    @overload
    def __get__(self, instance: Component, owner: type | None = None) -> T: ...

    def __get__(self, instance: Component | None, owner: type | None = None) -> Self | T:
        if instance is None:
            return self
        reader = drawing.get()
        if reader is not None and reader is not instance._tf_node:
            instance._tf_node.add_reader(reader)
        values: dict[str, T] = instance.__dict__
        if self._name not in values:
            shared = isinstance(self._default, _CONTAINERS)
            return values.setdefault(self._name, copy(self._default) if shared else self._default)
        return values[self._name]

    def __set__(self, instance: Component, value: T) -> None:
        if self._check is not None:
            value = self._check(value)
        old = self._peek(instance)
        instance.__dict__[self._name] = value
        if type(value) in _IMMUTABLE and type(old) is type(value) and old == value:
            return
        if drawing.get() is not instance._tf_node:
            self._changed(instance._tf_node)
        elif type(value) in _IMMUTABLE:
            # Any other value always counts as new, and two draws could wake each other for ever.
            instance._tf_node.refresh_readers()

    def _peek(self, instance: Component) -> T:
        value: T = instance.__dict__.get(self._name, self._default)
        return value

    def _changed(self, node: Node) -> None:
        node.refresh()

    def _with_default(self, default: Any) -> Self:
        twin = copy(self)
        twin._default = default if self._check is None else self._check(default)
        return twin


class layout_state(state[T]):
    """State that the parent's layout depends on."""

    def _changed(self, node: Node) -> None:
        node.measures = None
        if node.parent is not None:
            node.parent.refresh()
        node.refresh()


class inherited_state(state[T]):
    """State that changes how the descendants look, and whether they may keep the focus."""

    def _changed(self, node: Node) -> None:
        node.refresh_family()
