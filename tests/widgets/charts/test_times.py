"""Times on an axis, whatever the machine's zone is."""

import re
import time
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from tuiframe.testing import drive
from tuiframe.widgets import Chart

PARIS = ZoneInfo("Europe/Paris")


@pytest.fixture(autouse=True, params=["UTC", "Asia/Kolkata", "Europe/Paris", "America/Los_Angeles"])
def local(request, monkeypatch):
    monkeypatch.setenv("TZ", request.param)
    time.tzset()
    yield ZoneInfo(request.param)
    monkeypatch.undo()
    time.tzset()


async def labels(chart, cols=60):
    async with drive(chart, rows=8, cols=cols) as pilot:
        return [label.strip() for label in pilot.lines()[-1].split("  ") if label.strip()]


# The clocks go forward on these days in America and in Europe, and back on the third.
@pytest.mark.parametrize("day", ["2026-03-08", "2026-03-29", "2026-10-25"])
async def test_a_wall_time_is_one_place_whatever_its_type(day):
    hours = [datetime.fromisoformat(day) + timedelta(hours=n) for n in range(6)]
    chart = Chart(pd.Series([1], pd.DatetimeIndex(hours[:1])))
    chart.append(2, x=hours[1])
    chart.append(3, x=np.datetime64(hours[2]))
    chart.append(4, x=pd.Timestamp(hours[3]))
    chart.extend([5], x=pl.Series(hours[4:5]))
    chart.extend([6], x=pa.array(hours[5:]))
    assert np.diff(chart.series[0].x).tolist() == [3600] * 5
    assert (await labels(chart))[1:] == ["01:00", "02:00", "03:00", "04:00", "05:00"]


@pytest.mark.parametrize(
    "make",
    [list, pd.DatetimeIndex, pl.Series, pa.array],
    ids=["list", "pandas", "polars", "pyarrow"],
)
async def test_a_zone_shows_its_own_clock_across_the_start_of_summer_time(make):
    hours = [datetime(2026, 3, 29, hour, tzinfo=UTC).astimezone(PARIS) for hour in range(4)]
    assert await labels(Chart(range(4), x=make(hours)), 44) == ["01:00", "03:00", "04:00", "05:00"]


async def test_an_hour_that_comes_twice_is_told_apart():
    hours = pd.date_range("2026-10-25", periods=2, freq="h", tz="UTC").tz_convert(PARIS)
    assert await labels(Chart([1, 2], x=hours), 44) == ["02:00 CEST", "02:30 CEST", "02:00 CET"]


async def test_posix_seconds_show_in_the_local_zone(local):
    noon = datetime(2026, 7, 1, 12, tzinfo=local).timestamp()
    chart = Chart([1, 2], x=[noon, noon + 3600], x_scale="time")
    assert (await labels(chart))[0] == "12:00"


def test_the_present_follows_a_history_of_wall_times():
    chart = Chart([1], x=[datetime.now() - timedelta(minutes=1)])
    chart.append(2)
    assert np.diff(chart.series[0].x).item() == pytest.approx(60, abs=30)


def test_a_wall_time_takes_the_zone_of_the_series():
    chart = Chart([1], x=[datetime(2026, 7, 1, 12, tzinfo=PARIS)])
    chart.append(2, x=datetime(2026, 7, 1, 13))
    assert np.diff(chart.series[0].x).tolist() == [3600]


@pytest.mark.parametrize(
    ("x", "shown"),
    [
        ([date(1, 1, 1), date(1, 1, 2)], ["Jan 1", "Jan 2"]),
        ([date(9999, 12, 30), date(9999, 12, 31)], ["Dec 30", "Dec 31"]),
        ([datetime(2026, 5, 6, 7, 8)], ["2026-05-06 07:08:00"]),
        ([date(2026, 5, 6)], ["2026-05-06"]),
        (pd.period_range("2021", periods=3, freq="Y"), ["2021", "2022", "2023"]),
        (pd.period_range("2026Q1", periods=4, freq="Q"), ["2026", "Apr", "Jul", "Oct"]),
        (pd.to_timedelta([0, 1, 5], "h"), ["0", "1 h", "2 h", "3 h", "4 h", "5 h"]),
    ],
    ids=["year 1", "year 9999", "one time", "one date", "years", "quarters", "durations"],
)
async def test_the_labels_of(x, shown):
    assert await labels(Chart(range(len(x)), x=x)) == shown


async def test_a_dict_of_times_has_a_time_axis():
    chart = Chart({date(2026, 1, 1): 3, date(2026, 1, 2): 4})
    chart.append({date(2026, 1, 5): 1})
    assert np.diff(chart.series[0].x).tolist() == [86400, 3 * 86400]
    assert await labels(chart) == [f"Jan {day}" for day in range(1, 6)]


@pytest.mark.parametrize("zone", [None, "Asia/Tokyo"])
async def test_a_histogram_of_times_has_bins_from_midnight(zone):
    chart = Chart(pd.date_range("2026", periods=480, freq="h", tz=zone), kind="histogram")
    async with drive(chart, rows=8, cols=60) as pilot:
        await pilot.press("shift+right")
        assert "2026-01-01 – 2026-01-02" in "".join(pilot.lines())
        assert "● 24" in "".join(pilot.lines())


@pytest.mark.parametrize("zone", [None, "Europe/Paris"])
@pytest.mark.parametrize(
    ("period", "end", "expected"),
    [
        ("ME", "2026-04-30", ["Jan", "Feb", "Mar", "Apr"]),
        ("W", "2026-01-25", ["Jan 4", "Jan 11", "Jan 18", "Jan 25"]),
        ("QE", "2027-03-01", ["Mar 2026", "Jun 2026", "Sep 2026", "Dec 2026", "Mar 2027"]),
        ("YE", "2028-06-01", ["2026", "2027", "2028"]),
    ],
)
async def test_the_bars_of_a_period_have_their_own_dates(period, end, expected, zone):
    days = pd.Series(1, pd.date_range("2026-01-01", end, tz=zone))
    assert await labels(Chart(days.resample(period).sum(), kind="bar"), cols=80) == expected


async def bar_widths(chart, row):
    async with drive(chart, rows=8, cols=60) as pilot:
        return [len(bar) for bar in re.findall("[▁-█]+", pilot.lines()[row])]


async def test_a_missing_date_leaves_the_other_bars_alone():
    days = [date(2026, 1, 1), None, date(2026, 1, 3), date(2026, 1, 4)]
    first, *others = await bar_widths(Chart([4, 5, 2, 3], x=days, kind="bar"), -3)
    assert others == [first, first]


async def test_bars_of_one_date_stand_side_by_side():
    def chart():
        return Chart([10, 20, 5], x=[date(2026, 1, day) for day in (1, 1, 3)], kind="bar")

    (both, alone), (taller,) = await bar_widths(chart(), -3), await bar_widths(chart(), 2)
    assert both == alone
    assert abs(2 * taller - both) <= 1
