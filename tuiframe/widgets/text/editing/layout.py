"""Where one line's clusters fall, wrapped or not. Only the parts that are asked about are laid out.

An offset counts columns from the edge where the line begins: the right one, if it reads leftward.
"""

from abc import ABC, abstractmethod
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import tuiframe as tf
from tuiframe.widgets.text.editing.steps import cluster_at
from tuiframe.widgets.text.long_text import direction_of

_PIECE = 400  # The most characters of an unwrapped line that are measured and ordered together.
_REACH = 20_000  # The most characters that are wrapped only to learn where a later row begins.
_BLANKS = " \t\u3000"


class Row(NamedTuple):
    """`[start:stop]` of a line. Only the last row of a line holds the place `stop`."""

    start: int
    stop: int
    last: bool


class Piece(NamedTuple):
    """A part of a row that is drawn with one call, and the text that shows for it."""

    start: int
    offset: int
    width: int
    text: str


class Layout(ABC):
    """One line."""

    def __init__(self, line: str) -> None:
        self._take(line)

    @abstractmethod
    def row_at(self, index: int) -> Row:
        """The row that holds a place."""

    @abstractmethod
    def pieces(self, row: Row, left: int, right: int) -> Iterator[Piece]:
        """The pieces of a row that lie between two offsets; at least one."""

    @abstractmethod
    def edit(self, line: str, start: int, old_end: int, new_end: int) -> None:
        """Follow a change to the line, keeping what still holds."""

    @abstractmethod
    def _piece_at(self, index: int) -> Piece: ...

    def extent(self, index: int) -> tuple[int, int]:
        """The offset and the width of the cell or cells that stand for a place."""
        piece = self._piece_at(index)
        for cluster in _clusters(piece.text, self.direction):
            if cluster.start <= index - piece.start < cluster.end:
                return self._offset(piece, cluster), max(cluster.width, 1)
        return piece.offset + piece.width, 1

    def index_at(self, row: Row, offset: int) -> int:
        """The place that a cell of a row stands for."""
        if offset < 0:
            return row.start
        piece = next(self.pieces(row, offset, offset + 1))
        for cluster in _clusters(piece.text, self.direction):
            if 0 <= offset - self._offset(piece, cluster) < cluster.width:
                return piece.start + cluster.start
        return row.stop if row.last else max(cluster_at(self.line, row.stop - 1)[0], row.start)

    def _offset(self, piece: Piece, cluster: tf.text.Cluster) -> int:
        mirrored = piece.width - cluster.column - cluster.width
        return piece.offset + (mirrored if self.rtl else cluster.column)

    def _take(self, line: str) -> None:
        self.line = line
        self.direction = direction_of(line)
        self.rtl = self.direction == "rtl"


class Unwrapped(Layout):
    """A line as one row, of pieces. With `masked`, each cluster shows as a dot."""

    def __init__(self, line: str, *, masked: bool) -> None:
        self._masked = masked
        super().__init__(line)
        self._cuts, self._offsets = [0], [0]  # Where the pieces found so far begin, and end.

    def row_at(self, index: int) -> Row:
        return Row(0, len(self.line), True)

    def pieces(self, row: Row, left: int, right: int) -> Iterator[Piece]:
        while self._offsets[-1] < right and self._cuts[-1] < len(self.line):
            self._cut(len(self.line))
        first = self._number(self._offsets, left)
        return map(self._piece, range(first, self._number(self._offsets, max(left, right - 1)) + 1))

    def edit(self, line: str, start: int, old_end: int, new_end: int) -> None:
        self._take(line)
        kept = max(bisect_left(self._cuts, start - 1), 1) if len(line) > _PIECE else 1
        # Pieces well past the change keep their widths, so a far end is measured only once.
        resume = bisect_right(self._cuts, old_end + _PIECE // 2)
        cuts, offsets = self._cuts[resume:], self._offsets[resume:]
        del self._cuts[kept:], self._offsets[kept:]
        if cuts and len(line) > _PIECE:
            shift = new_end - old_end
            stop = cuts[0] + shift
            if cluster_at(line, stop)[0] == stop:
                while self._cuts[-1] < stop:
                    self._cut(stop)
                growth = self._offsets[-1] - offsets[0]
                self._cuts += [cut + shift for cut in cuts[1:]]
                self._offsets += [offset + growth for offset in offsets[1:]]

    def _piece_at(self, index: int) -> Piece:
        while self._cuts[-1] <= index and self._cuts[-1] < len(self.line):
            self._cut(len(self.line))
        return self._piece(self._number(self._cuts, index))

    def _number(self, edges: list[int], at: int) -> int:
        return max(min(bisect_right(edges, at), len(edges) - 1) - 1, 0)

    def _piece(self, number: int) -> Piece:
        if not self.line:
            return Piece(0, 0, 0, "")
        start, stop = self._cuts[number : number + 2]
        left, right = self._offsets[number : number + 2]
        return Piece(start, left, right - left, self._shown(start, stop))

    def _cut(self, limit: int) -> None:
        start = self._cuts[-1]
        stop = limit
        if limit - start > _PIECE:
            # At a space if possible, since a word that reads leftward must not be parted.
            space = self.line.rfind(" ", start + _PIECE // 2, start + _PIECE - 1)
            near = space if space > 0 else start + _PIECE - 2
            stop = min(cluster_at(self.line, near, start)[1], limit)
        self._cuts.append(stop)
        self._offsets.append(self._offsets[-1] + tf.text.width(self._shown(start, stop)))

    def _shown(self, start: int, stop: int) -> str:
        text = self.line[start:stop]
        if not self._masked:
            return text
        # Spaces of no width keep the mask's indices those of the line.
        return "".join("•".ljust(len(found.text), "\u200b") for found in tf.text.clusters(text))

    def _take(self, line: str) -> None:
        super()._take(line)
        if self._masked:
            self.direction, self.rtl = "auto", False


class Wrapped(Layout):
    """A line as rows of `cols` columns, the last of which is for a blank or the caret."""

    def __init__(self, line: str, cols: int) -> None:
        super().__init__(line)
        self._width = max(cols - 1, 1)
        self._starts = [0]  # Of consecutive rows. Past the last row comes `len(line) + 1`.

    def row_at(self, index: int) -> Row:
        starts, length = self._starts, len(self.line)
        if not starts[0] - _REACH <= index <= starts[-1] + _REACH:
            starts[:] = [self._fresh_start(index)]
        if index < starts[0]:
            earlier = [self._fresh_start(index)]
            while (following := self._following(earlier[-1])) < starts[0]:
                earlier.append(following)
            starts[:0] = earlier
        while starts[-1] <= index:
            starts.append(self._following(starts[-1]))
        at = bisect_right(starts, index)
        return Row(starts[at - 1], min(starts[at], length), starts[at] > length)

    def pieces(self, row: Row, left: int, right: int) -> Iterator[Piece]:
        text = self.line[row.start : row.stop]
        yield Piece(row.start, 0, _width(text), text)

    def edit(self, line: str, start: int, old_end: int, new_end: int) -> None:
        self._take(line)
        # A word that got shorter may move up a row, and the rules look a little ahead.
        kept = bisect_left(self._starts, start) - 3
        del self._starts[max(kept, 1) :]
        if self._starts[0] >= start:
            self._starts[0] = self._fresh_start(start)

    def _piece_at(self, index: int) -> Piece:
        return next(self.pieces(self.row_at(index), 0, 0))

    def _fresh_start(self, index: int) -> int:
        """Where to begin wrapping so as to reach a place soon."""
        if index <= _REACH:
            return 0
        begin = index - _REACH // 10
        after_space = self.line.rfind(" ", begin - _PIECE, begin) + 1
        return cluster_at(self.line, after_space or begin)[0]

    def _following(self, start: int) -> int:
        """Where the row after the one that begins at `start` does."""
        line, reach = self.line, 4 * self._width + 32
        while True:
            window = line[start : start + reach]
            end, used = _first_row(window, self._width)
            if end + 8 < reach:
                break
            reach *= 4
        if start + end == len(line) and (used <= self._width or not end):
            return len(line) + 1
        return start + end


@lru_cache(maxsize=256)
def _first_row(text: str, width: int) -> tuple[int, int]:
    """The length and the width of the first row, with those of its blanks that have a cell."""
    # These two would break a paragraph, but an editor shows them.
    text = text.replace("\u2028", "\ufffd").replace("\u2029", "\ufffd")
    ((_, end),) = tf.text.wrap_ranges(text, width, max_rows=1)
    used = tf.text.width(text[:end])
    while end < len(text) and text[end] in _BLANKS and cluster_at(text, end)[1] == end + 1:
        wider = used + 1 if text[end] == " " else tf.text.width(text[: end + 1])
        if wider > width + 1 and end:
            break
        end, used = end + 1, wider
    if text and not end:
        end = cluster_at(text, 0)[1]
    return end, used


_width = lru_cache(maxsize=512)(tf.text.width)


@lru_cache(maxsize=16)
def _clusters(text: str, direction: tf.text.Direction) -> list[tf.text.Cluster]:
    return tf.text.clusters(text, direction=direction)
