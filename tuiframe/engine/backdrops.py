"""Composites small planes that were only drawn again, all in one pass.

Most frames of an app change a few labels and move nothing. What lies under such a plane is kept as
its backdrop, so that the planes below are not looked at again. The cells of all these planes are
laid end to end, and a hundred of them take the same few numpy calls as one. Only the cells that
differ from the last time go any further.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Sequence
from itertools import compress
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from tuiframe.engine.cell_layout import (
    BG,
    CODE_MASK,
    FG,
    GLYPH,
    Handles,
    UInt32Array,
    blank_cut_clusters,
    channels_of,
    differ,
    highest,
)
from tuiframe.engine.color import BLEND
from tuiframe.engine.compositor import cell_positions
from tuiframe.engine.damage import distinct
from tuiframe.engine.frame import PLACED_CELL, ListedPatch, ScatteredPatch
from tuiframe.engine.geometry import NOWHERE, Box, area, intersect, shift
from tuiframe.engine.layers import Layers

if TYPE_CHECKING:
    from tuiframe.engine.pile import Pile
    from tuiframe.engine.plane import Plane

_MAX_CELLS = 3000  # A larger plane costs less as a box.
_FEW_CELLS = 300  # Up to this many cost less in a loop than in numpy's calls.
# A backdrop pays for itself after some frames. A plane that loses its own sooner, because it or a
# neighbour keeps moving, goes without one for a while.
_PAYS_OFF, _PAUSE = 12, 100


class _Backdrop:
    __slots__ = (
        "base", "cells", "drawn", "exposed", "fill", "handles", "made", "memory", "positions",
        "under", "whole",
    )  # fmt: skip

    def __init__(self, plane: Plane, under: UInt32Array, handles: list[Handles], made: int) -> None:
        top, left, bottom, right = view = plane._view
        words = under.reshape(4, -1)
        even = words.size == 4 or not np.count_nonzero(words != words[:, :1])
        self.fill: Sequence[int] = words[:, 0].tolist()
        """What shows in the first cell while it is empty."""
        self.under = None if even else words
        """The same for each cell, unless all are alike."""
        self.positions = cell_positions(*plane._pile.size)[top:bottom, left:right].flatten()
        self.base, self.handles, self.made = plane._base, handles, made
        self.whole = 0, 0, plane._rows, plane._cols
        self.exposed: tuple[slice, slice] | None = None
        """What shows of the plane's cells, unless all do."""
        if area(view) < plane._rows * plane._cols:
            top, left, bottom, right = shift(view, -plane._top, -plane._left)
            self.exposed = slice(top, bottom), slice(left, right)
        self.drawn: int | None = None
        """The bits of its cells at the last `changes`, unless a batch has painted them since."""
        self.read(plane)

    def read(self, plane: Plane) -> None:
        """Find what shows of the plane's cells. That stays valid while `memory` does."""
        shown = plane._cells[:, *self.exposed] if self.exposed else plane._cells
        in_place = shown.flags.c_contiguous and not plane._shared
        self.memory = plane._bytes if in_place else None
        self.cells = shown if in_place else np.ascontiguousarray(shown)

    def changes(self) -> list[bytes]:
        """The composite of each cell that has changed, as a `PLACED_CELL`."""
        positions, before, text_fg = self.positions, self.drawn, self.base.text_fg
        data, size = self.cells.tobytes(), len(positions)
        words, self.drawn = array("I", data), int.from_bytes(data, "little")
        changed: Iterable[int] = range(size)
        if before is not None:
            # As one long integer, all words are compared and the channels folded without a loop.
            bits = self.drawn ^ before
            bits |= bits >> 64 * size
            bits |= bits >> 32 * size
            changed = compress(changed, array("I", bits.to_bytes(len(data), "little")))
        cells, pack, under, position = [], PLACED_CELL.pack, self.under, positions.item
        for at in changed:
            fill = self.fill if under is None else under[:, at].tolist()
            if glyph := words[at]:
                fg, bg = words[at + size] or text_fg, words[at + 2 * size] or fill[BG]
                cells.append(pack(position(at), glyph, fg, bg, words[at + 3 * size]))
            else:
                cells.append(pack(position(at), *fill))
        return cells


class _Batch:
    """Some backdrops end to end, and what their planes held when they were last painted."""

    __slots__ = ("channels", "drawn", "fill_of", "fills", "members", "order", "positions")

    def __init__(self, members: set[_Backdrop]) -> None:
        self.members, self.order = members, sorted(members, key=lambda each: each.positions.item(0))
        self.positions = np.concatenate([each.positions for each in self.order])
        self.fills, self.fill_of = _fills(self.order)
        self.channels: list[memoryview] = []
        self.drawn: UInt32Array | None = None
        for member in members:
            member.drawn = None

    def paint(self, handles: list[Handles]) -> ScatteredPatch | None:
        """The composite of the cells that have changed."""
        if not self.channels:
            each = [channel for member in self.order for channel in channels_of(member.cells)]
            self.channels = each[::4] + each[1::4] + each[2::4] + each[3::4]
        before, positions, picks = self.drawn, self.positions, self.fill_of
        # Joining bytes takes a tenth of the time that numpy needs to join so many small arrays.
        cells = self.drawn = np.ndarray((4, len(positions)), np.uint32, b"".join(self.channels))
        if before is not None:
            if not len(changed := differ(cells, before).nonzero()[0]):
                return None
            cells, positions = cells.take(changed, 1), positions.take(changed)
            picks = picks if picks is None else picks.take(changed)
        lit = cells[GLYPH] != 0
        composite = self.fills.take(lit if picks is None else picks + lit, 1)
        composite *= cells == 0
        composite += cells
        if highest(composite[GLYPH]) <= CODE_MASK:
            return ScatteredPatch(positions, composite, handles, compared=before is not None)
        blank_cut_clusters(composite[:, None])  # None is cut, but each needs a single background.
        return ScatteredPatch(positions, composite, handles)


def _fills(backdrops: list[_Backdrop]) -> tuple[UInt32Array, NDArray[np.intp] | None]:
    """What stands in for the zeros of a cell, in pairs: if it is empty, and if it has a glyph.

    The second result is where each cell's pair begins, or None if there is only one pair.
    """
    even = {(*each.fill, each.base.text_fg): 0 for each in backdrops if each.under is None}
    even = {key: at for at, key in enumerate(even)}
    blocks = [np.array([*even], np.uint32).reshape(-1, 5).T]  # Each is (4 words + text_fg, n).
    firsts, sizes, count = [], [], len(even)
    for each in backdrops:
        sizes.append(len(each.positions))
        if each.under is None:
            firsts.append(even[*each.fill, each.base.text_fg])
        else:
            blocks.append(np.vstack((each.under, np.full(sizes[-1], each.base.text_fg, np.uint32))))
            firsts.append(count)
            count += sizes[-1]
    words, fills = np.concatenate(blocks, 1), np.zeros((4, count, 2), np.uint32)
    fills[:, :, 0], fills[FG, :, 1], fills[BG, :, 1] = words[:4], words[4], words[BG]
    if count == 1:
        return fills.reshape(4, -1), None
    pairs = np.repeat(firsts, sizes)
    if len(blocks) > 1:
        uneven = pairs >= len(even)
        pairs[uneven] = np.arange(len(even), count)
    return fills.reshape(4, -1), 2 * pairs


class Backdrops:
    """The backdrops of one pile. No two overlap, and nothing is drawn above one."""

    def __init__(self, pile: Pile) -> None:
        self._pile = pile
        self._kept: dict[Plane, _Backdrop] = {}
        self._batch: _Batch | None = None  # The same planes often change frame after frame.
        self._frame = 0

    def forget(self, plane: Plane) -> bool:
        """Drop the backdrop of a plane that moves or leaves. Whether it had one."""
        backdrop = self._kept.pop(plane, None)
        if self._batch is not None and backdrop in self._batch.members:
            self._batch = None
        if backdrop is not None and self._frame - backdrop.made < _PAYS_OFF:
            plane._next_backdrop = self._frame + _PAUSE
        return backdrop is not None

    def forget_all(self) -> None:
        """Drop every backdrop."""
        self._kept.clear()
        self._batch = None

    def paint(
        self, touched: Iterable[Plane], damage: list[Box]
    ) -> ScatteredPatch | ListedPatch | None:
        """The patch of those planes that can have a backdrop. The rest are added to `damage`."""
        self._frame += 1
        ready, handles, others = self._sort(touched)
        if others or damage:
            self._update(ready, handles, others, damage)
        if not ready:
            return None
        batch, members = self._batch, ready.values()
        if _are_few(ready):
            if batch is not None and not batch.members.isdisjoint(members):
                self._batch = None
            cells = []
            for backdrop in members:
                cells += backdrop.changes()
            return ListedPatch(cells, handles) if cells else None
        # A few planes that did not change cost less than a new batch.
        if batch is not None and batch.members.issuperset(members):
            shared = len(members)
        else:
            shared = 0 if batch is None else len(batch.members.intersection(members))
        if batch is None or 2 * shared <= len(batch.members):
            batch = self._batch = _Batch(set(members))
        elif shared < len(members):
            batch = self._batch = _Batch(batch.members.union(members))
        return batch.paint(handles)

    def _sort(
        self, touched: Iterable[Plane]
    ) -> tuple[dict[Plane, _Backdrop], list[Handles], list[Plane]]:
        """The backdrops that still serve, the handles of their cells, and the other planes."""
        kept, ready = self._kept, {}
        handles: list[Handles] = []
        others: list[Plane] = []
        for plane in touched:
            backdrop = kept.get(plane)
            if (
                backdrop is None
                or plane._translucent
                or (plane._base is not backdrop.base and plane._base != backdrop.base)
                or (plane._wide and backdrop.exposed)
            ):
                others.append(plane)
                continue
            ready[plane] = backdrop
            if plane._bytes is not backdrop.memory:
                backdrop.read(plane)
                if self._batch is not None:
                    self._batch.channels = []
            if plane._handles or backdrop.handles:
                handles += [*backdrop.handles, plane._handles]
            if plane._written:  # All of the plane is compared, so where it changed does not matter.
                plane._drawn_box = backdrop.whole
                plane._written.clear()
            plane._damaged.clear()
        return ready, handles, others

    def _update(
        self,
        ready: dict[Plane, _Backdrop],
        handles: list[Handles],
        others: list[Plane],
        damage: list[Box],
    ) -> None:
        """Drop the backdrops that other damage reaches, and make those that it does not."""
        wanting = []
        for plane in others:
            if not self.forget(plane) and plane._next_backdrop <= self._frame and _suits(plane):
                wanting.append(plane)
            else:
                damage += plane._take_damage()
        damage[:] = distinct(damage)
        if not (self._kept or wanting):
            return
        reached = {plane for box in damage for plane in self._pile._index.overlapping(box)}
        self._forget_each(reached)
        for plane in wanting:
            if plane not in reached:
                self._make(plane)
            elif self._kept:
                self._forget_each(self._pile._index.overlapping(plane._view))
        made, more_handles, unmade = self._sort(wanting)
        for plane in unmade:
            damage += plane._take_damage()
        for plane in ready.keys() - self._kept.keys():
            del ready[plane]
            damage.append(plane._view)
        ready |= made
        handles += more_handles

    def _forget_each(self, planes: Iterable[Plane]) -> bool:
        """Drop the backdrops of some planes. Whether there were any."""
        return bool([self.forget(plane) for plane in planes if plane in self._kept])

    def _make(self, plane: Plane) -> None:
        pile, view = self._pile, plane._view
        stack = pile._order.sorted(pile._index.overlapping(view))
        if self._forget_each(stack):  # This plane's drawing may outdate them.
            return
        for each in stack:
            each._flush()
        level = stack.index(plane)
        if any(_shows_in(upper, view) for upper in stack[level + 1 :]):
            return
        drawn, plane._drawn_box = plane._drawn_box, NOWHERE  # So that only its base is painted.
        layers = Layers(stack[: level + 1], view)
        plane._drawn_box = drawn
        if (cells := layers.even_cell(pile._capabilities)) is None:
            cells = layers.composite(pile._capabilities, wide=False)
        if highest(cells[GLYPH]) <= CODE_MASK:
            self._kept[plane] = _Backdrop(plane, cells, layers.handles, self._frame)


def _are_few(ready: dict[Plane, _Backdrop]) -> bool:
    cells = 0
    for plane, backdrop in ready.items():
        cells += len(backdrop.positions)
        if cells > _FEW_CELLS or plane._wide:
            return False
    return True


def _suits(plane: Plane) -> bool:
    """Whether a plane is small, and each of its glyphs simply replaces the one below."""
    if plane._children or plane._translucent or plane._opacity_regions or plane._view is NOWHERE:
        return False
    if not (plane._written or plane._damaged):
        return False
    top, left, bottom, right = plane._view
    rows, cols = bottom - top, right - left
    cut = plane._wide and (rows, cols) != (plane._rows, plane._cols)
    could_scroll = rows > 2 and 2 * cols > plane._pile._cols
    return rows * cols <= _MAX_CELLS and plane._base.text_fg < BLEND and not (cut or could_scroll)


def _shows_in(plane: Plane, box: Box) -> bool:
    drawn = shift(plane._drawn_box, plane._top, plane._left)
    return not plane._base.clear or intersect(drawn, box) is not NOWHERE
