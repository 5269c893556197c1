import pytest

import tuiframe as tf
from tuiframe.testing import drive
from tuiframe.widgets import CommandPalette, Table, TextInput


class Editor(tf.App):
    def __init__(self, content):
        super().__init__(content)
        self.ran = []

    @tf.binding("ctrl+p", priority=True)
    async def palette(self):
        names = ["Discard all", "Open recent file", "Profile", "Close file"]
        self.ran.append(await self.open(CommandPalette(dict.fromkeys(names, self.note))))

    @tf.binding("ctrl+s", help="Save")
    async def save(self):
        self.ran.append("saved")

    def note(self):
        self.ran.append(type(self.focused).__name__)


def listed(pilot):
    return [
        " ".join(line.split("│")[1].strip("▌").split()) for line in pilot.lines() if "│" in line
    ]


async def test_it_lists_the_commands_and_the_bindings_that_were_active():
    async with drive(Editor(table := Table([("b",), ("a",)]))) as pilot:
        await pilot.press("ctrl+p")
        assert listed(pilot)[4:] == ["Close file", "Save ctrl+s", "Filter /", "Sort s"]
        await pilot.type("srt\n")
        assert (table.shown, pilot.app.ran) == ([("a",), ("b",)], ["Sort"])


@pytest.mark.parametrize(
    ("query", "best"),
    [
        ("of", "Open recent file"),
        ("FILE cl", "Close file"),
        ("sa", "Save ctrl+s"),
        ("prf", "Profile"),
    ],
)
async def test_the_best_match_comes_first(query, best):
    async with drive(Editor(TextInput())) as pilot:
        await pilot.press("ctrl+p", "down")
        await pilot.type(query)
        assert listed(pilot)[1] == best


async def test_a_command_runs_once_the_focus_is_back_and_escape_runs_none():
    async with drive(Editor(TextInput())) as pilot:
        await pilot.press("ctrl+p", "z", "enter", "escape", "ctrl+p")
        await pilot.click("Profile")
        await pilot.press("ctrl+p", *"save", "enter")
        assert pilot.app.ran[:3] == [None, "TextInput", "Profile"]
        assert sorted(pilot.app.ran[3:]) == ["Save", "saved"]


async def test_it_can_be_opened_again_with_other_commands():
    palette = CommandPalette({"one": print}, bindings=False)
    async with drive(Editor(TextInput())) as pilot:
        pilot.app.open(palette)
        await pilot.press("x", "escape")
        palette.commands = {"two": print}
        pilot.app.open(palette)
        await pilot.settle()
        assert listed(pilot) == ["/ 1 of 1", "two"]


def test_bad_commands_fail_at_the_call():
    with pytest.raises(TypeError, match="the command 'Quit' needs a function"):
        CommandPalette({"Quit": None})
    with pytest.raises(TypeError, match="a dict of names to functions"):
        CommandPalette([print])
