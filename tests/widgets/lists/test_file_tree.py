import os

import pytest

from tuiframe.testing import drive
from tuiframe.widgets import FileTree


def texts(pilot):
    return [line.rstrip() for line in pilot.lines() if line.strip()]


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "src" / "deep").mkdir(parents=True)
    for name in ("a10.py", "A2.py", ".hidden", "src/main.py", "src/deep/世界.txt"):
        (tmp_path / name).touch()
    return tmp_path


async def test_folders_come_first_and_enter_gives_a_file(folder):
    chosen, opened = [], []
    tree = FileTree(folder, on_select=chosen.append, on_expand=opened.append)
    async with drive(tree) as pilot:
        await pilot.press("enter")
        assert texts(pilot) == ["▌▾ src", " │ ▸ deep", " │   main.py", "   A2.py", "   a10.py"]
        await pilot.press("down", "down", "enter")
        await pilot.type("/a1\n\n")
    assert (opened, chosen) == ([folder / "src"], [folder / "src/main.py", folder / "a10.py"])


async def test_a_reload_keeps_what_is_open_and_the_cursor(folder):
    tree = FileTree(folder, value="src/deep/世界.txt")
    async with drive(tree) as pilot:
        (folder / "src/deep/new.txt").touch()
        (folder / "A2.py").unlink()
        tree.reload()
        await pilot.settle()
        assert texts(pilot)[2:] == [
            " │ │   new.txt",
            "▌│ │   世界.txt",
            " │   main.py",
            "   a10.py",
        ]
        tree.show_hidden, tree.filter = True, lambda path: path.suffix != ".py"
        await pilot.settle()
        assert texts(pilot)[3:] == ["▌│ │   世界.txt", "   .hidden"]
        tree.path = folder / "src/deep"
        await pilot.settle()
        assert texts(pilot) == ["▌  new.txt", "   世界.txt"]


async def test_links_and_names_of_any_kind(tmp_path):
    (tmp_path / "dir").mkdir()
    (tmp_path / "dir/up").symlink_to("..")
    (tmp_path / "broken").symlink_to("nowhere")
    (tmp_path / "self").symlink_to("self")
    (tmp_path / "esc\x1b[2J\n").touch()
    (odd := tmp_path / os.fsdecode(b"z\xe9")).touch()
    async with drive(tree := FileTree(tmp_path)) as pilot:
        await pilot.press("right")
        await pilot.press("right", "right")
        await pilot.press("end")
        assert texts(pilot) == [
            " ▾ dir",
            " │ ▾ up → ..  leads back to a folder above",
            "   broken → nowhere",
            "   esc␛[2J␊",
            "   self → self",
            "▌  z\\xe9",
        ]
        assert tree.value == odd


async def test_a_folder_that_cannot_be_read_says_why_and_is_tried_again(folder):
    async with drive(FileTree(folder)) as pilot:
        (folder / "src").rename(folder / "away")
        await pilot.press("right")
        assert texts(pilot)[0] == "▌▾ src  No such file or directory"
        (folder / "away").rename(folder / "src")
        await pilot.press("left", "right")
        assert texts(pilot)[:2] == ["▌▾ src", " │ ▸ deep"]


def test_a_bad_path_fails_at_the_call(folder):
    with pytest.raises(FileNotFoundError, match="nope"):
        FileTree(folder / "nope")
    with pytest.raises(NotADirectoryError, match="shows a folder"):
        FileTree(folder / "A2.py")
    for path in ("nope", "..", "A2.py/x"):
        with pytest.raises(ValueError, match="is not in this tree"):
            FileTree(folder).value = path
