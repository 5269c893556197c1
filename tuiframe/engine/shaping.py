"""Turns text and arrays into the words that cells hold."""

from __future__ import annotations

import array
import re
import unicodedata
from codecs import utf_32_le_encode
from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from tuiframe.engine.cell_layout import (
    CODE_MASK,
    FIRST_HANDLE,
    LINK_SHIFT,
    OFFSET_SHIFT,
    REST_SHIFT,
    SPACE,
    Handle,
    UInt32Array,
    columns_of,
    intern,
)
from tuiframe.engine.color import (
    BLEND,
    KIND_RGB,
    TRANSPARENT,
    VALUE_MASK,
    ColorLike,
    pack_background,
    pack_color,
)
from tuiframe.engine.text.clusters import (
    ALWAYS_WIDE,
    PLAIN,
    is_plain,
    is_plain_or_cjk,
    is_simple,
    segment,
    split,
)
from tuiframe.engine.text.line import Direction, in_visual_order, levels_of
from tuiframe.engine.text.measure import clip
from tuiframe.engine.text.styled import PALETTE_ROLES, Look, TextLike, ends_and_looks, plain_of

Colors: TypeAlias = ColorLike | NDArray[Any] | None

_MAX_CACHED_LENGTH = 400


class Run(NamedTuple):
    """One line, as the bytes of each channel's words."""

    channels: tuple[bytes, bytes, bytes, bytes]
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
            if any(low <= code <= high for low, high in ALWAYS_WIDE):
                return code
        elif is_plain(cluster) or unicodedata.ucd_3_2_0.category(cluster)[0] in "LNP":
            return code
    return keep_handle(cluster, handles)


def keep_handle(text: str, handles: dict[int, Handle]) -> int:
    """The number of a string's handle, which is added to `handles`."""
    handle = intern(text)
    handles[handle.number] = handle
    return handle.number


def shape(
    text: TextLike,
    limit: int | None,
    direction: Direction,
    under: Look,
    roles: tuple[int, ...] = PALETTE_ROLES,
) -> Run:
    """The words of one line of any text, whose spans lie over the look `under`.

    `roles` has the word of the colour of each role that a span may name.
    """
    if len(plain_of(text)) > _MAX_CACHED_LENGTH:
        return _shape(text, limit, direction, under, roles)
    return _shape_cached(text, limit, direction, under, roles)


def _shape(
    text: TextLike, limit: int | None, direction: Direction, under: Look, roles: tuple[int, ...]
) -> Run:
    plain = plain_of(text)
    simple = is_simple(plain)
    if limit is not None and not (simple and len(plain) <= limit):
        text = clip(text, limit)
        simple = is_simple(plain := plain_of(text))
    handles: dict[int, Handle] = {}
    ends, looks = ends_and_looks(text)
    if not (simple and direction == "auto") and (levels := levels_of(plain, direction)) is not None:
        ordered = in_visual_order(text, levels, 0, len(plain))
        plain, (ends, looks) = ordered.plain, ends_and_looks(ordered)
        simple = is_simple(plain)
    if simple:
        glyphs, wide = utf_32_le_encode(plain)[0], False
    elif is_plain_or_cjk(plain):
        words, ends = _cjk_glyphs(plain, ends)
        glyphs, wide = words.tobytes(), True
    else:
        codes, ends = _any_glyphs(plain, ends, handles)
        glyphs, wide = array.array("I", codes).tobytes(), max(codes, default=0) > CODE_MASK

    fore, back, style, link = under
    fgs, bgs, attrs, start, alphas = [], [], [], 0, 0
    for end, (fg, bg, attr, url) in zip(ends, looks, strict=True):
        fg = fg if fg >= KIND_RGB else roles[fg - 1] if fg else fore
        bg = bg if bg >= KIND_RGB else roles[bg - 1] if bg else back
        attr, count = attr | style, end - start
        if url := url or link:
            attr |= keep_handle(url, handles) << LINK_SHIFT
        fgs.append(fg.to_bytes(4, "little") * count)
        bgs.append(bg.to_bytes(4, "little") * count)
        attrs.append(attr.to_bytes(4, "little") * count)
        start, alphas = end, alphas | fg | bg
    channels = glyphs, b"".join(fgs), b"".join(bgs), b"".join(attrs)
    return Run(channels, handles, wide, alphas >= BLEND)


def _cjk_glyphs(plain: str, ends: Sequence[int]) -> tuple[UInt32Array, Sequence[int]]:
    """The GLYPH words of such text, and the columns at which its spans end."""
    codes = np.frombuffer(plain.encode("utf-32-le"), np.uint32)
    wide = (codes >= ALWAYS_WIDE[0][0]) & (codes <= ALWAYS_WIDE[-1][1])
    widths = wide + 1
    after = widths.cumsum()
    glyphs, second = codes.repeat(widths), after[wide] - 1
    glyphs[second - 1] |= 1 << REST_SHIFT
    glyphs[second] |= 1 << OFFSET_SHIFT
    return glyphs, [after.item(end - 1) for end in ends]


@cache
def _split_at_plain() -> Callable[[str], list[str]]:
    """Splits text into plain stretches and, between them, the rest with its nearest neighbours."""
    return re.compile(f"([{PLAIN}]?(?:[^{PLAIN}]+[{PLAIN}]?)+)").split


def _any_glyphs(
    plain: str, ends: Sequence[int], handles: dict[int, Handle]
) -> tuple[list[int], Sequence[int]]:
    """The GLYPH words of any text, and the columns at which its spans end."""
    glyphs: list[int] = []
    after = [0]  # For each number of characters, the columns of the clusters that begin in them.
    for at, stretch in enumerate(_split_at_plain()(plain)):
        if at % 2 == 0:
            after += range(len(glyphs) + 1, len(glyphs) + len(stretch) + 1)
            glyphs += map(ord, stretch)
            continue
        for size, shown, width in segment(stretch, len(glyphs)):
            if shown == "\t":
                glyphs += [SPACE] * width
            elif width == 1:
                glyphs.append(glyph_code(shown, 1, handles))
            elif width:
                glyphs += columns_of(glyph_code(shown, width, handles), width)
            after += [len(glyphs)] * size
    return glyphs, [after[end] for end in ends]


_shape_cached = lru_cache(maxsize=512)(_shape)

# Which code points stand for themselves. It is filled as they are met; the rest is never paged in.
_direct = np.zeros(FIRST_HANDLE, np.bool_)
_direct[0] = True


def pack_glyphs(glyphs: str | NDArray[Any], handles: dict[int, Handle]) -> UInt32Array:
    """The GLYPH words of an array of code points or characters, or of one glyph."""
    if isinstance(glyphs, str):
        return np.array(_narrow_code(glyphs, handles), np.uint32)
    given = np.asarray(glyphs)
    if given.dtype == "U1":
        given = np.ascontiguousarray(given).view(np.uint32)
    elif given.dtype.kind == "U":
        clusters, where = np.unique(given, return_inverse=True)
        table = np.array([_narrow_code(str(c), handles) for c in clusters], np.uint32)
        return table[where].reshape(given.shape)
    elif given.dtype.kind not in "iu":
        raise TypeError(f"glyphs are code points or strings, not {given.dtype}")
    if given.size and (
        given.max() >= FIRST_HANDLE or (given.dtype.kind == "i" and given.min() < 0)
    ):
        raise ValueError("a glyph's code point is from 0 to 0x10FFFF")
    words = given.astype(np.uint32, copy=False)
    if np.count_nonzero(known := _direct.take(words)) < words.size:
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


def pack_colors(colors: Colors, *, background: bool) -> UInt32Array:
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
