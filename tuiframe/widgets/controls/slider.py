"""A number on a track."""

import math
from collections.abc import Callable
from numbers import Integral
from typing import Any, Unpack

import tuiframe as tf
from tuiframe.kit.checks import (
    checked_color,
    checked_finite,
    checked_text,
    checked_unit,
)
from tuiframe.kit.looks import Pen, disabled_pen, is_click, plain, selected_pen
from tuiframe.kit.old_options import assign, callback

_LEAST_TRACK = 5  # The title and the number give way before the track gets any shorter.
_LEAST_NUMBER = 4  # Room for "100%" or "0.25", so that the tracks of most sliders end in line.


def _checked_number(value: Any) -> float:
    number = checked_finite(value)
    return int(value) if isinstance(value, Integral) else number


def _checked_step(value: Any) -> float | None:
    if value is not None and (value := _checked_number(value)) <= 0:
        raise ValueError(f"a step is more than 0, not {value!r}")
    return None if value is None else _checked_number(value)


class _clamped(tf.state[float]):
    """Held to the range when it is read, so that range and value can be assigned in any order."""

    def __get__(self, instance: Any, owner: type | None = None) -> Any:
        if instance is None:
            return self
        return max(min(super().__get__(instance, owner), instance.maximum), instance.minimum)


class Slider(tf.Widget):
    """A `value` from `minimum` to `maximum`, which the user sets in multiples of `step`.

    Without a `step`, a range of whole numbers moves by 1, and any other by about a hundredth.
    """

    focusable = True
    value: tf.state[float] = _clamped(-math.inf, check=_checked_number)
    minimum = tf.state[float](0, check=_checked_number)
    maximum = tf.state[float](100, check=_checked_number)
    step = tf.state[float | None](None, check=_checked_step)
    title = tf.state[tf.TextLike]("", check=checked_text)
    unit = tf.state("", check=checked_unit)
    color = tf.state[tf.ColorLike | None](None, check=checked_color)
    on_change: Callable[[float], object] | None = callback()
    _dragging = False

    def __init__(
        self,
        value: float | None = None,
        *,
        minimum: float | None = None,
        maximum: float | None = None,
        step: float | None = None,
        title: tf.TextLike | None = None,
        unit: str | None = None,
        color: tf.ColorLike | None = None,
        on_change: Callable[[float], object] | None = None,
        **options: Unpack[tf.WidgetOptions],
    ) -> None:
        super().__init__(**options)
        assign(self, value=value, minimum=minimum, maximum=maximum, step=step, title=title)
        assign(self, unit=unit, color=color, on_change=on_change)
        if not 0 <= self.maximum - self.minimum < math.inf:
            raise ValueError(f"{self.minimum} to {self.maximum} is not a range that a slider spans")

    def format_value(self, value: float) -> tf.TextLike:
        """The text beside the track: as many decimals as a step has, and the unit."""
        space = " " if self.unit[:1].isalpha() else ""
        return f"{value + 0:.{self._decimals()}f}{space}{self.unit}"

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """One row, as wide as there is room."""
        return 1, None

    def draw(self, plane: tf.Plane) -> None:
        """Draw the title, the track with its knob, and the number."""
        theme, (start, length), value = self.theme, self._track(), self.value
        span = self.maximum - self.minimum
        knob = round((value - self.minimum) / span * (length - 1)) if span > 0 else 0
        color = theme.resolve(self.color or "accent")
        text, rest, done = Pen(fg=theme.text), Pen(fg=theme.border), Pen(fg=color)
        handle = Pen(fg=theme.text if self.hovered else color)
        title, number = self.title, self.format_value(value)
        if not self.enabled:
            text = done = handle = disabled_pen(self)
            title, number = plain(title), plain(number)
        elif self.focused and start + length == plane.cols:  # No number shows the focus.
            handle = Pen(fg=color, style=tf.Style.REVERSE)
        elif self.focused:
            handle = Pen(fg=theme.text)
        if start:
            plane.put_text(0, 0, title, width=start - 1, **text)
        heavy, round_knob = "━●" if self.capabilities.unicode else "=O"
        plane.put_text(0, start, heavy * knob, **done)
        plane.put_text(0, start + knob, round_knob, **handle)
        plane.put_text(0, start + knob + 1, "─" * (length - knob - 1), **rest)
        if room := plane.cols - start - length:
            if self.focused:
                text, number = selected_pen(theme), plain(number)
            plane.put_text(0, start + length, tf.text.fit(number + " ", room, align="end"), **text)

    def on_key(self, event: tf.Key) -> tf.Handled:
        """Left and Right move a step, Page Up and Page Down a tenth, Home and End all the way."""
        step, value = self._step(), self.value
        leap = max((self.maximum - self.minimum) / 10, step)
        targets = {
            "left": self._neighbor(-1),
            "right": self._neighbor(1),
            "pagedown": value - leap,
            "pageup": value + leap,
            "home": self.minimum,
            "end": self.maximum,
        }
        if event.action == "release" or event.name not in targets:
            return False
        self._move_to(targets[event.name])
        return True

    def on_mouse(self, event: tf.Mouse) -> tf.Handled:
        """Click or drag. The wheel works only with the focus, so that a form scrolls past."""
        start, length = self._track()
        if event.action == "wheel":
            if self.focused:
                self._move_to(self._neighbor(1 if event.button in ("up", "right") else -1))
            return self.focused
        if event.action in ("press", "move"):
            self._dragging = is_click(event) and event.y == 0 and 0 <= event.x - start < length
        if not self._dragging:
            return False
        if event.action == "release":
            self._dragging = False
        elif length > 1:
            share = min(max((event.x - start) / (length - 1), 0), 1)
            self._move_to(self.minimum + share * (self.maximum - self.minimum))
        return True

    def _track(self) -> tuple[int, int]:
        """The column where the track begins, and its length."""
        cols = self.size[1]
        number = max(tf.text.width(self.format_value(end)) for end in (self.minimum, self.maximum))
        number = max(number, tf.text.width(self.format_value(self.value)), _LEAST_NUMBER) + 2
        if cols - number < _LEAST_TRACK:
            return 0, cols
        title = min(tf.text.width(self.title), cols - number - _LEAST_TRACK - 1)
        start = title + 1 if title > 0 else 0
        return start, cols - number - start

    def _step(self) -> float:
        if self.step is not None:
            return self.step
        span = self.maximum - self.minimum
        if span <= 0 or (isinstance(span, int) and span > 1):
            return 1
        return float(f"1e{max(round(math.log10(span)) - 2, -300)}")

    def _decimals(self) -> int:
        return max(map(_decimals, (self._step(), self.minimum)))

    def _neighbor(self, direction: int) -> float:
        """The next multiple of the step, also from a value that lies between two."""
        step = self._step()
        count = round((self.value - self.minimum) / step, 6)
        return self.minimum + direction * (math.floor(direction * count) + 1) * step

    def _move_to(self, target: float) -> None:
        low, high, step = self.minimum, self.maximum, self._step()
        # Rounding undoes binary fractions, so that three steps of 0.1 are 0.3.
        value = round(low + round((target - low) / step) * step, self._decimals())
        value = max(high if target >= high else min(value, high), low)
        if value != self.value:
            self.value = value
            self.emit(self.on_change, value)


def _decimals(number: float) -> int:
    """The digits after the point that a number has, of its first twelve."""
    digits, _, exponent = f"{number:.11e}".partition("e")
    return max(len(digits.partition(".")[2].rstrip("0")) - int(exponent), 0)
