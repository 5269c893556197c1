"""Makes a `Visual` of whatever a program holds a picture in. It imports none of those libraries."""

from __future__ import annotations

import io
import os
import sys
import warnings
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

import tuiframe as tf

_CHANNELS = (1, 2, 3, 4)
_SLACK = 0.25  # A model's output, or a resampled picture, may overshoot by this much unremarked.


class _Array(Protocol):
    @property
    def shape(self) -> Any: ...


class _Image(Protocol):
    def getbands(self) -> Any: ...


class _Figure(Protocol):
    @property
    def figure(self) -> Any: ...


Source: TypeAlias = str | os.PathLike[str] | tf.Visual | _Array | _Image | _Figure | None


def to_visual(source: Any) -> tf.Visual | None:
    """A still picture. Anything but a `Visual` is copied, so later changes do not show."""
    if source is None or isinstance(source, tf.Visual):
        return source
    if isinstance(source, str | os.PathLike):
        with tf.Visual.from_file(source) as visual:  # Only the first frame is wanted.
            return visual
    if (pillow := sys.modules.get("PIL.Image")) and isinstance(source, pillow.Image):
        return tf.Visual.from_image(source)
    if hasattr(source, "shape"):
        return tf.Visual.from_array(_pixels(source))
    figure = source
    for _ in range(2):  # From axes to a subfigure, and from that to the figure.
        figure = figure if hasattr(figure, "savefig") else getattr(figure, "figure", None)
    if not hasattr(figure, "savefig"):
        raise TypeError(
            "a picture's source is a path, a Visual, a Pillow image, a matplotlib figure, "
            f"an array or a tensor, not a {type(source).__name__}"
        )
    figure.savefig(file := io.BytesIO(), format="png")
    return tf.Visual.from_bytes(file.getvalue())


def _pixels(source: Any) -> NDArray[np.uint8]:
    """An array or a tensor as `(rows, cols, 4)` of RGBA."""
    is_tensor = hasattr(source, "detach")
    if is_tensor:  # It may have a gradient, be on another device, or have a type that numpy lacks.
        source = source.detach().cpu()
        source = source.float() if "bfloat" in str(source.dtype) else source
    elif hasattr(source, "__cuda_array_interface__") and hasattr(source, "get"):
        source = source.get()
    array = _channels_last(np.asanyarray(source), prefer_first=is_tensor)
    values, missing = np.ma.getdata(array), np.ma.getmaskarray(array)
    if values.dtype.kind == "f":
        missing = missing | np.isnan(values)
    if any_missing := missing.any():
        values = np.where(missing, values.dtype.type(0), values)
    levels, channels = _to_bytes(values), array.shape[2]
    pixels = np.full((*array.shape[:2], 4), 255, np.uint8)
    pixels[..., :3] = levels[..., : 3 if channels > 2 else 1]
    if channels in (2, 4):
        pixels[..., 3] = levels[..., -1]
    if any_missing:
        pixels[missing.any(2)] = 0
    return pixels


def _channels_last(array: NDArray[Any], *, prefer_first: bool) -> NDArray[Any]:
    shape = array.shape
    if array.ndim == 4 and shape[0] == 1:  # A batch of one.
        array = array[0]
    if array.ndim == 2:
        return array[..., None]
    if array.ndim == 3:
        first, last = array.shape[0] in _CHANNELS, array.shape[2] in _CHANNELS
        if first and (prefer_first or not last):
            return np.moveaxis(array, 0, 2)
        if last:
            return array
    hint = "; take one picture of the batch" if array.ndim > 2 else ""
    raise ValueError(
        "a picture has the shape (rows, cols), with or without 1 to 4 channels first or last, "
        f"not {shape}{hint}"
    )


def _to_bytes(values: NDArray[Any]) -> NDArray[np.uint8]:
    kind = values.dtype.kind
    if kind not in "biuf":
        raise TypeError(f"a picture's array holds numbers, not {values.dtype}")
    if values.dtype == np.uint8 or not values.size:
        return values.astype(np.uint8, copy=False)
    if kind == "b":
        return values.astype(np.uint8) * np.uint8(255)
    low, high = values.min(), values.max()
    if kind == "u" and values.itemsize == 2:
        return np.asarray(values >> 8, np.uint8)
    if kind != "f" and not 0 <= low <= high <= 255:
        raise ValueError(f"a picture's integers are from 0 to 255, not from {low} to {high}")
    if kind != "f" or (low >= 0 and 1 < high <= 255 and not (values % 1).any()):
        return values.astype(np.uint8)
    if low < -_SLACK or high > 1 + _SLACK:
        # A warning that named the numbers would be a new one for each picture of a loop.
        message = "a picture's floats are from 0 to 1, and those outside were clipped"
        warnings.warn(message, RuntimeWarning, stacklevel=1)
    levels: NDArray[np.uint8] = (values.clip(0, 1).astype(np.float32) * 255 + 0.5).astype(np.uint8)
    return levels
