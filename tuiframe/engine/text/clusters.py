"""Splits a string into the clusters that cells hold."""

import re
from functools import cache, lru_cache
from typing import TypeAlias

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

_EAST_ASIAN = ((0x3000, 0x3029), (0x3041, 0x3096), (0x309B, 0x30FF), (0x3400, 0x4DB5))
ALWAYS_WIDE = (*_EAST_ASIAN, (0x4E00, 0x9FFF), (0xAC00, 0xD7A3), (0xFF01, 0xFF60))
"""Ranges of characters that are two columns wide on every terminal."""

Segment: TypeAlias = tuple[int, str, int]
"""A cluster's length in its string, what is drawn for it, and its width, which may be 0."""

_UNSAFE = re.compile("[\x00-\x08\x0a-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")
_INVISIBLE = re.compile(
    "[\xad\u034f\u115f\u1160\u17b4\u17b5\u180b-\u180f\u200c\u200d\u3164\ufe00-\ufe0f\uffa0"
    "\U000e0000-\U000e0fff]+"
)
_SKIN_TONES = ("\U0001f3fb", "\U0001f3fc", "\U0001f3fd", "\U0001f3fe", "\U0001f3ff")
_PLACEHOLDER = "◌"
_TAB: Segment = (1, "\t", 0)


def is_simple(text: str) -> bool:
    """Whether every character is a cluster of one column that is drawn as it is."""
    return text.isprintable() if text.isascii() else is_plain(text) is not None


def is_plain_or_cjk(text: str) -> bool:
    """Whether every character is a cluster whose width no terminal disputes."""
    return _cjk_patterns()[0].fullmatch(text) is not None


def cjk_columns(text: str) -> str:
    """Such a text with one character for each column: a wide one is a NUL and a space."""
    return _cjk_patterns()[1].sub("\0 ", text)


@cache
def _cjk_patterns() -> tuple[re.Pattern[str], re.Pattern[str]]:
    wide = "".join(f"{chr(low)}-{chr(high)}" for low, high in ALWAYS_WIDE)
    return re.compile(f"[{PLAIN}{wide}]*"), re.compile(f"[{wide}]")


def segment(text: str, column: int = 0) -> list[Segment]:
    """Every cluster of one line, in logical order. Tab stops are counted from `-column`."""
    text = _UNSAFE.sub(_stand_in, text)
    if is_plain(text.replace("\t", " ")):
        segments = [_TAB if char == "\t" else (1, char, 1) for char in text]
    else:
        from wcwidth import iter_graphemes

        parts = list(iter_graphemes(text))
        if max(map(len, parts)) > MAX_WIDTH // 3:
            parts = [piece for part in parts for piece in _narrowed(part)]
        segments = list(map(_measure, parts))
    if "\t" in text:
        for at, (_, shown, width) in enumerate(segments):
            if shown == "\t":
                width = TAB_SIZE - column % TAB_SIZE
                segments[at] = (1, "\t", width)
            column += width
    return segments


def split(text: str) -> list[tuple[str, int]]:
    """One line's clusters with their widths, in logical order. Each is safe to send and visible."""
    clusters: list[tuple[str, int]] = []
    for _, shown, width in segment(text):
        if shown == "\t":
            clusters += [(" ", 1)] * width
        elif width:
            clusters.append((shown, width))
    return clusters


def fitting(text: str, start: int, stop: int, cols: int, column: int = 0) -> tuple[int, int]:
    """The end and the width of the most of `text[start:stop]` that fits in `cols` columns.

    It looks at little more than it returns, however long the text is.
    """
    reach = cols + 2
    while True:
        window = text[start : min(start + reach, stop)]
        if is_simple(window):
            used = min(len(window), cols)
            return start + used, used
        if is_plain_or_cjk(window):
            columns = cjk_columns(window)[:cols].removesuffix("\0")
            return start + len(columns) - columns.count("\0"), len(columns)
        whole = start + reach >= stop
        end, used = start, 0
        segments = segment(window, column)
        # The window may have cut its last cluster short, and so changed its width.
        for size, _, width in segments if whole else segments[:-1]:
            if used + width > cols:
                return end, used
            end, used = end + size, used + width
        if whole:
            return end, used
        reach *= 2


def first_segment(text: str, start: int, stop: int) -> Segment:
    """The cluster that begins `text[start:stop]`, which is not empty."""
    reach = 4
    while True:
        segments = segment(text[start : min(start + reach, stop)])
        if len(segments) > 1 or start + reach >= stop:
            return segments[0]
        reach *= 4


def _stand_in(match: re.Match[str]) -> str:
    code = ord(match[0])
    return chr(0x2400 + code) if code < 32 else "␡" if code == 127 else "\ufffd"


@lru_cache(maxsize=8192)
def _measure(cluster: str) -> Segment:
    from wcwidth import iter_graphemes, wcswidth

    if cluster == "\t":
        return _TAB
    if _INVISIBLE.fullmatch(cluster):
        return len(cluster), "", 0
    shown = cluster
    # A terminal would hang a mark that has no base on whatever lies in the cell before.
    if next(iter_graphemes(f"a{cluster[0]}")) != "a" and not cluster.startswith(_SKIN_TONES):
        shown = _PLACEHOLDER + cluster
    width = min(wcswidth(shown), MAX_WIDTH)
    if cluster[1:2] in _SKIN_TONES:
        width = max(width, 2)  # wcwidth misses that a skin tone makes a narrow base an emoji.
    return (len(cluster), shown, width) if width > 0 else (len(cluster), "", 0)


def _narrowed(cluster: str) -> list[str]:
    """A cluster, in pieces if it is too wide for cells to hold."""
    from wcwidth import wcswidth

    if wcswidth(cluster) <= MAX_WIDTH:
        return [cluster]
    step = MAX_WIDTH // 3
    return [cluster[at : at + step] for at in range(0, len(cluster), step)]
