import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

import tuiframe as tf
from tuiframe.testing import drive
from tuiframe.widgets import Label, Sparkline


def lines(spark, rows, cols):
    plane = tf.Pile(rows, cols).new_plane(rows, cols)
    spark.draw(plane)
    return plane.lines()


@pytest.mark.parametrize(
    ("values", "options", "shown"),
    [
        (range(100, 108), {}, "▁▂▃▄▅▆▇█"),
        (range(-7, 1), {}, "▁▂▃▄▅▆▇█"),
        ([1e9, *range(8)], {}, "▁▂▃▄▅▆▇█"),
        ([0, None, 7, math.nan, math.inf, -math.inf], {}, "  ▁ █ █▁"),
        ([-1, 0, 3, 9], {"minimum": 0, "maximum": 7}, "    ▁▁▄█"),
        ([7, 14], {"minimum": 0}, "      ▅█"),
        ([9, 8], {"maximum": 7}, "      ██"),
        ([], {}, "        "),
        ([3], {}, "       ▄"),
        ([3, 3, 3], {}, "     ▄▄▄"),
        ([0, 0, 0], {}, "     ▁▁▁"),
        ([0, 1, 2, 3], {"blitter": "braille"}, "      ⣠⣾"),
        ([0, 1, 0], {"blitter": "1x1"}, "      █ "),
    ],
)
def test_shapes(values, options, shown):
    assert lines(Sparkline(values, **options), 1, 8) == [shown]


async def test_it_is_one_row_unless_given_a_height():
    spark = Sparkline([0, 1], color="#ff0000")
    column = tf.Column(tf.Row(Label("世界"), spark), Sparkline([0, 1], height=2))
    async with drive(column, rows=4, cols=7) as pilot:
        spark.append(0)
        await pilot.settle()
        assert pilot.lines() == ["世界▁█▁", "      █", "     ▁█", "       "]
        assert pilot.frame[0, 5].fg.rgb == (255, 0, 0)


@given(
    st.lists(st.floats(), max_size=6),
    st.none() | st.floats(allow_nan=False, allow_infinity=False),
    st.integers(0, 3),
    st.integers(0, 6),
)
def test_only_a_gap_has_no_bar(values, maximum, rows, cols):
    shown = lines(Sparkline(values, maximum=maximum), rows, cols)
    assert len(shown) == rows
    for glyph, value in zip(shown[-1][::-1] if rows else "", values[::-1], strict=False):
        assert (glyph == " ") == math.isnan(value)
