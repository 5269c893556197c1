"""The nodes of a tree."""

from __future__ import annotations

from collections.abc import Awaitable, Callable, Iterable, Iterator, Mapping
from typing import Any, TypeAlias

import tuiframe as tf
from tuiframe.kit.checks import as_text, checked_text

Children: TypeAlias = Iterable[Any] | Callable[["TreeNode"], Iterable[Any] | Awaitable[Any]]


class TreeNode:
    """A node of a `Tree`: a `text`, any `data`, and children unless it is a leaf.

    `children` are nodes, texts, or a dict of texts to their children. A function of the node,
    plain or async, is called for them when the node is first expanded.
    """

    # A tree may hold hundreds of thousands, so what most leave alone stays on the class.
    _parent: TreeNode | None = None
    _nodes: list[TreeNode] | None = None
    _source: Any = None  # What the children are made from, when they are first needed.
    _expanded = False
    _loading: object = None
    _error = ""
    _notify: Callable[[bool], None] | None = None  # Set on the hidden root of a tree.

    def __init__(
        self,
        text: tf.TextLike,
        children: Children | None = None,
        *,
        data: Any = None,
        expanded: bool = False,
    ) -> None:
        self._text = checked_text(text)
        self.data = data
        """Whatever the node stands for."""
        if children is not None:
            self.children = children
        if expanded:
            self._expanded = True

    @property
    def text(self) -> tf.TextLike:
        """What shows."""
        return self._text

    @text.setter
    def text(self, text: tf.TextLike) -> None:
        self._text = checked_text(text)
        self._changed(reshaped=False)

    @property
    def parent(self) -> TreeNode | None:
        """The node above this one. Those at the top have none."""
        parent = self._parent
        return None if parent is None or parent._notify is not None else parent

    @property
    def children(self) -> tuple[TreeNode, ...]:
        """The children that have been loaded. Assign them in any form, or None for a leaf."""
        return tuple(self._loaded())

    @children.setter
    def children(self, children: Children | None) -> None:
        if children is None or callable(children):
            self._adopt(None)
            self._source = children
        else:
            self._adopt(_as_nodes(children))
            self._source = None
        self._changed()

    @property
    def expanded(self) -> bool:
        """Whether the children show."""
        return self._expanded and self._is_branch

    @expanded.setter
    def expanded(self, expanded: bool) -> None:
        self._expanded, self._error = bool(expanded), ""
        self._changed()

    def append(self, child: TreeNode | tf.TextLike) -> TreeNode:
        """Add a child, and return it."""
        if self._nodes is None and callable(self._source):
            raise ValueError(f"the children of {self!r} have yet to be loaded")
        node = child if isinstance(child, TreeNode) else TreeNode(child)
        self._check_child(node)
        if node._parent is self:
            raise ValueError(f"{node!r} is a child of {self!r} already")
        self._nodes, node._parent = self._loaded(), self
        self._nodes.append(node)
        self._changed()
        return node

    def remove(self) -> None:
        """Leave the tree."""
        if (parent := self._parent) is not None:
            parent._nodes = [node for node in parent._loaded() if node is not self]
            self._parent = None
            parent._changed()

    def reload(self) -> None:
        """Have the function that gave the children asked again."""
        if not callable(self._source):
            raise ValueError(f"the children of {self!r} do not come from a function")
        self.children = self._source

    def __repr__(self) -> str:
        return f"TreeNode({self._text!r})"

    @property
    def _is_branch(self) -> bool:
        return self._nodes is not None or self._source is not None

    def _take(self, children: Any) -> None:
        """Take what the function gave, and keep the function for `reload`."""
        self._adopt(_as_nodes(() if children is None else children))
        self._changed()

    def _lineage(self) -> Iterator[TreeNode]:
        node: TreeNode | None = self
        while node is not None:
            yield node
            node = node._parent

    def _loaded(self) -> list[TreeNode]:
        if self._source is not None and not callable(self._source):
            source, self._source = self._source, None
            self._adopt(_as_nodes(source))
        return [] if self._nodes is None else self._nodes

    def _check_child(self, node: TreeNode) -> None:
        if node._parent is not None and node._parent is not self:
            raise ValueError(f"{node!r} has a parent already; remove() it first")
        if (node._nodes or node is self) and node in self._lineage():
            raise ValueError(f"{node!r} cannot be a child of itself or of its descendant")

    def _adopt(self, nodes: list[TreeNode] | None) -> None:
        if nodes and len(set(nodes)) != len(nodes):
            raise ValueError("a node cannot be among the children twice")
        for node in nodes or ():
            self._check_child(node)
        for node in self._nodes or ():
            node._parent = None
        for node in nodes or ():
            node._parent = self
        self._nodes, self._loading, self._error = nodes, None, ""

    def _changed(self, *, reshaped: bool = True) -> None:
        *_, root = self._lineage()
        if root._notify is not None:
            root._notify(reshaped)


def _is_nested(value: object) -> bool:
    return isinstance(value, Mapping | list | tuple | set | frozenset) or callable(value)


def _as_nodes(children: Any) -> list[TreeNode]:
    if isinstance(children, TreeNode):
        return [children]
    if isinstance(children, str | bytes | tf.Text) or not isinstance(children, Iterable):
        raise TypeError(f"children are a list, a dict or a function, not {children!r:.60}")
    if isinstance(children, Mapping):
        return [_entry(name, value) for name, value in children.items()]
    return [_element(at, child) for at, child in enumerate(children)]


def _element(at: int, value: Any) -> TreeNode:
    if isinstance(value, TreeNode):
        return value
    if not isinstance(value, str) and _is_nested(value):
        return _entry(at, value)
    return TreeNode(as_text(value), data=value)


def _entry(name: Any, value: Any) -> TreeNode:
    text = as_text(name)
    if value is None:
        return TreeNode(text, data=name)
    if isinstance(value, TreeNode):
        return TreeNode(text, [value], data=name)
    if not _is_nested(value):
        return TreeNode(
            text + ": " + (value if isinstance(value, tf.Text) else str(value)), data=value
        )
    node = TreeNode(text, data=value)
    node._source = value  # A level at a time, so that huge or circular data costs nothing.
    return node
