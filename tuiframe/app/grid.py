"""The grid."""

from __future__ import annotations

import weakref
from collections.abc import Iterable, Mapping, Sequence
from itertools import count
from typing import Unpack

from tuiframe.app.containers import Container, ContainerOptions, side_by_side
from tuiframe.app.measuring import claim, fit, fit_axis
from tuiframe.app.node import Node, node_of
from tuiframe.app.sizing import Size, Track, checked_cells, checked_size, share, track
from tuiframe.app.state import state
from tuiframe.app.widget import Widget
from tuiframe.engine.geometry import Rect, RectLike


def _checked_tracks(value: int | Sequence[Size]) -> int | Sequence[Size]:
    if isinstance(value, str):
        raise TypeError(f"give a number of tracks or a list of sizes, such as [{value!r}]")
    if isinstance(value, Sequence):
        sizes = tuple(map(checked_size, value))
    else:
        sizes = ("1fr",) * checked_cells(value, "a number of tracks")
    if not sizes:
        raise ValueError("a grid needs at least one column and one row")
    return sizes


class Grid(Container):
    """Children in rows and columns, filled row by row.

    `columns` and `rows` are each a number of equal tracks, or a list of sizes; the last row's size
    repeats for as many rows as are needed. `spans` gives a child's `(rows, columns)`. `align`
    places a child in its cell, and `justify` the tracks in the grid.
    """

    columns = state[int | Sequence[Size]](("1fr", "1fr"), check=_checked_tracks)
    rows = state[int | Sequence[Size]](("auto",), check=_checked_tracks)

    def __init__(
        self,
        *children: Widget,
        columns: int | Sequence[Size] | None = None,
        rows: int | Sequence[Size] | None = None,
        spans: Mapping[Widget, tuple[int, int]] | None = None,
        **options: Unpack[ContainerOptions],
    ) -> None:
        super().__init__(*children, **options)
        if columns is not None:
            self.columns = columns
        if rows is not None:
            self.rows = rows
        self.__spans: weakref.WeakKeyDictionary[Node, tuple[int, int]] = weakref.WeakKeyDictionary()
        for child, (down, across) in (spans or {}).items():
            Grid.span(self, child, rows=down, columns=across)

    def span(self, child: Widget, *, rows: int = 1, columns: int = 1) -> None:
        """Let a child cover several tracks."""
        if node_of(child).parent is not self._tf_node:
            raise ValueError(f"this {type(child).__name__} is not a child of the grid")
        if min(checked_cells(rows, "a span"), checked_cells(columns, "a span")) < 1:
            raise ValueError("a child spans at least one row and one column")
        self.__spans[child._tf_node] = rows, columns
        self._tf_node.refresh()

    def arrange(self, rows: int, cols: int) -> Iterable[tuple[Widget, RectLike]]:
        """Share the columns, then the rows, and place each child in its cells."""
        inner, slots = self._tf_inner(rows, cols), self.__slots()
        _, widths, down = self.__tracks(slots, inner.rows, inner.cols)
        heights = share(down, max(inner.rows - self._tf_gaps(len(down)), 0))
        tops = self._tf_positions(heights, inner.y, inner.rows)
        lefts = self._tf_positions(widths, inner.x, inner.cols)
        for child, slot in slots:
            room = self.__reach(heights, slot.y, slot.rows), self.__reach(widths, slot.x, slot.cols)
            height, width = fit(child, *room, stretch=self.align == "stretch")
            y, x = self._tf_offset(room[0], height), self._tf_offset(room[1], width)
            yield child, (tops[slot.y] + y, lefts[slot.x] + x, height, width)

    def _tf_needs(self, rows: int, cols: int) -> tuple[tuple[int, bool], tuple[int, bool]]:
        across, _, down = self.__tracks(self.__slots(), rows, cols)
        return self._tf_end_to_end(down), self._tf_end_to_end(across)

    def __slots(self) -> list[tuple[Widget, Rect]]:
        """Each child with the tracks that it covers: the first free ones after the child before."""
        columns, at = len(_sizes(self.columns)), 0
        taken: set[int] = set()
        slots = []
        for child in self._tf_visible_children():
            down, across = self.__spans.get(child._tf_node, (1, 1))
            across = min(across, columns)
            shape = [y * columns + x for y in range(down) for x in range(across)]
            at = next(
                start
                for start in count(at)
                if start % columns + across <= columns
                and taken.isdisjoint(start + cell for cell in shape)
            )
            taken.update(at + cell for cell in shape)
            slots.append((child, Rect(*divmod(at, columns), down, across)))
        return slots

    def __tracks(
        self, slots: list[tuple[Widget, Rect]], rows: int, cols: int
    ) -> tuple[list[Track], list[int], list[Track]]:
        """The claims of the columns, their widths, and the claims of the rows at those widths."""
        sizes = _sizes(self.columns)
        room = max(cols - self._tf_gaps(len(sizes)), 0)
        claims: list[list[Track]] = [[] for _ in sizes]
        for child, slot in slots:
            self.__spread(claim(child, 1, rows, room), claims, slot.x, slot.cols)
        across = [_track(size, room, within) for size, within in zip(sizes, claims, strict=True)]
        widths = share(across, room)

        sizes = _sizes(self.rows)
        claims = [[] for _ in range(max([len(sizes), *(slot.y + slot.rows for _, slot in slots)]))]
        room = max(rows - self._tf_gaps(len(claims)), 0)
        for child, slot in slots:
            width = fit_axis(child, 1, room, self.__reach(widths, slot.x, slot.cols), stretch=True)
            self.__spread(claim(child, 0, room, width), claims, slot.y, slot.rows)
        down = [_track(sizes[min(y, len(sizes) - 1)], room, c) for y, c in enumerate(claims)]
        return across, widths, down

    def __spread(self, whole: Track, claims: list[list[Track]], first: int, span: int) -> None:
        part = whole._replace(size=-((self._tf_gaps(span) - whole.size) // span))
        for within in claims[first : first + span]:
            within.append(part)

    def __reach(self, sizes: list[int], first: int, span: int) -> int:
        return sum(sizes[first : first + span]) + self._tf_gaps(span)


def _sizes(tracks: int | Sequence[Size]) -> Sequence[Size]:
    assert not isinstance(tracks, int)
    return tracks


def _track(size: Size, room: int, claims: list[Track]) -> Track:
    cells, flexible = side_by_side(claims)
    return track(size, room, 0, None, (None if flexible else cells, cells))
