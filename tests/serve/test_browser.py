"""The page, in headless Chromium. The browser can reach nothing but loopback."""

import asyncio
import io
import shutil
import ssl
import subprocess
from contextlib import AsyncExitStack, asynccontextmanager, suppress

import numpy as np
import pytest
import pytest_asyncio
from aiohttp import web
from PIL import Image
from playwright.async_api import async_playwright, expect

import tuiframe as tf
from tests.support.pty import TIMEOUT
from tests.support.serving import Probe, until
from tuiframe.serve import assets
from tuiframe.widgets import Button, Label, Picture, TextInput

CHROMIUM = shutil.which("chromium")
FLAGS = [
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--no-proxy-server",
    "--disable-quic",
    "--disable-background-networking",
    "--enable-unsafe-swiftshader",  # WebGL without a graphics card.
]
# WebGL is slow without a graphics card, so only the tests that look at pixels have it.
NO_WEBGL = """
const { getContext } = HTMLCanvasElement.prototype;
HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
  return kind.startsWith("webgl") ? null : getContext.call(this, kind, ...rest);
};"""
SLOW_DECODER = """
const { instantiate } = WebAssembly;
WebAssembly.instantiate = (...rest) =>
  new Promise((done) => setTimeout(done, 1500)).then(() => instantiate(...rest));"""
RED, GREEN, BLUE = (255, 0, 0), (0, 255, 0), (0, 0, 255)
pytestmark = [
    pytest.mark.heavy,
    pytest.mark.asyncio(loop_scope="module"),
    pytest.mark.skipif(not (CHROMIUM and shutil.which("npm")), reason="needs chromium and npm"),
]
expect.set_options(timeout=TIMEOUT * 1000)


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def xterm(tmp_path_factory):
    """The real files, which npm fetches into a cache of the tests' own."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        patch.setattr(assets, "CDN", "https://cdn.invalid/")
        files = await assets.load()
        assert files
        yield files


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def browser(xterm):
    async with (
        async_playwright() as playwright,
        await playwright.chromium.launch(executable_path=CHROMIUM, args=FLAGS) as running,
    ):
        yield running


@pytest_asyncio.fixture(loop_scope="module")
async def visit(browser):
    """Opens a URL. A script's error or a breach of the page's policy fails the test."""
    errors = []

    async def open_page(url, script=NO_WEBGL, **options):
        size = {"viewport": {"width": 720, "height": 300}, "color_scheme": "dark"}
        context = await stack.enter_async_context(await browser.new_context(**size | options))
        page = await context.new_page()
        await page.add_init_script(script)
        page.on("pageerror", errors.append)
        page.on("console", lambda line: "Security Policy" in line.text and errors.append(line.text))
        await page.goto(url)
        return page

    async with AsyncExitStack() as stack:
        yield open_page
    assert errors == []


def serve(apps, factory=Probe, port=0, **options):
    return tf.serve.web(lambda: apps.append(factory()) or apps[-1], port, quiet=True, **options)


async def started(apps, count=1):
    await until(lambda: len(apps) == count and apps[-1].running and apps[-1].stats.renders)
    return apps[-1]


async def cell(page, app, y, x):
    """Where the middle of a cell is on the page."""
    box = await page.locator(".xterm-screen").bounding_box()
    rows, cols = app.size
    return box["x"] + (x + 0.5) * box["width"] / cols, box["y"] + (y + 0.5) * box["height"] / rows


async def sees(page, check):
    """Wait until a function of the page's pixels is true."""
    async with asyncio.timeout(TIMEOUT):
        while True:
            shot = Image.open(io.BytesIO(await page.screenshot(scale="css")))
            if check(pixels := np.asarray(shot.convert("RGB"), int)):
                return pixels


def where(pixels, color):
    return (abs(pixels - color) < 12).all(axis=2)


async def notice(page, title):
    await expect(page.locator("#notice")).to_be_visible()
    await expect(page.locator("#notice h1")).to_have_text(title)


@asynccontextmanager
async def site(handler):
    """Another web server. It gives its address."""
    runner = web.ServerRunner(web.Server(handler))
    await runner.setup()
    await web.TCPSite(runner, "127.0.0.1", 0).start()
    try:
        yield f"http://127.0.0.1:{runner.addresses[0][1]}/"
    finally:
        await runner.cleanup()


async def test_it_fills_the_window_in_true_colour_with_the_apps_title(visit, apps):
    theme = tf.Theme.DARK.replace(background="#123457")
    async with serve(apps, lambda: Probe(title="<b>prod</b> é", theme=theme)) as server:
        page = await visit(server.url)
        app = await started(apps)
        await expect(page).to_have_title("<b>prod</b> é")
        await sees(page, lambda pixels: (pixels[60:] == (0x12, 0x34, 0x57)).all())
        for width, height in (1000, 500), (380, 400):
            before = app.size
            await page.set_viewport_size({"width": width, "height": height})
            await until(lambda before=before: app.size != before)
            box = await page.locator(".xterm-screen").bounding_box()
            assert 0 <= width - box["width"] < 20
            assert 0 <= height - box["height"] < 25
        assert app.size[1] >= 60  # On a phone the font is smaller.
        await page.keyboard.press("Shift+L")
        await sees(page, lambda pixels: (pixels[60:] == tf.Theme.LIGHT.background.rgb).all())


@pytest.mark.parametrize("scale", [1, 1.25])
async def test_a_picture_is_made_of_real_pixels_and_stays_in_its_cells(visit, apps, scale):
    disc = np.hypot(*np.ogrid[-100:100, -100:100])[..., None] < 90
    image = Image.fromarray(np.where(disc, RED, BLUE).astype(np.uint8))

    def make():
        picture = Picture(image, blitter="pixel", scale="stretch", width=60, height=12)
        return tf.App(tf.Column(tf.Row(picture, Label("")), Label("")))

    async with serve(apps, make) as server:
        page = await visit(server.url, SLOW_DECODER, device_scale_factor=scale)
        app = await started(apps)
        await page.locator(".xterm-image-layer").wait_for()
        pixels = await sees(page, lambda pixels: where(pixels, RED).sum() > 50_000)
        # Cells have at most two steps across and four down.
        assert len(set(where(pixels, RED).argmax(axis=1))) > 60
        assert app.screen.plane.pile.capabilities.cell_size[0] == round(
            (await page.locator(".xterm-screen").bounding_box())["height"] / app.size[0] * scale
        )
        ys, xs = where(pixels, BLUE).nonzero()
        right, bottom = await cell(page, app, 11.5, 59.5)
        assert abs(xs.max() + 1 - right) <= 2
        assert abs(ys.max() + 1 - bottom) <= 2


async def test_block_glyphs_fill_their_cells_whatever_the_fonts(visit, apps):
    # The lowest third of 30 cells, and the second quarter of 30 more.
    text = tf.Text("\U0001fb2d" * 30, fg="#ff0000") + tf.Text("\U0001cd06" * 30, fg="#00ff00")
    async with serve(apps, lambda: tf.App(Label(text))) as server:
        page = await visit(server.url, "", device_scale_factor=2)
        app = await started(apps)
        pixels = await sees(page, lambda pixels: where(pixels, GREEN).any())
        left, top = await cell(page, app, -0.5, -0.5)
        right, bottom = await cell(page, app, 0.5, 29.5)
        for color, start, end in (RED, 2 / 3, 1), (GREEN, 1 / 4, 1 / 2):
            ys, xs = where(pixels, color).nonzero()
            assert len(xs) == (np.ptp(xs) + 1) * (np.ptp(ys) + 1)
            assert abs(np.ptp(xs) + 1 - (right - left)) <= 1
            assert abs(ys.min() - top - start * (bottom - top)) <= 1
            assert abs(ys.max() + 1 - top - end * (bottom - top)) <= 1


@pytest.mark.parametrize("script", ["", NO_WEBGL], ids=["webgl", "plain"])
async def test_typing_and_clicking(visit, apps, script):
    field, pressed = TextInput(), []
    button = Button("Deploy", on_press=lambda: pressed.append(field.value))
    async with serve(apps, lambda: tf.App(tf.Column(field, button))) as server:
        page = await visit(server.url, script)
        app = await started(apps)
        await expect(page.locator("#notice")).to_be_hidden()
        await page.keyboard.type("héllo 世界!")
        await page.keyboard.press("Backspace")
        await until(lambda: field.value == "héllo 世界")
        await page.mouse.click(*await cell(page, app, *button.plane.translate(0, 3)))
        await until(lambda: pressed == ["héllo 世界"])
        assert field.plane.pile.capabilities.sextants == (not script)
        if script:
            await expect(page.locator(".xterm-rows")).to_contain_text("Deploy")


async def test_keys_with_modifiers(visit, apps):
    async with serve(apps) as server:
        page = await visit(server.url)
        app = await started(apps)
        for key in "Shift+Enter", "Control+k", "Alt+x", "Shift+Tab", "F2", "Escape":
            await page.keyboard.press(key)
            name = key.lower().replace("control", "ctrl")
            await until(
                lambda name=name: str(app.label.text).endswith(f"last {name}"),
                lambda: app.label.text,
            )


async def test_copy_and_paste(visit, apps):
    async def clipboard_holds(text):
        async with asyncio.timeout(TIMEOUT):
            while await page.evaluate("navigator.clipboard.readText()") != text:
                await asyncio.sleep(0.02)

    async def paste(text):
        await page.evaluate("text => navigator.clipboard.writeText(text)", text)
        await page.keyboard.press("Control+v")

    async with serve(apps, limits=tf.serve.Limits(paste_size=50_000)) as server:
        page = await visit(server.url, permissions=["clipboard-read", "clipboard-write"])
        app = await started(apps)
        await page.keyboard.press("Shift+C")
        await clipboard_holds("copied é")
        await paste("two\nlines \x1b[201~E" + "é" * 20_000)
        await until(lambda: app.pastes)
        assert app.pastes[0].text == "two\nlines ␛[201~E" + "é" * 20_000
        await paste("x" * 50_001)
        await expect(page.locator("#toast")).to_contain_text("the limit is 50,000")

        # Shift and the mouse select in the browser, and Ctrl+C then copies instead of quitting.
        await page.keyboard.down("Shift")
        await page.mouse.move(*await cell(page, app, 0, -0.3))
        await page.mouse.down()
        await page.mouse.move(*await cell(page, app, 0, 3.3))
        await page.mouse.up()
        await page.keyboard.up("Shift")
        await page.keyboard.press("Control+c")
        await clipboard_holds("size")
        assert (len(app.pastes), app.running) == (1, True)

        # Without TLS, another machine's page has no `navigator.clipboard`.
        await page.evaluate("navigator.clipboard.writeText = undefined")
        await page.keyboard.press("Shift+C")
        await clipboard_holds("copied é")


async def test_only_safe_links_open_and_with_no_referrer(visit, apps):
    requests = []

    async def handler(request):
        requests.append(request.headers)
        return web.Response(text="linked")

    async with site(handler) as address:
        urls = "javascript:alert(1)", "file:///nowhere", "data:text/html,x", address
        labels = [Label(tf.Text("a link", link=url)) for url in urls]
        async with serve(apps, lambda: tf.App(tf.Column(*labels))) as server:
            page = await visit(server.url)
            app = await started(apps)
            for y, url in enumerate(urls):
                async with asyncio.timeout(TIMEOUT):
                    while await page.locator("#terminal").get_attribute("title") != url:
                        await page.mouse.move(*await cell(page, app, 9, 9))
                        await page.mouse.move(*await cell(page, app, y, 2))
                await page.mouse.click(*await cell(page, app, y, 2))
                await expect(page.locator("#toast")).to_contain_text("was not opened")
            await until(lambda: requests and len(page.context.pages) > 1)
            assert "Referer" not in requests[0]
            assert [each.url for each in page.context.pages[1:]] == [address]
            assert await page.context.pages[1].evaluate("window.opener") is None


async def test_it_is_refused_without_the_token(visit, apps):
    async with serve(apps) as server:
        page = await visit(server.url.partition("#")[0])
        await notice(page, "The token is missing or wrong")
        assert apps == []
        await page.goto(server.url)
        await started(apps)


async def test_another_origin_can_neither_connect_nor_frame_it(browser, apps, caplog):
    async def handler(request):
        return web.Response(text=f'<iframe src="{server.url}"></iframe>', content_type="text/html")

    connect = """(url) => new Promise((done) => {
      const socket = new WebSocket(url);
      socket.onopen = () => done("opened");
      socket.onerror = () => done("refused");
    })"""
    async with serve(apps) as server, site(handler) as other, await browser.new_context() as tab:
        page = await tab.new_page()
        await page.goto(other)
        target = f"ws://127.0.0.1:{server.port}/socket.ws"
        assert await page.evaluate(connect, target) == "refused"
        assert f"the origin {other.rstrip('/')} is another's" in caplog.text
        assert await page.frames[1].locator("#terminal").count() == 0
        assert apps == []


async def test_it_says_when_the_connection_is_lost_and_reconnects(visit, apps, tmp_path):
    async with serve(apps, token_file=tmp_path / "token") as server:
        page = await visit(server.url)
        await started(apps)
    await notice(page, "Connection lost")
    async with serve(apps, port=server.port, token_file=tmp_path / "token"):
        app = await started(apps, 2)
        await expect(page.locator("#notice")).to_be_hidden()
        await page.keyboard.type("ab")
        await until(lambda: app.keys == "ab")
    async with serve(apps, port=server.port):
        await notice(page, "This address has expired")


async def test_an_app_that_ends_is_started_again_only_on_request(visit, apps):
    async with serve(apps, limits=tf.serve.Limits(viewers=1)) as server:
        page = await visit(server.url)
        for count, (key, title) in enumerate([("Q", "has ended"), ("E", "has stopped")], 1):
            await started(apps, count)
            await page.keyboard.press(key)
            await notice(page, f"The app {title}")
            assert server.viewers == 0
            await page.get_by_role("button", name="Start again").click()
        await started(apps, 3)
        await notice(await visit(server.url), "The server is full")


async def test_a_slow_page_skips_frames(visit, apps):
    async with serve(apps) as server:
        page = await visit(server.url)
        app = await started(apps)
        await expect(page.locator(".xterm-rows")).to_contain_text("size")
        before, count = app.stats.renders, 0
        busy = asyncio.create_task(
            page.evaluate("() => { for (const end = Date.now() + 2000; Date.now() < end; ); }")
        )
        while not busy.done():
            app.label.text = f"count {(count := count + 1)}."
            await asyncio.sleep(0.02)
        assert app.stats.renders - before < count / 3
        await expect(page.locator(".xterm-rows")).to_contain_text(f"count {count}.")


@pytest.mark.parametrize("strips", [True, False])
async def test_behind_a_proxy_that_ends_tls_under_a_prefix(visit, apps, tmp_path, strips):
    key, seen, tasks = tmp_path / "key.pem", [], []
    request = "req -x509 -newkey rsa:2048 -nodes -subj /CN=test -keyout key.pem -out cert.pem"
    subprocess.run(["openssl", *request.split()], cwd=tmp_path, check=True, capture_output=True)
    tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    tls.load_cert_chain(tmp_path / "cert.pem", key)

    async def copy(reader, writer):
        with suppress(OSError):
            while data := await reader.read(1 << 16):
                writer.write(data)
        writer.close()

    async def relay(reader, writer):
        tasks.append(asyncio.current_task())
        with suppress(asyncio.IncompleteReadError, OSError):
            seen.append(head := await reader.readuntil(b"\r\n\r\n"))
            if strips:  # And it names the server behind it as the host, as nginx does by default.
                head = head.replace(b" /team/ops/", b" /", 1)
                head = head.replace(f"Host: {public}".encode(), b"Host: 127.0.0.1:%d" % server.port)
            far_reader, far_writer = await asyncio.open_connection("127.0.0.1", server.port)
            far_writer.write(head)
            await asyncio.gather(copy(reader, far_writer), copy(far_reader, writer))
        writer.transport.abort()

    async with await asyncio.start_server(relay, "127.0.0.1", ssl=tls) as proxy:
        public = f"127.0.0.1:{proxy.sockets[0].getsockname()[1]}"
        async with serve(apps, url=f"https://{public}/team/ops/") as server:
            page = await visit(server.url, ignore_https_errors=True)
            app = await started(apps)
            await page.keyboard.type("ab")
            await until(lambda: app.keys == "ab")
            await page.context.close()
        await asyncio.wait(tasks)
    assert all(head.startswith(b"GET /team/ops/") for head in seen)
    assert server.url.partition("=")[2].encode() not in b"".join(seen)


@pytest.mark.parametrize("cdn", ["works", "is down", "changed a file"])
async def test_without_npm_the_files_come_from_a_cdn(visit, apps, xterm, home, cdn):
    async def handler(request):
        body = xterm[request.path.removeprefix("/npm/")]
        if cdn == "changed a file" and request.path.endswith("xterm.js"):
            body += b";window.changed = true"
        return web.Response(
            body=body,
            status=503 if cdn == "is down" else 200,
            content_type="text/css" if request.path.endswith("css") else "text/javascript",
            headers={"Access-Control-Allow-Origin": "*"},
        )

    async with site(handler) as mock, serve(apps, cdn=f"{mock}npm/") as server:
        page = await visit(server.url)
        if cdn == "works":
            await started(apps)
        else:
            await notice(page, "The terminal could not be loaded")
            await expect(page.locator("#notice")).to_contain_text("Install npm on the server")
            assert await page.evaluate("window.changed") is None
