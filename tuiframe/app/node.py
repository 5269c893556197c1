"""The bookkeeping behind a widget or an app, kept apart so that subclasses cannot clash with it."""

from __future__ import annotations

import sys
from collections.abc import Callable, Coroutine, Iterator
from concurrent.futures import Future
from contextvars import ContextVar
from functools import partial
from inspect import isawaitable
from typing import TYPE_CHECKING, Any, cast

from tuiframe._messages import quote
from tuiframe.app.bindings import Binding, Declared
from tuiframe.app.jobs import Job
from tuiframe.app.measuring import Measured
from tuiframe.app.observable import local

if TYPE_CHECKING:
    from tuiframe.app.component import Component
    from tuiframe.app.runtime import Runtime
    from tuiframe.app.screen import Screen
    from tuiframe.app.sizing import Need
    from tuiframe.app.widget import Widget
    from tuiframe.engine.geometry import RectLike
    from tuiframe.engine.plane import Plane

parting: ContextVar[Runtime | None] = ContextVar("parting", default=None)
"""Inside an async `on_stop`, the run that its owner has left."""

MAX_DEPTH = 500
"""The most levels that widgets may be nested to."""
_FRAMES_A_LEVEL = 24  # Of Python's stack, to measure a container with a `measure` of its own.
_FRAMES_TO_SPARE = 400


class Node(Measured):
    """A component's place in the tree and on the screen."""

    __slots__ = (
        "_found_enabled", "composed", "depth", "is_root", "jobs", "levels", "own_bindings",
        "placed", "plane", "queued", "runtime", "screen", "started", "stopping",
        "wants_focus", "watches_hover", "widget",
    )  # fmt: skip
    owner: Component
    parent: Node | None

    def __init__(self, owner: Component) -> None:
        super().__init__(owner)
        self.widget = cast("Widget", owner)
        """The owner of any node but the app's."""
        self.children: dict[Node, None] = {}
        self.jobs: dict[Job, None] = {}
        self.runtime: Runtime | None = None
        self.screen: Screen | None = None
        self.plane: Plane | None = None
        """Set while the parent's `arrange` places this node."""
        self.placed: tuple[Node, ...] = ()
        """The children that have planes, bottom first."""
        self.own_bindings: tuple[Binding, ...] = ()
        self.depth = 0
        """How many ancestors it has, while it runs."""
        self.levels = 1
        """The levels of its family, or more if some have left."""
        self.started = False
        """Whether `on_start` was called, so that `on_stop` is owed."""
        self.is_root = self.queued = self.composed = self.stopping = False
        self.wants_focus = self.watches_hover = False
        self._found_enabled = False  # By a `draw`, since it was placed.

    def lineage(self) -> Iterator[Node]:
        """This node, then its ancestors."""
        node: Node | None = self
        while node is not None:
            yield node
            node = node.parent

    def family(self) -> Iterator[Node]:
        """This node and all its descendants."""
        waiting = [self]
        while waiting:
            node = waiting.pop()
            yield node
            waiting += node.children

    def shown(self) -> Iterator[Node]:
        """This node and its placed descendants, in drawing order."""
        waiting = [self]
        while waiting:
            node = waiting.pop()
            yield node
            waiting += reversed(node.placed)

    def enabled(self) -> bool:
        """Whether nothing up to the root is disabled. Asking makes no one a reader of ancestors."""
        snapshot = local.snapshot
        replaced = snapshot.replaced if snapshot is not None else None
        # Only in a draw have the watchers of `disabled` been called for all that can be seen.
        keep = snapshot is not None and snapshot.reader is self
        if not keep:
            self.note_read()
        elif self._found_enabled:
            return True
        node: Node | None = self
        while node is not None:
            owner: Any = node.owner
            disabled = owner.__dict__.get("disabled", owner._tf_disabled)
            if owner._tf_disabled is None:
                disabled, keep = owner.disabled, False
            if replaced.get((node, "disabled"), disabled) if replaced else disabled:
                return False
            node = node.parent
        if keep:
            self._found_enabled = self.plane is not None
        return True

    def hears_of_disabling(self) -> bool:
        """In its `draw`: whether it is enabled, and `refresh_family` will say when that ends."""
        return self.enabled() and self._found_enabled

    def unplace(self) -> None:
        """Let go of the plane, and of what is kept up to date only while there is one."""
        self.plane, self.placed, self._found_enabled = None, (), False
        self.forget_derived()

    def bindings(self, key: str | None = None) -> list[Binding]:
        """The bindings, or only those of a key. Those that win come first."""
        owner = self.owner
        bound = [each for each in self.own_bindings[::-1] if key is None or key in each.keys]
        for method, keys, help, anywhere, priority in owner._tf_declared_bindings:
            if key is None or key in keys:
                bound.append(Binding(keys, getattr(owner, method), help, anywhere, priority))
        return bound

    def binding_specs(self) -> tuple[Binding | Declared, ...]:
        """Like `bindings`, but cheaper, for those who do not need the actions."""
        return *self.own_bindings, *self.owner._tf_declared_bindings

    def set_bindings(self, bindings: tuple[Binding, ...]) -> None:
        """Replace those of the instance."""
        self.own_bindings = bindings
        if (screen := self.screen) is not None:
            screen.forget_bindings()
        if self.runtime is not None:
            self.runtime.app._tf_node.refresh()

    def refresh(self) -> None:
        """Queue this node, and those that read its state, for the next frame."""
        if self.readers:
            self.refresh_readers()
        runtime = self.runtime
        if runtime is None:
            if self.was_asked():
                for node in self.lineage():
                    node.forget_claims()
        elif not self.queued and self.screen is not None:
            self.queued = True
            runtime.queue.append(self)
            if not runtime.frame_wanted:
                runtime.request_frame()
        elif runtime.watchers:
            runtime.request_frame()

    def refresh_to_continue(self) -> None:
        """Refresh, to go on with long work. A frame that will be printed waits for its end."""
        if (runtime := self.runtime) is not None:
            runtime.working = True
        self.refresh()

    def refresh_after(self, future: Future[Any]) -> None:
        """Refresh when another thread's work is done. The test driver waits for that."""
        runtime = self.runtime
        if runtime is not None:
            runtime.awaited.add(future)
            future.add_done_callback(lambda _: self.refresh())
            future.add_done_callback(runtime.awaited.discard)

    def defer(self, watcher: Callable[[Any], object], *, always: bool = False) -> bool:
        runtime = self.runtime
        if runtime is None or (runtime.on_own_thread() and not always):
            return False
        runtime.watchers[self, watcher] = None
        return True

    def call(self, callback: Callable[[], object]) -> None:
        """Call now, unless the app runs on another thread; then there, as soon as possible."""
        if (runtime := self.runtime) is None:
            callback()
        else:
            runtime.call(callback)

    def emit(self, callback: Callable[..., object], *args: object) -> None:
        """Call back on the app's thread, and run an async callback as a task of the app."""
        runtime = self.runtime
        if runtime is not None and not runtime.on_own_thread():
            runtime.call(partial(self.emit, callback, *args))
        elif isawaitable(result := callback(*args)):
            runtime = self.runtime or runtime
            Job(self if runtime is None else runtime.app._tf_node, result)

    def refresh_family(self) -> None:
        """Refresh this node and all of it that shows."""
        for node in list(self.shown()):
            node._found_enabled = False
            node.forget_derived()
            node.refresh()

    def request_focus(self) -> None:
        """Take the keyboard, now or when this begins to run."""
        if self.screen is None:
            self.wants_focus = True
        else:
            self.screen.focus.request(self)

    def reveal(self, region: RectLike | None) -> None:
        """Come into view with the next layout."""
        if self.screen is not None:
            self.screen.reveal(self, region)

    def relayout(self) -> None:
        """Have this node sized and placed afresh, because its size options have changed."""
        self.forget_layout(tell_ancestors=True)
        self.refresh()
        if self.parent is not None:
            self.parent.refresh()

    def hosted_need(self, need: Need, axis: int, rows: int, cols: int) -> Need:
        runtime = self.runtime
        return need if runtime is None else runtime.host.need(self.widget, need, axis, rows, cols)

    def compose(self) -> None:
        """Let the widget build its content, once."""
        if not self.composed:
            self.composed = True
            if (content := self.widget.compose()) is not None:
                self.widget._tf_mount(content)

    def adopt(self, child: Node, index: int | None) -> None:
        """Take a child, and start it if this node runs."""
        if (runtime := self.runtime) is None:
            self._adopt(child, index)
        else:
            runtime.change_tree(partial(self._adopt, child, index))

    def _adopt(self, child: Node, index: int | None) -> None:
        self._make_room_for(child)
        if index is None:
            self.children[child] = None
        else:
            order = list(self.children)
            order.insert(index, child)
            self.children = dict.fromkeys(order)
        child.parent, self.plan = self, None
        self.refresh()
        child._join_parent()

    def _make_room_for(self, child: Node) -> None:
        ancestors = list(self.lineage())
        if child in ancestors:
            raise ValueError("a widget cannot be mounted in itself or in its descendant")
        # A screen's root is not one of the user's levels.
        above = len(ancestors) - ancestors[-1].is_root
        if above + child.levels > MAX_DEPTH and above + child._count_levels() > MAX_DEPTH:
            raise ValueError(
                f"widgets nest to {MAX_DEPTH} levels, and this {type(child.owner).__name__} would "
                f"make {above + child.levels}"
            )
        for levels, node in enumerate(ancestors, child.levels + 1):
            node.levels = max(node.levels, levels)
        # Layout is recursive, because the `measure` of a user's container is.
        frames = (len(ancestors) + child.levels) * _FRAMES_A_LEVEL + _FRAMES_TO_SPARE
        if frames > sys.getrecursionlimit():
            sys.setrecursionlimit(frames)

    def _count_levels(self) -> int:
        self.levels, level = 0, [self]
        while level:
            self.levels, level = self.levels + 1, [c for node in level for c in node.children]
        return self.levels

    def leave(self) -> None:
        """Leave the parent, and stop."""
        if (screen := self.screen) is None:
            self._leave()
        else:
            screen.runtime.change_tree(self._leave)

    def _leave(self) -> None:
        parent = self.parent
        if parent is None:
            return
        if self.screen is not None:
            self.screen.release(self)
            if self.parent is not parent:  # It removed itself on losing the focus.
                return
        del parent.children[self]
        self.parent = parent.plan = None
        parent.refresh()
        self.detach()
        parent.widget.on_child_removed(self.widget)

    def attach(self, runtime: Runtime, screen: Screen) -> None:
        """Begin to run, with all descendants. A child starts before its parent."""
        self.compose()
        self.runtime, self.screen, self.queued = runtime, screen, False
        self.depth = 0 if self.parent is None else self.parent.depth + 1
        # Any hook that is called here may remove this node, or move a child.
        for child in list(self.children):
            child._join_parent()
        if self.wants_focus and self.screen is screen:
            self.wants_focus = False
            screen.focus.request(self)
        if self.screen is screen and not self.started:
            self.start()

    def _join_parent(self) -> None:
        parent = self.parent
        if self.runtime is not None or parent is None or parent.stopping:
            return
        if parent.runtime is not None and parent.screen is not None:
            self.attach(parent.runtime, parent.screen)

    def start(self) -> None:
        """Start the jobs that were waiting, and call `on_start`."""
        self.started = True
        for job in list(self.jobs):
            job._start()
        self.follow(self.owner.on_start())

    def follow(self, result: object) -> None:
        """Run what an async hook returned, as a job of this node."""
        if isawaitable(result):
            Job(self, result)

    def detach(self) -> None:
        """Stop running, with all descendants."""
        if self.runtime is None or self.stopping:
            return
        self.stopping = True
        for child in list(self.children):
            if child.parent is self:
                child.detach()
        if self.screen is not None:
            self.screen.forget(self)
        self.stop()
        self.runtime = self.screen = None
        self.forget_layout()
        self.stopping = False
        self._join_parent()  # Its `on_stop` may have mounted it elsewhere.

    def stop(self) -> None:
        """Cancel the jobs, and call `on_stop`."""
        self._cancel_jobs()
        if self.runtime is not None and self.started:
            self.started = False
            self.runtime.finish(self.owner.on_stop)
            self._cancel_jobs()

    def _cancel_jobs(self) -> None:
        for job in list(self.jobs):
            job.cancel()


def node_of(widget: Any) -> Node:
    """The node of a widget, or an error for anything else."""
    node = getattr(widget, "_tf_node", None)
    if not isinstance(node, Node) or not hasattr(widget, "_tf_need"):
        hint = ""
        if isinstance(widget, type):
            hint = f"; make an instance, {widget.__name__}()"
        elif isinstance(widget, str):
            hint = "; wrap text in a Label"
        elif isinstance(widget, list | tuple | Iterator):
            hint = "; put several in a container, one argument each: Column(*widgets)"
        elif isinstance(widget, Coroutine):
            widget.close()
            hint = "; compose cannot be async, but on_start can"
        raise TypeError(f"expected a Widget, not {quote(widget)}{hint}")
    return node
