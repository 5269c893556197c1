"""Chooses round values to mark on an axis, and writes their labels."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import zip_longest
from os.path import commonprefix
from typing import TypeAlias

import tuiframe as tf
from tuiframe.kit.numbers import display_unit, format_number, is_bytes, is_money

Ticks: TypeAlias = list[tuple[float, str]]
"""Values in rising order, each with its label."""

_EPSILON = 1e-9


def round_steps(
    least: float, largest: float = 0, unit: str = "", digits: tuple[float, ...] = (1, 2, 5)
) -> Iterator[float]:
    """Steps of 1, 2 and 5 times a power of ten, in rising order.

    Args:
        least: The smallest step that will do.
        largest: The greatest value that is stepped to.
        unit: The steps are round in the unit that the values are written in, such as h or MiB.
        digits: In place of 1, 2 and 5.
    """
    while least < 1e305:
        factor = display_unit(largest, unit, step=least).factor
        power = 10.0 ** math.floor(math.log10(least / factor)) * factor
        step = next(
            each * power for each in (*digits, 10) if each * power >= least * (1 - _EPSILON)
        )
        if display_unit(largest, unit, step=step).factor == factor:
            yield step
            least = step * 1.01
        else:
            least *= 1.1


def is_multiple(step: float, finest: float) -> bool:
    """Whether ticks that are `step` apart fall on the multiples of `finest`."""
    return step >= 1e6 * finest or abs(step / finest - round(step / finest)) < _EPSILON


def multiples(low: float, high: float, step: float) -> list[float]:
    """The multiples of a step within a range."""
    first, last = math.ceil(low / step - _EPSILON), math.floor(high / step + _EPSILON)
    return [count * step for count in range(first, last + 1)]


def labelled(values: list[float], step: float, unit: str = "") -> Ticks:
    """Values in one unit, with as many decimals as tell them apart."""
    largest = max(map(abs, values), default=0.0)
    # A bare 2024 may well be a year.
    shown = display_unit(largest if unit or largest >= 1e4 else 0, unit, step=step)
    if largest >= 1e13 * shown.factor:  # An exponent needs no prefix.
        shown = display_unit(0, unit)
    zero = format_number(0, unit)
    return [
        (value, label if value else "0" if " " in zero else zero)
        for value, label in zip(values, shown.labels(values), strict=True)
    ]


def linear_ticks(low: float, high: float, most: float, unit: str = "", finest: float = 0) -> Ticks:
    """About `most` round values at most, no closer than `finest`."""
    # The chart of a stream asks again and again, and gets the same answer for a while.
    step = _step(
        max((high - low) / max(most, 1), finest),
        display_unit(max(-low, high), unit).factor,
        unit,
        finest,
    )
    return list(
        _labelled(math.ceil(low / step - _EPSILON), math.floor(high / step + _EPSILON), step, unit)
    )


@lru_cache(maxsize=256)
def _step(least: float, largest: float, unit: str, finest: float) -> float:
    steps = round_steps(least, largest, unit)
    return next(step for step in steps if step >= 20 * finest or is_multiple(step, finest))


@lru_cache(maxsize=256)
def _labelled(first: int, last: int, step: float, unit: str) -> Ticks:
    return labelled([count * step for count in range(first, last + 1)], step, unit)


def log_ticks(low: float, high: float, most: float, unit: str, finest: float) -> Ticks:
    """Powers of ten within a positive range, and 2 and 5 between them if there is room."""
    bottom, top = math.log10(low), math.log10(high)
    if top - bottom < 1:
        return linear_ticks(low, high, most * 0.7, unit, finest)
    if is_bytes(unit):
        doublings = (math.log2(high) - math.log2(low)) / max(most, 1)
        step = next(round_steps(max(doublings, 1), 1))
        values = [2.0**power for power in multiples(math.log2(low), math.log2(high), step)]
    elif (top - bottom) * 3.4 <= most:
        powers = range(math.floor(bottom), math.ceil(top) + 1)
        values = [digit * 10.0**power for power in powers for digit in (1, 2, 5)]
        values = [v for v in values if low * (1 - _EPSILON) <= v <= high * (1 + _EPSILON)]
    else:
        step = math.ceil((top - bottom) / max(most, 1))
        values = [10.0**power for power in multiples(bottom, top, step)]
    return [(value, format_number(value, unit)) for value in values]


def format_digits(value: float, unit: str, digits: int) -> str:
    """As `format_number`, but a bare number in more than three digits has no prefix.

    In that many digits, money keeps its cents.
    """
    if digits > 3 and 1 <= abs(value) < 1e9 and is_money(unit):
        digits = max(digits, len(f"{abs(value):.0f}") + 2)
    if unit or digits <= 3 or not 1e3 <= abs(value) < 1e15:
        return format_number(value, unit, digits=min(digits, 15))
    return f"{value:.{min(max(digits, len(f'{abs(value):.0f}')), 15)}g}"


def shorten(labels: Sequence[str], width: int) -> list[str]:
    """Cut labels to a width. Those that would then read alike show where they differ.

    Args:
        labels: The labels.
        width: The columns that each may take.
    """
    short = {label: tf.text.clip(label, width) for label in labels}
    alike = _alike(short)
    for group in alike:
        # A few letters of the start stay, to tell this group from the others.
        short |= _told_apart(group, width, min(width // 3, 3) * (len(group) < len(short)))
    # Names that differ in two places, as "api-1" and "web-2" do, need both.
    if still := {label for group in _alike(short) for label in group} if alike else ():
        group = [label for group in alike if not still.isdisjoint(group) for label in group]
        for tried in (_told_apart(group, width, 0), _initials(group, width)):
            if len(set((short | tried).values())) > len(set(short.values())):
                short |= tried
    return [short[label] for label in labels]


def _alike(short: dict[str, str]) -> list[list[str]]:
    groups: dict[str, list[str]] = {}
    for label, text in short.items():
        groups.setdefault(text, []).append(label)
    return [group for group in groups.values() if len(group) > 1]


def _told_apart(group: list[str], width: int, head: int) -> dict[str, str]:
    """Labels without the middle of the start that they share. At least `head` columns stay."""
    if width < 2 or not (shared := commonprefix(group)):  # noqa: RUF071
        return {}
    word = len(re.sub(r"[^\W_]+$", "", shared))
    fits = word and all(tf.text.width(label[word:]) < width - head for label in group)
    tails = shorten([label[word if fits else len(shared) :] for label in group], width - 1 - head)
    start = tf.text.clip(group[0], width - max(map(tf.text.width, tails)))
    return {label: start + tail for label, tail in zip(group, tails, strict=True)}


def _initials(group: list[str], width: int) -> dict[str, str]:
    """The numbers of labels, and the first letters of their words, where these differ."""
    words = [re.findall(r"\d+|[^\W\d_]+", label) for label in group]
    differing = [each for each in zip_longest(*words, fillvalue="") if len(set(each)) > 1]
    parts = ([word if word.isdigit() else word[:1] for word in each] for each in differing)
    return {
        label: tf.text.clip("…" * (tf.text.width(text) < width) + text, width)
        for label, text in zip(group, map("".join, zip(*parts, strict=True)), strict=False)
    }
