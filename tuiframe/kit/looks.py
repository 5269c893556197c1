"""How focus, hover, selection and being disabled look, so that they look the same everywhere.

Each look is a `Pen`, which is passed on as keywords. All of them show on a terminal without colour.

Example:
    ```python
    def draw(self, plane):
        pen = looks.selected(self.theme) if self.focused else looks.Pen()
        plane.put_text(0, 0, "Save", **pen)
    ```
"""

from typing import TypedDict

import tuiframe as tf

__all__ = [
    "Pen",
    "disabled",
    "draw_frame",
    "focused",
    "hovered",
    "is_flat",
    "plain",
    "selected",
    "tone_mark",
]


class Pen(TypedDict, total=False):
    """Keyword arguments for `put_text` and `tf.draw`. Combine two with `|`.

    Args:
        fg: The colour of the text.
        bg: The colour behind the text.
        style: Such as `tf.Style.BOLD`.

    Example:
        ```python
        plane.put_text(0, 0, "Gone", **looks.selected(theme) | looks.Pen(fg=theme.error))
        ```
    """

    fg: tf.Color
    bg: tf.Color
    style: tf.Style


def focused(theme: tf.Theme, color: tf.ColorLike = "accent") -> Pen:
    """The look of a whole control that has the focus, such as a button: filled with a colour.

    Args:
        theme: The widget's theme.
        color: The fill: a colour, or the name of a role of the theme.
    """
    return Pen(fg=theme.resolve(color), style=tf.Style.REVERSE | tf.Style.BOLD)


def selected(theme: tf.Theme) -> Pen:
    """The look of selected text, and of the part of a control that the keyboard is on.

    Args:
        theme: The widget's theme.
    """
    return Pen(fg=theme.text, bg=theme.selection, style=theme.selection_style)


def hovered(theme: tf.Theme) -> Pen:
    """The look of text that a click would act on.

    Args:
        theme: The widget's theme.
    """
    return Pen(fg=theme.accent, style=tf.Style.UNDERLINE if is_flat(theme) else tf.Style.NONE)


def disabled(theme: tf.Theme) -> Pen:
    """The look of what takes no input. It is fainter than `muted`, which enabled widgets use too.

    Args:
        theme: The widget's theme.
    """
    if is_flat(theme):
        return Pen(fg=theme.text, style=tf.Style.DIM)
    return Pen(fg=theme.muted.mix(theme.background, 0.35))


def is_flat(theme: tf.Theme) -> bool:
    """Whether `surface` and `selection` do not show, so that glyphs and styles must do their work.

    That is so for the theme "terminal", and for every theme on a terminal with few colours.

    Args:
        theme: The widget's theme.
    """
    return bool(theme.selection_style & tf.Style.REVERSE)


def plain(text: tf.TextLike) -> str:
    """A text without its own colours and styles, which would win over those of a look.

    Args:
        text: A `str` or a `Text`.
    """
    return text if isinstance(text, str) else text.plain


def tone_mark(tone: str, capabilities: tf.Capabilities) -> str:
    """The glyph that goes with a tone, so that its meaning shows without its colour.

    Args:
        tone: `"accent"`, `"success"`, `"warning"` or `"error"`.
        capabilities: The widget's `capabilities`.
    """
    marks = {"accent": "i•", "success": "+✓", "warning": "!▲", "error": "x✗"}
    return marks[tone][capabilities.unicode]


def draw_frame(
    plane: tf.Plane, theme: tf.Theme, title: tf.TextLike = "", color: tf.ColorLike = "accent"
) -> None:
    """Hide what lies below a plane that floats, and draw a border with a title around it.

    Args:
        plane: The plane of an overlay.
        theme: The widget's theme.
        title: Stands in the top border, and is cut to fit.
        color: Of the border and the title: a colour, or the name of a role of the theme.
    """
    # Not on `surface`, where fields and headers would not stand out.
    plane.base = tf.Cell(" ", fg=theme.text, bg=theme.background)
    fg = theme.resolve(color)
    tf.draw.box(plane, border="rounded", fg=fg)
    if title and plane.cols > 6:
        title = " " + tf.text.clip(title, plane.cols - 6) + " "
        plane.put_text(0, 2, title, fg=fg, style=tf.Style.BOLD)
