"""What a cell's value is: whether it counts as a number, how it sorts, and its plain text."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

import tuiframe as tf
from tuiframe.kit import data

CATEGORY, NUMBER, TEXT, OTHER, NOTHING = range(5)

_BLANKS = {"", "-", "–", "—", "?", "n/a", "#n/a", "na", "nan", "none", "null", "nil"}
_DIGITS = re.compile("0*([0-9]+)")
_DEEPEST = 8


def is_number(value: object) -> bool:
    """Whether a value is a Python or numpy number or a `Decimal`, and not a truth value."""
    return isinstance(value, int | float | Decimal | Real) and not isinstance(
        value, bool | np.timedelta64
    )


def is_blank(text: str) -> bool:
    """Whether a text is what people write among numbers for a gap, such as "n/a"."""
    return len(text) < 9 and text.strip().casefold() in _BLANKS


def count_numbers(values: Iterable[Any]) -> tuple[int, int, Any]:
    """How many values are numbers or spell one, how many do not, and their decimal mark."""
    numbers, others, texts = 0, 0, []
    for value in values:
        if isinstance(value, str | tf.Text):
            texts.append(str(value))
        elif not data.is_missing(value):
            numbers, others = numbers + is_number(value), others + (not is_number(value))
    likely = [text for text in texts if not text[:1].isalpha()]
    mark = data.decimal_mark(likely)
    spelled = sum(data.parse_number(text, mark) is not None for text in likely)
    return numbers + spelled, others + len(texts) - spelled - sum(map(is_blank, texts)), mark


def natural(text: str) -> str:
    """A text that sorts as people expect: in any case, with "host2" before "host10"."""
    text = text.casefold() if text.isascii() else unicodedata.normalize("NFKD", text).casefold()
    parts = _DIGITS.split(text.strip())
    for at in range(1, len(parts), 2):  # A longer number is a greater one.
        parts[at] = f"0{chr(48 + min(len(parts[at]), 5000))}{parts[at]}"
    return "".join(parts)


class Ranking(NamedTuple):
    """How the values of one column compare: numbers, then text, then the rest by type."""

    mark: Any = None
    """The decimal mark, if text in the column stands for numbers."""
    codes: Mapping[Any, int] | None = None
    """The place of each category, if they have an order."""

    @classmethod
    def of(cls, sample: list[Any], categories: tuple[Any, ...] | None) -> Ranking:
        """The ranking for a column that has some values."""
        if categories is not None:
            return cls(codes={category: code for code, category in enumerate(categories)})
        numbers, others, mark = count_numbers(sample)
        return cls(mark if numbers > others else None)

    def rank(self, value: Any, depth: int = 0) -> tuple[Any, ...] | None:
        """What to compare in place of a value, or None for a gap."""
        if data.is_missing(value):
            return None
        if self.codes is not None:
            with suppress(LookupError, TypeError):
                return CATEGORY, self.codes[value]
        if type(value) is int or type(value) is float:
            return NUMBER, value
        if isinstance(value, str | tf.Text):
            text = str(value)
            if self.mark and (number := data.parse_number(text, self.mark)) is not None:
                return NUMBER, number
            return None if self.mark and is_blank(text) else (TEXT, natural(text))
        if is_number(value) or isinstance(value, bool | np.bool_):
            return NUMBER, value.item() if isinstance(value, np.generic) else value
        if isinstance(value, date | np.datetime64):
            return OTHER, "date", (data.to_seconds(value), getattr(value, "nanosecond", 0))
        if isinstance(value, timedelta | np.timedelta64):
            return OTHER, "duration", (data.to_float(value),)
        if depth < _DEEPEST and (parts := _parts(value)) is not None:
            ranks = [Ranking().rank(part, depth + 1) or (NOTHING,) for part in parts]
            return OTHER, "nested", tuple(sorted(ranks) if isinstance(value, _SETS) else ranks)
        return OTHER, f"{type(value).__name__} ", _Compared(value)


_SETS = set, frozenset


def _parts(value: Any) -> Iterable[Any] | None:
    if isinstance(value, Mapping):
        return value.items()
    if isinstance(value, np.ndarray | np.void) and not isinstance(value.tolist(), bytes):
        return parts if isinstance(parts := value.tolist(), list | tuple) else [parts]
    own_order = isinstance(value, tuple) and type(value).__lt__ is not tuple.__lt__
    return value if isinstance(value, (list, tuple, *_SETS)) and not own_order else None


class _Compared:
    """A value of any type. Those that have no order go by their text."""

    def __init__(self, value: Any) -> None:
        self._value = value

    def __lt__(self, other: _Compared) -> bool:
        try:
            return bool(self._value < other._value)
        except (TypeError, ValueError, RecursionError):
            return natural(str(self._value)) < natural(str(other._value))

    def __eq__(self, other: Any) -> bool:
        return not (self < other or other < self)


def plain_value(value: Any) -> Any:
    """A time, a duration or an array of any library as Python's own, so that all print alike."""
    if isinstance(value, np.datetime64 | np.timedelta64):
        unit = np.datetime_data(value.dtype)[0]
        finer = unit in ("ns", "ps", "fs", "as")
        rounded = value.astype(f"{value.dtype.kind}8[us]") if finer else value
        item = rounded.item()
        if unit in ("Y", "M") or isinstance(item, int) or rounded != value:
            return str(value).replace("T", " ")
        return item
    if isinstance(value, timedelta) and not getattr(value, "nanoseconds", 0):
        return timedelta(value.days, value.seconds, value.microseconds)
    if isinstance(value, np.ndarray) and value.size <= 1000:
        return value.tolist()
    return value.as_py() if hasattr(type(value), "as_py") else value


def plain_text(value: Any) -> str:
    """The text of a value that has no format."""
    if type(value) is timedelta and value.days < 0:  # Python has "-1 day, 23:59:55".
        return f"-{-value}"
    if type(value) is int and value.bit_length() > 4000:  # Python refuses to print it.
        return f"{Decimal(value):.3e}"
    return str(value)
