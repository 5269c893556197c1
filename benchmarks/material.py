"""The text and the pictures that both libraries are given."""

import random
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from benchmarks.host import COLS, ROWS

LINES = 997
PICTURES = 16
PICTURE_SIZES = {
    "2x1": (2 * ROWS, COLS),
    "2x2": (2 * ROWS, 2 * COLS),
    "3x2": (3 * ROWS, 2 * COLS),
    "4x2": (4 * ROWS, 2 * COLS),
    "pixel": (600, 800),
}


def write_text(path: Path) -> None:
    """`LINES` different lines of words, each as wide as the screen."""
    rng = random.Random(1)
    letters = "eeeeeetttttaaaaooooiiiinnnnssshhhrrrddllcumwfgypbvk"
    words = ["".join(rng.choices(letters, k=rng.randint(1, 9))) for _ in range(5000)]
    lines = (" ".join(rng.choices(words, k=COLS // 2 + 1))[:COLS] for _ in range(LINES))
    path.write_text("".join(line + "\n" for line in lines))


def synthetic_photo() -> Image.Image:
    """A picture with a photo's statistics: detail at every scale, hard edges, and grain."""
    rng, shape = np.random.default_rng(1), (900, 1200)
    frequency = np.hypot(np.fft.fftfreq(shape[0])[:, None], np.fft.rfftfreq(shape[1])) + 1e-3

    def field(falloff: float) -> NDArray[np.float64]:
        values = np.fft.irfft2(np.fft.rfft2(rng.normal(size=shape)) / frequency**falloff, shape)
        return np.asarray((values - values.mean()) / values.std(), np.float64)

    regions = np.digitize(field(2), np.linspace(-1.5, 1.5, 7))
    ground = rng.uniform(50, 205, (8, 3))[regions]
    tint = np.stack([field(1.5) for _ in range(3)], axis=-1)
    pixels = ground + 30 * field(1.1)[..., None] + 12 * tint + rng.normal(0, 2, (*shape, 3))
    return Image.fromarray(pixels.clip(0, 255).astype(np.uint8))


def pictures(photo: Image.Image, size: tuple[int, int]) -> NDArray[np.uint8]:
    """`PICTURES` RGBA frames of a diagonal pan across a photo, shaped (frames, rows, cols, 4)."""
    photo, (width, height) = photo.convert("RGBA"), photo.size
    photo.putalpha(255)
    frames = []
    for step in range(PICTURES):
        x, y = (whole * 0.3 * step / PICTURES for whole in (width, height))
        box = x, y, x + 0.7 * width, y + 0.7 * height
        frames.append(np.asarray(photo.resize(size[::-1], Image.Resampling.LANCZOS, box)))
    return np.stack(frames)
