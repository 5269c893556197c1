"""The web server's checks, its files, and how it gets xterm.js. test_browser.py has the page."""

import base64
import hashlib
import io
import re
import sys
import tarfile
from urllib.parse import urlsplit

import aiohttp
import pytest

import tuiframe as tf
from tests.support.serving import Probe, until, watching
from tuiframe.serve import assets

pytestmark = pytest.mark.usefixtures("home")
PROXY = "https://ops.example/team/dash/"


async def get(server, path="/", **headers):
    async with (
        aiohttp.ClientSession(f"http://127.0.0.1:{server.port}") as session,
        session.get(path, headers=headers, allow_redirects=False) as response,
    ):
        return response.status, response.headers, await response.text()


@pytest.mark.parametrize("fragment", ["", "#token=", "#token=wrong", "#token=é"])
async def test_without_the_token_no_app_is_made(fragment, caplog):
    async with (
        tf.serve.web(lambda: 1 / 0, 0) as server,
        watching(server.url.partition("#")[0] + fragment) as eve,
    ):
        await eve.is_closed()
        assert (eve.kind, eve.output) == ("refused", b"")
        assert "its token is missing or wrong" in caplog.text
        assert "ZeroDivisionError" not in caplog.text


async def test_a_public_server_has_no_token():
    async with tf.serve.web(Probe, 0, public=True) as server, watching(server.url) as ann:
        assert server.url == f"http://127.0.0.1:{server.port}/"
        await ann.sees("size")


async def test_the_token_is_new_each_time_unless_a_file_keeps_it(home):
    tokens = []
    for file in None, None, home / "token", home / "token":
        async with tf.serve.web(Probe, 0, token_file=file) as server:
            tokens.append(urlsplit(server.url).fragment)
    assert len(set(tokens)) == 3
    assert tokens[2] == tokens[3] == f"token={(home / 'token').read_text().strip()}"
    assert (home / "token").stat().st_mode & 0o777 == 0o600


async def test_the_token_is_in_no_log_and_no_response(caplog):
    caplog.set_level("DEBUG")
    async with tf.serve.web(Probe, 0) as server, watching(server.url) as ann:
        token = server.url.partition("=")[2]
        await ann.sees("size")
        responses = [await get(server, path) for path in ("/", f"/?token={token}", f"/{token}")]
    assert token not in caplog.text + repr(responses)


async def test_the_page_has_a_policy_and_sends_no_referrer():
    async with tf.serve.web(Probe, 0) as server:
        status, headers, _ = await get(server)
        assert (status, headers["Referrer-Policy"]) == (200, "no-referrer")
        policy = dict(part.split(None, 1) for part in headers["Content-Security-Policy"].split(";"))
        assert policy["default-src"] == policy["frame-ancestors"] == "'none'"
        assert "unsafe-inline" not in policy["script-src"]
        assert (await get(server, "/page.js"))[1]["Content-Type"].startswith("text/javascript")
        for path in "/index.html", "/..%2fentry.py", "/page/page.js":
            assert (await get(server, path))[0] == 404


@pytest.mark.parametrize(
    ("host", "status"),
    [
        *[(host, 200) for host in ("localhost:9", "[::1]:9", "127.0.0.1", "OPS.example:443")],
        *[(host, 403) for host in ("other.example", "localhost.other.example", "", "a@localhost")],
    ],
)
async def test_the_host_is_checked(host, status):
    async with tf.serve.web(Probe, 0, url=PROXY) as server:
        assert (await get(server, Host=host))[0] == status


@pytest.mark.parametrize(
    ("origin", "host", "allowed"),
    [
        ("https://ops.example", "ops.example", True),
        ("https://ops.example", "127.0.0.1:8000", True),
        ("http://localhost:9000", "localhost:9000", True),
        ("http://ops.example", "ops.example", False),
        ("https://ops.example:8443", "ops.example", False),
        ("http://localhost:9001", "localhost:9000", False),
        ("https://other.example", "ops.example", False),
        ("http://other.example", "other.example", False),
        ("null", "localhost", False),
        (None, "localhost", False),
    ],
)
async def test_the_origin_is_checked(origin, host, allowed):
    async with tf.serve.web(Probe, 0, url=PROXY, public=True) as server:
        viewing = watching(
            f"http://127.0.0.1:{server.port}/", origin=origin, headers={"Host": host}
        )
        if allowed:
            async with viewing as ann:
                await ann.sees("size")
        else:
            with pytest.raises(aiohttp.WSServerHandshakeError, match="403"):
                await viewing.__aenter__()


async def test_a_proxy_may_strip_its_prefix_or_pass_it_on():
    async with tf.serve.web(Probe, 0, url=PROXY.rstrip("/")) as server:
        assert server.url.startswith(f"{PROXY}#token=")
        for path in "/", "/page.css", "/team/dash/", "/team/dash/page.css":
            assert (await get(server, path))[0] == 200
        status, headers, _ = await get(server, "/team/dash")
        assert (status, headers["Location"]) == (308, "./dash/")


@pytest.mark.parametrize(
    "message",
    [
        {"drawn": 10**6},
        {"drawn": "1"},
        {"drawn": 0.5},
        {"size": [-1, 5]},
        {"size": [1]},
        {"size": None},
        {},
        [],
        7,
        "x" * 5000,
        b"x" * 100_000,
    ],
    ids=lambda message: repr(message)[:20],
)
async def test_a_message_that_the_page_never_sends_ends_that_viewer(message, caplog):
    async with tf.serve.web(Probe, 0) as server, watching(server.url) as eve:
        await eve.sees("size")
        eve.say(message)
        await until(lambda: not server.viewers)
        assert re.search("was dropped|connection of 127.0.0.1 failed", caplog.text)
        assert "Traceback" not in caplog.text


# A stand-in for npm, and for the package that it fetches.

SCRIPT = b"// a terminal"
NPM = """#!{python}
import shutil, sys
open({home!r} + "/calls", "a").write(" ".join(sys.argv[1:]) + "\\n")
shutil.copy({home!r} + "/made-up-1.0.0.tgz", ".")
"""


@pytest.fixture
def npm(home, monkeypatch):
    """Call it with the content that npm is to deliver."""
    digest = base64.b64encode(hashlib.sha384(SCRIPT).digest()).decode()
    monkeypatch.setattr(assets, "ASSETS", [assets.Asset("@made/up@1.0.0", "lib/up.js", digest)])

    def install(content):
        (home / "bin").mkdir()
        (home / "bin" / "npm").write_text(NPM.format(python=sys.executable, home=str(home)))
        (home / "bin" / "npm").chmod(0o755)
        if content is not None:
            with tarfile.open(home / "made-up-1.0.0.tgz", "w:gz") as archive:
                member = tarfile.TarInfo("package/lib/up.js")
                member.size = len(content)
                archive.addfile(member, io.BytesIO(content))

    return install


async def test_npm_fetches_once_with_scripts_off_and_again_if_the_cache_is_damaged(npm, home):
    npm(SCRIPT)
    for start, calls in enumerate([1, 1, 2]):
        if start == 2:
            next((home / "cache").rglob("up.js")).write_text("damaged")
        async with tf.serve.web(Probe, 0) as server:
            _, headers, page = await get(server)
            assert 'src="@made/up@1.0.0/lib/up.js" integrity="sha384-' in page
            assert "http" not in headers["Content-Security-Policy"]
            assert (await get(server, "/@made/up@1.0.0/lib/up.js"))[2] == SCRIPT.decode()
        assert len(lines := (home / "calls").read_text().splitlines()) == calls
    assert re.fullmatch(r"pack --ignore-scripts .* @made/up@1.0.0", lines[0])


@pytest.mark.parametrize(
    ("content", "reason"),
    [(b"// another", "does not have its pinned hash"), (None, "npm failed"), ("", "not installed")],
)
async def test_otherwise_the_page_names_the_same_files_on_a_cdn(npm, home, caplog, content, reason):
    if content != "":
        npm(content)
    async with tf.serve.web(Probe, 0, cdn="https://cdn.example/npm") as server:
        _, headers, page = await get(server)
        url = "https://cdn.example/npm/@made/up@1.0.0/lib/up.js"
        assert f'src="{url}" integrity="sha384-{assets.ASSETS[0].sha384}"' in page
        assert f"{url};" in headers["Content-Security-Policy"]
        assert (await get(server, "/@made/up@1.0.0/lib/up.js"))[0] == 404
    assert reason in caplog.text
    assert not list(home.rglob("up.js"))
