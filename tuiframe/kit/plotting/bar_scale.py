"""Finds the range of some samples, and turns them into the lengths of bars."""

import math
import sys
from bisect import bisect_left
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tuiframe.kit.plotting.sample_buffer import Samples

# Each has a half that is short to write, for the label in the middle of the axis.
_ROUND = (1, 1.2, 1.6, 2, 3, 4, 5, 6, 8, 10)
_LARGEST, _SMALLEST = sys.float_info.max, sys.float_info.min


def extremes(samples: Samples) -> tuple[float, float] | None:
    """The lowest and the highest of the finite samples."""
    if not len(samples):
        return None
    low, high = float(np.fmin.reduce(samples)), float(np.fmax.reduce(samples))
    if math.isinf(low) or math.isinf(high):
        return extremes(samples[np.isfinite(samples)])
    return None if math.isnan(low) else (low, high)


def round_outward(value: float, *, binary: bool = False) -> float:
    """The next round number away from zero; with `binary`, round in KiB, MiB and so on."""
    if not value:
        return 0.0
    size = max(abs(value), _SMALLEST)
    unit = 1024.0 ** math.floor(math.log2(size) / 10) if binary and size > 1 else 1.0
    power = 10.0 ** math.floor(math.log10(size / unit))
    digits = _ROUND[bisect_left(_ROUND, min(size / unit / power - 1e-9, 10))] * power
    if binary and (digits >= 1000 or 1 < digits < 2):
        digits = 2.0 ** math.ceil(math.log2(digits))
    return math.copysign(min(digits * unit, _LARGEST), value)


def linear_range(
    samples: Samples, low: float | None, high: float | None, *, binary: bool = False
) -> tuple[float, float]:
    """A range whose open ends are round, and take in zero and every finite sample."""
    if low is not None and high is not None and low < high:
        return low, high
    least, most = extremes(samples) or (0.0, 0.0)
    usual = 1024.0 if binary else 1.0  # For when the samples give no size.
    if low is None:
        low = round_outward(min(least, 0), binary=binary)
        if high is not None:
            return (low if low < high else max(2 * high, -_LARGEST) or -usual), high
    high = round_outward(max(most, 0), binary=binary)
    return low, high if high > low else min(2 * low, _LARGEST) or usual


def log_range(
    samples: Samples, low: float | None, high: float | None, *, binary: bool = False
) -> tuple[float, float]:
    """A positive range whose open ends leave every positive sample a bar."""
    low, high = (end if end is not None and end >= _SMALLEST else None for end in (low, high))
    if low is not None and high is not None and low < high:
        return low, high
    least, most = extremes(samples[samples > 0]) or (10.0, 10.0)
    if low is None:
        least = max(least if high is None else min(least, high), _SMALLEST)
        base = 32.0 if binary else 10.0
        low = base ** (math.ceil(math.log(least, base) - 1e-9) - 1)
        if high is not None:
            return low, high
    high = round_outward(most, binary=binary)
    return low, high if high > low else min(10 * low, _LARGEST)


class Scale(NamedTuple):
    """A range laid over a line of cells. Bars grow from a foot that is on the edge of a cell."""

    low: float
    high: float
    log: bool
    foot: float
    """The value that has no bar."""
    below: int
    """The cells on the negative side of the foot."""
    above: int
    per_cell: float

    @classmethod
    def of(cls, low: float, high: float, cells: int, *, log: bool = False) -> "Scale":
        """The scale that gives a range the most of `cells`, alike on both sides of zero."""
        if log:
            return cls(low, high, True, low, 0, cells, (math.log(high) - math.log(low)) / cells)
        if high <= 0:
            return cls(low, high, False, high, cells, 0, (high - low) / cells)
        if low >= 0 or cells == 1:
            return cls(low, high, False, low, 0, cells, (high - low) / cells)
        share = cells / (1 - high / low)
        splits = {min(max(near(share), 1), cells - 1) for near in (math.floor, math.ceil)}
        per_cell, below = min((max(-low / n, high / (cells - n)), n) for n in splits)
        return cls(low, high, False, 0.0, below, cells - below, per_cell)

    def middle(self, *, binary: bool = False) -> float:
        """A value about half way along, or zero if that is the foot."""
        if self.below and self.above:
            return 0.0
        if self.log:
            half, base = math.sqrt(self.low) * math.sqrt(self.high), 2.0 if binary else 10.0
            wide = self.high / self.low >= 100
            return base ** round(math.log(half, base)) if wide else half
        return self.low / 2 + self.high / 2

    def cell_of(self, value: float) -> int:
        """The cell, counted from the low end, in which the bar of a value ends."""
        length = math.log(value) - math.log(self.foot) if self.log else value - self.foot
        cells = min(length / self.per_cell, self.above) if 0 < self.per_cell < math.inf else 0
        cell = math.ceil(cells - 1e-9) - 1 if cells > 0 else math.floor(cells + 1e-9)
        return min(max(self.below + cell, 0), self.below + self.above - 1)

    def levels(self, samples: Samples, steps: int) -> NDArray[np.intp]:
        """Each bar's signed length, to the nearest of `steps` in a cell. A gap has none.

        A value that differs from the foot at all has at least one step.
        """
        lengths = np.where(samples == samples, samples, self.foot)
        np.minimum(np.maximum(lengths, self.low, out=lengths), self.high, out=lengths)
        if self.log:
            lengths = np.log(lengths) - np.log(self.foot)
        elif self.per_cell == math.inf:
            halved = Scale.of(self.low / 2, self.high / 2, self.below + self.above)
            return halved.levels(lengths / 2, steps)
        elif self.foot:
            lengths -= self.foot
        signs = np.sign(lengths)
        sizes = np.abs(lengths) / max(self.per_cell, _SMALLEST) * steps + 0.5
        levels: NDArray[np.intp] = (np.maximum(sizes, 1) * signs).astype(np.intp)
        return levels
