"""Ghostty's emulator, as the judge of the bytes that we send."""

from typing import NamedTuple

from pyghostty import Terminal, ffi, lib

import tuiframe as tf

_FLAGS = {
    "bold": tf.Style.BOLD,
    "faint": tf.Style.DIM,
    "italic": tf.Style.ITALIC,
    "strikethrough": tf.Style.STRIKE,
    "blink": tf.Style.BLINK,
    "inverse": tf.Style.REVERSE,
}
_UNDERLINES = (tf.Style.NONE, tf.Style.UNDERLINE, tf.Style.DOUBLE_UNDERLINE, tf.Style.UNDERCURL)


class Shown(NamedTuple):
    """A cell of the emulator. The second column of a wide glyph has the glyph ""."""

    glyph: str
    fg: tf.Color
    bg: tf.Color
    style: tf.Style
    link: str | None


def _color(color):
    if color is None:
        return tf.Color.DEFAULT
    kind, value = color
    return tf.Color.indexed(value) if kind == "palette" else tf.Color(value)


class Emulator:
    """A screen to feed bytes to. `vt` is pyghostty's terminal, whose coordinates are (x, y)."""

    def __init__(self, rows, cols, **options):
        self.vt = Terminal(cols, rows, **options)
        self.feed = self.vt.feed

    @property
    def size(self):
        return self.vt.size[::-1]

    @property
    def cursor(self):
        return self.vt.cursor[::-1]

    def resize(self, rows, cols):
        self.vt.resize(cols, rows)

    def _data(self, ref, name, ctype):
        cell, out = ffi.new("GhosttyCell*"), ffi.new(f"{ctype}*")
        lib.ghostty_grid_ref_cell(ref, cell)
        lib.ghostty_cell_get(cell[0], getattr(lib, f"GHOSTTY_CELL_DATA_{name}"), out)
        return out

    def glyph(self, y, x):
        ref = self.vt.ref(x, y)
        if self._data(ref, "WIDE", "int")[0] == lib.GHOSTTY_CELL_WIDE_SPACER_TAIL:
            return ""
        codes, count = ffi.new("uint32_t[64]"), ffi.new("size_t*")
        lib.ghostty_grid_ref_graphemes(ref, codes, 64, count)
        return "".join(map(chr, codes[0 : count[0]])) or " "

    def __getitem__(self, position):
        y, x = position
        ref, look = self.vt.ref(x, y), self.vt.style(x, y)
        bg = look["bg"]
        # An erased cell keeps its background outside its style.
        tag = self._data(ref, "CONTENT_TAG", "int")[0]
        if tag == lib.GHOSTTY_CELL_CONTENT_BG_COLOR_PALETTE:
            bg = "palette", self._data(ref, "COLOR_PALETTE", "uint8_t")[0]
        elif tag == lib.GHOSTTY_CELL_CONTENT_BG_COLOR_RGB:
            rgb = self._data(ref, "COLOR_RGB", "GhosttyColorRgb")
            bg = "rgb", (rgb.r, rgb.g, rgb.b)
        style = _UNDERLINES[look["underline"]]
        for name, flag in _FLAGS.items():
            style |= flag if look[name] else 0
        url, length = ffi.new("uint8_t[4096]"), ffi.new("size_t*")
        lib.ghostty_grid_ref_hyperlink_uri(ref, url, 4096, length)
        link = ffi.buffer(url, length[0])[:].decode() or None
        return Shown(self.glyph(y, x), _color(look["fg"]), _color(bg), style, link)

    def lines(self):
        rows, cols = self.size
        return ["".join(self.glyph(y, x) for x in range(cols)) for y in range(rows)]

    def assert_shows(self, frame):
        """Every glyph, colour, style and link is the frame's."""
        assert self.lines() == frame.lines()
        for y in range(frame.rows):
            for x in range(frame.cols):
                cell = frame[y, x]
                if not cell.is_wide_right:
                    wanted = Shown(cell.glyph, cell.fg, cell.bg, cell.style, cell.link)
                    assert self[y, x] == wanted, (y, x)
