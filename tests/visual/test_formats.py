"""Files that other programs write. libheif, tifffile and Pillow are the writers and the judges."""

import io
import struct
import sys
import zlib

import numpy as np
import pillow_heif
import pytest
import tifffile
from PIL import Image

import tuiframe as tf
from tests.support.media import landscape
from tests.visual.test_files import saved

PHOTO = landscape(120, 200)
FADE = np.linspace(0, 255, 200).astype(np.uint8)[None].repeat(120, 0)


def error(data, expected):
    pixels = tf.Visual.from_bytes(data).pixels[..., : expected.shape[2]]
    assert pixels.shape == expected.shape
    return np.abs(pixels - expected.astype(float)).mean()


def refusal(data):
    with pytest.raises(tf.MediaError) as caught:
        tf.Visual.from_bytes(data)
    return str(caught.value)


def heic(pixels, **options):
    file = io.BytesIO()
    pillow_heif.from_pillow(Image.fromarray(pixels)).save(file, quality=95, **options)
    return file.getvalue()


@pytest.mark.parametrize("orientation", range(1, 9))
def test_a_tiled_heic_is_whole_cropped_and_upright(orientation):
    exif = Image.Exif()
    exif[0x0112] = orientation
    data = heic(PHOTO, tile_size=64, exif=exif.tobytes())
    assert b"grid" in data
    expected = np.asarray(pillow_heif.open_heif(data))
    assert expected.shape[:2] == ((200, 120) if orientation > 4 else (120, 200))
    assert error(data, expected) < 2.5
    assert not tf.Visual.from_bytes(data).animated


def test_a_small_heic_loses_its_padding_and_keeps_its_alpha():
    picture = np.dstack((PHOTO, FADE))[:31, :45]
    assert error(heic(picture), picture) < 3


def test_a_heic_in_display_p3_comes_out_in_srgb():
    data = heic(
        np.full((64, 64, 3), (200, 100, 50), np.uint8),
        color_primaries=12, transfer_characteristics=13, matrix_coefficients=6,
    )  # fmt: skip
    assert error(data, np.full((64, 64, 3), (215, 93, 31))) < 2


def test_a_heic_that_is_cut_short():
    assert "truncated" in refusal(heic(PHOTO, tile_size=64)[:-300])


def test_without_a_decoder_a_heic_names_the_extra_and_is_no_video(monkeypatch):
    data = heic(PHOTO)
    for module in ("av", "pillow_heif", "pi_heif"):
        monkeypatch.setitem(sys.modules, module, None)
    assert 'is a HEIC photo; to read it, install tuiframe\'s "video" extra' in refusal(data)


def test_an_avif_whose_items_are_listed_out_of_order_keeps_its_alpha():
    picture = np.dstack((PHOTO, FADE))
    data = saved(Image.fromarray(picture), "AVIF", quality=100)
    start = data.index(b"ipma") + 12
    middle = start + 3 + data[start + 2]
    end = middle + 3 + data[middle + 2]
    swapped = data[:start] + data[middle:end] + data[start:middle] + data[end:]
    with pytest.raises(OSError, match="cannot identify"):
        Image.open(io.BytesIO(swapped))
    assert error(swapped, picture) < 2


def test_an_animated_avif_with_a_reference_to_no_item_plays():
    frames = [Image.fromarray(np.dstack((np.roll(PHOTO, n, 1), FADE))) for n in (0, 50)]
    data = saved(frames[0], "AVIF", save_all=True, append_images=frames[1:], quality=100)
    at = data.index(b"auxl") + 8
    broken = data[:at] + bytes(2) + data[at + 2 :]
    assert tf.Visual.from_bytes(broken).animated
    assert error(broken, np.asarray(frames[0])) < 2


@pytest.mark.parametrize("layout", [{}, {"tile": (32, 48)}, {"rowsperstrip": 7}])
@pytest.mark.parametrize("planar", ["contig", "separate"])
@pytest.mark.parametrize(
    ("dtype", "white", "options"),
    [
        ("u1", 255, {"compression": "zlib", "predictor": True}),
        ("<u2", 65535, {}),
        (">u2", 65535, {"compression": "zlib", "predictor": True}),
        (">u2", 65535, {"bigtiff": True}),
        ("<u4", 2**32 - 1, {"compression": "lzma"}),
        ("<f2", 1, {}),
        (">f4", 1, {"compression": "zlib"}),
        ("<f8", 1, {}),
    ],
)
def test_tiff_depths_and_layouts(dtype, white, options, planar, layout):
    picture = np.dstack((PHOTO, FADE))[:50, :70]
    values = (picture / 255 * white + (white > 1) / 2).clip(0, white).astype(dtype)
    file = io.BytesIO()
    tifffile.imwrite(
        file, np.moveaxis(values, 2, 0) if planar == "separate" else values,
        photometric="rgb", planarconfig=planar, extrasamples=["unassalpha"], **options, **layout,
    )  # fmt: skip
    assert error(file.getvalue(), picture) < 0.05


@pytest.mark.parametrize(
    ("values", "options", "expected"),
    [
        (np.uint16([[0, 65535]]), {"photometric": "miniswhite"}, [(255, 255), (0, 255)]),
        (np.int16([[-32768, 32767]]), {}, [(0, 255), (255, 255)]),
        (np.uint8([[[64, 128], [9, 255]]]), {"extrasamples": [1]}, [(128, 128), (9, 255)]),
        (np.uint8([[[64, 0], [9, 1]]]), {"extrasamples": [0]}, [(64, 255), (9, 255)]),
    ],
)
def test_what_the_numbers_of_a_grey_tiff_mean(values, options, expected):
    file = io.BytesIO()
    tifffile.imwrite(file, values, **{"photometric": "minisblack"} | options)
    visual = tf.Visual.from_bytes(file.getvalue())
    assert [visual[0, x][2:] for x in range(2)] == expected


def test_a_sound_tiff_of_a_rare_kind_is_not_called_damaged():
    file = io.BytesIO()
    tifffile.imwrite(file, np.zeros((4, 4), np.complex64))
    assert refusal(file.getvalue()).endswith("are not supported")


def png(cols, depth, kind, row, clear):
    chunks = {
        b"IHDR": struct.pack(">IIBB3x", cols, 1, depth, kind),
        b"tRNS": struct.pack(f">{len(clear)}H", *clear),
        b"IDAT": zlib.compress(b"\0" + row),
        b"IEND": b"",
    }
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        len(body).to_bytes(4) + name + body + zlib.crc32(name + body).to_bytes(4)
        for name, body in chunks.items()
    )


@pytest.mark.parametrize(
    ("depth", "kind", "row", "clear"),
    [
        (1, 0, b"\x80", [1]),
        (2, 0, b"\x90", [2]),
        (4, 0, b"\x5a", [5]),
        (8, 0, b"\x05\x55", [5]),
        (16, 0, b"\1\2\1\3", [258]),
        (16, 2, b"\1\2" * 5 + b"\1\3", [258] * 3),
    ],
)
def test_the_transparent_colour_of_a_png_at_every_depth(depth, kind, row, clear):
    assert tf.Visual.from_bytes(png(2, depth, kind, row, clear)).pixels[0, :, 3].tolist() == [
        0,
        255,
    ]


@pytest.mark.parametrize("count", [1, 2])
def test_what_no_frame_of_a_gif_covers_is_transparent(count):
    frames = [Image.new("RGB", (2, 2), color) for color in ("red", "blue")[:count]]
    data = saved(frames[0], "GIF", save_all=True, append_images=frames[1:])
    visual = tf.Visual.from_bytes(data[:6] + struct.pack("<HH", 5, 4) + data[10:])
    for frame in frames:
        assert (visual.size, visual[3, 4][3]) == ((4, 5), 0)
        assert visual[1, 1] == (*frame.getpixel((1, 1)), 255)
        visual.next_frame()


def bmp(bits, method, masks, pixels):
    info = struct.pack("<IiiHHI20x", 40, 2, 1, 1, bits, method)
    info += struct.pack(f"<{len(masks)}I", *masks)
    return b"BM" + struct.pack("<I4xI", 14 + len(info + pixels), 14 + len(info)) + info + pixels


def test_bmp_files_with_any_masks_or_a_png_inside():
    expected = np.uint8([[(255, 0, 0), (0, 17, 255)]])
    assert error(bmp(16, 3, [0xF00, 0xF0, 0xF], struct.pack("<2H", 0xF00, 0x1F)), expected) == 0
    assert error(bmp(0, 5, [], saved(Image.fromarray(expected))), expected) == 0
    assert "not supported" in refusal(bmp(64, 0, [], bytes(16)))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (saved(Image.fromarray(PHOTO), "PDF"), "is a PDF document"),
        (b'<?xml version="1.0"?>\n<!-- a -->\n<svg width="9" height="9"/>', "is an SVG drawing"),
        (b"\xff\x0a" + bytes(40), "is a JPEG XL picture"),
        (b"\0\0\0\x0cJXL \r\n\x87\n" + bytes(40), "is a JPEG XL picture"),
        (b"PK\x03\x04" + saved(Image.fromarray(PHOTO), "JPEG"), "is a ZIP archive"),
        (b"Notes\n" * 9 + saved(Image.fromarray(PHOTO), "JPEG"), "not a picture or a video"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_of_another_kind_is_called_what_it_is(data, cause):
    assert cause in refusal(data)


def test_a_buffer_that_was_not_rewound_is_read_from_its_start():
    file = io.BytesIO()
    Image.fromarray(PHOTO).save(file, "PNG")
    assert (tf.Visual.from_file(file).pixels[..., :3] == PHOTO).all()
