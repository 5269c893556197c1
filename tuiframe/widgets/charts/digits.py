"""Big digits of any height: in half blocks, or in a real typeface where there are bitmaps."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import Any

import numpy as np

import tuiframe as tf
from tuiframe.kit import plotting
from tuiframe.widgets.charts.values import Floats

LEAST_ROWS = 3
"""Of digits in blocks."""
_MOST_ROWS = 40
_NUMBER = re.compile(r"(-?)([^0-9–]*?)([-+–0-9][0-9.,:]*)(.*)")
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
    if found is None or not can.unicode or re.match(r"e[-+]?\d", found[4]):
        return None
    sign, before, number, after = found.groups()
    before, number, after = before.strip(), sign + number, after.strip()  # A minus must be big.
    has_colors = widget.theme.background.rgb or can.background
    smooth = bool(has_colors) and plotting.choose_blitter(widget, blitter or "pixel") == "pixel"
    down, across = (can.cell_size or (1, 1)) if smooth else (2, 1)

    def shape(rows: int, *texts: str) -> tuple[tuple[str, ...], list[int]]:
        """The texts for a bitmap, and the columns before, of and after the big part."""
        small = [tf.text.width(part) + (bool(part) and not smooth) for part in texts[::2]]
        if not smooth:
            return (), [small[0], _in_blocks(texts[1], rows).shape[1], small[1]]
        sides = [part if rows > LEAST_ROWS and part.isascii() else "" for part in texts[::2]]
        parts = sides[0], texts[1], sides[1]
        small = [0 if side else width for side, width in zip(sides, small, strict=True)]
        return parts, [small[0], -(-_starts(parts, rows * down)[-1] // across), small[1]]

    # A usual unit is allowed for, so that "999 ms" and "1.01 s", and equal tiles, are of one size.
    usual = max(_USUAL_UNIT, before + after, "k" + unit.strip(), key=len)
    sizes = range(min(most, room.cols // 3, _MOST_ROWS), (2 if smooth else LEAST_ROWS) - 1, -1)
    fitting = [at for at in sizes if sum(shape(at, before, number, after)[1]) <= room.cols]
    if not fitting:
        return None
    steady = (at for at in fitting if sum(shape(at, "", _USUAL, usual)[1]) <= room.cols)
    rows = next(steady, fitting[-1])
    parts, (left, cols, right) = shape(rows, before, number, after)
    y, x = room.y + (room.rows - rows) // 3, room.x + align.offset(room.cols, left + cols + right)
    dots = _in_pixels(parts, rows * down) if smooth else _in_blocks(number, rows)
    raster = plotting.new_raster(widget, rows, cols, "pixel" if smooth else "2x1")
    raster.stamp(np.pad(dots, ((0, 0), (0, cols * across - dots.shape[1]))), color)
    raster.put(plane, y, x + left)
    for part, at, width in ((before, x, left), (after, x + left + cols + (not smooth), right)):
        plane.put_text(y + rows - 1, at, part if width else "", fg=color, style=tf.Style.BOLD)
    return tf.Rect(y, x, rows, left + cols + right)


@lru_cache(maxsize=256)
def _in_blocks(text: str, rows: int) -> Floats:
    """A number in half blocks, as `(2 * rows, cols)` of 0 and 1."""
    stroke = max(round(rows * 2 / 6.5), 1)
    height = 2 * rows - 1  # Half a row stays free above.
    width, gap = max(round(height * 0.58), 3), np.zeros((height, (stroke + 1) * 2 // 3))
    glyphs = [part for char in text for part in (gap, _glyph(char, height, width, stroke))]
    return np.pad(np.hstack(glyphs[1:]), ((1, 0), (0, 0)))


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
def _in_pixels(parts: tuple[str, ...], height: int) -> Floats:
    """A small, a big and a small text in Pillow's own typeface, as coverage from 0 to 1."""
    from PIL import Image, ImageDraw

    starts, baseline = _starts(parts, height), height - max(height // 9, 2)
    image = Image.new("L", (starts[-1], height))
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
