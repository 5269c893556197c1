import pytest

import tuiframe as tf
from tuiframe import kit
from tuiframe.testing import drive
from tuiframe.widgets import Label, Panel, ScrollView, TextInput


def marked(pilot):
    """The selected characters of each row that has some."""
    frame, bg = pilot.frame, pilot.app.theme.selection
    rows, cols = frame.size
    lines = (
        "".join(frame[y, x].glyph for x in range(cols) if frame[y, x].bg == bg) for y in range(rows)
    )
    return [line for line in lines if line]


async def test_a_drag_copies_the_text_without_borders_or_the_breaks_of_wrapping():
    panel = Panel(Label("one two three four\nfive"))
    async with drive(tf.Column(panel, TextInput()), rows=7, cols=12) as pilot:
        await pilot.drag((1, 5), (4, 11))
        assert marked(pilot) == ["two", "three four", "five"]
        await pilot.press("ctrl+c")
        assert (pilot.clipboard, marked(pilot)) == ("two three four\nfive", [])
        await pilot.drag((2, 2), (1, 3))
        await pilot.press("ctrl+c")
        assert pilot.clipboard == "e two th"
        await pilot.press("ctrl+c")
        assert not pilot.app.running


@pytest.mark.parametrize(("clicks", "copied"), [(2, "don't"), (3, "we don't wrap here")])
async def test_clicks_select_a_word_and_a_line(clicks, copied):
    async with drive(Label("first\nwe don't wrap here\nlast"), rows=5, cols=10) as pilot:
        await pilot.click(1, 4, clicks=clicks)
        await pilot.press("ctrl+c")
        assert pilot.clipboard == copied


async def test_a_drag_after_a_double_click_goes_by_words_and_shift_extends():
    async with drive(Label("one two three four"), rows=1, cols=20) as pilot:
        await pilot.send(tf.Mouse("press", 0, 9, "left", 2), tf.Mouse("drag", 0, 5, "left"))
        assert marked(pilot) == ["two three"]
        await pilot.send(tf.Mouse("press", 0, 15, "left", 1, shift=True))
        assert marked(pilot) == ["three fo"]
        await pilot.press("escape")
        assert marked(pilot) == []


@pytest.mark.parametrize(
    ("label", "start", "end", "copied"),
    [
        (Label("a世界e\u0301!"), 2, 5, "世界e\u0301"),
        (Label("a\tb"), 0, 8, "a\tb"),
        (Label("abcd", align="center"), 5, 6, "bc"),
        (Label("abcd", padding=(0, 2)), 0, 3, "ab"),
        (Label("שלום עולם"), 11, 8, "שלום"),
        (Label("a long line that is cut", wrap=False), 2, 5, "long"),
    ],
)
async def test_cells_stand_for_the_characters_that_they_show(label, start, end, copied):
    async with drive(label, rows=1, cols=12) as pilot:
        await pilot.drag((0, start), (0, end))
        await pilot.press("ctrl+c")
        assert pilot.clipboard == copied


async def test_there_is_one_selection_and_it_ends_when_its_text_is_replaced():
    first, second = Label("first"), Label("second")
    async with drive(tf.Column(first, second)) as pilot:
        await pilot.click("first", clicks=2)
        await pilot.click("second", clicks=2)
        second.text += " and more"
        await pilot.settle()
        assert marked(pilot) == ["second"]
        second.text = "something else"
        await pilot.settle()
        assert marked(pilot) == []


async def test_a_parent_still_gets_the_clicks_on_a_label():
    class Card(tf.Column):
        def on_mouse(self, event):
            heard.append(event.action)

    heard = []
    async with drive(Card(Label("text"))) as pilot:
        await pilot.drag((0, 0), (0, 2))
    assert heard == ["press", "drag", "release"]


async def test_a_drag_past_the_edge_scrolls():
    view = ScrollView(Label("\n".join(f"line {n}" for n in range(900))), height=3)
    async with drive(tf.Column(view, Label("below")), rows=6, cols=12) as pilot:
        await pilot.drag((1, 0), (4, 9))
        assert view.offset == (2, 0)
        await pilot.press("ctrl+c")
        assert pilot.clipboard == "line 1\nline 2\nline 3\nline 4"


async def test_a_widget_of_the_users_can_have_it_and_it_shows_without_colour():
    class Note(tf.Widget):
        lines = ("Milk", "Bread")

        @kit.part
        def selection(self):
            rows = [kit.TextRow(y, 2, text, y) for y, text in enumerate(self.lines)]
            return kit.TextSelection(self, lambda: rows, self.lines.__getitem__)

        def draw(self, plane):
            for y, line in enumerate(self.lines):
                plane.put_text(y, 0, f"- {line}")
            self.selection.draw(plane)

        def on_mouse(self, event):
            return self.selection.on_mouse(event)

    async with drive(note := Note(), capabilities=tf.Capabilities(colors=0)) as pilot:
        await pilot.drag((0, 0), (1, 3))
        assert (note.selection.text, note.selection.span) == ("Milk\nBr", ((0, 0), (1, 2)))
        assert [x for x in range(9) if pilot.frame[1, x].style & tf.Style.REVERSE] == [2, 3]
