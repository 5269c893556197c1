"""What is done for terminals with few colours, or with their own ideas about text."""

import itertools
import random

import pytest

import tuiframe as tf
from tests.support.emulator import Emulator

FAMILY = "👨‍👩‍👧‍👦"
SCHEMES = [((229, 229, 229), (0, 0, 0)), ((0, 0, 0), (255, 255, 255))]


def contrast(*colors):
    def luminance(rgb):
        parts = (part / 255 for part in rgb)
        linear = (v / 12.92 if v <= 0.04045 else ((v + 0.055) / 1.055) ** 2.4 for v in parts)
        return sum(v * weight for v, weight in zip(linear, (0.2126, 0.7152, 0.0722), strict=True))

    low, high = sorted(map(luminance, colors))
    return (high + 0.05) / (low + 0.05)


def unreadable(pairs, colors, scheme):
    """The pairs that have a ratio of 3 in direct colour, and lose it at this depth."""

    def ratio(*pair):
        return contrast(*(own.rgb or usual for own, usual in zip(pair, scheme, strict=True)))

    can = tf.Capabilities(colors=colors, foreground=scheme[0], background=scheme[1])
    pile = tf.Pile(1, len(pairs), capabilities=can)
    plane, screen = pile.new_plane(1, len(pairs)), Emulator(1, len(pairs))
    for x, (fg, bg) in enumerate(pairs):
        plane[0, x] = tf.Cell("x", fg=fg, bg=bg)
    screen.feed(pile.render_to_buffer())
    shown = [screen[0, x] for x in range(len(pairs))]
    return [
        pair
        for pair, cell in zip(pairs, shown, strict=True)
        if ratio(*pair) >= 3 > ratio(cell.fg, cell.bg)
    ]


@pytest.mark.parametrize("colors", [256, 16, 8])
@pytest.mark.parametrize("scheme", SCHEMES)
def test_text_that_was_readable_stays_readable(colors, scheme):
    rng, pairs = random.Random(colors), []
    for theme in map(tf.Theme.named, tf.Theme.NAMES):
        roles = "background surface selection text muted accent success warning error"
        pairs += itertools.permutations(map(theme.resolve, roles.split()), 2)
    for _ in range(300):
        pairs.append([tf.Color(tuple(rng.choices(range(256), k=3))) for _ in range(2)])
    pairs += [(tf.Color("white"), tf.Color((grey,) * 3)) for grey in range(0, 256, 5)]
    assert unreadable(pairs, colors, scheme) == []


def sent(text, cols, x=0, **can):
    pile = tf.Pile(1, cols, capabilities=tf.Capabilities(term="xterm", **can))
    pile.new_plane(1, cols).put_text(0, x, text)
    return pile.render_to_buffer().decode()


@pytest.mark.parametrize(
    ("x", "can", "whole"),
    [(2, {}, True), (3, {}, False), (8, {}, False), (8, {"grapheme_mode": True}, True)],
)
def test_an_emoji_whose_parts_could_pass_the_edge_is_cut_to_its_first(x, can, whole):
    output = sent(FAMILY, 10, x, **can)
    assert ("👨" in output, FAMILY in output, "👦" in output) == (True, whole, whole)


def test_konsole_gets_marks_that_keep_it_from_reversing_text():
    assert "ב\u200eא\u200e" in sent("אב", 4, name="Konsole 22.12.3")
    assert "בא" in sent("אב", 4)
