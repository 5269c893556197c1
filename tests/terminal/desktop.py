"""Real terminal emulators on a virtual display, with a keyboard and a camera."""

import shlex
import shutil
import subprocess
import time
from contextlib import contextmanager

import numpy as np
import pytest
from PIL import ImageGrab

from tests.support.pty import ROOT, environment

_XTERM = "xterm -bg black -fg white -fa Mono -fs 11 -geometry 60x16+0+0 -e"
COMMANDS = {
    "urxvt": "urxvt -bg black -fg white -fn xft:Mono:size=11 -geometry 60x16+0+0 -e",
    "st": "stterm -f Mono:size=11 -g 60x16+0+0 -e",
    "screen": f"{_XTERM} screen -c screenrc",
    "tmux": f"{_XTERM} tmux -S socket -f /dev/null "
    "set -g exit-unattached on ; set -g status off ; new",
    "putty": "pterm -fn 'client:Monospace 11' -geometry 60x16+0+0 -e",
    "konsole": "konsole --separate --hide-menubar --hide-tabbar -e",
    "vte": "xfce4-terminal --disable-server --hide-menubar --geometry 60x16+0+0 -x",
    "mlterm": "mlterm -b black -f white -g 60x16+0+0 -e",
}


def eventually(condition, seconds=60):
    """What a function returns once it is true, or at the latest after so many seconds."""
    deadline = time.monotonic() + seconds
    while not (result := condition()) and time.monotonic() < deadline:
        time.sleep(0.05)
    return result


@contextmanager
def _process(argv, **options):
    with subprocess.Popen(argv, stderr=subprocess.DEVNULL, **options) as running:
        try:
            yield running
        finally:
            running.terminate()


class Window:
    """A terminal's window. `pid` is its process."""

    def __init__(self, env, pid):
        self._env, self.pid = env, pid

    def _xdotool(self, *arguments):
        return subprocess.check_output(["xdotool", *arguments], env=self._env, timeout=60)

    def focus(self):
        """Take the keyboard, which no window manager is there to give."""
        search = "search", "--onlyvisible", "--maxdepth", "1", "--name", ""
        eventually(lambda: len(self._xdotool(*search).split()) > 1)  # The first is the root.
        self._xdotool("windowfocus", "--sync", self._xdotool(*search).split()[-1])

    def press(self, *keys):
        """Press keys, given by their X names."""
        self._xdotool("key", "--delay", "30", *keys)

    def screenshot(self):
        return np.asarray(ImageGrab.grab(xdisplay=self._env["DISPLAY"]).convert("RGB"))


@contextmanager
def window(terminal, home, *argv):
    """Run a command in a terminal, with `home` as its home and working directory."""
    command = shlex.split(COMMANDS[terminal])
    for program in ("Xvfb", "xdotool", command[0]):
        if not shutil.which(program):
            pytest.skip(f"needs {program}")
    (home / "screenrc").write_text("autodetach off\n")  # Or it would outlive its window.
    server = "Xvfb -displayfd 1 -screen 0 1000x700x24 -nolisten tcp -nocursor -noreset"
    with _process(server.split(), stdout=subprocess.PIPE) as xvfb:
        env = environment(
            DISPLAY=f":{int(xvfb.stdout.readline())}",
            HOME=str(home),
            SCREENDIR=str(home / "screen"),
            DBUS_SESSION_BUS_ADDRESS="disabled:",
            NO_AT_BRIDGE="1",
            TERM=None,
            COLORTERM=None,
            PYTHONPATH=str(ROOT),
        )
        argv = [*command, *map(str, argv)]
        with _process(argv, env=env, cwd=home, stdin=subprocess.DEVNULL) as running:
            yield Window(env, running.pid)
