import random

import pytest

import tuiframe as tf
from tuiframe.testing import drive
from tuiframe.widgets import Code, Label, Log, Markdown, ScrollView

WORDS = ["a", "word", "(well-known)", "世界", "é\u0301", "x" * 30, "\n", "\r\n", "  ", "so\xadft"]


def prose(seed, count):
    return " ".join(random.Random(seed).choices(WORDS, k=count))


async def test_padding_is_filled_and_counted():
    label = Label("one two", padding=(1, 2), bg="selection")
    async with drive(tf.Column(label, Label("end")), rows=5, cols=8) as pilot:
        assert pilot.lines() == ["        ", "  one   ", "  two   ", "        ", "end     "]
        assert pilot.frame[0, 0].bg == pilot.frame[3, 7].bg == label.theme.selection
        await pilot.resize(1, 3)
        assert pilot.lines() == ["   "]


@pytest.mark.parametrize("wrap", [True, False])
@pytest.mark.parametrize("cols", [1, 7, 60])
def test_a_long_text_is_measured_the_same_whole_and_in_pieces(wrap, cols):
    text, label = prose(cols, 1500), Label(wrap=wrap)
    for end in [*range(2001, 2040), *range(2040, len(text), 1777), len(text)]:
        label.text = text[:end]
        assert label.measure(9, cols) == tf.text.measure(text[:end], cols if wrap else None)
    label.text = text[1:]
    assert label.measure(9, cols) == tf.text.measure(text[1:], cols if wrap else None)


@pytest.mark.parametrize("wrap", [True, False])
async def test_every_part_of_a_long_text_can_be_scrolled_to(wrap):
    text = prose(1, 20_000)
    rows = tf.text.wrap(text, 29 if wrap else 1 << 20)
    view = ScrollView(Label(text, wrap=wrap))
    async with drive(view, rows=6, cols=30) as pilot:
        await pilot.wait_for(lambda: view.content.size[0] == len(rows))
        for top in (0, 3, 2001, len(rows) - 6):
            view.offset = top, 0
            await pilot.settle()
            shown = (row.replace("\xad", "") for row in rows[top : top + 6])
            expected = [tf.text.clip(row, 29).rstrip() for row in shown]
            assert [line[:-1].rstrip() for line in pilot.lines()] == expected


async def test_a_long_text_that_is_cut_ends_with_an_ellipsis():
    async with drive(tf.Column(Label("word " * 400_000)), rows=2, cols=11) as pilot:
        assert pilot.lines() == ["word word  ", "word word… "]


async def test_a_huge_line_that_does_not_wrap_hides_no_later_one():
    async with drive(
        Label("x" * 100_000 + "\nnext\n" + "y" * 50_000, wrap=False), rows=3, cols=5
    ) as pilot:
        assert pilot.lines() == ["xxxx…", "next ", "yyyy…"]


@pytest.mark.parametrize("kind", [Label, Log, Markdown, Code])
async def test_every_text_tells_what_is_selected_under_one_name(kind):
    class Older(Label):
        def __init__(self):
            super().__init__("text")
            self.selected_text = "mine"

    async with drive(widget := kind("one 世界 three")) as pilot:
        assert widget.selected_text == ""
        await pilot.click("three", clicks=2)
        assert (widget.selected_text, Older().selected_text) == ("three", "mine")
