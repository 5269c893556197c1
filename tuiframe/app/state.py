"""Attributes that redraw their widget when they are assigned."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from copy import copy
from functools import partial
from typing import Any, Generic, Protocol, Self, TypeVar, overload

import numpy as np

from tuiframe.app.observable import Observable, local, snapshots, write_lock

T = TypeVar("T")
Method = TypeVar("Method", bound=Callable[..., Any])

# Any other value may have been changed in place, so assigning it again always redraws.
_IMMUTABLE = frozenset({bool, int, float, str, bytes, type(None)})
_CONTAINERS = (list, dict, set, deque, bytearray, np.ndarray)
_ASK: Any = object()  # In place of a default that has to be copied or computed.


class Stateful(Protocol):
    """A widget or an app."""

    @property
    def _tf_node(self) -> Observable: ...


class state(Generic[T]):
    """An attribute of a widget or an app. Assigning it, from any thread, schedules a redraw.

    Any other widget that read it in `draw` is redrawn too. While a frame is laid out and drawn,
    it sees one value, whatever other threads assign.

    Args:
        default: The value until one is assigned. Each instance gets its own shallow copy of a
            list, dict, set, deque or array.
        check: Is given each assigned value, and returns what to store or raises.
        subclass_default: Whether a subclass may give another default, as a class attribute.
        added: For state that is new in a class that others have already subclassed. A subclass
            may then go on using the name for a method or a value of its own, which is kept as it
            is. The class itself reads the state with `value_in`.

    Example:
        ```python
        class Counter(tf.Widget):
            count = tf.state(0, check=int)

            def draw(self, plane):
                plane.put_text(0, 0, str(self.count))
        ```
    """

    def __init__(
        self,
        default: T,
        *,
        check: Callable[[Any], T] | None = None,
        subclass_default: bool = True,
        added: bool = False,
    ) -> None:
        self._check, self._subclass_default = check, subclass_default
        self._validator: Callable[[Any, Any], T] | None = None
        self._watcher: Callable[[Any], object] | None = None
        self._getter: Callable[[Any], T] | None = None
        self._setter: Callable[[Any, Any], object] | None = None
        self._has_derived = False
        self._added = added
        self._overridable = added  # Whether a subclass may define a method of this name.
        self._set_default(default)

    def __set_name__(self, owner: type, name: str) -> None:
        self._name, self._owner = name, owner

    def value_in(self, instance: Stateful) -> T:
        """The value of `added` state, or the default if a subclass has put something else there.

        Args:
            instance: The widget or the app.
        """
        value: T = getattr(instance, self._name)
        if value is self._default or not self._is_lent(type(instance)):
            return value
        return self._checked_or(value, self._default)

    def validator(self, method: Method) -> Method:
        """Decorate a method that is like `check`, and can also read the widget's other state.

        Args:
            method: Is given the value after `check`, on the thread that assigns. It returns what
                to store, or raises.
        """
        self._validator = method
        return method

    def watcher(self, method: Method) -> Method:
        """Decorate a method that is called after a change, on the app's thread.

        After a change from another thread, it is called before the next event or frame, once or
        more. It is not called for the options that a constructor assigns.

        Args:
            method: Takes no arguments.
        """
        self._watcher = method
        return method

    def getter(self, method: Method) -> Method:
        """Decorate a method that computes the value, as that of a property does.

        A widget that reads it in `draw` is redrawn at this one's next `refresh`.

        Args:
            method: Returns the value. Any thread may call it.
        """
        self._getter, self._unset = method, _ASK
        return method

    def setter(self, method: Method) -> Method:
        """Decorate the method that stores the value for a `getter`. Without one it is read-only.

        Args:
            method: Is given the value after `check`, on the thread that assigns.
        """
        self._setter = method
        return method

    @overload
    def __get__(self, instance: None, owner: type | None = None) -> Self: ...
    @overload
    def __get__(self, instance: Stateful, owner: type | None = None) -> T: ...

    def __get__(self, instance: Stateful | None, owner: type | None = None) -> Self | T:
        if instance is None:
            return self
        values = instance.__dict__
        value: T = values[self._name] if self._name in values else self._unset  # noqa: SIM401
        if (snapshot := local.snapshot) is None:
            return self._first_value(instance) if value is _ASK else value
        if (reader := snapshot.reader) is not None and reader.owner is not instance:
            instance._tf_node.add_reader(reader)
        if value is _ASK:
            value = self._first_value(instance)
        # After the value is read, since a writer saves the old one before it stores the new.
        if snapshot.replaced:
            value = snapshot.replaced.get((instance._tf_node, self._name), value)
        return value

    def __set__(self, instance: Stateful, value: T) -> None:
        node = instance._tf_node
        if self._added and not node.constructing and self._is_lent(type(instance)):
            if (checked := self._checked_or(value, _ASK)) is _ASK:
                instance.__dict__[self._name] = value
                node.forget_derived()
                node.refresh()
                return
            if self._getter is not None:
                instance.__dict__.pop(self._name, None)
                value = checked
        elif (check := self._check) is not None:
            value = check(value)
        if (validator := self._validator) is not None:
            value = validator(instance, value)
        watcher = None if node.constructing else self._watcher
        if self._getter is not None:
            self._call_setter(instance, value)
            deferred = watcher is not None and node.defer(watcher)
        else:
            values, name = instance.__dict__, self._name
            with write_lock:
                old = values.get(name, self._default)
                if snapshots:
                    old = self._hide_change(instance, old)
                values[name] = value
                if type(old) is type(value) in _IMMUTABLE and old == value:
                    return
                if self._has_derived:
                    node.forget_derived()
                # Under the lock, so that no frame sees the value before the watcher has.
                deferred = watcher is not None and node.defer(watcher)
        if watcher is not None and not deferred:
            watcher(instance)
        if not (snapshots and node.is_drawing()):
            node.refresh()
        elif type(value) in _IMMUTABLE:
            # Any other value always counts as new, and two draws could wake each other for ever.
            node.refresh_readers()

    def _is_lent(self, cls: type) -> bool:
        """Whether a class is a subclass from another package, which may have had the name first."""
        package = self._owner.__module__.partition(".")[0]
        return self._added and cls.__module__.partition(".")[0] != package

    def _checked_or(self, value: Any, otherwise: T) -> T:
        try:
            return value if self._check is None else self._check(value)
        except (TypeError, ValueError):
            return otherwise

    def _set_default(self, default: T) -> None:
        self._default = default
        plain = self._getter is None and not isinstance(default, _CONTAINERS)
        self._unset = default if plain else _ASK

    def _first_value(self, instance: Stateful) -> T:
        value: T
        if self._getter is None:
            value = instance.__dict__.setdefault(self._name, copy(self._default))
        elif (snapshot := local.snapshot) is None or snapshot.reader is None:
            value = self._getter(instance)
        else:
            key = instance._tf_node, self._name
            if key not in snapshot.computed:
                snapshot.computed[key] = self._getter(instance)
            value = snapshot.computed[key]
        return value

    def _call_setter(self, instance: Stateful, value: T) -> None:
        if self._setter is None:
            raise AttributeError(f"{type(instance).__name__}.{self._name} cannot be assigned")
        self._setter(instance, value)
        if local.snapshot is not None:
            local.snapshot.computed.clear()

    def _hide_change(self, instance: Stateful, old: T) -> T:
        """Leave `old` with other threads' frames, and return the value that this thread saw."""
        key, seen = (instance._tf_node, self._name), old
        for snapshot in snapshots:
            if snapshot is local.snapshot:
                seen = snapshot.replaced.pop(key, old)
            elif key not in snapshot.replaced:
                unread = old is self._default and self._unset is _ASK
                snapshot.replaced[key] = self._first_value(instance) if unread else old
                snapshot.afterwards[key] = partial(self._announce, instance)
        return seen

    def _announce(self, instance: Stateful) -> None:
        node = instance._tf_node
        if self._has_derived:
            node.forget_derived()
        if self._watcher is not None and not node.constructing:
            node.defer(self._watcher, always=True)
        node.refresh()

    def _with_default(self, cls: type, default: Any) -> Self:
        twin = copy(self)
        check = None if self._is_lent(cls) else self._check
        twin._set_default(default if check is None else check(default))
        return twin
