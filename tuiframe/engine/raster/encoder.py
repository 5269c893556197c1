"""Encodes chosen cells as text, colours and cursor moves.

A run is a stretch of cells in one pair of colours that the cursor passes through by itself, and its
head is the move and the colours that go before it. The route follows the work: a Python loop for a
few cells, strings joined run by run for text and charts, and lookup tables for pictures.
"""

from __future__ import annotations

from collections import defaultdict
from functools import lru_cache
from itertools import pairwise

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
    UInt32Array,
    text_of,
)
from tuiframe.engine.color import KIND_DEFAULT
from tuiframe.engine.raster import tables
from tuiframe.engine.raster.pen import change_attributes, move_column, move_row, set_colors
from tuiframe.engine.raster.workarounds import fit_emoji

_PLAIN = np.array([KIND_DEFAULT, KIND_DEFAULT, 0], np.uint32)
_FEW = 80  # Up to this many sequences cost less in a loop than from the tables.
_MOST_RUNS = 500  # That are joined as strings.


class Encoder:
    """Each call begins and ends with the terminal's plain look, and trusts no cursor position.

    With `relative`, moves count from the cursor that the terminal saved with `ESC 7`.
    """

    def __init__(self, *, relative: bool, colorless: bool, splits_emoji: bool) -> None:
        self._splits_emoji = splits_emoji
        self._relative, self._colorless = relative, colorless
        self._home = "\x1b8" if relative else ""
        self.cells = self.colors = 0
        """How many of each have been sent."""

    def move(self, y: int, x: int) -> bytes:
        """Put the cursor on a cell."""
        return (self._home + self._move(y, x, 0)).encode()

    def encode_few(self, cells: list[tuple[int, list[int]]], cols: int) -> bytes:
        """Cells without handles, each `[glyph, fg, bg, attr]` after its position, in order."""
        out, cursor, row, row_end = [], -1, 0, 0
        fg = bg = KIND_DEFAULT
        attr = 0
        for position, (glyph, its_fg, its_bg, its_attr) in cells:
            if position != cursor or position == row_end:
                y, x = divmod(position, cols)
                out.append(self._move(y, x, row))
                row, row_end = y, (y + 1) * cols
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
        return f"{self._home}{''.join(out)}{self._finish(fg, bg, attr)}".encode() if out else b""

    def encode_scattered(self, cells: UInt32Array, at: NDArray[np.intp], cols: int) -> bytes:
        """One or more `(4, n)` cells without handles, at ascending positions of the screen."""
        jumps = at % cols == 0
        jumps[0] = True
        jumps[1:] |= at[1:] - at[:-1] != 1
        self.cells += len(at)
        return self._encode(cells, jumps, at, (0, 0, cols), unusual=False)

    def encode(self, block: UInt32Array, send: Mask, top: int, left: int) -> bytes:
        """The cells of a block that `send` marks: whole clusters, and at least one.

        A block with a disputed cluster is whole rows, and all cells after that one are marked.
        """
        jump = send.copy()
        jump[:, 1:] &= ~send[:, :-1]
        self.cells += int(np.count_nonzero(send))
        unusual = block[GLYPH].max() >= FIRST_HANDLE
        if unusual:
            # Wherever the terminal leaves the cursor after a disputed cluster, put it right.
            jump[:, 1:] |= block[GLYPH, :, :-1] & CODE_MASK >= FIRST_HANDLE
            send = send & (block[GLYPH] & OFFSET_MASK == 0)

        cells, jumps, at = block.reshape(4, -1), jump.reshape(-1), None  # (4, cells), (cells,)
        if not send.all():
            at = np.flatnonzero(send)
            cells, jumps = cells.take(at, axis=1), jumps.take(at)
        return self._encode(cells, jumps, at, (top, left, send.shape[1]), unusual=bool(unusual))

    def _encode(
        self,
        cells: UInt32Array,
        jumps: Mask,
        at: NDArray[np.intp] | None,
        block: tuple[int, int, int],
        *,
        unusual: bool,
    ) -> bytes:
        """`(4, n)` cells at some or else all positions of a block: its top, left and width."""
        top, left, cols = block
        count = len(jumps)
        new = np.empty((3, count), np.bool_)  # Whether a cell's fg, bg and attr need sending.
        new[:, 0] = cells[FG:, 0] != _PLAIN
        np.not_equal(cells[FG:, 1:], cells[FG:, :-1], out=new[:, 1:])
        self.colors += int(np.count_nonzero(new[:2]))
        recolors = new[0] | new[1]

        ends = self._home, self._finish(*cells[FG:, -1].tolist())
        if not unusual:
            repens = recolors | new[2]
            begins = jumps | repens
            runs = begins.nonzero()[0]
            if len(runs) <= _MOST_RUNS and (parts := self._runs(cells, begins, runs, repens, new)):
                y, x = np.divmod(runs if at is None else at.take(runs), cols)
                rows, columns = _moves(
                    max(top + int(y[-1]), left + cols).bit_length(), self._relative
                )
                y = np.diff(y, prepend=-top) + 1 if self._relative else y + (top + 1)
                jumped = jumps.take(runs)
                parts[0::4] = rows.take(y * jumped).tolist()
                parts[1::4] = columns.take((x + (left + 1)) * jumped).tolist()
                return f"{ends[0]}{''.join(parts)}{ends[1]}".encode()

        jumped = jumps.nonzero()[0]
        many_jumps, many_colors = len(jumped) > _FEW, np.count_nonzero(recolors) > _FEW
        y, x = np.divmod(jumped if at is None else at.take(jumped), cols)
        y, x = y + top, x + left
        if self._relative:
            y = np.diff(y, prepend=0)

        # What is rare is encoded one by one, and spliced in before the glyph of its cell.
        splices: defaultdict[int, str] = defaultdict(str)
        if not many_jumps:
            for cell, row, col in zip(jumped.tolist(), y.tolist(), x.tolist(), strict=True):
                splices[cell] = move_row(row, self._relative) + move_column(col, self._relative)
        if not many_colors:
            recolored = recolors.nonzero()[0]
            fgs, bgs = (cells[FG:ATTR, recolored] * new[:2, recolored]).tolist()
            for cell, fg, bg in zip(recolored.tolist(), fgs, bgs, strict=True):
                splices[cell] += set_colors(fg, bg)
        restyled = new[2].nonzero()[0]
        attrs = pairwise([0, *cells[ATTR].take(restyled).tolist()])
        for cell, (old, attr) in zip(restyled.tolist(), attrs, strict=True):
            splices[cell] += change_attributes(old, attr, self._colorless)
        codes = cells[GLYPH]
        if unusual:
            codes = codes & CODE_MASK
            for cell in np.flatnonzero(codes >= FIRST_HANDLE).tolist():
                row, col = divmod(cell if at is None else int(at[cell]), cols)
                splices[cell] += self._disputed(int(cells[GLYPH, cell]), row + top, col, cols)
            codes[codes >= FIRST_HANDLE] = 0
        if not (many_jumps or many_colors):
            return _spliced(codes, splices, ends)

        begins = (jumps | recolors if many_colors else jumps) if many_jumps else recolors
        if 3 * np.count_nonzero(begins) > count:
            starts = None  # Giving every cell room for a head is cheaper than finding the runs.
        else:
            starts = begins.nonzero()[0]
            cells, new = cells[:ATTR].take(starts, axis=1), new.take(starts, axis=1)
            jumped = starts.searchsorted(jumped)
        heads = tables.color_columns(cells[FG], cells[BG], new[0], new[1]) if many_colors else []
        if many_jumps:
            heads += tables.move_columns(cells.shape[1], jumped, y, x, self._relative)
        return tables.join_columns(heads, starts, codes, splices, ends)

    def _runs(
        self, cells: UInt32Array, begins: Mask, starts: NDArray[np.intp], repens: Mask, new: Mask
    ) -> list[str] | None:
        """Four strings a run, the first two left for its move. None if many looks differ."""
        changed = repens.nonzero()[0]
        looks = cells.take(changed, axis=1)
        fgs, bgs = (looks[FG:ATTR] * new[:2].take(changed, axis=1)).tolist()
        attrs = looks[ATTR].tolist()
        changes = list(zip(fgs, bgs, [0, *attrs], attrs, strict=False))
        if len(distinct := set(changes)) > 2 * _FEW:
            return None
        pens = {
            (fg, bg, old, attr): set_colors(fg, bg) + change_attributes(old, attr, self._colorless)
            for fg, bg, old, attr in distinct
        }
        parts = [""] * (4 * len(starts))
        for run, change in zip(starts.searchsorted(changed).tolist(), changes, strict=True):
            parts[4 * run + 2] = pens[change]
        spaced = np.zeros(len(begins) + len(starts), np.uint32)  # With a NUL before each run.
        spaced[np.add(begins, 1).cumsum() - 1] = cells[GLYPH]
        parts[3::4] = spaced[1:].tobytes().decode("utf-32-le").split("\0")
        return parts

    def _disputed(self, word: int, y: int, x: int, cols: int) -> str:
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


@lru_cache(maxsize=8)
def _moves(bits: int, relative: bool) -> tuple[NDArray[np.object_], NDArray[np.object_]]:
    """Each half of a move, by its place counted from 1. For 0 there is none."""
    rows = ["", *(move_row(y, relative) for y in range(1 << bits))]
    columns = ["", *(move_column(x, relative) for x in range(1 << bits))]
    return np.array(rows, object), np.array(columns, object)


def _spliced(codes: UInt32Array, splices: dict[int, str], ends: tuple[str, str]) -> bytes:
    text, parts, done = codes.tobytes().decode("utf-32-le"), [ends[0]], 0
    for cell in sorted(splices):
        parts += text[done:cell], splices[cell]
        done = cell
    return "".join([*parts, text[done:], ends[1]]).replace("\0", "").encode()
