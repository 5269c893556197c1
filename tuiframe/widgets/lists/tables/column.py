"""What the user says of a table's column."""

import re
from collections.abc import Callable, Hashable, Iterable
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import checks


@dataclass(frozen=True)
class TableColumn:
    """A column of a `Table`, for when its name is not enough.

    No function is called for a value that is missing. If one raises, the error names the row and
    the column.

    Args:
        name: What the header shows. It also finds the field: "Unit price" finds `unit_price`.
        field: Where a row has the value, if not under `name`: a key, an attribute, a position, or
            a function of the row.
        format: A spec (`",.2f"`), a template (`"{:.0f} ms"`), or a function that returns a `str` or
            a `Text`. A value that a spec does not suit shows as it is.
        width: Cells; a share of the spare room, such as `"1fr"`; or `"auto"` for the widest value
            that has shown, which in any column but the last is at most 60.
        align: `"start"`, `"center"` or `"end"`. By default numbers keep to the right.
        fg: The colour of the text, or a function of the value that returns one or None.
        bg: The colour that fills the cell, or such a function.
        style: Such as `"bold"`, or such a function.

    Example:
        ```python
        TableColumn("p99", format="{:.0f} ms", fg=lambda ms: "error" if ms > 500 else None)
        ```
    """

    name: str
    _: KW_ONLY
    field: Hashable | Callable[[Any], Any] = None
    format: str | Callable[[Any], tf.TextLike] | None = None
    width: int | str = "auto"
    align: tf.Align | str | None = None
    fg: tf.ColorLike | Callable[[Any], tf.ColorLike | None] | None = None
    bg: tf.ColorLike | Callable[[Any], tf.ColorLike | None] | None = None
    style: tf.StyleLike | Callable[[Any], tf.StyleLike | None] | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.name, str):
            raise TypeError(f"a column's name is a str, not {kit.quote(self.name)}")
        if not isinstance(self.field, Hashable):
            raise TypeError(
                f"a field is a name, a position or a function, not {kit.quote(self.field)}"
            )
        if not (self.format is None or callable(self.format)):
            _check_format(self.format)
        if isinstance(self.width, np.integer):
            object.__setattr__(self, "width", int(self.width))
        width = self.width
        if not (width == "auto" or share_of(width) or (type(width) is int and width > 0)):
            raise ValueError(
                f"a column's width is cells, 'auto' or a share ('1fr'), not {kit.quote(width)}"
            )
        if self.align is not None:
            tf.Align(self.align)
        for color in (self.fg, self.bg):
            if not callable(color):
                checks.color(color)
        if not callable(self.style):
            checks.style(self.style)


def checked_columns(columns: Iterable[str | TableColumn] | None) -> tuple[TableColumn, ...] | None:
    """Columns or their names as columns, or None for those that the rows have."""
    if columns is None:
        return None
    if isinstance(columns, str | TableColumn) or not isinstance(columns, Iterable):
        raise TypeError(f"columns are a list of names or TableColumns, not {kit.quote(columns)}")
    return tuple(each if isinstance(each, TableColumn) else TableColumn(each) for each in columns)


def share_of(width: object) -> float:
    """The number in a width such as "2fr", or 0."""
    match = re.fullmatch(r"(\d+\.?\d*|\.\d+)fr", width) if isinstance(width, str) else None
    return float(match[1]) if match else 0.0


def _check_format(spec: object) -> None:
    if not isinstance(spec, str):
        raise TypeError(f"a format is a str or a function, not {kit.quote(spec)}")
    if re.search("%[-A-Za-z]", spec):  # For dates, which take anything.
        return
    for sample in (0, 0.0, ""):
        try:
            formatted(sample, spec)
        except (ValueError, LookupError):
            continue
        except (AttributeError, TypeError):  # It looks into the value, as "{0.year}" does.
            pass
        return
    raise ValueError(
        f"{kit.quote(spec)} is not a format; give a spec such as ',.2f' or '{{:.0f}} ms'"
    )


def formatted(value: Any, spec: str) -> str:
    """A value by a spec or a template."""
    return spec.format(value) if "{" in spec else format(value, spec)
