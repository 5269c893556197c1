"""The title and the legend of a chart."""

import tuiframe as tf
from tuiframe.widgets.charts.series import Series

_KEYS = {"line": "━━", "scatter": "●"}


def draw_header(
    plane: tf.Plane, theme: tf.Theme, heading: tf.Text, colors: dict[Series, tf.Color], most: int
) -> tuple[int, list[tuple[tf.Rect, Series]]]:
    """Draw a heading, and the named series beside it or below, in `most` rows at most.

    Return the rows that they take, and where each series stands.
    """
    row, x = 0, plane.put_text(0, 0, heading, width=plane.cols) + 2 * bool(heading)
    texts = {
        each: _entry(each, color, theme, plane.cols - 8)
        for each, color in colors.items()
        if each.name
    }
    width = sum(text.width + 2 for text in texts.values()) - 2
    if x + width <= plane.cols:
        x = plane.cols - width
    elif x and most > 1:
        row, x = 1, 0
    entries: list[tuple[tf.Rect, Series]] = []
    for series, text in texts.items():
        rest = len(texts) - len(entries)
        if x + text.width > plane.cols and row + 1 < most:
            row, x = row + 1, 0
        if row + 1 == most and x + text.width + (rest > 1) * 5 > plane.cols:
            plane.put_text(row, x, f"+{rest}", fg=theme.muted)
            break
        entries.append((tf.Rect(row, x, 1, plane.put_text(row, x, text)), series))
        x += text.width + 2
    return row + bool(heading or texts), entries


def _entry(series: Series, color: tf.Color, theme: tf.Theme, room: int) -> tf.Text:
    key = tf.Text(_KEYS.get(series.kind, "■"), fg=color if series.visible else theme.border)
    style = None if series.visible else tf.Style.STRIKE
    return key + " " + tf.Text(tf.text.clip(series.name, max(room, 1)), fg=theme.muted, style=style)
