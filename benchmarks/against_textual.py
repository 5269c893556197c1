"""Whole processes, beside Textual."""

import time
from collections.abc import Iterator
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from statistics import median
from typing import NamedTuple

import psutil

from benchmarks.host import Host, python
from benchmarks.report import duration, size, table

_BAR, _LATE_ROW, _END_OF_FRAME = "█".encode(), b"name50x", b"\x1b[?2026l"
_LAUNCHES, _RUNS = 7, 3


class Run(NamedTuple):
    """One run of the plots."""

    cpu: float
    after_paint: float
    memory: float
    frames: float


def run(scratch: Path) -> None:
    """Measure both."""
    header = ["Work", "tuiframe", f"Textual {version('textual')}", "Ratio"]
    table("Against Textual", header, _rows())


def _rows() -> Iterator[list[str]]:
    ours, theirs = _first_paints("plots", _BAR)
    yield [
        "launch to first paint of 12 `Sparkline`s",
        *map(duration, (ours, theirs)),
        _ratio(ours, theirs),
    ]

    programs = python("plots"), python("plots", "axes"), python("plots_textual")
    runs = [list(map(_play, programs)) for _ in range(_RUNS)]
    a, full, b = (Run(*map(median, zip(*own, strict=True))) for own in zip(*runs, strict=True))
    for title, ours, theirs in [
        ("CPU from then on, for 90 updates and the exit", a.after_paint, b.after_paint),
        ("the same with our `Plot`, which adds axes", full.after_paint, b.after_paint),
        ("CPU from launch to exit", a.cpu, b.cpu),
        ("the same with our `Plot`", full.cpu, b.cpu),
    ]:
        yield [title, duration(ours), duration(theirs), _ratio(ours, theirs)]
    yield ["frames drawn", f"{a.frames:.0f}", f"{b.frames:.0f}", ""]
    yield ["peak resident memory", size(a.memory), size(b.memory), _ratio(a.memory, b.memory)]

    ours, theirs = _first_paints("table", _LATE_ROW)
    title = "launch to first paint of a 20,000 × 5 table"
    yield [title, duration(ours), duration(theirs), _ratio(ours, theirs)]


def _ratio(ours: float, theirs: float) -> str:
    return f"{ours / theirs:.2g}"


def _first_paints(app: str, marker: bytes) -> tuple[float, float]:
    def launch(module: str) -> float:
        with Host(python(module)) as host:
            return host.wait_for(marker) - host.started

    # The first launch compiles the bytecode, and does not count.
    ours, theirs = zip(
        *[(launch(app), launch(f"{app}_textual")) for _ in range(_LAUNCHES + 1)][1:], strict=True
    )
    return median(ours), median(theirs)


def _play(program: list[str]) -> Run:
    with Host(program, keep=True) as host:
        process, memory, sampled = psutil.Process(host.pid), 0, 0.0
        host.wait_for(_BAR)
        launch = sum(process.cpu_times()[:2])
        while host.read() is not None:
            if time.monotonic() > sampled + 0.1:
                with suppress(psutil.Error):
                    memory, sampled = max(memory, process.memory_info().rss), time.monotonic()
        host.finish()
        frames = sum(_BAR in frame for frame in host.output.split(_END_OF_FRAME))
        return Run(host.cpu, host.cpu - launch, memory, frames)
