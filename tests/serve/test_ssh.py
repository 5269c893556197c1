"""Serving over SSH, to OpenSSH's client."""

import asyncio
import getpass
import shutil
import signal
import subprocess

import pytest

import tuiframe as tf
from tests.support.pty import Pty
from tests.support.serving import Probe, asyncssh, served, ssh_connection, until, watching

SSH, KEYGEN, SFTP = (shutil.which(name) for name in ("ssh", "ssh-keygen", "sftp"))
PROBE = "tests.support.serving:Probe"
pytestmark = pytest.mark.skipif(not SSH, reason="needs OpenSSH's client")


def keygen(*arguments):
    command = [KEYGEN, "-q", *map(str, arguments)]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


@pytest.fixture(scope="module")
def keys(tmp_path_factory):
    folder = tmp_path_factory.mktemp("keys")
    for name in "ann", "eve":
        keygen("-t", "ed25519", "-N", "", "-C", name, "-f", folder / name)
    return folder


@pytest.fixture(scope="module")
def server(keys):
    with served(keys, PROBE, "--ssh", 0, "--authorized-keys", "ann.pub") as running:
        yield running


def client(server, key, *arguments, program=SSH):
    options = {
        "Port": server.ssh_port,
        "IdentityFile": key,
        "IdentitiesOnly": "yes",
        "IdentityAgent": "none",
        "BatchMode": "yes",
        "StrictHostKeyChecking": "no",
        "UserKnownHostsFile": "/dev/null",
        "LogLevel": "ERROR",
    }
    return [program, "-F", "none", *(f"-o{k}={v}" for k, v in options.items()), *arguments]


def run(command):
    return subprocess.run(
        command, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=30
    )


def test_a_viewer_sees_types_resizes_and_leaves(server, keys):
    with Pty(client(server, keys / "ann", "127.0.0.1")) as pty:
        pty.wait_for("size 24x80")
        pty.type("é")
        pty.wait_for("last é")
        pty.resize(30, 100)
        pty.wait_for("size 30x100")
        pty.type("\x1b[200~one\rtwo\x1b[201~")
        pty.wait_for("paste of 7")
        pty.type("Q")
        assert pty.wait() == 0
        pty.assert_restored()
        assert pty.left_for_the_shell() == b""


def test_sys_exit_gives_the_client_its_status(server, keys):
    with Pty(client(server, keys / "ann", "127.0.0.1")) as pty:
        pty.wait_for("size")
        pty.type("X")
        assert pty.wait() == 3
        pty.assert_restored()
    assert server.process.poll() is None


def test_another_key_is_refused(server, keys):
    done = run(client(server, keys / "eve", "-tt", "eve@127.0.0.1"))
    assert (done.returncode, done.stdout) == (255, "")
    assert "Permission denied (publickey)" in done.stderr
    asyncio.run(until(lambda: "eve@127.0.0.1 was refused: it has no authorized key" in server.log))


def test_a_client_with_no_pty_is_told_so(server, keys):
    done = run(client(server, keys / "ann", "-T", "127.0.0.1"))
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr == "This app needs a terminal. Connect with ssh -t.\n"


@pytest.mark.parametrize("pty", ["-T", "-tt"])
def test_no_command_is_run(server, keys, pty):
    done = run(client(server, keys / "ann", pty, "127.0.0.1", f"touch {keys}/made"))
    assert (done.returncode, done.stdout) == (1, "")
    assert "This server runs no commands" in done.stderr
    assert not (keys / "made").exists()


def test_there_is_no_file_transfer_and_no_forwarding(server, keys):
    itself = f"127.0.0.1:{server.ssh_port}"
    for program, options, words in [
        (SFTP, [], "subsystem request failed"),
        (SSH, ["-W", itself], "forwarding failed"),
        (SSH, ["-NR", f"0:{itself}", "-oExitOnForwardFailure=yes"], "port forwarding failed"),
    ]:
        done = run(client(server, keys / "ann", *options, "127.0.0.1", program=program))
        assert (done.returncode, done.stdout) == (255, "")
        assert words in done.stderr


def test_a_dumb_terminal_is_told_so(server, keys):
    with Pty(client(server, keys / "ann", "127.0.0.1"), env={"TERM": "dumb"}) as pty:
        assert pty.wait() == 1
        assert "TERM=dumb names a terminal that cannot move" in pty.text()


def test_it_prints_the_fingerprint_of_a_host_key_that_openssh_reads(server, keys):
    path = keys / "data" / "tuiframe" / "ssh_host_ed25519_key"
    assert server.find(r"Host key +(\S+)") == keygen("-lf", path).split()[1]
    assert keygen("-yf", path).startswith("ssh-ed25519 ")
    assert path.stat().st_mode & 0o777 == 0o600
    assert len(server.printed.splitlines()) == 3  # No QR code, since no other device can connect.


@pytest.mark.parametrize(("number", "status"), [(signal.SIGTERM, -15), (signal.SIGINT, 130)])
def test_a_signal_restores_every_terminal_and_exits(keys, tmp_path, number, status):
    with served(tmp_path, PROBE, "--ssh", 0, "--web", 0, "--public") as server:
        command = client(server, keys / "eve", "127.0.0.1")
        with Pty(command) as first, Pty(command) as second:
            for pty in first, second:
                pty.wait_for("size")
            server.process.send_signal(number)
            for pty in first, second:
                pty.wait()
                pty.assert_restored()
                assert pty.text().startswith("The server has stopped.")
        assert server.process.wait(10) == status
        assert "Traceback" not in server.log


async def test_a_host_key_is_made_once_and_one_from_openssh_is_kept(home):
    keygen("-t", "ecdsa", "-N", "", "-f", home / "theirs")
    for path in home / "new" / "ours", home / "theirs":
        seen = set()
        for _ in range(2):
            async with (
                tf.serve.ssh(Probe, 0, host_key=path, public=True) as server,
                ssh_connection(server.port) as connection,
            ):
                seen.add((connection.get_server_host_key().get_fingerprint(), path.read_bytes()))
        assert [fingerprint for fingerprint, _ in seen] == [keygen("-lf", path).split()[1]]


@pytest.mark.parametrize("kind", ["empty", "public", "locked"])
async def test_a_host_key_that_is_no_use_is_never_overwritten(home, keys, kind):
    path = home / "key"
    if kind == "locked":
        keygen("-t", "ed25519", "-N", "a passphrase", "-a", "1", "-f", path)
    else:
        path.write_bytes((keys / "ann.pub").read_bytes() if kind == "public" else b"")
    before = path.read_bytes()
    words = "it has a passphrase" if kind == "locked" else "it is not a private key"
    with pytest.raises(tf.serve.ServeError, match=f"cannot use the host key .*key: {words}"):
        await tf.serve.ssh(Probe, 0, host_key=path, public=True).__aenter__()
    assert path.read_bytes() == before


async def may_log_in(server, key):
    try:
        async with ssh_connection(server.port, client_keys=[key]):
            return True
    except asyncssh.PermissionDenied:
        return False


async def test_by_default_the_keys_are_the_users_own(home, keys):
    with pytest.raises(tf.serve.ServeError, match="nobody could log in"):
        await tf.serve.ssh(Probe, 0).__aenter__()
    (home / ".ssh").mkdir()
    for name, file in ("ann", "id_ed25519.pub"), ("eve", "authorized_keys"):
        shutil.copy(keys / f"{name}.pub", home / ".ssh" / file)
        async with tf.serve.ssh(Probe, 0) as server:
            let_in = [each for each in ("ann", "eve") if await may_log_in(server, keys / each)]
        assert let_in == [name]


async def test_the_keys_are_read_at_each_login_as_openssh_reads_them(home, keys):
    ann, eve = ((keys / f"{name}.pub").read_text().strip() for name in ("ann", "eve"))
    file = home / "team"
    file.write_text(eve)
    allowed = {
        ann: True,
        f"  {ann} with a long comment": True,
        f"# {ann}": False,
        f"#{ann}": False,
        f'from="127.0.0.1",no-port-forwarding {ann}': True,
        f'environment="A=b, \\"c\\"" {ann}': True,
        f'from="127.0.0.2" {ann}': False,
        f'FROM="127.0.0.2" {ann}': False,
        f'command="rrsync /backup" {ann}': False,
        f"restrict {ann}": False,
        f"restrict,pty {ann}": True,
        f"no-pty {ann}": False,
        f'expiry-time="20010101" {ann}': False,
        f'expiry-time="29990101Z" {ann}': True,
        f"verify-required {ann}": False,
        f"ssh-ed25519 AAAAdamaged\n{ann}": True,
    }
    async with tf.serve.ssh(Probe, 0, authorized_keys=file) as server:
        found = {}
        for line in allowed:
            file.write_text(f"{eve}\n{line}\n")
            found[line] = await may_log_in(server, keys / "ann")
        assert found == allowed
        for encoding in "utf-8-sig", "utf-16":
            file.write_text(f"{ann}\r\n", encoding)
            assert await may_log_in(server, keys / "ann")
        file.unlink()
        assert not await may_log_in(server, keys / "ann")


async def test_a_certificate_must_be_for_this_account(home, keys):
    (home / "team").write_text(f"cert-authority {(keys / 'eve.pub').read_text()}")
    for name in "ann", "ann.pub":
        shutil.copy(keys / name, home)
    async with tf.serve.ssh(Probe, 0, authorized_keys=home / "team") as server:
        for principal, expected in ("ann", False), (getpass.getuser(), True):
            keygen("-s", keys / "eve", "-I", "test", "-n", principal, home / "ann.pub")
            assert await may_log_in(server, home / "ann") == (
                expected or getpass.getuser() == "ann"
            )


async def test_a_connection_without_a_session_has_the_same_deadline(home):
    limits = tf.serve.Limits(login_time=0.5)
    async with (
        tf.serve.ssh(Probe, 0, public=True, limits=limits) as server,
        ssh_connection(server.port) as connection,
    ):
        await connection.wait_closed()


async def test_a_connection_has_one_session_and_a_small_environment(home, caplog):
    async with tf.serve.ssh(Probe, 0, public=True) as server:
        async with watching(server.url) as ann:
            with pytest.raises(asyncssh.ChannelOpenError):
                await ann.channel.get_connection().create_process(term_type="xterm")
        async with ssh_connection(server.port) as connection:
            with pytest.raises((asyncssh.Error, ConnectionError)):
                await connection.create_process(env={f"V{n}": "x" * 100 for n in range(1000)})
        assert "its environment is too large" in caplog.text


async def test_a_terminals_name_is_never_a_path(home):
    app = Probe()
    async with (
        tf.serve.ssh(lambda: app, 0, public=True) as server,
        watching(server.url, term="../../x") as ann,
    ):
        await ann.sees("size")
        assert app.label.plane.pile.capabilities.term == "xterm"
