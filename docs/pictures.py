"""Regenerates docs/images/ from the running product: all of it, or the pictures that are named.

Text is set in the fonts of Debian's fonts-dejavu-core, fonts-dejavu-extra, fonts-noto-core,
fonts-noto-cjk and fonts-noto-color-emoji.
"""

import asyncio
import sys
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image, ImageChops, ImageStat

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

import tuiframe as tf
from docs.snippets import CELL, ROOT, TERMINAL, perform, snippets
from tests.support.media import write_samples
from tuiframe.cli.demos import gallery, showcase
from tuiframe.testing import drive, save

IMAGES = ROOT / "docs" / "images"

DEMOS: dict[str, tuple[Callable[[], tf.App], list[str]]] = {
    "gallery": (gallery.create, ["2s"]),
    "showcase": (showcase.create, ["2s"]),
}


async def photograph(app: tf.App, steps: list[str], path: Path) -> None:
    """Save a demo's screen."""
    async with drive(app, rows=36, cols=120, capabilities=TERMINAL) as pilot:
        await perform(pilot, steps)
        save(pilot.frame, path, cell_size=CELL, padding=12)


def shrink(path: Path) -> None:
    """Store a picture in 256 colours, unless it is a photograph that would show bands."""
    with Image.open(path) as file:
        image = file.convert("RGB")
    few = image.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=1, dither=Image.Dither.NONE)
    error = ImageStat.Stat(ImageChops.difference(image, few.convert("RGB"))).rms
    (few if max(error) < 1.5 else image).save(path, optimize=True)
    print(f"{path.relative_to(ROOT)}: {path.stat().st_size // 1024} KB")


def main(names: list[str]) -> None:
    """Draw the pictures of these names, or all."""
    pictured = {snippet.picture.stem: snippet for snippet in snippets() if snippet.picture}
    if unknown := set(names) - pictured.keys() - DEMOS.keys():
        sys.exit(f"no page has a picture named {', '.join(sorted(unknown))}")
    for name in names or [*pictured, *DEMOS]:
        path = IMAGES / f"{name}.png"
        if name in DEMOS:
            create, steps = DEMOS[name]
            asyncio.run(photograph(create(), steps, path))
        else:
            with TemporaryDirectory() as directory:
                write_samples(directory)
                pictured[name].run(Path(directory), path)
        shrink(path)


if __name__ == "__main__":
    main(sys.argv[1:])
