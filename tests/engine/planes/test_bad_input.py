import io

import pytest

import tuiframe as tf
from tests.engine.text.samples import blank
from tests.support.wire import Wire


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda plane: tf.Plane(3, 4), "new_plane"),
        (lambda plane: tf.Plane(rows=3, cols=4), "new_plane"),
        (lambda plane: tf.Pile(2.5, 4), "a size is two integers"),
        (lambda plane: tf.Pile(2, 4, capabilities="xterm"), "are a Capabilities"),
        (lambda plane: plane.put_text(1.0, 0, "a"), "y and x are integers, not 1.0 and 0"),
        (lambda plane: plane.put_text(0, 1.5, "a"), "y and x are integers"),
        (lambda plane: plane.put_text(0, -0.5, "ab"), "y and x are integers"),
        (lambda plane: plane.put_text(0, 1.5, "世"), "y and x are integers"),
        (lambda plane: plane.put_text(0, 0, "abc", width=2.0), "'float' .* integer"),
        (lambda plane: plane.put_array(0.5, 0, "a"), "y and x are integers"),
        (lambda plane: plane.move_to(0.5, 0), "y and x are integers"),
        (lambda plane: plane.erase((0, 0)), "a region is four integers"),
        (lambda plane: plane.lines((0, 0, 1.5, 1)), "a region is four integers"),
        (lambda plane: plane[0], r"two integers, \[y, x\]"),
        (lambda plane: plane.move_above(plane.pile), "expected another Plane"),
        (lambda plane: plane.merge_down(plane.pile), "expected another Plane"),
        (lambda plane: tf.Visual.from_plane(plane.pile), "read back from a Plane"),
        (lambda plane: tf.Engine("xterm"), "expected a Terminal"),
        (lambda plane: tf.Engine(tee=io.StringIO()), "a tee gets bytes"),
    ],
)
def test_the_error_names_the_cause_and_nothing_is_drawn(mistake, message):
    plane = blank(2, 4)
    with pytest.raises(TypeError, match=message):
        mistake(plane)
    assert plane.pile.render().lines() == ["    ", "    "]


@pytest.mark.parametrize(
    "options", [{"colors": 24}, {"bitmaps": True}, {"bitmaps": "kitty"}, {"styles": {"bolt"}}]
)
def test_capabilities_that_no_terminal_has(options):
    with pytest.raises(ValueError, match=f"^{next(iter(options))} "):
        tf.Capabilities(**options)


def test_styles_may_be_a_plain_set():
    pile = tf.Pile(1, 1, capabilities=tf.Capabilities(styles={"bold"}))
    pile.new_plane(1, 1).put_text(0, 0, "a", style="bold italic")
    assert b"\x1b[1ma" in pile.render_to_buffer()


async def test_the_engine_refuses_a_plane_for_a_pile_and_a_cursor_between_cells():
    async with tf.Engine(Wire(2, 4).terminal) as engine:
        with pytest.raises(TypeError, match="what is rendered is a Pile"):
            await engine.render(engine.plane)
        with pytest.raises(TypeError, match="y and x are integers"):
            engine.show_cursor(0.5, 1)
