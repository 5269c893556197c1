"""The names of keys, which are the same under every keyboard protocol."""

from typing import Literal, TypeAlias

from tuiframe._messages import quote
from tuiframe.terminal.events import Key

Action: TypeAlias = Literal["press", "repeat", "release"]

# The bits that xterm and kitty use on the wire.
SHIFT, ALT, CTRL, SUPER = 1, 2, 4, 8
_ORDER = (("ctrl", CTRL), ("alt", ALT), ("shift", SHIFT), ("super", SUPER))
_MODIFIERS = dict(_ORDER) | {"control": CTRL, "meta": ALT, "option": ALT, "opt": ALT}
_MODIFIERS |= {"cmd": SUPER, "command": SUPER, "win": SUPER}

# These three are in the order of kitty's key codes.
LOCK_KEYS = ("capslock", "scrolllock", "numlock", "printscreen", "pause", "menu")
MEDIA_KEYS = (
    *("play", "mediapause", "playpause", "reverse", "stop", "fastforward", "rewind"),
    *("nexttrack", "previoustrack", "record", "volumedown", "volumeup", "mute"),
)
MODIFIER_KEYS = (
    *("leftshift", "leftctrl", "leftalt", "leftsuper", "lefthyper", "leftmeta"),
    *("rightshift", "rightctrl", "rightalt", "rightsuper", "righthyper", "rightmeta"),
    *("altgr", "level5shift"),
)
_NAMES = frozenset(
    {"space", "enter", "tab", "backspace", "escape", "insert", "delete", "begin"}
    | {"up", "down", "left", "right", "home", "end", "pageup", "pagedown"}
    | {f"f{number}" for number in range(1, 36)}
    | {*LOCK_KEYS, *MEDIA_KEYS, *MODIFIER_KEYS}
)
_ALIASES = {
    " ": "space",
    "\t": "tab",
    "\r": "enter",
    "\n": "enter",
    "\x1b": "escape",
    "esc": "escape",
    "return": "enter",
    "del": "delete",
    "ins": "insert",
    "pgup": "pageup",
    "pgdn": "pagedown",
    "pgdown": "pagedown",
    "plus": "+",
    "minus": "-",
    "comma": ",",
    "period": ".",
    "slash": "/",
    "backslash": "\\",
}


def is_letter(base: str) -> bool:
    """Whether `base` is a character with one capital and one small form."""
    return len(base) == len(base.swapcase()) == 1 and base.swapcase() != base


def is_typable(character: str) -> bool:
    """Whether a character is text, as opposed to a control or half of a surrogate pair."""
    return " " <= character < "\x7f" or "\xa0" <= character < "\ud800" or character > "\udfff"


def make_key(base: str, modifiers: int = 0, action: Action = "press") -> Key:
    """The event for a named key, or for the character that a key gives with Shift applied."""
    chord = modifiers & ~SHIFT
    if base in (" ", "space"):
        # Most terminals type a plain space for Shift+Space, so it is one under every protocol.
        base, modifiers = "space", modifiers if chord else 0
    if is_letter(base) and (modifiers & SHIFT or base != base.lower()):
        if chord:
            base, modifiers = base.lower(), modifiers | SHIFT
        else:
            base, modifiers = base.upper(), 0
    elif len(base) == 1:
        modifiers = chord
    text = " " if base == "space" else base if len(base) == 1 else ""
    prefix = "".join(f"{name}+" for name, bit in _ORDER if modifiers & bit) if modifiers else ""
    return Key(prefix + base, "" if chord or action == "release" else text, action)


def key_from_name(name: str) -> Key:
    """The event that pressing the named key gives."""
    if not isinstance(name, str):
        raise TypeError(f"a key's name is a str, such as 'ctrl+s', not {quote(name)}")
    head, plus, base = name[:-1].rpartition("+")
    base += name[-1:]
    modifiers = 0
    for word in head.split("+") if plus else ():
        if word.lower() not in _MODIFIERS:
            raise ValueError(f"no key is named {name!r}: {word!r} is not ctrl, alt, shift or super")
        modifiers |= _MODIFIERS[word.lower()]
    if len(base) > 1:
        base = base.lower().replace("_", "")
    base = _ALIASES.get(base, base)
    if base not in _NAMES and not (len(base) == 1 and is_typable(base)):
        raise ValueError(f"no key is named {name!r}: {_advice(base)}")
    if is_letter(base):
        # "Ctrl+S" is how people write ctrl+s.
        base = base.lower() if modifiers else base
    elif (base, modifiers) == ("space", SHIFT):
        raise ValueError(f"no key is named {name!r}: terminals send it as 'space'")
    elif len(base) == 1 and modifiers & SHIFT:
        raise ValueError(
            f"no key is named {name!r}: what Shift makes of {base!r} depends on the keyboard, "
            "so name the character that it types"
        )
    return make_key(base, modifiers)


def normalize_key(name: str) -> str:
    """The spelling that `Key.name` has for a name such as "Ctrl+Up", "esc" or " "."""
    return key_from_name(name).name


def _advice(base: str) -> str:
    from difflib import get_close_matches

    if close := get_close_matches(base, _NAMES, n=1, cutoff=0.75):
        return f"did you mean {close[0]!r}?"
    return "give one character or a name such as 'enter' or 'f5', after modifiers such as 'ctrl+'"
