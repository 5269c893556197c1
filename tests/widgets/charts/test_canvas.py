import math
from decimal import Decimal

import numpy as np
import pytest

import tuiframe as tf
from tuiframe.testing import drive
from tuiframe.widgets import Canvas

KITTY = tf.Capabilities(bitmaps="kitty", cell_size=(20, 10))


async def show(canvas, rows, cols):
    async with drive(canvas, rows=rows, cols=cols) as pilot:
        return pilot.lines()


async def test_points_are_single_dots():
    canvas = Canvas()
    canvas.point(0, 0)
    canvas.point(Decimal(3), np.int8(3))
    canvas.points([1, None, 2, math.inf, -1], [4, 0, 5, 0, 0])
    assert await show(canvas, 1, 3) == ["⠁⢀⠢"]


async def test_rectangles_and_lines():
    canvas = Canvas()
    canvas.rectangle(0, 0, 11, 19)
    canvas.line(0, 0, 11, 19)
    canvas.rectangle(9, 27, 2, 22, fill=True)
    assert await show(canvas, 3, 14) == [
        "⡟⠫⢍⡉⠉⠉⠉⠉⠉⢹ ⣤⣤⣤",
        "⡇  ⠈⠒⠤⡀  ⢸ ⣿⣿⣿",
        "⣇⣀⣀⣀⣀⣀⣈⣑⣢⣼ ⠛⠛⠛",
    ]


async def test_what_lies_far_outside_is_clipped():
    canvas = Canvas()
    canvas.line(0, -1e8, 0, 1e8)
    canvas.path([3, 3, None, 3, 3], [0, 1, 3, 4, 1e300])
    canvas.circle(0, 0, 1e7)
    assert await show(canvas, 1, 4) == ["⣉⠉⣉⣉"]


@pytest.mark.parametrize("fill", [False, True])
async def test_a_circle_in_pixels_has_its_radius(fill):
    canvas = Canvas(blitter="pixel")
    canvas.circle(50, 100, 40, color="#ffffff", fill=fill)
    async with drive(canvas, rows=5, cols=20, capabilities=KITTY):
        assert canvas.resolution == (100, 200)
        pixels = tf.Visual.from_plane(canvas.plane.children[0], blitter="pixel").pixels
    y, x = np.nonzero(pixels[..., 0] > 136)
    radii = np.hypot(y - 50, x - 100)
    assert radii.max() == pytest.approx(40, abs=1.2)
    assert radii.min() == pytest.approx(0 if fill else 40, abs=1.2)
    assert len(y) > 0.98 * (math.pi * 40**2 if fill else math.tau * 40)


async def test_a_circle_is_round_where_dots_are_not_square():
    canvas = Canvas(blitter="1x1")
    canvas.circle(2, 4, 4.5, fill=True)
    assert await show(canvas, 5, 9) == [
        "  █████  ",
        "█████████",
        "█████████",
        "█████████",
        "  █████  ",
    ]


@pytest.mark.parametrize(
    ("stretch", "lines"), [(False, ["   ⡠⠊ ", " ⡠⠊   "]), (True, ["   ⣀⠔⠊", "⡠⠔⠉   "])]
)
async def test_an_extent_fits_with_y_upwards(stretch, lines):
    canvas = Canvas(extent=(1, 0, 0, 1), stretch=stretch)
    canvas.line(0, 0, 1, 1)
    async with drive(canvas, rows=2, cols=6) as pilot:
        assert pilot.lines() == lines
        assert canvas.position_at(0.5, 2.5) == pytest.approx((0.5, 0.5))
        await pilot.resize(1, 2)
        assert pilot.lines() == ["⡠⠊"]


async def test_text_lies_above_the_shapes():
    canvas = Canvas()
    canvas.text(0, 6, "世界!", align="center")
    canvas.text(4, 13, "\x1b[m", align="end")
    canvas.line(0, 0, 0, 99)
    assert await show(canvas, 2, 7) == ["⠉世界!⠉", "    ␛[m"]


async def test_blocks_hold_two_colors_in_a_cell():
    canvas = Canvas(blitter="2x1")
    canvas.point(1, 0, color=tf.Color.indexed(4))
    canvas.point(0, 0, color="#ff0000")
    async with drive(canvas, rows=1, cols=1) as pilot:
        cell = pilot.frame[0, 0]
        assert (cell.glyph, cell.fg.rgb, cell.bg.index) == ("▀", (255, 0, 0), 4)


@pytest.mark.parametrize(("history", "line"), [(None, "⠁⠁⠁⠁"), (2, "  ⠁⠁")])
async def test_feeding_history_and_clearing(history, line):
    async def source():
        for x in (2, 4, 6):
            yield 0, x

    canvas = Canvas(history=history)
    canvas.point(0, 0)
    async with drive(canvas, rows=1, cols=4) as pilot:
        job = canvas.feed(source())
        await pilot.wait_for(lambda: job.done)
        assert pilot.lines() == [line]
        canvas.clear()
        await pilot.settle()
        assert pilot.lines() == ["    "]


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda c: c.point("1", 2), TypeError, "expected a number"),
        (lambda c: c.path([1], [1, 2]), ValueError, "one length"),
        (lambda c: c.circle(0, 0, -1), ValueError, "negative"),
        (lambda c: c.line(0, 0, 1, 1, color="nope"), ValueError, "not a colour"),
        (lambda c: c.text(0, 0, 5), TypeError, "a str or a Text"),
        (lambda c: setattr(c, "extent", (0, 0, 0, 1)), ValueError, "area"),
    ],
)
async def test_bad_input_fails_at_the_call_and_draws_nothing(call, error, words):
    canvas = Canvas()
    with pytest.raises(error, match=words):
        call(canvas)
    assert await show(canvas, 1, 2) == ["  "]


@pytest.mark.parametrize(("size", "lines"), [(0, []), (1, ["⣿"])])
async def test_tiny(size, lines):
    canvas = Canvas(extent=(0, 0, 1, 1), stretch=True)
    canvas.rectangle(0, 0, 1, 1, fill=True)
    assert await show(canvas, size, size) == lines


@pytest.mark.parametrize("history", [None, 600])
async def test_many_texts_show_as_a_few_do(history):
    few, many = Canvas(), Canvas(history=history)
    for canvas, times in ((few, 1), (many, 400)):
        canvas.line(0, 0, 7, 19)
        for _ in range(times):
            canvas.text(0, 8, "世界", fg="error")
            canvas.text(4, 0, "ant")
    async with drive(tf.Column(few, many), rows=4, cols=10) as pilot:
        for _ in range(2):
            await pilot.wait_for(lambda: pilot.lines()[:2] == pilot.lines()[2:])
            assert pilot.frame[2, 4] == pilot.frame[0, 4]
            for canvas in (few, many):
                canvas.text(4, 0, "bee")
            await pilot.settle()
        many.clear()
        await pilot.wait_for(lambda: not "".join(pilot.lines()[2:]).strip())
