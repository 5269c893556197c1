import asyncio
import functools
import gc
import http.server
import struct
import threading
import tracemalloc
from fractions import Fraction

import av
import numpy as np
import pytest

import tuiframe as tf
from tests.support.media import landscape, numbered, write_clip
from tests.visual.screens import showing
from tuiframe.engine.clock import Clock, current_clock

LINES = [(0.5, 1.0, r"{\i1}Hello\Nworld"), (1.5, 3.5, "second \x1b[2J")]


@pytest.fixture
def clip(tmp_path):
    with tf.Visual.from_file(
        write_clip(tmp_path / "a: 1%d.mkv", numbered(40), subtitles=LINES)
    ) as v:
        yield v


class VirtualClock(Clock):
    time = 0.0

    def now(self):
        return self.time


@pytest.fixture
def clock(monkeypatch):
    """Time that passes only in sleeps, and when a test says so."""
    clock, real_sleep = VirtualClock(), asyncio.sleep

    async def sleep(seconds):
        clock.time += seconds
        await real_sleep(0)

    monkeypatch.setattr(asyncio, "sleep", sleep)
    token = current_clock.set(clock)
    yield clock
    current_clock.reset(token)


def test_frame_by_frame_and_looping(clip):
    assert (clip.animated, clip.size, clip.duration) == (True, (16, 32), 4)
    for number in range(40):
        assert (clip[0, 0], clip.time) == ((number, 100, 200, 255), pytest.approx(number / 10))
        assert clip.next_frame() == (number < 39)
    assert clip[0, 0][0] == 39
    assert not clip.next_frame(loop=True)
    assert clip[0, 0][0] == 0
    clip.close()
    assert clip[0, 0][0] == 0
    with pytest.raises(ValueError, match="has been closed"):
        clip.next_frame()


@pytest.mark.parametrize(
    ("name", "codec"),
    [("a.mp4", "libx264"), ("a.ts", "libx264"), ("a.avi", "mpeg4"), ("a.h264", "libx264")],
)
def test_seeking_lands_on_the_frame_in_any_container(name, codec, tmp_path):
    frames = [np.full((32, 32, 3), 4 * number, np.uint8) for number in range(60)]
    options = {"codec": codec, "pix_fmt": "yuv420p"}
    options["setup"] = lambda stream: setattr(stream.codec_context, "gop_size", 12)
    with tf.Visual.from_file(write_clip(tmp_path / name, frames, rate=25, **options)) as visual:
        for number in (31, 5, 59, 0, 12, 11):
            visual.seek(number / 25 + 0.01)
            assert visual.time == pytest.approx(number / 25)
            assert visual[9, 9][0] == pytest.approx(4 * number, abs=3)
        visual.seek(float("inf"))
        assert visual.time == pytest.approx(59 / 25)


def test_bytes_and_scaled_blits(tmp_path):
    photo = landscape(64, 96)
    with tf.Visual.from_bytes(write_clip(tmp_path / "a.mkv", [photo] * 2).read_bytes()) as visual:
        plane = visual.blit(tf.Pile(16, 48), scale="scale")
        halved = photo.reshape(32, 2, 48, 2, 3).mean((1, 3))
        assert np.abs(tf.Visual.from_plane(plane).pixels[..., :3] - halved).mean() < 2.5
        visual.seek(0)
        assert (visual.pixels[..., :3] == photo).all()
        visual.pixels[...] = 255
        assert visual.blit(tf.Pile(1, 1), scale="stretch")[0, 0].bg.rgb == (255, 255, 255)


def test_rotation_and_wide_pixels_are_undone(tmp_path):
    frame = np.zeros((16, 32, 3), np.uint8)
    frame[:8, :8] = 255

    def setup(video):
        video.codec_context.sample_aspect_ratio = Fraction(2)
        video.set_display_rotation(-90)

    options = {"codec": "libx264", "pix_fmt": "yuv420p", "setup": setup}
    with tf.Visual.from_file(write_clip(tmp_path / "a.mp4", [frame] * 2, **options)) as visual:
        assert visual.size == visual.pixels.shape[:2] == (64, 16)
        assert visual[4, 13][0] > 240 > 15 > visual[4, 2][0]


def test_a_truncated_video_plays_as_far_as_it_goes(tmp_path):
    noise = np.random.default_rng(0).integers(0, 256, (40, 32, 32, 3), np.uint8)
    data = write_clip(tmp_path / "a.mkv", list(noise)).read_bytes()
    (tmp_path / "a.mkv").write_bytes(data[: len(data) // 2])
    with tf.Visual.from_file(tmp_path / "a.mkv") as visual:
        with pytest.raises(tf.MediaError, match=r"a.mkv is truncated: it ends after 1.9 of 4.0"):
            all(iter(visual.next_frame, False))
        assert (visual.pixels[..., :3] == noise[18]).all()
        visual.seek(0)
        assert (visual.pixels[..., :3] == noise[0]).all()


def test_the_network_is_used_only_on_request(tmp_path):
    write_clip(tmp_path / "a.mkv", numbered(2))
    requests = []

    class Handler(http.server.SimpleHTTPRequestHandler):
        def log_message(self, *_):
            requests.append(self.path)

    handler = functools.partial(Handler, directory=tmp_path)
    with http.server.HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        try:
            url = f"http://127.0.0.1:{server.server_port}/a.mkv"
            playlist = f"#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n{url}\n#EXT-X-ENDLIST\n"
            (tmp_path / "a.m3u8").write_text(playlist)
            with pytest.raises(tf.MediaError, match="pass url=True"):
                tf.Visual.from_file(url)
            with pytest.raises(tf.MediaError):
                tf.Visual.from_file(tmp_path / "a.m3u8")
            assert not requests
            with tf.Visual.from_file(url, url=True) as visual:
                assert visual[0, 0] == (0, 100, 200, 255)
        finally:
            server.shutdown()


def test_text_subtitles_show_in_their_span(clip):
    texts = [clip.subtitle]
    while clip.next_frame():
        texts.append(clip.subtitle)
    assert texts == [""] * 5 + ["Hello\nworld"] * 5 + [""] * 5 + [LINES[1][2]] * 20 + [""] * 5
    pile = tf.Pile(3, 15)
    plane = pile.new_plane(3, 15)
    assert clip.subtitle_plane(plane) is None
    clip.seek(3.3)
    captions = clip.subtitle_plane(plane)
    assert pile.render().lines()[2] == "  second ␛[2J  "
    captions.destroy()
    clip.seek(0.7)
    clip.subtitle_plane(plane)
    assert pile.render().lines() == ["               ", "     Hello     ", "     world     "]


def pgs(*segments):
    return b"".join(struct.pack(">BH", kind, len(body)) + body for kind, body in segments)


def test_bitmap_subtitles_show_as_white_with_an_outline(tmp_path):
    letters = np.pad(np.pad(np.full((2, 8), 2), 2, constant_values=1), 2)  # (10, 16)
    runs = b"".join(
        b"".join(bytes([i]) if i else b"\0\1" for i in row) + b"\0\0" for row in letters.tolist()
    )
    screen = struct.pack(">HHBHBBB", 32, 16, 16, 0, 128, 0, 0)
    show = pgs(
        (0x16, screen + struct.pack(">BHBBHH", 1, 0, 0, 0, 8, 6)),
        (0x14, bytes([0, 0, 1, 16, 128, 128, 255, 2, 235, 128, 128, 255])),
        (0x15, struct.pack(">HBBBHHH", 0, 0, 0xC0, 0, len(runs) + 4, 16, 10) + runs),
        (0x80, b""),
    )
    clear = pgs((0x16, screen + b"\0"), (0x80, b""))
    sup = b"".join(
        b"PG" + struct.pack(">II", time * 9000, 0) + segment
        for time, data in ((3, show), (6, clear))
        for segment in split_segments(data)
    )
    (tmp_path / "a.sup").write_bytes(sup)
    inputs = [av.open(write_clip(tmp_path / "a.mkv", numbered(10))), av.open(tmp_path / "a.sup")]
    with av.open(tmp_path / "b.mkv", "w") as out:
        streams = [out.add_stream_from_template(each.streams[0]) for each in inputs]
        for each, stream in zip(inputs, streams, strict=True):
            with each:
                for packet in (packet for packet in each.demux() if packet.size):
                    packet.stream, packet.dts = stream, packet.pts
                    out.mux(packet)

    can = tf.Capabilities(bitmaps="kitty", cell_size=(2, 1))
    plane = tf.Pile(8, 32, capabilities=can).new_plane(8, 32)
    with tf.Visual.from_file(tmp_path / "b.mkv") as visual:
        shown = [visual.subtitle_plane(plane) for _ in iter(visual.next_frame, False)]
    assert [number for number, captions in enumerate(shown, 1) if captions] == [3, 4, 5]
    (picture,) = shown[2].children
    assert (picture.y, picture.x) == (3, 8)
    expected = np.array([(0, 0, 0, 0), (0, 0, 0, 255), (255,) * 4])[letters]
    assert (tf.Visual.from_plane(picture, blitter="pixel").pixels == expected).all()


def split_segments(data):
    while data:
        size = 3 + int.from_bytes(data[1:3])
        yield data[:size]
        data = data[size:]


@pytest.mark.parametrize("speed", [1, 4])
async def test_a_stream_yields_each_frame_when_it_is_due(clip, clock, speed):
    seen = [(frame[0, 0][0], clock.time) async for frame in clip.stream(speed=speed)]
    assert seen == [(number, pytest.approx(number / 10 / speed)) for number in range(40)]
    assert clock.time == pytest.approx(4 / speed)


async def test_a_slow_consumer_loses_frames_and_not_time(clip, clock):
    seen = []
    async for frame in clip.stream():
        seen.append(frame[0, 0][0])
        clock.time += 0.7
    assert seen == [0, 7, 14, 21, 28, 35, 39]


async def test_a_stream_loops_follows_a_seek_and_resumes_where_it_stopped(clip, clock):
    frames = clip.stream(loop=True)
    await anext(frames)
    clip.seek(3.8)
    assert [(await anext(frames))[0, 0][0] for _ in range(4)] == [38, 39, 0, 1]
    assert clock.time == pytest.approx(0.3)
    await frames.aclose()
    assert clip.next_frame()
    assert clip[0, 0][0] == 2
    with pytest.raises(ValueError, match="positive"):
        clip.stream(speed=0)


async def test_a_stream_decodes_off_the_loop(tmp_path, clock):
    noise = np.random.default_rng(0).integers(0, 256, (30, 64, 64, 3), np.uint8)
    threads = set()
    with write_clip(tmp_path / "a.mkv", list(noise)).open("rb") as file:

        class Watched:
            seek, tell, seekable = file.seek, file.tell, file.seekable

            def read(self, size):
                threads.add(threading.current_thread())
                return file.read(size)

        with tf.Visual.from_file(Watched()) as visual:
            threads.clear()
            assert len([frame async for frame in visual.stream()]) == 30
    assert threads
    assert threading.current_thread() not in threads


async def test_a_stream_holds_constant_memory(clip, clock):
    tracemalloc.start()
    try:
        sizes, frames = [], clip.stream(loop=True)
        for _ in range(2):
            for _ in range(400):
                (await anext(frames)).blit(tf.Pile(4, 4), scale="stretch")
            gc.collect()
            sizes.append(tracemalloc.get_traced_memory()[0])
        await frames.aclose()
    finally:
        tracemalloc.stop()
    assert sizes[1] - sizes[0] < 40_000


@pytest.mark.parametrize("child", [False, True])
async def test_play_shows_frames_and_subtitles(clip, clock, child):
    async with showing("kitty", 6, 20) as (engine, screen, _):
        texts, write = [], screen.write
        screen.write = lambda data: (write(data), texts.append(screen.text.lines()[4]))
        await clip.play(engine.plane, scale="stretch", child=child)
        assert len(texts) == 40
        assert [number for number, text in enumerate(texts) if "Hello" in text] == [5, 6, 7, 8, 9]
        assert screen.text[0, 0].bg.rgb == pytest.approx((39, 100, 200), abs=1)
        assert len(engine.pile.planes) == 1 + child


def test_a_tag_that_is_not_utf8_is_no_obstacle(tmp_path):
    def tag(stream):
        stream.metadata["title"] = "cafXX"

    path = write_clip(tmp_path / "a.mkv", numbered(3), setup=tag)
    path.write_bytes(path.read_bytes().replace(b"cafXX", b"caf\xe9\xff"))
    with tf.Visual.from_file(path) as clip:
        assert (clip.size, clip.duration) == ((16, 32), pytest.approx(0.3))


@pytest.mark.parametrize(
    "matrix",
    [(a, 0, 0, d) for a in (1, -1) for d in (1, -1)]
    + [(0, b, c, 0) for b in (1, -1) for c in (1, -1)],
)
def test_a_display_matrix_may_turn_and_mirror(matrix, tmp_path):
    frame = np.zeros((32, 64, 3), np.uint8)
    frame[:16, :32] = 255
    path = write_clip(tmp_path / "a.mp4", [frame] * 2, codec="mpeg4", pix_fmt="yuv420p")
    a, b, c, d = matrix
    data = bytearray(path.read_bytes())
    struct.pack_into(">5i", data, data.index(b"tkhd") + 44, a << 16, b << 16, 0, c << 16, d << 16)
    with tf.Visual.from_bytes(data) as visual:
        # By the standard, (x, y) goes to (ax + cy, bx + dy). The bright corner is (-1, -1).
        corner = (0 if b + d > 0 else -1), (0 if a + c > 0 else -1)
        assert visual.size == ((32, 64) if a else (64, 32))
        bright = [(y, x) for y in (0, -1) for x in (0, -1) if visual.pixels[y, x, 0] > 128]
        assert bright == [corner]


@pytest.mark.parametrize("codec", ["libvpx", "libvpx-vp9"])
def test_webm_keeps_its_transparency_also_after_a_seek(codec, tmp_path):
    pixels = np.full((32, 64, 4), 255, np.uint8)
    pixels[:, :32, 3] = 0
    with av.open(tmp_path / "a.webm", "w") as file:
        stream = file.add_stream(codec, rate=5, options={"auto-alt-ref": "0"})
        context = stream.codec_context
        context.height, context.width, context.pix_fmt = 32, 64, "yuva420p"
        for _ in range(6):
            file.mux(stream.encode(av.VideoFrame.from_ndarray(pixels, "rgba")))
        file.mux(stream.encode())
    with tf.Visual.from_file(tmp_path / "a.webm") as visual:
        for time in (0, 0.8, 0.2):
            visual.seek(time)
            assert (visual[16, 4][3] < 8, visual[16, 60][3] > 247) == (True, True)


def test_an_mp4_whose_edit_list_starts_before_a_key_frame_is_not_truncated(tmp_path):
    def setup(stream):
        stream.codec_context.options = {"x264-params": "keyint=30:scenecut=0:bframes=0"}

    options = {"codec": "libx264", "pix_fmt": "yuv420p", "setup": setup}
    data = bytearray(write_clip(tmp_path / "a.mp4", numbered(90), **options).read_bytes())
    (ticks,) = struct.unpack_from(">I", data, data.index(b"mdhd") + 16)
    struct.pack_into(">I", data, data.index(b"elst") + 16, round(2.8 * ticks))
    with tf.Visual.from_bytes(data) as visual:
        assert 1 + sum(iter(visual.next_frame, False)) == 62
