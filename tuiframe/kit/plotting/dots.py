"""A grid of dots, finer than cells, that is drawn with braille or block glyphs.

Positions are floats: dot `(i, j)` covers from `i` to `i + 1` and from `j` to `j + 1`.
"""

from __future__ import annotations

from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

import tuiframe as tf

Floats: TypeAlias = NDArray[np.floating[Any]]
Mask: TypeAlias = NDArray[np.bool_]

_BARS = (tf.Blitter.EIGHTSTEP, tf.Blitter.FOURSTEP)
_FADED = 0.55  # How much of a fading fill's colour is gone at its foot.


class Raster(Protocol):
    """What charts and canvases draw on: `Dots`, or `Pixels` where the terminal has bitmaps."""

    size: tuple[int, int]
    cell: tuple[int, int]
    """The dots of one cell."""
    fineness: int
    """How many steps to a dot `curve` and a stroke's points should take."""

    def points(self, y: Floats, x: Floats, color: tf.Color, *, large: bool = False) -> None:
        """Draw points as wide as a line, or as `large` as a marker."""

    def stencil(self, mask: Mask, color: tf.Color) -> None:
        """Draw a point wherever a mask of this raster's size is set."""

    def curve(self, top: Floats, bottom: Floats, color: tf.Color) -> None:
        """Draw a line that passes from `top` to `bottom` within each step across. NaN is a gap."""

    def fill(
        self, top: Floats, bottom: Floats, color: tf.Color, *, left: int = 0, fade: int = 0
    ) -> None:
        """Fill each column from `left` on. With `fade`, the colour pales towards that row.

        For smooth sides, `top` and `bottom` have the shape `(fineness, columns)`.
        """

    def put(self, plane: tf.Plane, y: int, x: int) -> None:
        """Show what was drawn, with its top left at a cell."""


def steps_across(raster: Raster, left: int, count: int) -> Floats:
    """The positions at which to sample a shape for `fill`, as `(fineness, count)`."""
    within = (np.arange(raster.fineness)[:, None] + 0.5) / raster.fineness
    return np.arange(left, left + count, dtype=np.float64) + within


class Dots:
    """A `Raster` of glyphs. A cell has one colour, the last drawn, or two if it is full."""

    fineness = 1

    def __init__(self, rows: int, cols: int, blitter: tf.Blitter, background: tf.Color) -> None:
        self.cell = blitter.shape
        self.size = rows * self.cell[0], cols * self.cell[1]
        self._blitter, self._background = blitter, background
        self._ink = np.zeros(self.size, np.int32)  # An index of `_colors`; the later, the higher.
        self._colors = [tf.Color.INHERIT]

    def points(self, y: Floats, x: Floats, color: tf.Color, *, large: bool = False) -> None:
        inside = (y >= 0) & (y < self.size[0]) & (x >= 0) & (x < self.size[1])
        self._ink[y[inside].astype(np.intp), x[inside].astype(np.intp)] = self._dip(color)

    def stencil(self, mask: Mask, color: tf.Color) -> None:
        np.copyto(self._ink, self._dip(color), where=mask)

    def curve(self, top: Floats, bottom: Floats, color: tf.Color) -> None:
        # The dots whose centres the line passes, or else the nearest, make it one dot thin.
        first, last = np.ceil(top - 0.5), np.floor(bottom - 0.5)
        nearest, flat = np.floor((top + bottom) / 2), first > last
        first, last = np.where(flat, nearest, first), np.where(flat, nearest, last)
        # A peak keeps its tip, though the line turns short of that dot's centre.
        first = np.where(_is_least(top), np.floor(top), first)
        last = np.where(_is_least(-bottom), np.floor(bottom), last)
        rows = np.arange(self.size[0])[:, None]
        self.stencil((rows >= first) & (rows <= last), color)

    def fill(
        self, top: Floats, bottom: Floats, color: tf.Color, *, left: int = 0, fade: int = 0
    ) -> None:
        rows = np.arange(self.size[0])[:, None] + 0.5
        mask = (rows >= top) & (rows < bottom)
        ink: Any = self._dip(color)
        if fade and color.index is None and color.rgb and self._background.rgb:
            height = self.cell[0]
            nearness = fading(rows[height // 2 :: height, 0], fade, top, bottom)
            shades = [color.mix(self._background, _FADED * near) for near in nearness.tolist()]
            ink = np.array([self._dip(shade) for shade in shades], np.int32).repeat(height)[:, None]
        np.copyto(self._ink[:, left : left + top.shape[-1]], ink, where=mask)

    def put(self, plane: tf.Plane, y: int, x: int, *, over: Dots | None = None) -> None:
        """Show the dots. Where `over` fills most of a cell, its colour stays behind them."""
        if len(self._colors) == 1 or not self._ink.size:
            return
        encode = self._as_bars if self._blitter in _BARS else self._as_patterns
        glyphs, fg, bg, reverse = encode(self._by_cell())
        # Many fonts leave a seam between full blocks.
        bg, colors = np.where(glyphs == ord("█"), fg, bg), self._colors
        if over is not None:
            below = over._by_cell()
            behind = np.where(2 * (below > 0).sum(0) > len(below), below.max(0), 0)
            bg = np.where((bg == 0) & (behind > 0), behind + len(colors), bg)
            colors = colors + over._colors
        _put_inked(plane, y, x, glyphs, fg, bg, reverse, colors)

    def _dip(self, color: tf.Color) -> int:
        if color != self._colors[-1]:
            self._colors.append(color)
        return len(self._colors) - 1

    def _by_cell(self) -> NDArray[np.int32]:
        """The ink as `(dots of a cell, rows, cols)`."""
        (height, width), (down, across) = self.size, self.cell
        blocks = self._ink.reshape(height // down, down, width // across, across)
        return blocks.transpose(1, 3, 0, 2).reshape(down * across, height // down, width // across)

    def _as_patterns(self, ink: NDArray[np.int32]) -> tuple[NDArray[Any], ...]:
        fg, bg = ink.max(0), ink.min(0)
        bg[(bg == fg) | (self._blitter is tf.Blitter.BRAILLE)] = 0
        bits = (1 << np.arange(len(ink), dtype=np.uint8))[:, None, None]
        patterns = ((ink > bg) * bits).sum(0, dtype=np.uint8)
        glyphs = np.where(fg, self._blitter.glyphs[patterns], 0)
        return glyphs, fg, bg, np.zeros(fg.shape, np.bool_)

    def _as_bars(self, ink: NDArray[np.int32]) -> tuple[NDArray[Any], ...]:
        # These glyphs only stand on the floor of a cell. What hangs is the gap below it, reversed.
        steps, lit, foot, head = len(ink), (ink > 0).sum(0), ink[-1], ink[0]
        hangs, two = (foot == 0) & (head > 0), (lit == steps) & (foot != head)
        height = np.where(hangs, steps - lit, np.where(two, (ink == foot).sum(0), lit))
        glyphs = np.where(lit, self._blitter.glyphs[(1 << height) - 1], 0)
        glyphs[(lit > 0) & (foot == 0) & (head == 0)] = ord("━")
        return glyphs, np.where(foot, foot, ink.max(0)), np.where(two, head, 0), hangs


def fading(rows: Floats, foot: int, top: Floats, bottom: Floats) -> Floats:
    """How near each row is to the row `foot`, from 0 at the far end of a fill to 1."""
    reach = np.fmax.reduce(np.fmax(foot - top, bottom - foot), None, initial=1)
    nearness: Floats = np.clip(1 - np.abs(rows - foot) / min(reach, rows[-1] + 1), 0, 1)
    return nearness


def _is_least(values: Floats) -> Mask:
    padded = np.concatenate(([np.nan], values, [np.nan]))
    return ~((padded[:-2] < values) | (padded[2:] < values))


def _put_inked(
    plane: tf.Plane,
    y: int,
    x: int,
    glyphs: NDArray[Any],
    fg: NDArray[Any],
    bg: NDArray[Any],
    reverse: Mask,
    colors: list[tf.Color],
) -> None:
    """Write cells whose colours are indices of `colors`.

    An array can only hold RGB, so there is one write for each pair of other colours.
    """
    others: dict[tf.Color | None, int] = {None: 0}
    rgb = np.array([color.rgb or (0, 0, 0) for color in colors], np.uint8)
    kinds = np.array([others.setdefault(_unless_rgb(color), len(others)) for color in colors])
    groups = (kinds[fg] * len(others) + kinds[bg]) * 2 + reverse
    named = list(others)
    for group in np.flatnonzero(np.bincount(groups[glyphs != 0])).tolist():
        fore, back = (named[kind] for kind in divmod(group // 2, len(others)))
        plane.put_array(
            y,
            x,
            np.where(groups == group, glyphs, 0),
            fg=rgb.take(fg, 0) if fore is None else fore,
            bg=rgb.take(bg, 0) if back is None else back,
            style=tf.Style.REVERSE if group % 2 else None,
        )


def _unless_rgb(color: tf.Color) -> tf.Color | None:
    return None if color.index is None and color.alpha == "opaque" and color.rgb else color
