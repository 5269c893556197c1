"""What `live` and `track` cost a busy program, beside Rich and tqdm."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from benchmarks.apps.busy_script import MARK
from benchmarks.host import Host, python
from benchmarks.report import duration, table

_FRAME_STARTS = {"tuiframe": b"\x1b[?2026h", "Rich": b"\r\x1b[2K"}
_ROUNDS = 5
_DISPLAYS = [
    ("no display", "nothing"),
    ("`tf.live`: a bar", "bar"),
    ("Rich's `Live`: a bar", "rich bar"),
    ("`tf.live`: a chart of 10 rows and a bar", "chart"),
    ("Rich's `Live`: a table of 10 rows and a bar", "rich table"),
    ("`App.run` on a thread: the chart and the bar", "thread"),
]


def run(scratch: Path) -> None:
    """Measure both."""
    header = ["Display", "Speed kept", "Drawing, of a core", "Frames a second"]
    table("A loop of pure Python under a display", header, _block_rows(scratch))
    table("An empty loop", ["Wrapped in", "An item", "A loop of one"], _item_rows(scratch))


def _measure(scratch: Path, *arguments: str) -> tuple[Any, bytes]:
    with Host(python("busy_script", scratch / "result", *arguments), keep=True) as host:
        host.finish()
    return json.loads((scratch / "result").read_text()), bytes(host.output)


def _block_rows(scratch: Path) -> Iterator[list[str]]:
    rounds = [[_measure(scratch, "block", name) for _, name in _DISPLAYS] for _ in range(_ROUNDS)]
    for (title, name), runs in zip(_DISPLAYS, zip(*rounds, strict=True), strict=True):
        # The quickest is the one that the machine's other work disturbed least.
        times, output = min(runs, key=lambda run: run[0]["wall"])
        measured = output.split(MARK.encode())[1]
        frames = measured.count(_FRAME_STARTS["Rich" if "rich" in name else "tuiframe"])
        kept = times["working"] / times["process"]
        drawing = max(times["process"] - times["own"], 0) / times["wall"]
        yield [title, f"{kept:.1%}", f"{drawing:.1%}", f"{frames / times['wall']:.1f}"]


def _item_rows(scratch: Path) -> Iterator[list[str]]:
    for name in ("nothing", "tuiframe", "tqdm", "rich"):
        times, _ = _measure(scratch, "items", name)
        yield [name, f"{times['item'] * 1e9:.0f} ns", duration(times["loop"])]
