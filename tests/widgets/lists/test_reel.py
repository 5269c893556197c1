import random

import pytest

import tuiframe as tf
from tuiframe.testing import drive
from tuiframe.widgets import Button, Label, Reel

PLAIN = {"border": None, "focused_border": None}


def labels(names, **options):
    return [Label(name, **options) for name in names]


def column(pilot):
    return "".join(line[0] for line in pilot.lines())


async def test_borders_follow_the_focus():
    reel = Reel(Label("ant"), Label("bee\n世界"), Label("cat"))
    async with drive(reel, rows=9, cols=7) as pilot:
        await pilot.press("down")
        assert pilot.lines() == [
            "╭─────╮",
            "│ant  │",
            "╰─────╯",
            "┏━━━━━┓",
            "┃bee  ┃",
            "┃世界 ┃",
            "┗━━━━━┛",
            "╭─────╮",
            "│cat  │",
        ]
        assert pilot.frame[3, 0].fg == tf.Theme.DARK.accent
        await pilot.press("down")
        assert pilot.lines()[::4] == ["│ant  │", "│世界 │", "┗━━━━━┛"]


async def test_the_current_tablet_may_expand():
    class Card(tf.Widget):
        def measure(self, rows, cols):
            return (2 if self.parent.value is self else 1), None

        def draw(self, plane):
            for y in range(plane.rows):
                plane.put_text(y, 0, "abc"[self.parent.children.index(self)])

    reel = Reel(Card(), Card(), Card(), border=None, focused_border="rounded")
    async with drive(reel, rows=6, cols=3) as pilot:
        assert pilot.lines() == ["╭─╮", "│a│", "│a│", "╰─╯", " b ", " c "]
        await pilot.press("down")
        assert pilot.lines() == [" a ", "╭─╮", "│b│", "│b│", "╰─╯", " c "]


@pytest.mark.parametrize(
    ("circular", "keys", "current", "shown"),
    [
        (False, "up", "a", "abc"),
        (False, "down down down", "d", "bcd"),
        (False, "end down", "g", "efg"),
        (False, "end home", "a", "abc"),
        (False, "pagedown", "d", "def"),
        (False, "pagedown pagedown pagedown", "g", "efg"),
        (False, "end pageup", "d", "bcd"),
        (True, "up", "g", "gab"),
        (True, "up down down down", "c", "abc"),
        (True, "down pagedown pagedown", "g", "fga"),
    ],
)
async def test_keys(circular, keys, current, shown):
    reel = Reel(*labels("abcdefg"), circular=circular, **PLAIN)
    async with drive(reel, rows=3, cols=1) as pilot:
        await pilot.press(*keys.split())
        assert (reel.value.text, column(pilot)) == (current, shown)


@pytest.mark.parametrize(("at", "shown"), [(1, "abc"), (4, "cde")])
async def test_a_reel_may_begin_anywhere(at, shown):
    reel = Reel(*labels("abcdefg"), **PLAIN)
    reel.value = reel.children[at]
    async with drive(reel, rows=3, cols=1) as pilot:
        assert column(pilot) == shown


async def test_the_mouse_and_the_callbacks():
    seen = []
    reel = Reel(
        *labels("abcd"),
        on_highlight=lambda tablet: seen.append(tablet.text),
        on_select=lambda tablet: seen.append(tablet.text.upper()),
    )
    async with drive(reel, rows=14, cols=5) as pilot:
        await pilot.wheel(0, 0)
        await pilot.click(9, 0)
        await pilot.click(13, 0, clicks=2)
        await pilot.wheel(0, 0, direction="up")
        await pilot.click("a", clicks=2)
        reel.value = reel.children[1]
        await pilot.press("enter")
    assert "".join(seen) == "bdcaAB"


async def test_inserting_deleting_and_sorting():
    a, b, c, d, e = labels("abcde")
    reel = Reel(c, **PLAIN)
    async with drive(reel, rows=5, cols=1) as pilot:
        reel.insert(a, before=c)
        reel.insert(b, after=a)
        reel.append(e)
        reel.mount(d, index=-1)
        await pilot.settle()
        assert (column(pilot), reel.value) == ("abcde", c)
        c.remove()
        assert (reel.value, reel.children) == (d, (a, b, d, e))
        reel.sort(key=lambda tablet: tablet.text, reverse=True)
        await pilot.settle()
        assert (column(pilot), reel.value) == ("edba ", d)
        reel.clear()
        await pilot.press("down", "end", "pageup", "enter")
        assert (column(pilot), reel.value, a.running) == ("     ", None, False)


def test_mistakes_are_named_and_change_nothing():
    a, other = Label("a"), Label("b")
    reel, _ = Reel(a), tf.Row(other)
    for call, message in [
        (lambda: reel.append("text"), "wrap text in a Label"),
        (lambda: reel.append(a), "already mounted"),
        (lambda: reel.append(other), "already mounted"),
        (lambda: reel.append(reel), "in itself"),
        (lambda: reel.insert(Label(), before=other), "not a tablet of this reel"),
        (lambda: reel.insert(Label(), before=a, after=a), "do not give both"),
        (lambda: setattr(reel, "value", other), "not a tablet of this reel"),
        (lambda: setattr(reel, "border", "wavy"), "not a border"),
        (lambda: Reel(on_select=3), "takes a function"),
    ]:
        with pytest.raises((TypeError, ValueError), match=message):
            call()
        assert (reel.children, reel.value) == ((a,), a)


async def test_the_keyboard_focus_and_the_current_tablet_go_together():
    buttons = [Button(f"b{number}") for number in range(9)]
    reel = Reel(*(tf.Row(button) for button in buttons))
    async with drive(reel, rows=9, cols=12) as pilot:
        await pilot.click("b1")
        assert reel.value is buttons[1].parent
        await pilot.press("down")
        assert (reel.value, reel.focused) == (buttons[2].parent, True)
        buttons[8].focus()
        await pilot.wait_for("b8")
        assert (reel.value, buttons[8].focused) == (buttons[8].parent, True)
        buttons[8].parent.remove()
        await pilot.settle()
        assert (reel.value, reel.focused) == (buttons[7].parent, True)


@pytest.mark.parametrize(("rows", "cols", "shown"), [(0, 0, []), (1, 1, ["a"]), (2, 1, ["a", "b"])])
async def test_without_room_for_borders_the_content_shows(rows, cols, shown):
    async with drive(Reel(*labels("abc")), rows=rows, cols=cols) as pilot:
        await pilot.press("down", "up")
        assert pilot.lines() == shown


async def test_only_what_shows_is_touched():
    touched = set()

    class Tablet(tf.Widget):
        def measure(self, rows, cols):
            touched.add(self)
            return 1, None

        def draw(self, plane):
            touched.add(self)

    tablets = [Tablet() for _ in range(20_000)]
    reel = Reel(*tablets, circular=True)
    async with drive(reel, rows=12, cols=9) as pilot:
        await pilot.press("up", "pageup", "home", "pagedown")
        reel.value = tablets[9000]
        reel.value.remove()
        await pilot.settle()
        assert reel.value is tablets[9001]
    assert len(touched) < 40


def slots(reel, order):
    """The `(tablet, y, rows)` of what shows, with the borders, from the top down."""
    inset = int(reel.border is not None and min(reel.size) >= 3)
    placed = [(t, t.bounds.y - inset, t.bounds.rows + 2 * inset) for t in order if t.plane]
    return sorted(placed, key=lambda slot: slot[1]), inset


def check(reel, order):
    assert reel.children == tuple(order)
    rows, order = reel.size[0], [tablet for tablet in order if tablet.visible]
    placed, inset = slots(reel, order)
    if not order or not rows:
        assert not placed
        return
    first = order.index(placed[0][0])
    ring = order[first:] + (order[:first] if reel.circular else [])
    assert [tablet for tablet, _, _ in placed] == ring[: len(placed)]
    edge = placed[0][1]
    assert edge <= 0
    for tablet, y, height in placed:
        assert y == edge
        assert -height < y < rows
        assert height == min(tablet.height + 2 * inset, rows)
        edge += height
    assert any(t is reel.value and 0 <= y <= rows - height for t, y, height in placed)
    if edge < rows:
        assert (len(placed), placed[0][1]) == (len(order), 0)


@pytest.mark.parametrize("seed", range(12))
async def test_the_invariants_hold_under_random_operations(seed):
    chance, order = random.Random(seed), []
    reel = Reel(circular=seed % 2, **(PLAIN if seed % 3 else {}))
    steps = ["insert"] * 4 + ["delete", "height", "focus", "key"] * 3 + ["resize", "hide", "flip"]
    async with drive(reel, rows=12, cols=5) as pilot:
        for _ in range(200):
            step = chance.choice(steps) if order else "insert"
            tablet, current = chance.choice([*order, reel.value]), reel.value
            rows = reel.size[0]
            whole = {t: y for t, y, height in slots(reel, order)[0] if 0 <= y <= rows - height}
            if step == "insert":
                at = chance.randint(0, len(order))
                order.insert(at, Label("x", height=chance.choice([1, 1, 2, 3, 5, 20])))
                reel.insert(
                    order[at], **{"after": order[at - 1]} if at else {"before": tablet and order[1]}
                )
            elif step == "delete":
                at = order.index(tablet)
                order.pop(at).remove()
                rest = order[at:] + (order[:at] if reel.circular else order[:at][::-1])
                heirs = [each for each in rest if each.visible]
                if tablet is not current or heirs:
                    assert reel.value is (heirs[0] if tablet is current else current)
            elif step == "height":
                tablet.height = chance.randint(1, 8)
            elif step == "focus" and tablet.visible:
                reel.value = tablet
            elif step == "key":
                keys = ["up", "down", "up", "down", "pageup", "pagedown", "home", "end"]
                await pilot.press(chance.choice(keys))
            elif step == "resize":
                await pilot.resize(chance.randint(0, 30), chance.choice([1, 5]))
            elif step == "hide":
                tablet.visible = not tablet.visible
            elif step == "flip":
                reel.circular = not reel.circular
            await pilot.settle()
            check(reel, order)
            if step in ("focus", "key") and reel.value in whole:
                assert (reel.value, whole[reel.value]) in [s[:2] for s in slots(reel, order)[0]]
