from functools import partial

import pytest

import tuiframe as tf
from tuiframe.testing import drive
from tuiframe.widgets import Button, Dialog, Menu, MenuItem, TextInput


class Editor(tf.App):
    def compose(self):
        self.log = []

        def item(text, **options):
            return MenuItem(text, on_press=partial(self.log.append, text), **options)

        self.save = item("Save", shortcut="Ctrl+S", disabled=True)
        self.wrap = item("Wrap", checked=False, shortcut="f2")
        self.recent = MenuItem("Recent", items=[item("世界", shortcut="f3"), item("b.txt")])
        file = [item("New", shortcut="ctrl+n"), self.save, self.recent, None, item("Quit")]
        self.menu = Menu({"File": file, "Format": [self.wrap], "Empty": []})
        self.button = Button("below", on_press=partial(self.log.append, "below"), width=9)
        return tf.Column(self.menu, tf.Widget(), self.button)

    @tf.binding("ctrl+s")
    def fallback(self):
        self.log.append("app")


async def test_a_drop_down_with_its_submenu():
    async with drive(Editor(), rows=9, cols=33) as pilot:
        await pilot.press("f10", "down", "right")
        assert pilot.lines() == [
            "  File  Format  Empty            ",
            "╭─────────────────╮              ",
            "│ New      ctrl+n │              ",
            "│ Save     ctrl+s │╭────────────╮",
            "│ Recent        ▸ ││ 世界    f3 │",
            "├─────────────────┤│ b.txt      │",
            "│ Quit            │╰────────────╯",
            "╰─────────────────╯              ",
            "  below                          ",
        ]


@pytest.mark.parametrize(
    ("keys", "log"),
    [
        ("f10 enter", ["New"]),
        ("f10 up space", ["Quit"]),
        ("f10 down down enter", ["Quit"]),
        ("f10 down enter down enter", ["b.txt"]),
        ("f10 down right left end enter", ["Quit"]),
        ("f10 down right escape home enter", ["New"]),
        ("f10 q enter", ["Quit"]),
        ("f10 right enter", ["Wrap"]),
        ("f10 left enter down left enter", ["Wrap"]),
        ("alt+o enter", ["Wrap"]),
        ("alt+f alt+o enter", ["Wrap"]),
        ("f10 escape enter", ["below"]),
        ("f10 f10 enter", ["below"]),
        ("ctrl+n f3", ["New", "世界"]),
        ("alt+o ctrl+n", ["New"]),
        ("ctrl+s", ["app"]),
    ],
)
async def test_keys(keys, log):
    async with drive(app := Editor()) as pilot:
        await pilot.press(*keys.split())
        assert app.log == log
        assert app.button.focused
        assert "╭" not in "".join(pilot.lines())


async def test_the_pointer_opens_moves_between_titles_and_chooses():
    async with drive(app := Editor()) as pilot:
        await pilot.click("Format")
        await pilot.hover("File")
        await pilot.click("Save")
        await pilot.click("├")
        await pilot.hover("Recent")
        await pilot.click("b.txt")
        assert app.log == ["b.txt"]
        await pilot.drag((0, 3), (2, 3))
        assert app.log == ["b.txt", "New"]


@pytest.mark.parametrize("place", ["File", "below"])
async def test_a_click_outside_only_closes(place):
    async with drive(app := Editor()) as pilot:
        before = pilot.lines()
        await pilot.click("File")
        await pilot.click(place)
        assert (pilot.lines(), app.log) == (before, [])


async def test_items_change_while_they_show():
    async with drive(app := Editor(), rows=5, cols=26) as pilot:
        await pilot.press("f2", "alt+o")
        assert app.wrap.checked is True
        assert pilot.lines()[2] == "      │ ✓ Wrap   f2 │     "
        app.wrap.text, app.wrap.checked = "Wrap lines", None
        await pilot.settle()
        assert pilot.lines()[2] == "      │ Wrap lines   f2 │ "


async def test_shortcuts_follow_what_is_disabled():
    async with drive(app := Editor()) as pilot:
        app.save.disabled, app.recent.disabled = False, True
        await pilot.press("ctrl+s", "f3")
        app.menu.disabled = True
        await pilot.press("ctrl+n", "f10", "enter")
        assert app.log == ["Save", "below"]


async def test_new_sections_replace_the_old_and_their_keys():
    async with drive(app := Editor()) as pilot:
        await pilot.press("f10")
        app.menu.sections = {"Go": [MenuItem("Home", on_press=app.fallback, shortcut="f4")]}
        await pilot.press("ctrl+n", "f4")
        assert app.log == ["app"]


@pytest.mark.parametrize("end", ["remove", "hide", "disable"])
async def test_the_drop_down_goes_with_the_bar(end):
    async with drive(app := Editor()) as pilot:
        await pilot.press("f10")
        app.menu.visible, app.menu.disabled = end != "hide", end == "disable"
        if end == "remove":
            app.menu.remove()
        await pilot.settle()
        assert app.button.focused


async def test_a_long_list_scrolls_and_a_low_bar_opens_upward():
    menu = Menu({"N": [MenuItem(str(n)) for n in range(9)]})
    async with drive(tf.Column(tf.Widget(), menu), rows=5, cols=14) as pilot:
        await pilot.press("f10", "down", "down")
        assert pilot.lines() == [
            "╭──────▴─────╮",
            "│ 1          │",
            "│ 2          │",
            "╰──────▾─────╯",
            "  N           ",
        ]
        await pilot.wheel(1, 3)
        await pilot.click("▾")
        assert "4" in pilot.lines()[2]


async def test_the_drop_down_follows_a_bar_that_a_resize_moves():
    async with drive(tf.Column(tf.Widget(), Menu({"A": [MenuItem("one")]})), rows=5) as pilot:
        await pilot.press("f10")
        await pilot.resize(9, 20)
        assert "one" in pilot.lines()[6]


async def test_it_may_be_opened_before_the_first_frame():
    class Opened(Editor):
        def on_start(self):
            self.menu.open("Format")

    async with drive(Opened(), rows=5, cols=22) as pilot:
        assert pilot.lines()[2] == "      │   Wrap   f2 │ "


async def test_titles_that_do_not_fit_are_reached():
    async with drive(Editor(), rows=6, cols=15) as pilot:
        assert pilot.lines()[0] == "  File        ›"
        await pilot.click("›")
        assert pilot.lines()[0] == "‹ Format      ›"
        assert "Wrap" in pilot.lines()[2]


async def test_a_text_field_gets_a_printable_key_before_a_shortcut():
    field, log = TextInput(), []
    menu = Menu({"File": [MenuItem("Quit", shortcut="q", on_press=lambda: log.append("quit"))]})
    async with drive(tf.Column(menu, field)) as pilot:
        await pilot.press("q")
        assert (field.value, log) == ("q", [])


async def test_an_item_may_await_a_dialog():
    async def ask():
        app.exit(await app.open(Dialog.confirm("Quit?")))

    app = tf.App(Menu({"File": [MenuItem("Quit", on_press=ask)]}))
    async with drive(app) as pilot:
        await pilot.press("f10", "enter", "y")
    assert pilot.result is True


def test_bad_arguments_are_named():
    with pytest.raises(TypeError, match="None for a separator, not '-'"):
        Menu({"File": ["-"]})
    with pytest.raises(TypeError, match="by title"):
        Menu([MenuItem("New")])
    with pytest.raises(ValueError, match="did you mean 'enter'"):
        MenuItem("New", shortcut="entr")
    with pytest.raises(ValueError, match="opens a submenu"):
        MenuItem("More", items=[MenuItem("One")], on_press=print)
