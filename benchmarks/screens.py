"""Frames of other widgets and layouts than those that are compared with ratatui."""

from pathlib import Path
from statistics import median

from benchmarks.against_ratatui import frame_times
from benchmarks.report import duration, table

_SCENES = {
    "plots": "12 `Plot`s",
    "areas": "4 area `Chart`s",
    "stats": "24 `Stat`s, in half blocks",
    "progress": "50 `ProgressBar`s",
    "styled": "120 labels of styled and wide text",
    "rows": "200 labels in rows, which move as their widths change",
    "logs": "2 `Log`s, a new line in each",
}
_RUNS = 5


def run(scratch: Path) -> None:
    """Measure each, in rounds."""
    rounds = [
        [frame_times(scene, ["other_scenes"], scratch)[0] for scene in _SCENES]
        for _ in range(_RUNS)
    ]
    medians = map(median, zip(*rounds, strict=True))
    rows = [[title, duration(each)] for title, each in zip(_SCENES.values(), medians, strict=True)]
    table("Other screens", ["Scene, all new", "CPU"], rows)
