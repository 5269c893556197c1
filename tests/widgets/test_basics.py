import pytest

import tuiframe as tf
from tuiframe.testing import drive
from tuiframe.widgets import Footer, Label, Panel, TextInput


class Field(tf.Widget):
    focusable = True

    @tf.binding("up", "k", help="世界")
    def up(self):
        self.app.exit("up")


async def shown(widget, rows, cols, **options):
    async with drive(widget, rows=rows, cols=cols, **options) as pilot:
        return pilot.lines()


@pytest.mark.parametrize("size", [(0, 0), (1, 1), (0, 5), (2, 2)])
@pytest.mark.parametrize(
    "make", [Label, lambda: Label("世界"), Panel, lambda: Panel(Field(), title="世界"), Footer]
)
async def test_any_size_is_legal(make, size):
    lines = await shown(make(), *size)
    assert [tf.text.width(line) for line in lines] == [size[1]] * size[0]


async def test_a_label_wraps_aligns_and_cuts():
    assert await shown(Label("one 世界 two", align="right"), 2, 8) == ["one 世界", "     two"]
    assert await shown(Label("one two\nx", wrap=False), 2, 5) == ["one …", "x    "]


async def test_a_labels_text_is_literal_and_its_spans_are_styled():
    assert await shown(Label("[b]\x1b[31m"), 1, 8) == ["[b]␛[31m"]
    label = Label("a" + tf.Text("b", fg="red"), fg="blue", bg="black", style="bold")
    async with drive(label, rows=1, cols=3) as pilot:
        a, b, rest = (pilot.frame[0, x] for x in range(3))
    assert (a.fg, b.fg, rest.bg) == tuple(map(tf.Color, ["blue", "red", "black"]))
    assert a.style == b.style == tf.Style.BOLD


def test_bad_values_fail_where_they_are_given():
    with pytest.raises(TypeError, match="format it first"):
        Label().text = 5
    with pytest.raises(ValueError, match="not a colour"):
        Label(fg="reddish")
    with pytest.raises(ValueError, match="wavy"):
        Panel(border="wavy")


async def test_a_panel():
    panel = Panel(Label("hi"), title="世界", subtitle="3", padding=(0, 1))
    assert await shown(panel, 3, 15) == [
        "╭─ 世界 ── 3 ─╮",
        "│ hi          │",
        "╰─────────────╯",
    ]
    assert (await shown(panel, 3, 9))[0] == "╭─ 世… ─╮"


async def test_a_panel_is_as_large_as_its_content_and_title():
    row = tf.Row(Panel(Label("x"), title="abc"), align="start")
    assert await shown(row, 4, 10) == ["╭─ abc ─╮ ", "│x      │ ", "╰───────╯ ", " " * 10]


async def test_a_panel_lights_up_with_the_focus_even_without_colour():
    row = tf.Row(Panel(Field()), Panel(Field()))
    async with drive(row, rows=3, cols=6) as pilot:
        await pilot.press("tab")
        assert [pilot.frame[0, x].fg for x in (0, 3)] == [row.theme.border, row.theme.accent]
    assert (await shown(row, 3, 6, capabilities=tf.Capabilities(colors=0)))[0] == "╔═╗╭─╮"


async def test_a_footer_follows_the_focus_and_takes_clicks():
    other = tf.Widget()
    other.focusable = True
    async with drive(tf.Column(Field(), other, Footer()), rows=3, cols=20) as pilot:
        pilot.app.bind("q", action=pilot.app.exit, help="Quit")
        pilot.app.bind("up", action=pilot.app.bell, help="Bell")
        await pilot.settle()
        assert pilot.lines()[2] == " q Quit   ↑ 世界    "
        await pilot.press("tab")
        assert pilot.lines()[2] == " q Quit   ↑ Bell    "
        await pilot.resize(3, 12)
        assert pilot.lines()[2] == " q Quit  …  "
        await pilot.resize(3, 20)
        await pilot.press("tab")
        await pilot.click("世界")
        assert pilot.result == "up"


async def test_a_footer_leaves_out_the_keys_that_a_text_field_would_type():
    field = TextInput()
    async with drive(tf.Column(field, Footer()), rows=2, cols=14) as pilot:
        pilot.app.bind("q", "ctrl+q", action=pilot.app.exit, help="Quit")
        await pilot.settle()
        assert pilot.lines()[1] == " ctrl+q Quit  "
        field.read_only = True
        await pilot.settle()
        assert pilot.lines()[1] == " q Quit       "
