"""The layout of cells in memory.

A block of cells is a uint32 array of shape `(4, rows, cols)`: 16 bytes a cell, in the channels
GLYPH, FG, BG and ATTR. On a plane, a cell without a glyph is zero in all four.

GLYPH is `rest << 27 | offset << 22 | code`. The code is a code point, or from FIRST_HANDLE up the
number of a `Handle`. Every column of a wide cluster repeats the code, with the number of columns
before it (offset) and after it (rest), so that a cut shows in the neighbouring words alone.

ATTR is `link << 10 | BLITTED | style`, where the link is a handle's number or 0.
"""

from __future__ import annotations

import itertools
import weakref
from collections import deque
from struct import Struct
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

UInt32Array: TypeAlias = NDArray[np.uint32]
PlacedCell: TypeAlias = tuple[int, int, int, int, int]
"""A cell's position, counted row by row, and its four words."""

GLYPH, FG, BG, ATTR = range(4)

SPACE = 32
FIRST_HANDLE = 0x110000
OFFSET_SHIFT, REST_SHIFT = 22, 27
CODE_MASK = (1 << OFFSET_SHIFT) - 1
OFFSET_MASK = 31 << OFFSET_SHIFT
_NEXT_COLUMN = np.uint32(((1 << OFFSET_SHIFT) - (1 << REST_SHIFT)) % (1 << 32))

BLITTED = 1 << 9
"""The glyph stands for pixels, which stack by the parts of the cell that they cover."""
LINK_SHIFT = 10

pack_word = Struct("I").pack
"""The bytes of one word, as they lie in a plane's memory."""

_FEW_WORDS = 20_000


class Handle:
    """Numbers a string that does not fit a word: a long cluster, or a link.

    Planes and frames keep the handles that their words use. When the last of them lets go, the
    number is free again, so the table needs neither a sweep nor a lock.
    """

    __slots__ = ("__weakref__", "number")
    number: int


Handles: TypeAlias = dict[int, Handle]
"""Handles by their numbers."""

_handles: weakref.WeakValueDictionary[str, Handle] = weakref.WeakValueDictionary()
_texts: dict[int, str] = {}
_watchers: dict[int, weakref.ref[Handle]] = {}
_free: deque[int] = deque()
_fresh = itertools.count(FIRST_HANDLE)


def intern(text: str) -> Handle:
    """The handle of a string."""
    handle = _handles.get(text)
    if handle is None:
        try:
            number = _free.pop()
        except IndexError:
            number = next(_fresh)
        if number > CODE_MASK:
            raise MemoryError("over three million different clusters and links are in use at once")
        handle = Handle()
        handle.number = number
        _texts[number] = text
        _watchers[number] = weakref.ref(handle, lambda _: _free.append(number))
        _handles[text] = handle
    return handle


def text_of(code: int) -> str:
    """The string that a code point or a handle's number stands for."""
    return chr(code) if code < FIRST_HANDLE else _texts[code]


def channels_of(cells: UInt32Array) -> list[memoryview]:
    """The channels of a contiguous block, each flat, in which one word is quick to reach."""
    words, size = cells.data.cast("B").cast("I"), cells.size >> 2
    return [words[:size], words[size : 2 * size], words[2 * size : 3 * size], words[3 * size :]]


def differ(a: UInt32Array, b: UInt32Array) -> NDArray[np.bool_]:
    """Which cells of two blocks of one shape are not the same."""
    unequal = a != b
    halves = unequal[:2] | unequal[2:]
    changed: NDArray[np.bool_] = halves[0] | halves[1]
    return changed


def highest(words: UInt32Array) -> int:
    """The greatest of some words, or 0. On a small array `max` takes three times as long."""
    if words.size > _FEW_WORDS:
        return int(words.max())
    return words.item(words.argmax()) if words.size else 0


def numbers_in(cells: UInt32Array) -> set[int]:
    """The numbers of the handles that cells use."""
    codes, links = cells[GLYPH] & CODE_MASK, cells[ATTR] >> LINK_SHIFT
    return {*codes[codes >= FIRST_HANDLE].tolist(), *links[links != 0].tolist()}


def columns_of(code: int, width: int) -> list[int]:
    """The GLYPH words of a cluster's columns."""
    return [code | at << OFFSET_SHIFT | (width - 1 - at) << REST_SHIFT for at in range(width)]


def to_text(glyphs: UInt32Array) -> str:
    """The text of one row of GLYPH words, with a space where there is no glyph."""
    if glyphs.size and glyphs.max() >= FIRST_HANDLE:
        words = glyphs.tolist()
        return "".join(text_of(w & CODE_MASK or SPACE) for w in words if not w & OFFSET_MASK)
    return glyphs.tobytes().decode("utf-32-le").replace("\0", " ")


def blank_cut_clusters(cells: UInt32Array) -> None:
    """Turn what remains of every cut cluster into spaces, and give whole ones a single look."""
    glyphs = cells[GLYPH]
    if not glyphs.size or glyphs.max() <= CODE_MASK:
        return
    while True:
        joined = glyphs[:, :-1] + _NEXT_COLUMN == glyphs[:, 1:]
        lacks_next = glyphs >= 1 << REST_SHIFT
        lacks_next[:, :-1] &= ~joined
        lacks_previous = (glyphs & OFFSET_MASK) != 0
        lacks_previous[:, 1:] &= ~joined
        cut = lacks_next | lacks_previous
        if not cut.any():
            break
        glyphs[cut] = SPACE
    y, x = np.nonzero(glyphs & OFFSET_MASK)
    cells[FG:, y, x] = cells[FG:, y, x - (glyphs[y, x] >> OFFSET_SHIFT & 31)]
