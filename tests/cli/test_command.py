"""The `tuiframe` command."""

import subprocess
import sys

import pytest

import tuiframe as tf
from tests.support.pty import Pty, environment
from tuiframe.cli.main import main

COMMAND = [sys.executable, "-W", "error", "-m", "tuiframe"]


def status_of(*arguments):
    try:
        return main(arguments)
    except SystemExit as stop:
        return stop.code


def test_version(capsys):
    assert status_of("--version") == 0
    assert capsys.readouterr() == (f"tuiframe {tf.__version__}\n", "")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--help"], ["demo", "view", "info", "--version"]),
        (["demo", "--help"], ["monitor", "gallery", "showcase", "--list", "--theme"]),
        (["view", "-h"], ["usage: tuiframe view"]),
        (["info", "-h"], ["usage: tuiframe info"]),
    ],
)
def test_help(arguments, words, capsys):
    assert status_of(*arguments) == 0
    out, err = capsys.readouterr()
    assert ([word for word in words if word not in out], err) == ([], "")


def test_list(capsys):
    assert status_of("demo", "--list") == 0
    lines = capsys.readouterr().out.splitlines()
    assert [line.split()[0] for line in lines] == ["monitor", "gallery", "showcase"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "demo, view, serve or info"),
        (["dmeo"], "dmeo"),
        (["--wat"], "--wat"),
        (["demo", "nope"], "gallery"),
        (["demo", "gallery", "extra"], "extra"),
        (["demo", "--theme", "pink"], "pink"),
        (["demo", "--a\nb\x1b[2J"], r"--a\nb\x1b[2J"),
        (["view"], "required"),
    ],
)
def test_a_usage_error_is_one_line_and_status_2(arguments, cause, capsys):
    assert status_of(*arguments) == 2
    out, err = capsys.readouterr()
    [line] = err.splitlines()
    assert out == ""
    assert line.startswith("tuiframe")
    assert cause in line


def test_without_a_terminal_it_says_so_in_one_line():
    done = subprocess.run(
        [*COMMAND, "demo", "gallery"],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        env=environment(),
        start_new_session=True,
    )
    [line] = done.stderr.splitlines()
    assert (done.returncode, done.stdout) == (1, "")
    assert line.startswith("tuiframe: there is no terminal")


@pytest.mark.parametrize(
    ("arguments", "word", "key"),
    [
        ([], "Overview", "\x03"),
        (["gallery", "--theme", "light"], "Heatmap", "q"),
        (["showcase"], " fps", "\x03"),
    ],
)
def test_a_demo_runs_and_gives_the_terminal_back(arguments, word, key):
    with Pty([*COMMAND, "demo", *arguments]) as pty:
        pty.wait_for(word)
        pty.resize(40, 130)
        pty.wait_for(lambda: "Quit" in pty.lines()[-1])
        pty.type(key)
        assert pty.wait() == 0
        assert pty.text().strip() == ""
        pty.assert_restored()
