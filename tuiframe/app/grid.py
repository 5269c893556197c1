"""The grid."""

from __future__ import annotations

import weakref
from collections.abc import Callable, Mapping, Sequence
from itertools import count
from typing import NamedTuple, Unpack

from tuiframe._messages import quote
from tuiframe.app.containers import Container, ContainerOptions, Slots
from tuiframe.app.measuring import Measured, Plan, Tracks
from tuiframe.app.node import node_of
from tuiframe.app.sizing import FILLS, Need, Size, Track, checked_cells, checked_size, track
from tuiframe.app.state import state
from tuiframe.app.widget import Widget
from tuiframe.engine.geometry import Rect, RectLike

_TWO_COLUMNS = ("1fr", "1fr")
_UNUSED = Track(0)


def _checked_tracks(value: int | Sequence[Size]) -> int | Sequence[Size]:
    if isinstance(value, str):
        raise TypeError(f"give a number of tracks or a list of sizes, such as [{quote(value)}]")
    if isinstance(value, Sequence):
        sizes = tuple(map(checked_size, value))
    else:
        sizes = ("1fr",) * checked_cells(value, "a number of tracks")
    if not sizes:
        raise ValueError("a grid needs at least one column and one row")
    return sizes


def _checked_column_width(value: int | None) -> int | None:
    if value is not None and checked_cells(value, "min_column_width") < 1:
        raise ValueError("min_column_width is at least 1, or None")
    return value


class _Cells(NamedTuple):
    """Which tracks the children cover."""

    areas: list[Rect]
    sizes: tuple[Sequence[Size], Sequence[Size]]
    """Of the rows and of the columns."""
    members: tuple[list[list[int]], list[list[int]]]
    """The children in each row and in each column."""


class Grid(Container):
    """Children in rows and columns, filled row by row.

    Args:
        *children: The widgets. `align` places each in its cell, and `justify` the tracks in the
            grid.
        columns: A number of equal columns, or a list of sizes. There are two by default.
        rows: A number of equal rows, or a list of sizes. The last size repeats for as many rows
            as are needed. By default each row is as tall as its content.
        spans: The `(rows, columns)` that a child covers, if that is more than one cell.
        min_column_width: With this, the grid has as many columns of at least this width as there
            is room for, and no more than its children fill. If `columns` is given, it is the most.
        **options: The `ContainerOptions`.

    Example:
        ```python
        tf.Grid(*(Panel(Plot(), title=host) for host in hosts), min_column_width=36)
        ```
    """

    columns = state[int | Sequence[Size]](_TWO_COLUMNS, check=_checked_tracks)
    rows = state[int | Sequence[Size]](("auto",), check=_checked_tracks)
    min_column_width = state[int | None](None, check=_checked_column_width, added=True)

    def __init__(
        self,
        *children: Widget,
        columns: int | Sequence[Size] | None = None,
        rows: int | Sequence[Size] | None = None,
        spans: Mapping[Widget, tuple[int, int]] | None = None,
        min_column_width: int | None = None,
        **options: Unpack[ContainerOptions],
    ) -> None:
        self.__spans = weakref.WeakKeyDictionary[Measured, tuple[int, int]]()
        super().__init__(*children, **options)
        if columns is not None:
            self.columns = columns
        if rows is not None:
            self.rows = rows
        if min_column_width is not None:
            self.min_column_width = _checked_column_width(min_column_width)
        for child, (down, across) in (spans or {}).items():
            Grid.span(self, child, rows=down, columns=across)

    def span(self, child: Widget, *, rows: int = 1, columns: int = 1) -> None:
        """Let a child cover several tracks.

        Args:
            child: A child of the grid.
            rows: How many rows it covers.
            columns: How many columns it covers, if the grid has so many.
        """
        node = self._tf_node
        if node_of(child).parent is not node:
            raise ValueError(f"this {type(child).__name__} is not a child of the grid")
        if min(checked_cells(rows, "a span"), checked_cells(columns, "a span")) < 1:
            raise ValueError("a child spans at least one row and one column")
        self.__spans[child._tf_node] = rows, columns
        node.call(child._tf_node.relayout)

    def _tf_extra_settings(self) -> object:
        columns = self.columns
        return self.rows, columns, columns is _TWO_COLUMNS, Grid.min_column_width.value_in(self)

    def _tf_children_need(self, plan: Plan, axis: int, inner: Rect) -> Need:
        cells = self.__cells(plan, inner.cols)
        tracks, room = _columns(plan, cells, inner)
        if not axis:
            tracks, _ = _rows(plan, cells, inner, tracks.share(room))
        return tracks.end_to_end(plan.settings.gaps(len(tracks.tracks)))

    def _tf_slots(self, plan: Plan, inner: Rect) -> Slots:
        cells, settings = self.__cells(plan, inner.cols), plan.settings
        widths = Tracks.share(*_columns(plan, cells, inner))
        heights = Tracks.share(*_rows(plan, cells, inner, widths))
        known: tuple[object, Slots] | None = plan.notes.get("slots")
        if known is None or known[0] != (inner, heights, widths):
            tops = settings.positions(heights, inner.y, inner.rows)
            lefts = settings.positions(widths, inner.x, inner.cols)
            slots = Slots(
                [tops[area.y] for area in cells.areas],
                [lefts[area.x] for area in cells.areas],
                [_reach(plan, heights, area.y, area.rows) for area in cells.areas],
                [_reach(plan, widths, area.x, area.cols) for area in cells.areas],
            )
            known = plan.notes["slots"] = (inner, heights, widths), slots
        return known[1]

    def _tf_region(self, plan: Plan, slots: Slots, index: int) -> RectLike:
        settings, rows, cols = plan.settings, slots.heights[index], slots.widths[index]
        height, width = plan.children[index].fit(rows, cols, stretch=settings.align is None)
        y, x = settings.offset(rows, height), settings.offset(cols, width)
        return slots.tops[index] + y, slots.lefts[index] + x, height, width

    def __cells(self, plan: Plan, cols: int) -> _Cells:
        rows, columns, unlimited, least = plan.settings.extra
        if "spans" not in plan.notes:
            spans = [self.__spans.get(child, (1, 1)) for child in plan.children]
            plan.notes["spans"] = spans, sum(across for _, across in spans)
        spans, filled = plan.notes["spans"]
        if least is not None:
            gap = plan.settings.gap
            fitting = max(min((cols + gap) // (least + gap), filled), 1)
            columns = ("1fr",) * fitting if unlimited else columns[:fitting]
        if (cells := plan.notes.get(len(columns))) is None:
            cells = plan.notes[len(columns)] = _cells(spans, rows, columns)
        return cells


def _cells(spans: list[tuple[int, int]], rows: Sequence[Size], columns: Sequence[Size]) -> _Cells:
    """Give each child the first free tracks after the child before."""
    width, at = len(columns), 0
    taken: set[int] = set()
    areas = []
    for down, across in spans:
        across = min(across, width)
        shape = [y * width + x for y in range(down) for x in range(across)]
        at = next(
            start
            for start in count(at)
            if start % width + across <= width and taken.isdisjoint(start + each for each in shape)
        )
        taken.update(at + each for each in shape)
        areas.append(Rect(*divmod(at, width), down, across))
    height = max([len(rows), *(area.y + area.rows for area in areas)])
    rows = [*rows, *[rows[-1]] * (height - len(rows))]
    cells = _Cells(areas, (rows, columns), ([[] for _ in rows], [[] for _ in columns]))
    for index, area in enumerate(areas):
        for axis in (0, 1):
            for members in cells.members[axis][area[axis] : area[axis] + area[axis + 2]]:
                members.append(index)
    return cells


def _columns(plan: Plan, cells: _Cells, inner: Rect) -> tuple[Tracks, int]:
    """The claims of the columns, and the room that they share."""
    rows, room = inner.rows, max(inner.cols - plan.settings.gaps(len(cells.sizes[1])), 0)
    key = 1, rows, room, len(cells.sizes[1])
    return _tracks(plan, cells, key, room, lambda at: plan.children[at].claim(1, rows, room)), room


def _rows(plan: Plan, cells: _Cells, inner: Rect, widths: list[int]) -> tuple[Tracks, int]:
    """The claims of the rows at those widths, and the room that they share."""
    room = max(inner.rows - plan.settings.gaps(len(cells.sizes[0])), 0)

    def ask(index: int) -> Track:
        child, area = plan.children[index], cells.areas[index]
        width = child.fit_axis(1, room, _reach(plan, widths, area.x, area.cols), stretch=True)
        return child.claim(0, room, width)

    return _tracks(plan, cells, (0, room, *widths), room, ask), room


def _tracks(
    plan: Plan, cells: _Cells, key: tuple[int, ...], room: int, ask: Callable[[int], Track]
) -> Tracks:
    """The claims of the tracks of axis `key[0]`. Only the children in "auto" ones are asked."""
    axis = key[0]
    sizes, members = cells.sizes[axis], cells.members[axis]

    def covered(index: int) -> range:
        area = cells.areas[index]
        return range(area[axis], area[axis] + area[axis + 2])

    def part(index: int) -> Track:
        span = covered(index)
        if "auto" not in sizes[span.start : span.stop]:
            return _UNUSED
        whole, gaps = ask(index), plan.settings.gaps(len(span))
        if len(span) == 1:
            return whole._replace(size=-(-whole.size // 1))
        return Track(-((gaps - whole.size) // len(span)), whole.weight)

    def whole_track(at: int) -> Track:
        content = FILLS
        if sizes[at] == "auto":
            content = Tracks([parts.tracks[index] for index in members[at]]).side_by_side()
        return track(sizes[at], room, 0, None, content)

    changed = list(known.stale) if (known := plan.known.get(key)) else []
    parts = plan.tracks(key, part)
    if parts.summary is None:
        parts.summary = Tracks([whole_track(at) for at in range(len(sizes))])
    for at in {at for index in changed for at in covered(index)}:
        parts.summary.replace(at, whole_track(at))
    return parts.summary


def _reach(plan: Plan, sizes: list[int], first: int, span: int) -> int:
    gaps: int = plan.settings.gaps(span)
    return sum(sizes[first : first + span]) + gaps
