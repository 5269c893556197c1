"""Turns a chart's series into what one frame shows: bins, extents, and spans for each column."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

import tuiframe as tf
from tuiframe.kit.plotting.axes import Axis, extent
from tuiframe.kit.plotting.dots import Floats
from tuiframe.kit.plotting.ticks import round_steps
from tuiframe.widgets.charts.series import Domain, Series

_CHUNK = 1 << 15
_FEW = 4096


@dataclass(frozen=True)
class Layer:
    """A series as it is drawn."""

    series: Series
    kind: str
    color: tf.Color
    y: Floats
    x: Floats
    ascending: bool
    edges: Floats | None = None
    """The warped edges of a histogram's bins, once `y` holds their counts."""
    own: Floats | None = None
    """The values of a stacked layer, whose `y` holds the sums."""

    @property
    def filled(self) -> bool:
        """Whether it is filled down to zero."""
        return self.kind in ("bar", "area", "histogram")

    def within(self, low: float, high: float, *, margin: int = 0) -> slice:
        """The points between two positions, and `margin` more each side. Unsorted, it is all."""
        if not self.ascending:
            return slice(0, len(self.x))
        start, end = self.x.searchsorted(low, "left"), self.x.searchsorted(high, "right")
        return slice(max(int(start) - margin, 0), int(end) + margin)


def gather(colors: dict[Series, tf.Color]) -> tuple[list[Layer], Domain, list[str]]:
    """The layers of the series that show, what their x stands for, and its categories."""
    layers, domains, names = [], [], dict[str, int]()
    for each, color in colors.items():
        y, x, ascending, domain, own = each._snapshot()
        if own:
            x = np.array([names.setdefault(name, len(names)) for name in own], np.float64)
            ascending = False
        if not (each.visible and len(y)):
            continue
        kind = each.kind
        if not ascending and (own or kind in ("bar", "area")):
            (y, x), ascending = _sorted(each, y, x), True
        elif not ascending and x[0] > x[-1] and (x[1:] <= x[:-1]).all():
            y, x, ascending = y[::-1].copy(), x[::-1].copy(), True
        layers.append(Layer(each, kind, color, y, x, ascending))
        domains.append(Domain("numbers") if kind == "histogram" else domain)
    rank = ("counts", "numbers", "times", "names")
    return layers, max(domains, key=lambda d: rank.index(d.of), default=Domain("counts")), [*names]


def stack(layers: Sequence[Layer], kind: str) -> list[Layer]:
    """The layers, with each of a kind standing on those before it. What is negative hangs."""
    places: Floats = np.zeros(0)
    sums, stacked = np.zeros((2, 0)), []
    for layer in layers:
        if layer.kind == kind:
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


def bar_spacing(layers: Sequence[Layer], log: bool) -> float:
    """The warped distance from one bar, or group of bars, to the next; 0 without bars."""
    bars = [layer.x for layer in layers if layer.kind == "bar"]
    if not bars:
        return 0.0
    if (most := max(map(len, bars))) > _FEW:
        low, high = extent(np.concatenate([x[[0, -1]] for x in bars]), log)
        return max(high - low, 0) / (most - 1) or 1.0
    places = np.unique(Axis(0, 1, log).warp(np.concatenate(bars)))
    gaps = np.diff(places[np.abs(places) < 1e300])
    return float(gaps.min()) if len(gaps) else 1.0


def x_extent(layers: Sequence[Layer], log: bool, spacing: float) -> tuple[float, float]:
    """The warped range that holds every layer, or `(∞, -∞)`."""
    low, high = math.inf, -math.inf
    for layer in layers:
        if layer.edges is not None:
            first, last = layer.edges[0], layer.edges[-1]
        else:
            ends_only = layer.ascending and not (log and layer.x[0] <= 0)
            first, last = extent(layer.x[[0, -1]] if ends_only else layer.x, log)
            if layer.kind == "bar":
                first, last = first - spacing / 2, last + spacing / 2
        low, high = min(low, float(first)), max(high, float(last))
    return low, high


def y_extent(layers: Sequence[Layer], across: Axis, log: bool) -> tuple[float, float]:
    """The warped range of what shows along `across`, or `(∞, -∞)`."""
    low, high = math.inf, -math.inf
    for layer in layers:
        # A line goes on to the next point outside, which matters while there are few inside.
        inside = layer.within(*across.ends())
        if inside.stop - inside.start < 16 and layer.kind != "scatter":
            inside = layer.within(*across.ends(), margin=1)
        first, last = extent(layer.y[inside], log)
        if layer.filled and first <= last:
            first, last = (first - 0.3, last) if log else (min(first, 0), max(last, 0))
        low, high = min(low, first), max(high, last)
    return low, high


class Binner:
    """Counts the samples of histograms in bins that they share, round and as fine as shows."""

    def __init__(self, layers: Sequence[Layer], log: bool, cols: int) -> None:
        self._layers, self._log, self._cols = layers, log, cols
        self._samples = [layer.y for layer in layers if layer.kind == "histogram"]
        ends = [extent(samples, log) for samples in self._samples]
        low = min((first for first, _ in ends), default=0.0)
        self._range = Axis(low, max((last for _, last in ends), default=0.0), log)

    def layers(self, view: Axis | None = None, *, count: bool = True) -> list[Layer]:
        """The layers, with each histogram's edges, and with its counts if those are wanted."""
        return [
            self._binned(layer, view, count) if layer.kind == "histogram" else layer
            for layer in self._layers
        ]

    def _binned(self, layer: Layer, view: Axis | None, count: bool) -> Layer:
        bins, whole = layer.series.bins, self._range.widened()
        if bins is None:
            edges = self._round_edges(view)
        elif isinstance(bins, int):
            edges = np.linspace(whole.low, whole.high, bins + 1)
        else:
            edges = np.clip(whole.warp(np.array(bins)), -1e300 if not self._log else -300, None)
        counts = _counts(layer, edges, self._log) if count else np.zeros(len(edges) - 1)
        centers = whole.unwarp((edges[1:] + edges[:-1]) / 2)
        return replace(layer, y=counts, x=centers, ascending=True, edges=edges)

    def _round_edges(self, view: Axis | None) -> Floats:
        low, high, _ = shown = (view or self._range).widened()
        if view is None and self._range.span == 0 and abs(self._range.low) < 1e300:
            low = high = self._range.low
        total = max(map(len, self._samples))
        wanted = max(min(3 * total ** (1 / 3) + 3, self._cols * 0.7), 1)
        some = np.concatenate([each[:: len(each) // 256 + 1] for each in self._samples])
        whole_numbers = not self._log and not (some != np.floor(some))[~np.isnan(some)].any()
        width = next(round_steps(max(shown.span / wanted, whole_numbers), 1))
        first, last = (math.floor(end / width + 1e-7) for end in (low, high))
        return np.arange(first, last + 2) * width


def _is_prefix(old: Floats, new: Floats) -> bool:
    """Whether a series has only been appended to between two snapshots."""
    return old.ctypes.data == new.ctypes.data and len(old) <= len(new)


def _sorted(series: Series, y: Floats, x: Floats) -> tuple[Floats, Floats]:
    """Points in the order of x. Only those that are new since the last frame need sorting."""
    seen, ys, xs = series._memo.get("sorted", (x[:0], y[:0], x[:0]))
    if not _is_prefix(seen, x):
        ys, xs = y[:0], x[:0]
    if len(xs) < len(x):
        order = len(xs) + x[len(xs) :].argsort(kind="stable")
        at = xs.searchsorted(x[order], "right")
        ys, xs = np.insert(ys, at, y[order]), np.insert(xs, at, x[order])
    series._memo["sorted"] = x, ys, xs
    return ys, xs


def _counts(layer: Layer, edges: Floats, log: bool) -> Floats:
    """The samples in each bin. Only those that are new since the last frame need counting."""
    axis, bins = Axis(float(edges[0]), float(edges[-1]), log), len(edges) - 1
    seen, key, counts = layer.series._memo.get("counts", (layer.y[:0], None, None))
    if key != (log, edges.tobytes()) or not _is_prefix(seen, layer.y):
        seen, counts = layer.y[:0], np.zeros(bins)
    for start in range(len(seen), len(layer.y), _CHUNK):
        samples = axis.warp(layer.y[start : start + _CHUNK])
        if isinstance(layer.series.bins, tuple):
            counts = counts + np.histogram(samples, edges)[0]
            continue
        # A sample on an edge belongs to the bin above, whichever way floats round.
        slack = axis.span / bins * 1e-7
        inside = samples[(samples >= axis.low - slack) & (samples <= axis.high + slack)]
        places = ((inside - axis.low) * (bins / axis.span) + 1e-7).astype(np.intp)
        counts = counts + np.bincount(np.minimum(places, bins - 1), minlength=bins)
    layer.series._memo["counts"] = layer.y, (log, edges.tobytes()), counts
    return np.asarray(counts)


def envelope(
    layer: Layer, across: Axis, down: Axis, size: tuple[int, int], *, joined: bool
) -> tuple[Floats, Floats]:
    """The top and the bottom of a sorted layer in each column of a raster, NaN where it is absent.

    Every point counts, so no spike is lost. `joined` takes in the lines between points.
    """
    (height, width), x, y = size, layer.x, layer.y
    warped = np.linspace(across.low, across.high, width + 1)
    borders = across.unwarp(warped).copy()
    borders[0], borders[-1] = across.ends()
    after = x.searchsorted(borders, "right")  # The first point beyond each border.
    after[0] = x.searchsorted(borders[0], "left")
    occupied = after[1:] > after[:-1]
    top, bottom = np.full((2, width), np.nan)
    if len(starts := after[:-1][occupied]):
        top[occupied] = down.place(np.fmax.reduceat(y[: after[-1]], starts), height, flip=True)
        bottom[occupied] = down.place(np.fmin.reduceat(y[: after[-1]], starts), height, flip=True)
    if joined and (crossed := (after > 0) & (after < len(x))).any():
        pairs = after[crossed] - 1, after[crossed]
        y0, y1 = (down.place(y[at], height, flip=True) for at in pairs)
        x0, x1 = (across.warp(x[at]) for at in pairs)
        crossings = np.full(width + 1, np.nan)
        with np.errstate(all="ignore"):
            crossings[crossed] = y0 + (y1 - y0) * (warped[crossed] - x0) / (x1 - x0)
        top = np.fmin(top, np.fmin(crossings[1:], crossings[:-1]))
        bottom = np.fmax(bottom, np.fmax(crossings[1:], crossings[:-1]))
    return top, bottom
