import tracemalloc

import numpy as np
import pytest

import tuiframe as tf
from tests.engine.text.samples import blank
from tuiframe import Cell, Color


def lettered(owner, letter, cols=1, x=0):
    plane = owner.new_plane(1, cols, x=x)
    plane.base = Cell(letter)
    return plane


def order(pile):
    return "".join(plane.base.glyph for plane in pile.planes)


def test_stacking():
    pile = tf.Pile(1, 1)
    a, b, c = (lettered(pile, letter) for letter in "abc")
    for move, wanted in [
        (a.raise_to_top, "bca"),
        (c.lower_to_bottom, "cba"),
        (lambda: c.move_above(b), "bca"),
        (lambda: a.move_below(c), "bac"),
    ]:
        move()
        assert (order(pile), pile.render().lines()) == (wanted, [wanted[-1]])
    assert (a.below, a.above, b.below, c.above) == (b, c, None, None)


def test_a_family_restacks_together():
    pile = tf.Pile(1, 1)
    a, b = lettered(pile, "a"), lettered(pile, "b")
    child = lettered(a, "c")
    a.raise_to_top()
    assert order(pile) == "bac"
    a.move_above(child)
    assert order(pile) == "bca"
    with pytest.raises(ValueError, match="itself"):
        b.move_above(b)
    with pytest.raises(ValueError, match="different piles"):
        b.move_below(blank(1, 1))


def test_children_move_and_hide_with_their_parent():
    pile = tf.Pile(1, 6)
    parent = lettered(pile, "p", 2)
    child = lettered(parent, "c", 2, x=1)
    assert pile.render().lines() == ["pcc   "]
    parent.move_by(0, 2)
    assert (pile.render().lines(), child.x, child.translate(0, 0)) == (["  pcc "], 1, (0, 3))
    assert child.translate(0, 1, parent) == (0, 2)
    parent.clip_children = True
    assert (pile.render().lines(), child.exposed) == (["  pc  "], (0, 0, 1, 1))
    parent.visible = False
    assert pile.render().lines() == ["      "]


def test_reparenting_within_and_across_piles():
    here, there = tf.Pile(1, 5), tf.Pile(1, 5)
    a, b = lettered(here, "a"), lettered(here, "b", x=2)
    child = lettered(a, "c", x=1)
    here.render(), there.render()
    child.reparent(b)
    assert (here.render().lines(), a.children, child.parent) == (["a bc "], (), b)
    b.reparent(there)
    assert (here.render().lines(), there.render().lines()) == (["a    "], ["  bc "])
    assert (child.pile, b.parent, here.planes) == (there, None, (a,))


def test_a_refused_reparenting_changes_nothing():
    root = blank(1, 1)
    child = root.new_plane(1, 1)
    grandchild = child.new_plane(1, 1)
    for parent in (child, grandchild):
        with pytest.raises(ValueError, match="itself or of its descendant"):
            child.reparent(parent)
    with pytest.raises(TypeError, match="Plane or a Pile"):
        child.reparent(None)
    assert (root.children, child.parent) == ((child,), root)


USES = {
    "put_text": lambda plane: plane.put_text(0, 0, "a"),
    "put_array": lambda plane: plane.put_array(0, 0, "a"),
    "set": lambda plane: plane.__setitem__((0, 0), Cell("a")),
    "get": lambda plane: plane[0, 0],
    "base": lambda plane: setattr(plane, "base", Cell()),
    "erase": lambda plane: plane.erase(),
    "lines": lambda plane: plane.lines(),
    "scroll": lambda plane: plane.scroll(1),
    "move": lambda plane: plane.move_by(1, 1),
    "resize": lambda plane: plane.resize(1, 1),
    "raise": lambda plane: plane.raise_to_top(),
    "above": lambda plane: plane.above,
    "child": lambda plane: plane.new_plane(1, 1),
    "duplicate": lambda plane: plane.duplicate(),
    "translate": lambda plane: plane.translate(0, 0),
    "merge from": lambda plane: plane.merge_down(blank(1, 1)),
    "merge onto": lambda plane: blank(1, 1).merge_down(plane),
    "adopt": lambda plane: blank(1, 1).reparent(plane),
    "box": lambda plane: tf.draw.box(plane),
}


@pytest.mark.parametrize("use", USES.values(), ids=USES)
def test_a_destroyed_family_is_gone_and_says_so(use):
    pile = tf.Pile(1, 2)
    parent = lettered(pile, "p")
    child = lettered(parent, "c", x=1)
    pile.render()
    parent.destroy()
    parent.destroy()
    assert (pile.render().lines(), pile.planes, child.destroyed) == (["  "], (), True)
    with pytest.raises(RuntimeError, match="destroyed"):
        use(child)


def test_resize_keeps_content():
    plane = blank(2, 4)
    plane.put_text(0, 0, "ab世")
    plane.put_text(1, 0, "cdef")
    plane.resize(3, 3)
    assert plane.lines() == ["ab ", "cde", "   "]
    plane.resize(2, 3, keep=(1, -1))
    assert plane.lines() == [" cd", "   "]
    plane.resize(0, 0)
    assert (plane.lines(), plane.pile.render().lines()) == ([], ["    "] * 2)
    with pytest.raises(ValueError, match="negative"):
        plane.resize(-1, 1)


def test_a_refused_resize_loses_nothing():
    plane = blank(1, 2)
    plane.put_text(0, 0, "ab")
    with pytest.raises(TypeError):
        plane.resize(1, 1, keep=(0.5, 0))
    assert plane.lines() == ["ab"]


def test_resize_callbacks():
    parent, calls = blank(1, 1), []
    child = parent.new_plane(1, 1)
    parent.on_parent_resize = lambda plane: plane.resize(*plane.pile.size)
    parent.on_resize = lambda plane: calls.append(("parent", plane.size))
    child.on_parent_resize = lambda plane: calls.append(("child", plane.parent.size))
    parent.pile.resize(2, 3)
    parent.resize(2, 3)
    assert calls == [("parent", (2, 3)), ("child", (2, 3))]


def test_a_duplicate_is_independent():
    plane = blank(1, 4)
    plane.base = Cell(".", bg="#112233")
    plane.put_text(0, 0, "🇯🇵", link="https://a.example")
    before, twin = plane.pile.render(), plane.duplicate()
    plane.erase()
    assert plane.pile.render() == before
    assert (twin.below, twin.lines()) == (plane, ["🇯🇵  "])


def test_erase_scroll_and_read_back():
    plane = blank(3, 4)
    for y, row in enumerate(["ab世", "cdef", "ghij"]):
        plane.put_text(y, 0, row)
    assert plane.lines((0, 1, 2, 2)) == ["b ", "de"]
    plane.erase((0, 3, 2, 9))
    assert (plane.lines(), plane[1, 3]) == (["ab  ", "cde ", "ghij"], Cell())
    plane.scroll(-1)
    assert plane.pile.render().lines() == ["    ", "ab  ", "cde "]
    with pytest.raises(IndexError, match="outside"):
        plane[-1, 0]


def test_alignment():
    plane = blank(3, 6)
    plane.put_text(0, 0, "世", align="center")
    plane.put_text(1, 0, "ab", align="right")
    plane.put_text(2, 1, "ab", align="right", width=4)
    assert plane.lines() == ["  世  ", "    ab", "   ab "]


def test_bulk_assignment():
    plane = blank(2, 3)
    plane.put_text(0, 0, "...")
    ramp = np.array([[10, 0, 0], [20, 0, 0], [30, 0, 0]])
    plane.put_array(
        0, 0, np.array([["a", "", "e\u0301"], ["█", "\x1b", "c"]]), fg=ramp, bg="#010203"
    )
    assert plane.pile.render().lines() == ["a.e\u0301", "█␛c"]
    assert plane[1, 2] == Cell("c", fg=(30, 0, 0), bg="#010203")
    plane.put_array(-1, 1, np.full((2, 9), 0x2801), bg=np.array([9, 9, 9, 0]))
    assert (plane.lines()[0], plane[0, 1].bg.alpha) == ("a⠁⠁", tf.Alpha.TRANSPARENT)


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"glyphs": np.array([["世"]])}, ValueError, "not one column wide"),
        ({"glyphs": np.array([[-1]])}, ValueError, "code point"),
        ({"glyphs": np.zeros((1, 1))}, TypeError, "code points or strings"),
        ({"fg": np.zeros((1, 1, 3))}, TypeError, "integers"),
        ({"fg": np.full((1, 1, 3), 256)}, ValueError, "0 to 255"),
        ({"glyphs": np.ones((2, 2), int), "fg": np.zeros((3, 3, 3), int)}, ValueError, "2-D block"),
    ],
)
def test_bad_arrays_are_named(options, error, words):
    with pytest.raises(error, match=words):
        blank(2, 2).put_array(0, 0, **options)


def test_a_plane_costs_sixteen_bytes_a_cell():
    pile = tf.Pile(1, 1)
    tracemalloc.start()
    try:
        tf.draw.fill(pile.new_plane(500, 500), glyph="a", fg=Color("#123456"))
        held = tracemalloc.get_traced_memory()[0]
    finally:
        tracemalloc.stop()
    assert held < 16 * 500 * 500 + 500_000
