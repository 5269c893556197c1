"""Text that is hard to lay out, and Unicode's own test files."""

from pathlib import Path

import pytest
from hypothesis import strategies as st

import tuiframe as tf

CLUSTERS = {
    "combining marks": ("e\u0301\u0323", 1),
    "han": ("世", 2),
    "hangul syllable": ("한", 2),
    "hangul jamo": ("\u1112\u1161\u11ab", 2),
    "thai with tone": ("น้", 1),
    "thai with sara am": ("น้ำ", 2),
    "devanagari vowel sign": ("कि", 2),
    "devanagari conjunct": ("स्त्री", 2),
    "tamil": ("கௌ", 2),
    "flag": ("🇯🇵", 2),
    "tag flag": ("🏴\U000e0067\U000e0062\U000e0073\U000e0063\U000e0074\U000e007f", 2),
    "keycap": ("7\ufe0f\u20e3", 2),
    "skin tone": ("👍🏽", 2),
    "zwj family": ("👨\u200d👩\u200d👧\u200d👦", 2),
    "emoji selector": ("❤\ufe0f", 2),
    "text selector": ("⌚\ufe0e", 1),
}

_ATOMS = [*"ab c-1.(,) ", "\t", "\x1b", "\udc80", "\u200b", "\u0301", "\xad", "ש", "ل", "🇺"]
_ATOMS += [cluster for cluster, _ in CLUSTERS.values()]
lines = st.lists(st.sampled_from(_ATOMS), max_size=30).map("".join)
prose = st.lists(lines, min_size=1, max_size=3).map("\n".join)


def unicode_file(name):
    """The fields of each line of one of Unicode's data files."""
    path = Path("/usr/share/unicode") / name
    if not path.exists():
        pytest.skip("needs the Debian package unicode-data")
    rows = (line.partition("#")[0].strip() for line in path.read_text("utf-8").splitlines())
    return [[field.strip() for field in row.split(";")] for row in rows if row]


def from_hex(codes):
    return "".join(chr(int(code, 16)) for code in codes.split())


def emoji():
    rows = unicode_file("emoji/emoji-test.txt")
    return [from_hex(codes) for codes, status in rows if status == "fully-qualified"]


def blank(rows, cols, **capabilities):
    """A plane that fills a pile of its own."""
    return tf.Pile(rows, cols, capabilities=tf.Capabilities(**capabilities)).new_plane(rows, cols)


def drawn(text, cols=None, **options):
    """The row that `put_text` makes."""
    plane = blank(1, tf.text.width(text) if cols is None else cols)
    plane.put_text(0, 0, text, **options)
    return plane.pile.render().lines()[0]
