"""Thresholds, bands, markers, `locate` and the second y axis."""

from datetime import datetime, timedelta

import numpy as np
import pytest

import tuiframe as tf
from tuiframe.testing import drive
from tuiframe.widgets import Chart, Plot

DARK = tf.Theme.DARK


def cells_of(pilot, glyph):
    lines = pilot.lines()
    return {(y, x) for y, line in enumerate(lines) for x, each in enumerate(line) if each == glyph}


@pytest.mark.parametrize(
    "make", [Chart, Plot, lambda it: Chart(it, kind="bar"), lambda it: Chart(it, kind="area")]
)
async def test_annotations_lie_behind_the_data_and_can_be_removed(make):
    widget = make(np.arange(30))
    async with drive(widget, rows=12, cols=40) as pilot:
        before = pilot.lines()
        notes = [widget.add_threshold(15, "limit"), widget.add_marker(5, "deploy")]
        notes.append(widget.add_band(22, None, "hot"))
        await pilot.settle()
        assert all(label in "".join(pilot.lines()) for label in ("limit", "deploy", "hot"))
        pairs = zip("".join(before), "".join(pilot.lines()), strict=True)
        assert {old for old, new in pairs if old != new} <= set(" ─_")
        assert {y for y, _ in cells_of(pilot, "╌")} == {widget.locate(15, 5)[0]}
        assert {x for _, x in cells_of(pilot, "╎")} == {widget.locate(15, 5)[1]}
        assert pilot.frame[widget.locate(27, 10)].bg != DARK.background
        assert pilot.frame[widget.locate(19, 10)].bg == DARK.background
        for note in notes:
            note.remove()
        await pilot.settle()
        assert pilot.lines() == before


@pytest.mark.parametrize("make", [Chart, Plot])
async def test_the_range_takes_in_a_threshold(make):
    widget = make([1, 2], unit="ms")
    widget.add_threshold(timedelta(seconds=1))
    async with drive(widget, rows=8, cols=40) as pilot:
        assert {y for y, _ in cells_of(pilot, "╌")} == {widget.locate(1000, 1)[0]}


@pytest.mark.parametrize("make", [Chart, Plot])
async def test_a_band_shows_without_colours(make):
    widget = make([1, 10])
    widget.add_band(4, 6)
    async with drive(widget, rows=8, cols=40, capabilities=tf.Capabilities(colors=0)) as pilot:
        assert cells_of(pilot, "░")


async def test_a_marker_slides_with_the_bars():
    plot = Plot([1, 1, 9, 1])
    plot.add_marker()
    async with drive(plot, rows=8, cols=20) as pilot:
        assert {x for _, x in cells_of(pilot, "╎")} == {19}
        plot.extend([1] * 5)
        await pilot.settle()
        assert {x for _, x in cells_of(pilot, "╎")} == {14}
        plot.extend([1] * 50)
        await pilot.settle()
        assert not cells_of(pilot, "╎")


async def test_a_marker_takes_a_time_or_a_name():
    hours = [datetime(2026, 1, 1, hour) for hour in range(3)]
    for x in (hours, ["a", "b", "c"]):
        chart = Chart([1, 3, 2], x=x)
        chart.add_marker(x[1])
        async with drive(chart, rows=8, cols=40) as pilot:
            assert {x for _, x in cells_of(pilot, "╎")} == {chart.locate(3, x[1])[1]}


@pytest.mark.parametrize("direction", ["row", "column"])
@pytest.mark.parametrize("values", [[2, 10, 5, 7.5], [-8, 3, 10, -1]])
async def test_locate_finds_the_end_of_a_bar(values, direction):
    plot = Plot(values, direction=direction, readout=False)
    assert plot.locate(1, 0) is None
    async with drive(plot, rows=11, cols=30) as pilot:
        for x, value in enumerate(values):
            (row, col), sign = plot.locate(value, x), 1 if value > 0 else -1
            beyond = (row - sign, col) if direction == "row" else (row, col + sign)
            assert pilot.lines()[row][col] != " "
            assert beyond not in {at for glyph in "█▄▌" for at in cells_of(pilot, glyph)}
        assert plot.locate(99, 0) is plot.locate(1, 4) is None


async def test_a_second_axis_has_a_range_and_a_unit_of_its_own():
    chart = Chart([0, 100], unit="%", y2_unit="ms")
    chart.add([2000, 0], axis="y2", name="p99")
    async with drive(chart, rows=8, cols=30) as pilot:
        assert pilot.lines() == [
            "                   ━━ p99 (y2)",
            "100% ⠦⢄⡀───────────────⢀⡠⠴ 2 s",
            "       ⠈⠉⠒⠢⢄⣀     ⣀⡠⠔⠒⠉⠁      ",
            " 50% ────────⣉⠶⠶⠶⣉──────── 1 s",
            "       ⢀⣀⠤⠒⠊⠉     ⠉⠑⠒⠤⣀⡀      ",
            "  0% ⠒⠊⠁               ⠈⠑⠒ 0  ",
            "     ┬───────────────────┬    ",
            "     0                   1    ",
        ]
        assert chart.locate(2000, 0, axis="y2") == chart.locate(100, 0)
        await pilot.press("shift+right")
        assert "p99  2 s" in "".join(pilot.lines())


@pytest.mark.parametrize(
    ("call", "error"),
    [
        (lambda it: it.add_threshold(None), TypeError),
        (lambda it: it.add_threshold("high"), TypeError),
        (lambda it: it.add_threshold(float("nan")), ValueError),
        (lambda it: it.add_band(5, 1), ValueError),
        (lambda it: it.add_marker(0, color="no such colour"), ValueError),
    ],
)
@pytest.mark.parametrize("make", [Chart, Plot])
def test_a_bad_annotation_is_refused_at_the_call(make, call, error):
    with pytest.raises(error):
        call(make([1]))


async def test_the_label_of_a_band_stays_in_it_when_data_fills_it():
    chart = Chart([9] * 10 + [0] * 10, kind="area", maximum=8)
    chart.add_band(2, 8, "backup", axis="x")
    async with drive(chart, rows=8, cols=50) as pilot:
        (start,) = [line.index("backup") for line in pilot.lines() if "backup" in line]
        assert chart.locate(1, 2)[1] <= start <= chart.locate(1, 8)[1]
