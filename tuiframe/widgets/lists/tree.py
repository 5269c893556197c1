"""Nodes that open and close."""

from collections.abc import Callable
from inspect import isawaitable
from typing import Any, Unpack

import tuiframe as tf
from tuiframe.kit.lists.cursor_list import Picker
from tuiframe.kit.lists.list_view import Visible
from tuiframe.kit.old_options import assign, callback, needs_init
from tuiframe.widgets.lists.tree_node import Children, TreeNode

__all__ = ["Tree", "TreeNode"]

_LEAST_LABEL = 8  # The tree scrolls sideways to show this much of the cursor's node.


@needs_init
class Tree(Picker):
    """Nodes with children, which may be loaded only when they are first wanted.

    `nodes` is a `TreeNode`, or whatever one takes as children, such as nested dicts and lists.
    An `OSError` from a function that loads children shows beside their parent.
    """

    on_select: Callable[[TreeNode], object] | None = callback()
    """Called with the node on Enter or a double click."""
    on_expand: Callable[[TreeNode], object] | None = callback()
    """Called with a node that the user has opened."""
    on_collapse: Callable[[TreeNode], object] | None = callback()
    """Called with a node that the user has closed."""

    _reshaped = tf.state(True)  # As state, it also redraws the widgets that read `value`.
    _node: TreeNode | None = None  # The one under the cursor.

    def __init__(
        self,
        nodes: TreeNode | Children = (),
        *,
        placeholder: tf.TextLike | None = None,
        on_select: Callable[[TreeNode], object] | None = None,
        on_highlight: Callable[[TreeNode], object] | None = None,
        on_expand: Callable[[TreeNode], object] | None = None,
        on_collapse: Callable[[TreeNode], object] | None = None,
        **options: Unpack[tf.WidgetOptions],
    ) -> None:
        super().__init__(**options)
        self._shown: list[TreeNode] = []
        self._labels: list[tuple[int, tf.TextLike]] = []
        self._hidden_root = TreeNode("", expanded=True)
        self._hidden_root._notify = self._node_changed
        self.nodes = nodes
        assign(self, placeholder=placeholder, on_select=on_select, on_highlight=on_highlight)
        assign(self, on_expand=on_expand, on_collapse=on_collapse)

    @property
    def nodes(self) -> tuple[TreeNode, ...]:
        """The nodes at the top. They can be assigned."""
        return self._hidden_root.children

    @nodes.setter
    def nodes(self, nodes: TreeNode | Children) -> None:
        self._hidden_root.children = [nodes] if isinstance(nodes, TreeNode) else nodes

    def append(self, node: TreeNode | tf.TextLike) -> TreeNode:
        """Add a node at the top, and return it."""
        return self._hidden_root.append(node)

    def clear(self) -> None:
        """Drop all nodes."""
        self.nodes = ()

    @property
    def value(self) -> TreeNode | None:
        """The node under the cursor, or None. Assigning one opens its ancestors."""
        node: TreeNode | None = self._current()
        return node

    @value.setter
    def value(self, node: TreeNode) -> None:
        lineage = list(node._lineage()) if isinstance(node, TreeNode) else []
        if self._hidden_root not in lineage[1:]:
            raise ValueError(f"{node!r} is not a node of this tree")
        for ancestor in lineage[1:]:
            if not ancestor._expanded:
                ancestor._expanded = self._reshaped = True
        with self._synced():
            self._go(self._shown.index(node))

    def render_node(self, node: TreeNode) -> tf.TextLike:
        """What a node shows."""
        return node.text

    def _node_changed(self, reshaped: bool) -> None:
        if reshaped:
            self._reshaped = True
        self.refresh()

    def _sync(self) -> int:
        if self._reshaped:
            self._reshaped, self._widest = False, 0
            self._shown = shown = self._flatten()
            # A cursor whose node is hidden goes to the ancestor that hides it.
            lineage = self._node._lineage() if self._pinned and self._node else ()
            index = next((shown.index(node) for node in lineage if node in shown), None)
            self._follow(index, len(shown))
            self._node = shown[self._at] if shown else None
        return len(self._shown)

    def _flatten(self) -> list[TreeNode]:
        shown: list[TreeNode] = []
        levels = [iter(self._opened(self._hidden_root))]
        while levels:
            for node in levels[-1]:
                shown.append(node)
                if node._expanded:
                    levels.append(iter(self._opened(node)))
                    break
            else:
                levels.pop()
        return shown

    def _opened(self, node: TreeNode) -> list[TreeNode]:
        """The children of an open node. If they have yet to be loaded, that begins."""
        wanted = node._nodes is None and node._loading is None and not node._error
        if wanted and callable(node._source):
            ticket = node._loading = object()
            self.after(0, lambda: self._load_children(node, ticket))
        return node._loaded()

    async def _load_children(self, node: TreeNode, ticket: object) -> None:
        if node._loading is not ticket:
            return
        try:
            children: Any = node._source(node)
            if isawaitable(children):
                children = await children
            # The node may have been given other children meanwhile.
            if node._loading is ticket:
                node._take(children)
        except OSError as error:
            if node._loading is ticket:
                node._error = error.strerror or str(error) or type(error).__name__
        finally:
            if node._loading is ticket:
                node._loading = None
                node._changed()

    def _go(self, index: int) -> None:
        super()._go(index)
        self._node = self._shown[index]

    def _item(self, index: int) -> TreeNode:
        return self._shown[index]

    def _place(self) -> None:
        super()._place()
        if self._reveal and self._node is not None:
            x = 2 * _depth(self._node)
            if not self._left <= x <= self._left + max(self._cols - _LEAST_LABEL, 0):
                self._left = max(x - self._cols // 4, 0)

    def _survey(self, visible: Visible) -> int:
        self._labels = []
        for index, _, _ in visible:
            node = self._shown[index]
            self._labels.append((_depth(node), self.render_node(node) + self._note(node)))
        widths = (3 + 2 * depth + tf.text.width(label) for depth, label in self._labels)
        return max(self._widest, max(widths, default=0))

    def _note(self, node: TreeNode, space: str = "  ") -> tf.TextLike:
        if node._error:
            return tf.Text(space + node._error, fg=self.theme.error)
        if node._expanded and (node._loading is not None or node._nodes == []):
            note = "empty" if node._loading is None else "loading…"
            return tf.Text(space + note, fg=self.theme.muted, style=tf.Style.ITALIC)
        return ""

    def _draw_items(self, plane: tf.Plane, visible: Visible) -> None:
        theme, left = self.theme, self._left
        if self._hidden_root._nodes is None:
            plane.put_text(0, 1, self._note(self._hidden_root, ""))
        for (index, y, _), (depth, label) in zip(visible, self._labels, strict=True):
            node, x = self._shown[index], 1 + 2 * depth - left
            plane.put_text(y, 1 - left, "│ " * depth, fg=theme.border)
            if node._is_branch:
                plane.put_text(y, x, "▾" if node._expanded else "▸", fg=theme.accent)
            plane.put_text(y, x + 2, label)
        if left:
            plane.erase((0, 0, plane.rows, 1))
        self._draw_cursor(plane, visible)

    def _set_expanded(self, node: TreeNode | None, expanded: bool) -> bool:
        """Open or close a node for the user, and say whether that changed anything."""
        if node is None or not node._is_branch or node._expanded == expanded:
            return False
        with self._synced():
            self._go(self._at)
        node.expanded = expanded
        self.emit(self.on_expand if expanded else self.on_collapse, node)
        return True

    def _clicked(self, index: int, event: tf.Mouse) -> None:
        node = self.value
        if node and node._is_branch and 0 <= event.x + self._left - 2 * _depth(node) <= 2:
            self._toggle()
        elif event.clicks == 2:
            self._choose()

    def _choose(self) -> bool:
        return self._toggle() | self._hand_over(self.on_select)

    @tf.binding("space")
    def _toggle(self) -> bool:
        node = self.value
        return node is not None and self._set_expanded(node, not node._expanded)

    @tf.binding("right")
    def _inward(self) -> None:
        node = self.value
        if not self._set_expanded(node, True) and node is not None and node._nodes:
            self._down()

    @tf.binding("left")
    def _outward(self) -> None:
        node = self.value
        if not self._set_expanded(node, False) and node is not None and (parent := node.parent):
            self._move(lambda: self._shown.index(parent) if parent in self._shown else self._at)


def _depth(node: TreeNode) -> int:
    return max(sum(1 for _ in node._lineage()) - 2, 0)
