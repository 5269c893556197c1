"""Quarter turns of cells, as a picture in which each half of a cell is one square pixel."""

import numpy as np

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
from tuiframe.engine.color import ALPHA_MASK, HIGH_CONTRAST, KIND_DEFAULT, KIND_MASK, TRANSPARENT

_UPPER, _LOWER, _FULL = map(ord, "▀▄█")
# A pixel is a colour's word below one of these. Default colours, for one, differ by their side.
_EMPTY, _BACKGROUND, _EITHER, _FOREGROUND = range(4)
_SIDE_SHIFT = 28
_WORD = (1 << _SIDE_SHIFT) - 1


def turn(cells: UInt32Array, quarters: int, text_fg: int) -> UInt32Array:
    """New cells, turned clockwise. `text_fg` is the colour of a glyph that has none."""
    pixels = np.rot90(_to_pixels(cells, text_fg), -quarters)
    pixels = np.pad(pixels, ((0, len(pixels) % 2), (0, 0)))
    turned = _to_cells(pixels[::2], pixels[1::2])
    if (cells[ATTR] & BLITTED).any():
        turned[ATTR][turned[GLYPH] != 0] = BLITTED
    return turned


def _to_pixels(cells: UInt32Array, text_fg: int) -> UInt32Array:
    glyphs = cells[GLYPH]
    for y, x in np.argwhere(~np.isin(glyphs, (0, SPACE, _UPPER, _LOWER, _FULL)))[:1].tolist():
        glyph = text_of(int(glyphs[y, x]) & CODE_MASK)
        raise ValueError(f"only spaces, ▀, ▄ and █ can be turned, but ({y}, {x}) is {glyph!r}")
    fg = _with_side(np.where(cells[FG], cells[FG], np.uint32(text_fg)), _FOREGROUND)
    fg[fg & ALPHA_MASK == TRANSPARENT] = _EMPTY
    bg = _with_side(cells[BG], _BACKGROUND)
    bg[(glyphs != SPACE) & (cells[BG] == 0)] = _EMPTY
    pixels = np.empty((2 * len(glyphs), glyphs.shape[1]), np.uint32)
    for half, block in enumerate((_UPPER, _LOWER)):
        pixels[half::2] = np.where((glyphs == block) | (glyphs == _FULL), fg, bg)
    return pixels


def _with_side(words: UInt32Array, side: int) -> UInt32Array:
    bound = (words == 0) | (words & KIND_MASK == KIND_DEFAULT)
    bound |= np.isin(words & ALPHA_MASK, (TRANSPARENT, HIGH_CONTRAST))
    return (words | np.where(bound, side, _EITHER) << _SIDE_SHIFT).astype(np.uint32)


def _to_cells(top: UInt32Array, bottom: UInt32Array) -> UInt32Array:
    # The higher side sorts higher, so the larger pixel is the better foreground.
    high, low = np.maximum(top, bottom), np.minimum(top, bottom)
    full = low >> _SIDE_SHIFT == _FOREGROUND
    blank = ~full & ((high == low) | (high >> _SIDE_SHIFT < _EITHER))
    cells = np.zeros((4, *top.shape), np.uint32)
    choices = [high == _EMPTY, full, blank, top == high]
    cells[GLYPH] = np.select(choices, [0, _FULL, SPACE, _UPPER], _LOWER)
    cells[FG] = np.where(blank, 0, high & _WORD)
    cells[BG] = np.where(full, 0, np.where(blank, high, low) & _WORD)
    return cells
