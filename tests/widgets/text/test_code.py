import pytest

import tuiframe as tf
from tuiframe.testing import drive
from tuiframe.widgets import Code

SOURCE = 'def greet(name):\n    """Say\n    if hello"""\n    return 42  # 世界\n'


def texts(pilot):
    return [line.rstrip(" │┃╻╹") for line in pilot.lines()]


async def test_lines_are_numbered_and_coloured_by_the_theme():
    app = tf.App(Code(SOURCE, language="python"))
    async with drive(app, rows=5, cols=30) as pilot:
        assert texts(pilot) == [
            "  1  def greet(name):",
            '  2      """Say',
            '  3      if hello"""',
            "  4      return 42  # 世界",
            "",
        ]
        for name in ("dark", "light"):
            app.theme = name
            await pilot.settle()
            colors = [pilot.frame[at].fg for at in ((0, 9), (2, 9), (3, 20))]
            assert colors == [app.theme.accent, app.theme.success, app.theme.muted]


@pytest.mark.parametrize(("filename", "colored"), [("a/b.py", True), ("notes.unknown", False)])
async def test_a_file_name_decides_the_language(filename, colored):
    async with drive(code := Code(SOURCE, filename=filename, line_numbers=False)) as pilot:
        assert (pilot.frame[0, 4].fg == code.theme.accent) is colored


async def test_any_line_of_a_long_file_can_be_gone_to():
    code = Code((SOURCE + "\n") * 20_000, language="python")
    async with drive(code, rows=4, cols=40) as pilot:
        await pilot.type(":77778\n")
        assert texts(pilot)[1] == '▸ 77778      if hello"""'
        assert [pilot.frame[1, 13].fg, pilot.frame[2, 24].fg] == [
            code.theme.success,
            code.theme.muted,
        ]
        code.go_to_line(10**9)
        await pilot.settle()
        assert texts(pilot)[3] == "▸100000"
        with pytest.raises(ValueError, match="from 1"):
            code.go_to_line(0)


async def test_search_goes_down_from_the_top_and_sideways_to_the_match():
    code = Code("a\n" * 20 + " " * 60 + "Needle\n" + "b\n" * 20 + "needle")
    async with drive(code, rows=6, cols=30) as pilot:
        await pilot.type("/needle\n")
        assert "Needle" in texts(pilot)[2]
        assert texts(pilot)[-1].endswith("line 21 of 42")
        await pilot.press("n")
        assert texts(pilot)[-1].endswith("line 42 of 42")
        code.text = "other\nneedle"
        await pilot.wait_for("line 2 of 2")


async def test_what_is_copied_has_no_numbers_and_keeps_its_tabs():
    code = Code("\ufeffone\r\n\ttwo three four\rfive\r\n", wrap=True)
    async with drive(code, rows=5, cols=20) as pilot:
        assert texts(pilot)[:4] == ["  1  one", "  2          two", "     three four", "  3  five"]
        await pilot.drag((0, 1), (3, 6))
        assert code.selected_text == "one\n\ttwo three four\nfi"
        await pilot.press("ctrl+c")
        assert pilot.clipboard == "one\n\ttwo three four\nfi"


async def test_an_added_line_keeps_the_place_and_the_lexers_state():
    code = Code("<?php\n" + "echo 1;\n" * 200, language="php", line_numbers=False)
    async with drive(code, rows=3, cols=20) as pilot:
        await pilot.press("end")
        keyword = pilot.frame[0, 0].fg
        code.text += "echo 2;\n"
        await pilot.press("down")
        assert texts(pilot)[2] == "echo 2;"
        assert pilot.frame[2, 0].fg == keyword != code.theme.text


async def test_escape_sequences_and_huge_lines_are_only_text():
    async with drive(
        Code("\x1b[2J\n" + "[1]," * 500_000, language="json"), rows=3, cols=14
    ) as pilot:
        assert texts(pilot)[:2] == ["  1  ␛[2J", "  2  [1],[1],["]


@pytest.mark.parametrize("ending", ["", "\n", "\n\n"])
async def test_every_line_of_a_long_text_is_where_it_belongs(ending):
    text = "\n".join("x" * (n * n % 7 * n % 20_000) for n in range(1, 900)) + "z" + ending
    async with drive(code := Code(text, line_numbers=False), rows=2, cols=9) as pilot:
        await pilot.press(*["shift+down"] * 4)
        assert code.selected == text.splitlines()[:4]
        code.query = "z"
        assert code.find_next()
        await pilot.resize(2, 40)
        assert f"line 899 of {len(text.splitlines())}" in pilot.lines()[-1]


async def test_a_huge_line_wraps_at_the_edge_and_can_be_read_to_its_end():
    code = Code('{"a": 1}, ' * 6000 + "END", wrap=True, line_numbers=False)
    async with drive(code, rows=2, cols=13) as pilot:
        await pilot.press("end")
        assert [line[:12].rstrip() for line in pilot.lines()] == [', {"a": 1},', "END"]
