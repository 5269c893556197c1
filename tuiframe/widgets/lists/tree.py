"""Nodes that open and close."""

from __future__ import annotations

from collections.abc import AsyncIterable, Iterable
from typing import Any, cast

import tuiframe as tf
from tuiframe import kit
from tuiframe._typing import TypeVar
from tuiframe.kit import option
from tuiframe.widgets.lists.tree_node import Children, TreeNode
from tuiframe.widgets.lists.tree_view import Branching, TreeAdapter

__all__ = ["Tree", "TreeNode"]

T = TypeVar("T", default=Any)


class _NodeAdapter(TreeAdapter):
    view: Tree[Any]

    def label(self, node: TreeNode[Any]) -> tf.TextLike:
        return self.view.render_node(node)


@kit.near_misses(data="nodes", items="nodes", root="nodes")
@kit.options
class Tree(Branching[TreeNode[T]]):
    """Nodes with children, which may be loaded only when they are first wanted.

    An `OSError` from a function that loads children shows beside their parent. "/" begins a
    search, which shows the nodes that match, and their ancestors. It looks inside closed nodes, but
    calls no function for children.

    Args:
        nodes: The nodes at the top: a `TreeNode`, or whatever one takes as children, such as
            nested dicts and lists.
        on_select: Is called with the node on Enter or a double click.
        on_highlight: Is called with the node when an action of the user puts the cursor on it.
        on_expand: Is called with a node that the user has opened.
        on_collapse: Is called with a node that the user has closed.
        filterable: Whether "/" begins a search. It never does if the app binds that key.
        placeholder: What shows while there are no nodes.

    Example:
        ```python
        Tree({"src": ["app.py", "util.py"], "README.md": None})
        ```
    """

    nodes: option[tuple[TreeNode[T], ...], TreeNode[T] | Children] = option(
        default=(), kw_only=False, subclass_default=False
    )

    value = tf.state["TreeNode[T] | None"](None, subclass_default=False)
    """The node under the cursor, or None. Assigning one opens its ancestors."""

    __adapter = kit.part(_NodeAdapter)

    @nodes.getter
    def __get_nodes(self) -> tuple[TreeNode[T], ...]:
        return self.__adapter.root.children

    @nodes.setter
    def __set_nodes(self, nodes: Children) -> None:
        self.__adapter.root.children = nodes

    @value.getter
    def __get_value(self) -> TreeNode[T] | None:
        return cast("TreeNode[T] | None", self.__adapter.current()[1])

    @value.setter
    def __set_value(self, node: TreeNode[T]) -> None:
        self.__adapter.go_to(node)

    def append(self, node: TreeNode[T] | tf.TextLike) -> TreeNode[T]:
        """Add a node at the top, and return it.

        Args:
            node: A node, or the text of a new one.
        """
        return self.__adapter.root.append(node)

    def extend(self, nodes: Iterable[TreeNode[T] | tf.TextLike]) -> None:
        """Add several nodes at the top.

        Args:
            nodes: Nodes, or the texts of new ones.
        """
        for node in nodes:
            self.append(node)

    def feed(self, source: AsyncIterable[TreeNode[T] | tf.TextLike]) -> tf.Job:
        """`append` each node that arrives, as long as this widget runs.

        Args:
            source: An async iterable.
        """
        return kit.feed(self, source, self.append)

    def clear(self) -> None:
        """Drop all nodes."""
        self.nodes = ()

    def render_item(self, item: TreeNode[T]) -> tf.TextLike:
        """What a node shows. By default, its `text`.

        Args:
            item: The node.
        """
        return item.text

    def render_node(self, node: TreeNode[T]) -> tf.TextLike:
        """The same as `render_item`. Override either.

        Args:
            node: The node.
        """
        return self.render_item(node)

    def list_adapter(self) -> TreeAdapter:
        """The object that holds the rows and the cursor."""
        return self.__adapter

    def on_key(self, event: tf.Key) -> tf.Handled:
        """Begin or edit a search."""
        if super().on_key(event):
            return True
        if event.name != "/" or event.action == "release" or not self.filterable:
            return False
        if free := not any("/" in binding.keys for binding in self.app.active_bindings):
            self.__adapter.query_line.begin()
        return free
