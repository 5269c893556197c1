"""Runs the benchmarks, and prints their tables."""

import argparse
import os
import platform
import re
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

PARTS = {
    "notcurses": "against_notcurses",
    "ratatui": "against_ratatui",
    "screens": "screens",
    "textual": "against_textual",
    "latency": "latency",
    "growth": "growth",
    "locality": "locality",
    "widgets": "widgets",
    "pixels": "pixel_charts",
    "stalls": "stalls",
    "scripts": "scripts",
    "serving": "serving",
    "soak": "soak",
}


def processor() -> str:
    info = Path("/proc/cpuinfo")
    named = info.exists() and re.search(r"model name\s*: (.*)", info.read_text())
    return named[1] if named else platform.processor()


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"some of {', '.join(PARTS)}; all by default")
    parser.add_argument("--photo", type=Path, help="a picture to use instead of the synthetic one")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - PARTS.keys():
        parser.error(f"there is no part {unknown.pop()!r}")
    print(f"{processor()}, {os.cpu_count()} cores; {platform.system()};", end=" ")
    print(f"Python {platform.python_version()}; numpy {version('numpy')}")
    with TemporaryDirectory() as scratch:
        for part in arguments.parts or PARTS:
            options = {"photo": arguments.photo} if part == "notcurses" else {}
            import_module(f"benchmarks.{PARTS[part]}").run(Path(scratch), **options)


if __name__ == "__main__":
    main()
