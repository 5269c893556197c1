"""Splits a string into the clusters that cells hold."""

import re

MAX_WIDTH = 32
"""The most columns that one cluster takes. A wider one is split."""
TAB_SIZE = 8

PLAIN = (
    " -~\xa0-\xac\xae-\u021f\u0391-\u03a1\u03a3-\u03ce\u0400-\u0482\u048a-\u04ce\u1e00-\u1e9b"
    "\u1ea0-\u1ef9\u2010-\u2027\u2030-\u2052\u2070\u2074-\u208e\u20ac\u2122\u2190-\u2319"
    "\u2400-\u2426\u2500-\u25fc\u2605\u2606\u2713-\u2718\u2800-\u28ff\ufffd"
    "\U0001cd00-\U0001cde5\U0001cea0-\U0001ceaf\U0001fb00-\U0001fb92\U0001fbe4-\U0001fbe7"
)
"""Left-to-right or neutral characters that are one column wide on every terminal."""

is_plain = re.compile(f"[{PLAIN}]*").fullmatch

_UNSAFE = re.compile("[\x00-\x08\x0a-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")


def _stand_in(match: re.Match[str]) -> str:
    code = ord(match[0])
    return chr(0x2400 + code) if code < 32 else "␡" if code == 127 else "\ufffd"


def split(text: str) -> list[tuple[str, int]]:
    """One line's clusters with their widths, in logical order. Each is safe to send and visible."""
    from wcwidth import iter_graphemes, wcswidth

    clusters: list[tuple[str, int]] = []
    column = 0
    for cluster in iter_graphemes(_UNSAFE.sub(_stand_in, text)):
        if cluster == "\t":
            width = TAB_SIZE - column % TAB_SIZE
            clusters += [(" ", 1)] * width
        elif (width := min(wcswidth(cluster), MAX_WIDTH)) > 0:
            clusters.append((cluster, width))
        column += width
    return clusters
