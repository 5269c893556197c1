"""No text breaks out of its sequence."""

import base64

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyghostty import ffi

from tests.support.emulator import Emulator
from tuiframe.terminal import sequences

HOSTILE = st.lists(
    st.sampled_from(["\x1b\\", "\a", "\x9c", "\x18", "\x1a", "\x1b[2J", "\n", ";", "\ud800", "Ü"])
    | st.text(max_size=4)
    | st.just("long" * 1000),
    max_size=8,
).map("".join)


def title_of(screen):
    title = screen.vt.get("title", "GhosttyString")
    return ffi.buffer(title.ptr, title.len)[:].decode()


@given(HOSTILE)
def test_nothing_reaches_the_screen(text):
    screen = Emulator(2, 4)
    screen.feed(b"a")
    for build in (sequences.title, sequences.copy, sequences.link):
        data = build(text)
        assert data.count(b"\x1b") == 2
        screen.feed(data)
    screen.feed(b"b")
    assert screen.lines() == ["ab  ", "    "]


def test_the_text_arrives():
    screen = Emulator(1, 4)
    screen.feed(sequences.title("héllo\n世界"))
    assert title_of(screen) == "héllo 世界"
    screen.feed(sequences.link("https://example.org/é a?b;c") + b"a" + sequences.link(None) + b"b")
    assert [screen[0, x].link for x in (0, 1)] == ["https://example.org/%C3%A9%20a?b;c", None]
    assert base64.b64decode(sequences.copy("é\x1b\n")[7:-2]).decode() == "é\x1b\n"


@pytest.mark.parametrize(
    ("shape", "blink", "number"), [("block", True, 1), ("underline", False, 4), ("bar", False, 6)]
)
def test_cursor_shapes(shape, blink, number):
    screen, replies = Emulator(1, 1), []
    screen.vt.on_reply(replies.append)
    screen.feed(sequences.cursor_shape(shape, blink) + b"\x1bP$q q\x1b\\")
    assert replies == [b"\x1bP1$r%d q\x1b\\" % number]


def test_an_unknown_cursor_shape():
    with pytest.raises(ValueError, match="not 'beam'"):
        sequences.cursor_shape("beam", blink=False)
