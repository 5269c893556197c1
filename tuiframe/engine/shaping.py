"""Turns text and arrays into the words that cells hold."""

from __future__ import annotations

import unicodedata
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from tuiframe.engine.color import (
    KIND_RGB,
    TRANSPARENT,
    VALUE_MASK,
    ColorLike,
    pack_background,
    pack_color,
)
from tuiframe.engine.text.clusters import is_plain, split
from tuiframe.engine.text.line import Direction, TextLike, lay_out
from tuiframe.engine.words import FIRST_HANDLE, LINK_SHIFT, Handle, Words, columns_of, intern

Colors: TypeAlias = ColorLike | NDArray[Any] | None

_EAST_ASIAN = ((0x3000, 0x3029), (0x3041, 0x30FF), (0x3400, 0x4DB5), (0x4E00, 0x9FFF))
_SETTLED_WIDE = (*_EAST_ASIAN, (0xAC00, 0xD7A3), (0xFF01, 0xFF60))
_LONGEST_CACHED = 400


class Run(NamedTuple):
    """One line as `(4, width)` words, in which zero colours are still to be filled in."""

    cells: Words
    handles: dict[int, Handle]
    wide: bool
    translucent: bool


def glyph_code(cluster: str, width: int, handles: dict[int, Handle]) -> int:
    """The code of a cluster. Its handle, if it needs one, is added to `handles`.

    A cluster whose width terminals dispute gets a handle even if it is a single code point:
    that is what makes the rasterizer put the cursor right after drawing it.
    """
    if len(cluster) == 1:
        code = ord(cluster)
        if width == 2:
            if any(low <= code <= high for low, high in _SETTLED_WIDE):
                return code
        elif is_plain(cluster) or unicodedata.ucd_3_2_0.category(cluster)[0] in "LNP":
            return code
    return keep(cluster, handles)


def keep(text: str, handles: dict[int, Handle]) -> int:
    """The number of a string's handle, which is added to `handles`."""
    handle = intern(text)
    handles[handle.number] = handle
    return handle.number


def shape(text: TextLike, limit: int | None, direction: Direction) -> Run:
    """The words of one line of any text."""
    if isinstance(text, str) and len(text) <= _LONGEST_CACHED:
        return _shape_cached(text, limit, direction)
    return _shape(text, limit, direction)


def _shape(text: TextLike, limit: int | None, direction: Direction) -> Run:
    handles: dict[int, Handle] = {}
    glyphs: list[int] = []
    starts, looks, last, wide = [], [], None, False
    for cluster, width, look in lay_out(text, limit, direction):
        if look != last:
            last = look
            link = keep(look.link, handles) << LINK_SHIFT if look.link else 0
            starts.append(len(glyphs))
            looks.append((look.fg, look.bg, look.style | link))
        if width > 1:
            wide = True
            glyphs += columns_of(glyph_code(cluster, width, handles), width)
        else:
            glyphs.append(ord(cluster) if cluster.isascii() else glyph_code(cluster, 1, handles))
    cells = np.zeros((4, len(glyphs)), np.uint32)
    cells[0] = glyphs
    if looks and looks != [(0, 0, 0)]:
        lengths = [
            end - start for start, end in zip(starts, [*starts[1:], len(glyphs)], strict=True)
        ]
        cells[1:] = np.array(looks, np.uint32).repeat(lengths, axis=0).T
    return Run(cells, handles, wide, any((fg | bg) >> 26 for fg, bg, _ in looks))


_shape_cached = lru_cache(maxsize=512)(_shape)

# Which code points stand for themselves. It is filled as they are met; the rest is never paged in.
_direct = np.zeros(FIRST_HANDLE, np.bool_)
_direct[0] = True


def pack_glyphs(glyphs: str | NDArray[Any], handles: dict[int, Handle]) -> Words:
    """The GLYPH words of an array of code points or characters, or of one glyph."""
    if isinstance(glyphs, str):
        return np.array(_narrow_code(glyphs, handles), np.uint32)
    array = np.asarray(glyphs)
    if array.dtype == "U1":
        array = np.ascontiguousarray(array).view(np.uint32)
    elif array.dtype.kind == "U":
        clusters, where = np.unique(array, return_inverse=True)
        table = np.array([_narrow_code(str(c), handles) for c in clusters], np.uint32)
        return table[where].reshape(array.shape)
    elif array.dtype.kind not in "iu":
        raise TypeError(f"glyphs are code points or strings, not {array.dtype}")
    if array.size and not 0 <= array.min() <= array.max() < FIRST_HANDLE:
        raise ValueError("a glyph's code point is from 0 to 0x10FFFF")
    words = array.astype(np.uint32, copy=False)
    if not (known := _direct.take(array)).all():
        codes, where = np.unique(words[~known], return_inverse=True)
        table = np.array([_narrow_code(chr(code), handles) for code in codes], np.uint32)
        _direct[codes[table == codes]] = True
        words = words.copy()
        words[~known] = table[where]
    return words


def _narrow_code(glyph: str, handles: dict[int, Handle]) -> int:
    if len(glyph) <= 1 and is_plain(glyph):
        return ord(glyph or "\0")
    clusters = split(glyph.replace("\t", "␉"))
    if len(clusters) != 1 or clusters[0][1] != 1:
        raise ValueError(f"{glyph!r} is not one column wide; draw it with put_text")
    return glyph_code(clusters[0][0], 1, handles)


def pack_colors(colors: Colors, *, background: bool) -> Words:
    """The words of one colour, or of an array whose last axis is RGB or RGBA."""
    if not isinstance(colors, np.ndarray):
        return np.array((pack_background if background else pack_color)(colors), np.uint32)
    if colors.dtype.kind not in "iu" or colors.shape[-1:] not in ((3,), (4,)):
        raise TypeError(
            "an array of colours holds integers and ends in an axis of 3 or 4, "
            f"but this is {colors.dtype} of shape {colors.shape}"
        )
    if colors.dtype != np.uint8 and colors.size and not 0 <= colors.min() <= colors.max() <= 255:
        raise ValueError("colour components are from 0 to 255")
    parts = np.empty((*colors.shape[:-1], 4), np.uint8)
    parts[..., 0], parts[..., 1], parts[..., 2] = colors[..., 2], colors[..., 1], colors[..., 0]
    parts[..., 3] = KIND_RGB >> 24
    words = parts.view(np.uint32)[..., 0]
    if colors.shape[-1] == 4:
        return np.where(colors[..., 3] < 128, words & VALUE_MASK | KIND_RGB | TRANSPARENT, words)
    return words
