"""Lays out one frame of a chart: its ranges, its ticks, and the room for the data."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING

import tuiframe as tf
from tuiframe.kit.numbers import to_float
from tuiframe.kit.plotting.axes import Axis, Ladder, bounded, exact_ladder, ladder
from tuiframe.kit.plotting.pixels import drawable
from tuiframe.kit.plotting.ticks import Ticks, multiples
from tuiframe.kit.plotting.times import is_datable, time_ticks
from tuiframe.widgets.charts.layers import (
    Binner,
    Layer,
    bar_spacing,
    gather,
    stack,
    x_extent,
    y_extent,
)
from tuiframe.widgets.charts.series import Domain, Series, position

if TYPE_CHECKING:
    from tuiframe.widgets.charts.chart import Chart

LEAST_ROWS, LEAST_COLS = 4, 16  # With less, the data has all the room.


@dataclass
class Scene:
    """Where everything lies in one frame."""

    layers: list[Layer]
    domain: Domain
    names: list[str]
    """The categories along x."""
    spacing: float
    """The warped distance between bars."""
    whole: Axis
    """All that x can be zoomed out to."""
    view: Axis
    """The part of x that was asked for; `across` adds any margins."""
    across: Axis
    down: Axis
    """The y axis, from the bottom edge of `area` to its top edge."""
    floor: float
    """The warped y that the x axis stands at."""
    area: tf.Rect
    line_blitter: tf.Blitter
    fill_blitter: tf.Blitter
    on_edges: bool
    """Whether ticks lie on the lower edges of rows, as blocks need, and not at their centres."""
    has_axes: bool
    x_ticks: Ticks
    y_ticks: Ticks

    def column(self, value: float) -> int:
        """The column of the widget that an x lies in."""
        return self.area.x + math.floor(self.across.place(value, self.area.cols).item() + 1e-10)

    def row(self, value: float) -> int:
        """The row of the widget that a y lies in."""
        return self.area.y + math.floor(self.down.place(value, self.area.rows, flip=True).item())

    def tick_row(self, value: float) -> int:
        """The row whose centre, or else lower edge, is nearest to a y."""
        place = self.down.place(value, self.area.rows, flip=True).item() - self.on_edges / 2
        return self.area.y + min(max(math.floor(place), 0), self.area.rows - 1)

    def at(self, row: float, col: float) -> tuple[float, float]:
        """The warped `(y, x)` at a place of the widget."""
        y, x, rows, cols = self.area
        return (
            self.down.high - self.down.span * (row - y) / rows,
            self.across.low + self.across.span * (col - x) / cols,
        )


def arrange(chart: Chart, colors: dict[Series, tf.Color], room: tf.Rect) -> Scene:
    """Fit a chart's data and axes into some room, which is not empty."""
    layers, domain, names = gather(colors)
    if chart.stacked:
        layers = stack(stack(layers, "bar"), "area")
    x_log, y_log = chart.x_scale == "log", chart.log
    spacing, binner = bar_spacing(layers, x_log), Binner(layers, x_log, room.cols - 6)
    limits = (None if at is None else position(at)[0] for at in (chart.x_minimum, chart.x_maximum))
    low, high = x_extent(binner.layers(count=False), x_log, spacing)
    if chart.x_scale is not None:
        domain = Domain("times", domain.zone) if chart.x_scale == "time" else domain
        domain = Domain("numbers") if chart.x_scale != "time" and domain.of == "times" else domain
    if low == high and not x_log and domain.of != "numbers":
        low, high = low - 1, high + 1
    whole = view = bounded(low, high, next(limits), next(limits), x_log)
    if chart.x_view is not None:
        first, last = (position(end)[0] for end in chart.x_view)
        view = bounded(low, high, first, last, x_log)
    elif chart.window is not None:
        end = whole.ends()[1]
        view = bounded(whole.low, whole.high, end - to_float(chart.window), end, x_log)
    if domain.of == "times" and not (layers and is_datable(*view.ends())):
        domain = Domain("numbers")
    layers = binner.layers(None if chart.x_view is None else view)

    line_blitter = drawable(chart, chart.blitter, "braille")
    fill_blitter = drawable(chart, chart.blitter, "8x1")
    if line_blitter in ("8x1", "4x1"):
        line_blitter = drawable(chart, None, "2x2")
    blocks = fill_blitter is not tf.Blitter.PIXEL and any(layer.filled for layer in layers)
    has_axes = chart.axes and room.rows >= LEAST_ROWS and room.cols >= LEAST_COLS
    blocks = blocks and (room.rows > LEAST_ROWS or not has_axes)
    ends = chart.y_view or (chart.minimum, chart.maximum)
    least, most = (None if end is None else to_float(end) for end in ends)
    down = bounded(*y_extent(layers, view, y_log), least, most, y_log)
    area, floor, y_ticks = room, down.low, Ticks()
    if has_axes:
        rows = room.rows - 1 - blocks  # Below lie the labels, and under blocks the axis too.
        counts = bool(layers) and all(layer.kind == "histogram" for layer in layers)
        if chart.y_view is None:
            steps = ladder(
                down, rows - 1, (least is not None, most is not None), chart.unit, counts
            )
        else:
            steps = exact_ladder(down, rows - 1, chart.unit, counts)
        down, floor = _spread(steps, blocks, y_log), steps.floor
        y_ticks = [(value, chart.format_tick("y", value, label)) for value, label in steps.ticks]
        left = min(max(tf.text.width(label) for _, label in y_ticks), room.cols // 2) + 1
        top = room.y + rows - steps.rows - 1
        area = tf.Rect(top, room.x + left, steps.rows + 1, room.cols - left)

    across = view
    if fill_blitter is not tf.Blitter.PIXEL and chart.x_view is None:
        across = _in_whole_cells(view, area.cols, spacing, layers)
    if any(layer.kind == "scatter" for layer in layers) and across is whole and has_axes:
        margin = across.span / area.cols  # A marker at the very end would be cut.
        across = Axis(across.low - margin, across.high + margin, x_log)
    scene = Scene(
        *(layers, domain, names, spacing, whole, view, across, down, floor, area),
        *(line_blitter, fill_blitter, blocks, has_axes, [], y_ticks),
    )
    if has_axes and layers:
        scene.x_ticks = _x_ticks(chart, scene)
    return scene


def _spread(steps: Ladder, on_edges: bool, log: bool) -> Axis:
    bottom = steps.floor - (0 if on_edges else steps.rise / 2)
    return Axis(bottom, bottom + steps.rise * (steps.rows + 1), log)


def _in_whole_cells(view: Axis, cols: int, spacing: float, layers: list[Layer]) -> Axis:
    """The view, with margins that make the bars equally far apart, if that costs little."""
    for layer in layers:
        if layer.edges is not None:
            spacing = float(layer.edges[1] - layer.edges[0])
    cells = spacing * cols / view.span
    whole = math.floor(min(cells, cols) + 1e-9)
    if whole < 1 or whole / cells < 0.66:
        return view
    cell = spacing / whole
    low = view.low - (cols - view.span / cell + 1e-6) // 2 * cell
    return Axis(low, low + cols * cell, view.log)


def _x_ticks(chart: Chart, scene: Scene) -> Ticks:
    across, cols, domain = scene.across, scene.area.cols, scene.domain
    if domain.of == "names":
        widest = min(max(map(tf.text.width, scene.names[:1000])), 8)
        step = max(math.ceil((widest + 1) * across.span / cols), 1)
        low, high = across.ends()
        indices = map(int, multiples(max(low, 0), min(high, len(scene.names) - 1), step))
        width = int(step * cols / across.span) - 1
        labels = ((at, chart.format_tick("x", at, scene.names[at])) for at in indices)
        return [(at, tf.text.clip(label, max(width, 1))) for at, label in labels]
    most = max(cols / (6 + cols / 30), 2)
    while True:
        if domain.of == "times" and is_datable(*across.ends()):
            ticks = time_ticks(*across.ends(), most, domain.zone)
        else:
            ticks = across.ticks(most, chart.x_unit, domain.of == "counts")
        ticks = [(value, chart.format_tick("x", value, label)) for value, label in ticks]
        places = [(scene.column(value), tf.text.width(label)) for value, label in ticks]
        if most <= 1 or all(b - a >= (wa + wb) / 2 + 2 for (a, wa), (b, wb) in pairwise(places)):
            return ticks
        most *= 0.75
