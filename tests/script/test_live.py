"""`tf.live`, on a real pty and without one."""

import signal
import sys

import pytest

import tuiframe as tf
from tests.script.scripts import run_without_terminal, script
from tests.support.pty import Pty
from tuiframe.widgets import Label


def start(body, **options):
    return Pty(script(body), **{"rows": 8, "cols": 40, **options})


def finish(pty, status=0):
    assert pty.wait() == status, pty.history()
    pty.assert_restored()
    assert pty.left_for_the_shell() == b""
    return pty.history()


def test_every_kind_of_output_scrolls_by_at_once_and_in_order():
    body = r"""
        import ctypes
        logging.basicConfig(format="%(message)s")
        with tf.live(Gate("display")) as label:
            print("\x1b[31mprint\x1b[m")
            logging.error("logging")
            os.write(1, b"descriptor\n")
            ctypes.CDLL(None).puts(b"C")
            subprocess.run("test -t 1 && echo child", shell=True)
            print("10%", end="", flush=True)
            wait()
            print("\r100%", end="", flush=True)
            wait()
            print(" done")
            label.text = "last"
        print("$")
    """
    printed = ["print", "logging", "descriptor", "C", "child"]
    with start(body) as pty:
        pty.wait_for(lambda: pty.history() == [*printed, "10%", "display"])
        assert pty.screen[0, 0].fg == tf.Color.indexed(1)
        assert pty.screen[6, 0].fg == pty.screen[6, 30].bg == tf.Color.DEFAULT
        assert not pty.screen.vt.mode(1000)
        pty.type(" ")
        pty.wait_for("100%\ndisplay")
        pty.type(" ")
        assert finish(pty) == [*printed, "100% done", "last", "$"]


def test_a_flood_from_code_that_holds_the_gil_loses_nothing():
    body = """
        import ctypes
        text = "\\n".join(f"{n:030}" for n in range(4000))
        with tf.live(Label("display")):
            ctypes.PyDLL(None).puts(text.encode())
    """
    with start(body) as pty:
        assert finish(pty)[-3:] == [f"{3998:030}", f"{3999:030}", "display"]
        text = bytes(pty.output)
        assert all(text.count(b"%030d" % n) == 1 for n in range(0, 4000, 999))


def test_it_grows_and_shrinks_with_its_content():
    body = """
        column = tf.Column(Label("one"))
        column.bind("space", action=pressed.release)
        with tf.live(column):
            wait()
            more = column.mount(Label("two\\nthree"))
            print("printed")
            wait()
            more.remove()
        print("$")
    """
    with start(body) as pty:
        pty.wait_for(lambda: pty.history() == ["one"])
        pty.type(" ")
        pty.wait_for("printed\none\ntwo\nthree")
        pty.type(" ")
        assert finish(pty) == ["printed", "one", "$"]


@pytest.mark.parametrize(
    ("options", "left"),
    [
        ("keep=False", []),
        ("rows=3", ["a", "", ""]),
        ("fullscreen=True", ["a", *[""] * 7]),
        ("fullscreen=True, keep=False", []),
    ],
)
def test_what_stays(options, left):
    body = f"""
        with tf.live(Gate("a"), {options}):
            print("printed")
            wait()
        print("$")
    """
    with start(body) as pty:
        pty.wait_for(lambda: "a" in pty.history())
        assert pty.screen.vt.mode(1049) == pty.screen.vt.mode(1000) == ("full" in options)
        pty.type(" ")
        assert finish(pty) == ["printed", *left, "$"]


@pytest.mark.parametrize("key", ["\x03", "q"])
def test_ctrl_c_and_quitting_interrupt_a_sleep(key):
    body = """
        app = tf.App(Label("display"))
        app.bind("q", action=app.exit)
        try:
            with tf.live(app):
                print("sleeping")
                time.sleep(100)
        except KeyboardInterrupt:
            print("interrupted")
    """
    with start(body) as pty:
        pty.wait_for("sleeping")
        pty.type(key)
        assert finish(pty) == ["sleeping", "display", "interrupted"]


def test_quitting_interrupts_a_block_on_another_thread():
    body = """
        def work():
            app = tf.App(Label("display"))
            app.bind("q", action=app.exit)
            try:
                with tf.live(app):
                    wait()
            except KeyboardInterrupt:
                print("interrupted")
        threading.Thread(target=work).start()
    """
    with start(body) as pty:
        pty.wait_for("display")
        pty.type("q")
        assert finish(pty) == ["display", "interrupted"]


@pytest.mark.parametrize("fail", ["1 / 0", "label.after(0, lambda: 1 / 0); time.sleep(100)"])
def test_an_exception_comes_out_after_the_terminal_is_restored(fail):
    body = f"""
        import termios
        try:
            with tf.live(Label("display")) as label:
                {fail}
        except ZeroDivisionError:
            print("echo" if termios.tcgetattr(0)[3] & termios.ECHO else "raw")
    """
    with start(body) as pty:
        assert finish(pty) == ["display", "echo"]


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP])
def test_a_fatal_signal_restores_the_terminal(number):
    with start("with tf.live(Label('display')): print('up'); time.sleep(100)") as pty:
        pty.wait_for("up\ndisplay")
        pty.signal(number)
        assert finish(pty, -number) == ["up", "display"]


def test_a_crash_loses_no_output_and_restores_the_terminal():
    with start("with tf.live(Label('display')): print('last words'); os._exit(3)") as pty:
        assert pty.wait() == 3
        for _ in range(100):  # Another process does this, after the program has ended.
            if pty.screen.vt.mode(25) and "last words" in pty.text():
                break
            pty.run_for(0.1)
        pty.assert_restored()
        assert pty.history()[0] == "last words"


def test_resizing_and_job_control():
    body = """
        class Size(Gate):
            def on_resize(self, size):
                self.text = f"{size.cols} columns"
        with tf.live(Size("?")):
            wait()
    """
    with start(body) as pty:
        pty.wait_for("40 columns")
        pty.resize(8, 50)
        pty.wait_for("50 columns")
        pty.type("\x1a")
        pty.wait_for(lambda: pty.stopped)
        pty.assert_restored()
        pty.screen.feed(b"$ fg\r\n")
        pty.resume()
        pty.wait_for("$ fg\n50 columns")
        pty.type(" ")
        assert finish(pty) == ["$ fg", "50 columns"]


def test_input_and_breakpoint_get_the_terminal():
    body = """
        with tf.live(Gate("display")) as label:
            label.text = "hello " + input("name? ")
            wait()
            breakpoint()
            wait()
    """
    with start(body, rows=12) as pty:
        pty.wait_for(lambda: pty.history() == ["name?"])
        pty.type("ant\r")
        pty.wait_for("name? ant\nhello ant")
        pty.type(" ")
        pty.wait_for("(Pdb)")
        pty.type("p 6 * 7\r")
        pty.wait_for("p 6 * 7\n42\n(Pdb)")
        pty.type("c\r")
        pty.wait_for("(Pdb) c\nhello ant")
        pty.type(" ")
        assert finish(pty).count("hello ant") == 1


def test_blocks_stack_and_keys_fall_through():
    body = """
        def work():
            with tf.live(tf.App(Label("thread"))):
                entered.set()
                leave.wait()
        entered, leave = threading.Event(), threading.Event()
        with tf.live(Gate("outer")):
            (thread := threading.Thread(target=work)).start()
            entered.wait()
            with tf.live(Label("inner"), keep=False):
                wait()
                leave.set()
                thread.join()
                wait()
    """
    with start(body) as pty:
        pty.wait_for(lambda: pty.history() == ["outer", "thread", "inner"])
        pty.type(" ")
        pty.wait_for(lambda: pty.history() == ["thread", "outer", "inner"])
        pty.type(" ")
        assert finish(pty) == ["thread", "outer"]


def test_typing_and_the_mouse_reach_a_lower_block():
    body = """
        from tuiframe.widgets import TextInput
        class Clicks(Label):
            def on_mouse(self, mouse):
                self.text = f"{mouse.action} {mouse.y},{mouse.x}"
        print("above")
        with tf.live(Clicks("a\\nb"), mouse=True), tf.live(Clicks("c", height=2)):
            with tf.live(TextInput(on_submit=lambda _: pressed.release())) as field:
                wait()
        print(field.value)
    """
    with start(body) as pty:
        pty.wait_for(lambda: pty.screen.vt.mode(25) and pty.screen.cursor[0] == 5)
        pty.type("\x1b[<0;3;5M")
        pty.wait_for("b\npress 1,2")
        pty.type("héllo\r")
        assert finish(pty)[-1] == "héllo"


def test_forked_workers_leave_it_unharmed():
    body = """
        import multiprocessing
        warnings.simplefilter("ignore", DeprecationWarning)
        def work(n):
            label.text = "child"
            print("worker", flush=True)
        with tf.live(Gate("display")) as label:
            with multiprocessing.get_context("fork").Pool(2) as pool:
                pool.map(work, range(2))
            if not os.fork():
                sys.exit()
            os.wait()
            label.text = "alive"
            wait()
    """
    with start(body) as pty:
        pty.wait_for("alive")
        assert not pty.screen.vt.mode(25)
        pty.type(" ")
        lines = finish(pty)
        assert ("".join(lines[:-1]), lines[-1]) == ("workerworker", "alive")


@pytest.mark.parametrize(
    ("key", "outcome"), [(" ", "returned"), ("q", "interrupted"), ("x", "failed")]
)
def test_async_with_runs_the_app_on_the_callers_loop(key, outcome):
    body = """
        async def main():
            done, app = asyncio.Event(), tf.App(Label("display"))
            app.bind("space", action=done.set)
            app.bind("q", action=app.exit)
            app.bind("x", action=lambda: 1 / 0)
            try:
                async with tf.live(app):
                    print("printed")
                    await done.wait()
                print("returned")
            except KeyboardInterrupt:
                print("interrupted")
            except ZeroDivisionError:
                print("failed")
            await asyncio.sleep(0)
        asyncio.run(main())
    """
    with start(body) as pty:
        pty.wait_for("printed\ndisplay")
        pty.type(key)
        assert finish(pty) == ["printed", "display", outcome]


def test_a_redirected_stdout_gets_only_what_was_printed(tmp_path):
    source = script("with tf.live(Label('display')): print('a', end='\\r'); print('b')")
    with Pty(["sh", "-c", '"$0" -c "$1" >out', sys.executable, source], cwd=tmp_path) as pty:
        assert finish(pty) == ["display"]
    assert (tmp_path / "out").read_bytes() == b"a\rb\n"


def test_lines_that_come_back_through_a_pipe_stay_clean():
    body = """
        with tf.live(Gate("a long display 0")) as label:
            for step in range(1, 4):
                print("line", step, flush=True)
                wait()
                label.text = f"a long display {step}"
                wait()
    """
    with Pty(["sh", "-c", '"$0" -c "$1" | cat', sys.executable, script(body)]) as pty:
        for step in range(1, 4):
            for text in f"line {step}", f"a long display {step}":
                pty.wait_for(text)
                pty.type(" ")
        assert finish(pty) == ["line 1", "line 2", "line 3", "a long display 3"]


@pytest.mark.parametrize(("encoding", "last"), [("utf-8", "─ 29"), ("ascii", "- 29")])
def test_without_a_terminal_the_whole_last_frame_goes_to_stderr(encoding, last):
    body = """
        with tf.live(Label("first")) as label:
            print("printed")
            label.text = "\\n".join(f"─ {n}" for n in range(30))
        assert threading.active_count() == 1 and sys.getswitchinterval() == 0.005
    """
    done = run_without_terminal(body, PYTHONIOENCODING=encoding)
    assert (done.returncode, done.stdout) == (0, "printed\n"), done.stderr
    assert done.stderr.splitlines()[29:] == [last]


def test_a_dumb_terminal_gets_no_sequences():
    with start("with tf.live(Label('display')): print('printed')", env={"TERM": "dumb"}) as pty:
        assert pty.wait() == 0
        assert pty.output == b"printed\r\ndisplay\r\n"


def test_a_widget_that_fails_at_once_keeps_the_block_from_running():
    class Broken(tf.Widget):
        def draw(self, plane):
            raise LookupError("broken")

    with pytest.raises(LookupError, match="broken"), tf.live(Broken()):
        pytest.fail("the block ran")


def test_bad_arguments():
    with pytest.raises(TypeError, match="wrap text in a Label"):
        tf.live("text")
    with pytest.raises(ValueError, match="at least 1 row"):
        tf.live(Label("a"), rows=0)
    with pytest.raises(ValueError, match="not both"):
        tf.live(Label("a"), rows=3, fullscreen=True)
    with pytest.raises(TypeError, match="text file"):
        tf.live(Label("a"), output="log.txt")


def test_in_tmux_the_scrollback_has_each_line_once(tmux):
    body = """
        with tf.live(Gate("top\\nbottom")):
            for n in tf.track(range(40), keep=False):
                print(n)
                time.sleep(0.005)
            tf.show(Label("shown"))
            wait()
    """
    tmux.start(script(body))
    tmux("send", "$PY app.py", "Enter")
    tmux.wait_for("shown\ntop\nbottom")
    tmux("resize-window", "-x", "60", "-y", "7")
    tmux.wait_for_size(7, 60)
    tmux("send", "Space")
    tmux.wait_for("bottom\n$")
    assert tmux.lines()[1:] == [*map(str, range(40)), "shown", "top", "bottom", "$"]
