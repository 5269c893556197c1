"""Times on an axis: POSIX seconds, shown on the wall clock of a zone."""

from __future__ import annotations

import math
from calendar import monthrange
from collections.abc import Sequence
from datetime import datetime, time, timedelta
from itertools import pairwise

from tuiframe.kit.data.times import Zone, aware, offset_at
from tuiframe.kit.plotting.ticks import Ticks, multiples, round_steps

_MINUTE, _HOUR, _DAY, _MONTH, _YEAR = 60, 3600, 86400, 2_629_800, 31_557_600
_STEPS = (
    *(1, 2, 5, 10, 15, 30),
    *(count * _MINUTE for count in (1, 2, 5, 10, 15, 30)),
    *(count * _HOUR for count in (1, 2, 3, 6, 12)),
    *(count * _DAY for count in (1, 2, 7, 14)),
    *(count * _MONTH for count in (1, 2, 3, 6)),
)
_EPOCH = datetime(1970, 1, 1)
_FIRST, _LAST = (datetime.min - _EPOCH).total_seconds(), (datetime.max - _EPOCH).total_seconds() - 1


def is_datable(low: float, high: float) -> bool:
    """Whether the calendar reaches over a range, leaving aside the margins of an axis."""
    margin = min(high - low, 2000 * _YEAR) + _DAY
    return (
        low >= _FIRST - margin and high <= _LAST + margin and low <= _LAST and high >= _FIRST - _DAY
    )


def time_ticks(low: float, high: float, most: float, zone: Zone, finest: float) -> Ticks:
    """About `most` round times at most. Where a larger unit begins, the label names that."""
    least = max((high - low) / max(most, 1), finest)
    low = max(low, _FIRST - offset_at(low, zone))
    high = min(high, _LAST - offset_at(high, zone))
    if least <= 0.5:
        step = next(round_steps(max(least, 1e-6), 1))
        decimals = -math.floor(math.log10(step))
        half = timedelta(seconds=10**-decimals / 2)  # The digits are cut, not rounded.
        return [
            (value, f"{_wall(value, zone) + half:%M:%S.%f}"[: 6 + decimals])
            for value in multiples(low, high, step)
        ]
    step = next((step for step in _STEPS if step >= least), 0)
    step = step or next(round_steps(max(least / _YEAR, 1), 1)) * _YEAR
    if step <= _HOUR:  # Counted in real time, so that a change of the clocks leaves no hole.
        offset = offset_at(low, zone)
        values = [value - offset for value in multiples(low + offset, high + offset, step)]
        walls = [_wall(value, zone) for value in values]
    else:
        walls = _round_walls(_wall(low, zone), _wall(high, zone), step)
        values = [(wall - _EPOCH).total_seconds() for wall in walls]
        values = [value - offset_at(value - offset_at(value, zone), zone) for value in values]
    ticks = [(value, _label(wall, step)) for value, wall in zip(values, walls, strict=True)]
    if len(set(walls)) < len(walls):  # The clocks went back, and an hour came twice.
        ticks = [(value, f"{label} {aware(value, zone):%Z}") for value, label in ticks]
    return [tick for tick in ticks if low <= tick[0] <= high]


def date_ticks(dates: Sequence[float], low: float, high: float, most: float, zone: Zone) -> Ticks:
    """About `most` of some dates at most. The last days of months or years stand for those.

    There are none if any has a time of day, or if the usual ticks fall on them anyway.
    """
    walls = [_wall(value, zone) for value in dates]
    timed = any(wall.time() != time() for wall in walls)
    if timed or len(walls) < 2 or all(wall.day == 1 for wall in walls):
        return []
    years = walls[0].year != walls[-1].year
    if any(wall.day != monthrange(wall.year, wall.month)[1] for wall in walls):
        form = "{0:%Y-%m-%d}" if dates[-1] - dates[0] > _YEAR else "{0:%b} {0.day}"
    elif any(wall.month != 12 for wall in walls):
        form = "{0:%b} {0.year}" if years else "{0:%b}"
    else:
        form = "{0.year}"
    # Months differ in length, so that even steps of them need some slack.
    least, ticks = (high - low) / max(most, 1), Ticks()
    usual = min(b - a for a, b in pairwise(dates))
    least = (math.ceil(least / usual) - 0.5) * usual
    for value, wall in zip(dates, walls, strict=True):
        if low <= value <= high and not (ticks and value - ticks[-1][0] < least):
            ticks.append((value, form.format(wall)))
    return ticks


def format_time(value: float, span: float, zone: Zone, finest: float) -> str:
    """A time for a read-out, as exact as a view of `span` seconds calls for."""
    wall = _wall(value, zone)
    if (span > 2 * _DAY or finest >= _DAY) and wall.time() == time():
        return wall.date().isoformat()
    if span < 20 and finest < 1:
        return wall.time().isoformat("milliseconds" if span > 0.02 else "microseconds")
    return wall.isoformat(" ", "seconds" if span < 2 * _DAY else "minutes")


def _wall(seconds: float, zone: Zone) -> datetime:
    return _EPOCH + timedelta(seconds=min(max(seconds + offset_at(seconds, zone), _FIRST), _LAST))


def _round_walls(start: datetime, end: datetime, step: float) -> list[datetime]:
    if step >= _MONTH:
        first, last = (12 * wall.year + wall.month - 1 for wall in (start, end))
        months = map(int, multiples(first, last, round(step / _MONTH)))
        return [datetime(month // 12, month % 12 + 1, 1) for month in months]
    # The calendar's first day is a Monday, so weeks begin on one.
    low, high = ((wall - datetime.min).total_seconds() for wall in (start, end))
    return [datetime.min + timedelta(seconds=seconds) for seconds in multiples(low, high, step)]


def _label(wall: datetime, step: float) -> str:
    if step >= _MONTH:
        return str(wall.year) if wall.month == 1 else f"{wall:%b}"
    if step >= _DAY or (step >= _MINUTE and wall.time() == time()):
        return f"{wall:%b} {wall.day}"
    return f"{wall:%H:%M}" if step >= _MINUTE else f"{wall:%H:%M:%S}"
