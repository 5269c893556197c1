import pytest
from hypothesis import given
from hypothesis import strategies as st

import tuiframe as tf
from tests.engine.text.samples import blank
from tuiframe import draw

BLACK, WHITE, RED, BLUE = "#000000", "#ffffff", "#ff0000", "#0000ff"


@pytest.mark.parametrize(
    ("border", "rows"),
    [
        ("ascii", ["+--+", "|  |", "+--+"]),
        ("light", ["┌──┐", "│  │", "└──┘"]),
        ("heavy", ["┏━━┓", "┃  ┃", "┗━━┛"]),
        (draw.Border.DOUBLE, ["╔══╗", "║  ║", "╚══╝"]),
        ("rounded", ["╭──╮", "│  │", "╰──╯"]),
        (draw.Border("#"), ["####", "#  #", "####"]),
        (draw.Border("1234hv"), ["1hh2", "v  v", "3hh4"]),
        (draw.Border("1234t\u0301blr"), ["1t\u0301t\u03012", "l  r", "3bb4"]),
    ],
)
def test_borders(border, rows):
    draw.box(plane := blank(3, 4), border=border)
    assert plane.pile.render().lines() == rows


@pytest.mark.parametrize(
    ("sides", "rows"),
    [
        ("top left", ["┌───", "│   ", "│   "]),
        (["left", "right"], ["│  │", "│  │", "│  │"]),
        ("bottom right top", ["───┐", "   │", "───┘"]),
        ("", ["    "] * 3),
    ],
)
def test_any_sides(sides, rows):
    draw.box(plane := blank(3, 4), sides=sides)
    assert plane.lines() == rows


def test_small_boxes():
    plane = blank(3, 7)
    for region in [(0, 0, 2, 2), (2, 0, 1, 3), (0, 4, 3, 1), (0, 6, 1, 1), (1, 6, 0, 0)]:
        draw.box(plane, region)
    assert plane.lines() == ["┌┐  │ ─", "└┘  │  ", "─── │  "]


def test_the_inside_is_left_alone_and_cut_glyphs_become_spaces():
    plane = blank(3, 6)
    plane.put_text(1, 0, "世界世")
    draw.box(plane, fg=RED, style="bold")
    assert plane.pile.render().lines()[1] == "│ 界 │"
    assert plane[0, 0] == tf.Cell("┌", fg=RED, style="bold")


def test_ascii_stands_in_without_unicode():
    plane = blank(3, 5, unicode=False)
    draw.box(plane, (0, 0, 3, 3), border="rounded")
    draw.vline(plane, 0, 3, 3)
    draw.line(plane, (0, 4), (2, 4))
    assert plane.lines() == ["+-+|*", "| ||*", "+-+|*"]


def test_corner_colours_run_along_the_sides():
    draw.box(plane := blank(3, 3), fg=(BLACK, RED, BLUE, WHITE))
    assert [[plane[y, x].fg.rgb for x in range(3)] for y in range(3)] == [
        [(0, 0, 0), (128, 0, 0), (255, 0, 0)],
        [(0, 0, 128), None, (255, 128, 128)],
        [(0, 0, 255), (128, 128, 255), (255, 255, 255)],
    ]


def test_lines_and_their_colours():
    plane = blank(3, 4)
    draw.hline(plane, 0, 1, 3, border="double", bg=(BLACK, RED))
    draw.vline(plane, 0, 0, 3, border="heavy", fg=(BLACK, BLUE))
    assert plane.lines() == ["┃═══", "┃   ", "┃   "]
    assert [plane[0, x].bg.rgb[0] for x in (1, 2, 3)] == [0, 128, 255]
    assert [plane[y, 0].fg.rgb[2] for y in range(3)] == [0, 128, 255]


def test_slanted_lines():
    plane = blank(3, 7)
    draw.line(plane, (2, 6), (0, 0), glyph="*", fg=(BLACK, RED))
    assert plane.pile.render().lines() == ["**     ", "  ***  ", "     **"]
    assert (plane[2, 6].fg.rgb, plane[0, 0].fg.rgb) == ((0, 0, 0), (255, 0, 0))
    draw.line(plane := blank(2, 2), (-(10**12), -(10**12)), (10**12, 10**12), glyph="\\")
    assert plane.lines() == ["\\ ", " \\"]


SHAPES = {
    "box": lambda p, y, x, r, c: draw.box(p, (y, x, r, c), fg=(BLACK, RED, BLUE, WHITE)),
    "hline": lambda p, y, x, r, c: draw.hline(p, y, x, c, fg=(BLACK, RED)),
    "vline": lambda p, y, x, r, c: draw.vline(p, y, x, r, bg=(BLACK, RED)),
    "line": lambda p, y, x, r, c: draw.line(p, (y, x), (y + r, x + c), fg=(BLACK, RED)),
    "fill": lambda p, y, x, r, c: draw.fill(p, (y, x, r, c), glyph="世", bg=RED),
    "gradient": lambda p, y, x, r, c: draw.gradient(
        p, (BLACK, RED, BLUE, WHITE), (y, x, r, c), half_blocks=True
    ),
    "recolor": lambda p, y, x, r, c: draw.recolor(p, (y, x, r, c), bg=(BLACK, RED)),
    "paragraph": lambda p, y, x, r, c: draw.paragraph(p, "one two three four", (y, x, r, c)),
}


@pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)
@given(st.integers(0, 3), st.integers(0, 4), *[st.integers(-4, 5)] * 2, *[st.integers(-2, 8)] * 2)
def test_clipping_only_hides(shape, rows, cols, y, x, height, width):
    small, pile = blank(rows, cols), tf.Pile(rows, cols)
    small.pile.render()
    shape(small, y, x, height, width)
    shape(pile.new_plane(30, 30, y=-10, x=-10), y + 10, x + 10, height, width)
    assert small.pile.render() == pile.render()


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"border": "wavy"}, ValueError, "not a border"),
        ({"sides": "north"}, ValueError, "not a side"),
        ({"region": (1, 2)}, TypeError, "four integers"),
        ({"fg": (RED, RED, BLUE)}, ValueError, "two colours or four"),
        ({"fg": (RED, tf.Color.DEFAULT)}, ValueError, "known components"),
        ({"fg": (RED, tf.Color(RED, alpha="blend"))}, ValueError, "same alpha"),
        ({"bg": tf.Color(RED, alpha="high_contrast")}, ValueError, "high-contrast"),
    ],
)
def test_bad_input_is_named_and_draws_nothing(options, error, words):
    plane = blank(2, 2)
    with pytest.raises(error, match=words):
        draw.box(plane, **options)
    assert plane.lines() == ["  ", "  "]


@pytest.mark.parametrize("glyphs", ["", "abc", "世"])
def test_a_bad_border_is_refused(glyphs):
    with pytest.raises(ValueError, match="1, 6 or 8 glyphs of one column"):
        draw.Border(glyphs)
