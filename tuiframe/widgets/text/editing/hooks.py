"""Calls a field's `render_line`, or `style_line`, which is its older name."""

from typing import Any

import tuiframe as tf
from tuiframe.kit import looks


def render(field: Any, line: tf.TextLike) -> tf.TextLike:
    """What the subclass makes of a line. An older one may use `render_line` for something else."""
    styled: tf.TextLike = line
    if not str(getattr(field.style_line, "__module__", "")).startswith("tuiframe."):
        styled = field.style_line(looks.plain(line))
        return line if styled == looks.plain(line) else styled
    if _takes_a_line(type(field).render_line) and "render_line" not in vars(field):
        styled = field.render_line(line)
    return styled


def _takes_a_line(method: Any) -> bool:
    code = getattr(method, "__code__", None)
    return code is not None and code.co_argcount == 2
