"""xterm.js, which is not part of this package: its files are pinned by hash, and fetched once."""

from __future__ import annotations

import asyncio
import base64
import hashlib
import os
import shutil
import tarfile
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import platformdirs
import psutil

from tuiframe.serve.viewers import log, printable

CDN = "https://cdn.jsdelivr.net/npm/"
_NPM_TIMEOUT = 120


class Asset(NamedTuple):
    """A file of an npm package. `sha384` is in base64, as a browser checks it."""

    package: str
    file: str
    sha384: str

    @property
    def path(self) -> str:
        """Where it is below a CDN's address, the page's, or the cache."""
        return f"{self.package}/{self.file}"

    def matches(self, content: bytes) -> bool:
        """Whether these are the pinned bytes."""
        return base64.b64encode(hashlib.sha384(content).digest()).decode() == self.sha384


ASSETS = (
    Asset(
        "@xterm/xterm@6.0.0",
        "css/xterm.css",
        "n2n7twoohnW+d3myBKaUgl7DSiwidw6MkQy9oesGzkPpMjejKRR3XlnD+5yCdtBD",
    ),
    Asset(
        "@xterm/xterm@6.0.0",
        "lib/xterm.js",
        "f/1U6Z9wM4D71a5eRXEZnyOTMOvjqxr2XLwh+Go1OvIl3L3tOcvUrzudnhbECwl4",
    ),
    Asset(
        "@xterm/addon-image@0.9.0",
        "lib/addon-image.js",
        "A0PSF1Lj/V7OlfamYmcJj3t0ncwvdrr98hHE84Byzdlov+oKltItc43WKEcQZUb5",
    ),
    Asset(
        "@xterm/addon-unicode-graphemes@0.4.0",
        "lib/addon-unicode-graphemes.js",
        "Gef8dZJ2AgQlFvUbRK+DK87JQ1p3YLsiGhcBO4z8/mYrDgeoVvbHcVVDUU+8mOh7",
    ),
    Asset(
        "@xterm/addon-webgl@0.19.0",
        "lib/addon-webgl.js",
        "8/2DNT7OeuMQVc7wBPoMHAQ+NmEoYSx27k7IdbsItiomGC5D9+LTrbo8jtY6YZv8",
    ),
)


class _FetchError(Exception):
    """Why npm did not give the files."""


async def load() -> dict[str, bytes]:
    """Every file by its path, from the cache or else from npm. Empty if neither has them."""
    cache = platformdirs.user_cache_path("tuiframe", appauthor=False) / "xterm"
    with suppress(OSError):
        files = {asset.path: (cache / asset.path).read_bytes() for asset in ASSETS}
        if all(asset.matches(files[asset.path]) for asset in ASSETS):
            return files
    try:
        files = await _fetch()
    except (_FetchError, OSError, EOFError, tarfile.TarError) as error:
        log.warning("pages will load xterm.js from a CDN: %s", printable(str(error)))
        return {}
    try:
        for path, content in files.items():
            # A file that is left half written fails its hash, and is fetched again.
            (cache / path).parent.mkdir(parents=True, exist_ok=True)
            (cache / path).write_bytes(content)
    except OSError as error:
        log.warning("xterm.js will be fetched again at the next start: %s", error)
    return files


async def _fetch() -> dict[str, bytes]:
    if (npm := shutil.which("npm")) is None:
        raise _FetchError("npm is not installed")
    log.info("fetching xterm.js with npm, once")
    packages = dict.fromkeys(asset.package for asset in ASSETS)
    with tempfile.TemporaryDirectory(prefix="tuiframe-", ignore_cleanup_errors=True) as folder:
        # npm takes its settings from the nearest project. Without one it would look in /tmp.
        Path(folder, "package.json").write_text("{}")
        options = (
            "--ignore-scripts",
            "--fetch-retries=0",
            "--loglevel=error",
            "--update-notifier=false",
        )
        await _run([npm, "pack", *options, *packages], folder)
        return {asset.path: _extract(asset, Path(folder)) for asset in ASSETS}


async def _run(command: list[str], folder: str) -> None:
    process = await asyncio.create_subprocess_exec(
        *command,
        cwd=folder,
        stdin=asyncio.subprocess.DEVNULL,
        stdout=asyncio.subprocess.DEVNULL,
        stderr=asyncio.subprocess.PIPE,
    )
    try:
        async with asyncio.timeout(_NPM_TIMEOUT):
            _, errors = await process.communicate()
    except TimeoutError:
        raise _FetchError(f"npm took more than {_NPM_TIMEOUT} s") from None
    finally:
        if process.returncode is None:
            with suppress(psutil.Error):
                npm = psutil.Process(process.pid)  # It is often a script that starts node.
                for each in (*npm.children(recursive=True), npm):
                    with suppress(psutil.Error):
                        each.kill()
            await process.communicate()
    if process.returncode:
        first = os.fsdecode(errors).strip().partition("\n")[0]
        raise _FetchError(f"npm failed: {first or f'its status is {process.returncode}'}")


def _extract(asset: Asset, folder: Path) -> bytes:
    name = asset.package.lstrip("@").replace("/", "-").replace("@", "-")
    content = b""
    with tarfile.open(folder / f"{name}.tgz") as archive, suppress(KeyError):
        if file := archive.extractfile(f"package/{asset.file}"):
            content = file.read()
    if not asset.matches(content):
        raise _FetchError(f"{asset.path} from npm does not have its pinned hash")
    return content
