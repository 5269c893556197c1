"""CPU time of a step that is repeated."""

import time
from collections.abc import Awaitable, Callable
from statistics import median

import tuiframe as tf
from benchmarks.host import COLS, ROWS
from tuiframe.testing import Pilot, drive


async def cpu_time(step: Callable[[int], Awaitable[object]], count: int = 40) -> float:
    """The median seconds of CPU that `step(n)` takes."""
    samples = []
    for number in range(count):
        began = time.process_time()
        await step(number)
        samples.append(time.process_time() - began)
    return median(samples)


async def frame_time(
    widget: tf.Widget, change: Callable[[Pilot, int], Awaitable[None] | None], count: int = 40
) -> float:
    """The median CPU time of a change to a full-screen widget, and of the frame that follows."""
    async with drive(widget, rows=ROWS, cols=COLS) as pilot:

        async def step(number: int) -> None:
            await (change(pilot, number) or pilot.settle())

        return await cpu_time(step, count)
