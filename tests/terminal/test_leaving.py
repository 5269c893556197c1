"""However a program ends, its terminal is as it was."""

import signal
import termios

import psutil
import pytest
from pyghostty import ffi

from tests.support.pty import Pty
from tests.terminal.programs import program

NO_CORE = "import resource; resource.setrlimit(resource.RLIMIT_CORE, (0, 0))\n"
FLOOD = """
async def on_start(self):
    for n in range(10**9):
        self.show("\\n".join([f"ready {n} " + os.urandom(100).hex()] * 50))
        if n == 30:
            print("spam\\n" * 100_000)
            open("flooding", "w").close()
        await asyncio.sleep(0.01)
"""


def test_modes_are_set_and_then_restored():
    with Pty(program(run="print('before'); Main().run(key_releases=True); print('after')")) as pty:
        pty.wait_for("ready")
        modes = (1049, 1003, 1006, 1004, 2004, 2027, 2048)
        pty.wait_for(lambda: all(map(pty.screen.vt.mode, modes)))
        assert not pty.screen.vt.mode(7)
        assert not pty.screen.vt.mode(25)
        assert pty.screen.vt.get("kitty_keyboard_flags", "uint8_t") == 31
        _, output_flags, _, local_flags, *_ = termios.tcgetattr(pty.slave)
        assert not output_flags & termios.OPOST
        assert not local_flags & (termios.ISIG | termios.ECHO | termios.ICANON)
        pty.type("q")
        assert pty.wait() == 0
        pty.assert_restored()
        assert pty.text() == "before\nafter"


def test_a_mode_that_was_on_before_stays_on():
    with Pty(program(run=r"print(end='\x1b[?2027h', flush=True); Main().run()")) as pty:
        pty.wait_for("ready")
        pty.type("q")
        pty.wait()
        assert pty.screen.vt.mode(2027)


def test_explicit_bidi_is_asked_of_a_terminal_that_reorders():
    with Pty(program(), answer=False) as pty:
        pty.wait_for("ready")
        pty.type(b"\x1b[8;1$y\x1b[?65;1c")
        pty.wait_for(lambda: b"\x1b[8l" in pty.output and b"\x1b[>4;2m" in pty.output)
        pty.answer = True
        pty.type("q")
        pty.wait()
        assert b"\x1b[8h" in pty.output
        assert b"\x1b[>4m" in pty.output


@pytest.mark.parametrize(
    "body",
    [
        "def on_key(self, key): 1 / 0",
        "async def on_key(self, key): await asyncio.sleep(0); 1 / 0",
        "async def fail(self): 1 / 0\ndef on_key(self, key): self.spawn(self.fail())",
        "def on_key(self, key): self.after(0.01, lambda: 1 / 0)",
        "def on_key(self, key): View.draw = lambda *_: 1 / 0; self.show('again')",
    ],
    ids=["handler", "async handler", "task", "timer", "draw"],
)
def test_a_traceback_shows_on_the_normal_screen(body):
    with Pty(program(body)) as pty:
        pty.wait_for("ready")
        pty.type("x")
        assert pty.wait() == 1
        pty.assert_restored()
        assert pty.text().endswith("\nZeroDivisionError: division by zero")


@pytest.mark.parametrize(
    ("body", "run", "status"),
    [
        ("def on_key(self, key): sys.exit(3)", "Main().run()", 3),
        (
            "def on_key(self, _): asyncio.get_running_loop().call_soon(sys.exit, 4)",
            "Main().run()",
            4,
        ),
        (
            "def on_key(self, key): task.cancel(); loop.call_soon(task.cancel)",
            "loop = asyncio.new_event_loop(); task = loop.create_task(Main().run_async())\n"
            "loop.run_until_complete(task)",
            1,
        ),
        (
            "def on_key(self, key): loop.stop()",
            "loop = asyncio.new_event_loop(); task = loop.create_task(Main().run_async())\n"
            "loop.run_forever(); loop.close(); sys.stderr = None; sys.exit(5)",
            5,
        ),
    ],
    ids=["sys.exit", "sys.exit in a callback", "cancelled twice", "the loop is abandoned"],
)
def test_other_ways_out(body, run, status):
    with Pty(program(body, run)) as pty:
        pty.wait_for("ready")
        pty.type("x")
        assert pty.wait() == status
        pty.assert_restored()


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGQUIT", "SIGHUP"])
def test_a_signal_restores_and_then_takes_effect(name):
    with Pty(NO_CORE + program("def on_stop(self): print('stopped')")) as pty:
        pty.wait_for("ready")
        pty.signal(signal.Signals[name])
        assert pty.wait() == -signal.Signals[name]
        pty.assert_restored()
        assert pty.screen.vt.contents().startswith("stopped")


def test_a_signal_during_the_probe():
    with Pty(program(), answer=False) as pty:
        pty.wait_for(lambda: pty.unanswered)
        pty.signal(signal.SIGTERM)
        assert pty.wait() == -signal.SIGTERM
        pty.assert_restored()


def test_a_signal_ends_an_app_whose_handler_never_returns():
    with Pty(program("def on_key(self, key): self.bell(); time.sleep(1000)")) as pty:
        pty.wait_for("ready")
        pty.type("x")
        pty.wait_for(lambda: b"\a" in pty.output)
        # Python leaves a signal that comes just before the system call until the sleep is over.
        pty.wait_for(lambda: psutil.Process(pty.pid).status() == psutil.STATUS_SLEEPING)
        pty.signal(signal.SIGTERM)
        assert pty.wait() == -signal.SIGTERM
        pty.assert_restored()


def test_a_signal_ends_an_app_whose_terminal_is_not_reading(tmp_path):
    with Pty(program(FLOOD), rows=50, cols=200, cwd=tmp_path) as pty:
        pty.wait_for("ready")
        pty.stall_until((tmp_path / "flooding").exists)
        pty.signal(signal.SIGTERM)
        assert pty.wait(reading=False) == -signal.SIGTERM
        pty.assert_restored()


def test_the_hosts_handlers_come_back_and_hear_the_signal():
    run = """
    numbers = [n for n in signal.Signals if n not in (signal.SIGKILL, signal.SIGSTOP)]
    signal.signal(signal.SIGTERM, lambda *_: print("host heard"))
    signal.signal(signal.SIGWINCH, lambda *_: print("host resized"))
    state = lambda: ([*map(signal.getsignal, numbers)], sorted(os.listdir("/dev/fd")))
    before = state()
    try:
        Main().run()
    except tf.TerminalError as error:
        print(error)
    print(state() == before, signal.set_wakeup_fd(-1))
    """
    with Pty(program("def on_resize(self, size): self.show(size)", run)) as pty:
        pty.wait_for("rows=24")
        pty.resize(20, 60)
        pty.wait_for("rows=20")
        pty.signal(signal.SIGTERM)
        assert pty.wait() == 0
        assert pty.text() == "host resized\nhost heard\nended by SIGTERM\nTrue -1"


def test_a_handler_on_the_hosts_loop_runs_once_and_keeps_working():
    run = """
    async def main():
        heard = asyncio.Queue()
        asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, heard.put_nowait, 1)
        try:
            await Main().run_async()
        except tf.TerminalError:
            await asyncio.sleep(0.01)
            print("heard", heard.qsize(), heard.get_nowait())
        print("again", await heard.get())
    asyncio.run(main())
    """
    with Pty(program(run=run)) as pty:
        pty.wait_for("ready")
        pty.signal(signal.SIGTERM)
        pty.wait_for("heard 1")
        pty.signal(signal.SIGTERM)
        assert pty.wait() == 0


def test_a_forked_child_leaves_the_terminal_alone():
    body = """
    def on_key(self, key):
        import multiprocessing
        child = multiprocessing.get_context("fork").Process(target=time.sleep, args=(100,))
        child.start(); time.sleep(0.2); child.terminate(); child.join()
        self.show(f"child {child.exitcode}")
    """
    with Pty(program(body)) as pty:
        pty.wait_for("ready")
        pty.type("x")
        pty.wait_for("child -15")
        assert pty.screen.vt.mode(1049)


def test_an_app_runs_on_another_thread():
    with Pty(program(run="import threading; threading.Thread(target=Main().run).start()")) as pty:
        pty.wait_for("ready")
        pty.type("q")
        assert pty.wait() == 0
        pty.assert_restored()


@pytest.mark.parametrize("body", ["", FLOOD], ids=["idle", "writing"])
@pytest.mark.parametrize("handler", ["SIG_DFL", "SIG_IGN"])
def test_a_hang_up_ends_the_app(handler, body, tmp_path):
    run = f"""
    signal.signal(signal.SIGHUP, signal.{handler})
    try:
        Main().run()
    except tf.TerminalError as error:
        os._exit(7 if str(error) == "the terminal hung up" else 8)
    """
    with Pty(program(body, run), rows=50, cols=200, cwd=tmp_path) as pty:
        pty.wait_for("ready")
        if body:
            pty.stall_until((tmp_path / "flooding").exists)
        pty.hang_up()
        assert pty.wait() in ((7,) if handler == "SIG_IGN" else (7, -signal.SIGHUP))


def test_output_is_held_back_until_the_exit():
    body = """
    def on_key(self, key):
        print("printed"); sys.stdout.flush()
        logging.warning("logged"); warnings.warn("warned")
        os.write(2, b"from C\\n"); os.system("echo from a child")
        print("no newline", end="")
        self.show("noisy")
        self.after(0.05, lambda: self.show("done"))
        Main.on_key = App.on_key
    """
    with Pty(program(body), rows=8) as pty:
        pty.wait_for("ready")
        pty.type("x")
        pty.wait_for("done")
        assert pty.text().strip() == "done"
        pty.type("q")
        pty.wait()
        lines = [line.rpartition(":")[2].strip() for line in pty.text().splitlines()]
        lines = [line for line in lines if "warnings.warn" not in line]
        assert lines == ["printed", "logged", "warned", "from C", "from a child", "no newline"]


def test_the_title_and_the_cursors_shape_are_given_back():
    run = """
    async def main():
        async with tf.Engine() as engine:
            engine.set_title("mine")
            engine.show_cursor(1, 2, shape="bar")
            engine.plane.put_text(0, 0, "ready")
            await engine.render()
            await anext(engine.events())
    asyncio.run(main())
    """
    with Pty(program(run=run)) as pty:
        pty.wait_for("ready")
        pty.wait_for(lambda: pty.screen.cursor == (1, 2) and pty.screen.vt.mode(25))
        title = pty.screen.vt.get("title", "GhosttyString")
        assert ffi.buffer(title.ptr, title.len)[:] == b"mine"
        pty.type("q")
        pty.wait()
        assert pty.output.index(b"\x1b[22;0t") < pty.output.index(b"mine")
        assert pty.output.index(b"mine") < pty.output.index(b"\x1b[23;0t")
        assert pty.output.index(b"\x1b[5 q") < pty.output.index(b"\x1b[0 q")


def test_reports_on_their_way_at_the_exit_do_not_reach_the_shell():
    with Pty(program()) as pty:
        pty.wait_for(lambda: "ready" in pty.text() and pty.screen.vt.mode(2048))
        pty.answer = False
        pty.type("q")
        pty.wait_for(lambda: pty.unanswered)
        pty.type(b"\x1b[<35;9;9M\x1b[113;1:3u" + pty.unanswered)
        assert pty.wait() == 0
        assert pty.left_for_the_shell() == b""
        assert pty.text() == ""
