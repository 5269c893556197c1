"""A live `Chart` in pixels, under each bitmap protocol."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.host import Host, python
from benchmarks.report import table

_CHARTS = [("line", 1), ("line", 3), ("area", 1), ("area", 3), ("bar", 1)]


def run(scratch: Path) -> None:
    """Measure the frames a second, and the share of a core that they take."""

    def rows() -> Iterator[list[str]]:
        for kind, series in _CHARTS:
            row = [f"{kind}, {series} series of 300 points"]
            for protocol in ("kitty", "sixel"):
                program = python("pixel_chart", kind, series, scratch / "result")
                with Host(program, kitty=protocol == "kitty") as host:
                    host.finish()
                used, frames, core = (scratch / "result").read_text().split()
                if used != protocol:
                    raise RuntimeError(f"the chart was drawn with {used}, not {protocol}")
                row += [f"{float(frames):.0f}", f"{float(core):.2f}"]
            yield row

    header = ["Chart", "kitty: frames a second", "Cores", "sixel: frames a second", "Cores"]
    table("A chart of 100×30 cells in pixels, at 30 Hz", header, rows())
