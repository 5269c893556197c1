import random
import re

import numpy as np
import pytest

import tuiframe as tf
from tests.support.emulator import Emulator
from tests.support.wire import Wire

WORDS = ["a", "word", "   ", "世界", "é", "e\u0301", "👍🏽", "🇳🇴", "▀▄█", "─│", "x世y", "ท่า", "%s"]
STYLES = [None, None, None, "bold", "dim", "bold dim", "italic underline", "undercurl"]
STYLES += ["double_underline", "strike blink", "reverse"]


def any_color(rng):
    return rng.choice(
        [
            None,
            tf.Color.DEFAULT,
            tf.Color.indexed(rng.randrange(16)),
            tf.Color.indexed(rng.randrange(256)),
            tuple(rng.randrange(256) for _ in range(3)),
            tf.Color((200, 10, 90), alpha="blend"),
        ]
    )


def scribble(rng, plane):
    rows, cols = plane.size
    y, x = rng.randrange(-1, rows + 1), rng.randrange(-3, cols + 1)
    noise = np.random.default_rng(rng.randrange(1 << 30))
    match rng.choice("tttttcccepsnmi"):
        case "t":
            text = "".join(rng.choices(WORDS, k=rng.randrange(1, 9)))
            link = rng.choice([None] * 5 + ["https://a.example/", "https://b.example/"])
            look = {"fg": any_color(rng), "bg": any_color(rng), "style": rng.choice(STYLES)}
            plane.put_text(y, x, text, link=link, **look)
        case "c":
            plane[y, x] = tf.Cell(rng.choice("abc"), fg=any_color(rng))
        case "e":
            plane.erase((y, x, rng.randrange(4), rng.randrange(20)))
        case "p":
            size = rng.randrange(1, rows + 1), rng.randrange(1, cols + 1)
            fg, bg = noise.integers(0, rng.choice([2, 256]), (2, *size, 3))
            glyphs = noise.choice([0x2580, 65, 0x1FB00, 0, 0], size)
            fg, bg = rng.choice([(fg, bg), (fg, None), (None, bg)])
            plane.put_array(y // 3, x // 3, glyphs, fg=fg, bg=bg, style=rng.choice(STYLES))
        case "s":
            plane.scroll(rng.choice([-3, -1, 1, 2]))
        case "n":
            for row in range(rows):
                plane.put_text(row, 0, "".join(rng.choices("ab ", k=cols)), fg=(row, 9, 9))
        case "m":
            plane.put_array(0, 0, noise.choice([0, 0, 0, 0, 0, 0, 120, 121], (rows, cols)))
        case "i":
            for _ in range(rows * cols // 2):
                look = {"fg": any_color(rng), "bg": any_color(rng), "style": rng.choice(STYLES)}
                plane[rng.randrange(rows), rng.randrange(cols)] = tf.Cell("i", **look)


@pytest.mark.parametrize("seed", range(40))
async def test_after_any_frames_the_emulator_shows_the_last(seed):
    rng = random.Random(seed)
    rows, cols = rng.choice([(1, 2), (2, 5), (8, 20), (8, 20), (12, 44), (30, 70)])
    inline = rows if seed % 4 == 3 else None
    wire = Wire(rows, cols, name=rng.choice([b"ghostty", b"mintty"]))  # With and without sextants.
    async with tf.Engine(wire.terminal, inline=inline) as engine:
        other = engine.new_pile()
        card = engine.pile.new_plane(rows // 2 + 1, cols // 2 + 1)
        planes = [engine.plane, engine.plane, card, other.new_plane(rows, cols)]
        for _ in range(6 if rows > 12 else 20):
            for _ in range(rng.choice([1, 1, 2, 6])):
                scribble(rng, rng.choice(planes))
            if rng.random() < 0.3:
                card.move_to(rng.randrange(-1, rows), rng.randrange(-3, cols))
            if rng.random() < 0.15:
                engine.pile.render()  # A frame that is never shown.
            pile = other if rng.random() < 0.15 else engine.pile
            await engine.render(pile)
            wire.screen.assert_shows(pile.render())


async def test_only_what_changed_is_sent():
    wire = Wire(10, 40, answer=False)
    async with tf.Engine(wire.terminal) as engine:
        for y in range(10):
            engine.plane.put_text(y, 0, f"row {y} " * 7)
        await engine.render()
        wire.take()
        await engine.render()
        assert wire.take() == b""
        engine.plane.put_text(3, 0, "row 3 row 3 ROW 3 ")
        await engine.render()
        assert wire.take() == b"\x1b[4;13HROW"


async def test_the_cursor_passes_over_what_stays_in_a_row():
    wire = Wire(4, 120, answer=False)
    async with tf.Engine(wire.terminal) as engine:
        await engine.render()
        wire.take()
        engine.plane.put_text(1, 100, "a b          c")
        await engine.render()
        assert wire.take() == b"\x1b[2;101Ha\x1b[Cb\x1b[10Cc"


@pytest.mark.parametrize("inline", [False, True])
@pytest.mark.parametrize(("rows", "cols"), [(3, 1200), (130, 12), (101, 101)])
async def test_scattered_cells_land_in_their_places_on_a_screen_of_any_shape(rows, cols, inline):
    wire, rng = Wire(rows, cols), np.random.default_rng(rows)
    async with tf.Engine(wire.terminal, inline=rows if inline else None) as engine:
        for share, colors in (0.02, 1), (0.3, 3), (0.1, 200):
            glyphs = rng.choice([0x61, 0xE9, 0x28FF, 0x1FB00], (rows, cols))
            fg = rng.integers(0, 256, (colors, 3))[rng.integers(0, colors, (rows, cols))]
            engine.plane.put_array(0, 0, glyphs * (rng.random((rows, cols)) < share), fg=fg)
            await engine.render()
        wire.screen.assert_shows(engine.pile.render())


async def test_a_repeated_colour_is_sent_once():
    wire = Wire(3, 20, answer=False)
    async with tf.Engine(wire.terminal) as engine:
        wire.take()
        for y in range(3):
            engine.plane.put_text(y, y, "abc", fg=(1, 2, 3), bg=(y, 0, 0))
        await engine.render()
        sent = wire.take()
        assert sent.count(b"38;2;1;2;3") == 1
        assert sent.count(b"48;2;") == 3


@pytest.mark.parametrize("seed", range(8))
async def test_looks_that_alternate_are_each_sent_once(seed):
    rng, rows, cols = random.Random(seed), 20, 110
    looks = [{}, {"fg": (200, 30, 0)}, {"fg": (0, 90, 250), "style": "bold"}, {"bg": (7, 7, 7)}]
    looks += [{"fg": tf.Color.indexed(99), "link": "https://a.example/"}]
    wire = Wire(rows, cols, name=rng.choice([b"ghostty", b"mintty"]))
    async with tf.Engine(wire.terminal) as engine:
        halves = [engine.pile.new_plane(rows, 55, x=x) for x in (0, 55)]
        planes = halves if seed % 2 else [engine.plane]
        for _ in range(3):
            planes[0].put_text(3, 0, "世界" * 9)
            await engine.render()
            for plane in planes:
                plane.erase()
                for _ in range(plane.rows * plane.cols // rng.choice([2, 12])):
                    at = rng.randrange(rows), rng.randrange(plane.cols)
                    plane.put_text(*at, rng.choice(["x", "⣿⡇", "▃", "🬀"]), **rng.choice(looks))
            wire.take()
            await engine.render()
            wire.screen.assert_shows(engine.pile.render())
            assert wire.take().count(b"38;2;200;30;0") <= 2  # Once for each patch.


@pytest.mark.parametrize("answer", [True, False])
async def test_output_is_synchronized_where_the_terminal_can(answer):
    wire = Wire(2, 5, answer=answer)
    async with tf.Engine(wire.terminal) as engine:
        wire.take()
        await engine.render()
        sent = wire.take()
        assert (sent.startswith(b"\x1b[?2026h") and sent.endswith(b"\x1b[?2026l")) is answer
        assert (b"2026" in sent) is answer


@pytest.mark.parametrize("shift", [1, 4, -1, -3])
async def test_rows_that_moved_are_scrolled_and_not_sent(shift):
    rng = random.Random(shift)
    text = ["".join(rng.choices("abcdefgh ", k=60)) for _ in range(60)]
    wire = Wire(24, 60)

    def draw(first):
        engine.plane.put_text(0, 0, "header")
        engine.plane.put_text(23, 0, "footer")
        for y in range(1, 23):
            engine.plane.put_text(y, 0, text[first + y], fg=(first + y, 0, 0))

    async with tf.Engine(wire.terminal) as engine:
        draw(10)
        await engine.render()
        wire.take()
        draw(10 + shift)
        await engine.render()
        assert len(wire.take()) < 60 + 90 * abs(shift)
        wire.screen.assert_shows(engine.frame)


def test_the_last_cell_does_not_scroll_even_with_autowrap_on():
    pile = tf.Pile(2, 3)
    plane = pile.new_plane(2, 3)
    plane.put_text(0, 0, "abc")
    plane.put_text(1, 0, "d世")
    screen = Emulator(2, 3)
    screen.feed(pile.render_to_buffer().replace(b"\x1b[?7l", b""))
    assert screen.lines() == ["abc", "d世"]


def shown_with(capabilities, *cells):
    pile = tf.Pile(1, len(cells), capabilities=capabilities)
    plane = pile.new_plane(1, len(cells))
    for x, cell in enumerate(cells):
        plane[0, x] = cell
    screen = Emulator(1, len(cells))
    screen.feed(sent := pile.render_to_buffer())
    return [screen[0, x] for x in range(len(cells))], sent


@pytest.mark.parametrize(
    ("colors", "indices"),
    [(256, [196, 21, 244, 16, 231, 12]), (16, [9, 12, 8, 0, 15, 12]), (8, [1, 4, 7, 0, 7, 4])],
)
def test_colours_are_quantized(colors, indices):
    given = ["#ff0000", "#0000ff", "#808080", "#000000", "#ffffff", tf.Color.indexed(12)]
    cells = [tf.Cell("x", fg=color, bg=color) for color in given]
    shown, sent = shown_with(tf.Capabilities(colors=colors), *cells)
    assert [cell.fg.index for cell in shown] == [cell.bg.index for cell in shown] == indices
    assert b"8;2;" not in sent
    assert colors == 256 or b"8;5;" not in sent


def test_the_nearest_of_256_colours_is_chosen():
    rng = random.Random(1)
    palette = np.array([tf.Color.indexed(index).rgb for index in range(16, 256)])
    given = [tuple(rng.randrange(256) for _ in range(3)) for _ in range(300)]
    cells = (tf.Cell("x", fg=rgb, bg=rgb) for rgb in given)
    shown, _ = shown_with(tf.Capabilities(colors=256), *cells)
    for rgb, cell in zip(given, shown, strict=True):
        misses = ((palette - rgb) ** 2).sum(1)
        assert misses[cell.fg.index - 16] == misses.min()


def test_without_colours_styles_remain():
    cells = [tf.Cell("a", fg="red", style="bold reverse"), tf.Cell("b", bg="blue", style="bold")]
    shown, sent = shown_with(tf.Capabilities(colors=0), *cells, tf.Cell("c"))
    assert [(cell.fg, cell.bg) for cell in shown] == [(tf.Color.DEFAULT,) * 2] * 3
    assert [cell.style for cell in shown] == [cells[0].style, tf.Style.BOLD, tf.Style.NONE]
    assert set(b";".join(re.findall(rb"\[([\d;]*)m", sent)).split(b";")) <= {b"", b"0", b"1", b"7"}


def test_styles_and_links_degrade():
    basic = tf.Capabilities(styles=frozenset({"bold", "underline"}), links=False)
    cell = tf.Cell("a", style="bold italic undercurl", link="https://example.org/")
    (shown,), _ = shown_with(basic, cell)
    assert (shown.style, shown.link) == (tf.Style.BOLD | tf.Style.UNDERLINE, None)


def test_without_unicode_only_ascii_is_sent():
    pile = tf.Pile(1, 12, capabilities=tf.Capabilities(unicode=False))
    pile.new_plane(1, 12).put_text(0, 0, "╭─│é世▸█…e\u0301!")
    screen = Emulator(1, 12)
    screen.feed(sent := pile.render_to_buffer())
    assert sent.isascii()
    assert screen.lines() == ["+-|e? >#.e! "]


async def test_where_blocks_come_from_a_font_the_cell_after_a_replaced_one_is_sent_too():
    wire = Wire(2, 9, answer=False)
    async with tf.Engine(wire.terminal) as engine:
        engine.plane.put_text(0, 0, "█世 x")
        await engine.render()
        wire.take()
        engine.plane[0, 0] = tf.Cell("▄")
        await engine.render()
        assert wire.take().decode() == "\x1b[1H▄世"
