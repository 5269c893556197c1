"""The files and folders under a folder."""

from __future__ import annotations

import errno
import os
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import cast

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import option
from tuiframe.widgets.lists.tables.values import natural
from tuiframe.widgets.lists.tree_node import NodeList, TreeNode
from tuiframe.widgets.lists.tree_view import Branching, TreeAdapter

_STEP = 200


def _checked_folder(value: str | os.PathLike[str]) -> Path:
    if not isinstance(value, str | os.PathLike):
        raise TypeError(f"a path is a str or a Path, not {kit.quote(value)}")
    path = Path(os.path.abspath(os.path.expanduser(os.fsdecode(value))))
    with suppress(PermissionError):  # That shows in the tree.
        path.stat()
        if not path.is_dir():
            raise NotADirectoryError(errno.ENOTDIR, "a FileTree shows a folder", str(path))
    return path


def _readable(name: str) -> str:
    """A name in which each byte that is no text shows as its number."""
    return (
        name
        if name.isascii()
        else name.encode(errors="surrogateescape").decode(errors="backslashreplace")
    )


def _entries(folder: Path, above: list[Path]) -> list[tuple[str, bool, str]]:
    """The name of each entry, whether it is a folder, and where it leads if it is a link."""
    if folder.is_symlink() and any(folder.samefile(each) for each in above):
        raise OSError(errno.ELOOP, "leads back to a folder above")
    found = {}
    with os.scandir(folder) as entries:
        for entry in entries:
            is_folder, target = False, ""
            with suppress(OSError):  # A link may lead nowhere, or round in a circle.
                target = os.readlink(entry) if entry.is_symlink() else ""
                is_folder = entry.is_dir()
            found[f"{not is_folder:d}{natural(entry.name)}\0{entry.name}"] = (
                entry.name,
                is_folder,
                target,
            )
    return [found[key] for key in sorted(found)]


def _unlisted(node: TreeNode[Path]) -> tuple[()]:
    """Marks a folder whose entries are yet to be read. The adapter reads them, on a thread."""
    return ()


class _FileAdapter(TreeAdapter):
    view: FileTree

    def __init__(self, view: FileTree) -> None:
        super().__init__(view)
        self._listings: dict[TreeNode[Path], kit.LongWork] = {}
        self._links: dict[Path, str] = {}
        self._settings: object = None

    def update(self) -> None:
        view = self.view
        if view.path != self.root.data:
            self.root.data, self.root.children = view.path, _unlisted
            self._listings, self._links = {}, {}
            self.go(None)
        if (settings := (view.show_hidden, view.filter)) != self._settings:
            self._settings = settings
            self.reload()
        for node, work in list(self._listings.items()):
            if work.advance(0.002) and self._listings.get(node) is work:
                del self._listings[node]
        super().update()

    def reload(self) -> None:
        """Read again the folders that are open, and forget the entries of the others."""
        waiting = [self.root]
        while waiting:
            node = waiting.pop()
            self._listings.pop(node, None)
            if node._expanded and node._nodes is not None:
                self.load(node)
                waiting += [each for each in node._nodes.made if each and each._is_branch]
            elif node._nodes is not None or node._error:
                node.reload()

    def load(self, node: TreeNode[Path]) -> None:
        if node not in self._listings:
            self._listings[node] = work = kit.LongWork(self.view, self.lock)
            work.start(self._list(node))
            work.advance(0)

    def _list(self, node: TreeNode[Path]) -> kit.Steps:
        folder, *above = (each.data for each in node._lineage())
        try:
            entries = yield partial(_entries, folder, above)
        except OSError as error:
            node.reload()
            node._error = error.strerror or str(error)
            return
        # An entry that is still there keeps its node, and so stays open and under the cursor.
        known, children = {each.text: each for each in node.children}, []
        for count, (name, is_folder, target) in enumerate(entries, 1):
            if not count % _STEP:
                yield None
            if name.startswith(".") and not self.view.show_hidden:
                continue
            path, wanted = folder / name, self.view.filter
            if wanted is None or wanted(path):
                child = known.get(name)
                if child is None or child._is_branch != is_folder:
                    child = TreeNode(name, _unlisted if is_folder else None, data=path)
                children.append(child)
                if target or self._links:
                    self._links[path] = target
        yield from node._adopt(NodeList(node, children))
        node._changed()

    def item_of(self, node: TreeNode[Path]) -> Path:
        return node.data

    def label(self, node: TreeNode[Path]) -> tf.TextLike:
        text = self.view.render_item(node.data)
        if node._is_branch:
            text = tf.Text(text, style=tf.Style.BOLD)
        if target := self._links.get(node.data):
            text += tf.Text(f" → {_readable(target)}", fg=self.view.theme.muted)
        return text

    def select(self) -> bool:
        return self.set_open(None) or self.hand_over(self.view.on_select)

    def go_to_path(self, wanted: str | os.PathLike[str]) -> None:
        with self.lock:
            self.sync()
            node, path = self.root, Path(os.path.abspath(self.root.data / wanted))
            for name in path.relative_to(node.data).parts if path.is_relative_to(node.data) else ():
                if node._is_branch and not any(each.text == name for each in node.children):
                    self._listings.pop(node, None)  # It may be newer than the last look.
                    self.load(node)
                    self._listings.pop(node).finish()
                node = next((each for each in node.children if each.text == name), self.root)
                if node is self.root:
                    break
            if node is self.root:
                raise ValueError(f"{str(path)!r} is not in this tree")
            self.go_to(node)


@kit.near_misses(directory="path", folder="path", root="path")
@kit.options
class FileTree(Branching[Path]):
    """The files and folders under a folder. Each folder is read when it is first opened.

    Folders come first, and names sort naturally. A folder that cannot be read, or a link that leads
    back to a folder above it, says so beside its name. "/" searches the folders read so far.

    Args:
        path: The folder. It is made absolute, and so are the paths that callbacks get.
        value: The path under the cursor, or None. Assign one, absolute or from `path`, to go to it.
        show_hidden: Whether names that begin with a dot show.
        filter: A function of a `Path`. Only the files and folders for which it is true show.
        on_select: Is called with a file's `Path` on Enter or a double click. A folder just opens.
        on_highlight: Is called with the `Path` when an action of the user puts the cursor on it.
        on_expand: Is called with the `Path` of a folder that the user has opened.
        on_collapse: Is called with the `Path` of a folder that the user has closed.
        filterable: Whether "/" begins a search.
        placeholder: What shows if the folder is empty.

    Example:
        ```python
        FileTree(".", on_select=lambda path: print(path.read_text()))
        ```
    """

    path: option[Path, str | os.PathLike[str]] = option(
        default=".", check=_checked_folder, kw_only=False
    )
    show_hidden: option[bool] = option(default=False, check=bool)
    filter: Callable[[Path], object] | None = kit.callback(allow_async=False)
    value: option[Path | None, str | os.PathLike[str]] = option(
        default=None, subclass_default=False
    )

    __adapter = kit.part(_FileAdapter)

    def __post_init__(self) -> None:
        self.path = self.path  # The default becomes absolute too.

    @value.getter
    def __get_value(self) -> Path | None:
        return cast("Path | None", self.__adapter.current()[1])

    @value.setter
    def __set_value(self, path: str | os.PathLike[str]) -> None:
        self.path = self.path
        self.__adapter.go_to_path(path)

    def reload(self) -> None:
        """Read the folders again. Those that are open stay so, and the cursor keeps its place."""
        with self.__adapter.lock:
            self.__adapter.reload()
        kit.unshadowed(self).refresh()

    def render_item(self, item: Path) -> tf.TextLike:
        """What an entry shows. By default, its name.

        Args:
            item: Its path.
        """
        return _readable(item.name)

    def list_adapter(self) -> TreeAdapter:
        """The object that holds the rows and the cursor."""
        return self.__adapter

    @tf.binding("/", help="Search")
    def __begin_query(self) -> bool:
        if self.filterable:
            self.__adapter.query_line.begin()
        return self.filterable
