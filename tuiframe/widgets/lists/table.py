"""Rows and columns."""

from __future__ import annotations

from collections.abc import AsyncIterable, Callable, Hashable, Iterable, Sequence
from functools import partial
from inspect import iscoroutinefunction
from typing import Any, TypeAlias, cast

import tuiframe as tf
from tuiframe import kit
from tuiframe._typing import TypeVar
from tuiframe.kit import checks, option
from tuiframe.widgets.lists.tables.adapter import TableAdapter
from tuiframe.widgets.lists.tables.column import TableColumn, checked_columns
from tuiframe.widgets.lists.tables.rows import Batch, Rows, run

__all__ = ["Table", "TableColumn"]

T = TypeVar("T", default=Any)
_Color: TypeAlias = tf.ColorLike | None
_Style: TypeAlias = tf.StyleLike | None


def _checked_filter(value: Any) -> Any:
    if value is not None and not callable(value):
        raise TypeError(
            f"a filter is a function of the row, not {kit.quote(value)}; text goes in `query`"
        )
    if iscoroutinefunction(value):
        raise TypeError("filter cannot be async, since its result is needed at once")
    return value


def _checked_height(value: object) -> int:
    if (lines := checks.cells(value)) < 1:
        raise ValueError(f"a row is at least 1 line high, not {kit.quote(value)}")
    return lines


def _or_function(check: Callable[[Any], Any], value: Any) -> Any:
    return value if callable(value) else check(value)


@kit.near_misses(data="rows", items="rows", records="rows")
@kit.options
class Table(kit.ListView[T]):
    """Rows under a fixed header, of which only those that show are read.

    Any thread may assign its options and call its methods. For type checkers, name the type of the
    rows: `Table[Host](hosts)`.

    Args:
        rows: A sequence of tuples, dicts, dataclasses or other objects; a dict of columns; a numpy
            array; a frame of pandas, polars or pyarrow; or the result of a database query. It is
            not copied, and never changed. If you change it, assign it again.
        columns: Names or `TableColumn`s. By default, the fields that the rows have.
        key: A column's name, or a function of the row, that differs for every row. With it, the
            cursor and the marks stay with their rows through any change.
        sort_by: The name of the column that orders the rows, or None.
        descending: Whether the greatest comes first.
        filter: A function of the row. Only the rows for which it is true show.
        header: Whether the names of the columns show.
        multiple: Whether the user can mark rows: see `selected`.
        frozen_columns: How many of the first columns stay in sight as the others scroll sideways.
        max_row_height: The most lines that a row may take. With more than 1, a cell's text breaks
            at each newline, and wraps at the width of its column.
        row_fg: The colour of a whole row's text, or a function of the row that returns one or
            None. A column's own colour wins.
        row_bg: The colour that fills a whole row, or such a function.
        row_style: The style of a whole row, such as `"bold"`, or such a function.
        filterable: Whether "/" begins a query.
        placeholder: What shows while there are no rows.
        on_select: Is called with the row on Enter or a double click.
        on_highlight: Is called with the row when an action of the user puts the cursor on it,
            as a key, a click, a sort or a query may.
        on_change: Is called with `selected` when the user has changed it.

    Example:
        ```python
        Table([("eu-1", 41.2), ("us-1", 187.9)], ["host", "p99"], key="host", sort_by="p99")
        ```
    """

    rows: option[Any] = option(default=(), kw_only=False, subclass_default=False)
    columns: option[Sequence[str | TableColumn] | None] = option(
        default=None, check=checked_columns, kw_only=False
    )
    key: option[Hashable | Callable[[T], Hashable]] = option(default=None)
    sort_by: option[str | None] = option(default=None)
    descending: option[bool] = option(default=False, check=bool)
    filter: option[Callable[[T], object] | None] = option(default=None, check=_checked_filter)
    header: option[bool] = option(default=True, check=bool)
    multiple: option[bool] = option(default=False, check=bool)
    frozen_columns: option[int] = option(default=0, check=checks.cells, added=True)
    max_row_height: option[int] = option(default=1, check=_checked_height, added=True)
    row_fg: option[_Color | Callable[[T], _Color]] = option(
        default=None, check=partial(_or_function, checks.color), added=True
    )
    row_bg: option[_Color | Callable[[T], _Color]] = option(
        default=None, check=partial(_or_function, checks.color), added=True
    )
    row_style: option[_Style | Callable[[T], _Style]] = option(
        default=None, check=partial(_or_function, checks.style), added=True
    )
    on_select: Callable[[T], object] | None = kit.callback()
    on_change: Callable[[list[T]], object] | None = kit.callback()

    value = tf.state["T | None"](None, subclass_default=False)
    """The row under the cursor, or None. Assign a row that shows to go to it."""
    selected = tf.state["list[T]"]([], subclass_default=False)
    """The rows that are marked, shown or not. It can be assigned."""

    __adapter = kit.part(lambda self: TableAdapter(self, Table), before_init=True)

    # The options that must fit the rows. A value that does not is refused, and the old one stays.

    @rows.getter
    def __get_rows(self) -> Any:
        with self.__adapter.lock:
            return self.__adapter.rows.live()

    @rows.setter
    def __set_rows(self, rows: Any) -> None:
        adapter, new = self.__adapter, Rows(rows)
        with adapter.lock:
            adapter.configure(new)
            if adapter.settings.key is None:
                adapter.marks.clear()

    columns.getter(lambda self: self.__adapter.settings.columns)
    columns.setter(lambda self, columns: self.__adapter.configure(columns=columns))
    key.getter(lambda self: self.__adapter.settings.key)
    key.setter(lambda self, key: self.__adapter.configure(key=key))
    sort_by.getter(lambda self: self.__adapter.settings.sort_by)
    sort_by.setter(lambda self, name: self.__adapter.configure(sort_by=name))

    @filter.validator
    def __judge_again(self, filter: Any) -> Any:
        """Even the same function may give other answers now."""
        with self.__adapter.lock:
            self.__adapter.invalidate()
        return filter

    @value.getter
    def __get_value(self) -> T | None:
        return cast("T | None", self.__adapter.current()[1])

    @value.setter
    def __set_value(self, row: T) -> None:
        adapter = self.__adapter
        with adapter.lock:
            adapter.finish()
            if (index := adapter.index_of(adapter.rows.slots_of([row])[0])) is None:
                raise ValueError(f"the row {kit.quote(row):.80} is filtered out")
            adapter.go(index)

    @selected.getter
    def __get_selected(self) -> list[T]:
        with self.__adapter.lock:
            self.__adapter.sync(0)
            return run(self.__adapter.marked_rows())

    @selected.setter
    def __set_selected(self, rows: Iterable[T]) -> None:
        adapter = self.__adapter
        with adapter.lock:
            adapter.sync(0)
            adapter.marks = set(Batch(adapter.rows, adapter.rows.slots_of(list(rows))).keys)

    def append(self, row: T) -> None:
        """Add a row. In a table with a `key`, it takes the place of the row that has its key.

        Args:
            row: The row.
        """
        self.extend([row])

    def extend(self, rows: Any) -> None:
        """`append` each of some rows.

        Args:
            rows: In any form that the table takes.
        """
        self.__adapter.put(rows)
        kit.unshadowed(self).refresh()

    def update(self, *rows: T) -> None:
        """Replace the rows that have the keys of these, and add those that are new.

        Args:
            *rows: The rows.

        Raises:
            ValueError: The table has no `key`, or two of its rows have the same. Nothing changes.
        """
        self.__needs_key("update")
        kit.unshadowed(self).extend(rows)

    def discard(self, *keys: Hashable) -> None:
        """Drop the rows that have these keys, if there are any.

        Args:
            *keys: Values of the table's `key`.
        """
        with self.__adapter.lock:
            self.__needs_key("discard")
            self.__adapter.discard(keys)
        kit.unshadowed(self).refresh()

    def clear(self) -> None:
        """Drop all rows."""
        self.rows = ()

    def feed(self, source: AsyncIterable[T]) -> tf.Job:
        """`append` each row that arrives, as long as this widget runs.

        Args:
            source: An async iterable.
        """
        return kit.feed(self, source, self.append)

    def sort(self, column: str | None, *, descending: bool = False) -> None:
        """Order the rows by a column, now and as they change.

        Args:
            column: Its name, or None for the order in which the rows came.
            descending: Whether the greatest comes first.
        """
        with self.__adapter.lock:
            self.sort_by, self.descending = column, descending

    def render_cell(self, row: T, column: TableColumn, text: tf.TextLike) -> tf.TextLike:
        """What a cell shows. Override it for a cell whose look depends on the rest of its row.

        Args:
            row: The row.
            column: The column.
            text: The value as the column formats it.
        """
        return text

    def list_adapter(self) -> kit.ListAdapter:
        """The object that holds the rows, their order and the cursor."""
        return self.__adapter

    def on_mouse(self, event: tf.Mouse) -> tf.Handled:
        """A click on a column's name sorts by it."""
        handled = super().on_mouse(event)
        on_header = kit.is_click(event) and event.y < self.__adapter.viewport.y
        return handled or (on_header and self.__adapter.click_header(event.x))

    def __needs_key(self, method: str) -> None:
        if self.key is None:
            raise ValueError(f"{method} finds rows by key; give the table one: key='name'")

    @tf.binding("/", help="Filter")
    def __begin_query(self) -> bool:
        if self.filterable:
            self.__adapter.query_line.begin()
        return self.filterable

    @tf.binding("s", help="Sort")
    def __sort_by_next(self) -> None:
        with self.__adapter.user_action():
            self.__adapter.sort_by_next()

    @tf.binding("S")
    def __reverse(self) -> None:
        with self.__adapter.user_action():
            if self.__adapter.sort is None:
                self.__adapter.sort_by_next()
            self.descending = not self.descending

    @tf.binding("space")
    def __toggle(self) -> tf.Handled:
        return self.__adapter.toggle(every=False)

    @tf.binding("ctrl+a")
    def __toggle_all(self) -> tf.Handled:
        return self.__adapter.toggle(every=True)
