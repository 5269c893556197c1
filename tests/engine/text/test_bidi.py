import pytest

import tuiframe as tf
from tests.engine.text.samples import blank, drawn, from_hex, unicode_file
from tuiframe.engine.text import bidi

HEBREW = str.maketrans("ABCDEFGHIJ", "אבגדהוזחטי")


def rtl(text):
    """Capitals stand for right-to-left letters, so that no editor reorders this file."""
    return text.translate(HEBREW)


def test_all_of_unicodes_character_test():
    cases = unicode_file("BidiCharacterTest.txt")
    assert len(cases) > 90_000
    for codes, direction, base, levels, order in cases:
        text, wanted = from_hex(codes), levels.split()
        got_base, got = bidi.resolve(text, (0, 1, None)[int(direction)])
        got = bidi.line_levels(text, got, got_base)
        assert got_base == int(base), codes
        assert [w if w == "x" else str(g) for g, w in zip(got, wanted, strict=True)] == wanted, (
            codes
        )
        assert [str(at) for at in bidi.visual_order(got) if wanted[at] != "x"] == order.split(), (
            codes
        )


def test_put_text_follows_the_character_test():
    mirror = {from_hex(a): from_hex(b) for a, b in unicode_file("BidiMirroring.txt")}
    assert mirror == bidi.MIRRORED
    for codes, direction, _, levels, order in unicode_file("BidiCharacterTest.txt")[::23]:
        text, levels = from_hex(codes), levels.split()
        found = {c.start: c for c in tf.text.clusters(text) if c.width}
        wanted = ""
        for at in (at for at in map(int, order.split()) if at in found):
            first = mirror.get(text[at], text[at]) if int(levels[at]) % 2 else text[at]
            wanted += drawn(first + found[at].text[1:], direction="off")
        assert drawn(text, direction=("ltr", "rtl", "auto")[int(direction)]) == wanted, codes


@pytest.mark.parametrize(
    ("logical", "direction", "visual"),
    [
        ("ab ABC cd", "auto", "ab CBA cd"),
        ("ABC cd!", "auto", "!cd CBA"),
        ("ABC cd!", "ltr", "CBA cd!"),
        ("ab, cd!", "rtl", "!ab, cd"),
        ("ABC (DE) 120", "auto", "120 (ED) CBA"),
        ("A < B", "auto", "B > A"),
        ("ABC (DE)", "off", "ABC (DE)"),
        ("A\u05b8B 世界", "auto", "世界 BA\u05b8"),
        ("AB\nCD", "auto", "DC␊BA"),
    ],
)
def test_visual_order(logical, direction, visual):
    assert drawn(rtl(logical), direction=direction) == rtl(visual)


def test_a_cut_keeps_the_logical_start():
    assert drawn(rtl("ABCDEF"), 4, width=4) == rtl("…CBA")


def test_looks_travel_with_their_clusters():
    plane = blank(1, 3)
    plane.put_text(0, 0, tf.Text(rtl("A"), fg="#ff0000") + rtl("BC"))
    assert plane[0, 2] == tf.Cell(rtl("A"), fg="#ff0000")


def test_clusters_in_visual_order_let_an_editor_place_its_cursor():
    found = tf.text.clusters(rtl("aAB"), direction="auto")
    assert [(c.start, c.column, c.rtl) for c in found] == [
        (0, 0, False),
        (2, 1, True),
        (1, 2, True),
    ]


def test_every_row_of_a_paragraph_has_the_paragraphs_direction():
    plane = blank(4, 8)
    assert tf.draw.paragraph(plane, rtl("ABC DEF ab GH.\nab cd ef ABC.")) == 4
    assert plane.lines() == [rtl(row) for row in (" FED CBA", "  .HG ab", "ab cd ef", "CBA.    ")]


def test_a_paragraph_can_be_left_in_logical_order():
    plane = blank(2, 4)
    tf.draw.paragraph(plane, rtl("ABC DE"), direction="off")
    assert plane.lines() == [rtl("ABC "), rtl("DE  ")]


def test_a_stream_keeps_its_paragraphs_direction():
    plane = blank(3, 8)
    cursor = tf.Cursor(plane)
    for char in rtl("ABC DEF ab GH.\nab"):
        cursor.write(char)
    assert plane.lines() == [rtl(row) for row in (" FED CBA", "  .HG ab", "ab      ")]
