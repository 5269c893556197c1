"""Checks for options and state, so that a bad value fails at the line that assigned it.

Each takes a value, and returns what to store or raises. Pass one as `check=`.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from operator import index as as_int
from typing import Any, Literal, NoReturn, TypeAlias, TypeVar

import tuiframe as tf
from tuiframe._messages import quote
from tuiframe.app import theme
from tuiframe.app.sizing import Padding, checked_cells, checked_padding
from tuiframe.kit.numbers import to_float

__all__ = [
    "Direction",
    "Tone",
    "border",
    "cells",
    "color",
    "direction",
    "finite",
    "flag",
    "limit",
    "one_of",
    "optional",
    "padding",
    "read_only",
    "string",
    "style",
    "text",
    "tone",
    "unit",
    "widget",
]

T = TypeVar("T")

Tone: TypeAlias = Literal["accent", "success", "warning", "error"]
"""The name of one of the theme's colours that carry a meaning."""
Direction: TypeAlias = Literal["row", "column"]
"""The name of the container that a widget is laid out like."""


def optional(check: Callable[[Any], T]) -> Callable[[Any], T | None]:
    """Make a check that also takes None.

    Args:
        check: Checks every other value.
    """
    return lambda value: None if value is None else check(value)


def one_of(*choices: str) -> Callable[[Any], Any]:
    """Make a check that takes only some names.

    Args:
        *choices: The names.
    """

    def check(value: object) -> object:
        if not (isinstance(value, str) and value in choices):
            raise ValueError(f"{quote(value)} is not one of {', '.join(map(repr, choices))}")
        return value

    return check


def text(value: object, /) -> tf.TextLike:
    """Take a `str` or a `Text`.

    Args:
        value: What was assigned.
    """
    if type(value) is not str and not isinstance(value, str | tf.Text):
        raise TypeError(f"expected a str or a Text, not {quote(value)}; format it first")
    return value


def string(value: object, /) -> str:
    """Take a `str`.

    Args:
        value: What was assigned.
    """
    if not isinstance(value, str):
        raise TypeError(f"expected a str, not {quote(value)}; format it first")
    return value


def unit(value: object, /) -> str:
    """Take the unit of some numbers, which is a `str`.

    Args:
        value: What was assigned.
    """
    if not isinstance(value, str):
        raise TypeError(f"a unit is a str, such as '%' or 'B/s', not {quote(value)}")
    return value


def color(value: tf.ColorLike | None, /) -> tf.ColorLike | None:
    """Take a colour, the name of a theme's role, or None for the widget's own choice.

    Args:
        value: What was assigned.
    """
    return theme.checked_color(value)


def style(value: tf.StyleLike | None, /) -> tf.StyleLike | None:
    """Take a style, or None for none.

    Args:
        value: What was assigned.
    """
    return None if value is None else tf.Cell(style=value).style


def border(value: tf.draw.BorderLike, /) -> tf.draw.BorderLike:
    """Take the name of a border, or a `Border`.

    Args:
        value: What was assigned.
    """
    tf.draw.box(tf.Pile(0, 0).new_plane(0, 0), border=value)
    return value


def tone(value: Tone, /) -> Tone:
    """Take a `Tone`.

    Args:
        value: What was assigned.
    """
    if value not in ("accent", "success", "warning", "error"):
        raise ValueError(f"a tone is 'accent', 'success', 'warning' or 'error', not {quote(value)}")
    return value


def direction(value: Direction, /) -> Direction:
    """Take a `Direction`.

    Args:
        value: What was assigned.
    """
    if value not in ("row", "column"):
        raise ValueError(f"a direction is 'row' or 'column', not {quote(value)}")
    return value


def flag(value: object, /) -> bool:
    """Take True or False, and nothing else that Python would count as one of them.

    Args:
        value: What was assigned.
    """
    if type(value).__name__ not in ("bool", "bool_"):
        raise TypeError(f"expected True or False, not {quote(value)}")
    return bool(value)


def finite(value: Any, /) -> float:
    """Take a finite number of any type, and give a float.

    Args:
        value: What was assigned.
    """
    if not math.isfinite(number := to_float(value)):
        raise ValueError(f"expected a finite number, not {quote(value)}")
    return number


def cells(value: object, /) -> int:
    """Take a whole number that is not negative.

    Args:
        value: What was assigned.
    """
    return checked_cells(value)


def padding(value: object, /) -> Padding:
    """Take one, two or four numbers of cells, and give `(top, right, bottom, left)`.

    Args:
        value: What was assigned.
    """
    return checked_padding(value)


def limit(value: Any, /) -> int | None:
    """Take how much history to keep: a whole number from 1 up, or None for all.

    Args:
        value: What was assigned.
    """
    if value is None:
        return None
    if not hasattr(value, "__index__"):
        raise TypeError(f"a history is a whole number or None, not {quote(value)}")
    if as_int(value) < 1:
        raise ValueError(f"a history is at least 1, not {quote(value)}")
    return as_int(value)


def read_only(value: object, /) -> NoReturn:
    """Take nothing: for `added` state that has a `getter` and no `setter`.

    Args:
        value: What was assigned.
    """
    raise ReadOnlyError("this attribute is worked out by the widget, and cannot be assigned")


class ReadOnlyError(AttributeError, TypeError):
    """As from a property, and also as from any other check."""


def widget(value: object, /) -> tf.Widget:
    """Take a widget.

    Args:
        value: What was assigned.
    """
    if not isinstance(value, tf.Widget):
        hint = "; wrap text in a Label" if isinstance(value, str | tf.Text) else ""
        raise TypeError(f"expected a Widget, not {quote(value)}{hint}")
    return value
