"""The shapes of a canvas, and how they get onto a raster a few at a time."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import partial
from itertools import groupby, islice
from typing import Any, NamedTuple

import numpy as np

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit.plotting import Raster
from tuiframe.widgets.charts.values import Floats

_FAR = 1e9
_BATCH = 128  # Points or lines that are drawn at once.
_SMOOTH_LINES = 500  # Of more lines than this, a bitmap does not smooth each.
_MANY = 100_000  # A shape of more points than this is drawn on a thread.


class Transform(NamedTuple):
    """How a canvas's coordinates lie on a raster."""

    y: float
    x: float
    y_scale: float
    x_scale: float
    aspect: float
    """A dot's width over its height."""

    def place(self, y: Floats, x: Floats) -> tuple[Floats, Floats]:
        """The rows and columns of some points."""
        with np.errstate(all="ignore"):
            y, x = y * self.y_scale + self.y, x * self.x_scale + self.x
        return y.clip(-_FAR, _FAR), x.clip(-_FAR, _FAR)


class Shape(NamedTuple):
    """One thing that was drawn. A coordinate that is not finite is NaN."""

    kind: str
    color: tf.ColorLike | None
    numbers: tuple[Any, ...]
    """Pairs of y and x. A circle's centre is followed by its radius."""
    fill: bool = False


def paint(
    raster: Raster,
    transform: Transform,
    shapes: Sequence[Shape],
    resolve: Callable[[tf.ColorLike | None], tf.Color],
) -> kit.Steps:
    """Draw shapes in their order."""
    lines = 1 if raster.smooth and len(shapes) <= _SMOOTH_LINES else _BATCH // 4
    for (kind, color), run in groupby(shapes, lambda it: (it.kind, it.kind != "line" and it.color)):
        size = (
            _BATCH
            if kind == "point"
            else (lines if raster.smooth else _BATCH)
            if kind == "line"
            else 1
        )
        while batch := list(islice(run, size)):
            ink, numbers = resolve(color or None), batch[0].numbers
            if kind == "line":
                y0, x0, y1, x1 = np.array([shape.numbers for shape in batch]).T
                inks = [resolve(shape.color) for shape in batch]
                raster.lines(*transform.place(y0, x0), *transform.place(y1, x1), inks)
            elif kind == "point":
                y, x = np.array([shape.numbers for shape in batch]).T
                raster.points(y, x, ink, place=transform.place)
            elif kind in ("points", "path"):
                draw = partial(getattr(raster, kind), *numbers, ink, place=transform.place)
                yield draw if len(numbers[0]) > _MANY else draw()
            elif not math.isnan(sum(map(abs, numbers))):
                draw_one = _rectangle if kind == "rectangle" else _circle
                draw_one(raster, transform, batch[0], ink)
            yield None


def _rectangle(raster: Raster, transform: Transform, shape: Shape, ink: tf.Color) -> None:
    y, x = np.reshape(shape.numbers, (2, 2)).T
    # On the centres of dots, the sides are sharp.
    rows, cols = (np.floor(each) + 0.5 for each in transform.place(y, x))
    if shape.fill:
        raster.rectangle(rows[0], cols[0], rows[1], cols[1], ink)
    else:
        raster.path(rows[[0, 0, 1, 1, 0]], cols[[0, 1, 1, 0, 0]], ink)


def _circle(raster: Raster, transform: Transform, shape: Shape, ink: tf.Color) -> None:
    y, x, radius = shape.numbers
    (row,), (col,) = transform.place(np.array([y]), np.array([x]))
    across = min(radius * abs(transform.x_scale), _FAR)
    if shape.fill:
        left = min(max(math.floor(col - across), 0), raster.size[1])
        count = max(min(math.floor(col + across) + 1, raster.size[1]) - left, 0)
        squares = across**2 - (raster.steps_across(left, count) - col) ** 2
        half = np.sqrt(np.where(squares < 0, np.nan, squares)) * transform.aspect
        raster.fill(row - half, row + half, ink, left=left)
    if not shape.fill or across < 1:
        corners = 8 * math.ceil(min(math.sqrt(across) * 1.2 + 1, 500))
        angles = np.linspace(0, math.tau, corners + 1)
        down = across * transform.aspect
        raster.path(row + np.sin(angles) * down, col + np.cos(angles) * across, ink)
