"""Checks for the state of widgets, so that a bad value fails where it is assigned."""

import math
from collections.abc import Callable
from inspect import iscoroutinefunction
from operator import index as as_int
from typing import Any, Literal, TypeAlias, TypeVar, get_args

import tuiframe as tf
from tuiframe.kit.numbers import Number, to_float

T = TypeVar("T")

Tone: TypeAlias = Literal["accent", "success", "warning", "error"]
Direction: TypeAlias = Literal["row", "column"]


def checked_text(value: object) -> tf.TextLike:
    """A `str` or a `Text`."""
    if not isinstance(value, str | tf.Text):
        raise TypeError(f"expected a str or a Text, not {value!r}; format it first")
    return value


def as_text(value: object) -> tf.TextLike:
    """A `str` or a `Text` as it is, and anything else as `str` spells it."""
    return value if isinstance(value, str | tf.Text) else str(value)


def checked_color(value: tf.ColorLike | None) -> tf.ColorLike | None:
    """A colour, the name of a theme's role, or None for the widget's own choice."""
    if value is None:
        return None
    color = tf.Theme.DARK.resolve(value)
    return value if isinstance(value, str) else color


def checked_style(value: tf.StyleLike | None) -> tf.StyleLike | None:
    """A style, or None for none."""
    return None if value is None else tf.Cell(style=value).style


def checked_border(value: "tf.draw.BorderLike") -> "tf.draw.BorderLike":
    """The name of a border, or a `Border`."""
    tf.draw.box(tf.Pile(0, 0).new_plane(0, 0), border=value)
    return value


def one_of(*choices: str) -> Callable[[Any], Any]:
    """A check that takes only these names."""

    def check(value: object) -> object:
        if not (isinstance(value, str) and value in choices):
            raise ValueError(f"{value!r} is not one of {', '.join(map(repr, choices))}")
        return value

    return check


def checked_unit(value: object) -> str:
    """A `str`."""
    if not isinstance(value, str):
        raise TypeError(f"a unit is a str, such as '%' or 'B/s', not {value!r}")
    return value


def checked_finite(value: Number) -> float:
    """A finite number, as a float."""
    if not math.isfinite(number := to_float(value)):
        raise ValueError(f"expected a finite number, not {value!r}")
    return number


def checked_bound(value: Number) -> float | None:
    """A finite number, or None to follow the data."""
    return None if value is None else checked_finite(value)


def checked_history(value: Any) -> int | None:
    """A count of at least 1, or None for no limit."""
    if value is None:
        return None
    if not hasattr(value, "__index__"):
        raise TypeError(f"a history is a whole number or None, not {value!r}")
    if as_int(value) < 1:
        raise ValueError(f"a history is at least 1, not {value!r}")
    return as_int(value)


def checked_callback(name: str, callback: T) -> T:
    """A function or None."""
    if callback is not None and not callable(callback):
        raise TypeError(f"{name} takes a function, not {callback!r}; leave out the parentheses")
    return callback


def checked_widget(value: object) -> tf.Widget:
    """A widget."""
    if not isinstance(value, tf.Widget):
        hint = "; wrap text in a Label" if isinstance(value, str | tf.Text) else ""
        raise TypeError(f"expected a Widget, not {value!r}{hint}")
    return value


def checked_tone(value: Tone) -> Tone:
    """The name of one of the theme's colours that carry a meaning."""
    if value not in get_args(Tone):
        raise ValueError(f"a tone is 'accent', 'success', 'warning' or 'error', not {value!r}")
    return value


def checked_direction(value: Direction) -> Direction:
    """The name of the container that a widget is laid out like."""
    if value not in get_args(Direction):
        raise ValueError(f"a direction is 'row' or 'column', not {value!r}")
    return value


def checked_function(name: str, function: T) -> T:
    """A function or None, whose result is needed at once."""
    if iscoroutinefunction(checked_callback(name, function)):
        raise TypeError(f"{name} cannot be async, since its result is needed at once")
    return function
