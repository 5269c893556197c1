"""A mark and its text, as a checkbox and a radio button have them."""

import tuiframe as tf
from tuiframe.kit import looks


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
        line = f"{mark} {looks.plain(text)}"
        plane.put_text(y, x, line, width=max(plane.cols - x, 3), **looks.disabled(theme))
        return
    edge = theme.accent if focused or hovered else theme.muted
    # Without a text, the mark itself has to show the focus.
    style = tf.Style.REVERSE if focused and not text else tf.Style.NONE
    plane.put_text(y, x, mark, fg=edge, style=style, direction="off")
    plane.put_text(y, x + 1, mark[1], fg=theme.accent, style=style | tf.Style.BOLD)
    text = tf.text.clip(text, plane.cols - x - 4)
    if focused and text:
        plane.put_text(y, x + 3, " " + looks.plain(text) + " ", **looks.selected(theme))
    else:
        plane.put_text(y, x + 4, text, **(looks.hovered(theme) if hovered else looks.Pen()))


def choice_width(text: tf.TextLike) -> int:
    """The columns that `draw_choice` takes."""
    return tf.text.width(text) + 5 if text else 3
