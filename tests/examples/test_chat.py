"""examples/chat.py."""

import asyncio

from examples.chat import ANSWERS, Chat
from tuiframe.testing import drive, to_text


async def test_a_canned_answer_streams_in_and_the_view_follows_it():
    async with drive(app := Chat(), rows=16, cols=70) as pilot:
        await pilot.type("\n**how** 世界?\n")
        await pilot.wait_for(lambda: len(app.messages) == 2)
        await pilot.settle()
        assert app.messages[1] == {"role": "assistant", "content": ANSWERS[0]}
        assert "│    503 │ Unavailable" in to_text(pilot.frame)
        await pilot.press("pageup", "pageup", "pageup")
        assert "│ **how** 世界? │" in to_text(pilot.frame)
        await pilot.press("pagedown", "pagedown", "pagedown")
        assert "Unavailable" in to_text(pilot.frame)
        for size in (0, 0), (1, 1), (3, 7), (40, 70):
            await pilot.resize(*size)
        assert "Wait twice as long" in to_text(pilot.frame)


async def test_an_answer_that_is_stopped_or_fails_is_kept_and_so_is_the_next_question():
    async def model(messages):
        yield "Half an **answer**"
        if len(messages) > 1:
            raise ConnectionError("the line is dead")
        await asyncio.Event().wait()

    async with drive(app := Chat(model)) as pilot:
        await pilot.type("one\ntwo\n")
        assert (app.prompt.value, app.header.status) == ("two", "answering")
        await pilot.press("escape", "enter")
        await pilot.wait_for(lambda: "broke off: the line is dead" in to_text(pilot.frame))
        assert to_text(pilot.frame).count("Half an answer") == 2
        assert [each["role"] for each in app.messages] == ["user", "assistant"] * 2
