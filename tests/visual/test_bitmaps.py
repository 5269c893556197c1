import re
from dataclasses import replace

import numpy as np
import pytest

import tuiframe as tf
from tests.support.media import cat, landscape
from tests.visual.scenes import Scene
from tests.visual.screens import (
    SIXEL,
    decode_sixel,
    holds_image,
    kitty_placements,
    needs_libsixel,
    showing,
)

both = pytest.mark.parametrize("protocol", ["kitty", pytest.param("sixel", marks=needs_libsixel)])
RED, GREEN = (255, 51, 0), (0, 204, 51)


def flat(color, rows=30, cols=40):
    return tf.Visual.from_array(np.full((rows, cols, len(color)), color, np.uint8))


def sends_pixels(data):
    return b"\x1bP" in data or b"a=t" in data


@both
@pytest.mark.parametrize(("seed", "cell_size"), [(1, (10, 5)), (2, (13, 6)), (3, (12, 7))])
async def test_random_scenes_show_every_pixel_in_its_place(protocol, seed, cell_size):
    async with showing(protocol, cell_size=cell_size) as (engine, screen, render):
        scene = Scene(engine, seed)
        for number in range(50):
            action = scene.step()
            await render()
            expected = scene.expected()
            assert (screen.picture()[: len(expected)] == expected).all(), (number, action)
        scene.clear()
        await render()
        assert not screen.sixels.any()
        assert not kitty_placements(screen.text)
        screen.text.assert_shows(engine.frame)


@both
async def test_an_unchanged_bitmap_is_not_sent_again(protocol):
    async with showing(protocol) as (engine, _, render):
        plane = flat(RED).blit(engine.pile, y=1, x=1, blitter="pixel")
        assert sends_pixels(await render())
        assert await render() == b""
        engine.plane.put_text(8, 0, "text elsewhere")
        engine.plane.put_text(2, 0, "text below the bitmap")
        assert not sends_pixels(await render())
        plane.erase()
        flat(RED).blit(plane, blitter="pixel")
        assert await render() == b""
        engine.pile.new_plane(1, 2, y=2, x=2).put_text(0, 0, "on")
        assert not sends_pixels(await render())


@both
async def test_beside_a_bitmap_the_cell_after_a_replaced_block_of_a_font_is_sent_too(protocol):
    async with showing(protocol, sextants=False) as (engine, _, render):
        flat(RED).blit(engine.pile, blitter="pixel")
        engine.plane.put_text(8, 0, "█xy")
        await render()
        engine.plane.put_text(8, 0, "▄")
        assert "▄x".encode() in await render()


@both
async def test_text_shows_on_top_over_the_mean_colour(protocol):
    async with showing(protocol) as (engine, screen, render):
        flat(RED).blit(engine.pile, blitter="pixel")
        await render()
        label = engine.pile.new_plane(1, 8, y=1, x=2)
        label.put_text(0, 0, "a世")
        await render()
        assert screen.text.lines()[1].startswith("  a世 ")
        assert screen.text[1, 2].bg.rgb == RED
        assert not screen.sixels[10:20, 10:25].any()
        assert sum(p[4].size for p in kitty_placements(screen.text)) in (0, (24 - 3) * 50 * 4)
        label.destroy()
        await render()
        assert (screen.picture()[:30, :40] == RED).all()


@both
async def test_a_change_of_pile_or_size_leaves_no_residue(protocol):
    async with showing(protocol) as (engine, screen, render):
        plane = flat(RED).blit(engine.pile, blitter="pixel")
        await render()
        await render(engine.new_pile())
        assert not screen.picture().any()
        await render()
        assert (screen.picture()[:30, :40] == RED).all()
        plane.resize(2, 2)
        await render()
        assert not screen.picture().any()


@both
async def test_a_bitmap_can_be_aligned_duplicated_and_clipped_by_a_parent(protocol):
    async with showing(protocol) as (engine, screen, render):
        parent = engine.pile.new_plane(4, 10)
        parent.clip_children = True
        plane = parent.new_plane(3, 10)
        flat(RED, 10, 10).blit(plane, y="center", x="right", blitter="pixel")
        plane.duplicate().move_by(2, 1)
        await render()
        red = (screen.picture() == RED).all(2)
        assert red.sum() == 150
        assert red[10:20, 40:50].all()
        assert red[30:40, 45:50].all()


@both
async def test_a_bitmap_follows_a_change_of_font(protocol):
    async with showing(protocol) as (engine, screen, render):
        small = tf.Pile(12, 30, capabilities=replace(engine.capabilities, cell_size=(4, 2)))
        visual = flat(RED, 4, 4)
        visual.pixels[2:] = (*GREEN, 255)
        visual.blit(small, blitter="pixel").reparent(engine.pile)
        await render()
        assert (screen.picture()[:5, :10] == RED).all()
        assert (screen.picture()[5:10, :10] == GREEN).all()


@both
async def test_a_fading_bitmap_gives_way_to_its_cells(protocol):
    async with showing(protocol, background=(0, 0, 0)) as (engine, screen, render):
        plane = flat((200, 100, 0)).blit(engine.pile, blitter="pixel")
        await render()
        plane.opacity = 0.5
        await render()
        assert (screen.picture()[:30, :40] == (100, 50, 0)).all()


@both
async def test_a_tint_above_a_bitmap_blends_with_its_pixels(protocol):
    async with showing(protocol) as (engine, screen, render):
        flat((102, 204, 0)).blit(engine.pile, blitter="pixel")
        shade = engine.pile.new_plane(9, 4)
        shade.base = tf.Cell(bg=tf.Color((0, 0, 102), alpha="blend"))
        await render()
        assert (screen.picture()[:30, :20] == (51, 102, 51)).all()
        assert (screen.picture()[:30, 20:40] == (102, 204, 0)).all()
        engine.plane.put_text(8, 0, "elsewhere")
        assert not sends_pixels(await render())
        shade.destroy()
        await render()
        assert (screen.picture()[:30, :40] == (102, 204, 0)).all()


@both
async def test_blit_async_gives_the_same_bytes(protocol):
    visual, sent = tf.Visual.from_array(landscape(60, 90)), []
    for off_loop in (False, True):
        async with showing(protocol) as (engine, _, render):
            engine.pile.new_plane(1, 4, y=3, x=3).put_text(0, 0, "text")
            options = {"blitter": "pixel", "scale": "stretch"}
            if off_loop:
                await visual.blit_async(engine.plane, **options)
            else:
                visual.blit(engine.plane, **options)
            sent.append(await render())
    first, second = (re.sub(rb",[ip]=\d+", b"", data) for data in sent)  # Ids differ.
    assert first == second


def test_a_plane_with_a_bitmap_refuses_cells_until_it_is_erased():
    pile = tf.Pile(4, 10, capabilities=tf.Capabilities(bitmaps="kitty", cell_size=(10, 5)))
    plane = flat(RED).blit(pile, blitter="pixel")
    assert plane.size == (3, 8)
    assert pile.render()[0, 0].bg.rgb == RED
    assert (tf.Visual.from_plane(plane, blitter="pixel").pixels == flat(RED).pixels).all()
    with pytest.raises(RuntimeError, match="holds a bitmap"):
        flat(RED).blit(plane)
    with pytest.raises(ValueError, match="within a cell"):
        flat(RED).blit(plane, blitter="pixel", pixel_offset=(10, 0))
    plane.erase()
    flat(GREEN).blit(plane)
    assert pile.render()[0, 0].bg.rgb == GREEN


@needs_libsixel
@pytest.mark.parametrize(("make", "most_error"), [(landscape, 4), (cat, 2)])
async def test_sixel2png_decodes_a_photograph_closely(make, most_error):
    source = make()
    async with showing("sixel", 50, 150) as (engine, _, render):
        tf.Visual.from_array(source).blit(engine.pile, blitter="pixel")
        (sixel,) = SIXEL.findall(await render())
    assert np.sqrt(((decode_sixel(sixel) - source.astype(float)) ** 2).mean()) < most_error


@needs_libsixel
async def test_sixel_keeps_every_pixel_of_runs_gaps_and_empty_bands():
    rng = np.random.default_rng(0)
    colors = np.append(rng.integers(1, 6, (200, 3)) * 51, np.full((200, 1), 255), 1)
    colors[0] = 0
    indices = np.zeros((200, 1500), int)
    for row in indices[20:150]:
        row[:] = rng.integers(0, 200, 1500).repeat(rng.geometric(rng.random() / 2, 1500))[:1500]
    indices[60:80], indices[160:172], indices[199, 1499] = 0, 7, 9
    pixels = colors[indices].astype(np.uint8)
    async with showing("sixel", 28, 300) as (engine, screen, render):
        tf.Visual.from_array(pixels).blit(engine.pile, blitter="pixel")
        await render()
        assert (screen.sixels[:200] == pixels).all()


def streaked(colors, seed):
    """A flat ground with short streaks, in which each of some colours occurs."""
    rng, pixels = np.random.default_rng(seed), np.full((100, 400, 3), 51, np.uint8)
    for at, color in enumerate([*colors] * (600 // len(colors))):
        x = at // 100 * 60 + rng.integers(50)
        pixels[at % 100, x : x + 1 + at % 5] = color
    return pixels


async def as_sixel(pixels):
    async with showing("sixel", 12, 80) as (engine, screen, render):
        tf.Visual.from_array(pixels).blit(engine.pile, blitter="pixel")
        await render()
        return screen.sixels[:100, :, :3]


@needs_libsixel
@pytest.mark.parametrize("seed", range(3))
async def test_sixel_keeps_every_pixel_of_streaks_on_a_flat_ground(seed):
    pixels = streaked(np.random.default_rng(seed).integers(0, 6, (30, 3)) * 51, seed)
    assert (await as_sixel(pixels) == pixels).all()


@needs_libsixel
async def test_sixel_with_a_few_colours_too_many_keeps_the_ground_and_a_lone_dot():
    pixels = streaked([(0, 80 + at // 2, 200 + at % 2 * 9) for at in range(290)], 0)
    near = await as_sixel(pixels)
    assert (near[(pixels == 51).all(2)] == 51).all()
    assert np.abs(near - pixels.astype(int)).max() <= 25
    pixels[50, 399] = 255, 0, 0
    assert np.abs((await as_sixel(pixels))[50, 399] - np.array([255, 0, 0])).max() <= 25


@needs_libsixel
@pytest.mark.parametrize("colors", [2, 16, 256])
async def test_sixel_keeps_to_the_registers_and_the_size_limit(colors):
    source = landscape(110, 150)
    limits = {"sixel_colors": colors, "sixel_max_size": (50, 64)}
    async with showing("sixel", **limits) as (engine, screen, render):
        tf.Visual.from_array(source).blit(engine.pile, blitter="pixel")
        data = await render()
        assert max(map(int, re.findall(rb"#(\d+)", data))) < colors
        sizes = np.array(re.findall(rb'"1;1;(\d+);(\d+)', data)).astype(int)
        assert (sizes <= (64, 50)).all()
        assert screen.sixels[:110, :, 3].all()
        error = np.abs(screen.sixels[:110, :, :3] - source.astype(int)).mean()
        assert error < {2: 40, 16: 12, 256: 3}[colors]


@needs_libsixel
@pytest.mark.parametrize("rows", [1, 2, 3, 6, 7, 8])
@pytest.mark.parametrize("top", [0, -2])
async def test_sixel_stays_off_the_last_row(rows, top):
    async with showing("sixel", rows, 8, cell_size=(17, 8)) as (engine, screen, render):
        flat(RED, 200, 64).blit(engine.pile, y=max(rows + top, 0) if top else 0, blitter="pixel")
        await render()  # The screen checks each sixel's bands.
        assert (screen.picture()[-34:] == RED).all()


@needs_libsixel
async def test_replacing_a_sixel_wipes_nothing_first():
    async with showing("sixel") as (engine, screen, render):
        plane = flat(RED, 34, 43).blit(engine.pile, blitter="pixel")
        await render()
        flat(GREEN, 34, 43).blit(plane, blitter="pixel")
        await render()
        assert not screen.wiped
        assert (screen.picture()[:34, :43] == GREEN).all()


async def test_kitty_images_are_chunked_and_exact():
    source = np.random.default_rng(0).integers(0, 256, (100, 100, 3), np.uint8)
    async with showing("kitty") as (engine, screen, render):
        tf.Visual.from_array(source).blit(engine.pile, blitter="pixel")
        commands = re.findall(rb"\x1b_G([^;\x1b]*);?([^\x1b]*)", await render())
        assert len(commands) > 5
        assert all(b"q=2" in keys and len(payload) <= 4096 for keys, payload in commands)
        assert (screen.picture()[:100, :100] == source).all()


async def test_kitty_moves_and_hides_without_sending_and_frees_what_is_replaced():
    async with showing("kitty") as (engine, screen, render):
        plane = flat(RED).blit(engine.pile, blitter="pixel")
        await render()
        first = kitty_placements(screen.text)[0][1]
        for y in (3, 40, -1):
            plane.move_to(y, 2)
            assert not sends_pixels(await render())
        flat(GREEN).blit(plane, blitter="pixel")
        data = await render()
        assert data.index(b"a=p") < data.index(b"a=d")
        second = kitty_placements(screen.text)[0][1]
        assert (holds_image(screen.text, first), holds_image(screen.text, second)) == (False, True)
        plane.destroy()
        await render()
        assert not holds_image(screen.text, second)


async def test_kitty_reuses_image_ids_and_never_shares_a_placement_id():
    async with showing("kitty") as (engine, _, render):
        flat(RED).blit(engine.pile, blitter="pixel").move_to(4, 10)
        plane, data = flat(GREEN).blit(engine.pile, blitter="pixel"), await render()
        placed = re.findall(rb"a=p,[^\x1b]*,p=(\d+),[^\x1b]*,c=\d+,r=\d+", data)
        assert len(set(placed)) == 2
        for shade in range(30):
            flat((0, 0, shade)).blit(plane, blitter="pixel")
            data += await render()
        assert len(set(re.findall(rb"a=t,[^\x1b]*i=(\d+)", data))) == 3


async def test_kitty_keeps_partial_alpha_and_blend_halves_it():
    async with showing("kitty") as (engine, screen, render):
        flat((*RED, 100)).blit(engine.pile, blitter="pixel")
        flat(GREEN).blit(engine.pile, y=4, blitter="pixel", blend=True)
        await render()
        alphas = [pixels[0, 0, 3] for *_, pixels in kitty_placements(screen.text)]
        assert alphas == [100, 127]


def test_sixel_cannot_blend():
    pile = tf.Pile(4, 10, capabilities=tf.Capabilities(bitmaps="sixel", cell_size=(10, 5)))
    assert flat(RED).geometry(pile, blitter="pixel", blend=True).blitter == "3x2"
    with pytest.raises(ValueError, match="cannot blend"):
        flat(RED).blit(pile, blitter="pixel", blend=True, degrade=False)


def test_the_base_of_a_plane_is_ignored_while_it_holds_a_bitmap():
    pile = tf.Pile(1, 2, capabilities=tf.Capabilities(bitmaps="kitty", cell_size=(20, 10)))
    pile.new_plane(1, 2).put_text(0, 0, "ab")
    plane = pile.new_plane(1, 2)
    plane.base = tf.Cell("Y")
    tf.Visual.from_array(np.full((5, 10, 4), 255, np.uint8)).blit(plane, blitter="pixel")
    assert pile.render()[0, 1].glyph == "b"
    plane.base = tf.Cell("Z")
    assert not {"Y", "Z"} & set(pile.render().lines()[0])
    plane.erase()
    assert pile.render().lines() == ["ZZ"]
