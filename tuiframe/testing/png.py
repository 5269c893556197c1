"""Paints a scene in pixels."""

from __future__ import annotations

from functools import lru_cache
from os import PathLike

import numpy as np
from PIL import Image

from tuiframe.engine.palette import components
from tuiframe.testing.fonts import Typeface
from tuiframe.testing.scene import Scene
from tuiframe.testing.shapes import Shape


def paint(scene: Scene, font: str | PathLike[str] | None) -> Image.Image:
    """The scene as an RGB image."""
    if not all(scene.size):
        raise ValueError(f"a PNG cannot be empty, and the frame's size is {scene.frame.size}")
    height, width = scene.cell_size
    typeface = Typeface(font, height, width)
    image = Image.new("RGB", scene.size[::-1], _rgb(scene.ground))

    def corner(y: int, x: int) -> tuple[int, int]:
        return scene.padding + x * width, scene.padding + y * height

    if scene.backgrounds.size:
        backgrounds = components(scene.backgrounds).repeat(height, 0).repeat(width, 1)
        image.paste(Image.fromarray(backgrounds), corner(0, 0))
    for y, x, shape, color in scene.shapes:
        image.paste(_rgb(color), corner(y, x), _mask(shape, height, width))
    for mark in scene.marks:
        tile = typeface.tile(mark.glyph, mark.cols, mark.style)
        ink = _rgb(mark.color) if tile.mode == "L" else tile
        image.paste(ink, corner(mark.y - 1, mark.x - 1), tile)
    for y, x, bitmap in scene.bitmaps():
        image.paste(bitmap, corner(y, x), bitmap)
    return image


def _rgb(color: int) -> tuple[int, ...]:
    return tuple(color.to_bytes(3))


@lru_cache(maxsize=2048)
def _mask(shape: Shape, height: int, width: int) -> Image.Image:
    cover = np.zeros((height, width))
    for top, left, bottom, right in shape.boxes:
        cover[top:bottom, left:right] = 1
    centers = np.moveaxis(np.indices(cover.shape), 0, -1)[:, :, None] + 0.5  # (h, w, 1, yx)
    for stroke in shape.strokes:
        points = np.array([*stroke, stroke[-1]])  # The repeat gives a dot a segment.
        offsets, steps = centers - points[:-1], np.diff(points, axis=0)  # (h, w, segments, yx)
        along = (offsets * steps).sum(-1) / np.maximum((steps**2).sum(-1), 1e-9)
        distance = np.linalg.norm(offsets - along.clip(0, 1)[..., None] * steps, axis=-1).min(-1)
        cover = np.maximum(cover, (shape.thickness / 2 + 0.5 - distance).clip(0, 1))
    return Image.fromarray(np.rint(cover * shape.opacity * 255).astype(np.uint8))
