"""The series of a chart, and how the user's data becomes their points."""

from __future__ import annotations

import threading
from collections.abc import AsyncIterable, Callable, Hashable, Iterable, Mapping
from datetime import date, timedelta
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias

import numpy as np

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import checks, data
from tuiframe.widgets.charts.histogram import Bins, checked_bins
from tuiframe.widgets.charts.points import Points, Snapshot
from tuiframe.widgets.charts.positions import (
    NAMES,
    POSIX,
    Domain,
    Moment,
    Position,
    Positions,
    Seconds,
    are_multiples,
    now_in,
    read_position,
    read_positions,
)
from tuiframe.widgets.charts.values import Floats, Value, only_column, refuse_columns, to_numbers

if TYPE_CHECKING:
    from tuiframe.widgets.charts.chart import Chart

Kind: TypeAlias = Literal["line", "scatter", "bar", "barh", "area", "histogram"]

_PLAIN = {float, int, np.float64, np.float32, np.int64, np.int32, type(None)}
_TIMES = (date, timedelta, np.datetime64, np.timedelta64)

checked_kind = checks.one_of("line", "scatter", "bar", "barh", "area", "histogram")


def _checked_name(name: object) -> str:
    if not isinstance(name, str):
        raise TypeError(f"the name of a series is a str, not {kit.quote(name)}")
    return name


_CHECKS: dict[str, Callable[[Any], Any]] = {
    "name": _checked_name,
    "kind": checks.optional(checked_kind),
    "color": checks.color,
    "bins": checked_bins,
    "axis": checks.one_of("y", "y2"),
    "visible": bool,
}


class _Batch(NamedTuple):
    """Points that were read and checked."""

    y: Floats
    given: Positions | None
    times: Domain | None


class Series:
    """One set of points in a `Chart`, which `Chart.add` makes. Any thread may change it.

    Attributes:
        name: What the legend calls it.
        kind: As for `Chart`. Assign None to follow the chart's.
        color: A colour or a role of the theme, or None for the next of the theme's series.
        bins: As for `Chart`. Assign None to follow the chart's.
        axis: "y", or "y2" for the second y axis.
        visible: A hidden series keeps its place in the legend.

    Example:
        ```python
        from tuiframe.widgets import Chart

        errors = Chart().add(name="errors", color="error")
        errors.append(3)
        ```
    """

    name: str
    kind: Kind
    color: tf.ColorLike | None
    bins: Bins
    axis: Literal["y", "y2"]
    visible: bool

    def __init__(self, owner: SeriesList, history: int | None, **options: Any) -> None:
        self._owner, self._chart, self._lock = owner, owner.chart, owner.lock
        self._history = checks.limit(history)
        self._points = Points(self._history or self._chart.history)
        defaults = {"kind": None, "color": None, "bins": None, "axis": "y", "visible": True}
        for name, value in (defaults | options).items():
            setattr(self, name, value)

    if not TYPE_CHECKING:

        def __setattr__(self, name, value):
            if name in _CHECKS:
                value = _CHECKS[name](value)
            if value is None and name in ("kind", "bins"):
                vars(self).pop(name, None)
            else:
                super().__setattr__(name, value)
            if name in _CHECKS:
                self._owner.looks = object()
                self._refresh()

        def __getattr__(self, name):
            if name in ("kind", "bins"):
                return getattr(self._chart, name)
            raise AttributeError(f"a Series has no attribute {name!r}")

    def __len__(self) -> int:
        return len(self._points)

    def __bool__(self) -> bool:
        return True

    def __repr__(self) -> str:
        return f"<Series {self.name!r}: {self.kind} of {len(self)} points>"

    @property
    def y(self) -> Floats:
        """The values, read-only, with NaN for a gap."""
        return snapshot_of(self).y

    @property
    def x(self) -> Floats:
        """The positions, read-only. A time is in seconds since 1970, and a category is its index.

        A time without a zone is counted as if it were in UTC.
        """
        return snapshot_of(self).x

    def append(self, value: Value, *, x: Position = None) -> None:
        """Add a point.

        Args:
            value: A number or a duration. Every kind of null is a gap.
            x: Its position. By default it comes one after the last, or on a time axis now. A
                category that is there already takes the new value.
        """
        with self._lock:
            _append(self._chart, [self], [value], x)
        self._refresh()

    def extend(self, values: Any, *, x: Iterable[Position] | Any = None) -> None:
        """Add points.

        Args:
            values: One column of numbers. A pandas series brings its index, and a dict its keys.
            x: Their positions, or the name of the column of `values` that holds them.
        """
        self._take(self._read_one(values, x))

    def replace(self, values: Any, *, x: Iterable[Position] | Any = None) -> None:
        """Change all the points in one step.

        Args:
            values: As for `extend`.
            x: As for `extend`.
        """
        self._take(self._read_one(values, x, fresh=True), fresh=True)

    def clear(self) -> None:
        """Drop all the points."""
        with self._lock:
            self._points.clear()
        self._refresh()

    def feed(self, source: AsyncIterable[Value | tuple[Position, Value]]) -> tf.Job:
        """Append each item of an async iterable.

        Args:
            source: Gives values, or pairs of `(x, value)`.
        """
        return feed_points(self._chart, source, self.append)

    def _refresh(self) -> None:
        kit.unshadowed(self._chart).refresh()

    def _unit_option(self) -> str:
        return "x_unit" if self.kind == "histogram" else "unit" if self.axis == "y" else "y2_unit"

    def _read_one(self, values: Any, x: Any, *, fresh: bool = False) -> _Batch:
        given: Positions | None
        if _is_name(x):
            columns, given = _split(self._chart, values, x)
            if len(columns) != 1:
                raise ValueError(f"a series is one column, not {[each.name for each in columns]}")
            return self._read(columns[0], given, fresh=fresh)
        given = _given_positions(self._chart, values, x)
        return self._read(only_column(values), given, fresh=fresh, keyed=_is_flat_dict(values))

    def _read(
        self, column: data.DataColumn, given: Positions | None, *, fresh: bool, keyed: bool = False
    ) -> _Batch:
        chart, samples, times = self._chart, self.kind == "histogram", None
        y: Floats
        if samples and column.kind == "time":
            y, times = column.floats(), Domain("times", column.zone)
        else:
            y = _numbers(chart, column, self._unit_option())
        if given is not None and len(given.x) != len(y):
            of = "" if column.name is None else f" of {column.title!r}"
            raise ValueError(f"there are {len(y)} values{of}, but {len(given.x)} positions in x")
        if given is None and column.index is not None and not samples:
            timed = column.index.kind in ("time", "duration")
            if not fresh and len(self):
                keyed = (keyed and not timed) or self._points.domain.of == "names"
            elif self.kind in ("bar", "barh"):
                keyed |= _are_keys(column.index, column.name)
            else:
                keyed &= not timed
            given = read_positions(
                chart, column.index, as_names=keyed or column.index.kind == "object"
            )
        if samples and given is not None and (given.names or not np.isfinite(given.x).all()):
            given = None  # A sample counts, wherever it was taken.
        if given is not None and given.domain.of == "numbers" and chart.x_scale == "time":
            given = given._replace(domain=POSIX)
        if not fresh and len(y):
            self._points.check(self._next()[1] if given is None else given.domain)
        return _Batch(y, given, times)

    def _next(self, *, single: bool = False) -> tuple[float, Domain]:
        """The position of a point that is given none."""
        points, chart = self._points, self._chart
        if points.domain.of == "names":
            raise ValueError("the points of this series have names; give one as x")
        if points.domain.of == "times" or (scale := chart.x_scale) == "time":
            return now_in(points.domain)
        if single and scale is None and not len(points) and isinstance(chart.window, Seconds):
            return now_in(POSIX)
        return points.last + 1, points.domain

    def _take(self, batch: _Batch, *, fresh: bool = False) -> None:
        y, given, times = batch
        with self._lock:
            if fresh:
                self._points.clear()
            if len(y):
                if given is None:
                    first, domain = self._next()
                    given = Positions(first + np.arange(len(y)) * (domain.of != "times"), domain)
                known = self._points.times
                if known and times and known.zone and times.is_wall:
                    y = data.localize(y, known.zone)
                self._points.times = known.joined(times) if known and times else known or times
                self._points.extend(y, given)
        self._refresh()


def snapshot_of(series: Series) -> Snapshot:
    """The points of a series as they are now."""
    with series._lock:
        return series._points.snapshot()


class SeriesList:
    """The series of a chart. It finds those that some data is meant for, and makes the missing."""

    def __init__(self, chart: Chart) -> None:
        self.chart, self.lock = chart, threading.RLock()
        self.all: tuple[Series, ...] = ()
        self.looks = object()
        """Is replaced when an option of a series has changed."""
        self._x_name: Hashable = None  # The column that held the positions the last time.

    def add(self, values: Any, x: Any, history: int | None, **options: Any) -> Series:
        """Make a series of some points."""
        series = Series(self, history, **options)
        series.extend(values, x=x)
        with self.lock:
            self.all += (series,)
        series._refresh()
        return series

    def discard(self, series: Series | str) -> None:
        """Take out a series, or those of a name."""
        with self.lock:
            self.all = tuple(each for each in self.all if series not in (each, each.name))

    def keep(self, history: int | None) -> None:
        """Give a history to the series that have none of their own."""
        with self.lock:
            for series in self.all:
                series._points.keep(series._history or history)

    def latest(self) -> Position:
        """The position of the newest point, or on a time axis the present."""
        with self.lock:
            series = _foremost(self.all or (Series(self, None, name=""),))
            if keys := series._points.snapshot().keys:
                return keys[-1][0] if isinstance(keys[-1], tuple) else str(keys[-1])
            at, domain = series._next(single=True)
            if domain.of == "times":
                return Moment(at, domain.zone)
            return series._points.last if len(series) else 0

    def append(self, value: Any, x: Any) -> None:
        """Add a point to the first series, or one to each that a dict names."""
        with self.lock:
            if type(value) is not dict and not isinstance(value, Mapping):
                value = {None: value}
            elif x is None and self._x_name is not None and self._x_name in value:
                value = dict(value)
                x = value.pop(self._x_name)
                x = np.nan if x is None else x
            elif x is None and self._are_positions(value):
                self.extend(value, None)
                return
            targets, new = self._find([name if name is None else str(name) for name in value])
            _append(self.chart, targets, [*value.values()], x)
            self.all += new

    def extend(self, values: Any, x: Any, *, fresh: bool = False) -> None:
        """Add points in any form. With `fresh`, they take the place of all that were there."""
        given: Positions | None
        if _is_name(x):
            (columns, given), x_name = _split(self.chart, values, x), x
        else:
            given, x_name = _given_positions(self.chart, values, x), self._x_name
            columns = data.read_columns(values)
            if x is None and x_name is not None and any(c.name == x_name for c in columns):
                columns, given = _split(self.chart, columns, x_name)
            elif (name := getattr(x, "name", None)) is not None and len(columns) > 1:
                columns = [c for c in columns if c.name != name or c.kind == "number"]
        flat, named = _is_flat_dict(values), _has_names(values, columns)
        if len(columns) > 1 and not (named or _is_name(x)):
            refuse_columns(columns)
        named = not flat and (named or len(columns) > 1)
        with self.lock:
            targets, new = self._find([column.title if named else None for column in columns])
            batches = [
                series._read(column, given, fresh=fresh, keyed=flat)
                for series, column in zip(targets, columns, strict=True)
            ]
            for series, batch in zip(targets, batches, strict=True):
                series._take(batch, fresh=fresh)
            kept = tuple(each for each in self.all if not fresh or each in targets)
            self.all, self._x_name = kept + new, x_name

    def _are_positions(self, row: Mapping[Any, Any]) -> bool:
        """Whether the keys of a dict are times or a chart's categories, and not its series."""
        if isinstance(next(iter(row), None), _TIMES):
            return True
        if not self.all or self.all[0]._points.domain.of != "names":
            return False
        return [each.name for each in self.all] == [""] or not _is_flat_dict(row)

    def _find(self, names: list[str | None]) -> tuple[list[Series], tuple[Series, ...]]:
        """The series of each name, None being the first; and those of them that are new."""
        if names == [series.name for series in self.all]:
            return [*self.all], ()
        by_name: dict[str | None, list[Series]] = {None: [*self.all[:1]]}
        for series in reversed(self.all):
            by_name.setdefault(series.name, []).append(series)
        found, new = [], []
        for name in names:
            if by_name.get(name):
                found.append(by_name[name].pop())
            else:
                found.append(Series(self, None, name=name or ""))
                new.append(found[-1])
        return found, tuple(new)


def feed_points(
    chart: tf.Widget, source: AsyncIterable[Any], append: Callable[..., None]
) -> tf.Job:
    """Call `append(value, x=x)` for each item, which is a value or `(x, value)`."""

    def take(item: Any) -> None:
        x, value = item if isinstance(item, tuple) and len(item) == 2 else (None, item)
        append(value, x=x)

    return kit.feed(chart, source, take)


def _append(chart: Chart, targets: list[Series], values: list[Any], x: Any) -> None:
    """Add a point to each of some series, all at one x, so that one that joins late is in step.

    The caller holds the lock.
    """
    if isinstance(x, str) or not _PLAIN.issuperset(map(type, values)):
        given = None if x is None else read_positions(chart, data.read_column([x]), as_names=False)
        if given is None and values:
            at, domain = _foremost(targets)._next(single=True)
            given = Positions(np.array([at]), domain)
        batches = [
            series._read(data.read_column([y]), given, fresh=False)
            for series, y in zip(targets, values, strict=True)
        ]
        for series, batch in zip(targets, batches, strict=True):
            series._take(batch)
        return
    if x is not None:
        at, domain = read_position(chart, x)
        domain = POSIX if domain.of == "numbers" and chart.x_scale == "time" else domain
    elif values:
        at, domain = _foremost(targets)._next(single=True)
    for series in targets:
        series._points.check(domain)
    for series, value in zip(targets, values, strict=True):
        series._points.append(data.to_float(value), at, domain)


def _foremost(series: Iterable[Series]) -> Series:
    return max(series, key=lambda each: (each._points.domain.zone is not None, each._points.last))


def _is_name(x: Any) -> bool:
    return isinstance(x, str | int)


def _is_flat_dict(values: Any) -> bool:
    """Whether this is a dict of categories to numbers."""
    return isinstance(values, Mapping) and not any(
        isinstance(each, Iterable) and getattr(each, "ndim", 1) for each in values.values()
    )


def _has_names(values: Any, columns: list[data.DataColumn]) -> bool:
    """Whether the columns have the names of series. A lone column, or plain rows, have none."""
    if isinstance(values, Mapping) or hasattr(type(values), "columns"):
        return True
    is_lone = hasattr(values, "dtype") and not getattr(values.dtype, "names", None)
    return not is_lone and any(isinstance(column.name, str) for column in columns)


def _are_keys(index: data.DataColumn, name: Hashable) -> bool:
    """Whether the numbers of an index, such as status codes, are better taken as categories."""
    if index.kind != "number" or not 1 < len(index) <= 100:
        return index.kind == "number" and name in ("count", "proportion")
    gaps = np.diff(keys := np.sort(index.floats()))
    if name in ("count", "proportion") or not gaps.sum() <= 3 * len(index) * gaps.min():
        return True
    # No tick would name these bars.
    return bool(gaps.min()) and are_multiples(keys, 1) and not are_multiples(keys, gaps.min())


def _given_positions(chart: tf.Widget, values: Any, x: Any) -> Positions | None:
    if x is None:
        return None
    if _is_flat_dict(values) and values:
        raise TypeError("a dict of numbers has its categories as keys, and takes no x")
    return read_positions(
        chart, data.read_column(x, getattr(x, "name", None) or "x"), as_names=False
    )


def _split(chart: tf.Widget, values: Any, x: Hashable) -> tuple[list[data.DataColumn], Positions]:
    """The columns of values, and the positions that the column of a name holds."""
    is_read = isinstance(values, list) and values and isinstance(values[0], data.DataColumn)
    columns: list[data.DataColumn] = values if is_read else data.read_columns(values)
    if all(column.name is None and not len(column) for column in columns):  # No rows, no names.
        return [], Positions(np.zeros(0), NAMES)
    found = data.find_column(columns, x)
    others = [column for column in columns if column is not found]
    return others, read_positions(chart, found, as_names=False)


def _numbers(chart: tf.Widget, column: data.DataColumn, option: str) -> Floats:
    try:
        return to_numbers(chart, column, option)
    except TypeError as error:
        if column.name is None or column.kind not in ("time", "text", "category"):
            raise
        raise TypeError(f"{error}; leave it out, or pass x={kit.quote(column.name)}") from None
