"""Reads a heatmap's rows of numbers, and fits them to dots."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

import tuiframe as tf
from tuiframe.kit.data import DataColumn, read_column, read_columns, to_floats
from tuiframe.widgets.charts.values import Floats, to_numbers, unit_of_time


def read_grid(widget: tf.Widget, data: Any) -> tuple[Floats, list[str] | None, list[str] | None]:
    """The values, and the labels of their rows and columns if the data has its own."""
    if isinstance(data, Iterator) and not hasattr(data, "fetchall"):
        data = list(data)
    some: Any
    first: Any = data[0] if isinstance(data, list | tuple) and data else None
    if isinstance(data, np.ndarray):
        is_plain, some = not data.dtype.names, data.flat[:100]
    else:  # The rows may be series, whose keys are no names of columns.
        is_plain = type(first) in (list, tuple, range) or hasattr(first, "__array__")
        some = first if is_plain and np.ndim(first) == 1 else ()
    if is_plain:
        unit = unit_of_time(widget) if read_column(some).kind == "duration" else ""
        return to_floats(data, unit), None, None
    columns, is_series = (
        read_columns(data),
        hasattr(data, "dtype") and not isinstance(data, np.ndarray),
    )
    if len({len(column) for column in columns}) > 1:
        raise ValueError("the columns of numbers are not all of one length")
    index = columns[0].index if columns else None
    if len(columns) > 1 and index is None and columns[0].kind in ("text", "category", "time"):
        index, *columns = columns  # Only pandas has an index to hold the names of rows.
    elif isinstance(data, Mapping) and len({tuple(_keys(column)) for column in columns}) > 1:
        raise ValueError("the columns do not all have the same keys, in the same order")
    numbers = [to_numbers(widget, column) for column in columns]
    if not columns or (len(columns) == 1 and (columns[0].name is None or is_series)):
        return numbers[0] if columns else np.zeros((0, 0)), None, None
    labels = [] if index is None else index.labels()
    # Numbers from 0 on mean nothing, unless they have a name, as the hours of a pivot table do.
    is_named = hasattr(data, "iloc") and data.columns.name is not None
    counts = not is_named and [column.name for column in columns] == list(range(len(columns)))
    titles = [] if counts else [column.title for column in columns]
    return np.column_stack(numbers), labels or ([] if hasattr(data, "iloc") else None), titles


def _keys(column: DataColumn) -> list[str]:
    return [] if column.index is None else column.index.labels()


def evenly(cells: int, values: int, dots: int) -> int:
    """The cells to use, a few less if that makes every value equally large."""
    each = cells * dots // values
    for size in range(each, max(each - dots, 0), -1):
        if size * values % dots == 0 and size * values >= 0.7 * cells * dots and dots < 5:
            return size * values // dots
    return cells


def resampled(
    data: Floats, missing: int, height: int, width: int, reduce: str
) -> tuple[Floats, NDArray[np.intp], NDArray[np.intp]]:
    """Values no more than there are dots, and which row and column of them each dot shows."""
    if missing:
        data = np.pad(data, ((0, 0), (missing, 0)), constant_values=np.nan)
    picks, starts = [], []
    for length, dots in zip(data.shape, (height, width), strict=True):
        kept = min(length, dots)
        starts.append(np.arange(kept) * length // kept)
        picks.append((2 * np.arange(dots) + 1) * kept // (2 * dots))

    def reduced(ufunc: np.ufunc, values: NDArray[Any]) -> Floats:
        for axis in (1, 0):
            if len(starts[axis]) < values.shape[axis]:
                values = ufunc.reduceat(values, starts[axis], axis, np.float64)
        return values

    if reduce != "mean":
        return reduced(np.fmax if reduce == "max" else np.fmin, data), picks[0], picks[1]
    with np.errstate(all="ignore"):
        sums = reduced(np.add, data)
        counts = np.outer(
            *(np.diff(at, append=n) for at, n in zip(starts, data.shape, strict=True))
        )
        if sums is not data and np.isnan(sums).any():
            known = ~np.isnan(data)
            sums, counts = reduced(np.add, np.where(known, data, 0)), reduced(np.add, known)
        return sums / counts, picks[0], picks[1]
