import itertools
import unicodedata
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import tuiframe as tf
from tests.support.media import landscape

SHAPES = {
    "1x1": (1, 1),
    "2x1": (2, 1),
    "2x2": (2, 2),
    "3x2": (3, 2),
    "4x2": (4, 2),
    "braille": (4, 2),
}
COLORS = {"r": (255, 0, 0, 255), "g": (0, 255, 0, 255), "b": (0, 0, 255, 255), ".": (9, 9, 9, 0)}
RED, GREEN, BLUE = (COLORS[name][:3] for name in "rgb")


def drawn(*rows):
    return tf.Visual.from_array(np.array([[COLORS[c] for c in row] for row in rows], np.uint8))


def every_pattern(blitter, ink, paper):
    """One row of cells, whose pixel `n` is ink where the cell's number has bit `n`."""
    rows, cols = SHAPES[blitter]
    bits = np.arange(1 << rows * cols)[:, None] >> np.arange(rows * cols) & 1
    lit = bits.reshape(-1, rows, cols).transpose(1, 0, 2).reshape(rows, -1, 1)
    return np.where(lit, ink, paper).astype(np.uint8)


def round_trip(pixels, blitter):
    plane = tf.Visual.from_array(pixels).blit(tf.Pile(1, 1), blitter=blitter)
    return tf.Visual.from_plane(plane, blitter=blitter).pixels


@pytest.mark.parametrize("blitter", SHAPES)
@pytest.mark.parametrize("paper", [(10, 250, 3, 255), (201, 100, 50, 255), (0, 0, 0, 0)])
def test_every_pattern_of_two_colours_or_of_holes_is_exact(blitter, paper):
    pixels = every_pattern(blitter, (200, 100, 50, 255), paper)
    assert (round_trip(pixels, blitter) == pixels).all()


@pytest.mark.parametrize(
    ("blitter", "family", "numbers"),
    [("3x2", "BLOCK SEXTANT-", "123456"), ("braille", "BRAILLE PATTERN DOTS-", "14253678")],
)
def test_glyphs_are_those_that_unicode_names(blitter, family, numbers):
    pixels = every_pattern(blitter, COLORS["r"], COLORS["."])
    (line,) = tf.Visual.from_array(pixels).blit(tf.Pile(1, 1), blitter=blitter).lines()
    older = {21: "▌", 42: "▐"} if blitter == "3x2" else {}
    for pattern, glyph in list(enumerate(line))[1:-1]:
        dots = "".join(sorted(n for bit, n in enumerate(numbers) if pattern >> bit & 1))
        assert glyph == (older.get(pattern) or unicodedata.lookup(family + dots))


def test_the_glyphs_on_the_screen():
    ring = drawn(".rr.", "r..r", "r..r", ".rr.")
    assert ring.blit(tf.Pile(9, 9), blitter="half").lines() == ["▄▀▀▄", "▀▄▄▀"]
    assert ring.blit(tf.Pile(9, 9), blitter="quad").lines() == ["▞▚", "▚▞"]
    assert ring.blit(tf.Pile(9, 9), blitter="braille").lines() == ["⢎⡱"]
    bars = drawn("..r", ".rr", ".r.", "rr.")
    assert bars.blit(tf.Pile(9, 9), blitter="fourstep").lines() == ["▂▆▀"]


@pytest.mark.parametrize("blitter", ["2x2", "3x2", "4x2", "braille"])
def test_the_split_has_the_least_error(blitter):
    rows, cols = SHAPES[blitter]
    pixels = np.random.default_rng(1).integers(0, 256, (rows, 700 * cols, 3), np.uint8)

    def by_cell(image):
        cells = image[..., :3].reshape(rows, -1, cols, 3).transpose(1, 0, 2, 3)
        return cells.reshape(-1, rows * cols, 3).astype(float)

    def error(group):
        return ((group - group.mean(1, keepdims=True)) ** 2).sum((1, 2)) if group.size else 0

    cells = by_cell(pixels)
    splits = map(np.array, itertools.product((False, True), repeat=rows * cols))
    least = np.min([error(cells[:, lit]) + error(cells[:, ~lit]) for lit in splits], 0)
    ours = ((by_cell(round_trip(pixels, blitter)) - cells) ** 2).sum((1, 2))
    assert (ours <= least + 0.25 * 3 * rows * cols + 0.5).all()  # The means are rounded.


@pytest.mark.parametrize("blitter", ["4x1", "8x1"])
def test_bars_of_two_colours_are_exact(blitter):
    rows = int(blitter[0])
    lit = (np.arange(rows)[::-1, None] < np.arange(rows + 1))[..., None]
    pixels = np.where(lit, COLORS["r"], COLORS["b"]).astype(np.uint8)
    assert (round_trip(pixels, blitter) == pixels).all()


@pytest.mark.parametrize(
    ("blitter", "upper", "lower", "result"),
    [
        ("2x1", (".", "r"), ("g", "b"), ("g", "r")),
        ("2x1", ("r", "."), ("g", "b"), ("r", "b")),
        ("2x1", (".", "r"), ("g", "."), ("g", "r")),
        ("2x2", (".r", "rr"), ("gb", "bb"), ("gr", "rr")),
        ("2x2", ("rr", "r."), ("gg", "gb"), ("rr", "rb")),
        ("3x2", ("..", "rr", "rr"), ("gg", "bb", "bb"), ("gg", "rr", "rr")),
    ],
)
def test_a_hole_shows_the_pixel_that_lies_under_it(blitter, upper, lower, result):
    pile = tf.Pile(1, 1)
    drawn(*lower).blit(pile, blitter=blitter)
    drawn(*upper).blit(pile, blitter=blitter)
    shown = tf.Pile(1, 1).new_plane(1, 1)
    shown[0, 0] = pile.render()[0, 0]
    assert (tf.Visual.from_plane(shown, blitter=blitter).pixels == drawn(*result).pixels).all()


def test_holes_show_the_text_below_or_the_base_and_replace_an_earlier_blit():
    pile = tf.Pile(1, 3)
    pile.new_plane(1, 3).put_text(0, 0, "abc", bg=BLUE)
    plane = drawn("ggg", "ggg").blit(pile)
    drawn("r..", "rr.").blit(plane)
    assert pile.render().lines() == [" ▄c"]
    assert [pile.render()[0, x].bg.rgb for x in range(3)] == [RED, BLUE, BLUE]
    plane.base = tf.Cell(" ", bg=GREEN)
    assert [pile.render()[0, x].bg.rgb for x in range(3)] == [RED, GREEN, GREEN]


def test_without_colours_brightness_becomes_ink():
    visual = tf.Visual.from_array(np.array([[0, 128, 255]], np.uint8))

    def lines(blitter, **can):
        pile = tf.Pile(1, 6, capabilities=tf.Capabilities(colors=0, **can))
        return visual.blit(pile, blitter=blitter, scale="stretch", interpolate=False).lines()

    assert lines("2x2") == ["  ▚▚██"]
    assert lines("2x2", background=(255, 255, 255)) == ["██▚▚  "]
    assert lines("2x2", unicode=False) == ["  ++@@"]


def test_blend_and_colour_key():
    pile = tf.Pile(1, 2)
    pile.new_plane(1, 2).base = tf.Cell(" ", bg=(0, 0, 200))
    drawn("rg", "rg").blit(pile, blend=True, color_key="#00ff00")
    assert [pile.render()[0, x].bg.rgb for x in range(2)] == [(127, 0, 100), (0, 0, 200)]


def test_a_colour_key_leaves_no_fringe_when_scaled():
    plane = drawn("rg", "rg").blit(tf.Pile(4, 16), scale="stretch", color_key=GREEN)
    pixels = tf.Visual.from_plane(plane).pixels
    assert {tuple(pixel) for pixel in pixels.reshape(-1, 4)} == {(*RED, 255), (0, 0, 0, 0)}


def test_without_interpolation_only_the_original_colours_appear():
    def colors(**options):
        plane = drawn("rb", "br").blit(tf.Pile(4, 8), blitter="2x1", scale="stretch", **options)
        return {tuple(p[:3]) for p in tf.Visual.from_plane(plane).pixels.reshape(-1, 4)}

    assert colors(interpolate=False) == {RED, BLUE}
    assert len(colors()) > 2


@pytest.mark.parametrize(
    ("scale", "blitter", "rect"),
    [
        ("none", "2x1", (0, 0, 15, 60)),
        ("hires", "3x2", (0, 0, 10, 30)),
        ("scale", "2x1", (0, 0, 10, 40)),
        ("scalehi", "3x2", (0, 0, 10, 40)),
        ("stretch", "3x2", (0, 0, 24, 40)),
    ],
)
def test_scale_modes_and_their_default_blitters(scale, blitter, rect):
    visual, pile = tf.Visual.from_array(landscape(30, 60)), tf.Pile(24, 40)
    geometry = visual.geometry(pile, scale=scale)
    assert (geometry.blitter, geometry.rect) == (blitter, rect)
    assert visual.blit(pile, scale=scale).size == rect[2:]


@pytest.mark.parametrize("blitter", [*SHAPES, "pixel"])
def test_scale_keeps_the_shape_on_the_screen(blitter):
    pile = tf.Pile(10, 80, capabilities=tf.Capabilities(bitmaps="kitty", cell_size=(24, 8)))
    assert drawn("r").geometry(pile, blitter=blitter, scale="scale").rect == (0, 0, 10, 30)


def test_regions_positions_alignment_and_clipping():
    visual = drawn("r.r.", "..rr", "rr..", "..r.")
    plane = tf.Pile(3, 6).new_plane(3, 6)
    visual.blit(plane, y="bottom", x="center", region=(0, 2, 2, 2))
    visual.blit(plane, y=-1, x=4)
    visual.blit(plane, y=5, x=-9)
    assert plane.lines() == ["    ▀▀", "      ", "   ▄  "]
    geometry = visual.geometry(plane, y=1, x=2, scale="stretch", blitter="2x2")
    assert (geometry.rect, geometry.pixel_size, geometry.cell_size) == (
        (1, 2, 2, 4),
        (4, 8),
        (2, 2),
    )
    assert visual.geometry(plane, x="end", scale="stretch", size=(1, 2)).rect == (0, 4, 1, 2)


def test_a_child_plane_in_any_pile():
    parent = tf.Pile(9, 9).new_plane(5, 5, y=2, x=2)
    child = drawn("r", "g").blit(parent, child=True, y="center", x="center")
    assert (child.parent, child.size, child.translate(0, 0)) == (parent, (1, 1), (4, 4))
    assert parent.lines() == [" " * 5] * 5


@pytest.mark.parametrize(
    ("lacks", "chosen"),
    [
        ({}, ["3x2", "4x2", "3x2"]),
        ({"octants": False}, ["3x2", "3x2", "3x2"]),
        ({"octants": False, "sextants": False}, ["2x2"] * 3),
        ({"octants": False, "sextants": False, "quadrants": False}, ["2x1"] * 3),
        ({"unicode": False}, ["1x1"] * 3),
    ],
)
def test_degradation(lacks, chosen):
    pile = tf.Pile(4, 4, capabilities=tf.Capabilities(**lacks))
    options = {"scale": "stretch"}
    used = [drawn("r").geometry(pile, blitter=b, **options).blitter for b in (None, "4x2", "pixel")]
    assert used == chosen
    with pytest.raises(ValueError, match="lacks the pixel blitter"):
        drawn("r").blit(pile, blitter="pixel", degrade=False)
    assert not pile.planes


@pytest.mark.parametrize("blitter", [*SHAPES, "pixel"])
@pytest.mark.parametrize("scale", ["none", "scale", "stretch"])
def test_sizes_of_zero_and_one(blitter, scale):
    can = tf.Capabilities(bitmaps="sixel", cell_size=(10, 5))
    for rows, cols, height, width in itertools.product((0, 1), (0, 1), (0, 1, 300), (0, 1)):
        pile = tf.Pile(rows, cols, capabilities=can)
        visual = tf.Visual.from_array(np.zeros((height, width, 3), np.uint8))
        for target in (pile, pile.new_plane(rows, cols)):
            visual.blit(target, blitter=blitter, scale=scale)
        assert pile.render().size == (rows, cols)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"blitter": "9x9"}, "choose from"),
        ({"scale": "big"}, "choose from"),
        ({"y": "up"}, "choose from"),
        ({"region": (0, 0, 2, 1)}, "not within"),
        ({"size": (1, 1)}, "room to scale to"),
        ({"child": True}, "needs a plane"),
        ({"scale": "stretch", "size": (10**6, 10**6)}, "over the limit"),
    ],
)
def test_bad_options_name_their_cause(options, message):
    with pytest.raises(ValueError, match=message):
        drawn("r").blit(tf.Pile(2, 2), **options)


def test_from_plane_takes_a_region_and_refuses_other_glyphs():
    plane = drawn("rgb", "gbr").blit(tf.Pile(1, 3))
    plane.put_text(0, 0, "x")
    with pytest.raises(ValueError, match="'x' is not a glyph of the 2x1 blitter"):
        tf.Visual.from_plane(plane)
    with pytest.raises(ValueError, match="not within"):
        tf.Visual.from_plane(plane, region=(0, 1, 1, 3))
    assert (
        tf.Visual.from_plane(plane, region=(0, 1, 1, 2)).pixels == drawn("gb", "br").pixels
    ).all()


def test_one_visual_blits_from_several_threads():
    visual = tf.Visual.from_array(landscape(120, 180))

    def frame(blitter):
        pile = tf.Pile(30, 80)
        visual.blit(pile, blitter=blitter, scale="stretch")
        return pile.render()

    jobs = list(SHAPES) * 4
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(frame, jobs)) == list(map(frame, jobs))


@pytest.mark.parametrize(
    ("region", "meant"),
    [((2, 1, -1, -1), (2, 1, 4, 4)), ((0, 3, 2, -7), (0, 3, 2, 2)), ((4, 0, -2, 1), (4, 0, 2, 1))],
)
def test_a_negative_length_reaches_the_far_edge(region, meant):
    visual = tf.Visual.from_array(np.zeros((6, 5, 3), np.uint8))
    assert visual.geometry(tf.Pile(9, 9), region=region).region == meant
