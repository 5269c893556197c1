import itertools
import tracemalloc

import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from wcwidth import iter_line_breaks

import tuiframe as tf
from tests.engine.text.samples import CLUSTERS, blank, drawn, lines, prose
from tuiframe import Text
from tuiframe.engine.text.breaks import opportunities
from tuiframe.text import clip, clusters, crop, fit, measure, width, wrap, wrap_ranges

FAMILY = CLUSTERS["zwj family"][0]


def test_clip():
    assert [clip("ab世界", cols) for cols in range(8)] == [
        *("", "…", "a…", "ab…", "ab…", "ab世…", "ab世界", "ab世界")
    ]
    assert clip(FAMILY * 3, 4) == f"{FAMILY}…"
    assert clip("abcdefgh", 6, ellipsis="...") == "abc..."
    assert clip("abcdefgh", 2, ellipsis="...") == "ab"
    assert clip("/usr/share/世界", 7, at="start") == "…e/世界"
    assert clip("abcdefgh", 5, at="center") == "ab…gh"


def test_the_ellipsis_takes_the_look_of_the_text_before_it():
    assert clip("a" + Text("bcd", fg="#f00"), 3) == "a" + Text("b…", fg="#f00")


@given(lines, st.integers(0, 20), st.sampled_from(tf.Align))
@example("\u0301", 2, "end")
def test_clip_and_fit_keep_to_their_columns(text, cols, side):
    assert width(clip(text, cols, at=side)) <= cols
    assert width(fit(text, cols, align=side)) == cols
    assert clip(Text(text, fg="#f00"), cols, at=side).plain == clip(text, cols, at=side)


@given(lines, st.integers(0, 20))
def test_clip_keeps_all_the_whole_clusters_that_fit(text, cols):
    kept = "".join(found.text for found in clusters(text) if found.column + found.width <= cols)
    assert clip(text, cols, ellipsis="") == kept


@given(lines.map(lambda text: text.replace("\t", "")), st.integers(0, 20))
def test_clipping_the_start_keeps_all_the_whole_clusters_that_fit(text, cols):
    kept = "".join(found.text for found in clusters(text) if width(text) - found.column <= cols)
    assert clip(text, cols, ellipsis="", at="start").lstrip("\u200b\xad") == kept.lstrip(
        "\u200b\xad"
    )


def test_fit():
    assert [fit("世", 5, align=side) for side in ("left", "center", "right")] == [
        *("世   ", " 世  ", "   世")
    ]
    assert fit("世界世", 4) == "世… "


@given(lines, st.integers(0, 30), st.integers(0, 12))
@example("\t\u0301", 0, 9)
def test_crop_is_what_a_plane_would_show(text, x, cols):
    plane = blank(1, cols)
    plane.put_text(0, -x, text, direction="off")
    assert drawn(crop(text, x, cols), cols, direction="off") == plane.lines()[0]


def test_wrap_breaks_where_unicode_allows():
    assert wrap("a well-known fact, and/or 10\xa0km", 9) == [
        *("a well-", "known", "fact,", "and/or", "10\xa0km")
    ]
    assert wrap("日本語、です。", 6) == ["日本", "語、で", "す。"]
    assert wrap("one\u200btwo", 4) == ["one\u200b", "two"]


def test_wrap_keeps_newlines_and_indents():
    assert wrap("  one two\r\n\nthree   \n", 7) == ["  one", "two", "", "three", ""]
    assert wrap("", 5) == [""]
    assert wrap("a", 0) == []


def test_a_word_that_fills_the_line_is_broken_between_clusters():
    assert wrap("an e\u0301e\u0301e\u0301e\u0301", 3) == ["an", "e\u0301" * 3, "e\u0301"]
    assert wrap("世界", 1) == ["世", "界"]


def test_a_soft_hyphen_shows_only_at_a_break():
    assert wrap("Donau\xaddampf\xadschiff", 11) == ["Donau\xaddampf-", "schiff"]
    assert wrap("Donau\xaddampf\xadschiff", 10) == ["Donau-", "dampf-", "schiff"]


def test_wrap_keeps_spans():
    text = "one " + Text("two three", link="https://a.example")
    assert wrap(text, 7) == [text[:7], Text("three", link="https://a.example")]


@given(prose, st.integers(1, 15))
def test_wrapping_fits_loses_only_blanks_and_keeps_clusters_whole(text, cols):
    for line in wrap(text, cols):
        assert width(line) <= cols or sum(found.width > 0 for found in clusters(line)) == 1
    bounds = {0, *(found.end for found in clusters(text.replace("\n", "\u200b")))}
    previous = 0
    for start, end in wrap_ranges(text, cols):
        assert not text[previous:start].strip(" \t\n")
        assert {start, end} <= bounds
        previous = end
    assert not text[previous:].strip(" \t")


def test_the_ascii_route_agrees_with_the_full_line_breaking_tables():
    printable = map(chr, range(32, 127))
    samples = [
        *itertools.product(printable, repeat=2),
        *itertools.product(' !"$%(),-/1a|}', repeat=4),
    ]
    for text in map("".join, samples):
        wanted = {place.index for place in iter_line_breaks(text)} - {len(text)}
        assert set(opportunities(text, 0, len(text) - 1, len(text))) == wanted, text


def test_measure():
    assert measure("one two\n世界") == (2, 7)
    assert measure("one two\n世界", 5) == (3, 4)
    assert measure("") == (1, 0)


@pytest.mark.parametrize("word", ["word ", "世界", "שלום "])
def test_work_on_a_long_line_is_bounded_by_the_columns_asked_for(word):
    def use(text):
        clip(text, 40), clip(text, 40, at="start"), fit(text, 40), crop(text, 40, 40)
        wrap(text, 40, max_rows=3), blank(1, 40).put_text(0, 0, text, width=40)
        tf.draw.paragraph(blank(3, 40), text)

    use(word * 100)
    text = Text(word * 500_000, fg="#f00")
    tracemalloc.start()
    try:
        use(text)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < len(text) / 2
