"""Terminals disagree about widths. Whatever they make of a cluster, its row stays put."""

import shutil
import subprocess
import sys
import time

import pytest
from hypothesis import given
from hypothesis import strategies as st

import tuiframe as tf
from tests.engine.text.samples import CLUSTERS, blank, emoji
from tests.support.emulator import Emulator
from tests.support.pty import TIMEOUT, Pty, environment

SAMPLES = [cluster for cluster, _ in CLUSTERS.values()]
SAMPLES += ["🖐🏻", "🏽", "🇺", "🫨", "\u2e3b", "\ue0b0", "☺", "ｶﾞ", "\u0600\u0661", "\u1112" * 2]
RULER = "0123456789abcdefghij"
ROWS, COLS, AT = len(SAMPLES) + 1, len(RULER), 2

# Each cluster is drawn over a ruler, and then replaced by its neighbour, as a change to the screen.
PROGRAM = f"""
import asyncio, os, tuiframe as tf

async def main():
    async with tf.Engine() as engine:
        for samples in ({SAMPLES[1:] + SAMPLES[:1]!a}, {SAMPLES!a}):
            for y, cluster in enumerate(samples):
                engine.plane.put_text(y, 0, {RULER!r})
                engine.plane.put_text(y, {AT}, cluster)
                await engine.render()
        if "MARK" in os.environ:
            marks = b"".join(b"\\x1b[%d;9H#" % (y + 1) for y in range({len(SAMPLES)}))
            os.write(os.open("/dev/tty", os.O_WRONLY), marks)
        engine.plane.put_text({len(SAMPLES)}, 0, f"done {{engine.capabilities.grapheme_mode}}")
        await engine.render()
        async for event in engine.events():
            if isinstance(event, tf.Key):
                return

asyncio.run(main())
"""


def assert_rulers_stand(screen, samples):
    for y, cluster in enumerate(samples):
        end = AT + tf.text.width(cluster)
        row = [screen.glyph(y, x) for x in range(COLS)]
        assert (row[:AT], row[end:]) == (list(RULER[:AT]), list(RULER[end:])), ascii(cluster)
        assert not set(row[AT:end]) & set(RULER), ascii(cluster)


def test_with_grapheme_mode_every_cluster_arrives_whole():
    with Pty(PROGRAM, rows=ROWS, cols=COLS) as pty:
        pty.wait_for("done True")
        assert pty.screen.vt.mode(2027)
        assert_rulers_stand(pty.screen, SAMPLES)
        assert [pty.screen.glyph(y, AT) for y in range(len(CLUSTERS))] == SAMPLES[: len(CLUSTERS)]
        pty.type("q")
        assert pty.wait() == 0
        pty.assert_restored()


def test_without_grapheme_mode_no_row_shifts():
    with Pty(PROGRAM, rows=ROWS, cols=COLS) as pty:
        feed = pty.screen.feed
        pty.screen.feed = lambda data: feed(data.replace(b"2027", b"2999"))
        pty.wait_for("done False")
        assert not pty.screen.vt.mode(2027)
        assert_rulers_stand(pty.screen, SAMPLES)


def screen_of(plane, *, grapheme_mode):
    screen = Emulator(*plane.size)
    screen.feed(b"\x1b[?2027" + (b"h" if grapheme_mode else b"l"))
    screen.feed(plane.pile.render_to_buffer())
    return screen


@pytest.mark.parametrize("grapheme_mode", [True, False])
def test_no_emoji_shifts_its_row(grapheme_mode):
    entries = emoji()
    plane = blank(len(entries), COLS)
    for y, entry in enumerate(entries):
        plane.put_text(y, 0, RULER)
        plane.put_text(y, AT, entry)
    screen = screen_of(plane, grapheme_mode=grapheme_mode)
    assert_rulers_stand(screen, entries)
    if grapheme_mode:
        assert [screen.glyph(y, AT) for y in range(len(entries))] == entries


@pytest.mark.parametrize("grapheme_mode", [True, False])
@given(st.lists(st.tuples(st.integers(0, 2), st.integers(-1, 9), st.sampled_from(SAMPLES))))
def test_plain_cells_survive_any_neighbours_and_the_edges(grapheme_mode, writes):
    plane = blank(3, 10)
    for y in range(3):
        plane.put_text(y, 0, RULER)
    for y, x, cluster in writes:
        plane.put_text(y, x, cluster)
    screen = screen_of(plane, grapheme_mode=grapheme_mode)
    for y in range(3):
        for x in range(10):
            if plane[y, x].glyph == RULER[x]:
                # Ghostty may hang the marks of the last column on the one before.
                shown = screen.glyph(y, x)[: 1 if x == 8 else None]
                assert shown == RULER[x], (y, x, screen.lines())


def test_no_row_shifts_in_tmux(tmp_path):
    if not shutil.which("tmux"):
        pytest.skip("needs the Debian package tmux")

    def tmux(*arguments):
        command = ["tmux", "-u", "-f", "/dev/null", "-S", "socket", *map(str, arguments)]
        options = {"cwd": tmp_path, "env": environment(MARK="1"), "encoding": "utf-8"}
        return subprocess.run(command, check=True, capture_output=True, **options).stdout

    (tmp_path / "program.py").write_text(PROGRAM)
    tmux("new-session", "-d", "-x", COLS, "-y", ROWS + 1, sys.executable, "program.py")
    try:
        deadline = time.monotonic() + TIMEOUT
        while "done" not in (captured := tmux("capture-pane", "-p")):
            assert time.monotonic() < deadline, captured
            time.sleep(0.02)
    finally:
        tmux("kill-server")
    # A capture has no columns, so the program puts a mark on column 8, as tmux counts it.
    for cluster, row in zip(SAMPLES, captured.split("\n"), strict=False):
        assert row.startswith(RULER[:AT]), ascii(cluster)
        assert row.endswith(RULER[AT + tf.text.width(cluster) :].replace("8", "#")), ascii(row)


@pytest.mark.parametrize(
    ("styles", "wanted"),
    [
        (tf.Capabilities().styles, list(tf.Style)),
        (
            {"bold", "underline"},
            ["bold", "", "", "underline", "underline", "underline", "", "", ""],
        ),
    ],
)
def test_styles_degrade_to_what_the_terminal_draws(styles, wanted):
    plane = blank(1, 9, styles=frozenset(styles))
    for x, style in enumerate(tf.Style):
        plane.put_text(0, x, "a", style=style)
    screen = screen_of(plane, grapheme_mode=True)
    assert [screen[0, x].style for x in range(9)] == [tf.Cell(style=s).style for s in wanted]
