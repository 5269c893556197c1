"""Bars and rasters, against what plain arithmetic says that they show."""

import math
from fractions import Fraction

import numpy as np
import pytest

import tuiframe as tf
from tuiframe.kit import plotting
from tuiframe.testing import drive


class Sketch(tf.Widget):
    def __init__(self, paint):
        super().__init__()
        self.paint = paint

    def draw(self, plane):
        self.paint(self, plane)


@pytest.mark.parametrize(("low", "high"), [(0, 100), (0, 3e-7), (250, 300), (1e9, 1e9 + 64)])
def test_a_bar_ends_at_the_nearest_step_and_only_nothing_has_none(low, high):
    bars = plotting.Bars.of(tf.Widget(), "8x1")
    ruler = plotting.Ruler.for_bars([], 5, minimum=low, maximum=high, gap=None)
    shares = [Fraction(at, 160) for at in range(161)]
    values = np.array([low + (high - low) * float(share) for share in shares])
    nearest = [max(math.floor(share * 40 + Fraction(1, 2)), share > 0) for share in shares]
    # A float may fall either side of an exact half, unless its range is kind to it.
    clear = [at for at, share in enumerate(shares) if at % 4 != 2 or high == 100]
    assert bars.levels(values, ruler)[clear].tolist() == [nearest[at] for at in clear]
    odd = np.array([math.nan, -math.inf, math.inf, low - 1, high * 2, math.nextafter(low, high)])
    assert bars.levels(odd, ruler).tolist() == [0, 0, 40, 0, 40, 1]


@pytest.mark.parametrize(
    ("start", "end", "across", "up"),
    [
        (0, 0, "    ", "    "),
        (0, 1, "████", "████"),
        (0, 0.6, "██▍ ", "██▃ "),
        (0.3, 0.8, " ▏█▏", " ▁█▁"),
        (0.3, 0.45, " ▊  ", " ▆  "),
        (0.3, 0.5, " ▏  ", " ▁  "),
        (0.7, 0.2, "    ", "    "),
    ],
)
async def test_one_bar_across_and_upright(start, end, across, up):
    def paint(widget, plane):
        plotting.draw_bar(widget, plane, (-1, 3, 3, 4), end, "accent", start=start)
        plotting.draw_bar(widget, plane, (0, -1, 4, 3), end, "accent", start=start, direction="up")

    async with drive(Sketch(paint), rows=4, cols=7) as pilot:
        assert [line[3:] for line in pilot.lines()] == [across, across, "    ", "    "]
        assert [line[:3] for line in pilot.lines()[::-1]] == [glyph * 2 + " " for glyph in up]


@pytest.mark.parametrize("count", [1, 3, 11])
async def test_translucent_fills_lie_on_each_other_in_order(count):
    rng, pictures = np.random.default_rng(count), []
    expected = np.full((40, 30, 3), tf.Theme.DARK.background.rgb, float)

    def paint(widget, plane):
        raster = plotting.new_raster(widget, 4, 6, "pixel")
        raster.rectangle(0, 7, 39, 8, tf.Color("white"))
        expected[:, 7:9] = 255
        for _ in range(count):
            left, rgb = int(rng.integers(10)), tuple(rng.integers(0, 256, 3).tolist())
            top, bottom = np.sort(rng.integers(-8, 90, (2, 20)), 0) / 2
            raster.fill(top, bottom, tf.Color(rgb), left=left, opacity=0.5)
            rows = np.arange(40)[:, None]
            cover = (np.minimum(bottom, rows + 1) - np.maximum(top, rows)).clip(0)[..., None]
            part = expected[:, left : left + 20]
            part += (rgb - part) * cover / 2
        raster.put(plane, 0, 0)
        pictures.append(tf.Visual.from_plane(plane.children[0], blitter="pixel"))

    can = tf.Capabilities(bitmaps="sixel", cell_size=(10, 5))
    async with drive(Sketch(paint), rows=4, cols=6, capabilities=can):
        (picture,) = pictures
    assert np.abs(picture.pixels[..., :3] - expected).max() < 4
