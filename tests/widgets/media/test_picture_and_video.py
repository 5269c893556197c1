import numpy as np
import pytest

import tuiframe as tf
from tests.support.media import numbered, write_clip, write_samples
from tests.visual.screens import Screen, needs_libsixel
from tuiframe.testing import drive
from tuiframe.widgets import Label, Picture, Video

RED = (255, 0, 0)
SQUARE = tf.Visual.from_array(np.full((20, 20, 3), RED, np.uint8))


def red_cells(pilot):
    frame = pilot.frame
    marks = [[frame[y, x].bg.rgb == RED for x in range(frame.cols)] for y in range(frame.rows)]
    return ["".join(".#"[mark] for mark in row) for row in marks]


@pytest.fixture
def clip(tmp_path):
    return write_clip(tmp_path / "a.mkv", numbered(200), subtitles=[(5, 6, "hello")])


def number(pilot):
    """The number of the frame that shows."""
    return pilot.frame[1, 10].bg.rgb[0]


def player(widget):
    return drive(widget, rows=8, cols=32)


async def test_a_picture_keeps_its_shape_and_refits():
    picture = Picture(SQUARE)
    async with drive(picture, rows=2, cols=8) as pilot:
        assert red_cells(pilot) == ["..####..", "..####.."]
        await pilot.resize(3, 2)
        assert red_cells(pilot) == ["..", "##", ".."]
        picture.scale = "stretch"
        await pilot.settle()
        assert red_cells(pilot) == ["##", "##", "##"]
        picture.source = None
        await pilot.settle()
        assert red_cells(pilot) == ["..", "..", ".."]


async def test_one_given_side_decides_the_other():
    async with drive(tf.Row(Picture(SQUARE, height=2), Label("a")), rows=4, cols=9) as pilot:
        assert pilot.lines()[0] == "    a    "
    async with drive(tf.Column(Picture(SQUARE, width=2), Label("a")), rows=4, cols=9) as pilot:
        assert pilot.lines()[1] == "a        "


@needs_libsixel
async def test_a_sixel_picture_stops_above_the_last_row():
    can = tf.Capabilities(bitmaps="sixel", cell_size=(10, 5))
    screen = Screen(8, 30, can)
    async with drive(Picture(SQUARE), rows=8, cols=30, capabilities=can, tee=screen):
        assert (screen.picture() == RED).all(2).sum() == screen.sixels.any(2).sum() == 70 * 70


@pytest.mark.parametrize("kind", [Picture, Video])
async def test_any_file_at_any_size(kind, tmp_path):
    write_samples(tmp_path)
    widget = kind()
    async with drive(widget, rows=0, cols=0) as pilot:
        for name in ("cat.jpg", "spinner.gif", "clip.mkv"):
            widget.source = tmp_path / name
            for size in ((1, 1), (0, 5), (9, 20)):
                await pilot.resize(*size)
            assert "".join(pilot.lines()).strip()


@pytest.mark.parametrize("kind", [Picture, Video])
def test_bad_values_fail_where_they_are_given(kind):
    with pytest.raises(tf.MediaError, match=r"missing\.png"):
        kind("missing.png")
    with pytest.raises(TypeError, match="not a dict"):
        kind({})
    with pytest.raises(ValueError, match="choose from"):
        kind(SQUARE).blitter = "9x9"


async def test_a_video_plays_pauses_and_seeks(clip):
    video = Video(clip, blitter="2x1", interpolate=False)
    async with player(video) as pilot:
        await pilot.wait_for(lambda: number(pilot) >= 2 and video.duration == 20)
        await pilot.press("space")
        video.seek(0.25)
        await pilot.wait_for(lambda: (number(pilot), video.time) == (2, 0.2))
        await pilot.advance(3)
        assert (number(pilot), video.time) == (2, 0.2)
        await pilot.press("right")
        await pilot.wait_for("hello")
        assert number(pilot) == 52
        video.subtitles = False
        await pilot.wait_for(lambda: "hello" not in "".join(pilot.lines()))
        await pilot.press("left", "left")
        await pilot.wait_for(lambda: number(pilot) == 0)


async def test_a_video_ends_and_starts_over(clip):
    ends = []
    video = Video(clip, loop=False, speed=100, interpolate=False, on_end=lambda: ends.append(1))
    async with player(video) as pilot:
        await pilot.wait_for(lambda: ends == [1])
        assert (number(pilot), video.paused) == (199, True)
        await pilot.press("space")
        await pilot.wait_for(lambda: ends == [1, 1])


async def test_a_reader_of_the_time_follows_it(clip):
    video = Video(clip, paused=True, height=2)

    class Clock(tf.Widget):
        def draw(self, plane):
            plane.put_text(0, 0, f"at {video.time:.1f}")

    async with player(tf.Column(video, Clock())) as pilot:
        video.seek(7.55)
        await pilot.wait_for("at 7.5")


async def test_a_playing_video_survives_every_change(clip):
    video = Video(clip, speed=5, interpolate=False)
    column = tf.Column(video)
    can = tf.Capabilities(bitmaps="kitty", cell_size=(4, 2))
    async with drive(column, rows=8, cols=32, capabilities=can) as pilot:

        async def goes_on():
            await pilot.settle()
            before = number(pilot)
            await pilot.wait_for(lambda: number(pilot) != before)

        for blitter in ("2x2", "pixel", "2x1", "pixel"):
            video.blitter = blitter
            await goes_on()
        await pilot.resize(6, 24)
        await goes_on()
        video.visible = False
        await pilot.settle()
        video.visible = True
        await goes_on()
        video.remove()
        column.mount(video)
        await goes_on()
        video.seek(9)
        video.source = clip
        await goes_on()


async def test_a_damaged_video_says_so_and_the_app_goes_on(tmp_path, monkeypatch):
    noise = np.random.default_rng(0).integers(0, 256, (40, 32, 32, 3), np.uint8)
    data = write_clip(tmp_path / "a.mkv", list(noise)).read_bytes()
    (tmp_path / "a.mkv").write_bytes(data[: len(data) // 2])
    monkeypatch.chdir(tmp_path)
    errors = []
    async with player(Video("a.mkv", speed=20, on_error=errors.append)) as pilot:
        await pilot.wait_for("a.mkv is truncated")
        assert [type(error) for error in errors] == [tf.MediaError]


async def test_after_a_damaged_video_the_next_one_plays(tmp_path, clip):
    noise = np.random.default_rng(0).integers(0, 256, (40, 32, 32, 3), np.uint8)
    data = write_clip(damaged := tmp_path / "b.mkv", list(noise)).read_bytes()
    damaged.write_bytes(data[: len(data) // 2])
    async with drive(video := Video(damaged, speed=20), rows=12, cols=32) as pilot:
        await pilot.wait_for("truncated")  # Though the path alone is wider than the widget.
        video.source = clip
        assert not video.paused
        await pilot.wait_for(lambda: video.time > 0)
