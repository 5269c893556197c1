"""Finds out what a file holds, and hands it to the right decoder."""

from __future__ import annotations

import io
import os
import re
from importlib.util import find_spec
from typing import BinaryIO

from tuiframe.visual import signatures
from tuiframe.visual.decoded_frame import DecodedFrame
from tuiframe.visual.errors import MediaError, needs_extra
from tuiframe.visual.reader import Decoder, Reader
from tuiframe.visual.stills import open_picture

_URL = re.compile(r"[a-zA-Z][a-zA-Z0-9+.-]+://")


def open_media(
    file: str | os.PathLike[str] | BinaryIO, *, url: bool
) -> tuple[DecodedFrame, Reader | None]:
    """A file's first picture, and a reader if more may follow."""
    if not isinstance(file, str | os.PathLike):
        if isinstance(file, io.TextIOBase) or not hasattr(file, "read"):
            hint = "; see Visual.from_bytes" if isinstance(file, bytes) else ""
            raise TypeError(f"expected a path or a binary file, not {type(file).__name__}{hint}")
        name = getattr(file, "name", None)
        return _open_from_position(file, name if isinstance(name, str) else "the data")
    name = os.fsdecode(file)
    if url and _URL.match(name):
        return _open_movie(name, name, local=False)
    try:
        with open(name, "rb") as opened:
            if not opened.seekable():
                return _open_from_position(opened, name)
            return _open(opened, name, name)
    except OSError as error:
        hint = "; pass url=True to open a URL" if _URL.match(name) else ""
        raise MediaError(f"{name} cannot be read: {error.strerror or error}{hint}") from error


def _open_from_position(file: BinaryIO, name: str) -> tuple[DecodedFrame, Reader | None]:
    if not (hasattr(file, "seekable") and file.seekable()):
        return _open(io.BytesIO(file.read()), None, name)
    if not file.tell():
        return _open(file, None, name)
    # Either the picture begins here, or the file was written or looked into and not rewound.
    rest = file.read()
    try:
        return _open(io.BytesIO(rest), None, name)
    except MediaError:
        file.seek(0)
        head = file.read(signatures.HEAD_SIZE)
        if rest and not (signatures.picture_format(head) or signatures.is_video(head)):
            raise
    file.seek(0)
    return _open(io.BytesIO(file.read()), None, name)


def _open(file: BinaryIO, path: str | None, name: str) -> tuple[DecodedFrame, Reader | None]:
    head = file.read(signatures.HEAD_SIZE)
    if not head:
        raise MediaError(f"{name} is empty")
    kind = signatures.unread_kind(head)
    form = signatures.picture_format(head)
    # A plugin that the program has given Pillow may read what we do not.
    picture = None if kind and form else open_picture(file, form, name)
    if isinstance(picture, DecodedFrame):
        return picture, None
    if picture is not None:
        return _start(picture, name)
    if kind is not None:
        raise MediaError(f"{name} is {kind}, which tuiframe cannot show")
    unknown = MediaError(f"{name} is not a picture or a video in any known format")
    if not signatures.is_video(head) and find_spec("av") is None:
        raise unknown
    try:
        return _open_movie(file if path is None else path, name, local=True)
    except MediaError as error:
        if signatures.is_video(head) or error.__cause__ is None:
            raise
        raise unknown from error.__cause__


def _open_movie(
    source: str | BinaryIO, name: str, *, local: bool
) -> tuple[DecodedFrame, Reader | None]:
    if find_spec("av") is None:
        raise MediaError(f"{name} is a video; {needs_extra('play')}")
    from tuiframe.visual.movies import Movie

    movie = Movie(source, name, local=local)
    first, reader = _start(movie, name)
    if movie.is_still:
        reader.close()
        return DecodedFrame(first.pixels), None
    return first, reader


def _start(decoder: Decoder, name: str) -> tuple[DecodedFrame, Reader]:
    try:
        if (first := decoder.read()) is None:
            raise MediaError(f"{name} is truncated or damaged: no frame of it can be decoded")
    except BaseException:
        decoder.close()
        raise
    return first, Reader(decoder, first, name)
