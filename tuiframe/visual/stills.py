"""Pictures and animations, decoded by Pillow."""

from __future__ import annotations

import io
import re
import struct
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property, partial
from importlib import import_module
from importlib.util import find_spec
from typing import BinaryIO, TypeAlias

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageFile, UnidentifiedImageError, features

from tuiframe._messages import quote
from tuiframe.visual.decoded_frame import DecodedFrame
from tuiframe.visual.errors import MediaError, TooManyPixelsError, UnsupportedError, needs_extra
from tuiframe.visual.formats.bmp import read_bmp
from tuiframe.visual.formats.boxes import Heif, clean_aperture
from tuiframe.visual.formats.gif import Gif
from tuiframe.visual.formats.tiff import Tiff
from tuiframe.visual.pixels import MOST_PIXELS, Pixels, from_array, orient, to_levels
from tuiframe.visual.profiles import apply_profile, profile_of_codes

_Frames: TypeAlias = Iterator[tuple[Callable[[], Pixels], float]]
"""For each frame, what makes its pixels before the next is taken, and its seconds or 0."""

_ANIMATIONS = ("PNG", "WEBP", "AVIF", "FLI")  # The frames of other formats are pages.
_NOT_DECODED = ("MPEG", "EPS")  # Pillow only names the one, and runs Ghostscript for the other.
_UNSUPPORTED = re.compile("unsupported|not supported|cannot handle|n(ot |-?)implemented", re.I)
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
    except MediaError:
        raise
    except (Image.DecompressionBombError, TooManyPixelsError):
        raise MediaError(f"{name} has more than the limit of {MOST_PIXELS:,} pixels") from None
    except MemoryError:
        raise MediaError(f"{name} does not fit in memory") from None
    except UnsupportedError as error:
        raise MediaError(f"{name} cannot be shown: {error} are not supported") from None
    except Exception as error:  # Pillow's decoders raise a dozen kinds for a bad file.
        if isinstance(error, NotImplementedError) or _UNSUPPORTED.search(str(error)):
            raise MediaError(
                f"{name} is a kind of picture that is not supported: {error}"
            ) from error
        cause = "it ends too soon" if isinstance(error, struct.error | IndexError) else error
        raise MediaError(f"{name} is truncated or damaged: {cause}") from error


def open_picture(file: BinaryIO, form: str | None, name: str) -> DecodedFrame | Animation | None:
    """The still or the animation in a file, or None if its format is not known.

    `form` is what `signatures.picture_format` made of it.
    """
    file.seek(0)
    with _decoding(name):
        if form == "GIF":
            gif = Gif(file.read())
            if len(gif.delays) == 1:
                return DecodedFrame(next(gif.pictures()))
            return Animation(partial(_gif_frames, gif), name, gif.delays)
        if form == "HEIC":
            return DecodedFrame(_read_heic(file, name))
        if form == "TIFF":
            return DecodedFrame(_read_tiff(file))
        if form == "BMP":
            return DecodedFrame(_read_bmp(file))
        finish: Callable[[Image.Image], Pixels] = from_image
        if form == "AVIF":
            file, finish = _prepare_avif(file.read())
        image = _open(file, form)
        if image is None or image.format in _NOT_DECODED:
            return None
        if isinstance(image, ImageFile.StubImageFile):
            raise UnsupportedError(f"{image.format} files")
        if image.format in _ANIMATIONS and getattr(image, "is_animated", False):
            file.seek(0)
            return Animation(partial(_pillow_frames, file.read(), finish), name)
        return DecodedFrame(finish(image))


def _open(file: BinaryIO, form: str | None) -> Image.Image | None:
    try:
        return Image.open(file)
    except UnidentifiedImageError:
        if form is None:
            return None
    # `Image.open` keeps the reason to itself, and the format's own class tells it.
    Image.init()
    file.seek(0)
    if form in ("AVIF", "WEBP") and not features.check(form.lower()):
        raise UnsupportedError(f"with this build of Pillow, {form} files")
    try:
        Image.OPEN[form][0](file, "")
    except SyntaxError as error:
        if _UNSUPPORTED.search(str(error)):
            raise
    raise ValueError("its header cannot be read")


def _read_heic(file: BinaryIO, name: str) -> Pixels:
    if find_spec("av") is not None:
        from tuiframe.visual.formats.heic import read_heic

        return read_heic(file.read())
    for plugin in ("pillow_heif", "pi_heif"):
        if find_spec(plugin) is not None:
            import_module(plugin).register_heif_opener()
            return from_image(Image.open(file, formats=["HEIF"]))
    raise MediaError(f"{name} is a HEIC photo; {needs_extra('read')}")


def _read_tiff(file: BinaryIO) -> Pixels:
    page = Tiff(file)
    if not page.for_pillow:
        return from_image(page.read())
    try:
        return from_image(Image.open(file, formats=["TIFF"]))
    except UnidentifiedImageError:
        raise UnsupportedError(page.kind) from None
    except OSError:
        page.check_supported()
        raise


def _read_bmp(file: BinaryIO) -> Pixels:
    image: Image.Image | None
    try:
        image = Image.open(file, formats=["BMP"])
    except OSError:
        file.seek(0)
        if (image := read_bmp(file.read())) is None:
            raise
    return from_image(image)


def _prepare_avif(data: bytes) -> tuple[BinaryIO, Callable[[Image.Image], Pixels]]:
    """A file that libavif takes, and what applies the crop and colours that Pillow leaves out."""
    try:
        header = Heif(data)
    except ValueError:  # An animation need not have items.
        return io.BytesIO(data), from_image
    item = header.item(header.primary)
    coding = item.find(b"colr", b"nclx")
    profile = profile_of_codes(*struct.unpack_from(">HH", coding, 4)) if coding else None

    def finish(image: Image.Image) -> Pixels:
        pixels = _as_stored(image, profile)
        if crop := item.find(b"clap"):
            pixels = pixels[clean_aperture(crop, *pixels.shape[:2])].copy()
        return _upright(pixels, image)

    return io.BytesIO(header.mended()), finish


def _gif_frames(gif: Gif) -> _Frames:
    for canvas, delay in zip(gif.pictures(), gif.delays, strict=True):
        yield canvas.copy, delay


def _pillow_frames(data: bytes, finish: Callable[[Image.Image], Pixels]) -> _Frames:
    image = Image.open(io.BytesIO(data))
    if (key := _shallow_grey_key(image)) is not None:
        image.info["transparency"] = key
    # An APNG may begin with a picture for viewers that cannot animate.
    for index in range(bool(image.info.get("default_image")), getattr(image, "n_frames", 1)):
        image.seek(index)
        image.load()
        yield partial(finish, image), image.info.get("duration", 0) / 1000


class Animation:
    """A `Decoder` for GIF, APNG, WebP and AVIF. It keeps the file's bytes and one frame."""

    def __init__(
        self, frames: Callable[[], _Frames], name: str, delays: list[float] | None = None
    ) -> None:
        self._frames, self._name, self._delays = frames, name, delays
        self._end = 0.0
        self.rewind(0)

    @cached_property
    def duration(self) -> float:
        with _decoding(self._name):
            delays = self._delays or [delay for _, delay in self._frames()]
        return round(sum(delay or _USUAL_DELAY for delay in delays), 9)

    def read(self) -> DecodedFrame | None:
        with _decoding(self._name):
            pixels, start = None, self._end
            for pixels, delay in self._playing:  # noqa: B007
                start, self._end = self._end, round(self._end + (delay or _USUAL_DELAY), 9)
                if self._end > self._skip_until:
                    break
            return None if pixels is None else DecodedFrame(pixels(), start, self._end)

    def rewind(self, seconds: float) -> None:
        # Each frame is painted over those before it, so there is no way in but from the start.
        self._playing, self._skip_until, self._end = self._frames(), seconds, 0.0

    def close(self) -> None:
        self._playing = iter(())


def from_image(image: Image.Image) -> Pixels:
    """A new sRGB array from an image of any mode, turned as its EXIF data say."""
    if not isinstance(image, Image.Image):
        raise TypeError(f"expected a Pillow image, not {quote(image)}")
    return _upright(_as_stored(image), image)


def _as_stored(image: Image.Image, usual_profile: bytes | None = None) -> Pixels:
    key, deep_alpha = _shallow_grey_key(image), _deep_color_alpha(image)
    image.load()
    profile, alpha = image.info.get("icc_profile") or usual_profile, image.info.get("alpha")
    if key is not None:
        alpha = (np.asarray(image) != key) * np.uint8(255)
    if image.mode == "F" or image.mode.startswith("I"):
        image = _to_eight_bits(image)
    pixels = _to_rgba(image)
    for levels in (alpha, deep_alpha):
        if isinstance(levels, np.ndarray):
            pixels[..., 3] = levels
    if profile:
        apply_profile(profile, image, pixels)
    return pixels


def _upright(pixels: Pixels, image: Image.Image) -> Pixels:
    try:
        orientation = image.getexif().get(_ORIENTATION, 1)
    except Exception:  # The picture is worth showing even if its metadata are damaged.
        return pixels
    return orient(pixels, orientation)


def _png_layout(image: Image.Image) -> object:
    """How a PNG with a transparent colour stores its pixels. Pillow forgets it on loading."""
    tiles = getattr(image, "tile", None)
    return tiles[0].args if tiles and image.format == "PNG" and "transparency" in image.info else ""


def _shallow_grey_key(image: Image.Image) -> int | None:
    """The transparent grey of a 2- or 4-bit PNG. Pillow scales the pixels, but not that."""
    top = {"L;2": 3, "L;4": 15}.get(str(_png_layout(image)))
    return None if top is None else (int(image.info["transparency"]) & top) * 255 // top


def _deep_color_alpha(image: Image.Image) -> NDArray[np.uint8] | None:
    """Where a 16-bit PNG has its transparent colour. Pillow reads half of each number."""
    if _png_layout(image) != "RGB;16B" or (file := getattr(image, "fp", None)) is None:
        return None
    halves = []
    for layout in ("RGB;16B", "RGB;16L"):
        half = Image.open(file, formats=["PNG"])
        half.tile = [half.tile[0]._replace(args=layout)]
        halves.append(np.asarray(half).astype(np.uint16))
    opaque = ((halves[0] << 8 | halves[1]) != image.info["transparency"]).any(2)
    return np.asarray(opaque * np.uint8(255))


def _to_rgba(image: Image.Image) -> Pixels:
    if image.mode in ("RGB", "L") and not image.has_transparency_data:
        return from_array(np.asarray(image))
    if image.mode in ("La", "LAB"):  # Pillow has no direct way from these.
        image = image.convert("LA" if image.mode == "La" else "RGB")
    return np.array(image if image.mode == "RGBA" else image.convert("RGBA"))


def _to_eight_bits(image: Image.Image) -> Image.Image:
    """Deep grey, which Pillow's own conversion would clip."""
    values = np.asarray(image)
    stated = image.mode.startswith("I;16") or (image.format == "PPM" and image.mode == "I")
    grey = to_levels(values, 65535 if stated else None)
    if (clear := image.info.get("transparency")) is None:
        return Image.fromarray(grey)
    return Image.fromarray(np.dstack((grey, (values != clear) * np.uint8(255))))
