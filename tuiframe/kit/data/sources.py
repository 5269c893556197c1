"""Tells what kind of thing holds the data, and reads its columns."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import is_dataclass
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

import tuiframe as tf
from tuiframe._messages import quote
from tuiframe.kit.data.column import ArrayColumn, DataColumn, ObjectColumn
from tuiframe.kit.data.frames import frame_columns, library_of, series_column
from tuiframe.kit.data.records import field_names, is_sequence
from tuiframe.kit.numbers import is_missing


def read_column(data: Any, name: Hashable = None) -> DataColumn:
    """One column of values.

    Args:
        data: Any iterable, an array, a tensor, or a series or an index of pandas, polars or
            pyarrow. The keys of a dict become the column's `index`. A frame or a query must
            have just one column.
        name: What errors and legends call the column. By default it is the series' own name.

    Raises:
        TypeError: The data is one value, or text.
        ValueError: The data has several columns.
    """
    if isinstance(data, DataColumn):
        return data
    if type(data) in (list, tuple, range):
        return ObjectColumn(data, name)
    if isinstance(data, Mapping):
        column = ObjectColumn(list(data.values()), name)
        column.index = ObjectColumn(list(data))
        return column
    if (columns := _table_columns(data)) is not None:
        if len(columns) != 1:
            raise ValueError(f"expected one column, not {[each.name for each in columns]}")
        columns[0].name = columns[0].name if name is None else name
        return columns[0]
    what = "expected" if name is None else f"the column {name!r} needs"
    if not _is_collection(data):
        raise TypeError(
            f"{what} a sequence of values, not {quote(data):.60} ({type(data).__name__})"
        )
    if library_of(data):
        return series_column(data, name)
    if not hasattr(data, "__array__"):
        return ObjectColumn(data if is_sequence(data) else list(data), name)
    array = _as_array(data)
    if array.ndim != 1:
        raise ValueError(f"{what} one row of values, but these have the shape {array.shape}")
    return _array_column(array, name)


def read_columns(data: Any) -> list[DataColumn]:
    """All the columns of some data, in their order. Two of one name stay two.

    Args:
        data: A frame of pandas, polars or pyarrow; a DuckDB relation or a database cursor; a dict
            of columns; an array that is structured or has two dimensions; or rows, which are
            dicts, dataclasses, tuples or database rows. Columns without names are numbered from
            0. What `read_column` takes gives one column.
    """
    if (columns := _table_columns(data)) is not None:
        return columns
    if isinstance(data, Mapping):
        if data and not any(map(_is_collection, data.values())):
            return [read_column(data)]
        return [read_column(values, name) for name, values in data.items()]
    if library_of(data) or not _is_collection(data):
        return [read_column(data)]
    if hasattr(data, "__array__"):
        data = _as_array(data)
        if data.dtype.names and data.ndim == 1:
            return [_array_column(data[name], name) for name in data.dtype.names]
        if data.ndim == 2:
            return [_array_column(data[:, at], at) for at in range(data.shape[1])]
        if data.dtype != object or data.ndim != 1:
            return [read_column(data)]
    rows = data if isinstance(data, list | tuple | range) else list(data)
    return _row_columns(rows) or [ObjectColumn(rows)]


def find_column(columns: Iterable[DataColumn], name: Hashable) -> DataColumn:
    """The column of a name. If no column has it, an index or a level of one may.

    Args:
        columns: What `read_columns` gave.
        name: The name, or its text.

    Raises:
        ValueError: No column has the name, or several have.
    """
    columns = list(columns)
    index = columns[0].index if columns else None
    levels = [] if index is None else [c for c in index.levels or [index] if c.name is not None]
    for among in (columns, levels):
        found = [column for column in among if name in (column.name, column.title)]
        if len(found) > 1:
            raise ValueError(f"{len(found)} columns are named {name!r}; rename all but one")
        if found:
            return found[0]
    names = [column.name for column in levels + columns if column.name is not None]
    choices = f"choose from {names}" if names else "the data has no names"
    raise ValueError(f"there is no column {quote(name)}; {choices}")


def to_floats(values: Any, unit: str = "") -> NDArray[np.float64]:
    """Numbers as a new array of the same shape, with NaN for every kind of null.

    Args:
        values: A sequence, a series, an array of any shape, a frame, or rows of numbers.
        unit: What durations are counted in, if this is a unit of time. Otherwise it is seconds.

    Raises:
        TypeError: A value is neither a number nor a duration. It names the column and the type.
        ValueError: The rows are not all of one length.
    """
    if type(values) is np.ndarray and values.dtype.kind in "biuf":
        return values.astype(np.float64)
    if (columns := _table_columns(values)) is not None:
        return _side_by_side(columns, unit)
    if isinstance(values, Mapping) or not _is_collection(values):
        raise TypeError(f"expected a sequence or an array of numbers, not {quote(values):.60}")
    if isinstance(values, DataColumn) or library_of(values):
        return _numbers(read_column(values), unit)
    if hasattr(values, "__array__"):
        array = _as_array(values)
        if array.dtype.names:
            return _side_by_side(read_columns(array), unit)
        return _numbers(_array_column(array.ravel(), None), unit).reshape(array.shape)
    items: Sequence[Any] = values if isinstance(values, list | tuple | range) else list(values)
    if items and is_sequence(items[0]):
        if not all(is_sequence(row) and len(row) == len(items[0]) for row in items):
            raise ValueError("the rows of numbers are not all of one length")
        if set(map(type, items)) <= {list, tuple}:  # One conversion, however short the rows are.
            flat = to_floats(list(chain.from_iterable(items)), unit)
            return flat.reshape(len(items), len(items[0]), *flat.shape[1:])
        return np.array([to_floats(row, unit) for row in items])
    if items and field_names(items[0]):
        return _side_by_side(read_columns(items), unit)
    return _numbers(ObjectColumn(items), unit)


def _numbers(column: DataColumn, unit: str) -> NDArray[np.float64]:
    floats = column.floats(unit)
    if column.kind == "time" and not (gaps := np.isnan(floats)).all():
        value = column[int(gaps.argmin())]
        where = "" if column.name is None else f", in the column {column.title!r}"
        raise TypeError(
            f"expected a number or None, not {quote(value)} ({type(value).__name__}){where}"
        )
    return floats


def _side_by_side(columns: list[DataColumn], unit: str) -> NDArray[np.float64]:
    if not columns:
        return np.zeros((0, 0))
    return np.column_stack([_numbers(column, unit) for column in columns])


def _is_collection(data: object) -> bool:
    if isinstance(data, str | bytes | tf.Text | np.generic) or getattr(data, "ndim", None) == 0:
        return False
    return isinstance(data, Iterable) or is_sequence(data) or hasattr(data, "__array__")


def _as_array(data: Any) -> NDArray[Any]:
    if hasattr(data, "detach"):  # A tensor may have a gradient, or be on another device.
        data = data.detach().cpu()
    return data if isinstance(data, np.ndarray) and hasattr(data, "mask") else np.asarray(data)


def _array_column(array: NDArray[Any], name: Hashable) -> DataColumn:
    if array.dtype == object or array.ndim > 1:
        return ObjectColumn(array, name)  # type: ignore[arg-type]
    return ArrayColumn(array, name)


def _table_columns(data: Any) -> list[DataColumn] | None:
    """The columns of a frame or of a database's cursor. None for anything else."""
    if library_of(data) and (columns := frame_columns(data)) is not None:
        return columns
    if not hasattr(type(data), "fetchall"):
        return None
    names = data.keys() if hasattr(type(data), "keys") else None  # A result of SQLAlchemy.
    if names is None and data.description is None:
        raise ValueError("the cursor has no rows to give; run a query on it first")
    names = [entry[0] for entry in data.description] if names is None else list(names)
    rows = data.fetchall()
    if rows and isinstance(rows[0], Mapping):
        return _row_columns(rows)
    return [ObjectColumn([row[at] for row in rows], name) for at, name in enumerate(names)]


def _row_columns(rows: Sequence[Any]) -> list[DataColumn]:
    """The columns of rows, or none if these are single values. A missing row is a row of gaps."""
    first = next((row for row in rows if not is_missing(row)), None)
    names = field_names(first)
    if isinstance(first, Mapping):
        rows = [{} if is_missing(row) else row for row in rows]
        _check_rows(rows, all(issubclass(kind, Mapping) for kind in set(map(type, rows))))
        names = list(dict.fromkeys(chain.from_iterable(rows)))
        return [ObjectColumn([row.get(name) for row in rows], name) for name in names]
    if (is_sequence(first) and not is_dataclass(first)) or isinstance(first, np.void):
        rows = [() if is_missing(row) else tuple(row) if is_sequence(row) else row for row in rows]
        _check_rows(rows, all(issubclass(kind, tuple | np.void) for kind in set(map(type, rows))))
        names = (names or []) + list(range(len(names or ()), max(map(len, rows))))
        return [
            ObjectColumn([row[at] if at < len(row) else None for row in rows], name)
            for at, name in enumerate(names)
        ]
    return [ObjectColumn([getattr(row, name, None) for row in rows], name) for name in names or ()]


def _check_rows(rows: Sequence[Any], alike: bool) -> None:
    if not alike:
        kinds = sorted({type(row).__name__ for row in rows})
        raise TypeError(f"the rows are not all of one kind: there are {' and '.join(kinds)}")
