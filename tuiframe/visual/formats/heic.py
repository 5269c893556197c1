"""HEIC photos. FFmpeg decodes each tile, and this puts them together as the file says."""

from __future__ import annotations

import struct
from typing import Any

import av
import numpy as np
from av.video.reformatter import Interpolation, VideoReformatter
from PIL import Image

from tuiframe.visual.errors import TooManyPixelsError, UnsupportedError
from tuiframe.visual.formats.boxes import Heif, Item, clean_aperture
from tuiframe.visual.pixels import MOST_PIXELS, Pixels, packed, resample, unpacked, unpremultiply
from tuiframe.visual.profiles import apply_profile, profile_of_codes

# For each kind of item, FFmpeg's decoder and the property that sets it up.
_CODECS = {
    b"hvc1": ("hevc", b"hvcC"),
    b"avc1": ("h264", b"avcC"),
    b"av01": ("libdav1d", b"av1C"),
    b"jpeg": ("mjpeg", b"jpgC"),
}
_ALPHA = (b"urn:mpeg:hevc:2015:auxid:1", b"urn:mpeg:mpegB:cicp:systems:auxiliary:alpha")
_UNSPECIFIED = 2
_DEEPEST = 6  # Of pictures that are made of other pictures.
_QUALITY = Interpolation.BILINEAR | Interpolation.FULL_CHR_H_INT | Interpolation.ACCURATE_RND


def read_heic(data: bytes) -> Pixels:
    """The main picture of a file: whole, cropped, upright and in sRGB."""
    file = Heif(data)
    builder = _Builder(file)
    try:
        pixels = unpacked(np.ascontiguousarray(packed(builder.picture(file.primary))))
    except av.FFmpegError as error:
        raise ValueError(error.strerror) from error
    if profile := builder.profile or profile_of_codes(*builder.codes):
        apply_profile(profile, Image.fromarray(pixels), pixels)
    return pixels


class _Builder:
    """Makes the pixels of items, and notes the first colour space that one of them states."""

    def __init__(self, file: Heif) -> None:
        self._file, self._reformatter = file, VideoReformatter()
        self._decoders: dict[tuple[str, bytes], Any] = {}
        self._pixels_left = 3 * MOST_PIXELS  # A small file can use one tile over and over.
        self.profile: bytes | None = None
        self.codes = _UNSPECIFIED, _UNSPECIFIED
        self._alphas = {
            owner: number
            for number, item in file.items.items()
            if (item.find(b"auxC") or b"")[4:].startswith(_ALPHA)
            for owner in item.references.get(b"auxl", ())
        }

    def picture(self, number: int, depth: int = 0, coding: bytes | None = None) -> Pixels:
        """An item as it shows. `coding` is the `nclx` property of the picture around it."""
        if depth > _DEEPEST:
            raise ValueError("its picture is made of itself")
        item = self._file.item(number)
        coding = item.find(b"colr", b"nclx") or coding
        if number not in self._alphas.values():
            self._note_colors(item, coding)
        parts = item.references.get(b"dimg", [])
        if item.kind == b"grid":
            pixels = self._grid(item, parts, depth + 1, coding)
        elif item.kind == b"iovl":
            pixels = self._overlay(item, parts, depth + 1, coding)
        elif item.kind in (b"iden", b"tmap") and parts:  # The first part of a `tmap` is not HDR.
            pixels = self.picture(parts[0], depth + 1, coding)
        else:
            pixels = self._decode(item, coding)
        stored, pixels = pixels, _transformed(pixels, item)
        if (mask := self._alphas.get(number)) is not None:
            # Older encoders crop and turn only the colours, and mean the alpha to follow.
            own = self._file.item(mask)
            follows = not any(own.find(kind) for kind in (b"clap", b"irot", b"imir"))
            target = stored if follows else pixels  # The second is a view of the first.
            alpha = self.picture(mask, depth + 1).copy()
            target[..., 3] = resample(alpha, *target.shape[:2], interpolate=True)[..., 0]
            if b"prem" in item.references:
                unpremultiply(pixels)
        return pixels

    def _note_colors(self, item: Item, coding: bytes | None) -> None:
        if self.profile is None and (
            icc := item.find(b"colr", b"prof") or item.find(b"colr", b"rICC")
        ):
            self.profile = icc[4:]
        if coding and self.codes == (_UNSPECIFIED, _UNSPECIFIED):
            self.codes = struct.unpack_from(">HH", coding, 4)

    def _canvas(self, rows: int, cols: int) -> Pixels:
        if not (rows and cols):
            raise ValueError("its picture has no size")
        self._spend(rows * cols)
        return np.zeros((rows, cols, 4), np.uint8)

    def _spend(self, pixels: int) -> None:
        self._pixels_left -= pixels
        if pixels > MOST_PIXELS or self._pixels_left < 0:
            raise TooManyPixelsError

    def _grid(self, item: Item, tiles: list[int], depth: int, coding: bytes | None) -> Pixels:
        layout = self._file.content(item)
        down, across = layout[2] + 1, layout[3] + 1
        cols, rows = struct.unpack_from(">II" if layout[1] & 1 else ">HH", layout, 4)
        if len(tiles) != down * across:
            raise ValueError(f"it has {len(tiles)} of its {down * across} tiles")
        canvas = self._canvas(rows, cols)
        for index, number in enumerate(tiles):
            tile = self.picture(number, depth, coding)
            height, width = tile.shape[:2]
            if height * down < rows or width * across < cols:
                raise ValueError("its tiles do not cover the picture")
            place = canvas[index // across * height :, index % across * width :][:height, :width]
            place[...] = tile[: place.shape[0], : place.shape[1]]
        return canvas

    def _overlay(self, item: Item, layers: list[int], depth: int, coding: bytes | None) -> Pixels:
        layout = self._file.content(item)
        size, offset = ("II", "ii") if layout[1] & 1 else ("HH", "hh")
        fields = struct.unpack_from(f">4H{size}{offset * len(layers)}", layout, 2)
        ground = self._canvas(fields[5], fields[4])
        ground[...] = [value >> 8 for value in fields[:4]]
        canvas = Image.fromarray(ground).copy()
        for number, x, y in zip(layers, fields[6::2], fields[7::2], strict=True):
            canvas.alpha_composite(Image.fromarray(self.picture(number, depth, coding)), (x, y))
        return np.array(canvas)

    def _decode(self, item: Item, coding: bytes | None) -> Pixels:
        if not item.kind:
            raise ValueError("a part of its picture is missing")
        name, setup = _CODECS.get(item.kind, ("", b""))
        if name not in av.codecs_available:
            raise UnsupportedError(f"HEIF pictures of the kind {item.kind.decode('latin-1')!r}")
        config, content = item.find(setup) or b"", self._file.content(item)
        if name == "mjpeg":
            config, content = b"", config + content
        decoder: Any = self._decoders.get((name, config))
        if decoder is None:
            decoder = self._decoders[name, config] = av.CodecContext.create(name, "r")
            decoder.extradata, decoder.options = config or None, {"max_pixels": str(MOST_PIXELS)}
        frames = [*decoder.decode(av.Packet(content)), *decoder.decode(None)]
        decoder.flush_buffers()
        if not frames:
            raise ValueError("a part of its picture cannot be decoded")
        frame = frames[0]
        self._spend(frame.width * frame.height)
        if coding is not None:  # The file's word counts for more than the stream's.
            matrix, full_range = struct.unpack_from(">HB", coding, 8)
            frame.color_range = 2 if full_range >> 7 else 1
            if matrix not in (0, _UNSPECIFIED):
                frame.colorspace = matrix
        if self.codes == (_UNSPECIFIED, _UNSPECIFIED):
            self.codes = frame.color_primaries, frame.color_trc
        rgba = self._reformatter.reformat(frame, format="rgba", interpolation=_QUALITY, threads=1)
        pixels = np.array(rgba.to_ndarray(), np.uint8)
        if size := item.find(b"ispe"):
            cols, rows = struct.unpack_from(">II", size, 4)
            pixels = pixels[: rows or None, : cols or None]
        return pixels


def _transformed(pixels: Pixels, item: Item) -> Pixels:
    """A view of the pixels: cropped, turned and mirrored in the order that the item gives."""
    for kind, body in item.properties:
        if kind == b"clap":
            pixels = pixels[clean_aperture(body, *pixels.shape[:2])]
        elif kind == b"irot":
            pixels = np.rot90(pixels, body[0] & 3)
        elif kind == b"imir":
            pixels = np.flip(pixels, body[0] & 1)
    return pixels
