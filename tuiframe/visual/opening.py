"""Finds out what a file holds, and hands it to the right decoder."""

from __future__ import annotations

import io
import os
import re
from importlib.util import find_spec
from typing import BinaryIO

from tuiframe.visual.decoded_frame import DecodedFrame
from tuiframe.visual.errors import MediaError
from tuiframe.visual.reader import Decoder, Reader
from tuiframe.visual.stills import open_picture

_URL = re.compile(r"[a-zA-Z][a-zA-Z0-9+.-]+://")
# Only for messages: they say what a file was meant to be when no decoder takes it.
_PICTURE = re.compile(
    rb"\x89PNG|\xff\xd8\xff|GIF8|II\*\0|MM\0\*|RIFF....WEBP|....ftypavi[fs]", re.S
)
_VIDEO = re.compile(
    rb"\x1aE\xdf\xa3|....(ftyp|moov|mdat)|RIFF....AVI |OggS|FLV\x01|\0\0\x01[\xb3\xba]|0&\xb2u"
    rb"|YUV4MPEG|G.{187}G.{187}G",
    re.S,
)


def open_media(
    file: str | os.PathLike[str] | BinaryIO, *, url: bool
) -> tuple[DecodedFrame, Reader | None]:
    """A file's first picture, and a reader if more may follow."""
    if not isinstance(file, str | os.PathLike):
        if isinstance(file, io.TextIOBase) or not hasattr(file, "read"):
            hint = "; see Visual.from_bytes" if isinstance(file, bytes) else ""
            raise TypeError(f"expected a path or a binary file, not {type(file).__name__}{hint}")
        name = getattr(file, "name", None)
        return _open(file, None, name if isinstance(name, str) else "the data")
    name = os.fsdecode(file)
    if url and _URL.match(name):
        return _start(_open_movie(name, name, local=False), name)
    try:
        with open(name, "rb") as opened:
            return _open(opened, name, name)
    except OSError as error:
        hint = "; pass url=True to open a URL" if _URL.match(name) else ""
        raise MediaError(f"{name} cannot be read: {error.strerror or error}{hint}") from error


def _open(file: BinaryIO, path: str | None, name: str) -> tuple[DecodedFrame, Reader | None]:
    if not (hasattr(file, "seekable") and file.seekable()) or file.tell():
        file, path = io.BytesIO(file.read()), None
    head = file.read(512)
    if not head:
        raise MediaError(f"{name} is empty")
    picture = open_picture(file, name)
    if isinstance(picture, DecodedFrame):
        return picture, None
    if picture is not None:
        return _start(picture, name)
    if _PICTURE.match(head):
        raise MediaError(f"{name} is truncated or damaged: its header cannot be read")
    unknown = MediaError(f"{name} is not a picture or a video in any known format")
    if not _VIDEO.match(head) and find_spec("av") is None:
        raise unknown
    try:
        # The prefix keeps FFmpeg from reading a colon in the name as a protocol.
        source = file if path is None else f"file:{os.path.abspath(path)}"
        return _start(_open_movie(source, name, local=True), name)
    except MediaError as error:
        if _VIDEO.match(head) or error.__cause__ is None:
            raise
        raise unknown from error.__cause__


def _open_movie(source: str | BinaryIO, name: str, *, local: bool) -> Decoder:
    if find_spec("av") is None:
        raise MediaError(
            f'{name} is a video; install tuiframe\'s "video" extra to play it: '
            "pip install 'tuiframe[video]'"
        )
    from tuiframe.visual.movies import Movie

    return Movie(source, name, local=local)


def _start(decoder: Decoder, name: str) -> tuple[DecodedFrame, Reader]:
    try:
        if (first := decoder.read()) is None:
            raise MediaError(f"{name} is truncated or damaged: no frame of it can be decoded")
    except BaseException:
        decoder.close()
        raise
    return first, Reader(decoder, first, name)
