"""Serves the page, its files and its WebSocket."""

from __future__ import annotations

import asyncio
import html
import logging
from importlib.resources import files
from string import Template

from aiohttp import hdrs, web
from aiohttp.http import HttpProcessingError

from tuiframe.engine.blocks import Blitter
from tuiframe.serve import assets
from tuiframe.serve.addresses import authority, is_loopback, reachable
from tuiframe.serve.listener import Gate, Listener
from tuiframe.serve.private_files import FilePath
from tuiframe.serve.server import Invitation, Service
from tuiframe.serve.viewers import Audience, log, printable
from tuiframe.serve.web_access import Access, checked_address, new_token
from tuiframe.serve.web_link import LONGEST_MESSAGE, WebLink

_ASSETS_WAIT = 15.0  # Seconds for which a page waits for npm, before it turns to the CDN.
_PAGE = files("tuiframe.serve") / "page"
_TYPES = {"css": "text/css", "js": "text/javascript", "svg": "image/svg+xml"}
_GLYPHS = {
    name: "".join(map(chr, Blitter[name.removesuffix("s").upper()].glyphs))
    for name in ("sextants", "octants", "braille")
}
_HEADERS = {
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-cache",
    "Server": "tuiframe",
}
# xterm.js writes style elements, and decodes sixels in WebAssembly.
_POLICY = (
    "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'{js}; "
    "style-src 'self' 'unsafe-inline'{css}; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)


class _BadRequests(logging.Filter):
    """Says in one line, and without quoting it, that a request was not HTTP."""

    def filter(self, record: logging.LogRecord) -> bool:
        if record.exc_info and isinstance(record.exc_info[1], HttpProcessingError):
            log.warning("a request was refused: it is not plain HTTP")
            return False
        return True


_http_log = log.getChild("http")
_http_log.addFilter(_BadRequests())


class WebService(Service):
    """The HTTP side of a server."""

    def __init__(
        self, *, token_file: FilePath | None, public: bool, url: str | None, cdn: str | None
    ) -> None:
        self._url = None if url is None else checked_address(url, "URL")
        self._cdn = str(checked_address(assets.CDN if cdn is None else cdn, "CDN"))
        self._token = None if public else new_token(token_file)
        self._own = {each.name: each.read_bytes() for each in _PAGE.iterdir() if each.is_file()}
        self._template = Template(self._own.pop("index.html").decode())
        self._fetching: asyncio.Task[dict[str, bytes]] | None = None
        self._server: web.Server | None = None

    async def start(
        self, audience: Audience, listener: Listener, host: str, port: int
    ) -> Invitation:
        self._audience, self._access = audience, Access(self._token, host, self._url)
        # No access log: it is the one place where a pasted address could be written down.
        server = self._server = web.Server(self._handle, access_log=None, logger=_http_log)
        address, port = await listener.open(host, port, lambda gate: server())
        self._fetching = asyncio.create_task(assets.load())
        url = str(self._url or f"http://{authority(reachable(host), port)}/")
        details = {"Open to": "everyone, without a token"}
        if self._token is not None:
            # A fragment is never sent in a request, so no log of any proxy and no referrer has it.
            url += f"#token={self._token}"
            details = {"Open to": "whoever has this address"}
        if self._url is not None:
            details["Proxy to"] = f"http://{authority(reachable(host), port)}/"
        if url.startswith("http:") and not is_loopback(address):
            details["Warning"] = "nothing is encrypted; beyond a network you trust, add a TLS proxy"
        return Invitation(address, port, url, ("Web", url), details)

    async def stop(self) -> None:
        if self._fetching is not None:
            self._fetching.cancel()
            await asyncio.wait([self._fetching])
        if self._server is not None:
            await self._server.shutdown(0.5)

    async def _handle(self, request: web.BaseRequest) -> web.StreamResponse:
        host, path = request.headers.get(hdrs.HOST, ""), request.rel_url.raw_path
        if not self._access.knows_host(host):
            return _refusal(request, f"the host {printable(host, 100)} is not this server's")
        if request.method not in (hdrs.METH_GET, hdrs.METH_HEAD):
            return _response(b"Only GET is allowed.\n", status=405, headers={"Allow": "GET, HEAD"})
        # A proxy may pass its prefix on, or strip it.
        prefix = self._url.path if self._url else "/"
        if f"{path}/" == prefix:
            return _response(b"", status=308, headers={"Location": f"./{prefix.split('/')[-2]}/"})
        name = path.removeprefix(prefix if path.startswith(prefix) else "/")
        if name == "socket.ws":
            return await self._connect(request, host)
        if not name:
            return await self._page()
        if content := self._own.get(name):
            return _response(content, _TYPES[name.rpartition(".")[2]])
        if content := self._fetched().get(name.replace("%40", "@")):
            forever = {"Cache-Control": "max-age=31536000, immutable"}
            return _response(content, _TYPES[name.rpartition(".")[2]], headers=forever)
        return _response(b"There is no such page.\n", status=404)

    def _fetched(self) -> dict[str, bytes]:
        task = self._fetching
        return task.result() if task and task.done() and not task.cancelled() else {}

    async def _page(self) -> web.Response:
        if self._fetching is not None and not self._fetching.done():
            patience = min(_ASSETS_WAIT, self._audience.limits.login_time / 2)
            await asyncio.wait([self._fetching], timeout=patience)
        base = "" if self._fetched() else self._cdn
        tags, sources = [], {"js": "", "css": ""}
        for asset in assets.ASSETS:
            url, kind = base + asset.path, asset.file.rpartition(".")[2]
            pinned = f'"{html.escape(url)}" integrity="sha384-{asset.sha384}" crossorigin'
            script = f"<script defer src={pinned}></script>"
            tags.append(script if kind == "js" else f'<link rel="stylesheet" href={pinned}>')
            sources[kind] += f" {url}" if base else ""
        source = "cdn" if base else "server"
        page = self._template.substitute(_GLYPHS, assets="\n".join(tags), source=source)
        policy = {"Content-Security-Policy": _POLICY.format(**sources)}
        return _response(page.encode(), "text/html", headers=policy)

    async def _connect(self, request: web.BaseRequest, host: str) -> web.StreamResponse:
        origin = request.headers.get(hdrs.ORIGIN, "")
        if not self._access.knows_origin(origin, host):
            return _refusal(
                request, f"the origin {printable(origin, 100) or '(none)'} is another's"
            )
        socket = web.WebSocketResponse(
            compress=False, autoping=False, max_msg_size=LONGEST_MESSAGE, timeout=1
        )
        gate = request.transport and request.transport.get_protocol()
        if not isinstance(gate, Gate) or not socket.can_prepare(request):
            return _response(
                b"This is for a WebSocket. A proxy must pass on Upgrade.\n", status=426
            )
        await socket.prepare(request)
        await WebLink(socket, gate, self._audience).run(self._access)
        return socket


def _response(
    body: bytes,
    kind: str = "text/plain",
    *,
    status: int = 200,
    headers: dict[str, str] | None = None,
) -> web.Response:
    all_headers = _HEADERS | (headers or {})
    response = web.Response(
        body=body, status=status, content_type=kind, charset="utf-8", headers=all_headers
    )
    response.force_close()  # Only a viewer may stay connected.
    return response


def _refusal(request: web.BaseRequest, reason: str) -> web.Response:
    advice = "If that is its public address, start it with --url."
    log.warning("%s was refused: %s. %s", request.remote, reason, advice)
    return _response(f"Refused: {reason}. {advice}\n".encode(), status=403)
