"""examples/source_browser.py."""

import pytest

import tuiframe as tf
from examples.source_browser import SourceBrowser
from tuiframe.testing import drive, to_text


async def shows(pilot, words):
    await pilot.wait_for(lambda: words in to_text(pilot.frame))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("x = 'é世'\r\n".encode("utf-8-sig"), " 1  x = 'é世'"),
        ("x = 'é世'\n".encode("utf-16"), " 1  x = 'é世'"),
        ("x = 'é€'".encode("cp1252"), " 1  x = 'é€'"),
        (b"\x89PNG\0\0", "This file is not text"),
        (b"", "This file is empty"),
    ],
)
async def test_it_shows_the_file_under_the_cursor_or_says_why_not(tmp_path, content, words):
    (tmp_path / "a.py").write_text("first = 1\n")
    (tmp_path / "b.py").write_bytes(content)
    async with drive(SourceBrowser(tmp_path / "a.py")) as pilot:
        await shows(pilot, "first = 1")
        await pilot.press("down")
        await shows(pilot, words)
        (tmp_path / "a.py").unlink()
        await pilot.press("up")
        await shows(pilot, "No such file")


async def test_it_opens_folders_searches_and_runs_commands(tmp_path):
    (tmp_path / "src").mkdir()
    (tmp_path / ".env").touch()
    (tmp_path / "src" / "long.py").write_text("".join(f"value_{n} = {n}\n" for n in range(500)))
    async with drive(app := SourceBrowser(tmp_path)) as pilot:
        await shows(pilot, "src")
        await pilot.press("right")
        await shows(pilot, "long.py")
        await pilot.press("down", "enter")
        await shows(pilot, "500 lines")
        await pilot.type("/value_432\n")
        await shows(pilot, "433  value_432 = 432")
        await pilot.press("escape", "escape", "ctrl+p")
        await pilot.type("dot\n")
        await shows(pilot, ".env")
        await pilot.press("ctrl+p")
        await pilot.type("nord\n")
        assert (app.focused, app.theme) == (app.tree, tf.Theme.named("nord"))
        for size in (0, 0), (1, 1), (3, 7), (24, 80):
            await pilot.resize(*size)
        await shows(pilot, "src/long.py")
