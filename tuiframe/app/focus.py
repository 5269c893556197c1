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
        self._traps: dict[Node, None] = {}  # The modal overlays, bottom first.
        self._returns: dict[Node, Node | None] = {}  # By overlay, who had the focus before it.

    @property
    def modal(self) -> Node | None:
        """The overlay that takes all input."""
        for node in reversed(self._traps):
            if node.widget.visible:
                return node
        return None

    @property
    def scope(self) -> Node:
        """The node that the focus stays within."""
        return self.modal or self._screen.root._tf_node

    def trap(self, overlay: Node) -> None:
        """Keep the focus within a modal overlay until it leaves."""
        self._traps[overlay] = None
        self._returns[overlay] = self.current
        self.give(None)

    def request(self, node: Node) -> None:
        """Focus a node and reveal it, or if an overlay is in the way, when that closes."""
        if not (node.widget.enabled and self._holds(node)):
            return
        layer, traps = _layer(node), [trap for trap in self._traps if trap.widget.visible]
        above = traps[traps.index(layer) + 1 :] if layer in traps else traps
        if above:
            self._returns[above[0]] = node
        else:
            self.give(node)
        self._screen.reveal(node, None)

    def give(self, node: Node | None) -> None:
        """Move the focus, and tell both ends."""
        if node is not None and not (self._holds(node) and self._screen.runtime.host.interactive):
            node = None
        old, self.current = self.current, node
        if old is node:
            return
        if old is not None and node is not None and _layer(old) is not (layer := _layer(node)):
            layers = list(self._screen.root._tf_node.children)
            if _layer(old) in layers[: layers.index(layer)]:
                self._returns[layer] = old
        for end in (old, node):
            for affected in end.lineage() if end is not None else ():
                affected.refresh()
        self._screen.runtime.app._tf_node.refresh()
        for end, focused in ((old, False), (node, True)):
            if end is not None and (self.current is end) == focused:
                end.emit(end.owner.on_focus, Focus(focused))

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
        was_top, is_overlay = leaving is self.modal, leaving in self._returns
        self._traps.pop(leaving, None)
        before = self._returns.pop(leaving, None)
        for overlay, other in self._returns.items():
            if other is not None and leaving in other.lineage():
                heir = before if is_overlay else self._successor(leaving, _layer(leaving))
                self._returns[overlay] = heir
        if was_top or (inside and is_overlay):
            self.give(before)
        elif inside:
            self.give(self._successor(leaving, self.scope))

    def settle(self) -> None:
        """After a layout: leave a widget that can no longer have the focus, or find a first one."""
        current, scope = self.current, self.scope
        if current is None or scope not in current.lineage():
            self.give(next(_candidates(scope), None))
        elif not _can_focus(current):
            # An overlay that is hidden or disabled gives the focus back, as if it had closed.
            back = self._returns.get(_layer(current))
            if next(_candidates(_layer(current)), None) or not self._may_have(back):
                back = self._successor(current, scope)
            self.give(back)

    def _holds(self, node: Node) -> bool:
        """Whether a node runs on this screen, and is not on its way out."""
        return node.screen is self._screen and not any(each.stopping for each in node.lineage())

    def _may_have(self, node: Node | None) -> bool:
        return node is not None and _can_focus(node) and self.scope in node.lineage()

    def _successor(self, node: Node, scope: Node) -> Node | None:
        """The nearest that can have the focus: an ancestor, what follows, or what came before."""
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


def _layer(node: Node) -> Node:
    """The screen's content or the overlay that a node is part of."""
    while node.parent is not None and node.parent.parent is not None:
        node = node.parent
    return node


def _can_focus(node: Node) -> bool:
    return node.widget.focusable and node.plane is not None and node.widget.enabled


def _candidates(top: Node) -> Iterator[Node]:
    return filter(_can_focus, top.shown())
