"""Times on an axis: POSIX seconds, shown on the wall clock of a zone. None is the local one."""

from __future__ import annotations

import math
from datetime import UTC, date, datetime, time, timedelta, tzinfo

from tuiframe.kit.plotting.ticks import Ticks, multiples, round_steps

_MINUTE, _HOUR, _DAY, _MONTH, _YEAR = 60, 3600, 86400, 2_629_800, 31_557_600
_STEPS = (
    *(1, 2, 5, 10, 15, 30),
    *(count * _MINUTE for count in (1, 2, 5, 10, 15, 30)),
    *(count * _HOUR for count in (1, 2, 3, 6, 12)),
    *(count * _DAY for count in (1, 2, 7, 14)),
    *(count * _MONTH for count in (1, 2, 3, 6)),
)
_EARLIEST, _LATEST = (datetime(year, 1, 1, tzinfo=UTC).timestamp() for year in (2, 9998))


def seconds_of(moment: date) -> float:
    """A date or a datetime in POSIX seconds; NaN for pandas' missing time."""
    if moment != moment:
        return math.nan
    if not isinstance(moment, datetime):
        moment = datetime.combine(moment, time())
    return datetime.timestamp(moment)  # A pandas Timestamp's own method takes naive as UTC.


def is_datable(low: float, high: float) -> bool:
    """Whether the calendar reaches over a range."""
    return low >= _EARLIEST and high <= _LATEST


def time_ticks(low: float, high: float, most: float, zone: tzinfo | None) -> Ticks:
    """About `most` round times at most. Where a larger unit begins, the label names that."""
    least = (high - low) / max(most, 1)
    if least <= 0.5:
        step = next(round_steps(max(least, 1e-6), 1))
        decimals = -math.floor(math.log10(step))
        return [
            (value, datetime.fromtimestamp(value, zone).strftime("%M:%S.%f")[: 6 + decimals])
            for value in multiples(low, high, step)
        ]
    step = next((step for step in _STEPS if step >= least), 0)
    step = step or next(round_steps(max(least / _YEAR, 1), 1)) * _YEAR
    start, end = (datetime.fromtimestamp(at, zone).replace(tzinfo=None) for at in (low, high))
    if step <= _HOUR:  # Counted in real time, so that a change of the clocks leaves no hole.
        offset = round(start.replace(tzinfo=UTC).timestamp() - low)
        values = [value - offset for value in multiples(low + offset, high + offset, step)]
    else:
        values = [wall.replace(tzinfo=zone).timestamp() for wall in _walls(start, end, step)]
    shown = (value for value in values if low <= value <= high)
    return [(value, _label(datetime.fromtimestamp(value, zone), step)) for value in shown]


def spell_time(value: float, span: float, zone: tzinfo | None) -> str:
    """A time for a read-out, as exact as a view of `span` seconds calls for."""
    moment = datetime.fromtimestamp(value, zone)
    if span < 20:
        return moment.time().isoformat("milliseconds")
    if span > 2 * _DAY and moment.time() == time():
        return moment.date().isoformat()
    return moment.replace(tzinfo=None).isoformat(" ", "seconds" if span < 2 * _DAY else "minutes")


def _walls(start: datetime, end: datetime, step: float) -> list[datetime]:
    if step >= _MONTH:
        first, last = (12 * wall.year + wall.month - 1 for wall in (start, end))
        months = map(int, multiples(first, last, round(step / _MONTH)))
        return [datetime(month // 12, month % 12 + 1, 1) for month in months]
    # The calendar's first day is a Monday, so weeks begin on one.
    low, high = ((wall - datetime.min).total_seconds() for wall in (start, end))
    return [datetime.min + timedelta(seconds=seconds) for seconds in multiples(low, high, step)]


def _label(moment: datetime, step: float) -> str:
    if step >= _MONTH:
        return str(moment.year) if moment.month == 1 else f"{moment:%b}"
    if step >= _DAY or (step >= _MINUTE and moment.time() == time()):
        return f"{moment:%b} {moment.day}"
    return f"{moment:%H:%M}" if step >= _MINUTE else f"{moment:%H:%M:%S}"
