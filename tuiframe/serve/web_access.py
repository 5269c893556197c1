"""Who may load the page, and who may connect from it."""

from __future__ import annotations

import hmac
import re
import secrets
import socket
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote, urlsplit

from tuiframe.serve.addresses import as_address, is_loopback
from tuiframe.serve.errors import ServeError
from tuiframe.serve.private_files import FilePath, kept_secret
from tuiframe.serve.viewers import printable

_TOKEN = re.compile(r"[\w.~+/=-]{16,512}", re.ASCII)
_DEFAULT_PORTS = {"http": 80, "https": 443}


class Address(NamedTuple):
    """An http or https URL of a folder, in the form that browsers send."""

    scheme: str
    host: str
    port: int
    path: str

    @classmethod
    def parse(cls, url: str) -> Address | None:
        """None unless it is such a URL, with no user, query or fragment."""
        try:
            parts = urlsplit(url.strip())
            host = (parts.hostname or "").encode("idna").decode()
            port = parts.port or _DEFAULT_PORTS[parts.scheme]
        except (ValueError, KeyError):
            return None
        extras = parts.query or parts.fragment or "@" in parts.netloc
        if extras or parts.scheme not in _DEFAULT_PORTS or not re.fullmatch(r"[\w.:-]+", host):
            return None
        return cls(parts.scheme, host, port, quote(parts.path.rstrip("/"), "/%@~+:=") + "/")

    def __str__(self) -> str:
        host = f"[{self.host}]" if ":" in self.host else self.host
        port = "" if self.port == _DEFAULT_PORTS[self.scheme] else f":{self.port}"
        return f"{self.scheme}://{host}{port}{self.path}"


def checked_address(url: str, name: str) -> Address:
    """The URL that the option `name` gives."""
    if not isinstance(url, str) or (address := Address.parse(url)) is None:
        example = "https://example.org/path/"
        raise ServeError(printable(f"the {name} must be an address like {example}, not {url!r}"))
    return address


def new_token(file: FilePath | None) -> str:
    """A random token, or the one in a file, which is made if there is none."""
    token = secrets.token_urlsafe(18)
    if file is None:
        return token
    return kept_secret(Path(file).expanduser(), "the token file", lambda: f"{token}\n", _token)


def _token(text: str) -> str:
    if not _TOKEN.fullmatch(token := text.strip()):
        raise ValueError("it must hold one word of 16 to 512 letters and digits")
    return token


class Access:
    """The checks of one server. `token` is None if it is public, and `url` is that of a proxy."""

    def __init__(self, token: str | None, host: str, url: Address | None) -> None:
        self.token, self._url = token, url
        self._names = {host.lower()} | ({url.host} if url else set())
        if not is_loopback(host):
            machine = socket.gethostname().lower()
            short = machine.partition(".")[0]
            self._names |= {machine, short, f"{short}.local"}

    def knows_host(self, header: str) -> bool:
        """Whether a request is meant for us. Another site may point its name at our address."""
        if (asked := Address.parse(f"http://{header}")) is None or asked.path != "/":
            return False
        host = asked.host.rstrip(".")
        return host in self._names or is_loopback(host) or as_address(host) is not None

    def knows_origin(self, origin: str, host_header: str) -> bool:
        """Whether a connection comes from our own page."""
        if (page := Address.parse(origin)) is None:
            return False
        if self._url is not None and page[:3] == self._url[:3]:
            return True
        if self._url is not None and page.host == self._url.host and ":" not in host_header:
            return False  # It is the proxy's site by another scheme, such as without TLS.
        return page == Address.parse(f"{page.scheme}://{host_header}")

    def accepts(self, token: object) -> bool:
        """Whether this is the token, or none is needed."""
        if self.token is None:
            return True
        given = token if isinstance(token, str) and token.isascii() else ""
        return hmac.compare_digest(given, self.token)
