"""Cuts a terminal's bytes into events and replies. It does no I/O and reads no clock."""

import codecs
import re
from collections.abc import Mapping
from typing import TypeAlias

from tuiframe.terminal import decode
from tuiframe.terminal.events import Event, Key, Paste
from tuiframe.terminal.keys import ALT, is_typable, make_key

Parsed: TypeAlias = Event | bytes
"""An event, or a sequence that is none: what follows its ESC, without a string's terminator."""

PASTE_LIMIT = 64 << 20
SEQUENCE_LIMIT = 64 << 10

ESCAPE_WAIT = 0.05
_SPLIT_REPLY_WAIT = 0.5
_AMBIGUOUS_WAIT = 1.0
_SEQUENCE_WAIT = 3.0

_ESC = 0x1B
_ESCAPE = Key("escape")
_STRING_OPENERS = b"]P_^X"
_PASTE_END = b"\x1b[201~"
_CTRL_C = (b"\x03", b"\x1b[99;5u", b"\x1b[27;5;99~")
# More than this after Alt+] or the like is not somebody typing.
_LONGEST_TYPING = 32
_MOST_KEYS_DOWN = 256

_DIGITS = re.compile(rb"\d*")
_CSI_BODY = re.compile(rb"[ -?]*")
_RXVT_SHIFTED = re.compile(rb"\d\d?\$")
_SS3_BODY = re.compile(rb"(?:1;)?\d{0,2}")
# ESC, the controls CAN and SUB that cancel, and Ctrl+C as the way out. BEL ends an OSC only.
_STRING_END = re.compile(rb"[\x1b\x18\x1a\x03]")
_OSC_END = re.compile(rb"[\x1b\x18\x1a\x03\x07]")
_REPLY_START = re.compile(rb"\]\d|P[ -?]|_G")
# A reply may also end with the 8-bit ST, bare or in UTF-8.
_REPLY_END = re.compile(rb"[\x1b\x18\x1a\x03\x07]|(?<![\x80-\xc1\xc3-\xff])\x9c")
_SEQUENCE_OPENERS = b"[O" + _STRING_OPENERS
_ESC_BYTE = re.compile(rb"\x1b")
_ALT_PREFIXED = re.compile(rb"\x1b\x1b(?:\[(?:[A-HZ]|\d\d?~)|O[A-DFHP-S])")
_ALT_PREFIX_SO_FAR = re.compile(rb"\x1b\x1b(?:\[\d{0,2}|O)?")
_CONTINUATION = re.compile(rb"[\x80-\xbf]{0,3}")


class Parser:
    """Feed it bytes, cut anywhere. After `timeout` seconds without any, call `expire`."""

    def __init__(
        self, encoding: str = "utf-8", *, pasting: bool = False, paste_limit: int = PASTE_LIMIT
    ) -> None:
        self.expects_replies = False
        """Whether `ESC ]` and its like more probably start a reply than mean Alt."""
        self.refused_sequences = 0
        self._recode = None
        if encoding != "utf-8":
            self._recode = codecs.getincrementaldecoder(encoding)("ignore")
        self._text = codecs.getincrementaldecoder("utf-8")("ignore")
        self._out: list[Parsed] = []
        self._rest = b""
        self._searched = 0
        self._overlong = False
        self.pasting, self._paste_limit = pasting, paste_limit
        self._paste: bytearray | None = None
        self._paste_stalled = False
        self._pressed: dict[bytes, str] = {}
        self._has_replied = False
        self._keys: Mapping[bytes, Key] = {}
        self._key_prefixes: set[bytes] = set()
        self._text_end = _ESC_BYTE

    def use_keys(self, keys: Mapping[bytes, Key]) -> None:
        """Read these sequences as these keys, whatever they mean on other terminals."""
        self._keys = keys
        self._key_prefixes = {key[:length] for key in keys for length in range(1, len(key))}
        first_bytes = bytes({_ESC, *(key[0] for key in keys)})
        self._text_end = re.compile(b"[%b]" % re.escape(first_bytes))

    @property
    def timeout(self) -> float | None:
        """How long the unfinished input may wait for its rest, or None if there is none."""
        rest = self._rest
        if self.pasting:
            return None if self._paste_stalled else _AMBIGUOUS_WAIT
        if not rest:
            return None
        if rest == b"\x1b" and self.expects_replies and self._has_replied:
            return _SPLIT_REPLY_WAIT
        if rest[0] != _ESC or not rest.strip(b"\x1b"):
            return ESCAPE_WAIT
        if rest[1] in _STRING_OPENERS and not self._overlong and not _REPLY_START.match(rest, 1):
            return _AMBIGUOUS_WAIT if len(rest) > 2 or self.expects_replies else ESCAPE_WAIT
        return _AMBIGUOUS_WAIT if len(rest) == 2 and not self._overlong else _SEQUENCE_WAIT

    def feed(self, data: bytes) -> list[Parsed]:
        """Whatever these bytes complete."""
        if self._recode:
            data = self._recode.decode(data).encode()
        if self._paste_stalled and data in _CTRL_C:
            # The way out of a paste whose end was lost.
            self._add_to_paste(self._rest)
            self._rest = b""
            self._end_paste()
        self._paste_stalled = False
        self._scan(self._rest + data)
        return self._take()

    def expire(self) -> list[Parsed]:
        """Take unfinished input for the keys that it also spells, or else drop it."""
        if self.pasting:
            self._paste_stalled = True
            return []
        while rest := self._rest:
            overlong, self._overlong, self._searched, self._rest = self._overlong, False, 0, b""
            if rest[0] != _ESC:
                self._scan(rest[self._typed(rest, 0) :])
            elif rest[-1] == _ESC and _REPLY_START.match(rest, 1) and not overlong:
                self._out.append(rest[1:-1])
            elif len(rest) == 1 or rest[1] == _ESC or rest[1] > 0x7F:
                self._out.append(_ESCAPE)
                self._scan(rest[1:])
            elif not overlong and (len(rest) == 2 or rest[1] == ord("O") or _is_typing(rest[1:])):
                self._out.append(decode.character(chr(rest[1]), ALT))
                self._scan(rest[2:])
        return self._take()

    def _take(self) -> list[Parsed]:
        out, self._out = self._out, []
        self._has_replied = self._has_replied or any(isinstance(item, bytes) for item in out)
        return out

    def _scan(self, data: bytes) -> None:
        self._rest = b""
        at = 0
        while at < len(data):
            if self.pasting:
                end = self._pasted(data, at)
            elif self._keys and (end := self._listed_key(data, at)) != at:
                pass
            elif data[at] != _ESC:
                end = self._typed(data, at)
            else:
                self._text.reset()
                end = self._escaped(data, at)
            if end is None:
                return
            at = end

    def _listed_key(self, data: bytes, at: int) -> int | None:
        """Where one of `use_keys` ends: `at` if none starts there, None if it is unfinished."""
        end = at + 1
        while data[at:end] in self._key_prefixes:
            if end == len(data):
                return self._hold(data[at:])
            end += 1
        if (key := self._keys.get(data[at:end])) is None:
            return at
        self._out.append(key)
        self._searched = 0
        return end

    def _typed(self, data: bytes, at: int) -> int:
        stop = self._text_end.search(data, at + 1)
        end = stop.start() if stop else len(data)
        text = self._text.decode(data[at:end])
        self._out += [decode.character(each) for each in text if not "\x80" <= each < "\xa0"]
        return end

    # Each of the following starts at an ESC. It returns where its sequence ends, or keeps the
    # unfinished sequence in `_rest` and returns None.

    def _escaped(self, data: bytes, at: int) -> int | None:
        if at + 1 == len(data):
            return self._hold(data[at:])
        second = data[at + 1]
        if second == ord("["):
            return self._csi(data, at)
        if second == ord("O"):
            return self._ss3(data, at)
        if second in _STRING_OPENERS:
            return self._string(data, at)
        if second == _ESC:
            return self._double_escape(data, at)
        if second > 0x7F:
            return self._alt_beyond_ascii(data, at)
        self._out.append(decode.character(chr(second), ALT))
        return at + 2

    def _hold(self, rest: bytes) -> int | None:
        self._rest = rest
        return None

    def _hold_long(self, data: bytes, at: int, end: int) -> int | None:
        """Keep a sequence that has no end before `end`; past the limit, only what kind it is."""
        if self._overlong or end - at > SEQUENCE_LIMIT:
            self._refuse()
            self._searched = 3
            return self._hold(data[at : at + 2] + b";" + data[end:])
        self._searched = end - at
        return self._hold(data[at:])

    def _refuse(self) -> None:
        self.refused_sequences += not self._overlong
        self._overlong = True

    def _fits(self, length: int) -> bool:
        """End a sequence, and tell whether it was within the limit."""
        if length > SEQUENCE_LIMIT:
            self._refuse()
        overlong, self._overlong, self._searched = self._overlong, False, 0
        return not overlong

    def _csi(self, data: bytes, at: int, modifiers: int = 0) -> int | None:
        start = at + 2
        if data[start : start + 1] in (b"M", b"["):
            return self._irregular_csi(data, at)
        if shifted := _RXVT_SHIFTED.match(data, start):
            end = shifted.end() - 1
        else:
            end = _end_of(_CSI_BODY, data, max(start, at + self._searched))
            if end == len(data):
                return self._hold_long(data, at, end)
        fits = self._fits(end - at)
        if not shifted and not 0x40 <= data[end] <= 0x7E:
            if end == start:
                self._out.append(decode.character("[", ALT))
            return end
        body = data[start : end + 1]
        if fits and body == b"200~":
            self.pasting, self._paste = True, bytearray()
        elif fits:
            events = decode.csi(body, modifiers)
            self._out += [b"[" + body] if events is None else self._paired(body, events)
        return end + 1

    def _paired(self, body: bytes, events: list[Event]) -> list[Event]:
        """Give a release the name of its press, though a modifier went up or down in between."""
        if len(events) != 1 or not isinstance(key := events[0], Key):
            return events
        code = body[-1:] + (body[: _end_of(_DIGITS, body, 0)] if body[-1] in b"u~" else b"")
        if key.action == "release":
            return [Key(self._pressed.pop(code, key.name), "", "release")]
        if key.action == "press":
            if len(self._pressed) > _MOST_KEYS_DOWN:
                self._pressed.clear()
            self._pressed[code] = key.name
        return events

    def _irregular_csi(self, data: bytes, at: int) -> int | None:
        """An X10 mouse report, or F1 to F5 on the Linux console."""
        self._searched = 0
        end = at + (6 if data[at + 2] == ord("M") else 4)
        if (cut := data.find(b"\x1b", at + 3, end)) >= 0:
            return cut
        if end > len(data):
            return self._hold(data[at:])
        if end - at == 6:
            # A coordinate past 223 does not fit its byte and comes as 0.
            code, x, y = ((byte or 256) - 32 for byte in data[at + 3 : end])
            self._out += decode.mouse(code, y - 1, x - 1, released=False)
        elif data[at + 3] in b"ABCDE":
            self._out.append(make_key(f"f{data[at + 3] - 64}"))
        else:
            self._out.append(decode.character("[", ALT))
            return at + 2
        return end

    def _ss3(self, data: bytes, at: int, modifiers: int = 0) -> int | None:
        end = _end_of(_SS3_BODY, data, at + 2)
        if end == len(data):
            return self._hold(data[at:])
        if key := decode.ss3(data[at + 2 : end], chr(data[end]), modifiers):
            self._out.append(key)
            return end + 1
        self._out.append(decode.character("O", ALT))
        return at + 2

    def _string(self, data: bytes, at: int) -> int | None:
        reply = _REPLY_START.match(data, at + 1)
        ending = _REPLY_END if reply else _OSC_END if data[at + 1] == ord("]") else _STRING_END
        stop = ending.search(data, at + max(2, self._searched))
        end = stop.start() if stop else len(data)
        if data[end : end + 2] in (b"", b"\x1b"):
            return self._hold_long(data, at, end)
        fits = self._fits(end - at)
        if data[end] in b"\x07\x9c" or data[end : end + 2] == b"\x1b\\":
            if fits:
                self._out.append(data[at + 1 : end])
            return end + (2 if data[end] == _ESC else 1)
        if reply and data[end] == _ESC:
            if fits:
                self._out.append(data[at + 1 : end])
            # The ESC is half of an ST, as urxvt sends it, unless another sequence starts with it.
            return end + (data[end + 1] not in _SEQUENCE_OPENERS)
        if fits and _is_typing(data[at + 1 : end]):
            self._out.append(decode.character(chr(data[at + 1]), ALT))
            return at + 2
        return end + (data[end] in b"\x18\x1a")

    def _double_escape(self, data: bytes, at: int) -> int | None:
        """Escape and then more, unless it is how rxvt and PuTTY send Alt with a cursor key."""
        if _ALT_PREFIXED.match(data, at):
            return (self._ss3 if data[at + 2] == ord("O") else self._csi)(data, at + 1, ALT)
        if _ALT_PREFIX_SO_FAR.fullmatch(data, at):
            return self._hold(data[at:])
        self._out.append(_ESCAPE)
        return at + 1

    def _alt_beyond_ascii(self, data: bytes, at: int) -> int | None:
        lead = data[at + 1]
        end = at + (5 if lead >= 0xF0 else 4 if lead >= 0xE0 else 3)
        if _end_of(_CONTINUATION, data, at + 2) == len(data) < end:
            return self._hold(data[at:])
        typed = data[at + 1 : end].decode(errors="ignore")
        if len(typed.encode()) == end - at - 1 and is_typable(typed):
            self._out.append(decode.character(typed, ALT))
            return end
        self._out.append(_ESCAPE)
        return at + 1

    def _pasted(self, data: bytes, at: int) -> int | None:
        end = data.find(_PASTE_END, at)
        if end < 0:
            safe = max(at, len(data) - len(_PASTE_END) + 1)
            self._add_to_paste(data[at:safe])
            return self._hold(data[safe:])
        self._add_to_paste(data[at:end])
        self._end_paste()
        return end + len(_PASTE_END)

    def _add_to_paste(self, data: bytes) -> None:
        if self._paste is None:
            return
        if len(self._paste) + len(data) > (limit := self._paste_limit):
            self._paste = None
            size = f"{limit:,} bytes" if limit % (1 << 20) else f"{limit >> 20} MB"
            self._out.append(Paste("", f"the paste is over the limit of {size}"))
        else:
            self._paste += data

    def _end_paste(self) -> None:
        if self._paste is not None:
            # Terminals paste a line break as the carriage return that Enter sends.
            text = self._paste.decode(errors="replace").replace("\r\n", "\n").replace("\r", "\n")
            self._out.append(Paste(text))
        self.pasting, self._paste = False, None


def _end_of(pattern: re.Pattern[bytes], data: bytes, at: int) -> int:
    match = pattern.match(data, at)
    return match.end() if match else at


def _is_typing(string: bytes) -> bool:
    """Whether a string that never ended was Alt with its opener, and then other keys."""
    return (
        string[0] in _STRING_OPENERS
        and len(string) <= _LONGEST_TYPING
        and not _REPLY_START.match(string)
    )
