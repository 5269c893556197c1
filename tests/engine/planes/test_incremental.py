"""Whatever is done to a pile, rendering on the way must not change what it ends up showing."""

import random

import numpy as np
import pytest

import tuiframe as tf
from tuiframe import Cell, Color, draw

WORDS = ["abc", "世界", "e\u0301x", "👩\u200d🚀!", " ", "a longer line of text", "\u1112" * 2]


class Scene:
    """Two piles on which a seed makes the same things happen every time."""

    def __init__(self, seed, rows, cols):
        self.random, self.rows, self.cols = random.Random(seed), rows, cols
        self.words = WORDS if seed % 2 else [word for word in WORDS if word.isascii()]
        self.piles = [tf.Pile(rows, cols), tf.Pile(rows, cols)]

    def color(self, *alphas):
        value = self.random.choice(["#c01020", "#20c0f0", Color.indexed(3), Color.DEFAULT, None])
        alpha = self.random.choice(["opaque"] * 4 + ["blend", "transparent", *alphas])
        return value and Color(value, alpha=alpha)

    def step(self):
        pick, between = self.random.choice, self.random.randint
        planes = [plane for pile in self.piles for plane in pile.planes]
        y, x = between(-2, self.rows // 2), between(-3, self.cols // 2)
        size = between(0, self.rows), between(0, self.cols)
        region = (y, x, *size)
        if len(planes) < 4:
            pick([self.piles[0], *planes]).new_plane(*size, y=y, x=x)
            return
        plane, other = self.random.sample(planes, 2)
        look = {"fg": self.color("high_contrast"), "bg": self.color()}
        word, pixels = (
            pick(self.words),
            np.random.default_rng(x + 3).integers(0, 256, (4, 6, 4), "u1"),
        )
        actions = [
            *[lambda: plane.put_text(y, x, word, **look, link=pick([None, "https://a.example"]))]
            * 5,
            lambda: plane.put_text(y, x, "a" + tf.Text(word, **look)),
            lambda: plane.__setitem__((y, x), Cell(word[0], **look)),
            lambda: plane.put_array(y, x, "#", bg=pixels),
            lambda: tf.Visual.from_array(pixels).blit(plane, blitter=pick(["2x1", "2x2"])),
            lambda: setattr(plane, "base", Cell(pick(["", " ", "."]), **look)),
            lambda: setattr(plane, "visible", pick([True, True, False])),
            lambda: setattr(plane, "clip_children", pick([True, False])),
            lambda: setattr(plane, "opacity", pick([0, 0.3, 0.7, 1, 1])),
            lambda: plane.erase(pick([None, region])),
            lambda: plane.scroll(y),
            lambda: plane.move_to(y, x),
            lambda: plane.resize(*size, keep=pick([(0, 0), (y, x)])),
            lambda: plane.new_plane(*size, y=y, x=x),
            lambda: plane.pile.resize(self.rows - y // 2, self.cols - x // 2),
            lambda: plane.merge_down(other),
            lambda: plane.reparent(pick([*self.piles, plane.pile.new_plane(*size)])),
            lambda: plane.pile is other.pile and pick([plane.move_above, plane.move_below])(other),
            pick([plane.raise_to_top, plane.lower_to_bottom, plane.duplicate, plane.destroy]),
            lambda: draw.box(plane, region, **look),
            lambda: draw.line(plane, (y, x), size, **look),
            lambda: draw.fill(plane, region, glyph=word[0], **look),
            lambda: draw.flood_fill(plane, y, x, glyph="~", **look),
            lambda: draw.recolor(plane, region, **look),
            lambda: draw.grayscale(plane, pick([None, region])),
            lambda: tf.Cursor(plane, overflow=pick(["grow", "scroll"])).write(
                f"{word}\n" * size[0]
            ),
        ]
        pick(actions)()


@pytest.mark.parametrize(("rows", "cols"), [(6, 14), (50, 160)])
@pytest.mark.parametrize("seed", [*range(8), 16, 44, 118, 129, 137])
def test_incremental_frames_equal_fresh_ones(seed, rows, cols):
    scene, frames = Scene(seed, rows, cols), []
    for _ in range(120):
        scene.step()
        frames.append([pile.render() for pile in scene.piles])
    for stop in range(7, 120, 14):
        fresh = Scene(seed, rows, cols)
        for _ in range(stop + 1):
            fresh.step()
        for pile, frame in zip(fresh.piles, frames[stop], strict=True):
            assert frame.lines() == pile.render().lines(), stop
            assert frame == pile.render(), stop
