"""A canvas."""

from __future__ import annotations

import math
import threading
from collections import deque
from collections.abc import AsyncIterable, Callable, Iterable
from itertools import groupby, islice
from typing import Any, NamedTuple, TypeAlias, Unpack

import numpy as np

import tuiframe as tf
from tuiframe.kit.checks import (
    checked_color,
    checked_finite,
    checked_history,
    checked_style,
    checked_text,
)
from tuiframe.kit.feeding import feed
from tuiframe.kit.numbers import Number, to_float, to_floats
from tuiframe.kit.old_options import assign, needs_init, watched_state
from tuiframe.kit.plotting.dots import Floats, Raster, steps_across
from tuiframe.kit.plotting.pixels import cell_dots, checked_blitter, drawable, new_raster
from tuiframe.kit.plotting.strokes import scatter, stroke

Extent: TypeAlias = tuple[Number, Number, Number, Number]

_FAR = 1e9


def _checked_extent(extent: Any) -> Extent | None:
    if extent is None:
        return None
    if not isinstance(extent, tuple | list) or len(extent) != 4:
        raise TypeError(f"an extent is (top, left, bottom, right), not {extent!r}")
    top, left, bottom, right = map(checked_finite, extent)
    if not all(1e-200 < abs(span) < 1e200 for span in (bottom - top, right - left)):
        raise ValueError(
            f"the extent {extent!r} has no usable area; it is (top, left, bottom, right)"
        )
    return top, left, bottom, right


class _Frame(NamedTuple):
    """How a canvas's coordinates lie on a raster."""

    y: float
    x: float
    y_scale: float
    x_scale: float
    aspect: float
    """A dot's width over its height."""

    def place(self, y: Floats, x: Floats) -> tuple[Floats, Floats]:
        with np.errstate(all="ignore"):
            y, x = y * self.y_scale + self.y, x * self.x_scale + self.x
        return y.clip(-_FAR, _FAR), x.clip(-_FAR, _FAR)


class _Caption(NamedTuple):
    y: float
    x: float
    text: tf.Text
    fg: tf.ColorLike | None
    bg: tf.ColorLike | None
    align: tf.Align


_Shape: TypeAlias = Callable[[Raster, _Frame, tf.Color], None] | tuple[float, float]
"""What draws a shape, or a single point. A run of those is drawn at once."""


@needs_init
class Canvas(tf.Widget):
    """Points, lines, rectangles, circles and text, finer than cells. They stay until `clear`.

    Coordinates are `(y, x)` in dots from the top left, or within `extent`, which is `(top, left,
    bottom, right)` and is scaled to fit. What has a coordinate that is not finite is left out.
    With `history`, only so many of the latest shapes stay, and as many texts.
    """

    extent = tf.state[Extent | None](None, check=_checked_extent)
    stretch = tf.state(False, check=bool)
    """Whether the extent fills the widget, or keeps its shape in the middle."""
    color = tf.state[tf.ColorLike | None](None, check=checked_color)
    """The colour of shapes that are given none."""
    blitter = tf.state[tf.Blitter | str | None](None, check=checked_blitter)
    history = watched_state[int | None](
        None, check=checked_history, changed=lambda it: it._fit_history()
    )

    def __init__(
        self,
        *,
        extent: Extent | None = None,
        stretch: bool | None = None,
        color: tf.ColorLike | None = None,
        history: int | None = None,
        blitter: tf.Blitter | str | None = None,
        **options: Unpack[tf.WidgetOptions],
    ) -> None:
        super().__init__(**options)
        assign(self, extent=extent, stretch=stretch, color=color, history=history, blitter=blitter)
        self._own_lock = threading.Lock()
        self._shapes: deque[tuple[_Shape, tf.ColorLike | None]] = deque(maxlen=self.history)
        self._texts: deque[_Caption] = deque(maxlen=self.history)
        # The last raster, what it depends on, and how many of the shapes are on it.
        self._drawn: tuple[Raster, object, int] | None = None

    @property
    def resolution(self) -> tuple[int, int]:
        """The `(rows, cols)` of dots, as last laid out."""
        (rows, cols), (height, width) = self.size, cell_dots(self, self._blitter())
        return rows * height, cols * width

    def point(self, y: Number, x: Number, *, color: tf.ColorLike | None = None) -> None:
        """Draw a point."""
        self._add((to_float(y), to_float(x)), color)

    def points(
        self, y: Iterable[Number], x: Iterable[Number], *, color: tf.ColorLike | None = None
    ) -> None:
        """Draw many points at once."""
        ys, xs = _paired(y, x)
        self._add(lambda raster, frame, ink: scatter(raster, ys, xs, frame.place, ink), color)

    def line(
        self, y0: Number, x0: Number, y1: Number, x1: Number, *, color: tf.ColorLike | None = None
    ) -> None:
        """Draw a line from one point to another."""
        self.path([to_float(y0), to_float(y1)], [to_float(x0), to_float(x1)], color=color)

    def path(
        self, y: Iterable[Number], x: Iterable[Number], *, color: tf.ColorLike | None = None
    ) -> None:
        """Draw lines through many points. None or NaN leaves a gap."""
        ys, xs = _paired(y, x)
        self._add(lambda raster, frame, ink: stroke(raster, ys, xs, frame.place, ink), color)

    def rectangle(
        self,
        y0: Number,
        x0: Number,
        y1: Number,
        x1: Number,
        *,
        color: tf.ColorLike | None = None,
        fill: bool = False,
    ) -> None:
        """Draw the rectangle that has these two opposite corners."""
        ys, xs = _paired([to_float(y0), to_float(y1)], [to_float(x0), to_float(x1)])

        def shape(raster: Raster, frame: _Frame, ink: tf.Color) -> None:
            if np.isnan([ys, xs]).any():
                return
            # On the centres of dots, the sides are sharp.
            rows, cols = (np.floor(np.sort(each)) + 0.5 for each in frame.place(ys, xs))
            if fill:
                left, count = _columns(raster, *cols)
                top, bottom = np.full(count, rows[0] - 0.5), np.full(count, rows[1] + 0.5)
                raster.fill(top, bottom, ink, left=left)
            else:
                stroke(raster, rows[[0, 0, 1, 1, 0]], cols[[0, 1, 1, 0, 0]], _as_placed, ink)

        self._add(shape, color)

    def circle(
        self,
        y: Number,
        x: Number,
        radius: Number,
        *,
        color: tf.ColorLike | None = None,
        fill: bool = False,
    ) -> None:
        """Draw a circle, round on the screen, whose radius is in the units of x."""
        center, size = _paired([to_float(y)], [to_float(x)]), to_float(radius)
        if size < 0:
            raise ValueError(f"a radius cannot be negative: {radius!r}")

        def shape(raster: Raster, frame: _Frame, ink: tf.Color) -> None:
            (row,), (col,) = frame.place(*center)
            across = min(size * abs(frame.x_scale), _FAR)
            if not math.isfinite(row + col + size):
                return
            if fill:
                left, count = _columns(raster, col - across, col + across)
                squares = across**2 - (steps_across(raster, left, count) - col) ** 2
                half = np.sqrt(np.where(squares < 0, np.nan, squares)) * frame.aspect
                raster.fill(row - half, row + half, ink, left=left)
            corners = 8 * math.ceil(min(math.sqrt(across) * 1.2 + 1, 500))
            angles = np.linspace(0, math.tau, corners + 1)
            if not fill or across < 1:
                rim = row + np.sin(angles) * across * frame.aspect, col + np.cos(angles) * across
                stroke(raster, *rim, _as_placed, ink)

        self._add(shape, color)

    def text(
        self,
        y: Number,
        x: Number,
        text: tf.TextLike,
        *,
        fg: tf.ColorLike | None = None,
        bg: tf.ColorLike | None = None,
        style: tf.StyleLike | None = None,
        align: tf.Align | str = "start",
    ) -> None:
        """Write above the shapes, with the start, center or end in the cell that holds a point."""
        styled = tf.Text(checked_text(text), style=checked_style(style))
        colors = checked_color(fg), checked_color(bg)
        with self._own_lock:
            self._texts.append(_Caption(to_float(y), to_float(x), styled, *colors, tf.Align(align)))
        self.refresh()

    def clear(self) -> None:
        """Take away all that was drawn."""
        with self._own_lock:
            self._shapes.clear()
            self._texts.clear()
            self._drawn = None
        self.refresh()

    def feed(self, source: AsyncIterable[tuple[Number, Number]]) -> tf.Job:
        """Draw each `(y, x)` of an async iterable as a point."""
        return feed(self, source, lambda point: self.point(*point))

    def position_at(self, row: int, col: int) -> tuple[float, float]:
        """The `(y, x)` at the middle of a cell, such as that of a `Mouse` event."""
        frame, (height, width) = self._frame(), cell_dots(self, self._blitter())
        y, x = (row + 0.5) * height - frame.y, (col + 0.5) * width - frame.x
        return y / frame.y_scale, x / frame.x_scale

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """It fills its room."""
        return None, None

    def draw(self, plane: tf.Plane) -> None:
        """Draw the shapes that are new since the last time, then the texts."""
        frame, blitter, theme = self._frame(), self._blitter(), self.theme
        key = plane.size, frame, blitter, theme, self.color, self.capabilities
        with self._own_lock:
            if self._drawn is None or self._drawn[1] != key:
                self._drawn = new_raster(self, *plane.size, blitter), key, 0
            raster, _, done = self._drawn
            shapes, texts = list(islice(self._shapes, done, None)), list(self._texts)
            self._drawn = raster, key, len(self._shapes)
        for (is_point, color), run in groupby(shapes, lambda it: (isinstance(it[0], tuple), it[1])):
            ink, parts = theme.resolve(color or self.color or "accent"), [shape for shape, _ in run]
            if is_point:
                ys, xs = np.array(parts).T
                scatter(raster, *_paired(ys, xs), frame.place, ink)
            for shape in parts:
                if callable(shape):
                    shape(raster, frame, ink)
        raster.put(plane, 0, 0)
        above = plane.new_plane(*plane.size) if texts and blitter == "pixel" else plane
        for y, x, text, fg, bg, align in texts:
            (row,), (col,) = frame.place(np.array([y]), np.array([x]))
            if math.isfinite(y + x):
                start = int(col // raster.cell[1]) + align.offset(1, tf.text.width(text))
                fg, bg = (None if each is None else theme.resolve(each) for each in (fg, bg))
                above.put_text(int(row // raster.cell[0]), start, tf.Text(text, fg=fg, bg=bg))

    def _add(self, shape: _Shape, color: tf.ColorLike | None) -> None:
        entry = shape, checked_color(color)
        with self._own_lock:
            if len(self._shapes) == self._shapes.maxlen:
                self._drawn = None
            self._shapes.append(entry)
        self.refresh()

    def _fit_history(self) -> None:
        if hasattr(self, "_own_lock"):
            with self._own_lock:
                self._shapes = deque(self._shapes, self.history)
                self._texts, self._drawn = deque(self._texts, self.history), None
            self.refresh()

    def _blitter(self) -> tf.Blitter:
        blitter = drawable(self, self.blitter, "braille")
        # Bars cannot show a dot anywhere in a cell.
        return drawable(self, None, "2x1") if blitter in ("8x1", "4x1") else blitter

    def _frame(self) -> _Frame:
        (down, across), (height, width) = (
            cell_dots(self, self._blitter()),
            self.capabilities.cell_size or (2, 1),
        )
        aspect = width / across / (height / down)
        if self.extent is None:
            return _Frame(0.5, 0.5, 1, 1, aspect)
        top, left, bottom, right = map(to_float, self.extent)
        # The ends of the extent lie on the centres of the outermost dots.
        rows, cols = (max(dots - 1, 1e-3) for dots in self.resolution)
        y_scale, x_scale = rows / (bottom - top), cols / (right - left)
        if not self.stretch:
            scale = min(abs(y_scale) / aspect, abs(x_scale))
            y_scale, x_scale = math.copysign(scale * aspect, y_scale), math.copysign(scale, x_scale)
        y = (rows + 1) / 2 - (top + bottom) / 2 * y_scale
        return _Frame(y, (cols + 1) / 2 - (left + right) / 2 * x_scale, y_scale, x_scale, aspect)


def _paired(y: Iterable[Number], x: Iterable[Number]) -> tuple[Floats, Floats]:
    ys, xs = to_floats(y), to_floats(x)
    if ys.ndim != 1 or ys.shape != xs.shape:
        raise ValueError(f"y and x are two rows of one length, not {ys.shape} and {xs.shape}")
    ys[np.isinf(ys)], xs[np.isinf(xs)] = np.nan, np.nan
    return ys, xs


def _as_placed(y: Floats, x: Floats) -> tuple[Floats, Floats]:
    return y.copy(), x.copy()


def _columns(raster: Raster, left: float, right: float) -> tuple[int, int]:
    """The first column of a raster between two positions, and how many there are."""
    first, end = max(math.floor(left), 0), min(math.floor(right) + 1, raster.size[1])
    return min(first, raster.size[1]), max(end - first, 0)
