import threading

import pytest

import tuiframe as tf
from tuiframe import kit
from tuiframe.testing import drive
from tuiframe.widgets import Chart, Gauge, Label, Plot, Sparkline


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


class Total(tf.Widget):
    items = tf.state([1])
    total = property(lambda self: self.__total)

    @kit.derived(items)
    def __total(self):
        return sum(self.items)

    def draw(self, plane):
        plane.put_text(0, 0, str(self.total))


async def test_another_widget_that_shows_it_follows():
    class Mirror(tf.Widget):
        def draw(self, plane):
            plane.put_text(0, 0, str(total.total))

    async with drive(tf.Column(total := Total(), Mirror()), rows=2, cols=1) as pilot:
        for number in (2, 3):
            total.items = [number]
            await pilot.settle()
            assert pilot.lines() == [str(number)] * 2


async def test_it_follows_a_change_in_place_that_refresh_announces():
    async with drive(total := Total(), rows=1, cols=1) as pilot:
        for expected in "35":
            total.items.append(2)
            total.refresh()
            await pilot.settle()
            assert pilot.lines() == [expected]


@pytest.mark.parametrize("on_class", [False, True])
@pytest.mark.parametrize(
    ("make", "hook", "count"),
    [
        (lambda: Gauge(76), "format_value", 1),
        (lambda: Plot([1, 2]), "format_value", 4),
        (lambda: Chart([1, 2], minimum=0, maximum=2), "format_tick", 4),
    ],
)
async def test_a_hook_that_is_replaced_later_is_used(make, hook, count, on_class, monkeypatch):
    async with drive(widget := make(), rows=8, cols=30) as pilot:
        monkeypatch.setattr(type(widget) if on_class else widget, hook, lambda *_: "EUR")
        widget.refresh()
        await pilot.settle()
        assert "".join(pilot.lines()).count("EUR") == count
        async with drive(other := make(), rows=8, cols=30) as fresh:
            monkeypatch.setattr(other, hook, lambda *_: "EUR")
            await fresh.resize(9, 31)
            await fresh.resize(8, 30)
            assert pilot.frame == fresh.frame


@pytest.mark.parametrize(
    "thresholds", [(70, 90), (20, 10), (-5, 500), (50, 50.1), {0: "error", 33: "red", 100: "blue"}]
)
async def test_the_zones_of_a_gauge_are_those_of_asking_for_every_cell(thresholds):
    class Asked(Gauge):
        def color_at(self, value):
            return super().color_at(value)

    gauges = [kind(0, thresholds=thresholds) for kind in (Gauge, Asked)]
    async with drive(tf.Column(*gauges), rows=2) as pilot:
        for cols in range(5, 60, 3):
            await pilot.resize(2, cols)
            assert all(pilot.frame[0, x] == pilot.frame[1, x] for x in range(cols)), cols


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
        (
            lambda **options: Sparkline([3, 9, None, 4, 0, 7], **options),
            {"minimum": 2, "maximum": 20, "color": ["red", "blue"], "blitter": "braille"},
        ),
        (
            lambda **options: Plot([3, 9, None, 4, 0, 7], **options),
            {"title": "Load", "unit": "ms", "minimum": 1, "maximum": 50, "log": True}
            | {"color": "error", "readout": False, "blitter": "2x2", "direction": "column"}
            | {"axes": False, "disabled": True},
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


def two_scales(**options):
    chart = Chart({"a": [3, 9, 4, 1, 7, 8], "b": [2, 2, 5, 6, 1, 3]}, **options)
    chart.add([40, 10, 90, 70, 20, 50], name="c", axis="y2", kind="line")
    return chart


async def test_assigning_an_option_of_a_chart_shows_what_constructing_with_it_does():
    changes = {"title": "Load", "y_label": "up", "y2_label": "right", "x_label": "along"}
    changes |= {"unit": "ms", "minimum": 1, "maximum": 50, "log": True, "x_unit": "s"}
    changes |= {"x_minimum": 1, "x_maximum": 9, "x_scale": "log", "window": 6, "grid": False}
    changes |= {"y2_unit": "B", "y2_minimum": 2, "y2_maximum": 900, "y2_log": True}
    changes |= {"blitter": "2x2", "kind": "bar", "stacked": True, "legend": False, "axes": False}
    chart, given = two_scales(), {}
    async with drive(chart, rows=16, cols=50) as pilot:
        for name, value in changes.items():
            before = pilot.frame
            setattr(chart, name, value)
            given[name] = value
            await pilot.settle()
            assert pilot.frame != before, name
            async with drive(two_scales(**given), rows=16, cols=50) as fresh:
                assert pilot.frame == fresh.frame, name


@pytest.mark.parametrize(
    ("name", "value"),
    [("name", "z"), ("color", "error"), ("kind", "bar"), ("axis", "y2"), ("visible", False)],
)
async def test_an_option_of_a_series_shows_in_a_chart_that_was_drawn_before(name, value):
    chart, other = two_scales(), two_scales()
    setattr(other["a"], name, value)
    async with drive(chart, rows=16, cols=50) as pilot, drive(other, rows=16, cols=50) as fresh:
        assert pilot.frame != fresh.frame
        setattr(chart["a"], name, value)
        await pilot.settle()
        assert pilot.frame == fresh.frame


async def test_the_bins_of_a_histogram_can_be_assigned():
    def make(**options):
        return Chart([at * at % 37 for at in range(90)], kind="histogram", **options)

    async with drive(chart := make(bins=3)) as pilot, drive(make(bins=9)) as fresh:
        chart.bins = 9
        await pilot.settle()
        assert pilot.frame == fresh.frame


def test_it_takes_state_and_not_names():
    with pytest.raises(TypeError, match=r"derived takes the state .* not 'unit'"):
        kit.derived("unit")
