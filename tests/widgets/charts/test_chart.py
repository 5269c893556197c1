from datetime import UTC, datetime, timedelta, timezone
from decimal import Decimal
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tuiframe as tf
from tuiframe.testing import drive
from tuiframe.widgets import Chart

KINDS = ["line", "scatter", "bar", "area", "histogram"]
KITTY = tf.Capabilities(bitmaps="kitty", cell_size=(20, 10))
BLUE, GREEN = tf.Theme.DARK.series[:2]


async def show(chart, rows, cols, **can):
    async with drive(chart, rows=rows, cols=cols, capabilities=tf.Capabilities(**can)) as pilot:
        return pilot.lines()


def pixels_of(widget):
    return tf.Visual.from_plane(widget.plane.children[0], blitter="pixel").pixels[..., :3]


async def test_a_line():
    assert await show(Chart([0, 10, 5, 20], title="Load", unit="%"), 8, 24) == [
        "Load                    ",
        "20% ───────────────────⡰",
        "                    ⢀⠤⠊ ",
        "10% ─────⣀⠴⠤⢄⣀────⢀⠔⠁───",
        "     ⢀⡠⠔⠉     ⠉⠑⠒⠒⠁     ",
        " 0% ⠒⠁                  ",
        "    ┬─────┬──────┬─────┬",
        "    0     1      2     3",
    ]


async def test_bars_of_categories_with_a_wide_name():
    assert await show(Chart({"ant": 4, "bee": 2.25, "世界": 1}, kind="bar"), 7, 20) == [
        "4 __________________",
        "  █████             ",
        "2 █████_▂▂▂▂▂_______",
        "  █████ █████       ",
        "0 █████ █████ █████ ",
        "  ▔▔▔▔▔▔▔▔▔▔▔▔▔▔▔▔▔▔",
        "   ant   bee   世界 ",
    ]


async def test_a_histogram():
    assert await show(Chart([0, 1, 1, 2, 2, 2, 2, 3], kind="histogram"), 7, 18) == [
        "4 ________________",
        "          ████    ",
        "2 ________████____",
        "      ████████    ",
        "0 ████████████████",
        "  ╵▔▔▔▔▔▔╵▔▔▔▔▔▔▔╵",
        "  0      2       4",
    ]


async def test_a_small_chart_gives_all_its_room_to_the_data():
    assert await show(Chart([0, 1, 2, 4], kind="area", title="gone"), 2, 8) == [
        "     ▂▅█",
        "▂▃▅▆████",
    ]


async def test_a_negative_bar_hangs_in_eighths():
    async with drive(Chart([8, -2], kind="bar", minimum=-8), rows=2, cols=2) as pilot:
        assert pilot.lines() == ["█ ", " ▆"]
        assert pilot.frame[1, 1].style == tf.Style.REVERSE


@pytest.mark.parametrize(("stacked", "colors"), [(True, [GREEN, GREEN, BLUE]), (False, None)])
async def test_bars_stack_or_stand_side_by_side(stacked, colors):
    chart = Chart({"a": [1], "b": [2]}, kind="bar", stacked=stacked)
    async with drive(chart, rows=3, cols=4) as pilot:
        if stacked:
            assert [pilot.frame[y, 1].fg for y in range(3)] == colors
        else:
            assert pilot.lines() == ["  █ ", " ▄█ ", " ██ "]
            assert [pilot.frame[2, x].fg for x in (1, 2)] == [BLUE, GREEN]


async def test_the_lower_of_two_areas_is_never_hidden():
    async with drive(Chart({"low": [1, 1], "high": [3, 3]}, kind="area"), rows=3, cols=4) as pilot:
        red, green, blue = pilot.frame[2, 1].fg.rgb
        assert blue > green > red


async def test_a_line_keeps_the_color_of_a_fill_behind_it():
    chart = Chart([4, 4], kind="bar", axes=False, legend=False)
    chart.add([2.5, 2.5], kind="line")
    async with drive(chart, rows=4, cols=10) as pilot:
        assert (pilot.frame[1, 3].fg, pilot.frame[1, 3].bg) == (GREEN, BLUE)


async def test_the_terminal_theme_keeps_its_palette():
    async with drive(tf.App(Chart([1, 1]), theme="terminal"), rows=1, cols=4) as pilot:
        assert pilot.frame[0, 1].fg == tf.Theme.TERMINAL.series[0]


async def test_a_legend_that_does_not_fit_counts_the_rest():
    chart = Chart({f"series {n}": [n, 1] for n in range(9)}, title="Many")
    assert (await show(chart, 9, 34))[:2] == [
        "Many                              ",
        "━━ series 0  ━━ series 1  +7      ",
    ]


async def test_labels_of_axes_and_hooks():
    class Money(Chart):
        title = "世界"

        def format_tick(self, axis, value, label):
            return "$" + label if axis == "y" else label

    lines = await show(Money([0, 4], x_label="day", y_label="sales"), 8, 20)
    assert (lines[0].split(), lines[1][:2], lines[-1].strip()) == (["世界", "sales"], "$4", "day")


@pytest.mark.parametrize(
    ("options", "down", "across"),
    [
        (
            {"data": [1, 1e6], "x": [1, 1000], "log": True, "x_scale": "log"},
            "1M 1k 1",
            "1 10 100 1k",
        ),
        ({"data": [0, 3000], "x": [1995, 2025]}, "3000 2000 1000 0", "2000 2010 2020"),
        ({"data": [0, 0.3], "x": [0, 3e6], "unit": "s"}, "300ms 200ms 100ms 0", "0 1M 2M 3M"),
        ({"data": [2**33, 2**33 * 1.005], "unit": "B"}, "8.04GiB 8.02GiB 8.00GiB", "0 1"),
    ],
)
async def test_ticks_are_round(options, down, across):
    lines = await show(Chart(**options), 9, 40)
    labels = ("".join(c for c in line if "!" <= c <= "z") for line in lines[:-1])
    assert (" ".join(filter(None, labels)), " ".join(lines[-1].split())) == (down, across)


@pytest.mark.parametrize(
    ("span", "labels"),
    [
        (timedelta(seconds=100), "22:00:00 22:00:30 22:01:00 22:01:30"),
        (timedelta(hours=5), "22:00 23:00 Mar 29 01:00 02:00 03:00"),
        (timedelta(days=40), "Mar 30 Apr 6 Apr 13 Apr 20 Apr 27 May 4"),
        (timedelta(days=500), "Apr Jul Oct 2027 Apr Jul"),
        (timedelta(days=9000), "2030 2035 2040 2045 2050"),
    ],
)
async def test_times_are_marked_on_their_own_clock(span, labels):
    start = datetime(2026, 3, 28, 22, tzinfo=timezone(timedelta(hours=5, minutes=45)))
    lines = await show(Chart([0, 1], x=[start, start + span]), 5, 60)
    assert " ".join(lines[-1].split()) == labels


async def test_naive_times_show_as_written():
    moments = [datetime(2026, 6, 1, hour) for hour in (9, 11)]
    for x in (moments, np.array(moments, "datetime64[ns]")):
        assert (await show(Chart([0, 1], x=x), 5, 30))[-1].split() == ["09:00", "10:00", "11:00"]


@settings(max_examples=40)
@given(st.floats(-1e6, 1e6), st.floats(1e-3, 1e6), st.integers(12, 50))
async def test_ticks_are_evenly_spaced_and_stand_where_their_values_do(low, span, rows):
    ticks = []

    class Spy(Chart):
        def format_tick(self, axis, value, label):
            ticks.extend([value] * (axis == "y"))
            return "#" if axis == "y" else label

    chart = Spy([low, low + span])
    async with drive(chart, rows=rows, cols=30) as pilot:
        marked = [y for y, line in enumerate(pilot.lines()) if line[0] == "#"]
        assert len({b - a for a, b in pairwise(marked)}) == 1
        assert sorted({chart.locate(value, 0)[0] for value in ticks}) == marked
        assert chart.locate(low, 0)
        assert chart.locate(low + span, 1)


@pytest.mark.parametrize("kind", ["line", "area", "bar", "scatter"])
async def test_no_spike_among_a_million_points_is_lost(kind):
    values = np.random.default_rng(0).normal(size=1_000_000)
    spikes = {0: 90, 123_457: -90, 500_001: 90, 777_777: 50, 999_999: -90}
    values[list(spikes)] = list(spikes.values())
    chart = Chart(values, kind=kind, grid=False)
    async with drive(chart, rows=30, cols=100) as pilot:
        for view in (None, (100_000, 800_000)):
            chart.x_view = view
            await pilot.settle()
            for x, y in spikes.items():
                if view is None or view[0] < x < view[1]:
                    # A tip that ends on the edge of a cell has no ink in the cell beyond.
                    assert pilot.frame[chart.locate(y * 0.999, x)].glyph != " "
            assert pilot.frame[chart.locate(50, 300_000)].glyph == " "


async def test_an_unsorted_line_of_many_points_keeps_each_of_them():
    y, x = np.random.default_rng(1).normal(size=(2, 100_000))
    y[54_321], x[54_321] = 40, 30
    chart = Chart(y, x=x, grid=False)
    async with drive(chart) as pilot:
        assert pilot.frame[chart.locate(40, 30)].fg == BLUE
        assert pilot.frame[chart.locate(40, 0)].glyph == " "


async def test_pixels_show_a_spike_with_smooth_edges():
    values = np.zeros(200_000)
    values[150_000] = 1
    chart = Chart(values, blitter="pixel", axes=False)
    async with drive(chart, rows=5, cols=20, capabilities=KITTY):
        pixels = pixels_of(chart)
    assert pixels.shape == (100, 200, 3)
    inked = (pixels != tf.Theme.DARK.background.rgb).any(2)
    assert set(np.flatnonzero(inked[2])) <= {148, 149, 150, 151}
    assert (pixels[2] == BLUE.rgb).all(1).any()
    assert len(np.unique(pixels.reshape(-1, 3), axis=0)) > 2


@pytest.mark.parametrize("kind", KINDS)
async def test_pixels_give_way_to_the_usual_glyphs(kind):
    plain = await show(Chart([1, 3, 2], kind=kind), 8, 30)
    assert await show(Chart([1, 3, 2], kind=kind, blitter="pixel"), 8, 30) == plain


async def test_blocks_draw_lines_too():
    assert await show(Chart([0, 1], blitter="2x2"), 2, 2) == [" ▞", "▞ "]


async def test_a_gap_breaks_the_line_and_infinity_reaches_the_edge():
    chart = Chart([0, 0, None, Decimal(0), 0, np.inf], minimum=0, maximum=1)
    assert await show(chart, 2, 10) == ["         ⡜", "⣀⣀   ⢀⣀⣀⡜ "]


@pytest.mark.parametrize(("values", "label"), [([5], "5.0"), ([7] * 9, "7.0"), ([0, 0], "0")])
async def test_one_point_and_a_constant_lie_on_their_own_tick(values, label):
    chart = Chart(values)
    async with drive(chart, rows=10, cols=30) as pilot:
        row, col = chart.locate(values[0], 0)
        assert pilot.lines()[row].split()[0] == label
        assert pilot.frame[row, col].fg == BLUE


async def test_empty():
    assert "no data" in "".join(await show(Chart(), 6, 30))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("rows", "cols"), [(0, 0), (1, 1)])
async def test_tiny(kind, rows, cols):
    lines = await show(Chart({"世界": [1, 2]}, kind=kind, title="世界"), rows, cols)
    assert [line != " " for line in lines] == [True] * rows


@settings(max_examples=150)
@given(
    st.lists(st.tuples(st.floats() | st.none(), st.floats()), max_size=8),
    st.sampled_from(KINDS),
    st.sampled_from([None, "log", "time"]),
    st.booleans(),
    st.sampled_from([None, "pixel", "2x2"]),
)
async def test_any_floats_draw_and_zoom(points, kind, x_scale, log, blitter):
    y, x = [y for y, _ in points], [x for _, x in points]
    chart = Chart(y, x=x, kind=kind, x_scale=x_scale, log=log, blitter=blitter, title="Any")
    async with drive(chart, rows=9, cols=30, capabilities=KITTY) as pilot:
        await pilot.press("+", "left", "shift+up", "shift+right", "-")
        assert pilot.lines()[0].startswith("Any") or "●" in "".join(pilot.lines())


async def test_a_window_follows_the_latest_time():
    start = datetime(2026, 1, 1, tzinfo=UTC)
    chart = Chart(window=timedelta(minutes=2))
    async with drive(chart, rows=6, cols=30) as pilot:
        for minute in range(11):
            chart.append(minute, x=start + timedelta(minutes=minute))
        await pilot.settle()
        assert pilot.lines()[-1].split() == ["00:08", "00:09", "00:10"]


async def test_lines_that_share_their_positions_show_as_they_do_apart():
    walks = np.random.default_rng(1).normal(size=(3, 200)).cumsum(axis=1)
    walks[1, 50:60] = np.nan
    together, apart = Chart(), Chart()
    for number, walk in enumerate(walks):
        together.add(walk)
        apart.add(np.append(walk, [walk[-1]] * number), x=[*range(200), *[199] * number])
    assert await show(together, 12, 50) == await show(apart, 12, 50)
