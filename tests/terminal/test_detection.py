"""What the environment and the answers make of a terminal."""

from pathlib import Path

import pytest

import tuiframe as tf
from tests.terminal.peer import Peer

TRUECOLOR = 1 << 24
VT220, SIXEL = b"\x1b[?62;22c", b"\x1b[?63;1;4;22c"
CELL = b"\x1b[6;20;10t"


def name(text):
    return b"\x1bP>|%b\x1b\\" % text.encode()


async def detect(answers=VT220, inline=None, **options):
    async with tf.Engine(Peer(answers=answers, **options).terminal, inline=inline) as engine:
        return engine.capabilities


@pytest.mark.parametrize(
    ("term", "env", "colors"),
    [
        ("xterm-256color", {}, 256),
        ("xterm-256color", {"COLORTERM": "truecolor"}, TRUECOLOR),
        ("xterm-256color", {"COLORTERM": "24bit", "NO_COLOR": ""}, TRUECOLOR),
        ("xterm-256color", {"COLORTERM": "truecolor", "NO_COLOR": "1"}, 0),
        ("xterm-direct", {}, TRUECOLOR),
        ("xterm-kitty", {}, TRUECOLOR),
        ("xterm", {}, 16),
        ("tmux-256color", {}, 256),
        ("screen", {}, 8),
        ("screen.xterm-256color", {"STY": "1.pts", "COLORTERM": "truecolor"}, 256),
        ("linux", {}, 8),
        ("vt100", {}, 0),
        ("xterm-mono", {}, 0),
        ("never-heard-of-it", {}, 16),
        ("", {}, 16),
    ],
)
async def test_a_frame_is_drawn_in_the_colors_that_the_environment_allows(term, env, colors):
    peer = Peer(1, 6, answers=VT220, term=term, env=env)
    async with tf.Engine(peer.terminal) as engine:
        assert engine.capabilities.colors == colors
        engine.plane.put_text(0, 0, "hello!", fg=(250, 10, 10))
        await engine.render()
        assert peer.screen.lines() == ["hello!"]
        wanted = {TRUECOLOR: tf.Color((250, 10, 10)), 0: tf.Color.DEFAULT}
        wanted |= {256: tf.Color.indexed(196), 16: tf.Color.indexed(9), 8: tf.Color.indexed(1)}
        assert peer.screen[0, 0].fg == wanted[colors]


@pytest.mark.parametrize(
    ("answer", "colors"),
    [
        (b"\x1bP1$r0;48:2::1:2:3m\x1b\\", TRUECOLOR),
        (b"\x1bP1$r48;2;1;2;3m\x1b\\", TRUECOLOR),
        (b"\x1bP1+r524742=38\x1b\\", TRUECOLOR),
        (b"\x1bP1$r0;48:5:16m\x1b\\\x1bP0+r524742\x1b\\", 256),
    ],
)
async def test_color_depth_from_answers(answer, colors):
    assert (await detect(answer + VT220)).colors == colors


async def test_default_colors_and_the_palette():
    can = await detect(
        b"\x1b]10;rgb:ff/80/00\a\x1b]11;rgba:1111/2222/3333/ffff\x1b\\\x1b]4;1;rgb:f/0/0\a" + VT220
    )
    assert (can.foreground, can.background) == ((255, 128, 0), (17, 34, 51))
    assert can.palette == (None, (255, 0, 0), *[None] * 14)


@pytest.mark.parametrize(
    ("answers", "options", "bitmaps"),
    [
        (CELL + SIXEL, {}, "sixel"),
        (b"\x1b[8;4;20t\x1b[4;80;200t" + SIXEL, {}, "sixel"),
        (CELL + b"\x1b_Gi=31;OK\x1b\\" + SIXEL, {}, "kitty"),
        (CELL + name("xterm.js(6.1.0)") + b"\x1b_Gi=31;OK\x1b\\" + SIXEL, {}, "sixel"),
        (CELL + b"\x1b_Gi=31;EINVAL\x1b\\" + VT220, {}, None),
        (SIXEL, {}, None),
        (b"\x1b[6;0;0t" + SIXEL, {}, None),
        (CELL + b"\x1b[?1;2;4c", {}, None),
        (CELL + b"\x1b[?4;6c", {}, None),
        (CELL + name("tmux 3.5") + SIXEL, {}, None),
        (CELL + SIXEL, {"term": "screen"}, None),
        (CELL + SIXEL, {"inline": 2}, "sixel"),
        (CELL + SIXEL, {"env": {"NO_COLOR": "1"}}, None),
    ],
)
async def test_bitmaps(answers, options, bitmaps):
    can = await detect(answers, **options)
    assert can.bitmaps == bitmaps
    assert not bitmaps or can.cell_size == (20, 10)


async def test_tmuxs_attributes_end_the_probe():
    peer = Peer(answers=b"\x1b[?1;2;4c", term="tmux-256color")
    async with tf.Engine(peer.terminal):
        assert b"\x1b[>4;2m" in peer.output
    assert b"\x1b_" not in peer.output


async def test_sixel_limits():
    can = await detect(b"\x1b[?1;0;16S\x1b[?2;0;800;480S" + CELL + SIXEL)
    assert (can.sixel_colors, can.sixel_max_size) == (16, (480, 800))


@pytest.mark.parametrize(
    ("reported", "sextants", "octants"),
    [
        ("kitty(0.26.5)", True, False),
        ("kitty(0.40.0)", True, True),
        ("ghostty 1.2.3", True, True),
        ("foot(1.13.1)", True, False),
        ("VTE(7802)", True, True),
        ("WezTerm 20240203-110809-5046fc22", True, False),
        ("XTerm(390)", False, False),
        ("tmux 3.5a", False, False),
    ],
)
async def test_mosaics_only_where_they_are_known_to_be_drawn(reported, sextants, octants):
    can = await detect(name(reported) + VT220)
    assert (can.name, can.sextants, can.octants) == (reported, sextants, octants)


async def test_a_name_holds_no_controls():
    assert (await detect(name("evil\r\n\x9b2J") + VT220)).name == "evil2J"


@pytest.mark.parametrize("term", ["linux", "vt100"])
async def test_a_console_is_sent_no_strings(term):
    peer = Peer(term=term)
    async with tf.Engine(peer.terminal) as engine:
        engine.set_title("title")
        engine.show_cursor(0, 0, shape="bar")
        await engine.render()
    assert not [start for start in (b"\x1b]", b"\x1bP", b"\x1b_", b" q") if start in peer.output]


async def test_a_non_utf8_locale_gets_ascii():
    peer = Peer(1, 5, env={"LANG": "en_US.ISO-8859-1"})
    async with tf.Engine(peer.terminal) as engine:
        engine.plane.put_text(0, 0, "┌─┐é▀")
        await engine.render()
        assert peer.screen.lines() == ["+-+e#"]
        assert tf.Blitter.SEXTANT.degrade(engine.capabilities) is tf.Blitter.ASCII
        peer.type(b"\xe9")
        assert await anext(engine.events()) == tf.Key("é", "é")
    assert peer.output.isascii()


async def test_every_locale_of_glibc_has_its_encoding():
    supported = Path("/usr/share/i18n/SUPPORTED")
    if not supported.exists():
        pytest.skip("needs Debian's locales")
    locales = dict(line.split() for line in supported.read_text().splitlines())
    peer = Peer()

    def is_unicode(name):
        env = {"LANG": name}
        terminal = tf.Terminal.from_streams(peer.reader, peer, rows=1, cols=1, env=env)
        return terminal.capabilities.unicode

    assert "en_IN" in locales
    assert [name for name in locales if is_unicode(name) != (locales[name] == "UTF-8")] == []


@pytest.mark.parametrize("ending", [b"\a", b"\x1b\\", b"\x1b", b"\x9c", b"\xc2\x9c"])
@pytest.mark.parametrize("last", [False, True])
async def test_no_reply_becomes_a_key_however_it_ends(ending, last):
    replies = b"".join(b"\x1b]4;%d;rgb:cd/00/00%b" % (index, ending) for index in range(16))
    peer = Peer(answers=VT220 if last else replies + VT220)
    async with tf.Engine(peer.terminal) as engine:
        peer.type(replies * last + b"a")
        assert await anext(engine.events()) == tf.Key("a", "a")
        assert engine.capabilities.palette == ((205, 0, 0),) * 16


@pytest.mark.parametrize("env", [{}, {"STY": "1.pts"}])
async def test_gnu_screen_is_sent_no_string_that_it_would_pass_on_or_print(env):
    peer = Peer(answers=b"\x1b[>83;40900;0c\x1b[?1;2c", term="screen", env=env)
    async with tf.Engine(peer.terminal) as engine:
        engine.copy("long " * 1000)
    assert not [start for start in (b"\x1b]11", b"\x1b]52", b"\x1bP") if start in peer.output]


async def test_tmux_under_screens_name_is_asked_for_its_colours():
    peer = Peer(answers=name("tmux 3.3a") + b"\x1b[?1;2c", term="screen")
    async with tf.Engine(peer.terminal):
        assert b"\x1b]11;?" in peer.output
