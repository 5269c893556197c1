"""Threshold lines, bands and event markers, which lie behind a chart's data."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Iterable, Iterator
from itertools import product
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import checks, plotting

AxisName: TypeAlias = Literal["x", "y", "y2"]

_BACKDROP = [*" ─_·.┊"]  # What is not data: blanks and the grid.
_TINT = 0.16


class Annotation:
    """A threshold line, a band or an event marker on a `Chart` or a `Plot`.

    `add_threshold`, `add_band` and `add_marker` make one.

    Example:
        ```python
        from tuiframe.widgets import Chart

        chart = Chart([120, 180, 260], unit="ms")
        limit = chart.add_threshold(200, "limit")
        limit.remove()
        ```
    """

    def __init__(self, owner: Annotations) -> None:
        self._owner = owner

    def remove(self) -> None:
        """Take it away, if it is still there. Any thread may call this."""
        self._owner.discard(self)


class Note(NamedTuple):
    """What an annotation shows."""

    axis: AxisName
    ends: tuple[Any, ...]
    """One value for a line, or two for a band, where None is the edge."""
    label: tf.TextLike
    color: tf.ColorLike


class Annotations:
    """Those of one widget."""

    def __init__(self, widget: tf.Widget) -> None:
        self._widget, self._lock = widget, threading.Lock()
        self._notes: dict[Annotation, Note] = {}

    def add(
        self, axis: AxisName, ends: tuple[Any, ...], label: tf.TextLike, color: tf.ColorLike
    ) -> Annotation:
        """Check an annotation, and show it."""
        if ends == (None,):
            raise TypeError("a line needs a value, not None")
        if len(ends) == 2 and all(isinstance(end, float) for end in ends) and ends[0] > ends[1]:
            raise ValueError(f"a band goes from a lower value to a higher one, not {ends}")
        note = Note(axis, ends, checks.text(label), checks.color(color) or "muted")
        with self._lock:
            self._notes[made := Annotation(self)] = note
        kit.unshadowed(self._widget).refresh()
        return made

    def discard(self, annotation: Annotation) -> None:
        """Take one away."""
        with self._lock:
            self._notes.pop(annotation, None)
        kit.unshadowed(self._widget).refresh()

    def notes(self) -> tuple[Note, ...]:
        """What there is to show now."""
        if not self._notes:
            return ()
        with self._lock:
            return tuple(self._notes.values())


def levels(notes: Iterable[Note], axis: AxisName) -> list[float]:
    """The threshold lines of an axis, which its range takes in."""
    return [note.ends[0] for note in notes if note.axis == axis and len(note.ends) == 1]


class _Placed(NamedTuple):
    note: Note
    color: tf.Color
    start: float
    end: float
    """Where it lies on its axis, from 0 to 1."""
    cells: tf.Rect
    """Within the area."""
    upright: bool


class Backdrop:
    """The annotations that show on some axes. `resolve` turns an end into a value of its axis."""

    def __init__(
        self,
        notes: Iterable[Note],
        axes: plotting.Axes,
        resolve: Callable[[AxisName, Any], float],
    ) -> None:
        self._axes, widget = axes, axes.widget
        self._tints = widget.capabilities.colors > 256 and bool(widget.theme.background.rgb)
        # Of those that share their cells, the latest shows.
        placed = {(each.cells, len(each.note.ends)): each for each in self._place(notes, resolve)}
        self._bands = [each for each in placed.values() if len(each.note.ends) == 2]
        self._lines = [each for each in placed.values() if len(each.note.ends) == 1]

    def paint(self, raster: plotting.Raster) -> None:
        """Draw the bands and the lines on a bitmap, before its data."""
        (height, width), dash = raster.size, max(raster.cell[0] // 3, 1)
        for note, color, start, end, _, _ in self._bands:
            if note.axis == "x":
                raster.rectangle(0, start * width, height, end * width, color, opacity=_TINT)
            else:
                top, bottom = (1 - end) * height, (1 - start) * height
                raster.rectangle(top, 0, bottom, width, color, opacity=_TINT)
        for note, color, start, _, _, _ in self._lines:
            row, col = min((1 - start) * height, height - 1), min(start * width, width - 1)
            for at in range(0, height if note.axis == "x" else width, dash * 5 // 3 + 1):
                if note.axis == "x":
                    raster.rectangle(at, col, at + dash, col, color)
                else:
                    raster.rectangle(row, at, row, at + dash, color)

    def draw_below(self, plane: tf.Plane) -> tf.Plane:
        """Tint the bands, and return the plane for the axes and the data."""
        if not (self._bands and self._tints):
            return plane
        top, left, _, _ = self._axes.area
        for band in self._bands:
            y, x, rows, cols = band.cells
            tf.draw.fill(plane, (top + y, left + x, rows, cols), bg=self._tint(band))
        return plane.new_plane(*plane.size)

    def draw_around(
        self,
        plane: tf.Plane,
        outline: Callable[[tf.Plane], None] | None = None,
        *,
        painted: bool = False,
    ) -> None:
        """Once the data is drawn, put the lines and the labels in the cells that it left free.

        If the data is a bitmap, `outline` draws it in glyphs, which tells what it covers.
        """
        top, left, rows, cols = area = self._axes.area
        fits = top + rows <= plane.rows and left + cols <= plane.cols  # Not just after a resize.
        if not (rows and cols and fits and (self._bands or self._lines)):
            return
        inked = plane
        if outline is not None:
            outline(inked := tf.Pile(*plane.size).new_plane(*plane.size))
        glyphs = np.array(inked.lines(area), f"U{cols}").view("U1").reshape(rows, cols)
        free = np.isin(glyphs, _BACKDROP)
        for each in () if painted else (*(() if self._tints else self._bands), *self._lines):
            y, x, down, across = each.cells
            glyph = "░" if len(each.note.ends) == 2 else "╎" if each.upright else "╌"
            codes = free[y : y + down, x : x + across] * np.uint32(ord(glyph))
            plane.put_array(top + y, left + x, codes, fg=each.color)
        above = plane.new_plane(rows, cols, y=top, x=left) if outline else None
        blank, unlabelled = [bytearray(row) for row in free], [bytearray([1] * cols) for _ in free]
        for each in (*self._lines[::-1], *self._bands[::-1]):
            label = tf.text.clip(each.note.label, cols)
            if not (width := tf.text.width(label)):
                continue
            places = list(_label_places(each, width, rows, cols, painted))
            # Only where there is no free place does a label hide data.
            for room, (y, x) in product((blank, unlabelled), places):
                if 0 not in room[y][max(x - 1, 0) : x + width + 1]:
                    blank[y][x : x + width] = unlabelled[y][x : x + width] = bytes(width)
                    target, y, x = (above, y, x) if above else (plane, top + y, left + x)
                    tinted = painted and self._tints and len(each.note.ends) == 2
                    target.put_text(
                        y, x, label, fg=each.color, bg=self._tint(each) if tinted else None
                    )
                    break

    def _tint(self, band: _Placed) -> tf.Color:
        return self._axes.widget.theme.background.mix(band.color, _TINT)

    def _place(
        self, notes: Iterable[Note], resolve: Callable[[AxisName, Any], float]
    ) -> Iterator[_Placed]:
        axes, (_, _, rows, cols) = self._axes, self._axes.area
        theme, enabled = axes.widget.theme, axes.widget.enabled
        for name, axis in (("y", axes.y.axis), ("y2", (axes.y2 or axes.y).axis), ("x", axes.x)):
            own = [note for note in notes if note.axis == name]
            if not own or (name == "y2" and axes.y2 is None):
                continue
            ends = [
                edge if end is None else resolve(note.axis, end)
                for note in own
                for end, edge in ((note.ends[0], -math.inf), (note.ends[-1], math.inf))
            ]
            shares: NDArray[Any] = axis.place(ends, 1).reshape(-1, 2) + 2e-9 * (name != "x")
            upright = (name == "x") != axes.horizontal
            count = cols if upright else rows
            shown = np.flatnonzero((shares[:, 0] <= 1 + 1e-8) & (shares[:, 1] >= 0))
            if len(shown) > count:  # Of those that share their cells, the latest shows.
                spots = [*map(tuple, (shares[shown].clip(0, 1) * count).astype(int).tolist())]
                kinds = [len(own[at].ends) for at in shown.tolist()]
                latest = dict(zip(zip(spots, kinds, strict=True), shown.tolist(), strict=True))
                shown = np.sort([*latest.values()])
            for at in shown.tolist():
                note, (start, end) = own[at], shares[at].tolist()
                # A band takes the cells whose middles it holds, and at least one.
                inset = min((end - start) * count / 2, 0.5 - 1e-6)
                first, last = (
                    min(max(math.floor(place), 0), count - 1)
                    for place in (start * count + inset, end * count - inset)
                )
                length = last + 1 - first
                first = count - 1 - last if name != "x" and not upright else first
                cells = (0, first, rows, length) if upright else (first, 0, length, cols)
                color = theme.resolve(note.color if enabled else "muted")
                yield _Placed(note, color, start, end, tf.Rect(*cells), upright)


def _label_places(
    placed: _Placed, width: int, rows: int, cols: int, painted: bool
) -> Iterator[tuple[int, int]]:
    """Where a label could begin, the best place first."""
    y, x, down, across = placed.cells
    if placed.upright:
        within = [min(x, cols - width), max(x + across - width, 0)]
        starts = [x + 1, x - width] if len(placed.note.ends) == 1 else within
        places = ((row, col) for row in range(rows) for col in starts)
    else:
        lines = [y - 1, y + 1, y] if painted else [y, y - 1, y + 1]
        lines = lines if len(placed.note.ends) == 1 else list(range(y, y + down))
        places = ((row, col) for row in lines for col in (*range(1, cols - width + 1, 2), 0))
    return ((row, col) for row, col in places if 0 <= row < rows and 0 <= col <= cols - width)
