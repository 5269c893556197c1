import io

import numpy as np
import pytest
import zxingcpp

import tuiframe as tf
from tests.support.emulator import Emulator
from tuiframe.testing import drive
from tuiframe.widgets import QRCode, draw_qr_code

URL = "https://example.org"
INKED = {" ": (0, 0), "▀": (1, 0), "▄": (0, 1), "█": (1, 1), "#": (1, 1)}


def photograph(screen, *, ink=220, paper=20):
    """The brightness of each half of each cell."""
    rows, cols = screen.size
    halves = np.zeros((rows, 2, cols), np.uint8)
    for y in range(rows):
        for x in range(cols):
            cell = screen[y, x]
            fg = np.mean(cell.fg.rgb) if cell.fg.rgb else ink
            bg = np.mean(cell.bg.rgb) if cell.bg.rgb else paper
            if cell.style & tf.Style.REVERSE:
                fg, bg = bg, fg
            halves[y, :, x] = np.where(INKED.get(cell.glyph, (0, 0)), fg, bg)
    return halves.reshape(2 * rows, cols)


def scan(picture):
    large = picture.repeat(3, 0).repeat(3, 1)
    (code,) = zxingcpp.read_barcodes(large, formats=zxingcpp.QRCode, try_invert=False)
    return code


async def shown(widget, rows, cols, *, theme="dark", can=None):
    tee, screen = io.BytesIO(), Emulator(rows, cols)
    async with drive(tf.App(widget, theme=theme), rows=rows, cols=cols, capabilities=can, tee=tee):
        screen.feed(tee.getvalue())
    return screen


@pytest.mark.parametrize("text", [URL, "世界", "héllo 👍", "12345"])
async def test_text_scans(text):
    code = scan(photograph(await shown(QRCode(text), 20, 40)))
    assert (code.text, code.bytes) == (text, text.encode())


async def test_bytes_scan():
    data = bytes(range(256))
    assert scan(photograph(await shown(QRCode(bytearray(data)), 40, 80))).bytes == data


@pytest.mark.parametrize("theme", ["dark", "light", "terminal"])
@pytest.mark.parametrize("colors", [1 << 24, 256, 16, 8, 0])
@pytest.mark.parametrize("unicode", [True, False])
async def test_it_is_dark_on_light_with_a_quiet_zone(theme, colors, unicode):
    can, (rows, cols) = tf.Capabilities(colors=colors, unicode=unicode), (17, 33)
    if not unicode:
        rows, cols = 33, 66
    picture = photograph(await shown(QRCode(URL), rows, cols, theme=theme, can=can))
    assert scan(picture).text == URL
    modules = (picture[:33] if unicode else picture[::2, ::2]) > 128
    assert not modules[4, 4:11].any()
    modules[4:-4, 4:-4] = True
    assert modules.all()


async def test_without_colours_it_heeds_a_light_terminal():
    can = tf.Capabilities(colors=0, background=(255, 255, 255))
    screen = await shown(QRCode(URL), 17, 33, can=can)
    assert scan(photograph(screen, ink=0, paper=255)).text == URL


@pytest.mark.parametrize("level", ["low", "M", "quartile", "h"])
async def test_error_levels(level):
    code = scan(photograph(await shown(QRCode("x", error_level=level), 15, 29)))
    assert code.ec_level == level[0].upper()


@pytest.mark.parametrize("version", [1, 2, 7, 23, 40])
def test_versions(version):
    side = 25 + 4 * version
    plane = tf.Pile(1, 1).new_plane(side // 2 + 1, side)
    assert draw_qr_code(plane, "v", version=version) == plane.size
    assert scan(tf.Visual.from_plane(plane, blitter="2x1").pixels[..., 0]).text == "v"


async def test_with_too_little_room_it_says_what_it_needs():
    async with drive(QRCode(URL), rows=16, cols=40) as pilot:
        assert "".join(pilot.lines()).strip() == "QR code needs 17 rows × 33 columns"
        await pilot.resize(3, 14)
        assert pilot.lines() == ["QR code needs ", " 17 rows × 33 ", "   columns    "]
        await pilot.resize(1, 5)
        assert pilot.lines() == ["17×33"]
        for size in ((0, 0), (1, 1), (17, 32)):
            await pilot.resize(*size)
            assert not set("".join(pilot.lines())) & set("▀▄█")
        await pilot.resize(17, 33)
        assert pilot.lines()[2].startswith("    █▀▀▀▀▀█")


async def test_new_data_changes_the_size():
    code = QRCode()
    async with drive(tf.Row(code, align="start"), rows=30, cols=60) as pilot:
        assert code.size == (15, 29)
        code.data = URL
        await pilot.settle()
        assert code.size == (17, 33)


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("data", "x" * 3000, "3000 bytes do not fit in a QR code of version 40"),
        ("data", 5, "str or bytes"),
        ("version", 1, "19 bytes do not fit in a QR code of version 1"),
        ("version", 41, "from 1 to 40"),
        ("error_level", "x", "'low', 'medium', 'quartile', 'high'"),
    ],
)
def test_what_cannot_be_encoded_is_refused(name, value, message):
    code = QRCode(URL)
    with pytest.raises((TypeError, ValueError), match=message):
        setattr(code, name, value)
    assert (code.data, code.version, code.error_level) == (URL, None, "medium")


def test_drawing_on_any_plane():
    plane = tf.Pile(1, 1).new_plane(20, 40)
    for y, x in ((4, 0), (0, 8), (-1, 0)):
        with pytest.raises(ValueError, match="needs 17 rows by 33 columns"):
            draw_qr_code(plane, URL, y=y, x=x)
    assert not "".join(plane.lines()).strip()
    assert draw_qr_code(plane, URL, y=3, x=7) == (17, 33)
    pixels = tf.Visual.from_plane(plane, blitter="2x1", region=(3, 7, 17, 33)).pixels
    assert scan(pixels[..., 0]).text == URL
