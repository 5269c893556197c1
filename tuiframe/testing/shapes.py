"""The geometry of block, braille and box-drawing glyphs and of underlines, in a cell's pixels."""

from __future__ import annotations

import math
import re
import unicodedata
from functools import cache, lru_cache
from itertools import groupby
from typing import NamedTuple, TypeAlias

import numpy as np

from tuiframe.engine.bitmaps import Mask
from tuiframe.engine.blocks import Blitter
from tuiframe.engine.geometry import Box
from tuiframe.engine.style import Style

Point: TypeAlias = tuple[float, float]

_SHADES = {"░": 0.25, "▒": 0.5, "▓": 0.75}
_EIGHTHS = {"ONE EIGHTH": 1, "ONE QUARTER": 2, "THREE EIGHTHS": 3, "HALF": 4}
_EIGHTHS |= {"FIVE EIGHTHS": 5, "THREE QUARTERS": 6, "SEVEN EIGHTHS": 7}
_WEIGHTS = {"LIGHT": 1, "SINGLE": 1, "HEAVY": 2, "DOUBLE": 3}  # In thicknesses of a light line.
_DOUBLE = 3
_ARMS = {"VERTICAL": ("UP", "DOWN"), "HORIZONTAL": ("LEFT", "RIGHT")}
_ARMS |= {arm: (arm, arm) for arm in ("UP", "DOWN", "LEFT", "RIGHT")}
_DASHES = {"DOUBLE": 2, "TRIPLE": 3, "QUADRUPLE": 4}


class Shape(NamedTuple):
    """Boxes on whole pixels, so that neighbours join, and smooth strokes through `(y, x)` points.

    A stroke of one point is a dot.
    """

    boxes: tuple[Box, ...] = ()
    strokes: tuple[tuple[Point, ...], ...] = ()
    thickness: float = 0
    opacity: float = 1


def line_thickness(width: int) -> int:
    """The pixels across a light line, in cells of that width."""
    return max(round(width / 7.5), 1)


@lru_cache(maxsize=4096)
def glyph_shape(glyph: str, height: int, width: int) -> Shape | None:
    """The shape of a glyph, or None for one that is left to a font."""
    if len(glyph) != 1 or glyph < "─":
        return None
    if glyph in _SHADES:
        return Shape(((0, 0, height, width),), opacity=_SHADES[glyph])
    if glyph == "\u2800":
        return Shape()
    if glyph in _mosaics():
        return _mosaic(*_mosaics()[glyph], height, width)
    name = unicodedata.name(glyph, "")
    return _box_drawing(name, height, width) if glyph <= "╿" else _bars(name, height, width)


@lru_cache(maxsize=256)
def style_shape(style: Style, height: int, width: int) -> Shape:
    """The lines that a style draws under and through one column."""
    thick = max(width // 10, 1)
    under = height - 3 * thick
    tops = [round(height * 0.52)] if style & Style.STRIKE else []
    curls: tuple[tuple[Point, ...], ...] = ()
    if style & Style.UNDERCURL:
        wave = [math.sin(step * math.tau / 12) * thick * 1.4 for step in range(13)]
        curls = (tuple((under + thick + y, step * width / 12) for step, y in enumerate(wave)),)
    elif style & Style.DOUBLE_UNDERLINE:
        tops += [under, under + 2 * thick]
    elif style & Style.UNDERLINE:
        tops.append(under)
    return Shape(tuple((top, 0, top + thick, width) for top in tops), curls, thick)


@cache
def _mosaics() -> dict[str, tuple[Blitter, int]]:
    blitters = (Blitter.BRAILLE, Blitter.SEXTANT, Blitter.OCTANT)
    return {chr(code): (b, bits) for b in blitters for bits, code in enumerate(b.glyphs.tolist())}


def _edge(part: int, parts: int, size: int) -> int:
    return (2 * part * size + parts) // (2 * parts)


def _mosaic(blitter: Blitter, bits: int, height: int, width: int) -> Shape:
    rows, cols = blitter.shape
    lit = [divmod(bit, cols) for bit in range(rows * cols) if bits >> bit & 1]
    if blitter is Blitter.BRAILLE:
        dots = tuple((((y + 0.5) * height / rows, (x + 0.5) * width / cols),) for y, x in lit)
        return Shape((), dots, min(height / rows, width / cols) * 0.68)
    mask = np.zeros((height, width), np.bool_)
    for y, x in lit:
        top, bottom = _edge(y, rows, height), _edge(y + 1, rows, height)
        mask[top:bottom, _edge(x, cols, width) : _edge(x + 1, cols, width)] = True
    return Shape(_boxes(mask))


def _bars(name: str, height: int, width: int) -> Shape | None:
    """The blocks that Unicode names by eighths, such as "LEFT THREE EIGHTHS BLOCK"."""
    side = "(?:LEFT|RIGHT|UPPER|LOWER)"
    if found := re.fullmatch(rf"({side}(?: AND {side})?) ({'|'.join(_EIGHTHS)}) BLOCK", name):
        size = _EIGHTHS[found[2]]
        bars = [
            (part in ("LEFT", "RIGHT"), 0 if part in ("LEFT", "UPPER") else 8 - size, size)
            for part in found[1].split(" AND ")
        ]
    elif found := re.fullmatch(r"(VERTICAL|HORIZONTAL) ONE EIGHTH BLOCK-(\d+)", name):
        bars = [(found[1] == "VERTICAL", int(digit) - 1, 1) for digit in found[2]]
    else:
        return None
    mask = np.zeros((height, width), np.bool_)
    for upright, start, size in bars:
        across = mask.T if upright else mask
        across[_edge(start, 8, len(across)) : _edge(start + size, 8, len(across))] = True
    return Shape(_boxes(mask))


def _box_drawing(name: str, height: int, width: int) -> Shape:
    """Unicode's names say it all: "BOX DRAWINGS DOWN LIGHT AND RIGHT HEAVY"."""
    thick = line_thickness(width)
    if "DIAGONAL" in name:
        rising, falling = ((0, width), (height, 0)), ((0, 0), (height, width))
        chosen = rising if "UPPER RIGHT" in name else falling
        return Shape((), (rising, falling) if "CROSS" in name else (chosen,), thick)
    if "ARC" in name:
        return Shape((), (_arc("DOWN" in name, "RIGHT" in name, height, width),), thick)
    arms: dict[str, int] = {}
    weight = 1
    for clause in name.split(" AND "):
        words = clause.split()
        weight = next((_WEIGHTS[word] for word in words if word in _WEIGHTS), weight)
        arms |= {arm: weight for word in words for arm in _ARMS.get(word, ())}
    mask = _junction(arms, height, width)
    if dashed := re.search(r"(\w+) DASH", name):
        along, count = mask if "UP" in arms else mask.T, _DASHES[dashed[1]]
        phase = (np.arange(len(along)) + 0.5) * count / len(along) % 1
        along[(phase < 0.1) | (phase > 0.7)] = False
    return Shape(_boxes(mask))


def _junction(arms: dict[str, int], height: int, width: int) -> Mask:
    mask, thick = np.zeros((height, width), np.bool_), line_thickness(width)

    def band(size: int, weight: int) -> slice:
        start = (size - thick) // 2 - (weight - 1) * thick // 2
        return slice(max(start, 0), start + weight * thick)

    def draw(arm: str, weight: int, over: int, ink: bool) -> None:
        """From the cell's edge to the far side of a crossing line of weight `over`."""
        view = mask if arm in _ARMS["VERTICAL"] else mask.T
        crossing = band(view.shape[0], over)
        along = slice(crossing.stop) if arm in ("UP", "LEFT") else slice(crossing.start, None)
        view[along, band(view.shape[1], weight)] = ink

    def crossed_by(arm: str) -> list[int]:
        sides = _ARMS["HORIZONTAL" if arm in _ARMS["VERTICAL"] else "VERTICAL"]
        return [arms.get(side, 0) for side in sides]

    # A double line is a thick one with its middle taken out. A single one stops at a double
    # one that runs past it, so it is drawn before the middle goes; any other is drawn after.
    doubles = [arm for arm, weight in arms.items() if weight == _DOUBLE]
    for arm, weight in arms.items():
        draw(arm, weight, max(*crossed_by(arm), 1), True)
    for arm in doubles:
        draw(arm, 1, 1, False)
    for arm, weight in arms.items():
        if weight != _DOUBLE and not (len(arms) == 3 and crossed_by(arm) == [_DOUBLE] * 2):
            draw(arm, weight, max(*crossed_by(arm), 1), True)
    return mask


def _arc(down: bool, right: bool, height: int, width: int) -> tuple[Point, ...]:
    thick = line_thickness(width)
    y, x = ((size - thick) // 2 + thick / 2 for size in (height, width))
    radius = min(y, x, height - y, width - x)
    dy, dx = radius if down else -radius, radius if right else -radius
    turns = (step * math.pi / 16 for step in range(9))
    bend = ((y + dy * (1 - math.sin(turn)), x + dx * (1 - math.cos(turn))) for turn in turns)
    return ((height if down else 0, x), *bend, (y, width if right else 0))


def _boxes(mask: Mask) -> tuple[Box, ...]:
    boxes, top = [], 0
    for row, same in groupby(mask.tolist()):
        bottom = top + len(list(same))
        edges = np.flatnonzero(np.diff([0, *row, 0])).reshape(-1, 2).tolist()
        boxes += [(top, left, bottom, right) for left, right in edges]
        top = bottom
    return tuple(boxes)
