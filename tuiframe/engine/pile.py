"""The pile: an ordered stack of planes, and the record of where it changed."""

from __future__ import annotations

import os
from collections.abc import Awaitable, Callable
from contextlib import nullcontext
from functools import partial
from typing import BinaryIO

from tuiframe.engine.bitmaps import Placement
from tuiframe.engine.cell_layout import Handle
from tuiframe.engine.color import ALPHA_MASK, KIND_DEFAULT, TRANSPARENT
from tuiframe.engine.compositor import Layer, composite
from tuiframe.engine.frame import Frame, Patch
from tuiframe.engine.geometry import NOWHERE, Box, area, checked_size, enclose, intersect, shift
from tuiframe.engine.occlusion import place_bitmaps
from tuiframe.engine.opacity import with_opacity
from tuiframe.engine.plane import OpacityRegion, Plane
from tuiframe.engine.raster.rasterizer import Rasterizer
from tuiframe.terminal.capabilities import Capabilities

_PATCH_COST = 2000  # The fixed cost of one more patch, in cells' worth of work.
_MAX_PATCHES = 32


class Pile:
    """A stack of planes that renders to a frame of `rows` by `cols`. It needs no terminal.

    `capabilities` describes the terminal that the pile is meant for; blitters and blending ask it.
    """

    def __init__(self, rows: int, cols: int, *, capabilities: Capabilities | None = None) -> None:
        self._rows, self._cols = checked_size(rows, cols)
        if not isinstance(capabilities, Capabilities | None):
            raise TypeError(f"capabilities are a Capabilities, not {capabilities!r}")
        self._capabilities = capabilities or Capabilities()
        self._planes: dict[Plane, None] = {}  # An ordered set, bottom first.
        self._touched: dict[Plane, None] = {}
        self._damaged: list[Box] = []
        self._log: list[Patch] = []
        self._log_weight = 0
        self._frame: Frame | None = None
        self._text_color = KIND_DEFAULT  # An app's theme stands in for the terminal's foreground.
        self._on_change: Callable[[], None] | None = None
        self._present: Callable[[Pile], Awaitable[None]] | None = None
        """Shows the pile now. Animations await it after each step."""

    @property
    def rows(self) -> int:
        """The number of rows."""
        return self._rows

    @property
    def cols(self) -> int:
        """The number of columns."""
        return self._cols

    @property
    def size(self) -> tuple[int, int]:
        """`(rows, cols)`."""
        return self._rows, self._cols

    @property
    def capabilities(self) -> Capabilities:
        """What the terminal that shows this pile can do."""
        return self._capabilities

    @property
    def planes(self) -> tuple[Plane, ...]:
        """Every plane, bottom first."""
        return tuple(self._planes)

    def new_plane(self, rows: int, cols: int, *, y: int = 0, x: int = 0) -> Plane:
        """Make an empty, transparent plane at `(y, x)`, on top."""
        return Plane(self, None, rows, cols, y, x)

    def resize(self, rows: int, cols: int) -> None:
        """Take a new size, and call `on_parent_resize` of the planes that have no parent."""
        if checked_size(rows, cols) == self.size:
            return
        self._rows, self._cols = checked_size(rows, cols)
        self._damage_all()
        roots = [plane for plane in self._planes if plane._parent is None]
        for plane in roots:
            plane._locate()
            if plane._standard:
                plane._resize(self._rows, self._cols, (0, 0))
        for plane in roots:
            plane._parent_resized()

    def render(self) -> Frame:
        """Composite the planes. Only what changed since the last call is worked out again."""
        return self._snapshot()[0]

    def render_to_buffer(self) -> bytes:
        """The bytes that clear a terminal with this pile's capabilities and draw the pile on it."""
        data = Rasterizer(self._capabilities).rasterize(self.render(), self._rows, self._cols)
        # With autowrap, a cluster that the terminal draws wider than we count it could scroll.
        return b"\x1b[?7l" + data + b"\x1b[?7h"

    def render_to_file(self, file: BinaryIO | str | os.PathLike[str]) -> None:
        """Write `render_to_buffer` to a path or a binary file, which `cat` then shows."""
        data = self.render_to_buffer()
        with open(file, "wb") if isinstance(file, str | os.PathLike) else nullcontext(file) as out:
            out.write(data)

    def _touch(self, plane: Plane) -> None:
        self._touched[plane] = None
        if self._on_change is not None:
            self._on_change()

    def _damage(self, box: Box) -> None:
        if box is not NOWHERE:
            boxes_damaged = self._damaged
            boxes_damaged.append(box)
            if len(boxes_damaged) > 8 * _MAX_PATCHES:
                boxes_damaged[:] = [enclose(boxes_damaged)]
            elif self._on_change is not None and len(boxes_damaged) == 1:
                self._on_change()

    def _damage_all(self) -> None:
        self._frame = None
        if self._on_change is not None:
            self._on_change()

    def _set_capabilities(self, capabilities: Capabilities) -> None:
        if capabilities != self._capabilities:
            self._capabilities = capabilities
            self._damage_all()

    def _snapshot(self, inline_limit: float = float("inf")) -> tuple[Frame, list[Patch]]:
        """The next frame, and those of its patches whose work was left for later.

        Past `inline_limit` cells of work the planes are copied, so that any thread can finish.
        """
        while self._touched:
            self._touched.popitem()[0]._flush()
        boxes_damaged, self._damaged = self._damaged, []
        if self._frame is not None and not boxes_damaged:
            return self._frame, []

        planes = list(self._planes)
        screen = (0, 0, self._rows, self._cols)
        wide = any(plane._wide for plane in planes)
        if wide:
            # A change can cut or uncover a cluster that begins further left or ends further right.
            boxes_damaged = [(box[0], 0, box[2], self._cols) for box in boxes_damaged]
        boxes = _coalesce(boxes_damaged)
        damaged = sum(map(area, boxes))
        self._log_weight += damaged + 32 * len(boxes)
        if (
            self._frame is None
            or 3 * damaged > 2 * area(screen)
            or self._log_weight > 2 * area(screen) + 2048
        ):
            boxes, self._log, self._log_weight = [screen], [], 0

        start, deferred = len(self._log), []
        for box in boxes:
            layers, opacities, handles = _layers(planes, box)
            cost = sum(area(layer.box) * (4 if layer.translucent else 1) for layer in layers)
            if cost > inline_limit:
                layers = [_detached(layer) for layer in layers]
            size = box[2] - box[0], box[3] - box[1]
            mix = with_opacity(opacities, box[0], box[1]) if any(opacities) else composite
            work = partial(mix, layers, *size, self._capabilities, wide=wide)
            patch = Patch(box, work if cost > inline_limit else work(), handles)
            self._log.append(patch)
            if cost > inline_limit:
                deferred.append(patch)
        placements: tuple[Placement, ...] = ()
        if any(plane._bitmap is not None for plane in planes):
            placements = place_bitmaps(planes)
        self._frame = Frame(self._log, start, placements)
        return self._frame, deferred


def _coalesce(boxes: list[Box]) -> list[Box]:
    """Fewer boxes over the same cells: two are joined when that is cheaper than one more patch."""
    if len(boxes) <= 1:
        return boxes
    whole = enclose(boxes)
    if len(boxes) > _MAX_PATCHES or area(whole) <= sum(map(area, boxes)):
        return [whole]
    joined: list[Box] = []
    for box in dict.fromkeys(boxes):
        for other in joined[:]:
            both = enclose([box, other])
            if area(both) <= area(box) + area(other) + _PATCH_COST:
                joined.remove(other)
                box = both
        joined.append(box)
    return joined


def _layers(
    planes: list[Plane], box: Box
) -> tuple[list[Layer], list[tuple[OpacityRegion, ...]], list[dict[int, Handle]]]:
    """The layers that show in a box, bottom first, their opacities and their handles."""
    top, left, bottom, right = box
    layers, opacities, handles = [], [], []
    for plane in reversed(planes):
        view = plane._view
        if view[0] >= bottom or view[2] <= top or view[1] >= right or view[3] <= left:
            continue
        base, part, drawn_box, cells = plane._base, intersect(view, box), plane._drawn_box, None
        if drawn_box is not NOWHERE:
            drawn_box = intersect(shift(drawn_box, plane._top, plane._left), part)
        if drawn_box is not NOWHERE:
            y, x, end_y, end_x = shift(drawn_box, -plane._top, -plane._left)
            cells, drawn_box = plane._cells[:, y:end_y, x:end_x], shift(drawn_box, -top, -left)
        elif not base.glyph and base.fg & ALPHA_MASK == base.bg & ALPHA_MASK == TRANSPARENT:
            continue
        translucent = plane._translucent
        layers.append(Layer(shift(part, -top, -left), base, drawn_box, cells, translucent))
        opacities.append(plane._opacity_regions)
        if plane._handles:
            handles.append(plane._handles)
        covers = base.glyph and part == box
        if covers and not (
            translucent or plane._opacity_regions or (base.fg | base.bg) & ALPHA_MASK
        ):
            break
    return layers[::-1], opacities[::-1], handles


def _detached(layer: Layer) -> Layer:
    return layer if layer.cells is None else layer._replace(cells=layer.cells.copy())
