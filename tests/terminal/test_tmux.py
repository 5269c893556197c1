"""An app in real tmux, under a real shell."""

import pytest

from tests.terminal.programs import program

BODY = """
keys = ""
def on_resize(self, size):
    self.show(f"{self.capabilities.name.split()[0]} {size.rows}x{size.cols}\\n{self.keys}\\nlast")
def on_key(self, key):
    self.keys += f"<{key.name}>"
    self.on_resize(tf.Resize(*self.size))
"""
STATE = "#{alternate_on}#{cursor_flag}#{wrap_flag}#{mouse_any_flag}#{keypad_flag} #{pane_title}"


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
