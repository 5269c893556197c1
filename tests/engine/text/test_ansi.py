import pytest
from hypothesis import given
from hypothesis import strategies as st

import tuiframe as tf
from tests.engine.text.samples import blank
from tests.support.emulator import Emulator
from tuiframe import Color, Text

CODES = [0, 1, 2, 3, 4, 5, 7, 9, 21, 22, 23, 24, 25, 27, 29, 31, 39, 42, 49, 95, 104]
CODES += ["4:0", "4:2", "4:3", "38;5;200", "48;5;17", "38;2;1;2;3", "48:2::9:8:7"]
CODES += ["38:5:9", "38:2:4:5:6", "58;2;1;3;4", "58:5:1"]
sequences = st.one_of(
    st.lists(st.sampled_from(CODES).map(str), max_size=3).map(lambda c: f"\x1b[{';'.join(c)}m"),
    st.sampled_from(["\x1b]8;id=1;https://a.example/;x\x1b\\", "\x1b]8;;\x07", "\x1b]0;title\x07"]),
    st.sampled_from(
        ["\x1b[?25l", "\x1b(B", "\x1b[>4;2m", "\x1b_note\x1b\\", "\x1b[2 q", "a", "世"]
    ),
)
output = st.lists(sequences.map(lambda sequence: sequence + "x"), max_size=12).map("".join)


@given(output)
def test_it_shows_what_a_terminal_would(text):
    emulator, plane = Emulator(1, 40), blank(1, 40)
    emulator.feed(text.encode())
    plane.put_text(0, 0, Text.from_ansi(text))
    emulator.assert_shows(plane.pile.render())


@given(output, st.integers(1, 7))
def test_chunks_may_end_anywhere(text, size):
    decoder = tf.text.AnsiDecoder()
    chunks = [
        decoder.decode(text[at : at + size], partial=True) for at in range(0, len(text), size)
    ]
    assert Text().join(chunks) == Text.from_ansi(text)


def test_the_look_carries_from_line_to_line():
    decoder = tf.text.AnsiDecoder()
    assert decoder.decode("a\x1b[31mb") == "a" + Text("b", fg=Color.indexed(1))
    assert decoder.decode("c\x1b[39md") == Text("c", fg=Color.indexed(1)) + "d"


@pytest.mark.parametrize(
    "sequence",
    [
        "\x1b[2J",
        "\x1b[10;10H",
        "\x1bc",
        "\x1b]52;c;aGk=\x07",
        "\x1bPq#0;2;0;0;0\x1b\\",
        "\x9b2J",
        "\x1b[38;5;999m",
        "\x1b[38;2;1m",
        "\x1b[38m",
        "\x1b[" + "9" * 5000 + "m",
    ],
    ids=lambda sequence: ascii(sequence[:20]),
)
def test_other_sequences_and_broken_colours_are_dropped(sequence):
    assert Text.from_ansi(f"a{sequence}b") == Text("ab")


def test_an_unfinished_string_ends_with_its_line():
    assert Text.from_ansi("a\x1b]0;title\nb\x1b") == Text("a\nb")


@pytest.mark.parametrize(
    ("output", "left"),
    [
        ("10%\r50%\r100%\r\nnext\r", "100%\nnext"),
        ("ab\b\bcd|\b/", "cd/"),
        ("ab\b", "ab"),
        ("a\n\b\b\bb", "a\nb"),
        ("N\bNA\bA_\bM", "NAM"),
        ("世界\b\b!", "世!"),
        ("cafe\u0301\bé", "café"),
        ("done\r\x1b[0m", "done"),
        ("gone\r\x1b[K", ""),
        ("a\x1b]0;title\x07\bb", "b"),
    ],
)
def test_carriage_returns_and_backspaces_act(output, left):
    assert Text.from_ansi(output).plain == left


def test_what_is_rubbed_out_leaves_its_colours_set():
    assert Text.from_ansi("\x1b[31mab\x1b[0m\b\bXY") == Text("XY")
    assert Text.from_ansi("\x1b[31m1%\r2%") == Text("2%", fg=Color.indexed(1))
