"""Reduces the colours of text to a small palette without making the text unreadable."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from tuiframe.engine.cell_layout import UInt32Array
from tuiframe.engine.color import KIND_DEFAULT, KIND_INDEXED
from tuiframe.engine.palette import components, luminance, quantize, rgb_table, to_rgb
from tuiframe.terminal.capabilities import RGB, Capabilities

# WCAG ratios. What had the first of a pair before keeps at least the second.
_READABLE, _VISIBLE = (3.0, 3.0), (1.5, 1.2)
_MAX_GREY_SPREAD = 56
_MAX_CACHED_PAIRS = 64
_LIGHT_TEXT, _DARK_TEXT = (229, 229, 229), (0, 0, 0)


def quantize_text(colors: UInt32Array, capabilities: Capabilities) -> UInt32Array:
    """Foregrounds and backgrounds, `(2, cells)`, as a terminal of 256, 16 or 8 colours gets them.

    Each takes the nearest colour. Where that would cost a pair its contrast, the foreground takes
    the nearest that keeps it.
    """
    pairs = np.ascontiguousarray(colors.T).view(np.uint64)[:, 0]
    edges = np.flatnonzero(np.concatenate(([True], pairs[1:] != pairs[:-1], [True])))
    distinct, of_run = np.unique(pairs.take(edges[:-1]), return_inverse=True)
    solve = _solve_cached if len(distinct) <= _MAX_CACHED_PAIRS else _solve
    return solve(distinct.tobytes(), capabilities).take(of_run, axis=1).repeat(np.diff(edges), 1)


def _solve(pairs: bytes, capabilities: Capabilities) -> UInt32Array:
    wanted = np.frombuffer(pairs, np.uint32).reshape(-1, 2).T.copy()
    chosen = quantize(wanted, capabilities.colors)
    schemes = _schemes(capabilities)
    before = _contrast(wanted[0], wanted[1], schemes)  # (schemes, pairs)
    needed = np.select([before >= _READABLE[0], before >= _VISIBLE[0]], [_READABLE[1], _VISIBLE[1]])
    lost = np.flatnonzero((_contrast(chosen[0], chosen[1], schemes) < needed).any(0))
    if not len(lost):
        return chosen

    # Users redefine the first 16 colours, so they are a last resort.
    indices = range(16, 256) if capabilities.colors == 256 else range(capabilities.colors)
    candidates = np.array([*(KIND_INDEXED | index for index in indices), KIND_DEFAULT], np.uint32)
    ratios = _contrast(candidates[None], chosen[1, lost, None], schemes)
    shortfall = (needed[:, lost, None] - ratios).clip(0).max(0)  # (lost, candidates)
    ours, theirs = (
        components(to_rgb(words, schemes[0][0])).astype(np.int32)
        for words in (wanted[0, lost], candidates)
    )
    distance = ((ours[:, None] - theirs) ** 2).sum(2)
    gains_hue = (np.ptp(ours, 1) <= _MAX_GREY_SPREAD)[:, None] & (
        np.ptp(theirs, 1) > _MAX_GREY_SPREAD
    )
    chosen[0, lost] = candidates[np.lexsort((distance, gains_hue, shortfall))[:, 0]]
    return chosen


_solve_cached = lru_cache(maxsize=512)(_solve)


@lru_cache(maxsize=16)
def _schemes(capabilities: Capabilities) -> list[tuple[UInt32Array, UInt32Array]]:
    """The `rgb_table`s of each scheme that the terminal may have: its own, or dark and light."""
    backgrounds: list[RGB] = [(0, 0, 0), (255, 255, 255)]
    if capabilities.background is not None:
        backgrounds = [capabilities.background]
    elif capabilities.term.startswith("linux"):
        del backgrounds[1]
    schemes = []
    for background in backgrounds:
        text = capabilities.foreground or (_LIGHT_TEXT if sum(background) < 384 else _DARK_TEXT)
        scheme = replace(capabilities, foreground=text, background=background)
        schemes.append((rgb_table(scheme, background=False), rgb_table(scheme, background=True)))
    return schemes


def _contrast(
    fg: UInt32Array, bg: UInt32Array, schemes: list[tuple[UInt32Array, UInt32Array]]
) -> NDArray[np.float64]:
    text = np.array([luminance(to_rgb(fg, table)) for table, _ in schemes]) + 0.05
    ground = np.array([luminance(to_rgb(bg, table)) for _, table in schemes]) + 0.05
    ratio: NDArray[np.float64] = np.maximum(text, ground) / np.minimum(text, ground)
    return ratio
