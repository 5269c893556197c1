"""Whether a busy dashboard holds flat memory."""

from pathlib import Path

from benchmarks.host import Host, python
from benchmarks.report import size, table


def run(scratch: Path) -> None:
    """Run apps/dashboard.py, and print every other sample."""
    with Host(python("dashboard", scratch / "memory")) as host:
        host.finish()
    samples = [int(text) for text in (scratch / "memory").read_text().split()][1::2]
    header = ["After updates", *(f"{20_000 * (at + 1):,}" for at in range(len(samples)))]
    table("Soak", header, [["resident memory", *map(size, samples)]])
