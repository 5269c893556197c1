"""A user's own list, from public names alone."""

import tuiframe as tf
from tuiframe import kit
from tuiframe.testing import drive


class Words(kit.ListView[str]):
    words = tf.state(("ant", "bee", "cat", "dog"))

    def list_items(self):
        return self.words


async def test_items_are_all_that_a_list_needs():
    seen = []
    words = Words(on_highlight=seen.append)
    async with drive(words, rows=3, cols=14) as pilot:
        await pilot.press("end", "up")
        assert pilot.lines() == ["  bee        │", "▌ cat        ┃", "  dog        ┃"]
        words.words = ("cat", "eel", "ant")
        await pilot.type("t")
        assert pilot.lines() == ["▌ cat         ", "  ant         ", "/ t    2 of 3 "]
    assert (seen, words.highlighted, words.shown) == (["dog", "cat"], "cat", ["cat", "ant"])


async def test_the_cursor_finds_its_item_far_away_in_new_items():
    words = Words()
    async with drive(words, rows=3, cols=14) as pilot:
        await pilot.press("down")
        words.words = (*map(str, range(50_000)), "bee")
        assert words.index == 50_000
        await pilot.wait_for("▌ bee")


async def test_an_adapter_may_list_a_billion_items_and_do_without_a_cursor():
    class Squares(kit.ListAdapter):
        has_cursor = False

        def update(self):
            if not self.order:
                self.order = range(10**9)

        def item(self, slot):
            return slot * slot

    class Numbers(kit.ListView[int]):
        __adapter = kit.part(Squares)

        def list_adapter(self):
            return self.__adapter

    async with drive(numbers := Numbers(), rows=2, cols=22) as pilot:
        await pilot.press("down", "pagedown")
        assert [line[:4] for line in pilot.lines()] == ["  4 ", "  9 "]
        await pilot.press("end")
        assert pilot.lines()[1] == f"  {(10**9 - 1) ** 2} ┃"
        assert numbers.index is None


def test_the_natural_size_holds_every_item():
    assert Words().natural_size(2, 20) == (4, None)


def test_a_viewport_scrolls_right_after_most_of_its_items_have_gone():
    heights = [2] * 50
    viewport = kit.Viewport(heights.__getitem__)
    viewport.count = len(heights)
    viewport.lay_out(0, 4, 20, place=viewport.to_end)
    del heights[5:]
    viewport.count = len(heights)
    viewport.scroll(-1)
    assert [index for index, _, _ in viewport.visible()] == [3, 4]
