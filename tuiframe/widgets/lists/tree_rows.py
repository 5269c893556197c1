"""The rows of a tree, as runs of siblings, so that they cost only what is open."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Generator, Iterator
from typing import Any

from tuiframe.widgets.lists.tree_node import NodeList, TreeNode

_STEP = 500


class TreeRows:
    """Which node is on each row."""

    def __init__(self) -> None:
        self.count = 0
        self.unloaded: list[TreeNode[Any]] = []
        """The open nodes whose children come from a function that has not answered yet."""
        self.first_match: int | None = None
        self.matches = 0
        self._starts: list[int] = []  # The first row of each run,
        self._lists: list[NodeList] = []  # whose nodes it has,
        self._firsts: list[int] = []  # and from which position on.
        self._runs_of: dict[TreeNode[Any], list[int]] = {}

    def add(self, nodes: NodeList, first: int, stop: int) -> None:
        """Add rows for some siblings."""
        if first < stop:
            self._runs_of.setdefault(nodes.parent, []).append(len(self._starts))
            self._starts.append(self.count)
            self._lists.append(nodes)
            self._firsts.append(first)
            self.count += stop - first

    def node(self, row: int) -> TreeNode[Any]:
        """The node on a row."""
        run = bisect_right(self._starts, row) - 1
        return self._lists[run].get(self._firsts[run] + row - self._starts[run])

    def row(self, node: TreeNode[Any]) -> int | None:
        """The row of a node, or None if it does not show."""
        runs = None if node._parent is None else self._runs_of.get(node._parent)
        if not runs or (at := self._lists[runs[0]].position(node)) is None:
            return None
        run = runs[max(bisect_right(runs, at, key=self._firsts.__getitem__) - 1, 0)]
        row = self._starts[run] + at - self._firsts[run]
        return row if 0 <= row < self.count and self.node(row) is node else None

    def shows_children(self, node: TreeNode[Any]) -> bool:
        """Whether any child of a node has a row."""
        return node in self._runs_of


def open_rows(root: TreeNode[Any]) -> Generator[None, None, TreeRows]:
    """Steps that return the rows of the nodes whose ancestors are all open."""
    rows = TreeRows()

    def level(node: TreeNode[Any]) -> Iterator[TreeNode[Any]]:
        """Add a node's children, and stop after each that is open."""
        if (nodes := node._loaded()) is None:
            rows.unloaded += [node] * callable(node._source)
            return
        first = 0
        for at in nodes.open_positions():
            rows.add(nodes, first, first := at + 1)
            yield nodes.get(at)
        rows.add(nodes, first, len(nodes))

    levels, count = [level(root)], 0
    while levels:
        if (node := next(levels[-1], None)) is None:
            levels.pop()
        else:
            levels.append(level(node))
        if not (count := count + 1) % _STEP:
            yield None
    return rows


def matching_rows(
    root: TreeNode[Any], matches: Callable[[TreeNode[Any]], bool]
) -> Generator[None, None, TreeRows]:
    """Steps that return the rows of the matches and their ancestors, open or not.

    No function is asked for children, and data that holds itself is not entered again.
    """
    rows, count = TreeRows(), 0
    if (top := root._loaded()) is None:
        return rows
    path: list[list[Any]] = [[top, -1]]  # At each depth, the siblings and a position among them.
    entered = {id(top.source)}
    listed = 0  # How many of the path's nodes have their rows.
    while path:
        step = path[-1]
        nodes, at = step[0], step[1] + 1
        step[1], listed = at, min(listed, len(path) - 1)
        if at >= len(nodes):
            entered.discard(id(path.pop()[0].source))
            continue
        if matches(node := nodes.peek(at)):
            for ancestors, position in path[listed:]:
                rows.add(ancestors, position, position + 1)
            listed, rows.matches = len(path), rows.matches + 1
            rows.first_match = rows.count - 1 if rows.first_match is None else rows.first_match
        source = node._source if node._nodes is None else node._nodes.source
        circular = source is not None and id(source) in entered
        if node._is_branch and not circular and (below := nodes.get(at)._loaded()):
            path.append([below, -1])
            entered.add(id(below.source))
        if not (count := count + 1) % _STEP:
            yield None
    return rows
