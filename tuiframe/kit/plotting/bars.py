"""Draws one bar, or many side by side, in block glyphs or in pixels."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import groupby
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

import tuiframe as tf
from tuiframe.kit.colors import shown_rgb
from tuiframe.kit.plotting.axis import Floats
from tuiframe.kit.plotting.ruler import Ruler

Levels: TypeAlias = NDArray[np.intp]
Layer: TypeAlias = tuple[NDArray[np.uint32], tf.Style | None]
Stops: TypeAlias = tuple[tf.Color, ...]
Band: TypeAlias = tuple[int, int, tf.Color | NDArray[np.uint8]]
"""A run of cells along the bars, and its colour or one for each of its cells."""

STEPPED = (tf.Blitter.EIGHTSTEP, tf.Blitter.FOURSTEP)
_RISING, _WIDENING = " ▁▂▃▄▅▆▇█", " ▏▎▍▌▋▊▉█"
_degraded: dict[tf.Blitter | str, tuple[tf.Capabilities, tf.Blitter]] = {}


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
    glyphs, length = (_RISING, rows) if upright else (_WIDENING, cols)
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


def draw_thin_bar(
    widget: tf.Widget,
    plane: tf.Plane,
    area: tf.RectLike,
    end: float,
    color: tf.Color,
    *,
    start: float = 0.0,
    track: Sequence[tuple[int, tf.Color]] = (),
) -> None:
    """Draw one bar as a line, to half a cell, so that bars on adjacent rows stay apart.

    Args:
        widget: The widget that is drawing.
        plane: The plane to draw on.
        area: The `(y, x, rows, cols)` of the track. The line lies in its middle row.
        end: Where the bar ends, from 0 to 1. Whatever is above 0 shows.
        color: Its colour.
        start: Where the bar begins, from 0 to 1.
        track: The colours of the track, each with the cell that it ends before.
    """
    can, (y, x, rows, cols) = widget.capabilities, area
    plain, y = not (can.quadrants and can.unicode), y + (rows - 1) // 2
    rest, first = "━" if can.colors >= 256 and not plain else "─", round(start * cols)
    full, half = divmod(max(round(end * cols * 2), end > 0) - 2 * first, 2)
    filled = "■" * (full + half) if plain else "━" * full + "╸" * half
    at = 0 if first else len(filled)
    for stop, shade in track or ((cols, widget.theme.border),):
        if stop > at:
            at += plane.put_text(y, x + at, rest * (stop - at), fg=shade)
    plane.put_text(y, x + first, filled, fg=color)


@dataclass(frozen=True, eq=False)
class Bars:
    """Draws a bar for each of many values, side by side and fast. Get one from `Bars.of`.

    Args:
        blitter: What the bars are drawn with.
        horizontal: Whether they lie one above the other, and grow to the right.
        steps: The lengths that a bar can have within one cell.
        lanes: The bars that lie side by side in one cell.
        seams: Whether the font may leave a line between full blocks, unless they have a background.

    Example:
        ```python
        import numpy as np
        import tuiframe as tf
        from tuiframe.kit.plotting import Bars, Ruler


        class Noise(tf.Widget):
            def draw(self, plane):
                bars = Bars.of(self, "8x1")
                values = np.random.rand(plane.cols * bars.lanes)
                levels = bars.levels(values, Ruler.for_bars(values, max(plane.rows, 1)))
                bars.draw(plane, (0, 0, *plane.size), levels, [self.theme.accent])
        ```
    """

    blitter: tf.Blitter
    horizontal: bool
    steps: int
    lanes: int
    seams: bool

    @staticmethod
    def of(widget: tf.Widget, blitter: tf.Blitter | str, *, horizontal: bool = False) -> "Bars":
        """The bars of a blitter, or of the next best that the terminal draws.

        Args:
            widget: The widget that is drawing.
            blitter: What to draw with.
            horizontal: Whether they lie one above the other.
        """
        can = widget.capabilities
        # Sextants are used only on the terminals that draw their own blocks.
        seams = can.colors > 0 and not can.sextants
        return _bars_for(degraded(blitter, can), can.cell_size, horizontal, seams)

    def levels(self, values: Floats, ruler: Ruler) -> Levels:
        """Each bar's signed length in steps from the ruler's foot, at least one unless it is 0.

        Args:
            values: The values. NaN has no bar, and what is out of range ends at the edge.
            ruler: Their scale.
        """
        axis, foot = ruler.axis, ruler.foot
        lengths = np.minimum(np.maximum(values, axis.low), axis.high)
        lengths[lengths != lengths] = foot
        if axis.log or foot:
            lengths = axis.to_linear(lengths) - axis.to_linear(foot)
        sizes = np.abs(lengths) * (self.steps * ruler.cells / axis.span) + (0.5 + 1e-9)
        levels: Levels = (np.maximum(sizes, 1) * np.sign(lengths)).astype(np.intp)
        return levels

    def draw(
        self,
        plane: tf.Plane,
        area: tf.RectLike,
        levels: Levels,
        colors: Sequence[tf.Color],
        *,
        below: int = 0,
        bare: NDArray[np.bool_] | None = None,
    ) -> None:
        """Fill an area with bars.

        Args:
            plane: The plane to draw on.
            area: The `(y, x, rows, cols)` to fill.
            levels: The signed length of each bar in steps, `lanes` of them to a cell.
            colors: One colour, or the stops of a gradient from the foot to the far end.
            below: The cells on the negative side of the foot.
            bare: The upright bars that a thin line stands in for.
        """
        stops = tuple(colors)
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
        if self.blitter in STEPPED:
            return [
                (codes.take(filled, mode="clip"), s) for codes, s in _step_layers(self, negative)
            ]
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


def degraded(wanted: tf.Blitter | str, can: tf.Capabilities) -> tf.Blitter:
    """`Blitter.degrade`, remembered. Capabilities are slow to hash, so they count by identity."""
    if (known := _degraded.get(wanted)) is None or known[0] is not can:
        known = _degraded[wanted] = can, tf.Blitter(wanted).degrade(can)
    return known[1]


@lru_cache(maxsize=64)
def _bars_for(
    blitter: tf.Blitter, cell_size: tuple[int, int] | None, horizontal: bool, seams: bool
) -> Bars:
    rows, cols = (cell_size or (1, 1)) if blitter is tf.Blitter.PIXEL else blitter.shape
    # Eighths exist in both directions, so they turn with the bars. Other blitters keep their grid.
    steps, lanes = (cols, rows) if horizontal and blitter not in STEPPED else (rows, cols)
    return Bars(blitter, horizontal, steps, lanes, seams)


@lru_cache(maxsize=256)
def _steps_before(cells: int, steps: int, tip_first: bool) -> Levels:
    before = np.arange(cells)[:, None] * steps
    return before[::-1].copy() if tip_first else before


@cache
def step_glyphs(steps: int, horizontal: bool) -> NDArray[np.uint32]:
    """The glyph of a bar in a cell, for each length from 0 to `steps`."""
    return np.array([*map(ord, (_WIDENING if horizontal else _RISING)[:: 8 // steps])], np.uint32)


@lru_cache(maxsize=32)
def _step_layers(bars: Bars, negative: bool) -> list[Layer]:
    """The glyph for each number of steps in a cell, for each style that is needed."""
    glyphs = step_glyphs(bars.steps, bars.horizontal)
    if not negative:
        return [(glyphs, None)]
    # Few fonts have eighths from the top or the right, so draw the rest of the cell reversed.
    whole = np.isin(np.arange(len(glyphs)), (0, bars.steps))
    return [(glyphs * whole, None), (glyphs[::-1] * ~whole, tf.Style.REVERSE)]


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
