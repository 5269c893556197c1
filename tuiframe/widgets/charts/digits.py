"""Big digits of any height: in half blocks, or in a real typeface where there are bitmaps."""

from __future__ import annotations

import re
from functools import lru_cache
from itertools import chain
from typing import Any, TypeAlias

import numpy as np

import tuiframe as tf
from tuiframe.kit import plotting
from tuiframe.widgets.charts.values import Floats

_Texts: TypeAlias = tuple[str, str, str]
"""What stands before a number, the number, and what follows it."""

LEAST_ROWS = 3
"""Of digits in blocks."""
_MOST_ROWS = 40
_NUMBER = re.compile(r"(-?)([^0-9–]*?)([-+–0-9][0-9.,:]*)(.*)")
_EXPONENT = re.compile(r"e[-+]?\d")
_USUAL, _USUAL_UNIT = "8.88", "MiB"  # There is room for these, so that the digits keep their size.

# The strokes of each digit: top, middle, bottom, and the upper and lower halves of each side.
_STROKES = {
    "0": "t b ul ur ll lr",
    "2": "t m b ur ll",
    "3": "t m b ur lr",
    "4": "m ul ur lr",
    "5": "t m b ul lr",
    "6": "t m b ul ll lr",
    "7": "t ur lr",
    "8": "t m b ul ur ll lr",
    "9": "t m b ul ur lr",
}
# The corners that are round: top, middle or bottom, then left or right.
_ROUNDED = {
    "0": "tl tr bl br",
    "2": "tr ml^ mr_",
    "3": "tr br mr|",
    "4": "ml_",
    "5": "mr^ br",
    "6": "tl bl br mr^",
    "8": "tl tr bl br ml| mr|",
    "9": "tl tr br ml_",
}


def draw_big(
    widget: tf.Widget,
    plane: tf.Plane,
    room: tf.Rect,
    text: str,
    color: tf.Color,
    *,
    most: int,
    unit: str,
    align: tf.Align,
    blitter: tf.Blitter | str | None,
) -> tf.Rect | None:
    """Draw a text with its first number in the largest digits that fit, up to `most` rows.

    Return where it is, or None if no digits fit.
    """
    can, found = widget.capabilities, _NUMBER.fullmatch(text)
    if found is None or not can.unicode or _EXPONENT.match(found[4]):
        return None
    sign, before, number, after = found.groups()
    before, number, after = before.strip(), sign + number, after.strip()  # A minus must be big.
    has_colors = widget.theme.background.rgb or can.background
    smooth = bool(has_colors) and plotting.choose_blitter(widget, blitter or "pixel") == "pixel"
    down, across = (can.cell_size or (1, 1)) if smooth else (2, 1)

    # A usual unit is allowed for, so that "999 ms" and "1.01 s", and equal tiles, are of one size.
    usual = "", _USUAL, max(_USUAL_UNIT, before + after, "k" + unit.strip(), key=len)
    texts, cell = (before, number, after), (down, across) if smooth else None
    sizes = range(min(most, room.cols // 3, _MOST_ROWS), (2 if smooth else LEAST_ROWS) - 1, -1)
    for rows in chain(_fitting(usual, sizes, cell, room.cols), reversed(sizes)):
        parts, (left, cols, right) = _shape(texts, rows, cell)
        if left + cols + right <= room.cols:
            break
    else:
        return None
    y, x = room.y + (room.rows - rows) // 3, room.x + align.offset(room.cols, left + cols + right)
    if smooth:
        dots = _in_pixels(parts, rows * down, cols * across)
    else:
        dots = np.concatenate(_in_blocks(number, rows), 1)
    raster = plotting.new_raster(widget, rows, cols, "pixel" if smooth else "2x1")
    raster.stamp(dots, color)
    raster.put(plane, y, x + left)
    for part, at, width in ((before, x, left), (after, x + left + cols + (not smooth), right)):
        plane.put_text(y + rows - 1, at, part if width else "", fg=color, style=tf.Style.BOLD)
    return tf.Rect(y, x, rows, left + cols + right)


@lru_cache(maxsize=64)
def _fitting(texts: _Texts, sizes: range, cell: tuple[int, int] | None, cols: int) -> list[int]:
    return [rows for rows in sizes if sum(_shape(texts, rows, cell)[1]) <= cols]


def _shape(
    texts: _Texts, rows: int, cell: tuple[int, int] | None
) -> tuple[tuple[str, ...], tuple[int, int, int]]:
    """The texts for a bitmap, if there is a `cell`, and the columns of the three parts."""
    before, number, after = texts
    left, right = (tf.text.width(part) + (bool(part) and not cell) for part in (before, after))
    if cell is None:
        return (), (left, sum([part.shape[1] for part in _in_blocks(number, rows)]), right)
    before, after = (part if rows > LEAST_ROWS and part.isascii() else "" for part in texts[::2])
    parts = before, number, after
    cols = -(-_starts(parts, rows * cell[0])[-1] // cell[1])
    return parts, (0 if before else left, cols, 0 if after else right)


def _in_blocks(text: str, rows: int) -> list[Floats]:
    """The characters of a number in half blocks, each as `(2 * rows, cols)` of 0 and 1."""
    return [_block_glyph(char, rows, at > 0) for at, char in enumerate(text)]


@lru_cache(maxsize=512)
def _block_glyph(char: str, rows: int, after_gap: bool) -> Floats:
    stroke = max(round(rows * 2 / 6.5), 1)
    height = 2 * rows - 1  # Half a row stays free above.
    dots = _glyph(char, height, max(round(height * 0.58), 3), stroke)
    return np.pad(dots, ((1, 0), ((stroke + 1) * 2 // 3 * after_gap, 0)))


def _glyph(char: str, height: int, width: int, stroke: int) -> Floats:
    middle, dots = (height - stroke) // 2, np.zeros((height, width))
    across = {"t": 0, "m": middle, "b": height - stroke}
    if char in ".,:":
        dots = dots[:, :stroke]
        if char == ":":
            dots[middle - stroke : middle] = dots[middle + stroke : middle + 2 * stroke] = 1
        else:
            dots[-stroke * (2 if char == "," else 1) :] = 1
    elif char in "-–+":
        dots = dots[:, : width if char == "–" else min(3 * stroke, width)]
        dots[middle : middle + stroke] = 1
        if char == "+":
            dots[middle - stroke : middle + 2 * stroke, stroke : 2 * stroke] = 1
    elif char == "1":
        stem = (width - stroke + 1) // 2
        flag = max(stroke // 2, int(height > 5))
        dots[:, stem : stem + stroke] = dots[-stroke:, (width - stroke) % 2 :] = 1
        dots[flag : flag + stroke, max(stem - stroke, 0) : stem] = 1
    for name in _STROKES.get(char, "").split():
        if name in across:
            dots[across[name] : across[name] + stroke] = 1
        else:
            rows = slice(0, middle + stroke) if name[0] == "u" else slice(middle, height)
            dots[rows, slice(0, stroke) if name[1] == "l" else slice(-stroke, None)] = 1
    cut = 0 if height < 7 else (stroke + 1) // 2
    for corner in _ROUNDED.get(char, "").split():
        side = dots if corner[1] == "l" else dots[:, ::-1]
        top = across[corner[0]]
        for step in range(cut):
            if corner[0] == "t" or corner[-1] == "^":
                side[top + step, : cut - step] = 0
            elif corner[-1] == "|":  # The waist of an 8.
                side[top + step : top + stroke - step, : step + 1] = 0
            else:
                side[top + stroke - 1 - step, : cut - step] = 0
    return dots


@lru_cache(maxsize=64)
def _in_pixels(parts: tuple[str, ...], height: int, width: int) -> Floats:
    """A small, a big and a small text in Pillow's own typeface, as coverage from 0 to 1."""
    from PIL import Image, ImageDraw

    starts, baseline = _starts(parts, height), height - max(height // 9, 2)
    image = Image.new("L", (width, height))
    for text, x, size in zip(parts, starts, _sizes(height), strict=False):
        (font, bold), text = _font(size), text.replace("–", "-")
        ImageDraw.Draw(image).text((x + bold, baseline), text, 255, font, "ls", stroke_width=bold)
    return np.asarray(image, np.float32) / 255


@lru_cache(maxsize=1024)
def _starts(parts: tuple[str, ...], height: int) -> list[int]:
    """The pixel at which each text begins, and the width of all."""
    starts = [0]
    for text, size in zip(parts, _sizes(height), strict=True):
        font, bold = _font(size)
        width = font.getlength(text.replace("–", "-")) + 2 * bold + height / 30
        starts.append(starts[-1] + int(width + 1) * bool(text))
    return starts


def _sizes(height: int) -> tuple[int, int, int]:
    return height * 2 // 5, height, height * 2 // 5


@lru_cache(maxsize=128)
def _font(height: int) -> tuple[Any, int]:
    """The typeface whose digits are about so high, and the pixels that make it bold."""
    from PIL import ImageFont

    return ImageFont.load_default(max(height * 1.06, 1)), round(height / 55)
