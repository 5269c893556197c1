import numpy as np
import pytest

import tuiframe as tf
from tuiframe.testing import drive
from tuiframe.widgets import Chart


def note(pilot):
    """The words of the read-out."""
    frame, (rows, cols) = pilot.frame, pilot.app.size
    surface = tf.Theme.DARK.surface
    lines = (
        "".join(frame[y, x].glyph for x in range(cols) if frame[y, x].bg == surface)
        for y in range(rows)
    )
    return [" ".join(line.split()) for line in lines if line]


async def test_keys_zoom_and_pan_within_the_data():
    seen = []
    chart = Chart(range(801), on_zoom=seen.append)
    async with drive(chart, rows=10, cols=40) as pilot:
        await pilot.press("left", "-", "+", "right")
        assert seen == [(200, 600), (250, 650)]
        assert pilot.lines()[-1].split() == ["300", "400", "500", "600"]
        await pilot.press(*["right"] * 9)
        assert chart.x_view == (400, 800)
        await pilot.press("-")
        assert chart.x_view is seen[-1] is None
        count = len(seen)
        chart.x_view = 0, 1
        await pilot.settle()
        assert len(seen) == count


async def test_y_fits_what_shows_until_it_is_zoomed():
    chart = Chart([*[1, 2] * 50, 1000])
    async with drive(chart, rows=10, cols=40) as pilot:
        await pilot.press("+")
        assert chart.locate(1000, 50) is None
        await pilot.press("shift+up")
        low, high = chart.y_view
        await pilot.press("up")
        assert chart.y_view[0] > low
        assert chart.y_view[1] - chart.y_view[0] == pytest.approx(high - low)
        await pilot.press("0")
        assert chart.x_view is chart.y_view is None


async def test_the_wheel_zooms_on_the_pointer_and_a_drag_follows_it():
    chart = Chart(np.zeros(1001))
    async with drive(chart, rows=10, cols=60) as pilot:
        _, col = chart.locate(0, 800)
        for _ in range(4):
            await pilot.wheel(3, col, direction="up")
        assert abs(chart.locate(0, 800)[1] - col) <= 1
        assert chart.locate(0, 400) is None
        _, col = chart.locate(0, 800)
        await pilot.drag((3, col), (3, col - 7))
        assert chart.locate(0, 800)[1] == col - 7
        await pilot.click(3, 30, clicks=2)
        assert chart.x_view is None


async def test_a_cloud_zooms_both_ways():
    chart = Chart([0, 5, 10], x=[5, 0, 10], kind="scatter")
    async with drive(chart) as pilot:
        await pilot.press("+")
        assert 0 < chart.y_view[0] < chart.y_view[1] < 10
        await pilot.press("-", "-")
        assert chart.x_view is chart.y_view is None


async def test_a_window_pans_back_and_then_follows_again():
    chart = Chart(range(101), window=16)
    async with drive(chart) as pilot:
        await pilot.press("left")
        chart.append(101)
        await pilot.settle()
        assert chart.x_view == (82, 98)
        await pilot.press("right", "right")
        assert chart.x_view is None


async def test_the_readout_lists_each_series_and_leaves_with_the_pointer():
    chart = Chart({"a": [1, 2048, 3], "b": [4, 5, 6]}, unit="B", x_unit="m")
    async with drive(tf.Column(chart, tf.Widget(height=1)), rows=12, cols=50) as pilot:
        await pilot.hover(4, chart.locate(1, 1)[1] + 3)
        assert note(pilot) == ["1 m", "● a 2 KiB", "● b 5 B"]
        await pilot.hover(11, 5)
        assert note(pilot) == []


async def test_the_readout_finds_one_spike_in_a_crowded_column():
    values = np.zeros(300_000)
    values[123_457] = 9
    chart = Chart(values)
    async with drive(chart, rows=12, cols=50) as pilot:
        await pilot.hover(*chart.locate(8, 123_457))
        assert note(pilot) == ["123457", "● 9"]


async def test_the_readout_of_a_cloud_is_its_nearest_point():
    chart = Chart(kind="scatter")
    chart.add([0, 9], x=[5, 1], name="a")
    chart.add([8, 0], x=[5, 9], name="b")
    async with drive(chart, rows=12, cols=50) as pilot:
        await pilot.hover(*chart.locate(7, 5.2))
        assert note(pilot) == ["5", "● b 8"]


async def test_keys_step_the_readout_through_stacked_categories():
    chart = Chart({"a": {"p": 1, "q": 2}, "b": {"q": 3, "r": 4}}, kind="bar", stacked=True)
    async with drive(chart, rows=12, cols=50) as pilot:
        await pilot.press("shift+right")
        assert note(pilot) == ["p", "● a 1"]
        await pilot.press("shift+right")
        assert note(pilot) == ["q", "● a 2", "● b 3"]
        await pilot.press("shift+right", "shift+right")
        assert note(pilot) == ["r", "● b 4"]
        await pilot.press("shift+left", "shift+left")
        assert note(pilot) == ["p", "● a 1"]
        await pilot.press("escape")
        assert note(pilot) == []


async def test_a_click_in_the_legend_hides_a_series():
    chart = Chart({"small": [1, 2], "large": [500, 900]})
    async with drive(chart, rows=12, cols=50) as pilot:
        await pilot.click("large")
        assert not chart["large"].visible
        assert chart.locate(500, 0) is None
        await pilot.click("large")
        assert chart.locate(500, 0)
