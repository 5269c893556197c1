"""Turns text, as it arrives, into the lines of a log."""

import re
from collections import deque
from collections.abc import Sequence
from copy import copy
from functools import lru_cache
from threading import RLock
from typing import Any, NamedTuple, TypeAlias
from weakref import WeakValueDictionary

import tuiframe as tf

LONGEST_LINE = 8192
"""A longer line is broken, so that a number of lines is a bound on memory."""

_SHORT = 256  # An open line is kept as it was written until it is this long.
_TO_FIRST_COLUMN = re.compile(r"\x1b\[[01]?G")  # Node.js writes this for a carriage return.
_LEADING_SEQUENCES = re.compile(r"(?:\x1b\[[0-?]*[@-~])*")
_SGR = re.compile(r"\x1b\[[0-9;:]*[mK]")
_AT_REST = tf.text.AnsiDecoder()
_DECODERS = WeakValueDictionary({tf.Text(" "): _AT_REST})  # By the look that they give a space.


class Encoded(NamedTuple):
    """A line with escape sequences. Most scroll by, and are never decoded."""

    raw: str
    decoder: tf.text.AnsiDecoder
    """It has the colours that held where the line began. It is shared, so only copies decode."""


class Record(NamedTuple):
    """A line from `logging`, whose colours depend on the theme in which it is drawn."""

    text: tf.TextLike
    level: int
    heads: tuple[int, int, int] | None
    """Where the time, the level and the logger's name end, if the line begins with them."""


Line: TypeAlias = str | tf.Text | Encoded | Record


def text_of(line: Line) -> tf.TextLike:
    """A line's text, without the colours of a record."""
    if isinstance(line, Encoded):
        return copy(line.decoder).decode(line.raw)
    return line.text if isinstance(line, Record) else line


def pieces(text: tf.TextLike) -> list[tf.TextLike]:
    """The lines of a text, none too long. A newline at its end starts no further one."""
    if isinstance(text, str) and len(text) <= LONGEST_LINE and text.isprintable():
        return [text]
    found: list[tf.TextLike] = []
    lines = text.split("\n")
    for line in lines[:-1] if len(lines) > 1 and not lines[-1] else lines:
        whole = line[:-1] if str(line).endswith("\r") else line
        found += [whole[at : at + LONGEST_LINE] for at in range(0, len(whole) or 1, LONGEST_LINE)]
    return found


class Transcript:
    """The newest lines that the log has yet to take, and the line that is still being written.

    It has a lock of its own, so that a thread that writes never waits for a frame to be drawn.
    """

    def __init__(self, limit: int) -> None:
        self.lock = RLock()
        self.lines: deque[Line] = deque(maxlen=limit)
        self.arrived = 0
        """How many lines came since the last `take`, those that were pushed out included."""
        self._open = ""
        self._decoder = _AT_REST

    def add(self, texts: Sequence[tf.TextLike], ansi: bool) -> None:
        """Add whole lines, before the open one."""
        with self.lock:
            if (self._decoder is _AT_REST or not ansi) and _are_ready(texts):
                self.put(texts)
                return
            for text in texts:
                self.add_one(text, ansi)

    def add_one(self, text: tf.TextLike, ansi: bool) -> None:
        """Add a whole line, or several. The lock must be held."""
        if isinstance(text, str):
            short = len(text) <= LONGEST_LINE
            if short and text.isprintable() and (self._decoder is _AT_REST or not ansi):
                self.lines.append(text)
                self.arrived += 1
                return
            if ansi and short and (sequences := _only_colors(text)) is not None:
                self.lines.append(Encoded(text, self._decoder))
                self.arrived += 1
                self._decoder = _after(self._decoder, sequences)
                return
            if ansi:
                text = self._decode(text)
        self.put(pieces(text))

    def put(self, lines: Sequence[Line]) -> None:
        """Add lines as they are. The lock must be held."""
        self.lines += lines
        self.arrived += len(lines)

    def write(self, text: str, ansi: bool) -> None:
        """Go on with the open line, as a terminal would: a carriage return starts it again."""
        with self.lock:
            text = self._open + text
            if ansi and "G" in text:
                text = _TO_FIRST_COLUMN.sub("\r", text)
            text = text.replace("\r\n", "\n")
            *whole, rest = text.split("\n")
            if "\r" in text or "\b" in text:
                for line in whole:
                    self.add_one(_overwritten(line, ansi), ansi)
                rest = self._shortened(rest, ansi) if len(rest) > _SHORT else rest
            else:
                self.add(whole, ansi)
            if len(rest) > LONGEST_LINE:
                cut = (len(rest) - 1) // LONGEST_LINE * LONGEST_LINE
                if ansi and (escape := rest.rfind("\x1b", cut - 256, cut)) > 0:
                    cut = escape
                self.add_one(rest[:cut], ansi)
                rest = rest[cut:]
            self._open = rest

    def end_line(self, ansi: bool) -> None:
        """Close the open line, if there is one, and forget the colours that were set."""
        with self.lock:
            if self._open:
                self.write("\n", ansi)
            self._decoder = _AT_REST

    def open_line(self, ansi: bool) -> tf.TextLike:
        """What there is so far of the line that is being written."""
        text = _overwritten(self._open, ansi)
        if not (ansi and text):
            return text
        return _without_bells(copy(self._decoder).decode(text, partial=True))

    def take(self) -> list[Line]:
        """Hand over the lines. The lock must be held."""
        lines, self.arrived = list(self.lines), 0
        self.lines.clear()
        return lines

    def _shortened(self, line: str, ansi: bool) -> str:
        """An open line without what is gone. Its last "\\r" or "\\b" may have yet to act."""
        last = max(line.rfind("\r"), line.rfind("\b"), 0)
        end = len(line[:last].rstrip("\r\b"))
        kept = _overwritten(line[:end], ansi)
        if ansi and (leading := _LEADING_SEQUENCES.match(kept)):
            self._decode(leading[0])  # The colours that they set still hold.
            kept = kept[leading.end() :]
        return kept + line[end:]

    def _decode(self, text: str) -> tf.TextLike:
        decoder = copy(self._decoder)
        decoded = decoder.decode(text)
        self._decoder = _shared(decoder)
        return _without_bells(decoded)


def _overwritten(line: str, ansi: bool) -> str:
    """What is left of a line. Without `ansi`, a carriage return removes sequences too."""
    return tf.text.overwrite(line if ansi else line.rstrip("\r").rpartition("\r")[2])


def _are_ready(texts: Sequence[Any]) -> bool:
    """Whether all are plain, single and short lines, so that none needs a step of its own."""
    if set(map(type, texts)) != {str} or max(map(len, texts)) > LONGEST_LINE:
        return False
    return "".join(texts).replace("\t", "").isprintable()


def _only_colors(text: str) -> str | None:
    """The escape sequences of a line, if they only set colours and it has no other controls."""
    sequences = _SGR.findall(text)
    plain = text.replace("\x1b", "").replace("\t", "").isprintable()
    return "".join(sequences) if plain and len(sequences) == text.count("\x1b") else None


@lru_cache(maxsize=256)
def _after(decoder: tf.text.AnsiDecoder, sequences: str) -> tf.text.AnsiDecoder:
    twin = copy(decoder)
    twin.decode(sequences)
    return _shared(twin)


def _shared(decoder: tf.text.AnsiDecoder) -> tf.text.AnsiDecoder:
    """One decoder for each set of colours, so that `_after` meets the same few again and again."""
    return _DECODERS.setdefault(decoder.decode(" "), decoder)


def _without_bells(text: tf.Text) -> tf.Text:
    return tf.Text().join(text.split("\a")) if "\a" in text else text
