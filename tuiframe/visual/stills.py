"""Pictures and animations, decoded by Pillow."""

from __future__ import annotations

import io
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, BinaryIO

import numpy as np
from PIL import Image, UnidentifiedImageError

from tuiframe._messages import quote
from tuiframe.visual.decoded_frame import DecodedFrame
from tuiframe.visual.errors import MediaError
from tuiframe.visual.pixels import MOST_PIXELS, Pixels, from_array, packed, unpacked

if TYPE_CHECKING:
    from PIL.ImageCms import ImageCmsTransform

_ANIMATIONS = ("GIF", "PNG", "WEBP", "AVIF", "FLI")  # The frames of other formats are pages.
_NOT_DECODED = ("MPEG", "EPS")  # Pillow only names the one, and runs Ghostscript for the other.
_ORIENTATION = 0x0112
_USUAL_DELAY = 0.1  # Browsers show a frame that states no time for this long.


class _PillowSettings:
    """Raises Pillow's pixel limit to ours and quiets its warnings, only while we decode."""

    def __init__(self) -> None:
        self._lock, self._users = threading.Lock(), 0

    def __enter__(self) -> None:
        with self._lock:
            self._users += 1
            if self._users == 1:
                self._limit = Image.MAX_IMAGE_PIXELS
                Image.MAX_IMAGE_PIXELS = MOST_PIXELS // 2  # Pillow refuses at twice its setting.
                # `catch_warnings` would undo the changes of other threads.
                warnings.filterwarnings("ignore", module=r"PIL\.(?#tuiframe)")
                self._filter = warnings.filters[0]

    def __exit__(self, *exception: object) -> None:
        with self._lock:
            self._users -= 1
            if not self._users:
                Image.MAX_IMAGE_PIXELS = self._limit
                with suppress(ValueError):
                    warnings.filters.remove(self._filter)  # type: ignore[attr-defined]


_settings = _PillowSettings()


@contextmanager
def _decoding(name: str) -> Iterator[None]:
    try:
        with _settings:
            yield
    except Image.DecompressionBombError:
        raise MediaError(f"{name} has more than the limit of {MOST_PIXELS:,} pixels") from None
    except MemoryError:
        raise MediaError(f"{name} does not fit in memory") from None
    except Exception as error:  # Pillow's decoders raise a dozen kinds for a bad file.
        raise MediaError(f"{name} is truncated or damaged: {error}") from error


def open_picture(file: BinaryIO, name: str) -> DecodedFrame | Animation | None:
    """The still or the animation in a file, or None if Pillow does not know its format."""
    with _decoding(name):
        try:
            image = Image.open(file)
        except UnidentifiedImageError:
            return None
        if image.format in _NOT_DECODED:
            return None
        if image.format in _ANIMATIONS and getattr(image, "is_animated", False):
            file.seek(0)
            return Animation(file.read(), name)
        return DecodedFrame(from_image(image))


class Animation:
    """A `Decoder` for GIF, APNG, WebP and AVIF. It keeps the file's bytes and one frame."""

    def __init__(self, data: bytes, name: str) -> None:
        self._data, self._name = data, name
        self.rewind(0)

    @cached_property
    def duration(self) -> float:
        return max((end for _, _, end in self._frames()), default=0.0)

    def read(self) -> DecodedFrame | None:
        for image, start, end in self._playing:
            if end > self._skip_until or image.tell() + 1 == getattr(image, "n_frames", 0):
                with _decoding(self._name):
                    return DecodedFrame(from_image(image), start, end)
        return None

    def rewind(self, seconds: float) -> None:
        # Each frame is painted over those before it, so there is no way in but from the start.
        self._playing, self._skip_until = self._frames(), seconds

    def close(self) -> None:
        self._playing = iter(())

    def _frames(self) -> Iterator[tuple[Image.Image, float, float]]:
        with _decoding(self._name):
            image = Image.open(io.BytesIO(self._data))
            count = getattr(image, "n_frames", 1)
        start = 0.0
        # An APNG may begin with a picture for viewers that cannot animate.
        for index in range(bool(image.info.get("default_image")), count):
            with _decoding(self._name):
                image.seek(index)
                image.load()
            end = round(start + (image.info.get("duration", 0) / 1000 or _USUAL_DELAY), 9)
            yield image, start, end
            start = end


def from_image(image: Image.Image) -> Pixels:
    """A new sRGB array from an image of any mode, turned as its EXIF data say."""
    if not isinstance(image, Image.Image):
        raise TypeError(f"expected a Pillow image, not {quote(image)}")
    image.load()
    try:
        orientation = image.getexif().get(_ORIENTATION, 1)
    except Exception:  # The picture is worth showing even if its metadata are damaged.
        orientation = 1
    profile = image.info.get("icc_profile")
    if image.mode == "F" or image.mode.startswith("I"):
        image = _to_eight_bits(image)
    pixels = _to_rgba(image)
    if profile:
        _apply_profile(profile, image, pixels)
    if orientation not in range(2, 9):
        return pixels
    words = packed(pixels).T if orientation > 4 else packed(pixels)
    down, across = (-1 if orientation in cases else 1 for cases in ((3, 4, 7, 8), (2, 3, 6, 7)))
    return unpacked(np.ascontiguousarray(words[::down, ::across]))


def _to_rgba(image: Image.Image) -> Pixels:
    if image.mode in ("RGB", "L") and not image.has_transparency_data:
        return from_array(np.asarray(image))
    if image.mode in ("La", "LAB"):  # Pillow has no direct way from these.
        image = image.convert("LA" if image.mode == "La" else "RGB")
    return np.array(image if image.mode == "RGBA" else image.convert("RGBA"))


def _to_eight_bits(image: Image.Image) -> Image.Image:
    """Deep grey, which Pillow's own conversion would clip."""
    values = np.nan_to_num(np.asarray(image, np.float32), posinf=0, neginf=0)
    top = float(values.max(initial=0))
    if image.mode.startswith("I;16") or (image.format == "PPM" and image.mode == "I"):
        white = 65535.0
    else:  # These modes state no range, so take the least usual one that holds the picture.
        usual = (1, 255, 65535) if image.mode == "F" else (255, 65535)
        white = next((limit for limit in usual if top <= limit), top)
    grey = np.rint(values.clip(0) * np.float32(255 / white)).astype(np.uint8)
    if (clear := image.info.get("transparency")) is None:
        return Image.fromarray(grey)
    return Image.fromarray(np.dstack((grey, (values != clear) * np.uint8(255))))


def _apply_profile(profile: bytes, image: Image.Image, pixels: Pixels) -> None:
    """Redo the colours of `pixels` through an ICC profile, unless it is damaged or does not fit."""
    mode = {b"RGB ": "RGB", b"GRAY": "L", b"CMYK": "CMYK"}.get(profile[16:20])
    if mode is None or (mode == "CMYK") != (image.mode == "CMYK"):
        return
    if mode == "L" and Image.getmodebase(image.mode) != "L":
        return
    if (transform := _transform(profile, mode)) is not None:
        source = image if image.mode == mode else Image.fromarray(pixels).convert(mode)
        pixels[..., :3] = np.asarray(transform.apply(source))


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
