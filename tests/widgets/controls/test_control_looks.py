"""What holds for all the controls: their states can be told apart, and any size will do."""

import io

import pytest

import tuiframe as tf
from tests.support.emulator import Emulator
from tuiframe.testing import drive
from tuiframe.widgets import (
    Button,
    Checkbox,
    Dialog,
    Label,
    Menu,
    MenuItem,
    Notification,
    RadioGroup,
    ScrollView,
    Slider,
    Split,
    Tabs,
)

# Each is made from a text, and has a place where the pointer would act.
CONTROLS = {
    "Button": (lambda text: Button(text), (0, 9)),
    "Checkbox": (lambda text: Checkbox(text), (0, 1)),
    "RadioGroup": (lambda text: RadioGroup([text, 2] if text else []), (0, 1)),
    "Slider": (lambda text: Slider(50, title=text), (0, 9)),
    "Tabs": (lambda text: Tabs({text: Label(), "2": Label()} if text else {}), (0, 10)),
    "Menu": (lambda text: Menu({text: [MenuItem(text), None]} if text else {}), (0, 2)),
    "Split": (lambda text: Split(Label(text), Label(text)), (0, 10)),
    "ScrollView": (lambda text: ScrollView(Label(text * 99), horizontal=True), None),
}
OVERLAYS = {
    "Dialog": lambda text: Dialog(*[text] * bool(text), title=text, buttons=[text] * bool(text)),
    "Notification": lambda text: Notification(text, title=text),
}
TERMINALS = {
    "dark": ("dark", {}),
    "light": ("light", {}),
    "terminal": ("terminal", {}),
    "16 colours": ("dark", {"colors": 16}),
    "no colour": ("dark", {"colors": 0}),
    "ascii": ("dark", {"colors": 0, "unicode": False}),
}


@pytest.mark.parametrize("terminal", TERMINALS)
@pytest.mark.parametrize("name", CONTROLS)
async def test_focus_hover_and_being_disabled_show(name, terminal):
    (make, place), (theme, limits) = CONTROLS[name], TERMINALS[terminal]
    control, other, sent = make("text"), Button("other"), io.BytesIO()
    other.focus()
    app = tf.App(tf.Column(tf.Column(control, height=3), other), theme=theme)
    capabilities = tf.Capabilities(**limits)
    async with drive(app, rows=4, cols=21, capabilities=capabilities, tee=sent) as pilot:

        def look():
            screen = Emulator(4, 21)
            screen.feed(sent.getvalue())
            return [screen[y, x] for y in range(3) for x in range(21)]

        looks = {"rest": look()}
        if place is not None and capabilities.colors:
            await pilot.hover(*place)
            looks["hover"] = look()
            await pilot.hover(3, 0)
        await pilot.press("f10" if name == "Menu" else "tab")
        looks["focus"] = look()
        control.disabled = True
        await pilot.advance(0)
        looks["disabled"] = look()
    assert [state for state, look in looks.items() if look == looks["rest"]] == ["rest"]
    assert looks["focus"] != looks["disabled"]
    assert capabilities.unicode or "?" not in [cell.glyph for cell in looks["focus"]]


@pytest.mark.parametrize("text", ["", "世界 👩‍👩‍👧", "a\x1b[2J\tb\nc"])
@pytest.mark.parametrize("name", [*CONTROLS, *OVERLAYS])
async def test_any_size_and_any_text_will_do(name, text):
    for rows, cols in [(0, 0), (1, 1), (2, 3), (5, 8)]:
        sent = io.BytesIO()
        content = CONTROLS[name][0](text) if name in CONTROLS else Label()
        async with drive(content, rows=rows, cols=cols, tee=sent) as pilot:
            if name in OVERLAYS:
                pilot.app.open(OVERLAYS[name](text))
            await pilot.press("f10", "down", "right", "end", "tab")
            await pilot.drag((0, 0), (1, 1))
            await pilot.wheel(0, 0)
            assert [tf.text.width(line) for line in pilot.lines()] == [cols] * rows
            if rows:
                screen = Emulator(rows, cols)
                screen.feed(b"\x1b[?2027h\x1b[?7l" + sent.getvalue())
                screen.assert_shows(pilot.frame)
