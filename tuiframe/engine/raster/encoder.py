"""Encodes chosen cells as text, colours and cursor moves.

A run is a stretch of cells with one look that the cursor passes through by itself. The route
follows the work: a Python loop for a few cells or a few runs, lookup tables for many runs, and
tables for the glyphs too when nearly every cell is a run, as in a photo.
"""

from __future__ import annotations

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from tuiframe.engine.bitmaps import Mask
from tuiframe.engine.color import KIND_DEFAULT
from tuiframe.engine.raster import tables
from tuiframe.engine.raster.pen import change_attributes, move_column, move_row, set_colors
from tuiframe.engine.words import (
    ATTR,
    BG,
    CODE_MASK,
    FG,
    FIRST_HANDLE,
    GLYPH,
    LINK_SHIFT,
    OFFSET_MASK,
    REST_SHIFT,
    SPACE,
    Words,
    text_of,
)

_PLAIN = np.array([KIND_DEFAULT, KIND_DEFAULT, 0], np.uint32)
_FEW_RUNS = 80
_GAP = "\x01"  # Parts the sequences of one run from those of the next.


class Encoder:
    """Each call begins and ends with the terminal's plain look, and trusts no cursor position.

    With `relative`, moves count from the cursor that the terminal saved with `ESC 7`.
    """

    def __init__(self, *, relative: bool, colorless: bool) -> None:
        self._relative, self._colorless = relative, colorless
        self._home = "\x1b8" if relative else ""
        self.cells = self.colors = 0
        """How many of each have been sent."""

    def move(self, y: int, x: int) -> bytes:
        """Put the cursor on a cell."""
        return (self._home + self._move(y, x, 0)).encode()

    def encode_row(self, new: list[list[int]], old: list[list[int]], y: int, left: int) -> bytes:
        """Those of a few cells that differ. Each is `[glyph, fg, bg, attr]`, without a handle."""
        out, cursor, row = [], -1, 0
        fg = bg = KIND_DEFAULT
        attr = 0
        for x, (cell, before) in enumerate(zip(new, old, strict=True), left):
            if cell == before:
                continue
            if x != cursor:
                out.append(self._move(y, x, row))
            if cell[ATTR] != attr:
                out.append(change_attributes(attr, cell[ATTR], self._colorless))
            new_fg, new_bg = cell[FG] != fg, cell[BG] != bg
            glyph, fg, bg, attr = cell
            out.append(set_colors(fg * new_fg, bg * new_bg) + chr(glyph))
            cursor, row = x + 1, y
            self.cells += 1
            self.colors += new_fg + new_bg
        return f"{self._home}{''.join(out)}{self._finish(fg, bg, attr)}".encode() if out else b""

    def encode(self, block: Words, send: Mask, top: int, left: int) -> bytes:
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
        count = len(jumps)
        new = np.empty((3, count), np.bool_)  # Whether a cell's fg, bg and attr need sending.
        new[:, 0] = cells[FG:, 0] != _PLAIN
        np.not_equal(cells[FG:, 1:], cells[FG:, :-1], out=new[:, 1:])
        self.colors += int(np.count_nonzero(new[:2]))
        begins = jumps | new[0] | new[1] | new[2]
        if unusual:
            begins |= cells[GLYPH] & CODE_MASK >= FIRST_HANDLE

        jumped = np.flatnonzero(jumps)
        y, x = np.divmod(jumped if at is None else at.take(jumped), send.shape[1])
        y, x = y + top, x + left
        if self._relative:
            y = np.diff(y, prepend=0)
        runs = np.count_nonzero(begins)
        if runs > _FEW_RUNS and 3 * runs > count and not unusual:
            return self._encode_cells(cells, new, jumped, y, x)

        starts = np.flatnonzero(begins)
        firsts, new = cells.take(starts, axis=1), new.take(starts, axis=1)  # (4, runs), (3, runs)
        heads = self._heads(firsts, new, starts.searchsorted(jumped), y, x)
        codes = cells[GLYPH]
        if unusual:
            codes = np.where(codes & CODE_MASK >= FIRST_HANDLE, SPACE, codes & CODE_MASK)
        text = codes.tobytes().decode("utf-32-le")
        bodies = [text[start:stop] for start, stop in pairwise([*starts.tolist(), count])]
        if unusual:
            cols, disputed = send.shape[1], firsts[GLYPH] & CODE_MASK >= FIRST_HANDLE
            places = (starts if at is None else at.take(starts)).tolist()
            for run in np.flatnonzero(disputed).tolist():
                row, col = divmod(places[run], cols)
                bodies[run] = self._disputed(int(firsts[GLYPH, run]), row + top, col, cols)
        out = [self._finish(*cells[FG:, -1].tolist())] * (2 * len(bodies) + 1)
        out[:-1:2], out[1::2] = heads, bodies
        return (self._home + "".join(out)).encode()

    def _heads(
        self,
        firsts: Words,
        new: Mask,
        jumped: NDArray[np.intp],
        y: NDArray[np.intp],
        x: NDArray[np.intp],
    ) -> list[str]:
        """What goes before the text of each run: a move, colours and attributes."""
        runs, relative = firsts.shape[1], self._relative
        if runs > _FEW_RUNS:
            columns = self._moves(runs, jumped, y, x)
            columns += tables.color_columns(firsts[FG], firsts[BG], new[0], new[1])
            columns.append(np.full(runs, ord(_GAP), np.uint8))
            heads = tables.squeeze(columns, {}).decode().split(_GAP)[:-1]
        else:
            heads = list(map(set_colors, *(firsts[FG:ATTR] * new[:2]).tolist()))
            for run, row, col in zip(jumped.tolist(), y.tolist(), x.tolist(), strict=True):
                heads[run] = move_row(row, relative) + move_column(col, relative) + heads[run]
        restyled = np.flatnonzero(new[2])
        for run, change in zip(restyled.tolist(), self._restyle(firsts, restyled), strict=True):
            heads[run] += change
        return heads

    def _encode_cells(
        self,
        cells: Words,
        new: Mask,
        jumped: NDArray[np.intp],
        y: NDArray[np.intp],
        x: NDArray[np.intp],
    ) -> bytes:
        """Every cell through the tables. The moves and attributes, being few, are spliced in."""
        columns = tables.color_columns(cells[FG], cells[BG], new[0], new[1])
        columns.append(tables.glyph_column(cells[GLYPH]))
        restyled = np.flatnonzero(new[2])
        if len(jumped) > _FEW_RUNS * 4:
            columns[:0] = self._moves(cells.shape[1], jumped, y, x)
            jumped = y = x = jumped[:0]
        splices = dict(zip(restyled.tolist(), self._restyle(cells, restyled), strict=True))
        for cell, row, col in zip(jumped.tolist(), y.tolist(), x.tolist(), strict=True):
            move = move_row(row, self._relative) + move_column(col, self._relative)
            splices[cell] = move + splices.get(cell, "")
        splices[0] = self._home + splices.get(0, "")
        splices[cells.shape[1]] = self._finish(*cells[FG:, -1].tolist())
        return tables.squeeze(columns, splices)

    def _moves(
        self, count: int, jumped: NDArray[np.intp], y: NDArray[np.intp], x: NDArray[np.intp]
    ) -> list[tables.Column]:
        spread = np.full((2, count), -1)
        spread[:, jumped] = y, x
        return tables.move_columns(spread[0], spread[1], self._relative)

    def _restyle(self, cells: Words, restyled: NDArray[np.intp]) -> list[str]:
        attrs = pairwise([0, *cells[ATTR].take(restyled).tolist()])
        return [change_attributes(old, new, self._colorless) for old, new in attrs]

    def _disputed(self, word: int, y: int, x: int, cols: int) -> str:
        # Blank its columns first, in case the terminal draws it narrower than we count it.
        blank = " " * ((word >> REST_SHIFT) + 1)
        if x + len(blank) >= cols - 1:
            # With the cursor on the last column, Ghostty hangs marks on any text that is there.
            blank += "\x1b[X"
        return blank + self._move(y, x, y) + text_of(word & CODE_MASK)

    def _move(self, y: int, x: int, from_row: int) -> str:
        relative = self._relative
        return move_row(y - from_row if relative else y, relative) + move_column(x, relative)

    def _finish(self, fg: int, bg: int, attr: int) -> str:
        if fg == bg == KIND_DEFAULT and not attr:
            return ""
        link = attr >> LINK_SHIFT << LINK_SHIFT
        return "\x1b[m" + change_attributes(link, 0, self._colorless) if link else "\x1b[m"
