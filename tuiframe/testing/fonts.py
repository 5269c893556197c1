"""Finds the machine's fonts, and draws a cluster with the first that has it."""

from __future__ import annotations

import os
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import TypeAlias

from PIL import Image, ImageChops, ImageDraw, ImageFont

from tuiframe.engine.style import Style

Font: TypeAlias = ImageFont.FreeTypeFont

# Pillow looks file names up in the system's font directories.
_MONOSPACE = (
    *("DejaVuSansMono.ttf", "Menlo.ttc", "consola.ttf", "LiberationMono-Regular.ttf"),
    *("NotoSansMono-Regular.ttf", "UbuntuMono-R.ttf", "FreeMono.ttf", "Courier New.ttf"),
)
_FALLBACKS = (
    *("DejaVuSans.ttf", "NotoSansCJK-Regular.ttc", "NotoSansSymbols2-Regular.ttf"),
    *("NotoSansSymbols-Regular.ttf", "NotoSansMath-Regular.ttf", "NotoSans-Regular.ttf"),
    *("wqy-microhei.ttc", "DroidSansFallbackFull.ttf", "Hiragino Sans GB.ttc"),
    *("AppleSDGothicNeo.ttc", "Apple Symbols.ttf", "Arial Unicode.ttf", "unifont.otf"),
)
_EMOJI = {"NotoColorEmoji.ttf": 109, "Apple Color Emoji.ttc": 160}  # They come in one size.
_ENDINGS = {
    Style.BOLD: ("-Bold", "-B", " Bold", "b"),
    Style.ITALIC: ("-Oblique", "-Italic", "-RI", " Italic", "i"),
    Style.BOLD | Style.ITALIC: ("-BoldOblique", "-BoldItalic", "-BI", " Bold Italic", "z"),
}
_NO_SUCH_CHARACTER = "\U0010fffe"
_SELECTORS = "\ufe0e\ufe0f"
_SLANT = 0.2


class Typeface:
    """A monospace font fitted to a cell, and the fonts behind it."""

    def __init__(self, font: str | os.PathLike[str] | None, height: int, width: int) -> None:
        self._height, self._width = height, width
        name = None if font is None else os.fspath(font)
        found = next(filter(None, (_load(n, 100) for n in ([name] if name else _MONOSPACE))), None)
        if found is None and name is not None:
            raise ValueError(f"{name!r} is not a font file, nor the file name of an installed font")
        sample = found or _built_in(100)
        ascent, descent = sample.getmetrics()
        scale = min(width / sample.getlength("0"), 1.05 * height / (ascent + descent))
        self._size = 100 * scale
        self._baseline = round((height + (ascent - descent) * scale) / 2)
        self._main = sample.font_variant(size=self._size) if found else _built_in(self._size)
        self._tiles: dict[tuple[str, int, Style], Image.Image] = {}

    def tile(self, glyph: str, cols: int, style: Style) -> Image.Image:
        """A cluster with a margin of one cell all round: a mask, or for an emoji a picture."""
        key = glyph, cols, style
        if key not in self._tiles:
            self._tiles[key] = self._emoji(glyph, cols) or self._mask(glyph, cols, style)
        return self._tiles[key]

    def _fonts(self, glyph: str) -> Iterator[Font | None]:
        yield self._main
        script = unicodedata.name(glyph[0], "?").split()[0].title()
        for name in (f"NotoSans{script}-Regular.ttf", *_FALLBACKS):
            yield _load(name, self._size)

    def _mask(self, glyph: str, cols: int, style: Style) -> Image.Image:
        height, width, room = self._height, self._width, cols * self._width
        fonts = [font for font in self._fonts(glyph) if font] if not glyph.isascii() else []
        if cols == 1 and len(glyph) > 1:
            # Some monospace fonts put a mark beside its letter.
            fonts.sort(key=lambda font: font.getbbox(glyph)[2] > 1.5 * font.getlength(glyph[0]))
        needed = [c for c in glyph if unicodedata.category(c) != "Cf" and c not in _SELECTORS]
        able = (f for chars in (needed, glyph[0]) for f in fonts if all(_has(f, c) for c in chars))
        regular = next(able, self._main)
        styled = _styled(regular, style) if style else None
        font = styled if styled and _has(styled, glyph[0]) else regular

        advance = max(round(font.getlength(glyph)), 1)
        span = max(advance, room)
        mask = Image.new("L", (span + 2 * width, 3 * height))
        baseline = height + self._baseline
        ImageDraw.Draw(mask).text((width + (span - advance) // 2, baseline), glyph, 255, font, "ls")
        if font is regular and style & Style.BOLD:
            mask = ImageChops.lighter(mask, ImageChops.offset(mask, max(width // 12, 1), 0))
        if font is regular and style & Style.ITALIC:
            shear = (1, _SLANT, -_SLANT * (baseline - height / 4), 0, 1, 0)
            mask = mask.transform(
                mask.size, Image.Transform.AFFINE, shear, Image.Resampling.BILINEAR
            )
        if span > room:
            # A letter is squeezed into its columns, and a symbol keeps its proportions.
            ratio, symbol = room / span, unicodedata.category(glyph[0])[0] == "S"
            size = round(mask.width * ratio), round(mask.height * (ratio if symbol else 1))
            return self._centered(mask.resize(size, Image.Resampling.BICUBIC), cols)
        return mask

    def _emoji(self, glyph: str, cols: int) -> Image.Image | None:
        if cols != 2 or not ("\ufe0f" in glyph or unicodedata.category(glyph[0]) in ("So", "Cn")):
            return None
        for name, size in _EMOJI.items():
            if (font := _load(name, size)) and (_has(font, glyph[0]) or len(glyph) > 1):
                picture = Image.new("RGBA", (size * 2, size * 2))
                ImageDraw.Draw(picture).text((0, 0), glyph, font=font, embedded_color=True)
                if ink := picture.getbbox():
                    picture, side = picture.crop(ink), min(2 * self._width, self._height) * 0.92
                    picture.thumbnail((side, side), Image.Resampling.LANCZOS)
                    return self._centered(picture, cols)
        return None

    def _centered(self, image: Image.Image, cols: int) -> Image.Image:
        tile = Image.new(image.mode, ((cols + 2) * self._width, 3 * self._height))
        tile.paste(image, ((tile.width - image.width) // 2, (tile.height - image.height) // 2))
        return tile


@lru_cache(maxsize=256)
def _load(name: str, size: float, index: int = 0) -> Font | None:
    with suppress(OSError):
        return ImageFont.truetype(name, size, index)
    return None


def _built_in(size: float) -> Font:
    font = ImageFont.load_default(size)
    if not isinstance(font, ImageFont.FreeTypeFont):
        raise RuntimeError("a PNG needs a Pillow that was built with FreeType, as its wheels are")
    return font


@lru_cache(maxsize=64)
def _styled(font: Font, style: Style) -> Font | None:
    """The bold or italic of a font: in its own file if that is a collection, or else beside it."""
    if not isinstance(font.path, str):
        return None
    path = Path(font.path)
    stem = path.stem.removesuffix("-Regular").removesuffix("-R")
    files = [path.with_stem(stem + ending) for ending in _ENDINGS[style]]
    places = [(file, 0) for file in files if file.exists()]
    places += [(path, index) for index in (1, 2, 3) if path.suffix == ".ttc"]
    for file, index in places:
        if found := _load(str(file), font.size, index):
            name = found.getname()[1] or ""
            slanted = "Italic" in name or "Oblique" in name
            if Style.BOLD * ("Bold" in name) | Style.ITALIC * slanted == style:
                return found
    return None


def _has(font: Font, character: str) -> bool:
    # Pillow does not tell which characters a font has, but draws the same for all that it lacks.
    return _trace(font, character) != _trace(font, _NO_SUCH_CHARACTER)


@lru_cache(maxsize=4096)
def _trace(font: Font, character: str) -> bytes:
    image = Image.new("L", (2 * round(font.size),) * 2)
    ImageDraw.Draw(image).text((font.size // 2, 0), character, 255, _unshaped(font))
    return image.tobytes()


@lru_cache(maxsize=64)
def _unshaped(font: Font) -> Font:
    """The font without the dotted circle that shaping would put under a lone mark."""
    path = font.path
    if not isinstance(path, str):
        return font
    return ImageFont.truetype(path, font.size, font.index, layout_engine=ImageFont.Layout.BASIC)
