"""The data of a chart."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import AsyncIterable, Callable, Iterable
from datetime import UTC, date, tzinfo
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

import tuiframe as tf
from tuiframe.kit.checks import checked_color, checked_history, one_of
from tuiframe.kit.feeding import feed
from tuiframe.kit.numbers import Number, to_float, to_floats
from tuiframe.kit.plotting.dots import Floats
from tuiframe.kit.plotting.times import seconds_of

Kind: TypeAlias = Literal["line", "scatter", "bar", "area", "histogram"]
Position: TypeAlias = Number | date | np.datetime64 | str
"""A place on the x axis: a number, a time, or the name of a category."""
Bins: TypeAlias = int | Iterable[Number] | None

checked_kind = one_of("line", "scatter", "bar", "area", "histogram")

_MOST_BINS = 100_000


class Domain(NamedTuple):
    """What the numbers on an x axis stand for."""

    of: Literal["counts", "numbers", "times", "names"]
    zone: tzinfo | None = None


Positions: TypeAlias = tuple[Floats, Domain, list[str]]
"""Positions as floats, what they stand for, and their names if they are categories."""


class Snapshot(NamedTuple):
    """The points of a series at one moment. Later changes leave these arrays alone."""

    y: Floats
    x: Floats
    ascending: bool
    domain: Domain
    names: tuple[str, ...]


class Series:
    """One set of points in a `Chart`, which `Chart.add` makes. Any thread may change it."""

    _points: Floats  # A row of y and one of x, of which `_start` to `_end` are in use.
    _start: int
    _end: int
    _last: float
    _ascending: bool

    def __init__(
        self,
        chart: tf.Widget,
        name: str,
        kind: Kind,
        color: tf.ColorLike | None,
        history: int | None,
        bins: Bins,
    ) -> None:
        self._chart, self._own_lock = chart, threading.RLock()
        self.name, self.kind, self.color, self.bins = name, kind, color, bins
        self.visible = True
        """A hidden series keeps its place in the legend."""
        self._history = checked_history(history)
        self.clear()

    def __setattr__(self, name: str, value: Any) -> None:
        check = _CHECKS.get(name)
        super().__setattr__(name, value if check is None else check(value))
        if check is not None:
            self._chart.refresh()

    def __len__(self) -> int:
        return self._end - self._start

    def __bool__(self) -> bool:
        return True

    def __repr__(self) -> str:
        return f"<Series {self.name!r}: {self.kind} of {len(self)} points>"

    @property
    def y(self) -> Floats:
        """The values, read-only, with NaN for a gap."""
        return self._snapshot().y

    @property
    def x(self) -> Floats:
        """The positions, read-only. A time is in POSIX seconds, and a category is its index."""
        return self._snapshot().x

    def append(self, value: Number, *, x: Position = None) -> None:
        """Add a point. Without `x` it comes one after the last, or on a time axis now.

        A category that is there already takes the new value.
        """
        y = to_float(value)
        if isinstance(x, str):
            self.extend([y], x=[x])
            return
        with self._own_lock:
            self._append(y, *(self._next() if x is None else position(x)))

    def extend(self, values: Iterable[Number], *, x: Iterable[Position] | None = None) -> None:
        """Add points. A pandas series brings its index as `x`."""
        self._take(*checked_points(values, x), replace=False)

    def replace(self, values: Iterable[Number], *, x: Iterable[Position] | None = None) -> None:
        """Change all the points in one step."""
        self._take(*checked_points(values, x), replace=True)

    def clear(self) -> None:
        """Drop all the points."""
        with self._own_lock:
            self._points = np.empty((2, 0))
            self._start = self._end = 0
            self._ascending, self._last = True, -1.0
            self._domain = Domain("counts")
            self._names: dict[str, int] = {}
            self._memo: dict[str, Any] = {}  # What frames have worked out from the points.
        self._chart.refresh()

    def feed(self, source: AsyncIterable[Number | tuple[Position, Number]]) -> tf.Job:
        """Append each item of an async iterable: a value, or `(x, value)`."""
        return feed_points(self._chart, source, self.append)

    def _snapshot(self) -> Snapshot:
        with self._own_lock:
            points = self._points[:, self._start : self._end]
            points.flags.writeable = False
            return Snapshot(points[0], points[1], self._ascending, self._domain, (*self._names,))

    def _append(self, y: float, x: float, domain: Domain) -> None:
        with self._own_lock:
            if not (math.isfinite(x) and self._start < self._end < self._points.shape[1]):
                self._store(np.array([y]), np.array([x]), domain, [])
                return
            self._join(domain)
            self._ascending &= x >= self._last
            self._points[0, self._end], self._points[1, self._end], self._last = y, x, x
            self._end += 1
            self._start = max(self._start, self._end - (self._history or self._end))
        self._chart.refresh()

    def _next(self) -> tuple[float, Domain]:
        if self._domain.of == "names":
            raise ValueError("the points of this series have names; give one as x")
        if self._domain.of == "times":
            return time.time(), self._domain
        if getattr(self._chart, "x_scale", None) == "time":
            return time.time(), Domain("numbers")
        return self._last + 1, self._domain

    def _take(self, y: Floats, given: Positions | None, *, replace: bool) -> None:
        with self._own_lock:
            if replace:
                self.clear()
            if given is None or (self.kind == "histogram" and given[2]):  # Samples have no names.
                first, domain = self._next()
                timed = domain.of == "times" or getattr(self._chart, "x_scale", None) == "time"
                given = first + np.arange(len(y)) * (not timed), domain, []
            if len(y):
                self._store(y, *given)

    def _join(self, domain: Domain) -> None:
        mine = self._domain.of
        if mine != domain.of:
            if len(self) and "names" in (mine, domain.of):
                raise TypeError("x cannot mix the names of categories with numbers or times")
            if not len(self) or mine == "counts" or domain.of == "times":
                self._domain = domain

    def _store(self, y: Floats, x: Floats, domain: Domain, names: list[str]) -> None:
        self._join(domain)
        if names:
            values = dict(zip(self._names, self._snapshot().y.tolist(), strict=True))
            values.update(zip(names, y.tolist(), strict=True))
            kept = list(values)[-(self._history or len(values)) :]
            self._names = {name: index for index, name in enumerate(kept)}
            y, x = np.array([values[name] for name in kept]), np.arange(len(kept), dtype=float)
            self._points, self._start, self._end = np.empty((2, 0)), 0, 0
        if not (known := np.isfinite(x)).all():
            # A point without a place is a gap, at the place of the one before.
            first = self._last if len(self) or not known.any() else x[known][0]
            latest = np.maximum.accumulate(np.where(known, np.arange(1, len(x) + 1), 0))
            y, x = np.where(known, y, np.nan), np.append(first, x)[latest]
        if not len(self) and not known.any():
            return
        if self._history is not None:
            y, x = y[-self._history :], x[-self._history :]
            self._start = max(self._start, self._end + len(y) - self._history)
        if self._end + len(y) > self._points.shape[1]:
            # A new array, since a frame that is being drawn may hold the old one.
            old = self._points[:, self._start : self._end]
            self._points = np.empty((2, (len(self) + len(y)) * 3 // 2 + 16))
            self._points[:, : len(self)] = old
            self._start, self._end = 0, len(self)
            self._ascending = self._ascending or _ascends(old[1])
        self._ascending = _ascends(x) and (
            not len(self) or (self._ascending and x[0] >= self._last)
        )
        self._points[0, self._end : self._end + len(y)] = y
        self._points[1, self._end : self._end + len(y)] = x
        self._end, self._last = self._end + len(y), float(x[-1])
        self._chart.refresh()


def feed_points(
    chart: tf.Widget, source: AsyncIterable[Any], append: Callable[..., None]
) -> tf.Job:
    """Call `append(value, x=x)` for each item, which is a value or `(x, value)`."""

    def take(item: Any) -> None:
        x, value = item if isinstance(item, tuple) and len(item) == 2 else (None, item)
        append(value, x=x)

    return feed(chart, source, take)


def checked_points(values: Any, x: Any) -> tuple[Floats, Positions | None]:
    """The values of a series as floats, and their positions if they have any."""
    y = to_floats(values)
    if y.ndim != 1:
        raise ValueError(f"a series is one row of numbers, but these have the shape {y.shape}")
    if x is None and hasattr(values, "iloc"):
        x = values.index
    given = None if x is None else positions(x)
    if given is not None and len(given[0]) != len(y):
        raise ValueError(f"there are {len(y)} values, but {len(given[0])} positions in x")
    return y, given


def position(x: object) -> tuple[float, Domain]:
    """A number or a time as a float, and which it was."""
    if isinstance(x, date):
        return seconds_of(x), Domain("times", getattr(x, "tzinfo", None))
    if isinstance(x, np.datetime64):
        return float(positions(np.array([x]))[0][0]), Domain("times", UTC)
    return to_float(x), Domain("numbers")


def positions(x: Any) -> Positions:
    """Numbers, times or names, checked."""
    if isinstance(x, str | bytes) or not isinstance(x, Iterable):
        raise TypeError(f"x is a sequence of numbers, times or names, not {x!r}")
    zone = getattr(getattr(x, "dtype", None), "tz", None)
    if zone is not None:
        x = np.asarray(x, "datetime64[us]")  # pandas converts to UTC.
    items: Any = np.asanyarray(x) if hasattr(x, "__array__") else list(x)
    first = next((item for item in items if item is not None), None)
    if isinstance(first, str):
        if not all(isinstance(item, str) for item in items):
            raise TypeError("x cannot mix the names of categories with numbers or times")
        return np.zeros(len(items)), Domain("names"), list(map(str, items))
    if isinstance(first, np.datetime64):
        # These have no zone, so they are shown as written.
        since = np.asarray(items, "datetime64[us]") - np.datetime64(0, "us")
        return since / np.timedelta64(1, "s"), Domain("times", zone or UTC), []
    if isinstance(first, date):
        return np.array([position(item)[0] for item in items]), position(first)[1], []
    if (numbers := to_floats(items)).ndim != 1:
        raise ValueError(f"x is one row of positions, but these have the shape {numbers.shape}")
    return numbers, Domain("numbers"), []


def _ascends(x: Floats) -> bool:
    return bool((x[1:] >= x[:-1]).all())


def _checked_name(name: object) -> str:
    if not isinstance(name, str):
        raise TypeError(f"the name of a series is a str, not {name!r}")
    return name


def checked_bins(bins: Any) -> Bins:
    """A number of bins, their rising edges, or None."""
    if bins is None:
        return None
    if isinstance(bins, int | np.integer):
        if not 1 <= bins <= _MOST_BINS:
            raise ValueError(f"a histogram has from 1 to {_MOST_BINS:,} bins, not {bins}")
        return int(bins)
    edges = to_floats(bins)
    if (
        edges.ndim != 1
        or len(edges) < 2
        or not np.isfinite(edges).all()
        or min(np.diff(edges)) <= 0
    ):
        raise ValueError(f"the edges of bins are two or more rising numbers, not {bins!r}")
    return tuple(edges.tolist())


_CHECKS: dict[str, Any] = {
    "name": _checked_name,
    "kind": checked_kind,
    "color": checked_color,
    "bins": checked_bins,
    "visible": bool,
}
