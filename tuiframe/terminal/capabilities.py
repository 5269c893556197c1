"""What a terminal can do."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from tuiframe._messages import quote

RGB: TypeAlias = tuple[int, int, int]

TRUECOLOR = 1 << 24
ALL_STYLES = frozenset(
    {"bold", "dim", "italic", "underline", "double_underline", "undercurl"}
    | {"strike", "blink", "reverse"}
)


@dataclass(frozen=True, kw_only=True)
class Capabilities:
    """What a terminal can do. The defaults describe drawing off-screen.

    Args:
        name: The name and version that the terminal reported.
        term: The value of `TERM`.
        colors: 16777216, 256, 16, 8, or 0 for none.
        unicode: Whether the terminal speaks UTF-8. Without it only ASCII is sent.
        quadrants: Whether it draws the blocks that split a cell into 2 by 2.
        braille: Whether it draws Braille dots.
        sextants: Whether it draws the blocks that split a cell into 3 by 2.
        octants: Whether it draws the blocks that split a cell into 4 by 2.
        styles: The lower-case names of the styles that the terminal draws.
        links: Whether it may be sent links, a title and text for the clipboard.
        foreground: Its own text colour, if it reported that.
        background: Its own background colour, if it reported that.
        palette: The first indexed colours, where the terminal reported them.
        cell_size: A cell's `(height, width)` in pixels.
        bitmaps: The pixel protocol in use. It is set only together with `cell_size`.
        sixel_colors: How many colours one sixel may have.
        sixel_max_size: The largest sixel's `(height, width)` in pixels.
        synchronized_output: Whether it can show a frame all at once (mode 2026).
        grapheme_mode: Whether it can keep a cluster, such as a joined emoji, whole (mode 2027).
        kitty_keyboard: Whether it has kitty's keyboard protocol.
        in_band_resize: Whether it can report a new size in its input (mode 2048).

    Example:
        ```python
        pile = tf.Pile(24, 80, capabilities=tf.Capabilities(colors=16, unicode=False))
        ```
    """

    name: str = ""
    term: str = ""
    colors: int = TRUECOLOR
    unicode: bool = True
    quadrants: bool = True
    braille: bool = True
    sextants: bool = True
    octants: bool = True
    styles: frozenset[str] = ALL_STYLES
    links: bool = True
    foreground: RGB | None = None
    background: RGB | None = None
    palette: tuple[RGB | None, ...] = ()
    cell_size: tuple[int, int] | None = None
    bitmaps: Literal["kitty", "sixel"] | None = None
    sixel_colors: int = 256
    sixel_max_size: tuple[int, int] | None = None
    synchronized_output: bool = False
    grapheme_mode: bool = False
    kitty_keyboard: bool = False
    in_band_resize: bool = False

    def __post_init__(self) -> None:
        if self.colors not in (TRUECOLOR, 256, 16, 8, 0):
            raise ValueError(f"colors is {TRUECOLOR}, 256, 16, 8 or 0, not {quote(self.colors)}")
        if self.bitmaps not in ("kitty", "sixel", None):
            raise ValueError(f"bitmaps is 'kitty', 'sixel' or None, not {quote(self.bitmaps)}")
        if self.bitmaps is not None and self.cell_size is None:
            raise ValueError("bitmaps need a cell_size in pixels, such as (24, 12)")
        if not ALL_STYLES.issuperset(self.styles):
            raise ValueError(
                f"styles is a set of some of {sorted(ALL_STYLES)}, not {quote(self.styles)}"
            )
        object.__setattr__(self, "styles", frozenset(self.styles))  # It is a key of caches.
