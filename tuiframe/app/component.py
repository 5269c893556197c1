"""What widgets and apps have in common: state, bindings, handlers, tasks and timers."""

from __future__ import annotations

from collections.abc import Awaitable, Callable
from functools import cached_property, partial
from inspect import isawaitable, isfunction
from typing import Any, ClassVar, TypeAlias, TypeVarTuple

from tuiframe.app.bindings import Binding, checked_keys, declared_bindings
from tuiframe.app.jobs import Job, checked_timer, once, repeatedly
from tuiframe.app.node import Node
from tuiframe.app.state import state
from tuiframe.engine.clock import current_clock
from tuiframe.terminal.capabilities import Capabilities
from tuiframe.terminal.events import Focus, Key, Mouse, Paste, Resize

Handled: TypeAlias = bool | Awaitable[bool | None] | None
"""What a handler returns, plain or async: True stops the event from bubbling further."""

Arguments = TypeVarTuple("Arguments")

_OFF_SCREEN = Capabilities()
# The app and the containers read these, so a subclass's own meaning for one would mislead them.
_RELIED_ON = frozenset(
    {"app", "parent", "children", "plane", "size", "bounds", "theme", "capabilities", "screen"}
    | {"running", "enabled", "focused", "focus_within", "hovered"}
)


class Component:
    """The base of `Widget` and `App`.

    Private names here and in the containers begin with `_tf_`, to stay out of a subclass's way.
    """

    _tf_declared_bindings: ClassVar[list[tuple[str, tuple[str, ...], str, bool]]] = []

    @cached_property
    def _tf_node(self) -> Node:
        # Made on first use, so that a subclass may assign state before it calls `super().__init__`.
        return Node(self)

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        cls._tf_declared_bindings = declared_bindings(cls)
        for name, value in list(vars(cls).items()):
            inherited = getattr(super(cls, cls), name, None)
            taken = isinstance(inherited, property) and name in _RELIED_ON
            if (taken and not isinstance(value, property)) or (
                isinstance(inherited, state) and isfunction(value)
            ):
                raise TypeError(
                    f"{cls.__name__}.{name} would hide the {name!r} that it inherits; rename it"
                )
            if isinstance(inherited, state) and not hasattr(value, "__get__"):
                # `height = 3` in a subclass means a new default, not the end of the state.
                setattr(cls, name, inherited._with_default(value))

    @property
    def running(self) -> bool:
        """Whether this is, or is part of, an app that runs."""
        return self._tf_node.runtime is not None

    @property
    def capabilities(self) -> Capabilities:
        """What the app's terminal can do."""
        runtime = self._tf_node.runtime
        return _OFF_SCREEN if runtime is None else runtime.engine.capabilities

    def now(self) -> float:
        """Seconds on the monotonic clock that timers follow, which a test can advance."""
        runtime = self._tf_node.runtime
        return (current_clock.get() if runtime is None else runtime.clock).now()

    def refresh(self) -> None:
        """Schedule a redraw, after changing something that is not `state`. Safe from any thread."""
        self._tf_node.refresh()

    def spawn(self, work: Awaitable[object]) -> Job:
        """Run a coroutine as a task that ends with its owner, and whose failure ends the app.

        Like a timer, it waits until its owner runs, and may be started from any thread.
        """
        if not isawaitable(work):
            raise TypeError(f"spawn takes a coroutine, as in spawn(self.poll()), not {work!r}")
        return Job(self._tf_node, work)

    def every(self, seconds: float, callback: Callable[[], object]) -> Job:
        """Call a plain or async function at an interval, the first time after one interval."""
        checked_timer(seconds, callback, repeating=True)
        return Job(self._tf_node, partial(repeatedly, seconds, callback))

    def after(self, seconds: float, callback: Callable[[], object]) -> Job:
        """Call a plain or async function once. With 0, this hands work from a thread to the app."""
        checked_timer(seconds, callback, repeating=False)
        return Job(self._tf_node, partial(once, seconds, callback))

    def emit(self, callback: Callable[[*Arguments], object] | None, *args: *Arguments) -> None:
        """Call an owner's callback, if there is one. An async one runs as a task of the app."""
        if callback is not None and isawaitable(result := callback(*args)):
            runtime = self._tf_node.runtime
            Job(self._tf_node if runtime is None else runtime.app._tf_node, result)

    def bind(
        self, *keys: str, action: Callable[[], object], help: str = "", anywhere: bool = False
    ) -> Binding:
        """Bind keys on this instance alone. They win over earlier and declared bindings."""
        if not callable(action):
            raise TypeError(f"an action is a function, not {action!r}")
        bound = Binding(checked_keys(keys), action, help, anywhere)
        self._tf_node.set_bindings((*self._tf_node.own_bindings, bound))
        return bound

    def unbind(self, binding: Binding) -> None:
        """Take back what `bind` returned."""
        if binding not in self._tf_node.own_bindings:
            raise ValueError(f"{binding.keys} were not bound here with bind()")
        self._tf_node.set_bindings(tuple(b for b in self._tf_node.own_bindings if b is not binding))

    def on_start(self) -> Awaitable[None] | None:
        """Called when this begins to run. If async, it is a task that ends with its owner."""

    def on_stop(self) -> Awaitable[None] | None:
        """Called when this is removed or the app ends, after its jobs were cancelled."""

    def on_key(self, event: Key) -> Handled:
        """A key, before this one's bindings see it."""

    def on_mouse(self, event: Mouse) -> Handled:
        """The pointer. From a press to its release, events go where the press went."""

    def on_paste(self, event: Paste) -> Handled:
        """Pasted text."""

    def on_resize(self, event: Resize) -> Handled:
        """This has its first size, or a new one."""

    def on_focus(self, event: Focus) -> Handled:
        """A widget gained or lost the focus; for an app, the terminal's window did."""
