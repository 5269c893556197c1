"""Finds the dots along lines."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from tuiframe.kit.plotting.axis import Floats


def hit(hits: NDArray[np.bool_], y: Floats, x: Floats) -> None:
    """Set a mask, which has a border of one dot, at each point. This overwrites `y` and `x`."""
    for values, size in zip((y, x), hits.shape, strict=True):
        np.floor(values, out=values)
        values.clip(-1, size - 2, out=values)
    y *= hits.shape[1]
    y += x
    y += hits.shape[1] + 1
    hits.reshape(-1)[np.fmax(y, 0, out=y).astype(np.intp)] = True


def envelope(y: Floats, x: Floats, width: int, *, joined: bool = True) -> tuple[Floats, Floats]:
    """The least and the greatest of `(lines, points)` in each column. x rises, and NaN is none.

    Each line has one more column, of NaN, which keeps it apart from the next.
    """
    borders, starts = _columns(len(y), width)
    if joined and len(x):
        # All lines end to end, since numpy is slow to step from one to the next.
        at = np.concatenate([np.interp(borders, x, line, np.nan, np.nan) for line in y] + [[0.0]])
        top, bottom = np.fmin(at[1:], at[:-1]), np.fmax(at[1:], at[:-1])
    else:
        top, bottom = np.full((2, len(y) * (width + 1)), np.nan)
    first, end = x.searchsorted(0), x.searchsorted(width)
    cols, inside = (x[first:end].astype(np.intp) + starts).reshape(-1), y[:, first:end].reshape(-1)
    np.fmin.at(top, cols, inside)
    np.fmax.at(bottom, cols, inside)
    top[width :: width + 1] = bottom[width :: width + 1] = np.nan
    return top.reshape(len(y), width + 1), bottom.reshape(len(y), width + 1)


@lru_cache(maxsize=32)
def _columns(lines: int, width: int) -> tuple[Floats, NDArray[np.intp]]:
    """The borders of the columns, and where each line's begin if all lie end to end."""
    return np.arange(width + 1.0), np.arange(lines)[:, None] * (width + 1)


def along_path(
    y: Floats, x: Floats, size: tuple[int, int], density: int, budget: int
) -> tuple[Floats, Floats]:
    """Points along the lines between neighbours, `density` to a dot, and about `budget` at most."""
    lengths = np.maximum(np.abs(np.diff(y)), np.abs(np.diff(x)))
    long = np.flatnonzero(lengths > 1 / density)
    if len(long) > budget // 8:
        long = np.append(long[:: len(long) * 8 // budget + 1], long[lengths[long].argmax()])
    ends = np.array([y[long], x[long], y[long + 1], x[long + 1]])
    return along_lines(ends, size, density, budget)[:2]


def along_lines(
    ends: Floats, size: tuple[int, int], density: int, budget: int | None = None
) -> tuple[Floats, Floats, NDArray[np.intp]]:
    """The y, the x and the line of points along lines, whose `ends` are rows of y0, x0, y1, x1."""
    which, ends = _clipped(ends, size)
    if density == 1:  # From centre to centre, a line has no dot too many.
        ends = np.floor(ends) + 0.5
    start, change = ends[:2], ends[2:] - ends[:2]
    steps = np.ceil(np.abs(change).max(0) * density).astype(np.intp) + 1
    if budget is not None and steps.sum() > budget:
        # Keep lines that add up to about the budget. The longer, the likelier.
        stride = np.square(steps, dtype=np.float64).sum() / budget
        kept = np.diff(steps.cumsum() // stride, prepend=0) > 0
        start, change, steps, which = start[:, kept], change[:, kept], steps[kept], which[kept]
    along = np.arange(steps.sum()) - (steps.cumsum() - steps).repeat(steps)
    along = along / np.maximum(steps - 1, 1).repeat(steps)
    y, x = start.repeat(steps, 1) + change.repeat(steps, 1) * along
    return y, x, which.repeat(steps)


def _clipped(ends: Floats, size: tuple[int, int]) -> tuple[NDArray[np.intp], Floats]:
    """Which lines lie on a raster or just around it, and the ends of those parts."""
    start, change = ends[:2], ends[2:] - ends[:2]
    with np.errstate(all="ignore"):
        near, far = (-2 - start) / change, (np.add(size, 2)[:, None] - start) / change
    enter = np.fmax.reduce(np.minimum(near, far), initial=0)
    leave = np.fmin.reduce(np.maximum(near, far), initial=1)
    which = np.flatnonzero((enter < leave) & ~np.isnan(change).any(0))
    start, change = start[:, which], change[:, which]
    return which, np.concatenate((start + change * enter[which], start + change * leave[which]))
