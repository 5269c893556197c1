import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tuiframe as tf
from tuiframe.testing import drive
from tuiframe.widgets import Label


class Fill(tf.Widget):
    def __init__(self, glyph, **options):
        super().__init__(**options)
        self.glyph = glyph

    def draw(self, plane):
        tf.draw.fill(plane, glyph=self.glyph)


async def shown(widget, rows, cols):
    async with drive(widget, rows=rows, cols=cols) as pilot:
        return pilot.lines()


@pytest.mark.parametrize(
    ("options", "line"),
    [
        ([{}, {}], "aaaaaabbbbbb"),
        ([{"width": 2}, {}], "aabbbbbbbbbb"),
        ([{"width": "25%"}, {}], "aaabbbbbbbbb"),
        ([{"width": "1fr"}, {"width": "2fr"}, {"width": "3fr"}], "aabbbbcccccc"),
        ([{"max_width": 2}, {}, {}], "aabbbbbccccc"),
        ([{"min_width": 8}, {}, {}], "aaaaaaaabbcc"),
        ([{"min_width": 7}, {"max_width": 1}, {}], "aaaaaaabcccc"),
        ([{"width": 3, "min_width": 4}, {"width": "90%", "max_width": 2}], "aaaabb      "),
        ([{"width": 10}, {"width": 10}, {}], "aaaaaaaaaabb"),
        ([{"width": 0}, {"visible": False}, {}], "cccccccccccc"),
    ],
)
async def test_sizes_share_a_row_and_a_column_alike(options, line):
    row = tf.Row(*(Fill(glyph, **each) for glyph, each in zip("abc", options, strict=False)))
    assert await shown(row, 1, 12) == [line]
    turned = [{k.replace("width", "height"): v for k, v in each.items()} for each in options]
    column = tf.Column(*(Fill(glyph, **each) for glyph, each in zip("abc", turned, strict=False)))
    assert await shown(column, 12, 1) == list(line)


async def test_halves_fill_an_odd_width():
    assert await shown(tf.Row(Fill("a", width="50%"), Fill("b", width="50%")), 1, 5) == ["aaabb"]


async def test_content_sizes_follow_the_content():
    label = Label("hi")
    layout = tf.Column(tf.Row(label, Fill("."), height="auto"), Fill("#", height=1))
    async with drive(layout, rows=3, cols=6) as pilot:
        assert pilot.lines() == ["hi....", "  ....", "######"]
        label.text = "four"
        await pilot.settle()
        assert pilot.lines() == ["four..", "    ..", "######"]


async def test_wrapped_text_takes_the_rows_that_it_needs():
    label = Label("one two")
    async with drive(tf.Column(tf.Column(label), Fill("#")), rows=4, cols=7) as pilot:
        assert pilot.lines() == ["one two", "#######", "#######", "#######"]
        label.text += " three"
        await pilot.settle()
        assert pilot.lines() == ["one two", "three  ", "#######", "#######"]
        await pilot.resize(4, 5)
        assert pilot.lines() == ["one  ", "two  ", "three", "#####"]


async def test_the_largest_content_gives_way_first():
    column = tf.Column(Label("1\n2\n3\n4\n5\n6"), Label("end"))
    assert await shown(column, 4, 3) == ["1  ", "2  ", "3… ", "end"]


async def test_a_filling_container_gets_at_least_what_its_content_needs():
    column = tf.Column(tf.Row(Fill("."), Fill("q", width=1, height=3)), Fill("#"))
    assert await shown(column, 4, 3) == ["..q", "..q", "..q", "###"]


async def test_gap_and_padding():
    row = tf.Row(Fill("a"), Fill("b"), gap=2, padding=(1, 2, 0, 1))
    assert await shown(row, 3, 9) == [
        "         ",
        " aa  bb  ",
        " aa  bb  ",
    ]


@pytest.mark.parametrize(
    ("align", "justify", "lines"),
    [
        ("start", "start", ["ab    ", "      ", "      "]),
        ("center", "center", ["      ", "  ab  ", "      "]),
        ("right", "bottom", ["      ", "      ", "    ab"]),
    ],
)
async def test_alignment(align, justify, lines):
    assert await shown(tf.Column(Label("ab"), align=align, justify=justify), 3, 6) == lines


async def test_a_grid():
    wide, tall = Fill("w"), Fill("t")
    grid = tf.Grid(
        *(wide, tall, Label("abc"), Fill("x"), Fill("y")),
        columns=["auto", "1fr", 2],
        rows=[1, "1fr"],
        spans={wide: (1, 2), tall: (2, 1)},
        gap=1,
    )
    assert await shown(grid, 5, 10) == [
        "wwwwwww tt",
        "        tt",
        "abc xxx tt",
        "          ",
        "yyy       ",
    ]


async def test_a_grid_of_content_is_as_tall_as_its_content_and_can_change():
    grid = tf.Grid(*map(Label, "abc"), columns=2, align="end")
    async with drive(tf.Column(grid, Fill("#")), rows=3, cols=6) as pilot:
        assert pilot.lines() == ["  a  b", "  c   ", "######"]
        grid.columns = 3
        await pilot.settle()
        assert pilot.lines() == [" a b c", "######", "######"]


async def test_mounting_removing_and_hiding_at_run_time():
    a, b, c = map(Fill, "abc")
    row = tf.Row(a, b)
    async with drive(row, rows=1, cols=6) as pilot:
        for change, line in [
            (lambda: row.mount(c, index=0), "ccaabb"),
            (a.remove, "cccbbb"),
            (lambda: setattr(c, "visible", False), "bbbbbb"),
            (lambda: row.mount(a), "bbbaaa"),
            (lambda: setattr(c, "visible", True), "ccbbaa"),
            (lambda: setattr(b, "width", 4), "cbbbba"),
        ]:
            change()
            await pilot.settle()
            assert pilot.lines() == [line]
        assert (row.children, a.parent, row.parent) == ((c, b, a), row, None)
        assert (b.size, b.bounds) == ((1, 4), (0, 1, 1, 4))


async def test_a_container_of_ones_own_stacks_clips_and_omits():
    class Cards(tf.Widget):
        order = tf.state([0, 1])

        def arrange(self, rows, cols):
            for at in self.order:
                yield self.children[at], (0, 2 * at, 1, 4)

    cards = Cards(width=5)
    for glyph in "ab":
        cards.mount(tf.Row(Fill(glyph)))
    async with drive(cards, rows=1, cols=7) as pilot:
        for order, line in [([0, 1], "aabbb  "), ([1, 0], "aaaab  "), ([1], "  bbb  ")] * 2:
            cards.order = order
            await pilot.settle()
            assert pilot.lines() == [line]


async def test_a_widget_composed_of_others_measures_as_its_content():
    class Pair(tf.Widget):
        def compose(self):
            return tf.Row(Label("a"), Label("b"), gap=1)

    assert await shown(tf.Row(Pair(), Fill(".")), 1, 5) == ["a b.."]


async def test_planes_made_in_draw_lie_under_later_widgets_and_do_not_pile_up():
    class Layered(tf.Widget):
        at = tf.state(0)

        def draw(self, plane):
            plane.new_plane(1, 3, x=self.at).put_text(0, 0, "top")

    stack = tf.Widget()
    layered, _ = stack.mount(Layered()), stack.mount(Label("X"))
    async with drive(stack, rows=1, cols=5) as pilot:
        planes = len(layered.plane.pile.planes)
        for at, line in [(2, "X top"), (0, "Xop  ")]:
            layered.at = at
            await pilot.settle()
            assert pilot.lines() == [line]
        assert len(layered.plane.pile.planes) == planes


SIZES = st.sampled_from(["auto", "1fr", "2.5fr", "30%", "33.3%", 0, 1, 4])
LIMITS = st.tuples(SIZES, st.integers(0, 4), st.none() | st.integers(4, 9))


@settings(max_examples=60)
@given(st.lists(LIMITS, min_size=1, max_size=6), st.integers(0, 40), st.integers(0, 2))
def test_a_row_keeps_its_limits_and_leaves_no_room_unused(limits, cols, gap):
    children = [Fill("x", width=size, min_width=low, max_width=high) for size, low, high in limits]
    regions = [region for _, region in tf.Row(*children, gap=gap).arrange(1, cols)]
    edge = -gap
    for (_, x, _, width), (_, low, high) in zip(regions, limits, strict=True):
        assert x == edge + gap
        assert low <= width <= (high or 99)
        edge = x + width
    if any(size in ("auto", "1fr", "2.5fr") and high is None for size, _, high in limits):
        assert edge >= cols


@pytest.mark.parametrize(
    ("make", "error", "words"),
    [
        (lambda: Fill("a", width="wide"), ValueError, "'wide' is not a size"),
        (lambda: Fill("a", height=-1), ValueError, "negative"),
        (lambda: Fill("a", width=1.5), TypeError, "whole number"),
        (lambda: Fill("a", colour="red"), TypeError, "Fill has no option 'colour'"),
        (lambda: tf.Row(padding=(1, 2, 3)), ValueError, "one, two or four"),
        (lambda: tf.Row(align="middling"), ValueError, "middling"),
        (lambda: tf.Row("text"), TypeError, "wrap text in a Label"),
        (lambda: tf.Row(Label), TypeError, r"Label\(\)"),
        (lambda: tf.Row(*[Label()] * 2), ValueError, "already mounted"),
        (lambda: (row := tf.Row()).mount(row), ValueError, "in itself"),
        (lambda: tf.Grid(columns=0), ValueError, "at least one column"),
        (lambda: tf.Grid(spans={Label(): (1, 1)}), ValueError, "not a child"),
    ],
)
def test_bad_layout_is_refused_where_it_is_written(make, error, words):
    with pytest.raises(error, match=words):
        make()


async def test_a_widget_that_draws_its_bounds_is_redrawn_when_it_moves():
    class Ruler(tf.Widget):
        def draw(self, plane):
            plane.put_text(0, 0, str(self.bounds.x))

    spacer = Fill(".", width=1)
    async with drive(tf.Row(spacer, tf.Row(Ruler(), width=1)), rows=1, cols=4) as pilot:
        spacer.width = 3
        await pilot.settle()
        assert pilot.lines() == ["...3"]


async def test_widgets_that_move_and_resize_at_once_leave_nothing_behind():
    labels = [Label("x" * (at % 7 + 1)) for at in range(60)]
    rows = [tf.Row(*labels[at : at + 5], gap=1) for at in range(0, 60, 5)]
    async with drive(tf.Column(*rows), rows=12, cols=50) as pilot:
        for step in range(1, 8):
            words = [str(step) * ((at * step + step) % 9 + 1) for at in range(60)]
            for label, word in zip(labels, words, strict=True):
                label.text = word
            await pilot.settle()
            expected = [" ".join(words[at : at + 5]).ljust(50) for at in range(0, 60, 5)]
            assert pilot.lines() == expected


async def test_a_resize_hook_may_be_assigned_to_one_widget():
    label, sizes = Label("ab"), []
    async with drive(tf.Row(label), rows=1, cols=10) as pilot:
        label.on_resize = lambda event: sizes.append((event.rows, event.cols))
        label.text = "abcde"
        await pilot.settle()
    assert sizes == [(1, 5)]
