"""Lays a GIF's frames over each other as browsers do: what no frame covers is transparent.

Pillow would fill that with a colour of the palette, so it only decodes each frame by itself.
"""

from __future__ import annotations

import io
import struct
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from PIL import Image

from tuiframe.visual.errors import TooManyPixelsError
from tuiframe.visual.pixels import MOST_PIXELS, SOLID, Pixels, packed

_EXTENSION, _IMAGE, _END, _CONTROL = 0x21, 0x2C, 0x3B, 0xF9
_CLEAR, _RESTORE = 2, 3  # What becomes of a frame before the next one.
_GREYS = bytes(level for level in range(256) for _ in range(3))


class _Frame(NamedTuple):
    y: int
    x: int
    rows: int
    cols: int
    interlaced: int
    palette: bytes
    codes: slice
    """Where in the file the compressed pixels are."""
    disposal: int
    clear_index: int | None
    seconds: float


class Gif:
    """The frames of a file."""

    def __init__(self, data: bytes) -> None:
        self._data = data
        self._frames = list(_parse(data))
        if not self._frames:
            raise ValueError("it has no frame")
        cols, rows = struct.unpack_from("<HH", data, 6)
        first = self._frames[0]
        self._size = max(rows, first.y + first.rows), max(cols, first.x + first.cols)
        if self._size[0] * self._size[1] > MOST_PIXELS:
            raise TooManyPixelsError
        self.delays = [frame.seconds for frame in self._frames]

    def pictures(self) -> Iterator[Pixels]:
        """The picture after each frame. It is one array, which the next step changes."""
        canvas = np.zeros((*self._size, 4), np.uint8)
        area = before = packed(canvas)[:0]
        for frame in self._frames:
            area[...] = before
            area = packed(canvas)[frame.y : frame.y + frame.rows, frame.x : frame.x + frame.cols]
            before = area
            if frame.disposal in (_CLEAR, _RESTORE):
                before = area.copy() if frame.disposal == _RESTORE else np.zeros_like(area)
            if area.size:
                colors = np.full((256, 4), (0, 0, 0, 255), np.uint8)
                listed = np.frombuffer(frame.palette, np.uint8).reshape(-1, 3)
                colors[: len(listed), :3] = listed
                if frame.clear_index is not None:
                    colors[frame.clear_index] = 0
                words = packed(colors).take(self._indices(frame)[: area.shape[0], : area.shape[1]])
                np.copyto(area, words, where=words >= SOLID)
            yield canvas

    def _indices(self, frame: _Frame) -> Pixels:
        size = struct.pack("<HH", frame.cols, frame.rows)
        head = b"GIF89a" + size + b"\0\0\0,\0\0\0\0" + size + bytes([frame.interlaced])
        return np.asarray(Image.open(io.BytesIO(head + self._data[frame.codes]), formats=["GIF"]))


def _parse(data: bytes) -> Iterator[_Frame]:
    at = 13 + _palette_size(data[10])
    shared, control = data[13:at] or _GREYS, bytes(4)
    while at < len(data) and data[at] != _END:
        if data[at] == _EXTENSION:
            if data[at + 1 : at + 3] == bytes([_CONTROL, 4]):
                control = data[at + 3 : at + 7]
            at = _skip_blocks(data, at + 2)
        elif data[at] == _IMAGE and at + 10 <= len(data):
            x, y, cols, rows, flags = struct.unpack_from("<4HB", data, at + 1)
            start = at + 10 + _palette_size(flags)
            if start >= len(data):
                return
            palette, at = data[at + 10 : start] or shared, _skip_blocks(data, start + 1)
            options, delay, clear = struct.unpack("<BHB", control)
            timing = options >> 2 & 7, clear if options & 1 else None, delay / 100
            yield _Frame(y, x, rows, cols, flags & 64, palette, slice(start, at), *timing)
            control = bytes(4)
        else:
            at += 1  # Some encoders leave stray bytes between blocks.


def _palette_size(flags: int) -> int:
    return 6 << (flags & 7) if flags & 128 else 0


def _skip_blocks(data: bytes, at: int) -> int:
    while at < len(data) and data[at]:
        at += data[at] + 1
    return at + 1
