"""Colours, and the 32-bit words in which cells store them.

A word is `alpha << 26 | kind << 24 | value`, where the value is 0xRRGGBB or a palette index.
The word 0 is `Color.INHERIT`, so that an array of zeros is an untouched plane.
"""

from __future__ import annotations

import re
from functools import lru_cache
from operator import index as as_int
from typing import ClassVar, TypeAlias

from tuiframe._choice import Choice
from tuiframe._messages import quote
from tuiframe.terminal.capabilities import RGB

VALUE_MASK = 0xFFFFFF
KIND_RGB, KIND_INDEXED, KIND_DEFAULT = 1 << 24, 2 << 24, 3 << 24
KIND_MASK = 3 << 24
ALPHA_SHIFT = 26
BLEND, TRANSPARENT, HIGH_CONTRAST = 1 << ALPHA_SHIFT, 2 << ALPHA_SHIFT, 3 << ALPHA_SHIFT
ALPHA_MASK = 3 << ALPHA_SHIFT

_BASIC = "000000 cd0000 00cd00 cdcd00 0000ee cd00cd 00cdcd e5e5e5"
_BRIGHT = "7f7f7f ff0000 00ff00 ffff00 5c5cff ff00ff 00ffff ffffff"
CUBE_LEVELS = (0, 95, 135, 175, 215, 255)
XTERM_PALETTE: tuple[int, ...] = (
    *(int(digits, 16) for digits in f"{_BASIC} {_BRIGHT}".split()),
    *(r << 16 | g << 8 | b for r in CUBE_LEVELS for g in CUBE_LEVELS for b in CUBE_LEVELS),
    *(0x010101 * level for level in range(8, 239, 10)),
)


class Alpha(Choice):
    """How a colour combines with the planes below.

    Example:
        ```python
        tint = tf.Color("navy", alpha=tf.Alpha.BLEND)  # Or "blend".
        ```
    """

    OPAQUE = "opaque"
    BLEND = "blend"
    TRANSPARENT = "transparent"
    HIGH_CONTRAST = "high_contrast"
    HIGHCONTRAST = HIGH_CONTRAST


_ALPHAS = tuple(Alpha)


class Color:
    """An immutable colour.

    `Color.indexed(n)` is an entry of the palette, and `Color.DEFAULT` is the terminal's own colour.
    `Color.INHERIT` is a colour left out: the plane's base cell supplies it.

    Args:
        value: `"#rrggbb"`, `"#rgb"`, a CSS name, `(r, g, b)` or another `Color`.
        alpha: How it combines with the planes below. By default it is opaque, or as `value` is.

    Example:
        ```python
        tf.Color("teal").mix("white", 0.3)
        ```
    """

    __slots__ = ("_word",)
    _word: int

    DEFAULT: ClassVar[Color]
    TRANSPARENT: ClassVar[Color]
    INHERIT: ClassVar[Color]

    def __init__(self, value: ColorLike, *, alpha: Alpha | str | None = None) -> None:
        if value is None:
            raise TypeError("None is not a colour; use Color.DEFAULT for the terminal's own")
        word = pack_color(value)
        if alpha is not None:
            word = (word or KIND_DEFAULT) & ~ALPHA_MASK | _ALPHAS.index(Alpha(alpha)) << ALPHA_SHIFT
        self._word = word

    @classmethod
    def indexed(cls, index: int, *, alpha: Alpha | str | None = None) -> Color:
        """An entry of the terminal's palette.

        Args:
            index: From 0 to 255.
            alpha: How it combines with the planes below. By default it is opaque.
        """
        if not 0 <= as_int(index) <= 255:
            raise ValueError(f"a palette index is from 0 to 255, not {index}")
        return cls(unpack_color(KIND_INDEXED | int(index)), alpha=alpha)

    @classmethod
    def clamped(cls, r: float, g: float, b: float, *, alpha: Alpha | str | None = None) -> Color:
        """An RGB colour whose components are rounded and held within 0 to 255.

        Args:
            r: Red.
            g: Green.
            b: Blue.
            alpha: How it combines with the planes below. By default it is opaque.
        """
        return cls((_clamp(r), _clamp(g), _clamp(b)), alpha=alpha)

    @property
    def rgb(self) -> RGB | None:
        """The components; xterm's for an indexed colour, and None for the terminal's default."""
        kind, value = self._word & KIND_MASK, self._word & VALUE_MASK
        if kind == KIND_INDEXED:
            value = XTERM_PALETTE[value]
        elif kind != KIND_RGB:
            return None
        return value >> 16, value >> 8 & 255, value & 255

    @property
    def index(self) -> int | None:
        """The palette index, or None if this is not an indexed colour."""
        return self._word & 255 if self._word & KIND_MASK == KIND_INDEXED else None

    @property
    def is_default(self) -> bool:
        """Whether this is the terminal's own foreground or background."""
        return self._word & KIND_MASK == KIND_DEFAULT

    @property
    def alpha(self) -> Alpha:
        """How this colour combines with the planes below."""
        return _ALPHAS[self._word >> ALPHA_SHIFT] if self._word else Alpha.TRANSPARENT

    def mix(self, other: ColorLike, amount: float = 0.5) -> Color:
        """The colour `amount` of the way to `other`, with this one's alpha.

        A default colour has no components, so with one the nearer end is returned.

        Args:
            other: The colour at the other end.
            amount: 0 gives this colour, and 1 the other.
        """
        end = other if type(other) is Color else Color(other)
        ours, theirs = self.rgb, end.rgb
        if ours is None or theirs is None:
            return self if amount < 0.5 else end
        word = 0
        for a, z in zip(ours, theirs, strict=True):
            word = word << 8 | _clamp(a + (z - a) * amount)
        return unpack_color(self._word & ALPHA_MASK | KIND_RGB | word)

    def __eq__(self, other: object) -> bool:
        return self._word == other._word if isinstance(other, Color) else NotImplemented

    def __hash__(self) -> int:
        return self._word

    def __repr__(self) -> str:
        for name in ("DEFAULT", "TRANSPARENT", "INHERIT"):
            if self == getattr(Color, name):
                return f"Color.{name}"
        alpha = "" if self.alpha is Alpha.OPAQUE else f", alpha={self.alpha.value!r}"
        if self.index is not None:
            return f"Color.indexed({self.index}{alpha})"
        value = "Color.DEFAULT" if self.is_default else f"'#{self._word & VALUE_MASK:06x}'"
        return f"Color({value}{alpha})"


ColorLike: TypeAlias = Color | str | tuple[int, int, int]

"""A `Color`, "#rrggbb", "#rgb", a CSS name, or `(r, g, b)`."""


def _clamp(part: float) -> int:
    return 0 if part < 0 else 255 if part > 255 else round(part)


def unpack_color(word: int) -> Color:
    """The colour that a word stands for."""
    color = object.__new__(Color)
    color._word = word
    return color


def pack_color(color: ColorLike | None) -> int:
    """The word for a colour. None, a colour left out, is 0."""
    if color is None:
        return 0
    if isinstance(color, Color):
        return color._word
    if isinstance(color, str):
        return _parse(color)
    try:
        r, g, b = color
        if type(r) is not int or type(g) is not int or type(b) is not int:
            r, g, b = as_int(r), as_int(g), as_int(b)
    except (TypeError, ValueError):
        raise TypeError(
            f"a colour is '#rrggbb', a name, three integers or a Color, not {quote(color)}"
        ) from None
    if (r | g | b) >> 8:
        raise ValueError(
            f"colour components are from 0 to 255, not {quote(color)}; see Color.clamped"
        )
    return KIND_RGB | r << 16 | g << 8 | b


def pack_background(color: ColorLike | None) -> int:
    """The word for a background colour, which may not be high-contrast."""
    word = pack_color(color)
    if word >= HIGH_CONTRAST:
        raise ValueError("a background cannot be high-contrast; only a foreground can")
    return word


@lru_cache(maxsize=4096)
def _parse(text: str) -> int:
    if re.fullmatch(r"#([0-9a-fA-F]{3}){1,2}", text):
        digits = text[1:] if len(text) == 7 else "".join(digit * 2 for digit in text[1:])
        return KIND_RGB | int(digits, 16)
    name = text.lower()
    if name in ("default", "transparent"):
        return KIND_DEFAULT if name == "default" else KIND_DEFAULT | TRANSPARENT
    if name.isalpha():
        from PIL import ImageColor  # It holds the CSS names, and only names pay for the import.

        if name in ImageColor.colormap:
            r, g, b = ImageColor.getrgb(name)[:3]
            return KIND_RGB | r << 16 | g << 8 | b
    raise ValueError(f"{text!r} is not a colour; give '#rrggbb' or a CSS name such as 'teal'")


Color.DEFAULT = unpack_color(KIND_DEFAULT)
Color.TRANSPARENT = unpack_color(KIND_DEFAULT | TRANSPARENT)
Color.INHERIT = unpack_color(0)
