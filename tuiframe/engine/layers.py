"""Works out what the compositor needs of the planes in one box of a pile."""

from __future__ import annotations

from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from tuiframe.engine.cell_layout import GLYPH, Handles, UInt32Array
from tuiframe.engine.color import ALPHA_MASK
from tuiframe.engine.compositor import Layer, composite
from tuiframe.engine.geometry import NOWHERE, Box, OpacityRegion, area
from tuiframe.engine.opacity import composite_faded
from tuiframe.engine.surface import Base
from tuiframe.terminal.capabilities import Capabilities

if TYPE_CHECKING:
    from tuiframe.engine.box_index import BoxIndex
    from tuiframe.engine.plane import Plane


class Layers:
    """What shows in a box of some planes that overlap it, which are given bottom first."""

    def __init__(self, planes: list[Plane], box: Box) -> None:
        self.box = top, left, bottom, right = box
        self.planes: list[Plane] = []
        """Those whose cells the layers refer to."""
        self.handles: list[Handles] = []
        self._layers: list[Layer] = []
        self._opacities: list[tuple[OpacityRegion, ...]] = []
        whole = (0, 0, bottom - top, right - left)
        # This runs for every plane of a new screen, so the intersections are written out.
        for plane in reversed(planes):
            base, drawn, cells = plane._base, plane._drawn_box, None
            if drawn is NOWHERE and base.clear:
                continue
            y0, x0, y1, x1 = plane._view
            part = y0, x0, y1, x1 = (
                y0 - top if y0 > top else 0,
                x0 - left if x0 > left else 0,
                (y1 if y1 < bottom else bottom) - top,
                (x1 if x1 < right else right) - left,
            )
            if drawn is not NOWHERE:
                y, x = plane._top - top, plane._left - left
                y0 = y0 if y0 > drawn[0] + y else drawn[0] + y
                x0 = x0 if x0 > drawn[1] + x else drawn[1] + x
                y1 = y1 if y1 < drawn[2] + y else drawn[2] + y
                x1 = x1 if x1 < drawn[3] + x else drawn[3] + x
                if y0 < y1 and x0 < x1:
                    drawn = y0, x0, y1, x1
                    cells = plane._cells[:, y0 - y : y1 - y, x0 - x : x1 - x]
                    self.planes.append(plane)
                elif base.clear:
                    continue
                else:
                    drawn = NOWHERE
            self._layers.append(Layer(part, base, drawn, cells, plane._translucent))
            self._opacities.append(plane._opacity_regions)
            if plane._handles:
                self.handles.append(plane._handles)
            hides_all = base.glyph and part == whole and not (base.fg | base.bg) & ALPHA_MASK
            if hides_all and not (plane._translucent or plane._opacity_regions):
                break
        self._layers.reverse()
        self._opacities.reverse()

    def cost(self) -> int:
        """About how much work compositing is, in opaque cells."""
        return sum([area(each.box) * (4 if each.translucent else 1) for each in self._layers])

    def composite(self, capabilities: Capabilities, *, wide: bool) -> UInt32Array:
        """The cells of the box. With `wide`, what remains of a cut cluster becomes spaces."""
        top, left, bottom, right = self.box
        if any(self._opacities):
            return composite_faded(self._layers, self._opacities, self.box, capabilities, wide=wide)
        return composite(self._layers, bottom - top, right - left, capabilities, wide=wide)

    def even_cell(self, capabilities: Capabilities) -> UInt32Array | None:
        """The one `(4, 1, 1)` cell that fills the box, if only bases show in it."""
        top, left, bottom, right = self.box
        whole = 0, 0, bottom - top, right - left
        for box, base, _, cells, _ in self._layers:
            if (box != whole and not base.clear) or (cells is not None and _has_glyphs(cells)):
                return None
        bases = tuple([layer.base for layer in self._layers])
        return None if any(self._opacities) else _composite_bases(bases, capabilities)


def _has_glyphs(cells: UInt32Array) -> bool:
    return bool(np.count_nonzero(cells[GLYPH]))


@lru_cache(maxsize=64)
def _composite_bases(bases: tuple[Base, ...], capabilities: Capabilities) -> UInt32Array:
    layers = [Layer((0, 0, 1, 1), base, NOWHERE, None, False) for base in bases]
    return composite(layers, 1, 1, capabilities, wide=False)


def with_whole_clusters(index: BoxIndex[Plane], box: Box) -> tuple[Box, list[Plane], bool]:
    """A box so widened that its edges cut no cluster, its planes, and whether any is wide."""
    while True:
        top, left, bottom, right = box
        # A change can also cut or complete a cluster that ends just outside the box.
        near = index.overlapping((top, left - 1, bottom, right + 1))
        wide = [plane._view for plane in near if plane._wide]
        for view in wide:
            left, right = min(left, view[1]), max(right, view[3])
        if box == (top, left, bottom, right):
            return box, [p for p in near if p._view[1] < right and p._view[3] > left], bool(wide)
        box = top, left, bottom, right
