"""What the controls share, so that focus, hover and being disabled look the same on all of them."""

from typing import TypedDict

import tuiframe as tf
from tuiframe.kit.mouse import is_click as is_click

__all__ = [
    "Pen",
    "disabled_pen",
    "draw_frame",
    "hovered_pen",
    "is_click",
    "is_flat",
    "plain",
    "selected_pen",
]


class Pen(TypedDict, total=False):
    """Keyword arguments for `put_text` and `tf.draw`."""

    fg: tf.Color
    bg: tf.Color
    style: tf.Style


def plain(text: tf.TextLike) -> str:
    """A text without its colours, which would win over those of a focused or disabled control."""
    return text if isinstance(text, str) else text.plain


def is_flat(theme: tf.Theme) -> bool:
    """Whether backgrounds do not show, so that glyphs and styles have to do their work."""
    return bool(theme.selection_style & tf.Style.REVERSE)


def disabled_pen(widget: tf.Widget) -> Pen:
    """For what takes no input. It is fainter than `muted`, which live controls use too."""
    theme = widget.theme
    if is_flat(theme):
        return Pen(fg=theme.text, style=tf.Style.DIM)
    return Pen(fg=theme.muted.mix(theme.background, 0.35))


def selected_pen(theme: tf.Theme) -> Pen:
    """For the part of a control that the keyboard is on."""
    return Pen(fg=theme.text, bg=theme.selection, style=theme.selection_style)


def hovered_pen(theme: tf.Theme) -> Pen:
    """For the text that a click would act on."""
    return Pen(fg=theme.accent, style=tf.Style.UNDERLINE if is_flat(theme) else tf.Style.NONE)


def draw_choice(
    widget: tf.Widget,
    plane: tf.Plane,
    at: tuple[int, int],
    mark: str,
    text: tf.TextLike,
    *,
    focused: bool,
    hovered: bool,
) -> None:
    """Draw a mark of three columns, such as "[✓]", and its text."""
    theme, (y, x) = widget.theme, at
    if not widget.enabled:
        line = f"{mark} {plain(text)}"
        plane.put_text(y, x, line, width=max(plane.cols - x, 3), **disabled_pen(widget))
        return
    edge = theme.accent if focused or hovered else theme.muted
    # Without a text, the mark itself has to show the focus.
    style = tf.Style.REVERSE if focused and not text else tf.Style.NONE
    plane.put_text(y, x, mark, fg=edge, style=style, direction="off")
    plane.put_text(y, x + 1, mark[1], fg=theme.accent, style=style | tf.Style.BOLD)
    text = tf.text.clip(text, plane.cols - x - 4)
    if focused and text:
        plane.put_text(y, x + 3, " " + plain(text) + " ", **selected_pen(theme))
    else:
        plane.put_text(y, x + 4, text, **(hovered_pen(theme) if hovered else Pen()))


def draw_frame(plane: tf.Plane, theme: tf.Theme, title: tf.TextLike, color: tf.Color) -> None:
    """Draw the border of something that floats, with a title in it."""
    # Not on `surface`, where fields and headers would not stand out.
    plane.base = tf.Cell(" ", fg=theme.text, bg=theme.background)
    tf.draw.box(plane, border="rounded", fg=color)
    if title and plane.cols > 6:
        title = " " + tf.text.clip(title, plane.cols - 6) + " "
        plane.put_text(0, 2, title, fg=color, style=tf.Style.BOLD)


def draw_overflow(plane: tf.Plane, theme: tf.Theme, titles: list[str], shown: list[str]) -> None:
    """Draw an arrow at each end of the first row beyond which there are more titles."""
    if shown and shown[0] != titles[0]:
        plane.put_text(0, 0, "‹", fg=theme.muted)
    if shown and shown[-1] != titles[-1]:
        plane.put_text(0, plane.cols - 1, "›", fg=theme.muted)


def choice_width(text: tf.TextLike) -> int:
    """The columns that `draw_choice` takes."""
    return tf.text.width(text) + 5 if text else 3


def first_shown(lengths: list[int], room: int, wanted: int, first: int) -> int:
    """Where a run of things should begin to show `wanted` and waste no room; `first` if it can."""
    first = min(first, wanted)
    while first < wanted and sum(lengths[first : wanted + 1]) > room:
        first += 1
    while first and sum(lengths[first - 1 :]) <= room:
        first -= 1
    return first


def first_focusable(widget: tf.Widget) -> tf.Widget | None:
    """The first descendant that could take the focus."""
    for child in widget.children:
        if child.visible and not child.disabled:
            found = child if child.focusable else first_focusable(child)
            if found is not None:
                return found
    return None
