"""The nodes of a tree."""

from __future__ import annotations

from collections.abc import Awaitable, Callable, Iterable, Iterator, Mapping, Sequence
from copy import copy
from threading import RLock
from typing import Any, TypeAlias

import tuiframe as tf
from tuiframe import kit
from tuiframe._typing import Generic, TypeVar
from tuiframe.kit import checks

T = TypeVar("T", default=Any)

Children: TypeAlias = Iterable[Any] | Callable[["TreeNode[Any]"], Iterable[Any] | Awaitable[Any]]

_lock = RLock()  # Held for each change of shape. It is one for all, since nodes move between trees.
_STEP = 5000


class TreeNode(Generic[T]):
    """A node of a `Tree`. Each argument is also an attribute, which any thread may assign.

    Args:
        text: What shows.
        children: Nodes, texts, or a dict of texts to their children; None for a leaf. Or a
            function of the node, plain or async, which is called when it is first expanded.
        data: Whatever the node stands for.
        expanded: Whether the children show.

    Example:
        ```python
        TreeNode("fruit", ["apple", "fig"], expanded=True)
        ```
    """

    # A tree may hold hundreds of thousands, so what most leave alone stays on the class.
    _parent: TreeNode[Any] | None = None
    _position = 0  # Among its siblings, unless one before it has been removed since.
    _nodes: NodeList | None = None
    _source: Any = None  # What the children are made from, when they are first needed.
    _expanded = False
    _loading: tf.Job | None = None
    _error = ""
    _notify: Callable[[bool], None] | None = None  # Set on the hidden root of a tree.

    def __init__(
        self,
        text: tf.TextLike,
        children: Children | None = None,
        *,
        data: T = None,  # type: ignore[assignment]
        expanded: bool = False,
    ) -> None:
        self._text = checks.text(text)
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
        self._text = checks.text(text)
        self._changed(reshaped=False)

    @property
    def parent(self) -> TreeNode[T] | None:
        """The node above this one. Those at the top have none."""
        parent = self._parent
        return None if parent is None or parent._notify is not None else parent

    @property
    def children(self) -> tuple[TreeNode[T], ...]:
        """The children that have been loaded. Assign them in any form, or None for a leaf."""
        nodes = self._loaded()
        return () if nodes is None else tuple(map(nodes.get, range(len(nodes))))

    @children.setter
    def children(self, children: Children | None) -> None:
        later = children is None or callable(children)
        nodes = None if later else NodeList(self, children)
        with _lock:
            for _ in self._adopt(nodes):
                pass
            self._source = children if later else None
        self._changed()

    @property
    def expanded(self) -> bool:
        """Whether the children show."""
        return self._expanded and self._is_branch

    @expanded.setter
    def expanded(self, expanded: bool) -> None:
        with _lock:
            self._expanded, self._error = bool(expanded), ""
            if self._parent is not None and self._parent._nodes is not None:
                self._parent._nodes.note(self)
        self._changed()

    def append(self, child: TreeNode[T] | tf.TextLike) -> TreeNode[T]:
        """Add a child, and return it.

        Args:
            child: A node, or the text of a new one.
        """
        node = child if isinstance(child, TreeNode) else TreeNode(child)
        with _lock:
            if self._nodes is None and callable(self._source):
                raise ValueError(f"the children of {self!r} have yet to be loaded")
            self._check_child(node)
            if node._parent is self:
                raise ValueError(f"{node!r} is a child of {self!r} already")
            nodes = self._loaded()
            self._nodes = nodes = NodeList(self, ()) if nodes is None else nodes
            nodes.made.append(node)
            nodes.own(node, len(nodes) - 1)
        self._changed()
        return node

    def remove(self) -> None:
        """Leave the tree."""
        with _lock:
            if (parent := self._parent) is None or parent._nodes is None:
                return
            parent._nodes, self._parent = parent._nodes.without(self), None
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

    def _lineage(self) -> Iterator[TreeNode[Any]]:
        node: TreeNode[Any] | None = self
        while node is not None:
            yield node
            node = node._parent

    def _loaded(self) -> NodeList | None:
        if self._source is not None and not callable(self._source):
            with _lock:
                source, self._source = self._source, None
                for _ in () if source is None else self._adopt(NodeList(self, source)):
                    pass
        return self._nodes

    def _check_child(self, node: TreeNode[Any]) -> None:
        if node._parent is not None and node._parent is not self:
            raise ValueError(f"{kit.quote(node)} has a parent already; remove() it first")
        if (node._nodes or node is self) and node in self._lineage():
            raise ValueError(f"{node!r} cannot be a child of itself or of its descendant")

    def _adopt(self, nodes: NodeList | None) -> Iterator[None]:
        """Steps that take new children. Nothing changes until all are found fit."""
        given: dict[TreeNode[Any], int] = {}
        for at, node in enumerate(() if nodes is None else nodes.given_nodes()):
            self._check_child(node)
            if given.setdefault(node, at) != at:
                raise ValueError("a node cannot be among the children twice")
            if not (at + 1) % _STEP:
                yield None
        with _lock:
            for old in filter(None, self._nodes.made if self._nodes else ()):
                old._parent = None
            self._nodes, self._loading, self._error = nodes, None, ""
        for node, at in given.items():
            if nodes is not None and self._nodes is nodes:
                nodes.own(node, at)
            if not (at + 1) % _STEP:
                yield None

    def _changed(self, *, reshaped: bool = True) -> None:
        *_, root = self._lineage()
        if root._notify is not None:
            root._notify(reshaped)


class NodeList:
    """A node's children. One that was given as a plain value becomes a node when it is asked for.

    So opening a node costs what shows, however many children it has. A child only ever keeps its
    position in a list, or is added at the end: to remove one makes a new list.
    """

    def __init__(self, parent: TreeNode[Any], children: Any) -> None:
        children = [children] if isinstance(children, TreeNode) else children
        if isinstance(children, str | bytes | tf.Text) or not isinstance(children, Iterable):
            raise TypeError(
                f"children are a list, a dict or a function, not {kit.quote(children):.60}"
            )
        self.parent, self._keyed = parent, isinstance(children, Mapping)
        self.source = children or None if isinstance(children, Mapping | list | tuple) else None
        """The data that they come from, if it could hold itself."""
        self._values = list(children.values() if self._keyed else children)  # type: ignore[attr-defined]
        self._names: Sequence[Any] = list(children) if self._keyed else range(len(self._values))
        self.made: list[TreeNode[Any] | None] = [None] * len(self._values)
        self._open: dict[TreeNode[Any], None] = {}

    def __len__(self) -> int:
        return len(self.made)

    def given_nodes(self) -> Iterator[TreeNode[Any]]:
        """All the children if the caller made any, since those have to be told their parent."""
        given = any(issubclass(kind, TreeNode) for kind in set(map(type, self._values)))
        return map(self.get, range(len(self) if given else 0))

    def peek(self, at: int) -> TreeNode[Any]:
        """The child at a position. If it has yet to be made, it is not kept."""
        if (node := self.made[at]) is not None:
            return node
        value = self._values[at]
        if not self._keyed and isinstance(value, TreeNode):
            return value
        if self._keyed or _is_nested(value):
            node = _entry(self._names[at], value)
        else:
            node = TreeNode(_as_text(value), data=value)
        node._parent = self.parent
        return node

    def get(self, at: int) -> TreeNode[Any]:
        """The child at a position."""
        if (node := self.made[at]) is None:
            with _lock:
                node = self.made[at] = self.peek(at)
                node._position = at  # `position` mends this, if the list is then refused.
        return node

    def own(self, node: TreeNode[Any], at: int) -> None:
        """Tell a child where it is."""
        node._parent, node._position = self.parent, at
        if node._expanded:
            self.note(node)

    def note(self, node: TreeNode[Any]) -> None:
        """A child was opened or closed."""
        if node._expanded:
            self._open[node] = None
        else:
            self._open.pop(node, None)

    def position(self, node: TreeNode[Any]) -> int | None:
        """Where a child is."""
        if node._position >= len(self) or self.made[node._position] is not node:
            for at, each in enumerate(self.made):
                if each is not None:
                    each._position = at
        at = node._position
        return at if at < len(self) and self.made[at] is node else None

    def open_positions(self) -> list[int]:
        """Where the children are that are expanded, in order."""
        with _lock:
            return sorted(at for at in map(self.position, self._open) if at is not None)

    def without(self, node: TreeNode[Any]) -> NodeList:
        """A new list that lacks a child."""
        at, rest = self.made.index(node), copy(self)
        rest.made, rest._values = self.made.copy(), self._values.copy()
        rest._names, rest._open = list(self._names), self._open.copy()
        del rest.made[at], rest._values[at : at + 1], rest._names[at : at + 1]
        rest._open.pop(node, None)
        return rest


def _as_text(value: object) -> tf.TextLike:
    return value if isinstance(value, str | tf.Text) else str(value)


def _is_nested(value: object) -> bool:
    if type(value) in (str, int):
        return False
    return isinstance(value, Mapping | list | tuple | set | frozenset) or callable(value)


def _entry(name: Any, value: Any) -> TreeNode[Any]:
    text = _as_text(name)
    if value is None:
        return TreeNode(text, data=name)
    if isinstance(value, TreeNode):
        return TreeNode(text, [value], data=name)
    if not _is_nested(value):
        return TreeNode(text + ": " + _as_text(value), data=value)
    node = TreeNode(text, data=value)
    node._source = value  # A level at a time, so that huge or circular data costs nothing.
    return node
