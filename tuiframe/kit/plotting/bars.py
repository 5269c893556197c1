"""Draws bars side by side, in block glyphs or in pixels."""

from functools import lru_cache
from itertools import groupby
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

import tuiframe as tf
from tuiframe.kit.colors import shown_rgb

Levels: TypeAlias = NDArray[np.intp]
Layer: TypeAlias = tuple[NDArray[np.uint32], tf.Style | None]
Stops: TypeAlias = tuple[tf.Color, ...]
Band: TypeAlias = tuple[int, int, tf.Color | NDArray[np.uint8]]
"""A run of cells along the bars, and its colour or one for each of its cells."""

_STEPPED = (tf.Blitter.EIGHTSTEP, tf.Blitter.FOURSTEP)
RISING, WIDENING = " ▁▂▃▄▅▆▇█", " ▏▎▍▌▋▊▉█"


def draw_bar(
    widget: tf.Widget,
    plane: tf.Plane,
    area: tf.RectLike,
    end: float,
    color: tf.ColorLike,
    *,
    start: float = 0.0,
    direction: Literal["right", "left", "up", "down"] = "right",
) -> None:
    """Draw one bar on a track, to an eighth of a cell. Only a bar that ends at 1 is full.

    Args:
        widget: The widget that is drawing. Its theme gives the track's colour.
        plane: The plane to draw on.
        area: The `(y, x, rows, cols)` of the track.
        end: Where the bar ends, from 0 to 1.
        color: A colour, or a role of the theme.
        start: Where the bar begins, from 0 to 1.
        direction: The way that it grows.
    """
    theme, can, (y, x, rows, cols) = widget.theme, widget.capabilities, area
    upright, color = direction in ("up", "down"), theme.resolve(color)
    glyphs, length = (RISING, rows) if upright else (WIDENING, cols)
    grain = 8 if not can.unicode else 1 if can.quadrants else 4
    # In eighths from the left or the bottom.
    first, last = (
        int(min(at, 1) * length * 8 / grain + 1e-9) * grain if at > 0 else 0 for at in (start, end)
    )
    if direction in ("left", "down"):
        first, last = length * 8 - last, length * 8 - first
    track = theme.surface if theme.surface != theme.background and can.unicode else None

    def paint(at: int, count: int, glyph: str, fg: tf.Color, reverse: bool = False) -> None:
        part = (y + rows - at - count, x, count, cols) if upright else (y, x + at, rows, count)
        if count > 0:
            style = tf.Style.REVERSE if reverse else None
            bg = fg if glyph == "█" else track  # Many fonts leave a seam between full blocks.
            tf.draw.fill(plane, part, glyph=glyph, fg=fg, bg=bg, style=style)

    paint(0, length, " " if track else "░", theme.border)
    if first >= last:
        return
    whole = -(-first // 8)
    paint(whole, last // 8 - whole, "█", color)
    if first % 8:  # There are no eighths from the right or the top but these, reversed.
        paint(first // 8, 1, glyphs[first % 8], color, reverse=True)
    if last % 8:
        paint(last // 8, 1, glyphs[last % 8], color)


class Bars(NamedTuple):
    """A way to draw bars on some terminal."""

    blitter: tf.Blitter
    horizontal: bool
    steps: int
    """The lengths that a bar can have within one cell."""
    lanes: int
    """The bars that lie side by side in one cell."""
    seams: bool
    """Whether blocks come from the font, and so may leave a line of background between rows."""

    def draw(
        self,
        plane: tf.Plane,
        area: tf.RectLike,
        levels: Levels,
        below: int,
        stops: Stops,
        bare: NDArray[np.bool_] | None = None,
    ) -> None:
        """Fill an area with bars, from a foot that is `below` cells from its bottom or left.

        A thin line stands in for the upright bars that are `bare`.
        """
        y, x, rows, cols = area
        above = (cols if self.horizontal else rows) - below
        if self.blitter is tf.Blitter.PIXEL:
            levels = levels if bare is None else levels + bare
            self._draw_pixels(plane, area, levels, below * self.steps, above * self.steps, stops)
            return
        reach = max(above, below)
        if above:
            layers = self._layers(levels, above, negative=False)
            if bare is not None:
                whole = bare if self.lanes == 1 else bare.reshape(-1, self.lanes).all(axis=1)
                layers[0][0][-1, whole] = ord("_")
            bands = _bands(stops, above, reach, not self.horizontal, self.horizontal)
            self._put(plane, y, x + below * self.horizontal, layers, bands)
        if below:
            layers = self._layers(-levels, below, negative=True)
            bands = _bands(stops, below, reach, self.horizontal, self.horizontal)
            self._put(plane, y if self.horizontal else y + above, x, layers, bands)

    def _layers(self, levels: Levels, cells: int, *, negative: bool) -> list[Layer]:
        """The glyphs on one side of the foot, as `(cells along, cells across)` in reading order."""
        tip_first = negative == self.horizontal
        # How many steps each bar has in each cell, before clipping: (cells, samples).
        filled = levels - _steps_before(cells, self.steps, tip_first)
        if self.blitter in _STEPPED:
            return [(codes.take(filled, mode="clip"), s) for codes, s in _ladders(self, negative)]
        masks = _masks(self, tip_first)
        patterns = masks[0].take(filled[:, :: self.lanes], mode="clip")
        for lane in range(1, self.lanes):
            patterns |= masks[lane].take(filled[:, lane :: self.lanes], mode="clip")
        return [(self.blitter.glyphs.take(patterns), None)]

    def _put(self, plane: tf.Plane, y: int, x: int, layers: list[Layer], bands: list[Band]) -> None:
        for start, end, color in bands:
            top, left = (y, x + start) if self.horizontal else (y + start, x)
            for glyphs, style in layers:
                part = glyphs[start:end].T if self.horizontal else glyphs[start:end]
                plane.put_array(top, left, part, fg=color, style=style)
                if self.seams and style is None:
                    plane.put_array(top, left, part * (part == ord("█")), fg=color, bg=color)

    def _draw_pixels(
        self,
        plane: tf.Plane,
        area: tf.RectLike,
        levels: Levels,
        below: int,
        above: int,
        stops: Stops,
    ) -> None:
        # Each line of pixels across the bars, as the level that reaches it, from the low end.
        lines = np.concatenate((np.arange(-below, 0), np.arange(1, above + 1)))[:, None]
        lit = np.concatenate((levels <= lines[:below], levels >= lines[below:]))
        can = plane.pile.capabilities
        rgbs = tuple(shown_rgb(stop, can) or can.foreground or (128, 128, 128) for stop in stops)
        ramp = np.full((max(above, below), 4), 255, np.uint8)
        ramp[:, :3] = _ramp(rgbs, len(ramp))
        words = lit * ramp.view(np.uint32)[np.abs(lines[:, 0]) - 1]  # (lines, samples)
        words = np.ascontiguousarray(words.T if self.horizontal else words[::-1])
        picture = tf.Visual.from_array(words.view(np.uint8).reshape(*words.shape, 4))
        picture.blit(plane, y=area[0], x=area[1], blitter="pixel", child=True)


@lru_cache(maxsize=64)
def bars_for(wanted: tf.Blitter | str, can: tf.Capabilities, horizontal: bool = False) -> Bars:
    """The bars of a blitter, or of the next best that the terminal draws."""
    blitter = tf.Blitter(wanted).degrade(can)
    rows, cols = (can.cell_size or (1, 1)) if blitter is tf.Blitter.PIXEL else blitter.shape
    # Eighths exist in both directions, so they turn with the bars. Other blitters keep their grid.
    turned = horizontal and blitter not in _STEPPED
    steps, lanes = (cols, rows) if turned else (rows, cols)
    # Sextants are used only on the terminals that draw their own blocks.
    return Bars(blitter, horizontal, steps, lanes, seams=can.colors > 0 and not can.sextants)


@lru_cache(maxsize=256)
def _steps_before(cells: int, steps: int, tip_first: bool) -> Levels:
    before = np.arange(cells)[:, None] * steps
    return before[::-1].copy() if tip_first else before


@lru_cache(maxsize=32)
def _ladders(bars: Bars, negative: bool) -> list[Layer]:
    """The glyph for each number of steps in a cell, for each style that is needed."""
    ladder = (WIDENING if bars.horizontal else RISING)[:: 8 // bars.steps]
    layers: list[tuple[str, tf.Style | None]] = [(ladder, None)]
    if negative:
        # Few fonts have eighths from the top or the right, so draw the rest of the cell reversed.
        between = "\0" * (bars.steps - 1)
        layers = [(f" {between}█", None), (f"\0{ladder[-2:0:-1]}\0", tf.Style.REVERSE)]
    return [(np.array([*map(ord, glyphs)], np.uint32), style) for glyphs, style in layers]


@lru_cache(maxsize=32)
def _masks(bars: Bars, tip_first: bool) -> Levels:
    """The bits of a blitter's pattern that a bar sets, by lane and by its steps in the cell."""
    rows, cols = bars.blitter.shape
    bits = (1 << np.arange(rows * cols)).reshape(rows, cols)
    along = bits if bars.horizontal else bits.T  # (lanes, steps)
    masks = np.zeros((bars.lanes, bars.steps + 1), np.intp)
    masks[:, 1:] = (along[:, ::-1] if tip_first else along).cumsum(axis=1)
    return masks


@lru_cache(maxsize=256)
def _bands(stops: Stops, cells: int, reach: int, tip_first: bool, horizontal: bool) -> list[Band]:
    """The colours of the first `cells` of a gradient that is `reach` cells long."""
    order = slice(None, None, -1 if tip_first else 1)
    rgbs = [stop.rgb for stop in stops if stop.rgb is not None and stop.index is None]
    if len(rgbs) == len(stops) > 1:
        ramp = _ramp(tuple(rgbs), reach)[:cells][order]
        return [(0, cells, ramp[None] if horizontal else ramp[:, None])]
    # The terminal's own colours cannot be mixed, so each takes its share of the cells.
    colors = [stops[(2 * cell + 1) * len(stops) // (2 * reach)] for cell in range(cells)][order]
    bands: list[Band] = []
    for color, run in groupby(colors):
        start = bands[-1][1] if bands else 0
        bands.append((start, start + len(list(run)), color))
    return bands


def _ramp(rgbs: tuple[tuple[int, int, int], ...], length: int) -> NDArray[np.uint8]:
    """`(length, 3)` colours that run through some stops. A lone one is the last stop."""
    at = np.linspace(len(rgbs) - 1, 0, length)[::-1]
    parts = [np.interp(at, np.arange(len(rgbs)), part) for part in zip(*rgbs, strict=True)]
    return np.stack(parts, axis=1).round().astype(np.uint8)
