"""Lays an axis on a line of cells, so that its ticks are round and evenly spaced."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import count, takewhile

from numpy.typing import ArrayLike

from tuiframe.kit.numbers import display_unit, format_number, is_bytes
from tuiframe.kit.plotting.axis import Axis, extent
from tuiframe.kit.plotting.ticks import Ticks, is_multiple, labelled, multiples, round_steps

_EPSILON = 1e-6
_HUGE, _TINY = 1e300, 1e-280
# Each has a half that is short to write, for the label in the middle of the axis.
_ROUND = (1, 1.2, 1.6, 2, 3, 4, 5, 6, 8, 10)
_USUAL, _FOR_ENDS = (1, 2, 2.5, 5), (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8)
_ROOMY = 5  # With fewer cells there is room to label only the ends.


@dataclass(frozen=True, slots=True)
class Ruler:
    """An axis laid on a line of cells, which count from its low end. `Axes` makes these.

    Args:
        axis: The range from the outer edge of the first cell to that of the last.
        cells: How many cells there are.
        foot: The value that bars grow from.
        ticks: Each tick's `(value, label, cell)`.

    Example:
        ```python
        from tuiframe.kit.plotting import Axis, Ruler

        ruler = Ruler.fit(Axis(3, 97, unit="%"), 9)
        assert [label for _, label, _ in ruler.ticks] == ["0%", "25%", "50%", "75%", "100%"]
        ```
    """

    axis: Axis
    cells: int
    foot: float
    ticks: tuple[tuple[float, str, int], ...] = ()

    @property
    def below(self) -> int:
        """The cells on the negative side of the foot."""
        axis = self.axis
        return round((float(axis.to_linear(self.foot)) - axis.start) / axis.span * self.cells)

    @staticmethod
    def fit(
        axis: Axis,
        cells: int,
        *,
        on_edges: bool = False,
        gap: int = 0,
        beside: Ruler | None = None,
        label_ends: bool = False,
    ) -> Ruler:
        """A ruler whose ticks are a whole number of cells apart. It may leave some cells unused.

        Args:
            axis: The range to hold. An end that is fixed gives way by less than a cell, if at all.
            cells: The most cells to use, at least 2.
            on_edges: Whether ticks lie on the low edges of cells, as bars need, or at the centres.
            gap: The least number of cells from one tick to the next.
            beside: Another ruler. This one is as long, with its ticks in the same cells if it can.
            label_ends: Whether a short ruler may have a less round number, to label its top.
        """
        marked = None if beside is None else tuple(cell for *_, cell in beside.ticks)
        return _fit(
            axis, cells if beside is None else beside.cells, on_edges, gap, marked, label_ends
        )

    @staticmethod
    def for_bars(
        values: ArrayLike,
        cells: int,
        *,
        minimum: float | None = None,
        maximum: float | None = None,
        log: bool = False,
        unit: str = "",
        gap: int | None = 0,
    ) -> Ruler:
        """A ruler for live bars. Its open ends are round and take in zero, so they seldom move.

        Args:
            values: The values of the bars.
            cells: The most cells to use, at least 1.
            minimum: A fixed lower end.
            maximum: A fixed upper end. It is ignored unless it is above `minimum`.
            log: Whether the scale is logarithmic.
            unit: Follows each label.
            gap: The least number of cells from one tick to the next, or None for no ticks.
        """
        if log:
            minimum, maximum = (end if end and end > _TINY else None for end in (minimum, maximum))
        fixed = minimum is not None, maximum is not None
        if minimum is not None and maximum is not None and minimum < maximum:
            return _for_bars(minimum, maximum, fixed, cells, log, unit, gap)
        maximum = maximum if minimum is None else None
        least, most = extent(values, log=log)
        low, high = (_log_range if log else _linear_range)(least, most, minimum, maximum, unit)
        if gap is not None and cells >= _ROOMY + 3 * gap and low < 0 < high and most > least:
            # These ends will be rounded to ticks. This much rounding lets the cache find them.
            step = 2.0 ** math.floor(math.log2(min(high, _HUGE) - max(low, -_HUGE)) - 5)
            low = low if fixed[0] else math.floor(max(least, -_HUGE) / step) * step
            high = high if maximum is not None else math.ceil(min(most, _HUGE) / step) * step
        return _for_bars(low, high, (fixed[0], maximum is not None), cells, log, unit, gap)


@lru_cache(maxsize=256)
def _fit(
    axis: Axis,
    cells: int,
    on_edges: bool,
    gap: int,
    marked: tuple[int, ...] | None,
    label_ends: bool,
) -> Ruler:
    rows = cells - 1
    found = _even_ticks(axis, rows, gap, marked, strict=True)
    if label_ends and found and rows < 7 and 1.01 < found[1] * found[2] / found[3] < 1.99:
        found = _even_ticks(axis, rows, gap, marked, strict=True, digits=_FOR_ENDS) or found
    found = found or _even_ticks(axis, rows, gap, marked, strict=False)
    if found is not None:
        floor, rise, rows, step = found
        values = multiples(floor - rise / 4, floor + (rows + 0.25) * rise, step)
        if axis.log:
            ticks = [(value := 10.0**at, format_number(value, axis.unit)) for at in values]
        else:
            ticks = labelled(values, step, axis.unit)
    else:
        floor, rise, ticks = axis.start, axis.span / rows, _any_ticks(axis, rows, gap)
    whole = axis.moved(floor - (0 if on_edges else rise / 2), rise * (rows + 1))
    by_cell = {round((axis.to_linear(at) - floor) / rise): (at, label) for at, label in ticks}
    foot = float(axis.from_linear(floor if axis.log else min(max(0, floor), floor + rows * rise)))
    return Ruler(whole, rows + 1, foot, tuple((*tick, cell) for cell, tick in by_cell.items()))


def _even_ticks(
    axis: Axis,
    rows: int,
    gap: int,
    marked: tuple[int, ...] | None,
    *,
    strict: bool,
    digits: tuple[float, ...] = _USUAL,
) -> tuple[float, float, int, float] | None:
    """The best linear value of the first cell, rise to the next, cells above it, and tick step.

    With `strict`, the ends that are fixed stay exactly.
    """
    start, span, (low_fixed, high_fixed) = axis.start, axis.span, axis.fixed
    ideal = gap + rows / 12 if gap else 2 + rows / 9  # Cells from tick to tick.
    best, found = 0.0, None
    for step in _steps(axis, rows, digits):
        most = min(int(step * (rows + 0.5) / span + _EPSILON), rows)
        for apart in range(max(most - 3, gap, 2 if rows > 4 else 1), most + 1):
            rise = step / apart
            for grid, bonus in ((step, 0.12), (rise, 0.0)):
                floor = math.floor(start / grid + _EPSILON) * grid
                below = (start - floor) / rise  # The spare cells under the range.
                needed, fill = below + span / rise, span / rise / rows
                used = math.ceil(needed - _EPSILON) if high_fixed else rows
                if (
                    used > rows
                    or needed > used + 0.4
                    or fill < (0.74 if high_fixed and strict else 0.55 if strict else 0.4)
                    or (low_fixed and below > (_EPSILON if strict else 1))
                    or (strict and start - floor > span / 2)
                    or (strict and high_fixed and used - needed > _EPSILON)
                ):
                    continue
                used = used if marked is None else rows
                first = -round(floor / rise) % apart  # The cell of the lowest tick.
                cells = range(first, used + 1, apart)
                score = min(fill, 1) + bonus - 0.2 * abs(math.log(apart / ideal))
                score += 0.4 * (marked == tuple(cells)) - 0.15 * (len(cells) < 3 and rows > 5)
                ends_suffice = digits is _USUAL or tuple(cells) == (0, used)
                if len(cells) > 1 and ends_suffice and score > best:
                    best, found = score, (floor, rise, used, step)
    return found


def _steps(axis: Axis, rows: int, digits: tuple[float, ...]) -> Iterator[float]:
    least = axis.span / rows
    if axis.zone is not None or axis.names:
        return iter(())
    if not axis.log:
        largest = max(-axis.low, axis.high)
        steps = round_steps(max(least, axis.step), largest, axis.unit, digits)
        steps = (step for step in steps if step > 100 * axis.step or is_multiple(step, axis.step))
    elif axis.span < 1.5 or not 1e-150 < axis.low < axis.high < 1e150:
        return iter(())
    else:
        factor = math.log10(2) if is_bytes(axis.unit) else 1.0
        steps = (step * factor for step in count(math.ceil(least / factor)))
    return takewhile(lambda step: step <= axis.span * 1.5, steps)


def _any_ticks(axis: Axis, rows: int, gap: int) -> Ticks:
    """For when no round step is even: the round values of a short log axis, or else the ends."""
    ticks = axis.ticks(rows / max(1.5 + rows / 14, 2 * gap)) if axis.log else []
    return (
        ticks if len(ticks) > 1 else [(end, axis.format(end, 3)) for end in (axis.low, axis.high)]
    )


@lru_cache(maxsize=256)
def _for_bars(
    low: float, high: float, fixed: tuple[bool, bool], cells: int, log: bool, unit: str,
    gap: int | None,
) -> Ruler:  # fmt: skip
    axis = Axis(low, high, log=log, unit=unit, fixed=fixed)
    low, high, roomy = axis.low, axis.high, gap is not None and cells >= _ROOMY
    crosses = low < 0 < high and cells > 1
    if gap is not None and cells >= _ROOMY + 3 * gap and (crosses or (log and axis.span >= 2)):
        return Ruler.fit(axis, cells, on_edges=True, gap=gap)
    if roomy and not gap:
        cells -= 1 - cells % 2  # Only an odd number of rows has one in the middle.
    foot, marked = high if high <= 0 else low, [high, low]
    if crosses:  # Zero lies on the edge of a cell, and both sides have one scale.
        share = cells * -low / axis.span
        splits = {min(max(near(share), 1), cells - 1) for near in (math.floor, math.ceil)}
        rise, below = min((max(-low / n, high / (cells - n)), n) for n in splits)
        foot, axis = 0.0, replace(axis, low=-below * rise, high=(cells - below) * rise)
        marked.append(0.0)
    elif roomy:
        middle = float(axis.from_linear(axis.start + axis.span / 2))
        if not (low >= 1000 and middle % 1 and low % 1 == high % 1 == 0 and high - low > 1):
            marked.append(middle)  # Whole numbers far from zero may well be years.
    ticks: dict[int, tuple[float, str, int]] = {}
    for value in marked if gap is not None else ():
        # A label stands in the cell where a bar of its value ends.
        place = axis.place(value, cells).item() + (-_EPSILON if value > foot else _EPSILON)
        cell = min(max(math.floor(place), 0), cells - 1)
        ticks.setdefault(cell, (value, axis.format(value, 3), cell))
    return Ruler(axis, cells, foot, tuple(sorted(ticks.values())))


@lru_cache(maxsize=256)
def _linear_range(
    least: float, most: float, low: float | None, high: float | None, unit: str
) -> tuple[float, float]:
    usual = 1024.0 if is_bytes(unit) else 1.0  # For when the values give no size.
    if high is not None:
        low = -_round_beyond(-min(least, 0), -high, unit)
        return low if low < high else 2 * high or -usual, high
    low = -_round_beyond(-min(least, 0), 0, unit) if low is None else low
    high = _round_beyond(max(most, 0), low, unit)
    return low, high if high > low else 2 * low or usual


def _log_range(
    least: float, most: float, low: float | None, high: float | None, unit: str
) -> tuple[float, float]:
    least, most = (least, most) if least <= most else (10.0, 10.0)
    if low is None:
        base, least = 32.0 if is_bytes(unit) else 10.0, max(min(least, high or least), _TINY)
        low = base ** (math.ceil(math.log(least, base) - 1e-9) - 1)
    high = high or _round_beyond(most, low, unit)
    return low, high if high > low else 10 * low


def _round_beyond(value: float, other_end: float, unit: str) -> float:
    """The next round number from a value of 0 or more. It is a closer one in a narrow range."""
    if not value:
        return 0.0
    size, binary = min(max(value, _TINY), _HUGE), is_bytes(unit)
    prefix = 1024.0 ** math.floor(math.log2(size) / 10) if binary and size > 1 else 1.0
    prefix = prefix if binary else display_unit(size, unit).factor  # Such as an hour.
    power = 10.0 ** math.floor(math.log10(size / prefix))
    digits = _ROUND[bisect_left(_ROUND, min(size / prefix / power - 1e-9, 10))] * power
    if binary and (digits >= 1000 or 1 < digits < 2):
        digits = 2.0 ** math.ceil(math.log2(digits))
    if _TINY < (used := size - other_end) < digits * prefix - size:
        step = next(round_steps(used / 4, size, unit))
        return math.ceil(size / step - _EPSILON) * step
    return digits * prefix
