import asyncio

import pytest

from tuiframe.testing import drive
from tuiframe.widgets import Tree, TreeNode

FILES = {"src": {"app": ["a.py", "世界.py"], "size": 3}, "README": None}


def texts(pilot):
    return [line.rstrip() for line in pilot.lines() if line.strip()]


async def test_arrow_keys_open_enter_leave_and_close():
    events = []
    tree = Tree(
        FILES,
        on_expand=lambda node: events.append(f"+{node.text}"),
        on_collapse=lambda node: events.append(f"-{node.text}"),
        on_select=lambda node: events.append(node.text),
    )
    async with drive(tree, rows=7, cols=20) as pilot:
        await pilot.press(*["right"] * 5, "enter")
        assert texts(pilot) == [
            " ▾ src",
            " │ ▾ app",
            "▌│ │   a.py",
            " │ │   世界.py",
            " │   size: 3",
            "   README",
        ]
        await pilot.press(*["left"] * 5)
        assert texts(pilot) == ["▌▸ src", "   README"]
    assert events == ["+src", "+app", "a.py", "-app", "-src"]


async def test_a_click_on_the_arrow_toggles_and_one_on_the_label_does_not():
    tree = Tree(FILES)
    async with drive(tree) as pilot:
        await pilot.click("src")
        assert not tree.value.expanded
        await pilot.click("▸")
        await pilot.click("app", clicks=2)
        assert len(texts(pilot)) == 6


async def test_children_are_loaded_once_when_first_wanted():
    calls = []

    def load(node):
        calls.append(node.data)
        return [TreeNode(str(node.data + 1), load, data=node.data + 1)]

    tree = Tree(TreeNode("0", load, data=0))
    async with drive(tree) as pilot:
        assert calls == []
        await pilot.press("space", "space", "space", "down", "space")
        assert (calls, texts(pilot)) == ([0, 1], [" ▾ 0", "▌│ ▾ 1", " │ │ ▸ 2"])
        tree.nodes[0].reload()
        await pilot.settle()
        assert calls == [0, 1, 0]


async def test_a_coroutine_loads_while_the_tree_goes_on_working():
    ready = asyncio.Event()

    async def load(node):
        await ready.wait()
        return ["x", "y"]

    tree = Tree([TreeNode("slow", load), TreeNode("none", lambda node: None, expanded=True)])
    async with drive(tree) as pilot:
        await pilot.press("right", "down")
        assert texts(pilot) == [" ▾ slow  loading…", "▌▾ none  empty"]
        ready.set()
        await pilot.settle()
        assert texts(pilot) == [" ▾ slow", " │   x", " │   y", "▌▾ none  empty"]


async def test_an_os_error_shows_and_opening_again_retries(tmp_path):
    folder = tmp_path / "later"
    tree = Tree(TreeNode("dir", lambda node: [path.name for path in folder.iterdir()]))
    async with drive(tree) as pilot:
        await pilot.press("space")
        assert texts(pilot) == ["▌▾ dir  No such file or directory"]
        (folder / "file").mkdir(parents=True)
        await pilot.press("space", "space")
        assert texts(pilot) == ["▌▾ dir", " │   file"]


async def test_any_other_error_ends_the_app():
    with pytest.raises(ZeroDivisionError):
        async with drive(Tree(lambda node: [1 / 0])):
            pass


async def test_the_program_changes_nodes_and_the_cursor_keeps_to_its_own():
    tree = Tree(FILES)
    async with drive(tree, rows=9) as pilot:
        source = tree.nodes[0]
        tree.value = leaf = source.children[0].children[1]
        source.children[0].children[0].remove()
        source.append("new").text = "newer"
        await pilot.settle()
        assert texts(pilot)[2:5] == ["▌│ │   世界.py", " │   size: 3", " │   newer"]
        assert (leaf.parent.parent, source.parent) == (source, None)
        source.expanded = False
        assert tree.value is source


async def test_huge_deep_and_circular_data():
    loop = {}
    loop["again"] = loop
    deep = leaf = TreeNode("leaf")
    for _ in range(2000):
        deep = TreeNode("level", [deep], expanded=True)
    tree = Tree([loop, range(3), deep, *map(str, range(100_000))])
    async with drive(tree, rows=5, cols=20) as pilot:
        await pilot.press(*["right"] * 6, "end")
        assert tree.value.text == "99999"
        tree.value = leaf
        await pilot.settle()
        assert "leaf" in "".join(pilot.lines())


def test_bad_input_fails_at_the_call():
    child = TreeNode("child")
    parent = TreeNode("parent", [child])
    with pytest.raises(TypeError, match="children are a list"):
        TreeNode("a", "abc")
    with pytest.raises(ValueError, match="has a parent already"):
        TreeNode("other", [child])
    with pytest.raises(ValueError, match="child of itself"):
        child.append(parent)
    with pytest.raises(ValueError, match="not a node of this tree"):
        Tree().value = child
