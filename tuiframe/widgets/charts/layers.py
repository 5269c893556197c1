"""Turns a chart's series into what one frame shows: sorted, stacked, and on one x axis."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import tuiframe as tf
from tuiframe.kit import data, plotting
from tuiframe.widgets.charts.histogram import Bins
from tuiframe.widgets.charts.points import Snapshot
from tuiframe.widgets.charts.positions import COUNTS, NUMBERS, Domain
from tuiframe.widgets.charts.values import Floats

_FEW = 4096
_MOST_TOLD_APART = 200
_FILLED = ("bar", "area", "histogram")


class Source(NamedTuple):
    """A series that shows, as it is when a frame begins."""

    points: Snapshot
    name: str
    kind: str
    color: tf.Color
    bins: Bins
    second: bool
    """Whether it belongs to the second y axis."""

    @property
    def cost(self) -> int:
        """About how many nanoseconds it takes to draw."""
        points = self.points
        each = 10 if points.ascending and self.kind not in ("scatter", "histogram") else 40
        return 100_000 + len(points.y) * (1000 if points.keys else each)


@dataclass(slots=True)
class Layer:
    """A series as it is drawn."""

    source: Source
    kind: str
    y: Floats
    x: Floats
    ascending: bool
    edges: Floats | None = None
    """The edges of a histogram's bins on the linear scale of x, once `y` holds their counts."""
    own: Floats | None = None
    """The values of a stacked layer, whose `y` holds the sums."""

    @property
    def filled(self) -> bool:
        """Whether it is filled down to zero."""
        return self.kind in _FILLED

    def within(self, low: float, high: float, *, margin: int = 0) -> slice:
        """The points between two positions, and `margin` more each side. Unsorted, it is all."""
        x = self.x
        if not self.ascending or (low <= x[0] and x[-1] <= high):
            return slice(0, len(x))
        start, end = x.searchsorted(low, "left"), x.searchsorted(high, "right")
        return slice(max(int(start) - margin, 0), min(int(end) + margin, len(x)))

    def thinned(self, across: plotting.Axis, width: int) -> tuple[Floats, Floats]:
        """The sorted points that show. Of a crowded column, only the ends and the extremes."""
        shown = self.within(across.low, across.high, margin=1)
        y, x = self.y[shown], self.x[shown]
        if len(x) <= max(4 * width, _FEW):
            return y, x
        borders = across.from_linear(
            np.linspace(across.start, across.start + across.span, width + 1)
        )
        after = x.searchsorted(borders, "right")
        after[0], after[-1] = x.searchsorted(across.low), x.searchsorted(across.high, "right")
        first = np.union1d(after[after < len(x)], 0)
        last = np.append(first[1:], len(x)) - 1
        middle = (first + last) // 2
        ys = y[first], np.fmin.reduceat(y, first), np.fmax.reduceat(y, first), y[last]
        return np.stack(ys, 1).ravel(), x[np.stack((first, middle, middle, last), 1).ravel()]


def gather(sources: Sequence[Source], posix: bool) -> tuple[list[Layer], Domain, tuple[str, ...]]:
    """The layers, what their x stands for, and its categories. `posix` makes numbers times."""
    owns = [
        (each.points.times or NUMBERS) if each.kind == "histogram" else each.points.domain
        for each in sources
    ]
    domain = reduce(Domain.joined, owns) if owns else COUNTS
    if posix and domain.zone is None and any(own.of == "numbers" for own in owns):
        domain = Domain("times", "local") if domain.of != "names" else domain
    layers, keys = [], dict[Hashable, int]()
    for source, own in zip(sources, owns, strict=True):
        points, kind = source.points, "bar" if source.kind == "barh" else source.kind
        y, x, ascending = points.y, points.x, points.ascending
        if own.is_wall and domain.zone is not None:
            if kind == "histogram":
                y = _localized(y, domain, points.memo)
            else:
                x = _localized(x, domain, points.memo)
                ascending = ascending and bool((x[1:] >= x[:-1]).all())
        if points.keys and kind != "histogram":
            x = np.array([keys.setdefault(key, len(keys)) for key in points.keys], np.float64)
            order = x.argsort()
            y, x = y[order], x[order]
        elif not ascending and kind in ("bar", "area"):
            (y, x), ascending = _sorted(y, x, points.memo.setdefault(f"sorted {domain}", {})), True
        elif not ascending and kind != "histogram" and x[0] > x[-1] and (x[1:] <= x[:-1]).all():
            y, x, ascending = y[::-1].copy(), x[::-1].copy(), True
        layers.append(Layer(source, kind, y, x, ascending))
    return layers, domain, tuple(key[0] if isinstance(key, tuple) else str(key) for key in keys)


def stack(layers: Sequence[Layer], kind: str, second: bool) -> list[Layer]:
    """The layers, with each of a kind standing on those before it. What is negative hangs."""
    places: Floats = np.zeros(0)
    sums, stacked = np.zeros((2, 0)), []
    for layer in layers:
        if layer.kind == kind and layer.source.second == second:
            at: slice | NDArray[np.intp] = slice(None)
            if not len(places):
                places, sums = layer.x, np.zeros((2, len(layer.x)))
            elif not np.array_equal(places, layer.x):
                both = np.union1d(places, layer.x)
                sums = np.array([np.interp(both, places, side, 0, 0) for side in sums])
                if kind == "bar":
                    sums[:, ~np.isin(both, places)] = 0
                places, at = both, both.searchsorted(layer.x)
            with np.errstate(over="ignore"):
                sums[0, at] += np.fmax(layer.y, 0)
                sums[1, at] += np.fmin(layer.y, 0)
            tops = np.where(layer.y < 0, sums[1, at], sums[0, at])
            tops[np.isnan(layer.y)] = np.nan
            layer = replace(layer, y=tops, own=layer.y)
        stacked.append(layer)
    return stacked


def bar_spacing(layers: Sequence[Layer], like: plotting.Axis) -> float:
    """The distance from one bar, or group of bars, to the next on the linear scale; 0 if none."""
    bars = [layer.x for layer in layers if layer.kind == "bar"]
    if not bars:
        return 0.0
    if (most := max(map(len, bars))) > _FEW:
        low, high = plotting.extent(like.to_linear(np.concatenate([x[[0, -1]] for x in bars])))
        return max(high - low, 0) / (most - 1) or 1.0
    places = np.unique(like.to_linear(np.concatenate(bars)))
    gaps = np.diff(places[np.abs(places) < 1e300])
    return float(gaps.min()) if len(gaps) else 1.0 if like.log else like.step or 1.0


def bar_places(layers: Sequence[Layer]) -> tuple[float, ...]:
    """Where the bars stand, in rising order; empty if they are too many to tell apart."""
    bars = [layer.x for layer in layers if layer.kind == "bar"]
    if max(map(len, bars)) > _MOST_TOLD_APART:
        return ()
    return tuple(np.unique(np.concatenate(bars)).tolist())


def x_extent(layers: Sequence[Layer], like: plotting.Axis, spacing: float) -> tuple[float, float]:
    """The range that holds every layer, or `(inf, -inf)`."""
    low, high = math.inf, -math.inf
    for layer in layers:
        if layer.edges is not None:
            first, last = like.from_linear(layer.edges[[0, -1]])
        elif layer.ascending and not (like.log and layer.x[0] <= 0):
            first, last = layer.x[0], layer.x[-1]
        else:
            first, last = plotting.extent(layer.x, log=like.log)
        if layer.kind == "bar" and first <= last:
            first = like.from_linear(like.to_linear(float(first)) - spacing / 2)
            last = like.from_linear(like.to_linear(float(last)) + spacing / 2)
        low, high = min(low, float(first)), max(high, float(last))
    return low, high


def values_in_view(layer: Layer, across: plotting.Axis) -> Floats:
    """The values that the y axis has to hold."""
    inside = layer.within(across.low, across.high)
    # A line goes on to the next point outside, which matters while there are few inside.
    if inside.stop - inside.start < 16 and layer.kind != "scatter":
        inside = layer.within(across.low, across.high, margin=1)
    return layer.y[inside]


def _localized(walls: Floats, domain: Domain, memo: dict[str, Any]) -> Floats:
    """Wall times in the zone of a domain. Only those that are new need converting."""
    done: Floats = memo.get(key := f"in {domain.zone!r}", walls[:0])[: len(walls)]
    if len(done) < len(walls) and domain.zone is not None:
        memo[key] = done = np.append(done, data.localize(walls[len(done) :], domain.zone))
    return done


def _sorted(y: Floats, x: Floats, memo: dict[str, Any]) -> tuple[Floats, Floats]:
    """Points in the order of x. Only those that are new since the last frame need sorting."""
    ys, xs = memo.get("points", (y[:0], x[:0]))
    if len(xs) < len(x):
        order = len(xs) + x[len(xs) :].argsort(kind="stable")
        at = xs.searchsorted(x[order], "right")
        memo["points"] = ys, xs = np.insert(ys, at, y[order]), np.insert(xs, at, x[order])
    return ys, xs
