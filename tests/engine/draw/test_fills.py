import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image, ImageDraw

import tuiframe as tf
from tests.engine.text.samples import blank
from tuiframe import Cell, Color, Style, draw

BLACK, WHITE, RED, BLUE = "#000000", "#ffffff", "#ff0000", "#0000ff"


def test_fill():
    plane = blank(2, 6)
    draw.fill(plane, glyph=".", fg=RED, style="dim")
    draw.fill(plane, (1, 0, 1, 5), glyph="世")
    assert plane.pile.render().lines() == ["......", "世世 ."]
    assert plane[0, 0] == Cell(".", fg=RED, style="dim")


def test_a_translucent_fill_blends():
    plane = blank(1, 2)
    plane.base = Cell(" ", bg=BLACK)
    glass = [Color(color, alpha="blend") for color in ("#c80000", "#0000c8")]
    draw.gradient(plane.new_plane(1, 2), glass)
    frame = plane.pile.render()
    assert (frame[0, 0].bg.rgb, frame[0, 1].bg.rgb) == ((100, 0, 0), (0, 0, 100))


def test_a_gradient_is_bilinear_between_its_corners():
    corners = np.array([[(9, 200, 30), (255, 0, 77)], [(0, 0, 0), (120, 255, 255)]])
    draw.gradient(plane := blank(5, 9), [tuple(c) for c in corners.reshape(4, 3)])
    for y, x in np.ndindex(5, 9):
        wanted = np.einsum("i,j,ijk", (1 - y / 4, y / 4), (1 - x / 8, x / 8), corners)
        assert np.abs(plane[y, x].bg.rgb - wanted).max() <= 0.5001


def test_half_blocks_double_the_rows():
    draw.gradient(plane := blank(2, 1), (BLACK, BLACK, RED, RED), half_blocks=True)
    cells = [plane.pile.render()[y, 0] for y in range(2)]
    assert [(c.glyph, c.fg.rgb[0], c.bg.rgb[0]) for c in cells] == [("▀", 0, 85), ("▀", 170, 255)]
    draw.gradient(plane := blank(2, 1, unicode=False), (BLACK, BLACK, RED, RED), half_blocks=True)
    assert [plane[0, 0], plane[1, 0]] == [Cell(" ", bg=BLACK), Cell(" ", bg=RED)]


def test_a_gradient_of_palette_colours_uses_the_terminals_palette():
    plane = blank(1, 3, palette=((0, 0, 0), (100, 0, 0)))
    draw.gradient(plane, (Color.indexed(0), Color.indexed(1)))
    assert plane[0, 1].bg.rgb == (50, 0, 0)


def test_flood_fill_stops_at_other_glyphs():
    plane = blank(4, 6)
    draw.box(plane, (0, 1, 4, 4))
    plane.put_text(1, 2, "x")
    assert draw.flood_fill(plane, 2, 2, glyph=".") == 3
    assert draw.flood_fill(plane, 9, 9, glyph=".") == 0
    assert plane.pile.render().lines() == [" ┌──┐ ", " │x.│ ", " │..│ ", " └──┘ "]


def test_flood_fill_can_stop_at_other_colours():
    plane = blank(1, 4)
    plane.put_text(0, 0, tf.Text("aa", bg=RED) + "aa")
    assert draw.flood_fill(plane, 0, 0, glyph="b", match_colors=True) == 2
    assert plane.lines() == ["bbaa"]


@given(st.integers(0, 9999), st.integers(1, 25), st.integers(1, 25))
def test_flood_fill_agrees_with_pillow(seed, rows, cols):
    maze = np.where(np.random.default_rng(seed).random((rows, cols)) < 0.62, 46, 35).astype("u1")
    plane, image = blank(rows, cols), Image.fromarray(maze).copy()
    plane.put_array(0, 0, maze)
    count = draw.flood_fill(plane, rows // 2, cols // 2, glyph="o")
    ImageDraw.floodfill(image, (cols // 2, rows // 2), ord("o"))
    assert plane.lines() == [bytes(row).decode() for row in np.asarray(image)]
    assert count == image.tobytes().count(b"o")


def test_recolor_keeps_glyphs_styles_and_links():
    plane = blank(1, 5)
    plane.put_text(0, 0, "a世b", fg=RED, bg=BLUE, style="bold", link="https://a.example")
    before = plane[0, 1]
    draw.recolor(plane, (0, 1, 1, 9), fg=WHITE)
    assert [plane[0, 0].fg, plane[0, 1], plane[0, 4]] == [
        Color(RED),
        before.replace(fg=WHITE),
        Cell(),
    ]
    draw.recolor(plane, bg=(BLACK, RED))
    assert plane.lines() == ["a世b "]
    assert (plane[0, 0].bg, plane[0, 4]) == (Color(BLACK), Cell(" ", bg=RED))


def test_recolor_reaches_the_glyph_of_the_base():
    plane = blank(1, 2)
    plane.base = Cell(".", bg=BLUE)
    draw.recolor(plane, (0, 0, 1, 1), fg=RED)
    assert plane.pile.render()[0, 0] == Cell(".", fg=RED, bg=BLUE)


def test_restyle():
    plane = blank(1, 4)
    plane.put_text(0, 0, "abc", style="bold italic", link="https://a.example")
    draw.restyle(plane, (0, 0, 1, 1), style="strike")
    draw.restyle(plane, (0, 1, 1, 1), add="underline", remove="bold")
    draw.restyle(plane, (0, 2, 1, 2), add="reverse")
    assert [plane[0, x].style for x in range(4)] == [
        Style.STRIKE,
        Style.ITALIC | Style.UNDERLINE,
        Style.BOLD | Style.ITALIC | Style.REVERSE,
        Style.REVERSE,
    ]
    assert (plane.lines(), plane[0, 0].link) == (["abc "], "https://a.example")


def test_grayscale_agrees_with_pillow():
    pixels = np.random.default_rng(1).integers(0, 256, (6, 6, 3), np.uint8)
    plane = blank(6, 6)
    plane.put_array(0, 0, "x", bg=pixels)
    draw.grayscale(plane)
    for (y, x), luma in np.ndenumerate(np.asarray(Image.fromarray(pixels).convert("L"))):
        red, green, blue = plane[y, x].bg.rgb
        assert red == green == blue == pytest.approx(int(luma), abs=1)


def test_grayscale_takes_the_base_and_keeps_alpha_and_defaults():
    plane = blank(1, 3)
    plane.base = Cell(" ", bg=RED)
    plane[0, 0] = Cell("a", fg=Color(BLUE, alpha="blend"), bg=Color.DEFAULT)
    draw.grayscale(plane, (0, 0, 1, 2))
    frame = plane.pile.render()
    assert plane[0, 0] == Cell("a", fg=Color((29, 29, 29), alpha="blend"), bg=Color.DEFAULT)
    assert (frame[0, 1].bg.rgb, frame[0, 2].bg.rgb) == ((77, 77, 77), (255, 0, 0))
    draw.grayscale(plane)
    assert plane.pile.render()[0, 2].bg.rgb == (77, 77, 77)


@pytest.mark.parametrize(
    ("align", "rows"),
    [
        (None, ["one two ", "世界    "]),
        ("center", ["one two ", "  世界  "]),
        ("right", [" one two", "    世界"]),
    ],
)
def test_a_paragraph_is_wrapped_and_aligned(align, rows):
    plane = blank(3, 8)
    assert draw.paragraph(plane, "one two 世界", align=align, fg=RED) == 2
    assert plane.lines() == [*rows, " " * 8]
    assert plane[0, 1].fg == Color(RED)


def test_a_paragraph_that_runs_out_of_rows_says_so():
    plane = blank(2, 5)
    assert draw.paragraph(plane, "one two three", (0, 1, 2, 4)) == 2
    assert plane.lines() == [" one ", " two…"]
    assert draw.paragraph(plane, "three four", (0, 0, 1, 5)) == 1
    assert plane.lines()[0] == "thre…"
    assert (
        draw.paragraph(plane, "one", (0, 0, 0, 5)) == draw.paragraph(plane, "a", (0, 0, 5, 0)) == 0
    )
