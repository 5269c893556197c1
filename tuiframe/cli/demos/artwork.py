"""A picture and an animation for the demos, ray traced so that the package ships no media."""

import io
import math
from functools import cache

import numpy as np
from numpy.typing import NDArray

import tuiframe as tf

Vectors = NDArray[np.float32]
"""Shaped (3, rays): x, y and z, or red, green and blue."""

_BALLS = ((1.0, 0.22, 0.36), (0.12, 0.85, 0.62), (0.25, 0.5, 1.0))
_RADIUS, _ORBIT = 0.8, 1.3
_SKY = ((1.0, 0.95, 0.42, 0.08), (0.72, 0.36, 0.16, 0.07), (0.38, 0.42, 0.5, 0.28))


def _vector(*parts: float) -> Vectors:
    return np.array(parts, np.float32)[:, None]


def _unit(vectors: Vectors) -> Vectors:
    return np.asarray(vectors / np.sqrt((vectors * vectors).sum(0)))


def _ground(origin: Vectors, ray: Vectors, centers: list[Vectors]) -> Vectors:
    """What rays that miss the balls meet: a chequered floor that fades into an evening sky."""
    sky = np.array([np.interp(ray[1], (0, 0.07, 0.2, 0.5), ramp) for ramp in _SKY], np.float32)
    distance = origin[1] / np.maximum(-ray[1], 1e-4)
    x, _, z = origin + ray * distance
    light = (np.floor(x) + np.floor(z)) % 2
    floor = _vector(0.07, 0.05, 0.17) + _vector(0.5, 0.36, 0.5) * light
    for center in centers:
        floor *= 1 - 0.85 * np.exp(-1.3 * ((x - center[0]) ** 2 + (z - center[2]) ** 2))
    return np.asarray(sky + (floor - sky) * np.exp(-((distance / 22) ** 2)))


def _trace(origin: Vectors, ray: Vectors, centers: list[Vectors], bounces: int) -> Vectors:
    color, nearest = _ground(origin, ray, centers), np.full(ray.shape[1], np.inf, np.float32)
    for center, paint in zip(centers, _BALLS, strict=True):
        offset = center - origin
        along = (offset * ray).sum(0)
        depth = _RADIUS**2 - (offset * offset).sum(0) + along**2
        distance = along - np.sqrt(np.maximum(depth, 0))
        hit = np.flatnonzero((depth > 0) & (distance > 1e-2) & (distance < nearest))
        nearest[hit] = distance[hit]
        point = origin[:, hit] + ray[:, hit] * distance[hit]
        normal = (point - center) / _RADIUS
        mirrored = ray[:, hit] - 2 * (ray[:, hit] * normal).sum(0) * normal
        lamp = _unit(_vector(-0.6, 0.8, -0.6))
        shade = _vector(*paint) * (0.2 + 0.7 * np.maximum((normal * lamp).sum(0), 0))
        shade += np.maximum((mirrored * lamp).sum(0), 0.5) ** 40
        if bounces:
            shade = 0.85 * shade + 0.35 * _trace(point, mirrored, centers, bounces - 1)
        color[:, hit] = shade
    return color


def _render(rows: int, cols: int, turn: float) -> NDArray[np.uint8]:
    y, x = np.mgrid[:rows, :cols].reshape(2, -1).astype(np.float32)
    ray = _unit(np.stack([(x - cols / 2) / rows, 0.3 - y / rows, np.full_like(x, 1.45)]))
    angles = [(turn + ball / len(_BALLS)) * math.tau for ball in range(len(_BALLS))]
    centers = [_vector(_ORBIT * math.sin(a), _RADIUS, _ORBIT * math.cos(a)) for a in angles]
    color = _trace(np.broadcast_to(_vector(0, 1.7, -6), ray.shape), ray, centers, bounces=1)
    return np.asarray(np.clip(color, 0, 1).T.reshape(rows, cols, 3) * 255, np.uint8)


@cache
def picture() -> tf.Visual:
    """Three balls on a chequered floor."""
    return tf.Visual.from_array(_render(360, 600, 0.04))


def animation(frames: int = 48) -> tf.Visual:
    """The balls going round, as a GIF."""
    from PIL import Image

    first, *rest = (
        Image.fromarray(_render(150, 250, n / frames)).quantize(method=Image.Quantize.FASTOCTREE)
        for n in range(frames)
    )
    file = io.BytesIO()
    first.save(file, "GIF", save_all=True, append_images=rest, duration=60, loop=0, optimize=False)
    return tf.Visual.from_bytes(file.getvalue())


def cover(plane: tf.Plane, blitter: str, *, zoom: float = 1.0) -> None:
    """Fill a plane with as much of the middle of the picture as has the plane's shape."""
    if not (plane.rows and plane.cols):
        return
    height, width = picture().size
    scale = min(height / (2 * plane.rows), width / plane.cols) / zoom  # A cell is twice as high.
    rows, cols = max(round(2 * plane.rows * scale), 1), max(round(plane.cols * scale), 1)
    region = (height - rows) // 2, (width - cols) // 2, rows, cols
    picture().blit(plane, blitter=blitter, scale="stretch", region=region)
