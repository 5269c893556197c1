"""What a terminal would make of a frame: the part that the PNG and the SVG share."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterator
from functools import lru_cache
from io import BytesIO
from operator import index as as_int
from os import PathLike
from typing import TYPE_CHECKING, NamedTuple, TypedDict

import numpy as np

from tuiframe._messages import quote
from tuiframe.engine.cell_layout import ATTR, BG, FG, GLYPH, SPACE, UInt32Array
from tuiframe.engine.color import Color, ColorLike
from tuiframe.engine.frame import Frame
from tuiframe.engine.palette import rgb_table, to_rgb
from tuiframe.engine.style import Style
from tuiframe.terminal.capabilities import RGB, Capabilities
from tuiframe.testing.shapes import Shape, glyph_shape, line_thickness, style_shape

if TYPE_CHECKING:
    from PIL.Image import Image

_LINES = Style.UNDERLINE | Style.DOUBLE_UNDERLINE | Style.UNDERCURL | Style.STRIKE
_SMALLEST_CELL = 8, 4


class PictureOptions(TypedDict, total=False):
    """The keyword arguments of `to_png` and `to_svg`.

    Args:
        cell_size: A cell's `(height, width)` in pixels. By default it is `(24, 12)`. The font is
            fitted to it.
        font: For a PNG, the path or the name of a font file; its bold and italic are looked for
            beside it. For an SVG, a font family.
        fg: The terminal's own foreground. By default it is that of the dark theme.
        bg: The terminal's own background.
        padding: Pixels around the cells, in the most common background of the outermost ones.
        cursor: The cell in which to draw a cursor, such as `pilot.cursor`.

    Example:
        ```python
        save(pilot.frame, "screen.png", cell_size=(48, 24), padding=16)
        ```
    """

    cell_size: tuple[int, int]
    font: str | PathLike[str] | None
    fg: ColorLike
    bg: ColorLike
    padding: int
    cursor: tuple[int, int] | None


class Mark(NamedTuple):
    """A cluster that is left to a font. Its colour is 0xRRGGBB."""

    y: int
    x: int
    glyph: str
    cols: int
    color: int
    style: Style


class Scene:
    """Backgrounds, then shapes, then marks, then bitmaps. Places are in cells."""

    def __init__(self, frame: Frame, options: PictureOptions) -> None:
        if unknown := options.keys() - PictureOptions.__optional_keys__:
            raise TypeError(f"a picture has no option {unknown.pop()!r}")
        self.frame = frame
        self.cell_size = height, width = _checked_cell(options.get("cell_size", (24, 12)))
        self.padding = as_int(options.get("padding", 0))
        if self.padding < 0:
            raise ValueError(f"padding cannot be negative: {self.padding}")
        self.size = frame.rows * height + 2 * self.padding, frame.cols * width + 2 * self.padding
        terminal = Capabilities(
            foreground=_rgb(options.get("fg", "#d7dce6")),
            background=_rgb(options.get("bg", "#11141b")),
        )
        cells = frame._cells()
        colors, self.backgrounds = _colors(cells, terminal)
        rim = np.ones(frame.size, np.bool_)
        rim[1:-1, 1:-1] = False
        shades, counts = np.unique(self.backgrounds[rim], return_counts=True)
        fallback = int(rgb_table(terminal, background=True)[-1]) & 0xFFFFFF
        self.ground = int(shades[counts.argmax()]) if counts.size else fallback
        self.shapes: list[tuple[int, int, Shape, int]] = []
        self.marks: list[Mark] = []
        self.links: list[tuple[int, int, str]] = []
        for y, x in np.argwhere((cells[GLYPH] > SPACE) | (cells[ATTR] != 0)).tolist():
            self._add(y, x, int(colors[y, x]))
        if (cursor := options.get("cursor")) is not None:
            frame[cursor]  # Raises if that is no cell.
            light = sum(int(self.backgrounds[cursor]).to_bytes(3)) > 384
            bar = Shape(((0, 0, height, line_thickness(width)),))
            self.shapes.append((cursor[0], cursor[1], bar, 0x202020 if light else 0xE8E8E8))

    def bitmaps(self) -> Iterator[tuple[int, int, Image]]:
        """Each bitmap that shows, bottom first, after its cell. What is hidden is transparent."""
        for placement in self.frame._placements:
            if placement.visible.any():
                from PIL import Image

                from tuiframe.visual.bitmap import PixelBitmap
                from tuiframe.visual.pixels import resample

                bitmap, (height, width) = placement.bitmap, self.cell_size
                assert isinstance(bitmap, PixelBitmap)
                shown = placement.visible.repeat(height, 0).repeat(width, 1)
                pixels = bitmap.pixels.copy()
                if not bitmap.translucent:
                    pixels[..., 3] = np.where(pixels[..., 3] < 128, 0, 255)
                pixels = resample(pixels, shown.shape[0], shown.shape[1], interpolate=True)
                yield placement.y, placement.x, Image.fromarray(pixels * shown[..., None])

    def _add(self, y: int, x: int, color: int) -> None:
        cell = self.frame[y, x]
        if cell.link:
            self.links.append((y, x, cell.link))
        if lines := cell.style & _LINES:
            self.shapes.append((y, x, style_shape(lines, *self.cell_size), color))
        if (shape := glyph_shape(cell.glyph, *self.cell_size)) is not None:
            self.shapes.append((y, x, shape, color))
        elif (glyph := cell.glyph).strip():
            if _arabic_forms(glyph[0]):
                glyph = self._joined(y, x) + glyph[1:]
            face = cell.style & (Style.BOLD | Style.ITALIC)
            self.marks.append(Mark(y, x, glyph, cell.width, color, face))

    def _joined(self, y: int, x: int) -> str:
        """An Arabic letter in the form that its neighbours ask for. Cells are in visual order."""
        left, own, right = (
            _arabic_forms(self.frame[y, at].glyph[:1]) if 0 <= at < self.frame.cols else {}
            for at in (x - 1, x, x + 1)
        )
        goes_on, came = "INITIAL" in own and "FINAL" in left, "INITIAL" in right
        form = ("ISOLATED", "INITIAL", "FINAL", "MEDIAL")[goes_on + 2 * came]
        return own.get(form, self.frame[y, x].glyph[0])


def png_bytes(image: Image) -> bytes:
    """An image as a PNG file."""
    file = BytesIO()
    image.save(file, "PNG")
    return file.getvalue()


@lru_cache(maxsize=1024)
def _arabic_forms(letter: str) -> dict[str, str]:
    forms = {}
    if "\u0620" < letter <= "\u06ff":
        for form in ("INITIAL", "MEDIAL", "FINAL"):
            try:
                forms[form] = unicodedata.lookup(f"{unicodedata.name(letter, '')} {form} FORM")
            except KeyError:
                continue
    return forms


def _colors(cells: UInt32Array, terminal: Capabilities) -> tuple[UInt32Array, UInt32Array]:
    """Each cell's foreground and background as 0xRRGGBB, with reverse and dim applied."""
    fg = to_rgb(cells[FG], rgb_table(terminal, background=False)) & 0xFFFFFF
    bg = to_rgb(cells[BG], rgb_table(terminal, background=True)) & 0xFFFFFF
    reverse = cells[ATTR] & Style.REVERSE.value != 0
    fg, bg = np.where(reverse, bg, fg), np.where(reverse, fg, bg)
    halfway = (fg & bg) + ((fg ^ bg) >> 1 & 0x7F7F7F)
    return np.where(cells[ATTR] & Style.DIM.value, halfway, fg), bg.astype(np.uint32)


def _rgb(color: ColorLike) -> RGB:
    if (rgb := Color(color).rgb) is None:
        raise ValueError(
            f"a picture needs a real colour in place of the terminal's, not {quote(color)}"
        )
    return rgb


def _checked_cell(size: tuple[int, int]) -> tuple[int, int]:
    try:
        height, width = map(as_int, size)
    except (TypeError, ValueError):
        raise TypeError(
            f"cell_size is (height, width) in whole pixels, not {quote(size)}"
        ) from None
    if height < _SMALLEST_CELL[0] or width < _SMALLEST_CELL[1]:
        raise ValueError(f"cell_size is at least {_SMALLEST_CELL}, not {quote(size)}")
    return height, width
