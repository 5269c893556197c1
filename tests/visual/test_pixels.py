import numpy as np
import pytest
from PIL import Image, ImageDraw

import tuiframe as tf

RGBA = np.random.default_rng(0).integers(0, 256, (3, 5, 4), np.uint8)


def with_stride(array, spare):
    return b"".join(row.tobytes() + b"\xee" * spare for row in array)[:-spare]


def test_arrays_are_copied_whatever_their_layout():
    assert (tf.Visual.from_array(RGBA[::-1, ::2]).pixels == RGBA[::-1, ::2]).all()
    for rgb in (RGBA[..., :3], np.asfortranarray(RGBA[..., 2::-1]), RGBA[:1, :1, :3]):
        pixels = tf.Visual.from_array(rgb).pixels
        assert (pixels[..., :3] == rgb).all()
        assert (pixels[..., 3] == 255).all()
    assert tf.Visual.from_array(RGBA[..., 0].T)[4, 2] == (RGBA[2, 4, 0],) * 3 + (255,)
    assert not np.shares_memory(tf.Visual.from_array(RGBA).pixels, RGBA)


def test_bad_arrays():
    with pytest.raises(TypeError, match="uint8, not float64"):
        tf.Visual.from_array(np.zeros((2, 2, 3)))
    with pytest.raises(ValueError, match="shape"):
        tf.Visual.from_array(np.zeros((2, 2, 5), np.uint8))
    with pytest.raises(TypeError, match="from_file"):
        tf.Visual("cat.jpg")


@pytest.mark.parametrize("form", ["rgba", "bgra", "rgb", "bgr", "rgbx", "bgrx"])
def test_buffers_with_a_stride(form):
    data = with_stride(RGBA[..., ["rgba".find(channel) for channel in form]], 3)
    options = {"format": form, "stride": 5 * len(form) + 3} | ({} if "a" in form else {"alpha": 7})
    pixels = tf.Visual.from_buffer(data, 3, 5, **options).pixels
    assert (pixels[..., :3] == RGBA[..., :3]).all()
    assert (pixels[..., 3] == (RGBA[..., 3] if "a" in form else 7)).all()
    with pytest.raises(ValueError, match="buffer is too short"):
        tf.Visual.from_buffer(data[:-1], 3, 5, **options)
    with pytest.raises(ValueError, match="stride of 14 bytes is too short"):
        tf.Visual.from_buffer(data, 3, 5, format=form, stride=14)


def test_indexed_buffers():
    palette = ["red", (1, 2, 3, 4), *["#000"] * 298, (9, 8, 7)]
    data = with_stride(np.array([[0, 300], [1, 0]], "<u2"), 1)
    options = {"format": "indexed", "stride": 5, "index_size": 2}
    assert tf.Visual.from_buffer(data, 2, 2, palette=palette, **options).pixels.tolist() == [
        [[255, 0, 0, 255], [9, 8, 7, 255]],
        [[1, 2, 3, 4], [255, 0, 0, 255]],
    ]
    with pytest.raises(ValueError, match="index 300 is past a palette of 2"):
        tf.Visual.from_buffer(data, 2, 2, palette=palette[:2], **options)
    with pytest.raises(ValueError, match="needs a palette"):
        tf.Visual.from_buffer(data, 2, 2, **options)


def test_getting_and_setting_pixels():
    visual = tf.Visual.from_array(RGBA)
    copy = visual.copy()
    visual[0, 0], visual[0, 1], visual[2, 4] = "teal", (1, 2, 3, 4), tf.Color.TRANSPARENT
    assert [visual[0, 0], visual[0, 1], visual[2, 4]] == [
        (0, 128, 128, 255),
        (1, 2, 3, 4),
        (0,) * 4,
    ]
    assert (copy.pixels == RGBA).all()
    for outside in ((3, 0), (0, -1)):
        with pytest.raises(IndexError, match="outside 3 by 5"):
            visual[outside]
    with pytest.raises(ValueError, match="0 to 255"):
        visual[0, 0] = (0, 0, 0, 256)


@pytest.mark.parametrize("seed", range(4))
def test_flood_fill_agrees_with_pillow(seed):
    maze = (np.random.default_rng(seed).random((40, 50)) < 0.38) * np.uint8(255)
    maze[20, 25] = 0
    visual, image = tf.Visual.from_array(maze), Image.fromarray(maze).convert("RGBA")
    ImageDraw.floodfill(image, (25, 20), (255, 0, 0, 255))
    count = visual.flood_fill(20, 25, "red")
    assert (visual.pixels == np.asarray(image)).all()
    assert count == (visual.pixels == (255, 0, 0, 255)).all(2).sum()


def test_resize():
    nearest, smooth = (tf.Visual.from_array(np.array([[0, 255]], np.uint8)) for _ in range(2))
    nearest.resize(2, 6, interpolate=False)
    smooth.resize(2, 6)
    assert nearest.pixels[1, :, 0].tolist() == [0, 0, 0, 255, 255, 255]
    assert 0 < smooth[0, 2][0] < smooth[0, 3][0] < 255
    smooth.resize(1, 1)
    assert smooth[0, 0] == pytest.approx((128, 128, 128, 255), abs=1)


@pytest.mark.parametrize("degrees", [90, 180, -90, 450, 0])
def test_quarter_turns_are_exact_and_clockwise(degrees):
    visual = tf.Visual.from_array(RGBA)
    visual.rotate(degrees)
    assert (visual.pixels == np.asarray(Image.fromarray(RGBA).rotate(-degrees, expand=True))).all()


def test_any_angle_keeps_the_whole_picture():
    visual = tf.Visual.from_array(np.full((10, 60, 3), (200, 50, 0), np.uint8))
    visual.rotate(30)
    assert visual.size == pytest.approx((39, 57), abs=1)
    assert visual.pixels[..., 3].sum() / 255 == pytest.approx(600, rel=0.02)
    assert (visual[8, 8], visual[8, -8 % 57][3]) == ((200, 50, 0, 255), 0)
    with pytest.raises(ValueError, match="nan"):
        visual.rotate(float("nan"))
