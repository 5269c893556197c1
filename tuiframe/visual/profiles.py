"""Brings pixels from the colour space of their file into sRGB."""

from __future__ import annotations

import io
import struct
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from tuiframe.visual.pixels import Pixels

if TYPE_CHECKING:
    from PIL.ImageCms import ImageCmsTransform

# The keys are the codes of ITU-T H.273, and the values the (x, y) of red, green and blue.
_SRGB = (0.64, 0.33), (0.3, 0.6), (0.15, 0.06)
_WIDE_GAMUTS = {
    9: ((0.708, 0.292), (0.17, 0.797), (0.131, 0.046)),  # BT.2020
    12: ((0.68, 0.32), (0.265, 0.69), (0.15, 0.06)),  # Display P3
}
_LINEAR, _PQ, _HLG = 8, 16, 18
_D65, _D50 = np.array([0.95046, 1, 1.08906]), np.array([0.9642, 1, 0.8249])
_BRADFORD = np.array(
    [[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]]
)
_HDR_WHITE = 203  # In cd/m², by ITU-R BT.2408.
_KNEE = 0.75  # Brighter HDR light is squeezed into what is left below white.


def apply_profile(profile: bytes, image: Image.Image, pixels: Pixels) -> None:
    """Redo the colours of `pixels` through an ICC profile, unless it is damaged or does not fit."""
    mode = {b"RGB ": "RGB", b"GRAY": "L", b"CMYK": "CMYK"}.get(profile[16:20])
    if mode is None or (mode == "CMYK") != (image.mode == "CMYK"):
        return
    if mode == "L" and Image.getmodebase(image.mode) != "L":
        return
    if (transform := _transform(profile, mode)) is not None:
        source = image if image.mode == mode else Image.fromarray(pixels).convert(mode)
        pixels[..., :3] = np.asarray(transform.apply(source))


def profile_of_codes(primaries: int, transfer: int) -> bytes | None:
    """An ICC profile for a colour space that a file names by number, or None for about sRGB."""
    if primaries not in _WIDE_GAMUTS and transfer not in (_LINEAR, _PQ, _HLG):
        return None
    corners = np.array([(x, y, 1 - x - y) for x, y in _WIDE_GAMUTS.get(primaries, _SRGB)]).T
    to_d50 = np.linalg.inv(_BRADFORD) * (_BRADFORD @ _D50 / (_BRADFORD @ _D65)) @ _BRADFORD
    colorants = to_d50 @ (corners * np.linalg.solve(corners, _D65))  # (xyz, rgb)
    curve = np.rint(_light(np.linspace(0, 1, 256), transfer) * 65535).astype(">u2")
    tags = {b"wtpt": b"XYZ \0\0\0\0" + _fixed(_D50)}
    for letter, colorant in zip(b"rgb", colorants.T, strict=True):
        tags[b"%cXYZ" % letter] = b"XYZ \0\0\0\0" + _fixed(colorant)
        tags[b"%cTRC" % letter] = struct.pack(">4s4xI", b"curv", len(curve)) + curve.tobytes()
    table, end = struct.pack(">I", len(tags)), 132 + 12 * len(tags)
    for name, body in tags.items():
        table += struct.pack(">4sII", name, end, len(body))
        end += len(body)
    header = struct.pack(">I4xB3x12s12x4s28x", end, 2, b"mntrRGB XYZ ", b"acsp") + _fixed(_D50)
    return header.ljust(128, b"\0") + table + b"".join(tags.values())


def _fixed(numbers: NDArray[Any]) -> bytes:
    return bytes(np.rint(numbers * 65536).astype(">i4").tobytes())


def _light(signal: NDArray[Any], transfer: int) -> NDArray[Any]:
    """The light, from 0 to 1, that stored values stand for."""
    if transfer == _LINEAR:
        return signal
    if transfer == _PQ:
        root = signal ** (1 / 78.84375)
        ratio = np.maximum(root - 0.8359375, 0) / (18.8515625 - 18.6875 * root)
        light = 10000 * ratio ** (1 / 0.1593017578125) / _HDR_WHITE
    elif transfer == _HLG:
        bright = (np.exp((signal - 0.55991073) / 0.17883277) + 0.28466892) / 12
        light = 1000 * np.where(signal > 0.5, bright, signal**2 / 3) ** 1.2 / _HDR_WHITE
    else:
        curved = ((signal + 0.055) / 1.055) ** 2.4
        return np.asarray(np.where(signal > 0.04045, curved, signal / 12.92))
    room = 1 - _KNEE
    squeezed = _KNEE + room * np.tanh((light - _KNEE) / room)
    return np.asarray(np.where(light > _KNEE, squeezed, light))


@lru_cache(maxsize=4)
def _transform(profile: bytes, mode: str) -> ImageCmsTransform | None:
    from PIL import ImageCms

    try:
        source = ImageCms.ImageCmsProfile(io.BytesIO(profile))
        transform = ImageCms.buildTransform(source, ImageCms.createProfile("sRGB"), mode, "RGB")
    except (OSError, ImageCms.PyCMSError):
        return None
    if mode == "RGB":
        # Most files carry one of the many spellings of sRGB, which are not worth the time.
        probe = np.mgrid[:256:51, :256:51, :256:51].reshape(3, 1, -1).T.astype(np.uint8)
        if np.abs(np.asarray(transform.apply(Image.fromarray(probe)), int) - probe).max() <= 2:
            return None
    return transform
