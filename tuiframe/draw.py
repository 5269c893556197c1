"""Draws lines, boxes, fills, gradients and paragraphs on a plane.

A `region` is `(y, x, rows, cols)`, and the whole plane if left out. What lies outside is clipped.
"""

from tuiframe.engine.draw.boxes import Border, BorderLike, box, hline, line, vline
from tuiframe.engine.draw.fills import fill, gradient
from tuiframe.engine.draw.flood import flood_fill
from tuiframe.engine.draw.paint import Paint
from tuiframe.engine.draw.paragraphs import paragraph
from tuiframe.engine.draw.recolor import grayscale, recolor, restyle

__all__ = [
    "Border",
    "BorderLike",
    "Paint",
    "box",
    "fill",
    "flood_fill",
    "gradient",
    "grayscale",
    "hline",
    "line",
    "paragraph",
    "recolor",
    "restyle",
    "vline",
]
