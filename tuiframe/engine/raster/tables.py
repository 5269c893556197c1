"""Encodes colours, moves and glyphs for many cells at once.

Each function gives columns: arrays with one short byte string a cell, padded with NULs and gathered
from a lookup table. `join_columns` lays the columns side by side and drops the padding in one pass.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache, lru_cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from tuiframe.engine.bitmaps import Mask
from tuiframe.engine.cell_layout import FIRST_HANDLE, UInt32Array
from tuiframe.engine.color import KIND_DEFAULT, KIND_INDEXED, KIND_RGB
from tuiframe.engine.raster.pen import (
    BACKGROUND,
    FOREGROUND,
    color_parameters,
    move_column,
    move_right,
    move_row,
)

Column: TypeAlias = NDArray[Any]

_CSI = np.frombuffer(b"\x1b[", np.uint16)
# Filled as code points are met; the rest is never paged in.
_utf8 = np.zeros(FIRST_HANDLE, np.uint32)


def join_columns(
    heads: list[Column],
    starts: NDArray[np.intp] | None,
    codes: UInt32Array,
    splices: dict[int, str],
    ends: tuple[str, str],
) -> bytes:
    """Code points as UTF-8 between two ends, with heads before those at `starts`, or before each.

    Each of the `splices` goes right before the code point of its number. Code 0 is left out.
    """
    glyphs, spliced = _glyph_column(codes), sorted(splices)
    if starts is None:
        if len(heads) == 1:  # Moves alone, which have room for the glyph.
            table = heads[0]
            table.view(np.uint32).reshape(len(codes), -1)[:, -1] = glyphs
        else:
            table = _side_by_side([*heads, glyphs])
        size = table.itemsize
        offsets = [(cell + 1) * size - 4 for cell in spliced]
    else:
        records = _side_by_side(heads)
        words = records.itemsize // 4  # Of a head; a glyph takes one.
        room = np.ones(len(codes), np.intp)
        room[starts] += words
        places = room.cumsum() - 1  # (cells,): the word of each glyph.
        table = np.empty(len(codes) + words * len(starts), np.uint32)
        table[places] = glyphs
        at_any_word = np.ndarray(len(table) - words + 1, f"V{4 * words}", table, strides=4)
        at_any_word[places.take(starts) - words] = records.view(at_any_word.dtype)
        offsets = (4 * places.take(spliced)).tolist() if spliced else []
    padded, done = table.view(np.uint8).data, 0
    parts: list[bytes | memoryview] = [ends[0].encode()]
    for cell, offset in zip(spliced, offsets, strict=True):
        parts += padded[done:offset], splices[cell].encode()
        done = offset
    return b"".join([*parts, padded[done:], ends[1].encode()]).translate(None, b"\0")


def _side_by_side(columns: list[Column]) -> Column:
    """Records of whole words that end with the columns."""
    record, names = _record(*[column.dtype for column in columns])
    table = np.zeros(len(columns[0]), record)
    for name, column in zip(names, columns, strict=True):
        table[name] = column
    return table


@cache
def _record(*dtypes: np.dtype[Any]) -> tuple[np.dtype[Any], list[str]]:
    spare = -sum(dtype.itemsize for dtype in dtypes) % 4
    fields = [(f"f{at}", dtype) for at, dtype in enumerate(dtypes)]
    return np.dtype([("spare", f"V{spare}"), *fields]), [name for name, _ in fields]


def _glyph_column(codes: UInt32Array) -> Column:
    encoded = _utf8.take(codes)
    if np.count_nonzero(encoded) < np.count_nonzero(codes):
        new = list(set(codes[encoded == 0].tolist()))  # np.unique would import numpy.ma: 18 ms.
        _utf8[new] = _table(map(chr, new), 4)
        encoded = _utf8.take(codes)
    return encoded


@lru_cache(maxsize=8)
def move_table(rows: int, cols: int, relative: bool) -> Column:
    """The moves right by 0 to `cols - 1` cells, and then those to each cell of a screen.

    The last word of each is empty.
    """
    to_row, to_column, right = _move_parts(rows.bit_length(), cols.bit_length(), relative)
    to_row, to_column, right = to_row[:rows], to_column[:cols], right[:cols]
    middle = to_row.shape[1]
    end = middle + to_column.shape[1]
    table = np.zeros((1 + rows, cols, -(-max(end, right.shape[1]) // 4) * 4 + 4), np.uint8)
    table[0, :, : right.shape[1]] = right
    table[1:, :, :middle], table[1:, :, middle:end] = to_row[:, None], to_column
    return table.view(f"V{table.shape[2]}").reshape(-1)


def color_columns(fg: UInt32Array, bg: UInt32Array, new_fg: Mask, new_bg: Mask) -> list[Column]:
    """One SGR sequence an entry, for those of its colours that are new."""
    if not new_bg.any():
        parts, mark = _parameters(fg * new_fg, FOREGROUND), new_fg.view(np.uint8)
    elif not new_fg.any():
        parts, mark = _parameters(bg * new_bg, BACKGROUND), new_bg.view(np.uint8)
    else:
        between = (new_fg & new_bg).view(np.uint8) * np.uint8(ord(";"))
        parts = [*_parameters(fg * new_fg, FOREGROUND), between]
        parts += _parameters(bg * new_bg, BACKGROUND)
        mark = (new_fg | new_bg).view(np.uint8)
    return [mark * _CSI, *parts, mark * np.uint8(ord("m"))]


def _parameters(words: UInt32Array, channel: int) -> list[Column]:
    """The SGR parameters of colours, in three parts; nothing for a word of 0."""
    heads, numbers = _color_tables(channel)
    high = words >> 16  # The kind, then red.
    is_rgb = has_index = (high & 0x100).astype(np.intp)
    if words.max() >= KIND_INDEXED:
        indexed = words >> 24 == KIND_INDEXED >> 24
        basic = indexed & (words & 255 < 16)
        high = np.where(basic, high | (words & 255) + 1, high)
        is_rgb = (words >> 24 == KIND_RGB >> 24) * 0x100
        has_index = is_rgb | (indexed & ~basic) * 0x100
    parts = words.view(np.uint8).reshape(-1, 4)  # (entries, blue green red kind)
    return [
        heads.take(high),
        numbers.take(is_rgb + parts[:, 1]),
        numbers.take(has_index + parts[:, 0]),
    ]


@cache
def _color_tables(channel: int) -> tuple[Column, Column]:
    heads = [""] * 0x301  # By kind and red. One of the 16 basic colours has 1 + its index for red.
    heads[0x100:0x200] = (f"{channel + 8};2;{red}" for red in range(256))
    heads[0x200] = f"{channel + 8};5"
    heads[0x201:0x211] = (color_parameters(KIND_INDEXED | index, channel) for index in range(16))
    heads[0x300] = color_parameters(KIND_DEFAULT, channel)
    return _table(heads, 8), _table([""] * 256 + [f";{value}" for value in range(256)], 4)


@lru_cache(maxsize=32)
def _move_parts(row_bits: int, column_bits: int, relative: bool) -> list[NDArray[np.uint8]]:
    """`(places, bytes)` of the moves to each row, to each column, and right by so many."""
    rows, columns = range(1 << row_bits), range(1 << column_bits)
    parts = (
        [move_row(y, relative) for y in rows],
        [move_column(x, relative) for x in columns],
        [move_right(x) for x in columns],
    )
    return [np.array(part, "S").view(np.uint8).reshape(len(part), -1) for part in parts]


def _table(strings: Iterable[str], size: int) -> Column:
    return np.array([string.encode() for string in strings], f"S{size}").view(f"u{size}")
