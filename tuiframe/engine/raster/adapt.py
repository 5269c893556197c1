"""Reduces cells to what a terminal can draw."""

from __future__ import annotations

import unicodedata
from functools import lru_cache

import numpy as np

from tuiframe.engine.cell_layout import (
    ATTR,
    BLITTED,
    CODE_MASK,
    FG,
    GLYPH,
    LINK_SHIFT,
    OFFSET_MASK,
    UInt32Array,
    highest,
    text_of,
)
from tuiframe.engine.palette import quantize
from tuiframe.engine.raster.contrast import quantize_text
from tuiframe.engine.style import STYLE_MASK, Style
from tuiframe.terminal.capabilities import TRUECOLOR, Capabilities

_UNDERLINES = Style.UNDERLINE | Style.DOUBLE_UNDERLINE | Style.UNDERCURL

_LOOK_ALIKES = {
    "-": "─━═╌╍┄┅┈┉╴╶╸╺‐‑‒–—―−",
    "|": "│┃║╎╏┆┇┊┋╵╷╹╻▏▎▍▌▐▕",
    ">": "▸▶►▹▷›»→❯",
    "<": "◂◀◄◃◁‹«←❮",
    "^": "▴▲△↑",
    "v": "▾▼▽↓",
    "*": "•●◉◆■★×",
    "o": "○◯◇□☆°",
    "x": "✓✔✗✘✕",
    ".": "…·░",
    ":": "▒",
    "_": "▁▂",
    "'": "‘’",
    '"': "“”",
    "u": "µ",
    " ": "\xa0\u2800",
}
# A bar that hangs is a block glyph in reverse. Without that style, these come nearest.
_OPPOSITE_WORDS = str.maketrans("▁▂▃▄▅▆▇▏▎▍▌▋▊▉", "██▀▀▀▔▔██▐▐▐▕▕")
_ASCII = {glyph: plain for plain, glyphs in _LOOK_ALIKES.items() for glyph in glyphs}


class Adapter:
    """Quantizes colours, degrades styles, and without UTF-8 finds ASCII look-alikes."""

    def __init__(self, capabilities: Capabilities) -> None:
        self._capabilities = capabilities
        self._colors, self._unicode = capabilities.colors, capabilities.unicode
        self._styles = _style_table(capabilities.styles)
        self._link_mask = ~0 << LINK_SHIFT & 0xFFFFFFFF if capabilities.links else 0
        self._keeps_glyphs_and_colors = self._unicode and self._colors >= TRUECOLOR

    def keeps(self, attrs: int) -> bool:
        """Whether cells need no change, given their ATTR words joined."""
        return self._keeps_glyphs_and_colors and self._draws(attrs)

    def _draws(self, attrs: int) -> bool:
        """Whether the ATTR words of some cells, joined, are drawn as they are. Then each is."""
        return not attrs or attrs == self._styles.item(attrs & STYLE_MASK) | attrs & self._link_mask

    def __call__(self, cells: UInt32Array) -> UInt32Array:
        """The cells as the terminal will hold them. The argument is left unchanged."""
        attrs = (1 << highest(cells[ATTR]).bit_length()) - 1  # At least the bits that are in use.
        if self._draws(attrs) or self._draws(attrs := int(np.bitwise_or.reduce(cells[ATTR], None))):
            attrs = 0
        if not attrs and self._keeps_glyphs_and_colors:
            return cells
        cells = cells.copy()
        if self._colors < TRUECOLOR:
            self._quantize(cells.reshape(4, -1), any_pixels=bool(attrs & BLITTED))
        if attrs & Style.REVERSE and "reverse" not in self._capabilities.styles:
            glyphs, reverse = cells[GLYPH], cells[ATTR] & int(Style.REVERSE) != 0
            glyphs[reverse] = [_OPPOSITE_WORDS.get(word, word) for word in glyphs[reverse].tolist()]
        if attrs == BLITTED:
            cells[ATTR] = 0
        elif attrs:
            cells[ATTR] = (
                self._styles.take(cells[ATTR] & STYLE_MASK) | cells[ATTR] & self._link_mask
            )
        if not self._unicode and (foreign := cells[GLYPH] > 126).any():
            words, where = np.unique(cells[GLYPH][foreign], return_inverse=True)
            cells[GLYPH][foreign] = np.array([_look_alike(word) for word in words.tolist()])[where]
        return cells

    def _quantize(self, cells: UInt32Array, *, any_pixels: bool) -> None:
        colors = cells[FG:ATTR]
        if not (self._colors and cells.size):
            colors[...] = quantize(colors, self._colors)
        elif any_pixels:
            at = np.flatnonzero(cells[ATTR] & BLITTED == 0)
            text = colors[:, at]
            colors[...] = quantize(colors, self._colors)
            if len(at):
                colors[:, at] = quantize_text(text, self._capabilities)
        else:
            colors[...] = quantize_text(colors, self._capabilities)


@lru_cache(maxsize=16)
def _style_table(names: frozenset[str]) -> UInt32Array:
    """For each combination of styles the nearest that is drawn, with at most one underline."""
    drawn = sum(Style[name.upper()] for name in names)
    wanted = np.arange(STYLE_MASK + 1)
    underline = np.where(wanted & _UNDERLINES, Style.UNDERLINE & drawn, 0)
    for fancy in (Style.DOUBLE_UNDERLINE, Style.UNDERCURL):
        underline[wanted & fancy & drawn != 0] = fancy
    return np.array(wanted & drawn & ~int(_UNDERLINES) | underline, np.uint32)


def _look_alike(word: int) -> int:
    glyph = text_of(word & CODE_MASK)[0]
    if word & OFFSET_MASK:
        return ord(" ")
    if glyph in _ASCII:
        return ord(_ASCII[glyph])
    if "─" <= glyph <= "╿":
        return ord("+")
    if "▀" <= glyph <= "▟" or "\u2800" <= glyph <= "\u28ff":
        return ord("#")
    letter = unicodedata.normalize("NFKD", glyph)[0]
    return ord(letter if " " <= letter <= "~" else "?")
