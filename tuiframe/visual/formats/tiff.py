"""TIFF files of any depth, number type and layout. Pillow is right only for the usual ones.

Pillow's libtiff still decompresses, and is told that the bytes are 8-bit grey.
"""

from __future__ import annotations

import io
import struct
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray
from PIL import Image, TiffImagePlugin, TiffTags

from tuiframe.visual.errors import TooManyPixelsError, UnsupportedError
from tuiframe.visual.pixels import MOST_PIXELS, to_levels, unpremultiply

_WHITE_IS_ZERO, _BLACK_IS_ZERO, _RGB, _PALETTE, _CMYK = 0, 1, 2, 3, 5
_CHANNELS = {_WHITE_IS_ZERO: 1, _BLACK_IS_ZERO: 1, _RGB: 3, _PALETTE: 1, _CMYK: 4}
_CAMERA_RAW = (32803, 34892)
_NONE, _PACKBITS = 1, 32773
_OF_BYTES = (_NONE, 5, 8, _PACKBITS, 32946, 34925, 50000)  # Also LZW, Deflate, LZMA and Zstandard.
_ALWAYS_BUILT = (*_OF_BYTES, 2, 3, 4, 7)  # Also fax and JPEG.
_UNSIGNED, _SIGNED, _FLOAT = 1, 2, 3
_PREMULTIPLIED, _STRAIGHT = 1, 2
_ORIENTATION = 0x0112


class Tiff:
    """The first page of a file."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        head = file.read(16)
        order, big = head[:2], b"+" in head[2:4]
        # Pillow knows a BigTIFF only by its little-endian mark.
        head = b"II+\0" + head[4:] if big else head[:8]
        directory = TiffImagePlugin.ImageFileDirectory_v2(head, prefix=order)
        file.seek(directory.next or 0)
        directory.load(file)
        self._tags = {TiffTags.lookup(tag).name: value for tag, value in directory.items()}
        if not self._tags.keys() >= {"ImageWidth", "ImageLength"} or not (
            self._all("StripOffsets") or self._all("TileOffsets")
        ):
            raise ValueError("its header cannot be read")
        self._order, self._pillow_opens = "<" if order == b"II" else ">", not big or order == b"II"
        self._rows, self._cols = self._one("ImageLength"), self._one("ImageWidth")
        self._bits, self._samples = self._one("BitsPerSample"), self._one("SamplesPerPixel")
        self._type, self._compression = self._one("SampleFormat"), self._one("Compression")
        self._colors = self._one("PhotometricInterpretation", _RGB if self._samples > 2 else 1)
        self._planar = self._samples > 1 and self._one("PlanarConfiguration") == 2
        preview = self._one("NewSubfileType", 0) & 1 and "SubIFDs" in self._tags
        if preview or self._colors in _CAMERA_RAW:
            raise UnsupportedError("a camera's raw files")

    @property
    def kind(self) -> str:
        """What a message calls this file's variant of the format."""
        bits = "+".join(map(str, self._all("BitsPerSample") or (1,)))
        return (
            f"TIFF files with {bits} bits a pixel, sample format {self._type}, "
            f"photometric interpretation {self._colors} and compression {self._compression}"
        )

    @property
    def for_pillow(self) -> bool:
        """Whether the page is of the usual kind, or of one that only libtiff may know."""
        if self._colors not in _CHANNELS or self._compression not in _OF_BYTES:
            return True
        plain = self._samples == _CHANNELS[self._colors] and not self._planar and self._pillow_opens
        mixed = len({*self._all("BitsPerSample")}) > 1
        return mixed or (plain and self._bits == 8 and self._type == _UNSIGNED)

    def check_supported(self) -> None:
        """After Pillow failed: refuse a page that is all there, in a compression that is rare."""
        end = self._file.seek(0, io.SEEK_END)
        starts = self._all("TileOffsets") or self._all("StripOffsets")
        lengths = self._all("TileByteCounts") or self._all("StripByteCounts")
        if any(start + length > end for start, length in zip(starts, lengths, strict=False)):
            raise ValueError("it ends before its pixels do")
        if self._compression not in _ALWAYS_BUILT:
            raise UnsupportedError(self.kind)

    def read(self) -> Image.Image:
        """The page in 8 bits, with its orientation and profile still to be applied."""
        channels, floats = _CHANNELS[self._colors], self._type == _FLOAT
        sizes = (16, 32, 64) if floats else (*range(1, 33), 64)
        if self._bits not in sizes or self._type > 4 or self._samples < channels:
            raise UnsupportedError(self.kind)
        extras = self._all("ExtraSamples")[: self._samples - channels]
        if not extras and self._samples == channels + 1:  # Older writers leave the tag out.
            extras = (_STRAIGHT,)
        alphas = [at for at, use in enumerate(extras) if use in (_PREMULTIPLIED, _STRAIGHT)][:1]
        values = self._values([*range(channels), *(channels + at for at in alphas)])
        if self._colors == _PALETTE:
            table = np.reshape(self._all("ColorMap"), (3, -1)).T
            colors = (table >> 8 * (table.max() > 255)).astype(np.uint8)[values[..., 0]]
        else:
            colors = self._levels(values[..., :channels])
        if alphas:
            colors = np.dstack((colors, self._levels(values[..., channels])))
            if extras[alphas[0]] == _PREMULTIPLIED:
                unpremultiply(colors)
        if self._colors == _WHITE_IS_ZERO:
            colors[..., 0] ^= 255
        image = _to_image(colors, cmyk=self._colors == _CMYK)
        image.getexif()[_ORIENTATION] = self._one("Orientation")
        if isinstance(profile := self._tags.get("ICCProfile"), bytes):
            image.info["icc_profile"] = profile
        return image

    def _all(self, name: str) -> tuple[int, ...]:
        value = self._tags.get(name, ())
        return tuple(value) if isinstance(value, tuple | bytes) else (value,)

    def _one(self, name: str, default: int = 1) -> int:
        return int((*self._all(name), default)[0])

    def _levels(self, values: NDArray[Any]) -> NDArray[np.uint8]:
        if self._type == _FLOAT:
            return to_levels(values)
        # The lowest number is black. Signed bytes are plain bytes to every other reader.
        if self._type == _SIGNED and self._bits > 8:
            values = values ^ values.dtype.type(1 << self._bits - 1)
        return to_levels(values, (1 << self._bits) - 1)

    def _values(self, wanted: list[int]) -> NDArray[Any]:
        """Some of the samples, as `(rows, cols, samples)`."""
        rows, cols, tiled = self._rows, self._cols, "TileOffsets" in self._tags
        height = self._one("TileLength", min(self._one("RowsPerStrip", rows) or rows, rows))
        width, depth = self._one("TileWidth", cols), 1 if self._planar else self._samples
        if max(rows * cols, height * width * depth // 4) > MOST_PIXELS:
            raise TooManyPixelsError
        if not (rows and cols and height and width):
            raise ValueError("its picture has no size")
        kind = "Tile" if tiled else "Strip"
        starts, lengths = self._all(f"{kind}Offsets"), self._all(f"{kind}ByteCounts")
        across = -(-cols // width)
        count = across * -(-rows // height)
        if len(starts) < count * (self._samples // depth):
            raise ValueError("a part of its picture is missing")
        size = max(1 << (self._bits - 1).bit_length(), 8) // 8
        values = np.zeros(
            (rows, cols, len(wanted)), f"{'f' if self._type == _FLOAT else 'u'}{size}"
        )
        stride = (width * depth * self._bits + 7) // 8
        for channel, plane in enumerate(wanted if self._planar else [0]):
            for index in range(count):
                y, x, at = index // across * height, index % across * width, plane * count + index
                shape = min(height, rows - y), stride
                length = lengths[at] if at < len(lengths) else height * stride
                if not length:  # A sparse file leaves out the tiles that are all zero.
                    continue
                raw = self._bytes(starts[at], length, *shape)
                block = self._numbers(raw, width, depth, values.dtype)[:, : cols - x]
                place = values[y : y + height, x : x + width]
                if self._planar:
                    place[..., channel] = block[..., 0]
                else:
                    place[...] = block[..., wanted]
        return values

    def _bytes(self, start: int, length: int, rows: int, stride: int) -> NDArray[np.uint8]:
        """The first rows of a strip or a tile, decompressed."""
        end = self._file.seek(0, io.SEEK_END)
        length = rows * stride if self._compression == _NONE else length
        if start + length > end:
            raise ValueError("it ends before its pixels do")
        self._file.seek(start)
        stored = np.frombuffer(self._file.read(length), np.uint8)
        if self._one("FillOrder") == 2:
            stored = np.packbits(np.unpackbits(stored), bitorder="little")
        if self._compression == _NONE:
            return stored.reshape(rows, stride)
        tags = {256: stride, 257: rows, 258: 8, 259: self._compression, 262: _BLACK_IS_ZERO}
        tags |= {273: 8 + 2 + 12 * 8 + 4, 278: rows, 279: length}
        table = b"".join(struct.pack("<HHII", tag, 4, 1, value) for tag, value in tags.items())
        grey = b"II*\0\x08\0\0\0\x08\0" + table + bytes(4) + stored.tobytes()
        return np.asarray(Image.open(io.BytesIO(grey), formats=["TIFF"]))

    def _numbers(
        self, raw: NDArray[np.uint8], cols: int, depth: int, dtype: np.dtype[Any]
    ) -> NDArray[Any]:
        """Rows of bytes as `(rows, cols, depth)` samples."""
        rows, bits, size = len(raw), self._bits, dtype.itemsize
        predictor = 1 if self._compression == _PACKBITS else self._one("Predictor")
        if predictor == 3:  # Differences of bytes, with the highest bytes of a row first.
            summed = raw.reshape(rows, -1, depth).cumsum(1, dtype=np.uint8)
            ordered = np.ascontiguousarray(summed.reshape(rows, size, -1).transpose(0, 2, 1))
            return ordered.view(dtype.newbyteorder(">")).reshape(rows, cols, depth)
        if predictor not in (1, 2):
            raise UnsupportedError(f"TIFF files with predictor {predictor}")
        if bits == 8 * size:
            numbers = raw.view(f"{self._order}u{size}").astype(f"u{size}")
        else:
            if bits == 24 and self._order == "<":
                raw = raw.reshape(rows, -1, 3)[..., ::-1].reshape(rows, -1)
            digits = np.unpackbits(raw, 1, cols * depth * bits).reshape(rows, -1, bits)
            numbers = np.zeros(digits.shape[:2], dtype)
            for place in range(bits):
                numbers = numbers << 1 | digits[..., place]
        numbers = numbers.reshape(rows, cols, depth)
        if predictor == 2:
            numbers = numbers.cumsum(1, dtype=numbers.dtype) & numbers.dtype.type((1 << bits) - 1)
        return numbers.view(dtype)


def _to_image(colors: NDArray[np.uint8], *, cmyk: bool) -> Image.Image:
    if not cmyk:
        return Image.fromarray(colors[..., 0] if colors.shape[2] == 1 else colors)
    image = Image.frombytes("CMYK", colors.shape[1::-1], colors[..., :4].tobytes())
    if colors.shape[2] > 4:  # Pillow has no mode for both.
        image.info["alpha"] = colors[..., 4]
    return image
