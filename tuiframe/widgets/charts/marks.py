"""Draws a chart's data."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import groupby

import numpy as np

import tuiframe as tf
from tuiframe.kit import plotting
from tuiframe.kit.plotting import Raster
from tuiframe.widgets.charts.chart_layout import Scene
from tuiframe.widgets.charts.layers import Layer
from tuiframe.widgets.charts.values import Floats

_FEW = 40
_BAR = 0.78  # How much of its room a group of bars takes.


def painter(chart: tf.Widget, scene: Scene) -> Callable[[], None]:
    """Give a scene its rasters, and return what draws the data on them, from any thread."""
    axes, layers = scene.axes, scene.ranges.layers
    filled, lines = [layer for layer in layers if layer.filled], axes.new_raster()
    scene.rasters = [lines]
    if lines.smooth and scene.backdrop:
        scene.backdrop.paint(lines)
    elif filled and not lines.smooth:
        size, blitter = axes.area[2:], scene.fill_blitter
        scene.rasters.insert(
            0, plotting.new_raster(chart, *size, blitter, horizontal=axes.horizontal)
        )
    if lines.smooth and scene.backdrop:
        scene.outline = plotting.new_raster(
            chart, *axes.area[2:], "2x2", horizontal=axes.horizontal
        )
    # An area of blocks pales, so that dots show on it.
    pale = len(filled) < len(layers) and not lines.smooth and chart.capabilities.colors >= 256
    colors = [
        layer.source.color.mix(chart.theme.background, 0.4)
        if pale and layer.kind == "area"
        else layer.source.color
        for layer in filled
    ]

    def paint() -> None:
        if filled:
            _draw_fills(scene.rasters[0], scene, filled, colors)
        edged = "area" if lines.smooth else None
        _draw_lines(
            lines,
            scene,
            [it for it in layers if not it.filled or (it.kind == edged and it.own is None)],
        )
        for layer in layers:
            if scene.outline and layer.kind in ("bar", "histogram"):
                _draw_fills(scene.outline, scene, [layer], [layer.source.color])
            elif scene.outline:
                _draw_lines(scene.outline, scene, [layer])

    return paint


def _draw_lines(raster: Raster, scene: Scene, layers: list[Layer]) -> None:
    """Sorted lines that follow each other and share their positions are drawn in one go."""
    axes, width = scene.axes, raster.size[1] * raster.fineness
    sorted_points = [
        it.thinned(axes.x, width)
        if it.ascending and it.kind != "scatter" and len(it.y) > 1
        else None
        for it in layers
    ]
    for key, run in groupby(
        zip(layers, sorted_points, strict=True),
        lambda it: it[1] and (it[0].source.second, it[1][1].tobytes()),
    ):
        alike, points = zip(*run, strict=True)
        if key is None:
            for layer in alike:
                _draw_unsorted(raster, axes, layer)
        else:
            y, x = axes.place(raster, [y for y, _ in points], points[0][1], y2=key[0])
            raster.curve(y, x, [layer.source.color for layer in alike])


def _draw_unsorted(raster: Raster, axes: plotting.Axes, layer: Layer) -> None:
    color, place = layer.source.color, partial(axes.place, raster, y2=layer.source.second)
    if layer.kind != "scatter" and len(layer.y) > 1:
        raster.path(layer.y, layer.x, color, place=place)
        return
    shown = layer.within(axes.x.low, axes.x.high, margin=1)
    raster.points(layer.y[shown], layer.x[shown], color, place=place)
    if axes.blitter is tf.Blitter.BRAILLE and len(layer.y[shown]) <= _FEW:
        y, x = place(layer.y[shown], layer.x[shown])
        # A lone dot is easily missed, so each grows to the half of its cell that it is in.
        for down, right in ((0, 0), (0, 1), (1, 0), (1, 1)):
            raster.points(y - y % 2 + down, x - x % 2 + right, color)


def _extremes(raster: Raster, scene: Scene, layer: Layer, joined: bool) -> tuple[Floats, Floats]:
    points = layer.thinned(scene.axes.x, raster.size[1])
    return raster.extremes(
        *scene.axes.place(raster, *points, y2=layer.source.second), joined=joined
    )


def _draw_fills(raster: Raster, scene: Scene, layers: list[Layer], colors: list[tf.Color]) -> None:
    spans, fades = [], []
    for layer in layers:
        ruler, is_area = scene.ruler(layer), layer.kind == "area"
        base = round(ruler.axis.place(ruler.foot, raster.size[0], flip=True).item())
        top, bottom = (
            _extremes(raster, scene, layer, True) if is_area else _bars(raster, scene, layer)
        )
        if ruler.axis.log:
            top, bottom = np.minimum(top, base), np.minimum(bottom, base)
        # Whatever is not zero shows, however small it is.
        top = np.where(top < base - 1e-3, np.minimum(top, base - 1), np.minimum(top, base))
        spans.append((top, np.where(bottom > base + 1e-3, np.maximum(bottom, base + 1), base)))
        fades.append(max(base, 1) * (is_area and layer.own is None))
    if len(layers) == 1 or (raster.smooth and all(layer.own is None for layer in layers)):
        overlaid = sum(layer.kind == "histogram" for layer in layers) > 1
        for layer, span, color, fade in zip(layers, spans, colors, fades, strict=True):
            opacity = 0.6 if overlaid and layer.kind == "histogram" else 1
            raster.fill(*span, color, fade=fade, opacity=opacity)
        return
    # Neither glyphs nor stacks blend, so in each column the shorter goes in front.
    heights = np.nan_to_num([bottom - top for top, bottom in spans]).reshape(-1, raster.size[1])
    for turn, height in zip(
        heights.argsort(0, kind="stable")[::-1], np.sort(heights, 0)[::-1], strict=True
    ):
        for at in np.unique(turn[height > 0]).tolist():
            top, bottom = spans[at]
            raster.fill(top, np.where(turn == at, bottom, top), colors[at], fade=fades[at])


def _bars(raster: Raster, scene: Scene, layer: Layer) -> tuple[Floats, Floats]:
    """The end of the bar in each column of a raster, twice; or for many bars, their extremes."""
    across, (height, width) = scene.axes.x, raster.size
    shown = layer.within(across.low, across.high, margin=1)
    y = layer.y[shown]
    if layer.edges is not None:
        edges = across.from_linear(layer.edges[shown.start : shown.stop + 1])
        edges = np.rint(across.place(edges, width) + 1e-3)
        starts, ends = edges[:-1], edges[1:]
        ends = ends - (ends - starts > 3) * raster.smooth
    else:
        room = min(scene.ranges.spacing / across.span * width, width) + 1e-6
        if room < 1:
            return _extremes(raster, scene, layer, False)
        # The bars of a stack share a place.
        places = [
            id(each) if each.own is None else each.source.second
            for each in scene.ranges.layers
            if each.kind == "bar"
        ]
        group = list(dict.fromkeys(places))
        turn = group.index(id(layer) if layer.own is None else layer.source.second)
        thick = max(int(min(room * _BAR + 0.5, room - 1) / len(group)), 1)
        x, y = layer.x[shown][y == y], y[y == y]
        lefts = np.floor(across.place(x, width) - thick * len(group) / 2 + 0.5 - 1e-3)
        # Bars of one series that have the same x divide its room.
        first = x.searchsorted(x)
        rank, count = np.arange(len(x)) - first, x.searchsorted(x, "right") - first
        starts, ends = (lefts + thick * turn + thick * at // count for at in (rank, rank + 1))
        ends -= raster.smooth & (thick > 5 * count) & (count * len(group) > 1)
    values = scene.ruler(layer).axis.place(y, height, flip=True)
    if not len(values):
        return np.full(width, np.nan), np.full(width, np.nan)
    # Bars that share a column, or are narrower than one, all count.
    top, bottom = raster.extremes(
        values, np.where(starts == width, width - 1, starts), joined=False
    )
    cols = np.arange(width)
    bar = np.maximum(starts.searchsorted(cols, "right") - 1, 0)
    body = np.where((cols >= starts[bar]) & (cols < ends[bar]), values[bar], np.nan)
    return np.fmin(top, body), np.fmax(bottom, body)
