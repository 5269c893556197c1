"""Anything that Rich can print."""

from __future__ import annotations

import io
import sys
from functools import lru_cache
from typing import TYPE_CHECKING, Any, TypeAlias

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import looks, option
from tuiframe.widgets.text.long_text import rows_on_screen

if TYPE_CHECKING:
    import rich.color
    import rich.segment
    import rich.style

Line: TypeAlias = list[tuple[int, tf.Text]]
"""Pieces of text, each after the column at which Rich has it begin."""
Palette: TypeAlias = tuple[tf.Color, ...]

_MOST_SIZES = 4
_STYLES = {name: name for name in ("bold", "dim", "italic", "underline", "strike", "reverse")}
_STYLES |= {"blink": "blink", "blink2": "blink", "underline2": "double_underline"}


def _checked_renderable(value: object) -> object:
    try:
        from rich.protocol import is_renderable
    except ImportError:
        raise ImportError("RichView needs the package 'rich'; install it") from None
    if not is_renderable(value):
        raise TypeError(f"Rich cannot print {kit.quote(value):.60}; wrap it in rich.pretty.Pretty")
    return value


@kit.near_misses(text="renderable", content="renderable", value="renderable")
@kit.options
class RichView(tf.Widget):
    """Shows a renderable of the Rich library, which must be installed.

    It is as tall as its content, so put a long one in a `ScrollView`. Rich renders it once for each
    width. After you change the renderable in place, call `refresh`. Text in a named colour, such
    as `"green"`, takes the like colour of the theme.

    Args:
        renderable: Such as a `rich.table.Table`. A `str` shows as it is; for markup, give
            `rich.text.Text.from_markup(...)`.

    Example:
        ```python
        RichView(rich.pretty.Pretty({"ports": [80, 443]}, expand_all=True))
        ```
    """

    renderable: option[Any] = option(default="", check=_checked_renderable, kw_only=False)

    __by_size = kit.part(lambda _: dict[tuple[int | None, int, tf.Theme], tuple[list[Line], int]]())

    @renderable.watcher
    def __forget(self) -> None:
        self.__by_size = {}

    def refresh(self) -> None:
        """Have Rich render it again. Any thread may call it."""
        self.__forget()
        super().refresh()

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """The size that Rich gives it. A `Layout` fills the room."""
        if _is_layout(self.renderable):
            return None, None
        lines, width = self.__rendered(rows, cols)
        return len(lines), width

    def draw(self, plane: tf.Plane) -> None:
        """Draw the lines that are on the screen."""
        (lines, _), shown = self.__rendered(*plane.size), rows_on_screen(self, plane)
        for y, line in enumerate(lines[shown.start : shown.stop], shown.start):
            for x, text in line:
                plane.put_text(y, x, text)
        if not self.enabled:
            tf.draw.recolor(plane, (shown.start, 0, len(shown), plane.cols), fg=self.theme.muted)

    def __rendered(self, rows: int, cols: int) -> tuple[list[Line], int]:
        by_size, renderable = self.__by_size, self.renderable
        size = max(rows, 1) if _is_layout(renderable) else None, max(cols, 1), self.theme
        if size not in by_size:
            if len(by_size) >= _MOST_SIZES:
                del by_size[next(iter(by_size))]
            by_size[size] = _render(renderable, *size)
        return by_size[size]


def _is_layout(renderable: object) -> bool:
    module = sys.modules.get("rich.layout")
    return module is not None and isinstance(renderable, module.Layout)


def _render(
    renderable: Any, rows: int | None, cols: int, theme: tf.Theme
) -> tuple[list[Line], int]:
    """The lines, and the width of the widest."""
    from rich.console import Console
    from rich.text import Text

    console = Console(
        file=io.StringIO(),
        width=cols,
        height=rows or 24,
        force_terminal=True,
        force_jupyter=False,
        color_system="truecolor",
        legacy_windows=False,
        _environ={},
    )
    renderable = Text(renderable) if isinstance(renderable, str) else renderable
    lines = console.render_lines(renderable, console.options.update(height=rows), pad=False)
    widest = max((sum(part.cell_length for part in line) for line in lines), default=0)
    palette = _palette(theme)
    return [_line(line, palette) for line in lines], widest


def _palette(theme: tf.Theme) -> Palette:
    """What stands for the 16 named colours, which are made for the terminal's own background."""
    if theme.background.is_default or looks.is_flat(theme):
        return ()
    magenta, cyan = (theme.series[at % len(theme.series)] for at in (3, 5))
    hues = theme.error, theme.success, theme.warning, theme.accent, magenta, cyan, theme.text
    return theme.text, *hues, theme.muted, *hues


def _line(segments: list[rich.segment.Segment], palette: Palette) -> Line:
    """Rich counts some clusters differently, so what follows one is placed by Rich's count."""
    pieces: list[tuple[int, list[tf.Text]]] = [(0, [])]
    x = 0
    for segment in segments:
        if not segment.control:
            text = tf.Text(segment.text, **_look(segment.style, palette))
            pieces[-1][1].append(text)
            x += segment.cell_length
            if text.width != segment.cell_length:
                pieces.append((x, []))
    return [(x, tf.Text().join(texts)) for x, texts in pieces]


@lru_cache(maxsize=1024)
def _look(style: rich.style.Style | None, palette: Palette) -> dict[str, Any]:
    if style is None:
        return {}
    names = " ".join(ours for theirs, ours in _STYLES.items() if getattr(style, theirs))
    fg, bg = _color(style.color), _color(style.bgcolor)
    if bg is None and fg is not None and fg.index is not None and fg.index < len(palette):
        fg = palette[fg.index]
    return {"fg": fg, "bg": bg, "style": names, "link": style.link}


def _color(color: rich.color.Color | None) -> tf.Color | None:
    if color is None or color.is_default:
        return None
    return (
        tf.Color(color.get_truecolor()) if color.number is None else tf.Color.indexed(color.number)
    )
