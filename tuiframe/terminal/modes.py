"""The modes that a program wants, and the bytes that set and undo them."""

from dataclasses import dataclass
from typing import TypeAlias

from tuiframe.terminal import sequences
from tuiframe.terminal.probe import BIDI, GRAPHEMES, IN_BAND_RESIZE, Answers

_Switch: TypeAlias = tuple[bytes, bytes]

# Disambiguate and alternate keys; then also event types, all keys as escapes and their text.
_KITTY_FLAGS, _KITTY_FLAGS_WITH_RELEASES = 1 | 4, 1 | 2 | 4 | 8 | 16
# A terminal that ignores the ">" takes these for underline, hence the reset after each.
_MODIFY_OTHER_KEYS = (b"\x1b[>4;2m\x1b[m", b"\x1b[>4m\x1b[m")


@dataclass(frozen=True)
class Modes:
    """What a program asks of its terminal. `inline` is a number of rows under the prompt."""

    mouse: bool = True
    key_releases: bool = False
    inline: int | None = None

    def __post_init__(self) -> None:
        if self.inline is None:
            return
        if isinstance(self.inline, bool) or not hasattr(self.inline, "__index__"):
            raise TypeError(f"inline is a number of rows or None, not {self.inline!r}")
        if self.inline < 1:
            raise ValueError(f"inline needs at least 1 row, not {self.inline}")


def _private(number: int) -> _Switch:
    return b"\x1b[?%dh" % number, b"\x1b[?%dl" % number


def _wanted(modes: Modes, answers: Answers, basic: bool) -> list[_Switch]:
    switches = [] if modes.inline else [_private(1049)]
    switches += [_private(7)[::-1], _private(25)[::-1], _private(2004), _private(1004)]
    if modes.mouse:
        # A terminal keeps the last of the three tracking modes that it knows.
        switches += map(_private, (1006, 1000, 1002, 1003))
    if not basic:
        switches.append((b"\x1b[22;0t", b"\x1b[23;0t"))
    if answers.kitty_keyboard:
        flags = _KITTY_FLAGS_WITH_RELEASES if modes.key_releases else _KITTY_FLAGS
        switches.append((b"\x1b[>%du" % flags, b"\x1b[<u"))
    elif answers.attributes is not None and not basic:
        switches.append(_MODIFY_OTHER_KEYS)
    if answers.name.startswith("tmux"):
        # With a numeric keypad, tmux sends its Enter as Ctrl+J.
        switches.append((b"\x1b=", b"\x1b>"))
    switches += [_private(mode) for mode in (GRAPHEMES, IN_BAND_RESIZE) if answers.is_reset(mode)]
    if answers.is_set(BIDI):
        switches.append((b"\x1b[8l", b"\x1b[8h"))
    return switches


class ModeState:
    """What has been set on a terminal so far. A `basic` one is sent no strings."""

    def __init__(self, modes: Modes, *, basic: bool) -> None:
        self._modes = modes
        self._basic = basic
        self._set: list[_Switch] = []
        self._reserved = 0
        self._cursor_row = 0

    def apply(self, answers: Answers) -> bytes:
        """Set whatever is wanted, known to work and not yet set."""
        new = [s for s in _wanted(self._modes, answers, self._basic) if s not in self._set]
        self._set += new
        return b"".join(on for on, _ in new)

    def fresh_line(self, cols: int) -> bytes:
        """Go to the start of an empty line. Send this while autowrap is still on."""
        # A row of spaces wraps only if the cursor was not in the first column.
        return b" " * cols + b"\r\x1b[K"

    def reserve(self, rows: int) -> bytes:
        """Make room for inline rows, save their origin, and ask where that is."""
        start = self._to_origin() if self._reserved else b""
        self._cursor_row = 0
        self._reserved = max(rows, 1)
        room = b"\n" * (rows - 1) + b"\x1b[%dA" % (rows - 1) if rows > 1 else b""
        return start + b"\r\x1b[m\x1b[J" + room + b"\x1b7\x1b[6n"

    def anchored(self, frame: bytes, cursor_row: int | None) -> bytes:
        """An inline frame, which counts from the saved cursor, with that saved afresh.

        When a resize scrolls or rewraps the screen, every terminal moves the real cursor along
        with the text, but not the saved one. So between frames the real one marks the place.
        """
        start, self._cursor_row = self._to_origin() + b"\x1b7", cursor_row or 0
        return start + frame + (b"\x1b8" if cursor_row is None else b"")

    def _to_origin(self) -> bytes:
        return b"\r\x1b[%dA" % self._cursor_row if self._cursor_row else b"\r"

    def undo(self) -> bytes:
        """Undo every mode, newest first, and whatever a frame may have left set."""
        if not self._set:
            return b""
        out = b"\x1b[?2026l\x1b[m"
        if not self._basic:
            out += sequences.link(None) + sequences.cursor_shape("default", blink=False)
        if self._reserved:
            # Resetting the scroll region homes the cursor, and ESC 8 may bring back autowrap's
            # saved state, so both come before the modes.
            out += self._to_origin() + b"\x1b7\x1b[r\x1b8" + b"\n" * self._reserved + b"\r"
        elif not self._modes.inline:
            # Clearing is for terminals that have no alternate screen to leave.
            out += b"\x1b[r\x1b[H\x1b[J"
        out += b"".join(off for _, off in reversed(self._set))
        self._set, self._reserved = [], 0
        return out
