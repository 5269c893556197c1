"""A canvas."""

from __future__ import annotations

import math
import threading
from collections import deque
from collections.abc import AsyncIterable, Iterable
from contextlib import suppress
from functools import cache
from itertools import islice
from typing import Any, NamedTuple, SupportsFloat, TypeAlias

import numpy as np

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import checks, data, option, plotting
from tuiframe.widgets.charts.prepared import Prepared, Work, draw_busy
from tuiframe.widgets.charts.shapes import Shape, Transform, paint
from tuiframe.widgets.charts.values import Floats, checked_blitter

Number: TypeAlias = SupportsFloat | None
Extent: TypeAlias = tuple[Number, Number, Number, Number]

_MANY_TEXTS = 500


def _checked_extent(extent: Any) -> Extent | None:
    if extent is None:
        return None
    if not isinstance(extent, tuple | list) or len(extent) != 4:
        raise TypeError(f"an extent is (top, left, bottom, right), not {kit.quote(extent)}")
    top, left, bottom, right = map(checks.finite, extent)
    if not all(1e-200 < abs(span) < 1e200 for span in (bottom - top, right - left)):
        raise ValueError(
            f"the extent {kit.quote(extent)} has no usable area; it is (top, left, bottom, right)"
        )
    return top, left, bottom, right


class _Caption(NamedTuple):
    y: float
    x: float
    text: tf.Text
    fg: tf.ColorLike | None
    bg: tf.ColorLike | None
    align: tf.Align


class _Drawing:
    """What was drawn. Hold the lock to use it."""

    def __init__(self, canvas: Canvas) -> None:
        self.lock = threading.Lock()
        self.shapes: deque[Shape] = deque(maxlen=canvas.history)
        self.texts: deque[_Caption] = deque(maxlen=canvas.history)
        self.texts_added = 0
        self.painted = 0  # How many of the shapes the raster has, or is about to have.
        self.dropped = False  # Whether the raster has shapes that are gone.


@kit.options
class Canvas(tf.Widget):
    """Points, lines, rectangles, circles and text, finer than cells. They stay until `clear`.

    Coordinates are `(y, x)`. What has a coordinate that is not finite is left out. A cell has one
    colour, the last drawn, or two if it is full of blocks. Any thread may draw.

    Args:
        extent: The coordinates of the edges, `(top, left, bottom, right)`, which are scaled to
            fit. Without it, coordinates are dots from the top left.
        stretch: Whether the extent fills the widget, or keeps its shape in the middle.
        color: The colour of shapes that are given none, or a role of the theme.
        history: How many of the latest shapes stay, and as many texts. By default all do.
        blitter: By default braille, which "pixel" also gives on a terminal without bitmaps.

    Example:
        ```python
        canvas = Canvas(extent=(1, -1, -1, 1))
        canvas.circle(0, 0, 0.8)
        ```
    """

    extent: option[Extent | None] = option(default=None, check=_checked_extent)
    stretch: option[bool] = option(default=False, check=bool)
    color: option[tf.ColorLike | None] = option(default=None, check=checks.color)
    history: option[int | None] = option(default=None, check=checks.limit)
    blitter: option[tf.Blitter | str | None] = option(default=None, check=checked_blitter)

    __drawing = kit.part(_Drawing)
    __texts = kit.part[Prepared[tf.Plane]](Prepared)
    __work = kit.part(kit.LongWork)
    __raster = kit.part[plotting.Raster | None](lambda self: None)
    __key = kit.part(lambda self: object())  # All that the raster depends on, but the shapes.

    @history.validator
    def __fit_history(self, history: int | None) -> int | None:
        # A subclass may assign it before `__init__`.
        with suppress(AttributeError), (drawing := self.__drawing).lock:
            drawing.shapes, drawing.dropped = deque(drawing.shapes, history), True
            drawing.texts = deque(drawing.texts, history)
        return history

    @property
    def resolution(self) -> tuple[int, int]:
        """The `(rows, cols)` of dots, as last laid out."""
        (rows, cols), (height, width) = self.size, plotting.cell_dots(self, self.__blitter())
        return rows * height, cols * width

    def point(self, y: Number, x: Number, *, color: tf.ColorLike | None = None) -> None:
        """Draw a point.

        Args:
            y: Its y.
            x: Its x.
            color: A colour, or a role of the theme.
        """
        self.__add("point", color, _finite(y, x))

    def points(
        self, y: Iterable[Number], x: Iterable[Number], *, color: tf.ColorLike | None = None
    ) -> None:
        """Draw many points at once.

        Args:
            y: The y of each.
            x: The x of each.
            color: A colour, or a role of the theme.
        """
        self.__add("points", color, _paired(y, x))

    def line(
        self, y0: Number, x0: Number, y1: Number, x1: Number, *, color: tf.ColorLike | None = None
    ) -> None:
        """Draw a line.

        Args:
            y0: The y of its start.
            x0: The x of its start.
            y1: The y of its end.
            x1: The x of its end.
            color: A colour, or a role of the theme.
        """
        self.__add("line", color, _finite(y0, x0, y1, x1))

    def path(
        self, y: Iterable[Number], x: Iterable[Number], *, color: tf.ColorLike | None = None
    ) -> None:
        """Draw lines through many points.

        Args:
            y: The y of each. None or NaN leaves a gap.
            x: The x of each.
            color: A colour, or a role of the theme.
        """
        self.__add("path", color, _paired(y, x))

    def rectangle(
        self,
        y0: Number,
        x0: Number,
        y1: Number,
        x1: Number,
        *,
        color: tf.ColorLike | None = None,
        fill: bool = False,
    ) -> None:
        """Draw a rectangle.

        Args:
            y0: The y of one corner.
            x0: The x of that corner.
            y1: The y of the opposite corner.
            x1: The x of that corner.
            color: A colour, or a role of the theme.
            fill: Whether it is filled.
        """
        self.__add("rectangle", color, _finite(y0, x0, y1, x1), fill)

    def circle(
        self,
        y: Number,
        x: Number,
        radius: Number,
        *,
        color: tf.ColorLike | None = None,
        fill: bool = False,
    ) -> None:
        """Draw a circle that is round on the screen.

        Args:
            y: The y of its centre.
            x: The x of its centre.
            radius: In the units of x.
            color: A colour, or a role of the theme.
            fill: Whether it is filled.
        """
        if data.to_float(radius) < 0:
            raise ValueError(f"a radius cannot be negative: {kit.quote(radius)}")
        self.__add("circle", color, _finite(y, x, radius), fill)

    def text(
        self,
        y: Number,
        x: Number,
        text: tf.TextLike,
        *,
        fg: tf.ColorLike | None = None,
        bg: tf.ColorLike | None = None,
        style: tf.StyleLike | None = None,
        align: tf.Align | str = "start",
    ) -> None:
        """Write above the shapes.

        Args:
            y: The y of a point.
            x: Its x.
            text: One line.
            fg: A colour, or a role of the theme.
            bg: The colour behind it.
            style: Such as `"bold"`.
            align: Whether its "start", "center" or "end" lies in the cell that holds the point.
        """
        styled, (y, x) = tf.Text(checks.text(text), style=checks.style(style)), _finite(y, x)
        caption = _Caption(y, x, styled, checks.color(fg), checks.color(bg), tf.Align(align))
        with self.__drawing.lock:
            self.__drawing.texts.append(caption)
            self.__drawing.texts_added += 1
        kit.unshadowed(self).refresh()

    def clear(self) -> None:
        """Take away all that was drawn."""
        with (drawing := self.__drawing).lock:
            drawing.shapes.clear()
            drawing.texts.clear()
            drawing.dropped = True
        kit.unshadowed(self).refresh()

    def feed(self, source: AsyncIterable[tuple[Number, Number]]) -> tf.Job:
        """Draw a point for each item of an async iterable, in a task that ends with the canvas.

        Args:
            source: Gives pairs of `(y, x)`.
        """
        return kit.feed(self, source, lambda point: self.point(*point))

    def position_at(self, row: int, col: int) -> tuple[float, float]:
        """The `(y, x)` at the middle of a cell, such as that of a `Mouse` event.

        Args:
            row: The cell's row.
            col: Its column.
        """
        at, (height, width) = self.__transform(), plotting.cell_dots(self, self.__blitter())
        return ((row + 0.5) * height - at.y) / at.y_scale, ((col + 0.5) * width - at.x) / at.x_scale

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """It fills its room."""
        return None, None

    def draw(self, plane: tf.Plane) -> None:
        """Draw the shapes that are new since the last time, then the texts."""
        transform, blitter, theme, work = (
            self.__transform(),
            self.__blitter(),
            self.theme,
            self.__work,
        )
        key = plane.size, transform, blitter, theme, self.color, self.capabilities
        moved, self.__key = key != self.__key, key
        # The work that runs is finished first, or shapes that keep coming would never show.
        if moved or work.advance():
            self.__paint_more(plane, transform, moved)
            if self.running:
                work.advance()
            else:
                work.finish()
        if self.__raster is not None:
            self.__raster.put(plane, 0, 0)
        with self.__drawing.lock:
            texts, added = list(self.__drawing.texts), self.__drawing.texts_added
        above = plane.new_plane(*plane.size) if texts and blitter == "pixel" else plane
        many = len(texts) > _MANY_TEXTS  # Those go on a plane of their own, a few at a time.

        def write() -> Work[tf.Plane]:
            target = tf.Pile(*plane.size).new_plane(*plane.size) if many else above
            return self.__write(target, transform, texts)

        written = self.__texts.update((key, added, len(texts)), write, slow=many)
        if written is not None and written.pile is not plane.pile:
            written.move_to(*above.translate(0, 0))
            written.merge_down(above)
        self.__texts.draw_status(plane)
        if work.busy:
            draw_busy(self, plane)

    def __paint_more(self, plane: tf.Plane, transform: Transform, moved: bool) -> None:
        with (drawing := self.__drawing).lock:
            first = 0 if moved or drawing.dropped else drawing.painted
            fresh, shapes = moved or drawing.dropped, list(islice(drawing.shapes, first, None))
            drawing.painted, drawing.dropped = len(drawing.shapes), False
        old, theme, usual = self.__raster, self.theme, self.color or "accent"
        raster = (
            plotting.new_raster(self, *plane.size, self.__blitter()) if fresh or not old else old
        )
        if moved:  # Otherwise the old picture stays until the new one is whole.
            self.__raster = raster

        def steps() -> kit.Steps:
            yield from paint(
                raster, transform, shapes, cache(lambda it: theme.resolve(it or usual))
            )
            self.__raster = raster

        self.__work.start(steps())

    def __write(
        self, plane: tf.Plane, transform: Transform, texts: list[_Caption]
    ) -> Work[tf.Plane]:
        if not texts:
            return plane
        theme, (height, width) = self.theme, plotting.cell_dots(self, self.__blitter())
        rows, cols = transform.place(*np.array([[it.y for it in texts], [it.x for it in texts]]))
        rows, cols = rows // height, cols // width
        for at in np.flatnonzero((rows >= 0) & (rows < plane.rows) & (cols == cols)).tolist():
            _, _, text, fg, bg, align = texts[at]
            fg, bg = (None if each is None else theme.resolve(each) for each in (fg, bg))
            start = int(cols[at]) + align.offset(1, tf.text.width(text))
            plane.put_text(int(rows[at]), start, text, fg=fg, bg=bg)
            yield None
        return plane

    def __add(
        self, kind: str, color: tf.ColorLike | None, numbers: tuple[Any, ...], fill: bool = False
    ) -> None:
        shape = Shape(kind, checks.color(color), numbers, fill)
        with (drawing := self.__drawing).lock:
            drawing.dropped |= len(drawing.shapes) == drawing.shapes.maxlen
            drawing.shapes.append(shape)
        kit.unshadowed(self).refresh()

    def __blitter(self) -> tf.Blitter:
        blitter = plotting.choose_blitter(self, self.blitter)
        # Bars cannot show a dot anywhere in a cell.
        return plotting.choose_blitter(self, "2x1") if blitter in ("8x1", "4x1") else blitter

    def __transform(self) -> Transform:
        down, across = plotting.cell_dots(self, self.__blitter())
        height, width = self.capabilities.cell_size or (2, 1)
        aspect = width / across / (height / down)
        if (extent := self.extent) is None:
            return Transform(0.5, 0.5, 1, 1, aspect)
        top, left, bottom, right = map(data.to_float, extent)
        # The ends of the extent lie on the centres of the outermost dots.
        rows, cols = (max(dots - 1, 1e-3) for dots in self.resolution)
        y_scale, x_scale = rows / (bottom - top), cols / (right - left)
        if not self.stretch:
            scale = min(abs(y_scale) / aspect, abs(x_scale))
            y_scale, x_scale = math.copysign(scale * aspect, y_scale), math.copysign(scale, x_scale)
        y = (rows + 1) / 2 - (top + bottom) / 2 * y_scale
        return Transform(y, (cols + 1) / 2 - (left + right) / 2 * x_scale, y_scale, x_scale, aspect)


def _paired(y: Iterable[Number], x: Iterable[Number]) -> tuple[Floats, Floats]:
    ys, xs = data.to_floats(y), data.to_floats(x)
    if ys.ndim != 1 or ys.shape != xs.shape:
        raise ValueError(f"y and x are two rows of one length, not {ys.shape} and {xs.shape}")
    ys[np.isinf(ys)], xs[np.isinf(xs)] = np.nan, np.nan
    return ys, xs


def _finite(*numbers: Number) -> tuple[float, ...]:
    return tuple(at if math.isfinite(at) else math.nan for at in map(data.to_float, numbers))
