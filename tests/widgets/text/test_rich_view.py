import io

import pytest
from rich.console import Console
from rich.layout import Layout
from rich.panel import Panel
from rich.syntax import Syntax
from rich.table import Table
from rich.text import Text

import tuiframe as tf
from tests.support.emulator import Emulator
from tuiframe.testing import drive
from tuiframe.widgets import Label, RichView


def table():
    made = Table("host", "state", title="Hosts")
    made.add_row("世界", "[bold green]up[/] [italic #ff8800 on color(17)]long enough to wrap[/]")
    return made


@pytest.mark.parametrize("renderable", [table(), Panel(Syntax("def f(): 1", "python"))])
async def test_it_shows_what_a_terminal_shows_of_richs_own_output(renderable):
    console = Console(file=io.StringIO(), width=30, color_system="truecolor", _environ={})
    console.print(renderable)
    screen = Emulator(9, 30)
    screen.feed(console.file.getvalue().replace("\n", "\r\n").encode())
    async with drive(tf.App(RichView(renderable), theme="terminal"), rows=9, cols=30) as pilot:
        screen.assert_shows(pilot.frame)


async def test_it_is_rendered_once_for_each_width_until_it_is_refreshed():
    class Counted:
        calls = 0

        def __rich__(self):
            self.calls += 1
            return text

    text = Text("one")
    view = RichView(counted := Counted())
    async with drive(tf.Column(view, Label("end")), rows=3, cols=5) as pilot:
        calls = counted.calls
        await pilot.resize(4, 5)
        assert counted.calls == calls
        text.append(" two")
        view.refresh()
        await pilot.settle()
        assert pilot.lines()[:3] == ["one  ", "two  ", "end  "]
        view.renderable = "[b]x"
        await pilot.settle()
        assert pilot.lines()[:2] == ["[b]x ", "end  "]


async def test_named_colours_follow_the_theme_unless_they_have_a_background():
    view = RichView(Text.from_markup("[green]a[/][green on white]b"))
    async with drive(tf.App(view, theme="light")) as pilot:
        assert [pilot.frame[0, x].fg for x in (0, 1)] == [view.theme.success, tf.Color.indexed(2)]


async def test_a_layout_fills_the_room():
    async with drive(RichView(Layout(Panel("x"))), rows=4, cols=7) as pilot:
        assert pilot.lines() == ["╭─────╮", "│ x   │", "│     │", "╰─────╯"]


def test_what_rich_cannot_print_is_refused():
    with pytest.raises(TypeError, match="Pretty"):
        RichView({"a": 1})
