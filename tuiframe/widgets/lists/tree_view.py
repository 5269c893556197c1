"""What `Tree` and `FileTree` have in common: the rows on the screen, the keys and the search."""

from __future__ import annotations

import asyncio
from collections.abc import Callable, Generator
from functools import partial
from inspect import isawaitable
from typing import Any, TypeVar

import tuiframe as tf
from tuiframe import kit
from tuiframe.widgets.lists.tree_node import NodeList, TreeNode
from tuiframe.widgets.lists.tree_rows import TreeRows, matching_rows, open_rows

T = TypeVar("T")

_LEAST_LABEL = 8  # The tree scrolls sideways to show this much of the cursor's node.


class TreeAdapter(kit.ListAdapter):
    """A slot is a row. A search makes other rows, in place of filtering these."""

    view: Branching[Any]

    def __init__(self, view: Branching[Any]) -> None:
        super().__init__(view)
        self.root: TreeNode[Any] = TreeNode("", expanded=True)
        self.viewport.single_lines = True
        self.root._notify = self._node_changed
        self._rows, self._reshaped = TreeRows(), True
        self._searched: list[str] = []  # The words that the rows are for, or will be.
        self._new_search = False
        self._in_view: TreeNode[Any] | None = None  # The node that it last scrolled sideways for.
        self._labels: list[tuple[int, tf.TextLike]] = []

    def _node_changed(self, reshaped: bool) -> None:
        if reshaped or self._searched:
            self._reshaped = True
        kit.unshadowed(self.view).refresh()

    def update(self) -> None:
        if self.words != self._searched:
            if not self.words and self._rows.matches and (index := self.index) is not None:
                _open_ancestors(self.node(index))
                self.go(index)
            self._searched, self._reshaped, self._new_search = self.words, True, True
        # A tree that changes all the time must still get to the end of its walk.
        if self._reshaped and (self._new_search or not self.working):
            self.start(
                self._list_rows(self._new_search), "searching…" if self.words else "opening…"
            )
            self._new_search = False
        self._load()

    def _list_rows(self, new_search: bool) -> kit.Steps:
        def matches(node: TreeNode[Any]) -> bool:
            text = str(self.label(node)).casefold()
            return all(word in text for word in words)

        self._reshaped, words = False, self.words
        rows = yield from matching_rows(self.root, matches) if words else open_rows(self.root)
        index = self.index
        stays = index is not None and words and matches(self.node(index))
        self._rows, self.order, self.viewport.width = rows, range(rows.count), 0
        if new_search and rows.first_match is not None and not stays:
            self.shown = self.order
            self.go(rows.first_match)
        self._load()
        if self._reshaped:
            kit.unshadowed(self.view).refresh()

    def _load(self) -> None:
        for node in self._rows.unloaded:
            if node._nodes is None and callable(node._source) and not node._error:
                self.load(node)

    def load(self, node: TreeNode[Any]) -> None:
        """See that an open node gets its children. A job that was cancelled starts again."""
        if node._loading is None or node._loading.done:
            jobs: list[tf.Job] = []
            jobs.append(kit.unshadowed(self.view).after(0, partial(_load, node, jobs)))
            node._loading = jobs[0]

    def node(self, slot: int) -> TreeNode[Any]:
        """The node on a row."""
        return self._rows.node(slot)

    def current_node(self) -> Any:
        """The node under the cursor, or None."""
        with self.lock:
            return None if (index := self.current()[0]) is None else self.node(index)

    def label(self, node: TreeNode[Any]) -> tf.TextLike:
        """What a node shows."""
        return self.view.render_item(self.item_of(node))

    def item_of(self, node: TreeNode[Any]) -> Any:
        """What callbacks get for a node."""
        return node

    def item(self, slot: int) -> Any:
        return self.item_of(self.node(slot))

    def identity(self, slot: int) -> TreeNode[Any]:
        return self.node(slot)

    def find(self, identity: TreeNode[Any]) -> Generator[None, None, int | None]:
        """A cursor whose node is hidden goes to the ancestor that hides it."""
        yield from ()
        rows = map(self._rows.row, identity._lineage())
        return next((row for row in rows if row is not None), None)

    def filters(self) -> bool:
        return False

    def types_at_once(self) -> bool:
        return False

    def note(self) -> tuple[str, bool]:
        if self.activity or not self.words:
            return self.activity, False
        return (f"{self._rows.matches:,} found", False) if self.order else ("no match", True)

    def place(self) -> None:
        super().place()
        viewport, node = self.viewport, None if self.index is None else self.node(self.index)
        if node is not None and node is not self._in_view and viewport.cols:
            x, self._in_view = 2 * _depth(node), node
            if not viewport.left <= x <= viewport.left + max(viewport.cols - _LEAST_LABEL, 0):
                viewport.left = max(x - viewport.cols // 4, 0)

    def width(self, visible: kit.Visible) -> int:
        self._labels = []
        for index, _, _ in visible:
            node, accent = self.node(index), self.view.theme.accent
            label = kit.QueryLine.mark(self.label(node), self.words, accent)
            self._labels.append((_depth(node), label + self._remark(node)))
        widths = (3 + 2 * depth + tf.text.width(label) for depth, label in self._labels)
        return max(self.viewport.width, max(widths, default=0))

    def _remark(self, node: TreeNode[Any], space: str = "  ") -> tf.TextLike:
        if node._error:
            return tf.Text(space + node._error, fg=self.view.theme.error)
        if node.expanded and not node._nodes and not self.words:
            remark = "loading…" if node._nodes is None else "empty"
            return tf.Text(space + remark, fg=self.view.theme.muted, style=tf.Style.ITALIC)
        return ""

    def draw_items(self, plane: tf.Plane, visible: kit.Visible) -> None:
        theme, left = self.view.theme, self.viewport.left
        if self.root._nodes is None:
            plane.put_text(0, 1, self._remark(self.root, ""))
        for (index, y, _), (depth, label) in zip(visible, self._labels, strict=True):
            node, x = self.node(index), 1 + 2 * depth - left
            plane.put_text(y, 1 - left, "│ " * depth, fg=theme.border)
            if node._is_branch:
                plane.put_text(y, x, "▾" if self._is_open(node) else "▸", fg=theme.accent)
            plane.put_text(y, x + 2, label)
        if left:
            plane.erase((0, 0, plane.rows, 1))

    def _is_open(self, node: TreeNode[Any]) -> bool:
        return self._rows.shows_children(node) if self.words else node._expanded

    def set_open(self, wanted: bool | None) -> bool:
        """Open, close or toggle the cursor's node for the user. Say whether that changed it."""
        with self.lock:
            node = self.current_node()
            if node is None or not node._is_branch or wanted == self._is_open(node):
                return False
            wanted = not self._is_open(node)
            self.go(self.index)
            if self.words:  # What lies in a node shows only once the search is over.
                self.query_line.typing, self.view.query = False, ""
            node.expanded = wanted
        self.view.emit(self.view.on_expand if wanted else self.view.on_collapse, self.item_of(node))
        return True

    def go_in(self) -> None:
        if not self.set_open(True) and self._rows.shows_children(self.current_node()):
            self.move(lambda at: at + 1)

    def go_out(self) -> None:
        def parent(at: int) -> int:
            above = self.node(at).parent
            return at if above is None or (row := self._rows.row(above)) is None else row

        if not self.set_open(False):
            self.move(parent)

    def clicked(self, event: tf.Mouse) -> object:
        node = self.current_node()
        if node and node._is_branch and 0 <= event.x + self.viewport.left - 2 * _depth(node) <= 2:
            return self.set_open(None)
        return super().clicked(event)

    def select(self) -> bool:
        return self.set_open(None) | super().select()

    def go_to(self, node: TreeNode[Any]) -> None:
        if not isinstance(node, TreeNode) or node is self.root or self.root not in node._lineage():
            raise ValueError(f"{kit.quote(node)} is not a node of this tree")
        with self.lock:
            _open_ancestors(node)
            self.finish()
            if self._rows.row(node) is None:
                self.view.query = ""
                self.finish()
            self.go(self._rows.row(node))


@kit.options
class Branching(kit.ListView[T]):
    """A list whose items open and close."""

    on_select: Callable[[T], object] | None = kit.callback()
    on_expand: Callable[[T], object] | None = kit.callback()
    on_collapse: Callable[[T], object] | None = kit.callback()

    def list_adapter(self) -> TreeAdapter:
        """The object that holds the rows and the cursor."""
        raise NotImplementedError

    @tf.binding("space")
    def __toggle(self) -> tf.Handled:
        return self.list_adapter().when_ready(partial(self.list_adapter().set_open, None))

    @tf.binding("right")
    def __go_in(self) -> tf.Handled:
        return self.list_adapter().when_ready(self.list_adapter().go_in)

    @tf.binding("left")
    def __go_out(self) -> tf.Handled:
        return self.list_adapter().when_ready(self.list_adapter().go_out)


async def _load(node: TreeNode[Any], jobs: list[tf.Job]) -> None:
    """Ask a node's function for its children, unless it is given others meanwhile."""
    if node._loading not in (None, *jobs) or node._nodes is not None or not callable(node._source):
        return
    try:
        children: Any = node._source(node)
        children = await children if isawaitable(children) else children
        if node._loading in jobs:
            nodes = NodeList(node, () if children is None else children)
            steps = node._adopt(nodes)
            try:
                for _ in steps:
                    await asyncio.sleep(0)
                    if node._loading not in jobs and node._nodes is not nodes:
                        break
            finally:  # Cancelled with the children half told of their parent, it tells the rest.
                list(steps if node._nodes is nodes else ())
    except OSError as error:
        if node._loading in jobs:
            node._error = error.strerror or str(error) or type(error).__name__
    node._changed()


def _open_ancestors(node: TreeNode[Any]) -> None:
    for ancestor in list(node._lineage())[1:]:
        if not ancestor._expanded:
            ancestor.expanded = True


def _depth(node: TreeNode[Any]) -> int:
    return max(sum(1 for _ in node._lineage()) - 2, 0)
