"""A grid that is finer than cells, and the shapes that can be drawn on one."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

import tuiframe as tf
from tuiframe.kit.plotting.axis import Floats
from tuiframe.kit.plotting.strokes import along_lines, along_path, envelope, hit

Mask: TypeAlias = NDArray[np.bool_]
Indices: TypeAlias = NDArray[np.intp] | int
Placer: TypeAlias = Callable[[Floats, Floats], tuple[Floats, Floats]]
"""Turns `(y, x)` into finite positions on a raster, or NaN, as new arrays."""

MOST_SMOOTH = 30_000  # More points than this are drawn without smooth edges.
_CHUNK = 1 << 15  # Points that are worked on at once, which stay in the processor's cache.
_MOST_STEPS = 250_000  # Dots of line in one path. By then a raster of cells is full.


def _as_placed(y: Floats, x: Floats) -> tuple[Floats, Floats]:
    return y.clip(-1e9, 1e9), x.clip(-1e9, 1e9)


class Raster(ABC):
    """A grid of braille dots, blocks or pixels to draw on. `new_raster` makes one.

    Positions are floats from the top left: dot `(i, j)` covers from `i` to `i + 1` and from `j` to
    `j + 1`. What lies outside is clipped, and NaN is left out. A cell of glyphs has one colour, the
    last drawn, or two if it is full of blocks.

    Example:
        ```python
        import tuiframe as tf
        from tuiframe.kit.plotting import new_raster


        class Slash(tf.Widget):
            def draw(self, plane):
                raster = new_raster(self, *plane.size, "pixel")
                height, width = raster.size
                raster.path([height, 0], [0, width], self.theme.accent)
                raster.put(plane, 0, 0)
        ```
    """

    size: tuple[int, int]
    """The `(rows, cols)` of dots."""
    cell: tuple[int, int]
    """The `(rows, cols)` of dots in one cell."""
    smooth = False
    """Whether the dots are pixels, whose colours blend."""
    fineness = 1
    """The steps across one dot that `fill` can take, for smooth sides."""

    def points(
        self, y: ArrayLike, x: ArrayLike, color: tf.Color, *, place: Placer = _as_placed
    ) -> None:
        """Draw a marker at each of any number of points.

        Args:
            y: Their rows.
            x: Their columns.
            color: Their colour.
            place: Turns parts of `y` and `x` into rows and columns, which spares a copy of all.
        """
        ys, xs = np.atleast_1d(np.asarray(y, np.float64), np.asarray(x, np.float64))
        if len(ys) <= MOST_SMOOTH // 5:
            self._mark(*place(ys, xs), [color], 0, large=True)
            return
        hits = self._new_hits()
        for start in range(0, len(ys), _CHUNK):
            hit(hits, *place(ys[start : start + _CHUNK], xs[start : start + _CHUNK]))
        self._stencil(hits[1:-1, 1:-1], color)

    def path(
        self, y: ArrayLike, x: ArrayLike, color: tf.Color, *, place: Placer = _as_placed
    ) -> None:
        """Join points in order. Every point is drawn; of lines beyond 250,000 dots, a sample is.

        Args:
            y: Their rows. NaN breaks the line.
            x: Their columns.
            color: The line's colour.
            place: As for `points`.
        """
        ys, xs, hits = np.asarray(y, np.float64), np.asarray(x, np.float64), None
        for start in range(0, len(ys), _CHUNK):
            rows, cols = place(ys[start : start + _CHUNK + 1], xs[start : start + _CHUNK + 1])
            if len(ys) <= _CHUNK:
                between = along_path(rows, cols, self.size, min(self.fineness, 2), _MOST_STEPS)
                if len(ys) + len(between[0]) <= MOST_SMOOTH:
                    self._mark(np.append(rows, between[0]), np.append(cols, between[1]), [color], 0)
                    return
            else:
                share = _MOST_STEPS // 2 * len(rows) // len(ys)
                between = along_path(rows, cols, self.size, 1, max(share, 64))
            hits = self._new_hits() if hits is None else hits
            hit(hits, rows, cols)
            hit(hits, *between)
        if hits is not None:
            self._stencil(hits[1:-1, 1:-1], color)

    def lines(
        self,
        y0: ArrayLike,
        x0: ArrayLike,
        y1: ArrayLike,
        x1: ArrayLike,
        color: tf.Color | Sequence[tf.Color],
    ) -> None:
        """Draw separate lines, later ones on top.

        Args:
            y0: The row of each line's start.
            x0: The column of its start.
            y1: The row of its end.
            x1: The column of its end.
            color: One colour, or one for each line.
        """
        ends = np.array(np.broadcast_arrays(y0, x0, y1, x1), np.float64).reshape(4, -1)
        rows, cols, which = along_lines(ends.clip(-1e9, 1e9), self.size, min(self.fineness, 2))
        if isinstance(color, tf.Color):
            self._mark(rows, cols, [color], 0)
        else:
            self._mark(rows, cols, color, which)

    def rectangle(
        self, y0: float, x0: float, y1: float, x1: float, color: tf.Color, *, opacity: float = 1
    ) -> None:
        """Fill the dots that hold two opposite corners, and all those between, with sharp sides.

        Args:
            y0: The row of one corner.
            x0: Its column.
            y1: The row of the other.
            x1: Its column.
            color: The colour.
            opacity: From 0 to 1. Glyphs, which cannot blend, are mixed with the background.
        """
        if not math.isnan(abs(y0) + abs(x0) + abs(y1) + abs(x1)):
            rows, cols = (
                slice(int(min(max(min(ends), 0), size)), int(min(max(max(ends) + 1, 0), size)))
                for ends, size in zip(((y0, y1), (x0, x1)), self.size, strict=True)
            )
            self._block(rows, cols, color, opacity)

    def curve(self, y: Floats, x: Floats, color: tf.Color | Sequence[tf.Color]) -> None:
        """Join points that run from left to right. It is faster than `path`, and loses no spike.

        Args:
            y: Their rows, or `(lines, points)` for lines that share x. NaN breaks a line.
            x: Their columns, in rising order.
            color: The line's colour, or one for each line.
        """
        lines, steps = y[None] if y.ndim == 1 else y, self.size[1] * self.fineness
        colors = [color] * len(lines) if isinstance(color, tf.Color) else color
        self._spans(*envelope(lines, x * self.fineness if self.smooth else x, steps), colors)

    def extremes(self, y: Floats, x: Floats, *, joined: bool = True) -> tuple[Floats, Floats]:
        """The least and the greatest row of some points in each column, or NaN, for `fill`.

        Args:
            y: Their rows.
            x: Their columns, in rising order.
            joined: Whether the lines between the points count too.
        """
        top, bottom = envelope(y[None], x, self.size[1], joined=joined)
        return top[0, :-1], bottom[0, :-1]

    @abstractmethod
    def fill(
        self,
        top: Floats,
        bottom: Floats,
        color: tf.Color,
        *,
        left: int = 0,
        fade: int = 0,
        opacity: float = 1,
    ) -> None:
        """Fill a part of each column.

        Args:
            top: The row where it starts, as `(columns,)`, or as `steps_across` gives them.
            bottom: The row where it ends.
            color: The colour.
            left: The first column.
            fade: If not 0, the row towards which the colour pales.
            opacity: From 0 to 1. Glyphs, which cannot blend, are mixed with the background.
        """

    @abstractmethod
    def stamp(self, coverage: Floats, color: tf.Color) -> None:
        """Draw any shape.

        Args:
            coverage: How much of each dot the shape covers, from 0 to 1, in this raster's `size`.
            color: Its colour.
        """

    def steps_across(self, left: int, count: int) -> Floats:
        """The positions at which to sample a shape for `fill`, as `(fineness, count)`.

        Args:
            left: The first column.
            count: The number of columns.
        """
        within = (np.arange(self.fineness)[:, None] + 0.5) / self.fineness
        return np.arange(left, left + count, dtype=np.float64) + within

    @abstractmethod
    def put(self, plane: tf.Plane, y: int, x: int, *, over: Raster | None = None) -> None:
        """Show what was drawn. A bitmap goes on a new child of the plane.

        Args:
            plane: The plane to draw on.
            y: The row of the top left cell.
            x: Its column.
            over: A raster of glyphs that was put there before. Its fills stay behind the dots.
        """

    @abstractmethod
    def _mark(
        self,
        y: Floats,
        x: Floats,
        colors: Sequence[tf.Color],
        which: Indices,
        *,
        large: bool = False,
    ) -> None:
        """Draw points as wide as a line, or as `large` as a marker, in `colors[which]`."""

    @abstractmethod
    def _spans(self, top: Floats, bottom: Floats, colors: Sequence[tf.Color]) -> None:
        """Draw lines, given their `envelope` in `fineness` steps a column."""

    @abstractmethod
    def _stencil(self, mask: Mask, color: tf.Color) -> None:
        """Draw a point wherever a mask of this raster's size is set."""

    @abstractmethod
    def _block(self, rows: slice, cols: slice, color: tf.Color, opacity: float) -> None:
        """Fill whole dots."""

    def _new_hits(self) -> Mask:
        """A mask with a border, which takes the points that lie outside."""
        return np.zeros((self.size[0] + 2, self.size[1] + 2), np.bool_)


def fading(rows: Floats, foot: int, top: Floats, bottom: Floats) -> Floats:
    """How near each row is to the row `foot`, from 0 at the far end of a fill to 1."""
    reach = np.fmax.reduce(np.fmax(foot - top, bottom - foot), None, initial=1)
    nearness: Floats = np.clip(1 - np.abs(rows - foot) / min(reach, rows[-1] + 1), 0, 1)
    return nearness
