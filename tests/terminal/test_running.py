"""Input and output of a running app, on a real pty."""

import os
import signal

import pytest

from tests.support.pty import Pty
from tests.terminal.programs import cpu_ticks, program, status_of

needs_proc = pytest.mark.skipif(not os.path.exists("/proc/self/status"), reason="needs /proc")

RECORD = """
seen = []
def record(self, text):
    self.seen.append(text)
    self.show("\\n".join(self.seen))
def on_key(self, key):
    self.record(f"{key.name} {key.action}")
def on_mouse(self, mouse):
    self.record(f"{mouse.action} {mouse.button} {mouse.y},{mouse.x} x{mouse.clicks}")
def on_paste(self, paste):
    self.record(f"paste {len(paste.text)} {paste.error}")
"""


def shown(pty, *lines):
    pty.wait_for(lambda: [line.strip() for line in pty.text().strip().splitlines()] == [*lines])


def test_escape_arrives_alone_and_a_split_sequence_whole():
    with Pty(program(RECORD)) as pty:
        pty.wait_for("ready")
        pty.type("\x1b")
        shown(pty, "escape press")
        pty.type("\x1b[1;")
        pty.run_for(0.5)
        pty.type(b"5A\xff\x1b]9;x\x07\x1b[97;1:3u")
        shown(pty, "escape press", "ctrl+up press", "a release")


def test_the_mouse_far_to_the_right():
    with Pty(program(RECORD), cols=300) as pty:
        pty.wait_for("ready")
        pty.type("\x1b[<0;280;2M\x1b[<0;280;2m\x1b[<0;280;2M\x1b[<32;281;3M\x1b[<0;281;3m")
        pty.run_for(0.6)
        pty.type("\x1b[<0;280;2M\x1b[M#!!\x1b[<35;299;4M\x1b[<65;299;4M")
        shown(
            pty,
            "press left 1,279 x1",
            "release left 1,279 x0",
            "press left 1,279 x2",
            "drag left 2,280 x0",
            "release left 2,280 x0",
            "press left 1,279 x1",
            "release left 0,0 x0",
            "move  3,298 x0",
            "wheel down 3,298 x0",
        )


def test_storms_coalesce_and_keys_keep_their_order_behind_a_slow_handler():
    body = """
    keys, others = "", 0
    async def on_key(self, key):
        await asyncio.sleep(0.01)
        self.keys += key.text
        self.show(f"{self.keys} {self.others < 200} {self.size}")
    async def on_mouse(self, event):
        self.others += 1
        await asyncio.sleep(0.01)
    on_resize = on_mouse
    """
    keys = "abcdefghijklmnoprstuvwxyz"
    with Pty(program(body)) as pty:
        pty.wait_for("ready")
        for cols in range(100, 400):
            pty.resize(24, cols)
        moves = "".join(f"\x1b[<35;{n % 70 + 1};1M" for n in range(400))
        pty.type(moves.join(keys))
        shown(pty, f"{keys} True (24, 399)")


def test_pastes():
    with Pty(program(RECORD)) as pty:
        pty.wait_for("ready")
        pty.type("\x1b[200~q\x1b")
        pty.run_for(1.3)
        pty.type("q\x1b[201~\x1b[200~" + "é" * (1 << 19) + "\x1b[201~x")
        shown(pty, "paste 3 None", f"paste {1 << 19} None", "x press")


def test_an_endless_sequence_is_refused_in_words():
    with Pty(program(RECORD)) as pty:
        pty.wait_for("ready")
        pty.type("\x1b]52;" + "q" * 200_000 + "\ax")
        shown(pty, "x press")
        pty.type("q")
        pty.wait()
        assert pty.text() == "dropped an escape sequence over the limit of 64 KB"


def test_in_band_resize_needs_no_signal():
    with Pty(program("def on_resize(self, size): self.show(size)")) as pty:
        pty.wait_for("rows=24")
        pty.type("\x1b[48;10;40;160;320t")
        pty.wait_for("rows=10, cols=40")


@pytest.mark.parametrize("inline", [None, 3])
def test_sizes_of_nothing_and_of_one_cell(inline):
    source = program("def on_resize(self, size): print(size)", f"Main().run(inline={inline})")
    with Pty(source, rows=0, cols=0) as pty:
        pty.wait_for(lambda: pty.screen.vt.mode(2048))
        pty.answer = False
        pty.run_for(0.2)
        pty.resize(1, 1)
        pty.wait_for(lambda: pty.lines() == ["r"])
        pty.resize(0, 0)
        pty.run_for(0.2)
        pty.resize(10, 40)
        pty.wait_for("ready")
        pty.type("q")
        assert pty.wait() == 0
        pty.assert_restored()
        assert pty.text().count("Resize(rows=0, cols=0)") == 2


@needs_proc
def test_a_stalled_terminal_costs_nothing_and_then_gets_the_newest_frame(tmp_path):
    body = """
    async def on_start(self):
        for n in range(1, 1001):
            self.show("\\n".join(f"frame {n} " + os.urandom(95).hex() for _ in range(50)))
            await asyncio.sleep(0.01)
            if n in (100, 1000):
                open(str(n), "w").close()
    """
    with Pty(program(body), rows=50, cols=200, cwd=tmp_path) as pty:
        pty.wait_for("frame")
        pty.stall_until((tmp_path / "100").exists)
        memory, read = status_of(pty.pid, "VmRSS"), len(pty.output)
        pty.stall_until((tmp_path / "1000").exists)
        assert status_of(pty.pid, "VmRSS") - memory < 2000
        pty.wait_for(lambda: pty.text().count("frame 1000 ") == 50)
        assert len(pty.output) - read < 150_000


def test_frames_larger_than_the_pty_takes_at_once_arrive_whole():
    body = """
    def on_key(self, key):
        self.show("\\n".join(key.text * 200 for _ in range(50)))
    """
    with Pty(program(body), rows=50, cols=200) as pty:
        pty.wait_for("ready")
        for letter in "⣿é⡇x":
            pty.type(letter)
            pty.wait_for(lambda: pty.text().count(letter) == 50 * 200)  # noqa: B023


@needs_proc
def test_an_idle_app_never_wakes():
    with Pty(program(RECORD)) as pty:
        pty.wait_for("ready")
        pty.signal(signal.SIGWINCH)
        pty.type("\x1b")
        pty.wait_for("escape")
        pty.run_for(0.5)
        before = status_of(pty.pid, "voluntary_ctxt_switches"), cpu_ticks(pty.pid)
        pty.run_for(1.5)
        assert (status_of(pty.pid, "voluntary_ctxt_switches"), cpu_ticks(pty.pid)) == before
