"""Escape sequences that carry text. No text can end its sequence or start another."""

import re
from binascii import b2a_base64
from typing import Literal, TypeAlias

from tuiframe._messages import quote

CursorShape: TypeAlias = Literal["default", "block", "underline", "bar"]

BELL = b"\a"

_BLINKING_SHAPES = {"block": 1, "underline": 3, "bar": 5}
# Terminals give up on a long string and print the rest of it.
_LONGEST_TITLE = 255
_LONGEST_URL = 2083


def title(text: str) -> bytes:
    """Set the window's title. Controls become spaces, and 255 characters are kept."""
    safe = re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text[:_LONGEST_TITLE])
    return b"\x1b]2;%b\x1b\\" % safe.encode(errors="replace")


def copy(text: str) -> bytes:
    """Put text on the clipboard."""
    return b"\x1b]52;c;%b\x1b\\" % b2a_base64(text.encode(errors="replace"), newline=False)


def link(url: str | None) -> bytes:
    """Start a link, or end one with None. A URL too long for terminals gives no link."""
    raw = (url or "").encode(errors="replace")
    safe = re.sub(rb"[^!-~]", lambda match: b"%%%02X" % match[0][0], raw)
    return b"\x1b]8;;%b\x1b\\" % (safe if len(safe) <= _LONGEST_URL else b"")


def cursor_shape(shape: CursorShape, blink: bool) -> bytes:
    """Set the cursor's shape. "default" is the user's own, whatever `blink` says."""
    if shape == "default":
        return b"\x1b[0 q"
    if shape not in _BLINKING_SHAPES:
        raise ValueError(
            f"a cursor's shape is 'default', 'block', 'underline' or 'bar', not {quote(shape)}"
        )
    return b"\x1b[%d q" % (_BLINKING_SHAPES[shape] + (not blink))
