"""Columns of pandas, polars, pyarrow and DuckDB, read through narwhals.

Only what narwhals does not cover names a library: repeated names, pandas' indexes and periods,
and pyarrow's dictionaries.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Hashable
from datetime import UTC, timedelta, tzinfo
from functools import cached_property, partial
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tuiframe.kit.data.column import ColumnKind, DataColumn, Indices, ObjectColumn
from tuiframe.kit.data.times import zone_named

_LIBRARIES = {"pandas", "polars", "pyarrow", "duckdb", "_duckdb", "narwhals", "modin", "cudf"}


def library_of(data: object) -> str | None:
    """The data frame library that an object's class, or a base of it, comes from.

    Args:
        data: Any object. For most, the answer is None.
    """
    for kind in type(data).__mro__:
        if (package := kind.__module__.partition(".")[0]) in _LIBRARIES:
            return package.lstrip("_")
    return None


class SeriesColumn(DataColumn):
    """A series of a data frame library. It is taken out of its frame on first use."""

    def __init__(self, load: Callable[[], Any], length: int, name: Hashable = None) -> None:
        self._load, self._length, self.name = load, length, name

    def __len__(self) -> int:
        return self._length

    @cached_property
    def _native(self) -> Any:
        return self._load()

    @cached_property
    def _library(self) -> str | None:
        return library_of(self._native)

    @cached_property
    def _series(self) -> Any:
        """A narwhals series, in which the categories that have no order are plain values."""
        import narwhals

        native = self._native
        if self._library == "pyarrow":
            pyarrow = sys.modules["pyarrow"]
            if pyarrow.types.is_dictionary(native.type):
                native = native.cast(native.type.value_type)
        elif self._library == "pandas":
            if native.dtype == "category" and not native.cat.ordered:
                native = native.astype(object).infer_objects()
            elif hasattr(native.dtype, "freq"):  # Periods.
                native = native.dt.start_time
        return narwhals.from_native(native, series_only=True)

    @cached_property
    def _objects(self) -> ObjectColumn:
        return ObjectColumn(self.tolist(), self.name)

    @cached_property
    def _declared_kind(self) -> ColumnKind | None:
        """The kind, if the series' type tells it."""
        import narwhals

        if self.categories is not None:
            return "category"
        if self._library == "pandas" and self._native.dtype == object:
            return None
        dtype = self._series.dtype
        if dtype.is_numeric() or dtype == narwhals.Boolean:
            return "number"
        if dtype in (narwhals.Datetime, narwhals.Date):
            return "time"
        if dtype == narwhals.Duration:
            return "duration"
        if dtype in (narwhals.String, narwhals.Categorical):
            return "text"
        return "object" if dtype.is_nested() else None

    @property
    def kind(self) -> ColumnKind:
        return self._declared_kind or self._objects.kind

    @cached_property
    def zone(self) -> tzinfo | None:
        if self._declared_kind is None:
            return self._objects.zone
        zone: tzinfo | None = getattr(getattr(self._native, "dtype", None), "tz", None)
        if zone is None and (name := getattr(self._series.dtype, "time_zone", None)):
            return zone_named(name)
        return zone

    @cached_property
    def categories(self) -> tuple[Any, ...] | None:
        native = self._native
        if self._library == "pyarrow":
            if not getattr(native.type, "ordered", False):
                return None
            chunks = native.unify_dictionaries().chunks
            return tuple(chunks[0].dictionary.to_pylist()) if chunks else ()
        if self._library == "pandas":
            if native.dtype == "category":
                return tuple(native.cat.categories) if native.cat.ordered else None
            if hasattr(native.dtype, "closed"):  # Intervals.
                return tuple(native.dropna().drop_duplicates().sort_values())
            return None
        dtype = self._series.dtype
        return tuple(dtype.categories) if type(dtype).__name__ == "Enum" else None

    def take(self, positions: Indices) -> list[Any]:
        if not len(positions):
            return []
        try:
            return self._take(positions)
        except (OverflowError, ValueError, NotImplementedError):
            if self._declared_kind != "time":
                raise
        return [self._time_at(int(position)) for position in positions]

    def _take(self, positions: Indices) -> list[Any]:
        if isinstance(positions, range) and positions.step == 1:
            which: Any = slice(positions.start, positions.stop)
        else:
            which = np.asarray(positions, np.intp)
        if self._library == "pandas":  # Its own array is ten times as quick, and keeps periods.
            values = list(self._native.array[which])
            if getattr(self._native.dtype, "tz", None) and any(v.year < 1 for v in values):
                raise OverflowError  # pandas makes such a time, and then cannot print it.
            return values
        if self._library == "pyarrow" and not isinstance(which, slice) and len(which) < 500:
            # Its `take` joins all the chunks first.
            return [self._native[position].as_py() for position in which.tolist()]
        if self._library == "polars" and self._declared_kind == "time" and self.zone is not None:
            # It panics where a time leaves Python's calendar, so Python does the conversion.
            utc = self._series[which].dt.convert_time_zone("UTC").to_list()
            return [None if time is None else time.astimezone(self.zone) for time in utc]
        return list(self._series[which].to_list())

    def _time_at(self, position: int) -> Any:
        """A time that may lie outside Python's calendar, as year 1 does west of Greenwich."""
        try:
            return self._take(range(position, position + 1))[0]
        except (OverflowError, ValueError, NotImplementedError):
            time = self._series[position : position + 1].to_numpy()[0]
            plain = time.astype("datetime64[us]").item()
            return time if isinstance(plain, int) else plain.replace(tzinfo=self.zone and UTC)

    def slice(self, start: int, stop: int) -> DataColumn:
        native = self._native
        part = getattr(native, "iloc", native)[start:stop]
        column = SeriesColumn(lambda: part, len(part), self.name)
        column.categories = self.categories
        return column

    def array(self) -> tuple[NDArray[Any], NDArray[np.bool_]] | None:
        kind = self._declared_kind
        if kind is None:
            return self._objects.array()
        if kind == "category":
            codes = self._codes()
            return codes, codes < 0
        series = self._series
        if kind in ("text", "object") or series.dtype.is_decimal():
            return None
        if type(series.dtype).__name__.endswith("128"):
            return self._objects.array()
        missing = np.array(series.is_null().to_numpy(), bool)
        # With a gap among them, integers would come as floats and lose their last digits.
        present = (series.drop_nulls() if missing.any() else series).to_numpy()
        if present.dtype.kind not in "biufmM":
            return self._objects.array()
        values = present
        if len(present) < len(missing):
            values = np.zeros(len(missing), present.dtype)
            values[~missing] = present
        return values, missing | (values != values)

    def _codes(self) -> NDArray[np.intp]:
        if self._library == "pandas" and self._native.dtype == "category":
            return np.asarray(self._native.cat.codes, np.intp)
        code_of = {category: code for code, category in enumerate(self.categories or ())}
        return np.array([code_of.get(value, -1) for value in self.tolist()], np.intp)


def series_column(data: Any, name: Hashable = None) -> DataColumn:
    """A series, an index or an array of one of the libraries."""
    library, index = library_of(data), None
    if library == "narwhals":
        return series_column(data.to_native(), name)
    if name is None:
        name = getattr(data, "name", None)
        name = None if isinstance(name, str) and not name else name
    if library == "pyarrow":
        data = _arrow_series(data)
    elif hasattr(data, "iloc"):
        index = index_column(data)
    elif library == "pandas":
        if getattr(data, "nlevels", 1) > 1:
            return _multi_index_column(data)
        data = sys.modules["pandas"].Series(data, copy=False)
    column = SeriesColumn(lambda: data, len(data), name)
    column.index = index
    return column


def frame_columns(data: Any) -> list[DataColumn] | None:
    """The columns of a frame of one of the libraries, or None for anything else of theirs."""
    library, index = library_of(data), None
    if library == "narwhals":
        return frame_columns(data.to_native())
    if library == "duckdb":
        return _duckdb_columns(data)
    if library == "polars" and hasattr(type(data), "collect"):
        data = data.collect()
    elif library == "pyarrow" and hasattr(data, "read_all"):
        data = data.read_all()
    if not hasattr(type(data), "columns"):
        return None
    load: Callable[[int], Any]
    if library == "pyarrow":
        names, load = data.column_names, lambda at: _arrow_series(data.column(at))
    elif library == "polars":
        names, load = data.columns, data.clone().to_series
    else:
        data = data.copy(deep=False)  # The user may drop a column before it is first read.
        names, load, index = data.columns.tolist(), lambda at: data.iloc[:, at], index_column(data)
    length = len(data)
    columns: list[DataColumn] = []
    for position, name in enumerate(names):
        columns.append(SeriesColumn(partial(load, position), length, name))
        columns[-1].index = index
    return columns


def index_column(data: Any) -> DataColumn | None:
    """The index of a pandas series or frame, unless it only numbers the rows."""
    index = data.index
    counts = data.ndim == 1 and isinstance(data.name, str) and data.name in ("count", "proportion")
    if index.nlevels == 1 and index.name is None and index.dtype.kind in "iu" and not counts:
        if not len(index):
            return None
        # Sorting a frame shuffles its row numbers, and they still mean nothing.
        in_order = data.ndim == 2 or index.is_monotonic_increasing
        if index.min() == 0 and index.max() == len(index) - 1 and in_order:
            return None
    return series_column(index)


class _JoinedColumn(DataColumn):
    """The labels of several levels, joined."""

    def __init__(self, levels: tuple[DataColumn, ...]) -> None:
        self.levels = levels
        names = tuple(level.name for level in levels if level.name is not None)
        self.name = names or None

    def __len__(self) -> int:
        return len(self.levels[0])

    @property
    def kind(self) -> ColumnKind:
        return "text"

    def take(self, positions: Indices) -> list[Any]:
        parts = (ObjectColumn(level.take(positions)).labels() for level in self.levels)
        return [", ".join(labels) for labels in zip(*parts, strict=True)]


def _multi_index_column(index: Any) -> DataColumn:
    def level(position: int) -> Any:
        return sys.modules["pandas"].Series(index.get_level_values(position), copy=False)

    return _JoinedColumn(
        tuple(
            SeriesColumn(partial(level, position), len(index), name)
            for position, name in enumerate(index.names)
        )
    )


def _arrow_series(data: Any) -> Any:
    """A chunked array, which is the one kind that narwhals takes."""
    pyarrow = sys.modules["pyarrow"]
    if pyarrow.types.is_interval(data.type):  # DuckDB's intervals. It too counts 30 days a month.
        spans = [
            span and timedelta(30 * span.months + span.days, microseconds=span.nanoseconds / 1000)
            for span in data.to_pylist()
        ]
        data = pyarrow.array(spans, pyarrow.duration("us"))
    return data if hasattr(data, "chunks") else pyarrow.chunked_array([data])


def _duckdb_columns(result: Any) -> list[DataColumn] | None:
    """A relation, or a connection that has run a query. Without pyarrow it is read as a cursor."""
    if result.description is None or find_spec("pyarrow") is None:
        return None
    pyarrow = import_module("pyarrow")
    types = [str(entry[1]) for entry in result.description]
    table = result.to_arrow_table()
    for position, field in enumerate(table.schema):
        if types[position].startswith("ENUM(") and pyarrow.types.is_dictionary(field.type):
            ordered = pyarrow.dictionary(field.type.index_type, field.type.value_type, True)
            table = table.set_column(position, field.name, table.column(position).cast(ordered))
    return frame_columns(table)
