import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import tuiframe as tf
from tests.engine.text.samples import CLUSTERS, blank

atoms = [*"ab  \n-", "word", "\r\n", "\t", "世", "e\u0301", CLUSTERS["zwj family"][0]]
streams = st.lists(st.sampled_from(atoms), max_size=40).map("".join)


def test_writes_follow_one_another():
    cursor = tf.Cursor(plane := blank(3, 8))
    assert cursor.write("one ") == 4
    cursor.write("世", fg="#ff0000")
    assert (cursor.y, cursor.x) == (0, 6)
    print("", "three", file=cursor, flush=True)
    assert plane.lines() == ["one 世  ", "three   ", "        "]
    assert (cursor.y, cursor.x, plane[0, 4].fg.rgb) == (2, 0, (255, 0, 0))


def test_it_scrolls_only_when_text_arrives_below_the_plane():
    cursor = tf.Cursor(plane := blank(2, 3))
    cursor.write("a\nb\n")
    assert plane.lines() == ["a  ", "b  "]
    cursor.write("c")
    assert plane.lines() == ["b  ", "c  "]
    cursor.write("".join(f"\n{number}" for number in range(500)))
    assert plane.lines() == ["498", "499"]


def test_clipping():
    cursor = tf.Cursor(plane := blank(2, 3), wrap="none", overflow="clip")
    for piece in ("ab", "世d", "e\nf\ng"):
        cursor.write(piece)
    assert plane.lines() == ["ab ", "f  "]


def test_wrapping_at_any_character():
    tf.Cursor(plane := blank(3, 4), wrap="char").write("ab cd世世")
    assert plane.lines() == ["ab c", "d世 ", "世  "]


def test_a_plane_grows_as_text_arrives():
    pile = tf.Pile(4, 5)
    plane, sizes = pile.new_plane(0, 5), []
    plane.on_resize = lambda grown: sizes.append(grown.size)
    cursor = tf.Cursor(plane, overflow="grow")
    for piece in ("one two", " three\n", "four"):
        cursor.write(piece)
        pile.render()
    assert pile.render().lines() == ["one  ", "two  ", "three", "four "]
    assert sizes == [(2, 5), (3, 5), (4, 5)]


def test_a_plane_that_shrank_does_not_grow_its_old_text_back():
    cursor = tf.Cursor(plane := blank(0, 1), overflow="grow")
    cursor.write("a\nb\nc\nd")
    plane.resize(1, 1)
    cursor.move_to(3, 0)
    cursor.write("e")
    assert plane.lines() == ["a", " ", " ", "e"]


def test_without_wrapping_it_grows_wider_too():
    cursor = tf.Cursor(plane := blank(0, 0), wrap="none", overflow="grow")
    for piece in ("ab", "\n世", "界"):
        cursor.write(piece)
    assert plane.lines() == ["ab  ", "世界"]


@pytest.mark.parametrize(
    ("align", "row"), [("left", "abc  "), ("center", " abc "), ("right", "  abc")]
)
def test_a_row_is_aligned_again_as_it_fills(align, row):
    cursor = tf.Cursor(plane := blank(1, 5), align=align)
    for char in "abc":
        cursor.write(char)
    assert plane.lines() == [row]


def test_move_to_leaves_what_is_around():
    plane = blank(2, 6)
    tf.draw.fill(plane, glyph=".")
    cursor = tf.Cursor(plane)
    cursor.move_to(0, 2)
    cursor.write("ab")
    cursor.move_to(0, 5)
    cursor.write("word")
    assert plane.lines() == ["..ab..", "word.."]


def test_erased_text_stays_erased():
    cursor = tf.Cursor(plane := blank(1, 4))
    cursor.write("ab")
    plane.erase()
    cursor.write("c")
    assert plane.lines() == ["  c "]
    cursor.clear()
    cursor.write("d")
    assert plane.lines() == ["d   "]


@given(
    streams,
    st.integers(1, 5),
    st.integers(0, 12),
    st.sampled_from(["word", "char", "none"]),
    st.sampled_from(["scroll", "grow", "clip"]),
    st.sampled_from(tf.Align),
)
@example("a\r\na", 1, 1, "word", "scroll", "left")
def test_chunks_give_what_one_write_does(text, size, cols, wrap, overflow, align):
    if (wrap, overflow) == ("none", "grow"):
        align = None
    whole, pieces = blank(4, cols), blank(4, cols)
    tf.Cursor(whole, wrap=wrap, overflow=overflow, align=align).write(text)
    cursor = tf.Cursor(pieces, wrap=wrap, overflow=overflow, align=align)
    for at in range(0, len(text), size):
        cursor.write(text[at : at + size])
    assert pieces.lines() == whole.lines()


@given(streams, st.integers(2, 12))
def test_it_wraps_as_a_paragraph_does(text, cols):
    streamed, drawn = blank(200, cols), blank(200, cols)
    tf.Cursor(streamed).write(text)
    tf.draw.paragraph(drawn, text)
    assert streamed.lines() == drawn.lines()


def test_bad_input_is_named():
    with pytest.raises(ValueError, match="'scroll', 'grow', 'clip'"):
        tf.Cursor(blank(1, 1), overflow="wrap")
    cursor = tf.Cursor(plane := blank(1, 1))
    with pytest.raises(ValueError, match="above or left"):
        cursor.move_to(-1, 0)
    plane.destroy()
    with pytest.raises(RuntimeError, match="destroyed"):
        cursor.write("a")
