"""Checks for the state of widgets, so that a bad value fails where it is assigned."""

import tuiframe as tf


def checked_text(value: object) -> tf.TextLike:
    """A `str` or a `Text`."""
    if not isinstance(value, str | tf.Text):
        raise TypeError(f"expected a str or a Text, not {value!r}; format it first")
    return value


def checked_color(value: tf.ColorLike | None) -> tf.ColorLike | None:
    """A colour, the name of a theme's role, or None for the widget's own choice."""
    if value is None:
        return None
    color = tf.Theme.DARK.resolve(value)
    return value if isinstance(value, str) else color


def checked_style(value: tf.StyleLike | None) -> tf.StyleLike | None:
    """A style, or None for none."""
    return None if value is None else tf.Cell(style=value).style


def checked_border(value: "tf.draw.BorderLike") -> "tf.draw.BorderLike":
    """The name of a border, or a `Border`."""
    tf.draw.box(tf.Pile(0, 0).new_plane(0, 0), border=value)
    return value
