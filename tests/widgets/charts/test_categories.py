"""Bars and their names."""

import pandas as pd
import pytest

from tuiframe.testing import drive
from tuiframe.widgets import Chart


async def show(chart, rows=7, cols=60):
    async with drive(chart, rows=rows, cols=cols) as pilot:
        return pilot.lines()


@pytest.mark.parametrize("cols", [48, 60, 100])
async def test_every_bar_has_a_name_of_its_own(cols):
    chart = Chart({f"prod-eu-west-api-{n}": n for n in range(1, 10)}, kind="bar")
    assert [name[-1] for name in (await show(chart, cols=cols))[-1].split()] == list("123456789")


async def test_bars_that_lie_down():
    assert await show(Chart({"checkout": 4, "世界": 2.25, "ads": 1}, kind="barh"), 4, 32) == [
        "checkout▕████████████████████┊  ",
        "    世界▕███████████▎        ┊  ",
        "     ads▕█████     ┊         ┊  ",
        "         0         2         4  ",
    ]


@pytest.mark.parametrize("count", [7, 8, 13, 29, 100])
async def test_a_row_that_bars_share_names_them_all(count):
    chart = Chart({f"h{n}": n + 1 for n in range(count)}, kind="barh")
    async with drive(chart, rows=7, cols=60) as pilot:
        named = [line.split("▕")[0].replace("h", "").split("–") for line in pilot.lines()[:-1]]
        rows = [
            row for row, ends in enumerate(named) for _ in range(int(ends[0]), int(ends[-1]) + 1)
        ]
        assert rows == [chart.locate(1, f"h{n}")[0] for n in range(count)]


FRAME = pd.DataFrame(
    {"zone": ["eu", "eu", "us"], "code": [200, 200, 404], "ok": [True] * 2 + [False]}
)


@pytest.mark.parametrize(
    ("data", "names"),
    [
        (FRAME["code"].value_counts(), ["200", "404"]),
        (FRAME.groupby("code").size(), ["200", "404"]),
        (FRAME.groupby("ok").size(), ["False", "True"]),
        (FRAME.groupby(["zone", "code"]).size(), ["eu, 200", "us, 404"]),
        (pd.cut(FRAME["code"], [0, 299, 599]).value_counts(), ["(0, 299]", "(299, 599]"]),
        (pd.Series([1, 2, 3], ["a", "b", "a"]), ["a", "b", "a"]),
        ({"a": 1, None: 2}, ["a", "–"]),
    ],
)
async def test_the_keys_of_the_data_name_the_bars(data, names):
    last = (await show(Chart(data, kind="bar")))[-1]
    assert [name.strip() for name in last.split("  ") if name.strip()] == names


@pytest.mark.parametrize("method", ["append", "extend", "replace"])
@pytest.mark.parametrize("make", [dict, pd.Series, lambda it: {"2026": it}])
async def test_a_chart_is_updated_with_what_made_it(make, method):
    if make is pd.Series and method == "append":
        method = "extend"
    chart, new = Chart(make({"ant": 1, "bee": 2}), kind="bar"), {"ant": 5, "bee": 3, "cat": 1}
    getattr(chart, method)(make(new))
    assert await show(chart) == await show(Chart(make(new), kind="bar"))
