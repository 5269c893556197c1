import asyncio
import os
import subprocess
import sys
import threading

import psutil
import pytest

import tuiframe as tf
from tests.support.pty import Pty
from tests.widgets.media.test_qrcode import photograph, scan
from tuiframe.cli.demos.monitor.app import Monitor
from tuiframe.cli.demos.monitor.machine import Machine
from tuiframe.cli.demos.monitor.readings import Census, Host, Pulse, Task, Volume
from tuiframe.testing import drive

GIB = 1 << 30
DEMO = [sys.executable, "-m", "tuiframe", "demo"]


def task(pid, name, cpu, memory=GIB):
    return Task(pid, 0.0, name, "ada", f"/bin/{name} --serve", "running", 1, 2, cpu, 75.0, memory)


class Staged:
    """A machine whose readings the test decides."""

    def __init__(self, cores=2):
        self.host = Host("orion", "Linux 6.1 x86_64", cores, 8 * GIB, 0.0)
        self.tasks = [task(10, "ant", 5), task(11, "bee", 50), task(12, "世界", 0, 2 * GIB)]
        self.volumes = [Volume("/", 30 * GIB, 70 * GIB)]
        self.pulses, self.threads = 0, set()

    def pulse(self):
        self.pulses += 1
        self.threads.add(threading.current_thread())
        cores, modes = (50.0,) * self.host.cores, {"user": 40.0, "system": 10.0}
        memory, rates = (2 * GIB, GIB, 0, 0), (4096.0, 2048.0, None, None)
        return Pulse(1e9 + self.pulses, 50.0, cores, modes, (1.0, 0.5, 0.25), *memory, *rates)

    def census(self):
        self.threads.add(threading.current_thread())
        return Census(1e9, list(self.tasks), list(self.volumes), 0.0)


async def until(pilot, condition):
    """Let the app's time pass until a text shows or a condition holds."""
    for _ in range(2000):
        if condition in text(pilot) if isinstance(condition, str) else condition():
            return
        await pilot.advance(0.5)
        await asyncio.sleep(0.002)
    raise AssertionError(f"waited in vain for {condition!r}:\n{text(pilot)}")


def text(pilot):
    return "\n".join(pilot.lines())


def order(pilot):
    names = [name for name in ("ant", "bee", "cat", "世界") if f" {name} " in text(pilot)]
    return sorted(names, key=lambda name: text(pilot).index(f" {name} "))


async def test_the_overview():
    machine = Staged()
    async with drive(Monitor(machine)) as pilot:
        await until(pilot, "load 1.00 0.50 0.25")
        await until(pilot, "3 of 3 running")
        for shown in ("orion", "2 GiB of 8 GiB", "in 4 KiB/s", "out 2 KiB/s", "█", "q Quit"):
            assert shown in text(pilot)
        rows = [line[34:] for line in pilot.lines()[11:19]]
        assert rows.pop(3).startswith("││ ada · running · 2 threads")
        assert rows == [
            "│      PID name               memory   ▾CPU  │",
            "│╭──────────────────────────────────────────╮│",
            "││      11 bee                 1 GiB  50.0% ││",
            "││ /bin/bee --serve                         ││",
            "│╰──────────────────────────────────────────╯│",
            "│       10 ant                 1 GiB   5.0%  │",
            "│       12 世界                2 GiB   0.0%  │",
        ]
    assert threading.current_thread() not in machine.threads


async def test_the_reel_follows_the_busiest_until_the_user_chooses():
    machine = Staged()
    async with drive(Monitor(machine)) as pilot:
        await until(pilot, "/bin/bee")
        machine.tasks.append(task(13, "cat", 90))
        await until(pilot, "/bin/cat")
        await pilot.press("down")
        machine.tasks[1] = task(11, "bee", 1)
        await until(pilot, lambda: order(pilot) == ["cat", "ant", "bee", "世界"])
        assert "/bin/bee" in text(pilot)
        del machine.tasks[1]
        await until(pilot, "/bin/世界")
        await pilot.press("s")
        assert order(pilot) == ["世界", "cat", "ant"]
        await pilot.click("name")
        assert order(pilot) == ["ant", "cat", "世界"]


async def test_the_other_tabs():
    machine = Staged()
    async with drive(Monitor(machine)) as pilot:
        await pilot.press("2")
        await until(pilot, "system")
        assert "2 cores" in text(pilot)
        await pilot.press("3")
        await until(pilot, "3 processes, 6 threads")
        assert order(pilot) == ["bee", "ant", "世界"]
        await pilot.type("/ant\n")
        assert " bee " not in text(pilot)
        await pilot.click("I/O")
        machine.volumes.append(Volume("/mnt", GIB, 3 * GIB))
        await until(pilot, "3 GiB free of 4 GiB")
        del machine.volumes[0]
        await until(pilot, lambda: "70 GiB free" not in text(pilot))
        await pilot.press("]")
        machine.tasks = [*machine.tasks[1:], task(13, "c\x1b[2J\nat", 0)]
        await until(pilot, "1 started, 1 ended")
        assert "- ended        10  ant" in text(pilot)
        assert "+ started      13  c␛[2J at" in text(pilot)


async def test_the_help_is_translucent():
    async with drive(Monitor(Staged())) as pilot:
        await until(pilot, "3 of 3")
        before = pilot.frame
        await pilot.press("?")
        top = next(y for y, line in enumerate(pilot.lines()) if " Keys " in line)
        y = pilot.lines().index(next(line for line in pilot.lines() if "Quit  " in line))
        assert top < y
        assert pilot.frame[y, 45].glyph == before[y, 45].glyph
        assert pilot.frame[y, 45].bg not in (before[y, 45].bg, tf.Theme.DARK.surface)
        await pilot.press("x")
        assert "Keys" not in text(pilot)


async def test_pause_stops_reading():
    machine = Staged()
    async with drive(Monitor(machine)) as pilot:
        await until(pilot, "load 1.00")
        await pilot.press("p")
        before = machine.pulses
        await pilot.advance(30)
        assert machine.pulses <= before + 1  # One may have been on its way.
        assert "paused" in text(pilot)
        await pilot.press("p")
        await until(pilot, lambda: machine.pulses > before + 3)


@pytest.mark.parametrize(
    ("cores", "can"),
    [
        (1, tf.Capabilities(colors=0, unicode=False)),
        (12, tf.Capabilities(bitmaps="kitty", cell_size=(4, 2))),
        (128, tf.Capabilities(colors=16)),
    ],
)
async def test_every_tab_survives_every_size_and_theme(cores, can):
    sizes = [(1, 1), (2, 3), (5, 12), (9, 200), (60, 7), (14, 64), (16, 57), (40, 120), (24, 80)]
    async with drive(Monitor(Staged(cores)), capabilities=can) as pilot:
        await until(pilot, "load 1.00")
        for size in sizes:
            await pilot.resize(*size)
            await pilot.press("t", "2", "3", "4", "5", "1", "down", "?", "escape", "r", "escape")
        assert "2 GiB of 8 GiB" in text(pilot)


def test_the_machine_sees_a_process_come_and_go():
    machine = Machine()
    with subprocess.Popen(["cat", "-"], stdin=subprocess.PIPE) as child:
        (found,) = [task for task in machine.census().tasks if task.pid == child.pid]
        assert (found.name, found.parent) == ("cat", os.getpid())
    census, pulse = machine.census(), machine.pulse()
    assert found.key not in [task.key for task in census.tasks]
    assert census.volumes[0].path == "/"
    assert 0 <= pulse.cpu <= 100.001
    assert 0 < pulse.memory < machine.host.memory


def test_an_idle_process_sleeps_where_the_system_calls_all_running(monkeypatch):
    monkeypatch.setattr(psutil, "LINUX", False)
    monkeypatch.setattr(psutil.Process, "status", lambda _: "running")
    machine = Machine()
    with subprocess.Popen(["cat", "-"], stdin=subprocess.PIPE) as child:
        machine.census()
        assert {task.pid: task.status for task in machine.census().tasks}[child.pid] == "sleeping"


@pytest.mark.parametrize("refusal", [psutil.AccessDenied, RuntimeError])
def test_the_machine_does_without_what_is_withheld(monkeypatch, refusal):
    def refuse(*_, **__):
        raise refusal

    for name in ("net_io_counters", "disk_io_counters", "swap_memory", "disk_partitions"):
        monkeypatch.setattr(psutil, name, refuse)
    for name in ("cmdline", "username", "num_threads"):
        monkeypatch.setattr(psutil.Process, name, refuse)
    machine = Machine()
    pulse, census = machine.pulse(), machine.census()
    assert (pulse.received, pulse.written, pulse.swap_size) == (None, None, 0)
    assert [volume.path for volume in census.volumes] == ["/"]
    assert os.getpid() in [task.pid for task in census.tasks]


def test_on_a_real_terminal():
    with Pty(DEMO, rows=60, cols=200) as pty:
        for shown in ("load ", " running ", "This machine", "q Quit"):
            pty.wait_for(shown)
        pty.wait_for(lambda: pty.output.endswith(b"\x1b[?2026l"))
        assert scan(photograph(pty.screen)).text.startswith(Machine().host.name[:40])
        pty.resize(1, 1)
        pty.resize(24, 80)
        pty.type("r")
        pty.wait_for(lambda: "This machine" in pty.lines()[1] and "Close" in pty.text())
        assert scan(photograph(pty.screen)).text.startswith(Machine().host.name[:40])
        pty.type("x3")
        pty.wait_for("Command")
        pty.type("q")
        assert pty.wait() == 0
        pty.assert_restored()
        assert not pty.text().strip()


async def test_the_smallest_monitor():
    from tuiframe.widgets import Label, Plot, QRCode

    class Small(tf.App):
        def compose(self):
            self.load = Plot(title="load", blitter="8x1")
            return tf.Column(tf.Row(self.load, QRCode("https://example.org")), Label("starting"))

        async def on_start(self):
            while True:
                self.load.append(0.5)
                await asyncio.sleep(1)

    async with drive(Small()) as pilot:
        await pilot.advance(2)
        assert pilot.lines()[0].startswith("load" + " " * 40 + "0.5")
        assert pilot.lines()[22][:47].endswith(" ███")
        assert "█▀▀▀▀▀█" in text(pilot)
        assert pilot.lines()[23].startswith("starting")
