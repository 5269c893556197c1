"""A typed column, and the two kinds that need no library: of Python objects, and of an array."""

from __future__ import annotations

import re
from collections.abc import Hashable, Sequence
from datetime import datetime, timedelta, tzinfo
from functools import cached_property
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from tuiframe.kit.data.times import is_time_type, localize, seconds_of_array, to_seconds
from tuiframe.kit.numbers import is_missing, seconds_in, to_float

ColumnKind: TypeAlias = Literal["number", "time", "duration", "text", "category", "object"]
Indices: TypeAlias = Sequence[int] | NDArray[np.intp]

_MIDNIGHT = re.compile(r" 00:00:00([-+][\d:]+)?$")
_ARRAY_KINDS: dict[str, ColumnKind] = {"M": "time", "m": "duration", "U": "text", "T": "text"}
_ARRAY_KINDS |= dict.fromkeys("biuf", "number")


class DataColumn:
    """One column of data, whatever library held it. `read_column` and `read_columns` make these.

    It shares its storage with the source, and converts nothing until it is asked to.

    Example:
        ```python
        column = read_column({"eu": 3, "us": None})
        column.floats()  # array([3., nan])
        column.index.labels()  # ["eu", "us"]
        ```
    """

    name: Hashable = None
    """As the source has it, or None. Two columns may have one name."""
    index: DataColumn | None = None
    """What the values belong to: a dict's keys, or a pandas index that does not just count."""
    levels: tuple[DataColumn, ...] = ()
    """The parts of an index that has several. Its own values are their labels, joined."""

    def __len__(self) -> int:
        raise NotImplementedError

    def __getitem__(self, position: int) -> Any:
        return self.take([range(len(self))[position]])[0]

    def __repr__(self) -> str:
        return f"<DataColumn {self.name!r}: {len(self)} of {self.kind}>"

    @property
    def title(self) -> str:
        """The name as text. The parts of a name with several levels are joined."""
        return label_of(self.name)

    @property
    def kind(self) -> ColumnKind:
        """One of "number", "time", "duration", "text", "category" (ordered labels), "object".

        Truth values are numbers, and so is a column of nothing but gaps.
        """
        raise NotImplementedError

    @property
    def zone(self) -> tzinfo | None:
        """The zone of times, or None for wall times, which have none."""
        return None

    @property
    def categories(self) -> tuple[Any, ...] | None:
        """The possible values in their order, if the kind is "category"."""
        return None

    def take(self, positions: Indices) -> list[Any]:
        """Some of the values, as objects. `is_missing` tells the gaps among them.

        Args:
            positions: Which values, counted from 0.
        """
        raise NotImplementedError

    def slice(self, start: int, stop: int) -> DataColumn:
        """A run of the values as a column, so that long work can be done a part at a time.

        Args:
            start: The first position.
            stop: The position after the last.
        """
        return ObjectColumn(self.take(range(len(self))[start:stop]), self.name)

    def tolist(self) -> list[Any]:
        """All the values, as objects."""
        return self.take(range(len(self)))

    def labels(self) -> list[str]:
        """Each value as text, with "–" for a gap."""
        return ["–" if value is None else label_of(value) for value in self.tolist()]

    def array(self) -> tuple[NDArray[Any], NDArray[np.bool_]] | None:
        """The values in their exact numpy type and where the gaps are, or None if they have none.

        Times with a zone are in UTC, and categories are their positions in `categories`.
        """
        return None

    def floats(self, unit: str = "", zone: tzinfo | None = None) -> NDArray[np.float64]:
        """The values as a new array, with NaN for each gap. Times are as `to_seconds` has them.

        Args:
            unit: What durations are counted in, if this is a unit of time. Otherwise seconds.
            zone: The zone of times that have none.

        Raises:
            TypeError: A value is not a number, a time or a duration. It names the column.
        """
        typed = None if self.kind == "category" else self.array()
        if typed is None:
            return self._floats_of_objects(unit, self.zone or zone)
        values, missing = typed
        floats = seconds_of_array(values) if values.dtype.kind in "mM" else values.astype(float)
        floats[missing] = np.nan
        if self.kind == "duration":
            floats /= seconds_in(unit)
        elif self.kind == "time" and self.zone is None and zone is not None:
            return localize(floats, zone)
        return floats

    def _floats_of_objects(self, unit: str, zone: tzinfo | None) -> NDArray[np.float64]:
        floats, timed = [], self.kind == "time"
        try:
            for value in self.tolist():
                floats.append(to_seconds(value, zone) if timed else to_float(value, unit))
        except TypeError as error:
            where = "" if self.name is None else f" of the column {self.title!r}"
            raise TypeError(f"{error}, at position {len(floats)}{where}") from None
        return np.array(floats, np.float64)


class ObjectColumn(DataColumn):
    """A sequence of Python objects, whose kind is found by looking at them."""

    def __init__(self, values: Sequence[Any], name: Hashable = None) -> None:
        self._values, self.name = values, name

    def __len__(self) -> int:
        return len(self._values)

    @cached_property
    def _types(self) -> set[type]:
        return set(map(type, self._values))

    @cached_property
    def kind(self) -> ColumnKind:
        kinds = set(map(_kind_of_type, self._types - {type(None)}))
        if len(kinds) > 1 or "object" in kinds:  # A NaN among text is a gap, not a number.
            present = (value for value in self._values if not is_missing(value))
            kinds = set(map(_kind_of_value, present))
        return "object" if len(kinds) > 1 else next(iter(kinds), "number")

    @cached_property
    def zone(self) -> tzinfo | None:
        if self.kind != "time":
            return None
        values = (value.as_py() if hasattr(value, "as_py") else value for value in self._values)
        zones = (getattr(value, "tzinfo", None) for value in values)
        return next((zone for zone in zones if zone is not None), None)

    def take(self, positions: Indices) -> list[Any]:
        values = self._values
        return [values[at] for at in _as_ints(positions)]

    def tolist(self) -> list[Any]:
        return list(self._values)

    def array(self) -> tuple[NDArray[Any], NDArray[np.bool_]] | None:
        types, values = self._types, self._values
        if types <= {float, np.float64, np.float32, type(None)}:
            floats = np.array(values, np.float64)
            return floats, np.isnan(floats)
        if not types <= {int, bool, np.int64, np.int32, type(None)}:
            return None
        missing = np.zeros(len(values), bool)
        if type(None) in types:
            missing = np.array([value is None for value in values])
            values = [value or 0 for value in values]
        try:
            return np.array(values, np.int64), missing
        except OverflowError:
            return None


class ArrayColumn(DataColumn):
    """A numpy array of one dimension, perhaps masked, that holds anything but objects."""

    def __init__(self, values: NDArray[Any], name: Hashable = None) -> None:
        self._values, self.name = values, name

    def __len__(self) -> int:
        return len(self._values)

    @property
    def kind(self) -> ColumnKind:
        return _ARRAY_KINDS.get(self._values.dtype.kind, "object")

    def take(self, positions: Indices) -> list[Any]:
        return list(self._values[np.asarray(positions, np.intp)])

    def slice(self, start: int, stop: int) -> DataColumn:
        return ArrayColumn(self._values[start:stop], self.name)

    def array(self) -> tuple[NDArray[Any], NDArray[np.bool_]] | None:
        if self._values.dtype.kind not in "biufmM":
            return None
        values = np.asarray(self._values)
        return values, (values != values) | getattr(self._values, "mask", False)


def label_of(value: object) -> str:
    """A name or a key as text. The parts of a tuple are joined."""
    if isinstance(value, tuple):
        return ", ".join(filter(None, map(label_of, value)))
    if value is None or is_missing(value):
        return "" if value is None else "–"
    return _MIDNIGHT.sub("", str(value)) if isinstance(value, datetime) else str(value)


def _as_ints(positions: Indices) -> Sequence[int]:
    return positions.tolist() if isinstance(positions, np.ndarray) else positions


def _kind_of_type(kind: type) -> ColumnKind:
    if issubclass(kind, str):
        return "text"
    if issubclass(kind, timedelta | np.timedelta64):
        return "duration"
    if is_time_type(kind):
        return "time"
    if issubclass(kind, bytes | np.complexfloating | np.void) or hasattr(kind, "__len__"):
        return "object"
    return "number" if hasattr(kind, "__float__") else "object"


def _kind_of_value(value: Any) -> ColumnKind:
    if hasattr(value, "as_py"):
        value = value.as_py()
    elif getattr(value, "shape", None) == () and not isinstance(value, np.generic):
        value = value[()] if isinstance(value, np.ndarray) else 0.0
    return _kind_of_type(type(value))
