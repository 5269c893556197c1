"""Rows and columns."""

from collections.abc import AsyncIterable, Callable, Hashable, Iterable, Sequence
from typing import Any, Self, TypeVar, Unpack

import numpy as np

import tuiframe as tf
from tuiframe.kit.checks import checked_function
from tuiframe.kit.feeding import feed
from tuiframe.kit.lists.incremental_filter import (
    FilteredPicker,
    Test,
    as_array,
    have_words,
    position,
)
from tuiframe.kit.lists.list_view import Visible
from tuiframe.kit.looks import is_click
from tuiframe.kit.old_options import assign, callback
from tuiframe.widgets.lists.tables.column import TableColumn, Track, checked_columns
from tuiframe.widgets.lists.tables.layout import Texts
from tuiframe.widgets.lists.tables.records import Batch, as_rows
from tuiframe.widgets.lists.tables.rows import Key, Rows
from tuiframe.widgets.lists.tables.schema import Asked, Schema

__all__ = ["Table", "TableColumn"]

T = TypeVar("T")
Columns = Sequence[str | TableColumn] | None


def _checked_filter(value: Any) -> Any:
    if value is not None and not callable(value):
        raise TypeError(f"a filter is a function of the row, not {value!r}; text goes in `query`")
    return checked_function("filter", value)


class _vetted(tf.state[T]):
    """State that must fit the rows. A value that does not is refused, and the old one stays."""

    def __set__(self, table: Any, value: T) -> None:
        with table._own_lock:
            old = self.__get__(table)
            super().__set__(table, value)
            try:
                table._configure()
            except Exception:
                super().__set__(table, old)
                raise


class _judging(tf.state[T]):
    """State that has every row judged again, even if it is assigned the value that it had."""

    def __set__(self, table: Any, value: T) -> None:
        with table._own_lock:
            super().__set__(table, value)
            table._sieve.forget()


class Table(FilteredPicker):
    """Rows under a fixed header, of which only those that show are ever read.

    `rows` is a sequence of tuples, dicts, dataclasses or other objects; a dict of columns; a numpy
    array; or a data frame. It is not copied, and never changed. With a `key`, a column's name or a
    function of the row, the cursor and the selection stay with their rows through any update.
    """

    columns = _vetted[Columns](None, check=checked_columns)
    """Names or `TableColumn`s. By default, the fields of the first row."""
    key = _vetted[Hashable | Key](None)
    sort_by = _vetted[str | None](None)
    """The name of the column that orders the rows."""
    descending = tf.state(False, check=bool)
    filter = _judging[Callable[[Any], object] | None](None, check=_checked_filter)
    """Only the rows for which this is true show."""
    header = tf.state(True, check=bool)
    multiple = tf.state(False, check=bool)
    """Whether the user can mark rows: see `selected`."""
    on_select: Callable[[Any], object] | None = callback()
    """Called with the row on Enter or a double click."""
    on_change: Callable[[list[Any]], object] | None = callback()
    """Called with `selected` when the user has changed it."""

    _row_store: Rows
    _schema: Schema
    _marks: set[Hashable]
    _anchor: tuple[int, Hashable] | None = None  # The slot and the identity of the cursor's row.

    def __new__(cls, *args: Any, **options: Any) -> Self:
        self = super().__new__(cls)
        self._row_store, self._marks = Rows(()), set()
        self._schema = Schema(Asked(), self._row_store)
        return self

    def __init__(
        self,
        rows: Any = (),
        columns: Columns = None,
        *,
        key: Hashable | Key = None,
        sort_by: str | None = None,
        descending: bool | None = None,
        filter: Callable[[Any], object] | None = None,
        header: bool | None = None,
        multiple: bool | None = None,
        placeholder: tf.TextLike | None = None,
        on_select: Callable[[Any], object] | None = None,
        on_highlight: Callable[[Any], object] | None = None,
        on_change: Callable[[list[Any]], object] | None = None,
        **options: Unpack[tf.WidgetOptions],
    ) -> None:
        super().__init__(**options)
        assign(self, columns=columns, key=key, sort_by=sort_by, descending=descending)
        assign(self, filter=filter, header=header, multiple=multiple, placeholder=placeholder)
        assign(self, on_select=on_select, on_highlight=on_highlight, on_change=on_change)
        self.rows = rows

    # The data. All of it is safe from any thread.

    @property
    def rows(self) -> Any:
        """All rows, unsorted and unfiltered. Assign new ones, or the same after changing them."""
        with self._own_lock:
            return self._configure().live()

    @rows.setter
    def rows(self, rows: Any) -> None:
        with self._own_lock:
            if self._configure(Rows(rows)).key is None:
                self._marks.clear()
        self.refresh()

    def append(self, row: Any) -> None:
        """Add a row. In a table with a `key`, it takes the place of the row that has its key."""
        self.extend([row])

    def extend(self, rows: Any) -> None:
        """`append` each of some rows, which come in any form that `rows` takes."""
        added = list(as_rows(rows))
        with self._own_lock:
            if added and not len(self._row_store.items):
                self._configure(Rows(added[:1]))  # The first row may be what names the columns.
                self._row_store = Rows(())
                self._row_store.use_key(self._schema.key)
            self._configure().put(added)
        self.refresh()

    def update(self, *rows: Any) -> None:
        """Replace the rows that have the keys of these, and add those that are new."""
        self._needs_key("update")
        self.extend(rows)

    def discard(self, *keys: Hashable) -> None:
        """Drop the rows that have these keys, if there are any."""
        with self._own_lock:
            self._needs_key("discard")
            rows = self._configure()
            for key in keys:
                if rows.key is not None:
                    rows.discard(rows.key, key)
            self._marks.difference_update(keys)
        self.refresh()

    def clear(self) -> None:
        """Drop all rows."""
        self.rows = ()

    def feed(self, source: AsyncIterable[Any]) -> tf.Job:
        """`append` each row of an async iterable, as long as this widget runs."""
        return feed(self, source, self.append)

    def sort(self, column: str | None, *, descending: bool = False) -> None:
        """Order the rows by a column, now and as they change; or with None, as they came."""
        with self._own_lock:
            self.sort_by, self.descending = column, descending

    @property
    def shown(self) -> list[Any]:
        """The rows that pass the filter and the query, in their order on the screen."""
        with self._own_lock:
            return [self._item(index) for index in range(self._count_all())]

    @property
    def value(self) -> Any:
        """The row under the cursor, or None. Assign a row that shows to go to it."""
        return self._current()

    @value.setter
    def value(self, row: Any) -> None:
        with self._own_lock:
            self._count_all()
            if (index := position(self._shown, self._slots_of([row])[0])) is None:
                raise ValueError(f"the row {row!r:.80} is filtered out")
            self._go(index)

    @property
    def selected(self) -> list[Any]:
        """The rows that are marked, shown or not. It can be assigned."""
        with self._synced():
            rows = self._configure()
            slots = sorted(slot for slot in map(rows.find, self._marks) if slot is not None)
            return [rows.items[slot] for slot in slots]

    @selected.setter
    def selected(self, rows: Iterable[Any]) -> None:
        with self._synced():
            self._marks = set(map(self._configure().identity, self._slots_of(list(rows))))
        self.refresh()

    def render_cell(self, row: Any, column: TableColumn, text: tf.TextLike) -> tf.TextLike:
        """What a cell shows. Override it for a style that depends on the whole row."""
        return text

    def _needs_key(self, method: str) -> None:
        if self.key is None:
            raise ValueError(f"{method} finds rows by key; give the table one: key='name'")

    def _slots_of(self, wanted: list[Any]) -> list[int]:
        rows, slots = self._configure(), []
        for row in wanted:
            if rows.key is not None:
                slot = rows.find(rows.key(row))
            else:
                same = (at for at, own in enumerate(rows.items) if _equal(own, row))
                slot = next(same, None)
            if slot is None:
                raise ValueError(f"the table has no row {row!r:.80}")
            slots.append(slot)
        return slots

    # Following the state.

    def _configure(self, new: Rows | None = None) -> Rows:
        """Fit the columns, the key and the sort to the rows, or raise and change nothing."""
        asked, before = Asked(self.columns, self.key, self.sort_by), self._schema
        rows = self._row_store if new is None else new
        if new is not None or asked != before.asked or (not before.columns and len(rows.items)):
            schema = self._schema = Schema(asked, rows, before)
            if asked.key != before.asked.key:
                self._anchor, self._marks = None, set()
            if new is not None or (asked.key, schema.grid) != (before.asked.key, before.grid):
                rows.use_key(schema.key)
                self._sieve.forget()
        self._row_store = rows
        return rows

    def _sync(self) -> int:
        rows = self._configure()
        rows.notice()
        if rows.changed is None:
            self._sieve.forget()
            self._marks = {mark for mark in self._marks if rows.find(mark) is not None}
        elif rows.changed:
            self._sieve.forget(rows.changed)
        sort = self._schema.sort
        rows.arrange(sort.field if sort else None, self.descending)
        slot = None
        if self._pinned and self._anchor is not None:
            slot = rows.find(self._anchor[1], hint=self._anchor[0])
        count = self._sift(rows.order, slot)
        self._hold(rows)
        return count

    def _hold(self, rows: Rows) -> None:
        slot = self._slot() if self._pinned else None
        self._anchor = None if slot is None else (slot, rows.identity(slot))

    def _go(self, index: int) -> None:
        super()._go(index)
        self._hold(self._configure())

    def _test(self) -> Test | None:
        return self._pass if self._words or self.filter is not None else None

    def _pass(self, slots: list[int]) -> list[bool]:
        batch, wanted, verdicts = (
            Batch(self._row_store.items, slots),
            self.filter,
            [True] * len(slots),
        )
        if self._words and (tracks := self._schema.grid.tracks):
            columns = [track.spell_all(batch.values(track.field), "") for track in tracks]
            texts = map("\n".join, zip(*(map(str, column) for column in columns), strict=True))
            verdicts = have_words(texts, self._words)
        if wanted is not None:
            verdicts = [
                ok and bool(wanted(row)) for ok, row in zip(verdicts, batch.rows, strict=True)
            ]
        return verdicts

    def _item(self, index: int) -> Any:
        return self._row_store.items[int(self._shown[index])]

    # Drawing.

    def _header_rows(self) -> int:
        return int(self.header and bool(self._schema.grid.tracks) and self.size[0] > 1)

    def _survey(self, visible: Visible) -> int:
        batch = Batch(self._row_store.items, [int(self._shown[index]) for index, _, _ in visible])
        missing = tf.Text("–", fg=self.theme.muted)

        def texts_of(track: Track) -> Texts:
            values = batch.values(track.field)
            track.learn(values)
            texts = track.spell_all(values, missing)
            if track.styled:
                pairs, theme = zip(texts, values, strict=True), self.theme
                texts = [t if t is missing else track.dress(t, v, theme) for t, v in pairs]
            if type(self).render_cell is not Table.render_cell:
                pairs = zip(texts, batch.rows, strict=True)
                texts = [self.render_cell(row, track.column, text) for text, row in pairs]
            return [self._underlined(text, self._words) for text in texts] if self._words else texts

        return self._schema.grid.lay_out(
            texts_of, 3 if self.multiple else 1, self._left, self._cols
        )

    def _draw_items(self, plane: tf.Plane, visible: Visible) -> None:
        theme, top, rows = self.theme, self._header_rows(), self._configure()
        if top:
            self._schema.grid.draw_header(
                plane, theme, self._left, self._schema.sort, self.descending
            )
        self._schema.grid.draw_cells(plane, top, len(visible), self._left)
        for index, y, _ in visible if self.multiple else ():
            if rows.identity(int(self._shown[index])) in self._marks:
                plane.put_text(y, 1, "✓", fg=theme.success, style=tf.Style.BOLD)
            else:
                plane.put_text(y, 1, "·", fg=theme.border)
        self._draw_cursor(plane, visible)

    # Input.

    def _pan(self, cols: int) -> bool:
        return super()._pan(self._schema.grid.step(self._left, cols))

    def _pointed(self, event: tf.Mouse) -> bool:
        if not is_click(event) or event.y >= self._header_rows():
            return super()._pointed(event)
        self._pressed = None
        if (track := self._schema.grid.track_at(event.x + self._left)) is None:
            return False
        if track is not self._schema.sort:
            self.sort(track.column.name)
        else:
            self.sort(None if self.descending else self.sort_by, descending=not self.descending)
        return True

    def _clicked(self, index: int, event: tf.Mouse) -> None:
        if self.multiple and (event.ctrl or event.x < 3):
            self._toggle()
        else:
            super()._clicked(index, event)

    def _choose(self) -> bool:
        return self._hand_over(self.on_select)

    @tf.binding("/", help="Filter")
    def _begin_query(self) -> None:
        self._typing = True

    @tf.binding("s", help="Sort")
    def _sort_by_next(self) -> None:
        sort, names = (
            self._schema.sort,
            [*dict.fromkeys(c.name for c in self._schema.columns), None],
        )
        self.sort_by = names[0 if sort is None else names.index(sort.column.name) + 1]

    @tf.binding("S")
    def _reverse(self) -> None:
        if self._schema.sort is None:
            self._sort_by_next()
        self.descending = not self.descending

    @tf.binding("space")
    def _toggle(self) -> bool:
        return self._mark(lambda: [] if (slot := self._slot()) is None else [slot])

    @tf.binding("ctrl+a")
    def _toggle_all(self) -> bool:
        return self._mark(lambda: as_array(self._shown).tolist() if self._count_all() else [])

    def _mark(self, slots: Callable[[], list[int]]) -> bool:
        """Mark some rows, or unmark them if all are."""
        if not self.multiple:
            return False
        with self._synced():
            marks = set(map(self._configure().identity, slots()))
            self._marks = self._marks - marks if marks <= self._marks else self._marks | marks
        self.refresh()
        if marks and self.on_change is not None:
            self.emit(self.on_change, self.selected)
        return True


def _equal(row: Any, other: Any) -> bool:
    return row is other or bool(
        np.array_equal(row, other) if isinstance(row, np.ndarray) else row == other
    )
