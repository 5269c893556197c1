"""Row and Column."""

from __future__ import annotations

from collections.abc import Iterable
from typing import ClassVar, Unpack, cast

from tuiframe.app.measuring import claim, fit_axis
from tuiframe.app.sizing import Padding, Track, Wish, checked_cells, checked_padding, share
from tuiframe.app.state import state
from tuiframe.app.widget import Widget, WidgetOptions
from tuiframe.engine.geometry import Align, Rect, RectLike


def _checked_alignment(value: Align | str) -> Align | str:
    return value if value == "stretch" else Align(value)


class ContainerOptions(WidgetOptions, total=False):
    """The keyword arguments of `Row`, `Column` and `Grid`."""

    gap: int
    padding: Padding
    align: Align | str
    justify: Align | str


class Container(Widget):
    """A widget that lays out its children. Each of the `ContainerOptions` is also state."""

    gap = state(0, check=checked_cells)
    """Cells between children."""
    padding = state[Padding]((0, 0, 0, 0), check=checked_padding)
    align = state[Align | str]("stretch", check=_checked_alignment)
    """Across the axis: "stretch", or "start", "center" or "end" at the content's size."""
    justify = state[Align | str](Align.START, check=Align)
    """Along the axis, when the children leave room: "start", "center" or "end"."""
    inset: ClassVar[int] = 0
    """Cells on each side, outside the padding, that a subclass keeps for a border."""

    def __init__(self, *children: Widget, **options: Unpack[ContainerOptions]) -> None:
        checked_cells(self.inset, f"{type(self).__name__}.inset")
        for name in ("gap", "padding", "align", "justify"):
            if name in options:
                setattr(self, name, cast("dict[str, object]", options).pop(name))
        super().__init__(**cast("WidgetOptions", options))
        for child in children:
            self._tf_mount(child)

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """What the children, the gaps and the padding add up to."""
        return self._tf_content(rows, cols).size

    def _tf_wish(self, rows: int, cols: int) -> Wish:
        content = self._tf_content(rows, cols)
        if type(self).measure is Container.measure:
            return content
        return content._replace(size=super()._tf_wish(rows, cols).size)

    def _tf_content(self, rows: int, cols: int) -> Wish:
        inner = self._tf_inner(rows, cols)
        (down, flexible_down), (across, flexible_across) = self._tf_needs(inner.rows, inner.cols)
        top, right, bottom, left = self._tf_margins()
        down, across = down + top + bottom, across + left + right
        size = None if flexible_down else down, None if flexible_across else across
        return Wish(size, (down, across))

    def _tf_needs(self, rows: int, cols: int) -> tuple[tuple[int, bool], tuple[int, bool]]:
        """For each axis, the cells that the children need and whether any would take more."""
        raise NotImplementedError

    def _tf_margins(self) -> list[int]:
        return [side + self.inset for side in cast("tuple[int, ...]", self.padding)]

    def _tf_inner(self, rows: int, cols: int) -> Rect:
        top, right, bottom, left = self._tf_margins()
        return Rect(top, left, max(rows - top - bottom, 0), max(cols - left - right, 0))

    def _tf_visible_children(self) -> list[Widget]:
        return [child for child in self.children if child.visible]

    def _tf_gaps(self, count: int) -> int:
        return self.gap * max(count - 1, 0)

    def _tf_offset(self, room: int, size: int) -> int:
        align = self.align
        return max(align.offset(room, size), 0) if isinstance(align, Align) else 0

    def _tf_positions(self, sizes: list[int], start: int, room: int) -> list[int]:
        """Where each size begins along an axis, justified."""
        at = start + max(
            Align(self.justify).offset(room, sum(sizes) + self._tf_gaps(len(sizes))), 0
        )
        positions = []
        for size in sizes:
            positions.append(at)
            at += size + self.gap
        return positions

    def _tf_end_to_end(self, tracks: list[Track]) -> tuple[int, bool]:
        cells = round(sum(track.size for track in tracks)) + self._tf_gaps(len(tracks))
        return cells, any(track.weight for track in tracks)


def side_by_side(tracks: list[Track]) -> tuple[int, bool]:
    """The cells that the largest of some claims needs, and whether any would take more."""
    cells = round(max((track.size for track in tracks), default=0))
    return cells, any(track.weight for track in tracks)


class Row(Container):
    """Children from left to right."""

    def arrange(self, rows: int, cols: int) -> Iterable[tuple[Widget, RectLike]]:
        """Share the columns by each child's `width`."""
        inner, children = self._tf_inner(rows, cols), self._tf_visible_children()
        widths = self.__widths(children, inner.rows, inner.cols)[1]
        lefts = self._tf_positions(widths, inner.x, inner.cols)
        for child, x, width in zip(children, lefts, widths, strict=True):
            height = fit_axis(child, 0, inner.rows, width, stretch=self.align == "stretch")
            yield child, (inner.y + self._tf_offset(inner.rows, height), x, height, width)

    def __widths(
        self, children: list[Widget], rows: int, cols: int
    ) -> tuple[list[Track], list[int]]:
        room = max(cols - self._tf_gaps(len(children)), 0)
        tracks = [claim(child, 1, rows, room) for child in children]
        return tracks, share(tracks, room)

    def _tf_needs(self, rows: int, cols: int) -> tuple[tuple[int, bool], tuple[int, bool]]:
        children = self._tf_visible_children()
        across, widths = self.__widths(children, rows, cols)
        down = [claim(child, 0, rows, width) for child, width in zip(children, widths, strict=True)]
        return side_by_side(down), self._tf_end_to_end(across)


class Column(Container):
    """Children from top to bottom."""

    def arrange(self, rows: int, cols: int) -> Iterable[tuple[Widget, RectLike]]:
        """Share the rows by each child's `height`."""
        inner, children = self._tf_inner(rows, cols), self._tf_visible_children()
        room = max(inner.rows - self._tf_gaps(len(children)), 0)
        widths, tracks = self.__heights(children, room, inner.cols)
        heights = share(tracks, room)
        tops = self._tf_positions(heights, inner.y, inner.rows)
        for child, y, height, width in zip(children, tops, heights, widths, strict=True):
            yield child, (y, inner.x + self._tf_offset(inner.cols, width), height, width)

    def __heights(
        self, children: list[Widget], rows: int, cols: int
    ) -> tuple[list[int], list[Track]]:
        stretch = self.align == "stretch"
        widths = [fit_axis(child, 1, rows, cols, stretch=stretch) for child in children]
        return widths, [claim(c, 0, rows, w) for c, w in zip(children, widths, strict=True)]

    def _tf_needs(self, rows: int, cols: int) -> tuple[tuple[int, bool], tuple[int, bool]]:
        children = self._tf_visible_children()
        room = max(rows - self._tf_gaps(len(children)), 0)
        down = self.__heights(children, room, cols)[1]
        across = [claim(child, 1, room, cols) for child in children]
        return self._tf_end_to_end(down), side_by_side(across)
