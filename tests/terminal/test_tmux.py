"""An app in real tmux, under a real shell."""

import os
import shutil
import subprocess
import sys
import tempfile
import time

import pytest

from tests.support.pty import environment
from tests.terminal.programs import program

pytestmark = pytest.mark.skipif(not shutil.which("tmux"), reason="needs Debian's tmux")

BODY = """
keys = ""
def on_resize(self, size):
    self.show(f"{self.capabilities.name.split()[0]} {size.rows}x{size.cols}\\n{self.keys}\\nlast")
def on_key(self, key):
    self.keys += f"<{key.name}>"
    self.on_resize(tf.Resize(*self.size))
"""
STATE = "#{alternate_on}#{cursor_flag}#{wrap_flag}#{mouse_any_flag}#{keypad_flag} #{pane_title}"


class Tmux:
    def __init__(self, directory):
        self._directory = directory

    def __call__(self, *arguments):
        return subprocess.run(
            ["tmux", "-S", f"{self._directory}/socket", "-f", "/dev/null", *arguments],
            env=environment(HOME=self._directory),
            cwd=self._directory,
            capture_output=True,
            text=True,
            check=True,
        ).stdout

    def start(self, source):
        with open(f"{self._directory}/app.py", "w") as file:
            file.write(source)
        self("new", "-d", "-x", "50", "-y", "10", f"PS1='$ ' PY={sys.executable} bash --norc")
        self.wait_for("$")

    def lines(self):
        return self("capture-pane", "-p", "-S", "-").rstrip().splitlines()

    def wait_for(self, text, count=1):
        deadline = time.monotonic() + 30
        while "\n".join(self.lines()).count(text) < count:
            assert time.monotonic() < deadline, self.lines()
            time.sleep(0.03)

    def wait_for_size(self, rows, cols):
        """Until the pane's tty has the size, which tmux passes on after a delay."""
        tty = self("display", "-p", "#{pane_tty}").strip()
        with open(os.open(tty, os.O_RDONLY | os.O_NOCTTY)) as file:
            while os.get_terminal_size(file.fileno()) != (cols, rows):
                time.sleep(0.03)


@pytest.fixture
def tmux():
    # pytest's own directories are too long for a socket's name.
    with tempfile.TemporaryDirectory() as directory:
        tmux = Tmux(directory)
        yield tmux
        tmux("kill-server")


def test_keys_resizing_and_job_control(tmux):
    tmux.start(program(BODY))
    before = tmux("display", "-p", STATE)
    tmux("send", "$PY app.py; echo status $?", "Enter")
    tmux.wait_for("tmux 10x50")
    tmux("send", "C-Up", "F5", "BTab", "M-x", "KPEnter", "é", "Escape")
    tmux.wait_for("<ctrl+up><f5><shift+tab><alt+x><enter><é><escape>")
    tmux("resize-window", "-x", "60", "-y", "12")
    tmux.wait_for("tmux 12x60")
    tmux("send", "C-z")
    tmux.wait_for("status 148")
    assert tmux("display", "-p", STATE) == before
    tmux("send", "fg; echo status $?", "Enter")
    tmux.wait_for("tmux 12x60")
    tmux("send", "q")
    tmux.wait_for("status 0\n$")
    assert tmux("display", "-p", STATE) == before
    assert tmux.lines()[-1] == "$"


@pytest.mark.parametrize(("rows", "cols"), [(10, 70), (10, 30), (6, 50), (16, 50)])
@pytest.mark.parametrize("cursor", [None, (1, 2)])
def test_inline_through_a_resize(tmux, rows, cols, cursor):
    source = f"View.focusable = True; View.cursor = {cursor}; Main().run(inline=3)"
    tmux.start(program(BODY, source))
    tmux("send", "seq 12; $PY app.py", "Enter")
    tmux.wait_for("tmux 3x50")
    if cursor:
        assert tmux("display", "-p", "#{cursor_flag} #{cursor_y},#{cursor_x}") == "1 8,2\n"
    tmux("resize-window", "-x", str(cols), "-y", str(rows))
    tmux.wait_for_size(rows, cols)
    tmux.wait_for(f"tmux 3x{cols}")
    tmux("send", "q")
    tmux.wait_for("last\n$")
    # The row above a shown cursor rewraps to two, of which one stays behind.
    stale = ["tmux 3x50"] if cursor and cols < 50 else []
    frame = [f"tmux 3x{cols}", "<q>", "last"]
    assert tmux.lines()[1:] == [*map(str, range(1, 13)), *stale, *frame, "$"]
