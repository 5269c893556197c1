"""The half of a chart that takes input: zooming, panning and pointing."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeAlias

import tuiframe as tf
from tuiframe.kit.numbers import Number
from tuiframe.kit.old_options import callback
from tuiframe.kit.plotting.axes import Axis
from tuiframe.widgets.charts.series import Position, position

if TYPE_CHECKING:
    from tuiframe.widgets.charts.chart_layout import Scene

View: TypeAlias = tuple[float, float] | None

_KEY_ZOOM, _WHEEL_ZOOM, _PAN = 2.0, 1.3, 0.125


def checked_position(value: Position) -> float | None:
    """A finite number or a time, as a float, or None."""
    if value is None:
        return None
    if not math.isfinite(at := position(value)[0]):
        raise ValueError(f"expected a finite number or a time, not {value!r}")
    return at


def _checked_view(view: Any) -> View:
    if view is None:
        return None
    if not isinstance(view, tuple | list) or len(view) != 2:
        raise TypeError(f"a view is (low, high), or None for everything, not {view!r}")
    low, high = map(checked_position, view)
    if low is None or high is None or low >= high:
        raise ValueError(f"a view goes from a lower value to a higher one, not {view!r}")
    return low, high


class Zoomable(tf.Widget):
    """Keys and the pointer, for a widget that lays out a `Scene`."""

    focusable = True
    x_view = tf.state[tuple[Position, Position] | None](None, check=_checked_view)
    """The part of x that is zoomed in on, or None. It reads back as floats."""
    y_view = tf.state[tuple[Number, Number] | None](None, check=_checked_view)
    """The same for y. While it is None, y fits whatever shows."""
    on_zoom: Callable[[View], object] | None = callback()
    _pointer = tf.state[tuple[int | None, int] | None](None)  # The keyboard's has no row.
    _grip: tuple[int, int] | None = None
    _scene: Scene | None = None
    _views: object = None  # Those that the scene was laid out for.

    def _lay_out(self) -> Scene | None:
        raise NotImplementedError

    def _scene_now(self, *, fresh: bool = False) -> Scene | None:
        """The scene that shows, or a new one if several events come between two frames."""
        if fresh or self._views != (self.x_view, self.y_view):
            self._views, self._scene = (self.x_view, self.y_view), self._lay_out()
        return self._scene

    @tf.binding("+", "=", help="Zoom in")
    def _zoom_in(self) -> None:
        self._zoom(1 / _KEY_ZOOM)

    @tf.binding("-", help="Zoom out")
    def _zoom_out(self) -> None:
        self._zoom(_KEY_ZOOM)

    @tf.binding("0", "home", help="Reset")
    def _reset_view(self) -> None:
        """Show everything again, or the latest `window`."""
        self.y_view = None
        self._look(None)

    def on_key(self, event: tf.Key) -> tf.Handled:
        """Arrows pan; with Shift they move the read-out, or zoom y. Escape hides the read-out."""
        if event.action == "release":
            return False
        modifier, _, arrow = event.name.rpartition("+")
        sign = 1 if arrow in ("right", "up") else -1
        if arrow in ("left", "right") and modifier in ("", "shift"):
            return self._point(sign) if modifier else self._pan(0, sign * _PAN)
        if arrow in ("up", "down") and modifier in ("", "shift"):
            return (
                self._zoom(_KEY_ZOOM**-sign, only_y=True) if modifier else self._pan(sign * _PAN, 0)
            )
        if event.name == "escape" and self._pointing() is not None:
            self._pointer = None
            return True
        return False

    def on_mouse(self, event: tf.Mouse) -> tf.Handled:
        """The wheel zooms, with Ctrl or Alt only y; a drag pans, and a double click resets."""
        self._pointer = event.y, event.x
        if event.action == "wheel":
            sign = 1 if event.button in ("down", "right") else -1
            if event.button in ("left", "right") or event.shift:
                return self._pan(0, sign * _PAN / 2)
            return self._zoom(_WHEEL_ZOOM**sign, only_y=event.ctrl or event.alt)
        if event.button != "left":
            return False
        if event.action == "press" and event.clicks == 2:
            self._reset_view()
        elif event.action == "drag" and self._grip is not None and self._scene is not None:
            _, _, rows, cols = self._scene.area
            self._pan((event.y - self._grip[0]) / rows, (self._grip[1] - event.x) / cols)
        self._grip = None if event.action == "release" else (event.y, event.x)
        return True

    def _pointing(self) -> tuple[int | None, int] | None:
        pointer = self._pointer
        if pointer is None or not (self.focused if pointer[0] is None else self.hovered):
            return None
        return pointer

    def _look(self, view: View) -> bool:
        if view == self.x_view:
            return False
        self.x_view = view
        self.emit(self.on_zoom, view)
        return True

    def _zoom(self, factor: float, *, only_y: bool = False) -> bool:
        scene = self._scene_now()
        if scene is None or not scene.layers:
            return False
        (top, left, rows, cols), (row, col) = scene.area, self._pointing() or (None, None)
        y, x = scene.at(
            top + rows / 2 if row is None else min(max(row + 0.5, top), top + rows),
            left + cols / 2 if col is None else min(max(col + 0.5, left), left + cols),
        )
        before = self.x_view, self.y_view
        if not only_y:
            view = _held(_scaled(scene.view, x, factor), scene.whole)
            self._look(None if view is None else view.ends())
        # A cloud of points has no y that follows from x, so there both zoom together.
        if only_y or not all(layer.ascending for layer in scene.layers):
            if self.x_view is None and not only_y:
                self.y_view = None
            elif factor < 1 or self.y_view is not None:
                self.y_view = _scaled(_y_range(scene), y, factor).ends()
        return before != (self.x_view, self.y_view)

    def _pan(self, up: float, right: float) -> bool:
        """Move by parts of the view, and tell whether anything could move."""
        scene = self._scene_now()
        if scene is None:
            return False
        moved = bool(up) and self.y_view is not None
        if moved:
            self.y_view = _shifted(_y_range(scene), up * scene.down.span).ends()
        if right and (view := _held(_shifted(scene.view, right * scene.view.span), scene.whole)):
            low, high = view.ends()
            window = getattr(self, "window", None)
            # Back at the latest point, a window follows it again.
            follows = window and view.high >= scene.whole.high and math.isclose(high - low, window)
            moved |= self._look(None if follows else (low, high))
        return moved

    def _point(self, sign: int) -> bool:
        """Move the read-out to the next column that has a point."""
        scene = self._scene_now()
        if scene is None or not scene.layers:
            return False
        left, right = scene.area.x, scene.area.x + scene.area.cols - 1
        pointer = self._pointing()
        col = (left if sign > 0 else right) if pointer is None else pointer[1] + sign
        edge = scene.across.unwarp(scene.at(0, col + (sign < 0))[1])
        edge += scene.across.span * 1e-8 * (-1 if pointer is None and sign > 0 else 1)
        nexts = []
        for layer in scene.layers:
            at = int(layer.x.searchsorted(edge)) - (sign < 0) if layer.ascending else -1
            if not layer.ascending or 0 <= at < len(layer.x):
                nexts.append(scene.column(layer.x[at]) if layer.ascending else col)
        if nexts and left <= (col := min(nexts) if sign > 0 else max(nexts)) <= right:
            self._pointer = None, col
        return True


def _y_range(scene: Scene) -> Axis:
    """The range that `y_view` would need to give this scene's y axis."""
    rise = scene.down.span / scene.area.rows if scene.has_axes else 0
    return Axis(scene.floor, scene.floor + scene.down.span - rise, scene.down.log)


def _scaled(axis: Axis, pivot: float, factor: float) -> Axis:
    new = Axis(pivot + (axis.low - pivot) * factor, pivot + (axis.high - pivot) * factor, axis.log)
    resolved = new.span > max(abs(pivot), axis.log, 1e-200) * 1e-12
    return new.widened() if resolved else axis


def _shifted(axis: Axis, by: float) -> Axis:
    return Axis(axis.low + by, axis.high + by, axis.log).widened()


def _held(axis: Axis, whole: Axis) -> Axis | None:
    """An axis moved to lie within the whole, or None if it is no shorter."""
    if axis.span >= whole.span * (1 - 1e-9):
        return None
    if axis.high >= whole.high:
        return Axis(whole.high - axis.span, whole.high, axis.log)
    return _shifted(axis, max(whole.low - axis.low, 0))
