"""Which widget of a screen has the keyboard."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from tuiframe.app.node import Node
from tuiframe.terminal.events import Focus

if TYPE_CHECKING:
    from tuiframe.app.screen import Screen


class FocusKeeper:
    """Keeps the focus on a widget that can take it, within the topmost modal overlay."""

    def __init__(self, screen: Screen) -> None:
        self._screen = screen
        self.current: Node | None = None
        self._traps: dict[Node, Node | None] = {}  # Each modal overlay, and who had the focus.

    @property
    def modal(self) -> Node | None:
        """The overlay that takes all input."""
        return next((node for node in reversed(self._traps) if node.widget.visible), None)

    @property
    def scope(self) -> Node:
        """The node that the focus stays within."""
        return self.modal or self._screen.root._tf_node

    def trap(self, overlay: Node) -> None:
        """Keep the focus within a modal overlay until it leaves."""
        self._traps[overlay] = self.current
        self.give(None)

    def request(self, node: Node) -> None:
        """Focus a node and reveal it, or if an overlay is in the way, when that closes."""
        if self.modal is not None and self.modal not in node.lineage():
            self._traps[self.modal] = node
        elif node.widget.enabled:
            self.give(node)
            self._screen.reveal(node, None)

    def give(self, node: Node | None) -> None:
        """Move the focus, and tell both ends."""
        old, self.current = self.current, node
        if old is node:
            return
        for end in (old, node):
            for affected in end.lineage() if end is not None else ():
                affected.refresh()
        self._screen.runtime.app._tf_node.refresh()
        for end, focused in ((old, False), (node, True)):
            if end is not None and (self.current is end) == focused:
                end.owner.emit(end.owner.on_focus, Focus(focused))

    def step(self, direction: int) -> None:
        """Focus the next widget, or with -1 the one before, going round."""
        order = list(_candidates(self.scope))
        if order:
            at = (
                order.index(self.current) + direction
                if self.current in order
                else min(direction, 0)
            )
            self.request(order[at % len(order)])

    def release(self, leaving: Node) -> None:
        """Move the focus out of a family that is about to be removed."""
        inside = self.current is not None and leaving in self.current.lineage()
        if leaving in self._traps:
            was_top = leaving is self.modal
            before = self._traps.pop(leaving)
            for overlay, other in self._traps.items():
                if other is not None and leaving in other.lineage():
                    self._traps[overlay] = before
            if was_top or inside:
                self.give(before if before and before.screen is self._screen else None)
        elif inside:
            self.give(self._successor(leaving))

    def settle(self) -> None:
        """After a layout: leave a widget that can no longer have the focus, or find a first one."""
        current, scope = self.current, self.scope
        if current is None or scope not in current.lineage():
            self.give(next(_candidates(scope), None))
        elif not _can_focus(current):
            self.give(self._successor(current))

    def _successor(self, node: Node) -> Node | None:
        """The nearest that can have the focus: an ancestor, what follows, or what came before."""
        scope = self.scope
        for child in node.lineage():
            parent = child.parent
            if child is scope or parent is None:
                break
            if _can_focus(parent):
                return parent
            siblings = list(parent.children)
            at = siblings.index(child)
            for sibling in siblings[at + 1 :] + siblings[:at][::-1]:
                if found := next(_candidates(sibling), None):
                    return found
        return None


def _can_focus(node: Node) -> bool:
    return node.widget.focusable and node.plane is not None and node.widget.enabled


def _candidates(top: Node) -> Iterator[Node]:
    return filter(_can_focus, top.shown())
