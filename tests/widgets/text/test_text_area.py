import random
import tracemalloc

import pytest

import tuiframe as tf
from tuiframe.testing import drive
from tuiframe.widgets import Label, ScrollView, TextArea

NUMBERED = "\n".join(f"line {number}" for number in range(100))


async def test_it_wraps_at_words_and_numbers_lines():
    area = TextArea("the quick brown fox\n\n世界世界世界", line_numbers=True)
    async with drive(area, rows=6, cols=17) as pilot:
        assert pilot.lines() == [
            "▎ 1  the quick   ",
            "▎    brown fox   ",
            "▎ 2              ",
            "▎ 3  世界世界世  ",
            "▎    界          ",
            "▎                ",
        ]
        await pilot.press("right", "right", "right")
        cells = []
        for _ in range(5):
            await pilot.press("down")
            cells.append(pilot.cursor)
        assert cells == [(1, 8), (2, 5), (3, 7), (4, 7), (4, 7)]
        await pilot.press("up", "up", "up")
        assert area.caret == (0, 13)


async def test_lines_part_and_join_and_undo():
    area = TextArea("ab\ncd")
    async with drive(area) as pilot:
        for keys, value, caret in [
            ("right enter", "a\nb\ncd", (1, 0)),
            ("backspace", "ab\ncd", (0, 1)),
            ("ctrl+k ctrl+k", "acd", (0, 1)),
            ("ctrl+end ctrl+y", "acdb\n", (1, 0)),
            ("left delete", "acdb", (0, 4)),
            ("ctrl+z ctrl+z ctrl+z", "ab\ncd", (0, 1)),
            ("shift+down x", "axd", (0, 2)),
        ]:
            await pilot.press(*keys.split())
            assert (area.value, area.caret) == (value, caret), keys
        await pilot.paste("1\r\n2\r3")
        assert (area.value, area.line_count, area.line(-1)) == ("ax1\n2\n3d", 3, "3d")


async def test_spaces_at_the_edge_keep_the_cursor_in_sight():
    async with drive(TextArea(), rows=3, cols=7) as pilot:
        cells = []
        for key in "abcd  e":
            await pilot.type(key)
            cells.append(pilot.cursor)
        assert cells == [(0, 2), (0, 3), (0, 4), (0, 5), (1, 1), (1, 2), (1, 3)]


async def test_a_right_to_left_paragraph_keeps_to_the_right():
    async with drive(TextArea("אבג דה ab\nxy"), rows=3, cols=9) as pilot:
        assert (pilot.lines(), pilot.cursor) == (["▎ הד גבא ", "▎     ab ", "▎xy      "], (0, 7))
        await pilot.press("left")
        assert pilot.cursor == (0, 6)
        await pilot.press("end")
        assert pilot.cursor == (1, 5)


async def test_without_wrap_it_scrolls_under_the_numbers():
    area = TextArea("0123456789abcdef\n世界世界世界世界\nx", wrap=False, line_numbers=True)
    async with drive(area, rows=3, cols=14) as pilot:
        await pilot.press("end")
        assert pilot.lines() == ["▎ 1  9abcdef  ", "▎ 2   界世界  ", "▎ 3           "]
        await pilot.wheel(0, 6, direction="left")
        assert (pilot.lines()[0], pilot.cursor) == ("▎ 1  3456789a ", None)


async def test_scrolling():
    area = TextArea(NUMBERED)
    async with drive(area, rows=4, cols=10) as pilot:
        assert pilot.lines() == ["▎line 0  ┃", "▎line 1  │", "▎line 2  │", "▎line 3  │"]
        await pilot.press("down", "pagedown")
        assert (area.caret, pilot.cursor) == ((4, 0), (1, 1))
        await pilot.wheel(0, 2)
        assert (pilot.lines()[0][:7], pilot.cursor) == ("▎line 6", None)
        await pilot.drag((0, 9), (3, 9))
        assert (pilot.lines()[3], area.caret) == ("▎line 99 ┃", (4, 0))
        await pilot.press("x")
        assert (pilot.lines()[0][:8], pilot.cursor) == ("▎xline 4", (0, 2))
        await pilot.drag((1, 1), (5, 1))
        assert (area.selection, pilot.cursor) == (((5, 0), (9, 0)), (3, 1))
        await pilot.resize(2, 10)
        assert pilot.cursor == (1, 1)


async def test_a_scroll_view_follows_the_caret():
    content = tf.Column(TextArea(NUMBERED, height=30), Label("end"))
    async with drive(ScrollView(content), rows=5, cols=12) as pilot:
        (area, _) = content.children
        area.focus()
        await pilot.press(*["down"] * 12)
        assert pilot.lines()[pilot.cursor[0]].startswith("▎line 12")


async def test_a_selection_shows_its_newlines():
    area = TextArea("ab\n\ncd")
    area.selection = (0, 1), (2, 1)
    async with drive(tf.App(area, theme="terminal"), rows=3, cols=6) as pilot:
        marks = [[int(bool(pilot.frame[y, x].style)) for x in range(1, 5)] for y in range(3)]
        assert marks == [[0, 1, 1, 0], [1, 0, 0, 0], [1, 0, 0, 0]]
        await pilot.press("ctrl+c")
        assert pilot.clipboard == "b\n\nc"


async def test_read_only_selects_and_copies_and_leaves_letters_to_bindings():
    app = tf.App(area := TextArea("ab\ncd", read_only=True, indent="\t", on_change=pytest.fail))
    app.bind("q", action=app.exit)
    async with drive(app) as pilot:
        await pilot.press("shift+down", "ctrl+x", "backspace", "enter", "tab", "ctrl+k", "x")
        await pilot.paste("x")
        await pilot.press("ctrl+c", "ctrl+y", "ctrl+t", "q")
        assert (area.value, pilot.clipboard, app.running) == ("ab\ncd", "ab\n", False)


async def test_tab_moves_on_unless_it_indents():
    plain, code = TextArea(), TextArea("a\n\nb\nc", indent="  ")
    async with drive(tf.Column(plain, code)) as pilot:
        await pilot.press("tab", "tab", "home", "shift+down", "shift+down", "shift+down", "tab")
        assert (plain.value, code.value) == ("", "    a\n\n  b\nc")
        await pilot.press("shift+tab")
        assert plain.focused


async def test_a_subclass_colors_lines():
    class Code(TextArea):
        def style_line(self, line):
            return tf.Text(line).restyle(line.index("#"), fg="#00ff00")

    async with drive(Code("abc # defg"), rows=2, cols=9) as pilot:
        green = [pilot.frame[at].fg.rgb == (0, 255, 0) for at in ((0, 1), (0, 5), (1, 1))]
        assert green == [False, True, True]


async def test_a_key_in_a_long_text_touches_only_what_shows():
    drawn, changes = [], []

    class Watched(TextArea):
        def style_line(self, line):
            drawn.append(line)
            return line

    area = Watched("some words in a line\n" * 100_000, on_change=changes.append)
    area.caret = 50_000, 4
    async with drive(area, rows=10, cols=40) as pilot:
        await pilot.press("a", "enter")
        drawn.clear()
        tracemalloc.start()
        try:
            await pilot.press("b", "backspace", "down", "ctrl+z")
            peak = tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()
    assert peak < 500_000  # The text alone is 2,100,000 bytes, and the list of lines 800,000.
    assert len(drawn) <= 4 * 10
    assert changes == [area] * 5


@pytest.mark.parametrize("wrap", [True, False])
@pytest.mark.parametrize("word", ["word ", "世界e\u0301", "אבג "])
async def test_one_very_long_line(word, wrap):
    area = TextArea(word * 30_000, wrap=wrap)
    async with drive(area, rows=5, cols=40) as pilot:
        for keys in ("end", "home", "end ctrl+b ctrl+b", "pageup", "home pagedown"):
            await pilot.press(*keys.split(), "日", "ctrl+b")
            assert pilot.frame[pilot.cursor].glyph == "日"
            await pilot.press("delete")
    assert area.value == word * 30_000


KEYS = [
    *("left", "right", "up", "down", "home", "end", "pageup", "pagedown", "ctrl+left"),
    *("ctrl+right", "shift+left", "shift+down", "backspace", "delete", "ctrl+w", "alt+d"),
    *("ctrl+t", "ctrl+y", "ctrl+z", "alt+z", "enter", "space", "a", "世", "ש", "\u0301", "🇯"),
]
SCRAPS = [
    "ab ",
    "long-word",
    " ",
    "\t",
    "世界",
    "שלום ",
    "👨‍👩‍👧",
    "🇯🇵",
    "e\u0301",
    "\u200b",
    "\u2028",
]


@pytest.mark.parametrize("wrap", [True, False])
@pytest.mark.parametrize("seed", range(6))
async def test_random_editing_keeps_the_cursor_on_its_cluster(seed, wrap):
    rng = random.Random(seed)

    def scraps():
        return "".join(rng.choices(SCRAPS, k=rng.choice([1, 5, 30, 300])))

    first = "\n".join(scraps() for _ in range(4))
    area = TextArea(first, wrap=wrap, line_numbers=seed % 2)
    async with drive(area, rows=6, cols=24) as pilot:
        for _ in range(150):
            roll = rng.random()
            if roll < 0.05:
                await pilot.resize(rng.randint(1, 8), rng.randint(14, 40))
            elif roll < 0.1:
                await pilot.paste(scraps())
            elif roll < 0.2:
                await pilot.click(rng.randrange(area.size[0]), rng.randrange(area.size[1] - 1))
            await pilot.press(rng.choice(KEYS))
            number, index = area.caret
            under = next((c for c in tf.text.clusters(area.line(number)) if c.end > index), None)
            if under is None:
                assert pilot.frame[pilot.cursor].glyph == " "
            elif under.text[0].isalpha() or under.text in SCRAPS[6:8]:
                assert pilot.frame[pilot.cursor].glyph == under.text
        await pilot.press("z")
        last = area.value
        for step, value in ((area.undo, first), (area.redo, last)):
            for _ in range(200):
                step()
            assert area.value == value


@pytest.mark.parametrize("seed", range(4))
async def test_wrapping_after_edits_is_that_of_a_fresh_text(seed):
    rng = random.Random(seed)
    edited, fresh = TextArea("".join(rng.choices(SCRAPS, k=40))), TextArea()
    async with drive(tf.Row(edited, fresh), rows=60, cols=32) as pilot:
        for _ in range(80):
            edited.caret = 0, rng.randrange(len(edited.value) + 1)
            await pilot.press(rng.choice(["space", "a", "世", "backspace", "delete", "alt+d"]))
            fresh.value = edited.value
            await pilot.settle()
            for y in range(30):
                glyphs = [pilot.frame[y, x].glyph for x in range(32)]
                assert glyphs[1:16] == glyphs[17:]


@pytest.mark.parametrize("wrap", [True, False])
@pytest.mark.parametrize("size", [(0, 0), (1, 1), (2, 2), (0, 9), (1, 5), (9, 0)])
@pytest.mark.parametrize("value", ["", "世界\t👨‍👩‍👧\n\nשלום"])
async def test_any_size_works(value, size, wrap):
    area = TextArea(value, wrap=wrap, line_numbers=True, placeholder="世界")
    async with drive(area, rows=size[0], cols=size[1]) as pilot:
        await pilot.press("down", "pagedown", "left", "up", "ctrl+end", "x")
        await pilot.drag((0, 0), (3, 3))
        await pilot.wheel(0, 0)
        assert area.value == value + "x"


def test_positions_are_held_within_the_text():
    area = TextArea("ae\u0301\r\nb")
    area.selection = (0, 2), (9, 9)
    assert (area.selection, area.selected_text) == (((0, 1), (1, 1)), "e\u0301\nb")
    with pytest.raises(TypeError, match="line, index"):
        area.caret = 3
    with pytest.raises(IndexError, match="no line 2 among 2"):
        area.line(2)


async def test_a_language_colours_the_text_as_it_is_edited():
    area = TextArea("x = 1\n" * 300 + "if x: y\nelse: z", language="python")
    async with drive(area, rows=2, cols=20) as pilot:
        await pilot.press("ctrl+end", "up", "home")
        keyword, string = pilot.frame[1, 1].fg, area.theme.success
        assert keyword not in (area.theme.text, string)
        await pilot.type('"""')
        assert pilot.frame[1, 1].fg == string
        await pilot.press("backspace", "backspace", "backspace")
        assert pilot.frame[1, 1].fg == keyword
    with pytest.raises(ValueError, match="did you mean 'python'"):
        area.language = "pythn"


async def test_it_can_grow_with_its_text():
    area = TextArea(grow=True, max_height=3)
    async with drive(tf.Column(area, tf.widgets.Label("end")), rows=6, cols=12) as pilot:
        heights = [area.size[0]]
        for typed in ("one two three", "\nfour"):
            await pilot.type(typed)
            heights.append(area.size[0])
        assert [line[1:].rstrip() for line in pilot.lines()[:3]] == ["one two", "three", "four"]
        await pilot.type("\nfive")
        assert [*heights, area.size[0]] == [1, 2, 3, 3]
        area.clear()
        await pilot.settle()
        assert pilot.lines()[1].startswith("end")


async def test_a_search_selects_each_match_in_turn():
    area = TextArea("Ant bee ant\n" + "cat\n" * 50 + "an ANT", searchable=True)
    async with drive(area, rows=4, cols=30) as pilot:
        await pilot.press("ctrl+f", "a", "n", "t")
        assert pilot.lines()[3] == "/ ant            line 1 of 52 "
        starts = [area.selection[0]]
        for key in ("f3", "ctrl+f", "f3", "shift+f3"):
            await pilot.press(key)
            starts.append(area.selection[0])
        assert starts == [(0, 0), (0, 8), (51, 3), (0, 0), (51, 3)]
        await pilot.press("enter", "x", "escape")
        assert (area.line(-1), area.query) == ("an x", "")
    area.query = "BEE"
    assert (area.find_next(), area.selected_text) == (True, "bee")
    area.query = "zebra"
    assert not area.find_previous()


async def test_render_line_colours_lines_and_older_subclasses_keep_their_names():
    class New(TextArea):
        def render_line(self, line):
            return tf.Text(line, fg="error")

    class Old(TextArea):
        language, query = "en-GB", 7

        def render_line(self, y, x):
            raise AssertionError

        def grow(self):
            return "mine"

    async with drive(tf.Row(new := New("a"), Old("b")), rows=1, cols=12) as pilot:
        assert (pilot.frame[0, 1].fg, pilot.frame[0, 7].glyph) == (new.theme.error, "b")


async def test_the_wheel_with_shift_scrolls_sideways():
    async with drive(TextArea("0123456789" * 9, wrap=False), rows=2, cols=10) as pilot:
        await pilot.send(tf.Mouse("wheel", 0, 3, "down", shift=True))
        assert pilot.lines()[0] == "▎67890123 "
