import os
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

import tuiframe as tf
from tests.engine.text.samples import CLUSTERS, blank, drawn, emoji, lines


@pytest.mark.parametrize(("cluster", "width"), CLUSTERS.values(), ids=CLUSTERS)
def test_a_cluster_takes_one_cell_and_its_columns(cluster, width):
    plane = blank(1, 5)
    assert plane.put_text(0, 0, f"[{cluster}]") == width + 2
    frame = plane.pile.render()
    assert (frame[0, 1].glyph, frame[0, 1].width) == (cluster, width)
    assert frame[0, 1 + width].glyph == "]"


def test_every_fully_qualified_emoji_is_one_cluster_of_two_columns():
    entries = emoji()
    assert len(entries) > 3000
    plane = blank(len(entries), 4)
    for y, entry in enumerate(entries):
        assert plane.put_text(y, 0, f"a{entry}b") == 4
    frame = plane.pile.render()
    assert [frame[y, 1].glyph for y in range(len(entries))] == entries
    assert [found.text for found in tf.text.clusters("".join(entries))] == entries


def test_controls_and_lone_surrogates_show_as_stand_ins():
    assert drawn("a\x1b[2J\x00\r\n\x7f\x9b\u2028") == "a␛[2J␀␍␊␡��"
    assert drawn(os.fsdecode(b"caf\xe9.txt")) == "caf�.txt"
    assert drawn(tf.Text("\x07\ud800", fg="#ff0000")) == "␇�"
    assert tf.Cell("\x1b").glyph == "␛"


@given(st.text(st.characters(exclude_categories=()) | st.characters(max_codepoint=0x9F)))
def test_any_string_is_drawn_safely_and_as_wide_as_it_measures(text):
    row = drawn(text, direction="off")
    row.encode("utf-8")
    assert not any(char < " " or "\x7f" <= char <= "\x9f" for char in row)
    assert blank(1, 3).put_text(0, 0, text) == tf.text.width(text)


def test_tabs_reach_the_next_stop():
    assert drawn("a\t世\tb") == "a       世      b"


def test_invisible_characters_take_no_cell():
    assert drawn("\ufeffa\u200bb\xadc\u2060\u202ed\u202c") == "abcd"


def test_a_mark_without_a_base_gets_a_placeholder():
    assert drawn("\u0301a") == "◌\u0301a"
    assert drawn("a\u200b\u0301") == "a◌\u0301"


def test_a_cluster_may_be_many_columns_wide():
    plane = blank(1, 10)
    assert plane.put_text(0, 0, "\u1112" * 4 + "x") == 9
    assert (plane[0, 0].width, plane[0, 7].is_wide_right, plane[0, 8].glyph) == (8, True, "x")
    assert drawn("\u1112" * 40) == "\u1112" * 40


def test_clusters_give_offsets_and_columns():
    assert [tuple(found) for found in tf.text.clusters("e\u0301\t世\u200b\x1b")] == [
        ("e\u0301", 0, 2, 0, 1, False),
        ("\t", 2, 3, 1, 7, False),
        ("世", 3, 4, 8, 2, False),
        ("\u200b", 4, 5, 10, 0, False),
        ("\x1b", 5, 6, 10, 1, False),
    ]
    assert tf.text.clusters("") == []


@given(lines)
def test_clusters_cover_their_line(text):
    found = tf.text.clusters(text)
    assert "".join(cluster.text for cluster in found) == text
    assert sum(cluster.width for cluster in found) == tf.text.width(text)


@given(lines, st.integers(0, 20), st.sampled_from(["auto", "rtl", "off"]))
def test_put_text_draws_each_cluster_where_and_as_it_is_said_to_be(text, start, direction):
    plane = blank(1, tf.text.width(text))
    styled = tf.Text(text).restyle(start, style="bold")
    assert plane.put_text(0, 0, styled, direction=direction) == plane.cols
    for found in tf.text.clusters(text, direction=direction):
        if found.width and found.text != "\t":
            cell = plane[0, found.column]
            assert (cell.width, bool(cell.style)) == (found.width, found.start >= start)


def test_words():
    text = "don't stop_me, cafe\u0301 स्त्री 'x' 👍🏽"
    words = [text[start:end] for start, end in tf.text.words(text)]
    assert words == ["don't", "stop_me", "cafe\u0301", "स्त्री", "x"]


def test_plain_text_loads_neither_width_tables_nor_the_bidirectional_algorithm():
    program = """
import sys, tuiframe as tf
plane = tf.Pile(9, 9).new_plane(9, 9)
text = tf.Text.from_ansi("\\x1b[31mwell-known\\x1b[m words,\\tand more of them")
plane.put_text(0, 0, text, width=7)
tf.draw.box(plane, border="rounded")
tf.draw.paragraph(plane, text)
tf.Cursor(plane).write(text)
tf.text.fit(text, 5), tf.text.crop(text, 3, 4), tf.text.clusters(text), tf.text.words(text)
print([name for name in sys.modules if name == "wcwidth" or name.endswith(".bidi")])
"""
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (result.stdout, result.stderr) == ("[]\n", "")
