"""Real tmux, with a real shell in it. The fixture `tmux` gives a server of its own."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager

import pytest

from tests.support.pty import environment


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
        shell = f"HISTFILE= PS1='$ ' PY={sys.executable} bash --norc"
        self("new", "-d", "-x", "50", "-y", "10", shell)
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


@contextmanager
def server():
    if not shutil.which("tmux"):
        pytest.skip("needs Debian's tmux")
    # pytest's own directories are too long for a socket's name.
    with tempfile.TemporaryDirectory() as directory:
        tmux = Tmux(directory)
        try:
            yield tmux
        finally:
            tmux("kill-server")
