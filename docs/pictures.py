"""Regenerates docs/images/ from the running product: all of it, or the pictures that are named.

Text is set in the fonts of Debian's fonts-dejavu-core, fonts-dejavu-extra, fonts-noto-core,
fonts-noto-cjk and fonts-noto-color-emoji.
"""

import asyncio
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image, ImageChops, ImageOps, ImageStat

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

import tuiframe as tf
from docs.machine import MadeUpMachine
from docs.snippets import CELL, ROOT, TERMINAL, snippets
from tests.support.media import write_samples
from tuiframe.cli.demos import gallery, showcase
from tuiframe.cli.demos.monitor.app import Monitor
from tuiframe.testing import drive, save

IMAGES = ROOT / "docs" / "images"

DEMOS = ("monitor", "gallery", "showcase")


async def photograph(name: str, path: Path) -> None:
    """Save a demo's screen."""
    machine = MadeUpMachine()
    creators = {"gallery": gallery.create, "showcase": showcase.create}
    app = creators[name]() if name in creators else Monitor(machine)
    async with drive(app, rows=36, cols=120, capabilities=TERMINAL) as pilot:
        await pilot.advance(1.6)
        while name == "monitor" and machine.pulses < 300:
            await pilot.advance(0.5)
            await asyncio.sleep(0.002)  # The readings are taken on threads.
        save(pilot.frame, path, cell_size=CELL)


def finish(path: Path) -> None:
    """Give a picture a margin, and store it in 256 colours unless that would show."""
    with Image.open(path) as file:
        image = ImageOps.expand(file.convert("RGB"), 12, tf.Theme.DARK.background.rgb)
    few = image.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=1, dither=Image.Dither.NONE)
    error = ImageStat.Stat(ImageChops.difference(image, few.convert("RGB"))).rms
    (few if max(error) < 1.5 else image).save(path, optimize=True)
    print(f"{path.relative_to(ROOT)}: {path.stat().st_size // 1024} KB")


def main(names: list[str]) -> None:
    """Draw the pictures of these names, or all."""
    pictured = {snippet.picture.stem: snippet for snippet in snippets() if snippet.picture}
    if unknown := set(names) - pictured.keys() - set(DEMOS):
        sys.exit(f"no page has a picture named {', '.join(sorted(unknown))}")
    for name in names or [*pictured, *DEMOS]:
        path = IMAGES / f"{name}.png"
        if name in DEMOS:
            asyncio.run(photograph(name, path))
        else:
            with TemporaryDirectory() as directory:
                write_samples(directory)
                pictured[name].run(Path(directory), path)
        finish(path)


if __name__ == "__main__":
    main(sys.argv[1:])
