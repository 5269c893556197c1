"""Assigns a widget's arguments, and checks those that concern numbers."""

import math
from collections.abc import Callable
from operator import index as as_int
from typing import Any

from tuiframe.widgets._shared.numbers import Number, to_float


def assign(owner: object, **given: object) -> None:
    """Set the attributes that were given, and leave the class's default for those that are None."""
    for name, value in given.items():
        if value is not None:
            setattr(owner, name, value)


def one_of(*choices: str) -> Callable[[Any], Any]:
    """A check that takes only these names."""

    def check(value: object) -> object:
        if not (isinstance(value, str) and value in choices):
            raise ValueError(f"{value!r} is not one of {', '.join(map(repr, choices))}")
        return value

    return check


def checked_unit(value: object) -> str:
    """A `str`."""
    if not isinstance(value, str):
        raise TypeError(f"a unit is a str, such as '%' or 'B/s', not {value!r}")
    return value


def checked_finite(value: Number) -> float:
    """A finite number, as a float."""
    if not math.isfinite(number := to_float(value)):
        raise ValueError(f"expected a finite number, not {value!r}")
    return number


def checked_bound(value: Number) -> float | None:
    """A finite number, or None to follow the data."""
    return None if value is None else checked_finite(value)


def checked_history(value: Any) -> int | None:
    """A count of at least 1, or None for no limit."""
    if value is None:
        return None
    if not hasattr(value, "__index__"):
        raise TypeError(f"a history is a whole number or None, not {value!r}")
    if as_int(value) < 1:
        raise ValueError(f"a history is at least 1, not {value!r}")
    return as_int(value)
