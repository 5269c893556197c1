"""Places on a chart's x axis: numbers, times, durations and the names of categories."""

from __future__ import annotations

import time
from datetime import UTC, date, datetime, timedelta, tzinfo
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

import tuiframe as tf
from tuiframe.kit import data
from tuiframe.widgets.charts.values import Floats, Value, checked_end, to_end, to_number, to_numbers

Position: TypeAlias = Value | date | np.datetime64 | str
"""A place on the x axis: a number, a time, a duration, or the name of a category."""
Zone: TypeAlias = tzinfo | Literal["local"]

DAY = 86400
_MONTH = 2_629_800


class Domain(NamedTuple):
    """What the numbers on an axis stand for."""

    of: Literal["numbers", "durations", "times", "names"]
    zone: Zone | None = None
    """Times with a zone are POSIX seconds. Those without are wall times, counted as if in UTC."""
    step: int = 0
    """What every position is a multiple of: 1 for whole numbers, `DAY` or more for dates, or 0."""

    @property
    def is_wall(self) -> bool:
        """Whether these are times without a zone."""
        return self.of == "times" and self.zone is None

    def joined(self, other: Domain) -> Domain:
        """The domain that holds the positions of both. Wall times take the other's zone."""
        if self == other:
            return self
        kinds = {self.of, other.of}
        of = next(kind for kind in ("names", "times", "durations", "numbers") if kind in kinds)
        return Domain(of, self.zone or other.zone, min(self.step, other.step))

    def check_mix(self, other: Domain) -> None:
        """Refuse positions that cannot share a series."""
        if self.of != other.of and "names" in (self.of, other.of):
            raise TypeError("x cannot mix the names of categories with numbers or times")
        if {self.of, other.of} == {"times", "durations"}:
            raise TypeError("x cannot mix times with durations")


NUMBERS, COUNTS = Domain("numbers"), Domain("numbers", step=1)
POSIX, NAMES = Domain("times", "local"), Domain("names", step=1)


class Positions(NamedTuple):
    """Many positions."""

    x: Floats
    domain: Domain
    names: list[str] | None = None


class Moment(float):
    """A time in seconds, which remembers its zone until it is put on an axis."""

    zone: Zone | None

    def __new__(cls, seconds: float, zone: Zone | None = None) -> Moment:
        made = super().__new__(cls, seconds)
        made.zone = zone
        return made


class Seconds(float):
    """A duration."""


def read_position(chart: tf.Widget, x: Any) -> tuple[float, Domain]:
    """A number, a duration or a time as a float, and which it was."""
    if type(x) is not int and type(x) is not float:
        column = data.read_column([x])
        if column.kind == "time":
            at, zone = data.to_seconds(x), column.zone
            return at, Domain("times", zone, DAY * (zone is None and not at % DAY))
        if column.kind == "duration":
            return to_number(chart, x, "x_unit"), Domain("durations")
    return (at := data.to_float(x)), COUNTS if at.is_integer() else NUMBERS


def read_positions(chart: tf.Widget, column: data.DataColumn, *, as_names: bool) -> Positions:
    """A column of positions. `as_names` makes categories of any values."""
    kind = column.kind
    if kind == "object" and not as_names:
        values = [value for value in column.tolist() if not data.is_missing(value)]
        if any(isinstance(value, str) for value in values):
            NAMES.check_mix(NUMBERS)
        as_names = all(isinstance(value, tuple) for value in values)
    truths = kind == "number" and len(column) and isinstance(column[0], bool | np.bool_)
    if as_names or truths or kind in ("text", "category"):
        return Positions(np.zeros(len(column)), NAMES, column.labels())
    x: Floats
    if kind == "time":
        x, zone = column.floats(), column.zone
        return Positions(x, Domain("times", zone, _calendar_step(x) if zone is None else 0))
    x = to_numbers(chart, column, "x_unit")
    if kind == "duration":
        return Positions(x, Domain("durations"))
    return Positions(x, COUNTS if are_multiples(x, 1) else NUMBERS)


def _calendar_step(walls: Floats) -> int:
    """The longest of a day, a month, a quarter and a year that all the times are the start of."""
    if not are_multiples(walls, DAY):
        return 0
    days = (walls[np.abs(walls) < 1e12] // DAY).astype(np.int64).astype("M8[D]")
    months = days.astype("M8[M]")
    if len(days) < 2 or (months != days).any():
        return DAY
    return _MONTH * next(n for n in (12, 3, 1) if not (months.astype(np.int64) % n).any())


def are_multiples(values: Floats, step: float) -> bool:
    """Whether all values but the gaps are whole multiples of a step."""
    counts = values if step == 1 else values / step
    return not (counts > np.floor(counts)).any()


def now_in(domain: Domain) -> tuple[float, Domain]:
    """The present as a position that joins a domain."""
    if domain.is_wall:
        return data.to_seconds(datetime.now()), Domain("times")
    return time.time(), Domain("times", domain.zone or "local")


def checked_place(value: Any) -> Any:
    """As `checked_end`, and a time becomes a `Moment`."""
    if value is None or isinstance(value, Moment):
        return value
    column = data.read_column([value])
    if column.kind == "time" and not data.is_missing(value):
        return Moment(data.to_seconds(value), column.zone)
    return checked_end(value)


def to_place(chart: tf.Widget, value: Any) -> float | None:
    """A finite position as a float, or None."""
    value = checked_place(value)
    return value if isinstance(value, Moment) else to_end(chart, value, "x_unit")


def on_axis(at: float, domain: Domain) -> float:
    """What `to_place` gave, in the terms of an axis. A time without a zone takes the other's."""
    if isinstance(at, Moment) and at.zone is None and domain.zone is not None:
        return data.localize(np.array([at]), domain.zone).item()
    if isinstance(at, Moment) and isinstance(at.zone, tzinfo) and domain.is_wall:
        moment = (datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=at)).astimezone(at.zone)
        return data.to_seconds(moment.replace(tzinfo=None))
    return float(at)
