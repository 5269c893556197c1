"""Pictures for terminals with few colours or none."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from tuiframe.engine.blocks import Blitter
from tuiframe.engine.cell_layout import ATTR, BLITTED, GLYPH, UInt32Array
from tuiframe.terminal.capabilities import Capabilities
from tuiframe.visual.pixels import Pixels

_RAMP = " .:-=+*#%@"


def bayer(rows: int, cols: int) -> NDArray[np.float32]:
    """The thresholds of ordered dithering, between 0 and 1."""
    step = np.array([[0, 2], [3, 1]])
    tile = (step.repeat(2, 0).repeat(2, 1) + 4 * np.tile(step, (2, 2)) + 0.5) / 16
    thresholds: NDArray[np.float32] = tile.astype(np.float32)[np.arange(rows) % 4]
    return thresholds.take(np.arange(cols) % 4, 1)


def encode_colorless(pixels: Pixels, blitter: Blitter, capabilities: Capabilities) -> UInt32Array:
    """Cells without colours, for pixels that fill whole cells: brightness becomes ink."""
    height, width = blitter.shape
    rows, cols = pixels.shape[0] // height, pixels.shape[1] // width
    ink = (0.3 * pixels[..., 0] + 0.59 * pixels[..., 1] + 0.11 * pixels[..., 2]) / 255
    if sum(capabilities.background or ()) > 3 * 127:
        ink = 1 - ink
    showing = pixels[..., 3] >= 128
    ink *= showing

    cells = np.zeros((4, rows, cols), np.uint32)
    if blitter is Blitter.ASCII:
        cells[GLYPH] = np.array(list(map(ord, _RAMP)))[np.rint(ink * (len(_RAMP) - 1)).astype(int)]
    else:
        # Dots this coarse drown a shape, so only the middle tones get them.
        lit = (
            (ink > 0.3 + 0.4 * bayer(*ink.shape)).reshape(rows, height, cols, width).swapaxes(1, 2)
        )
        patterns = np.packbits(lit.reshape(rows, cols, -1), 2, bitorder="little")[..., 0]
        cells[GLYPH] = blitter.glyphs[patterns]
    cells[ATTR] = BLITTED
    cells *= showing.reshape(rows, height, cols, width).any((1, 3))
    return cells
