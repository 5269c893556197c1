"""Reads one number, and writes numbers with their units."""

import math
import re
from collections.abc import Iterable
from datetime import timedelta
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple, SupportsFloat, TypeAlias

import numpy as np

from tuiframe._messages import quote

Number: TypeAlias = SupportsFloat | None
"""Anything with `__float__`, such as a numpy number or a `Decimal`, or None for a gap."""

_FLOATS = (float, np.floating)
_NULL_TYPES = ("NAType", "NaTType", "MaskedConstant")
_NOT_NUMBERS = (str, bytes, np.datetime64, np.complexfloating, np.void)


def is_missing(value: Any) -> bool:
    """Whether a value is None, or a NaN, NaT, NA, null or masked entry of any library.

    Args:
        value: Any object.
    """
    kind = type(value)
    if kind is str or kind is int:
        return False
    if value is None or kind.__name__ in _NULL_TYPES:
        return True
    if hasattr(kind, "as_py"):  # A pyarrow scalar.
        return is_missing(value.as_py())
    if hasattr(kind, "__len__"):  # Comparing a container may compare all that it holds.
        return False
    try:
        unequal = value != value
    except ArithmeticError:  # A signalling NaN.
        return True
    return unequal is True or unequal is np.True_


def to_float(value: Any, unit: str = "") -> float:
    """One number as a float, and any kind of null as NaN.

    Args:
        value: Anything with `__float__`, an array or a tensor of one element, or a duration.
        unit: What a duration is counted in, if this is a unit of time. Otherwise it is seconds.

    Raises:
        TypeError: The value is no number. Text is none, whatever it says.
    """
    if type(value) is float:
        return value
    if type(value) is int or isinstance(value, _FLOATS):
        return _widened(value)
    if is_missing(value):
        return math.nan
    if isinstance(value, timedelta):
        return value.total_seconds() / seconds_in(unit)
    if isinstance(value, np.timedelta64):
        return float(value / np.timedelta64(1, "s")) / seconds_in(unit)
    if hasattr(value, "as_py"):
        return to_float(value.as_py(), unit)
    if not isinstance(value, np.generic) and hasattr(value, "shape"):
        if math.prod(value.shape) != 1:
            raise TypeError(f"expected one number, not an array of the shape {tuple(value.shape)}")
        if isinstance(value, np.ndarray):
            return to_float(value.flat[0], unit)
        if hasattr(value, "item"):
            return to_float(value.item(), unit)
    if isinstance(value, _NOT_NUMBERS) or not hasattr(value, "__float__"):
        raise TypeError(
            f"expected a number or None, not {quote(value):.60} ({type(value).__name__})"
        )
    return _widened(value)


def _widened(value: Any) -> float:
    try:
        return float(value)
    except OverflowError:
        return -math.inf if value < 0 else math.inf


class DisplayUnit(NamedTuple):
    """A unit as it is written, such as GB/s for values that are given in MB/s."""

    factor: float
    """How many of the given unit make one of these."""
    before: str
    """What stands before the digits: the sign of a currency."""
    after: str
    """What stands after the digits, with its space."""

    def labels(self, values: Iterable[float]) -> list[str]:
        """Values in this unit, with the same decimals, and enough of them to tell all apart.

        Args:
            values: Finite numbers in the given unit, such as the ticks of an axis.
        """
        scaled = [value / self.factor + 0.0 for value in values]
        largest = max(map(abs, scaled), default=0.0)
        step = min((b - a for a, b in pairwise(sorted(set(scaled)))), default=largest / 10)
        if largest and not 1e-4 <= largest < 1e13:
            specs = [f".{digits}g" for digits in range(1, 18)]
        else:
            specs = [f"{',' * (largest >= 1e4)}.{decimals}f" for decimals in range(21)]
        for spec in specs:
            texts = [format(value, spec) for value in scaled]
            read = (float(text.replace(",", "")) for text in texts)
            if all(abs(a - b) <= step * 0.02 for a, b in zip(read, scaled, strict=True)):
                break
        return [self._around(text if text.strip("-0.") else "0") for text in texts]

    def _around(self, digits: str) -> str:
        if self.before and digits[0] == "-":
            return f"-{self.before}{digits[1:]}{self.after}"
        return f"{self.before}{digits}{self.after}"


class _Family(NamedTuple):
    """The units that a value may be written in, smallest first, and the one it is given in."""

    units: tuple[DisplayUnit, ...]
    given: DisplayUnit
    binary: bool = False
    counts: bool = False
    """Whether a multiple belongs to the number, as in "1.5k req/s"."""
    money: bool = False


_SI = {"p": -12, "n": -9, "µ": -6, "m": -3, "": 0, "k": 3, "M": 6, "G": 9, "T": 12, "P": 15}
_SI |= {"E": 18}
_BINARY = ("", "Ki", "Mi", "Gi", "Ti", "Pi", "Ei")
_PREFIX_ALIASES = {"u": "µ", "μ": "µ", "K": "k"}
# The smallest and the largest prefix that each unit is written with: nobody writes "1.5 Mm".
_PREFIX_RANGES = {
    **dict.fromkeys(("W", "Wh", "V", "A", "Ah", "VA", "J", "Ω", "Ω", "eV"), ("p", "E")),
    **dict.fromkeys(("B", "b", "bit", "bps", "Bps", "baud", "FLOP", "FLOPS", "FLOPs"), ("", "E")),
    **dict.fromkeys(("Hz", "Pa", "N"), ("", "E")),
    **dict.fromkeys(("m", "g"), ("n", "k")),
    **dict.fromkeys(("L", "l", "bar"), ("µ", "")),
}
_SECONDS = {"ps": 1e-12, "ns": 1e-9, "µs": 1e-6, "ms": 1e-3, "s": 1.0}
_SECONDS |= {"min": 60.0, "h": 3600.0, "d": 86400.0}
_ALIASES = {
    alias: unit
    for unit, aliases in {
        "ns": "nsec nanoseconds",
        "µs": "us μs usec microseconds",
        "ms": "msec millis milliseconds",
        "s": "sec secs second seconds",
        "min": "mins minute minutes",
        "h": "hr hrs hour hours",
        "d": "day days",
        "B": "byte bytes Bytes",
        "bit": "bits",
    }.items()
    for alias in aliases.split()
}
# These have a prefix already, or are never written with one.
_UNSCALED = re.compile(
    r"[hcd](Pa|m|l|L)|dB\w*|pp[mbt]|K|C|F|pH|rpm|RPM|mph|kph|psi|mmHg|kcal|px|percent|pct|x"
    r"|[kMGB]|[kMGB]\W.*|[pnµμumkM](F|H|S|T|Sv|mol|M)|.*[²³^·].*|[km][A-Z].*|[MGT][A-Z]\w\w+"
    r"|(?i:[kmgt](i?b|bps|hz|wh?|ops?|iops|flops?|px|req|toks?|tokens|[pqr]ps|bytes?|bits?))"
    r"|(?i:(kilo|mega|giga|tera|milli|micro|nano|thousand|billion).*|mn|bn)"
)
_CURRENCY = re.compile(r"[A-Z]{0,2}[$£¥€₹₩₽₺₪₿]")
CURRENCY_NAMES = (
    "USD|EUR|GBP|JPY|CNY|CHF|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|RON|INR|BRL|MXN|KRW|SGD|HKD|TWD"
    "|ZAR|TRY|ILS|AED|SAR|THB|IDR|UAH|RUB|zł|kr|Kč"
)
"""A pattern of the currencies that are written after their amount."""


@lru_cache(maxsize=256)
def _family(unit: str) -> _Family:
    """What a unit means, from its part before any slash."""
    written, slash, per = unit.strip().partition("/")
    name, per = _ALIASES.get(written.strip(), written.strip()), slash + per
    space = " " if written[:1].isalpha() or unit[:1] == " " else ""
    given = DisplayUnit(1.0, "", space + written + per)

    def scaled(sizes: dict[str, float], own: str, binary: bool = False) -> _Family:
        units = (
            given if each == own else DisplayUnit(size / sizes[own], "", f" {each}{per}")
            for each, size in sizes.items()
        )
        return _Family(tuple(units), given, binary)

    if name in _SECONDS:
        longest = max(_SECONDS[name], 1.0) if per else math.inf  # "120 s/it" stays in seconds.
        return scaled({each: size for each, size in _SECONDS.items() if size <= longest}, name)
    for base in ("B", "bit", "b", ""):  # Kubernetes writes "Mi".
        sizes = {prefix + base or "B": 1024.0**power for power, prefix in enumerate(_BINARY)}
        if name in sizes and name not in ("bit", "b"):
            return scaled(sizes, name, binary=True)
    for prefix, base in (("", name), (_PREFIX_ALIASES.get(name[:1], name[:1]), name[1:])):
        if base in _PREFIX_RANGES and prefix in _SI:
            if per and base in ("m", "g", "L", "l"):  # "km/h" and "mg/L" are units of their own.
                return _Family((given,), given)
            low, high = (_SI[end] for end in _PREFIX_RANGES[base])
            if _SI[prefix] < 0 and base[0] in "bB" and base != "bar":  # "mb" is no millibit.
                return _Family((given,), given)
            low, high = min(low, _SI[prefix]), max(high, _SI[prefix])
            sizes = {each + base: 10.0**at for each, at in _SI.items() if low <= at <= high}
            return scaled(sizes, prefix + base)
    if (sign := _CURRENCY.fullmatch(name)) or re.fullmatch(CURRENCY_NAMES, name):
        before, after = (name, per) if sign else ("", given.after)
        counts = enumerate(("", "k", "M", "B", "T"))
        units = tuple(DisplayUnit(1000.0**power, before, count + after) for power, count in counts)
        return _Family(units, units[0], counts=True, money=True)
    if name and (not name[0].isalpha() or _UNSCALED.fullmatch(name)):
        return _Family((given,), given)
    counts = enumerate(("", "k", "M", "G", "T", "P"))
    units = tuple(DisplayUnit(1000.0**power, "", count + given.after) for power, count in counts)
    return _Family(units, given, counts=True)


def is_bytes(unit: str) -> bool:
    """Whether a unit takes binary prefixes, as "B" and "MiB/s" do and "MB" does not."""
    return _family(unit).binary


def is_money(unit: str) -> bool:
    """Whether a unit is a currency, as "$" and "EUR/h" are."""
    return _family(unit).money


def seconds_in(unit: str) -> float:
    """The length of a unit of time such as "ms" or "ms/op". For any other unit it is 1."""
    return _length(unit) or 1.0


def is_time_unit(unit: str) -> bool:
    """Whether durations can be counted in a unit.

    Args:
        unit: Such as "ms", "hours" or "s/it".
    """
    return _length(unit) is not None


def _length(unit: str) -> float | None:
    name = unit.partition("/")[0].strip()
    return 604800.0 if name in ("week", "weeks") else _SECONDS.get(_ALIASES.get(name, name))


def display_unit(magnitude: float, unit: str = "", *, step: float = 0.0) -> DisplayUnit:
    """The unit to write several values in, such as the ticks of an axis.

    Args:
        magnitude: The largest of the values.
        unit: What the values are given in.
        step: About how far apart they are. A narrow range far from zero keeps a smaller unit,
            so that it reads "64,210" and not "64.210k".
    """
    family, magnitude = _family(unit), abs(magnitude)
    if not 0 < magnitude < math.inf:
        return family.given
    chosen = family.units[0]
    for larger in family.units[1:]:
        ratio = min(larger.factor / chosen.factor, 1000)  # "0.98 KiB" is shorter than "1000 B".
        rounding = 0.5 if ratio > 100 else 0.05
        if magnitude / chosen.factor < ratio - rounding:
            break
        if (
            step
            and larger.factor > 1
            and step < larger.factor * (0.0099 if family.binary else 0.0499)
        ):
            break
        chosen = larger
    return chosen


def format_number(value: Number, unit: str = "", *, digits: int = 3) -> str:
    """A number in a few digits, in the unit that suits its size.

    A unit with a prefix changes its prefix, and never gets a second one. "B" and "KiB" count in
    1024s, and "kB" in 1000s. Long times are in min, h and d. "%" and "°C" are never scaled.

    Args:
        value: Any number. A missing one gives "–".
        unit: What the value is given in, such as "ms", "MB/s", "%", "$" or "req/s".
        digits: How many significant digits to show at most. Whole digits are never dropped.

    Example:
        ```python
        format_number(1500, "ms")  # "1.5 s"
        format_number(2500, "MB/s")  # "2.5 GB/s"
        format_number(7200, "s")  # "2 h"
        format_number(1500, "req/s")  # "1.5k req/s"
        ```
    """
    number = value if type(value) is float else to_float(value, unit)
    if number != number:
        return "–"
    family = _family(unit)
    if math.isinf(number):
        return family.given._around("-∞" if number < 0 else "∞")
    if unit == "it/s" and 0 < number < 1:
        return format_number(1 / number, "s/it", digits=digits)
    while unit == "%" and number < 100 and digits < 7 and f"{number:.{digits}g}" == "100":
        digits += 1  # 99.96% is not all.
    shown = display_unit(number, unit)
    if digits > 3 and family.counts and abs(number) < 10**digits:  # "1511", not "1.511k".
        shown = family.units[0]
    scaled = number / shown.factor + 0.0
    if digits > 3 and abs(scaled) < 1 and shown != family.units[0]:  # It was not rounded up.
        shown = family.units[family.units.index(shown) - 1]
        scaled = number / shown.factor
    size = abs(scaled)
    if size >= 1e12 or 0 < size < 1e-4 or (size >= 1e4 and shown.after[:1] == "P"):
        return family.given._around(f"{number:.{digits}g}")
    if size >= 10**digits - 0.5:
        return shown._around(f"{scaled:,.0f}" if size >= 9999.5 else f"{scaled:.0f}")
    if family.money and shown.factor == 1 and size >= 0.1:
        decimals = len(f"{size:.{digits}g}".partition(".")[2])
        if 0 < decimals <= 2 or (size < 100 and digits <= 4):  # Never "$12.5".
            return shown._around(f"{scaled:{',' * (size >= 1e4)}.2f}".removesuffix(".00"))
    if size < 1 and shown != family.units[0]:
        digits = min(digits, 2)  # "0.99 GiB" is as wide as the rest.
    return shown._around(f"{scaled:{',' * (size >= 1e4 and family.counts)}.{digits}g}")


def format_rate(per_second: float, unit: str = "") -> str:
    """How fast work goes: "12.5 MiB/s", "40/s", and when it is slow "120 s/it" or "3 s/file".

    Args:
        per_second: How much is done in a second.
        unit: What is counted, such as "B" or "files".
    """
    family = _family(unit)
    if not (family.counts and 0 < per_second < 1) or family.money:
        return format_number(per_second, f"{unit}/s")
    one = re.sub(
        r"(?<=[cs]h)es$|(?<=ss)es$|(?<=x)es$|(?<=\w\w[^su])s$", "", re.sub("ies$", "y", unit)
    )
    return format_number(1 / per_second, f"s/{one or 'it'}")
