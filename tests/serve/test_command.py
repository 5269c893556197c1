"""`tuiframe serve`: what it loads, what it prints, and why it does not start."""

import asyncio
import re
import signal
import socket
import sys
from types import SimpleNamespace

import psutil
import pytest
import zxingcpp
from PIL import Image

import tuiframe as tf
from tests.support.pty import ROOT
from tests.support.serving import Probe, served, until, watching
from tuiframe.cli.loading import load
from tuiframe.cli.main import main
from tuiframe.serve.addresses import reachable

PROGRAM = """
import asyncio, dataclasses, sys
import tuiframe as tf
from tuiframe.widgets import Label

@dataclasses.dataclass
class Settings:
    word: "str"

class Greeter(tf.App):
    def __init__(self, word):
        super().__init__(Label(word))

    @tf.binding("x")
    async def leave_in_a_task(self):
        async def leave():
            sys.exit("no more")
        await asyncio.gather(leave())

app = Greeter("the instance")
number = 3
def create():
    return Greeter("the function")

if __name__ == "__main__":
    asyncio.run(Greeter(f"the script {sys.argv[1:]}").run_async(mouse=False))
    raise AssertionError("the program went on")
"""


@pytest.fixture
def project(home, monkeypatch):
    (home / "greeter.py").write_text(PROGRAM)
    (home / "broken.py").write_text("\nimport no_such_module\n")
    (home / "typo.py").write_text("def f(:\n")
    (home / "idle.py").write_text("import tuiframe as tf\nclass Idle(tf.App): pass\n")
    (home / "private").write_text("-----BEGIN OPENSSH PRIVATE KEY-----\n")
    (home / "short").write_text("secret\n")
    monkeypatch.chdir(home)
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.setattr(sys, "argv", list(sys.argv))
    yield home
    for name in "greeter", "broken", "typo", "idle":
        sys.modules.pop(name, None)


async def test_the_readmes_dashboard_is_served_unchanged_both_ways(tmp_path):
    blocks = (ROOT / "README.md").read_text("utf-8").split("```")
    source = next(block for block in blocks if "class Dashboard" in block)
    (tmp_path / "app.py").write_text(source.removeprefix("python"), "utf-8")
    options = "--ssh", 0, "--web", 0, "--public", "--theme", "light", "--max-cols", 70
    with served(tmp_path, "app.py:Dashboard", *options) as server:
        for url in f"ssh://127.0.0.1:{server.ssh_port}", server.url:
            async with watching(url, 14, 72) as viewer:
                await viewer.sees("Quit")
                assert viewer.screen[13, 0].bg != viewer.screen[13, 70].bg
                assert viewer.screen[0, 0].bg == tf.Theme.LIGHT.background
                viewer.type("q")
                await viewer.is_closed()
        await until(lambda: re.search(r"viewer 2 \(127.0.0.1\) left", server.log))


@pytest.mark.parametrize(
    ("target", "words"),
    [
        ("greeter.py:app", "the instance"),
        ("greeter.py:create", "the function"),
        ("greeter:create", "the function"),
        ("greeter.py", "the script ['-v']"),
        ("gallery", "Quit"),
    ],
)
async def test_each_form_of_a_target_gives_each_viewer_an_app(project, target, words):
    factory = await asyncio.to_thread(load, target, [] if target == "gallery" else ["-v"])
    async with (
        tf.serve.web(factory, 0) as server,
        watching(server.url, 24, 120) as ann,
        watching(server.url, 24, 120) as bob,
    ):
        for viewer in ann, bob:
            await viewer.sees(words)
            assert viewer.screen.vt.mode(1006) == (target != "greeter.py")


async def test_sys_exit_in_an_apps_own_task_ends_one_viewer(project):
    with served(project, "greeter.py:create", "--web", 0) as server:
        async with watching(server.url) as ann, watching(server.url) as bob:
            await ann.sees("the function")
            await bob.sees("the function")
            ann.type("x")
            await ann.is_closed()
            assert (ann.told, bob.closed) == ("no more", False)
            server.process.send_signal(signal.SIGTERM)
            await bob.is_closed()
            assert (bob.kind, bob.restored) == ("stopped", True)
        assert server.process.wait(10) == -signal.SIGTERM


async def test_sigterm_restores_the_viewers_of_a_users_own_program(tmp_path):
    program = """
import asyncio, tuiframe as tf
async def main():
    async with tf.serve.web(lambda: tf.widgets.Label("mine"), 0) as server:
        await server.serve_forever()
asyncio.run(main())
"""
    with served(tmp_path, command=[sys.executable, "-c", program]) as server:
        async with watching(server.url) as ann:
            await ann.sees("mine")
            server.process.send_signal(signal.SIGTERM)
            await ann.is_closed()
            assert ann.restored
        assert server.process.wait(10) == -signal.SIGTERM


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("monitor", "give --ssh PORT, --web PORT or both"),
        ("monitor --web 0 --host-key k", "--host-key needs --ssh"),
        ("monitor --web 0 --max-viewers 0", "the limit viewers must be above 0"),
        ("monitor --web 70000", "a port is from 1 to 65535"),
        ("monitor --web 0 --host=", "the host is empty"),
        ("monitor --web 0 --url example.org", "the URL must be an address like https://"),
        ("monitor --web 0 --token-file short", "short: it must hold one word of 16"),
        ("monitor --web 0 --token-file t --public", "takes no token file"),
        ("monitor --ssh 0", "nobody could log in"),
        ("monitor --ssh 0 --authorized-keys k --public", "takes no authorized keys"),
        ("monitor --ssh 0 --authorized-keys k", "authorized keys k: no such file"),
        ("monitor --ssh 0 --authorized-keys .", "authorized keys .: is a directory"),
        ("monitor --ssh 0 --authorized-keys short", "short: it holds no public key"),
        ("monitor --ssh 0 --authorized-keys private", "it is a private key; name the .pub"),
        ("monitor --ssh 0 --public --host-key .", "cannot read the host key .: is a directory"),
        ("monitor --ssh 0 --public --host-key short/key", "cannot make the host key short/key"),
        ("absent.py:App --web 0", "there is no file absent.py"),
        ("moniter --web 0", "moniter is no file, module or demo; the demos are monitor,"),
        ("greeter.py:Nope --web 0", "has no Nope; try greeter.py:Greeter or greeter.py:app"),
        ("greeter.py:number --web 0", "greeter.py:number is not an app"),
        ("greeter.py:Settings --web 0", "greeter.py:Settings is not an app"),
        ("greeter.py:Greeter --web 0", "without arguments (missing a required argument: 'word')"),
        ("idle.py --web 0", "idle.py runs no app; try idle.py:Idle"),
        ("broken.py:App --web 0", "No module named 'no_such_module' (line 2)"),
        ("typo.py:App --web 0", "cannot load typo.py: SyntaxError"),
    ],
)
def test_a_server_that_cannot_start_is_one_line(project, capsys, line, words):
    assert main(["serve", *line.split()]) in (1, 2)
    printed, errors = capsys.readouterr()
    assert (printed, errors.count("\n")) == ("", 1)
    assert errors.startswith("tuiframe serve: ")
    assert words in errors


@pytest.mark.parametrize("ways", [["--ssh"], ["--web"], ["--ssh", "0", "--web"]])
def test_a_taken_port_is_one_line(project, capsys, ways):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert main(["serve", "monitor", "--public", *ways, str(port)]) == 1
    advice = "choose another, or 0 for any free one"
    assert capsys.readouterr() == (
        "",
        f"tuiframe serve: port {port} is already in use on 127.0.0.1; {advice}\n",
    )


@pytest.mark.parametrize(("extra", "package"), [("ssh", "asyncssh"), ("web", "aiohttp")])
def test_a_missing_extra_is_one_line(project, capsys, monkeypatch, extra, package):
    monkeypatch.setitem(sys.modules, package, None)
    monkeypatch.delitem(sys.modules, f"tuiframe.serve.{extra}_server", raising=False)
    assert main(["serve", "monitor", f"--{extra}", "0"]) == 1
    errors = capsys.readouterr().err
    assert errors.endswith(f'needs {package}; install tuiframe\'s "{extra}" extra\n')
    assert errors.count("\n") == 1


async def test_it_listens_on_loopback_unless_a_host_is_given(home):
    for start in tf.serve.ssh, tf.serve.web:
        for options, address in ({}, "127.0.0.1"), ({"host": "127.0.0.2"}, "127.0.0.2"):
            async with start(Probe, 0, public=True, **options) as server:
                sockets = psutil.Process().net_connections()
                ports = [each.laddr for each in sockets if each.status == psutil.CONN_LISTEN]
                assert ports == [(address, server.port)]
                assert f"//{address}:{server.port}" in server.url


def scan(printed):
    """The text of the QR code that is drawn with half blocks."""
    lines = [line for line in printed.splitlines() if not line.strip(" ▀▄█")]
    width = max(map(len, lines))
    halves = [
        [char in half for char in line.ljust(width)] for line in lines for half in ("▀█", "▄█")
    ]
    image = Image.new("L", (width, len(halves)))
    image.putdata([255 * lit for row in halves for lit in row])
    return zxingcpp.read_barcode(image.resize((width * 6, len(halves) * 6), Image.NEAREST)).text


async def test_beyond_loopback_it_prints_a_qr_code(home, capsys, monkeypatch):
    async def open_nothing(listener, host, port, serve):
        return host, port

    monkeypatch.setattr("tuiframe.serve.listener.Listener.open", open_nothing)
    async with tf.serve.web(Probe, 8000, host="192.0.2.7") as server:
        printed = capsys.readouterr().out
        assert re.fullmatch(r"http://192.0.2.7:8000/#token=\S{24}", scan(printed))
        assert f"Web       {server.url}\n" in printed
        assert "nothing is encrypted" in printed
    async with tf.serve.ssh(Probe, 2222, host="2001:db8::7", public=True):
        assert scan(capsys.readouterr().out) == "ssh://[2001:db8::7]:2222"


def test_for_all_addresses_it_names_one_that_others_can_reach(monkeypatch):
    addresses = {"lo": "127.0.0.1", "docker0": "172.17.0.1", "eth0": "192.0.2.6", "wl": "192.0.2.7"}
    entries = {name: [SimpleNamespace(address=each)] for name, each in addresses.items()}
    states = {name: SimpleNamespace(isup=name != "eth0") for name in addresses}
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: entries)
    monkeypatch.setattr(psutil, "net_if_stats", lambda: states)
    assert reachable("0.0.0.0") == "192.0.2.7"
    assert reachable("::") == socket.gethostname()
