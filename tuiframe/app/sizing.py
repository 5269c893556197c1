"""Sizes, and the sharing of one axis among them. Nothing here knows about widgets."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from operator import index as as_int
from typing import Any, NamedTuple, TypeAlias

from tuiframe._messages import quote

Size: TypeAlias = int | str
"""Cells, "auto" for the content's size, "30%" of the parent, or a share of the rest: "2fr"."""

Padding: TypeAlias = int | tuple[int, int] | tuple[int, int, int, int]
"""For all sides, `(top and bottom, left and right)`, or `(top, right, bottom, left)`."""

UNLIMITED = 1 << 30


class Need(NamedTuple):
    """What content wants of one axis."""

    size: int
    """If it fills, this is the least that it needs."""
    fills: bool = False
    most: int = UNLIMITED
    """The most that it can fill."""


FILLS = Need(0, True)


class Track(NamedTuple):
    """One claim on an axis."""

    size: float
    """What it takes before the rest is shared. With a weight, this is the least that it wants."""
    weight: float = 0.0
    least: int = 0
    most: int = UNLIMITED
    yields: bool = False
    """Whether it gives up cells, down to `least`, when there are too few."""

    def as_need(self) -> Need:
        """What this asks of the widget that holds it."""
        return Need(round(self.size), True, self.most) if self.weight else Need(round(self.size))


def checked_cells(value: object, what: str = "a number of cells") -> int:
    """A whole number that is not negative."""
    try:
        cells = as_int(value)  # type: ignore[arg-type]
    except TypeError:
        raise TypeError(f"{what} is a whole number, not {quote(value)}") from None
    if cells < 0:
        raise ValueError(f"{what} cannot be negative: {cells}")
    return cells


def checked_limit(value: object) -> int | None:
    """A number of cells, or None for no limit."""
    return None if value is None else checked_cells(value)


def checked_cursor(value: Any) -> tuple[int, int] | None:
    """A cell for the terminal's cursor, or None."""
    if value is None:
        return None
    try:
        y, x = value
        return as_int(y), as_int(x)
    except (TypeError, ValueError):
        raise TypeError(
            f"a widget's cursor is the terminal's, at (y, x) or None, not {quote(value)}; "
            "give an attribute of your own another name"
        ) from None


def checked_size(value: object) -> Size:
    """A `Size`, or an error."""
    if isinstance(value, str):
        _parse(value)
        return value
    return checked_cells(value, "a size in cells")


def checked_padding(value: object) -> Padding:
    """A `Padding` as `(top, right, bottom, left)`."""
    parts = tuple(value) if isinstance(value, tuple | list) else (value,)
    if len(parts) not in (1, 2, 4):
        raise ValueError(f"padding is one, two or four numbers, not {quote(value)}")
    top, right, bottom, left = (checked_cells(p, "padding") for p in parts * (4 // len(parts)))
    return top, right, bottom, left


@lru_cache(maxsize=256)
def _parse(size: str) -> tuple[float, str]:
    if size == "auto":
        return 0.0, "auto"
    if match := re.fullmatch(r"(\d+\.?\d*|\.\d+)(%|fr)", size):
        return float(match[1]), match[2]
    raise ValueError(
        f"{quote(size)} is not a size; give cells, 'auto', a percentage or a share ('2fr')"
    )


@lru_cache(maxsize=1024)
def track(size: Size, room: int, least: int, most: int | None, content: Need) -> Track:
    """The claim of a size on `room` cells. `content` matters for "auto"."""
    most = UNLIMITED if most is None else most
    amount, unit = _parse(size) if isinstance(size, str) else (size, "cells")
    weight = 0.0
    if unit == "auto":
        amount = content.size
        if content.fills:
            weight, most = 1.0, min(most, content.most)
    elif unit == "%":
        amount = amount * room / 100
    elif unit == "fr":
        amount, weight = 0, amount
    most = max(least, most)
    return Track(min(max(amount, least), most), weight, least, most, unit == "auto")


def share(tracks: Sequence[Track], room: int) -> list[int]:
    """Each track's cells. They exceed `room` only where fixed sizes and minimums do."""
    sizes = [each.size for each in tracks]
    spare = room - sum(sizes)
    if spare > 0:
        # Each weighted track takes `weight * level`, held between its floor and its limit.
        _fill(sizes, [(at, t.weight, t.size, t.most) for at, t in enumerate(tracks)], room)
    elif spare < 0:
        # Content is cut down to one level, so the largest gives first and a status line stays.
        _fill(sizes, [(at, t.yields, t.least, t.size) for at, t in enumerate(tracks)], room)
    cells, edge, done = [], 0.0, 0
    for size in sizes:
        edge += size
        cells.append(math.floor(edge + 0.5 + 1e-6) - done)
        done += cells[-1]
    return cells


def _fill(sizes: list[float], claims: list[tuple[int, float, float, float]], room: int) -> None:
    """Set the sizes that have a weight, each within its bounds, so that all add up to `room`."""
    claims = [claim for claim in claims if claim[1]]
    while claims:
        taken = sum(sizes) - sum(sizes[at] for at, *_ in claims)
        level = (room - taken) / sum(weight for _, weight, *_ in claims)
        excess = 0.0
        for at, weight, low, high in claims:
            sizes[at] = min(max(weight * level, low), high)
            excess += sizes[at] - weight * level
        if abs(excess) < 1e-6:
            return
        # Settle those that are held on the side that is out of balance, and share again.
        claims = [c for c in claims if (sizes[c[0]] - c[1] * level) * excess <= 0]
