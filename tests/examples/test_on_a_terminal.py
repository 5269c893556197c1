"""Each example as a user starts it: with no arguments, on a real pty."""

import signal
import sys

import pytest

from tests.support.pty import ROOT, Pty

EXAMPLES = ROOT / "examples"
FIRST_WORDS = {
    "candles": "A made-up market",
    "chat": "Ask me anything",
    "colors": "aliceblue",
    "dashboard": "saved shard-",
    "files": "dashboard.py",
    "form": "New server",
    "hello": "Hello, 世界!",
    "latency": "p99",
    "operations": "hosts up",
    "piles": "space: next pile",
    "plot_stdin": "sample data",
    "qr": "https://example.org",
    "reel": "#101 gateway",
    "source_browser": "A source browser",
    "stopwatch": "Lane 2",
    "team": "Polls, for all",
    "training": "Epoch 1",
}


def python(name):
    return [sys.executable, "-W", "error", str(EXAMPLES / f"{name}.py")]


def test_no_example_is_left_out():
    assert sorted(path.stem for path in EXAMPLES.glob("*.py")) == list(FIRST_WORDS)


@pytest.mark.parametrize("name", [name for name in FIRST_WORDS if name != "training"])
def test_it_starts_survives_resizes_and_leaves_on_ctrl_c(name, tmp_path):
    with Pty(python(name), cwd=tmp_path) as pty:
        pty.wait_for(FIRST_WORDS[name])
        for size in (1, 1), (2, 200), (70, 3), (60, 200), (24, 80):
            sent = len(pty.output)
            pty.resize(*size)
            pty.wait_for(lambda sent=sent: len(pty.output) > sent)
        pty.wait_for(FIRST_WORDS[name])
        pty.type("\x03")
        assert pty.wait() == 0
        assert pty.text().strip() == ("Cancelled." if name == "form" else "")
        pty.assert_restored()


def test_the_training_loop_leaves_its_lines_and_its_last_frame():
    with Pty(python("training")) as pty:
        pty.wait_for(FIRST_WORDS["training"])
        pty.wait_for("epoch 1: accuracy")
        pty.type("\x03")
        assert pty.wait() == -signal.SIGINT
        pty.assert_restored()
        lines = pty.history()
        assert "Loss" in lines[lines.index("Traceback (most recent call last):") - 13]


def test_numbers_come_from_a_pipe_and_keys_from_the_terminal():
    script = 'printf "seq=1 time=12.5 ms\\nnothing\\n\\377 time=31.5 ms\\n" | "$@"'
    with Pty(["sh", "-c", script, "sh", *python("plot_stdin")]) as pty:
        pty.wait_for("end of input")
        pty.wait_for("31.5")
        pty.type("q")
        assert pty.wait() == 0
        pty.assert_restored()


def test_a_pipe_that_stays_open_does_not_hold_up_the_exit():
    program = (
        "import os, subprocess, sys; source, sink = os.pipe(); os.write(sink, b'42.5\\n');"
        f"sys.exit(subprocess.call({python('plot_stdin')}, stdin=source))"
    )
    with Pty(program) as pty:
        pty.wait_for("42.5")
        pty.type("\x03")
        assert pty.wait() == 0
        assert pty.text().strip() == ""


def test_space_shows_the_next_pile():
    with Pty(python("piles")) as pty:
        for name in "dawn", "noon", "night", "dawn":
            pty.wait_for(name)
            pty.type(" ")
        pty.type("q")
        assert pty.wait() == 0
