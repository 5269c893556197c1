"""How the widgets of this family read the numbers and the options that they have in common."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from datetime import timedelta
from typing import Any, SupportsFloat, TypeAlias

import numpy as np
from numpy.typing import NDArray

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import checks, data

Floats: TypeAlias = NDArray[np.floating[Any]]
Value: TypeAlias = SupportsFloat | timedelta | np.timedelta64 | None
"""Any number or duration, or None for a gap."""
Thresholds: TypeAlias = Sequence[Value] | Mapping[Any, tf.ColorLike]

checked_blitter = checks.optional(tf.Blitter)


def checked_value(value: Any) -> Any:
    """A number as a float, or None for a gap. A duration stays, until its unit is known."""
    if type(value) is int:
        return data.to_float(value)
    if type(value) is not float:
        value = value.as_py() if hasattr(value, "as_py") else value
        if _is_duration(value):
            return value
        value = data.to_float(value)
    return value if value == value else None


def checked_end(value: Any) -> Any:
    """As `checked_value`, for the end of a range, which is finite or None."""
    return value if value is None or _is_duration(value) else checks.finite(value)


def _is_duration(value: object) -> bool:
    return isinstance(value, timedelta | np.timedelta64) and not data.is_missing(value)


def to_number(widget: tf.Widget, value: Any, option: str = "unit") -> float:
    """One value in a widget's unit. A duration gives the unit "s" to a widget that has none."""
    if type(value) is float:
        return value
    if type(value) is not int and _is_duration(value := checked_value(value)):
        return data.to_float(value, unit_of_time(widget, option))
    return data.to_float(value)


def to_end(widget: tf.Widget, value: Any, option: str = "unit") -> float | None:
    """As `to_number`, for the end of a range, which is finite or None."""
    return None if value is None else to_number(widget, checked_end(value), option)


def to_numbers(widget: tf.Widget, column: data.DataColumn, option: str = "unit") -> Floats:
    """As `to_number`, for a column."""
    numbers = data.to_floats(column)
    if column.kind == "duration" and not np.isnan(numbers).all():
        return data.to_floats(column, unit_of_time(widget, option))
    return numbers


def unit_of_time(widget: tf.Widget, option: str = "unit") -> str:
    """The unit that a widget counts durations in, which becomes "s" if it has none yet."""
    if not isinstance(getattr(type(widget), option, None), kit.option):
        return ""
    if not getattr(widget, option):
        setattr(widget, option, "s")
    if not data.is_time_unit(unit := str(getattr(widget, option))):
        raise TypeError(
            f'a duration cannot be shown in the {option} {kit.quote(unit)}; use one such as "s"'
        )
    return unit


def only_column(values: Any) -> data.DataColumn:
    """The values of one series, which may come as rows of one field."""
    columns = data.read_columns(values)
    if len(columns) > 1:
        refuse_columns(columns)
    return columns[0] if columns else data.read_column(())


def refuse_columns(columns: list[data.DataColumn]) -> None:
    """Say that several columns cannot be one series."""
    names = [column.name for column in columns[:8]]
    raise ValueError(f"a series is one row of numbers, in one dimension, not the columns {names}")


def check_order(low: Any, high: Any, prefix: str = "") -> None:
    """Refuse a range that is empty."""
    if low is not None and high is not None and low >= high:
        raise ValueError(f"{prefix}minimum, {low:g}, is not below {prefix}maximum, {high:g}")


def checked_thresholds(thresholds: Any, read: Callable[[Any], Any] = checked_end) -> Thresholds:
    """Up to two levels, or a dict of levels to colours."""
    if not isinstance(thresholds, Mapping | tuple | list) or None in thresholds:
        pass
    elif isinstance(thresholds, Mapping):
        return {read(level): checks.color(color) or "accent" for level, color in thresholds.items()}
    elif len(thresholds) <= 2:
        return tuple(map(read, thresholds))
    raise TypeError(
        "thresholds are (warning, error) or a dict of levels to colours, "
        f"not {kit.quote(thresholds)}"
    )


def threshold_color(thresholds: Any, value: float, color: tf.ColorLike | None) -> tf.ColorLike:
    """The colour that thresholds give a value. `color` is the one short of them all."""
    if not thresholds:
        return color or "accent"
    if isinstance(thresholds, dict):
        levels, sign = sorted(thresholds.items()), 1
    else:
        levels = list(zip(thresholds, ("warning", "error"), strict=False))
        sign = -1 if len(levels) == 2 and levels[0][0] > levels[1][0] else 1
    for level, beyond in levels:
        if sign * value >= sign * level:
            color = beyond
    return color or "success"
