import math
import re
from datetime import timedelta
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tuiframe.kit import format_number, format_rate, plotting


@pytest.mark.parametrize(
    ("value", "unit", "text"),
    [
        (1500, "ms", "1.5 s"),
        (0.25, "ms", "250 µs"),
        (999.6, "ms", "1 s"),
        (1500, "us", "1.5 ms"),
        (1500, "ms/op", "1.5 s/op"),
        (90, "s", "1.5 min"),
        (7200, "s", "2 h"),
        (120, "s/it", "120 s/it"),
        (1 / 120, "it/s", "120 s/it"),
        (2500, "MB/s", "2.5 GB/s"),
        (3200, "MHz", "3.2 GHz"),
        (1536, "B", "1.5 KiB"),
        (1536, "MiB", "1.5 GiB"),
        (1536, "Mi", "1.5 Gi"),
        (1500, "Mbps", "1.5 Gbps"),
        (1500, "kg", "1500 kg"),
        (1500, "km/h", "1500 km/h"),
        (1500, "%", "1500%"),
        (0.005, "%", "0.005%"),
        (99.96, "%", "99.96%"),
        (99.9992, "%", "99.999%"),
        (100 - 1e-12, "%", "100%"),
        (1500, "°C", "1500°C"),
        (1500, "req/s", "1.5k req/s"),
        (-2.5e6, "$", "-$2.5M"),
        (0.5, "$", "$0.50"),
        (-0.0, "", "0"),
        (math.inf, "ms", "∞ ms"),
        (timedelta(hours=2), "ms", "2 h"),
        (timedelta(seconds=2), "ms/op", "2 s/op"),
        (timedelta(days=14), "weeks", "2 weeks"),
        (Decimal("1.25"), "", "1.25"),
        (np.array(7), "", "7"),
        (None, "ms", "–"),
        (pd.NA, "", "–"),
    ],
)
def test_how_a_number_reads(value, unit, text):
    assert format_number(value, unit) == text


@pytest.mark.parametrize(
    "unit",
    [
        "mb",
        "mbps",
        "gb",
        "khz",
        "Mops",
        "Mpx",
        "kreq/s",
        "MTok/s",
        "kEUR",
        "k$",
        "mCPU",
        "millicores",
        "millions",
        "dBm",
        "hPa",
    ],
)
def test_a_unit_that_has_a_prefix_of_its_own_is_left_alone(unit):
    assert format_number(1500, unit) == f"1500 {unit}"


def test_a_count_that_fits_its_digits_has_no_multiple():
    assert format_number(1511, "/s", digits=4) == "1511/s"
    assert format_number(12345, "€", digits=5) == "€12,345"
    assert format_number(15110, "/s", digits=4) == "15.11k/s"


def test_slow_rates_are_turned_over():
    assert format_rate(1 / 120) == "120 s/it"
    assert format_rate(0.2, "files") == "5 s/file"
    assert format_rate(0.5, "B") == "0.5 B/s"


SIZES = {"ns": 1e-9, "µs": 1e-6, "ms": 1e-3, "s": 1, "min": 60, "h": 3600, "d": 86400}
SIZES |= {"B": 1} | {f"{p}iB": 1024**n for n, p in enumerate("KMGTPE", 1)}
SIZES |= {f"{p}B": 1000**n for n, p in enumerate("kMGTPE", 1)}


@settings(derandomize=True, deadline=None)
@given(st.floats(1, 1e9), st.sampled_from(["µs", "ms", "s", "min", "B", "KiB", "kB", "MB"]))
def test_what_is_written_reads_back_as_the_value(value, unit):
    digits, written = re.fullmatch(r"(\S+) (\S+)", format_number(value, unit)).groups()
    read = float(digits.replace(",", "")) * SIZES[written]
    assert read == pytest.approx(value * SIZES[unit], rel=0.0055)


@pytest.mark.parametrize(
    ("value", "unit", "digits", "text"),
    [
        (12.5, "$", 7, "$12.50"),
        (27119.3, "$", 7, "$27,119.30"),
        (1234.56, "€", 5, "€1234.56"),
        (1.2345, "$", 5, "$1.2345"),
        (19.99, "EUR", 3, "19.99 EUR"),
        (-3.5, "zł/h", 3, "-3.50 zł/h"),
        (2.5e9, "CHF", 3, "2.5B CHF"),
    ],
)
def test_money_has_two_decimals_or_none(value, unit, digits, text):
    assert format_number(value, unit, digits=digits) == text


def test_a_read_out_keeps_the_cents():
    axis = plotting.Axis(0, 2e5, unit="$")
    assert [axis.format(each) for each in (12345.67, 123456.78)] == ["$12,345.67", "$123,456.78"]
