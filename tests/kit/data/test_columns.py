import sqlite3
from contextlib import closing
from datetime import UTC, datetime

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from tuiframe.kit import data


def test_two_columns_of_one_name_stay_two():
    with closing(sqlite3.connect(":memory:")) as db:
        sources = [
            db.execute("select 1 as id, 2 as id"),
            pd.DataFrame([[1, 2]], columns=["id", "id"]),
            pa.table([[1], [2]], names=["id", "id"]),
            pa.record_batch([[1], [2]], names=["id", "id"]),
        ]
        for columns in map(data.read_columns, sources):
            assert [(each.name, each.tolist()) for each in columns] == [("id", [1]), ("id", [2])]
            with pytest.raises(ValueError, match="2 columns are named 'id'"):
                data.find_column(columns, "id")


@pytest.mark.parametrize(
    "null",
    [None, np.nan, np.float32("nan"), pd.NA, pd.NaT, np.ma.masked, pa.scalar(None, pa.int8())],
    ids=repr,
)
def test_every_kind_of_null_is_a_gap(null):
    assert data.is_missing(null)
    np.testing.assert_array_equal(data.read_column([1, null]).floats(), [1, np.nan])


@pytest.mark.parametrize(
    "make",
    [list, lambda it: pd.Series(it, dtype="Int64"), pl.Series, pa.array],
    ids=["list", "pandas", "polars", "pyarrow"],
)
def test_a_large_integer_beside_a_null_keeps_its_last_digit(make):
    values, missing = data.read_column(make([2**62 + 1, None])).array()
    assert (int(values[0]), missing.tolist()) == (2**62 + 1, [False, True])


def test_ordered_categories_keep_their_order():
    order = ["low", "high"]
    sources = [
        pd.Series(pd.Categorical(["high"], order, ordered=True)),
        pl.Series(["high"], dtype=pl.Enum(order)),
        pa.DictionaryArray.from_arrays([1], order, ordered=True),
        duckdb.sql("select 'high'::enum('low', 'high')"),
    ]
    for column in map(data.read_column, sources):
        assert (column.kind, column.categories) == ("category", ("low", "high"))


def test_a_zone_survives():
    moment = datetime(2026, 1, 1, tzinfo=UTC)
    sources = [
        pd.Series([moment]).dt.tz_convert("Asia/Tokyo"),
        pl.Series([moment]).dt.convert_time_zone("Asia/Tokyo"),
        pa.array([moment], pa.timestamp("us", "Asia/Tokyo")),
    ]
    for column in map(data.read_column, sources):
        assert moment.astimezone(column.zone).hour == 9
        assert column.floats().tolist() == [moment.timestamp()]


def test_an_index_is_kept_unless_it_only_counts():
    assert data.read_column(pd.Series([5, 6])).index is None
    assert data.read_column(pd.Series([5, 6], [2020, 2021])).index.tolist() == [2020, 2021]
    assert data.read_column(pd.Series([0, 0, 1]).value_counts()).index.tolist() == [0, 1]


def test_a_date_is_labelled_without_its_midnight():
    days = pd.to_datetime(["2026-01-01 00:00", "2026-01-01 06:00", None])
    assert data.read_column(days).labels() == ["2026-01-01", "2026-01-01 06:00:00", "–"]


@pytest.mark.parametrize(
    ("text", "number"),
    [("1,200.5", 1200.5), ("-$3", -3), ("(7)", -7), ("12%", 12), ("worker-3", None), ("1,2", None)],
)
def test_numbers_as_people_write_them(text, number):
    assert data.parse_number(text) == number


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("1,200.50-", -1200.5),
        ("3- EUR", -3),
        ("\uff11\uff12\uff0e\uff15", 12.5),  # In full width.
        ("-3-", None),
        ("(3-)", None),
        ("3-4", None),
    ],
)
def test_numbers_as_accounts_and_east_asian_keyboards_write_them(text, number):
    assert data.parse_number(text) == number
