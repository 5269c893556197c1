"""Blitters: the sets of block glyphs that split a cell into pixels."""

from __future__ import annotations

from functools import cache

import numpy as np
from numpy.typing import NDArray

from tuiframe._choice import Choice
from tuiframe.terminal.capabilities import Capabilities

QUADRANTS = " ▘▝▀▖▌▞▛▗▚▐▜▄▙▟█"
EIGHTHS = " ▁▂▃▄▅▆▇█"


class Blitter(Choice):
    """A way to draw pixels in cells, named by the pixel rows and columns that one cell holds.

    Example:
        ```python
        Picture("photo.jpg", blitter=tf.Blitter.QUAD)  # Or "2x2".
        ```
    """

    ASCII = "1x1"
    HALF = "2x1"
    QUAD = "2x2"
    SEXTANT = "3x2"
    OCTANT = "4x2"
    BRAILLE = "braille"
    FOURSTEP = "4x1"
    EIGHTSTEP = "8x1"
    PIXEL = "pixel"
    SEX = SEXTANT
    OCT = OCTANT

    @property
    def shape(self) -> tuple[int, int]:
        """The `(rows, cols)` of pixels in one cell. `PIXEL` has none: see `cell_size`."""
        if self is Blitter.PIXEL:
            raise ValueError("the pixel blitter's shape is the terminal's Capabilities.cell_size")
        return (4, 2) if self is Blitter.BRAILLE else (int(self[0]), int(self[2]))

    @property
    def glyphs(self) -> NDArray[np.uint32]:
        """Code points by pattern, where pixel `(y, x)` of the cell is bit `y * cols + x`.

        "4x1" and "8x1" can only fill from the bottom; they give the bar of as many pixels.
        """
        return _glyphs(self)

    def degrade(self, capabilities: Capabilities) -> Blitter:
        """This blitter if the terminal draws it, or else the best one that it does.

        Args:
            capabilities: What the terminal can do.
        """
        can = capabilities
        drawn, fallback = {
            Blitter.PIXEL: (can.bitmaps is not None, Blitter.SEXTANT),
            Blitter.BRAILLE: (can.unicode and can.braille, Blitter.OCTANT),
            Blitter.OCTANT: (can.unicode and can.octants, Blitter.SEXTANT),
            Blitter.SEXTANT: (can.unicode and can.sextants, Blitter.QUAD),
            Blitter.QUAD: (can.unicode and can.quadrants, Blitter.HALF),
            Blitter.EIGHTSTEP: (can.unicode and can.quadrants, Blitter.HALF),
            Blitter.FOURSTEP: (can.unicode and can.quadrants, Blitter.HALF),
            Blitter.HALF: (can.unicode, Blitter.ASCII),
            Blitter.ASCII: (True, Blitter.ASCII),
        }[self]
        return self if drawn else fallback.degrade(capabilities)


def _with_gaps(first: int, patterns: int, older: dict[int, str]) -> list[int]:
    # Unicode numbers a family in pattern order, but skips the shapes that it already had.
    fresh = iter(range(first, first + patterns))
    return [ord(older[bits]) if bits in older else next(fresh) for bits in range(patterns)]


@cache
def _glyphs(blitter: Blitter) -> NDArray[np.uint32]:
    rows, cols = blitter.shape
    if blitter is Blitter.SEXTANT:
        codes = _with_gaps(0x1FB00, 64, {0: " ", 21: "▌", 42: "▐", 63: "█"})
    elif blitter is Blitter.OCTANT:
        older = {(q & 3) * 5 | (q >> 2) * 80: glyph for q, glyph in enumerate(QUADRANTS)}
        older |= {1: "\U0001cea8", 2: "\U0001ceab", 64: "\U0001cea3", 128: "\U0001cea0"}
        older |= {3: "\U0001fb82", 63: "\U0001fb85", 20: "\U0001fbe6", 40: "\U0001fbe7"}
        codes = _with_gaps(0x1CD00, 256, older | {192: "▂", 252: "▆"})
    elif blitter is Blitter.BRAILLE:
        dots = (1, 8, 2, 16, 4, 32, 64, 128)
        codes = [0x2800 + sum(d for i, d in enumerate(dots) if p >> i & 1) for p in range(256)]
        codes[0] = ord(" ")
    elif blitter in (Blitter.FOURSTEP, Blitter.EIGHTSTEP):
        codes = [ord(EIGHTHS[bits.bit_count() * 8 // rows]) for bits in range(1 << rows)]
    else:
        codes = list(map(ord, {1: " █", 2: " ▀▄█", 4: QUADRANTS}[rows * cols]))
    table = np.array(codes, np.uint32)
    table.flags.writeable = False
    return table


@cache
def _coverages() -> tuple[NDArray[np.uint32], NDArray[np.uint32]]:
    # Twelve rows are the fewest that halves, thirds and quarters all divide.
    masks: dict[int, int] = {}
    for blitter in (Blitter.SEXTANT, Blitter.OCTANT, Blitter.BRAILLE):
        rows = blitter.shape[0]
        parts = np.arange(24)
        pixel = parts // 2 * rows // 12 * 2 + parts % 2
        lit = np.arange(len(blitter.glyphs))[:, None] >> pixel & 1  # (patterns, 24)
        masks |= dict(zip(blitter.glyphs.tolist(), (lit << parts).sum(1).tolist(), strict=True))
    for level in (1, 3, 5, 7):
        masks[ord(EIGHTHS[level])] = 0xFFFFFF & 0xFFFFFF << 24 - level * 3 // 2 * 2
    codes = sorted(masks)
    return np.array(codes, np.uint32), np.array([masks[code] for code in codes], np.uint32)


def coverage(glyphs: NDArray[np.uint32]) -> NDArray[np.uint32]:
    """Which of a cell's 12×2 parts each block glyph inks, one bit a part; 0 for other glyphs."""
    codes, masks = _coverages()
    at = np.minimum(codes.searchsorted(glyphs), len(codes) - 1)
    return np.where(codes[at] == glyphs, masks[at], np.uint32(0))
