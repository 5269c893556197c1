"""Colour arithmetic on arrays of words: palettes, quantizing and contrast."""

from __future__ import annotations

from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

from tuiframe.engine.cell_layout import UInt32Array
from tuiframe.engine.color import (
    CUBE_LEVELS,
    KIND_DEFAULT,
    KIND_INDEXED,
    KIND_MASK,
    KIND_RGB,
    XTERM_PALETTE,
    Color,
    pack_color,
)
from tuiframe.terminal.capabilities import Capabilities

_MIN_CONTRAST = 4.5
_BLACK, _WHITE = np.uint32(KIND_RGB), np.uint32(KIND_RGB | 0xFFFFFF)


@lru_cache(maxsize=32)
def rgb_table(capabilities: Capabilities, *, background: bool) -> UInt32Array:
    """RGB words for the 256 indexed colours, then the default colour's, or 0 if unreported."""
    table = np.array([*XTERM_PALETTE, 0], np.uint32) | np.uint32(KIND_RGB)
    for index, rgb in enumerate(capabilities.palette[:256]):
        table[index] = pack_color(rgb) or table[index]
    table[256] = pack_color(capabilities.background if background else capabilities.foreground)
    return table


def to_rgb(words: UInt32Array, table: UInt32Array) -> UInt32Array:
    """Opaque RGB words for any words, through an `rgb_table`; 0 for an unreported default."""
    words = words & np.uint32(KIND_MASK | 0xFFFFFF)
    if words.size and words.max() >= KIND_INDEXED:
        np.copyto(words, table[256], where=words >= KIND_DEFAULT)
        if words.max() >= KIND_INDEXED:
            return np.where(words >= KIND_INDEXED, table.take(words & 255), words)
    return words


def components(words: UInt32Array) -> NDArray[np.uint8]:
    """RGB words as an array whose last axis is red, green and blue."""
    return np.ascontiguousarray(words)[..., None].view(np.uint8)[..., 2::-1]


def readable(fg: UInt32Array, bg: UInt32Array) -> UInt32Array:
    """Each RGB foreground if it contrasts enough with its background, or else black or white."""
    light, ground = luminance(fg) + 0.05, luminance(bg) + 0.05
    ratio = np.maximum(light, ground) / np.minimum(light, ground)
    extreme = np.where(ground / 0.05 > 1.05 / ground, _BLACK, _WHITE)
    chosen = np.where((ratio >= _MIN_CONTRAST) & (fg != 0), fg, extreme)
    # Against a default background that is not known, only the default foreground is safe.
    return np.where(bg != 0, chosen, np.uint32(KIND_DEFAULT))


@cache
def _linear() -> NDArray[np.float64]:
    level = np.arange(256) / 255
    return np.where(level <= 0.04045, level / 12.92, ((level + 0.055) / 1.055) ** 2.4)


def luminance(words: UInt32Array) -> NDArray[np.float64]:
    """The relative luminance of RGB words, as WCAG defines it."""
    red, green, blue = (_linear().take(words >> shift & 255) for shift in (16, 8, 0))
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue


def quantize(words: UInt32Array, colors: int) -> UInt32Array:
    """Opaque words as the nearest that a terminal of 256, 16, 8 or no colours has."""
    if colors < 8:
        return np.full_like(words, KIND_DEFAULT)
    if colors >= 256:
        return np.where(words < KIND_INDEXED, _nearest_of_256(words), words)
    rgb = to_rgb(words, rgb_table(Capabilities(), background=False))
    bucket = (rgb >> 9 & 0x7C00) | (rgb >> 6 & 0x3E0) | (rgb >> 3 & 0x1F)
    nearest = _nearest_basic(colors).take(bucket)
    index = words - np.uint32(KIND_INDEXED)  # Wraps far past 255 for RGB.
    nearest = np.where(index < 16, KIND_INDEXED | index % colors, nearest)
    return np.where(words >= KIND_DEFAULT, words, nearest)


def _nearest_of_256(words: UInt32Array) -> UInt32Array:
    # Users redefine the first 16 entries, so only the cube and the grey ramp are trusted.
    step, miss = _cube_steps()
    red, green, blue = (words.view(np.int32) >> shift & 255 for shift in (16, 8, 0))
    cube = 16 + 36 * step.take(red) + 6 * step.take(green) + step.take(blue)
    cube_miss = miss.take(red) + miss.take(green) + miss.take(blue)
    rung = np.clip((red + green + blue - 9) // 30, 0, 23)
    grey = 8 + 10 * rung
    grey_miss = (red - grey) ** 2 + (green - grey) ** 2 + (blue - grey) ** 2
    return (np.where(grey_miss < cube_miss, 232 + rung, cube) | KIND_INDEXED).astype(np.uint32)


@cache
def _cube_steps() -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    misses = (np.arange(256)[:, None] - np.array(CUBE_LEVELS)) ** 2  # (value, level)
    return misses.argmin(1).astype(np.int32), misses.min(1).astype(np.int32)


@cache
def _nearest_basic(colors: int) -> UInt32Array:
    # By distance alone every pastel turns grey, so a colourful colour keeps its hue instead.
    levels = np.arange(32) * 255 // 31
    rgb = np.stack(np.meshgrid(levels, levels, levels, indexing="ij"), -1).reshape(-1, 3)
    high, low = rgb.max(1), rgb.min(1)
    hue = ((rgb > ((high + low) // 2)[:, None]) * (1, 2, 4)).sum(1)
    mean = rgb.mean(1)
    if colors == 8:
        grey = np.where(mean < 115, 0, 7)
    else:
        hue += 8 * ((high > 238) | (low > 100))
        grey = np.array([0, 8, 7, 15])[np.digitize(mean, (56, 178, 242))]
    colourful = (high - low > 56) & (high > 100)
    return (np.where(colourful, hue, grey) | KIND_INDEXED).astype(np.uint32)


def nearest_color(color: Color, colors: int) -> int:
    """The word that a terminal of so many colours is sent for a colour."""
    return int(quantize(np.array([color._word], np.uint32), colors)[0])
