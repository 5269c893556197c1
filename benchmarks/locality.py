"""What one small change costs among few widgets and among many. A ratio of 1 is flat."""

import asyncio
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import median

import tuiframe as tf
from benchmarks.report import duration, table
from benchmarks.timing import frame_time
from tuiframe.testing import Pilot
from tuiframe.widgets import Label, ScrollView

_HOLDERS: dict[str, Callable[[list[Label]], tf.Widget]] = {
    "a grid": lambda labels: tf.Grid(*labels, columns=20),
    "nested rows": lambda labels: tf.Column(
        *(tf.Row(*labels[at : at + 10], gap=1) for at in range(0, len(labels), 10))
    ),
    "a scroll view": lambda labels: ScrollView(tf.Column(*labels)),
}


async def _one_label(holder: str, count: int) -> float:
    labels = [Label(f"item {at}") for at in range(count)]

    def change(pilot: Pilot, number: int) -> None:
        labels[4].text = str(7**number % 10 ** (1 + number % 6))

    return await frame_time(_HOLDERS[holder](labels), change, 200)


async def _streamed_piece(above: int) -> float:
    earlier = [Label(f"message {at}: " + "some words " * 70) for at in range(above)]
    answer = Label()

    def change(pilot: Pilot, number: int) -> None:
        answer.text += "another word "

    view = ScrollView(tf.Column(*earlier, answer, gap=2), follow=True)
    return await frame_time(view, change, 120)


def _rows() -> Iterator[list[str]]:
    cases = {f"one label changes in {name}": (name, 10, 1000) for name in _HOLDERS}
    for title, (holder, *counts) in (
        cases | {"text streams in below labels": ("", 10, 400)}
    ).items():
        runs = [
            [asyncio.run(_one_label(holder, n) if holder else _streamed_piece(n)) for n in counts]
            for _ in range(5)
        ]
        few, many = map(median, zip(*runs, strict=True))
        ratio = f"{many / few:.2f}"
        yield [title, f"{counts[0]:,}", duration(few), f"{counts[1]:,}", duration(many), ratio]


def run(scratch: Path) -> None:
    """Measure each case with few labels and with many."""
    table(
        "A frame costs what changed", ["Work", "Labels", "CPU", "Labels", "CPU", "Ratio"], _rows()
    )
