import copy
import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

import tuiframe as tf
from tests.engine.text.samples import blank, drawn
from tuiframe import Color, Style, Text

RED, GREEN, BLUE = Color("#ff0000"), Color("#00ff00"), Color("#0000ff")

texts = st.lists(
    st.builds(Text, st.text("ab世 ", max_size=3), fg=st.sampled_from([None, RED, BLUE])), max_size=5
).map(Text().join)


def colors(text):
    return [span.fg for span in text.spans for _ in span.text]


def test_concatenation_with_either_kind():
    text = "<" + Text("世", fg=RED, style="bold", link="https://a.example") + ">"
    assert (text.plain, str(text), len(text), text.width) == ("<世>", "<世>", 3, 4)
    assert text.spans == (
        ("<", None, None, Style.NONE, None),
        ("世", RED, None, Style.BOLD, "https://a.example"),
        (">", None, None, Style.NONE, None),
    )
    assert "世>" in text
    assert not Text("", fg=RED)


def test_equality_ignores_how_it_was_built():
    assert Text("a", fg=RED) + Text("") + Text("b", fg=(255, 0, 0)) == Text("ab", fg=RED)
    assert len({Text("ab"), Text("a") + "b", Text("ab", fg=RED)}) == 2
    assert Text("-", fg=RED) * 3 == Text("---", fg=RED)


def test_join_and_split():
    joined = Text(", ", fg=RED).join(["a", Text("b", fg=BLUE), ""])
    assert joined == "a" + Text(", ", fg=RED) + Text("b", fg=BLUE) + Text(", ", fg=RED)
    assert joined.split(", ") == [Text("a"), Text("b", fg=BLUE), Text()]
    assert Text().join(["a", "b"]) == Text("ab")


@given(texts, st.integers(-9, 9), st.integers(-9, 9))
def test_slices_follow_the_string(text, start, end):
    assert text[start:end].plain == text.plain[start:end]
    assert colors(text[start:end]) == colors(text)[start:end]
    assert text[:start] + text[start:] == text


@given(texts, st.integers(0, 9), st.integers(0, 9))
def test_restyle_changes_only_its_range(text, start, end):
    wanted = [GREEN if start <= at < end else fg for at, fg in enumerate(colors(text))]
    assert colors(text.restyle(start, end, fg=GREEN)) == wanted


def test_restyle_wins_over_spans_and_the_constructor_yields_to_them():
    text = Text("a", fg=RED, style="italic") + "b"
    assert text.restyle(fg=BLUE, style="bold") == (
        Text("a", fg=BLUE, style="italic bold") + Text("b", fg=BLUE, style="bold")
    )
    assert Text(text, fg=BLUE) == Text("a", fg=RED, style="italic") + Text("b", fg=BLUE)


@given(texts)
def test_copies_and_repr_give_it_back(text):
    assert eval(repr(text)) == text
    assert pickle.loads(pickle.dumps(text)) == copy.deepcopy(text) == text


@pytest.mark.parametrize("tail", ["b", "世", "ש"])
def test_put_text_draws_spans_over_the_calls_look(tail):
    plane = blank(1, 4)
    text = Text("a", fg=RED, style="bold", link="https://a.example") + tail
    plane.put_text(0, 0, text, fg=BLUE, bg=GREEN, style="italic", link="https://b.example")
    assert plane[0, 0] == tf.Cell(
        "a", fg=RED, bg=GREEN, style="bold italic", link="https://a.example"
    )
    assert plane[0, 1] == tf.Cell(tail, fg=BLUE, bg=GREEN, style="italic", link="https://b.example")


@given(texts, st.integers(-4, 8), st.none() | st.integers(0, 8), st.sampled_from(tf.Align))
def test_a_text_lands_where_its_plain_string_does(text, x, width, align):
    styled, plain = blank(1, 8), blank(1, 8)
    used = styled.put_text(0, x, text, width=width, align=align)
    assert used == plain.put_text(0, x, text.plain, width=width, align=align)
    assert styled.lines() == plain.lines()


def test_a_cluster_across_spans_takes_the_look_of_its_start():
    plane = blank(1, 2)
    plane.put_text(0, 0, Text("e", fg=RED) + Text("\u0301x", fg=BLUE))
    assert [plane[0, 0], plane[0, 1]] == [tf.Cell("e\u0301", fg=RED), tf.Cell("x", fg=BLUE)]


def test_a_translucent_span_blends():
    plane = blank(1, 1)
    plane.base = tf.Cell(" ", bg=BLUE)
    plane.new_plane(1, 1).put_text(0, 0, Text("a", bg=Color("#fe0001", alpha="blend")))
    assert plane.pile.render()[0, 0].bg.rgb == (127, 0, 128)


def test_strings_are_literal():
    assert drawn(Text("[b]\x1b[1m")) == "[b]␛[1m"


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: Text(3), TypeError, "str or a Text"),
        (lambda: Text("a", fg="nope"), ValueError, "not a colour"),
        (lambda: Text("a", link=3), TypeError, "a link is a str"),
        (lambda: Text("a")[1], IndexError, "outside"),
        (lambda: Text("abc")[::2], ValueError, "step"),
        (lambda: Text("a") + 1, TypeError, "unsupported"),
        (lambda: Text(",").join([1]), TypeError, "str or a Text"),
        (lambda: Text.from_ansi(b"a"), TypeError, "decode"),
        (lambda: blank(1, 1).put_text(0, 0, 5), TypeError, "str or a Text"),
        (lambda: blank(1, 1).put_text(0, 0, "a", direction="up"), ValueError, "direction"),
    ],
)
def test_bad_input_is_named(call, error, words):
    with pytest.raises(error, match=words):
        call()
