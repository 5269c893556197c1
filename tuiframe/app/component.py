"""What widgets and apps have in common: state, bindings, handlers, tasks and timers."""

from __future__ import annotations

from collections.abc import Awaitable, Callable
from functools import cached_property, partial
from inspect import isawaitable
from typing import Any, ClassVar, TypeAlias, TypeVar, TypeVarTuple, cast

from tuiframe._messages import quote
from tuiframe.app.bindings import (
    Binding,
    Declared,
    checked_keys,
    declared_bindings,
    shadowed_methods,
)
from tuiframe.app.jobs import Job, OnError, checked_on_error, checked_timer, once, repeatedly
from tuiframe.app.node import Node
from tuiframe.app.subclassing import adopt_defaults, refuse_hiding, warn_of_near_misses
from tuiframe.engine.clock import current_clock
from tuiframe.terminal.capabilities import Capabilities
from tuiframe.terminal.events import Focus, Key, Mouse, Paste, Resize

Handled: TypeAlias = bool | Awaitable[bool | None] | None
"""What a handler returns, plain or async: True stops the event from bubbling further."""

Arguments = TypeVarTuple("Arguments")
Owner = TypeVar("Owner", bound="Component")

_OFF_SCREEN = Capabilities()


class Component:
    """The base of `Widget` and `App`.

    Private names here and in the containers begin with `_tf_`, to stay out of a subclass's way.
    """

    _tf_declared_bindings: ClassVar[list[Declared]] = []
    _tf_shadowed: ClassVar[dict[str, Any]] = {}
    _tf_unwatched: ClassVar[bool] = False

    @cached_property
    def _tf_node(self) -> Node:
        # Made on first use, so that a subclass may assign state before it calls `super().__init__`.
        node: Node = self.__dict__.setdefault("_tf_node", Node(self))
        return node

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        cls._tf_declared_bindings = declared_bindings(cls)
        cls._tf_shadowed = shadowed_methods(cls)
        refuse_hiding(cls)
        adopt_defaults(cls)
        warn_of_near_misses(cls)

    @property
    def running(self) -> bool:
        """Whether this is, or is part of, an app that runs."""
        return self._tf_node.runtime is not None

    @property
    def capabilities(self) -> Capabilities:
        """What the app's terminal can do."""
        runtime = self._tf_node.runtime
        return _OFF_SCREEN if runtime is None else runtime.capabilities

    def now(self) -> float:
        """Seconds on the monotonic clock that timers follow, which a test can advance."""
        runtime = self._tf_node.runtime
        return (current_clock.get() if runtime is None else runtime.clock).now()

    def refresh(self) -> None:
        """Schedule a redraw, after changing something that is not `state`. Safe from any thread."""
        node = self._tf_node
        if node.derived_in_place:
            node.forget_derived()
        node.refresh()

    def spawn(self, work: Awaitable[object], *, on_error: OnError = None) -> Job:
        """Run a coroutine as a task that ends with its owner.

        Like a timer, it waits until its owner runs, and may be started from any thread.

        Args:
            work: The coroutine, as in `spawn(self.poll())`.
            on_error: Is called with the exception if the task fails. Without it, that ends the app.
        """
        if not isawaitable(work):
            raise TypeError(f"spawn takes a coroutine, as in spawn(self.poll()), not {quote(work)}")
        return Job(self._tf_node, work, checked_on_error(on_error, work))

    def every(
        self, seconds: float, callback: Callable[[], object], *, on_error: OnError = None
    ) -> Job:
        """Call a function at an interval, the first time after one interval.

        Args:
            seconds: The interval. Calls that were missed are skipped, not made up for.
            callback: A plain or async function.
            on_error: Is called with the exception if a call fails, and the timer goes on. Without
                it, a failure ends the app.
        """
        checked_timer(seconds, callback, repeating=True)
        work = partial(repeatedly, seconds, callback, checked_on_error(on_error))
        return Job(self._tf_node, work)

    def after(
        self, seconds: float, callback: Callable[[], object], *, on_error: OnError = None
    ) -> Job:
        """Call a function once, later.

        Args:
            seconds: The delay. With 0, this hands work from a thread to the app.
            callback: A plain or async function.
            on_error: Is called with the exception if the call fails. Without it, that ends the app.
        """
        checked_timer(seconds, callback, repeating=False)
        return Job(self._tf_node, partial(once, seconds, callback), checked_on_error(on_error))

    def emit(self, callback: Callable[[*Arguments], object] | None, *args: *Arguments) -> None:
        """Call an owner's callback, on the app's thread. An async one runs as a task of the app.

        Args:
            callback: A plain or async function, or None for nothing to happen.
            *args: What it is called with.
        """
        if callback is not None:
            self._tf_node.emit(callback, *args)

    def bind(
        self,
        *keys: str,
        action: Callable[[], object],
        help: str = "",
        anywhere: bool = False,
        priority: bool = False,
    ) -> Binding:
        """Bind keys on this instance alone. They win over earlier and declared bindings.

        Args:
            *keys: The names of the keys.
            action: A plain or async function. If it returns False, the key is passed on.
            help: The words that a `Footer` shows.
            anywhere: As for `binding`.
            priority: As for `binding`.
        """
        if not callable(action):
            raise TypeError(f"an action is a function, not {quote(action)}")
        bound = Binding(checked_keys(keys), action, help, anywhere, priority)
        self._tf_node.set_bindings((*self._tf_node.own_bindings, bound))
        return bound

    def unbind(self, binding: Binding) -> None:
        """Remove a binding of this instance.

        Args:
            binding: What `bind` returned.
        """
        if binding not in self._tf_node.own_bindings:
            raise ValueError(f"{binding.keys} were not bound here with bind()")
        self._tf_node.set_bindings(tuple(b for b in self._tf_node.own_bindings if b is not binding))

    def on_start(self) -> Awaitable[None] | None:
        """Called when this begins to run. If async, it is a task that ends with its owner."""

    def on_stop(self) -> Awaitable[None] | None:
        """Called when this is removed or the app ends, after its jobs were cancelled."""

    def on_key(self, event: Key) -> Handled:
        """Called for a key, before the bindings are tried. Return True to stop the event.

        Args:
            event: The key.
        """

    def on_mouse(self, event: Mouse) -> Handled:
        """Called for the mouse. Return True to stop the event.

        From a press to its release, events go to the widget that was pressed.

        Args:
            event: What happened. Its `y` and `x` count from this widget's top left corner.
        """

    def on_paste(self, event: Paste) -> Handled:
        """Called for pasted text. Return True to stop the event.

        Args:
            event: The text.
        """

    def on_resize(self, event: Resize) -> Handled:
        """Called with the first size, and with each new one.

        Args:
            event: The size.
        """

    def on_focus(self, event: Focus) -> Handled:
        """Called when a widget gains or loses the focus. For an app, that is the terminal's window.

        Args:
            event: Whether it has the focus now.
        """


def unshadowed(owner: Owner) -> Owner:
    """A widget or an app, with the inherited methods that its subclass's bindings hide.

    A subclass may well bind a key to a method named `refresh`, `focus`, `remove` or `copy`. Code
    that is made to be subclassed writes `unshadowed(self).refresh()`, and gets the original.

    Args:
        owner: A widget or an app.
    """
    return cast("Owner", _Unshadowed(owner)) if owner._tf_shadowed else owner


class _Unshadowed:
    def __init__(self, owner: Component) -> None:
        self._owner = owner

    def __getattr__(self, name: str) -> Any:
        hidden = self._owner._tf_shadowed.get(name)
        return getattr(self._owner, name) if hidden is None else hidden.__get__(self._owner)
