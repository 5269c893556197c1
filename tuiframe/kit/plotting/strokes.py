"""Draws any number of points, or the lines through them, on a raster in bounded time."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

import tuiframe as tf
from tuiframe.kit.plotting.dots import Floats, Mask, Raster

Placer: TypeAlias = Callable[[Floats, Floats], tuple[Floats, Floats]]
"""Turns `(y, x)` into finite positions on a raster, or NaN, as new arrays."""

_CHUNK = 1 << 15  # Points that are worked on at once, which stay in the processor's cache.
_MOST_SMOOTH = 30_000  # More points than this are drawn without smooth edges.
_MOST_STEPS = 250_000  # Dots of line in one stroke. By then a raster of cells is full.


def scatter(raster: Raster, y: Floats, x: Floats, place: Placer, color: tf.Color) -> None:
    """Draw a marker at each point."""
    if len(y) <= _MOST_SMOOTH // 5:
        raster.points(*place(y, x), color, large=True)
        return
    hits = _new_hits(raster)
    for start in range(0, len(y), _CHUNK):
        _hit(hits, *place(y[start : start + _CHUNK], x[start : start + _CHUNK]))
    raster.stencil(hits[1:-1, 1:-1], color)


def stroke(raster: Raster, y: Floats, x: Floats, place: Placer, color: tf.Color) -> None:
    """Join the points in order; NaN breaks the line.

    Every point is drawn. Of lines that add up to more ink than shows, a sample is.
    """
    hits = None
    for start in range(0, len(y), _CHUNK):
        rows, cols = place(y[start : start + _CHUNK + 1], x[start : start + _CHUNK + 1])
        if len(y) <= _CHUNK:
            between = _between(rows, cols, raster.size, min(raster.fineness, 2), _MOST_STEPS)
            if len(y) + len(between[0]) <= _MOST_SMOOTH:
                raster.points(np.append(rows, between[0]), np.append(cols, between[1]), color)
                return
        else:
            share = _MOST_STEPS // 2 * len(rows) // len(y)
            between = _between(rows, cols, raster.size, 1, max(share, 64))
        hits = _new_hits(raster) if hits is None else hits
        _hit(hits, rows, cols)
        _hit(hits, *between)
    if hits is not None:
        raster.stencil(hits[1:-1, 1:-1], color)


def _new_hits(raster: Raster) -> Mask:
    """A mask with a border, which takes the points that lie outside."""
    return np.zeros((raster.size[0] + 2, raster.size[1] + 2), np.bool_)


def _hit(hits: Mask, y: Floats, x: Floats) -> None:
    """Set the mask at each point. This spoils `y` and `x`."""
    for values, size in zip((y, x), hits.shape, strict=True):
        np.floor(values, out=values)
        values.clip(-1, size - 2, out=values)
    y *= hits.shape[1]
    y += x
    y += hits.shape[1] + 1
    hits.reshape(-1)[np.fmax(y, 0, out=y).astype(np.intp)] = True


def _between(
    y: Floats, x: Floats, size: tuple[int, int], density: int, budget: int
) -> tuple[Floats, Floats]:
    """Points along the lines between neighbours, `density` to a dot, and about `budget` at most."""
    lengths = np.maximum(np.abs(np.diff(y)), np.abs(np.diff(x)))
    long = np.flatnonzero(lengths > 1 / density)
    if len(long) > budget // 8:
        long = np.append(long[:: len(long) * 8 // budget + 1], long[lengths[long].argmax()])
    y0, x0, y1, x1 = _clipped(y[long], x[long], y[long + 1], x[long + 1], size)
    if density == 1:  # From centre to centre, a line has no dot too many.
        y0, x0, y1, x1 = (np.floor(end) + 0.5 for end in (y0, x0, y1, x1))
    steps = np.ceil(np.maximum(np.abs(y1 - y0), np.abs(x1 - x0)) * density).astype(np.intp) + 1
    kept = _thinned(steps.astype(np.float64), budget)
    y0, x0, y1, x1, steps = y0[kept], x0[kept], y1[kept], x1[kept], steps[kept]
    along = np.arange(steps.sum()) - (steps.cumsum() - steps).repeat(steps)
    along = along / np.maximum(steps - 1, 1).repeat(steps)
    return (
        y0.repeat(steps) + (y1 - y0).repeat(steps) * along,
        x0.repeat(steps) + (x1 - x0).repeat(steps) * along,
    )


def _thinned(lengths: Floats, budget: int) -> Mask:
    """Which lines to keep so that they add up to about `budget`. The longer, the likelier."""
    if lengths.sum() <= budget:
        return np.ones(len(lengths), np.bool_)
    stride = (lengths * lengths).sum() / budget
    return np.array(np.diff(lengths.cumsum() // stride, prepend=0), np.bool_)


def _clipped(
    y0: Floats, x0: Floats, y1: Floats, x1: Floats, size: tuple[int, int]
) -> tuple[Floats, ...]:
    """The parts of lines that lie on a raster or just around it."""
    enter, leave = np.zeros(len(y0)), np.ones(len(y0))
    with np.errstate(all="ignore"):
        for start, end, limit in ((y0, y1, size[0]), (x0, x1, size[1])):
            near, far = (-2 - start) / (end - start), (limit + 2 - start) / (end - start)
            enter = np.fmax(enter, np.minimum(near, far))
            leave = np.fmin(leave, np.maximum(near, far))
    kept = enter < leave
    y0, x0, dy, dx = y0[kept], x0[kept], (y1 - y0)[kept], (x1 - x0)[kept]
    enter, leave = enter[kept], leave[kept]
    return y0 + dy * enter, x0 + dx * enter, y0 + dy * leave, x0 + dx * leave
