import tuiframe as tf
from tests.support.pty import Pty
from tuiframe.testing import drive
from tuiframe.widgets import Label


async def test_a_label_takes_styled_text():
    text = "one: " + tf.Text("世界", fg="#ff0000", link="https://a.example")
    async with drive(Label(text), rows=2, cols=6) as pilot:
        assert pilot.lines() == ["one:  ", "世界  "]
        cell = pilot.frame[1, 0]
        assert (cell.fg.rgb, cell.link) == ((255, 0, 0), "https://a.example")


async def test_a_widget_fades_at_once_under_the_driver_and_stays_faded_when_redrawn():
    label = Label("one")
    async with drive(label, rows=1, cols=3) as pilot:
        label.spawn(tf.animate.fade_out(label.plane, 3600))
        await pilot.settle()
        label.text = "two"
        await pilot.settle()
        assert pilot.lines() == ["   "]
        label.spawn(tf.animate.fade_in(label.plane, 3600))
        await pilot.settle()
        assert pilot.lines() == ["two"]


def test_an_engine_shows_the_steps_of_a_fade():
    program = """
import asyncio, tuiframe as tf

async def main():
    async with tf.Engine() as engine:
        engine.plane.put_text(0, 0, "here", fg="#c80000")
        await tf.animate.pulse(engine.plane, 0.5, times=None)

asyncio.run(main())
"""
    with Pty(program, rows=2, cols=8) as pty:
        pty.wait_for("here")
        pty.wait_for(lambda: (pty.screen[0, 0].fg.rgb or (200,))[0] < 120)
        pty.wait_for(lambda: (pty.screen[0, 0].fg.rgb or (0,))[0] > 160)


async def test_a_span_may_name_a_role_of_the_theme():
    failed = tf.Text("no", fg="error", bg="surface")
    app = tf.App(tf.Column(tf.widgets.Label(failed), tf.widgets.Label(failed + " 世")))
    async with drive(app, rows=2, cols=6) as pilot:
        for name in ("dark", "light"):
            app.theme = name
            await pilot.settle()
            for cell in (pilot.frame[0, 0], pilot.frame[1, 1]):
                assert (cell.fg, cell.bg) == (app.theme.error, app.theme.surface)
    assert failed.spans[0][1:3] == ("error", "surface")
    plane = tf.Pile(1, 2).new_plane(1, 2)
    plane.put_text(0, 0, failed)
    assert (plane[0, 0].fg, plane[0, 0].bg) == (tf.Color.indexed(1), tf.Color.DEFAULT)
