"""A source browser: the files under a folder, and the one under the cursor in colour.

python examples/source_browser.py [FOLDER or FILE]
"""

import asyncio
import codecs
import sys
from functools import partial
from pathlib import Path

import tuiframe as tf
from tuiframe.widgets import Code, CommandPalette, FileTree, Footer, Header, Split

LARGEST = 20_000_000
SKIPPED = {"__pycache__", "node_modules"}


def read_source(path: Path) -> str:
    if path.stat().st_size > LARGEST:
        raise ValueError(f"This file is larger than {LARGEST // 10**6} MB")
    if not path.is_file():  # Reading a pipe or a device might never end.
        raise ValueError("This is not an ordinary file")
    content = path.read_bytes()
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", "replace")
    if b"\0" in content:
        raise ValueError("This file is not text")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", "replace")


class SourceBrowser(tf.App):
    loading: tf.Job | None = None

    def __init__(self, path: Path) -> None:
        super().__init__()
        folder = path.parent if path.is_file() else path
        self.tree = FileTree(folder, filter=lambda each: each.name not in SKIPPED, min_width=16)
        if path.is_file():
            self.tree.show_hidden = path.name.startswith(".")
            self.tree.value = path.name
            self.show(self.tree.path / path.name)

    def compose(self) -> tf.Widget:
        self.header = Header(self.tree.path.name or str(self.tree.path), clock=False)
        self.code = Code(placeholder="Choose a file")
        self.tree.on_highlight, self.tree.on_select = self.show, self.enter
        return tf.Column(self.header, Split(self.tree, self.code, value=0.22), Footer())

    def show(self, path: Path) -> None:
        if self.loading is not None:
            self.loading.cancel()  # A slow file must not replace a later one.
        self.loading = self.spawn(self.load(path))

    def enter(self, path: Path) -> None:
        self.show(path)
        self.code.focus()

    async def load(self, path: Path) -> None:
        try:
            if await asyncio.to_thread(path.is_dir):
                return
            text, note = await asyncio.to_thread(read_source, path), "This file is empty"
        except (OSError, ValueError) as error:
            text, note = "", getattr(error, "strerror", None) or str(error)
        self.code.text, self.code.filename, self.code.placeholder = text, path.name, note
        lines = text.count("\n") + (not text.endswith("\n"))
        self.header.title = path.relative_to(self.tree.path.parent).as_posix()
        self.header.status = f"{lines:,} line{'s' * (lines != 1)}" if text else ""

    @tf.binding("ctrl+p", help="Commands")
    def commands(self) -> None:
        themes = {
            f"Theme: {name}": partial(setattr, self, "theme", name) for name in tf.Theme.NAMES
        }
        own = {"Show or hide dot files": self.toggle_hidden, "Reload the files": self.tree.reload}
        self.open(CommandPalette(own | themes))

    @tf.binding(".")
    def toggle_hidden(self) -> None:
        self.tree.show_hidden = not self.tree.show_hidden

    @tf.binding("escape", help="Files")
    def back_to_files(self) -> None:
        self.tree.focus()

    @tf.binding("q", help="Quit")
    def quit(self) -> None:
        self.exit()


if __name__ == "__main__":
    start = Path(sys.argv[1] if sys.argv[1:] else __file__)
    if not start.exists():
        sys.exit(f"there is no file or folder {start}")
    SourceBrowser(start).run()
