"""Themes: colours named for what they mean."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from functools import cache, lru_cache
from typing import Any, ClassVar, cast

from tuiframe.app.palettes import PALETTES
from tuiframe.engine.color import Color, ColorLike
from tuiframe.engine.palette import nearest_color
from tuiframe.engine.style import Style, pack_style

_ROLES: tuple[str, ...] = ("background", "surface", "selection", "text", "muted", "border")
_ROLES += ("accent", "success", "warning", "error")


@dataclass(frozen=True, kw_only=True)
class Theme:
    """The colours that widgets draw with. Take a ready one with `named`, and `replace` some.

    Args:
        background: Behind everything.
        surface: The background of what is raised: fields, headers, menus.
        selection: The background of what is selected.
        selection_style: Goes with `selection`. It is reverse where a colour alone would not show.
        text: Ordinary text.
        muted: Text that matters less.
        border: Lines and frames.
        accent: The focus, and what can be pressed.
        success: What went well.
        warning: What needs a look.
        error: What went wrong.
        series: The colours for data, in order.
        on_light: The theme to use instead if the terminal says that its own background is light.

    Example:
        ```python
        tf.App(widget, theme=tf.Theme.named("nord").replace(accent="orange"))
        ```
    """

    background: Color
    surface: Color
    selection: Color
    selection_style: Style = Style.NONE
    text: Color
    muted: Color
    border: Color
    accent: Color
    success: Color
    warning: Color
    error: Color
    series: tuple[Color, ...]
    on_light: Theme | None = None

    DARK: ClassVar[Theme]
    LIGHT: ClassVar[Theme]
    TERMINAL: ClassVar[Theme]
    """Keeps the terminal's own background, foreground and palette."""
    NAMES: ClassVar[tuple[str, ...]] = ("auto", *PALETTES, "terminal")
    """The names of the ready themes. "auto" is "dark" or "light", whichever the terminal is."""

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if field.name == "series":
                value = tuple(map(Color, value))
                if not value:
                    raise ValueError("a theme needs at least one series colour")
            elif field.name == "on_light":
                value = None if value is None else checked_theme(value)
            else:
                value = Style(pack_style(value)) if field.name.endswith("style") else Color(value)
            object.__setattr__(self, field.name, value)

    @staticmethod
    def named(name: str) -> Theme:
        """A ready theme.

        Args:
            name: One of `NAMES`.
        """
        if not isinstance(name, str) or name not in Theme.NAMES:
            names = ", ".join(map(repr, Theme.NAMES))
            raise ValueError(f"a theme is one of {names} or a Theme, not {name!r}")
        return _ready(name)

    def resolve(self, color: ColorLike) -> Color:
        """The colour of a role's name, such as "muted" or "error"; any other colour as it is.

        Args:
            color: The name of a role, or a colour in any form.
        """
        if isinstance(color, str) and color in _ROLES:
            color = getattr(self, color)
        return color if isinstance(color, Color) else Color(color)

    def replace(self, **changes: Any) -> Theme:
        """A copy with some colours changed. They change in `on_light` too.

        Args:
            **changes: Colours in any form, by role, as in `replace(accent="teal")`.
        """
        if self.on_light is not None and "on_light" not in changes:
            changes["on_light"] = self.on_light.replace(**changes)
        return replace(self, **changes)


def checked_color(value: ColorLike | None, /) -> ColorLike | None:
    """Take a colour, the name of a theme's role, or None for the widget's own choice."""
    if value is None:
        return None
    resolved = Theme.DARK.resolve(value)
    return value if isinstance(value, str) else resolved


def checked_theme(theme: object) -> Theme:
    """A theme, or the built-in one of that name."""
    return theme if isinstance(theme, Theme) else Theme.named(cast("str", theme))


@lru_cache(maxsize=16)
def fitted(theme: Theme, colors: int, background: tuple[int, int, int] | None) -> Theme:
    """The theme for a terminal's background, changed so that nothing vanishes in its colours."""
    if theme.on_light is not None:
        red, green, blue = background or (0, 0, 0)
        is_light = 0.299 * red + 0.587 * green + 0.114 * blue > 128
        theme = theme.on_light if is_light else theme.replace(on_light=None)
    if colors >= 256:
        return theme

    def visible(color: Color) -> Color:
        hidden = nearest_color(color, colors) == nearest_color(theme.background, colors)
        return theme.text if hidden else color

    names = ("muted", "border", "accent", "success", "warning", "error")
    return theme.replace(
        surface=theme.background,
        selection=theme.background,
        selection_style=Style.REVERSE,
        series=tuple(map(visible, theme.series)),
        **{name: visible(getattr(theme, name)) for name in names},
    )


@cache
def _ready(name: str) -> Theme:
    if name in ("auto", "terminal"):
        return Theme.TERMINAL if name == "terminal" else Theme.DARK.replace(on_light=Theme.LIGHT)
    colors, series = PALETTES[name]
    chosen: dict[str, Any] = dict(zip(_ROLES, colors.split(), strict=True))
    return Theme(**chosen, series=tuple(map(Color, series.split())))


Theme.DARK, Theme.LIGHT = _ready("dark"), _ready("light")
Theme.TERMINAL = Theme(
    background=Color.DEFAULT,
    surface=Color.DEFAULT,
    selection=Color.DEFAULT,
    selection_style=Style.REVERSE,
    text=Color.DEFAULT,
    muted=Color.indexed(8),
    border=Color.indexed(8),
    accent=Color.indexed(6),
    success=Color.indexed(2),
    warning=Color.indexed(3),
    error=Color.indexed(1),
    series=tuple(map(Color.indexed, (6, 2, 3, 5, 1, 4))),
)
