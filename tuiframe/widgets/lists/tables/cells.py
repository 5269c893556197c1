"""Turns a column's values into the texts of its cells."""

import math
from contextlib import suppress
from functools import lru_cache, partial
from typing import Any, TypeAlias

import numpy as np

import tuiframe as tf
from tuiframe.kit import data
from tuiframe.widgets.lists.tables.column import TableColumn, formatted, share_of
from tuiframe.widgets.lists.tables.rows import Batch
from tuiframe.widgets.lists.tables.source import Field
from tuiframe.widgets.lists.tables.values import count_numbers, is_number, plain_text, plain_value

Texts: TypeAlias = list[tf.TextLike]

_MOST_DECIMALS = 6
_TINY, _HUGE = 1e-4, 1e15  # Floats outside these have an exponent.
_INTS, _FLOATS = {int, np.int64}, {float, np.float64}


class ColumnView:
    """A column on the screen. It learns its width and decimals from the values that show."""

    def __init__(self, column: TableColumn, field: Field) -> None:
        self.column, self.field, self.what = column, field, f"the column {column.name!r}"
        self.share = share_of(column.width)
        self.widest = tf.text.width(column.name)
        self.x = self.width = 0
        self.styled = not (column.fg is None and column.bg is None and column.style is None)
        self._numeric: bool | None = None
        self._decimals = 0
        self._mark: Any = "."
        self._tail = 0  # The most characters that numbers in text have after their whole part.
        self._learned: list[Any] = []

    @property
    def align(self) -> tf.Align:
        """The side that values keep to."""
        if self.column.align is not None:
            return tf.Align(self.column.align)
        return tf.Align.END if self._numeric else tf.Align.START

    def texts(self, batch: Batch, theme: tf.Theme, *, learn: bool) -> Texts:
        """The cells of some rows that are about to show, in the column's colours."""
        values = batch.values(self.field, self.what)
        kinds = set(map(type, values))
        if learn:
            self._learn(values, kinds)
        texts = self._format(batch, values, kinds, _gap(theme.muted))
        if self._tail and self._numeric and self.align is tf.Align.END:
            texts = list(map(self._lined_up, texts, values))
        if self.styled:
            texts = batch.map(partial(self._styled, theme), self.what, texts, values)
        return texts

    def plain_texts(self, batch: Batch, words: list[str]) -> Texts:
        """The cells of some rows, to look for some words in."""
        values = batch.values(self.field, self.what)
        kinds = set(map(type, values))
        if self.column.format is None and kinds <= _INTS | _FLOATS:
            if all(word.strip("0123456789.-+e∞") for word in words):
                return [""] * len(values)
            if self._numeric is None:
                self._learn(values, kinds)
        return self._format(batch, values, kinds, "")

    def _learn(self, values: list[Any], kinds: set[type]) -> None:
        """What is learnt changes only for good reason, so that nothing jitters."""
        if kinds <= _INTS:
            self._numeric = True if kinds else self._numeric
        elif kinds <= _FLOATS and not math.isnan(values[0]):
            self._numeric = True
        elif kinds == {str} and self._numeric is False and "A" <= min(values) <= max(values) < "{":
            pass  # They all begin with a letter, or the like.
        elif kinds != {str} or values != self._learned:
            self._learned = values if kinds == {str} else []
            numbers, others, mark = count_numbers(values)
            if numbers or others:
                self._numeric = numbers * (3 if self._numeric else 1) >= others
            if self._numeric and self.column.format is None:
                self._mark = mark if mark == "," or self._mark == "." else self._mark
                tails = (self._tail_of(text) for text in values if isinstance(text, str))
                self._tail = min(max([self._tail, *filter(None, tails)]), 2 * _MOST_DECIMALS)
        floats = {kind for kind in kinds if issubclass(kind, float | np.floating)}
        if floats and self.column.format is None and (known := self._decimals) < _MOST_DECIMALS:
            # Only a small value with digits beyond those that show can need more.
            limit, scale = 10.0 ** (5 - known) if known >= 2 else math.inf, 10.0**known
            values = values if floats == kinds else [v for v in values if type(v) in floats]
            doubtful = [v for v in map(float, values) if v * scale % 1 and -limit < v < limit]
            self._decimals = max([known, 1, *map(_decimals, doubtful)])

    def _tail_of(self, text: str) -> int | None:
        """The characters after the whole part of a number in text. None if it is no number."""
        if data.parse_number(text, self._mark) is None:
            return None
        if (point := text.find(self._mark)) >= 0:
            return len(text) - point
        return next(at for at, char in enumerate(reversed(text)) if char.isdigit())

    def _lined_up(self, text: tf.TextLike, value: Any) -> tf.TextLike:
        tail = self._tail_of(value) if isinstance(value, str) else None
        return text if tail is None else text + " " * (self._tail - tail)

    def _format(self, batch: Batch, values: list[Any], kinds: set[type], missing: Any) -> Texts:
        if self.column.format is None and values:
            if kinds == {str}:
                return values
            if kinds <= _INTS and not self._decimals:
                with suppress(ValueError):  # Python refuses to print a number of 5,000 digits.
                    return list(map(str, values))
            if kinds <= _FLOATS and self._decimals:
                texts: Any = (f"%.{self._decimals}f\n" * len(values) % tuple(values)).split()
                usual = min(values) >= _TINY and sum(values) < _HUGE  # A NaN fails this too.
                for at, value in enumerate(() if usual else values):
                    if not _TINY <= abs(value) < _HUGE:
                        texts[at] = self._format_one(missing, value)
                return texts  # type: ignore[no-any-return]
        return batch.map(partial(self._format_one, missing), self.what, values)

    def _format_one(self, missing: tf.TextLike, value: Any) -> tf.TextLike:
        spec = self.column.format
        if data.is_missing(value):
            return missing
        if callable(spec):
            text = spec(value)
            return text if isinstance(text, str | tf.Text) else str(text)
        if isinstance(value, tf.Text):
            return value
        if spec is not None:
            return self._by_spec(value, spec)
        value = plain_value(value)
        if isinstance(value, float | np.floating):
            if math.isinf(value):
                return "∞" if value > 0 else "-∞"
            if _is_extreme(value):
                return f"{value:.3e}"
            return f"{value:.{self._decimals or _decimals(value)}f}"
        text = plain_text(value)
        if self._decimals and self._numeric and is_number(value):
            point = text.find(".")
            if isinstance(value, int | np.integer) and point < 0:
                return f"{text}.{'0' * self._decimals}"
            text += " " * (self._decimals + 1 - (0 if point < 0 else len(text) - point))
        return text

    def _by_spec(self, value: Any, spec: str) -> str:
        tried = [plain_value(value), value] if isinstance(value, np.generic) else [value]
        if isinstance(value, str) and (number := data.parse_number(value, self._mark)) is not None:
            tried.append(int(number) if abs(float(number)) < _HUGE and not number % 1 else number)
        for each in tried:
            with suppress(ValueError, TypeError, LookupError, AttributeError, OverflowError):
                return formatted(each, spec)
        return plain_text(value)  # One "n/a" among numbers is no reason to end the app.

    def _styled(self, theme: tf.Theme, text: tf.TextLike, value: Any) -> tf.TextLike:
        column = self.column
        if data.is_missing(value):
            return text
        pen = pen_for(theme, value, column.fg, column.bg, column.style)
        return tf.Text(text, **pen) if pen else text


def pen_for(theme: tf.Theme, subject: Any, *looks: Any) -> dict[str, Any]:
    """The `fg`, `bg` and `style` that are set, of which each may be a function of a subject."""
    fg, bg, style = (look(subject) if callable(look) else look for look in looks)
    colors = {"fg": fg, "bg": bg}.items()
    pen: dict[str, Any] = {name: theme.resolve(c) for name, c in colors if c is not None}
    return pen if style is None else pen | {"style": tf.Cell(style=style).style}


@lru_cache(maxsize=4)
def _gap(color: tf.Color) -> tf.Text:
    return tf.Text("–", fg=color)


def _is_extreme(value: Any) -> bool:
    return bool(value) and not _TINY <= abs(float(value)) < _HUGE


def _decimals(value: Any) -> int:
    """What a float needs for six significant digits, but up to two however large it is."""
    if _is_extreme(value):
        return 0
    digits = math.floor(math.log10(abs(value))) + 1 if value else 0
    text = f"{value:.{min(max(6 - digits, 2), _MOST_DECIMALS)}f}".rstrip("0")
    return max(len(text) - text.index(".") - 1, 1)
