"""Encodes colours, styles and cursor moves as escape sequences, one at a time."""

from __future__ import annotations

from functools import lru_cache

from tuiframe.engine.cell_layout import LINK_SHIFT, text_of
from tuiframe.engine.color import KIND_DEFAULT, KIND_INDEXED
from tuiframe.engine.style import STYLE_MASK, Style
from tuiframe.terminal import sequences

FOREGROUND, BACKGROUND = 30, 40

_STYLES = {  # How each is set, and how it is cleared.
    Style.BOLD: ("1", "22"),
    Style.DIM: ("2", "22"),
    Style.ITALIC: ("3", "23"),
    Style.UNDERLINE: ("4", "24"),
    Style.DOUBLE_UNDERLINE: ("4:2", "24"),
    Style.UNDERCURL: ("4:3", "24"),
    Style.BLINK: ("5", "25"),
    Style.REVERSE: ("7", "27"),
    Style.STRIKE: ("9", "29"),
}


@lru_cache(maxsize=4096)
def color_parameters(word: int, channel: int) -> str:
    """The SGR parameters of a colour, for the `FOREGROUND` or the `BACKGROUND`."""
    if word < KIND_INDEXED:
        return f"{channel + 8};2;{word >> 16 & 255};{word >> 8 & 255};{word & 255}"
    if word >= KIND_DEFAULT:
        return str(channel + 9)
    index = word & 255
    if index >= 16:
        return f"{channel + 8};5;{index}"
    return str(channel + index if index < 8 else channel + 60 + index - 8)


def set_colors(fg: int, bg: int) -> str:
    """Take up the colours that are not 0."""
    if not bg:
        return f"\x1b[{color_parameters(fg, FOREGROUND)}m" if fg else ""
    if not fg:
        return f"\x1b[{color_parameters(bg, BACKGROUND)}m"
    return f"\x1b[{color_parameters(fg, FOREGROUND)};{color_parameters(bg, BACKGROUND)}m"


def change_attributes(old: int, new: int, colorless: bool) -> str:
    """Go from one ATTR word to another, and leave the colours alone."""
    change = _change_style(old & STYLE_MASK, new & STYLE_MASK, colorless)
    if (link := new >> LINK_SHIFT) != old >> LINK_SHIFT:
        change += sequences.link(text_of(link) if link else None).decode()
    return change


@lru_cache(maxsize=1024)
def _change_style(old: int, new: int, colorless: bool) -> str:
    if old == new:
        return ""
    cleared = {off for style, (_, off) in _STYLES.items() if old & ~new & style}
    if colorless and cleared:
        # A VT100 can only clear everything at once, and has no colours to lose by it.
        return f"\x1b[{';'.join(['0', *(on for s, (on, _) in _STYLES.items() if new & s)])}m"
    taken = [on for s, (on, off) in _STYLES.items() if new & s and (off in cleared or not old & s)]
    return f"\x1b[{';'.join([*sorted(cleared), *taken])}m"


def move_right(cols: int) -> str:
    """Pass over some cells of a row, in about half the bytes of a move to a place."""
    return f"\x1b[{cols}C" if cols > 1 else "\x1b[C" * cols


def move_row(y: int, relative: bool) -> str:
    """The first half of a move: to row `y`, or if `relative`, down by `y`."""
    if relative:
        return f"\r\x1b[{y}B" if y else "\r"
    return f"\x1b[{y + 1}"


def move_column(x: int, relative: bool) -> str:
    """The second half of a move: to column `x`."""
    if relative:
        return f"\x1b[{x}C" if x else ""
    return f";{x + 1}H" if x else "H"
