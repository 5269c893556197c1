"""The same data gives the same table, whatever holds it, and sorts as its type does."""

import random
import sqlite3
import time
from collections import namedtuple
from contextlib import closing
from dataclasses import make_dataclass
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import tuiframe as tf
from tuiframe.testing import drive
from tuiframe.widgets import Table, TableColumn

BIG = 1_790_000_000_000_000_000
PARIS = ZoneInfo("Europe/Paris")
DAY = datetime(2026, 3, 29)  # The clocks of Paris go forward at 2:00.

# Three values from the middle one to the greatest and the least, and how each shows.
DTYPES = {
    "int": ([7, 250, -3], ["7", "250", "-3"]),
    "big int": ([BIG + 2, BIG + 3, BIG + 1], [str(BIG + 2), str(BIG + 3), str(BIG + 1)]),
    "float": ([1.5, 12.25, -0.125], ["1.500", "12.250", "-0.125"]),
    "decimal": ([Decimal("2.50"), Decimal("10.00"), Decimal("-1.25")], ["2.50", "10.00", "-1.25"]),
    "text": (["Host10", "世界", "host2"], ["Host10", "世界", "host2"]),
    "numeric text": (["9", "1,200", "-20"], ["9", "1,200", "-20"]),
    "date": ([date(2026, 1, 9), date(9999, 12, 31), date(1, 1, 1)], None),
    "wall time": ([DAY + timedelta(hours=hours) for hours in (2.5, 3, 1)], None),
    "zoned time": ([DAY.replace(hour=hour, tzinfo=PARIS) for hour in (3, 4, 1)], None),
    "duration": (
        [timedelta(seconds=90), timedelta(days=2), timedelta(seconds=-5)],
        ["0:01:30", "2 days, 0:00:00", "-0:00:05"],
    ),
    "list": ([[9, 1], [10], [9]], None),
    "struct": ([{"x": 9}, {"x": 10}, {"x": -1}], None),
}
Row = namedtuple("Row", "v")
Record = make_dataclass("Record", ["v"])


def masked(values):
    if getattr(values[0], "tzinfo", None) or isinstance(values[0], list | dict | Decimal):
        return {"v": np.array([*values, 0], object)[:-1]}
    dtype = {date: "M8[D]", datetime: "M8[ns]", timedelta: "m8[ns]"}.get(type(values[0]))
    filled = np.array([values[0] if value is None else value for value in values], dtype)
    return {"v": np.ma.array(filled, mask=[value is None for value in values])}


def in_duckdb(values):
    connection = duckdb.connect()
    connection.execute("set timezone = 'Europe/Paris'")
    return connection.from_arrow(pa.table({"v": values}))


SOURCES = {
    "dicts": lambda values: [{"v": value} for value in values],
    "named tuples": lambda values: [Row(value) for value in values],
    "dataclasses": lambda values: [Record(value) for value in values],
    "dict of lists": lambda values: {"v": values},
    "masked array": masked,
    "pandas": lambda values: pd.DataFrame(
        {"v": pd.array(values, "Int64") if type(values[0]) is int else values}
    ),
    "pandas on arrow": lambda values: pa.table({"v": values}).to_pandas(types_mapper=pd.ArrowDtype),
    "polars": lambda values: pl.DataFrame({"v": values}),
    "lazy polars": lambda values: pl.LazyFrame({"v": values}),
    "pyarrow": lambda values: pa.table({"v": values}),
    "record batch": lambda values: pa.record_batch({"v": values}),
    "duckdb": in_duckdb,
}


def cells(pilot):
    return [line[1:].strip() for line in pilot.lines()[1:]]


async def screen(table, rows=5, cols=50):
    async with drive(table, rows=rows, cols=cols) as pilot:
        return [line.rstrip() for line in pilot.lines() if line.strip()]


@pytest.mark.parametrize("dtype", DTYPES)
async def test_every_source_shows_and_sorts_alike(dtype):
    (middle, most, least), texts = DTYPES[dtype]
    a, b, c = texts or map(str, DTYPES[dtype][0])
    screens = {}
    for name, make in SOURCES.items():
        async with drive(Table(make([middle, None, most, least])), rows=5, cols=30) as pilot:
            assert cells(pilot) == [a, "–", b, c], name
            await pilot.press("s")
            assert cells(pilot) == [c, a, b, "–"], name
            await pilot.press("S")
            assert cells(pilot) == [b, a, c, "–"], name
            screens[name] = pilot.lines()
    assert screens == dict.fromkeys(SOURCES, screens["dicts"])


@pytest.mark.parametrize("dtype", DTYPES)
def test_a_long_column_sorts_as_a_short_one_does(dtype):
    middle, most, least = DTYPES[dtype][0]
    kinds = random.Random(1).choices(range(4), k=2300)
    values = [middle, *([least, middle, most, None][kind] for kind in kinds)]
    ranks = [1, *kinds]
    for name in ("dicts", "masked array", "pandas", "polars", "pyarrow"):
        table = Table(SOURCES[name](values), sort_by="v", descending=name < "p")
        sign = -1 if table.descending else 1
        expected = sorted(
            range(len(ranks)), key=lambda at: 9 if ranks[at] == 3 else sign * ranks[at]
        )
        table.list_adapter().finish()
        assert table.list_adapter().shown.tolist() == expected, name


@pytest.mark.parametrize("zone", ["UTC", "Asia/Kolkata", "America/Denver"])
async def test_times_show_in_their_own_zone_whatever_the_machine_has(zone, monkeypatch):
    times = [datetime(2026, 10, 25, hour, 30, tzinfo=UTC).astimezone(PARIS) for hour in (1, 0)]
    with monkeypatch.context() as patch:
        patch.setenv("TZ", zone)
        time.tzset()
        lines = [await screen(Table(make(times), sort_by="v")) for make in SOURCES.values()]
    time.tzset()
    assert {tuple(each[1:]) for each in lines} == {
        ("▌2026-10-25 02:30:00+02:00", " 2026-10-25 02:30:00+01:00")
    }


@pytest.mark.parametrize("count", [1, 800])
@pytest.mark.parametrize("library", ["pandas", "polars", "pyarrow", "duckdb"])
def test_ordered_categories_keep_their_order_through_updates(library, count):
    levels, values = ["low", "medium", "high"], ["high", "low", "medium"] * count
    frame = pd.DataFrame(
        {"id": range(3 * count), "v": pd.Categorical(values, levels, ordered=True)}
    )
    made = {
        "pandas": lambda: frame,
        "polars": lambda: pl.DataFrame(
            {"id": frame["id"], "v": pl.Series(values, dtype=pl.Enum(levels))}
        ),
        "pyarrow": lambda: pa.table(frame),
        "duckdb": lambda: duckdb.connect().from_df(frame),
    }
    table = Table(made[library](), key="id", sort_by="v")
    assert [row["v"] for row in table.shown] == sorted(values, key=levels.index)
    table.update({"id": 1, "v": "high"}, {"id": -1, "v": "low"})
    values = [values[0], "high", *values[2:], "low"]
    assert [row["v"] for row in table.shown] == sorted(values, key=levels.index)
    table.descending = True
    assert [row["v"] for row in table.shown] == sorted(values, key=levels.index, reverse=True)


@pytest.mark.parametrize(
    "ordered",
    [
        ["a1b", "A2", "a02x", "a10", "Émile", "Zoë"],
        ["1.2.9", "1.2.10", "1.10.0", "2.0.0rc1"],
        ["10.0.0.2", "10.0.0.10", "10.0.1.1", "192.168.100.200"],
        ["-1e3", "(20)", "-0.5", ".25", "0.5", " 3 ", "$1,200.50", str(BIG), str(BIG + 1)],
        ["-2,5", "0,25", "0,5", "12", "1.200,75"],
        ["5%", "12.5%", "100%"],
        [(1, "b"), (2, None), (10, "a")],
        [datetime(2026, 1, 1, 5), np.datetime64("2026-01-01T06"), date(2026, 1, 2)],
        [2**53, 2**53 + 1, 1e17, 2**64],
    ],
)
def test_values_sort_as_people_expect(ordered):
    for count in (1, 900):
        rows = [[value] for value in ordered[::-1] * count]
        shown = [value for (value,) in Table(rows, ["v"], sort_by="v").shown]
        assert list(map(id, shown)) == [id(value) for value in ordered for _ in range(count)]


async def test_numeric_text_lines_up_and_its_gaps_come_last():
    rows = [{"ms": text} for text in ("n/a", "12.25", "", "100", "9.5")]
    assert await screen(Table(rows, sort_by="ms", descending=True), rows=6) == [
        "   ▼ ms",
        "▌100",
        "  12.25",
        "   9.5",
        "    n/a",
    ]
    column = TableColumn("ms", format=",.1f")
    assert (await screen(Table([{"ms": "1200"}, {"ms": "n/a"}], [column])))[1:] == [
        "▌1,200.0",
        "     n/a",
    ]


@pytest.mark.parametrize(
    ("index", "expected"),
    [
        (pd.period_range("2026-01", periods=2, freq="M"), ["2026-01", "2026-02"]),
        (pd.to_timedelta([90, 5], "s"), ["0:01:30", "0:00:05"]),
        (pd.interval_range(8, 12, periods=2), ["(8, 10]", "(10, 12]"]),
        (pd.MultiIndex.from_tuples([("eu", 1), ("us", 2)]), ["eu  1", "us  2"]),
        (pd.Index([404, 500]), ["404", "500"]),
        (pd.RangeIndex(2, name="step"), ["0", "1"]),
        (pd.RangeIndex(2), ["", ""]),
    ],
)
@pytest.mark.parametrize("kind", [pd.Series, pd.DataFrame])
async def test_a_pandas_index_shows_unless_it_only_numbers_the_rows(kind, index, expected):
    lines = await screen(Table(kind(["a", "b"], index)))
    assert [line[1:-1].strip() for line in lines[1:]] == expected


def test_the_row_numbers_of_a_filtered_frame_are_not_part_of_its_rows():
    frame = pd.DataFrame({"host": ["a", "b", "c"], "n": [1, 2, 3]})
    table = Table(frame[frame.n > 1], key="host")
    table.update(("c", 9))
    assert table.shown == [{"host": "b", "n": 2}, ("c", 9)]


def query(factory):
    with closing(sqlite3.connect(":memory:")) as db:
        db.row_factory = factory
        return Table(db.execute("select 1 id, 9 id union all select 2, 8"))


@pytest.mark.parametrize(
    "make",
    [
        lambda: query(None),
        lambda: query(sqlite3.Row),
        lambda: Table(pd.DataFrame([[1, 9], [2, 8]], columns=["id", "id"])),
        lambda: Table(pa.table([[1, 2], [9, 8]], names=["id", "id"])),
        lambda: Table([(1, 9), (2, 8)], ["id", "id"]),
    ],
)
async def test_two_columns_of_one_name_show_and_sort_apart(make):
    table = make()
    async with drive(table, rows=3, cols=9) as pilot:
        assert pilot.lines() == [" id  id  ", "▌ 1   9  ", "  2   8  "]
        await pilot.press("s", "s")
        assert (table.sort_by, cells(pilot)) == ("id (2)", ["2   8", "1   9"])
        await pilot.press("s")
        assert table.sort_by is None


async def test_a_field_that_the_first_row_lacks_gets_a_column():
    assert await screen(Table([{"a": 1}, {"A": 2, "a": 3}])) == [" a  A", "▌1  –", " 3  2"]
    assert await screen(Table([(1,), (2, 3)])) == [" 0  1", "▌1  –", " 2  3"]
    table = Table([{"a": 1}] * 30_000 + [{"a": 2, "late": 3}])
    async with drive(table, rows=3, cols=20) as pilot:
        await pilot.press("end")
        table.append({"a": 4, "new": 5})
        await pilot.settle()
        assert pilot.lines()[0].split() == ["a", "late", "new"]


@pytest.mark.parametrize(
    ("options", "where"),
    [
        ({"columns": ["host", TableColumn("load", format=lambda n: 1 / n)]}, "the column 'load'"),
        ({"columns": ["host", TableColumn("load", fg=lambda n: 1 / n and None)]}, "column 'load'"),
        ({"columns": [TableColumn("inverse", field=lambda row: 1 / row[1])]}, "column 'inverse'"),
        ({"row_bg": lambda row: 1 / row[1] and None}, "a row's style"),
        ({"filter": lambda row: 1 / row[1]}, "the filter"),
    ],
)
async def test_an_error_in_a_function_names_the_row_and_the_column(options, where):
    with pytest.raises(ZeroDivisionError, match=rf"{where}, at row 1: \('bee', 0\)"):
        await screen(Table([("ant", 2), ("bee", 0)], **options))


def test_what_is_no_column_is_refused_by_name_and_type():
    with pytest.raises(TypeError, match="'load' holds a float"):
        Table({"host": ["a"], "load": 0.5})


async def test_a_series_of_any_library_is_one_column():
    for series in (
        pl.Series("value", [2, None]),
        pa.array([2, None]),
        np.ma.masked_equal([2, 0], 0),
    ):
        assert await screen(Table(series)) == [" value", "▌    2", "     –"]


@pytest.mark.parametrize("source", ["dicts", "polars"])
@pytest.mark.parametrize("seed", range(2))
def test_changes_in_the_middle_of_a_sort_end_in_the_right_order(source, seed):
    rng = random.Random(seed)

    def row(key):
        return {"id": key, "v": rng.choice([None, *range(50)])}

    model = {key: row(key) for key in range(2500)}
    rows = list(model.values())
    table = Table(rows if source == "dicts" else pl.DataFrame(rows), key="id", sort_by="v")
    for step in range(150):
        keys = rng.sample(range(3000), rng.choice([1, 1, 30, 400]))
        if rng.random() < 0.6:
            model |= (new := {key: row(key) for key in keys})
            table.update(*new.values())
        else:
            for key in keys:
                model.pop(key, None)
            table.discard(*keys)
        table.descending ^= rng.random() < 0.1
        table.list_adapter().sync(0)
        if step % 15 == 14:
            sign = -1 if table.descending else 1
            key = lambda row: 99 if row["v"] is None else sign * row["v"]  # noqa: B023, E731
            assert table.shown == sorted(model.values(), key=key)


async def test_text_that_is_saved_in_any_way_cannot_act_on_the_terminal():
    texts = ["\ufeffid", "a\r\nb", "\x1b]0;x\x07", "\udce9", "%s %d", "a\0b", "x" * 1_000_000]
    table = Table([[text, 1] for text in texts], ["%", "n"], sort_by="%")
    async with drive(table, rows=9, cols=70) as pilot:
        assert {tf.text.width(line) for line in pilot.lines()} == {70}
        assert [line.rstrip()[-1] for line in pilot.lines()[1:8]] == ["1"] * 7
        await pilot.type("/%d")
        assert table.shown == [["%s %d", 1]]


def test_spaces_around_a_text_do_not_move_it_in_the_order():
    table = Table([(" host10",), ("host2 ",), ("café",)], ["name"], sort_by="name")
    assert table.shown == [("café",), ("host2 ",), (" host10",)]


def test_a_query_finds_a_value_in_the_last_of_very_many_columns():
    cells = np.ones((3, 10_050), int)
    cells[1, -1] = 77
    table = Table(cells)
    table.query = "77"
    assert [row[-1] for row in table.shown] == [77]
