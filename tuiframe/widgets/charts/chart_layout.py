"""Lays out one frame of a chart: its ranges, and the room for the data."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, timedelta
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

import tuiframe as tf
from tuiframe.kit import data, plotting
from tuiframe.kit.plotting import Axis
from tuiframe.widgets.charts import histogram
from tuiframe.widgets.charts.annotations import AxisName, Backdrop, Note, levels
from tuiframe.widgets.charts.layers import (
    Layer,
    Source,
    bar_places,
    bar_spacing,
    gather,
    stack,
    values_in_view,
    x_extent,
)
from tuiframe.widgets.charts.positions import DAY, Domain, Seconds, are_multiples, on_axis

_RECENT = 1e8  # POSIX seconds that are no longer a likely count of seconds.


class Range(NamedTuple):
    """The options of one axis."""

    unit: str
    log: bool
    minimum: float | None
    maximum: float | None
    view: tuple[float, float] | None = None


class Options(NamedTuple):
    """Those of a chart's options that its picture depends on."""

    x: Range
    y: Range
    y2: Range
    x_scale: str | None
    window: float | None
    stacked: bool
    blitter: tf.Blitter | str | None
    labels: bool
    grid: bool
    look: object
    """The theme and so on, which are read on the app's thread."""


class Settings(NamedTuple):
    """All that a picture depends on, so that it can be made on any thread."""

    sources: tuple[Source, ...]
    notes: tuple[Note, ...]
    room: tf.Rect
    options: Options
    lit: bool
    """Whether the picture shows the focus."""

    @property
    def horizontal(self) -> bool:
        """Whether x runs down the rows."""
        return "barh" in [source.kind for source in self.sources]


class Ranges(NamedTuple):
    """The data of a frame, and what its axes have to hold."""

    layers: list[Layer]
    domain: Domain
    spacing: float
    """The distance between bars, on the linear scale of x."""
    whole: Axis
    """All that x can be zoomed out to."""
    usual: Axis
    """The part of x that shows without a zoom."""
    view: Axis
    y: Axis
    y2: Axis | None


@dataclass(slots=True)
class Scene:
    """Where everything lies in one frame."""

    settings: Settings
    ranges: Ranges
    axes: plotting.Axes
    fill_blitter: tf.Blitter
    backdrop: Backdrop | None = None
    rasters: list[plotting.Raster] = field(default_factory=list)
    """That of the fills, if they have one of their own, and that of the lines."""
    outline: plotting.Raster | None = None
    """The data of a bitmap in glyphs, which the labels of annotations keep clear of."""

    def ruler(self, layer: Layer) -> plotting.Ruler:
        """The y axis of a layer."""
        return self.axes.y2 if layer.source.second and self.axes.y2 else self.axes.y

    def along(self, x: float) -> int:
        """The cell that an x lies in, counted from the start of the axis."""
        return math.floor(self.axes.x.place(x, self.axes.length).item() + 1e-10)

    def x_at(self, along: float) -> float:
        """The x at a distance in cells from the start of the axis."""
        x = self.axes.x
        return float(x.from_linear(x.start + x.span * along / self.axes.length))

    def from_cell(self, row: int, col: int) -> tuple[int, int]:
        """A cell of the widget, counted along y and along x from the low ends."""
        top, left, rows, _ = self.axes.area
        return (
            (col - left, row - top) if self.axes.horizontal else (top + rows - 1 - row, col - left)
        )

    def resolve(self, axis: AxisName, at: Any) -> float:
        """A position or a name as a value of an axis, or NaN."""
        if isinstance(at, str):
            names = self.axes.x.names
            return names.index(at) if at in names else math.nan
        return on_axis(at, self.ranges.domain) if axis == "x" else float(at)


def find_ranges(settings: Settings) -> Ranges:
    """Prepare the data, and find the range of each axis."""
    (unit, log, minimum, maximum, zoom), y, y2, scale, window, stacked = settings.options[:6]
    timed = scale is None and isinstance(window, Seconds)
    timed = timed and all(each.points.x[0] > _RECENT for each in settings.sources)
    layers, domain, names = gather(settings.sources, scale == "time" or timed)
    for kind in ("bar", "area") if stacked else ():
        layers = stack(stack(layers, kind, False), kind, True)
    zone = (domain.zone or UTC) if domain.of == "times" and scale in (None, "time") else None
    step: float = domain.step if zone or domain.of != "times" else 0
    like = Axis(1, 10, log=log, unit=unit, step=step, zone=zone, names=names)
    samples, binner = [layer for layer in layers if layer.kind == "histogram"], None
    if samples:
        cells = settings.room.rows - 2 if settings.horizontal else settings.room.cols - 6
        binner = histogram.Binner([layer.y for layer in samples], like, cells * 0.7)
        like = replace(like, step=binner.step) if len(samples) == len(layers) else like
        for layer in samples:
            layer.edges = binner.edges(layer.source.bins)
    spacing = bar_spacing(layers, like)
    low, high = x_extent(layers, like, spacing)
    step = like.step
    if zone and (low == high or (high - low == spacing and not samples)):
        step = DAY  # A single time is written in full.
    if low == high and not log and (step or zone):
        low, high = low - 1, high + 1

    fields: dict[str, Any] = {"log": log, "unit": unit, "step": step, "zone": zone, "names": names}
    if zone and spacing > 1.5 * DAY:  # A tick beside a bar would be read as that bar's date.
        fields["dates"] = bar_places(layers)

    def between(least: float | None, most: float | None) -> Axis:
        if least is None and most is None:
            return Axis(low, high, **fields)
        least, most = (end if end is None else on_axis(end, domain) for end in (least, most))
        return Axis.around((low, high), minimum=least, maximum=most, **fields)

    whole = usual = between(minimum, maximum)
    if window is not None:
        usual = between(whole.high - window_length(window, unit, domain), whole.high)
    view = usual if zoom is None else between(*zoom)
    for layer in samples if binner else ():
        bins, memo = layer.source.bins, layer.source.points.memo
        edges = layer.edges = binner.edges(bins, zoom and view)  # type: ignore[union-attr]
        layer.y = histogram.count(layer.y, edges, like, not isinstance(bins, tuple), memo)
        layer.x, layer.ascending = like.from_linear((edges[1:] + edges[:-1]) / 2), True

    first = [layer for layer in layers if not layer.source.second]
    y_axis, y2_axis = _values_axis(first, view, y, levels(settings.notes, "y")), None
    if len(first) < len(layers):
        second = [layer for layer in layers if layer.source.second]
        y2_axis = _values_axis(second, view, y2, levels(settings.notes, "y2"))
    return Ranges(layers, domain, spacing, whole, usual, view, y_axis, y2_axis)


def window_length(window: float, unit: str, domain: Domain) -> float:
    """A window in the terms of x."""
    if isinstance(window, Seconds) and domain.of != "times":
        return data.to_float(timedelta(seconds=window), unit)
    return float(window)


def _values_axis(layers: Sequence[Layer], view: Axis, options: Range, lines: list[float]) -> Axis:
    unit, log, minimum, maximum, zoom = options
    minimum, maximum = zoom or (minimum, maximum)
    counts = {layer.kind for layer in layers} == {"histogram"}
    if minimum is not None and maximum is not None and not log:
        axis = _fixed(minimum, maximum, unit, counts)
    else:
        axis = Axis.around(
            *[values_in_view(layer, view) for layer in layers], *([lines] if lines else ()),
            minimum=minimum, maximum=maximum, log=log, unit=unit,
            zero=any(layer.filled for layer in layers), step=counts,
        )  # fmt: skip
    # Whole numbers far from zero may well be years.
    if axis.low >= 1000 and 1 <= axis.span < 200 and not (log or zoom):
        some = [layer.y[-1000:] for layer in layers]
        return replace(axis, step=1) if some and are_multiples(np.concatenate(some), 1) else axis
    return axis


@lru_cache(maxsize=64)
def _fixed(minimum: float, maximum: float, unit: str, step: float) -> Axis:
    return Axis.around(minimum=minimum, maximum=maximum, unit=unit, step=step)


def lay_out(
    chart: tf.Widget,
    settings: Settings,
    ranges: Ranges,
    format_tick: Callable[[Any, float, str], str] | None,
) -> Scene:
    """Fit the ranges into the room, which is not empty."""
    layers, horizontal, room = ranges.layers, settings.horizontal, settings.room
    options, filled = settings.options, any(layer.filled for layer in layers)
    blitter = plotting.choose_blitter(chart, options.blitter)
    fills = plotting.choose_blitter(chart, options.blitter, "8x1") if filled else blitter
    if blitter in ("8x1", "4x1"):  # Bars cannot show a dot anywhere in a cell.
        blitter = plotting.choose_blitter(chart, "2x2")
    blocks = filled and fills != "pixel"
    axes = plotting.Axes.fit(
        chart, room, ranges.y, ranges.view, y2=ranges.y2, blitter=blitter, horizontal=horizontal,
        on_edges=blocks, labels=options.labels, grid=options.grid,
        **{"format_tick": format_tick} if format_tick else {},
    )  # fmt: skip
    if (blocks or horizontal) and options.x.view is None:
        axes.x = _in_whole_cells(axes.x, axes.length, ranges, 0.3 if horizontal else 0.66)
    if axes.x is ranges.whole and axes.room and any(layer.kind == "scatter" for layer in layers):
        margin = axes.x.span / axes.length  # A marker at the very end would be cut.
        axes.x = axes.x.moved(axes.x.start - margin, axes.x.span + 2 * margin)
    scene = Scene(settings, ranges, axes, fills)
    if settings.notes:
        scene.backdrop = Backdrop(settings.notes, axes, scene.resolve)
    return scene


def _in_whole_cells(view: Axis, length: int, ranges: Ranges, least_share: float) -> Axis:
    """The view, with margins that make the bars equally far apart, if that costs little."""
    spacing = ranges.spacing
    for layer in ranges.layers:
        if layer.edges is not None:
            spacing = float(layer.edges[1] - layer.edges[0])
    cells = spacing * length / view.span
    whole = math.floor(min(cells, length) + 1e-9)
    if whole < 1 or whole / cells < least_share:
        return view
    cell = spacing / whole
    return view.moved(view.start - (length - view.span / cell + 1e-6) // 2 * cell, length * cell)
