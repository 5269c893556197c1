"""Finds rows that merely moved, so that the terminal can scroll them instead of being sent them."""

from __future__ import annotations

from collections import Counter
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tuiframe.engine.cell_layout import BG, FG, GLYPH, UInt32Array, differ
from tuiframe.engine.compositor import BLANK

_ODD = np.uint32(0x9E3779B1)
_SEQUENCE_COST = 32  # What a scroll must save, in cells, to pay for its own bytes.


class Scroll(NamedTuple):
    """The rows from `top` to before `bottom` move up by `rows`, or down if that is negative."""

    top: int
    bottom: int
    rows: int

    def encode(self) -> bytes:
        """Index at the edge of a scroll region, which even a VT100 knows."""
        edge, step = (self.bottom, "\x1bD") if self.rows > 0 else (self.top + 1, "\x1bM")
        return (
            f"\x1b[{self.top + 1};{self.bottom}r\x1b[{edge}H{step * abs(self.rows)}\x1b[r".encode()
        )


def scroll_towards(shown: UInt32Array, wanted: UInt32Array, top: int) -> Scroll | None:
    """Scroll whole rows of the screen, from row `top` on, if that brings them near `wanted`."""
    old, new = _row_hashes(_mixed(shown)), _row_hashes(_mixed(wanted))
    if not _any_row_moved(old, new):
        return None
    counts = Counter(old)
    found_at = {value: y for y, value in enumerate(old) if counts[value] == 1}
    shifts = [(y, found_at[value] - y) for y, value in enumerate(new) if value in found_at]
    votes = Counter(shift for _, shift in shifts if shift)
    if not votes:
        return None
    rows = votes.most_common(1)[0][0]
    moved = [y for y, shift in shifts if shift == rows]
    first, last = moved[0], moved[-1]
    # Repeated rows cast no vote, but scroll along where they fit.
    while min(first, first + rows) > 0 and new[first - 1] == old[first - 1 + rows]:
        first -= 1
    while max(last, last + rows) + 1 < len(new) and new[last + 1] == old[last + 1 + rows]:
        last += 1
    start, stop = min(first, first + rows), max(last, last + rows) + 1

    before, target = shown[:, start:stop], wanted[:, start:stop]
    after = np.empty_like(before)
    kept = slice(first - start, last + 1 - start)
    after[:, : kept.start] = after[:, kept.stop :] = BLANK
    after[:, kept] = shown[:, first + rows : last + 1 + rows]
    if _distance(after, target) + _SEQUENCE_COST >= _distance(before, target):
        return None
    before[...] = after
    return Scroll(top + start, top + stop, rows)


def _distance(a: UInt32Array, b: UInt32Array) -> int:
    return int(np.count_nonzero(differ(a, b)))


def would_move_rows(shown: UInt32Array, at: NDArray[np.intp], cells: UInt32Array) -> bool:
    """Whether `(4, n)` cells, at their positions, give a row the glyphs of another."""
    glyphs = shown[GLYPH].copy()
    old = _row_hashes(glyphs)
    glyphs.reshape(-1)[at] = cells[GLYPH]
    return _any_row_moved(old, _row_hashes(glyphs))


def _any_row_moved(old: list[int], new: list[int]) -> bool:
    return not set(old).isdisjoint([a for a, b in zip(new, old, strict=True) if a != b])


def _mixed(cells: UInt32Array) -> UInt32Array:
    mixed: UInt32Array = cells[FG] * _ODD
    mixed += cells[BG]
    mixed *= _ODD
    mixed += cells[GLYPH]
    return mixed


def _row_hashes(words: UInt32Array) -> list[int]:
    """A number for each row. A collision only costs a bad guess, since what differs is sent."""
    hashes: list[int] = np.add.reduce(words * _weights(*words.shape), 1, np.uint32).tolist()
    return hashes


@lru_cache(maxsize=4)
def _weights(rows: int, cols: int) -> UInt32Array:
    mixed = np.arange(1, cols + 1, dtype=np.uint32) * _ODD
    return np.tile((mixed ^ mixed >> 15) * np.uint32(0x85EBCA6B) | 1, (rows, 1))
