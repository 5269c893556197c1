import io
import os
import struct
import sys
import zlib

import numpy as np
import pytest
from PIL import Image, ImageCms, ImageOps

import tuiframe as tf
from tests.support.media import landscape, numbered, write_clip

PHOTO = Image.fromarray(landscape(48, 72))


def saved(image, form="PNG", **options):
    file = io.BytesIO()
    image.save(file, form, **options)
    return file.getvalue()


def loaded(image, form="PNG", **options):
    return tf.Visual.from_bytes(saved(image, form, **options))


def error_of(visual, image):
    return np.abs(visual.pixels - np.asarray(image.convert("RGBA"), float)).mean()


@pytest.mark.parametrize("form", ["PNG", "JPEG", "GIF", "WEBP", "AVIF", "TIFF", "BMP"])
def test_the_content_decides_the_format_whatever_the_name(form, tmp_path):
    path = tmp_path / "my 写真: ф%d.MP4"
    path.write_bytes(saved(PHOTO, form))
    with path.open("rb") as file:
        for source in (path, str(path), file):
            visual = tf.Visual.from_file(source)
            assert error_of(visual, Image.open(io.BytesIO(saved(PHOTO, form)))) == 0
            assert (visual.animated, visual.duration, visual.next_frame()) == (False, 0, False)
        assert not file.closed


def test_a_pipe_and_a_file_that_was_partly_read():
    reading, writing = os.pipe()
    os.write(writing, saved(PHOTO))
    os.close(writing)
    with open(reading, "rb") as pipe:
        assert error_of(tf.Visual.from_file(pipe), PHOTO) == 0
    file = io.BytesIO(b"head" + saved(PHOTO))
    file.read(4)
    assert error_of(tf.Visual.from_file(file), PHOTO) == 0


@pytest.mark.parametrize("form", ["JPEG", "PNG", "TIFF", "WEBP", "AVIF"])
@pytest.mark.parametrize("orientation", range(1, 9))
def test_exif_orientations(form, orientation):
    tagged = PHOTO.copy()
    tagged.getexif()[0x0112] = orientation
    upright = ImageOps.exif_transpose(tagged)
    assert error_of(tf.Visual.from_image(tagged), upright) == 0
    options = {"quality": 100} if form in ("JPEG", "WEBP", "AVIF") else {}
    assert error_of(loaded(PHOTO, form, exif=tagged.getexif(), **options), upright) < 3


@pytest.mark.parametrize(
    ("mode", "form"),
    [("CMYK", "JPEG"), ("CMYK", "TIFF"), ("L", "JPEG"), ("1", "PNG"), ("P", "BMP"), ("LA", "PNG")],
)
def test_colour_modes(mode, form):
    image = PHOTO.convert(mode)
    if mode == "LA":
        image.putalpha(77)
    assert error_of(loaded(image, form), image) < 3


@pytest.mark.parametrize("mode", ["LAB", "HSV", "YCbCr", "RGBX", "RGBa"])
def test_pillow_images_of_rarer_modes(mode):
    image = PHOTO.convert("RGBA").convert(mode) if mode == "RGBa" else PHOTO.convert(mode)
    assert error_of(tf.Visual.from_image(image), PHOTO) < 2


@pytest.mark.parametrize(("dtype", "form"), [("<u2", "PNG"), (">u2", "TIFF"), ("<u2", "PPM")])
def test_sixteen_bit_grey_is_scaled(dtype, form):
    image = Image.fromarray(np.array([[0, 257, 0x8080, 0xFFFF]], dtype))
    assert loaded(image, form).pixels[0, :, 0].tolist() == [0, 1, 128, 255]


def test_float_grey_and_transparent_values():
    assert loaded(Image.fromarray(np.array([[0, 0.2, 1]], "f4")), "TIFF")[0, 1] == (51, 51, 51, 255)
    deep = Image.fromarray(np.array([[300, 301]], "<u2"))
    assert loaded(deep, transparency=300).pixels[0, :, 3].tolist() == [0, 255]
    indexed = Image.frombytes("P", (2, 1), b"\0\1")
    indexed.putpalette([1, 2, 3, 4, 5, 6])
    assert loaded(indexed, transparency=b"\x10\xff").pixels.tolist() == [
        [[1, 2, 3, 16], [4, 5, 6, 255]]
    ]
    assert loaded(indexed, "GIF", transparency=1).pixels[0, :, 3].tolist() == [255, 0]
    assert loaded(Image.new("RGB", (1, 1), "red"), transparency=(255, 0, 0))[0, 0][3] == 0


def test_icc_profiles_are_applied():
    srgb = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    swapped = srgb.replace(b"rXYZ", b"?XYZ").replace(b"bXYZ", b"rXYZ").replace(b"?XYZ", b"bXYZ")
    image = Image.new("RGBA", (2, 2), (200, 100, 10, 99))
    assert loaded(image, icc_profile=swapped)[0, 0] == pytest.approx((10, 100, 200, 99), abs=1)
    for harmless in (srgb, srgb[:60], b"junk"):
        assert loaded(image, icc_profile=harmless)[0, 0] == (200, 100, 10, 99)


def test_a_grey_profile_is_applied():
    header = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()[4:128]
    linear = struct.pack(">I4sII4s8x", 1, b"kTRC", 144, 12, b"curv")
    profile = struct.pack(">I", 156) + header.replace(b"RGB ", b"GRAY") + linear
    visual = loaded(Image.new("L", (1, 1), 128), icc_profile=profile)
    assert visual[0, 0] == pytest.approx((188, 188, 188, 255), abs=1)


@pytest.mark.parametrize(
    ("form", "options"),
    [("GIF", {"disposal": 2}), ("PNG", {"disposal": 1, "blend": 1}), ("WEBP", {"lossless": True})],
)
def test_animations_keep_their_timing_and_disposal(form, options):
    frames = [Image.new("RGBA", (3, 1)) for _ in range(3)]
    for x, frame in enumerate(frames):
        frame.putpixel((x, 0), (255, 0, 0, 255))
    times = {"save_all": True, "append_images": frames[1:], "duration": [50, 200, 30]}
    visual, seen = loaded(frames[0], form, **times, **options), []
    for _ in range(4):
        lit = visual.pixels[0, :, 3].nonzero()[0].tolist()
        seen.append(
            (visual.time, round(visual.frame_duration, 6), lit, visual.next_frame(loop=True))
        )
    first = (0, 0.05, [0], True)
    assert seen == [first, (0.05, 0.2, [1], True), (0.25, 0.03, [2], False), first]
    assert visual.duration == 0.28
    for target, time in ((0.249, 0.05), (0.25, 0.25), (-1, 0), (99, 0.25)):
        visual.seek(target)
        assert visual.time == time


def test_the_cover_of_an_apng_is_no_frame_and_the_pages_of_a_tiff_are_no_animation():
    cover, *frames = (Image.new("RGB", (1, 1), color) for color in ("red", "lime", "blue"))
    options = {"save_all": True, "append_images": frames}
    assert loaded(cover, default_image=True, **options)[0, 0] == (0, 255, 0, 255)
    assert not loaded(cover, "TIFF", **options).animated


@pytest.mark.parametrize("form", ["PNG", "JPEG", "GIF", "WEBP", "AVIF", "TIFF", "BMP"])
@pytest.mark.parametrize("kept", [20, 0.6])
def test_truncated_pictures(form, kept, tmp_path):
    data = saved(PHOTO, form)
    (tmp_path / "cut").write_bytes(data[: kept if kept > 1 else int(kept * len(data))])
    with pytest.raises(tf.MediaError, match="cut is truncated or damaged"):
        tf.Visual.from_file(tmp_path / "cut")


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.png", b"", "is empty"),
        ("a.png", b"<html>Not found</html>", "is not a picture or a video"),
        ("a.jpg", b"<html>Not found</html>", "is not a picture or a video"),
        ("a.txt", b"some notes\n" * 500, "is not a picture or a video"),
        ("a.bin", bytes(4000), "is not a picture or a video"),
        ("a.mkv", b"\x1aE\xdf\xa3junk", "is truncated or damaged"),
        ("a.png", None, "cannot be read: No such file"),
        ("", None, "cannot be read: Is a directory"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_files_are_named_with_the_cause(name, content, cause, tmp_path):
    if content is not None:
        (tmp_path / name).write_bytes(content)
    with pytest.raises(tf.MediaError) as caught:
        tf.Visual.from_file(tmp_path / name)
    assert str(caught.value).startswith(f"{tmp_path / name} {cause}")


def test_the_pixel_limit_is_ours_and_comes_before_decoding():
    def claiming(width, height):
        data = saved(Image.new("1", (1, 1)))
        header = b"IHDR" + struct.pack(">II", width, height) + data[24:29]
        return data[:12] + header + struct.pack(">I", zlib.crc32(header)) + data[33:]

    theirs = Image.MAX_IMAGE_PIXELS
    with pytest.raises(tf.MediaError, match="limit of 500,000,000 pixels"):
        tf.Visual.from_bytes(claiming(25_000, 20_001))
    with pytest.raises(tf.MediaError, match="truncated or damaged"):  # So decoding began.
        tf.Visual.from_bytes(claiming(20_000, 10_000))
    assert theirs == Image.MAX_IMAGE_PIXELS


def test_wrong_kinds_of_source():
    for source in (b"bytes", io.StringIO("text"), None):
        with pytest.raises(TypeError, match="a path or a binary file"):
            tf.Visual.from_file(source)


def test_without_the_extra_the_error_says_how_to_install_it(tmp_path, monkeypatch):
    clip = write_clip(tmp_path / "clip.mkv", numbered(2))
    monkeypatch.setitem(sys.modules, "av", None)
    with pytest.raises(tf.MediaError, match=r'clip.mkv is a video; .*install "\.\[video\]"'):
        tf.Visual.from_file(clip)
    with pytest.raises(tf.MediaError, match="not a picture or a video"):
        tf.Visual.from_bytes(b"some notes")
