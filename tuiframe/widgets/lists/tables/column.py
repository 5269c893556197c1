"""A table's columns: what the user says of them, and how their values are spelled."""

import math
import re
from collections.abc import Callable, Hashable, Iterable
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

import tuiframe as tf
from tuiframe.kit.checks import as_text, checked_color, checked_style
from tuiframe.widgets.lists.tables.ordering import is_missing, is_number
from tuiframe.widgets.lists.tables.records import Field

_MOST_DECIMALS = 6
_TINY, _HUGE = 1e-4, 1e15  # Floats outside these have an exponent.


@dataclass(frozen=True)
class TableColumn:
    """A column of a `Table`, for when its name is not enough.

    `fg`, `bg` and `style` may each be a function of the value, which returns None for no change.
    No function is called for a value that is missing.
    """

    name: str
    _: KW_ONLY
    field: Hashable | Callable[[Any], Any] = None
    """Where a row has the value: a key, an attribute, a position, or a function of the row."""
    format: str | Callable[[Any], tf.TextLike] | None = None
    """A spec (",.2f"), a template ("{:.0f} ms"), or a function that returns a `str` or a `Text`."""
    width: int | str = "auto"
    """Cells, "auto" for the widest value that has shown, or a share of the rest: "1fr"."""
    align: tf.Align | str | None = None
    """By default numbers keep to the right, and all else to the left."""
    fg: tf.ColorLike | Callable[[Any], tf.ColorLike | None] | None = None
    bg: tf.ColorLike | Callable[[Any], tf.ColorLike | None] | None = None
    style: tf.StyleLike | Callable[[Any], tf.StyleLike | None] | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.name, str):
            raise TypeError(f"a column's name is a str, not {self.name!r}")
        if not isinstance(self.field, Hashable):
            raise TypeError(f"a field is a name, a position or a function, not {self.field!r}")
        if not (self.format is None or callable(self.format)):
            _check_format(self.format)
        if isinstance(self.width, np.integer):
            object.__setattr__(self, "width", int(self.width))
        width = self.width
        if not (width == "auto" or _share(width) or (type(width) is int and width > 0)):
            raise ValueError(f"a column's width is cells, 'auto' or a share ('1fr'), not {width!r}")
        if self.align is not None:
            tf.Align(self.align)
        for color in (self.fg, self.bg):
            if not callable(color):
                checked_color(color)
        if not callable(self.style):
            checked_style(self.style)


def checked_columns(columns: Iterable[str | TableColumn] | None) -> tuple[TableColumn, ...] | None:
    """Columns or their names as columns, or None for those that the rows have."""
    if columns is None:
        return None
    if isinstance(columns, str | TableColumn) or not isinstance(columns, Iterable):
        raise TypeError(f"columns are a list of names or TableColumns, not {columns!r}")
    return tuple(each if isinstance(each, TableColumn) else TableColumn(each) for each in columns)


def _share(width: object) -> float:
    match = re.fullmatch(r"(\d+\.?\d*|\.\d+)fr", width) if isinstance(width, str) else None
    return float(match[1]) if match else 0.0


def _check_format(spec: object) -> None:
    if not isinstance(spec, str):
        raise TypeError(f"a format is a str or a function, not {spec!r}")
    if re.search("%[-A-Za-z]", spec):  # For dates, which take anything.
        return
    for sample in (0, 0.0, ""):
        try:
            _formatted(sample, spec)
        except (ValueError, LookupError):
            continue
        except (AttributeError, TypeError):  # It looks into the value, as "{0.year}" does.
            pass
        return
    raise ValueError(f"{spec!r} is not a format; give a spec such as ',.2f' or '{{:.0f}} ms'")


def _formatted(value: Any, spec: str) -> str:
    return spec.format(value) if "{" in spec else format(value, spec)


class Track:
    """A column on the screen. It learns its width and decimals from the values that show."""

    def __init__(self, column: TableColumn, position: int) -> None:
        self.column = column
        self.field = Field(column.name if column.field is None else column.field, position)
        self.share = _share(column.width)
        self.widest = tf.text.width(column.name)
        self.x = self.width = 0
        self.styled = not (column.fg is None and column.bg is None and column.style is None)
        self._numeric: bool | None = None
        self._decimals = 0

    @property
    def align(self) -> tf.Align:
        """The side that values keep to."""
        if self.column.align is not None:
            return tf.Align(self.column.align)
        return tf.Align.END if self._numeric else tf.Align.START

    def learn(self, values: list[Any]) -> None:
        """See values that are about to show. What is learnt stays, so that nothing jitters."""
        if self._numeric is None:
            self._numeric = next((is_number(v) for v in values if not is_missing(v)), None)
        if self.column.format is None and self._decimals < _MOST_DECIMALS:
            kinds = set(map(type, values)) - {str, int}
            if kinds := {kind for kind in kinds if issubclass(kind, float | np.floating)}:
                needed = (_decimals(value) for value in values if type(value) in kinds)
                self._decimals = max(self._decimals, *needed)

    def spell_all(self, values: list[Any], missing: tf.TextLike) -> list[tf.TextLike]:
        """Values as text, with `missing` for those that are."""
        if self.column.format is None:
            kinds, decimals = set(map(type, values)), self._decimals
            if kinds == {str} or (kinds <= {int, np.int64} and not decimals):
                return list(map(str, values))
            if kinds <= {float, np.float64} and decimals:
                spec = f".{decimals}f"
                return [
                    format(value, spec)
                    if _TINY <= abs(value) < _HUGE
                    else self._spell(value, missing)
                    for value in values
                ]
        return [self._spell(value, missing) for value in values]

    def _spell(self, value: Any, missing: tf.TextLike) -> tf.TextLike:
        spec = self.column.format
        if is_missing(value):
            return missing
        if callable(spec):
            return as_text(spec(value))
        if isinstance(value, tf.Text):
            return value
        if spec is not None:
            try:
                return _formatted(value, spec)
            except (ValueError, TypeError, LookupError, AttributeError, OverflowError):
                return str(value)  # One "n/a" among numbers is no reason to end the app.
        if isinstance(value, float | np.floating):
            if math.isinf(value):
                return "∞" if value > 0 else "-∞"
            if _is_extreme(value):
                return f"{value:.3e}"
            return f"{value:.{self._decimals or _decimals(value)}f}"
        text = str(value)
        if self._decimals and self._numeric and is_number(value):
            point = text.find(".")
            if isinstance(value, int | np.integer):
                return f"{text}.{'0' * self._decimals}"
            text += " " * (self._decimals + 1 - (0 if point < 0 else len(text) - point))
        return text

    def dress(self, text: tf.TextLike, value: Any, theme: tf.Theme) -> tf.TextLike:
        """The text of a value in the column's colours and style."""
        column = self.column
        looks: tuple[Any, ...] = column.fg, column.bg, column.style
        fg, bg, style = (look(value) if callable(look) else look for look in looks)
        if fg is None and bg is None and style is None:
            return text
        fg, bg = (None if color is None else theme.resolve(color) for color in (fg, bg))
        return tf.Text(text, fg=fg, bg=bg, style=style)


def _is_extreme(value: Any) -> bool:
    return bool(value) and not _TINY <= abs(float(value)) < _HUGE


def _decimals(value: Any) -> int:
    """What a float needs for six significant digits, but up to two however large it is."""
    if _is_extreme(value):
        return 0
    digits = math.floor(math.log10(abs(value))) + 1 if value else 0
    text = f"{value:.{min(max(6 - digits, 2), _MOST_DECIMALS)}f}".rstrip("0")
    return max(len(text) - text.index(".") - 1, 1)
