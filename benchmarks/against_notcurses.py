"""CPU time and bytes a frame, beside notcurses."""

import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

import numpy as np
from PIL import Image

from benchmarks import material, quality
from benchmarks.host import Host, python
from benchmarks.report import duration, size, table

SCENES = {
    "text": ("60 rows of new text, a colour a row", 300),
    "cell": ("one cell changes", 1000),
    "scroll": ("all 60 rows are redrawn one line further on", 300),
    "planes": ("20 translucent 20×60 planes move over text", 300),
    "2x1": ("a new full-screen photo frame, 2x1", 150),
    "2x2": ("the same, 2x2", 150),
    "3x2": ("the same, 3x2", 60),
    "pixel": ("a new 800×600 sixel frame", 30),
}
_ROUNDS = 3  # The two take turns, so that a busy spell of the machine falls on both.


class Result(NamedTuple):
    """Medians a frame, and the picture's error."""

    seconds: float
    written: float
    error: float | None


def run(scratch: Path, photo: Path | None) -> None:
    """Measure every scene."""
    driver = _build_driver(scratch)
    material.write_text(scratch / "text")
    image = material.synthetic_photo() if photo is None else Image.open(photo)
    programs = [python("scenes")] + ([[str(driver)]] if driver else [])
    header = ["Scene", "tuiframe", "notcurses", "Ratio", "Bytes", "theirs", "Error", "theirs"]
    table("Against notcurses", header, _rows(programs, image, scratch))


def _rows(programs: list[list[str]], image: Image.Image, scratch: Path) -> Iterator[list[str]]:
    ratios = []
    for scene, (title, frames) in SCENES.items():
        results = _measure(programs, scene, frames, image, scratch)
        missing = [""] * (2 - len(results))
        if not missing:
            ratios.append(results[0].seconds / results[1].seconds)
        yield [
            title,
            *[duration(result.seconds) for result in results] + missing,
            "" if missing else f"{ratios[-1]:.2f}",
            *[size(result.written) for result in results] + missing,
            *["" if each.error is None else f"{each.error:.1f}" for each in results] + missing,
        ]
    if ratios:
        yield ["geometric mean", "", "", f"{geometric_mean(ratios):.2f}", "", "", "", ""]


def _measure(
    programs: list[list[str]], scene: str, frames: int, image: Image.Image, scratch: Path
) -> list[Result]:
    files, pictures = [scratch / "text", scratch / "results"], None
    if scene in material.PICTURE_SIZES:
        pictures = material.pictures(image, material.PICTURE_SIZES[scene])
        pictures.tofile(scratch / "pictures")

    def play(program: list[str], count: int, *, keep: bool = False) -> bytes:
        arguments: list[object] = [scene, count, *files]
        if pictures is not None:
            arguments += [scratch / "pictures", *pictures.shape[1:3], len(pictures)]
        with Host([*program, *map(str, arguments)], keep=keep) as host:
            host.finish()
            return bytes(host.output)

    samples: list[list[list[float]]] = [[] for _ in programs]
    for _ in range(_ROUNDS):
        for program, own in zip(programs, samples, strict=True):
            play(program, frames)
            own += np.loadtxt(scratch / "results").tolist()
    results = []
    for program, own in zip(programs, samples, strict=True):
        error = None
        if pictures is not None:
            error = quality.error(play(program, 1, keep=True), scene, pictures[1], scratch)
        seconds, written = np.median(own, axis=0).tolist()
        results.append(Result(seconds, written, error))
    return results


def _build_driver(scratch: Path) -> Path | None:
    def ask(*options: str) -> list[str]:
        query = ["pkg-config", *options, "notcurses-core"]
        return subprocess.run(query, capture_output=True, text=True, check=False).stdout.split()

    if not (shutil.which("pkg-config") and shutil.which("cc") and ask("--modversion")):
        print("\nNo notcurses to compare with: that needs cc, and pkg-config must find one.")
        print("If it is installed in an unusual place, set PKG_CONFIG_PATH.")
        return None
    print(f"\nnotcurses {ask('--modversion')[0]}")
    driver, source = scratch / "driver", Path(__file__).with_name("driver.c")
    flags = [*ask("--cflags", "--libs"), f"-Wl,-rpath,{ask('--variable=libdir')[0]}"]
    subprocess.run(["cc", "-O2", "-D_GNU_SOURCE", source, "-o", driver, *flags], check=True)
    return driver
