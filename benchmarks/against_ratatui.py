"""Frames of widgets, beside ratatui. A key is sent once the frame before it has arrived."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from importlib.metadata import version
from itertools import product
from pathlib import Path
from statistics import geometric_mean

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
_SIDES = "widget_scenes", "widget_scenes_ratatui"
_RUNS, _TURN = 9, 10
_END_OF_FRAME = 0.003  # Seconds of silence.


def run(scratch: Path) -> None:
    """Measure both."""
    header = ["Scene", "tuiframe", f"pyratatui {version('pyratatui')}", "Ratio"]
    table("Against ratatui", header, _rows(scratch))


def _rows(scratch: Path) -> Iterator[list[str]]:
    ratios = []
    for scene, title in _SCENES.items():
        runs = [frame_times(scene, _SIDES, scratch) for _ in range(_RUNS)]
        ours, theirs = sorted(runs, key=lambda run: run[0] / run[1])[_RUNS // 2]
        ratios.append(ours / theirs)
        yield [title, duration(ours), duration(theirs), f"{ratios[-1]:.2f}"]
    yield ["geometric mean", "", "", f"{geometric_mean(ratios):.2f}"]


def frame_times(scene: str, sides: Sequence[str], scratch: Path) -> list[float]:
    """That of each side. They take short turns, so that a busy spell falls on both."""
    with ExitStack() as stack:
        hosts = [stack.enter_context(Host(python(side, scene, scratch / side))) for side in sides]
        for host in hosts:
            host.wait_for(b"panel")
            host.drain(0.2)
        frames = range(WARM_UP + FRAMES - 1)
        for start, host in product(frames[::_TURN], hosts):
            for _ in frames[start : start + _TURN]:
                host.type(b"n")
                if not host.read(5):
                    raise RuntimeError(f"no frame of {scene} was drawn")
                while host.read(_END_OF_FRAME):
                    pass
        for host in hosts:
            host.type(b"n")
            host.finish()
    return [float((scratch / side).read_text()) for side in sides]
