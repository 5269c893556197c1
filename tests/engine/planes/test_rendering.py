"""The rendering rules, on their own and against a plain reading of them."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import tuiframe as tf
from tuiframe import Alpha, Cell, Color

RED, GREEN, BLUE, WHITE, BLACK = map(Color, ["#c80000", "#00c800", "#0000c8", "#fff", "#000"])
REPORTED = tf.Capabilities(foreground=(200, 200, 200), background=(20, 40, 60))


def stack(*cells, capabilities=None):
    """The cell that some add up to, bottom first. A cell without a glyph is a plane's base."""
    pile = tf.Pile(1, 1, capabilities=capabilities)
    for cell in cells:
        plane = pile.new_plane(1, 1)
        if cell.glyph:
            plane[0, 0] = cell
        else:
            plane.base = cell
    return pile.render()[0, 0]


def blend(color):
    return Color(color, alpha="blend")


def contrast(a, b):
    def luminance(color):
        parts = [c / 255 for c in color.rgb]
        linear = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in parts]
        return np.dot(linear, (0.2126, 0.7152, 0.0722)) + 0.05

    return max(luminance(a), luminance(b)) / min(luminance(a), luminance(b))


def test_an_untouched_plane_changes_nothing_and_a_base_tints_or_hides():
    text = Cell("a", fg=RED, bg=BLUE, style="bold")
    assert stack(text, Cell()) == text
    assert stack(text, Cell(bg=GREEN)) == text.replace(bg=GREEN)
    pile = tf.Pile(1, 1)
    pile.new_plane(1, 1)[0, 0] = text
    pile.new_plane(1, 1).base = Cell(" ")
    assert pile.render()[0, 0] == Cell(" ", fg=Color.DEFAULT, bg=Color.DEFAULT)


def test_text_takes_the_terminals_foreground_and_the_background_below():
    assert stack(Cell("a", fg=RED, bg=BLUE), Cell("b")) == Cell("b", fg=Color.DEFAULT, bg=BLUE)


def test_blending_is_the_mean_down_to_the_first_opaque_colour():
    layers = (
        Cell(bg=WHITE),
        Cell(bg="#900000"),
        Cell(bg=blend("#009000")),
        Cell(bg=blend("#000090")),
    )
    assert stack(*layers).bg.rgb == (48, 48, 48)
    assert stack(Cell(bg=BLACK), Cell(bg=blend(Color.indexed(196)))).bg.rgb == (127, 0, 0)


def test_default_colours_blend_only_if_reported():
    assert stack(Cell(bg=blend(RED))).bg == RED
    assert stack(Cell(bg=blend(RED)), capabilities=REPORTED).bg.rgb == (110, 20, 30)


def test_hundreds_of_blends_do_not_overflow():
    assert stack(Cell(bg=WHITE), *[Cell(bg=blend(WHITE))] * 600).bg == WHITE


rgbs = st.tuples(*[st.integers(0, 255)] * 3)


@given(rgbs, rgbs, rgbs, st.none() | rgbs)
def test_high_contrast_is_solved_against_the_final_background(ink, ground, glass, tint):
    layers = [
        Cell(bg=ground),
        Cell("a", fg=Color(ink, alpha="high_contrast")),
        Cell(bg=blend(glass)),
    ]
    cell = stack(*layers, Cell(fg=tint and blend(tint)))
    assert contrast(cell.fg, cell.bg) >= 4.5


def test_high_contrast_keeps_a_colour_that_reads_well():
    assert stack(Cell("a", fg=Color("#ffcc00", alpha="high_contrast"), bg=BLACK)).fg.rgb == (
        255,
        204,
        0,
    )
    unknown = stack(Cell("a", fg=Color(BLACK, alpha="high_contrast")))
    assert unknown.fg == Color.DEFAULT


@pytest.mark.parametrize("x", [0, 1])
def test_a_cut_cluster_leaves_spaces_in_its_colours(x):
    pile = tf.Pile(3, 3)
    lower = pile.new_plane(3, 3)
    for y, at in enumerate((0, 0, 2 - 3 * x)):
        lower.put_text(y, at, "世", bg=RED)
    pile.render()
    lower.put_text(0, x, "a")
    pile.new_plane(1, 1, y=1, x=x).put_text(0, 0, "a")
    frame = pile.render()
    assert frame.lines() == [" a " if x else "a  "] * 2 + ["   "]
    assert frame[0, 1 - x].bg == frame[1, 1 - x].bg == frame[2, 2 - 2 * x].bg == RED


def test_halves_of_two_equal_glyphs_do_not_make_a_third_in_another_place():
    pile = tf.Pile(1, 4)
    pile.new_plane(1, 4).put_text(0, 0, "世世")
    pile.new_plane(1, 2, x=1).put_text(0, 0, "世")
    assert pile.render().lines() == [" 世 "]


def pixels_of(cell, blitter):
    bits = list(blitter.glyphs).index(ord(cell.glyph))
    rows, cols = blitter.shape
    return [(cell.fg if bits >> at & 1 else cell.bg).rgb for at in range(rows * cols)]


def blitted(pile, blitter, colors):
    rgba = [(0, 0, 0, 0) if color is None else (*color.rgb, 255) for color in colors]
    visual = tf.Visual.from_array(np.array(rgba, np.uint8).reshape(*blitter.shape, 4))
    visual.blit(pile.new_plane(1, 1), blitter=blitter)


def test_a_half_transparent_blitted_cell_shows_the_pixel_below_it():
    pile, half = tf.Pile(1, 1), tf.Blitter.HALF
    blitted(pile, half, [WHITE, BLACK])
    blitted(pile, half, [None, WHITE])
    assert pixels_of(pile.render()[0, 0], half) == [WHITE.rgb, WHITE.rgb]


@pytest.mark.parametrize("blitter", ["2x1", "2x2", "3x2", "4x2"])
@given(st.data())
def test_blitted_cells_stack_exactly_where_one_colour_shows_through(blitter, data):
    blitter = tf.Blitter(blitter)
    count = blitter.shape[0] * blitter.shape[1]
    holes = data.draw(st.lists(st.booleans(), min_size=count, max_size=count))
    hidden = data.draw(st.lists(st.sampled_from([RED, BLUE]), min_size=count, max_size=count))
    pile = tf.Pile(1, 1)
    blitted(
        pile, blitter, [RED if hole else color for hole, color in zip(holes, hidden, strict=True)]
    )
    blitted(pile, blitter, [None if hole else GREEN for hole in holes])
    wanted = [(RED if hole else GREEN).rgb for hole in holes]
    assert pixels_of(pile.render()[0, 0], blitter) == wanted


def colors(*alphas):
    values = st.sampled_from([RED, GREEN, "#123456", Color.indexed(3), Color.DEFAULT])
    return st.none() | st.builds(Color, values, alpha=st.sampled_from(alphas))


paints = colors("opaque", "blend", "transparent")
cells = st.builds(
    Cell, st.sampled_from(["", "a", " "]), fg=paints, bg=paints, style=st.sampled_from(["", "bold"])
)


def as_seen(base, cell):
    """A plane's cell with the base standing in for what it leaves out."""
    has_fg = base.fg.alpha is not Alpha.TRANSPARENT
    fallback = Color.DEFAULT if base.glyph else Color.TRANSPARENT
    bg = fallback if base.bg == Color.INHERIT else base.bg
    if not cell.glyph:
        return base.replace(fg=fallback if base.fg == Color.INHERIT else base.fg, bg=bg)
    fg = (base.fg if has_fg else Color.DEFAULT) if cell.fg == Color.INHERIT else cell.fg
    return cell.replace(fg=fg, bg=bg if cell.bg == Color.INHERIT else cell.bg)


def descend(colors, default):
    met = []
    for color in [*colors, Color.DEFAULT]:
        if color.alpha is not Alpha.TRANSPARENT:
            met.append(color)
        if color.alpha is Alpha.OPAQUE:
            break
    known = [color.rgb or default for color in met if color.rgb or default]
    if len(met) == 1 or not known:
        return met[-1].rgb
    return tuple(sum(parts) // len(known) for parts in zip(*known, strict=True))


@settings(max_examples=500)
@given(
    st.lists(st.tuples(cells, cells), max_size=4), st.sampled_from([tf.Capabilities(), REPORTED])
)
def test_the_compositor_does_what_the_rules_say(layers, capabilities):
    pile = tf.Pile(1, 1, capabilities=capabilities)
    for base, cell in layers:
        plane = pile.new_plane(1, 1)
        plane.base, plane[0, 0] = base, cell
    seen = [as_seen(*layer) for layer in reversed(layers)]
    top, got = next((cell for cell in seen if cell.glyph), Cell(" ")), pile.render()[0, 0]
    assert (got.glyph, got.style) == (top.glyph, top.style)
    assert got.fg.rgb == descend([cell.fg for cell in seen], capabilities.foreground)
    assert got.bg.rgb == descend([cell.bg for cell in seen], capabilities.background)
    assert got.fg.alpha is got.bg.alpha is Alpha.OPAQUE


def two_planes(lower, upper, capabilities):
    pile = tf.Pile(1, 1, capabilities=capabilities)
    pile.new_plane(1, 1)[0, 0] = Cell("z", fg="#405060", bg="#a0b0c0")
    planes = pile.new_plane(1, 1), pile.new_plane(1, 1)
    for plane, (base, cell) in zip(planes, (lower, upper), strict=True):
        plane.base, plane[0, 0] = base, cell
    return pile, *planes


@settings(max_examples=500)
@given(
    st.tuples(cells, cells), st.tuples(cells, cells), st.sampled_from([tf.Capabilities(), REPORTED])
)
def test_merging_down_changes_nothing_on_screen(lower, upper, capabilities):
    pile, target, source = two_planes(lower, upper, capabilities)
    assume(as_seen(*lower).glyph or as_seen(*upper).glyph)
    before = pile.render()[0, 0]
    source.merge_down(target)
    source.destroy()
    after = pile.render()[0, 0]
    assert (after.glyph, after.style) == (before.glyph, before.style)
    for channel in ("fg", "bg"):
        pair = [getattr(as_seen(*layer), channel).alpha for layer in (lower, upper)]
        if pair != [Alpha.BLEND, Alpha.BLEND]:  # One cell cannot weigh as much as two.
            assert getattr(after, channel).rgb == getattr(before, channel).rgb


def test_a_tint_merged_onto_nothing_becomes_a_space():
    _, target, source = two_planes((Cell(), Cell()), (Cell(bg=blend(RED)), Cell()), None)
    source.merge_down(target)
    assert (target[0, 0].glyph, target[0, 0].bg) == (" ", blend(RED))


def test_merging_follows_positions_and_keeps_clusters():
    pile = tf.Pile(1, 6)
    target, source = pile.new_plane(1, 5, x=1), pile.new_plane(1, 5, x=2)
    target.put_text(0, 0, "abcde")
    source.put_text(0, 0, "🇯🇵", link="https://a.example")
    source.put_text(0, 3, "世")
    source.merge_down(target)
    source.destroy()
    assert (target.lines(), target[0, 1].link) == (["a🇯🇵d "], "https://a.example")
