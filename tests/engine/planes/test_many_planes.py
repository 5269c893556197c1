"""Screens of many small planes, which take other routes than a few large ones."""

import gc
import random
import weakref

import pytest

import tuiframe as tf
from tests.support.wire import Wire
from tuiframe import Cell, Color, draw
from tuiframe.engine import hosting
from tuiframe.engine.cell_layout import intern

ROWS, COLS = 18, 60
NARROW = ["12.5 ms", "7", "a longer line of text", "▁▃█▌", "━━╸", " ", ""]
WIDE = ["世界", "e\u0301x", "👍🏽!"]


class Dashboard:
    """Labels in boxes and in a scrolling list. Mostly they are redrawn; at times anything goes."""

    def __init__(self, seed, pile):
        self.random, self.pile = random.Random(seed), pile
        self.words = NARROW + WIDE * (seed % 2)
        root = pile.new_plane(ROWS, COLS)
        root.base = Cell(self.random.choice(["", " ", "."]), bg=self.color("blend"))
        self.labels = []
        for at in range(16):
            panel = root.new_plane(4, 11, y=at // 4 * 4, x=at % 4 * 11)
            panel.clip_children = at % 3 > 0
            draw.box(panel, fg=self.color())
            self.labels.append(panel.new_plane(2, 9, y=1, x=1))
        window = root.new_plane(12, 12, y=2, x=46)
        window.clip_children = True
        self.list = window.new_plane(70, 12)
        self.list.clip_children = seed % 3 > 0
        self.labels += [self.list.new_plane(1, 14, y=y) for y in range(70)]
        for label in self.labels:
            self.redraw(label)

    def color(self, *alphas):
        value = self.random.choice(["#c01020", "#20c0f0", Color.indexed(3), None, None])
        return value and Color(value, alpha=self.random.choice(["opaque", *alphas]))

    def redraw(self, plane):
        pick = self.random.choice
        if pick([True, True, False]):
            plane.erase()
        look = {"fg": self.color(), "bg": self.color(), "style": pick([None, "bold"])}
        link = pick([None] * 9 + ["https://a.example"])
        plane.put_text(pick([0, 0, 1]), pick([0, 0, 3, -1]), pick(self.words), **look, link=link)

    def disturb(self):
        pick, between = self.random.choice, self.random.randint
        planes = self.pile.planes[1:]
        plane, other = self.random.sample([*planes[:45], *planes[-4:]], 2)
        y, x = between(-1, 3), between(-3, 8)
        look = {"fg": self.color("blend", "high_contrast"), "bg": self.color("blend")}
        actions = [
            lambda: plane.move_to(y, x),
            lambda: plane.move_by(pick([-1, 0, 1]), pick([-1, 1])),
            lambda: plane.resize(between(0, 4), between(0, 14)),
            lambda: plane.put_text(y, x, pick(self.words), **look),
            lambda: draw.fill(plane, glyph="#", bg=self.color()),
            lambda: setattr(plane, "base", Cell(pick(["", " ", "."]), **look)),
            lambda: setattr(plane, "visible", not plane.visible),
            lambda: setattr(plane, "clip_children", not plane.clip_children),
            lambda: setattr(plane, "opacity", pick([0, 0.4, 1])),
            lambda: self.labels.insert(0, plane.new_plane(2, 9, y=y, x=x)),
            lambda: self.labels.insert(0, self.pile.new_plane(3, 20, y=4 * y, x=5 * x)),
            lambda: self.labels.insert(0, pick(self.list.children).new_plane(1, 5, y=-9 * y)),
            lambda: pick([plane.move_above, plane.move_below])(other),
            lambda: plane.children or plane.reparent(pick([other, self.list])),
            lambda: plane.children or plane.destroy(),
            plane.erase,
            *[lambda: self.list.move_to(between(-60, 3), pick([0, 0, -1]))] * 3,
        ]
        pick(actions)()
        self.labels = [label for label in self.labels if not label.destroyed]

    def step(self):
        for _ in range(self.random.choice([0, 0, 1, 2])):
            self.disturb()
        for label in self.random.sample(self.labels[:40], self.random.choice([1, 3, 12, 40])):
            self.redraw(label)
        if self.random.random() < 0.1:
            self.disturb()


def shown_part(plane):
    """Where a plane lies in its pile and what shows of it, from the documented rules alone."""
    lineage = [plane]
    while lineage[0].parent is not None:
        lineage.insert(0, lineage[0].parent)
    y = x = top = left = 0
    bottom, right = plane.pile.size
    for each in lineage:
        y, x = y + each.y, x + each.x
        if each.clip_children or each is plane:
            top, left = max(top, y), max(left, x)
            bottom, right = min(bottom, y + each.rows), min(right, x + each.cols)
    shows = top < bottom and left < right and all(p.visible and p.opacity for p in lineage)
    return (y, x), (top - y, left - x, bottom - top, right - left) if shows else (0, 0, 0, 0)


@pytest.mark.parametrize("seed", range(12))
def test_incremental_frames_equal_whole_ones(seed):
    scene, twin = (Dashboard(seed, tf.Pile(ROWS, COLS)) for _ in range(2))
    frames = []
    for _ in range(60):
        scene.step()
        twin.step()
        twin.pile._damage_all()
        frames.append((scene.pile.render(), twin.pile.render()))
        if seed % 3 == 0:  # A frame that was read starts a new log of patches.
            frames[-1][0].lines()
    for step, (frame, whole) in enumerate(frames):
        assert frame.lines() == whole.lines(), step
        assert frame == whole, step
    for plane in scene.pile.planes:
        assert (plane.translate(0, 0), plane.exposed) == shown_part(plane)


@pytest.mark.parametrize("seed", range(4))
def test_many_layers_at_once_equal_one_after_another(seed, monkeypatch):
    scene = Dashboard(seed, tf.Pile(ROWS, COLS))
    for _ in range(30):
        scene.step()
    for label in scene.labels[::3]:
        label.base = Cell(" ", bg=scene.color())
    together = scene.pile.render()
    monkeypatch.setattr("tuiframe.engine.compositor._MANY_LAYERS", 10_000)
    scene.pile._damage_all()
    assert scene.pile.render() == together


@pytest.mark.parametrize("seed", range(6))
async def test_the_emulator_shows_each_frame(seed):
    wire = Wire(ROWS, COLS, name=b"ghostty" if seed < 3 else b"mintty")
    async with tf.Engine(wire.terminal, inline=ROWS if seed % 3 == 2 else None) as engine:
        scene, twin = Dashboard(seed, engine.new_pile()), Dashboard(seed, engine.new_pile())
        for step in range(25):
            scene.step()
            twin.step()
            await engine.render(scene.pile)
            if step % 8 == 0:
                wire.screen.assert_shows(twin.pile.render())


@pytest.mark.parametrize("seed", range(6))
async def test_redrawing_any_share_of_the_same_planes_shows_each_frame(seed):
    wire, rng = Wire(ROWS, COLS, name=b"ghostty" if seed < 3 else b"mintty"), random.Random(seed)
    async with tf.Engine(wire.terminal) as engine:
        scene, twin = Dashboard(seed, engine.new_pile()), Dashboard(seed, engine.new_pile())
        for step in range(50):
            count = rng.choice([1, 2, 9, 22, 24, 26, 26])
            for each in (scene, twin):
                each.words = (
                    each.words[:2] if step > 25 else each.words
                )  # So that old texts return.
                for label in each.random.sample(each.labels[:26], count):
                    each.redraw(label)
            twin.pile._damage_all()
            await engine.render(scene.pile)
            assert engine.frame == twin.pile.render(), step
            if step % 7 == 0:
                wire.screen.assert_shows(engine.frame)


def test_a_redrawn_label_leaves_the_other_planes_alone(monkeypatch):
    pile = tf.Pile(60, 200)
    labels = [pile.new_plane(1, 10, y=at // 20, x=at % 20 * 10) for at in range(1200)]
    for text in ("one", "two"):
        for label in labels:
            label.put_text(0, 0, text)
        pile.render()
    monkeypatch.setattr("tuiframe.engine.layers.composite", None)
    for label in labels[::200]:
        label.erase()
        label.put_text(0, 1, "x")
    assert pile.render().lines()[10].startswith(" x        two")


@pytest.mark.parametrize("changing", [2, 40])
def test_labels_over_even_and_patterned_grounds_stay_right_over_many_frames(changing):
    def scene():
        pile = tf.Pile(10, 60)
        ground = pile.new_plane(10, 60)
        ground.base = Cell(" ", bg="navy")
        draw.fill(ground, (0, 0, 3, 60), glyph=".", bg=["red", "blue"])
        pile.new_plane(3, 25, y=5).base = Cell(bg=Color("white", alpha="blend"))
        return pile, [pile.new_plane(1, 9, y=at // 6, x=at % 6 * 10) for at in range(60)]

    (pile, labels), (twin, twins), rng = scene(), scene(), random.Random(changing)
    for frame in range(400):
        for at in rng.sample(range(60), changing):
            text, fg = "x" * rng.randrange(10), rng.choice([None, "lime"])
            for label in labels[at], twins[at]:
                label.erase()
                label.put_text(0, 0, text, fg=fg)
                if frame in range(100, 130) and at % 7 == 0:
                    label.move_to(label.y, at % 6 * 10 + frame % 2)
        shown = pile.render()
        if frame % 133 == 0:  # Seldom, so that a long log of changes is played back.
            twin._damage_all()
            assert shown == twin.render(), frame


def test_a_cluster_is_let_go_once_no_frame_shows_it():
    pile = tf.Pile(4, 40)
    label = pile.new_plane(1, 8)
    pile.render()
    label.put_text(0, 0, "q\u0301\u0302")
    handle = weakref.ref(intern("q\u0301\u0302"))
    for number in range(600):
        assert pile.render().lines()[0].startswith("q\u0301")
        label.put_text(0, 0, "q\u0301" + chr(0x303 + number // 30) + chr(0x303 + number % 30))
    gc.collect()
    assert handle() is None


def test_stacking_keeps_its_order_however_many_go_into_one_place():
    rng, pile = random.Random(1), tf.Pile(1, 1)
    expected = [pile.new_plane(1, 1) for _ in range(3)]
    for turn in range(900):
        plane, at = pile.new_plane(1, 1), [1, len(expected) - 1, rng.randrange(1, 4)][turn // 300]
        plane.move_above(expected[at - 1])
        expected.insert(at, plane)
    assert list(pile.planes) == expected
    assert [plane.above for plane in expected] == [*expected[1:], None]


async def test_a_host_stacks_children_in_tree_order_and_learns_what_came_into_view():
    engine = tf.Engine(Wire(2, 4).terminal)
    pile = hosting.new_hosted_pile(engine, lambda: None)
    pile.resize(2, 4)
    column = pile.new_plane(100, 4)
    last = hosting.new_child(column, 50, 0, 1, 4)
    first = hosting.new_child(column, 0, 0, 1, 4)
    inner = hosting.new_child(first, 0, 0, 1, 4)
    middle = hosting.new_child(column, 1, 0, 1, 4, above=first)
    assert pile.planes == (column, first, inner, middle, last)
    assert set(hosting.take_exposed(pile)) == {column, first, inner, middle}
    column.move_to(-50, 0)
    assert set(hosting.take_exposed(pile)) == {last}
    hosting.stack_above(last, first)
    assert pile.planes == (column, first, inner, last, middle)


def test_a_redrawn_plane_grows_beyond_the_edge_that_it_had_reached():
    pile = tf.Pile(2, 12)
    plane = pile.new_plane(1, 4, y=1, x=8)
    for text, size in ("a", (1, 4)), ("b", (1, 4)), ("c", (3, 9)), ("d", (3, 9)):
        plane.erase()
        plane.resize(*size)
        plane.put_text(0, 0, text * 9)
        assert pile.render().lines()[1] == " " * 8 + text * 4
