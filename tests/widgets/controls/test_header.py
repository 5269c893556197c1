import re
import time

import pytest

import tuiframe as tf
from tuiframe.testing import drive
from tuiframe.widgets import Header


async def test_the_clock_goes_first_when_room_is_short_and_then_the_status_is_cut():
    header = Header("prod-eu", status="12 hosts up", tone="success", clock="%%now")
    async with drive(header, rows=1, cols=36) as pilot:
        assert pilot.lines() == [" prod-eu       ✓ 12 hosts up   %now "]
        await pilot.resize(1, 24)
        assert pilot.lines() == [" prod-eu  ✓ 12 hosts up "]
        await pilot.resize(1, 19)
        assert pilot.lines() == [" prod-eu  ✓ 12 ho… "]


async def test_the_title_is_the_apps_and_follows_it():
    app = tf.App(Header(clock=False), title="One")
    async with drive(app, rows=1, cols=8) as pilot:
        app.title = "世界"
        await pilot.settle()
        assert pilot.lines() == [" 世界   "]


async def test_the_clock_moves_on_by_itself(monkeypatch):
    now = [1_000_000.0]
    monkeypatch.setattr(time, "time", lambda: now[0])
    async with drive(Header("t"), rows=1, cols=20) as pilot:
        assert re.fullmatch(r" t +\d\d:\d\d:40 ", pilot.lines()[0])
        now[0] += 1.01
        await pilot.advance(1.01)
        assert pilot.lines()[0].endswith(":41 ")


def test_a_clock_that_is_no_format_is_refused():
    with pytest.raises(ValueError, match="format such as"):
        Header(clock="HH:mm")
