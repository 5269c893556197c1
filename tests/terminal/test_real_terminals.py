"""Start, type the editing keys, draw and leave, in the terminals that Debian has."""

import json
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pytest

from tests.terminal.desktop import COMMANDS, eventually, window

pytestmark = pytest.mark.heavy

KEYS = {
    "a": "a",
    "Return": "enter",
    "Tab": "tab",
    "BackSpace": "backspace",
    "shift+Tab": "shift+tab",
    "Insert": "insert",
    "Delete": "delete",
    "Home": "home",
    "End": "end",
    "Prior": "pageup",
    "Next": "pagedown",
    "Up": "up",
    "Down": "down",
    "Left": "left",
    "Right": "right",
    "F2": "f2",
    "F5": "f5",
    "ctrl+w": "ctrl+w",
    "ctrl+Left": "ctrl+left",
    "ctrl+Delete": "ctrl+delete",
    "KP_Enter": "enter",
    "b": "b",
}

# Chords for which a terminal has no sequence of their own.
SENT_AS = {"putty": {"ctrl+Left": "left", "ctrl+Delete": "backspace"}}


@pytest.fixture
def home():
    # pytest's own directories are too long for a socket's name.
    # A terminal's children may still be writing there as they end.
    with TemporaryDirectory(ignore_cleanup_errors=True) as directory:
        yield Path(directory)


def notes(home, name):
    lines = (home / "notes").read_text().splitlines() if (home / "notes").exists() else []
    return [facts[name] for facts in map(json.loads, lines) if name in facts]


def area(screen, channel):
    """How many pixels are plainly red (0), green (1) or blue (2)."""
    pixels = screen.screenshot().astype(int)
    others = pixels[..., [each for each in range(3) if each != channel]].max(2)
    return int((pixels[..., channel] - others > 60).sum())


@pytest.mark.parametrize("terminal", COMMANDS)
def test_a_session(terminal, home):
    with window(terminal, home, sys.executable, "-m", "tests.terminal.in_a_window") as screen:
        assert eventually(lambda: notes(home, "colors"))
        assert eventually(lambda: area(screen, 1) > 5000)
        screen.focus()
        screen.press(*KEYS)
        eventually(lambda: "b" in notes(home, "key"), 10)
        expected = KEYS | SENT_AS.get(terminal, {})
        assert notes(home, "key") == list(expected.values())

        green, red = area(screen, 1), area(screen, 0)
        screen.press("e", "m")
        assert eventually(lambda: area(screen, 0) > red + 300)
        assert area(screen, 1) >= green, "the emoji has spilt onto the next row"

        screen.press("q")
        assert eventually(lambda: notes(home, "restored")) == [True]
        screen.press("Up", "z")
        assert eventually(lambda: notes(home, "left")) == ["\x1b[Az"]
        assert eventually(lambda: area(screen, 1) < 500)
        # GNU screen has no alternate screen, unless its user turns that on.
        assert area(screen, 2) > 300 or terminal == "screen", "the earlier screen is gone"

    (colors,), (styles,) = notes(home, "colors"), notes(home, "styles")
    assert colors >= (8 if terminal == "screen" else 256)
    if terminal in ("urxvt", "putty"):
        assert not {"undercurl", "double_underline"} & set(styles)


def test_info_leaves_the_screen_of_gnu_screen_as_it_was(home):
    command = r'printf "\033[41m%40s\033[m\n"; "$0" -m tuiframe info >report; touch done; read _'
    with window("screen", home, "sh", "-c", command, sys.executable) as screen:
        assert eventually((home / "done").exists)
        assert "TERM=screen" in (home / "report").read_text()
        assert eventually(lambda: area(screen, 0) > 3000, 10)


def test_konsole_shows_right_to_left_text_in_our_order(home):
    source = """if True:
        import tuiframe as tf
        class View(tf.Widget):
            def draw(self, plane):
                plane.base = tf.Cell(" ", bg="#000000")
                plane.put_text(0, 0, "ייייםםםם", fg="#00ff00")
        tf.App(View()).run()
    """
    with window("konsole", home, sys.executable, "-c", source) as screen:
        assert eventually(lambda: area(screen, 1) > 50)
        pixels = screen.screenshot().astype(int)
        ink = (pixels[..., 1] - pixels[..., 0] > 60).sum(0)
        left, right = np.array_split(np.trim_zeros(ink), 2)
        assert left.sum() > 1.5 * right.sum()  # The large letters come last, so on the left.
