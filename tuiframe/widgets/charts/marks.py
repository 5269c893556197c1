"""Draws a chart's data and its axes."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

import tuiframe as tf
from tuiframe.kit.plotting.dots import Dots, Floats, Raster
from tuiframe.kit.plotting.pixels import Pixels, new_raster
from tuiframe.kit.plotting.strokes import scatter, stroke
from tuiframe.widgets.charts.chart_layout import Scene
from tuiframe.widgets.charts.layers import Layer, envelope

_FEW = 40
_BAR = 0.78  # How much of its room a group of bars takes.


def draw_axes(plane: tf.Plane, scene: Scene, theme: tf.Theme, line: tf.Color, grid: bool) -> None:
    """Draw the labels, and unless the data is a bitmap the x axis and the grid."""
    top, left, rows, cols = scene.area
    axis_row = top + rows - (not scene.on_edges)
    in_cells = scene.line_blitter is not tf.Blitter.PIXEL
    can = plane.pile.capabilities
    dashes, faint, style = "_" if scene.on_edges else "─", theme.border, tf.Style.DIM
    if not (can.unicode and can.colors):
        dashes = ". " if scene.on_edges else "· "
    elif can.colors > 256 and theme.background.rgb:
        faint, style = faint.mix(theme.background, 0.45), tf.Style.NONE
    for value, label in scene.y_ticks:
        row = scene.tick_row(value)
        plane.put_text(row, 0, label, fg=theme.muted, width=left - 1, align="end")
        if grid and in_cells and row < top + rows - 1:
            plane.put_text(row, left, (dashes * cols)[:cols], fg=faint, style=style)
    rule, notch = "▔╵" if scene.on_edges and can.quadrants and can.unicode else "─┬"
    if in_cells:
        plane.put_text(axis_row, left, rule * cols, fg=line)
    labels = []
    for value, label in scene.x_ticks:
        col, width = min(max(scene.column(value), left), left + cols - 1), tf.text.width(label)
        if in_cells and scene.domain.of != "names":
            plane.put_text(axis_row, col, notch, fg=line)
        centered = col - (width - 1) // 2
        start = min(max(centered, 0), plane.cols - width)
        labels.append((start != centered, start, start + width, label))
    # A label that an edge has pushed aside gives way to its neighbour.
    taken: list[tuple[int, int]] = []
    for _, start, end, label in sorted(labels):
        if start >= 0 and all(end < first or start > last for first, last in taken):
            taken.append((start, end))
            plane.put_text(axis_row + 1, start, label, fg=theme.muted)


def draw_data(
    chart: tf.Widget,
    plane: tf.Plane,
    scene: Scene,
    line: tf.Color,
    grid: bool,
    marked: Sequence[tuple[float, float, tf.Color]],
) -> None:
    """Draw the layers, fills below lines. `marked` are the `(y, x, color)` of a read-out."""
    top, left, rows, cols = scene.area
    lines = fills = new_raster(chart, rows, cols, scene.line_blitter)
    if isinstance(lines, Pixels):
        _draw_rules(lines, scene, chart.theme, line, grid, [x for _, x, _ in marked[:1]])
    elif any(layer.filled for layer in scene.layers):
        fills = new_raster(chart, rows, cols, scene.fill_blitter)
    _draw_fills(fills, scene, _fill_colors(chart, scene))
    for layer in scene.layers:
        if not layer.filled or (layer.kind == "area" and fills is lines and layer.own is None):
            _draw_line(lines, scene, layer)

    if isinstance(lines, Dots) and isinstance(fills, Dots) and fills is not lines:
        fills.put(plane, top, left)
        lines.put(plane, top, left, over=fills)
        return
    for y, x, color in marked if isinstance(lines, Pixels) else ():
        lines.points(*_place(lines, scene, np.array([y]), np.array([x])), color, large=True)
    lines.put(plane, top, left)


def _place(raster: Raster, scene: Scene, y: Floats, x: Floats) -> tuple[Floats, Floats]:
    return scene.down.place(y, raster.size[0], flip=True), scene.across.place(x, raster.size[1])


def _draw_rules(
    pixels: Pixels, scene: Scene, theme: tf.Theme, line: tf.Color, grid: bool, marks: list[float]
) -> None:
    height, width = pixels.size
    floor = int(scene.down.place(scene.down.unwarp(scene.floor), height, flip=True)[0])
    for value, _ in scene.y_ticks if grid else ():
        y = int(scene.down.place(value, height, flip=True)[0])
        pixels.rule(y, 0, 1, width, theme.border, 0.5)
    for value, _ in scene.x_ticks if scene.domain.of != "names" else ():
        x = max(int(scene.across.place(value, width)[0]), 0)
        pixels.rule(0, x, floor * grid, 1, theme.border, 0.3)
        pixels.rule(floor, x, pixels.cell[0] // 4, 1, line, 1)
    if scene.has_axes:
        pixels.rule(floor, 0, 1, width, line, 1)
    for value in marks:
        pixels.rule(0, int(scene.across.place(value, width)[0]), floor, 1, theme.muted, 0.8)


def _draw_line(raster: Raster, scene: Scene, layer: Layer) -> None:
    def place(y: Floats, x: Floats) -> tuple[Floats, Floats]:
        return _place(raster, scene, y, x)

    if layer.kind == "scatter" or len(layer.y) == 1:
        shown = layer.within(*scene.across.ends(), margin=1)
        scatter(raster, layer.y[shown], layer.x[shown], place, layer.color)
        if scene.line_blitter is tf.Blitter.BRAILLE and len(layer.y[shown]) <= _FEW:
            y, x = place(layer.y[shown], layer.x[shown])
            # A lone dot is easily missed, so each grows to the half of its cell that it is in.
            for down, right in ((0, 0), (0, 1), (1, 0), (1, 1)):
                raster.points(y - y % 2 + down, x - x % 2 + right, layer.color)
    elif layer.ascending:
        size = raster.size[0], raster.size[1] * raster.fineness
        raster.curve(*envelope(layer, scene.across, scene.down, size, joined=True), layer.color)
    else:
        stroke(raster, layer.y, layer.x, place, layer.color)


def _fill_colors(chart: tf.Widget, scene: Scene) -> list[tf.Color]:
    """The colour of each filled layer. An area of blocks pales, so that dots show on it."""
    background = chart.theme.background
    pale = not all(layer.filled for layer in scene.layers) and scene.fill_blitter != "pixel"
    pale = pale and chart.capabilities.colors >= 256
    return [
        layer.color.mix(background, 0.4) if pale and layer.kind == "area" else layer.color
        for layer in scene.layers
        if layer.filled
    ]


def _draw_fills(raster: Raster, scene: Scene, colors: list[tf.Color]) -> None:
    down, height = scene.down, raster.size[0]
    zero = down.unwarp(scene.floor if down.log else min(max(0, scene.floor), down.high))
    base = round(down.place(zero, height, flip=True)[0])
    filled, spans = [layer for layer in scene.layers if layer.filled], []
    for layer in filled:
        if layer.kind == "area":
            top, bottom = envelope(layer, scene.across, down, raster.size, joined=True)
        else:
            top, bottom = _bars(raster, scene, layer)
        if down.log:
            top, bottom = np.minimum(top, base), np.minimum(bottom, base)
        # Whatever is not zero shows, however small it is.
        top = np.where(top < base - 1e-3, np.minimum(top, base - 1), np.minimum(top, base))
        spans.append((top, np.where(bottom > base + 1e-3, np.maximum(bottom, base + 1), base)))
    fades = [max(base, 1) * (layer.kind == "area" and layer.own is None) for layer in filled]
    if isinstance(raster, Pixels) and all(layer.own is None for layer in filled):
        overlaid = sum(layer.kind == "histogram" for layer in filled) > 1
        for layer, (top, bottom), fade in zip(filled, spans, fades, strict=True):
            if overlaid and layer.kind == "histogram":
                raster.glaze(top, bottom, layer.color)
            else:
                raster.fill(top, bottom, layer.color, fade=fade)
        return
    # Neither glyphs nor stacks blend, so in each column the shorter goes in front.
    heights = np.nan_to_num([bottom - top for top, bottom in spans]).reshape(-1, raster.size[1])
    for turn in heights.argsort(0, kind="stable")[::-1]:
        for at in np.unique(turn).tolist():
            top, bottom = spans[at]
            raster.fill(top, np.where(turn == at, bottom, top), colors[at], fade=fades[at])


def _bars(raster: Raster, scene: Scene, layer: Layer) -> tuple[Floats, Floats]:
    """The end of the bar in each column of a raster, twice; or for many bars, their extremes."""
    across, (height, width) = scene.across, raster.size
    shown = layer.within(*across.ends(), margin=1)
    if layer.edges is not None:
        edges = across.unwarp(layer.edges[shown.start : shown.stop + 1])
        edges = np.rint(across.place(edges, width) + 1e-3)
        starts, ends = edges[:-1], edges[1:]
        if isinstance(raster, Pixels):
            ends = ends - (ends - starts > 3)
    else:
        group = [each for each in scene.layers if each.kind == "bar"]
        group = group if layer.own is None else [layer]
        room = min(scene.spacing / across.span * width, width) + 1e-6
        thick = max(int(min(room * _BAR + 0.5, room - 1) / len(group)), 1)
        if room < 1:
            return envelope(layer, across, scene.down, raster.size, joined=False)
        turn = next(at for at, each in enumerate(group) if each is layer)
        centers = across.place(layer.x[shown], width)
        starts = np.floor(centers - thick * len(group) / 2 + 0.5 - 1e-3) + thick * turn
        ends = starts + thick - (isinstance(raster, Pixels) and thick > 5 and len(group) > 1)
    values = scene.down.place(layer.y[shown], height, flip=True)
    top, bottom = np.full((2, width), np.nan)
    if len(values):
        cols = np.arange(width)
        bar = np.maximum(starts.searchsorted(cols, "right") - 1, 0)
        top = np.where((cols >= starts[bar]) & (cols < ends[bar]), values[bar], np.nan)
        bottom = top.copy()
        # Bars that share a column, or are narrower than one, all count.
        inside = (starts >= 0) & (starts <= width)
        at = np.minimum(starts[inside], width - 1).astype(np.intp)
        np.fmin.at(top, at, values[inside])
        np.fmax.at(bottom, at, values[inside])
    return top, bottom
