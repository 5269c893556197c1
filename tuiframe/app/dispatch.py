"""Hands events to widgets, one at a time and in order."""

from __future__ import annotations

import asyncio
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from dataclasses import replace
from inspect import isawaitable
from itertools import filterfalse
from typing import TYPE_CHECKING

from tuiframe.app.bindings import Binding
from tuiframe.app.node import Node
from tuiframe.engine import hosting
from tuiframe.terminal.events import Event, Focus, Key, Mouse, Paste, Resize
from tuiframe.terminal.keys import key_from_name

if TYPE_CHECKING:
    from tuiframe.app.runtime import Runtime

# Ctrl+C that waits this long behind one handler ends the app; if the app binds it, a second does.
_STUCK_AFTER = 0.5
_LONGEST_BURST = 0.01  # Seconds of queued input after which frames and tasks get their turn.

_handling: ContextVar[object] = ContextVar("tuiframe.handling", default=None)
"""Inside an async handler and the tasks that it makes, the turn that waits for it."""


class Dispatcher:
    """An async handler is awaited before the next event, unless it waits for an overlay."""

    def __init__(self, runtime: Runtime) -> None:
        self._runtime = runtime
        self.queue = hosting.session_of(runtime.engine).events
        self.busy = False
        self.hovered: tuple[Node, ...] = ()
        self._captor: Node | None = None
        self._turn: asyncio.Future[object] | None = None
        self._interrupts = self._interrupts_seen = 0  # Presses of Ctrl+C: queued, and dispatched.
        self.queue.intercept = self._watch_for_interrupt

    async def run(self) -> None:
        """Dispatch until cancelled."""
        runtime, loop = self._runtime, self._runtime.loop
        rested: float | None = None
        while True:
            if not len(self.queue):
                rested = None
            event = await self.queue.get()
            if runtime.ended.is_set():
                return
            self.busy, rested = True, rested or loop.time()
            runtime.screen.lay_out()
            started = runtime.started
            if urgent := not isinstance(event, Mouse) or event.action in ("press", "release"):
                runtime.hurry()  # Already now, which saves setting a timer for the frame.
            await (self._key(event) if isinstance(event, Key) else self._dispatch(event))
            self.busy = False
            if urgent:
                runtime.hurry()
            # An async callback gets its first step, which may open a dialog, before the next key.
            overdue = runtime.started != started or loop.time() - rested > _LONGEST_BURST
            if overdue and len(self.queue):
                await asyncio.sleep(0)
                rested = loop.time()

    def release(self, *, for_modal: bool = False) -> None:
        """If the current handler calls this, stop waiting for it, and count its event as handled.

        Another task's modal overlay gets the input too, but only from a handler that seems stuck:
        that one may be waiting for the very answer.
        """
        turn = self._turn
        if turn is None or turn.done():
            return
        if _handling.get() is turn:
            turn.set_result(True)
        elif for_modal:
            self._runtime.loop.call_later(_STUCK_AFTER, self._release_for_modal, turn)

    def _release_for_modal(self, turn: asyncio.Future[object]) -> None:
        if not turn.done() and self._runtime.screen.focus.modal is not None:
            turn.set_result(True)

    def forget(self, node: Node) -> None:
        """Let go of a node that has stopped. The rest of a press on it goes to the app alone."""
        if node in self.hovered:
            self.hovered = tuple(other for other in self.hovered if other is not node)
        if node is self._captor:
            self._captor = self._runtime.screen.root._tf_node

    def active_bindings(self) -> list[Binding]:
        """The bindings that a key would reach now, each with the keys that nothing shadows."""
        taken: set[str] = set()
        first: list[Binding] = []
        active: list[Binding] = []
        focused = self._runtime.screen.focus.current
        typing = focused is not None and focused.widget.accepts_text
        for node, bindings in self._key_route():
            own: list[Binding] = []
            for binding in bindings:
                free = (key for key in binding.keys if key not in taken)
                typed = typing and not binding.priority
                if keys := tuple(key for key in free if not (typed and key_from_name(key).text)):
                    # Those from `bind` come newest first, but are listed oldest first.
                    made = node is not None and binding in node.own_bindings
                    own.insert(0 if made else len(own), replace(binding, keys=keys))
                    taken.update(keys)
            (first if own and own[0].priority else active)[:0] = own
        return first + active

    async def _dispatch(self, event: Mouse | Paste | Focus | Resize) -> None:
        app = self._runtime.app
        if isinstance(event, Mouse):
            await self._mouse(event)
        elif isinstance(event, Paste):
            for node in self._bubble(self._runtime.screen.focus.current):
                if await self._result(node.owner.on_paste(event)) is True:
                    break
        elif isinstance(event, Focus):
            await self._result(app.on_focus(event))
        else:
            await self._result(app.on_resize(event))

    async def _key(self, key: Key) -> None:
        self._interrupts_seen += _is_interrupt(key)
        for node, bindings in self._key_route(key.name):
            if node is not None and await self._result(node.owner.on_key(key)) is True:
                return
            if key.action != "release":
                for binding in bindings:
                    if await self._result(binding.action()) is not False:
                        return
        if self._runtime.host.passes_on(key, self._runtime.screen):
            return
        if key.action != "release" and (action := self._fallbacks().get(key.name)):
            await self._result(action())

    def _fallbacks(self) -> dict[str, Callable[[], object]]:
        app, session = self._runtime.app, hosting.session_of(self._runtime.engine)
        return {
            "tab": app.focus_next,
            "shift+tab": app.focus_previous,
            "ctrl+c": app.exit,
            "ctrl+l": session.repaint,
            "ctrl+z": session.stop,
        }

    def _key_route(self, key: str | None = None) -> Iterator[tuple[Node | None, list[Binding]]]:
        """Who sees a key, in order, each with its bindings, or those of one key.

        First come the bindings with priority, from the outside in. Then the focus and its
        ancestors, the bindings that work anywhere, and the app. `on_key` is called for a node.
        """
        screen, app = self._runtime.screen, self._runtime.app._tf_node
        chain = list(self._bubble(screen.focus.current))
        for node in (*reversed(chain), *filterfalse(chain.__contains__, screen.bound_anywhere())):
            first = [b for b in node.bindings(key) if b.priority and (b.anywhere or node in chain)]
            if first and (node is app or node.widget.enabled):
                yield None, first
        for node in chain:
            if node is not app and node.runtime is not None:
                yield node, _without_priority(node, key)
        for node in screen.bound_anywhere():
            if node not in chain and node.widget.enabled:
                yield None, [each for each in _without_priority(node, key) if each.anywhere]
        if app in chain:
            yield app, _without_priority(app, key)

    def _bubble(self, start: Node | None) -> Iterator[Node]:
        """A node, its enabled ancestors and the app; or up to a modal overlay, and no further."""
        screen = self._runtime.screen
        modal = screen.focus.modal
        # With nothing focusable, the widget that fills the screen still gets the keys.
        for node in list((start or modal or screen.content._tf_node).lineage()):
            if node.screen is screen and node.parent is not None and node.widget.enabled:
                yield node
        if modal is None:
            yield self._runtime.app._tf_node

    async def _mouse(self, event: Mouse) -> None:
        screen = self._runtime.screen
        target = screen.node_at(event.y, event.x)
        self._hover(tuple(target.lineage()))
        if event.action == "press":
            self._captor = target
            for node in target.lineage():
                if node.widget.focusable and node.widget.enabled:
                    if screen.focus.scope in node.lineage():
                        screen.focus.give(node)
                    break
        elif event.action in ("drag", "release") and self._captor is not None:
            # What was pressed may have gone since. Its release must not land on what lay below.
            target = next(
                (n for n in self._captor.lineage() if n.plane is not None), screen.root._tf_node
            )
            if event.action == "release":
                self._captor = None
        for node in self._bubble(target):
            top, left = (0, 0) if node.plane is None else node.plane.translate(0, 0)
            local = replace(event, y=event.y - top, x=event.x - left)
            if await self._result(node.owner.on_mouse(local)) is True:
                return

    def _hover(self, nodes: tuple[Node, ...]) -> None:
        old, self.hovered = self.hovered, nodes
        if old != nodes:
            for node in set(old).symmetric_difference(nodes):
                if node.watches_hover:
                    node.refresh()

    async def _result(self, result: object) -> object:
        if result is None or result is True or not isawaitable(result):
            return result
        turn = self._turn = self._runtime.loop.create_future()

        async def handle() -> None:
            outcome: object = True
            _handling.set(turn)
            try:
                outcome = await result
            finally:
                if not turn.done():
                    turn.set_result(outcome)

        self._runtime.start(handle, closing=result)
        try:
            return await turn
        finally:
            self._turn = None

    def _watch_for_interrupt(self, event: Event) -> bool:
        if _is_interrupt(event):
            self._interrupts += 1
            self._runtime.loop.call_later(
                _STUCK_AFTER, self._interrupt, self._interrupts, self._turn
            )
        return False

    def _interrupt(self, number: int, turn: object) -> None:
        if self._runtime.ended.is_set() or number <= self._interrupts_seen:
            return
        bound = any("ctrl+c" in binding.keys for binding in self.active_bindings())
        if turn is self._turn and self._interrupts - self._interrupts_seen > bound:
            self._runtime.end(None)
        else:
            self._runtime.loop.call_later(_STUCK_AFTER, self._interrupt, number, self._turn)


def _without_priority(node: Node, key: str | None) -> list[Binding]:
    return [binding for binding in node.bindings(key) if not binding.priority]


def _is_interrupt(event: Event) -> bool:
    return isinstance(event, Key) and event.name == "ctrl+c" and event.action == "press"
