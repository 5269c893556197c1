"""What ten times as much costs. Up to 10 is linear."""

import asyncio
from collections.abc import Awaitable, Callable, Iterator
from pathlib import Path

import numpy as np

import tuiframe as tf
from benchmarks.host import COLS, ROWS
from benchmarks.memory_terminal import memory_terminal
from benchmarks.report import duration, table
from benchmarks.timing import cpu_time, frame_time
from tuiframe.testing import Pilot
from tuiframe.widgets import Chart, Label, Plot


async def _every_cell(cells: int) -> float:
    glyphs = np.random.default_rng(1).integers(97, 123, (2, cells // COLS, COLS))
    async with tf.Engine(memory_terminal(cells // COLS, COLS)) as engine:

        async def step(number: int) -> None:
            engine.plane.put_array(0, 0, glyphs[number % 2], fg=(number, 200, 200))
            await engine.render()

        return await cpu_time(step)


async def _one_cell(cells: int) -> float:
    async with tf.Engine(memory_terminal(cells // COLS, COLS)) as engine:

        async def step(number: int) -> None:
            engine.plane.put_text(number % ROWS, number % COLS, str(number % 7))
            await engine.render()

        return await cpu_time(step, 2000)


async def _planes(count: int) -> float:
    async with tf.Engine(memory_terminal(ROWS, COLS)) as engine:
        planes = [engine.pile.new_plane(6, 20) for _ in range(count)]
        for at, plane in enumerate(planes):
            plane.base = tf.Cell(bg=tf.Color((at % 256, 90, 200), alpha="blend"))

        async def step(number: int) -> None:
            for at, plane in enumerate(planes):
                plane.move_to((at * 7 + number) % ROWS, (at * 23 + number) % COLS)
            await engine.render()

        return await cpu_time(step)


async def _widgets(count: int) -> float:
    labels = [Label("0") for _ in range(count)]

    def change(pilot: Pilot, number: int) -> None:
        for at, label in enumerate(labels):
            label.text = str(at * number)

    return await frame_time(tf.Grid(*labels, columns=20), change, 20)


async def _chart_samples(count: int) -> float:
    chart, values = Chart(), np.random.default_rng(1).normal(size=count).cumsum()
    series = chart.add(values)
    return await frame_time(chart, lambda _, number: series.replace(values + number), 20)


async def _plot_samples(count: int) -> float:
    plot, values = Plot(), np.random.default_rng(1).random(count).tolist()

    def change(pilot: Pilot, number: int) -> None:
        for value in values:
            plot.append(value)

    return await frame_time(plot, change, 20)


_CASES: list[tuple[str, int, Callable[[int], Awaitable[float]]]] = [
    ("cells, all changed", ROWS * COLS, _every_cell),
    ("cells, one changed", ROWS * COLS, _one_cell),
    ("translucent planes, all moved", 100, _planes),
    ("labels in a grid, all changed", 100, _widgets),
    ("samples given to a Chart", 100_000, _chart_samples),
    ("samples appended to a Plot", 1000, _plot_samples),
]


def run(scratch: Path) -> None:
    """Measure each case at its size and at ten times that."""

    async def both(count: int, measure: Callable[[int], Awaitable[float]]) -> tuple[float, float]:
        return await measure(count), await measure(10 * count)

    def rows() -> Iterator[list[str]]:
        for title, count, measure in _CASES:
            small, large = asyncio.run(both(count, measure))
            yield [f"{count:,} {title}", duration(small), duration(large), f"{large / small:.1f}"]

    table("Growth", ["A frame with", "CPU", "With ten times as many", "Ratio"], rows())
