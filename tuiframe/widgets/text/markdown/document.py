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
_PIECE = 256
_LINE_COST = 40  # A line or a block takes about as long as this many characters.
_MOST_WIDTHS = 4
_MOST_TEXTS = 500  # Keeping all would make each garbage collection slow.
_LONG_TABLE = 50


class _Blocks:
    """Bare tuples, which the garbage collector stops visiting. It visits named ones for ever."""

    def __init__(self) -> None:
        self.fields: list[tuple[Any, ...]] = []

    def __len__(self) -> int:
        return len(self.fields)

    def __getitem__(self, index: int) -> Block:
        return Block._make(self.fields[index])

    def between(self, start: int, stop: int) -> Iterator[Block]:
        return map(Block._make, self.fields[start:stop])


class Document:
    """One thread at a time may `write`, while that of the app does all the rest."""

    def __init__(self) -> None:
        self.blocks = _Blocks()
        self.heads: list[int] = []
        """For each block, the index of the first one of its code or its table."""
        self._widest: dict[int, tuple[int, ...]] = {}  # Of each column, down to a row of a table.
        self._source: list[str] = []
        self._unread: deque[str] = deque()
        self._length = self._read = 0
        self._stream = Stream()
        self._texts: dict[int, list[tf.Text]] = {}
        self._pages: dict[int, Page] = {}
        self._columns: dict[int, tuple[int, ...]] = {}  # The widths in each table, by its head.
        self._highlighters: dict[int, Highlighter] = {}
        self._users: defaultdict[str, set[int]] = defaultdict(set)  # Of each label of a link.

    def write(self, piece: str) -> None:
        """Add to the source."""
        self._source.append(piece)
        self._length += len(piece)
        self._unread.extend([piece[at : at + _PIECE] for at in range(0, len(piece), _PIECE)])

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
            room -= len(pieces[-1]) + _LINE_COST * pieces[-1].count("\n")
        self._read += len(piece := "".join(pieces))
        start, blocks, labels = self._stream.read(piece)
        pairs = zip(self.blocks.between(start, len(self.blocks)), blocks, strict=False)
        stale = start + sum(1 for _ in takewhile(lambda pair: pair[0] == pair[1], pairs))
        self._truncate(stale)
        for index, block in enumerate(blocks[stale - start :], stale):
            self.blocks.fields.append(tuple(block))
            self.heads.append(index if block.first else self.heads[-1])
        rows = [at for at in range(start, len(self.blocks)) if self.blocks[at].kind == "row"]
        for head, widths in {self.heads[at]: self._widen(at) for at in rows}.items():
            if widths != self._columns.get(head):
                stale, self._columns[head] = min(stale, head), widths
        reshaped: list[int] = []
        for label, reshapes in labels.items():
            for index in self._users.get(label, ()):
                self._texts.pop(index, None)
                reshaped += [index] * reshapes
        for page in self._pages.values():
            page.forget(stale, reshaped)

    def texts(self, index: int) -> list[tf.Text]:
        """The styled text of a block, or of each of its cells."""

        def link(label: str) -> Any:
            self._users[label].add(index)
            return self._stream.link(label)

        if index not in self._texts:
            if len(self._texts) >= _MOST_TEXTS:
                self._texts.clear()
            kind, source, *_ = self.blocks[index]
            self._texts[index] = [tf.Text(s) if kind == "code" else styled(s, link) for s in source]
        return self._texts[index]

    def widths(self, index: int) -> tuple[int, ...]:
        """Those of the columns of a block's table, if it is in one."""
        return self._columns[self.heads[index]] if self.blocks[index].kind == "row" else ()

    def highlighter(self, head: int) -> Highlighter | None:
        """That of some code, if it names a language. Its first line is the block after `head`."""
        block = self.blocks[head]
        if block.kind != "fence" or not block.detail or block.last:
            return None

        def lines(start: int, stop: int) -> list[str]:
            end = min(head + 1 + stop, bisect_right(self.heads, head))
            return [each.source[0] for each in self.blocks.between(head + 1 + start, end)]

        if head not in self._highlighters:
            self._highlighters[head] = Highlighter(block.detail, lines)
        return self._highlighters[head]

    def _truncate(self, stale: int) -> None:
        for index in range(stale, len(self.blocks)):
            for kept in (self._texts, self._highlighters, self._columns, self._widest):
                kept.pop(index, None)
        head = self.heads[stale - 1] if stale else -1
        if head in self._highlighters:
            self._highlighters[head].edited(stale - head - 1)
        del self.blocks.fields[stale:], self.heads[stale:]

    def _widen(self, index: int) -> tuple[int, ...]:
        block = self.blocks[index]
        above = () if block.first else self._widest[index - 1]
        # Half of a link is wider than all of it, and a long table would be laid out twice.
        waits = index == len(self.blocks) - 1 and index - self.heads[index] > _LONG_TABLE
        cells = () if waits and self._stream.open_row else block.source
        own = [styled(cell, lambda _: None).width for cell in cells] or above
        self._widest[index] = tuple(map(max, own, above or own))
        return self._widest[index]


class Page(Flow):
    """Where the blocks lie at one width."""

    def __init__(self, document: Document, cols: int) -> None:
        self._document, self._cols = document, cols
        self._heights: list[int] = []  # 0 where it is not known.
        self.tops = [0]
        """The first row of each block that is laid out, and the row after the last."""

    @property
    def known_rows(self) -> int:
        return self.tops[-1]

    @property
    def progress(self) -> float:
        count = len(self._document.blocks)
        return self._document.progress * ((len(self.tops) - 1) / count if count else 1)

    def step(self) -> None:
        document, tops, heights, room = self._document, self.tops, self._heights, _STEP
        if len(tops) > len(document.blocks):
            document.read()
            return
        while room > 0 and (index := len(tops) - 1) < len(document.blocks):
            if index == len(heights):
                heights.append(0)
            if not heights[index]:
                heights[index] = len(self.rows(index))
                room -= sum(map(len, document.blocks[index].source)) + _LINE_COST
            tops.append(tops[-1] + heights[index])
            room -= 2

    def forget(self, stale: int, reshaped: list[int]) -> None:
        """Lay out again all the blocks from one on, and some before it."""
        del self._heights[stale:], self.tops[min([stale, *reshaped]) + 1 :]
        for index in reshaped:
            if index < len(self._heights):
                self._heights[index] = 0

    def rows(
        self, index: int, texts: list[tf.Text] | None = None, *, flat: bool = False
    ) -> list[layout.Row]:
        """The rows of a block, with other `texts` of the same characters if they are given."""
        document = self._document
        block, texts = document.blocks[index], texts or document.texts(index)
        return layout.rows(block, texts, self._cols, document.widths(index), flat)

    def blocks_in(self, rows: range) -> Iterator[int]:
        """The indices of the blocks that lie in some rows."""
        first = bisect_right(self.tops, rows.start) - 1
        later = range(first, len(self.tops) - 1)
        return takewhile(lambda index: self.tops[index] < rows.stop, later)
