"""An app in a few rows under the prompt."""

import signal

import pytest

from tests.support.pty import Pty
from tests.terminal.programs import program

BODY = """
def on_resize(self, size):
    self.show(f"ready\\n{size.rows}x{size.cols}\\nlast")
def on_mouse(self, mouse):
    self.show(f"ready\\n{mouse.action} {mouse.y},{mouse.x}\\nlast")
"""


def inline(before, rows=3):
    return program(BODY, f"print(end={before!r}); Main().run(inline={rows}); print('$')")


@pytest.mark.parametrize("count", [0, 2, 5, 20])
@pytest.mark.parametrize("answer", [True, False])
def test_the_scrollback_is_kept_and_the_prompt_follows_the_last_frame(count, answer):
    earlier = [f"line {number}" for number in range(count)]
    with Pty(inline("\n".join([*earlier, ""])), rows=6, cols=20, answer=answer) as pty:
        pty.wait_for("last")
        pty.type("q")
        assert pty.wait() == 0
        pty.assert_restored()
        assert pty.history() == [*earlier, "ready", "3x20", "last", "$"]
        assert b"\x1b[?1049h" not in pty.output


def test_an_unfinished_line_is_kept():
    with Pty(inline("choose: "), rows=6, cols=20) as pty:
        pty.wait_for("last")
        assert [line.rstrip() for line in pty.lines()[:4]] == ["choose:", "ready", "3x20", "last"]


def test_more_rows_than_the_terminal_has():
    with Pty(inline("above\n", rows=50), rows=4, cols=20) as pty:
        pty.wait_for("4x20")
        pty.type("q")
        pty.wait()
        assert pty.history() == ["above", "ready", "4x20", "last", "", "$"]


def test_the_mouse_counts_from_the_apps_first_row():
    with Pty(inline("above\n" * 9), rows=8, cols=20) as pty:
        pty.wait_for("last")
        pty.type("\x1b[<0;3;7M\x1b[<0;1;1M")
        pty.wait_for("press 1,2")


@pytest.mark.parametrize(("rows", "cols"), [(8, 40), (8, 10), (5, 20), (12, 20)])
def test_resizing_keeps_the_history_and_one_copy_of_the_app(rows, cols):
    earlier = [f"line {number}" for number in range(9)]
    with Pty(inline("\n".join([*earlier, ""])), rows=8, cols=20) as pty:
        pty.wait_for("last")
        pty.resize(rows, cols)
        pty.run_for(0.3)
        pty.wait_for(f"3x{cols}")
        pty.type("q")
        pty.wait()
        assert pty.history() == [*earlier, "ready", f"3x{cols}", "last", "$"]


def test_after_fg_the_app_is_under_the_shells_lines():
    with Pty(inline(""), rows=10, cols=20) as pty:
        pty.wait_for("last")
        pty.type("\x1a")
        pty.wait_for(lambda: pty.stopped)
        pty.assert_restored()
        pty.screen.feed(b"$ fg\r\n")
        pty.resume()
        pty.wait_for(lambda: pty.text().count("last") == 2)
        pty.signal(signal.SIGTERM)
        pty.wait()
        pty.assert_restored()
        assert pty.history() == ["ready", "3x20", "last", "$ fg", "ready", "3x20", "last"]
        assert pty.screen.cursor == (7, 0)
