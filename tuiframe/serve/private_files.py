"""Reads the files that say who may come in, and makes the secret ones."""

import codecs
import os
from collections.abc import Callable
from pathlib import Path
from typing import TypeAlias, TypeVar

from tuiframe.serve.errors import ServeError
from tuiframe.serve.viewers import log, printable

T = TypeVar("T")
FilePath: TypeAlias = str | os.PathLike[str]

_LARGEST = 16 << 20


def read_text(path: Path, what: str) -> str:
    """A file's text, however an editor or a shell has saved it. `what` names it in errors."""
    try:
        with path.open("rb") as file:
            data = file.read(_LARGEST)
    except OSError as error:
        raise failure(f"cannot read {what}", path, error) from None
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = data.decode("utf-16" if wide else "utf-8-sig", errors="replace")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def kept_secret(path: Path, what: str, make: Callable[[], str], parse: Callable[[str], T]) -> T:
    """The secret in a file, which is made with the mode 0600 if there is none, and never replaced.

    `parse` raises a `ValueError` that says what is wrong with the text.
    """
    if not os.path.lexists(path):
        try:
            _create(path, make().encode())
        except OSError as error:
            raise failure(f"cannot make {what}", path, error) from None
    try:
        secret = parse(read_text(path, what))
    except ValueError as error:
        raise failure(f"cannot use {what}", path, str(error)) from None
    if os.name == "posix" and path.is_file() and path.stat().st_mode & 0o077:
        log.warning("other users can read %s %s; run chmod 600 on it", what, printable(str(path)))
    return secret


def _create(path: Path, content: bytes) -> None:
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    try:
        descriptor = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600)
    except FileExistsError:  # Another server has just made it.
        return
    try:
        with open(descriptor, "wb") as file:
            file.write(content)
            file.flush()
            os.fsync(descriptor)
    except OSError:
        path.unlink()
        raise


def failure(what: str, path: Path, cause: OSError | str) -> ServeError:
    """The error for a file that cannot be used."""
    reason = cause if isinstance(cause, str) else (cause.strerror or str(cause)).lower()
    return ServeError(printable(f"{what} {path}: {reason}", 2000))
