"""The same data gives the same screen, whatever it comes in."""

import sqlite3
from contextlib import closing
from dataclasses import make_dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from fractions import Fraction

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import tuiframe as tf
from tuiframe.testing import drive, to_ansi
from tuiframe.widgets import Chart, Gauge, Heatmap, Plot, ProgressBar, Sparkline, Stat, Table

# Each has its values, their type in pyarrow, and the numpy type that holds them, if one does.
DTYPES = {
    "int8": ([3, -100, 100, 7], pa.int8(), "i1"),
    "uint64": ([3, 2**63 + 2048, 2**62, 7], pa.uint64(), "u8"),
    "int and null": ([3, None, 9, 7], pa.int64(), "i8"),
    "float32": ([0.5, 2.25, -1.0, 8.0], pa.float32(), "f4"),
    "float and null": ([0.5, None, -1.5, 1e3], pa.float64(), "f8"),
    "bool": ([True, False, None, True], pa.bool_(), "?"),
    "decimal": (
        [Decimal("1.25"), None, Decimal("3.50"), Decimal("2.00")],
        pa.decimal128(5, 2),
        "O",
    ),
    "duration": (
        [timedelta(hours=n) if n else None for n in (1, 0, 5, 2)],
        pa.duration("us"),
        "m8[us]",
    ),
}
X_TYPES = {
    "int": ([2021, 2022, 2024, 2025], pa.int32(), "i4"),
    "text": (["ant", "bee", "ant", "世界"], pa.string(), "U3"),
    "date": ([date(2026, 3, day) for day in (1, 2, 5, 9)], pa.date32(), "M8[D]"),
    "time": ([datetime(2026, 3, 29, hour) for hour in (1, 2, 3, 7)], pa.timestamp("us"), "M8[us]"),
    "duration": ([timedelta(minutes=n) for n in (0, 10, 30, 90)], pa.duration("us"), "m8[us]"),
}


def arrow(columns):
    return pa.table({name: pa.array(values, kind) for name, (values, kind, _) in columns.items()})


def rows(columns):
    return list(zip(*(values for values, _, _ in columns.values()), strict=True))


def masked(values, _, dtype):
    filled = [values[0] if value is None else value for value in values]
    return np.ma.array(np.array(filled, dtype), mask=[value is None for value in values])


def dataclasses(columns):
    kind = make_dataclass("Row", list(columns))
    return [kind(*row) for row in rows(columns)]


def sqlite(columns):
    """None for what sqlite cannot hold."""
    flat = [value for row in rows(columns) for value in row]
    if {type(value) for value in flat} - {int, float, str, type(None)} or 2**62 in flat:
        return None
    select = "select " + ", ".join(f"? as {name}" for name in columns)
    with closing(sqlite3.connect(":memory:")) as db:
        db.row_factory = sqlite3.Row
        return db.execute(" union all ".join([select] * 4), flat).fetchall()


NULLABLE = {pa.int64(): pd.Int64Dtype(), pa.bool_(): pd.BooleanDtype()}
FRAMES = {
    "dicts": lambda it: [dict(zip(it, row, strict=True)) for row in rows(it)],
    "dataclasses": dataclasses,
    "sqlite": sqlite,
    "numpy": lambda it: {name: masked(*column) for name, column in it.items()},
    "pandas": lambda it: arrow(it).to_pandas(types_mapper=NULLABLE.get),
    "pandas on arrow": lambda it: arrow(it).to_pandas(types_mapper=pd.ArrowDtype),
    "polars": lambda it: pl.from_arrow(arrow(it)),
    "lazy polars": lambda it: pl.from_arrow(arrow(it)).lazy(),
    "pyarrow": arrow,
    "record batch": lambda it: arrow(it).to_batches()[0],
    "duckdb": lambda it: duckdb.from_arrow(arrow(it)),
}
SERIES = {
    "iterator": lambda it: iter(it["v"][0]),
    "numpy": lambda it: masked(*it["v"]),
    "pandas": lambda it: arrow(it).to_pandas()["v"],
    "nullable pandas": lambda it: arrow(it).to_pandas(types_mapper=NULLABLE.get)["v"],
    "polars": lambda it: pl.from_arrow(arrow(it))["v"],
    "pyarrow": lambda it: arrow(it)["v"].chunk(0),
    "chunks": lambda it: pa.chunked_array([arrow(it)["v"].chunk(0)[at : at + 2] for at in (0, 2)]),
}


async def screens(widgets):
    """The screen of each widget, colours included."""
    holder, found = tf.Column(), {}
    async with drive(holder, rows=8, cols=30) as pilot:
        for name, widget in widgets.items():
            holder.mount(widget)
            await pilot.settle()
            found[name] = to_ansi(pilot.frame)
            widget.remove()
    return found


async def check_alike(make, plain, sources, columns):
    made = {name: source(columns) for name, source in sources.items()}
    made = {name: make(data) for name, data in made.items() if data is not None}
    found = await screens({"plain": make(plain)} | made)
    assert len(set(found["plain"].split("\n"))) > 1
    assert [name for name, screen in found.items() if screen != found["plain"]] == []


def plain(columns):
    return {name: values for name, (values, _, _) in columns.items()}


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize("widget", [Chart, Plot, Sparkline, Stat])
async def test_a_series(widget, dtype):
    columns = {"v": DTYPES[dtype]}
    sources = SERIES if widget is Chart else SERIES | {f"{k} frame": v for k, v in FRAMES.items()}
    await check_alike(widget, DTYPES[dtype][0], sources, columns)


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize("widget", [Chart, Heatmap, Table])
async def test_a_frame(widget, dtype):
    values, *types = DTYPES[dtype]
    columns = {"v": DTYPES[dtype], "w": (values[::-1], *types)}
    await check_alike(widget, plain(columns), FRAMES, columns)


@pytest.mark.parametrize("dtype", X_TYPES)
@pytest.mark.parametrize("kind", ["line", "bar"])
async def test_the_name_of_a_column_as_x(kind, dtype):
    columns = {"t": X_TYPES[dtype], "v": DTYPES["int and null"]}
    sources = FRAMES | {"index": lambda it: arrow(it).to_pandas().set_index("t")}
    await check_alike(lambda it: Chart(it, x="t", kind=kind), plain(columns), sources, columns)


class Tensor:
    shape = (1,)

    def item(self):
        return 25.0


class Quantity:
    def __float__(self):
        return 25.0


def appended(widget):
    def make(value):
        made = widget([10])
        made.append(value)
        return made

    return make


NUMBERS = [25, np.uint8(25), np.float16(25), np.array(25), np.array([[25.0]]), Decimal(25)]
NUMBERS += [Fraction(50, 2), pa.scalar(25), pd.Series([25]), pl.Series([25]), Tensor(), Quantity()]
NULLS = [None, np.nan, Decimal("NaN"), pd.NA, pd.NaT, np.ma.masked, np.timedelta64("NaT", "s")]
NULLS += [pa.scalar(None, pa.float64())]


@pytest.mark.parametrize("values", [NUMBERS, NULLS], ids=["numbers", "nulls"])
@pytest.mark.parametrize(
    "make",
    [Gauge, lambda it: ProgressBar(it, maximum=50), *map(appended, [Chart, Plot, Sparkline, Stat])],
    ids=["Gauge", "ProgressBar", "Chart", "Plot", "Sparkline", "Stat"],
)
async def test_one_value(make, values):
    widgets = dict(enumerate(map(make, values)))
    if isinstance(widgets[0], ProgressBar):  # Without a value it sweeps, so no two screens match.
        assert {widget.value for widget in widgets.values()} == {values[0]}
    else:
        assert len(set((await screens(widgets)).values())) == 1


@pytest.mark.parametrize("source", ["dicts", "pandas", "polars", "pyarrow", "duckdb", "sqlite"])
@pytest.mark.parametrize("widget", [Chart, Heatmap])
def test_text_is_refused_with_its_column_and_its_type(widget, source):
    with pytest.raises(TypeError, match=r"'ant' \(str\).* column 'host'"):
        widget(FRAMES[source]({"v": DTYPES["int8"], "host": X_TYPES["text"]}))


@pytest.mark.parametrize("widget", [Chart, Plot, Stat, lambda it, unit: Gauge(it[0], unit=unit)])
def test_a_duration_is_refused_under_a_unit_that_is_no_time(widget):
    with pytest.raises(TypeError, match="a duration cannot be shown in the unit 'B'"):
        widget([timedelta(seconds=3)], unit="B")


def test_a_heatmap_takes_the_names_of_its_rows_and_columns():
    hours = pd.DataFrame({"day": ["Mon", "Tue"], "hour": [0, 1], "n": [5, 6]})
    heatmap = Heatmap(hours.pivot_table("n", "day", "hour"))
    assert (heatmap.row_labels, heatmap.column_labels) == (("Mon", "Tue"), ("0", "1"))
    heatmap = Heatmap(pl.from_pandas(hours))
    assert (heatmap.row_labels, heatmap.column_labels) == (("Mon", "Tue"), ("hour", "n"))
