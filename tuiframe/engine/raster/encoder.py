"""Encodes chosen cells as text, colours and cursor moves.

A run is a stretch of cells in one pair of colours that the cursor passes through by itself, and its
head is the move and the colours that go before it. The route follows the work: a Python loop for a
few cells, slices of one string for long runs, and lookup tables for many short ones.

A move takes half the bytes of a colour. So where a few looks alternate, as the lines of a chart do
with their background, all the cells of one look are sent together.

A move is a number, its row in `tables.move_table`. Below the screen's width, that is how many cells
the cursor passes over, so 0 is no move. The rest are the width plus the position to go to.
"""

from __future__ import annotations

from collections import defaultdict
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from tuiframe.engine.bitmaps import Mask
from tuiframe.engine.cell_layout import (
    ATTR,
    BG,
    CODE_MASK,
    FG,
    FIRST_HANDLE,
    GLYPH,
    LINK_SHIFT,
    OFFSET_MASK,
    REST_SHIFT,
    PlacedCell,
    UInt32Array,
    highest,
    text_of,
)
from tuiframe.engine.color import KIND_DEFAULT
from tuiframe.engine.raster import tables
from tuiframe.engine.raster.pen import (
    change_attributes,
    move_column,
    move_right,
    move_row,
    set_colors,
)
from tuiframe.engine.raster.workarounds import fit_emoji

Indices: TypeAlias = NDArray[np.intp]

_PLAIN_LOOK = [KIND_DEFAULT, KIND_DEFAULT, 0]
_MIXERS = np.array([[0x9E3779B1], [0x85EBCA6B], [0xC2B2AE35]], np.uint32)
# Up to this many of each cost less in a loop than from the tables.
_FEW_MOVES, _FEW_LOOKS = 64, 48
_FEW_CELLS = 2000  # The padding of this many costs less to drop than to avoid.


class Encoder:
    """Each call begins and ends with the terminal's plain look, and trusts no cursor position.

    With `relative`, moves count from the cursor that the terminal saved with `ESC 7`.
    """

    def __init__(self, *, relative: bool, colors: int, splits_emoji: bool) -> None:
        self._splits_emoji = splits_emoji
        self._relative, self._colorless = relative, colors < 8
        # The basic colours are shorter than a move, and a relative move never goes up.
        self._groups = colors >= 256 and not relative
        self._home = "\x1b8" if relative else ""
        self.size = 0, 0
        """The `(rows, cols)` of the screen, on which positions count row by row."""
        self.cells = self.colors = 0
        """How many of each have been sent."""

    def move(self, y: int, x: int) -> bytes:
        """Put the cursor on a cell."""
        return (self._home + self._move(y, x, 0)).encode()

    def encode_few(self, cells: list[PlacedCell]) -> bytes:
        """Cells without handles, in order."""
        out, cols, cursor, row, row_end = [self._home], self.size[1], 0, 0, 0
        fg = bg = KIND_DEFAULT
        attr = 0
        for position, glyph, its_fg, its_bg, its_attr in cells:
            if position >= row_end:
                y = position // cols
                out.append(self._move(y, position - y * cols, row))
                row, row_end = y, (y + 1) * cols
            elif position != cursor:
                out.append(move_right(position - cursor))
            if its_attr != attr:
                out.append(change_attributes(attr, its_attr, self._colorless))
                attr = its_attr
            if its_fg != fg or its_bg != bg:
                new_fg, new_bg = its_fg != fg, its_bg != bg
                fg, bg = its_fg, its_bg
                out.append(set_colors(fg * new_fg, bg * new_bg))
                self.colors += new_fg + new_bg
            out.append(chr(glyph))
            cursor = position + 1
        self.cells += len(cells)
        out.append(self._finish(fg, bg, attr))
        return "".join(out).encode() if cells else b""

    def encode_scattered(self, cells: UInt32Array, at: Indices) -> bytes:
        """One or more `(4, n)` cells without handles. For relative moves, their positions rise."""
        new, restyled = _new_looks(cells)
        if self._groups and (order := _by_look(cells, len(restyled))) is not None:
            cells, at = cells.take(order, 1), at.take(order)
            new, restyled = _new_looks(cells)
        passed = at - 1  # The cells between each one and the one before.
        passed[1:] -= at[:-1]
        passed[0] = -1
        in_same_row = passed.view(np.uintp) < (at % self.size[1]).view(np.uintp)
        self.cells += len(at)
        return self._encode(cells, np.where(in_same_row, passed, self._moves_to(at)), new, restyled)

    def encode(self, block: UInt32Array, send: Mask, top: int, left: int) -> bytes:
        """The cells of a block that `send` marks: whole clusters, and at least one.

        A block with a disputed cluster is whole rows, and all cells after that one are marked.
        """
        cells, (rows, cols), width = block.reshape(4, -1), send.shape, self.size[1]
        count, unusual = int(np.count_nonzero(send)), highest(cells[GLYPH]) >= FIRST_HANDLE
        corner, disputed = top * width + left, {}
        if unusual:
            jump = send.copy()
            jump[:, 1:] &= ~send[:, :-1]
            # Wherever the terminal leaves the cursor after a disputed cluster, put it right.
            jump[:, 1:] |= block[GLYPH, :, :-1] & CODE_MASK >= FIRST_HANDLE
            marked = np.flatnonzero(send & (block[GLYPH] & OFFSET_MASK == 0))
            cells, at = cells.take(marked, 1), marked + marked // cols * (width - cols) + corner
            moves = self._moves_to(at) * jump.take(marked)
            for cell in np.flatnonzero(cells[GLYPH] & CODE_MASK >= FIRST_HANDLE).tolist():
                disputed[cell] = self._disputed(cells.item(GLYPH, cell), at.item(cell))
                cells[GLYPH, cell] = 0
            cells[GLYPH] &= CODE_MASK
        elif count < send.size:
            at = send.reshape(-1).nonzero()[0]
            cells = cells.take(at, 1)
            if cols < width:
                at += at // cols * (width - cols)
            return self.encode_scattered(cells, at + corner if corner else at)
        else:
            moves = np.zeros(count, np.intp)
            moves[::cols] = self._moves_to(np.arange(corner, corner + rows * width, width))
        self.cells += count
        return self._encode(cells, moves, *_new_looks(cells), disputed)

    def _moves_to(self, at: Indices) -> Indices:
        """The moves to some positions, each from the one before."""
        cols = self.size[1]
        moves = at + cols
        if self._relative:
            moves[1:] -= at[:-1] // cols * cols
        return moves

    def _encode(
        self,
        cells: UInt32Array,
        moves: Indices,
        new: Mask,
        restyled: Indices,
        clusters: dict[int, str] | None = None,
    ) -> bytes:
        """`(4, n)` cells, each after its move, given their `_new_looks`.

        The `clusters` stand in for some glyphs, which are 0.
        """
        (rows, cols), count, looks = self.size, len(moves), cells[FG:]
        moved = int(np.count_nonzero(moves))
        many_colors = len(restyled) > _FEW_LOOKS
        if many_colors:
            self.colors += int(np.count_nonzero(new[:2]))
            restyled = new[2].nonzero()[0]
        # With a head for each cell, the table's moves take less time than a few in a loop.
        many_moves = moved > _FEW_MOVES or (moved > 8 and count < 16 * moved and not many_colors)

        # What is rare is encoded one by one, and spliced in before the glyph of its cell.
        splices: defaultdict[int, str] = defaultdict(str)
        if not many_moves:
            jumped = (moves != 0).nonzero()[0]
            for cell, move in zip(jumped.tolist(), moves.take(jumped).tolist(), strict=True):
                y, x = divmod(move, cols)
                splices[cell] = self._move(y - 1, x, 0) if y else move_right(x)
        fg, bg, attr = _PLAIN_LOOK
        for cell, *look in zip(restyled.tolist(), *looks.take(restyled, 1).tolist(), strict=True):
            if not many_colors:
                new_fg, new_bg = look[0] != fg, look[1] != bg
                splices[cell] += set_colors(look[0] * new_fg, look[1] * new_bg)
                self.colors += new_fg + new_bg
            if look[2] != attr:
                splices[cell] += change_attributes(attr, look[2], self._colorless)
            fg, bg, attr = look
        for cell, cluster in clusters.items() if clusters else ():
            splices[cell] += cluster
        if many_colors:
            fg, bg, attr = looks[:, -1].tolist()
        codes, ends = cells[GLYPH], (self._home, self._finish(fg, bg, attr))
        if not (many_moves or many_colors):
            return _spliced(codes, splices, ends)

        starts = None  # Giving every cell room for a head may be cheaper than finding the runs.
        if many_colors:
            begins = new[0] | new[1] | (moves != 0) if many_moves else new[0] | new[1]
            if 3 * np.count_nonzero(begins) <= count:
                starts = begins.nonzero()[0]
                cells, new = cells[:ATTR].take(starts, 1), new.take(starts, 1)
        elif count > 8 * moved + _FEW_CELLS:
            starts = (moves != 0).nonzero()[0]
        heads = tables.color_columns(cells[FG], cells[BG], new[0], new[1]) if many_colors else []
        if many_moves:
            table = tables.move_table(rows, cols, self._relative)
            heads.append(table.take(moves if starts is None else moves.take(starts)))
        return tables.join_columns(heads, starts, codes, splices, ends)

    def _disputed(self, word: int, position: int) -> str:
        y, x = divmod(position, cols := self.size[1])
        # Blank its columns first, in case the terminal draws it narrower than we count it.
        blank = " " * ((word >> REST_SHIFT) + 1)
        if x + len(blank) >= cols - 1:
            # With the cursor on the last column, Ghostty hangs marks on any text that is there.
            blank += "\x1b[X"
        cluster = text_of(word & CODE_MASK)
        if self._splits_emoji:
            cluster = fit_emoji(cluster, cols - x)
        return blank + self._move(y, x, y) + cluster

    def _move(self, y: int, x: int, from_row: int) -> str:
        relative = self._relative
        return move_row(y - from_row if relative else y, relative) + move_column(x, relative)

    def _finish(self, fg: int, bg: int, attr: int) -> str:
        if fg == bg == KIND_DEFAULT and not attr:
            return ""
        link = attr >> LINK_SHIFT << LINK_SHIFT
        return "\x1b[m" + change_attributes(link, 0, self._colorless) if link else "\x1b[m"


def _new_looks(cells: UInt32Array) -> tuple[Mask, Indices]:
    """Whether each cell's fg, bg and attr differ from the last one's, and where any does."""
    words = cells[FG:].reshape(-1)  # End to end, since numpy is slow to step from row to row.
    new = np.empty(len(words), np.bool_)
    np.not_equal(words[1:], words[:-1], out=new[1:])
    count = cells.shape[1]
    for channel, plain in enumerate(_PLAIN_LOOK):
        new[channel * count] = words.item(channel * count) != plain
    by_channel = new.reshape(3, count)
    return by_channel, (by_channel[0] | by_channel[1] | by_channel[2]).nonzero()[0]


def _by_look(cells: UInt32Array, changes: int) -> Indices | None:
    """An order in which the cells of one look follow each other, if that saves many changes."""
    if changes <= _FEW_LOOKS // 2:
        return None
    # Two looks with the same key stay mixed, which costs only bytes.
    mixed = cells[FG:] * _MIXERS
    keys = (mixed[0] ^ mixed[1] ^ mixed[2]).view(np.uint16)[1::2].copy()
    if len(set(keys[:: len(keys) // 64 + 1].tolist())) > min(_FEW_LOOKS, changes // 4):
        return None
    order = keys.argsort(kind="stable")
    keys = keys.take(order)
    return order if 4 * np.count_nonzero(keys[1:] != keys[:-1]) < changes else None


def _spliced(codes: UInt32Array, splices: dict[int, str], ends: tuple[str, str]) -> bytes:
    text, parts, done = codes.tobytes().decode("utf-32-le"), [ends[0]], 0
    for cell in sorted(splices):
        parts += text[done:cell], splices[cell]
        done = cell
    return "".join([*parts, text[done:], ends[1]]).replace("\0", "").encode()
