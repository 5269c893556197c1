import threading

import pytest

import tuiframe as tf
from tuiframe.testing import drive
from tuiframe.widgets import TextInput

FAMILY = "👨‍👩‍👧"


def marked(field):
    """The value with | at the caret, and ^ at the other end of a selection."""
    anchor, caret = field.selection
    text = field.value
    for index, mark in sorted({anchor: "^", caret: "|"}.items(), reverse=True):
        text = text[:index] + mark + text[index:]
    return text


@pytest.mark.parametrize(
    ("before", "keys", "after"),
    [
        ("a|c", "b space", "ab |c"),
        ("ab|", "left left left", "|ab"),
        ("|ab", "ctrl+f right right ctrl+b", "a|b"),
        ("a|b", "ctrl+a 1 ctrl+e 2 home 3 end 4", "31ab24|"),
        (f"a{FAMILY}e\u0301|", "left left", f"a|{FAMILY}e\u0301"),
        (f"a{FAMILY}e\u0301|", "backspace backspace", "a|"),
        (f"|{FAMILY}e\u0301z", "delete ctrl+d", "|z"),
        ("🇯🇵🇺🇸🇩🇪🇫🇷🇮🇹|", "left backspace", "🇯🇵🇺🇸🇩🇪|🇮🇹"),
        ("|🇺🇸", "🇯 🇵", "🇯🇵|🇺🇸"),
        ("ae" + "\u0301" * 500 + "|", "backspace", "a|"),
        ("one don't, two|", "ctrl+left alt+b", "one |don't, two"),
        ("|one, cafe\u0301 two", "ctrl+right alt+f", "one, cafe\u0301| two"),
        ("a " + "x" * 900 + "|", "alt+b", "a |" + "x" * 900),
        ("|" + "世" * 5000, "alt+f alt+f", "世" * 5000 + "|"),
        ("cd /usr/lib |", "alt+backspace", "cd /usr/|"),
        ("cd /usr/lib |", "ctrl+w", "cd |"),
        ("a| b c", "alt+d", "a| c"),
        ("ab|cd", "ctrl+k home ctrl+y", "cd|ab"),
        ("ab|cd", "ctrl+u end ctrl+y", "cdab|"),
        ("a b c|", "ctrl+w ctrl+w ctrl+y ctrl+y", "a b cb c|"),
        ("a|世c", "ctrl+t", "世a|c"),
        ("ab|", "ctrl+t", "ba|"),
        ("a|", "ctrl+t", "a|"),
        ("ab cd|", "shift+left ctrl+shift+left", "ab |cd^"),
        ("a|bc", "shift+end x", "ax|"),
        ("a|bc", "shift+end left", "a|bc"),
        ("ab|c", "shift+home right", "ab|c"),
        ("ab|c", "shift+home left", "|abc"),
        ("a|bc", "shift+end right", "abc|"),
        ("a|bc", "shift+right escape", "ab|c"),
        ("a|bc", "alt+a backspace", "|"),
        ("a|bc", "shift+right ctrl+x end ctrl+v", "acb|"),
        ("|", "a b space c d ctrl+z", "ab|"),
        ("|", "a b space c d ctrl+z ctrl+z ctrl+z alt+z", "ab|"),
        ("abc|", "backspace backspace ctrl+z", "abc|"),
        ("a|bc", "shift+end x y ctrl+z", "a^bc|"),
        ("|", "a left b ctrl+z", "|a"),
        ("|", "a ctrl+z b ctrl+shift+z", "b|"),
        ("|שלום", "left left right", "ש|לום"),
    ],
    ids=lambda text: text[:24],
)
async def test_keys(before, keys, after):
    field = TextInput(before.replace("|", ""))
    field.caret = before.index("|")
    async with drive(field, rows=1, cols=20) as pilot:
        await pilot.press(*keys.split())
        assert marked(field) == after


async def test_a_printable_key_is_typed_before_any_binding():
    app = tf.App(field := TextInput())
    app.bind("q", "space", "f2", action=lambda: app.exit("quit"))
    field.bind("q", action=app.exit)
    async with drive(app) as pilot:
        await pilot.type("q q")
        assert field.value == "q q"
        await pilot.press("f2")
        assert pilot.result == "quit"


async def test_a_subclass_has_its_own_defaults_keys_and_private_names():
    class Search(TextInput):
        value = "cat"

        @tf.binding("ctrl+k")
        def shout(self):
            self.value = self.value.upper()

        def _submit(self):
            raise AssertionError

    async with drive(Search(), rows=1, cols=6) as pilot:
        await pilot.press("s", "ctrl+k", "enter")
        assert pilot.lines() == ["▎CATS "]
    assert (Search().value, Search("").value) == ("cat", "")


async def test_ctrl_c_copies_a_selection_and_otherwise_exits():
    async with drive(TextInput("ab")) as pilot:
        await pilot.press("shift+left", "ctrl+c")
        assert pilot.clipboard == "b"
        assert pilot.app.running
        await pilot.press("ctrl+c")
        assert not pilot.app.running


async def test_what_is_cut_in_one_field_goes_into_another():
    first, second = TextInput("ab"), TextInput()
    async with drive(tf.Column(first, second)) as pilot:
        await pilot.press("alt+a", "ctrl+x", "tab", "ctrl+v")
        assert (first.value, second.value, pilot.clipboard) == ("", "ab", "ab")


@pytest.mark.parametrize(
    ("value", "line", "columns"),
    [
        ("a世b", "▎a世b       ", [1, 2, 4, 5]),
        (f"{FAMILY}e\u0301", f"▎{FAMILY}e\u0301        ", [1, 3, 4]),
        ("a\tb", "▎a       b  ", [1, 2, 9, 10]),
        ("a אב c", "▎a בא c     ", [1, 2, 4, 3, 5, 6, 7]),
        ("אב 世c", "▎     世c בא", [11, 10, 9, 6, 8, 5]),
        ("\x1b\n", "▎␛␊         ", [1, 2, 3]),
    ],
)
async def test_the_cursor_and_clicks_are_on_the_right_cell(value, line, columns):
    field = TextInput(value)
    async with drive(field, rows=1, cols=12) as pilot:
        await pilot.press("home")
        assert pilot.lines() == [line]
        places = []
        for x in columns:
            assert pilot.cursor == (0, x)
            places.append(field.caret)
            await pilot.press("ctrl+f")
        for x, place in zip(columns, places, strict=True):
            await pilot.click(0, x)
            assert field.caret == place


async def test_it_scrolls_sideways_and_stays_full():
    async with drive(TextInput(), rows=1, cols=8) as pilot:
        await pilot.type("abc世界defg")
        assert (pilot.lines(), pilot.cursor) == (["▎界defg "], (0, 7))
        await pilot.press("backspace")
        assert (pilot.lines(), pilot.cursor) == (["▎ 界def "], (0, 7))
        await pilot.press("home")
        assert (pilot.lines(), pilot.cursor) == (["▎abc世界"], (0, 1))


async def test_the_mouse_selects():
    field = TextInput("one two three")
    async with drive(field, rows=1, cols=20) as pilot:
        await pilot.drag((0, 7), (0, 2))
        assert marked(field) == "o|ne tw^o three"
        selected = [pilot.frame[0, x].bg == tf.Theme.DARK.selection for x in range(1, 9)]
        assert selected == [False, *[True] * 5, False, False]
        await pilot.click(0, 6, clicks=2)
        assert field.selected_text == "two"
        await pilot.send(tf.Mouse("press", 0, 11, "left", 1, shift=True))
        assert field.selected_text == "two th"
        await pilot.click(0, 6, clicks=3)
        assert field.selected_text == "one two three"


async def test_a_paste_is_one_line_one_change_and_one_undo():
    changes = []
    async with drive(TextInput("x", on_change=changes.append)) as pilot:
        await pilot.paste("a\r\nb\n")
        await pilot.press("left", "ctrl+z")
    assert changes == ["xa b", "x"]


async def test_a_refused_paste_says_why_and_keeps_the_selection():
    field = TextInput("ab")
    async with drive(field, rows=1, cols=14) as pilot:
        await pilot.press("alt+a")
        await pilot.send(tf.Paste("", "too long"))
        assert (pilot.lines(), marked(field)) == (["▎ab  too long "], "^ab|")
        await pilot.press("end")
        assert pilot.lines() == ["▎ab           "]


async def test_the_placeholder_shows_while_it_is_empty():
    async with drive(TextInput(placeholder="Your name"), rows=1, cols=8) as pilot:
        assert (pilot.lines(), pilot.cursor) == (["▎Your n…"], (0, 1))
        await pilot.press("a")
        assert pilot.lines() == ["▎a      "]


async def test_a_password_betrays_nothing():
    field = TextInput(f"ש {FAMILY}b", password=True, history=[])
    async with drive(field, rows=1, cols=8) as pilot:
        assert (pilot.lines(), pilot.cursor) == (["▎••••   "], (0, 5))
        await pilot.press("left", "left")
        assert pilot.cursor == (0, 3)
        await pilot.press("end", "ctrl+left")
        assert field.caret == 0
        await pilot.press("alt+a", "ctrl+x", "ctrl+c", "enter")
        assert (pilot.clipboard, field.history, field.value) == (None, [], f"ש {FAMILY}b")
        await pilot.press("ctrl+w", "ctrl+y")
        assert field.value == ""


async def test_an_invalid_value_is_shown_and_not_submitted():
    sent = []
    field = TextInput(validate=lambda v: None if "@" in v else "needs @", on_submit=sent.append)
    async with drive(field, rows=1, cols=24) as pilot:
        assert (pilot.lines(), field.error) == (["▎" + " " * 23], "needs @")
        await pilot.press("enter")
        assert pilot.lines() == ["▎             ✗ needs @ "]
        await pilot.type("abcdefghijklmnopqrstuvwxyz\n")
        assert pilot.lines() == ["▎hijklmnopqrstuvwxyz  ✗ "]
        await pilot.type("@\n")
        assert (field.error, sent) == (None, ["abcdefghijklmnopqrstuvwxyz@"])


def test_the_ways_to_refuse():
    assert TextInput("0", validate=int).error is None
    assert "invalid literal" in TextInput("x", validate=int).error
    assert TextInput("x", validate=str.isdigit).error == "invalid"
    assert TextInput(" x", validate=lambda value: True).error is None


async def test_history_keeps_the_draft():
    field = TextInput(history=["old"], on_submit=lambda value: field.clear())
    async with drive(field) as pilot:
        await pilot.type("new\nnew\n\ndraft")
        seen = []
        for key in ("up", "up", "up", "down", "down", "down"):
            await pilot.press(key)
            seen.append(field.value)
    assert seen == ["new", "old", "old", "new", "draft", "draft"]
    assert field.history == ["old", "new"]


async def test_keys_that_it_has_no_use_for_go_on():
    app, passed = tf.App(TextInput("a")), []
    for key in ("enter", "up", "escape", "ctrl+x"):
        app.bind(key, action=lambda key=key: passed.append(key))
    async with drive(app) as pilot:
        await pilot.press("enter", "up", "escape", "ctrl+x")
    assert passed == ["enter", "up", "escape", "ctrl+x"]


async def test_the_program_changes_it_from_any_thread_without_callbacks():
    field = TextInput(on_change=pytest.fail)

    class Echo(tf.Widget):
        def draw(self, plane):
            plane.put_text(0, 0, f"{field.value} {field.caret}")

    async with drive(tf.Column(field, Echo()), rows=2, cols=6) as pilot:
        thread = threading.Thread(target=setattr, args=(field, "value", "abc"))
        thread.start()
        thread.join()
        await pilot.wait_for("abc 3")
        await pilot.press("left")
        field.value = "abc"
        field.insert("-")
        await pilot.settle()
        assert pilot.lines() == ["▎ab-c ", "ab-c 3"]


async def test_focus_and_disabled_show_without_color():
    column = tf.Column(TextInput("a"), TextInput("b"), TextInput("c", disabled=True))
    async with drive(column, rows=3, cols=4, capabilities=tf.Capabilities(colors=0)) as pilot:
        await pilot.press("shift+left")
        assert pilot.lines() == ["▌a  ", "▏b  ", "▏c  "]
        under = tf.Style.UNDERLINE
        styles = [pilot.frame[y, 1].style for y in range(3)]
        assert styles == [under | tf.Style.REVERSE, under, under | tf.Style.DIM]


@pytest.mark.parametrize("size", [(0, 0), (1, 1), (1, 2), (3, 9)])
async def test_any_size_works(size):
    field = TextInput("世", validate=int, placeholder="界")
    async with drive(field, rows=size[0], cols=size[1]) as pilot:
        await pilot.press("界", "left", "shift+home", "a", "enter")
        await pilot.click(0, 0)
        assert field.value == "a界"


def test_bad_input_is_named():
    async def slow(value):
        return None

    with pytest.raises(TypeError, match="holds a str"):
        TextInput(3)
    with pytest.raises(TypeError, match="list of str"):
        TextInput(history="abc")
    with pytest.raises(TypeError, match="is an index"):
        TextInput().caret = (0, 1)
    with pytest.raises(TypeError, match="cannot be async"):
        _ = TextInput(validate=slow).error
    with pytest.raises(TypeError, match="on_change"):
        TextInput(on_change="save")
