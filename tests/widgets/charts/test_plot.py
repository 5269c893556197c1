import asyncio
import math
import threading
import tracemalloc
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tuiframe as tf
from tests.support.emulator import Emulator
from tuiframe.testing import drive
from tuiframe.widgets import Plot

NAN, INF = math.nan, math.inf
CELL_BLITTERS = ["8x1", "4x1", "2x1", "1x1", "2x2", "3x2", "4x2", "braille"]
KITTY = tf.Capabilities(bitmaps="kitty", cell_size=(4, 2))


def bare(values=None, **options):
    return Plot(values, axes=False, readout=False, **options)


def drawn(plot, rows, cols):
    pile = tf.Pile(rows, cols)
    plot.draw(pile.new_plane(rows, cols))
    return pile.render()


def lines(plot, rows, cols):
    return drawn(plot, rows, cols).lines()


@pytest.mark.parametrize(
    ("blitter", "direction", "glyphs"),
    [
        ("8x1", "row", " ▁▂▃▄▅▆▇█"),
        ("4x1", "row", " ▂▄▆█"),
        ("2x1", "row", " ▄█"),
        ("1x1", "row", " █"),
        ("2x2", "row", " ▄█"),
        ("3x2", "row", " 🬭🬹█"),
        ("4x2", "row", " ▂▄▆█"),
        ("braille", "row", " ⣀⣤⣶⣿"),
        ("8x1", "column", " ▏▎▍▌▋▊▉█"),
        ("4x1", "column", " ▎▌▊█"),
        ("2x1", "column", " █"),
        ("2x2", "column", " ▌█"),
        ("3x2", "column", " ▌█"),
        ("4x2", "column", " ▌█"),
        ("braille", "column", " ⡇⣿"),
    ],
)
def test_each_level_has_its_glyph(blitter, direction, glyphs):
    options = {"blitter": blitter, "direction": direction, "maximum": len(glyphs) - 1}
    shown = [lines(bare([level] * 4, **options), 1, 1)[0] for level in range(len(glyphs))]
    assert "".join(shown) == glyphs


@pytest.mark.parametrize("direction", ["row", "column"])
@pytest.mark.parametrize("blitter", ["2x1", "2x2", "3x2", "4x2", "braille"])
def test_the_dots_read_back_are_the_samples(blitter, direction):
    down, across = (4 * side for side in tf.Blitter(blitter).shape)
    length, count = (down, across) if direction == "row" else (across, down)
    half = length // 2
    values = np.random.default_rng(1).integers(-half, half + 1, count)
    plot = bare(values, blitter=blitter, direction=direction, minimum=-half, maximum=half)
    plane = tf.Pile(4, 4).new_plane(4, 4)
    plot.draw(plane)
    lit = tf.Visual.from_plane(plane, blitter=blitter).pixels[..., 3] > 0
    lit = lit[::-1] if direction == "row" else lit.T
    assert (lit[half:].sum(0) - lit[:half].sum(0)).tolist() == values.tolist()
    assert (lit[half] | lit[half - 1]).tolist() == (values != 0).tolist()


async def test_title_axis_and_readout():
    plot = Plot([0, 25, None, 50, 100, 62.5], title="load", unit="%")
    async with drive(plot, rows=6, cols=14) as pilot:
        assert pilot.lines() == [
            "load     62.5%",
            " 100%       █ ",
            "            █▁",
            "  50%      ▄██",
            "         ▂ ███",
            "   0%   _█ ███",
        ]


def test_horizontal_bars_have_the_newest_at_the_bottom():
    assert lines(Plot([1, 2.5, 10], direction="column", title="t"), 5, 10) == [
        "t       10",
        "█         ",
        "██▌       ",
        "██████████",
        "0   5   10",
    ]


def test_bytes_are_labelled_in_round_binary_units():
    labels = [line[:9].strip() for line in lines(Plot([3.5 * 2**20], unit="B/s"), 7, 20)]
    assert [label for label in labels if label] == ["4 MiB/s", "2 MiB/s", "0 B/s"]


def test_the_range_shrinks_when_a_spike_leaves():
    plot = bare([80, 4, 8])
    assert lines(plot, 1, 3) == ["█▁▁"]
    plot.append(2)
    assert lines(plot, 1, 3) == ["▄█▂"]


def test_a_spike_behind_the_axis_does_not_count():
    plot = Plot([1e6, *[2] * 7], readout=False)
    assert lines(plot, 2, 12) == ["   2 ███████", "   0 ███████"]


def test_a_fixed_range_clamps():
    assert lines(bare([-INF, 0, 10, 15, 20, 99, INF], minimum=10, maximum=20), 1, 7) == ["   ▄███"]


def test_infinities_do_not_stretch_a_detected_range():
    assert lines(bare([1, INF, 2, -INF]), 1, 4) == ["▄██ "]


def test_the_least_value_still_shows():
    assert lines(bare([1e-9, 0, 100]), 1, 3) == ["▁ █"]


def test_log_scale():
    plot = Plot([-5, 0, 10, 100, 1000, 10_000], log=True, minimum=1, readout=False)
    assert lines(plot, 4, 11) == [
        " 10k      █",
        "         ██",
        "        ███",
        "   1 __████",
    ]
    assert lines(bare([0.1, 1, 10, 100], log=True), 1, 4) == ["▂▄▆█"]


def test_negative_values_hang_from_the_zero_line():
    frame = drawn(Plot([2, 0.5, 0, -0.25, -1.5, -2], readout=False), 4, 11)
    assert frame.lines() == [
        "   2 █     ",
        "   0 █▄_   ",
        "        ▆██",
        "  -2     ▄█",
    ]
    reversed_cells = [
        (y, x) for y in range(4) for x in range(11) if frame[y, x].style & tf.Style.REVERSE
    ]
    assert reversed_cells == [(2, 8), (3, 9)]


def test_both_sides_of_zero_have_one_scale():
    assert lines(bare([1, -1], blitter="1x1"), 5, 2) == ["  ", "█ ", "█ ", " █", " █"]


@pytest.mark.parametrize(
    ("values", "shown"),
    [([], "   "), ([NAN, None], "   "), ([5], "  █"), ([5, 5, 5], "███"), ([-5, -5], " ██")],
)
def test_degenerate_series(values, shown):
    assert lines(bare(values), 1, 3) == [shown]


def test_set_add_and_read_back():
    plot = bare(history=5, maximum=8)
    plot.set_at(1_000_000, 2)
    plot.add_at(1_000_003, 3)
    plot.add_at(1_000_003)
    plot.set_at(999_999, 8)
    plot.set_at(999_998, 8)
    plot.add_at(-7, 8)
    assert plot.x_range == range(999_999, 1_000_004)
    np.testing.assert_array_equal(plot.values, [8, 2, NAN, NAN, 4])
    assert (plot.value, plot.value_at(1_000_000), plot.value_at(1_000_001)) == (4, 2, None)
    assert lines(plot, 1, 6) == [" █▂  ▄"]
    plot.set_at(10**30, 1)
    assert lines(plot, 1, 6) == ["     ▁"]
    plot.clear()
    plot.append(1)
    assert plot.x_range == range(1)


samples = st.integers(0, 9).map(float) | st.none()
operations = st.one_of(
    st.tuples(st.just("append"), samples),
    st.tuples(st.just("extend"), st.lists(samples, max_size=20)),
    st.tuples(st.sampled_from(["set_at", "add_at"]), st.integers(-12, 12), samples),
)


@given(st.integers(1, 8), st.lists(operations, max_size=40))
def test_the_window_is_a_dict_that_forgets(history, steps):
    plot, model = Plot(history=history), {}
    for name, *arguments in steps:
        newest = max(model, default=-1)
        if name in ("append", "extend"):
            values = arguments if name == "append" else arguments[0]
            model |= dict(enumerate(values, newest + 1))
        else:
            x, value = arguments = newest + arguments[0], arguments[1]
            if name == "add_at" and model.get(x) is not None:
                value = model[x] + (value or 0)
            model[x] = value
        getattr(plot, name)(*arguments)
        newest = max(model, default=-1)
        model = {x: value for x, value in model.items() if x > newest - history}
        around = range(newest - 12, newest + 3)
        assert [plot.value_at(x) for x in around] == [model.get(x) for x in around]
        held = [NAN if model.get(x) is None else model[x] for x in plot.x_range]
        np.testing.assert_array_equal(plot.values, held)
        assert set(model) <= set(plot.x_range)


def test_memory_is_bounded():
    plot = Plot(history=100)
    tracemalloc.start()
    plot.extend(np.arange(200_000))
    for value in range(20_000):
        plot.append(value)
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert held < 20_000
    assert plot.values.tolist() == list(range(19_900, 20_000))


async def test_history_survives_a_resize():
    async with drive(bare(range(9), maximum=8), rows=1, cols=9) as pilot:
        await pilot.resize(1, 2)
        assert pilot.lines() == ["▇█"]
        await pilot.resize(0, 0)
        await pilot.resize(1, 10)
        assert pilot.lines() == ["  ▁▂▃▄▅▆▇█"]


def test_every_kind_of_number():
    plot = Plot([1, np.float32(2), Decimal("3"), None, Fraction(1, 2), True, 10**400])
    plot.extend(np.array([4], np.uint8))
    plot.extend(value for value in (Decimal("NaN"), np.int64(5)))
    np.testing.assert_array_equal(plot.values, [1, 2, 3, NAN, 0.5, 1, INF, 4, NAN, 5])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda plot: plot.append("3"), "expected a number"),
        (lambda plot: plot.append(1j), "expected a number"),
        (lambda plot: plot.extend([2, "3"]), "expected a number"),
        (lambda plot: plot.extend(3), "a sequence"),
        (lambda plot: plot.extend(np.ones((2, 2))), "one dimension"),
        (lambda plot: plot.set_at(1.5, 1), "x is a whole number"),
        (lambda plot: plot.add_at(0, []), "expected a number"),
        (lambda plot: plot.feed([1]), "async iterable"),
        (lambda plot: setattr(plot, "maximum", INF), "finite"),
        (lambda plot: setattr(plot, "blitter", "9x9"), "not a valid Blitter"),
        (lambda plot: setattr(plot, "color", []), "at least one"),
        (lambda plot: setattr(plot, "color", ["red", None]), "at least one"),
        (lambda plot: setattr(plot, "direction", "up"), "column"),
        (lambda _: Plot(minimum=2, maximum=2), "below maximum"),
        (lambda _: Plot(log=True, minimum=0), "log scale"),
        (lambda _: Plot(history=0), "at least one sample"),
    ],
)
def test_bad_input_fails_at_the_call_and_changes_nothing(call, message):
    plot = Plot([1])
    with pytest.raises((TypeError, ValueError), match=message):
        call(plot)
    assert plot.values.tolist() == [1]


ends = st.none() | st.floats(allow_nan=False, allow_infinity=False)


@settings(max_examples=600)
@given(
    values=st.lists(st.floats(), max_size=8),
    size=st.tuples(st.integers(0, 8), st.integers(0, 24)),
    state=st.fixed_dictionaries(
        {
            "minimum": ends,
            "maximum": ends,
            "log": st.booleans(),
            "unit": st.sampled_from(["", "B", "秒"]),
            "blitter": st.sampled_from([*CELL_BLITTERS, "pixel"]),
            "direction": st.sampled_from(["row", "column"]),
        }
    ),
)
def test_any_floats_draw_at_any_size(values, size, state):
    plot = Plot(values, title="世界")
    for name, value in state.items():
        setattr(plot, name, value)
    assert [tf.text.width(line) for line in lines(plot, *size)] == [size[1]] * size[0]


@given(st.lists(st.floats(allow_nan=False), min_size=1, max_size=8), st.booleans())
def test_a_larger_value_never_has_a_shorter_bar(values, log):
    frame = lines(bare(sorted(map(abs, values)), log=log), 1, len(values))
    levels = [" ▁▂▃▄▅▆▇█".index(glyph) for glyph in frame[0]]
    assert levels == sorted(levels)


def test_gradients():
    frame = drawn(bare([1], color=["#000000", "#ff0000", "#ffffff"]), 5, 1)
    assert [frame[y, 0].fg.rgb for y in range(5)] == [
        (255, 255, 255),
        (255, 128, 128),
        (255, 0, 0),
        (128, 0, 0),
        (0, 0, 0),
    ]
    stops = [tf.Color.indexed(2), tf.Color.indexed(1)]
    frame = drawn(bare([1], color=stops, direction="column"), 1, 4)
    assert [frame[0, x].fg.index for x in range(4)] == [2, 2, 1, 1]
    assert drawn(bare([1], color=(1, 2, 3)), 2, 1)[1, 0].fg.rgb == (1, 2, 3)


@pytest.mark.parametrize("theme", [tf.Theme.DARK, tf.Theme.LIGHT, tf.Theme.TERMINAL])
async def test_the_theme_colours_the_bars(theme):
    async with drive(tf.App(bare([1]), theme=theme), rows=3, cols=1) as pilot:
        assert pilot.frame[0, 0].fg == theme.series[0]


async def test_a_terminal_without_unicode_or_colour(tmp_path):
    can, screen = tf.Capabilities(unicode=False, colors=0), Emulator(2, 9)
    with (tmp_path / "tee").open("wb") as tee:
        async with drive(Plot([1, 2], readout=False), rows=2, cols=9, capabilities=can, tee=tee):
            pass
    screen.feed((tmp_path / "tee").read_bytes())
    assert screen.lines() == ["   2    #", "   0   ##"]


async def test_pixels():
    plot = bare([4, 1, None, -2], blitter="pixel", minimum=-4, maximum=4, color="#102030")
    async with drive(plot, rows=2, cols=2, capabilities=KITTY):
        pixels = tf.Visual.from_plane(plot.plane.children[0], blitter="pixel").pixels
    assert ["".join(".#"[int(alpha > 0)] for alpha in row) for row in pixels[..., 3]] == [
        "#...",
        "#...",
        "#...",
        "##..",
        "...#",
        "...#",
        "....",
        "....",
    ]
    assert pixels[0, 0].tolist() == [16, 32, 48, 255]


async def test_a_missing_blitter_degrades():
    can = tf.Capabilities(sextants=False)
    async with drive(bare([1, 2], blitter="pixel"), rows=1, cols=1, capabilities=can) as pilot:
        assert pilot.lines() == ["▟"]


async def test_full_cells_have_no_seams_where_the_font_draws_them():
    plot, can = bare([3], maximum=4, color="#ff0000"), tf.Capabilities(sextants=False)
    async with drive(plot, rows=2, cols=1, capabilities=can) as pilot:
        assert pilot.lines() == ["▄", "█"]
        assert (pilot.frame[0, 0].bg, pilot.frame[1, 0].bg) == (
            tf.Theme.DARK.background,
            tf.Color("#ff0000"),
        )


def test_small_sizes_give_the_room_to_the_bars():
    plot = Plot([1, 2], title="世界の負荷")
    assert lines(plot, 0, 0) == []
    assert lines(plot, 1, 1) == ["█"]
    assert lines(plot, 2, 8) == ["世界…  2", "      ▄█"]
    assert lines(plot, 3, 4) == ["…  2", "   █", "  ██"]


async def test_feed_and_threads():
    async def source():
        for value in (2, 4):
            await asyncio.sleep(1)
            yield value

    plot = bare(maximum=8, history=10_000)
    plot.feed(source())
    async with drive(plot, rows=1, cols=3) as pilot:
        await pilot.advance(2)
        assert pilot.lines() == [" ▂▄"]
        threads = [
            threading.Thread(target=lambda: [plot.append(8) for _ in range(2000)]) for _ in range(4)
        ]
        for thread in threads:
            thread.start()
        await pilot.wait_for(lambda: not any(thread.is_alive() for thread in threads))
        assert (pilot.lines(), len(plot.values)) == (["███"], 8002)


async def test_a_widget_that_reads_a_plot_follows_it():
    plot = Plot([1], visible=False)

    class Peak(tf.Widget):
        def draw(self, plane):
            plane.put_text(0, 0, f"{plot.values.max():g}")

    async with drive(tf.Column(plot, Peak()), rows=1, cols=1) as pilot:
        plot.append(7)
        await pilot.settle()
        assert pilot.lines() == ["7"]


def test_a_subclass_sets_defaults_and_spells_values():
    class Money(Plot):
        title = "cash"
        maximum = 8

        def format_value(self, value):
            return f"${value:.0f}"

    assert lines(Money([4], minimum=0), 3, 8) == ["cash  $4", "$8      ", "$0     █"]
