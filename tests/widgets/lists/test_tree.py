import asyncio
import random

import pytest

import tuiframe as tf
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


async def test_a_search_shows_matches_inside_closed_nodes_with_their_ancestors():
    seen, loop = [], {"b.py": None}
    loop["again"] = loop
    tree = Tree([TreeNode("top", FILES), TreeNode("loop", loop)])
    tree.append(TreeNode("lazy", lambda node: 1 / 0))
    tree.on_highlight = lambda node: seen.append(node.text)
    async with drive(tree, rows=9, cols=22) as pilot:
        await pilot.type("/.PY\n")
        assert texts(pilot) == [
            " ▾ top",
            " │ ▾ src",
            " │ │ ▾ app",
            "▌│ │ │   a.py",
            " │ │ │   世界.py",
            " ▾ loop",
            " │   b.py",
            "/ .PY         3 found",
        ]
        await pilot.press("down", "escape")
        assert texts(pilot)[4:7] == ["▌│ │ │   世界.py", " │ │   size: 3", " │   README"]
        assert not tree.nodes[1].expanded
        await pilot.type("/nothing")
        assert texts(pilot) == ["/ nothing    no match"]
    assert seen[:2] == ["a.py", "世界.py"]


async def test_the_search_key_is_left_to_an_app_that_binds_it():
    pressed, app = [], tf.App(tree := Tree(FILES))
    app.bind("/", action=lambda: pressed.append(1))
    async with drive(app) as pilot:
        await pilot.type("/a")
    assert (pressed, tree.query) == ([1], "")


async def test_only_the_children_that_show_become_nodes():
    printed = set()

    class Leaf(int):
        def __str__(self):
            printed.add(int(self))
            return f"leaf {int(self)}"

    tree = Tree({"many": list(map(Leaf, range(50_000))), "last": None})
    async with drive(tree, rows=3) as pilot:
        await pilot.press("right", "end", "up")
        assert printed == {0, 1, 49_998, 49_999}
        tree.value.remove()
        await pilot.press("up", "left")
        assert (tree.value.text, len(printed)) == ("many", 5)


@pytest.mark.parametrize("loading", [False, True])
async def test_a_tree_that_is_moved_still_loads(loading):
    ready = asyncio.Event()

    async def load(node):
        await ready.wait()
        return [TreeNode(str(number)) for number in range(6000)]

    tree = Tree(node := TreeNode("root", load))
    async with drive(tf.Column(tf.Column(tree), other := tf.Column())) as pilot:
        node.expanded = True
        await pilot.settle() if loading else tree.value
        tree.remove()
        other.mount(tree)
        ready.set()
        await pilot.wait_for("│   0")
        assert node.children[-1].parent is node


@pytest.mark.parametrize("seed", range(3))
def test_the_rows_agree_with_a_plain_walk_after_any_changes(seed):
    rng, tree = random.Random(seed), Tree({"a": {"b": [1, [2, 3]], "c": None}, "d": [4, 5]})

    def walk(nodes, every=False):
        for node in nodes:
            yield node
            yield from walk(node.children if every or node.expanded else (), every)

    for step in range(400):
        node, chance = rng.choice([*walk(tree.nodes, every=True), tree.append("new")]), rng.random()
        if chance < 0.4:
            node.expanded = not node.expanded
        elif chance < 0.6:
            node.append(TreeNode(str(step), ["x", {"y": [1]}], expanded=rng.random() < 0.5))
        elif chance < 0.8:
            node.remove()
        elif chance < 0.85:
            node.children = node.children[::-1]
        else:
            tree.value = node
            assert tree.value is node
        assert tree.shown == list(walk(tree.nodes))
