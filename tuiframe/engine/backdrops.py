"""Composites small planes that were only drawn again, all in one pass.

Most frames of an app change a few labels and move nothing. What lies under such a plane is kept as
its backdrop, so that the planes below are not looked at again. The cells of all these planes are
laid end to end, and a hundred of them take the same few numpy calls as one.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from tuiframe.engine.cell_layout import (
    ATTR,
    BG,
    CODE_MASK,
    FG,
    GLYPH,
    Handles,
    blank_cut_clusters,
)
from tuiframe.engine.color import BLEND
from tuiframe.engine.frame import ScatteredPatch
from tuiframe.engine.geometry import NOWHERE, Box, area, intersect, shift
from tuiframe.engine.layers import Layers

if TYPE_CHECKING:
    from tuiframe.engine.pile import Pile
    from tuiframe.engine.plane import Plane
    from tuiframe.engine.surface import Base

_MAX_CELLS = 3000  # A larger plane costs less as a box.
_TEXT_FG, _TEXT_BG, _POSITION = 4, 5, 6


class _Backdrop:
    __slots__ = ("base", "channels", "exposed", "handles", "memory", "words")

    def __init__(
        self, words: bytes, base: Base, exposed: tuple[slice, slice] | None, handles: list[Handles]
    ) -> None:
        self.words = words
        """Seven for each cell: the four channels with the plane empty; the two colours of a glyph
        that was drawn without them; and the cell's position in the pile."""
        self.base = base
        """The plane's base, which is painted into the words."""
        self.exposed = exposed
        """What shows of the plane's cells, unless all do."""
        self.handles = handles
        self.memory: memoryview | None = None
        self.channels: list[memoryview] = []
        """The four channels of the plane's cells, for as long as those stay in `memory`."""

    def channels_of(self, plane: Plane) -> list[memoryview]:
        """The bytes of what shows of each channel."""
        if self.exposed or plane._shared:
            return [np.ascontiguousarray(each[self.exposed or ...]).data for each in plane._cells]
        self.memory, self.channels = plane._bytes, [each.data for each in plane._cells]
        return self.channels


class _Joined:
    """Some backdrops, end to end."""

    __slots__ = ("backdrops", "cells", "positions", "text_colors")

    def __init__(self, backdrops: list[_Backdrop]) -> None:
        joined = b"".join([backdrop.words for backdrop in backdrops])
        words = np.ndarray((len(joined) // 28, 7), np.uint32, joined).T.copy()
        self.backdrops, self.positions = backdrops, words[_POSITION].astype(np.intp)
        self.cells, self.text_colors = words[:_TEXT_FG], words[_TEXT_FG:_POSITION]


class Backdrops:
    """The backdrops of one pile. No two overlap, and nothing is drawn above one."""

    def __init__(self, pile: Pile) -> None:
        self._pile = pile
        self._kept: dict[Plane, _Backdrop] = {}
        self._joined = _Joined([])  # The same planes often change frame after frame.

    def forget(self, plane: Plane) -> None:
        """Drop the backdrop of a plane that moves or leaves."""
        self._kept.pop(plane, None)

    def forget_all(self) -> None:
        """Drop every backdrop."""
        self._kept.clear()

    def sort(self, redrawn: list[Plane]) -> tuple[list[Plane], list[Plane], list[Plane]]:
        """The planes whose backdrops still serve, those that could have one, and the rest."""
        ready: list[Plane] = []
        wanting: list[Plane] = []
        rest: list[Plane] = []
        for plane in redrawn:
            backdrop = self._kept.get(plane)
            if backdrop is None:
                (wanting if _suits(plane) else rest).append(plane)
            elif plane._translucent or plane._base != backdrop.base:
                rest.append(plane)
            else:
                (rest if plane._wide and backdrop.exposed else ready).append(plane)
        return ready, wanting, rest

    def update(self, damage: list[Box], wanting: list[Plane]) -> None:
        """Drop the backdrops that other damage reaches, and make those that it does not."""
        if not (self._kept or wanting):
            return
        reached = {plane for box in damage for plane in self._pile._index.overlapping(box)}
        for plane in reached:
            self._kept.pop(plane, None)
        for plane in wanting:
            if plane not in reached:
                self._make(plane)
            elif self._kept:
                self._drop_all_over(plane)

    def paint(self, planes: list[Plane]) -> tuple[ScatteredPatch | None, list[Plane]]:
        """The patch of those planes that have a backdrop, and the planes that have none."""
        kept, wide = self._kept, False
        drawn: list[memoryview] = []
        backdrops, handles, rest = [], [], []
        for plane in planes:
            if (backdrop := kept.get(plane)) is None:
                rest.append(plane)
                continue
            backdrops.append(backdrop)
            same = plane._bytes is backdrop.memory
            drawn += backdrop.channels if same else backdrop.channels_of(plane)
            if backdrop.handles or plane._handles:
                handles += [*backdrop.handles, plane._handles]
            if plane._wide:
                wide = True
            plane._discard_damage()
        if not drawn:
            return None, rest
        # Joining bytes takes a tenth of the time that numpy needs to join so many small arrays.
        by_channel = bytearray().join(drawn[::4] + drawn[1::4] + drawn[2::4] + drawn[3::4])
        cells = np.ndarray((4, len(by_channel) >> 4), np.uint32, by_channel)
        if backdrops != self._joined.backdrops:
            self._joined = _Joined(backdrops)
        under, colors = self._joined, cells[FG:ATTR]
        np.copyto(colors, under.text_colors, where=colors == 0)
        np.copyto(cells, under.cells, where=cells[GLYPH] == 0)
        if wide:
            blank_cut_clusters(cells[:, None])  # None is cut, but each needs a single background.
        return ScatteredPatch(under.positions, cells, handles), rest

    def _drop_all_over(self, plane: Plane) -> bool:
        """Drop the backdrops that a plane's drawing may outdate. Whether there were any."""
        near = self._pile._index.overlapping(plane._view)
        return bool([other for other in near if self._kept.pop(other, None)])

    def _make(self, plane: Plane) -> None:
        pile, view = self._pile, plane._view
        if self._drop_all_over(plane):
            return
        stack = pile._order.sorted(pile._index.overlapping(view))
        for each in stack:
            each._flush()
        level = stack.index(plane)
        if any(_shows_in(upper, view) for upper in stack[level + 1 :]):
            return
        top, left, bottom, right = view
        drawn, plane._drawn_box = plane._drawn_box, NOWHERE  # So that only its base is painted.
        layers = Layers(stack[: level + 1], view)
        plane._drawn_box = drawn
        cells = layers.composite(pile._capabilities, wide=False)
        if cells[GLYPH].max() > CODE_MASK:
            return
        words = np.empty((7, bottom - top, right - left), np.uint32)
        words[:_TEXT_FG], words[_TEXT_FG], words[_TEXT_BG] = cells, plane._base.text_fg, cells[BG]
        words[_POSITION] = np.arange(top, bottom)[:, None] * pile._cols + np.arange(left, right)
        exposed = None
        if area(view) < plane._rows * plane._cols:
            top, left, bottom, right = shift(view, -plane._top, -plane._left)
            exposed = slice(top, bottom), slice(left, right)
        by_cell = words.reshape(7, -1).T.tobytes()
        self._kept[plane] = _Backdrop(by_cell, plane._base, exposed, layers.handles)


def _suits(plane: Plane) -> bool:
    """Whether a plane is small, and each of its glyphs simply replaces the one below."""
    if plane._children or plane._translucent or plane._opacity_regions:
        return False
    top, left, bottom, right = plane._view
    rows, cols = bottom - top, right - left
    cut = plane._wide and (rows, cols) != (plane._rows, plane._cols)
    could_scroll = rows > 2 and 2 * cols > plane._pile._cols
    return rows * cols <= _MAX_CELLS and plane._base.text_fg < BLEND and not (cut or could_scroll)


def _shows_in(plane: Plane, box: Box) -> bool:
    drawn = shift(plane._drawn_box, plane._top, plane._left)
    return not plane._base.clear or intersect(drawn, box) is not NOWHERE
