"""A program that blocks its own loop can still be left, and loses no key."""

import select
import signal

import pytest

from tests.support.pty import Pty
from tests.terminal.programs import program

STUCK = """
def on_key(self, key):
    if key.name == "x":
        self.bell()
        while not os.path.exists("go on"):
            time.sleep(0.01)
    self.show(f"{self.view.text} {key.name}")
    return key.name == "ctrl+c"

def on_paste(self, paste):
    self.show(f"{self.view.text} pasted {len(paste.text)}")
"""


def block(pty, *, also=""):
    pty.wait_for("ready")
    pty.type("x" + also)
    pty.wait_for(lambda: b"\a" in pty.output)


def all_is_read(pty):
    return not select.select([pty.slave], [], [], 0.05)[0]


@pytest.mark.parametrize("key", ["\x03", "\x1b[99;5u", "\x1b[27;5;99~"])
def test_ctrl_c_twice_ends_an_app_that_blocks_its_loop(key, tmp_path):
    with Pty(program(STUCK), rows=100, cwd=tmp_path) as pty:
        block(pty)
        pty.type("\x1b[<35;9;9M" * 2000 + key + key)
        assert pty.wait() == -signal.SIGINT
        pty.assert_restored()
        assert "in on_key" in pty.text()
        assert pty.text().endswith("KeyboardInterrupt")
        assert pty.left_for_the_shell() == b""


def test_an_app_that_was_blocked_gets_its_keys_in_order(tmp_path):
    with Pty(program(STUCK), cwd=tmp_path) as pty:
        block(pty)
        for keys in ("a\x03b\x1b[1;", "5A\x1b[200~\x03\x03\x03\x1b[201~"):
            pty.type(keys)
            pty.wait_for(lambda: all_is_read(pty))
        (tmp_path / "go on").touch()
        pty.type("z")
        pty.wait_for("ready x a ctrl+c b ctrl+up pasted 3 z")
        pty.type("q")
        assert pty.wait() == 0


def test_the_rest_of_a_paste_does_not_interrupt_a_blocked_app(tmp_path):
    with Pty(program(STUCK), cwd=tmp_path) as pty:
        block(pty, also="\x1b[200~a")
        pty.type("\x03\x03\x03\x1b[201~")
        pty.wait_for(lambda: all_is_read(pty))
        (tmp_path / "go on").touch()
        pty.wait_for("ready x pasted 4")
        pty.type("q")
        assert pty.wait() == 0
