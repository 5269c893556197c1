import math

import pytest

import tuiframe as tf
from tuiframe.testing import drive
from tuiframe.widgets import Button, Dialog, Label, Notification


async def test_they_stack_and_go_in_turn():
    async with drive(Label(), rows=8, cols=18) as pilot:
        pilot.app.open(Notification("Saved 世界", tone="success", width=14, seconds=20))
        pilot.app.open(Notification("Full", title="Disk", tone="error", width=14, seconds=10))
        await pilot.advance(5)
        assert pilot.lines() == [
            "  ╭────────────╮  ",
            "  │ ✓ Saved 世 │  ",
            "  │   界       │  ",
            "  ╰────────────╯  ",
            "  ╭─ Disk ─────╮  ",
            "  │ ✗ Full     │  ",
            "  ╰────────────╯  ",
            "                  ",
        ]
        await pilot.advance(10)
        assert "Saved" in pilot.lines()[4]
        await pilot.advance(10)
        assert not "".join(pilot.lines()).strip()


async def test_it_takes_no_keys():
    log = []
    app = tf.App(Button("b", on_press=lambda: log.append("press")))
    app.bind("escape", action=lambda: log.append("escape"))
    async with drive(app) as pilot:
        note = app.open(Notification("Saved", seconds=math.inf))
        await pilot.press("tab", "enter", "escape")
        await pilot.advance(1000)
        assert (log, note.running) == (["press", "escape"], True)


async def test_the_pointer_holds_it_open():
    async with drive(Label()) as pilot:
        note = pilot.app.open(Notification("Saved", seconds=30))
        await pilot.settle()
        await pilot.hover("Saved")
        await pilot.advance(60)
        assert note.running
        await pilot.hover(0, 0)
        await pilot.advance(2)
        assert not note.running


async def test_a_stack_does_not_hide_a_dialog():
    async with drive(Label(), rows=12, cols=40) as pilot:
        dialog = pilot.app.open(Dialog.confirm("Delete it?"))
        for text in "abc":
            pilot.app.open(Notification(text, seconds=math.inf))
        await pilot.settle()
        assert all(text in "".join(pilot.lines()) for text in ("Delete it?", "• c"))
        dialog.close()
        await pilot.settle()
        assert "".join(pilot.lines()).count("•") == 3


async def test_it_stays_above_a_later_dialog_and_a_click_closes_it():
    async with drive(Label()) as pilot:
        note = pilot.app.open(Notification("Saved", position="center", seconds=math.inf))
        dialog = pilot.app.open(Dialog("Question"))
        await pilot.settle()
        await pilot.click("Saved")
        assert (note.running, dialog.running) == (False, True)


async def test_of_too_many_the_newest_show():
    async with drive(Label(), rows=7) as pilot:
        for number in range(50):
            pilot.app.open(Notification(f"n{number}", position="top-left", seconds=math.inf))
        await pilot.settle()
        assert [line[6:9] for line in pilot.lines()[2::3]] == ["n49", "n48"]


async def test_the_time_can_be_changed_while_it_shows():
    async with drive(Label()) as pilot:
        note = pilot.app.open(Notification("Uploading", seconds=math.inf))
        await pilot.advance(100)
        note.text, note.seconds = "Done", 30
        await pilot.advance(20)
        assert note.running
        await pilot.advance(20)
        assert not note.running


@pytest.mark.parametrize("seconds", [0, -1, math.nan])
def test_a_bad_time_is_named(seconds):
    with pytest.raises(ValueError, match="seconds are more than 0"):
        Notification("Saved", seconds=seconds)
