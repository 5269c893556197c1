from datetime import timedelta

import numpy as np
import pytest

import tuiframe as tf
from tuiframe.testing import drive, to_png
from tuiframe.widgets import Stat

DARK = tf.Theme.DARK
KITTY = tf.Capabilities(bitmaps="kitty", cell_size=(20, 10))


async def show(stat, rows, cols, **can):
    async with drive(stat, rows=rows, cols=cols, capabilities=tf.Capabilities(**can)) as pilot:
        return pilot.lines()


def big_digits(lines):
    """The rows of dots that half blocks make."""
    return [[glyph in half for glyph in line] for line in lines for half in ("▀█", "▄█")]


async def test_a_tile():
    stat = Stat([1200, 1400, 1300, 1511], title="Requests", unit="/s")
    assert await show(stat, 5, 24) == [
        "Requests         ▲ 16.2%",
        "▄▄    ▄▄▄ ▄▄            ",
        " █    █▄▄  █            ",
        "▄█▄ ▄ ▄▄█ ▄█▄ k/s       ",
        "                    ▁▄▃▆",
    ]


async def test_one_row():
    assert await show(Stat([100, 90], title="世界", unit="ms"), 1, 26) == [
        "世界 90 ms ▼ 10%        ▆▁"
    ]


async def test_a_number_that_is_too_wide_for_big_digits_is_written_whole():
    assert (await show(Stat(-1234567, digits=7), 6, 12))[1].strip() == "-1,234,567"
    assert (await show(Stat(42, unit="ms"), 6, 30, unicode=False))[1].strip() == "42 ms"


@pytest.mark.parametrize("rows", [4, 5, 6, 8, 11, 20])
async def test_the_digits_grow_with_their_room_and_all_differ(rows):
    shapes = [await show(Stat(digit, sparkline=False), rows, 100) for digit in range(10)]
    assert len(set(map(tuple, shapes))) == 10
    assert {sum(bool(line.strip()) for line in shape) for shape in shapes} == {rows - 1}


async def test_the_digits_keep_their_size_as_the_value_changes():
    heights = set()
    for value in (1, 88.8, 999, 1010):
        heights.add(sum(map(any, big_digits(await show(Stat(value, unit="ms"), 12, 30)))))
    assert len(heights) == 1


async def test_the_digits_are_a_bitmap_where_the_terminal_has_them():
    stat = Stat(12, unit="ms")
    async with drive(stat, rows=6, cols=30, capabilities=KITTY) as pilot:
        assert not any(map(any, big_digits(pilot.lines())))
        before = to_png(pilot.frame)
        stat.clear()
        stat.value = 21
        await pilot.settle()
        assert to_png(pilot.frame) != before
        stat.blitter = "2x1"
        await pilot.settle()
        assert any(map(any, big_digits(pilot.lines())))


@pytest.mark.parametrize(
    ("values", "options", "note", "color"),
    [
        ([100, 110], {}, "▲ 10%", DARK.muted),
        ([100, 110], {"better": "higher"}, "▲ 10%", DARK.success),
        ([100, 110], {"thresholds": (200, 300)}, "▲ 10%", DARK.error),
        ([100, None, 75], {"better": "lower"}, "▼ 25%", DARK.success),
        ([5, 5], {"better": "lower"}, "= 0%", DARK.muted),
        ([1e6, 1e6 + 1], {}, "▲ <0.1%", DARK.muted),
        ([40, 50], {"unit": "%"}, "▲ 10 pp", DARK.muted),
        ([0, 3], {"unit": "ms"}, "▲ 3 ms", DARK.muted),
        ([-4, -2], {"change": "percent"}, "▲ 50%", DARK.muted),
        (
            [1, 1500],
            {"change": "difference", "baseline": 250, "unit": "ms"},
            "▲ 1.25 s",
            DARK.muted,
        ),
        ([1, *[None] * 200, 2], {}, "▲ 100%", DARK.muted),
    ],
)
async def test_the_change(values, options, note, color):
    async with drive(Stat(values, **options), rows=5, cols=30) as pilot:
        assert (pilot.lines()[0].strip(), pilot.frame[0, 29].fg) == (note, color)


@pytest.mark.parametrize(
    ("thresholds", "value", "role"),
    [
        ((), 1, "accent"),
        ((70, 90), 69, "success"),
        ((70, 90), 70, "warning"),
        ((20, 10), 5, "error"),
    ],
)
async def test_thresholds_colour_the_value(thresholds, value, role):
    async with drive(Stat(value, thresholds=thresholds), rows=1, cols=9) as pilot:
        assert pilot.frame[0, 0].fg == DARK.resolve(role)


async def test_a_value_goes_stale_and_a_new_one_ends_that():
    stat = Stat(title="Load", stale_after=timedelta(minutes=10))
    async with drive(stat, rows=1, cols=30) as pilot:
        stat.value = 3
        await pilot.advance(590)
        assert not stat.stale
        await pilot.advance(20)
        assert stat.stale
        assert pilot.lines()[0].strip() == "Load 3 stale 10 min"
        assert pilot.frame[0, 5].fg == DARK.muted
        stat.append(None)
        assert stat.stale
        stat.append(4)
        await pilot.settle()
        assert not stat.stale
        assert "stale" not in pilot.lines()[0]


@pytest.mark.parametrize(("rows", "cols"), [(1, 12), (2, 8), (5, 8), (5, 30), (12, 14)])
async def test_stale_shows_without_colours(rows, cols):
    stat = Stat(3, title="A long title")
    stat.stale = True
    assert "stale" in "".join(await show(stat, rows, cols, colors=0))


def test_samples():
    stat = Stat(1, history=3)
    stat.value = 2
    stat.extend([None, 4])
    np.testing.assert_array_equal(stat.values, [2, np.nan, 4])
    with pytest.raises(TypeError, match="expected a number"):
        stat.extend([5, "6"])
    stat.value = [7, 8]
    assert (stat.value, stat.values.tolist()) == (8, [7, 8])
    stat.clear()
    assert stat.value is None


async def test_feeding_and_a_subclass():
    class Clock(Stat):
        def format_value(self, value):
            return f"T+{value // 60:.0f}:{value % 60:02.0f}"

    async def seconds():
        yield 75

    clock = Clock()
    async with drive(clock, rows=1, cols=10) as pilot:
        clock.feed(seconds())
        await pilot.wait_for("T+1:15")


@pytest.mark.parametrize(
    "can", [tf.Capabilities(), KITTY, tf.Capabilities(colors=0, unicode=False)]
)
async def test_any_size_and_any_value(can):
    stat = Stat([1, 2], title="世界 wide", unit="°C", align="end")
    values = [-1e300, np.inf, None, 1e-9, 0, -12.5, 99999]
    async with drive(stat, capabilities=can) as pilot:
        for step, (rows, cols) in enumerate(np.ndindex(7, 5)):
            stat.value = values[step % len(values)]
            await pilot.resize(rows, cols**2 * 2)
        stat.value = 7
        await pilot.resize(1, 4)
        assert "7" in pilot.lines()[0]


async def test_the_minus_of_a_debt_is_as_big_as_its_digits():
    debt, bare = [await show(Stat(-7576.52, unit=unit), 4, 40) for unit in ("€", "")]
    assert [line[2:].rstrip() for line in debt] == [line.rstrip() for line in bare]
    assert debt[-1].startswith("€ ")
