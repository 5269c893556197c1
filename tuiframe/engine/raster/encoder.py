"""Encodes chosen cells as text, colours and cursor moves.

A run is a stretch of cells in one pair of colours that the cursor passes through by itself, and its
head is the move and the colours that go before it. The route follows the work: a Python loop for a
few cells, slices of one string for long runs, and lookup tables for many short ones.

A move takes half the bytes of a colour. So where a few looks alternate, as the lines of a chart do
with their background, all the cells of one look are sent together.
"""

from __future__ import annotations

from collections import defaultdict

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
    Words,
    text_of,
)
from tuiframe.engine.color import KIND_DEFAULT
from tuiframe.engine.raster import tables
from tuiframe.engine.raster.pen import change_attributes, move_column, move_row, set_colors
from tuiframe.engine.raster.workarounds import fit_emoji

_PLAIN_LOOK = [KIND_DEFAULT, KIND_DEFAULT, 0]
_PLAIN = np.array(_PLAIN_LOOK, np.uint32)
_MIXERS = np.array([[0x9E3779B1], [0x85EBCA6B], [0xC2B2AE35]], np.uint32)
# Up to this many of each cost less in a loop than from the tables.
_FEW_JUMPS, _FEW_LOOKS = 64, 32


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
        self.cells = self.colors = 0
        """How many of each have been sent."""

    def move(self, y: int, x: int) -> bytes:
        """Put the cursor on a cell."""
        return (self._home + self._move(y, x, 0)).encode()

    def encode_few(self, cells: list[tuple[int, Words]], cols: int) -> bytes:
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

    def encode_scattered(
        self, cells: UInt32Array, at: NDArray[np.intp], cols: int, top: int = 0, left: int = 0
    ) -> bytes:
        """One or more `(4, n)` cells without handles, at ascending positions of a block."""
        if self._groups and (order := _by_look(cells)) is not None:
            cells, at = cells.take(order, 1), at.take(order)
        spaced = at + at // cols  # With a gap between rows.
        jumps = np.empty(len(at), np.bool_)
        jumps[0] = True
        np.not_equal(spaced[1:], spaced[:-1] + 1, out=jumps[1:])
        self.cells += len(at)
        return self._encode(cells, jumps, at, (top, left, cols), unusual=False)

    def encode(self, block: UInt32Array, send: Mask, top: int, left: int) -> bytes:
        """The cells of a block that `send` marks: whole clusters, and at least one.

        A block with a disputed cluster is whole rows, and all cells after that one are marked.
        """
        cells, cols, count = block.reshape(4, -1), send.shape[1], int(np.count_nonzero(send))
        unusual = bool(block[GLYPH].max() >= FIRST_HANDLE)
        if count < send.size and not unusual:
            marked = send.reshape(-1).nonzero()[0]
            return self.encode_scattered(cells.take(marked, 1), marked, cols, top, left)
        self.cells += count
        jump = send.copy()
        jump[:, 1:] &= ~send[:, :-1]
        jumps, at = jump.reshape(-1), None
        if unusual:
            # Wherever the terminal leaves the cursor after a disputed cluster, put it right.
            jump[:, 1:] |= block[GLYPH, :, :-1] & CODE_MASK >= FIRST_HANDLE
            at = np.flatnonzero(send & (block[GLYPH] & OFFSET_MASK == 0))
            cells, jumps = cells.take(at, 1), jumps.take(at)
        return self._encode(cells, jumps, at, (top, left, cols), unusual=unusual)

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
        count, looks = len(jumps), cells[FG:]
        new = np.empty((3, count), np.bool_)  # Whether a cell's fg, bg and attr need sending.
        np.not_equal(looks[:, 0], _PLAIN, out=new[:, 0])
        np.not_equal(looks[:, 1:], looks[:, :-1], out=new[:, 1:])
        self.colors += int(np.count_nonzero(new[:2]))
        recolors, jumped = new[0] | new[1], jumps.nonzero()[0]
        many_jumps, many_colors = len(jumped) > _FEW_JUMPS, np.count_nonzero(recolors) > _FEW_LOOKS
        x = jumped if at is None else at.take(jumped)
        y = x // cols
        x = x - y * cols
        if top or left:
            y, x = y + top, x + left
        if self._relative:
            y = np.diff(y, prepend=0)

        # What is rare is encoded one by one, and spliced in before the glyph of its cell.
        splices: defaultdict[int, str] = defaultdict(str)
        if not many_jumps:
            for cell, row, col in zip(jumped.tolist(), y.tolist(), x.tolist(), strict=True):
                splices[cell] = move_row(row, self._relative) + move_column(col, self._relative)
        changed, was = (new[2] if many_colors else new[2] | recolors).nonzero()[0], _PLAIN_LOOK
        for cell, look in zip(changed.tolist(), looks.take(changed, 1).T.tolist(), strict=True):
            if not many_colors:
                splices[cell] += set_colors(
                    look[0] * (look[0] != was[0]), look[1] * (look[1] != was[1])
                )
            if look[2] != was[2]:
                splices[cell] += change_attributes(was[2], look[2], self._colorless)
            was = look
        codes, ends = cells[GLYPH], (self._home, self._finish(*looks[:, -1].tolist()))
        if unusual:
            codes = codes & CODE_MASK
            for cell in np.flatnonzero(codes >= FIRST_HANDLE).tolist():
                row, col = divmod(cell if at is None else int(at[cell]), cols)
                splices[cell] += self._disputed(int(cells[GLYPH, cell]), row + top, col, cols)
            codes[codes >= FIRST_HANDLE] = 0
        if not (many_jumps or many_colors):
            return _spliced(codes, splices, ends)

        begins = (jumps | recolors if many_colors else jumps) if many_jumps else recolors
        if (3 if many_colors else 8) * np.count_nonzero(begins) > count:
            starts = None  # Giving every cell room for a head is cheaper than finding the runs.
        else:
            starts = begins.nonzero()[0]
            cells, new = cells[:ATTR].take(starts, 1), new.take(starts, 1)
            jumped = starts.searchsorted(jumped)
        heads = tables.color_columns(cells[FG], cells[BG], new[0], new[1]) if many_colors else []
        if many_jumps:
            heads += tables.move_columns(cells.shape[1], jumped, y, x, left + cols, self._relative)
        return tables.join_columns(heads, starts, codes, splices, ends)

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


def _by_look(cells: UInt32Array) -> NDArray[np.intp] | None:
    """An order in which the cells of one look follow each other, if that saves many changes."""
    if cells.shape[1] <= _FEW_LOOKS:
        return None
    # Two looks with the same key stay mixed, which costs only bytes.
    keys = np.bitwise_xor.reduce(cells[FG:] * _MIXERS).view(np.uint16)[1::2].copy()
    changes = np.count_nonzero(keys[1:] != keys[:-1])
    if changes <= _FEW_LOOKS or len(set(keys[:: len(keys) // 48 + 1].tolist())) > _FEW_LOOKS:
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
