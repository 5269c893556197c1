"""What the process prints while an app runs, and prompts that need the terminal."""

import signal

import pytest

from tests.support.pty import Pty
from tests.terminal.programs import program


def test_output_scrolls_by_above_an_inline_app():
    body = """
    def on_key(self, key):
        if key.name == "p":
            print("a" * 25, end="", flush=True)
            subprocess.run(["printf", "世界\\\\n"])
    """
    with Pty(program(body, "Main().run(inline=2)"), rows=5, cols=20) as pty:
        pty.wait_for("ready")
        pty.type("pp")
        pty.wait_for(
            lambda: pty.text().count("世界") == 2 and pty.text().rstrip().endswith("ready")
        )
        pty.type("q")
        assert pty.wait() == 0
        pty.assert_restored()
        assert "".join(pty.history()) == ("a" * 25 + "世界") * 2 + "ready"


def test_a_full_screen_app_can_send_output_to_a_log():
    run = """
    from tuiframe.widgets import Log
    app = tf.App(log := Log())
    app.after(0, lambda: (print("printed"), os.system("echo child >&2")))
    app.run(output=log)
    """
    with Pty(program(run=run)) as pty:
        pty.wait_for("child")
        assert "printed" in pty.text()
        assert pty.screen.vt.mode(1049)
        pty.type("\x03")
        assert pty.wait() == 0
        assert pty.text() == ""


def test_breakpoint_in_a_handler_gets_the_terminal():
    with Pty(program("def on_key(self, key):\n    if key.name == 'b': breakpoint()")) as pty:
        pty.wait_for("ready")
        pty.type("b")
        pty.wait_for("(Pdb)")
        assert not pty.screen.vt.mode(1049)
        pty.type("p key.name\r")
        pty.wait_for("'b'\n(Pdb)")
        pty.type("c\r")
        pty.wait_for(lambda: pty.text().rstrip() == "ready")
        pty.type("q")
        assert pty.wait() == 0
        pty.assert_restored()


@pytest.mark.parametrize("inline", [None, 2])
def test_an_app_on_a_thread_is_resized_and_restored(inline):
    run = f"import threading; threading.Thread(target=lambda: Main().run(inline={inline})).start()"
    with Pty(program("def on_resize(self, size): self.show(size.cols)", run)) as pty:
        pty.wait_for("80")
        pty.resize(24, 61)
        pty.wait_for("61")
        pty.signal(signal.SIGTERM)
        assert pty.wait() == -signal.SIGTERM
        pty.assert_restored()


@pytest.mark.parametrize("inline", [None, 2])
def test_a_child_that_outlives_the_run_keeps_its_output(inline, tmp_path):
    body = """
    def on_start(self):
        self.child = subprocess.Popen("until test -e go; do sleep .02; done; echo late", shell=True)
    """
    run = f"(app := Main()).run(inline={inline}); open('go', 'w').close(); app.child.wait()"
    with Pty(program(body, run), cwd=tmp_path) as pty:
        pty.wait_for("ready")
        pty.type("q")
        assert pty.wait() == 0
        assert pty.history()[-1] == "late"


@pytest.mark.parametrize("key", ["\x0c", "r"])
def test_ctrl_l_and_a_call_repaint(key):
    with Pty(program(run="(app := Main()).bind('r', action=app.repaint); app.run()")) as pty:
        pty.wait_for("ready")
        pty.screen.feed(b"\x1b[Hwall message\r\n\x1b(0\x1b[?25h\x1b[2;3r")
        pty.type(key)
        pty.wait_for(lambda: pty.text().rstrip() == "ready")
        assert not pty.screen.vt.mode(25)
