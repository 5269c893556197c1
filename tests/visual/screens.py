"""Screens that show pixels: Ghostty's emulator for text and kitty images, libsixel for sixels."""

import io
import re
import shutil
import subprocess
from contextlib import asynccontextmanager

import numpy as np
import pytest
from PIL import Image
from pyghostty import ffi, lib

import tuiframe as tf
from tests.support.emulator import Emulator
from tests.visual.scenes import paste
from tuiframe.testing.headless import HeadlessTerminal

needs_libsixel = pytest.mark.skipif(not shutil.which("sixel2png"), reason="needs libsixel-bin")
SIXEL = re.compile(rb"(\x1bP[^\x1b]*\x1b\\)")


def decode_sixel(sequence):
    """RGB. What the sixel leaves untouched is black."""
    width, height = map(int, re.search(rb'"1;1;(\d+);(\d+)', sequence).groups())
    if b"#255;" not in sequence:
        # libsixel gives such pixels any colour, so lay a black pass under each band.
        black = b"#255;2;0;0;0#255!%d~$" % width
        sequence = sequence.replace(b"#0;", black + b"#0;").replace(b"-", b"-" + black)
    png = subprocess.run(["sixel2png"], input=sequence, capture_output=True, check=True).stdout
    return np.asarray(Image.open(io.BytesIO(png)).convert("RGB"))[:height]


def kitty_placements(emulator):
    """Each placement's `(z, image id, y, x, RGBA pixels)`, bottom first."""
    graphics = emulator.vt.get("kitty_graphics", "GhosttyKittyGraphics")
    iterator = ffi.new("GhosttyKittyGraphicsPlacementIterator*")
    lib.ghostty_kitty_graphics_placement_iterator_new(ffi.NULL, iterator)
    key = lib.GHOSTTY_KITTY_GRAPHICS_DATA_PLACEMENT_ITERATOR
    lib.ghostty_kitty_graphics_get(graphics, key, iterator)

    def of_placement(name, ctype="uint32_t"):
        out, key = ffi.new(f"{ctype}*"), f"GHOSTTY_KITTY_GRAPHICS_PLACEMENT_DATA_{name}"
        lib.ghostty_kitty_graphics_placement_get(iterator[0], getattr(lib, key), out)
        return out[0]

    def of_image(name, ctype="uint32_t"):
        out, key = ffi.new(f"{ctype}*"), f"GHOSTTY_KITTY_IMAGE_DATA_{name}"
        lib.ghostty_kitty_graphics_image_get(image, getattr(lib, key), out)
        return out[0]

    found = []
    while lib.ghostty_kitty_graphics_placement_next(iterator[0]):
        number = of_placement("IMAGE_ID")
        image = lib.ghostty_kitty_graphics_image(graphics, number)
        data = ffi.buffer(of_image("DATA_PTR", "uint8_t*"), of_image("DATA_LEN", "size_t"))
        pixels = np.frombuffer(data, np.uint8).reshape(of_image("HEIGHT"), of_image("WIDTH"), -1)
        top, left, height, width = (
            of_placement(f"SOURCE_{n}") for n in ("Y", "X", "HEIGHT", "WIDTH")
        )
        part = Image.fromarray(pixels[top : top + height, left : left + width].copy())
        x, y = ffi.new("int32_t*"), ffi.new("int32_t*")
        terminal = emulator.vt._t[0]
        lib.ghostty_kitty_graphics_placement_viewport_pos(iterator[0], image, terminal, x, y)
        z = of_placement("Z", "int32_t")
        found.append((z, number, y[0], x[0], np.asarray(part.convert("RGBA"))))
    lib.ghostty_kitty_graphics_placement_iterator_free(iterator[0])
    return sorted(found, key=lambda placement: placement[:2])


def holds_image(emulator, number):
    graphics = emulator.vt.get("kitty_graphics", "GhosttyKittyGraphics")
    return lib.ghostty_kitty_graphics_image(graphics, number) != ffi.NULL


class Screen:
    """An engine's tee. Like a terminal, it lets text wipe the sixel pixels in its cell."""

    def __init__(self, rows, cols, capabilities):
        self.terminal = HeadlessTerminal(rows, cols, capabilities)
        self.cell = height, width = capabilities.cell_size
        self.text, self.touched = Emulator(rows, cols), Emulator(rows, cols)
        self.text.vt.resize(cols, rows, width, height)
        self.replies = []
        self.text.vt.on_reply(self.replies.append)
        self.sixels = np.zeros((rows * height, cols * width, 4), np.uint8)
        self.last = b""
        """The bytes of the last frame."""
        self.wiped = set()
        """The cells whose sixel pixels the last frame's text wiped."""

    def flush(self):
        pass

    def write(self, data):
        self.last, self.wiped = data, set()
        height, width = self.cell
        for part in SIXEL.split(data):
            if not part.startswith(b"\x1bP"):
                self._write_text(part)
                continue
            y, x = self.text.cursor
            rgb = decode_sixel(part)
            bands = part.count(b"-") + 1
            assert y * height + 6 * bands <= len(self.sixels) - height, "it would scroll"
            area = self.sixels[y * height :, x * width :][: len(rgb), : rgb.shape[1]]
            assert area.shape[:2] == rgb.shape[:2]
            np.copyto(area, np.dstack((rgb, rgb[..., 0] | 255)), where=rgb.any(2, keepdims=True))

    def _write_text(self, data):
        self.text.feed(data)
        if self.sixels.any():
            height, width = self.cell
            self.touched.feed(b"\x1b#8" + data)  # It fills the screen with "E" first.
            for y, x in np.ndindex(self.touched.size):
                if self.touched.glyph(y, x) != "E":
                    cell = self.sixels[y * height :, x * width :][:height, :width]
                    self.wiped |= {(y, x)} if cell.any() else set()
                    cell[...] = 0

    def picture(self):
        """RGB, with each cell's background for its text."""
        (rows, cols), (height, width) = self.text.size, self.cell
        cells = [[self.text[y, x].bg.rgb or (0, 0, 0) for x in range(cols)] for y in range(rows)]
        picture = np.array(cells, np.uint8).repeat(height, 0).repeat(width, 1)
        paste(picture, self.sixels, 0, 0)
        for _, _, y, x, pixels in kitty_placements(self.text):
            paste(picture, pixels, y * height, x * width)
        return picture


@asynccontextmanager
async def showing(protocol, rows=12, cols=30, *, cell_size=(10, 5), **capabilities):
    """An engine, a `Screen` that follows it, and a function that renders and returns the bytes."""
    can = tf.Capabilities(bitmaps=protocol, cell_size=cell_size, **capabilities)
    screen = Screen(rows, cols, can)
    async with tf.Engine(screen.terminal, tee=screen) as engine:

        async def render(pile=None):
            screen.last = b""
            await engine.render(pile)
            return screen.last

        yield engine, screen, render
    assert not screen.replies
