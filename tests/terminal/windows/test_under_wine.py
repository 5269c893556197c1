"""The console back end, as far as Wine can show it."""

import pytest

from tests.terminal.windows import wine

pytestmark = [pytest.mark.heavy, pytest.mark.timeout(420), pytest.mark.usefixtures("windows")]

LEAVING = b"\x1b[r\x1b[H\x1b[J"


@pytest.fixture(scope="module")
def windows():
    with wine.installed():
        yield


@pytest.mark.parametrize("redirect", ["", "</dev/null"])
def test_keys_sizes_and_output(tmp_path, redirect):
    body = r"""
        class Main(tf.App):
            keys = []
            def on_key(self, key):
                self.keys.append(key.name)
                note(keys=self.keys, during=modes())
            def on_paste(self, paste):
                note(pasted=paste.text)
            def on_resize(self, size):
                label.text = f"世界 🙂 {size.rows}x{size.cols}"

        @later
        def user():
            wait_for("24x80")
            type_text("aé\x1b[1;5A\x1b[200~x\ry\x1b[201~")
            inject(key(0xD83D))
            time.sleep(0.1)
            inject(key(0xDE42), key(virtual_key=0x2E))
            api.window_size = lambda handle: (20, 60)  # Wine's window cannot change.
            inject(api.InputRecord(api.SIZE_EVENT))
            wait_for("0x6")
            print("held", end="")
            type_text("\x03")

        Main(label := Label()).run()
        note(after=modes())
    """
    done = wine.run(tmp_path, body, redirect=redirect)
    assert done.status == 0
    assert done.notes["keys"] == ["a", "é", "ctrl+up", "🙂", "delete", "ctrl+c"]
    assert done.notes["pasted"] == "x\ny"
    assert (done.notes["during"][0] & 0x207, done.notes["during"][1] & 4) == (0x200, 4)
    assert done.notes["after"] == done.notes["before"]
    assert done.screen(until=LEAVING).lines()[0].startswith("世界 🙂 20x60")
    assert done.history() == ["held"]


def test_the_modes_come_back_after_an_exception_and_a_suspension(tmp_path):
    body = """
        class Main(tf.App):
            async def on_start(self):
                async with self.suspended():
                    note(lent=modes())
                note(back=modes())
                1 / 0
        try:
            Main(Label("a")).run()
        except ZeroDivisionError:
            note(after=modes())
    """
    notes = wine.run(tmp_path, body).notes
    assert notes["before"] == notes["lent"] == notes["after"] != notes["back"]


@pytest.mark.parametrize("blocked", [False, True])
def test_a_close_event_restores_the_console_before_it_is_passed_on(tmp_path, blocked):
    body = f"""
        from tuiframe.terminal.windows import control
        class Main(tf.App):
            def on_key(self, key):
                time.sleep(100 * {blocked})

        @later
        def system():
            wait_for("ready")
            type_text("a")
            time.sleep(0.2)
            note(handled=control._handler()(2), after=modes())  # Wine never sends this event.
            os._exit(7)

        Main(Label("ready")).run()
    """
    done = wine.run(tmp_path, body)
    assert (done.status, done.notes["handled"], done.notes["after"]) == (7, 0, done.notes["before"])
    assert not done.screen().vt.mode(1049)


def test_a_second_ctrl_c_interrupts_a_blocked_loop(tmp_path):
    body = r"""
        class Main(tf.App):
            def on_key(self, key):
                later(user)
                while True:
                    time.sleep(0.05)
        def user():
            while True:
                type_text("\x03")
                time.sleep(0.7)
        type_text("a")
        try:
            Main(Label("ready")).run()
        except KeyboardInterrupt:
            note(after=modes())
    """
    notes = wine.run(tmp_path, body).notes
    assert notes["after"] == notes["before"]


def test_live_track_and_show(tmp_path):
    body = r"""
        import logging, subprocess
        logging.basicConfig(format="%(message)s")
        app = tf.App(Label("display"), theme="terminal")
        app.bind("q", action=app.exit)
        try:
            with tf.live(app):
                print("print 世界")
                logging.error("logging")
                os.write(1, b"descriptor\n")
                subprocess.run("echo child", shell=True)
                tf.show(Label("shown"))
                for _ in tf.track(range(3), title="bar"):
                    wait_for("descriptor")
                type_text("q")
                time.sleep(100)
        except KeyboardInterrupt:
            note(after=modes())
        print("the streams work again", flush=True)
    """
    done = wine.run(tmp_path, body)
    assert done.notes["after"] == done.notes["before"]
    assert [line.split(" ━")[0] for line in done.history()] == [
        *("print 世界", "logging", "descriptor", "child", "shown", "bar", "display")
    ]


def test_input_gets_the_console(tmp_path):
    body = r"""
        @later
        def user():
            wait_for("display")
            while modes() != before:
                time.sleep(0.02)
            time.sleep(0.3)
            type_text("ant")
            inject(key(13, 0x0D))
        before = modes()
        with tf.live(Label("display")) as label:
            wait_for("display")
            label.text = "hello " + input("name? ")
            wait_for("hello")
    """
    assert wine.run(tmp_path, body).history() == ["hello ant"]


def test_a_child_that_outlives_the_run_keeps_its_output(tmp_path):
    body = """
        import subprocess
        with tf.live(Label("display")):
            child = subprocess.Popen([sys.executable, "-c", "input(); print('late')"], stdin=-1)
        child.communicate(b"\\n")
    """
    assert wine.run(tmp_path, body).history() == ["display", "late"]


def test_process_shows_output_and_ends_the_whole_family(tmp_path):
    body = '''
        import psutil
        from tuiframe.widgets import Process
        child = """if True:
            import subprocess, sys, time
            sleeper = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(100)"])
            open("pid", "w").write(str(sleeper.pid))
            print("世界", flush=True)
            time.sleep(100)
        """
        later(lambda: (wait_for("世界"), wait_for("exit"), app.exit()))
        failing = Process([sys.executable, "-c", "raise SystemExit(3)"])
        (app := tf.App(tf.Column(Process([sys.executable, "-c", child]), failing))).run()
        pid, deadline = int(Path("pid").read_text()), time.monotonic() + 10
        while psutil.pid_exists(pid) and time.monotonic() < deadline:
            time.sleep(0.05)
        note(status=failing.returncode, alive=psutil.pid_exists(pid))
    '''
    notes = wine.run(tmp_path, body).notes
    assert (notes["status"], notes["alive"]) == (3, False)


@pytest.mark.parametrize(
    ("demo", "text"), [("monitor", "python.exe"), ("gallery", "Quit"), ("showcase", "fps")]
)
def test_a_demo(tmp_path, demo, text):
    body = f"""
        from tuiframe.cli.main import main
        later(lambda: (wait_for({text!r}), time.sleep(1), type_text("\\x03")))
        note(status=main(["demo", {demo!r}]), after=modes())
    """
    done = wine.run(tmp_path, body)
    assert (done.notes["status"], done.notes["after"]) == (0, done.notes["before"])
    assert sum(bool(line.strip()) for line in done.screen(until=LEAVING).lines()) > 10


def test_without_a_console(tmp_path):
    body = """
        with tf.live(Label("last")):
            print("printed")
        try:
            tf.App(Label("a")).run()
        except tf.TerminalError as error:
            note(error=str(error))
    """
    done = wine.run(tmp_path, body, redirect="</dev/null 2> >(cat >err) | cat >out")
    assert "no terminal" in done.notes["error"]
    assert [(tmp_path / name).read_text() for name in ("out", "err")] == ["printed\n", "last\n"]
