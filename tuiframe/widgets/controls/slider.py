"""A number on a track."""

import math
from collections.abc import Callable
from functools import lru_cache
from numbers import Integral
from typing import Any

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import checks, looks, option

_LEAST_TRACK = 5  # The title and the number give way before the track gets any shorter.
_LEAST_NUMBER = 4  # Room for "100%" or "0.25", so that the tracks of most sliders end in line.


def _checked_number(value: Any) -> float:
    number = checks.finite(value)
    return int(value) if isinstance(value, Integral) else number


def _checked_step(value: Any) -> float | None:
    if value is not None and (value := _checked_number(value)) <= 0:
        raise ValueError(f"a step is more than 0, not {kit.quote(value)}")
    return None if value is None else _checked_number(value)


@kit.near_misses(min="minimum", max="maximum")
@kit.options
class Slider(tf.Widget):
    """A number on a track, which the user sets with the arrows or the pointer.

    Args:
        value: The number. It is held to the range, and starts at `minimum`.
        minimum: The left end.
        maximum: The right end.
        step: What an arrow adds. By default it is 1 between two whole numbers that are more than
            1 apart, or else a power of ten near a hundredth of the range.
        title: Stands before the track.
        unit: Stands after the number, such as `"%"`.
        color: Of the track, or the name of a role of the theme.
        on_change: Is called with `value` for each change by the user, also during a drag.

    Example:
        ```python
        Slider(65, title="Volume", unit="%", on_change=print)
        ```
    """

    focusable = True
    value: option[float] = option(default=None, check=_checked_number, kw_only=False)
    minimum: option[float] = option(default=0, check=_checked_number)
    maximum: option[float] = option(default=100, check=_checked_number)
    step: option[float | None] = option(default=None, check=_checked_step)
    title: option[tf.TextLike] = option(default="", check=checks.text)
    unit: option[str] = option(default="", check=checks.unit)
    color: option[tf.ColorLike | None] = option(default=None, check=checks.color)
    on_change: Callable[[float], object] | None = kit.callback()
    __given = tf.state(-math.inf)
    __dragging = False

    @value.getter
    def __held_value(self) -> float:
        # Held when it is read, so that the range and the value can be assigned in any order.
        return max(min(self.__given, self.maximum), self.minimum)

    @value.setter
    def __give_value(self, value: float) -> None:
        self.__given = value

    def __post_init__(self) -> None:
        if not 0 <= self.maximum - self.minimum < math.inf:
            raise ValueError(f"{self.minimum} to {self.maximum} is not a range that a slider spans")

    def format_value(self, value: float) -> tf.TextLike:
        """The text beside the track: as many decimals as a step has, and the unit.

        Args:
            value: The number.
        """
        space = " " if self.unit[:1].isalpha() else ""
        return f"{value + 0:.{self.__decimals()}f}{space}{self.unit}"

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """One row, as wide as there is room."""
        return 1, None

    def draw(self, plane: tf.Plane) -> None:
        """Draw the title, the track with its knob, and the number."""
        theme, (start, length), value = self.theme, self.__track(), self.value
        span = self.maximum - self.minimum
        knob = round((value - self.minimum) / span * (length - 1)) if span > 0 else 0
        color = theme.resolve(self.color or "accent")
        text, rest, done = looks.Pen(fg=theme.text), looks.Pen(fg=theme.border), looks.Pen(fg=color)
        handle = looks.Pen(fg=theme.text if self.hovered else color)
        title, number = self.title, self.format_value(value)
        if not self.enabled:
            text = done = handle = looks.disabled(self.theme)
            title, number = looks.plain(title), looks.plain(number)
        elif self.focused and start + length == plane.cols:  # No number shows the focus.
            handle = looks.Pen(fg=color, style=tf.Style.REVERSE)
        elif self.focused:
            handle = looks.Pen(fg=theme.text)
        if start:
            plane.put_text(0, 0, title, width=start - 1, **text)
        heavy, round_knob = "━●" if self.capabilities.unicode else "=O"
        plane.put_text(0, start, heavy * knob, **done)
        plane.put_text(0, start + knob, round_knob, **handle)
        plane.put_text(0, start + knob + 1, "─" * (length - knob - 1), **rest)
        if room := plane.cols - start - length:
            if self.focused:
                text, number = looks.selected(theme), looks.plain(number)
            plane.put_text(0, start + length, tf.text.fit(number + " ", room, align="end"), **text)

    def on_key(self, event: tf.Key) -> tf.Handled:
        """Left and Right move a step, Page Up and Page Down a tenth, Home and End all the way."""
        step, value = self.__step(), self.value
        leap = max((self.maximum - self.minimum) / 10, step)
        targets = {
            "left": self.__neighbor(-1),
            "right": self.__neighbor(1),
            "pagedown": value - leap,
            "pageup": value + leap,
            "home": self.minimum,
            "end": self.maximum,
        }
        if event.action == "release" or event.name not in targets:
            return False
        self.__move_to(targets[event.name])
        return True

    def on_mouse(self, event: tf.Mouse) -> tf.Handled:
        """Click or drag. The wheel works only with the focus, so that a form scrolls past."""
        start, length = self.__track()
        if event.action == "wheel":
            if self.focused:
                self.__move_to(self.__neighbor(1 if event.button in ("up", "right") else -1))
            return self.focused
        if event.action in ("press", "move"):
            self.__dragging = kit.is_click(event) and event.y == 0 and 0 <= event.x - start < length
        if not self.__dragging:
            return False
        if event.action == "release":
            self.__dragging = False
        elif length > 1:
            share = min(max((event.x - start) / (length - 1), 0), 1)
            self.__move_to(self.minimum + share * (self.maximum - self.minimum))
        return True

    def __track(self) -> tuple[int, int]:
        """The column where the track begins, and its length."""
        cols = self.size[1]
        number = max(tf.text.width(self.format_value(end)) for end in (self.minimum, self.maximum))
        number = max(number, tf.text.width(self.format_value(self.value)), _LEAST_NUMBER) + 2
        if cols - number < _LEAST_TRACK:
            return 0, cols
        title = min(tf.text.width(self.title), cols - number - _LEAST_TRACK - 1)
        start = title + 1 if title > 0 else 0
        return start, cols - number - start

    def __step(self) -> float:
        if (step := self.step) is not None:
            return step
        span = self.maximum - self.minimum
        if span <= 0 or (isinstance(span, int) and span > 1):
            return 1
        return float(f"1e{max(round(math.log10(span)) - 2, -300)}")

    def __decimals(self) -> int:
        return max(map(_decimals, (self.__step(), self.minimum)))

    def __neighbor(self, direction: int) -> float:
        """The next multiple of the step, also from a value that lies between two."""
        step = self.__step()
        count = round((self.value - self.minimum) / step, 6)
        return self.minimum + direction * (math.floor(direction * count) + 1) * step

    def __move_to(self, target: float) -> None:
        low, high, step = self.minimum, self.maximum, self.__step()
        # Rounding undoes binary fractions, so that three steps of 0.1 are 0.3.
        value = round(low + round((target - low) / step) * step, self.__decimals())
        value = max(high if target >= high else min(value, high), low)
        if value != self.value:
            self.value = value
            kit.unshadowed(self).emit(self.on_change, value)


@lru_cache(maxsize=64)
def _decimals(number: float) -> int:
    """The digits after the point that a number has, of its first twelve."""
    digits, _, exponent = f"{number:.11e}".partition("e")
    return max(len(digits.partition(".")[2].rstrip("0")) - int(exponent), 0)
