import base64
import io
import re
import subprocess
import sys
import unicodedata
from xml.etree import ElementTree

import numpy as np
import pytest
import segno
import zxingcpp
from PIL import Image, ImageFont

import tuiframe as tf
from tests.support.emulator import Emulator
from tuiframe.testing import fonts, save, to_ansi, to_png, to_svg, to_text

SVG = "{http://www.w3.org/2000/svg}"
WHITE_ON_BLACK = {"fg": "#fff", "bg": "#000"}


def frame_of(*lines, **look):
    pile = tf.Pile(len(lines), max(map(tf.text.width, lines)))
    plane = pile.new_plane(*pile.size)
    for y, line in enumerate(lines):
        plane.put_text(y, 0, line, **look)
    return pile.render()


def pixels(frame, **options):
    return np.asarray(Image.open(io.BytesIO(to_png(frame, **options))))


def ink(*lines, style=None, **options):
    return pixels(frame_of(*lines, style=style), **WHITE_ON_BLACK, **options)[..., 0]


def svg_ink(*lines):
    """The boxes of the SVG, filled in."""
    root = ElementTree.fromstring(to_svg(frame_of(*lines), **WHITE_ON_BLACK))
    filled = np.zeros((int(root.get("height")), int(root.get("width"))), np.uint8)
    for path in root.iter(f"{SVG}path"):
        for box in re.findall(r"M(\d+) (\d+)h(\d+)v(\d+)h-\d+z", path.get("d")):
            x, y, width, height = map(int, box)
            filled[y : y + height, x : x + width] = 255
    return filled


def needs_font(name, package):
    try:
        return ImageFont.truetype(name, 109).path
    except OSError:
        pytest.skip(f"needs the Debian package {package}")


@pytest.fixture
def sample():
    pile = tf.Pile(4, 24)
    plane = pile.new_plane(4, 24)
    plane.put_text(0, 0, "<a> & 世界 e\u0301 \x1b[2J", fg="#ffcc00", bg=tf.Color.indexed(4))
    for x, style in enumerate(tf.Style):
        plane.put_text(1, x, "s", style=style, fg=tf.Color.indexed(x * 20))
    plane.put_text(2, 20, "link", link="https://example.org/?a=1&b=2", bg="#102030", style="bold")
    plane.put_text(3, 0, "👨‍👩‍👧╭─▚⣿")
    return pile.render()


def test_text_is_the_rows_without_their_trailing_spaces():
    assert to_text(frame_of(" a 世 ", "", "b\x1b")) == " a 世\n\nb␛"


def test_ansi_shows_the_frame_in_an_emulator(sample):
    emulator = Emulator(4, 24)
    emulator.feed(b"\x1b[?2027h" + to_ansi(sample).replace("\n", "\r\n").encode())
    emulator.assert_shows(sample)


def test_each_ansi_row_stands_alone_wherever_the_cursor_is(sample):
    for line, row in zip(sample.lines(), to_ansi(sample).split("\n"), strict=True):
        emulator = Emulator(3, 40)
        emulator.feed(f"\x1b[?2027h\r\n> {row}!".encode())
        assert emulator.lines()[1].rstrip() == f"> {line}!"
        assert emulator[1, 26] == ("!", tf.Color.DEFAULT, tf.Color.DEFAULT, tf.Style.NONE, None)


def test_ansi_of_plain_text_is_plain():
    assert to_ansi(frame_of("ab", "c")) == "ab\nc "


def test_svg_is_well_formed_and_keeps_text_as_text(sample):
    root = ElementTree.fromstring(to_svg(sample, font='"><script>'))
    texts = {text.text: text for text in root.iter(f"{SVG}text")}
    assert texts["<a> &"].get("fill") == "#ffcc00"
    assert texts["世"].get("x") == str(7 * 12)
    assert texts["link"].get("font-weight") == "bold"
    assert "👨‍👩‍👧" in texts
    assert not set("╭─▚⣿") & set("".join(texts))
    assert [link.get("href") for link in root.iter(f"{SVG}a")] == ["https://example.org/?a=1&b=2"]
    assert not list(root.iter(f"{SVG}script"))


def test_svg_drops_a_link_that_would_run():
    assert "javascript" not in to_svg(frame_of("a", link="javascript:alert(1)"))


@pytest.mark.parametrize("draw", [ink, svg_ink])
@pytest.mark.parametrize("name", ["2x1", "2x2", "3x2", "4x2"])
def test_every_block_pattern_is_exact(name, draw):
    blitter = tf.Blitter(name)
    rows, cols = blitter.shape
    bits = np.arange(len(blitter.glyphs))[:, None] >> np.arange(rows * cols) & 1
    wanted = np.hstack(bits.reshape(-1, rows, cols)).repeat(24 // rows, 0).repeat(12 // cols, 1)
    assert np.array_equal(draw("".join(map(chr, blitter.glyphs))), wanted * 255)


def test_sextants_and_braille_are_what_unicode_names_them():
    for code in (*range(0x1FB00, 0x1FB3C), *range(0x2801, 0x2900, 7)):
        numbers = unicodedata.name(chr(code)).rpartition("-")[2]
        drawn = ink(chr(code))
        centers, order = (
            (drawn[3::6, 3::6], "14253678") if code < 0x2900 else (drawn[4::8, 3::6], "123456")
        )
        assert (centers.ravel() > 200).tolist() == [number in numbers for number in order]


def test_eighths_and_shades():
    assert (ink("▁▂▃▄▅▆▇█")[:, ::12] // 255).sum(0).tolist() == [3, 6, 9, 12, 15, 18, 21, 24]
    bars = ink(*"▏▎▍▌▋▊▉█", cell_size=(32, 16))[::32] // 255
    assert bars.tolist() == [[1] * width + [0] * (16 - width) for width in range(2, 17, 2)]
    assert ink("░▒▓")[0, ::12].tolist() == [64, 128, 191]


@pytest.mark.parametrize("cell_size", [(24, 12), (17, 9), (32, 15), (48, 24)])
def test_every_line_meets_its_neighbours_without_a_seam(cell_size):
    height, width = cell_size

    def edges(glyph):
        drawn = ink(glyph, cell_size=cell_size) > 127
        return [edge.tolist() for edge in (drawn[0], drawn[-1], drawn[:, 0], drawn[:, -1])]

    upright = [edges(glyph)[0] for glyph in " │┃║"]
    level = [edges(glyph)[2] for glyph in " ─━═"]
    assert (len(upright[0]), len(level[0])) == (width, height)
    for glyph in map(chr, range(0x2500, 0x2580)):
        if not re.search("DASH|DIAGONAL", name := unicodedata.name(glyph)):
            sides = ("UP|VERTICAL", "DOWN|VERTICAL", "LEFT|HORIZONTAL", "RIGHT|HORIZONTAL")
            for at, (edge, side) in enumerate(zip(edges(glyph), sides, strict=True)):
                assert edge in (upright if at < 2 else level), name
                assert any(edge) == bool(re.search(side, name)), name


def test_a_double_junction_keeps_its_channels_open():
    drawn = ink("╬╟╫")
    assert not drawn[:, 5:7].any()
    assert not drawn[11:13, :12].any()
    assert not drawn[:, 17:19].any()
    assert drawn[11:13, 19:].all()


def test_a_qr_code_of_half_blocks_scans():
    dark = np.array(list(segno.make_qr("tuiframe").matrix_iter(border=4)), np.uint8)
    pile = tf.Pile(15, 29)
    tf.Visual.from_array(255 - 255 * dark).blit(pile.new_plane(15, 29), blitter="2x1")
    assert [code.text for code in zxingcpp.read_barcodes(pixels(pile.render()))] == ["tuiframe"]


def test_colors_reverse_and_dim():
    line = (
        tf.Text("█", fg="#102030")
        + tf.Text(" ", bg=tf.Color.indexed(196))
        + tf.Text(" ", style="reverse")
        + tf.Text("█", fg="#0000ff", style="reverse")
        + tf.Text("█", style="dim")
    )
    shown = pixels(frame_of(line), fg="#c8c8c8", bg="#000064")[0, ::12].tolist()
    assert shown == [[16, 32, 48], [255, 0, 0], [200, 200, 200], [0, 0, 100], [100, 100, 150]]


@pytest.fixture(params=["installed", "built-in"])
def any_fonts(request, monkeypatch):
    if request.param == "built-in":
        monkeypatch.setattr(fonts, "_load", lambda *arguments: None)


def test_each_style_looks_different(any_fonts):
    styles = [
        "none",
        "bold",
        "italic",
        "bold italic",
        "underline",
        "double_underline",
        "undercurl",
        "strike",
    ]
    assert len({ink("Rag", style=style).tobytes() for style in styles}) == len(styles)
    assert ink("Rag", style="bold").sum() > ink("Rag").sum()
    assert ink("a 世", style="underline").min(1).max() == 255


@pytest.mark.parametrize("glyph", ["W", "i", "世", "😀", "ש", "e\u0301\u0303", "\U000f0000"])
def test_a_glyph_stays_in_its_columns(glyph, any_fonts):
    drawn = pixels(frame_of(f" {glyph} "), **WHITE_ON_BLACK).max((0, 2))
    assert drawn[12:-12].max() > 100
    assert not drawn[:10].any()
    assert not drawn[-10:].any()


def test_other_scripts_come_from_other_fonts():
    needs_font("NotoSansCJK-Regular.ttc", "fonts-noto-cjk")
    assert len({ink(glyph).tobytes() for glyph in "世界한あ"}) == 4


def test_emoji_have_their_colors():
    needs_font("NotoColorEmoji.ttf", "fonts-noto-color-emoji")
    red, _, blue = pixels(frame_of("😀"), **WHITE_ON_BLACK).mean((0, 1))
    assert red > 2 * blue


def test_arabic_letters_join():
    root = ElementTree.fromstring(to_svg(frame_of("ببب")))
    forms = [unicodedata.name(text.text).split()[-2] for text in root.iter(f"{SVG}text")]
    assert forms == ["FINAL", "MEDIAL", "INITIAL"]


def test_a_font_is_given_by_path_or_by_name():
    path = needs_font("DejaVuSerif.ttf", "fonts-dejavu-core")
    assert np.array_equal(ink("a", font=path), ink("a", font="DejaVuSerif.ttf"))
    assert not np.array_equal(ink("a", font=path), ink("a"))


def test_a_bitmap_shows_except_under_what_covers_it():
    pile = tf.Pile(2, 4, capabilities=tf.Capabilities(cell_size=(24, 12), bitmaps="kitty"))
    noise = np.random.default_rng(1).integers(0, 256, (48, 36, 3), np.uint8)
    tf.Visual.from_array(noise).blit(pile.new_plane(2, 3, x=-1), blitter="pixel")
    pile.new_plane(1, 1, y=1, x=1).put_text(0, 0, " ", bg="#ff0000")
    shown = pixels(pile.render())
    assert np.array_equal(shown[:24, :24], noise[:24, 12:])
    assert (shown[24:, 12:24] == (255, 0, 0)).all()

    (image,) = ElementTree.fromstring(to_svg(pile.render())).iter(f"{SVG}image")
    embedded = np.asarray(Image.open(io.BytesIO(base64.b64decode(image.get("href").split(",")[1]))))
    assert image.get("x") == "-12"
    assert np.array_equal(embedded[:24, 12:, :3], noise[:24, 12:])
    assert not embedded[24:, 24:, 3].any()


def test_padding_and_cursor():
    shown = pixels(frame_of("   ", bg="#ffffff"), padding=5, cursor=(0, 1))[..., 0]
    assert shown.shape == (34, 46)
    ys, xs = np.nonzero(shown < 255)
    assert (ys.min(), ys.max(), xs.min(), xs.max()) == (5, 28, 17, 18)


def test_an_empty_frame():
    assert to_text(tf.Pile(0, 0).render()) == to_ansi(tf.Pile(0, 0).render()) == ""
    assert to_ansi(tf.Pile(2, 0).render()) == "\n"
    assert ElementTree.fromstring(to_svg(tf.Pile(0, 0).render())).get("width") == "0"
    with pytest.raises(ValueError, match="cannot be empty"):
        to_png(tf.Pile(0, 3).render())


def test_save_goes_by_the_extension(sample, tmp_path):
    for name, export in (("a.txt", to_text), ("a.ans", to_ansi), ("a.SVG", to_svg)):
        save(sample, tmp_path / name)
        assert (tmp_path / name).read_text("utf-8") == export(sample) + "\n"
    save(sample, str(tmp_path / "a.png"), padding=3)
    assert (tmp_path / "a.png").read_bytes() == to_png(sample, padding=3)


@pytest.mark.parametrize(
    ("name", "options", "error", "message"),
    [
        ("a.gif", {}, ValueError, "must end in"),
        ("a.txt", {"padding": 1}, TypeError, "option of pictures"),
        ("a.png", {"scale": 2}, TypeError, "no option 'scale'"),
        ("a.png", {"font": "no-such-font.ttf"}, ValueError, "not a font file"),
        ("a.png", {"cell_size": 12}, TypeError, "height, width"),
        ("a.svg", {"cell_size": (2, 1)}, ValueError, "at least"),
        ("a.svg", {"bg": "default"}, ValueError, "real colour"),
        ("a.svg", {"padding": -1}, ValueError, "negative"),
        ("a.svg", {"cursor": (9, 0)}, IndexError, "outside"),
    ],
)
def test_bad_input_is_named_and_spares_the_file(sample, tmp_path, name, options, error, message):
    (tmp_path / name).write_text("old")
    with pytest.raises(error, match=message):
        save(sample, tmp_path / name, **options)
    assert (tmp_path / name).read_text() == "old"


def test_only_a_frame_is_exported():
    with pytest.raises(TypeError, match=r"pilot\.frame"):
        to_text(tf.Pile(1, 1))


def test_only_a_png_needs_pillow():
    program = (
        "import sys, tuiframe as tf, tuiframe.testing as t; frame = tf.Pile(1, 1).render();"
        "t.to_text(frame); t.to_ansi(frame); t.to_svg(frame); sys.exit('PIL' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", program], check=True)
