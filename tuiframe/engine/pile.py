"""The pile: an ordered stack of planes, and the record of where it changed."""

from __future__ import annotations

import os
from collections.abc import Awaitable, Callable
from contextlib import nullcontext
from functools import partial
from typing import BinaryIO

from tuiframe._messages import quote
from tuiframe.engine.backdrops import Backdrops
from tuiframe.engine.bitmaps import Placement
from tuiframe.engine.box_index import BoxIndex
from tuiframe.engine.color import KIND_DEFAULT
from tuiframe.engine.damage import MAX_PATCHES, coalesce, distinct
from tuiframe.engine.frame import Frame, ListedPatch, Patch, ScatteredPatch
from tuiframe.engine.geometry import NOWHERE, Box, area, checked_size
from tuiframe.engine.layers import Layers, with_whole_clusters
from tuiframe.engine.occlusion import place_bitmaps
from tuiframe.engine.plane import Plane
from tuiframe.engine.raster.rasterizer import Rasterizer
from tuiframe.engine.stack_order import StackOrder
from tuiframe.engine.text.styled import PALETTE_ROLES
from tuiframe.terminal.capabilities import Capabilities

_PATCH_WEIGHT = 32  # What a patch takes in the log beside its cells, in cells.


class Pile:
    """A stack of planes that renders to a frame. It needs no terminal.

    Args:
        rows: The height of its frames.
        cols: Their width.
        capabilities: What the terminal that it is meant for can do. Blitters and blending depend on
            it.

    Example:
        ```python
        pile = tf.Pile(3, 20)
        pile.new_plane(1, 10, y=1).put_text(0, 0, "Hello")
        print(pile.render().lines())
        ```
    """

    def __init__(self, rows: int, cols: int, *, capabilities: Capabilities | None = None) -> None:
        self._rows, self._cols = checked_size(rows, cols)
        if not isinstance(capabilities, Capabilities | None):
            raise TypeError(f"capabilities are a Capabilities, not {quote(capabilities)}")
        self._capabilities = capabilities or Capabilities()
        self._order: StackOrder[Plane] = StackOrder()
        self._index: BoxIndex[Plane] = BoxIndex()  # What shows of each plane.
        self._bitmap_planes: set[Plane] = set()
        self._touched: dict[Plane, None] = {}  # The planes that were drawn on.
        self._damaged: list[Box] = []  # Where planes came, went or moved.
        self._exposed: dict[Plane, None] | None = None  # Those that came into view, for a host.
        self._backdrops = Backdrops(self)
        self._log_weight = 0
        self._frame: Frame | None = None
        self._text_color = KIND_DEFAULT  # An app's theme stands in for the terminal's foreground.
        self._roles = PALETTE_ROLES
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
        return tuple(self._order)

    def new_plane(self, rows: int, cols: int, *, y: int = 0, x: int = 0) -> Plane:
        """Make an empty, transparent plane at `(y, x)`, on top.

        Args:
            rows: The number of rows.
            cols: The number of columns.
            y: The row of its top edge.
            x: The column of its left edge.
        """
        return Plane(self, None, rows, cols, y, x)

    def resize(self, rows: int, cols: int) -> None:
        """Take a new size, and call `on_parent_resize` of the planes that have no parent.

        Args:
            rows: The number of rows.
            cols: The number of columns.
        """
        if checked_size(rows, cols) == self.size:
            return
        self._rows, self._cols = checked_size(rows, cols)
        self._damage_all()
        roots = [plane for plane in self._order if plane._parent is None]
        for plane in roots:
            plane._locate()
            if plane._standard:
                plane._resize(self._rows, self._cols, (0, 0))
        for plane in roots:
            plane._parent_resized()

    def render(self) -> Frame:
        """Composite the planes. Only what changed since the last call is worked out again."""
        return self._snapshot()

    def render_to_buffer(self) -> bytes:
        """The bytes that clear a terminal with this pile's capabilities and draw the pile on it."""
        data = Rasterizer(self._capabilities).rasterize(self.render(), self._rows, self._cols)
        # With autowrap, a cluster that the terminal draws wider than we count it could scroll.
        return b"\x1b[?7l" + data + b"\x1b[?7h"

    def render_to_file(self, file: BinaryIO | str | os.PathLike[str]) -> None:
        """Write `render_to_buffer` to a path or a binary file, which `cat` then shows.

        Args:
            file: A path, or a file that is open for writing bytes.
        """
        data = self.render_to_buffer()
        with open(file, "wb") if isinstance(file, str | os.PathLike) else nullcontext(file) as out:
            out.write(data)

    def _notify(self) -> None:
        if self._on_change is not None:
            self._on_change()

    def _damage(self, box: Box) -> None:
        if box is not NOWHERE:
            damaged = self._damaged
            damaged.append(box)
            if len(damaged) == 1:
                self._notify()
            elif len(damaged) > 16 * MAX_PATCHES:
                self._damaged = distinct(damaged)

    def _damage_all(self) -> None:
        self._frame = None
        self._backdrops.forget_all()
        self._notify()

    def _set_capabilities(self, capabilities: Capabilities) -> None:
        if capabilities != self._capabilities:
            self._capabilities = capabilities
            self._damage_all()

    def _snapshot(self, inline_limit: float = float("inf")) -> Frame:
        """The next frame. Work past `inline_limit` cells is left for any thread to finish."""
        last, screen = self._frame, (0, 0, self._rows, self._cols)
        scattered, damage = self._take_changes()
        if last is not None and scattered is None and not damage:
            return last
        boxes, cells = coalesce(damage) if damage else damage, self._rows * self._cols
        damaged = sum(map(area, boxes))
        if last is None or 3 * damaged > 2 * cells:
            first, self._log_weight = self._patches([screen], inline_limit)[0], 0
            unfinished = () if first.finished else (first,)
            self._frame = Frame(first, [], self._placements(), unfinished)
            return self._frame

        first, log, origin = last._first, last._log, last._origin
        waiting = [patch for patch in last._unfinished if not patch.finished]
        if self._log_weight > 2 * cells + 2048 or (log and last._whole is not None):
            if waiting:  # Nobody has looked at these frames, so none is worth building on.
                self._frame = None
                return self._snapshot(inline_limit)
            first, log, origin, self._log_weight = last._flattened(), [], last._identity, 0
        if scattered is not None:
            log.append(scattered)
            self._log_weight += scattered.weight + _PATCH_WEIGHT
        if boxes:
            patches = self._patches(boxes, inline_limit)
            log += patches
            waiting += [patch for patch in patches if not patch.finished]
            self._log_weight += damaged + _PATCH_WEIGHT * len(boxes)
        self._frame = Frame(first, log, self._placements(), tuple(waiting))
        self._frame._origin = origin
        return self._frame

    def _take_changes(self) -> tuple[ScatteredPatch | ListedPatch | None, list[Box]]:
        """The patch of the planes that were only drawn again, and the rest of the damage."""
        touched, self._touched = self._touched, {}
        damage, self._damaged = self._damaged, []
        self._bitmap_planes.update([plane for plane in touched if plane._bitmap is not None])
        if self._frame is not None:
            return self._backdrops.paint(touched, damage), damage
        for plane in touched:
            plane._take_damage()
        return None, damage

    def _patches(self, boxes: list[Box], inline_limit: float) -> list[Patch]:
        patches = []
        for damaged in boxes:
            box, planes, wide = with_whole_clusters(self._index, damaged)
            layers = Layers(self._order.sorted(planes), box)
            work = partial(layers.composite, self._capabilities, wide=wide)
            inline_limit -= layers.cost()
            if inline_limit < 0:
                for plane in layers.planes:
                    plane._shared = True
            patches.append(Patch(box, work if inline_limit < 0 else work(), layers.handles))
        return patches

    def _placements(self) -> tuple[Placement, ...]:
        if not self._bitmap_planes:
            return ()
        self._bitmap_planes = {plane for plane in self._bitmap_planes if plane._bitmap is not None}
        return place_bitmaps(self._order.sorted(self._bitmap_planes))
