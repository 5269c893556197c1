"""Frames of widgets, beside ratatui. A key is sent once the frame before it has arrived."""

from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path
from statistics import geometric_mean, median

from benchmarks.apps.widget_data import FRAMES, WARM_UP
from benchmarks.host import Host, python
from benchmarks.report import duration, table

_SCENES = {
    "sparklines": "12 sparklines",
    "charts": "4 charts of 3 lines",
    "table": "a table, all rows new",
    "labels": "120 labels, all new",
    "few_labels": "120 labels, 6 new",
    "gauges": "60 gauges",
}
_RUNS = 5
_END_OF_FRAME = 0.003  # Seconds of silence.


def run(scratch: Path) -> None:
    """Measure both."""
    header = ["Scene", "tuiframe", f"pyratatui {version('pyratatui')}", "Ratio"]
    table("Against ratatui", header, _rows(scratch / "seconds"))


def _rows(result: Path) -> Iterator[list[str]]:
    ratios = []
    for scene, title in _SCENES.items():
        sides = "widget_scenes", "widget_scenes_ratatui"
        runs = [[_frame_time(side, scene, result) for side in sides] for _ in range(_RUNS)]
        ours, theirs = map(median, zip(*runs, strict=True))
        ratios.append(ours / theirs)
        yield [title, duration(ours), duration(theirs), f"{ratios[-1]:.2f}"]
    yield ["geometric mean", "", "", f"{geometric_mean(ratios):.2f}"]


def _frame_time(program: str, scene: str, result: Path) -> float:
    with Host(python(program, scene, result)) as host:
        host.wait_for(b"panel")
        host.drain(0.2)
        for _ in range(WARM_UP + FRAMES - 1):
            host.type(b"n")
            if not host.read(5):
                raise RuntimeError(f"{program} drew no frame of {scene}")
            while host.read(_END_OF_FRAME):
                pass
        host.type(b"n")
        host.finish()
    return float(result.read_text())
