import threading
import time
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from tuiframe.testing import drive
from tuiframe.widgets import Chart


def points(series):
    return list(zip(series.x.tolist(), series.y.tolist(), strict=True))


def test_every_kind_of_number():
    (series,) = Chart([1, 2.5, np.float32(3), np.int8(4), Decimal("5.5"), None, 10**400]).series
    np.testing.assert_array_equal(series.y, [1, 2.5, 3, 4, 5.5, np.nan, np.inf])


def test_a_data_frame_brings_its_names_and_its_index():
    index = pd.date_range("2026-01-01", periods=2, tz="Asia/Tokyo")
    chart = Chart(pd.DataFrame({"a": [1, 2], "b": [3, 4]}, index=index))
    assert points(chart["b"]) == [(index[0].timestamp(), 3), (index[1].timestamp(), 4)]


def test_the_data_is_copied_and_read_only():
    values = np.arange(3.0)
    (series,) = Chart(values).series
    values[:] = 9
    assert series.y.tolist() == [0, 1, 2]
    with pytest.raises(ValueError, match="read-only"):
        series.y[0] = 1


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda c: c.append("7"), TypeError, "expected a number"),
        (lambda c: c.append({"a": 1, "new": "x"}), TypeError, "expected a number"),
        (lambda c: c.append({"new": 1}, x=[]), TypeError, "expected a number"),
        (lambda c: c.append(1, x="name"), TypeError, "cannot mix"),
        (lambda c: c.extend({"a": [1], "new": [1j]}), TypeError, "expected a number"),
        (lambda c: c.extend([1, 2], x=[1]), ValueError, "2 values, but 1 positions"),
        (lambda c: c.extend([[1, 2]]), ValueError, "one row"),
        (lambda c: c["a"].replace([1, "2"]), TypeError, "expected a number"),
        (lambda c: c.add([1], kind="pie"), ValueError, "'line', 'scatter'"),
        (lambda c: c.add([1], color="nope"), ValueError, "not a colour"),
        (lambda c: c.add([1], bins=[2, 1]), ValueError, "rising"),
        (lambda c: c.add([1], history=0), ValueError, "at least 1"),
        (lambda c: c["b"], KeyError, "no series"),
        (lambda c: c.feed([1]), TypeError, "async iterable"),
        (lambda c: setattr(c, "x_view", (2, 1)), ValueError, "lower value"),
        (lambda c: setattr(c, "maximum", np.nan), ValueError, "finite"),
        (lambda c: setattr(c, "window", 0), ValueError, "longer than 0"),
        (lambda c: Chart(minimum=2, maximum=1), ValueError, "not below"),
    ],
)
def test_bad_input_fails_at_the_call_and_changes_nothing(call, error, words):
    chart = Chart({"a": [5, 6]})
    with pytest.raises(error, match=words):
        call(chart)
    assert [points(series) for series in chart.series] == [[(0, 5), (1, 6)]]


def test_history_keeps_the_newest():
    chart = Chart(range(10), history=3)
    assert points(chart.series[0]) == [(7, 7), (8, 8), (9, 9)]
    for value in range(10, 500):
        chart.append(value)
    chart.extend([500, 501])
    assert points(chart.series[0]) == [(499, 499), (500, 500), (501, 501)]


def test_a_series_that_joins_late_stays_in_step():
    chart = Chart({"a": [1, 2]})
    chart.append({"a": 3, "b": 4})
    assert points(chart["b"]) == [(2, 4)]


def test_a_time_axis_stamps_what_is_appended():
    chart, before = Chart(x_scale="time"), time.time()
    chart.append({"a": 1, "b": 2})
    assert before <= chart["a"].x[0] == chart["b"].x[0] <= time.time()


def test_a_category_takes_its_new_value():
    chart = Chart({"ant": 1, "bee": 2}, kind="bar")
    chart.append(5, x="ant")
    chart.append({"cat": 3, "bee": 4})
    assert chart.series[0].y.tolist() == [5, 4, 3]


def test_clear_and_discard():
    chart = Chart({"a": [1], "b": [2], "c": [3]})
    chart.discard("a")
    chart.discard(chart["c"])
    chart.clear()
    assert [(series.name, len(series)) for series in chart.series] == [("b", 0)]


async def test_changing_a_series_redraws():
    chart = Chart([1, 2], kind="bar")
    async with drive(chart, rows=1, cols=2) as pilot:
        assert pilot.lines() == ["▄█"]
        chart.series[0].replace([4, 1])
        await pilot.settle()
        assert pilot.lines() == ["█▂"]
        chart.series[0].color = "#ff0000"
        await pilot.settle()
        assert pilot.frame[0, 0].fg.rgb == (255, 0, 0)


async def test_bars_may_arrive_in_any_order():
    chart = Chart([8, 2], x=[3, 0], kind="bar")
    async with drive(chart, rows=1, cols=4) as pilot:
        assert pilot.lines() == ["▂ █ "]
        chart.extend([6, 4], x=[2, 1])
        await pilot.settle()
        assert pilot.lines() == ["▂▄▆█"]


@pytest.mark.parametrize("bins", [5, [0, 1, 2, 4, 7, 10]])
async def test_a_growing_histogram_counts_as_numpy_does(bins):
    samples = np.r_[0, 10, np.random.default_rng(2).uniform(0, 10, 70_000)]
    chart = Chart(samples[:60_000], kind="histogram", bins=bins)
    counts, edges = np.histogram(samples, bins)
    async with drive(chart, rows=12, cols=60) as pilot:
        chart.extend([*samples[60_000:], None, np.inf])
        await pilot.settle()
        for count, center in zip(counts, (edges[1:] + edges[:-1]) / 2, strict=True):
            await pilot.hover(*chart.locate(count / 2, center))
            assert f"● {count} " in "".join(pilot.lines())


async def test_feeding():
    async def source(*items):
        for item in items:
            yield item

    chart = Chart({"a": []})
    async with drive(chart) as pilot:
        jobs = chart.feed(source(1, (5, 2), {"a": 3, "b": 4})), chart.add().feed(source((2, 9)))
        await pilot.wait_for(lambda: all(job.done for job in jobs))
    assert [points(s) for s in chart.series] == [[(0, 1), (5, 2), (6, 3)], [(2, 9)], [(6, 4)]]


async def test_threads_lose_no_points():
    chart = Chart()

    def work():
        for value in range(2000):
            chart.append({"a": value})

    threads = [threading.Thread(target=work) for _ in range(3)]
    async with drive(chart) as pilot:
        for thread in threads:
            thread.start()
        await pilot.wait_for(lambda: not any(thread.is_alive() for thread in threads), timeout=60)
    assert chart["a"].x.tolist() == list(range(6000))
