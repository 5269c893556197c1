import io
import re

import numpy as np
import pytest

import tuiframe as tf
from tuiframe.testing import drive
from tuiframe.widgets import Button, Label, Panel, Picture, ScrollView


def numbers(count):
    return Label("\n".join(map(str, range(count))))


async def test_keys_the_wheel_and_the_bar_scroll():
    view = ScrollView(numbers(16))
    async with drive(view, rows=4, cols=4) as pilot:
        assert pilot.lines() == ["0  ┃", "1  │", "2  │", "3  │"]
        tops = []
        for key in ["down", "pagedown", "up", "pageup", "end", "down"]:
            await pilot.press(key)
            tops.append(view.offset[0])
        assert tops == [1, 4, 3, 0, 12, 12]
        assert pilot.lines() == ["12 │", "13 │", "14 │", "15 ┃"]
        await pilot.wheel(1, 1, direction="up")
        assert view.offset == (9, 0)
        await pilot.drag((2, 3), (0, 3))
        assert view.offset == (0, 0)


async def test_content_that_fits_has_no_bar_and_is_no_stop_for_tab():
    button = Button("b")
    async with drive(tf.Column(ScrollView(numbers(2)), button), rows=3, cols=5) as pilot:
        assert pilot.lines() == ["0    ", "1    ", "  b  "]
        await pilot.press("tab")
        assert button.focused


async def test_sideways_a_wide_glyph_is_cut_cleanly_and_the_bars_stay_clear():
    view = ScrollView(Label("世界世界世\nabcdefghij\n1\n2", wrap=False), horizontal=True)
    async with drive(view, rows=3, cols=6) as pilot:
        view.offset = 0, 1
        await pilot.settle()
        assert [line[:-1] for line in pilot.lines()[:2]] == [" 界世", "bcdef"]
        assert pilot.lines()[0][-1] == "┃"
        assert "━" in pilot.lines()[2]
        await pilot.wheel(0, 0, direction="right")
        assert view.offset == (0, 5)


async def test_a_bitmap_is_cut_at_the_edges():
    pixels = np.full((10 * 6, 20 * 3, 3), 200, np.uint8)
    picture = Picture(tf.Visual.from_array(pixels), width=20, height=10)
    view, sent = ScrollView(picture, horizontal=True, width=9, height=5), io.BytesIO()
    view.offset = 2, 3
    sixel = tf.Capabilities(bitmaps="sixel", cell_size=(6, 3))
    async with drive(tf.Column(view, padding=4), capabilities=sixel, tee=sent):
        widths_and_heights = re.findall(rb'\x1bP[\d;]*q"\d+;\d+;(\d+);(\d+)', sent.getvalue())
    assert [tuple(map(int, size)) for size in widths_and_heights] == [(8 * 3, 4 * 6)]


async def test_text_wraps_to_the_room_beside_the_bar():
    async with drive(ScrollView(Label("abcd efgh ijkl")), rows=2, cols=5) as pilot:
        await pilot.press("end")
        assert pilot.lines() == ["efgh│", "ijkl┃"]


async def test_it_follows_the_focus_through_nested_views():
    buttons = [Button(f"b{n}") for n in range(8)]
    inner = ScrollView(tf.Column(*buttons), height=3)
    async with drive(ScrollView(tf.Column(numbers(9), Panel(inner))), rows=4, cols=12) as pilot:
        assert pilot.lines()[0][0] == "0"  # The first focus was not asked for, and moves nothing.
        for button in [*buttons[1:], buttons[0]]:
            await pilot.press("tab")
            assert button.focused
            assert button.text in "".join(pilot.lines())


async def test_the_wheel_passes_from_an_inner_view_at_its_end_to_the_outer():
    inner = ScrollView(numbers(6), height=3)
    outer = ScrollView(tf.Column(inner, numbers(20)))
    async with drive(outer, rows=5, cols=8) as pilot:
        await pilot.wheel(0, 0)
        assert (inner.offset, outer.offset) == ((3, 0), (0, 0))
        await pilot.wheel(0, 0)
        assert (inner.offset, outer.offset) == ((3, 0), (3, 0))


async def test_content_that_fills_scrolls_once_its_minimum_does_not_fit():
    filler = tf.Widget(min_height=2)
    view = ScrollView(tf.Column(numbers(4), filler))
    async with drive(view, rows=10, cols=4) as pilot:
        assert filler.size == (6, 4)
        await pilot.resize(3, 4)
        await pilot.press("end")
        assert (filler.size, view.offset) == ((2, 3), (3, 0))


async def test_it_keeps_up_with_content_that_changes():
    label = numbers(2)
    view = ScrollView(label)
    async with drive(view, rows=2, cols=3) as pilot:
        label.height = 8
        await pilot.settle()
        await pilot.press("end")
        assert view.offset == (6, 0)
        label.height = "auto"
        await pilot.settle()
        assert pilot.lines() == ["0  ", "1  "]
        label.text += "\n2\n3"
        await pilot.settle()
        assert pilot.lines() == ["0 ┃", "1 │"]
        view.content = Label("new")
        await pilot.settle()
        assert (pilot.lines(), label.running) == (["new", "   "], False)


async def test_an_offset_may_be_assigned_before_it_runs():
    view = ScrollView(numbers(9))
    view.offset = 100, 0
    async with drive(view, rows=1, cols=2) as pilot:
        assert pilot.lines()[0][0] == "8"


async def test_focus_goes_to_the_first_widget_inside():
    inside = Button("in")
    view = ScrollView(tf.Column(numbers(3), inside))
    async with drive(tf.Column(Button("out"), view)) as pilot:
        view.focus()
        await pilot.settle()
        assert inside.focused


def test_bad_arguments_are_named():
    with pytest.raises(TypeError, match="wrap text in a Label"):
        ScrollView("text")
    with pytest.raises(TypeError, match=r"an offset is \(y, x\)"):
        ScrollView(Label()).offset = 3


async def test_following_pauses_while_the_user_is_away_from_the_end():
    lines = tf.Column(*(Label(str(n)) for n in range(5)))

    async def add(text):
        lines.mount(Label(text))
        await pilot.settle()
        return [line[0] for line in pilot.lines()]

    view = ScrollView(lines, follow=True)
    async with drive(view, rows=2, cols=3) as pilot:
        assert await add("a") == ["4", "a"]
        await pilot.press("up")
        assert await add("b") == ["3", "4"]
        await pilot.press("end")
        assert await add("c") == ["b", "c"]
        await pilot.press("home")
        view.follow = True
        assert await add("d") == ["c", "d"]


@pytest.mark.parametrize("widths", [(12, 40), (40, 12), (12, 40, 7, 0, 25)])
async def test_the_same_content_stays_at_the_top_through_a_resize(widths):
    labels = [Label(f"#{n} " + "word " * 7) for n in range(40)]
    view = ScrollView(tf.Column(*labels))
    async with drive(view, rows=5, cols=widths[0]) as pilot:
        view.offset = labels[20].plane.y, 0
        await pilot.settle()
        for cols in widths[1:]:
            await pilot.resize(5, cols)
        assert pilot.lines()[0].startswith("#20 ")


async def test_a_subclass_keeps_its_own_meaning_of_follow():
    class Feed(ScrollView):
        def follow(self, name):
            return f"following {name}"

    feed = Feed(numbers(9))
    async with drive(feed, rows=2, cols=3):
        assert (feed.offset, feed.follow("Ada")) == ((0, 0), "following Ada")
