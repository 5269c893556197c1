"""What a terminal can do."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

RGB: TypeAlias = tuple[int, int, int]

TRUECOLOR = 1 << 24
ALL_STYLES = frozenset(
    {"bold", "dim", "italic", "underline", "double_underline", "undercurl"}
    | {"strike", "blink", "reverse"}
)


@dataclass(frozen=True, kw_only=True)
class Capabilities:
    """What a terminal can do. The defaults describe drawing off-screen."""

    name: str = ""
    """The name and version that the terminal reported."""
    term: str = ""
    """The value of `TERM`."""
    colors: int = TRUECOLOR
    """16777216, 256, 16, 8, or 0 for none."""
    unicode: bool = True
    """Whether the terminal speaks UTF-8. Without it only ASCII is sent."""
    quadrants: bool = True
    braille: bool = True
    sextants: bool = True
    octants: bool = True
    styles: frozenset[str] = ALL_STYLES
    """The lower-case names of the styles that the terminal draws."""
    links: bool = True
    foreground: RGB | None = None
    background: RGB | None = None
    palette: tuple[RGB | None, ...] = ()
    """The first indexed colours, where the terminal reported them."""
    cell_size: tuple[int, int] | None = None
    """A cell's `(height, width)` in pixels."""
    bitmaps: Literal["kitty", "sixel"] | None = None
    """The pixel protocol in use. It is set only together with `cell_size`."""
    sixel_colors: int = 256
    sixel_max_size: tuple[int, int] | None = None
    """The largest sixel's `(height, width)` in pixels."""
    synchronized_output: bool = False
    grapheme_mode: bool = False
    kitty_keyboard: bool = False
    in_band_resize: bool = False

    def __post_init__(self) -> None:
        if self.colors not in (TRUECOLOR, 256, 16, 8, 0):
            raise ValueError(f"colors is {TRUECOLOR}, 256, 16, 8 or 0, not {self.colors!r}")
        if self.bitmaps not in ("kitty", "sixel", None):
            raise ValueError(f"bitmaps is 'kitty', 'sixel' or None, not {self.bitmaps!r}")
        if self.bitmaps is not None and self.cell_size is None:
            raise ValueError("bitmaps need a cell_size in pixels, such as (24, 12)")
        if not ALL_STYLES.issuperset(self.styles):
            raise ValueError(
                f"styles is a set of some of {sorted(ALL_STYLES)}, not {self.styles!r}"
            )
        object.__setattr__(self, "styles", frozenset(self.styles))  # It is a key of caches.
