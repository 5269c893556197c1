"""A range of values: where they lie along it, and how they are written."""

from __future__ import annotations

import math
from dataclasses import KW_ONLY, dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tuiframe.kit.data.times import Zone
from tuiframe.kit.plotting.ticks import Ticks, format_digits, linear_ticks, log_ticks, multiples
from tuiframe.kit.plotting.times import date_ticks, format_time, is_datable, time_ticks

Floats: TypeAlias = NDArray[np.floating[Any]]

_HUGE, _TINY = 1e300, 1e-290  # A range beyond these could not be subtracted or divided.
_FINEST = 1e-13  # The narrowest range that floats resolve, as a part of its magnitude.
_FAR = 1e9
_FEW = 5000
_ALMOST_ONE = 1 - 1e-9  # Keeps the end of a range on the raster, and settles ties between dots.


def extent(values: ArrayLike, *, log: bool = False) -> tuple[float, float]:
    """The least and the greatest of the finite values, or `(inf, -inf)` if there are none.

    Args:
        values: Floats of any shape.
        log: Whether to leave out those that are not above zero.
    """
    array = np.asarray(values, np.float64)
    low, high = _extremes(array)
    if low != low:
        low = float(np.fmin.reduce(array, None, initial=math.inf))
        high = float(np.fmax.reduce(array, None, initial=-math.inf))
    floor = 0 if log else -math.inf
    if low <= floor or high == math.inf:
        return extent(array[(array > floor) & (array < math.inf)])
    return low, high


def _extremes(array: Floats) -> tuple[float, float]:
    """The least and the greatest of a few values, quickly. NaN if one is, or if they are many."""
    if 0 < array.size <= _FEW:
        return array.item(array.argmin()), array.item(array.argmax())
    return math.nan, math.nan


@dataclass(frozen=True, slots=True)
class Axis:
    """A range of values. One that is empty, or too narrow to draw, is widened.

    Args:
        low: The least value.
        high: The greatest value.
        log: Whether the scale is logarithmic.
        unit: Follows each label, with a prefix.
        step: The least distance between ticks, such as 1 for whole numbers.
        zone: Makes the values POSIX seconds, shown in this `tzinfo` or in the `"local"` zone.
        names: Makes the values categories: the labels of 0, 1, 2 and so on.
        fixed: Whether each end should stay. One that is not may give way to a round number.
        dates: On an axis of times, the only days that get ticks, in rising order.

    Example:
        ```python
        from tuiframe.kit.plotting import Axis

        axis = Axis.around([120, 480, 1500], zero=True, unit="ms")
        assert axis.place(750, 100).round() == 50
        ```
    """

    low: float
    high: float
    _: KW_ONLY
    log: bool = False
    unit: str = ""
    step: float = 0
    zone: Zone | None = None
    names: tuple[str, ...] = ()
    fixed: tuple[bool, bool] = (False, False)
    dates: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        low, high, least = self.low, self.high, 1 / _HUGE if self.log else -_HUGE
        if least <= low and high <= _HUGE and high - low > max(abs(low) * _FINEST, _TINY):
            return
        low, high = (float(min(max(end, least), _HUGE)) for end in (low, high))
        if not low <= high:
            low, high = (1.0, 10.0) if self.log else (0.0, 1.0)
        elif self.log and high - low <= low * _FINEST:
            low, high = low / 10, high * 10
        elif not self.log and high - low <= max(abs(low) * _FINEST, _TINY):
            margin = max(abs(low) / 10 if self.zone is None else abs(low) * 1e-9, self.step)
            low, high = (low - margin, high + margin) if margin > _TINY else (0.0, 1.0)
        object.__setattr__(self, "low", low)
        object.__setattr__(self, "high", high)

    @classmethod
    def around(
        cls,
        *values: ArrayLike,
        minimum: float | None = None,
        maximum: float | None = None,
        zero: bool = False,
        log: bool = False,
        **fields: Any,
    ) -> Axis:
        """The axis that holds every finite value.

        Args:
            *values: Arrays of floats.
            minimum: A fixed lower end. None follows the values.
            maximum: A fixed upper end. None follows the values.
            zero: Whether to take in zero, as bars need. A log axis leaves room below instead.
            log: Whether the scale is logarithmic. It ignores whatever is not above zero.
            **fields: The other arguments of `Axis`.
        """
        if log:
            minimum, maximum = (end if end and end > 0 else None for end in (minimum, maximum))
        if minimum is not None and maximum is not None:
            low, high = sorted((minimum, maximum))
        else:
            low, high = math.inf, -math.inf
            for each in values:
                least, most = extent(each, log=log)
                low, high = min(low, least), max(high, most)
            if zero and low <= high:
                low, high = (low / 2, high) if log else (min(low, 0), max(high, 0))
            if minimum is not None:
                beyond = minimum * 10 if log else minimum + (abs(minimum) or 1)
                low, high = minimum, high if high > minimum else beyond
            elif maximum is not None:
                beyond = maximum / 10 if log else maximum - (abs(maximum) or 1)
                low, high = low if low < maximum else beyond, maximum
        fields.setdefault("fixed", (minimum is not None, maximum is not None))
        return cls(low, high, log=log, **fields)

    @property
    def start(self) -> float:
        """`low` on the linear scale of `to_linear`."""
        return math.log10(self.low) if self.log else self.low

    @property
    def span(self) -> float:
        """The length on the linear scale of `to_linear`."""
        return math.log10(self.high) - self.start if self.log else self.high - self.low

    def to_linear(self, values: Any) -> Any:
        """Values on a scale that is even along the axis: their logarithms, if it is a log axis.

        Args:
            values: A float or an array. What a log axis cannot show becomes `-inf`.
        """
        if not self.log:
            return values
        with np.errstate(divide="ignore"):
            return np.log10(np.maximum(values, 0))

    def from_linear(self, linear: Any) -> Any:
        """The reverse of `to_linear`.

        Args:
            linear: A float or an array.
        """
        return 10.0 ** np.clip(linear, -307, 307) if self.log else linear

    def moved(self, start: float, span: float) -> Axis:
        """An axis like this one over another range.

        Args:
            start: Its `start`.
            span: Its `span`.
        """
        low, high = float(self.from_linear(start)), float(self.from_linear(start + span))
        return Axis(
            low, high, log=self.log, unit=self.unit, step=self.step, zone=self.zone,
            names=self.names, fixed=self.fixed, dates=self.dates,
        )  # fmt: skip

    def place(self, values: ArrayLike, length: float, *, flip: bool = False) -> Floats:
        """Where values lie from 0 to `length`, as a new array. Infinities lie at the ends.

        Args:
            values: Floats. NaN stays NaN.
            length: The length of the axis, in cells, dots or pixels.
            flip: Whether 0 is at the high end, as for the rows of a screen.
        """
        start, span = self.start, self.span
        origin, scale = (start + span, -length) if flip else (start, length)
        scale = scale * _ALMOST_ONE / span
        places: Floats = np.array(self.to_linear(values), np.float64, ndmin=1)
        low, high = _extremes(places)
        if abs((low - origin) * scale) < _FAR and abs((high - origin) * scale) < _FAR:
            places -= origin
            places *= scale
            return places
        with np.errstate(all="ignore"):
            places -= origin
            places *= scale
        if not np.fmax.reduce(np.abs(places), None, initial=0) < _FAR:
            np.nan_to_num(places, False, np.nan, length * _ALMOST_ONE, 0)
            places.clip(-_FAR, _FAR, out=places)
        return places

    def ticks(self, most: float) -> Ticks:
        """Round values in rising order, as `(value, label)`. No two neighbours read alike.

        Args:
            most: About how many there is room for.
        """
        low, high = self.low, self.high
        if self.names:
            step = max(math.ceil((high - low) / max(most, 1) - 1e-9), 1)
            indices = multiples(max(low, 0), min(high, len(self.names) - 1), step)
            return [(at, self.names[int(at)]) for at in indices]
        if self.zone is not None and is_datable(low, high):
            own = date_ticks(self.dates, low, high, most, self.zone) if self.dates else []
            return own or time_ticks(low, high, most, self.zone, self.step)
        if self.log:
            return log_ticks(low, high, most, self.unit, self.step)
        return linear_ticks(low, high, most, self.unit, self.step)

    def format(self, value: float, digits: int = 5) -> str:
        """A value's name, its time, or its number and unit.

        Args:
            value: A value on this axis.
            digits: The significant digits. A narrow range far from zero gets more.
        """
        if self.names and 0 <= value < len(self.names):
            return self.names[int(value)]
        span = self.high - self.low
        if self.zone is not None and is_datable(value, value):
            return format_time(value, span, self.zone, self.step)
        if (size := min(abs(value), max(self.high, -self.low))) > 0:
            digits += max(math.ceil(math.log10(size) - math.log10(span)) - 1, 0)
        return format_digits(value, self.unit, digits)
