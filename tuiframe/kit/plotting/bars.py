"""Draws one bar, or many side by side, in block glyphs or in pixels."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import product
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

import tuiframe as tf
from tuiframe.engine.draw.indexed import CellRow, CellTable, Run
from tuiframe.kit.colors import shown_rgb
from tuiframe.kit.plotting.axis import Floats
from tuiframe.kit.plotting.ruler import Ruler

Levels: TypeAlias = NDArray[np.intp]
Stops: TypeAlias = tuple[tf.Color, ...]

STEPPED = (tf.Blitter.EIGHTSTEP, tf.Blitter.FOURSTEP)
_PIXEL = tf.Blitter.PIXEL  # Looking up an enum's member is slow.
_RISING, _WIDENING = " ▁▂▃▄▅▆▇█", " ▏▎▍▌▋▊▉█"
_MOST_ROWS = 40  # The table of whole bars grows with the square of their height.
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
    length, grain = rows if upright else cols, 8 if not can.unicode else 1 if can.quadrants else 4
    # In eighths from the left or the bottom.
    first = int(min(start, 1) * length * 8 / grain + 1e-9) * grain if start > 0 else 0
    last = int(min(end, 1) * length * 8 / grain + 1e-9) * grain if end > 0 else 0
    if direction in ("left", "down"):
        first, last = length * 8 - last, length * 8 - first
    if rows <= 0 or cols <= 0:
        return
    track = theme.surface if theme.surface != theme.background and can.unicode else None
    bar = _bar(first, last, length, upright, color, theme.border, track)
    if upright:
        bar.put_upright(plane, y, x, cols)
    for row in () if upright else range(max(y, 0), min(y + rows, plane.rows)):
        bar.put(plane, row, x)


@lru_cache(maxsize=256)
def _bar(
    first: int,
    last: int,
    length: int,
    upright: bool,
    color: tf.Color,
    border: tf.Color,
    track: tf.Color | None,
) -> CellRow:
    glyphs, blank = _RISING if upright else _WIDENING, " " if track else "░"
    first, last = (first, last) if first < last else (0, 0)
    runs: list[Run] = [(blank * (first // 8), border, track, None)]
    # There are no eighths from the right or the top but these, reversed.
    if first % 8 and first // 8 < last // 8:
        runs.append((glyphs[first % 8], color, track, tf.Style.REVERSE))
    # Many fonts leave a seam between full blocks, unless they have a background.
    runs.append(("█" * (last // 8 - -(-first // 8)), color, color, None))
    if last % 8:
        runs.append((glyphs[last % 8], color, track, None))
    return CellRow([*runs, (blank * (length - -(-last // 8)), border, track, None)])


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
    first, plain = round(start * cols) if start else 0, not (can.quadrants and can.unicode)
    halves = (round(end * cols * 2) or end > 0) - 2 * first
    track = tuple(track) or ((cols, widget.theme.border),)
    bar = _thin_bar(first, halves, color, track, plain, can.colors >= 256)
    bar.put(plane, y + (rows - 1) // 2, x)


@lru_cache(maxsize=1024)
def _thin_bar(
    first: int,
    halves: int,
    color: tf.Color,
    track: tuple[tuple[int, tf.Color], ...],
    plain: bool,
    shades: bool,
) -> CellRow:
    cols, rest = track[-1][0], "━" if shades and not plain else "─"
    full, half = divmod(max(min(halves, 2 * (cols - first)), 0), 2)
    filled = "■" * (full + half) if plain else "━" * full + "╸" * half

    def part(start: int, end: int) -> Iterator[Run]:
        for stop, shade in track:
            yield rest * (min(stop, end) - start), shade, None, None
            start = max(start, stop)

    return CellRow([*part(0, first), (filled, color, None, None), *part(first + len(filled), cols)])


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
        if foot == axis.low and not axis.log:  # No bar hangs, as is usual.
            starts, reached = _level_starts(foot, axis.high, self.steps * ruler.cells)
            return reached.take(starts.searchsorted(values, "right"))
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
        if self.blitter is _PIXEL:
            levels = levels if bare is None else levels + bare
            self._draw_pixels(plane, area, levels, below * self.steps, above * self.steps, stops)
            return
        lying = self.horizontal
        if self.lanes == 1 and 0 < rows <= _MOST_ROWS and not (lying or below):
            if bare is not None:
                levels = np.where(
                    bare, rows * self.steps + 1, np.minimum(levels, rows * self.steps)
                )
            _whole_bars(self, stops, rows, bare is not None).put(plane, y, x, levels)
            return
        reach = max(above, below)
        if above:
            picks = self._picks(levels, above, not lying, len(stops) > 1)
            if bare is not None and not lying:
                whole = bare if self.lanes == 1 else bare.reshape(-1, self.lanes).all(axis=1)
                picks[-1, whole] = _shapes(self)
            table = _table(self, stops, reach, False)
            table.put(plane, y, x + below * lying, picks.T if lying else picks)
        if below:
            picks, table = (
                self._picks(-levels, below, lying, len(stops) > 1),
                _table(self, stops, reach, True),
            )
            table.put(plane, y if lying else y + above, x, picks.T if lying else picks)

    def _picks(self, levels: Levels, cells: int, tip_first: bool, graded: bool) -> Levels:
        """The entries of `_table` on one side of the foot, as `(cells along, cells across)`."""
        before, shades = _ladder(cells, self.steps, tip_first, _shapes(self) + 1)
        filled = levels - before  # The steps of each bar in each cell: (cells, samples).
        np.minimum(np.maximum(filled, 0, out=filled), self.steps, out=filled)
        picks = filled[:, :: self.lanes]
        for lane in range(1, self.lanes):
            picks = picks * (self.steps + 1) + filled[:, lane :: self.lanes]
        return picks + shades if graded else picks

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


@lru_cache(maxsize=64)
def _level_starts(foot: float, high: float, steps: int) -> tuple[Floats, Levels]:
    """The least value of each level above 0, and the level of a value that reaches so many."""
    starts = foot + (np.arange(steps + 1.0) + (0.5 - 1e-9)) * ((high - foot) / max(steps, 1))
    starts[0], starts[-1] = foot, math.nan  # NaN sorts after all else.
    return np.maximum(starts, math.nextafter(foot, math.inf)), np.arange(steps + 2) % (steps + 1)


def _shapes(bars: Bars) -> int:
    """How many ways there are to fill a cell."""
    return int((bars.steps + 1) ** bars.lanes)


@lru_cache(maxsize=256)
def _ladder(cells: int, steps: int, tip_first: bool, stride: int) -> tuple[Levels, Levels]:
    """For each cell along a bar, the steps before it, and where its colour begins in `_table`."""
    order = np.arange(cells)[:: -1 if tip_first else 1, None]
    return order * steps, order * stride


@cache
def step_glyphs(steps: int, horizontal: bool) -> NDArray[np.uint32]:
    """The glyph of a bar in a cell, for each length from 0 to `steps`."""
    return np.array([*map(ord, (_WIDENING if horizontal else _RISING)[:: 8 // steps])], np.uint32)


@lru_cache(maxsize=128)
def _table(bars: Bars, stops: Stops, reach: int, negative: bool) -> CellTable:
    """For each colour from the foot on: each way to fill a cell, and then a thin line."""
    shapes: list[tuple[str, tf.Style | None]] = []
    for heights in product(range(bars.steps + 1), repeat=bars.lanes):
        if bars.blitter not in STEPPED:
            shapes.append((chr(bars.blitter.glyphs[_pattern(bars, heights, negative)]), None))
            continue
        # Few fonts have eighths from the top or the right, so draw the rest of the cell reversed.
        hangs = negative and 0 < heights[0] < bars.steps
        code = step_glyphs(bars.steps, bars.horizontal)[
            bars.steps - heights[0] if hangs else heights[0]
        ]
        shapes.append((chr(code), tf.Style.REVERSE if hangs else None))
    rgbs = [stop.rgb for stop in stops if stop.rgb is not None and stop.index is None]
    if len(stops) == 1:
        colors = list(stops)
    elif len(rgbs) == len(stops):
        colors = [tf.Color(rgb) for rgb in _ramp(tuple(rgbs), reach).tolist()]
    else:  # The terminal's own colours cannot be mixed, so each takes its share of the cells.
        colors = [stops[(2 * cell + 1) * len(stops) // (2 * reach)] for cell in range(reach)]
    return CellTable.of(
        (glyph, color, color if bars.seams and glyph == "█" else None, style)
        for color in colors
        for glyph, style in (*shapes, ("_", None))
    )


@lru_cache(maxsize=64)
def _whole_bars(bars: Bars, stops: Stops, rows: int, bare: bool) -> CellTable:
    """The column of cells for each length of an upright bar, and then perhaps for a thin line."""
    lengths = np.array([*range(rows * bars.steps + 1), *[0] * bare])
    picks, table = (
        bars._picks(lengths, rows, True, len(stops) > 1),
        _table(bars, stops, rows, False),
    )
    if bare:
        picks[-1, -1] = _shapes(bars)
    return table._replace(words=table.words.take(picks, 1))


def _pattern(bars: Bars, heights: tuple[int, ...], negative: bool) -> int:
    """The bits of a blitter's glyph for bars of some steps, side by side in one cell."""
    rows, cols = bars.blitter.shape
    bits = (1 << np.arange(rows * cols)).reshape(rows, cols)
    along = bits if bars.horizontal else bits.T  # (lanes, steps)
    along = along[:, ::-1] if negative == bars.horizontal else along
    return sum(int(lane[:height].sum()) for lane, height in zip(along, heights, strict=True))


def _ramp(rgbs: tuple[tuple[int, int, int], ...], length: int) -> NDArray[np.uint8]:
    """`(length, 3)` colours that run through some stops. A lone one is the last stop."""
    at = np.linspace(len(rgbs) - 1, 0, length)[::-1]
    parts = [np.interp(at, np.arange(len(rgbs)), part) for part in zip(*rgbs, strict=True)]
    return np.stack(parts, axis=1).round().astype(np.uint8)
