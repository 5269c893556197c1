"""The room for a chart's data, and the labels, lines and grid around it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import KW_ONLY, dataclass
from functools import lru_cache
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

import tuiframe as tf
from tuiframe.engine.draw.caching import DrawCache
from tuiframe.kit.plotting.axis import Axis, Floats
from tuiframe.kit.plotting.blitters import choose_blitter, new_raster
from tuiframe.kit.plotting.raster import Raster
from tuiframe.kit.plotting.ruler import Ruler
from tuiframe.kit.plotting.ticks import Ticks, shorten

FormatTick: TypeAlias = Callable[[Any, float, str], str]

_LEAST_ROWS, _LEAST_COLS = 4, 16  # With less, the data has all the room.
_CACHE = "_Axes__cache"  # The name of a private part of the widget that draws.
_FAR = 1 << 29
_LEAST_NAME = 3  # The columns of a name that is still worth showing.

_mix = lru_cache(maxsize=32)(tf.Color.mix)


def _unchanged(axis: str, value: float, label: str) -> str:
    return label


@dataclass(slots=True)
class Axes:
    """Where a chart's data goes, and the axes around it. Make one with `fit`, in each `draw`.

    Args:
        widget: The widget that is drawing. The x axis lights up while it has the focus.
        area: The cells for the data.
        y: The values.
        x: The positions.
        y2: A second scale of values, on the other side.
        blitter: What the data is drawn with.
        horizontal: Whether x runs down the rows and y along the columns.
        on_edges: Whether the ticks of y lie on the edges of cells, or at their centres.
        room: The cells for the data and the labels. None leaves out the labels and the grid.
        grid: Whether lines run across the area from the ticks.
        format_tick: Is given "x", "y" or "y2", a value and its label, and returns the text.

    Example:
        ```python
        import tuiframe as tf
        from tuiframe.kit.plotting import Axes, Axis


        class Diagonal(tf.Widget):
            def draw(self, plane):
                axes = Axes.fit(self, (0, 0, *plane.size), Axis(0, 80, unit="ms"), Axis(0, 10))
                axes.draw(plane)
                raster = axes.new_raster()
                raster.path(*axes.place(raster, [0, 80], [0, 10]), self.theme.accent)
                raster.put(plane, axes.area.y, axes.area.x)
        ```
    """

    widget: tf.Widget
    area: tf.Rect
    y: Ruler
    x: Axis
    _: KW_ONLY
    y2: Ruler | None = None
    blitter: tf.Blitter = tf.Blitter.BRAILLE
    horizontal: bool = False
    on_edges: bool = False
    room: tf.Rect | None = None
    grid: bool = True
    format_tick: FormatTick = _unchanged

    @classmethod
    def fit(
        cls,
        widget: tf.Widget,
        room: tf.RectLike,
        y: Axis,
        x: Axis,
        *,
        y2: Axis | None = None,
        blitter: tf.Blitter | str | None = None,
        horizontal: bool = False,
        on_edges: bool = False,
        labels: bool = True,
        grid: bool = True,
        format_tick: FormatTick = _unchanged,
    ) -> Axes:
        """Share some room between the data and its labels.

        Args:
            widget: The widget that is drawing.
            room: The `(y, x, rows, cols)` to use. Below 4 rows or 16 columns the data has it all.
            y: The range of the values. It grows a little, so that its ticks fall evenly.
            x: The range of the positions.
            y2: The range of a second scale of values.
            blitter: What the data is drawn with. None is braille, as is "pixel" without bitmaps.
            horizontal: Whether x runs down the rows and y along the columns.
            on_edges: Whether the ticks of y lie on the edges of cells, as bars of blocks need.
            labels: Whether there are labels at all.
            grid: Whether lines run across the area from the ticks.
            format_tick: Is given "x", "y" or "y2", a value and its label, and returns the text.
        """
        _, _, rows, cols = room = tf.Rect(*room)
        blitter = choose_blitter(widget, blitter)
        if not labels or rows < _LEAST_ROWS or cols < _LEAST_COLS:
            cells = cols if horizontal else rows
            first, second = _unlabelled(y, cells), None if y2 is None else _unlabelled(y2, cells)
            return cls(widget, room, first, x, y2=second, blitter=blitter, horizontal=horizontal)

        # A subclass's own labels may depend on anything.
        share = _share_room if horizontal or format_tick is not _unchanged else _share_room_cached
        area, first, second = share(
            room, y, x if horizontal else None, y2, blitter == "pixel", on_edges, format_tick
        )
        return cls(
            widget, area, first, x, y2=second, blitter=blitter, horizontal=horizontal,
            on_edges=on_edges or horizontal, room=room, grid=grid, format_tick=format_tick,
        )  # fmt: skip

    @property
    def length(self) -> int:
        """The cells along x."""
        return self.area.rows if self.horizontal else self.area.cols

    def place(
        self, raster: Raster, y: ArrayLike, x: ArrayLike, *, y2: bool = False
    ) -> tuple[Floats, Floats]:
        """Where points lie on a raster of the area.

        Args:
            raster: What `new_raster` gave.
            y: The values.
            x: The positions.
            y2: Whether the values belong to the second scale.
        """
        ruler, (height, width) = self.y2 if y2 and self.y2 else self.y, raster.size
        return ruler.axis.place(y, height, flip=True), self.x.place(x, width)

    def locate(self, y: float, x: float, *, y2: bool = False) -> tuple[int, int] | None:
        """The `(row, col)` of the cell that holds a point, or None if it is outside the area.

        Args:
            y: The value.
            x: The position.
            y2: Whether the value belongs to the second scale.
        """
        ruler = self.y2 if y2 and self.y2 else self.y
        down = ruler.axis.place(y, ruler.cells, flip=True).item()
        along = self.x.place(x, self.length).item() + 1e-10
        if not (0 <= down < ruler.cells and 0 <= along < self.length):
            return None
        return self.cell(ruler.cells - 1 - int(down), int(along))

    def cell(self, up: int, along: int) -> tuple[int, int]:
        """The `(row, col)` of a cell that is counted from the low ends of the axes.

        Args:
            up: Its number along y.
            along: Its number along x.
        """
        top, left, rows, _ = self.area
        return (top + along, left + up) if self.horizontal else (top + rows - 1 - up, left + along)

    def new_raster(self) -> Raster:
        """A raster of the area's size to draw the data on. A bitmap has the grid on it already."""
        _, _, rows, cols = self.area
        raster = new_raster(self.widget, rows, cols, self.blitter, horizontal=self.horizontal)
        if raster.smooth and self.room is not None:
            self._draw_rules(raster)
        return raster

    def draw(self, plane: tf.Plane, *, x_labels: bool = True) -> None:
        """Draw the labels, the x axis and the grid. Put the data on the plane after this.

        Args:
            plane: The plane to draw on.
            x_labels: Say False while there is no data, so that x has no range.
        """
        if (room := self.room) is None:
            return
        (top, left, _, _), muted = self.area, self.widget.theme.muted
        ticks, cells = self._x_ticks() if x_labels else ([], [])
        in_glyphs, start = self.blitter != "pixel", top if self.horizontal else left
        self._draw_values(plane, grid=self.grid and in_glyphs)
        if in_glyphs:
            self._draw_x_axis(plane, [] if self.x.names else cells)
        labels = [(start + cell, tick[1]) for cell, tick in zip(cells, ticks, strict=True)]
        if self.horizontal:
            _put_beside(plane, labels, room.x, left - 1, muted)
        else:
            _put_along(plane, room.y + room.rows - 1, labels, room, muted)

    def draw_labels(self, plane: tf.Plane) -> None:
        """Draw only the labels of the values.

        Args:
            plane: The plane to draw on.
        """
        self._draw_values(plane, grid=False)

    def _draw_values(self, plane: tf.Plane, *, grid: bool) -> None:
        """Draw the labels of the values and their grid, which seldom change."""
        if (room := self.room) is None:
            return
        widget, written = self.widget, self.format_tick
        scales = [self.y.ticks] if self.y2 is None else [self.y.ticks, self.y2.ticks]
        if written is not _unchanged:
            scales = [
                tuple([(value, written(name, value, text), at) for value, text, at in ticks])
                for name, ticks in zip(("y", "y2"), scales, strict=False)
            ]

        def draw() -> None:
            self._draw_scales(plane, room, [[(at, text) for _, text, at in s] for s in scales])
            if grid:
                self._draw_grid(plane)

        if (cache := vars(widget).get(_CACHE)) is None:
            cache = vars(widget)[_CACHE] = DrawCache()
        looks = grid, self.on_edges, self.horizontal, widget.theme, widget.capabilities
        cache.draw(plane, (scales, self.area, room, looks), draw)

    def _draw_scales(
        self, plane: tf.Plane, room: tf.Rect, scales: list[list[tuple[int, str]]]
    ) -> None:
        (top, left, rows, cols), color = self.area, self.widget.theme.muted
        for name, labels in zip(("y", "y2"), scales, strict=False):
            if self.horizontal:
                row = top + rows if name == "y" else top - 1
                _put_along(plane, row, [(left + at, text) for at, text in labels], room, color)
            else:
                labels = [(top + rows - 1 - at, text) for at, text in labels]
                sides = (room.x, left - 1) if name == "y" else (left + cols + 1, room.x + room.cols)
                _put_beside(plane, labels, *sides, color, align_end=name == "y")

    def _with_cells(self, ticks: Ticks) -> tuple[Ticks, list[int]]:
        """Ticks of x in their own words, and the cell of each."""
        x, last, written = self.x, self.length - 1, self.format_tick
        start, scale, cells = x.start, (last + 1) * (1 - 1e-9) / x.span, []
        for value, _ in ticks:
            cell = int(((x.to_linear(value) if x.log else value) - start) * scale + 1e-10)
            cells.append(0 if cell < 0 else last if cell > last else cell)
        if written is not _unchanged:
            ticks = [(value, written("x", value, label)) for value, label in ticks]
        return ticks, cells

    def _x_ticks(self) -> tuple[Ticks, list[int]]:
        """As many as there is room to label, and their cells."""
        x, length, placed = self.x, self.length, self._with_cells
        if self.horizontal:
            return placed(_row_names(x, length) if x.names else x.ticks(max(length / 2.5, 2)))
        if x.names:
            least = min(max(map(tf.text.width, x.names[:1000])), _LEAST_NAME) + 1
            ticks, cells = placed(x.ticks(length / least))
            apart = ticks[1][0] - ticks[0][0] if len(ticks) > 1 else x.span
            width = max(int(apart * length / x.span + 1e-6) - 1, 1)
            labels = shorten([label for _, label in ticks], width)
            return [(value, label) for (value, _), label in zip(ticks, labels, strict=True)], cells
        most, ticks, cells = max(length / (6 + length / 30), 2), [], []
        while most > 0.75 and (fewer := x.ticks(most)):
            (ticks, cells), most = placed(fewer), most * 0.75
            widths = _widths([label for _, label in ticks])
            places = pairwise(zip(cells, widths, strict=True))
            if all(2 * (b - a) >= wa + wb + 4 for (a, wa), (b, wb) in places):
                break
        if not ticks or (len(ticks) == 1 and x.zone is not None):  # "09:00" does not say when.
            value = ticks[0][0] if ticks else float(x.from_linear(x.start + x.span / 2))
            return placed([(value, x.format(value, 3))])
        return ticks, cells

    def _line_color(self) -> tf.Color:
        theme = self.widget.theme
        return _mix(theme.accent, theme.border, 0.45) if self.widget.focused else theme.border

    def _draw_grid(self, plane: tf.Plane) -> None:
        (top, left, rows, cols), theme, can = self.area, self.widget.theme, self.widget.capabilities
        dashes, faint, style = "_" if self.on_edges else "─", theme.border, tf.Style.DIM
        if not (can.unicode and can.colors):
            dashes = ". " if self.on_edges else "· "
        elif can.colors > 256 and theme.background.rgb:
            faint, style = _mix(faint, theme.background, 0.45), tf.Style.NONE
        for *_, cell in self.y.ticks:
            if cell and self.horizontal:  # The axis is right beside the first.
                upright = np.full((rows, 1), "┊" if can.unicode and can.colors else "·")
                plane.put_array(top, left + cell, upright, fg=faint, style=style)
            elif cell:
                plane.put_text(
                    top + rows - 1 - cell, left, (dashes * cols)[:cols], fg=faint, style=style
                )

    def _draw_x_axis(self, plane: tf.Plane, notches: list[int]) -> None:
        """It lies outside the area, so that no data can erase it."""
        (top, left, rows, cols), can, line = self.area, self.widget.capabilities, self._line_color()
        thin = self.on_edges and can.quadrants and can.unicode
        if self.horizontal:
            plane.put_array(top, left - 1, np.full((rows, 1), "▕" if thin else "│"), fg=line)
            return
        rule, notch = "▔╵" if thin else "─┬"
        glyphs = [rule] * cols
        for cell in notches:
            glyphs[cell] = notch
        plane.put_text(top + rows, left, "".join(glyphs), fg=line)

    def _draw_rules(self, raster: Raster) -> None:
        """Draw the grid and the x axis in pixels."""
        theme, line, grid = self.widget.theme, self._line_color(), self.grid
        marks = [value for value, _ in self._x_ticks()[0]]
        (height, width), y = raster.size, self.y.axis
        floor = height - 1 if self.on_edges else height - 1 - raster.cell[0] // 2
        for row in (
            y.place([value for value, *_ in self.y.ticks], height, flip=True) if grid else ()
        ):
            raster.rectangle(row, 0, row, width, theme.border, opacity=0.5)
        for col in () if self.x.names else self.x.place(marks, width).clip(0):
            if grid:
                raster.rectangle(0, col, floor, col, theme.border, opacity=0.3)
            raster.rectangle(floor, col, floor + raster.cell[0] // 4, col, line)
        raster.rectangle(floor, 0, floor, width, line)


def _share_room(
    room: tf.Rect,
    y: Axis,
    down: Axis | None,
    y2: Axis | None,
    pixels: bool,
    on_edges: bool,
    format_tick: FormatTick,
) -> tuple[tf.Rect, Ruler, Ruler | None]:
    """The area for the data, and the rulers. `down` is the x axis, if it runs down the rows."""
    top, left, rows, cols = room

    def widest(name: str, ticks: Iterable[tuple[Any, ...]], most: int) -> int:
        widths = [tf.text.width(format_tick(name, tick[0], tick[1])) for tick in ticks]
        return min(max(widths, default=0), most)

    if down is not None:
        on_edges, rows = True, rows - 1 - (y2 is not None)
        names = _row_names(down, rows) if down.names else down.ticks(rows)
        margin = widest("x", names, cols * 2 // 5) + 1
        gap = max(widest("y", y.ticks(8), cols), widest("y2", y2.ticks(8) if y2 else (), cols))
        # The last label is centred on the last cell.
        cells, gap = max(cols - margin - gap // 2, 2), gap + 3
    else:  # In a bitmap the x axis needs no row of its own.
        cells, gap = rows - (1 if pixels else 2), 0
    first = Ruler.fit(y, cells, on_edges=on_edges, gap=gap, label_ends=True)
    second = None if y2 is None else Ruler.fit(y2, cells, on_edges=on_edges, gap=gap, beside=first)
    if down is not None:
        return tf.Rect(top + (y2 is not None), left + margin, rows, first.cells), first, second
    margin = widest("y", first.ticks, cols // (3 if second else 2)) + 1
    cols -= margin + (widest("y2", second.ticks, cols // 3) + 1 if second else 0)
    return tf.Rect(top + cells - first.cells, left + margin, first.cells, cols), first, second


_share_room_cached = lru_cache(maxsize=64)(_share_room)


def _row_names(x: Axis, rows: int) -> Ticks:
    """A name for each row. A row that several share shows the longest bar, so it names them all."""
    if x.span <= rows + 1e-6:
        return x.ticks(rows)
    edges = x.low + np.arange(rows + 1) * (x.span / rows / (1 - 1e-9))
    return [
        (first, x.names[first] + (f" – {x.names[end - 1]}" if end - first > 1 else ""))
        for first, end in pairwise(np.ceil(edges).clip(0, len(x.names)).astype(int).tolist())
        if first < end
    ]


def _unlabelled(axis: Axis, cells: int) -> Ruler:
    return Ruler(axis, cells, axis.low if axis.log else min(max(0, axis.low), axis.high))


def _widths(texts: list[str]) -> list[int]:
    joined = "".join(texts)
    return [*map(len if joined.isascii() and joined.isprintable() else tf.text.width, texts)]


def _put_beside(
    plane: tf.Plane, labels: list[tuple[int, str]], left: int, right: int, color: tf.Color, *,
    align_end: bool = True,
) -> None:  # fmt: skip
    """Write a label in each of some rows, between two columns."""
    texts = [text for _, text in labels]
    if max(widths := _widths(texts), default=0) > right - left:
        texts = shorten(texts, right - left)
        widths = _widths(texts)
    for (row, _), text, width in zip(labels, texts, widths, strict=True):
        plane.put_text(row, right - width if align_end else left, text, fg=color)


def _put_along(
    plane: tf.Plane, row: int, labels: list[tuple[int, str]], room: tf.Rect, color: tf.Color
) -> None:
    """Write labels in a row, each centred on its column. One that an edge pushes may give way."""
    placed: list[tuple[int, int, str, bool]] = []
    texts, left, right, end = [text for _, text in labels], room.x, room.x + room.cols, -_FAR
    for (col, text), width in zip(labels, _widths(texts), strict=True):
        start = centred = col - (width - 1) // 2
        if not left <= start <= right - width:
            start = min(max(centred, left), right - width)
        while start <= end and placed[-1][3] and start == centred:
            placed.pop()
            end = placed[-1][1] if placed else -_FAR
        if width and start >= left and start > end:
            placed.append((start, end := start + width, text, start != centred))
    if placed and "".join(texts).isascii():  # One call is quicker.
        line, end = "", placed[0][0]
        for start, stop, text, _ in placed:
            line, end = line + " " * (start - end) + text, stop
        placed = [(placed[0][0], 0, line, False)]
    for start, _, text, _ in placed:
        plane.put_text(row, start, text, fg=color)
