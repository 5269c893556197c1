"""Job control, and lending the terminal to another program."""

import signal
import sys
import termios

import pytest

from tests.support.pty import Pty, settings_of
from tests.terminal.programs import program

SIZE = "def on_resize(self, size): self.show(f'ready {size.rows}x{size.cols}')"
ENGINE = """
async def main():
    async with tf.Engine() as engine:
        engine.plane.put_text(0, 0, "ready")
        await engine.render()
        async for event in engine.events():
            if event == tf.Key("q", "q"):
                break
asyncio.run(main())
"""


def lending(command):
    return program(f"""
    @tf.binding("e")
    async def edit(self):
        async with self.suspended():
            self.show("drawn meanwhile")
            child = await asyncio.create_subprocess_shell({command!r})
            await child.wait()
        self.show(f"back {{child.returncode}}")
    """)


def finish(pty):
    pty.type("q")
    assert pty.wait() == 0
    pty.assert_restored()


@pytest.mark.parametrize("how", ["key", "kitty key", "signal"])
def test_stop_and_fg(how):
    with Pty(program(SIZE)) as pty:
        for rows in (24, 23):
            pty.wait_for(f"ready {rows}x80")
            if how == "signal":
                pty.signal(signal.SIGTSTP)
            else:
                pty.type("\x1a" if how == "key" else "\x1b[122;5u")
            pty.wait_for(lambda: pty.stopped)
            pty.assert_restored()
            assert "ready" not in pty.text()
            pty.resize(rows - 1, 80)
            pty.resume()
        pty.wait_for("ready 22x80")
        assert pty.screen.vt.mode(1003)
        finish(pty)


def test_a_bare_engine_stops_repaints_and_obeys_ctrl_c():
    with Pty(program(run=ENGINE)) as pty:
        pty.wait_for("ready")
        pty.type("\x1a")
        pty.wait_for(lambda: pty.stopped)
        pty.assert_restored()
        pty.resume()
        pty.wait_for("ready")
        pty.type("\x03")
        assert pty.wait() == -signal.SIGINT
        pty.assert_restored()


def test_ctrl_c_before_the_first_frame_is_obeyed():
    with Pty(program(run=ENGINE), answer=False) as pty:
        pty.wait_for(lambda: pty.unanswered)
        pty.type(b"\x03" + pty.unanswered)
        pty.answer = True
        assert pty.wait() == -signal.SIGINT


@pytest.mark.parametrize("then", ["fg", "kill"])
def test_in_the_background_the_terminal_is_left_alone(then):
    with Pty(program()) as pty:
        pty.wait_for("ready")
        pty.type("\x1a")
        pty.wait_for(lambda: pty.stopped)
        pty.resume(foreground=False)
        pty.wait_for(lambda: pty.stopped)
        pty.assert_restored()
        if then == "fg":
            pty.resume()
            pty.wait_for("ready")
            finish(pty)
        else:
            pty.signal(signal.SIGTERM)
            pty.resume(foreground=False)
            assert pty.wait() == -signal.SIGTERM
            pty.assert_restored()


def test_after_sigstop_everything_is_set_again():
    with Pty(program()) as pty:
        cooked = settings_of(pty.slave)
        pty.wait_for("ready")
        pty.signal(signal.SIGSTOP)
        pty.wait_for(lambda: pty.stopped)
        termios.tcsetattr(pty.slave, termios.TCSANOW, cooked)
        pty.screen.feed(b"\x1b[?2004l\x1b[2J\x1b[H$ fg")
        pty.resume()
        pty.wait_for("ready")
        assert "$ fg" not in pty.text()
        assert pty.screen.vt.mode(2004)
        finish(pty)


def test_an_editor_gets_the_terminal_and_its_keys():
    with Pty(lending("echo editing; read line; echo got $line")) as pty:
        pty.wait_for("ready")
        pty.type("e")
        pty.wait_for("editing")
        pty.assert_restored()
        pty.type("quit\r")
        pty.wait_for("back 0")
        finish(pty)
        assert pty.text() == "editing\nquit\ngot quit"


def test_ctrl_c_and_ctrl_z_belong_to_the_borrower():
    with Pty(lending(f"exec {sys.executable} -c \"print('editing', flush=True); input()\"")) as pty:
        pty.wait_for("ready")
        pty.type("e")
        pty.wait_for("editing")
        pty.type("\x1a")
        pty.wait_for(lambda: pty.stopped)
        pty.resume()
        pty.run_for(0.2)
        pty.assert_restored()
        pty.type("\x03")
        pty.wait_for("back -2")
        finish(pty)


def test_a_borrower_that_leaves_the_tty_raw_does_no_harm():
    with Pty(lending("stty raw -echo")) as pty:
        pty.wait_for("ready")
        pty.type("e")
        pty.wait_for("back 0")
        finish(pty)


def test_an_exception_while_the_terminal_is_lent():
    body = """
    async def on_key(self, key):
        async with self.suspended():
            async with self.suspended():
                pass
    """
    with Pty(program(body)) as pty:
        pty.wait_for("ready")
        pty.type("x")
        assert pty.wait() == 1
        pty.assert_restored()
        assert pty.text().endswith("TerminalError: the terminal is already lent out")


def test_another_app_runs_only_while_the_terminal_is_lent():
    body = """
    @tf.binding("e")
    async def nest(self):
        inner = App()
        inner.on_start = lambda: inner.show("inner")
        try:
            await inner.run_async()
        except tf.TerminalError as error:
            async with self.suspended():
                await inner.run_async()
            self.show(error)
    """
    with Pty(program(body)) as pty:
        pty.wait_for("ready")
        pty.type("e")
        pty.wait_for("inner")
        pty.type("q")
        pty.wait_for("another app or engine is already running on this terminal")
        finish(pty)
