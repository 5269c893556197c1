import tuiframe as tf
from tuiframe.testing import drive
from tuiframe.widgets import Spinner


async def seen(pilot, steps):
    lines = set()
    for _ in range(steps):
        await pilot.advance(0.04)
        lines.add(pilot.lines()[0])
    return lines


async def test_it_turns_and_its_text_stays_in_place():
    spinner = Spinner("Wait", frames=["世", "a"])
    async with drive(spinner, rows=1, cols=7) as pilot:
        assert await seen(pilot, 8) == {"世 Wait", "a  Wait"}
        spinner.active = False
        assert await seen(pilot, 8) == {"   Wait"}


async def test_without_unicode_it_is_ascii():
    async with drive(Spinner(), rows=1, cols=1, capabilities=tf.Capabilities(unicode=False)) as p:
        assert await seen(p, 16) == set("|/-\\")


async def test_a_hidden_one_is_not_drawn_and_turns_again_when_it_shows():
    class Counted(Spinner):
        draws = 0

        def draw(self, plane):
            self.draws += 1
            super().draw(plane)

    spinner = Counted(frames="ab")
    async with drive(tf.Column(spinner), rows=1, cols=1) as pilot:
        spinner.visible = False
        await pilot.settle()
        before = spinner.draws
        await pilot.advance(2)
        assert spinner.draws == before
        spinner.visible = True
        assert await seen(pilot, 8) == {"a", "b"}
