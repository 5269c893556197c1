"""Counts the samples of histograms."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np

from tuiframe import kit
from tuiframe.kit import data, plotting
from tuiframe.widgets.charts.positions import DAY, are_multiples
from tuiframe.widgets.charts.values import Floats

Bins: TypeAlias = int | Iterable[Any] | None

_MOST_BINS = 100_000
_CHUNK = 1 << 15
_TIME_STEPS = [count * unit for unit in (1, 60) for count in (1, 2, 5, 10, 15, 30)]
_TIME_STEPS += [hours * 3600 for hours in (1, 2, 3, 6, 12, 24, 48, 168)]


def checked_bins(bins: Any) -> Bins:
    """A number of bins, their rising edges, or None."""
    if bins is None:
        return None
    if isinstance(bins, int | np.integer):
        if not 1 <= bins <= _MOST_BINS:
            raise ValueError(f"a histogram has from 1 to {_MOST_BINS:,} bins, not {bins}")
        return int(bins)
    edges = data.read_column(bins).floats()
    if len(edges) < 2 or not np.isfinite(edges).all() or min(np.diff(edges)) <= 0:
        raise ValueError(f"the edges of bins are two or more rising numbers, not {kit.quote(bins)}")
    return tuple(edges.tolist())


class Binner:
    """Finds bins that some sets of samples share. Edges are on the linear scale of the axis."""

    def __init__(self, samples: Sequence[Floats], like: plotting.Axis, most: float) -> None:
        self._samples, self._like, self._most = samples, like, most
        ends = [plotting.extent(each, log=like.log) for each in samples]
        self._low, self._high = min(low for low, _ in ends), max(high for _, high in ends)
        self._range = plotting.Axis(self._low, self._high, log=like.log, zone=like.zone)
        some = np.concatenate([each[:: len(each) // 256 + 1] for each in samples])
        self.step = next(
            (step for step in (DAY if like.zone else 1, 1) if are_multiples(some, step)), 0
        )
        """What the samples are multiples of, or 0."""

    def edges(self, bins: Bins, view: plotting.Axis | None = None) -> Floats:
        """Those that were asked for, or else round ones that are as fine as shows."""
        whole = self._range
        if isinstance(bins, int):
            return np.linspace(whole.start, whole.start + whole.span, bins + 1)
        if bins is not None:
            edges: Floats = np.maximum(
                whole.to_linear(np.array(bins)), -300 if whole.log else -1e300
            )
            return edges
        shown = view or whole
        low, high = shown.start, shown.start + shown.span
        if view is None and self._low == self._high and abs(self._low) < 1e300:
            low = high = float(whole.to_linear(self._low))
        wanted = max(min(3 * max(map(len, self._samples)) ** (1 / 3) + 3, self._most), 1)
        least, origin = max(shown.span / wanted, 0 if whole.log else self.step), 0.0
        if whole.zone is None or not 0.5 < least < 1e13:
            width = next(
                plotting.round_steps(least, max(-low, high), "" if whole.log else self._like.unit)
            )
        else:  # Bins begin on the hour, or at midnight.
            width = next((step for step in _TIME_STEPS if step >= least), 0)
            width = width or next(plotting.round_steps(least / DAY)) * DAY
            origin = data.localize(np.array([low // DAY * DAY]), whole.zone).item()
        first, last = (math.floor((end - origin) / width + 1e-7) for end in (low, high))
        return origin + np.arange(first, last + 2, dtype=np.float64) * width


def count(samples: Floats, edges: Floats, like: plotting.Axis, even: bool, memo: Any) -> Floats:
    """The samples in each bin. Only those that are new since the last frame need counting."""
    low, high, bins = float(edges[0]), float(edges[-1]), len(edges) - 1
    key = like.log, like.zone, edges.tobytes()
    seen, old_key, counts = memo.get("counts", (0, None, None))
    if old_key != key or seen > len(samples):
        seen, counts = 0, np.zeros(bins)
    for start in range(seen, len(samples), _CHUNK):
        part = like.to_linear(samples[start : start + _CHUNK])
        if not even:
            counts = counts + np.histogram(part, edges)[0]
            continue
        # A sample on an edge belongs to the bin above, whichever way floats round.
        slack = (high - low) / bins * 1e-7
        inside = part[(part >= low - slack) & (part <= high + slack)]
        places = ((inside - low) * (bins / (high - low)) + 1e-7).astype(np.intp)
        counts = counts + np.bincount(np.minimum(places, bins - 1), minlength=bins)
    memo["counts"] = len(samples), key, counts
    return np.asarray(counts)
