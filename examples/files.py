"""A table and a log: the files of a directory, and the end of the one under the cursor.

python examples/files.py /var/log
"""

import asyncio
import os
import sys
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

import tuiframe as tf
from tuiframe.widgets import Footer, Log, Panel, Split, Table, TableColumn

TAIL = 256 * 1024


class File(NamedTuple):
    name: str
    size: int
    modified: datetime


def list_files(directory: Path) -> list[File]:
    files = []
    for path in directory.iterdir():
        with suppress(OSError):  # It may have gone since it was listed.
            if path.is_file():
                facts = path.stat()
                files.append(File(path.name, facts.st_size, datetime.fromtimestamp(facts.st_mtime)))
    return sorted(files)


def read_from(path: Path, offset: int) -> tuple[str, int]:
    with path.open("rb") as file:
        file.seek(max(offset, os.fstat(file.fileno()).st_size - TAIL))
        return file.read(TAIL).decode(errors="replace"), file.tell()


class Files(tf.App):
    following: tf.Job | None = None

    def __init__(self, directory: Path) -> None:
        super().__init__()
        self.directory = directory

    def compose(self) -> tf.Widget:
        columns = [
            TableColumn("name", width="1fr"),
            TableColumn("size", format=",", fg="success"),
            TableColumn("modified", format="%Y-%m-%d %H:%M", fg="muted"),
        ]
        self.table = Table(list_files(self.directory), columns, on_highlight=self.show)
        self.log = Log(ansi=True)
        self.preview = Panel(self.log)
        listing = Panel(self.table, title=self.directory.resolve().name)
        return tf.Column(Split(listing, self.preview, value=0.4, direction="column"), Footer())

    def on_start(self) -> None:
        if self.table.value is not None:
            self.show(self.table.value)

    def show(self, file: File) -> None:
        if self.following is not None:
            self.following.cancel()
        self.log.clear()
        self.preview.title = file.name
        self.following = self.spawn(self.follow(self.directory / file.name))

    async def follow(self, path: Path) -> None:
        offset = 0
        try:
            while True:
                text, offset = await asyncio.to_thread(read_from, path, offset)
                if text:
                    self.log.write(text)
                await asyncio.sleep(0.5)
        except OSError as error:
            self.log.append(tf.Text(str(error), fg=self.theme.error))


if __name__ == "__main__":
    Files(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent).run()
