"""A Markdown document as it grows: its source, its blocks, and where they lie at each width."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict, deque
from collections.abc import Iterator
from itertools import takewhile
from typing import Any

import tuiframe as tf
from tuiframe.widgets.text.highlighting import Highlighter
from tuiframe.widgets.text.long_text import Flow
from tuiframe.widgets.text.markdown import layout
from tuiframe.widgets.text.markdown.blocks import Block
from tuiframe.widgets.text.markdown.inline import styled
from tuiframe.widgets.text.markdown.stream import Stream

_STEP = 2048  # The characters that are read, or laid out, in one step.
_MOST_WIDTHS = 4
_LONG_TABLE = 50


class Entry:
    """A block, with what has been worked out from it."""

    __slots__ = ("block", "head", "heights", "texts", "widths")

    def __init__(self, block: Block, head: int) -> None:
        self.block, self.head = block, head
        """The index of the first block of its code or its table."""
        self.texts: list[tf.Text] | None = None
        self.heights: dict[tuple[int, tuple[int, ...]], int] = {}
        self.widths: tuple[int, ...] = ()
        """In a table, the widest cell of each column down to this row."""


class Document:
    """One thread at a time may `write`, while that of the app does all the rest."""

    def __init__(self) -> None:
        self.entries: list[Entry] = []
        self._source: list[str] = []
        self._unread: deque[str] = deque()
        self._length = self._read = 0
        self._stream = Stream()
        self._pages: dict[int, Page] = {}
        self._columns: dict[int, tuple[int, ...]] = {}  # The widths in each table, by its head.
        self._highlighters: dict[int, Highlighter] = {}
        self._users: defaultdict[str, set[int]] = defaultdict(set)  # Of each label of a link.

    def write(self, piece: str) -> None:
        """Add to the source."""
        self._source.append(piece)
        self._length += len(piece)
        self._unread.extend([piece[at : at + _STEP] for at in range(0, len(piece), _STEP)])

    def source(self) -> str:
        """All that was written."""
        self._source = ["".join(self._source)]
        return self._source[0]

    @property
    def progress(self) -> float:
        """The part of the source that has been read."""
        return self._read / max(self._length, self._read + 1) if self._unread else 1

    def page(self, cols: int) -> Page:
        """The layout at a width."""
        page = self._pages.pop(cols, None) or Page(self, cols)
        if len(self._pages) >= _MOST_WIDTHS:
            del self._pages[next(iter(self._pages))]
        return self._pages.setdefault(cols, page)

    def read(self) -> None:
        """Read some more of the source."""
        pieces, room = [], max(_STEP, len(self._stream.tail))
        while self._unread and room > 0:
            pieces.append(self._unread.popleft())
            room -= len(pieces[-1])
        self._read += len(piece := "".join(pieces))
        start, blocks, labels = self._stream.read(piece)
        entries = self.entries
        pairs = zip(entries[start:], blocks, strict=False)
        same = sum(1 for _ in takewhile(lambda pair: pair[0].block == pair[1], pairs))
        stale = start + same
        self._truncate(stale)
        for index, block in enumerate(blocks[same:], stale):
            entries.append(Entry(block, index if block.first else entries[-1].head))
        for index in range(max(start - 1, 0), len(entries)):
            if entries[index].block.kind == "row":
                self._widen(index, start)
        for head in {entry.head for entry in entries[max(start - 1, 0) :] if entry.widths}:
            stale = min(stale, self._settle_columns(head, start))
        for index in {index for label in labels for index in self._users[label]}:
            if index < len(entries):
                before, entries[index].texts = self.texts(index), None
                if list(map(str, before)) != list(map(str, self.texts(index))):
                    stale, entries[index].heights = min(stale, index), {}
        for page in self._pages.values():
            del page.tops[stale + 1 :]

    def texts(self, index: int) -> list[tf.Text]:
        """The styled text of a block, or of each of its cells."""
        entry = self.entries[index]
        if entry.texts is None:

            def link(label: str) -> Any:
                self._users[label].add(index)
                return self._stream.link(label)

            literal = entry.block.kind == "code"
            entry.texts = [tf.Text(s) if literal else styled(s, link) for s in entry.block.source]
        return entry.texts

    def widths(self, index: int) -> tuple[int, ...]:
        """Those of the columns of a block's table, if it is in one."""
        entry = self.entries[index]
        return self._columns[entry.head] if entry.block.kind == "row" else ()

    def highlighter(self, head: int) -> Highlighter | None:
        """That of some code, if it names a language. Its first line is the block after `head`."""
        block = self.entries[head].block
        if block.kind != "fence" or not block.detail or block.last:
            return None
        if head not in self._highlighters:
            entries = self.entries

            def lines(start: int, stop: int) -> list[str]:
                after = entries[head + 1 + start : head + 1 + stop]
                return [e.block.source[0] for e in takewhile(lambda e: e.head == head, after)]

            self._highlighters[head] = Highlighter(block.detail, lines)
        return self._highlighters[head]

    def _truncate(self, stale: int) -> None:
        for index, entry in enumerate(self.entries[stale:], stale):
            if entry.head == index:
                self._highlighters.pop(index, None)
                self._columns.pop(index, None)
        head = self.entries[stale - 1].head if stale else -1
        if head in self._highlighters:
            self._highlighters[head].edited(stale - head - 1)
        del self.entries[stale:]

    def _widen(self, index: int, start: int) -> None:
        entry = self.entries[index]
        if index >= start:
            above = () if entry.block.first else self.entries[index - 1].widths
            # Half of a link is wider than all of it, and a long table would be laid out twice.
            waits = index == len(self.entries) - 1 and index - entry.head > _LONG_TABLE
            cells = () if waits and self._stream.open_row else entry.block.source
            own = [styled(cell, lambda _: None).width for cell in cells] or above
            entry.widths = tuple(map(max, own, above or own))

    def _settle_columns(self, head: int, start: int) -> int:
        """Take a table's widths from its last row. Return the first block that has to move."""
        entries = self.entries
        widths = [each.widths for each in entries[max(start - 1, 0) :] if each.head == head][-1]
        changed, self._columns[head] = widths != self._columns.get(head), widths
        return head if changed else len(entries)


class Page(Flow):
    """Where the blocks lie at one width."""

    def __init__(self, document: Document, cols: int) -> None:
        self._document, self._cols = document, cols
        self.tops = [0]
        """The first row of each block that is laid out, and the row after the last."""

    @property
    def known_rows(self) -> int:
        return self.tops[-1]

    @property
    def progress(self) -> float:
        count = len(self._document.entries)
        return self._document.progress * ((len(self.tops) - 1) / count if count else 1)

    def step(self) -> None:
        document, tops, room = self._document, self.tops, _STEP
        if len(tops) > len(document.entries):
            document.read()
            return
        while room > 0 and (index := len(tops) - 1) < len(document.entries):
            entry, key = document.entries[index], (self._cols, document.widths(index))
            if key not in entry.heights:
                if len(entry.heights) >= _MOST_WIDTHS:
                    entry.heights.clear()
                entry.heights[key] = len(self.rows(index))
                room -= sum(map(len, entry.block.source)) + 40
            tops.append(tops[-1] + entry.heights[key])
            room -= 2

    def rows(
        self, index: int, texts: list[tf.Text] | None = None, *, flat: bool = False
    ) -> list[layout.Row]:
        """The rows of a block, with other `texts` of the same characters if they are given."""
        document = self._document
        block, texts = document.entries[index].block, texts or document.texts(index)
        return layout.rows(block, texts, self._cols, document.widths(index), flat)

    def blocks_in(self, rows: range) -> Iterator[int]:
        """The indices of the blocks that lie in some rows."""
        first = bisect_right(self.tops, rows.start) - 1
        later = range(first, len(self.tops) - 1)
        return takewhile(lambda index: self.tops[index] < rows.stop, later)
