"""Tells what a file is from its first bytes."""

from __future__ import annotations

import re

from tuiframe.visual.formats.boxes import brands

HEAD_SIZE = 4096

_PICTURES = {
    "PNG": rb"\x89PNG",
    "JPEG": rb"\xff\xd8\xff",
    "GIF": rb"GIF8[79]a",
    "TIFF": rb"II[*+]\0|MM\0[*+]",
    "WEBP": rb"RIFF....WEBP",
    "BMP": rb"BM.{12}[\x0c\x10\x28\x34\x38\x40\x6c\x7c]\0\0\0",
}
_VIDEO = (
    rb"\x1aE\xdf\xa3|....(ftyp|moov|mdat)|RIFF....AVI |OggS|FLV\x01|\0\0\x01[\xb3\xba]|0&\xb2u"
    rb"|YUV4MPEG|G.{187}G.{187}G"
)
_PROLOG = rb"(?:\xef\xbb\xbf)?(?>\s+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE(?>[^>\[]+|\[.*?\])*>)*+"
# FFmpeg would search these for a picture, and show whichever it found first.
_NOT_READ = {
    "a PDF document": rb"\s*(\xef\xbb\xbf)?%PDF-",
    "a PostScript document": rb"%!|\xc5\xd0\xd3\xc6",
    "an SVG drawing": _PROLOG + rb"<(\w+:)?svg\b",
    "a JPEG XL picture": rb"\xff\x0a|\0\0\0\x0cJXL ",
    "a JPEG XR picture": rb"II\xbc\x01",
    "a GIMP picture": rb"gimp xcf",
    "a DjVu document": rb"AT&TFORM",
    "a DICOM file": rb".{128}DICM",
    "a camera's raw file": rb"....ftypcrx |FUJIFILMCCD|II(RO|RS|U\0)|II\*\0....CR\x02|\0MRM|FOVb",
    "a ZIP archive, or a document that is one": rb"PK\x03\x04",
    "an Office document": rb"\xd0\xcf\x11\xe0",
    "an archive": rb".{257}ustar|Rar!\x1a|7z\xbc\xaf",
    "compressed with gzip": rb"\x1f\x8b\x08",
}
_SEQUENCES = (b"msf1", b"hevc", b"hevx")


def picture_format(head: bytes) -> str | None:
    """Pillow's name for the format of a picture, or "HEIC", if it is a usual one."""
    claimed = brands(head)
    if {b"avif", b"avis"} & {*claimed}:
        return "AVIF"
    if {b"heic", b"heix", b"mif1", b"mif2"} & {*claimed} and claimed[0] not in _SEQUENCES:
        return "HEIC"
    return _first_match(_PICTURES, head)


def is_video(head: bytes) -> bool:
    """Whether a file is in one of the usual containers of video."""
    return re.match(_VIDEO, head, re.S) is not None


def unread_kind(head: bytes) -> str | None:
    """What to call a file of a known kind that is not read here."""
    return _first_match(_NOT_READ, head)


def _first_match(patterns: dict[str, bytes], head: bytes) -> str | None:
    return next((name for name, start in patterns.items() if re.match(start, head, re.S)), None)
