"""Layout does only the work that a change needs, and comes to what a fresh layout would."""

import random

import pytest

import tuiframe as tf
from tuiframe.testing import drive
from tuiframe.widgets import Collapsible, Label, Panel, ScrollView, Tabs

SIZES = ["auto"] * 5 + [0, 3, 11, "1fr", "2fr", "30%"]
CHANGES = {
    "width": SIZES,
    "height": SIZES,
    "min_width": [0, 0, 6],
    "min_height": [0, 0, 2],
    "max_width": [None, None, 9],
    "max_height": [None, None, 3],
    "visible": [True, True, True, False],
    "text": ["", "a", "世界 wide", "some words that wrap " * 3, "x\ny\nz"],
    "gap": [0, 1],
    "padding": [0, 1, (0, 2)],
    "align": ["stretch", "stretch", "center", "end"],
    "justify": ["start", "center"],
    "columns": [1, 3, ["auto", "1fr"]],
    "min_column_width": [None, 10],
    "expanded": [True, False],
}


def tree(rng, depth):
    if not depth or rng.random() < 0.2:
        return rng.choice([Label(rng.choice(CHANGES["text"]))] * 4 + [tf.Widget()])
    kind = rng.choice([tf.Row, tf.Column, tf.Grid, Panel] * 2 + [ScrollView, Collapsible, Tabs])
    if kind in (ScrollView, Collapsible):
        return kind(tree(rng, depth - 1))
    children = [tree(rng, depth - 1) for _ in range(rng.randint(1, 4))]
    return Tabs({str(n): c for n, c in enumerate(children)}) if kind is Tabs else kind(*children)


def family(widget):
    yield widget
    for child in [widget.content] if isinstance(widget, ScrollView) else widget.children:
        yield from family(child)


@pytest.mark.parametrize("seed", range(25))
async def test_after_any_changes_the_layout_equals_a_fresh_one(seed):
    rng = random.Random(seed)
    app = tf.App(top := tf.Column(tree(rng, 4), tree(rng, 3)))
    async with drive(app, rows=30, cols=60) as pilot:
        for _ in range(12):
            for _ in range(4):
                widget = rng.choice(list(family(top)))
                names = [name for name in CHANGES if hasattr(widget, name)]
                name = rng.choice([n for n in names if n != "align" or "gap" in names])
                setattr(widget, name, rng.choice(CHANGES[name]))
                if isinstance(widget, tf.Column | tf.Row) and rng.random() < 0.3:
                    widget.mount(tree(rng, 1), index=0)
                    widget.children[-1].remove()
                await pilot.settle()
            kept = [widget.bounds for widget in family(top)]
            app.theme = app.theme  # This drops all that is remembered.
            await pilot.settle()
            assert kept == [widget.bounds for widget in family(top)]


class Counted(Label):
    calls = 0

    def measure(self, rows, cols):
        self.calls += 1
        return super().measure(rows, cols)

    def draw(self, plane):
        self.calls += 1
        super().draw(plane)


@pytest.mark.parametrize(
    "hold",
    [
        lambda labels: tf.Grid(*labels, columns=5),
        lambda labels: tf.Column(*(tf.Row(*labels[at : at + 5]) for at in range(0, 50, 5))),
        lambda labels: ScrollView(tf.Column(*labels)),
    ],
    ids=["grid", "rows", "scroll view"],
)
async def test_a_change_leaves_the_other_labels_alone(hold):
    labels = [Counted("text", width="1fr") for _ in range(50)]
    async with drive(hold(labels)) as pilot:
        before = [label.calls for label in labels]
        labels[7].text = "a longer text"
        await pilot.settle()
        assert [at for at, label in enumerate(labels) if label.calls != before[at]] == [7]


class Sized(tf.Widget):
    wanted = tf.state((None, None))

    def measure(self, rows, cols):
        return self.wanted


@pytest.mark.parametrize("limits", [{}, {"min_height": 2}, {"max_height": 4}])
async def test_a_leaf_goes_from_filling_to_a_size_and_back(limits):
    leaf = Sized(**limits)
    async with drive(tf.Column(leaf, Label("below")), rows=9) as pilot:
        for rows in (0, None, 2, 1, 5, 4, None, 0, 3):
            leaf.wanted = rows, None
            await pilot.settle()
            least, most = limits.get("min_height", 0), limits.get("max_height", 8)
            assert leaf.size[0] == min(max(8 if rows is None else rows, least), most), rows


@pytest.mark.parametrize("wrong", [None, (), 3])
async def test_a_measure_that_goes_wrong_later_is_named(wrong):
    async def use():
        async with drive(tf.Column(leaf := Sized())) as pilot:
            leaf.wanted = wrong
            await pilot.settle()

    with pytest.raises(TypeError, match=r"Sized\.measure gave"):
        await use()


@pytest.mark.parametrize("kind", [tf.Column, tf.Row, tf.Grid, Panel, ScrollView])
async def test_widgets_nest_to_the_stated_depth(kind):
    widget = inner = Counted("deep")
    levels = 2 if kind is ScrollView else 1  # It has a window of its own inside.
    for _ in range(499 // levels):
        widget = kind(widget)
    async with drive(widget, rows=4, cols=12):
        assert inner.plane is not None
    assert inner.calls < 5000
    with pytest.raises(ValueError, match="nest to 500 levels"):
        tf.Column(tf.Column(widget))


@pytest.mark.parametrize("kind", [tf.Column, tf.Row, tf.Grid, Panel])
async def test_a_container_stops_at_its_childs_maximum(kind):
    box, below = kind(tf.Widget(max_height=3)), tf.Widget()
    async with drive(tf.Column(box, below), rows=20, cols=10):
        assert box.size[0] == 3 + 2 * box.inset
        assert below.size[0] == 20 - box.size[0]


@pytest.mark.parametrize(("cols", "across"), [(9, 1), (20, 1), (21, 2), (80, 5), (200, 5)])
async def test_a_grid_has_as_many_columns_as_fit(cols, across):
    labels = [Label("x") for _ in range(5)]
    async with drive(tf.Grid(*labels, min_column_width=10, gap=1), rows=10, cols=cols):
        top = [label.bounds for label in labels if label.bounds.y == 0]
        assert (len(top), top[-1].x + top[-1].cols) == (across, cols)
