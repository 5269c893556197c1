"""Cell blitters: pixels to block glyphs of two colours, and back."""

from __future__ import annotations

from functools import cache
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from tuiframe.engine.blocks import Blitter
from tuiframe.engine.cell_layout import (
    ATTR,
    BG,
    BLITTED,
    CODE_MASK,
    FG,
    GLYPH,
    SPACE,
    UInt32Array,
    text_of,
)
from tuiframe.engine.color import ALPHA_MASK, BLEND, KIND_RGB, TRANSPARENT
from tuiframe.engine.palette import components, rgb_table, to_rgb
from tuiframe.terminal.capabilities import Capabilities
from tuiframe.visual.nearest import least_products
from tuiframe.visual.pixels import SHOWING, SOLID, Pixels, packed, unpacked

_BARS = (Blitter.FOURSTEP, Blitter.EIGHTSTEP)
_UPPER_HALF, _FULL = ord("▀"), ord("█")


def encode(pixels: Pixels, blitter: Blitter, *, blend: bool) -> tuple[UInt32Array, bool]:
    """The cells for pixels that fill whole cells, and whether any is partly transparent.

    Transparent pixels leave the background out, so they show whatever an empty cell would.
    """
    height, width = blitter.shape
    rows, cols = pixels.shape[0] // height, pixels.shape[1] // width
    grid = packed(pixels).reshape(rows, height, cols, width).transpose(1, 3, 0, 2)
    blocks = np.ascontiguousarray(grid).reshape(height * width, -1)  # (pixel, cell)

    cells = np.empty((4, rows * cols), np.uint32)
    cells[ATTR] = BLITTED
    if len(blocks) <= 2:
        cells[FG : BG + 1] = color_words(blocks)
        cells[GLYPH] = (cells[FG] != cells[BG]) * np.uint32(_UPPER_HALF - SPACE) + SPACE
    else:
        _split(blocks, blitter, cells)
    if blend:
        cells[FG : BG + 1] |= BLEND
    holes = bool(blocks.min() < SHOWING)
    if holes:
        _cut_holes(blocks, blitter, cells, BLEND if blend else 0)
    return cells.reshape(4, rows, cols), holes


def color_words(pixels: NDArray[np.uint32]) -> UInt32Array:
    """Packed pixels as opaque RGB words."""
    words = pixels.view(">u4").astype(np.uint32)
    words >>= 8
    words |= KIND_RGB
    return words


def _split(blocks: NDArray[np.uint32], blitter: Blitter, cells: UInt32Array) -> None:
    """Give each cell the glyph and two colours that leave the least squared error."""
    count = len(blocks)
    channels = _channels(blocks)  # (pixel, rgb, cell)
    distances = np.empty((count * (count - 1) // 2, blocks.shape[1]), np.float32)  # (pair, cell)
    colors = channels.astype(np.float32)
    for pair, (first, second) in enumerate(combinations(range(count), 2)):
        gap = colors[first] - colors[second]
        np.einsum("ij,ij->j", gap, gap, out=distances[pair])
    candidates, weights = _splits(blitter)
    patterns = candidates.take(least_products(weights, distances))

    inked, total = _sum_under(patterns, channels), channels.sum(0, dtype=np.uint16)
    lit = np.bitwise_count(patterns)
    fg, bg = _mean(inked, lit), _mean(total - inked, count - lit)
    plain = (patterns == 0) | (fg == bg)
    if blitter is Blitter.BRAILLE:
        # Dots cover little of a cell, and look best as light on a darker ground.
        darker = _brightness(fg) < _brightness(bg)
        darker &= ~plain
        patterns = np.where(darker, ~patterns, patterns)
        fg, bg = np.where(darker, bg, fg), np.where(darker, fg, bg)
    cells[GLYPH] = blitter.glyphs.take(patterns * ~plain)
    cells[FG], cells[BG] = np.where(plain, bg, fg), bg


@cache
def _splits(blitter: Blitter) -> tuple[NDArray[np.uint8], NDArray[np.float32]]:
    """The patterns worth trying, and the weights that turn distances into their errors.

    A group's squared error about its mean is the sum of the squared distances between its
    members, divided by their number. So every split's error is one row of a matrix product.
    """
    count = blitter.shape[0] * blitter.shape[1]
    every = np.arange(1 << count - 1, dtype=np.uint8)  # The rest are the inverses of these.
    patterns = _bars(count)[:-1] if blitter in _BARS else every
    lit = _bits(patterns, count).T  # (pattern, pixel)
    first, second = np.triu_indices(count, 1)
    group_sizes = (lit[:, :, None] == lit[:, None, :]).sum(2)
    weights = (lit[:, first] == lit[:, second]) / group_sizes[:, first]
    return patterns, weights.astype(np.float32)


def _cut_holes(
    blocks: NDArray[np.uint32], blitter: Blitter, cells: UInt32Array, alpha: int
) -> None:
    """Redo the cells that have transparent pixels: ink on the others, and no background."""
    showing = blocks >= SHOWING  # (pixel, cell)
    cells *= showing.any(0)
    partial = np.flatnonzero(showing.any(0) & ~showing.all(0))
    patterns = np.packbits(showing[:, partial], 0, bitorder="little")[0]
    inked = _sum_under(patterns, _channels(blocks.take(partial, 1)))
    cells[FG, partial] = _mean(inked, np.bitwise_count(patterns)) | alpha
    cells[BG, partial] = 0
    if blitter in _BARS:
        # These have a glyph for few patterns, so take the nearest.
        shapes, glyphs = _drawable(blitter)
        cells[GLYPH, partial] = glyphs[np.bitwise_count(patterns[:, None] ^ shapes).argmin(1)]
        cells[:, partial[cells[GLYPH, partial] == SPACE]] = 0
    else:
        cells[GLYPH, partial] = blitter.glyphs.take(patterns)


def _bars(count: int) -> NDArray[np.uint8]:
    return np.array([(1 << count) - (1 << count - n) for n in range(count + 1)], np.uint8)


def _drawable(blitter: Blitter) -> tuple[NDArray[np.uint8], UInt32Array]:
    """Every pattern that a blitter has a glyph for, and those glyphs."""
    count = blitter.shape[0] * blitter.shape[1]
    if blitter not in _BARS:
        return np.arange(1 << count).astype(np.uint8), blitter.glyphs
    bars, upper_half = _bars(count), np.uint8((1 << count // 2) - 1)
    return np.append(bars, upper_half), np.append(blitter.glyphs[bars], np.uint32(_UPPER_HALF))


def _bits(patterns: NDArray[np.uint8], count: int) -> NDArray[np.bool_]:
    """Patterns as `(pixel, cell)`."""
    masks = (1 << np.arange(count)).astype(np.uint8)
    lit: NDArray[np.bool_] = patterns & masks[:, None] != 0
    return lit


def _channels(blocks: NDArray[np.uint32]) -> NDArray[np.uint8]:
    channels = np.empty((len(blocks), 3, blocks.shape[1]), np.uint8)
    for channel in range(3):
        channels[:, channel] = blocks >> 8 * channel  # The cast keeps the low byte.
    return channels


def _sum_under(patterns: NDArray[np.uint8], channels: NDArray[np.uint8]) -> NDArray[np.uint16]:
    lit = _bits(patterns, len(channels)).view(np.uint8)
    sums: NDArray[np.uint16] = (channels * lit[:, None]).sum(0, dtype=np.uint16)
    return sums


def _mean(sums: NDArray[np.uint16], counts: NDArray[np.uint8]) -> UInt32Array:
    """RGB words from `(rgb, cell)` sums."""
    means = sums.astype(np.float32)
    means /= np.maximum(counts.astype(np.float32), 1)
    red, green, blue = np.rint(means, out=means).astype(np.int32).view(np.uint32)
    words: UInt32Array = red << 16 | green << 8 | blue | KIND_RGB
    return words


def _brightness(words: UInt32Array) -> UInt32Array:
    brightness: UInt32Array = (words >> 16 & 255) * 2 + (words >> 8 & 255) * 5 + (words & 255)
    return brightness


def decode(cells: UInt32Array, blitter: Blitter, capabilities: Capabilities) -> Pixels:
    """The pixels that resolved cells show. Glyphs that the blitter lacks are an error."""
    height, width = blitter.shape
    _, rows, cols = cells.shape
    shapes, glyphs = _drawable(blitter)
    known = dict(zip(glyphs.tolist(), shapes.tolist(), strict=True))
    known |= {0: 0, 0x2800: 0, _FULL: (1 << height * width) - 1}
    codes, which = np.unique(cells[GLYPH].reshape(-1), return_inverse=True)
    for code in codes.tolist():
        if code not in known:
            glyph = text_of(code & CODE_MASK)
            raise ValueError(f"{glyph!r} is not a glyph of the {blitter.value} blitter")
    patterns = np.array([known[code] for code in codes.tolist()], np.uint8)[which]

    fg, bg = (_pixels_of(cells[at].reshape(-1), at, capabilities) for at in (FG, BG))
    blocks = np.where(_bits(patterns, height * width), fg, bg)
    grid = blocks.reshape(height, width, rows, cols).transpose(2, 0, 3, 1)
    return unpacked(np.ascontiguousarray(grid).reshape(rows * height, cols * width))


def _pixels_of(words: UInt32Array, channel: int, capabilities: Capabilities) -> NDArray[np.uint32]:
    rgb = to_rgb(words, rgb_table(capabilities, background=channel == BG))
    pixels = np.full((len(words), 4), 255, np.uint8)
    pixels[:, :3] = components(rgb)
    # A default that the terminal did not report: white ink, on nothing.
    unknown = np.uint32(0 if channel == BG else SOLID | 0xFFFFFF)
    return np.where(words & ALPHA_MASK == TRANSPARENT, 0, np.where(rgb, packed(pixels), unknown))
