"""`tuiframe demo showcase`."""

import re

import pytest

import tuiframe as tf
from tuiframe.cli.demos.showcase import create
from tuiframe.cli.demos.showcase.scenes import Blitters, Contrast, Fades, Planes
from tuiframe.cli.demos.showcase.scripts import GREETINGS, Scripts
from tuiframe.testing import drive, to_ansi, to_text


def cells(frame):
    return [frame[y, x] for y in range(frame.rows) for x in range(frame.cols)]


def luminance(color):
    parts = [part / 255 for part in color.rgb]
    r, g, b = (p / 12.92 if p <= 0.04045 else ((p + 0.055) / 1.055) ** 2.4 for p in parts)
    return 0.2126 * r + 0.7152 * g + 0.0722 * b


async def at(pilot, scene, time):
    scene.time = time
    await pilot.settle()
    return pilot.frame


async def test_the_panes_move_and_the_text_shows_through():
    scene = Planes()
    async with drive(scene) as pilot:
        ground, *panes = scene.children
        before = [pane.bounds for pane in panes]
        frame = await at(pilot, scene, 1)
        assert all(pane.bounds != old for pane, old in zip(panes, before, strict=True))
        y, x, *_ = panes[-1].bounds
        inside = [(y + down, x + across) for down in (1, 2) for across in range(1, 9)]
        assert any(frame[at].glyph == ground.plane[at].glyph != " " for at in inside)
        assert all(frame[at].bg != ground.plane[at].bg for at in inside)


async def test_the_text_is_legible_wherever_the_gradient_is():
    scene = Contrast()
    async with drive(scene, rows=10, cols=40) as pilot:
        for time in 0, 1.5, 4:
            letters = [cell for cell in cells(await at(pilot, scene, time)) if cell.glyph != " "]
            assert {cell.fg.rgb for cell in letters} == {(0, 0, 0), (255, 255, 255)}
            for cell in letters:
                dark, light = sorted(map(luminance, (cell.fg, cell.bg)))
                assert (light + 0.05) / (dark + 0.05) >= 4.5


async def test_the_page_fades_out_and_comes_back():
    scene = Fades()
    async with drive(scene) as pilot:
        showing = ["A plane" in (await at(pilot, scene, t)).lines()[1][:9] for t in (2, 5.5, 9)]
        assert showing == [True, False, True]


async def test_every_blitter_is_named_and_so_is_its_stand_in():
    async with drive(Blitters()) as pilot:
        assert {blitter.value for blitter in tf.Blitter} <= set(to_text(pilot.frame).split())
    async with drive(Blitters(), capabilities=tf.Capabilities(octants=False)) as pilot:
        assert "4x2 → 3x2" in to_text(pilot.frame)


async def test_every_script_has_a_lane():
    async with drive(Scripts(), rows=20) as pilot:
        assert [line.split()[0] for line in pilot.lines()] == list(GREETINGS)
        assert "こんにちは、世界" in pilot.lines()[0]
        assert "שלום"[::-1] in to_text(pilot.frame)


async def test_the_frame_rate_is_that_of_the_frames_drawn():
    def rate():
        return int(re.search(r"(\d+) fps", pilot.lines()[-1])[1])

    app = create()
    async with drive(app) as pilot:
        await pilot.press("3")
        await pilot.advance(1.1)
        moving = rate()
        await pilot.press("space")
        still = to_ansi(pilot.frame).splitlines()[:-1]
        await pilot.advance(1.6)
        assert to_ansi(pilot.frame).splitlines()[:-1] == still
        assert rate() <= 4 < moving


@pytest.mark.parametrize("page", "123456")
@pytest.mark.parametrize(
    "terminal",
    [tf.Capabilities(bitmaps="sixel", cell_size=(8, 4)), tf.Capabilities(colors=0, unicode=False)],
    ids=["sixel", "plain"],
)
async def test_a_page_survives_any_size(page, terminal):
    async with drive(create(), capabilities=terminal) as pilot:
        await pilot.press(page)
        for size in (0, 0), (1, 1), (4, 200), (60, 2), (7, 9), (12, 40), (60, 200), (24, 80):
            await pilot.resize(*size)
            await pilot.advance(0.02)
        assert "Pause" in pilot.lines()[-1]
