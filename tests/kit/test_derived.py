import threading

import pytest

import tuiframe as tf
from tuiframe import kit
from tuiframe.testing import drive
from tuiframe.widgets import Gauge, Label


class Reading(tf.Widget):
    value = tf.state(0)
    unit = tf.state("ms")
    worked_out = 0

    @kit.derived(unit)
    def __look(self):
        self.worked_out += 1
        return self.unit.upper(), self.theme.accent if self.enabled else self.theme.muted

    def draw(self, plane):
        suffix, color = self.__look
        plane.put_text(0, 0, f"{self.value} {suffix}", fg=color)


async def test_it_is_kept_until_one_of_its_sources_changes():
    reading = Reading()
    async with drive(reading, rows=1, cols=6) as pilot:
        before = reading.worked_out
        for reading.value in range(1, 5):
            reading.unit = "ms"
            await pilot.settle()
        assert (pilot.lines(), reading.worked_out) == (["4 MS  "], before)
        reading.unit = "kb"
        await pilot.settle()
        assert (pilot.lines(), reading.worked_out) == (["4 KB  "], before + 1)


@pytest.mark.parametrize("hidden", [False, True])
async def test_it_follows_the_theme_and_a_disabled_ancestor(hidden):
    reading = Reading()
    outer = tf.Column(tf.Row(reading))

    async def after(owner, name, value):
        reading.visible = not hidden
        await pilot.settle()
        setattr(owner, name, value)
        await pilot.settle()
        reading.visible = True
        await pilot.settle()
        return pilot.frame[0, 0].fg

    async with drive(outer, rows=1, cols=6) as pilot:
        assert await after(outer, "disabled", True) == reading.theme.muted
        assert await after(outer, "disabled", False) == reading.theme.accent
        teal = pilot.app.theme.replace(accent="teal")
        assert await after(pilot.app, "theme", teal) == tf.Color("teal")


async def test_a_widget_that_moves_takes_up_its_new_parent():
    reading = Reading()
    first, second = tf.Row(reading), tf.Row(disabled=True)
    async with drive(tf.Column(first, second), rows=2, cols=6) as pilot:
        reading.remove()
        second.mount(reading)
        await pilot.settle()
        assert pilot.frame[reading.bounds.y, 0].fg == reading.theme.muted


async def test_an_assignment_from_a_thread_during_the_draw_shows_in_the_next_frame():
    class Raced(Reading):
        def draw(self, plane):
            if self.value == 1 and not hasattr(self, "raced"):
                self.raced = threading.Thread(target=setattr, args=(self, "unit", "kb"))
                self.raced.start()
                self.raced.join()
            super().draw(plane)
            seen.append(plane.lines()[0].strip())

    seen, reading = [], Raced()
    async with drive(reading, rows=1, cols=6) as pilot:
        reading.value = 1
        await pilot.settle()
        assert seen[-2:] == ["1 MS", "1 KB"]


async def test_a_subclass_may_make_a_source_a_property():
    class Alert(Label):
        fg = property(lambda self: "error" if "!" in self.text else "success")

    alert = Alert("fine")
    async with drive(alert, rows=1, cols=6) as pilot:
        alert.text = "fire!"
        await pilot.settle()
        assert pilot.frame[0, 0].fg == alert.theme.error


async def test_an_ancestor_may_make_disabled_a_property():
    class Locked(tf.Column):
        locked = False
        disabled = property(lambda self: self.locked)

    label = Label("text", fg="accent")
    outer = Locked(label)
    async with drive(outer, rows=1, cols=6) as pilot:
        outer.locked, label.text = True, "new"
        await pilot.settle()
        assert pilot.frame[0, 0].fg == label.theme.muted


@pytest.mark.parametrize(
    ("make", "changes"),
    [
        (
            lambda **options: Label("some words here", **options),
            {"fg": "error", "bg": "navy", "style": "bold", "align": "end", "padding": (0, 1)}
            | {"wrap": False},
        ),
        (
            lambda **options: Gauge(40, **options),
            {"unit": "ms", "minimum": 10, "maximum": 50, "color": "error", "title": "CPU"}
            | {"thresholds": (20, 45), "kind": "dial"},
        ),
    ],
)
async def test_assigning_an_option_shows_what_constructing_with_it_does(make, changes):
    widget, given = make(height=5), {}
    async with drive(widget, rows=5, cols=14) as pilot:
        for name, value in changes.items():
            setattr(widget, name, value)
            given[name] = value
            await pilot.settle()
            async with drive(make(height=5, **given), rows=5, cols=14) as fresh:
                assert pilot.frame == fresh.frame, name


def test_it_takes_state_and_not_names():
    with pytest.raises(TypeError, match=r"derived takes the state .* not 'unit'"):
        kit.derived("unit")
