"""How far the picture that a program's bytes show is from its source."""

import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from pyghostty import Terminal

import tuiframe as tf
from benchmarks.host import COLS, ROWS


def error(output: bytes, blitter: str, source: NDArray[np.uint8], scratch: Path) -> float | None:
    """The root mean square error of the last frame, of 255; None if there is no decoder."""
    output = output[: output.rindex(b"\x1b[?1049l")]
    output = output.rpartition(b"\x1b[H\x1b[J")[0] or output  # tuiframe clears as it leaves.
    shown = _sixel(output, scratch) if blitter == "pixel" else _cells(output, tf.Blitter(blitter))
    if shown is None:
        return None
    rows, cols, _ = source.shape
    return float(np.sqrt(np.mean((shown[:rows, :cols] - source[..., :3].astype(float)) ** 2)))


def _cells(output: bytes, blitter: tf.Blitter) -> NDArray[np.uint8]:
    """The pixels that Ghostty's emulator holds."""
    screen = Terminal(COLS, ROWS)
    screen.feed(output)
    down, across = blitter.shape
    patterns = {chr(code): bits for bits, code in enumerate(blitter.glyphs.tolist())}
    lines = screen.text().split("\n") + [""] * ROWS
    pixels = np.zeros((ROWS, down, COLS, across, 3), np.uint8)
    for y, x in np.ndindex(ROWS, COLS):
        look, bits = screen.style(x, y), patterns[lines[y].ljust(COLS)[x]]
        for at in range(down * across):
            color = look["fg" if bits >> at & 1 else "bg"]
            pixels[y, at // across, x, at % across] = color[1] if color else 0
    return pixels.reshape(ROWS * down, COLS * across, 3)


def _sixel(output: bytes, scratch: Path) -> NDArray[np.uint8] | None:
    """The last sixel, as libsixel decodes it."""
    if shutil.which("sixel2png") is None:
        return None
    sixel, png = scratch / "last.six", scratch / "last.png"
    sixel.write_bytes(re.findall(rb"\x1bP[\d;]*q[^\x1b]*\x1b\\", output)[-1])
    subprocess.run(["sixel2png", "-i", sixel, "-o", png], check=True)
    with Image.open(png) as image:
        return np.asarray(image.convert("RGB"))
