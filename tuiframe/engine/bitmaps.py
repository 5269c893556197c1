"""How the engine sees bitmaps. `tuiframe.visual` implements both protocols."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from tuiframe.terminal.capabilities import Capabilities

Mask: TypeAlias = NDArray[np.bool_]
Tints: TypeAlias = NDArray[np.uint32]
"""For each cell, the sums of red, green and blue that are blended over it, and their count."""


class Bitmap(Protocol):
    """Immutable pixels that lie on a plane, within its edges. Identity is equality."""

    @property
    def y(self) -> int:
        """The plane's row at which the bitmap begins."""

    @property
    def x(self) -> int:
        """The plane's column at which the bitmap begins."""

    @property
    def inked(self) -> Mask:
        """For each cell of the bitmap, whether any of its pixels shows."""

    @property
    def opaque(self) -> Mask:
        """For each cell of the bitmap, whether it hides all that lies below."""

    @property
    def painter(self) -> Callable[[Capabilities], Painter]:
        """Makes the painter of one screen's bitmaps."""


@dataclass(frozen=True, eq=False)
class Placement:
    """A bitmap in a frame, its top left cell at `(y, x)`, which may be off the screen.

    A bitmap of which nothing shows has a placement too, so that the terminal can keep its pixels.
    """

    bitmap: Bitmap
    y: int
    x: int
    visible: Mask
    """For each cell of the bitmap: inked, on screen, not clipped and not hidden from above."""
    tints: Tints | None = None


class Painter(Protocol):
    """Keeps one screen's bitmaps up to date. It does no I/O.

    For each frame the rasterizer calls `erase`, sends the text, and calls `paint`.
    Placements come bottom first. Masks have the screen's shape.
    """

    def erase(self, placements: Sequence[Placement], covered: Mask, stale: Mask) -> bytes:
        """Take down what no longer belongs.

        Set `covered` for cells that pixels will hide entirely: their text is not sent.
        Set `stale` for cells whose text must be sent again to wipe old pixels.
        """

    def paint(self, placements: Sequence[Placement], written: Mask) -> bytes:
        """Draw what is new, given the cells whose text was just sent. May move the cursor."""

    def reset(self) -> bytes:
        """Free every bitmap and forget them: the screen is about to be cleared or left."""
