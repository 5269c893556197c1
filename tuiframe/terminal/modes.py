"""The modes that a program wants, and the bytes that set and undo them."""

from dataclasses import dataclass
from typing import TypeAlias

from tuiframe._messages import quote
from tuiframe.terminal import sequences
from tuiframe.terminal.detect import Environment
from tuiframe.terminal.probe import BIDI, GRAPHEMES, IN_BAND_RESIZE, Answers

_Switch: TypeAlias = tuple[bytes, bytes]

# Disambiguate and alternate keys; then also event types, all keys as escapes and their text.
_KITTY_FLAGS, _KITTY_FLAGS_WITH_RELEASES = 1 | 4, 1 | 2 | 4 | 8 | 16
# A terminal that ignores the ">" takes these for underline, hence the reset after each.
_MODIFY_OTHER_KEYS = (b"\x1b[>4;2m\x1b[m", b"\x1b[>4m\x1b[m")
# A terminal may print a query that it does not know.
_ERASE_PRINTED_QUERIES = (b"\x1b7", b"\x1b8\x1b[J")


@dataclass(frozen=True)
class Modes:
    """What a program asks of its terminal. `inline` is a number of rows under the prompt.

    A `passive` display belongs to a script that goes on as if there were none. The tty itself turns
    Ctrl+C into SIGINT, so keys stay in their legacy encodings, and the job may run in the
    background. With `queries_only` nothing will be drawn, and the screen is left as it is.
    """

    mouse: bool = True
    key_releases: bool = False
    inline: int | None = None
    passive: bool = False
    queries_only: bool = False

    def __post_init__(self) -> None:
        if self.inline is None:
            return
        if isinstance(self.inline, bool) or not hasattr(self.inline, "__index__"):
            raise TypeError(f"inline is a number of rows or None, not {quote(self.inline)}")
        if self.inline < 1:
            raise ValueError(f"inline needs at least 1 row, not {self.inline}")


def _private(number: int) -> _Switch:
    return b"\x1b[?%dh" % number, b"\x1b[?%dl" % number


def _wanted(modes: Modes, answers: Answers, environment: Environment) -> list[_Switch]:
    if modes.queries_only:
        return [_ERASE_PRINTED_QUERIES]
    basic = environment.basic
    switches = [] if modes.inline else [_private(1049)]
    switches += [_private(7)[::-1], _private(25)[::-1], _private(2004), _private(1004)]
    if modes.mouse:
        # A terminal keeps the last of the three tracking modes that it knows.
        switches += map(_private, (1006, 1000, 1002, 1003))
    if not basic:
        switches.append((b"\x1b[22;0t", b"\x1b[23;0t"))
    if answers.kitty_keyboard and not modes.passive:
        flags = _KITTY_FLAGS_WITH_RELEASES if modes.key_releases else _KITTY_FLAGS
        switches.append((b"\x1b[>%du" % flags, b"\x1b[<u"))
    elif answers.attributes is not None and not basic and not modes.passive:
        switches.append(_MODIFY_OTHER_KEYS)
    if environment.terminfo and environment.terminfo.keypad:
        switches.append(environment.terminfo.keypad)
    elif answers.name.startswith("tmux"):
        # With a numeric keypad, tmux sends its Enter as Ctrl+J.
        switches.append((b"\x1b=", b"\x1b>"))
    switches += [_private(mode) for mode in (GRAPHEMES, IN_BAND_RESIZE) if answers.is_reset(mode)]
    if answers.is_set(BIDI):
        switches.append((b"\x1b[8l", b"\x1b[8h"))
    return switches


class ModeState:
    """What has been set on a terminal so far."""

    def __init__(self, modes: Modes, environment: Environment) -> None:
        self._modes = modes
        self._environment = environment
        self._set: list[_Switch] = []

    def apply(self, answers: Answers) -> bytes:
        """Set whatever is wanted, known to work and not yet set."""
        new = [s for s in _wanted(self._modes, answers, self._environment) if s not in self._set]
        self._set += new
        return b"".join(on for on, _ in new)

    def undo(self, leave_rows: bytes = b"") -> bytes:
        """Undo every mode, newest first, and whatever a frame may have left set.

        `leave_rows` takes the cursor out of an inline display.
        """
        if not self._set:
            return b""
        out = b"" if self._modes.queries_only else self._end_of_frames(leave_rows)
        out += b"".join(off for _, off in reversed(self._set))
        self._set = []
        return out

    def _end_of_frames(self, leave_rows: bytes) -> bytes:
        out = b"\x1b[?2026l\x1b[m"
        if not self._environment.basic:
            out += sequences.link(None) + sequences.cursor_shape("default", blink=False)
        if self._modes.inline:
            # This restores the cursor, and with it perhaps autowrap, so it comes before the modes.
            return out + leave_rows
        # Clearing is for terminals that have no alternate screen to leave.
        return out + b"\x1b[r\x1b[H\x1b[J"
