"""Maps values to places along an axis, and fits a range to rows so that ticks fall evenly."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import count, takewhile
from typing import Any, NamedTuple

import numpy as np

from tuiframe.kit.numbers import format_number
from tuiframe.kit.plotting.dots import Floats
from tuiframe.kit.plotting.ticks import (
    Ticks,
    labelled,
    linear_ticks,
    log_ticks,
    multiples,
    round_steps,
)

_HUGE, _TINY = 1e300, 1e-290  # A range beyond these could not be subtracted or divided.
_FINEST = 1e-13  # The narrowest range that floats resolve, as a part of its magnitude.
_FAR = 1e9
_SHY = 1 - 1e-9  # Keeps the end of a range on the raster, and settles ties between two dots.
_SLACK = 1e-6


class Axis(NamedTuple):
    """A range. On a log axis `low` and `high` are exponents of ten: they are "warped"."""

    low: float
    high: float
    log: bool = False

    @property
    def span(self) -> float:
        """The warped length."""
        return self.high - self.low

    @property
    def limit(self) -> float:
        """How far from 0 an end may lie."""
        return math.log10(_HUGE) if self.log else _HUGE

    def warp(self, values: Any) -> Any:
        """Values in the terms of `low` and `high`. What a log axis cannot show is -∞."""
        if not self.log:
            return values
        with np.errstate(divide="ignore"):
            return np.log10(np.maximum(values, 0))

    def unwarp(self, warped: Any) -> Any:
        """The reverse of `warp`."""
        return 10.0 ** np.clip(warped, -307, 307) if self.log else warped

    def ends(self) -> tuple[float, float]:
        """The least and the greatest value, wide enough for the rounding of logarithms."""
        slack = 1e-14 if self.log else 0
        return float(self.unwarp(self.low - slack)), float(self.unwarp(self.high + slack))

    def place(self, values: Any, length: float, *, flip: bool = False) -> Floats:
        """Where values lie from 0 to `length`, as a new array. Infinities lie at the ends."""
        with np.errstate(over="ignore"):
            places: Floats = np.atleast_1d(self.warp(values) - (self.high if flip else self.low))
            places *= length * _SHY / self.span * (-1 if flip else 1)
        if len(places) and not -_FAR < np.fmin.reduce(places) <= np.fmax.reduce(places) < _FAR:
            np.nan_to_num(places, False, np.nan, length * _SHY, 0)
            places.clip(-_FAR, _FAR, out=places)
        return places

    def widened(self) -> Axis:
        """This axis, made long enough to draw if it is a single value or none."""
        low, high = (float(min(max(end, -self.limit), self.limit)) for end in (self.low, self.high))
        if not low <= high:
            return Axis(0.0, 1.0, self.log)
        if high - low > max(max(abs(low), self.log) * _FINEST, _TINY):
            return Axis(low, high, self.log)
        margin = 1 if self.log else abs(low) / 10
        return Axis(low - margin, high + margin, self.log) if margin > _TINY else Axis(0.0, 1.0)

    def ticks(self, most: float, unit: str = "", finest: float = 0) -> Ticks:
        """About `most` round values at most."""
        if self.log:
            return log_ticks(*self.ends(), most, unit)
        return linear_ticks(self.low, self.high, most, unit, finest)


def extent(values: Floats, log: bool) -> tuple[float, float]:
    """The least and the greatest warped value that is finite, or `(∞, -∞)`."""
    low, high = np.fmin.reduce(values, None, initial=np.inf), -np.inf
    high = np.fmax.reduce(values, None, initial=high)
    floor = 0 if log else -np.inf
    if low <= floor or high == np.inf:
        values = values[(values > floor) & (values < np.inf)]
        low, high = values.min(initial=np.inf), values.max(initial=-np.inf)
    if log and low <= high:
        return math.log10(low), math.log10(high)
    return float(low), float(high)


def bounded(
    low: float, high: float, minimum: float | None, maximum: float | None, log: bool
) -> Axis:
    """An axis over warped data, with the ends that are given in place of the data's."""
    least, most = (
        None if end is None or (log and end <= 0) else math.log10(end) if log else end
        for end in (minimum, maximum)
    )
    if least is not None and most is not None:
        low, high = sorted((least, most))
    elif least is not None:
        low, high = least, high if high > least else least + (abs(least) or 1)
    elif most is not None:
        low, high = low if low < most else most - (abs(most) or 1), most
    return Axis(low, high, log).widened()


class Ladder(NamedTuple):
    """A range laid on rows: the lowest stands for `floor`, and each next for `rise` more."""

    floor: float
    rise: float
    rows: int
    """How many rows there are above the lowest."""
    ticks: Ticks


def ladder(axis: Axis, rows: int, fixed: tuple[bool, bool], unit: str, finest: float) -> Ladder:
    """Lay an axis on rows. Ends that are not `fixed` give a little, so that ticks fall evenly."""
    ideal = 2 + rows / 9  # Rows from tick to tick.
    best, found = 0.0, None
    for step in _steps(axis, rows, unit, finest):
        most = min(int(step * (rows + 0.5) / axis.span + _SLACK), rows)
        for apart in range(max(most - 3, 2 if rows > 4 else 1), most + 1):
            rise = step / apart
            for grid, bonus in ((step, 0.12), (rise, 0.0)):
                floor = math.floor(axis.low / grid + _SLACK) * grid
                needed, fill = (axis.high - floor) / rise, axis.span / rise / rows
                used = round(needed) if fixed[1] else rows
                if (
                    needed > used + (_SLACK if fixed[1] else 0.4)
                    or used > rows
                    or axis.low - floor > axis.span / 2
                    or (fixed[0] and axis.low - floor > rise * _SLACK)
                    or (fixed[1] and (used - needed > _SLACK or fill < 0.74))
                ):
                    continue
                values = multiples(floor, floor + used * rise, step)
                score = min(fill, 1) + bonus - 0.2 * abs(math.log(apart / ideal))
                score -= 0.15 * (len(values) < 3 and rows > 5)
                if len(values) > 1 and fill > 0.55 and score > best:
                    best, found = score, (floor, rise, used, values, step)
    if found is None:
        return exact_ladder(axis, rows, unit, finest)
    floor, rise, used, values, step = found
    if axis.log:
        return Ladder(
            floor, rise, used, [(10.0**at, format_number(10.0**at, unit)) for at in values]
        )
    return Ladder(floor, rise, used, labelled(values, step, unit))


def exact_ladder(axis: Axis, rows: int, unit: str, finest: float) -> Ladder:
    """Lay an axis on rows as it is. Each tick goes to the nearest row."""
    ticks = axis.ticks(max(rows / (1.5 + rows / 14), 2), unit, finest)
    if len(ticks) < 2:
        ticks = [(end, format_number(end, unit)) for end in axis.ends()]
    return Ladder(axis.low, axis.span / rows, rows, ticks)


def _steps(axis: Axis, rows: int, unit: str, finest: float) -> Iterator[float]:
    least = max(axis.span / rows, finest)
    if not axis.log:
        steps = round_steps(least, max(-axis.low, axis.high), unit, (1, 2, 2.5, 5))
        steps = (step for step in steps if not finest or step % finest == 0)
    elif axis.span < 1.5 or unit.startswith("B") or max(-axis.low, axis.high) > 150:
        return iter(())
    else:
        steps = (float(step) for step in count(math.ceil(least)))
    return takewhile(lambda step: step <= axis.span * 1.5, steps)
