"""Fits a table's columns, key and sort to its rows."""

from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

from tuiframe.widgets.lists.tables.column import TableColumn, Track
from tuiframe.widgets.lists.tables.layout import Grid
from tuiframe.widgets.lists.tables.records import ByColumn, Field, field_names
from tuiframe.widgets.lists.tables.rows import Key, Rows


class Asked(NamedTuple):
    """A table's state, as the user gave it."""

    columns: Sequence[str | TableColumn] | None = None
    key: Hashable | Key = None
    sort_by: str | None = None


class Schema:
    """Making one raises if the rows do not fit. Columns that stay keep the widths they had."""

    def __init__(self, asked: Asked, rows: Rows, before: "Schema | None" = None) -> None:
        self.asked = asked
        sample, given = rows.sample(), asked.columns
        if given is None:
            given = [TableColumn(str(name), field=name) for name in field_names(rows.items, sample)]
            if not given and before is not None and before.asked.columns is None:
                given = before.columns  # A table that is cleared keeps its header.
        self.columns: list[TableColumn] = [c for c in given if isinstance(c, TableColumn)]
        self.grid: Grid = Grid([Track(column, at) for at, column in enumerate(self.columns)])
        if before is not None and before.columns == self.columns:
            self.grid = before.grid
        self.sort = self._track_named(asked.sort_by)
        if asked.sort_by is not None and self.sort is None and self.columns:
            names = [column.name for column in self.columns]
            raise ValueError(
                f"there is no column {asked.sort_by!r} to sort by; choose from {names}"
            )
        self.key = self._key_function(asked.key)
        for row in sample:
            self._check_fields(rows, row)
            if self.key is not None:
                hash(self.key(row))

    def _track_named(self, name: object) -> Track | None:
        tracks = [] if name is None else self.grid.tracks
        named = [track for track in tracks if track.column.name == name]
        return next(iter(named + [track for track in tracks if track.column.field == name]), None)

    def _key_function(self, key: Hashable | Key) -> Key | None:
        if key is None or callable(key):
            return key
        track = self._track_named(key)
        field = Field(key, None) if track is None else track.field

        def key_of(row: object) -> Hashable:
            value: Hashable = field.read(row)
            if value is None and not field.is_in(row):
                raise ValueError(f"the row {row!r:.80} lacks the key {key!r}")
            return value

        return key_of

    def _check_fields(self, rows: Rows, row: object) -> None:
        tracks = self.grid.tracks
        lacking = [track.column.name for track in tracks if not track.field.is_in(row)]
        # One dict may leave a key out, and one tuple may stop short.
        sparse = isinstance(row, Mapping | list | tuple) and not isinstance(rows.items, ByColumn)
        if lacking and (len(lacking) == len(tracks) or not sparse):
            has = field_names(rows.items, [row])
            raise ValueError(
                f"the rows have nothing for the column {lacking[0]!r}; they have {has}"
            )
