import asyncio
import os
import signal
import sys

import psutil
import pytest

import tuiframe as tf
from tests.support.pty import Pty
from tuiframe.testing import drive
from tuiframe.widgets import Label, Process

# It starts a grandchild, says its id, and has both ignore SIGTERM if asked to.
FAMILY = """
import os, signal, sys, time
if "stubborn" in sys.argv:
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
if pid := os.fork():
    print(pid, flush=True)
    if "leaves" in sys.argv:
        sys.exit()
time.sleep(100)
"""


def python(code, *words, **options):
    return Process([sys.executable, "-I", "-S", "-c", code, *words], **options)


def is_alive(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


async def test_output_errors_and_status_show():
    code = r"import os; os.write(1, b'1%\r99%\r\xff ok\n'); os.write(2, b'\xe4\xb8'); os._exit(3)"
    exits = []
    process = python(code, on_exit=exits.append)
    async with drive(process, rows=3, cols=16) as pilot:
        assert await process.wait() == 3
        await pilot.settle()
        assert [line.rstrip() for line in pilot.lines()] == ["� ok", "�", "✗ exit status 3"]
    assert exits == [3]
    assert not psutil.pid_exists(process.pid)


async def test_a_progress_line_shows_while_it_runs():
    process = python(r"import os, time; os.write(1, b'1%\r2%\r'); time.sleep(100)")
    async with drive(process, rows=2, cols=9) as pilot:
        await pilot.wait_for("2%")
        assert pilot.lines() == ["2%       ", "● running"]
        os.kill(process.pid, signal.SIGKILL)
        assert await process.wait() == -signal.SIGKILL
        await pilot.resize(2, 30)
        assert pilot.lines()[1].startswith("✗ killed by SIGKILL")


async def test_arguments_reach_the_program_as_they_are(tmp_path):
    code = (
        "import os, sys; print(sys.argv[1], os.environ['X'], os.getcwd(), repr(sys.stdin.read()))"
    )
    process = python(code, "$HOME;*", env={"X": "y"}, cwd=tmp_path)
    async with drive(process):
        assert await process.wait() == 0
        assert process.lines == [f"$HOME;* y {tmp_path.resolve()} ''"]


async def test_no_output_is_lost_when_the_command_ends():
    process = python(
        r"print('世界\n' * 50_000, end='end')", max_lines=60_000, env={"LC_ALL": "C.UTF-8"}
    )
    async with drive(process):
        await process.wait()
        assert process.lines == ["世界"] * 50_000 + ["end"]


async def test_with_a_tty_the_program_sees_a_terminal_of_the_widgets_width():
    process = python("import os; print(os.isatty(1), os.get_terminal_size(1).columns)", tty=True)
    async with drive(process, rows=5, cols=41):
        await process.wait()
        assert process.lines == ["True 40"]


async def test_a_failure_to_start_shows(tmp_path):
    exits = []
    process = Process([tmp_path / "absent"], on_exit=exits.append)
    async with drive(process, rows=2, cols=42) as pilot:
        assert pilot.lines()[1] == "✗ cannot start: No such file or directory "
        assert await process.wait() is None
    assert isinstance(process.error, FileNotFoundError)
    assert exits == [None]


@pytest.mark.parametrize("manner", ["polite", "stubborn", "leaves"])
@pytest.mark.parametrize("ending", ["exit", "remove", "stop"])
async def test_the_child_and_its_group_end_with_the_widget(manner, ending):
    descriptors = psutil.Process().num_fds()
    process = python(FAMILY, manner)
    async with drive(tf.Column(Label("x"), process)) as pilot:
        await pilot.wait_for(lambda: process.lines)
        grandchild = int(process.lines[0])
        if manner == "leaves":
            assert await process.wait() == 0
        assert is_alive(grandchild)
        if ending != "exit":
            getattr(process, ending)()
            await process.wait()
            await pilot.wait_for(lambda: not is_alive(grandchild))
    assert not psutil.pid_exists(process.pid)
    assert process.returncode == {"polite": -15, "stubborn": -9, "leaves": 0}[manner]
    assert psutil.Process().num_fds() == descriptors
    async with drive(Label("x")) as pilot:
        await pilot.wait_for(lambda: not is_alive(grandchild))


@pytest.mark.parametrize("ending", ["key", "signal"])
def test_on_a_real_terminal_a_flood_ends_with_the_app(ending):
    source = """
import tuiframe as tf
process = tf.widgets.Process(["sh", "-c", 'trap "" TERM PIPE; yes "pid $$."; sleep 100'])
tf.App(process).run()
"""
    with Pty(source, rows=5, cols=40) as pty:
        pty.wait_for("pid ")
        (child,) = psutil.Process(pty.pid).children()
        if ending == "key":
            pty.type("\x03")
        else:
            os.kill(pty.pid, signal.SIGTERM)
        assert pty.wait() == (0 if ending == "key" else -signal.SIGTERM)
        pty.assert_restored()
        assert not child.is_running()


async def test_restart_ends_one_run_and_begins_another():
    exits = []
    process = python(FAMILY, on_exit=exits.append)
    async with drive(process) as pilot:
        await pilot.wait_for(lambda: process.lines)
        first = process.pid
        process.argv = ["echo", "again"]
        process.restart()
        process.restart()
        assert await process.wait() == 0
        assert (process.lines, exits) == (["again"], [0])
        assert not psutil.pid_exists(first)


async def test_wait_returns_for_a_command_that_never_got_to_start():
    async with drive(column := tf.Column()):
        process = column.mount(Process(["true"]))
        process.remove()
        assert (await process.wait(), process.pid) == (None, None)


@pytest.mark.parametrize(
    ("argv", "message"),
    [("ls -l", "no shell"), ([], "empty"), (["sleep", 1], "strs and paths"), (["a\0"], "NUL")],
)
def test_a_bad_command_fails_at_the_call(argv, message):
    with pytest.raises((TypeError, ValueError), match=message):
        Process(argv)


async def test_a_placeholder_shows_without_output_and_the_tail_need_not_be_followed():
    silent = python("import time; time.sleep(100)", placeholder="waiting")
    async with drive(silent, rows=3, cols=20) as pilot:
        assert "waiting" in "".join(pilot.lines())
    process = python("print(*range(50), sep='\\n')", follow=False)
    async with drive(process, rows=3, cols=20) as pilot:
        await process.wait()
        await pilot.settle()
        assert pilot.lines()[0].startswith("0 ")


@pytest.mark.parametrize("tty", [False, True])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
async def test_a_byte_order_mark_names_the_encoding(encoding, tty):
    data = "\ufeffone 世\r\ntwo\n".encode(encoding)
    process = python(f"import os\nfor byte in {data!r}: os.write(1, bytes([byte]))", tty=tty)
    async with drive(process):
        await process.wait()
        assert process.lines == ["one 世", "two"]


class OwnHooks(Process):
    def on_start(self):
        pass

    def on_stop(self):
        pass


@pytest.mark.parametrize("kind", [Process, OwnHooks])
async def test_it_runs_anew_when_it_is_moved_or_started_in_another_app(kind):
    process, left, right = kind(["sh", "-c", "echo $$"]), tf.Column(), tf.Column()
    left.mount(process)
    pids = []
    for _ in range(2):
        async with drive(tf.Column(left, right)):
            for _ in range(2):
                assert await process.wait() == 0
                assert process.lines == [str(process.pid)]
                pids.append(process.pid)
                if len(pids) % 2:
                    process.remove()
                    right.mount(process)
        left.remove()
        right.remove()
    assert len(set(pids)) == 4


async def test_a_thread_may_stop_and_restart_it():
    process = python("import time; print('up', flush=True); time.sleep(100)")
    async with drive(process) as pilot:
        await pilot.wait_for("up")
        first = process.pid
        await asyncio.to_thread(process.restart)
        await pilot.wait_for(lambda: process.pid not in (first, None) and process.lines)
        await asyncio.to_thread(process.stop)
        assert await process.wait() == -signal.SIGTERM
