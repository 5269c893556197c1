"""A screen: one tree of widgets, kept laid out and drawn on one pile."""

from __future__ import annotations

from collections import defaultdict
from inspect import iscoroutine
from itertools import pairwise
from operator import attrgetter
from typing import TYPE_CHECKING

from tuiframe.app.focus import FocusKeeper
from tuiframe.app.node import Node
from tuiframe.app.overlay import Root
from tuiframe.app.sizing import checked_cursor
from tuiframe.app.widget import Widget
from tuiframe.engine import hosting
from tuiframe.engine.geometry import Rect, RectLike
from tuiframe.engine.plane import Plane
from tuiframe.terminal.events import Resize

if TYPE_CHECKING:
    from tuiframe.app.runtime import Runtime

_DRAW, _ARRANGE, _ON_RESIZE = Widget.draw, Widget.arrange, Widget.on_resize
_depth = attrgetter("depth")
_MOST_PASSES = 8  # Handlers may change the layout again. What is left waits for the next frame.


class Screen:
    """Work follows change: only refreshed widgets are measured, arranged and drawn again."""

    def __init__(self, runtime: Runtime, content: Widget) -> None:
        self.runtime, self.content = runtime, content
        self.pile = hosting.new_hosted_pile(runtime.engine, runtime.plane_changed)
        self.root = Root()
        self.root.mount(content)
        self.root._tf_node.plane = self.pile.new_plane(*self.pile.size)
        self.focus = FocusKeeper(self)
        self.changed: dict[Node, None] = {}
        self.anchored: dict[Node, tuple[int, int]] = {}
        """The nodes whose drawing depends on where they lie, and where that was."""
        self._unarranged: dict[Node, None] = {}
        self._stale: dict[Node, None] = {}
        self._out_of_sight: dict[Plane, Node] = {}  # Stale too, and drawn when they show.
        self._reveals: dict[Node, RectLike | None] = {}
        self._reshaped = False
        self._anywhere: tuple[Node, list[Node]] | None = None

    def start(self) -> None:
        """Start the widgets."""
        self.root._tf_node.attach(self.runtime, self)
        self.follow_terminal()

    def stop(self) -> None:
        """Stop the widgets, and free the content to be shown again."""
        self.root.close_overlays()
        self.root._tf_node.detach()
        if self.is_filled_by(self.content):
            self.content._tf_node.leave()

    def is_filled_by(self, widget: Widget) -> bool:
        """Whether a widget is the content, and has not been removed since."""
        return widget is self.content and widget._tf_node.parent is self.root._tf_node

    def follow_terminal(self) -> None:
        """Take up the pile's size and the theme, and draw everything again."""
        root = self.root._tf_node
        if root.plane is None:  # It was popped as it started.
            return
        root.plane.resize(*self.pile.size)
        hosting.set_roles(self.pile, self.runtime.theme.resolve)
        hosting.set_text_color(self.pile, self.runtime.theme.text)
        for node in root.family():
            node.forget_layout()
        root.refresh_family()

    def reveal(self, node: Node, region: RectLike | None) -> None:
        """Bring a node into view with the next layout."""
        self._reveals[node] = region
        self.runtime.request_frame()

    def release(self, node: Node) -> None:
        """Let go of a family that is about to leave its parent."""
        self.focus.release(node)
        if node.plane is not None and node.parent is not None:
            node.parent.placed = tuple(child for child in node.parent.placed if child is not node)
            self._unplace(node)

    def forget(self, node: Node) -> None:
        """Drop every reference to a node that has stopped."""
        for pending in (self.changed, self.anchored, self._unarranged, self._stale, self._reveals):
            pending.pop(node, None)
        if node.plane is not None:
            self._out_of_sight.pop(node.plane, None)
        node.unplace()
        self._anywhere = None
        if self.focus.current is node:
            self.focus.current, self._reshaped = None, True
        self.runtime.input.forget(node)

    def bound_anywhere(self) -> list[Node]:
        """The nodes that show within the focus's scope and have bindings that work anywhere."""
        scope, known = self.focus.scope, self._anywhere
        if known is None or known[0] is not scope:
            nodes = [
                node
                for node in scope.shown()
                if any(each.anywhere for each in node.binding_specs())
            ]
            known = self._anywhere = scope, nodes
        return known[1]

    def forget_bindings(self) -> None:
        """Have `bound_anywhere` look again."""
        self._anywhere = None

    def lay_out(self) -> None:
        """Bring sizes, places and the focus up to date."""
        runtime = self.runtime
        if runtime.queue or runtime.watchers or self.changed or self._reveals:
            with runtime.snapshot:
                self._lay_out()

    def _lay_out(self) -> None:
        for _ in range(_MOST_PASSES):
            self.runtime.collect()
            if not (self.changed or self._reveals):
                break
            self._arrange_changed()
            while self._reveals:
                self._reveal(*self._reveals.popitem())
            if len(self.root._tf_node.children) > 1 or not self.is_filled_by(self.content):
                self.root.follow_anchors()
            if self._reshaped or self.focus.current is not None:
                self.focus.settle()
            if self._reshaped:
                self._reshaped = False
                self.runtime.app._tf_node.refresh()  # Which bindings are active may have changed.
        else:
            self.runtime.request_frame()

    def draw(self) -> None:
        """Draw the widgets that changed. One that is out of sight waits until it shows."""
        for node, place in list(self.anchored.items()):
            if node.plane is not None and node.plane.translate(0, 0) != place:
                self._stale[node] = None
                del self.anchored[node]
        for exposed in hosting.take_exposed(self.pile):
            if exposed in self._out_of_sight:
                self._stale[self._out_of_sight.pop(exposed)] = None
        stale, self._stale, snapshot = self._stale, {}, self.runtime.snapshot
        start_drawing, children_of = hosting.start_drawing, hosting.children_of
        try:
            for node in stale:
                plane, widget = node.plane, node.widget
                if plane is None or type(widget).draw is _DRAW:
                    continue
                if not start_drawing(plane):
                    self._out_of_sight[plane] = node
                    continue
                if (children := children_of(plane)) and len(children) != len(node.placed):
                    for scratch in _scratch_planes(node, plane):
                        scratch.destroy()
                snapshot.reader = node
                result: object = widget.draw(plane)  # type: ignore[func-returns-value]
                if result is not None:
                    _check_result_of_draw(result, type(widget).__name__)
                if children and node.plane is plane and len(children) != len(node.placed):
                    _stack_scratch_planes(node, plane)
        finally:
            snapshot.reader = None

    def cursor(self) -> tuple[int, int] | None:
        """Where on the screen the focused widget wants the terminal's cursor."""
        node = self.focus.current
        if node is None or node.plane is None:
            return None
        # A subclass that declares the state anew has dropped its check.
        if (cursor := checked_cursor(node.widget.cursor)) is None:
            return None
        return node.plane.translate(*cursor) if node.plane.exposed.contains(*cursor) else None

    def node_at(self, y: int, x: int) -> Node:
        """The topmost widget at a cell, or the modal overlay that covers it."""
        node, modal = self.root._tf_node, self.focus.modal
        children = node.placed
        if modal is not None and modal in children:
            node, children = modal, children[children.index(modal) :]
        while hit := next((child for child in reversed(children) if _shows_at(child, y, x)), None):
            node, children = hit, hit.placed
        return node

    def _arrange_changed(self) -> None:
        changed, self.changed = self.changed, {}
        for node in changed:
            node.queued = False
        by_depth: defaultdict[int, dict[Node, None]] = defaultdict(dict)
        stale, unfocused = self._stale, self.focus.current is None
        for node in changed:
            if node.screen is not self:
                continue
            widget = node.widget
            is_leaf = not node.children and type(widget).arrange is _ARRANGE
            if node.plane is not None:
                stale[node] = None
                if not is_leaf:
                    self._unarranged[node] = None
            if not (is_leaf and node.keeps_size()):
                by_depth[node.depth][node] = None
            if unfocused and widget.focusable:
                self._reshaped = True
        if by_depth:
            self._measure_again(by_depth)
        for node in sorted(self._unarranged, key=_depth) if self._unarranged else ():
            if node in self._unarranged:
                self._arrange(node)

    def _measure_again(self, by_depth: defaultdict[int, dict[Node, None]]) -> None:
        """Go up from the deepest changes, for as long as the sizes that were asked for change."""
        told: set[Node] = set()
        for depth in range(max(by_depth), 0, -1):
            for node in by_depth.get(depth, ()):
                parent = node.parent
                if parent is None or not (node.claims_changed() or node.unwatched):
                    continue
                by_depth[depth - 1][parent] = self._unarranged[parent] = None
                for ancestor in parent.lineage():
                    if ancestor in told:
                        break
                    told.add(ancestor)
                    if ancestor.widget._tf_looks_deep:
                        by_depth[ancestor.depth][ancestor] = self._unarranged[ancestor] = None

    def _arrange(self, node: Node, *, everything: bool = False) -> None:
        self._unarranged.pop(node, None)
        plane, widget = node.plane, node.widget
        if plane is None or (not node.children and type(widget).arrange is _ARRANGE):
            return
        regions, complete = widget._tf_rearrange(*plane.size, everything=everything)
        if node.plane is not plane:
            return
        if complete:
            self._show_only(node, tuple(child for child in regions if child.parent is node))
        below = None
        for child, region in regions.items():
            # An earlier child's `on_resize` may have removed this one, or all of them.
            if child.parent is node and node.plane is plane:
                self._place(child, plane, region, below)
                below = child.plane or below
        if len(hosting.children_of(plane)) != len(node.placed):
            _stack_scratch_planes(node, plane)

    def _show_only(self, node: Node, placed: tuple[Node, ...]) -> None:
        if placed == node.placed:
            return
        shown = set(placed)
        for gone in node.placed:
            if gone not in shown:
                self._unplace(gone)
        kept = [child.plane for child in placed if child.plane is not None]
        if kept != [child.plane for child in node.placed if child.plane is not None]:
            for lower, upper in pairwise(kept):
                hosting.stack_above(upper, lower)
        node.placed, self._reshaped, self._anywhere = placed, True, None

    def _place(self, node: Node, parent: Plane, region: RectLike, below: Plane | None) -> None:
        y, x, rows, cols = region
        size, plane = (max(rows, 0), max(cols, 0)), node.plane
        if plane is None:
            below = None if below is None or below.destroyed else below
            node.plane = hosting.new_child(parent, y, x, *size, above=below)
        elif size != plane.size:
            hosting.reshape(plane, y, x, *size)
            node.resized()
        else:
            if (y, x) != (plane.y, plane.x):
                plane.move_to(y, x)
            return
        self._stale[node] = None
        if getattr(on_resize := node.owner.on_resize, "__func__", None) is not _ON_RESIZE:
            node.follow(on_resize(Resize(*size)))
        self._arrange(node, everything=plane is None)

    def _unplace(self, top: Node) -> None:
        if top.plane is not None:
            top.plane.destroy()
        for node in list(top.shown()):
            if node.plane is not None:
                self._out_of_sight.pop(node.plane, None)
            node.unplace()
            self._stale.pop(node, None)
        self._reshaped, self._anywhere = True, None

    def _reveal(self, node: Node, region: RectLike | None) -> None:
        # A widget that was not laid out has no size until its ancestors have switched to it.
        for _ in range(1 if node.plane is not None else 2):
            y, x, rows, cols = region or (0, 0, *node.widget.size)
            for child in list(node.lineage()):
                parent = child.parent
                if parent is not None and type(parent.widget).on_reveal is not Widget.on_reveal:
                    parent.widget.on_reveal(child.widget, Rect(y, x, rows, cols))
                    self.runtime.collect()
                    self._arrange_changed()
                if child.plane is not None:
                    y, x = y + child.plane.y, x + child.plane.x


def _check_result_of_draw(result: object, name: str) -> None:
    if isinstance(result, str):
        raise TypeError(f"{name}.draw returned text; use plane.put_text")
    if iscoroutine(result):
        result.close()
        raise TypeError(f"{name}.draw cannot be async; see on_start")


def _shows_at(node: Node, y: int, x: int) -> bool:
    return node.plane is not None and hosting.is_exposed_at(node.plane, y, x)


def _scratch_planes(node: Node, plane: Plane) -> list[Plane]:
    """The planes that a widget's `draw` made."""
    owned = {child.plane for child in node.placed}
    return [each for each in plane.children if each not in owned]


def _stack_scratch_planes(node: Node, plane: Plane) -> None:
    """Put the planes that a widget's `draw` made between its own and those of its children."""
    made, waiting = [], _scratch_planes(node, plane)
    while waiting:
        made.append(waiting.pop())
        waiting += made[-1].children
    hosting.restack(plane, made)
