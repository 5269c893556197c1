"""Times as seconds since 1970. One without a zone is a wall time, counted as if it were in UTC."""

import math
import re
from datetime import UTC, date, datetime, timedelta, timezone, tzinfo
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from tuiframe._messages import quote
from tuiframe.kit.numbers import is_missing

Zone: TypeAlias = tzinfo | Literal["local"]

_FIRST, _LAST = -6.2135e10, 2.534e11  # A little within the calendar, whatever the zone.
_EPOCH = datetime(1970, 1, 1)
_EPOCH_DAY = _EPOCH.toordinal()
_EPOCH_UTC = _EPOCH.replace(tzinfo=UTC)


def is_time_type(kind: type) -> bool:
    """Whether the values of a type are points in time. A pandas period stands for its start."""
    return issubclass(kind, date | np.datetime64) or hasattr(kind, "start_time")


def to_seconds(moment: Any, zone: tzinfo | None = None) -> float:
    """A point in time as seconds since 1970, and any kind of null as NaN.

    The result never depends on the machine's zone, nor on the type that carries the time.

    Args:
        moment: A date, a datetime, or a time or a period of numpy, pandas or pyarrow.
        zone: The zone of a time that has none. By default it is counted as if it were in UTC.

    Raises:
        TypeError: The value is not a time.
    """
    if is_missing(moment):
        return math.nan
    if isinstance(moment, datetime):
        if moment.utcoffset() is not None:
            # Unlike `timestamp`, a difference works on the calendar's first and last days.
            return datetime.__sub__(moment, _EPOCH_UTC).total_seconds()
        wall = datetime.__sub__(moment.replace(tzinfo=None), _EPOCH).total_seconds()
    elif isinstance(moment, date):
        wall = (moment.toordinal() - _EPOCH_DAY) * 86400.0
    elif isinstance(moment, np.datetime64):
        wall = float(seconds_of_array(np.array([moment]))[0])
    elif hasattr(moment, "as_py"):
        return to_seconds(moment.as_py(), zone)
    elif is_time_type(type(moment)):
        return to_seconds(moment.start_time, zone)
    else:
        raise TypeError(f"expected a time, not {quote(moment):.60} ({type(moment).__name__})")
    return wall if zone is None else wall - utc_offset(wall, zone)


def utc_offset(wall: float, zone: Zone) -> float:
    """How many seconds a zone's clocks are ahead of UTC when they show a wall time."""
    if isinstance(zone, str):
        return offset_at(wall - offset_at(wall, zone), zone)
    moment = _EPOCH + timedelta(seconds=min(max(wall, _FIRST), _LAST))
    # The zones of pytz give a wrong offset unless they are asked in their own way.
    zoned = zone.localize(moment) if hasattr(zone, "localize") else moment.replace(tzinfo=zone)
    return (zoned.utcoffset() or timedelta()).total_seconds()


def aware(seconds: float, zone: Zone) -> datetime:
    """POSIX seconds in a zone, or the nearest time that Python can convert."""
    moment = _EPOCH_UTC + timedelta(seconds=min(max(seconds, _FIRST), _LAST))
    try:
        return moment.astimezone(None if isinstance(zone, str) else zone)
    except (OSError, OverflowError, ValueError):  # Windows has no local time before 1970.
        return datetime.now().astimezone(None if isinstance(zone, str) else zone)


def offset_at(seconds: float, zone: Zone) -> float:
    """How many seconds a zone's clocks are ahead of UTC at some POSIX seconds."""
    return 0 if zone is UTC else (aware(seconds, zone).utcoffset() or timedelta()).total_seconds()


def localize(walls: NDArray[np.floating[Any]], zone: Zone) -> NDArray[np.float64]:
    """The POSIX seconds at which a zone's clocks show some wall times, as a new array.

    Args:
        walls: What `to_seconds` gives for times without a zone. NaN stays NaN.
        zone: A `tzinfo`, or "local" for the machine's.
    """
    seconds, known = np.array(walls, np.float64), np.isfinite(walls)
    # Clocks change on a quarter of an hour, so one look at each is enough.
    quarters, which = np.unique(seconds[known] // 900 * 900, return_inverse=True)
    seconds[known] -= np.array([utc_offset(at, zone) for at in quarters.tolist()])[which]
    return seconds


def seconds_of_array(values: NDArray[Any]) -> NDArray[np.float64]:
    """An array of `datetime64` or `timedelta64` in seconds, with NaN for NaT."""
    if np.datetime_data(values.dtype)[0] in ("Y", "M", "generic"):
        values = values.astype(f"{values.dtype.kind}8[s]")
    unit, count = np.datetime_data(values.dtype)
    ticks = values.astype(values.dtype.newbyteorder("="), copy=False).view(np.int64)
    if unit in ("W", "D", "h", "m", "s"):
        seconds = ticks * float(np.timedelta64(count, unit) / np.timedelta64(1, "s"))  # type: ignore[call-overload]
    else:
        per_second = 1000 ** (1 + ("ms", "us", "ns", "ps", "fs", "as").index(unit))
        ticks = ticks if count == 1 else ticks * count
        if per_second <= 1_000_000:
            seconds = ticks / per_second
        else:  # A float cannot hold all the ticks.
            whole = ticks // per_second
            seconds = whole + (ticks - whole * per_second) / per_second
    seconds[np.isnat(values)] = np.nan
    return np.asarray(seconds, np.float64)


def zone_named(name: str) -> tzinfo:
    """A zone from its name in the tz database, or from an offset such as "+05:30"."""
    if name == "UTC":
        return UTC
    if offset := re.fullmatch(r"(?:UTC)?([-+])(\d\d):?(\d\d)?", name):
        ahead = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
        return timezone(-ahead if offset[1] == "-" else ahead)
    from zoneinfo import ZoneInfo

    return ZoneInfo(name)
