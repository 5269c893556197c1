"""Generated pictures and clips, for the tests and for the programs in the docs."""

from fractions import Fraction
from functools import cache
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFilter


def _noise(rng, size, *octaves):
    """Smooth noise around 0, from `(rows, cols, weight)` grids of random values."""
    total = np.zeros(size, np.float32)
    for rows, cols, weight in octaves:
        grid = Image.fromarray(rng.standard_normal((rows, cols)).astype(np.float32))
        total += weight * np.asarray(grid.resize(size[::-1], Image.Resampling.BICUBIC))
    return total


def _ramp(at, stops, colors):
    return np.stack([np.interp(at, stops, channel) for channel in zip(*colors, strict=True)], -1)


def _over(below, color, amount):
    return below + (np.asarray(color) - below) * np.clip(amount, 0, 1)[..., None]


def landscape(rows=480, cols=720, *, sun=0.35):
    """An RGB sunset over mountains and a lake. `sun` is how far down the sun stands."""
    rng = np.random.default_rng(7)
    shore = max(rows * 2 // 3, 1)
    y, x = np.mgrid[:shore, :cols] / np.float32(rows)
    wide = cols / rows
    dusk = [(22, 28, 84), (92, 58, 140), (226, 98, 118), (255, 170, 96), (255, 222, 150)]
    sky = _ramp(y, [0, 0.16, 0.33, 0.46, 0.62], dusk)
    distance = np.hypot(y - sun, x - 0.62 * wide)
    sky = _over(sky, (255, 206, 130), 0.85 * np.exp(-distance * 6))
    sky = _over(sky, (255, 250, 224), (0.055 - distance) * rows / 1.5)
    clouds = _noise(rng, y.shape, (14, 4, 1), (40, 10, 0.5), (110, 36, 0.22))
    lit = _ramp(distance, [0, 0.3, 0.8], [(255, 226, 170), (250, 140, 130), (110, 70, 140)])
    land = _over(sky, lit, (clouds - 0.5) * 0.7 * np.exp(-(((y - 0.2) / 0.15) ** 2)))
    ridges = [(0.47, (158, 88, 138)), (0.53, (102, 60, 122)), (0.59, (56, 42, 96))]
    for level, color in [*ridges, (0.645, (22, 24, 56))]:
        octaves = [(1, 5 * 2**n, 0.03 * 0.52**n) for n in range(6)]
        valley = 0.1 * np.minimum(np.abs(x / wide - 0.62) * 2.2, 1) ** 1.5
        depth = y - level - _noise(rng, (1, cols), *octaves) * (1.6 - 1.8 * level) + valley
        land = _over(
            land, _over(np.array(color, float), (232, 132, 132), depth * 1.5), depth * rows
        )

    down, across = np.mgrid[: rows - shore, :cols]
    ripples = _noise(rng, (rows - shore or 1, cols), (60, 14, 1), (140, 40, 0.6))[: rows - shore]
    ripples *= 0.15 + down / (rows - shore or 1)
    mirrored_y = np.clip(shore - 1 - down * 1.35 + ripples * rows / 60, 0, shore - 1).astype(int)
    mirrored_x = np.clip(across + ripples * cols / 90, 0, cols - 1).astype(int)
    lake = _over(land[mirrored_y, mirrored_x], (16, 30, 74), 0.18 + down / rows)
    picture = np.concatenate((land, lake)) + rng.normal(0, 1.2, (rows, cols, 3))
    return np.clip(picture, 0, 255).astype(np.uint8)


def cat(size=480):
    """An RGB portrait of a ginger cat."""
    unit = size * 3 / 100
    y, x = np.mgrid[: size * 3, : size * 3] / (size * 3)
    ground = _ramp(np.hypot(y - 0.45, x - 0.5), [0, 0.75], [(72, 170, 176), (18, 52, 88)])
    image = Image.fromarray(ground.astype(np.uint8))
    pen = ImageDraw.Draw(image)
    fur, dark, cream, pink, ink = "#f09a3e", "#c8682a", "#fff0da", "#f08c96", "#2c1c1c"

    def sides(points):
        return [[((50 + side * px) * unit, py * unit) for px, py in points] for side in (1, -1)]

    def ovals(px, py, across, down, color):
        for ((cx, cy),) in sides([(px, py)]):
            dx, dy = across * unit, down * unit
            pen.ellipse((cx - dx, cy - dy, cx + dx, cy + dy), color)

    def shapes(color, *points):
        for corners in sides(points):
            pen.polygon(corners, color)

    def lines(color, width, *points):
        for corners in sides(points):
            pen.line(corners, color, round(width * unit), "curve")

    ovals(0, 104, 30, 36, dark)
    ovals(0, 102, 14, 26, cream)
    shapes(fur, (8, 28), (31, 8), (33, 44))
    shapes(pink, (15, 28), (28, 16), (29, 37))
    ovals(0, 52, 35, 29, fur)
    shapes(dark, (0, 23), (2.5, 23.2), (0, 39))
    shapes(dark, (6, 23.6), (11, 24.6), (6, 36))
    shapes(dark, (34.6, 48), (35, 53), (26, 52))
    shapes(dark, (34.6, 56), (33.4, 60.5), (25, 58))
    ovals(0, 71, 8, 7, cream)
    ovals(6.5, 66, 9.5, 7.5, cream)
    ovals(15, 49, 8, 8, ink)
    ovals(15, 49, 7, 7, "#a6d854")
    ovals(15, 49, 3, 6.2, ink)
    ovals(12.6, 46, 1.7, 1.7, "white")
    shapes(pink, (0, 58.5), (4.6, 58.5), (0, 64))
    lines(ink, 0.8, (0, 63.5), (0, 67), (2, 69.3), (4.6, 69.8), (7, 68.4))
    for tilt in (-1, 0, 1):
        lines("white", 0.5, (13, 66 + 2 * tilt), (28, 65 + 4.5 * tilt), (43, 66 + 8 * tilt))
    return np.asarray(image.filter(ImageFilter.BoxBlur(1)).reduce(3))


def spinner(size=96, count=12):
    """The RGBA frames of a ring of dots that turns."""
    frames = []
    for step in range(count):
        image = Image.new("RGBA", (size, size))
        for dot in range(count):
            age = (step - dot) % count / count
            turn = 2 * np.pi * dot / count
            center = size * (0.5 + 0.38 * np.sin(turn)), size * (0.5 - 0.38 * np.cos(turn))
            color = _ramp(age, [0, 0.5, 1], [(120, 240, 255), (110, 120, 250), (120, 50, 150)])
            ImageDraw.Draw(image).circle(
                center, size * (0.095 - 0.05 * age), tuple(map(int, color))
            )
        frames.append(image)
    return frames


def write_clip(path, frames, *, rate=10, subtitles=(), codec="ffv1", pix_fmt="bgr0", setup=None):
    """Write RGB arrays as a video, exactly by default. Subtitles are `(start, end, text)`."""
    import av
    from av.subtitles.subtitle import SubtitleSet

    with av.open(f"file:{path}", "w") as container:
        video = container.add_stream(codec, rate=rate)
        video.codec_context.height, video.codec_context.width = frames[0].shape[:2]
        video.codec_context.pix_fmt = pix_fmt
        if setup is not None:
            setup(video)
        if subtitles:
            captions = container.add_stream("ass")
            captions.time_base = Fraction(1, 1000)
            captions.codec_context.subtitle_header = b"[Script Info]\nScriptType: v4.00+\n"
        for number, (start, end, text) in enumerate(subtitles):
            line = f"{number},0,Default,,0,0,0,,{text}".encode()
            cue = SubtitleSet.create(line, 0, round((end - start) * 1000), round(start * 1000))
            packet = captions.codec_context.encode_subtitle(cue)
            packet.stream = captions
            container.mux(packet)
        for pixels in frames:
            container.mux(video.encode(av.VideoFrame.from_ndarray(pixels, "rgb24")))
        container.mux(video.encode())
    return path


def numbered(count, rows=16, cols=32):
    """Flat frames whose red is their number."""
    return [np.full((rows, cols, 3), (number, 100, 200), np.uint8) for number in range(count)]


@cache
def _sample_frames():
    sunset = [landscape(180, 320, sun=0.26 + step / 120) for step in range(24)]
    return landscape(), cat(), sunset


def write_samples(directory):
    """Write photo.jpg, cat.jpg, spinner.gif and clip.mkv."""
    directory = Path(directory)
    photo, portrait, sunset = _sample_frames()
    Image.fromarray(photo).save(directory / "photo.jpg", quality=92)
    Image.fromarray(portrait).save(directory / "cat.jpg", quality=92)
    first, *rest = spinner()
    first.save(
        directory / "spinner.gif",
        save_all=True,
        append_images=rest,
        duration=80,
        loop=0,
        disposal=2,
    )
    lines = [(0, 1, "The sun goes down"), (1, 2, "behind the hills.")]
    write_clip(directory / "clip.mkv", sunset, rate=12, subtitles=lines)
