"""Widgets with a lot of data, each filling the screen. Times include the frame."""

import asyncio
import time
from collections.abc import Awaitable, Callable, Iterator
from pathlib import Path

import numpy as np

from benchmarks.host import COLS, ROWS
from benchmarks.report import duration, table
from benchmarks.timing import cpu_time, frame_time
from tuiframe.testing import drive
from tuiframe.widgets import Chart, Label, Log, Reel, Selector, Table, TextArea


def _walk(count: int) -> Chart:
    return Chart(np.random.default_rng(1).normal(size=count).cumsum())


async def _chart_append(count: int) -> float:
    chart = _walk(count)
    return await frame_time(chart, lambda _, number: chart.series[0].append(number))


async def _chart_zoom(count: int) -> float:
    chart = _walk(count)
    return await frame_time(chart, lambda pilot, number: pilot.press("+-"[number % 2]))


def _rows(count: int) -> list[tuple[int, str, float, int, str]]:
    return [(n, f"name {n}", n * 1.5, n % 97, "some text") for n in range(count)]


async def _table_show(count: int) -> float:
    rows = _rows(count)

    async def show(_: int) -> None:
        async with drive(Table(rows, columns=list("abcde")), rows=ROWS, cols=COLS):
            pass

    return await cpu_time(show, 9)


async def _table_page(count: int) -> float:
    widget = Table(_rows(count), columns=list("abcde"))
    return await frame_time(widget, lambda pilot, n: pilot.press(("end", "home")[n % 2]))


async def _selector_page(count: int) -> float:
    widget = Selector([f"item {n}" for n in range(count)])
    return await frame_time(widget, lambda pilot, n: pilot.press(("end", "home")[n % 2]))


async def _reel_step(count: int) -> float:
    # Tall enough that ten fill the screen, so that as many show in both cases.
    reel = Reel(*(Label(f"tablet {n}", height=7) for n in range(count)), circular=True)
    return await frame_time(reel, lambda pilot, _: pilot.press("down"), 200)


async def _typing(count: int) -> float:
    area = TextArea("the quick brown fox jumps over the lazy dog\n" * count, line_numbers=True)
    area.caret = count // 2, 4
    return await frame_time(area, lambda pilot, n: pilot.type("some words\n"[n % 11]), 200)


_CASES: list[tuple[str, int, int, Callable[[int], Awaitable[float]]]] = [
    ("`Chart`: a point is appended", 1000, 1_000_000, _chart_append),
    ("`Chart`: zoom in or out", 1000, 1_000_000, _chart_zoom),
    ("`Table`: start an app and show it", 100, 1_000_000, _table_show),
    ("`Table`: jump to the other end", 100, 1_000_000, _table_page),
    ("`Selector`: jump to the other end", 100, 100_000, _selector_page),
    ("`Reel`: the next tablet", 10, 100_000, _reel_step),
    ("`TextArea`: a key is typed (lines)", 100, 100_000, _typing),
]


async def _log_flood() -> list[str]:
    """A thread appends 100,000 lines a second, one by one, while a timer watches the loop."""
    log, seconds, waits = Log(), 3, []

    def flood() -> None:
        start = time.perf_counter()
        for batch in range(100 * seconds):
            time.sleep(max(start + batch / 100 - time.perf_counter(), 0))
            for number in range(batch * 1000, batch * 1000 + 1000):
                log.append(f"12:00:00 INFO request {number} served in {number % 97} ms")

    async with drive(log, rows=ROWS, cols=COLS) as pilot:
        began = time.perf_counter()
        flooding = asyncio.ensure_future(asyncio.to_thread(flood))
        while not flooding.done():
            before = time.perf_counter()
            await asyncio.sleep(0.01)
            waits.append(time.perf_counter() - before - 0.01)
        elapsed = time.perf_counter() - began
        rate, frames = 100_000 * seconds / elapsed, pilot.app.stats.renders / elapsed
    return ["`Log`", f"{rate:,.0f}", f"{frames:.0f}", duration(float(np.percentile(waits, 99)))]


def run(scratch: Path) -> None:
    """Measure each with little data and with much."""

    async def timed(measure: Callable[[int], Awaitable[float]], count: int) -> list[str]:
        return [f"{count:,}", duration(await measure(count))]

    def rows() -> Iterator[list[str]]:
        for title, few, many, measure in _CASES:
            yield [title, *asyncio.run(timed(measure, few)), *asyncio.run(timed(measure, many))]

    table("Widgets", ["Work", "Items", "CPU", "Items", "CPU"], rows())
    header = ["Fed by a thread", "Lines a second", "Frames a second", "Loop delay, 99th percentile"]
    table("A flood of lines", header, [asyncio.run(_log_flood())])
