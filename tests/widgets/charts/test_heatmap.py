from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

import tuiframe as tf
from tuiframe.testing import drive
from tuiframe.widgets import Heatmap

PLAIN = tf.Capabilities(colors=0)
LOW, HIGH = (0x44, 0x01, 0x54), (0xFD, 0xE7, 0x25)


async def colors(heatmap, rows, cols):
    async with drive(heatmap, rows=rows, cols=cols):
        pixels = tf.Visual.from_plane(heatmap.plane.children[0]).pixels
        return [[tuple(p[:3]) if p[3] else None for p in row] for row in pixels.tolist()]


async def grays(data, rows, cols, **options):
    shown = await colors(Heatmap(data, colormap="gray", legend=False, **options), rows, cols)
    return [[color and color[0] for color in row] for row in shown]


async def test_labels_and_the_scale_in_shades_without_colors():
    heatmap = Heatmap(
        [[0, 1, 2], [3, 4, None]],
        row_labels=["a", "世界"],
        column_labels=["x", "y", "z"],
        title="T",
    )
    async with drive(heatmap, rows=6, cols=26, capabilities=PLAIN) as pilot:
        assert pilot.lines() == [
            "T                         ",
            "   a ····░░░░▒▒▒▒ ██      ",
            "     ····░░░░▒▒▒▒ ▓▓ 2.5  ",
            "世界 ▓▓▓▓████     ░░      ",
            "     ▓▓▓▓████     ·· 0    ",
            "      x   y   z           ",
        ]


async def test_gaps_are_empty_and_infinities_take_the_ends():
    data = [[0, Decimal(1), None], [np.inf, -np.inf, np.nan]]
    assert await colors(Heatmap(data), 1, 3) == [[LOW, HIGH, None], [HIGH, LOW, None]]


@pytest.mark.parametrize("name", ["viridis", "magma", "inferno", "plasma", "cividis", "gray"])
async def test_the_maps_grow_steadily_lighter(name):
    ramp = (await colors(Heatmap([range(32)], colormap=name), 1, 32))[0]
    luminance = (np.array(ramp) / 255) ** 2.2 @ [0.2126, 0.7152, 0.0722]
    assert (np.diff(luminance) > 0).all()


async def test_ranges_and_logarithms():
    assert (await grays([[-5, 5, 50]], 1, 3, minimum=0, maximum=10))[0] == [0, 127, 255]
    assert (await grays([[0, 1, 10, 100]], 1, 4, log=True))[0] == [0, 0, 127, 255]
    assert (await grays([[7, 7]], 1, 2))[0] == [127, 127]


@pytest.mark.parametrize(("reduce", "shown"), [("mean", 63), ("max", 255), ("min", 0)])
async def test_values_that_share_a_dot(reduce, shown):
    data = [[0, 0, 0, 4, None, 0, 0, 0, 0, 0]]
    assert (await grays(data, 1, 2, reduce=reduce))[0] == [shown, 0]


async def test_pixels():
    heatmap = Heatmap([[0, 1]], blitter="pixel", legend=False)
    kitty = tf.Capabilities(bitmaps="kitty", cell_size=(8, 4))
    async with drive(heatmap, rows=2, cols=3, capabilities=kitty):
        picture = tf.Visual.from_plane(heatmap.plane.children[0], blitter="pixel")
    assert (picture.size, picture[9, 5][:3], picture[9, 6][:3]) == ((16, 12), LOW, HIGH)


async def test_the_readout_by_pointer_and_by_keys():
    frame = pd.DataFrame({"x": [1, 2], "y": [3, 4.5]}, index=["a", "b"])
    async with drive(Heatmap(frame, unit="V"), rows=9, cols=40) as pilot:
        await pilot.hover(1, 25)
        assert "a, y  3 V" in "".join(pilot.lines())
        await pilot.press("down", "down", "down", "right")
        assert "b, y  4.5 V" in "".join(pilot.lines())
        await pilot.press("escape")
        assert "b, y" not in "".join(pilot.lines())


async def test_fed_columns_come_in_at_the_right():
    async def source():
        for value in (4, 0):
            yield [value]

    heatmap = Heatmap(history=3, minimum=0, maximum=4)
    async with drive(heatmap, rows=1, cols=3, capabilities=PLAIN) as pilot:
        job = heatmap.feed(source())
        await pilot.wait_for(lambda: job.done)
        assert pilot.lines() == [" █·"]
        heatmap.append([1])
        heatmap.append([2])
        await pilot.settle()
        assert pilot.lines() == ["·░▒"]


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda h: setattr(h, "data", [1, 2]), ValueError, "rows of numbers"),
        (lambda h: setattr(h, "data", [[1], [2, 3]]), ValueError, "one length"),
        (lambda h: setattr(h, "data", [["1"]]), TypeError, "expected a number"),
        (lambda h: h.append([1, 2]), ValueError, "a column is 1 numbers"),
        (lambda h: setattr(h, "colormap", "jet"), ValueError, "'viridis'"),
        (lambda h: setattr(h, "colormap", ["red"]), ValueError, "two or more"),
    ],
)
def test_bad_input_fails_at_the_call(call, error, words):
    heatmap = Heatmap([[1, 2]])
    with pytest.raises(error, match=words):
        call(heatmap)
    assert heatmap.data.tolist() == [[1, 2]]


@pytest.mark.parametrize(
    ("data", "rows", "cols", "lines"),
    [([[1]], 0, 0, []), ([[0, 4]], 1, 1, ["▒"]), ([], 1, 9, [" no data "])],
)
async def test_tiny_and_empty(data, rows, cols, lines):
    async with drive(
        Heatmap(data, title="世界"), rows=rows, cols=cols, capabilities=PLAIN
    ) as pilot:
        assert pilot.lines() == lines


async def test_the_scale_has_no_colour_beside_a_tick_that_is_far_past_the_data():
    heatmap = Heatmap([[-12346, 3251], [3, 4]])
    async with drive(heatmap, rows=10, cols=30, capabilities=PLAIN) as pilot:
        lines = [line.rstrip() for line in pilot.lines()]
    assert lines[-1].endswith("▓    -20k")
    assert lines[5].endswith("▓ ·· -10k")


def test_days_with_a_zone_are_labelled_without_a_time():
    days = pd.date_range("2026-01-01", periods=2, tz="Europe/Paris")
    assert Heatmap(pd.DataFrame([[1], [2]], index=days)).row_labels == ("2026-01-01", "2026-01-02")
