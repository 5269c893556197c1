"""The kitty graphics protocol: images are sent once, and placed by rectangles."""

from __future__ import annotations

import binascii
import itertools
import os
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from tuiframe.engine.bitmaps import Mask, Placement
from tuiframe.engine.geometry import Box
from tuiframe.terminal.capabilities import Capabilities
from tuiframe.visual.bitmap import PixelBitmap, bitmap_of, overlap

try:  # Five times as fast on charts, where it has a wheel.
    from isal.isal_zlib import compress
except ImportError:
    from zlib import compress

_CHUNK = 4096
_PROBES, _PROBE_SIZE = 8, 2048


class _IdPool:
    """Hands out an id that was given back before it makes a new one.

    Konsole keeps an image's pixels until its id is used again. The ids start at random, since an
    earlier program may have left pictures in the scrollback, and fit the int that Konsole reads.
    """

    def __init__(self) -> None:
        self._fresh = itertools.count(int.from_bytes(os.urandom(4)))
        self._free: deque[int] = deque()

    def take(self) -> int:
        try:
            return self._free.pop()
        except IndexError:
            return 1 << 30 | next(self._fresh) % (1 << 30)

    def give_back(self, number: int) -> None:
        self._free.append(number)


# One pool each for the process, as a resize makes a new painter. A placement's id need only differ
# within its image, but iTerm2 takes it as global.
_image_ids, _placement_ids = _IdPool(), _IdPool()


class _Piece(NamedTuple):
    """A box of an image's cells, with its top left at `(y, x)` of the screen."""

    box: Box
    y: int
    x: int
    z: int


@dataclass(eq=False)
class _Image:
    bitmap: PixelBitmap
    number: int
    sent: bool = False
    pieces: list[_Piece] = field(default_factory=list)
    placement_ids: list[int] = field(default_factory=list)


class KittyPainter:
    """A `Painter` that draws with the kitty protocol. Every command asks for no reply."""

    def __init__(self, capabilities: Capabilities) -> None:
        self._capabilities = capabilities
        self._images: list[_Image] = []
        self._covered = np.zeros((0, 0), np.bool_)

    def erase(self, placements: Sequence[Placement], covered: Mask, stale: Mask) -> bytes:
        for placement in placements:
            inside, on_screen = overlap(placement.y, placement.x, placement.visible, covered)
            covered[on_screen] |= (placement.visible & placement.bitmap.opaque)[inside]
        if self._covered.shape == covered.shape:
            stale |= self._covered & ~covered
        self._covered = covered.copy()
        return b""  # Old images go in `paint`, once the new ones show, so that nothing flickers.

    def paint(self, placements: Sequence[Placement], written: Mask) -> bytes:
        old, self._images = self._images, []
        wanted: dict[_Image, list[_Piece]] = {}
        for z, placement in enumerate(placements):
            image = self._image_for(bitmap_of(placement, self._capabilities), old)
            wanted.setdefault(image, []).extend(
                _Piece(box, placement.y + box[0], placement.x + box[1], z)
                for box in _boxes(placement.visible, placement.bitmap.inked)
            )
        # Sending takes long and placing does not, so all that changes appears at once.
        out: list[bytes] = []
        for image, pieces in wanted.items():
            if pieces and not image.sent:
                # kitty 0.26 can lose a long command that opens a synchronized update, so a
                # cursor movement goes first.
                out.append(b"\x1b[H\x1b_Ga=t,q=2,i=%d," % image.number)
                out.append(image.bitmap.made(transmission))
                image.sent = True
        for image, pieces in wanted.items():
            out += _place(image, pieces)
        if any(image.sent for image in old):
            # When it frees one image, kitty 0.26 also drops every other that has no placement.
            out += [_delete(image) for image in self._images if not image.pieces]
        return b"".join((*out, _free(old)))

    def reset(self) -> bytes:
        old, self._images = self._images, []
        self._covered = np.zeros((0, 0), np.bool_)
        return _free(old)

    def _image_for(self, bitmap: PixelBitmap, old: list[_Image]) -> _Image:
        """The image that has these pixels, taken out of `old`, or else a new one."""
        for image in self._images:
            if image.bitmap is bitmap:
                return image
        matches = itertools.chain(
            (image for image in old if image.bitmap is bitmap),
            (image for image in old if image.bitmap.looks_like(bitmap)),
        )
        if (found := next(matches, None)) is None:
            found = _Image(bitmap, _image_ids.take())
        else:
            old.remove(found)
            found.bitmap = bitmap
        self._images.append(found)
        return found


def transmission(bitmap: PixelBitmap) -> bytes:
    """The commands that send a bitmap, without the keys that begin the first."""
    pixels = bitmap.pixels
    height, width, depth = pixels.shape
    flat = np.ascontiguousarray(pixels).reshape(-1)
    data: bytes | memoryview = flat.data
    if bitmap.opaque.all():
        from PIL import Image  # It drops every fourth byte much faster than numpy does.

        image = Image.frombuffer("RGBX", (width, height), flat, "raw", "RGBX", 0, 1)
        data, depth = image.tobytes("raw", "RGB"), 3
    keys = b"f=%d,s=%d,v=%d," % (8 * depth, width, height)
    # Charts shrink to almost nothing. Photographs hardly do, and would cost more than the write.
    starts = range(0, len(data), max(len(data) // _PROBES, _PROBE_SIZE))
    probe = b"".join(data[start : start + _PROBE_SIZE] for start in starts)
    if 5 * len(compress(probe, 1)) < len(probe):
        data, keys = compress(data, 1), keys + b"o=z,"
    text = memoryview(binascii.b2a_base64(data, newline=False))
    out: list[bytes | memoryview] = []
    for start in range(0, len(text), _CHUNK):
        out += (
            b"\x1b_Gq=2," if start else keys,
            b"m=1;" if start + _CHUNK < len(text) else b"m=0;",
            text[start : start + _CHUNK],
            b"\x1b\\",
        )
    return b"".join(out)


def _place(image: _Image, pieces: list[_Piece]) -> list[bytes]:
    """Move an image's placements to `pieces`. Placing an id again replaces it."""
    height, width = image.bitmap.cell_size
    ids, out = image.placement_ids, []
    ids += [_placement_ids.take() for _ in pieces[len(ids) :]]
    for number, piece, old in itertools.zip_longest(ids, pieces, image.pieces):
        if piece is None:
            out.append(b"\x1b_Ga=d,d=i,q=2,i=%d,p=%d\x1b\\" % (image.number, number))
        elif piece != old:
            top, left, bottom, right = piece.box
            rows, cols = bottom - top, right - left
            # Without `c` and `r`, iTerm2 stretches a crop to the size of the whole image.
            source = left * width, top * height, cols * width, rows * height, cols, rows
            out.append(
                b"\x1b[%d;%dH\x1b_Ga=p,q=2,C=1,i=%d,p=%d,z=%d,x=%d,y=%d,w=%d,h=%d,c=%d,r=%d\x1b\\"
                % (piece.y + 1, piece.x + 1, image.number, number, piece.z, *source)
            )
    while len(ids) > len(pieces):
        _placement_ids.give_back(ids.pop())
    image.pieces = pieces
    return out


def _delete(image: _Image) -> bytes:
    """Take an image's pixels and placements off the terminal."""
    sent, image.sent = image.sent, False
    return b"\x1b_Ga=d,d=I,q=2,i=%d\x1b\\" % image.number if sent else b""


def _free(images: list[_Image]) -> bytes:
    for image in images:
        _image_ids.give_back(image.number)
        for number in image.placement_ids:
            _placement_ids.give_back(number)
    return b"".join(map(_delete, images))


def _boxes(visible: Mask, inked: Mask) -> list[Box]:
    """A few boxes that hold every visible cell, and no hidden one."""
    ys, xs = np.flatnonzero(visible.any(1)).tolist(), np.flatnonzero(visible.any(0)).tolist()
    if not ys:
        return []
    top, left, bottom, right = ys[0], xs[0], ys[-1] + 1, xs[-1] + 1
    allowed = (visible | ~inked)[top:bottom, left:right]
    if allowed.all():
        return [(top, left, bottom, right)]
    # Each row's runs, joined with the same run in the row above.
    rows, edges = np.nonzero(np.diff(allowed, axis=1, prepend=False, append=False))
    boxes: list[Box] = []
    latest: dict[tuple[int, int], int] = {}
    runs = np.column_stack((rows[::2] + top, edges[::2] + left, edges[1::2] + left))
    for y, start, end in runs.tolist():
        at = latest.get((start, end))
        if at is not None and boxes[at][2] == y:
            boxes[at] = (boxes[at][0], start, y + 1, end)
        else:
            latest[start, end] = len(boxes)
            boxes.append((y, start, y + 1, end))
    return boxes
