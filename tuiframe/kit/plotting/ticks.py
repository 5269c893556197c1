"""Chooses round values to mark on an axis, and spells them."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from typing import TypeAlias

from tuiframe.kit.numbers import format_number, is_bytes

Ticks: TypeAlias = list[tuple[float, str]]
"""Values in rising order, each with its label."""

_SLACK = 1e-9


def round_steps(
    least: float, largest: float, unit: str = "", digits: tuple[float, ...] = (1, 2, 5)
) -> Iterator[float]:
    """Steps of 1, 2 and 5 from `least` up, round in the prefix that `largest` is spelled with."""
    factor = _prefix(largest, unit)[0]
    power = math.floor(math.log10(least / factor))
    while power < 305:
        for digit in digits:
            if (step := digit * 10.0**power * factor) >= least * (1 - _SLACK):
                yield step
        power += 1


def multiples(low: float, high: float, step: float) -> list[float]:
    """The multiples of a step within a range."""
    first, last = math.ceil(low / step - _SLACK), math.floor(high / step + _SLACK)
    return [count * step for count in range(first, last + 1)]


def labelled(values: list[float], step: float, unit: str = "") -> Ticks:
    """Values with one prefix, and as many decimals as tell steps apart."""
    largest = max(map(abs, values), default=0.0)
    factor, suffix = _prefix(largest, unit)
    decimals = _decimals(step / factor)
    if factor > 1 and not is_bytes(unit) and (decimals > 2 or (largest < 1e4 and not unit)):
        (factor, suffix), decimals = _prefix(1, unit), _decimals(step)
    if largest and not 1e-4 <= largest / factor < 1e13:
        digits = max(math.ceil(math.log10(largest / step)), 0) + 1
        return [(value, f"{value:.{digits}g}{suffix}") for value in values]
    zero = "0" + (suffix if unit and suffix == unit else "")
    return [(v, f"{v / factor:.{decimals}f}{suffix}" if v else zero) for v in values]


def linear_ticks(low: float, high: float, most: float, unit: str = "", finest: float = 0) -> Ticks:
    """About `most` round values at most, no closer than `finest`."""
    least = max((high - low) / max(most, 1), finest)
    step = next(round_steps(least, max(abs(low), abs(high)), unit))
    return labelled(multiples(low, high, step), step, unit)


def log_ticks(low: float, high: float, most: float, unit: str = "") -> Ticks:
    """Powers of ten within a positive range, and 2 and 5 between them if there is room."""
    bottom, top = math.log10(low), math.log10(high)
    if top - bottom < 1:
        return linear_ticks(low, high, most * 0.7, unit)
    if is_bytes(unit):
        doublings = (math.log2(high) - math.log2(low)) / max(most, 1)
        step = next(round_steps(max(doublings, 1), 1))
        values = [2.0**power for power in multiples(math.log2(low), math.log2(high), step)]
    elif (top - bottom) * 3.4 <= most:
        powers = range(math.floor(bottom), math.ceil(top) + 1)
        values = [digit * 10.0**power for power in powers for digit in (1, 2, 5)]
        values = [v for v in values if low * (1 - _SLACK) <= v <= high * (1 + _SLACK)]
    else:
        step = math.ceil((top - bottom) / max(most, 1))
        values = [10.0**power for power in multiples(bottom, top, step)]
    return [(value, format_number(value, unit)) for value in values]


def exact(value: float, unit: str = "", grain: float = 0) -> str:
    """A value for a read-out, in five digits, or more if it takes those to resolve `grain`."""
    if not math.isfinite(value):
        return format_number(value, unit)
    factor, suffix = _prefix(abs(value) if unit else 1, unit)
    needed = math.log10(abs(value)) - math.log10(grain) + 2 if grain > 0 and value else 0
    value = value / factor + 0.0
    whole = len(f"{abs(value):.0f}") if abs(value) < 1e15 else 0
    return f"{value:.{min(max(5, whole, int(needed)), 15)}g}{suffix}"


def _prefix(value: float, unit: str) -> tuple[float, str]:
    """What `spell` divides a value by, and what it writes after the digits."""
    found = re.match(r"[\d.]+(e[-+]\d+)?", text := format_number(value or 1.0, unit))
    if found is None:
        return 1.0, unit
    base = 1024.0 if is_bytes(unit) else 1000.0
    return base ** round(math.log((value or 1.0) / float(found[0]), base)), text[found.end() :]


def _decimals(step: float) -> int:
    decimals = max(-math.floor(math.log10(step) + _SLACK), 0)
    # A step such as 2.5 needs one more.
    return decimals + (abs(round(step, decimals) - step) > step * 0.05)
