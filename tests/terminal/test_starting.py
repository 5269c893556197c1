"""Finding a terminal, and finding out what it can do."""

import shlex
import subprocess
import sys

import pytest

from tests.support.pty import Pty, environment
from tests.terminal.programs import program

TRUECOLOR = 1 << 24
COLORS = """
def on_start(self):
    self.every(0.02, lambda: self.show(f"colors {self.capabilities.colors} keys {self.keys}."))
keys = ""
def on_key(self, key):
    self.keys += key.name
"""
INFO = "from tuiframe.cli.info import run; raise SystemExit(run())"


def shell(line, source):
    return ["sh", "-c", line.format(shlex.join([sys.executable, "-c", source]))]


def detached(source, **env):
    return subprocess.run(
        [sys.executable, "-c", source],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        env=environment(**env),
        start_new_session=True,
    )


def test_a_silent_terminal_gets_its_frame_and_is_restored():
    with Pty(program(), answer=False) as pty:
        pty.wait_for("ready")
        pty.type("q")
        assert pty.wait() == 0
        pty.assert_restored()
        assert pty.output.count(b"\x1b[c") == 1


def test_late_answers_take_effect_and_are_no_keys():
    with Pty(program(COLORS), answer=False, env={"COLORTERM": None}) as pty:
        pty.wait_for("colors 256 keys .")
        middle = len(pty.unanswered) // 2
        pty.type(b"a" + pty.unanswered[:middle])
        pty.wait_for("keys a.")
        pty.type(pty.unanswered[middle:] + b"b")
        pty.wait_for(f"colors {TRUECOLOR} keys ab.")
        assert pty.screen.vt.mode(2027)
        pty.answer = True
        pty.type("q")
        pty.wait()
        pty.assert_restored()


def test_answers_after_a_quick_exit_do_not_reach_the_shell():
    with Pty(program("def on_start(self): self.exit()"), answer=False) as pty:
        pty.wait_for(lambda: b"\x1b[?1049l" in pty.output)
        pty.run_for(0.3)
        pty.answer = True
        pty.type(pty.unanswered)
        assert pty.wait() == 0
        pty.assert_restored()
        assert pty.left_for_the_shell() == b""
        assert pty.text() == ""


def test_keys_typed_before_and_during_the_probe_are_kept():
    with Pty("import time; time.sleep(0.2)\n" + program(COLORS), answer=False) as pty:
        pty.type("a\rb")
        pty.wait_for(lambda: pty.unanswered)
        pty.type("c")
        pty.wait_for("keys aenterbc.")


@pytest.mark.parametrize(
    "line", ["echo piped | {}", "echo piped | {} > out", "echo piped | {} > out 2>&1"]
)
def test_redirected_streams(line, tmp_path):
    source = program("def on_start(self): print(input())")
    with Pty(shell(line, source), cwd=tmp_path) as pty:
        pty.wait_for("ready")
        pty.type("q")
        assert pty.wait() == 0
        pty.assert_restored()
        shown = (tmp_path / "out").read_text() if "out" in line else pty.text() + "\n"
        assert shown == "piped\n"


@pytest.mark.parametrize("line", ["{} < /dev/tty", "echo piped | {} > out 2>&1"])
def test_a_loop_that_cannot_watch_the_tty_as_on_macos(line, tmp_path):
    body = f"""{COLORS}
@tf.binding("s")
async def lend(self):
    async with self.suspended():
        self.keys += "lent"
"""
    run = """
        import errno, selectors, threading
        class Kqueue(selectors.SelectSelector):
            def register(self, fd, *rest):
                if os.isatty(fd):
                    raise OSError(errno.EINVAL, "Invalid argument")
                return super().register(fd, *rest)
        selectors.DefaultSelector = Kqueue
        Main().run()
        sys.exit(threading.active_count() - 1)
    """
    with Pty(shell(line, program(body, run)), cwd=tmp_path) as pty:
        pty.wait_for(f"colors {TRUECOLOR}")
        for key, shown in (("a", "keys a."), ("s", "lent."), ("b", "lentb.")):
            pty.type(key)
            pty.wait_for(shown)
        pty.type("q")
        assert pty.wait() == 0
        pty.assert_restored()


def test_stderr_is_held_back_when_only_it_is_the_terminal():
    source = program("def on_start(self): print('noise', file=sys.stderr, flush=True)")
    with Pty(shell("{} < /dev/null > /dev/null", source)) as pty:
        pty.wait_for("ready")
        assert b"noise" not in pty.output
        pty.type("q")
        pty.wait()
        assert pty.text() == "noise"


def test_a_tty_that_cannot_be_reopened_works_without_going_non_blocking():
    run = """
    open_file = os.open
    def refuse_devices(path, *rest):
        if path.startswith("/dev/"):
            raise PermissionError(path)
        return open_file(path, *rest)
    os.open = refuse_devices
    Main().run()
    """
    with Pty(program("def on_start(self): self.show(os.get_blocking(0))", run)) as pty:
        pty.wait_for("True")
        pty.type("q")
        assert pty.wait() == 0
        pty.assert_restored()


def test_no_terminal_at_all():
    result = detached(program())
    assert result.returncode == 1
    assert "TerminalError: there is no terminal" in result.stderr.splitlines()[-1]
    assert "During handling" not in result.stderr
    assert result.stdout == ""


def test_a_dumb_terminal():
    with Pty(program(), env={"TERM": "dumb"}, cols=200) as pty:
        assert pty.wait() == 1
        assert "TerminalError: TERM=dumb" in pty.text().splitlines()[-1]
        assert b"\x1b[?" not in pty.output


def test_without_termios_the_package_draws_off_screen():
    result = detached("""
import asyncio, signal, sys, numpy
sys.modules.update(dict.fromkeys(["termios", "fcntl", "tty", "pty"]))
del signal.SIGWINCH, signal.SIGHUP, signal.SIGTSTP, signal.SIGQUIT, signal.SIGCONT
import tuiframe as tf
pile = tf.Pile(1, 2)
pile.new_plane(1, 2).put_text(0, 0, "hi")
print(pile.render().lines())
tf.Engine()
""")
    assert result.stdout == "['hi']\n"
    assert "has no termios" in result.stderr.splitlines()[-1]


@pytest.mark.parametrize(
    ("env", "unicode"),
    [
        ({"LANG": "C"}, False),
        ({"LC_ALL": "POSIX"}, False),
        ({"LANG": "en_US.ISO-8859-1"}, False),
        ({"LANG": "C", "LC_CTYPE": "C.UTF-8"}, True),
        ({"LANG": None}, True),
    ],
)
def test_info_follows_the_locale(env, unicode):
    with Pty(INFO, env=env) as pty:
        assert pty.wait() == 0
        assert pty.output.isascii() is not unicode
        assert ("┌─┬─┐" if unicode else "+-+-+") in pty.text()


def test_info():
    with Pty(INFO, rows=30, cell_size=(16, 8)) as pty:
        assert pty.wait() == 0
        pty.assert_restored()
        assert pty.text().splitlines()[1:8] == [
            "terminal     libghostty, TERM=xterm-256color",
            "size         30 rows by 80 columns, each 16 by 8 pixels",
            "encoding     UTF-8",
            "colors       24-bit, foreground #e5e5e5, background #000000",
            "blitters     1x1 2x1 2x2 3x2 braille 4x1 8x1 pixel",
            "bitmaps      kitty",
            "supports     synchronized output, kitty keyboard, grapheme mode, in-band resize",
        ]
        assert len({pty.screen[10, x].bg for x in range(13, 77)}) > 60


@pytest.mark.parametrize("size", [(0, 0), (1, 1), (3, 20)])
def test_info_on_a_tiny_terminal(size):
    with Pty(INFO, rows=size[0], cols=size[1]) as pty:
        assert pty.wait() == 0


def test_info_into_a_file_is_plain_text(tmp_path):
    with Pty(shell("{} > report", INFO), cwd=tmp_path) as pty:
        assert pty.wait() == 0
    report = (tmp_path / "report").read_text()
    assert "libghostty" in report
    assert "\x1b" not in report


def test_info_without_a_terminal():
    result = detached(INFO)
    assert result.returncode == 1
    assert result.stderr.startswith("tuiframe info: there is no terminal")
    assert result.stderr.count("\n") == 1
