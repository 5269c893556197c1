import asyncio
from itertools import pairwise

import pytest

import tuiframe as tf
from tuiframe import Cell, Color, animate
from tuiframe.engine.clock import Clock, current_clock

BLACK, WHITE, RED, BLUE = "#000000", "#ffffff", "#c80000", "#0000c8"


class Screen(Clock):
    """A pile on a terminal that takes a quarter of a second to show each frame."""

    def __init__(self, *, instant=False):
        self.time, self.frames, self.instant = 0.0, [], instant
        self.pile = tf.Pile(1, 4)
        self.pile._present = self.present
        self.ground, self.plane = self.pile.new_plane(1, 4), self.pile.new_plane(1, 4)
        self.ground.base, self.plane.base = Cell(" ", bg=BLUE), Cell(" ", bg=RED)
        current_clock.set(self)

    def now(self):
        return self.time

    async def present(self, pile):
        self.frames.append(pile.render())
        self.time += 0.25

    def reds(self, x=0):
        return [frame[0, x].bg.rgb[0] for frame in self.frames]

    async def shown(self, count):
        while len(self.frames) < count:
            await asyncio.sleep(0)


async def test_fades_follow_the_clock_and_skip_frames():
    screen = Screen()
    before = screen.pile.render()
    await animate.fade_out(screen.plane, 1, easing="linear")
    await animate.fade_in(screen.plane, 0.5, easing="linear")
    assert screen.reds() == [200, 150, 100, 50, 0, 0, 100, 200]
    assert screen.frames[-1] == before


async def test_a_region_fades_alone_and_moves_with_its_plane():
    screen = Screen()
    await animate.fade_out(screen.plane, 0.5, region=(0, 1, 1, 1), easing="linear")
    assert (screen.reds(0), screen.reds(1)) == ([200, 200, 200], [200, 100, 0])
    screen.plane.move_by(0, 1)
    assert [screen.pile.render()[0, x].bg.rgb[0] for x in range(4)] == [0, 200, 0, 200]


def test_text_dissolves_into_what_lies_below():
    pile = tf.Pile(1, 4)
    ground, plane = pile.new_plane(1, 4), pile.new_plane(1, 4)
    ground.base = plane.base = Cell(" ", bg=BLACK)
    ground.put_text(0, 1, "bb", fg=BLUE)
    plane.put_text(0, 0, "aa", fg=RED)
    plane.opacity = 0.75
    assert [
        (c.glyph, c.fg.rgb) for c in map(pile.render().__getitem__, [(0, 0), (0, 1), (0, 2)])
    ] == [
        ("a", (150, 0, 0)),
        ("a", (100, 0, 0)),
        ("b", (0, 0, 50)),
    ]
    plane.opacity = 0.25
    assert pile.render().lines() == ["abb "]
    plane.opacity = 0
    assert pile.render().lines() == [" bb "]
    assert plane[0, 0] == Cell("a", fg=RED)


def test_a_family_fades_as_one_picture():
    pile = tf.Pile(1, 1)
    pile.new_plane(1, 1).base = Cell(" ", bg=BLACK)
    parent = pile.new_plane(1, 1)
    parent.base = Cell(" ", bg=RED)
    parent.new_plane(1, 1).base = Cell(" ", bg=BLUE)
    parent.opacity = 0.5
    assert pile.render()[0, 0].bg.rgb == (0, 0, 100)


@pytest.mark.parametrize(("background", "wanted"), [(None, 100), ((255, 255, 255), 228)])
def test_text_fades_over_the_terminals_own_background(background, wanted):
    pile = tf.Pile(1, 1, capabilities=tf.Capabilities(background=background))
    plane = pile.new_plane(1, 1)
    plane.put_text(0, 0, "a", fg=RED)
    plane.opacity = 0.5
    assert (pile.render()[0, 0].fg.rgb[0], pile.render()[0, 0].bg) == (wanted, Color.DEFAULT)


async def test_a_pulse_goes_down_and_back():
    screen = Screen()
    await animate.pulse(screen.plane, 1, times=2, low=0)
    assert screen.reds() == [200, 100, 0, 100, 200, 100, 0, 100, 200]


async def test_a_cancelled_pulse_restores_and_a_cancelled_fade_stays():
    screen = Screen()
    for animation, opacity in [
        (lambda: animate.pulse(screen.plane, 1, times=None), 1),
        (lambda: animate.fade_out(screen.plane, 1, easing="linear"), 0.5),
    ]:
        screen.frames.clear()
        task = asyncio.create_task(animation())
        await screen.shown(3)
        task.cancel()
        with pytest.raises(asyncio.CancelledError):
            await task
        assert screen.plane.opacity == opacity


async def test_a_later_fade_takes_over_from_where_the_earlier_is():
    screen = Screen()
    leaving = asyncio.create_task(animate.fade_out(screen.plane, 1, easing="linear"))
    await screen.shown(3)
    await animate.fade_in(screen.plane, 0.5, easing="linear")
    await leaving
    assert screen.reds() == [200, 150, 100, 100, 150, 200]


async def test_a_fade_ends_with_its_plane():
    screen = Screen()
    task = asyncio.create_task(animate.pulse(screen.plane, times=None))
    await screen.shown(1)
    screen.plane.destroy()
    await task
    with pytest.raises(RuntimeError, match="destroyed"):
        await animate.fade_in(screen.plane)


async def test_an_instant_clock_jumps_to_the_end():
    screen, values = Screen(instant=True), []
    await animate.fade_out(screen.plane, 3600)
    await animate.tween(values.append, 0, 7, 3600)
    assert (screen.reds(), values) == ([0], [7])


@pytest.mark.parametrize(
    ("start", "end", "wanted"),
    [
        (0, 1, [0, 0.5, 1]),
        ((0, 0.0), (7, 1), [(0, 0), (4, 0.5), (7, 1)]),
        (BLACK, RED, [Color(BLACK), Color("#640000"), Color(RED)]),
        (tf.Rect(0, 0, 2, 2), tf.Rect(2, 2, 2, 2), [tf.Rect(n, n, 2, 2) for n in range(3)]),
    ],
)
async def test_tween(start, end, wanted):
    screen, values = Screen(), []
    await animate.tween(values.append, start, end, 0.5, easing="linear", pile=screen.pile)
    assert values == wanted
    assert type(values[1]) is type(wanted[1])


async def test_a_tween_on_the_real_clock_with_a_curve_of_ones_own():
    values = []
    await animate.tween(values.append, 0, 10, 0.05, easing=lambda time: time**2)
    assert (values[0], values[-1], values) == (0, 10, sorted(values))


@pytest.mark.parametrize("easing", animate.Easing)
def test_every_easing_runs_smoothly_from_0_to_1(easing):
    points = [easing(step / 1000) for step in range(1001)]
    assert (points[0], points[-1]) == pytest.approx((0, 1))
    assert max(abs(b - a) for a, b in pairwise(points)) < 0.01


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda plane: animate.fade_in(plane, -1), ValueError, "duration"),
        (lambda plane: animate.fade_out(plane, easing="wobble"), ValueError, "Easing"),
        (lambda plane: animate.pulse(plane, low=2), ValueError, "opacity"),
        (lambda plane: animate.tween(print, (1,), (1, 2)), TypeError, "cannot tween"),
    ],
)
async def test_bad_input_is_named(call, error, words):
    screen = Screen()
    with pytest.raises(error, match=words):
        await call(screen.plane)
    assert screen.plane.opacity == 1
