"""What keys and the pointer do to a chart: zooming, panning and pointing."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, TypeAlias

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit.plotting import Axis

if TYPE_CHECKING:
    from tuiframe.widgets.charts.chart import Chart
    from tuiframe.widgets.charts.chart_layout import Scene

View: TypeAlias = tuple[float, float] | None

KEY_ZOOM, _WHEEL_ZOOM, _PAN = 2.0, 1.3, 0.125
_TURNED = {"down": "right", "up": "left", "right": "up", "left": "down"}


class Navigator:
    """Moves a chart's views and its read-out. Several events may come between two frames."""

    scene: Scene | None = None
    """As last drawn."""
    _mouse: tuple[int, int] | None = None
    _along: int | None = None  # The cell that keys have moved the read-out to.
    _grip: tuple[int, int] | None = None

    def __init__(self, chart: Chart) -> None:
        self._chart = chart

    def pointing(self) -> tuple[int | None, int] | None:
        """The cell of the read-out along y and along x. The keyboard's has no y."""
        if self._along is not None:
            return (None, self._along) if self._chart.focused else None
        if self._mouse is None or self.scene is None or not self._chart.hovered:
            return None
        return self.scene.from_cell(*self._mouse)

    def on_key(self, event: tf.Key) -> bool:
        """Arrows pan; with Shift they move the read-out, or zoom y."""
        if event.action == "release" or self.scene is None:
            return False
        modifier, _, arrow = event.name.rpartition("+")
        if arrow in _TURNED and modifier in ("", "shift"):
            arrow = _TURNED[arrow] if self.scene.axes.horizontal else arrow
            sign = 1 if arrow in ("right", "up") else -1
            if arrow in ("left", "right"):
                return self._step(sign) if modifier else self._pan(0, sign * _PAN)
            return (
                self.zoom(KEY_ZOOM**-sign, only_y=True) if modifier else self._pan(sign * _PAN, 0)
            )
        if event.name == "escape" and self.pointing() is not None:
            self._point(None, None)
            return True
        return False

    def on_mouse(self, event: tf.Mouse) -> bool:
        """The wheel zooms, a drag pans, and a double click resets."""
        self._point((event.y, event.x), None)
        if event.action == "wheel":
            sign = 1 if event.button in ("down", "right") else -1
            if event.button in ("left", "right") or event.shift:
                return self._pan(0, sign * _PAN / 2)
            return self.zoom(_WHEEL_ZOOM**sign, only_y=event.ctrl or event.alt)
        if event.button != "left":
            return False
        if event.action == "press" and event.clicks == 2:
            self.reset()
        elif event.action == "drag" and self._grip is not None and (scene := self.scene):
            (y0, x0), (y1, x1) = scene.from_cell(*self._grip), scene.from_cell(event.y, event.x)
            self._pan((y0 - y1) / scene.axes.y.cells, (x0 - x1) / scene.axes.length)
        self._grip = None if event.action == "release" else (event.y, event.x)
        return True

    def reset(self) -> None:
        """Show everything again, or the latest `window`."""
        self._chart.y_view = None
        self._look(None)

    def zoom(self, factor: float, *, only_y: bool = False) -> bool:
        """Scale the view around the pointer, and tell whether anything changed."""
        chart, scene = self._chart, self.scene
        if scene is None or not scene.ranges.layers:
            return False
        axes, (up, along) = scene.axes, self.pointing() or (None, None)
        before, view = (chart.x_view, chart.y_view), self._x_range(scene)
        if not only_y:
            drawn = axes.x if chart.x_view == scene.settings.options.x.view else view
            pivot = drawn.start + drawn.span * _share(along, axes.length)
            self._look(_held(_scaled(view, pivot, factor), scene.ranges.whole))
        # A cloud of points has no y that follows from x, so there both zoom together.
        if only_y or not all(layer.ascending for layer in scene.ranges.layers):
            if chart.x_view is None and not only_y:
                chart.y_view = None
            elif factor < 1 or chart.y_view is not None:
                view = self._y_range(scene)
                view = _scaled(view, view.start + view.span * _share(up, axes.y.cells), factor)
                chart.y_view = view.low, view.high
        return before != (chart.x_view, chart.y_view)

    def _x_range(self, scene: Scene) -> Axis:
        if (view := self._chart.x_view) is None:
            return scene.ranges.usual
        return Axis(*(scene.resolve("x", end) for end in view), log=scene.axes.x.log)

    def _y_range(self, scene: Scene) -> Axis:
        view, usual = self._chart.y_view, scene.ranges.y
        return usual if view is None else Axis(*view, log=usual.log)

    def _look(self, axis: Axis | None) -> bool:
        chart, view = self._chart, None if axis is None else (axis.low, axis.high)
        if view == chart.x_view:
            return False
        chart.x_view = view
        kit.unshadowed(chart).emit(chart.on_zoom, view)
        return True

    def _pan(self, up: float, right: float) -> bool:
        """Move by parts of the view, and tell whether anything could move."""
        chart, scene = self._chart, self.scene
        if scene is None:
            return False
        moved = bool(up) and chart.y_view is not None
        if moved:
            y = self._y_range(scene)
            y = y.moved(y.start + up * y.span, y.span)
            chart.y_view = y.low, y.high
        x, whole, usual = self._x_range(scene), scene.ranges.whole, scene.ranges.usual
        if right and (view := _held(x.moved(x.start + right * x.span, x.span), whole)):
            # Back at the latest point, a window follows it again.
            at_end = view.start + view.span * (1 + 1e-9) >= whole.start + whole.span
            follows = at_end and math.isclose(view.span, usual.span, rel_tol=1e-6)
            moved |= self._look(None if follows else view)
        return moved

    def _point(self, mouse: tuple[int, int] | None, along: int | None) -> None:
        self._mouse, self._along = mouse, along
        kit.unshadowed(self._chart).refresh()

    def _step(self, sign: int) -> bool:
        """Move the read-out to the next cell that has a point."""
        scene, pointer = self.scene, self.pointing()
        if scene is None or not scene.ranges.layers:
            return False
        last = scene.axes.length - 1
        along = (0 if sign > 0 else last) if pointer is None else pointer[1] + sign
        edge = scene.x_at(along + (sign < 0) + (-1e-6 if pointer is None and sign > 0 else 1e-6))
        nexts = []
        for layer in scene.ranges.layers:
            at = int(layer.x.searchsorted(edge)) - (sign < 0) if layer.ascending else -1
            if not layer.ascending or 0 <= at < len(layer.x):
                nexts.append(scene.along(layer.x[at]) if layer.ascending else along)
        if nexts and 0 <= (along := min(nexts) if sign > 0 else max(nexts)) <= last:
            self._point(None, along)
        return True


def _share(cell: int | None, cells: int) -> float:
    return 0.5 if cell is None else min(max((cell + 0.5) / cells, 0), 1)


def _scaled(axis: Axis, pivot: float, factor: float) -> Axis:
    if axis.span * factor <= max(abs(pivot), axis.log, 1e-200) * 1e-12:  # Floats end here.
        return axis
    return axis.moved(pivot + (axis.start - pivot) * factor, axis.span * factor)


def _held(axis: Axis, whole: Axis) -> Axis | None:
    """An axis moved to lie within the whole, or None if it is no shorter."""
    if axis.span >= whole.span * (1 - 1e-9):
        return None
    last = whole.start + whole.span - axis.span
    return axis.moved(max(min(axis.start, last), whole.start), axis.span)
