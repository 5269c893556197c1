"""What terminfo says about a `TERM` that is not xterm's, from the entries that blessed bundles."""

import io
import re
import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

from tuiframe.terminal.events import Key
from tuiframe.terminal.keys import key_from_name
from tuiframe.terminal.parser import Parser

_STYLES = {
    "bold": "bold",
    "dim": "dim",
    "italic": "sitm",
    "underline": "smul",
    "double_underline": "Smulx",
    "undercurl": "Smulx",
    "strike": "smxx",
    "blink": "blink",
    "reverse": "rev",
}

_CHORD_KEYS = {
    "UP": "up",
    "DN": "down",
    "LFT": "left",
    "RIT": "right",
    "HOM": "home",
    "END": "end",
    "PRV": "pageup",
    "NXT": "pagedown",
    "IC": "insert",
    "DC": "delete",
    "BEG": "begin",
}
_CHORDS = {"": "shift", "3": "alt", "4": "alt+shift", "5": "ctrl", "6": "ctrl+shift"}
_CHORDS |= {"7": "ctrl+alt", "8": "ctrl+alt+shift"}
# These mean what the entry says. Of two that have one sequence, the earlier wins.
_KEYS = {
    "kbs": "backspace",
    "kcbt": "shift+tab",
    "kent": "enter",
    "kbeg": "begin",
    "kcuu1": "up",
    "kcud1": "down",
    "kcub1": "left",
    "kcuf1": "right",
    "khome": "home",
    "kend": "end",
    "kpp": "pageup",
    "knp": "pagedown",
    "kich1": "insert",
    "kdch1": "delete",
    **{f"kf{number}": f"f{number}" for number in range(1, 13)},
    **{f"kF{number}": f"shift+f{number}" for number in range(1, 17)},
    **{
        f"k{code}{suffix}": f"{chord}+{name}"
        for code, name in _CHORD_KEYS.items()
        for suffix, chord in _CHORDS.items()
    },
    "kri": "shift+up",
    "kind": "shift+down",
    "kpADD": "+",
    "kpSUB": "-",
    "kpMUL": "*",
    "kpDIV": "/",
    "kpNUM": "numlock",
}
# Entries number the function keys on through the chords, twelve at a time.
_FUNCTION_CHORDS = ("shift", "ctrl", "ctrl+shift", "alt", "alt+shift")
# These keep the name that the parser gives them, where that is a function or keypad key's.
_SPARE_KEYS = {
    **{f"kf{n + 13}": f"{_FUNCTION_CHORDS[n // 12]}+f{n % 12 + 1}" for n in range(51)},
    "kPrint": "printscreen",
    "kScroll": "scrolllock",
    "kPause": "pause",
    "ka1": "home",
    "ka3": "pageup",
    "kb2": "begin",
    "kc1": "end",
    "kc3": "pagedown",
}
_FUNCTION_OR_KEYPAD = r"(\w+\+)*(f\d+|menu|home|end|pageup|pagedown|begin|\d)"
# With Num Lock on, rxvt sends plain digits even in keypad mode. So these are never digits there.
_RXVT_KEYPAD = {"n": "delete", "p": "insert", "q": "end", "r": "down", "s": "pagedown"}
_RXVT_KEYPAD |= {"t": "left", "u": "begin", "v": "right", "w": "home", "x": "up", "y": "pageup"}


@dataclass(frozen=True)
class Terminfo:
    """The part of an entry that tuiframe uses."""

    keys: Mapping[bytes, Key]
    """The sequences that the parser would misread."""
    keypad: tuple[bytes, bytes] | None
    """Sets and resets the mode in which the terminal sends the keys of its entry."""
    colors: int
    styles: frozenset[str]
    ecma48: bool
    """Whether its control sequences are the standard's."""


@lru_cache(maxsize=32)
def lookup(term: str) -> Terminfo | None:
    """The entry of a `TERM`, or of the terminal that it is a variant of. None for xterm's own."""
    # The name may come from a remote peer, and becomes part of a module's name.
    if not re.fullmatch(r"[A-Za-z][\w.+-]{0,63}", term, re.ASCII) or _is_xterms(term):
        return None
    import jinxed

    for name in _names(term):
        try:
            # blessed's own count follows the process's COLORTERM, which may be another terminal's.
            colors = jinxed.Terminal(name).tigetnum("colors")
        except jinxed.error:
            continue
        with warnings.catch_warnings():
            # blessed warns of a capability that none of its entries has.
            warnings.filterwarnings("ignore", "unknown terminal capability")
            return _read(name, max(colors, 0))
    return None


def _is_xterms(term: str) -> bool:
    return term.startswith("xterm") and not term.startswith(("xterm-kitty", "xterm-ghostty"))


def _names(term: str) -> Iterator[str]:
    if term.startswith("screen."):  # What follows is the outer terminal.
        term = "screen"
    while term:
        yield term
        term = term.rpartition("-")[0]


class _NoStream(io.StringIO):
    def fileno(self) -> int:
        # Given none, blessed asks stdout, which may be closed.
        return -1


def _read(name: str, colors: int) -> Terminfo:
    import blessed

    class Entry(blessed.Terminal):
        @property
        def does_styling(self) -> bool:
            # Otherwise the process's NO_COLOR would empty every capability, the keys too.
            return True

    entry = Entry(kind=name, stream=_NoStream(), force_styling=True)

    def string(capability: str) -> bytes:
        return re.sub(rb"\$<[\d.*/]+>", b"", str(getattr(entry, capability)).encode("latin-1"))

    keys = _misread_keys(string)
    if name.startswith("rxvt"):
        keys |= {b"\x1bO" + end.encode(): Key(key) for end, key in _RXVT_KEYPAD.items()}
    return Terminfo(
        keys=keys,
        keypad=(string("smkx"), string("rmkx")) if string("smkx") else None,
        colors=colors,
        styles=frozenset(style for style, capability in _STYLES.items() if string(capability)),
        ecma48=string("cup").startswith(b"\x1b["),
    )


def _misread_keys(string: Callable[[str], bytes]) -> dict[bytes, Key]:
    misread: dict[bytes, Key] = {}
    seen = {b""}
    for capability, name in (_KEYS | _SPARE_KEYS).items():
        if (sequence := string(capability)) in seen:
            continue
        seen.add(sequence)
        parser, key = Parser(), key_from_name(name)
        match parser.feed(sequence) + parser.expire():
            case [Key() as read] if read == key or (
                capability in _SPARE_KEYS and re.fullmatch(_FUNCTION_OR_KEYPAD, read.name)
            ):
                pass
            case _:
                misread[sequence] = key
    return misread
