import copy
import pickle
import subprocess
import sys

import numpy as np
import pytest

from tests.engine.text.samples import blank
from tuiframe import Alpha, Cell, Color, Style


@pytest.mark.parametrize(
    "value", ["#008080", "teal", "Teal", (0, 128, 128), np.array([0, 128, 128])]
)
def test_ways_to_give_a_colour(value):
    color = Color(value)
    assert (color.rgb, color.index, color.is_default, color.alpha) == (
        (0, 128, 128),
        None,
        False,
        Alpha.OPAQUE,
    )


def test_default_indexed_and_clamped_colours():
    assert (Color.DEFAULT.rgb, Color.DEFAULT.is_default, Color("default")) == (
        None,
        True,
        Color.DEFAULT,
    )
    assert (Color.indexed(196).index, Color.indexed(196).rgb) == (196, (255, 0, 0))
    assert Color.indexed(196) != Color("#f00") == Color.clamped(300, -4, 0.4)
    assert Color(Color.indexed(3), alpha="blend") == Color.indexed(3, alpha=Alpha.BLEND)
    assert Color("#000").mix("#fff", 0.2).rgb == (51, 51, 51)
    assert Color("#804020", alpha="blend").mix("#f04000", 3) == Color("#ff4000", alpha="blend")


@pytest.mark.parametrize("alpha", Alpha)
@pytest.mark.parametrize("value", ["#123456", Color.indexed(7), Color.DEFAULT])
def test_a_colour_survives_a_plane_and_its_repr(value, alpha):
    color, plane = Color(value, alpha=alpha), blank(1, 1)
    plane[0, 0] = Cell("a", fg=color)
    assert plane[0, 0].fg == eval(repr(color)) == color
    assert color.alpha is alpha


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: Color("#12"), ValueError, "not a colour"),
        (lambda: Color((256, 0, 0)), ValueError, "Color.clamped"),
        (lambda: Color((-1, 0, 0)), ValueError, "0 to 255"),
        (lambda: Color((0.5, 0, 0)), TypeError, "three integers"),
        (lambda: Color(None), TypeError, "Color.DEFAULT"),
        (lambda: Color.indexed(256), ValueError, "0 to 255"),
        (lambda: Color("#000", alpha="half"), ValueError, "choose from"),
        (lambda: Cell("a", bg=Color("#000", alpha="high_contrast")), ValueError, "background"),
        (lambda: Cell("ab"), ValueError, "one cluster"),
        (lambda: Cell(65), TypeError, "a glyph is a str"),
        (lambda: Cell("a", style="shiny"), ValueError, "not a style"),
        (lambda: Cell("a", link=5), TypeError, "a link is a str"),
    ],
)
def test_bad_input_is_named(call, error, words):
    with pytest.raises(error, match=words):
        call()


@pytest.mark.parametrize("style", Style)
def test_every_style_reaches_the_frame(style):
    plane = blank(1, 1)
    plane.put_text(0, 0, "a", style=style.name.lower())
    assert plane.pile.render()[0, 0].style == style


def test_styles_combine():
    cell = Cell("a", style="bold undercurl")
    assert cell.style == Style.BOLD | Style.UNDERCURL
    assert cell.replace(style=cell.style & ~Style.BOLD).style == Style.UNDERCURL


def test_cells_are_values_that_outlive_their_planes():
    cell = Cell("👩\u200d🚀", fg="#123456", style="bold", link="https://a.example")
    first, second = blank(1, 2), blank(1, 4)
    first[0, 0] = second[0, 2] = cell
    read = first[0, 0]
    first.destroy()
    assert read == second[0, 2] == cell == eval(repr(cell))
    assert pickle.loads(pickle.dumps(cell)) == copy.deepcopy(cell) == cell
    assert len({read, cell, cell.replace(link=""), cell.replace("a")}) == 3


def test_the_parts_of_a_wide_glyph():
    plane = blank(1, 3)
    plane.put_text(0, 0, "世a", fg="#ff0000")
    cells = [plane[0, x] for x in range(3)]
    assert [(c.glyph, c.width, c.is_wide_left, c.is_wide_right) for c in cells] == [
        ("世", 2, True, False),
        ("", 2, False, True),
        ("a", 1, False, False),
    ]
    assert cells[1].fg == cells[0].fg


def test_copying_cell_by_cell_keeps_wide_glyphs():
    source, target = blank(1, 5), blank(1, 5)
    source.put_text(0, 0, "世a界")
    for x in range(5):
        target[0, x] = source[0, x]
    assert target.lines() == ["世a界"]


def test_a_frame_keeps_its_clusters_while_the_plane_moves_on():
    plane = blank(1, 1)
    plane.put_text(0, 0, "e\u0301\u0302", link="https://a.example")
    frame = plane.pile.render()
    for code in range(2000):
        plane.put_text(0, 0, f"a{chr(0x300 + code % 50)}{chr(0x300 + code // 50)}", link=str(code))
    assert (frame[0, 0].glyph, frame[0, 0].link) == ("e\u0301\u0302", "https://a.example")


def test_a_million_different_clusters_leave_memory_bounded():
    program = """
import gc, itertools, sys
import tuiframe as tf

marks = [chr(code) for code in range(0x300, 0x340)]
clusters = map("".join, itertools.product("abcd", marks, marks, marks))
pile = tf.Pile(4, 250)
plane = pile.new_plane(4, 250)
for row in range(4000):
    line = "".join(itertools.islice(clusters, 250))
    assert plane.put_text(row % 4, 0, line) == 250
    if row % 10 == 0:
        pile.render()
    if row in (999, 3999):
        assert pile.render().lines()[3] == line
        gc.collect()
        print(sys.getallocatedblocks())
"""
    output = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, check=True
    )
    early, late = map(int, output.stdout.split())
    assert late < early + 75_000  # A leak would add several blocks for each of 750,000 clusters.
