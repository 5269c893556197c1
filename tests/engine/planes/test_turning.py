import numpy as np
import pytest

import tuiframe as tf


@pytest.mark.parametrize("degrees", [0, 90, 180, 270, -90, 450])
def test_a_turned_plane_shows_the_turned_picture(degrees):
    pixels = np.random.default_rng(1).integers(0, 2, (8, 14, 4), np.uint8) * 255
    pixels[pixels[..., 3] == 0] = 0
    plane = tf.Visual.from_array(pixels).blit(tf.Pile(20, 20), y=2, x=3, blitter="2x1")
    plane.rotate(degrees)
    assert (tf.Visual.from_plane(plane).pixels == np.rot90(pixels, -degrees // 90)).all()
    assert (plane.y, plane.x) == (2, 3)


def test_the_screen_follows_and_default_colours_keep_their_sides():
    pile = tf.Pile(3, 4)
    plane, sizes = pile.new_plane(1, 3), []
    plane.on_resize = lambda plane: sizes.append(plane.size)
    plane.put_text(0, 0, "█▄▀")
    pile.render()
    plane.rotate(90)
    assert [line.rstrip() for line in pile.render().lines()] == ["█▀", " ▀", ""]
    assert (sizes, plane[1, 0].glyph) == ([(2, 2)], "")


@pytest.mark.parametrize(
    ("text", "degrees", "cause"),
    [("▀a", 90, r"\(0, 1\) is 'a'"), ("漢", 90, "is '漢'"), ("▀▀", 45, "multiple of 90")],
)
def test_what_cannot_be_turned_is_refused_and_stays(text, degrees, cause):
    plane = tf.Pile(3, 4).new_plane(1, 2)
    plane.put_text(0, 0, text)
    with pytest.raises(ValueError, match=cause):
        plane.rotate(degrees)
    assert plane.lines() == [text]
