import math
from decimal import Decimal

import numpy as np
import pytest

import tuiframe as tf
from tuiframe.testing import drive
from tuiframe.widgets import Gauge

PLAIN, DARK = tf.Capabilities(colors=0), tf.Theme.DARK


async def show(gauge, rows, cols):
    async with drive(gauge, rows=rows, cols=cols, capabilities=PLAIN) as pilot:
        return pilot.lines()


@pytest.mark.parametrize(
    ("value", "line"),
    [
        (45, "世界 ━━━━╸─────   45%"),
        (Decimal("0.01"), "世界 ╸───────── 0.01%"),
        (np.int8(-3), "世界 ──────────   -3%"),
        (250, "世界 ━━━━━━━━━━  250%"),
        (math.inf, "世界 ━━━━━━━━━━    ∞%"),
        (None, "世界 ──────────     –"),
        (math.nan, "世界 ──────────     –"),
    ],
)
async def test_the_bar(value, line):
    assert await show(Gauge(value, title="世界", unit="%"), 1, 21) == [line]


async def test_the_dial():
    assert await show(Gauge(45, title="cpu", kind="dial"), 6, 22) == [
        "     ⢀⣤⣶⣶⡟⠛⠛⠛⠒⠶⣤⡀     ",
        "   ⣠⣾⣿⣿⠿⠛⠋      ⠙⠳⣄   ",
        "  ⣴⣿⣿⠟⠁           ⠙⣦  ",
        " ⢸⣿⣿⠃              ⠘⡇ ",
        " ⣿⣿⡏      45        ⣿ ",
        " 0       cpu      100 ",
    ]


async def test_a_dial_without_room_is_a_bar():
    assert await show(Gauge(45, kind="dial"), 1, 20) == await show(Gauge(45), 1, 20)


@pytest.mark.parametrize(
    ("thresholds", "colors"),
    [
        ((70, 90), {69: DARK.success, 70: DARK.warning, 90: DARK.error}),
        ((20, 10), {21: DARK.success, 20: DARK.warning, 5: DARK.error}),
        ({80: "error", 50: "#123456"}, {9: DARK.success, 60: tf.Color("#123456"), 99: DARK.error}),
        ((), {99: DARK.accent}),
    ],
)
async def test_thresholds(thresholds, colors):
    gauge = Gauge(thresholds=thresholds)
    async with drive(gauge, rows=1, cols=20) as pilot:
        for gauge.value, color in colors.items():
            await pilot.settle()
            assert pilot.frame[0, 0].fg == pilot.frame[0, 19].fg == color


async def test_feeding_a_subclass():
    class Rating(Gauge):
        maximum = 4

        def format_value(self, value):
            return f"{value:.0f}/4"

    async def source():
        yield 3

    gauge = Rating(0)
    async with drive(gauge, rows=1, cols=8, capabilities=PLAIN) as pilot:
        gauge.feed(source())
        await pilot.wait_for("━━━─ 3/4")


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"value": "7"}, TypeError, "expected a number"),
        ({"maximum": math.inf}, ValueError, "finite"),
        ({"minimum": 200}, ValueError, "above the maximum"),
        ({"thresholds": (1, 2, 3)}, TypeError, "warning, error"),
        ({"thresholds": {1: "nope"}}, ValueError, "not a colour"),
        ({"kind": "needle"}, ValueError, "'bar', 'dial'"),
    ],
)
def test_bad_input_fails_at_the_call(options, error, words):
    with pytest.raises(error, match=words):
        Gauge(**options)


@pytest.mark.parametrize("kind", ["bar", "dial"])
async def test_tiny(kind):
    assert await show(Gauge(5, kind=kind, title="世界"), 0, 0) == []
    assert await show(Gauge(5, kind=kind, title="世界"), 1, 1) == ["5"]
