"""Text styles."""

from enum import IntFlag
from functools import lru_cache
from typing import TypeAlias

from tuiframe._messages import quote


class Style(IntFlag):
    """How a glyph is drawn. Combine with `|`, or give names: "bold", "bold underline".

    Example:
        ```python
        plane.put_text(0, 0, "Look", style=tf.Style.BOLD | tf.Style.UNDERLINE)
        ```
    """

    NONE = 0
    BOLD = 1
    DIM = 2
    ITALIC = 4
    UNDERLINE = 8
    DOUBLE_UNDERLINE = 16
    UNDERCURL = 32
    STRIKE = 64
    BLINK = 128
    REVERSE = 256


StyleLike: TypeAlias = Style | str

"""A `Style`, or names such as "bold underline"."""
STYLE_MASK = 0x1FF


@lru_cache(maxsize=1024, typed=True)
def pack_style(style: StyleLike | None) -> int:
    """The bits of a style, as a cell stores them."""
    if style is None:
        return 0
    if isinstance(style, int) and not (bits := int(style)) & ~STYLE_MASK:  # A flag's & is slow.
        return bits
    if not isinstance(style, str):
        raise TypeError(f"a style is a Style or its name, not {quote(style)}")
    return _parse(style)


@lru_cache(maxsize=256)
def _parse(names: str) -> int:
    bits = 0
    for name in names.split():
        if name.upper() not in Style.__members__:
            known = ", ".join(each.lower() for each in Style.__members__)
            raise ValueError(f"{name!r} is not a style; choose from {known}")
        bits |= Style[name.upper()].value
    return bits
