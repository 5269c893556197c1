import asyncio
import math
from decimal import Decimal

import pytest

import tuiframe as tf
from tuiframe.testing import drive
from tuiframe.widgets import ProgressBar


async def test_every_eighth_shows():
    bar = ProgressBar(maximum=16, details=False)
    async with drive(bar, rows=1, cols=2) as pilot:
        seen = []
        for bar.value in range(7, 17):
            await pilot.settle()
            seen += pilot.lines()
    assert seen == ["▉ ", "█ ", "█▏", "█▎", "█▍", "█▌", "█▋", "█▊", "█▉", "██"]


@pytest.mark.parametrize(
    ("direction", "lines", "reversed_cell"),
    [
        ("right", ["█▎ "], None),
        ("left", [" ▊█"], (0, 1)),
        ("up", [" ", "▂", "█"], None),
        ("down", ["█", "▆", " "], (1, 0)),
    ],
)
async def test_four_directions(direction, lines, reversed_cell):
    bar = ProgressBar(10, maximum=24, direction=direction, details=False)
    async with drive(bar, rows=len(lines), cols=len(lines[0])) as pilot:
        assert pilot.lines() == lines
        for cell in [(y, x) for y in range(len(lines)) for x in range(len(lines[0]))]:
            assert (pilot.frame[cell].style == tf.Style.REVERSE) == (cell == reversed_cell)


@pytest.mark.parametrize(
    ("value", "line"),
    [
        (Decimal("0.5"), "世界 █████       50%"),
        (0.9999, "世界 █████████▉  99%"),
        (-1, "世界              0%"),
        (math.inf, "世界 ██████████ 100%"),
    ],
)
async def test_title_and_percentage(value, line):
    async with drive(ProgressBar(value, title="世界"), rows=1, cols=20) as pilot:
        assert pilot.lines() == [line]


async def test_the_track_shows_without_colors():
    bar, plain = ProgressBar(0.5, details=False), tf.Capabilities(colors=0)
    async with drive(bar, rows=1, cols=4, capabilities=plain) as pilot:
        assert pilot.lines() == ["██░░"]


async def test_rate_and_time_left():
    bar = ProgressBar(maximum=200 * 2**20, unit="B")
    async with drive(bar, rows=1, cols=40) as pilot:
        bar.reset()
        for _ in range(5):
            await pilot.advance(100)
            bar.advance(20 * 2**20)
        await pilot.settle()
        assert bar.rate == pytest.approx(0.2 * 2**20, rel=0.05)
        assert bar.time_left == pytest.approx(500, rel=0.05)
        assert pilot.lines()[0].split()[1::2] == ["50%", "left", "KiB/s"]
        await pilot.advance(400)
        assert bar.time_left > 800
        bar.value = bar.maximum
        await pilot.settle()
        assert "100%   in 15:0" in pilot.lines()[0]
        bar.value = 0
        assert bar.rate is bar.time_left is None


@pytest.mark.parametrize("options", [{"value": None}, {"value": math.nan}, {"maximum": None}])
async def test_only_an_indeterminate_bar_that_shows_keeps_moving(options):
    class Counted(ProgressBar):
        refreshes = 0

        def refresh(self):
            self.refreshes += 1
            super().refresh()

    bar = Counted(**options)
    async with drive(tf.Column(bar), rows=1, cols=40) as pilot:
        seen = set()
        for _ in range(4):
            await pilot.advance(0.25)
            seen |= set(pilot.lines())
        assert len(seen) > 2
        for changes in ({"visible": False}, {"visible": True, "value": 1, "maximum": 1}):
            for name, value in changes.items():
                setattr(bar, name, value)
            await pilot.advance(1)
            before = bar.refreshes
            await pilot.advance(5)
            assert bar.refreshes == before


async def letters():
    for letter in "abc":
        yield letter


def test_tracking_counts_what_is_done():
    bar = ProgressBar()
    assert [(item, bar.value, bar.maximum) for item in bar.track("ab")] == [
        ("a", 0, 2),
        ("b", 1, 2),
    ]
    assert bar.fraction == 1
    for _ in bar.track(range(10)):
        break
    assert bar.fraction == 0
    assert (list(bar.track([])), bar.fraction) == ([], 1)


@pytest.mark.parametrize("items", [letters, lambda: iter("abc")])
async def test_tracking_without_a_length(items):
    bar = ProgressBar()
    assert [(item, bar.fraction) async for item in bar.track(items())] == [(c, None) for c in "abc"]
    assert (bar.value, bar.fraction) == (3, 1)


async def test_a_busy_loop_lets_others_run():
    bar, other = ProgressBar(), asyncio.create_task(asyncio.sleep(0))
    async for _ in bar.track(range(10**9)):
        if other.done():
            break
    assert bar.fraction < 1


async def test_threads_and_feeds():
    async def source():
        yield 1000

    bar = ProgressBar(maximum=4000)
    async with drive(bar, rows=1, cols=40) as pilot:
        work = (asyncio.to_thread(lambda: [bar.advance() for _ in range(1000)]) for _ in range(3))
        await asyncio.gather(*work)
        await pilot.wait_for("75%")
        bar.feed(source())
        await pilot.wait_for("25%")


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda bar: setattr(bar, "value", "1"), TypeError, "expected a number"),
        (lambda bar: bar.advance([]), TypeError, "expected a number"),
        (lambda bar: setattr(bar, "maximum", -1), ValueError, "negative"),
        (lambda bar: setattr(bar, "direction", "in"), ValueError, "'right', 'left'"),
        (lambda bar: bar.track(5), TypeError, "iterable"),
        (lambda bar: list(bar.track(letters())), TypeError, "async for"),
    ],
)
def test_bad_input_fails_at_the_call(call, error, words):
    with pytest.raises(error, match=words):
        call(ProgressBar())


@pytest.mark.parametrize("direction", ["right", "up"])
@pytest.mark.parametrize(("size", "lines"), [(0, []), (1, ["█"])])
async def test_tiny(direction, size, lines):
    async with drive(
        ProgressBar(1, title="世界", direction=direction), rows=size, cols=size
    ) as pilot:
        assert pilot.lines() == lines
