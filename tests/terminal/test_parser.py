"""Framing: any bytes, cut anywhere."""

import tracemalloc

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tuiframe import Focus, Key, Mouse, Paste
from tuiframe.terminal.keys import normalize_key
from tuiframe.terminal.parser import PASTE_LIMIT, SEQUENCE_LIMIT, Parser
from tuiframe.terminal.probe import Answers

X = Key("x", "x")
FRAGMENTS = [
    *(bytes([byte]) for byte in b"\x1b\x1b\x1b[[]OP_^X\\;;:<>?$~^uMmARZcty015\x07\x18\x03\r\xff"),
    *(b"\x1b[", b"\x1b[<", b"\x1b[M", b"\x1b[200~", b"\x1b[201~", b"\x1b\\", b"\x1b]11;", b"\x1bO"),
    *(b"\x1b[27;", b"\x1b[97;", b"\x1b[48;", b"99999999", b"55296", b"rgb:1/2/3", b"\x1b\x1b["),
    *(b"\xc3", b"\xa9", b"\xe4\xb8", b"\xf0\x9f\x98\x80", b"\xed\xa0\x80", b"\xc2\x9b", b"z" * 20),
]
NOISE = st.lists(st.sampled_from(FRAGMENTS) | st.binary(max_size=3), max_size=30).map(b"".join)


def parse(*chunks, encoding="utf-8"):
    parser = Parser(encoding)
    return [item for chunk in chunks for item in parser.feed(chunk)] + parser.expire()


def events(*chunks):
    return [item for item in parse(*chunks) if not isinstance(item, bytes)]


def cut(data, size):
    return [data[at : at + size] for at in range(0, len(data), size)]


@settings(max_examples=1500)
@given(NOISE, st.lists(st.integers(0, 100), max_size=6))
def test_any_bytes_cut_anywhere_give_the_same_events(data, places):
    edges = [0, *sorted(place % (len(data) + 1) for place in places), None]
    whole = parse(data)
    assert parse(*(data[edges[n] : edges[n + 1]] for n in range(len(edges) - 1))) == whole
    assert parse(*cut(data, 1)) == whole
    for item in whole:
        if isinstance(item, bytes):
            Answers().take(item)
        elif isinstance(item, Key):
            assert normalize_key(item.name) == item.name
            assert b"\x1b" not in item.text.encode()


@given(NOISE)
def test_after_any_bytes_and_a_pause_ctrl_c_gets_through(data):
    parser = Parser()
    parser.feed(data)
    parser.expire()
    parser.expire()
    assert parser.timeout is None
    assert parser.feed(b"\x03")[-1] == Key("ctrl+c")


@pytest.mark.parametrize(
    "sequence",
    [
        b"\x1b[?1;2;3z",
        b"\x1b[99999999u",
        b"\x1b[55296u",
        b"\x1b[57350u",
        b"\x1b[1;2 q",
        b"\x1b[999~",
        b"\x1b[201~",
        b"\x1b[12;1R",
        b"\x1b[1;1R",
        b"\x1b[?2026;2$y",
        b"\x1b[<1;2M",
        b"\x1b[" + b"9" * 5000 + b"u",
        b"\x1b]777;h\xc3\xa9llo\x07",
        b"\x1b]hello\x1b\\",
        b"\x1bPhello\x07\r\n\x01world\x1b\\",
        b"\x1b_hello\x1b\\",
        b"\x1b^hello\x1b\\",
        b"\x1bXhello\x1b\\",
        b"\x1b]11;rgb:\x18",
    ],
    ids=lambda sequence: repr(sequence[:16]),
)
def test_unknown_sequences_are_dropped_whole(sequence):
    assert events(b"x" + sequence + b"x") == [X, X]


@pytest.mark.parametrize(
    "bad", [b"\xff", b"\xc3", b"\xe4\xb8", b"\x80", b"\xed\xa0\x80", b"\xc2\x9b"]
)
def test_invalid_utf8_does_not_eat_the_next_key(bad):
    assert events(bad + b"x" + bad + b"\x1b[A" + bad + "é".encode()) == [
        X,
        Key("up"),
        Key("é", "é"),
    ]


def test_a_broken_sequence_does_not_eat_the_next_one():
    assert events(b"\x1b[1;\x1b[A\x1b]11;rgb\x1b[B\x1b[1\r") == [
        Key("up"),
        Key("down"),
        Key("enter"),
    ]


def test_keys_typed_after_alt_with_a_string_opener_are_kept():
    assert events(b"\x1b]x\x1b[A\x1bPx") == [Key("alt+]"), X, Key("up"), Key("alt+shift+p"), X]


def test_escape_is_not_merged_into_a_report_that_follows():
    assert events(b"\x1b\x1b[I\x1b\x1b[<35;1;1M") == [
        Key("escape"),
        Focus(True),
        Key("escape"),
        Mouse("move", 0, 0),
    ]


def test_how_long_unfinished_input_waits():
    def timeout(data):
        parser = Parser()
        parser.feed(data)
        return parser.timeout

    assert timeout(b"a\x1b[A") is None
    assert timeout(b"\x1b") == timeout(b"\x1b]") <= 0.05
    assert min(map(timeout, [b"\x1b[", b"\x1bO", b"\x1b[1;", b"\x1b]11;", b"\x1b\x1b[1"])) >= 1


def test_a_legacy_encoding():
    assert parse(b"\xc6\x1b[A", encoding="koi8-r") == [Key("ф", "ф"), Key("up")]


@pytest.mark.parametrize(
    ("data", "wanted"),
    [
        (b"\x1b[<0;300;250M", Mouse("press", 249, 299, "left", 1)),
        (b"\x1b[<2;1;1m", Mouse("release", 0, 0, "right")),
        (b"\x1b[<33;5;2M", Mouse("drag", 1, 4, "middle")),
        (b"\x1b[<32;-3;0M", Mouse("drag", -1, -4, "left")),
        (b"\x1b[<35;5;2M", Mouse("move", 1, 4)),
        (b"\x1b[<64;1;1M", Mouse("wheel", 0, 0, "up")),
        (b"\x1b[<81;1;1M", Mouse("wheel", 0, 0, "down", ctrl=True)),
        (b"\x1b[<66;1;1M\x1b[<66;1;1m", Mouse("wheel", 0, 0, "left")),
        (b"\x1b[<140;1;1M", Mouse("press", 0, 0, "back", 1, alt=True, shift=True)),
        (b"\x1b[M \xff\x22", Mouse("press", 1, 222, "left", 1)),
        (b"\x1b[M`!!", Mouse("wheel", 0, 0, "up")),
    ],
)
def test_mouse_reports(data, wanted):
    assert events(data) == [wanted]


def test_a_paste_is_literal_text():
    pasted = "q\x1b[A\x03é\r\nb\rc\x1b[200~\x1b[20".encode()
    assert events(*cut(b"x\x1b[200~" + pasted + b"\x1b[201~x", 1)) == [
        X,
        Paste("q\x1b[A\x03é\nb\nc\x1b[200~\x1b[20"),
        X,
    ]


def test_a_pause_does_not_end_a_paste_but_ctrl_c_after_one_does():
    parser = Parser()
    assert parser.feed(b"\x1b[200~one ") + parser.expire() + parser.feed(b"two") == []
    assert parser.expire() + parser.feed(b"\x03") == [Paste("one two"), Key("ctrl+c")]


def test_a_paste_of_the_limit_arrives():
    text = b"a" * PASTE_LIMIT
    (paste,) = events(b"\x1b[200~", *cut(text, 1 << 16), b"\x1b[201~")
    assert (len(paste.text), paste.error) == (PASTE_LIMIT, None)


def test_a_longer_paste_is_refused_at_once_in_bounded_memory():
    parser, chunk = Parser(), b"q" * (1 << 20)
    parser.feed(b"\x1b[200~")
    tracemalloc.start()
    results = [parser.feed(chunk) for _ in range(200)]
    held, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    refusal = Paste("", "the paste is over the limit of 64 MB")
    assert results == [[]] * 64 + [[refusal]] + [[]] * 135
    assert held < 1 << 20
    assert peak < PASTE_LIMIT * 1.3
    assert parser.feed(b"\x1b[201~x") == [X]


@pytest.mark.parametrize(
    ("start", "end"), [(b"\x1b[", b"A"), (b"\x1b]", b"\x07"), (b"\x1bP", b"\x1b\\")]
)
def test_a_sequence_over_the_limit_is_dropped_in_bounded_memory(start, end):
    parser = Parser()
    parser.feed(start)
    tracemalloc.start()
    assert [item for _ in range(1000) for item in parser.feed(b"1" * 4096)] == []
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4 * SEQUENCE_LIMIT
    assert parser.feed(end + b"x") == [X]
    assert parser.refused_sequences == 1
    for length in range(SEQUENCE_LIMIT - 3, SEQUENCE_LIMIT + 1):
        data = start + b"1" * length + end + b"x"
        assert parse(data) == parse(*cut(data, 999)) == parse(data[:-2], data[-2:])
