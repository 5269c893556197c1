"""Measures, cuts and wraps text by columns, never inside a cluster.

Every function takes a `str` or a `Text`, and one that returns text returns the kind it was given.
"""

from tuiframe.engine.text.ansi import AnsiDecoder, overwrite
from tuiframe.engine.text.line import Cluster, Direction, clusters, words
from tuiframe.engine.text.measure import clip, crop, fit
from tuiframe.engine.text.styled import Span, width
from tuiframe.engine.text.wrapping import measure, wrap, wrap_ranges

__all__ = [
    "AnsiDecoder",
    "Cluster",
    "Direction",
    "Span",
    "clip",
    "clusters",
    "crop",
    "fit",
    "measure",
    "overwrite",
    "width",
    "words",
    "wrap",
    "wrap_ranges",
]
