"""Themes: colours named for what they mean."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from functools import lru_cache
from typing import Any, ClassVar

from tuiframe.engine.color import Color, ColorLike
from tuiframe.engine.palette import nearest_color
from tuiframe.engine.style import Style, pack_style

_ROLES: tuple[str, ...] = ("background", "surface", "selection", "text", "muted", "border")
_ROLES += ("accent", "success", "warning", "error")


@dataclass(frozen=True, kw_only=True)
class Theme:
    """The colours that widgets draw with. Start from `DARK`, `LIGHT` or `TERMINAL`."""

    background: Color
    surface: Color
    """The background of what is raised: dialogs, fields, headers."""
    selection: Color
    """The background of what is selected."""
    selection_style: Style = Style.NONE
    """Goes with `selection`. It is REVERSE wherever a colour alone would not show."""
    text: Color
    muted: Color
    """Text that matters less, or is disabled."""
    border: Color
    accent: Color
    """The focus, and what can be pressed."""
    success: Color
    warning: Color
    error: Color
    series: tuple[Color, ...]
    """For data, in order."""

    DARK: ClassVar[Theme]
    LIGHT: ClassVar[Theme]
    TERMINAL: ClassVar[Theme]
    """Keeps the terminal's own background, foreground and palette."""

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if field.name == "series":
                value = tuple(map(Color, value))
                if not value:
                    raise ValueError("a theme needs at least one series colour")
            else:
                value = Style(pack_style(value)) if field.name.endswith("style") else Color(value)
            object.__setattr__(self, field.name, value)

    def resolve(self, color: ColorLike) -> Color:
        """The colour of a role's name, such as "muted" or "error"; any other colour as it is."""
        if isinstance(color, str) and color in _ROLES:
            color = getattr(self, color)
        return color if isinstance(color, Color) else Color(color)

    def replace(self, **changes: Any) -> Theme:
        """A copy with some colours changed, each given in any form: `replace(accent="teal")`."""
        return replace(self, **changes)


def checked_color(value: ColorLike | None, /) -> ColorLike | None:
    """Take a colour, the name of a theme's role, or None for the widget's own choice."""
    if value is None:
        return None
    resolved = Theme.DARK.resolve(value)
    return value if isinstance(value, str) else resolved


def checked_theme(theme: object) -> Theme:
    """A theme, or the built-in one of that name."""
    if isinstance(theme, Theme):
        return theme
    built_in = {"dark": Theme.DARK, "light": Theme.LIGHT, "terminal": Theme.TERMINAL}
    if isinstance(theme, str) and theme in built_in:
        return built_in[theme]
    raise ValueError(f"a theme is 'dark', 'light', 'terminal' or a Theme, not {theme!r}")


@lru_cache(maxsize=16)
def fitted(theme: Theme, colors: int) -> Theme:
    """The theme, changed so that nothing vanishes on a terminal of so few colours."""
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


def _theme(colors: str, series: str) -> Theme:
    chosen: dict[str, Any] = dict(zip(_ROLES, colors.split(), strict=True))
    return Theme(**chosen, series=tuple(map(Color, series.split())))


Theme.DARK = _theme(
    "#11141b #1d222e #2a3550 #d7dce6 #8590a6 #394256 #6cb2ff #6fd394 #f0c062 #ff7a85",
    "#6cb2ff #6fd394 #f0c062 #c79bff #ff8fa3 #56d4d4 #ffa066 #b5c95a",
)
Theme.LIGHT = _theme(
    "#fbfbfd #eceff5 #d3e2fa #1f2533 #626c80 #bcc4d4 #1764d1 #16793f #946200 #c92a3a",
    "#1764d1 #16793f #b36b00 #8043d6 #cc2f6a #0b7f8a #c4501b #66780f",
)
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
