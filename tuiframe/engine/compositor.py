"""Reduces layers to the cells that a screen would show. It does no I/O and reads no clock.

The rules descend the pile; this climbs it, which gives the same result and lets an empty or
uniform layer cost a few slice assignments. An opaque colour replaces what lies below. Blended
colours are summed on the side, in 16-bit lanes of blue, green, red and a count, and divided once.
"""

from __future__ import annotations

from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tuiframe.engine.bitmaps import Mask
from tuiframe.engine.blocks import coverage
from tuiframe.engine.cell_layout import (
    ATTR,
    BG,
    BLITTED,
    FG,
    GLYPH,
    SPACE,
    UInt32Array,
    blank_cut_clusters,
)
from tuiframe.engine.color import (
    ALPHA_MASK,
    BLEND,
    HIGH_CONTRAST,
    KIND_DEFAULT,
    KIND_MASK,
    KIND_RGB,
    TRANSPARENT,
)
from tuiframe.engine.geometry import Box, area
from tuiframe.engine.palette import readable, rgb_table, to_rgb
from tuiframe.engine.surface import Base, resolve
from tuiframe.terminal.capabilities import Capabilities

BLANK = np.array([SPACE, KIND_DEFAULT, KIND_DEFAULT, 0], np.uint32).reshape(4, 1, 1)

_MANY_LAYERS = 6
_SMALL = 400  # Cells. Up to here, the numpy calls of a layer cost more than its cells.
_COUNT_SHIFT = 48
_EVERY_LANE = 0x0001_0001_0001_0001
_MAX_BLENDS = 127  # Twice this many colours, and one opaque one, fit a lane.


class Layer(NamedTuple):
    """A plane's part in one patch of the screen. Boxes are relative to the patch."""

    box: Box
    base: Base
    drawn_box: Box
    cells: UInt32Array | None
    """The plane's words within `drawn_box`; the rest of `box` is empty."""
    translucent: bool


def composite(
    layers: list[Layer], rows: int, cols: int, capabilities: Capabilities, *, wide: bool
) -> UInt32Array:
    """The opaque cells that `layers`, bottom first, add up to."""
    compositor = Compositor(rows, cols, capabilities)
    if len(layers) < _MANY_LAYERS:
        for layer in layers:
            compositor.paint(layer)
    else:
        for _, group in groupby(layers, _is_small_and_opaque):
            compositor.paint_all(list(group))
    cells = compositor.finish()
    if wide:
        blank_cut_clusters(cells)
    return cells


def _is_small_and_opaque(layer: Layer) -> bool:
    """Whether a layer has few cells, and either hides what lies below or leaves it alone."""
    base = layer.base
    if layer.translucent or base.text_fg >= BLEND or area(layer.drawn_box) > _SMALL:
        return False
    return base.clear or bool(base.glyph and base.fg | base.bg < BLEND)


class Compositor:
    """The composite of the layers painted so far."""

    def __init__(self, rows: int, cols: int, capabilities: Capabilities) -> None:
        self.cells: UInt32Array = np.empty((4, rows, cols), np.uint32)
        self.cells[...] = BLANK
        self.capabilities = capabilities
        self.sums: dict[int, NDArray[np.uint64]] = {}  # By channel, once something blends.
        self.blends = 0
        self.high_contrast = False

    def paint(self, layer: Layer) -> None:
        """Lay one more layer on top."""
        box, base, drawn_box, cells, translucent = layer
        if cells is None:
            self._paint_base(box, base)
        elif translucent:
            top, left, bottom, right = box
            for margin in (
                (top, left, drawn_box[0], right),
                (drawn_box[2], left, bottom, right),
                (drawn_box[0], left, drawn_box[2], drawn_box[1]),
                (drawn_box[0], drawn_box[3], drawn_box[2], right),
            ):
                if margin[0] < margin[2] and margin[1] < margin[3]:
                    self._paint_base(margin, base)
            self.paint_resolved(layer, resolve(cells, base))
        else:
            self._paint_base(box, base)
            self._paint_opaque(drawn_box, cells, base)
        if self.blends >= _MAX_BLENDS:
            self.blends = 0
            for channel, sums in self.sums.items():
                full = sums >> _COUNT_SHIFT >= _MAX_BLENDS
                self._divide(channel, full)
                sums[full] = 0

    def paint_all(self, layers: list[Layer]) -> None:
        """Lay several layers, of which either all or none are small and opaque."""
        if len(layers) < _MANY_LAYERS or not _is_small_and_opaque(layers[0]):
            for layer in layers:
                self.paint(layer)
            return
        # The bases go down first. Then all drawn cells that no higher base hides are put in their
        # places at once, in order, so that the highest of those in one place stays.
        _, rows, cols = self.cells.shape
        grid, floor = cell_positions(rows, cols), None  # The floor: the highest base's level.
        blocks, places, levels, text_fgs = [], [], [], []
        for level, (box, base, (top, left, bottom, right), block, _) in enumerate(layers):
            if base.glyph:
                self._paint_base(box, base)
                floor = np.zeros((rows, cols), np.intp) if floor is None else floor
                floor[box[0] : box[2], box[1] : box[3]] = level
            if block is not None:
                blocks.append(block.reshape(4, -1))
                places.append(grid[top:bottom, left:right].ravel())
                levels.append(level)
                text_fgs.append(base.text_fg)
        if not blocks:
            return
        cells, at = np.concatenate(blocks, axis=1), np.concatenate(places)
        sizes = np.array(list(map(len, places)))
        shows = cells[GLYPH] != 0
        if floor is not None:
            shows &= np.repeat(levels, sizes) >= floor.take(at)
        np.copyto(cells[FG], np.array(text_fgs, np.uint32).repeat(sizes), where=cells[FG] == 0)
        shown = shows.nonzero()[0]
        cells, at = cells.take(shown, axis=1), at.take(shown)
        filled = cells[BG].nonzero()[0]
        for channel, out in enumerate(self.cells):
            words, where = cells[channel], at
            if channel == BG:
                words, where = words.take(filled), at.take(filled)
            out.put(where, words)
            if channel in self.sums:
                self.sums[channel].put(where, 0)

    def finish(self, *, solve_contrast: bool = True) -> UInt32Array:
        """Settle blends and high-contrast foregrounds, and return the cells."""
        for channel, sums in self.sums.items():
            self._divide(channel, sums != 0)
        if self.high_contrast and solve_contrast:
            fg, bg = self.cells[FG], self.cells[BG]
            wanted = fg >= HIGH_CONTRAST
            fg[wanted] = readable(self._rgb(FG, fg[wanted]), self._rgb(BG, bg[wanted]))
        return self.cells

    def _paint_base(self, box: Box, base: Base) -> None:
        if base.clear:
            return
        rows, cols = slice(box[0], box[2]), slice(box[1], box[3])
        if base.glyph:
            self.cells[GLYPH, rows, cols] = base.glyph
            self.cells[ATTR, rows, cols] = base.attr
        for channel, word in ((FG, base.fg), (BG, base.bg)):
            alpha = word & ALPHA_MASK
            if alpha == BLEND:
                if word & KIND_MASK != KIND_RGB:
                    word = int(self._rgb(channel, np.array([word], np.uint32))[0])
                lanes = (word & 0xFF) | (word & 0xFF00) << 8 | (word & 0xFF0000) << 16
                sums = self._sums(channel)[rows, cols]
                sums += lanes | bool(word) << _COUNT_SHIFT
            elif alpha != TRANSPARENT:
                self.cells[channel, rows, cols] = word
                self.high_contrast |= alpha == HIGH_CONTRAST
                if channel in self.sums:
                    self.sums[channel][rows, cols] = 0

    def _paint_opaque(self, drawn_box: Box, cells: UInt32Array, base: Base) -> None:
        """Lay cells whose own colours are opaque over their base, which is painted already."""
        rows, cols = slice(drawn_box[0], drawn_box[2]), slice(drawn_box[1], drawn_box[3])
        out = self.cells[:, rows, cols]
        drawn, has_fg, has_bg = cells[:ATTR] != 0
        _copy(out[::ATTR], cells[::ATTR], drawn)
        if base.text_fg != base.fg:
            _copy(out[FG], base.text_fg, drawn)
        _copy(out[FG], cells[FG], has_fg)
        _copy(out[BG], cells[BG], has_bg)
        for channel, sums in self.sums.items():
            hidden = has_bg if channel == BG else has_fg if base.text_fg == base.fg else drawn
            _copy(sums[rows, cols], 0, hidden)

    def paint_resolved(self, layer: Layer, cells: UInt32Array) -> None:
        """Lay cells that leave nothing out, in any mixture of alphas, within `layer.drawn_box`."""
        rows, cols = (
            slice(layer.drawn_box[0], layer.drawn_box[2]),
            slice(layer.drawn_box[1], layer.drawn_box[3]),
        )
        out = self.cells[:, rows, cols]
        if (blitted := cells[ATTR] & BLITTED != 0).any():
            self._stack_pixels(rows, cols, cells[GLYPH], blitted)
        _copy(out[::ATTR], cells[::ATTR], cells[GLYPH] != 0)
        for channel in (FG, BG):
            words = cells[channel]
            alpha = words & ALPHA_MASK
            solid = alpha == 0
            if channel == FG and (contrasting := alpha == HIGH_CONTRAST).any():
                self.high_contrast = True
                solid |= contrasting
            _copy(out[channel], words, solid)
            if channel in self.sums:
                _copy(self.sums[channel][rows, cols], 0, solid)
            if (blended := alpha == BLEND).any():
                self._sums(channel)[rows, cols] += _spread(self._rgb(channel, words) * blended)

    def _stack_pixels(self, rows: slice, cols: slice, glyphs: UInt32Array, blitted: Mask) -> None:
        """Put under each part of a blitted cell the colour that mostly lies there now."""
        out = self.cells[:, rows, cols]
        to_bg, to_fg = np.zeros_like(blitted), blitted  # As it is where no pixels lie below.
        if (stacked := blitted & (out[ATTR] & BLITTED != 0)).any():
            below, inked = coverage(out[GLYPH][stacked]), coverage(glyphs[stacked])
            rest, to_fg = inked ^ 0xFFFFFF, blitted.copy()
            ink_under_ink = 2 * np.bitwise_count(inked & below) > np.bitwise_count(inked)
            ink_under_rest = 2 * np.bitwise_count(rest & below) >= np.bitwise_count(rest)
            to_bg[stacked], to_fg[stacked] = ink_under_rest & (rest != 0), ~ink_under_ink
        # A default colour means something else in the other channel, so it moves as RGB or as
        # nothing, which `_divide` leaves out.
        fg, bg = out[FG] & ~np.uint32(ALPHA_MASK), out[BG].copy()
        np.copyto(out[BG], fg, where=to_bg & (fg < KIND_DEFAULT))
        np.copyto(out[FG], np.where(bg < KIND_DEFAULT, bg, self._rgb(BG, bg)), where=to_fg)
        if self.sums:
            fg_sums, bg_sums = self._sums(FG)[rows, cols], self._sums(BG)[rows, cols]
            old_fg_sums = fg_sums.copy()
            np.copyto(fg_sums, bg_sums, where=to_fg)
            np.copyto(bg_sums, old_fg_sums, where=to_bg)

    def _sums(self, channel: int) -> NDArray[np.uint64]:
        self.blends += 1
        if channel not in self.sums:
            self.sums[channel] = np.zeros(self.cells.shape[1:], np.uint64)
        return self.sums[channel]

    def _rgb(self, channel: int, words: UInt32Array) -> UInt32Array:
        return to_rgb(words, rgb_table(self.capabilities, background=channel == BG))

    def _divide(self, channel: int, where: Mask) -> None:
        words = self.cells[channel]
        totals = self.sums[channel] + _spread(self._rgb(channel, words))
        counts = np.maximum(totals >> _COUNT_SHIFT, 1) * _EVERY_LANE
        # The count divided by itself is 1, which is the kind of an RGB word.
        means = np.divide(totals.view(np.uint16), counts.view(np.uint16), dtype=np.float32)
        mixed = means.astype(np.uint8).view(np.uint32)
        if channel == FG:
            mixed |= words & ALPHA_MASK
            words[words == 0] = KIND_DEFAULT
        _copy(words, mixed, where)


@lru_cache(maxsize=4)
def cell_positions(rows: int, cols: int) -> NDArray[np.intp]:
    """The number of each cell, counted row by row."""
    return np.arange(rows * cols).reshape(rows, cols)


def _spread(rgb: UInt32Array) -> NDArray[np.uint64]:
    """RGB words with a lane for each byte. The kind, which is 1, becomes the count."""
    return rgb.view(np.uint8).astype(np.uint16).view(np.uint64)


def _copy(target: NDArray[np.generic], source: UInt32Array | int, where: Mask) -> None:
    """A masked copy that is a plain one, or none, where the mask allows."""
    count = np.count_nonzero(where)
    if count == where.size:
        target[...] = source
    elif count:
        np.copyto(target, source, where=where, casting="unsafe")
