import pytest

import tuiframe as tf
from tests.support.pty import Pty
from tuiframe.testing import drive
from tuiframe.widgets import Button, Checkbox, Dialog, Footer, Label, Log, TextInput


class Asker(tf.App):
    def __init__(self, dialog):
        self.button = Button("second")
        super().__init__(tf.Column(Button("first"), self.button))
        self.dialog, self.answers = dialog, []
        self.button.focus()

    async def on_key(self, event):
        if event.name == "?":
            self.answers.append(await self.open(self.dialog))

    @tf.binding("q")
    def quit(self):
        self.exit()


def save_changes(**options):
    return Dialog("Save 世界?", title="Quit", buttons=["Save", "Discard"], **options)


async def test_it_shows_over_a_dimmed_screen():
    async with drive(Asker(save_changes()), rows=9, cols=36) as pilot:
        bright = pilot.frame[0, 16].fg.rgb
        await pilot.press("?")
        assert pilot.lines() == [
            "               first                ",
            " ╭─ Quit ─────────────────────────╮ ",
            " │                                │ ",
            " │  Save 世界?                    │ ",
            " │                                │ ",
            " │           Save      Discard    │ ",
            " │                                │ ",
            " ╰────────────────────────────────╯ ",
            "                                    ",
        ]
        assert sum(pilot.frame[0, 16].fg.rgb) < 0.6 * sum(bright)


@pytest.mark.parametrize(
    ("keys", "answer"),
    [
        ("enter", "Save"),
        ("right space", "Discard"),
        ("left left enter", "Save"),
        ("tab tab tab enter", "Discard"),
        ("q ? escape", None),
    ],
)
async def test_a_key_handler_awaits_the_answer_and_the_focus_comes_back(keys, answer):
    async with drive(app := Asker(save_changes())) as pilot:
        for _ in range(2):
            await pilot.press("?", *keys.split())
            assert app.button.focused
        assert app.answers == [answer, answer]


async def test_a_click_outside_does_nothing():
    async with drive(app := Asker(save_changes())) as pilot:
        await pilot.press("?")
        await pilot.click("first")
        await pilot.click("Discard")
        assert app.answers == ["Discard"]
        assert app.button.focused


async def test_one_that_is_not_dismissible_waits_for_its_default():
    async with drive(app := Asker(save_changes(dismissible=False, default="Discard"))) as pilot:
        await pilot.press("?", "escape", "enter")
        assert app.answers == ["Discard"]


@pytest.mark.parametrize(
    ("key", "answer"), [("y", True), ("N", False), ("enter", False), ("escape", None)]
)
async def test_confirm(key, answer):
    async with drive(app := Asker(Dialog.confirm("Sure?", default=False))) as pilot:
        await pilot.press("?", key)
        assert app.answers == [answer]


async def test_prompt_gives_only_a_valid_text():
    async with drive(app := Asker(Dialog.prompt("Port?", validate=int))) as pilot:
        await pilot.press("?", "enter", "q", "enter")
        await pilot.click("OK")
        assert not app.answers
        await pilot.press("backspace", "8", "0", "enter", "?")
        await pilot.click("Cancel")
        assert app.answers == ["80", None]


async def test_a_subclass_composes_a_form_and_checks_it():
    class Terms(Dialog):
        title, buttons, default = "Terms", ("Back", "Next"), "Next"

        def compose(self):
            self.name, self.agreed = TextInput(), Checkbox("I agree")
            return tf.Column(self.name, self.agreed)

        async def answer(self, button):
            assert button == "Next"
            if self.agreed.value or await self.app.open(Dialog.confirm("Agree?")):
                self.close(self.name.value)

    async with drive(app := Asker(Terms())) as pilot:
        await pilot.press("?", "a", "enter", "n", "b", "enter")
        assert not app.answers
        await pilot.press("y")
        assert app.answers == ["ab"]
        assert app.button.focused


async def test_a_long_text_wraps_and_scrolls_while_the_buttons_stay():
    dialog = Dialog("word " * 400 + "end")
    async with drive(Asker(dialog), rows=12, cols=120) as pilot:
        await pilot.press("?")
        assert dialog.size[0] == 12
        assert 55 < dialog.size[1] <= 64
        await pilot.press("end")
        assert "end" in pilot.lines()[7]
        assert "OK" in pilot.lines()[9]


async def test_a_low_screen_keeps_the_text_and_the_buttons():
    async with drive(Asker(Dialog("Done")), rows=4, cols=16) as pilot:
        await pilot.press("?")
        assert pilot.lines() == [
            "╭──────────────╮",
            "│ Done         │",
            "│        OK    │",
            "╰──────────────╯",
        ]


async def test_wide_content_and_a_given_width_are_honoured():
    async with drive(Label(), cols=120) as pilot:
        wide, given = Dialog(Label("x", width=90)), Dialog("x", width=100)
        pilot.app.open(wide)
        pilot.app.open(given)
        await pilot.settle()
        assert (wide.size[1], given.size[1]) == (96, 100)


ASKING = """
import tuiframe as tf
from tuiframe.widgets import Button, Dialog

async def ask():
    app.exit(await app.open(Dialog.confirm("Sure?")))

app = tf.App(Button("Delete", on_press=ask))
print("answered", app.run())
"""


def test_an_answer_that_is_typed_ahead_reaches_the_dialog():
    with Pty(ASKING) as pty:
        pty.wait_for("Delete")
        pty.type("\ry")
        pty.wait_for("answered True")
        assert pty.wait() == 0


def test_bad_arguments_are_named():
    with pytest.raises(TypeError, match="a list of texts"):
        Dialog("Done", buttons="OK")
    with pytest.raises(ValueError, match="the default 'No' is none of"):
        Dialog("Done", default="No")
    with pytest.raises(TypeError, match="expected a Widget, not 5"):
        Dialog(5)


@pytest.mark.parametrize("make", [TextInput, Log])
async def test_the_footer_offers_escape_while_a_field_has_the_focus(make):
    field = make()
    field.height = 3
    async with drive(tf.Column(Label("", height="1fr"), Footer())) as pilot:
        dialog = pilot.app.open(Dialog(field))
        field.focus()
        await pilot.settle()
        assert "esc Close" in pilot.lines()[-1]
        await pilot.press("escape")
        assert not dialog.running


@pytest.mark.parametrize("buttons", [["Save", "Cancel"], ["Cancel", "Save"]])
async def test_the_confirming_button_waits_while_a_field_is_invalid(buttons):
    field = TextInput(validate=str.isdecimal)
    dialog = Dialog(tf.Column(field), buttons=buttons, default="Save")
    app = tf.App(Label())
    async with drive(app) as pilot:
        app.open(dialog)
        await pilot.type("8x\n")
        await pilot.click("Save")
        assert dialog.running
        assert (dialog.button("Save").disabled, dialog.button("Cancel").disabled) == (True, False)
        field.focus()
        await pilot.press("end", "backspace", "enter")
        assert await dialog == "Save"
