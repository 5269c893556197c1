"""The meaning of one complete key or mouse sequence."""

import re
import sys
from functools import lru_cache

from tuiframe.terminal import keys
from tuiframe.terminal.events import Event, Focus, Key, Mouse
from tuiframe.terminal.keys import ALT, CTRL, SHIFT, SUPER, Action, make_key

_CONTROLS = {8: "backspace", 9: "tab", 13: "enter", 27: "escape", 127: "backspace"}
_LETTERS = {
    "A": "up",
    "B": "down",
    "C": "right",
    "D": "left",
    "E": "begin",
    "F": "end",
    "H": "home",
    "P": "f1",
    "Q": "f2",
    "R": "f3",
    "S": "f4",
}
_KEYPAD = dict(zip("jklmnopqrstuvwxyX ", "*+,-./0123456789= ", strict=True))
_SS3 = _LETTERS | _KEYPAD | {"M": "enter", "I": "tab"}
_FUNCTION_CODES = (11, 12, 13, 14, 15, 17, 18, 19, 20, 21, 23, 24, 25, 26, 28, 29, 31, 32, 33, 34)
_TILDES = {
    **dict(enumerate(("home", "insert", "delete", "end", "pageup", "pagedown", "home", "end"), 1)),
    **{code: f"f{number}" for number, code in enumerate(_FUNCTION_CODES, 1)},
    # xterm and kitty send the VT220's F16, "Do", for the Menu key.
    29: "menu",
    57427: "begin",
}
_RXVT_ENDINGS = {"$": SHIFT, "^": CTRL, "@": CTRL | SHIFT}

_KITTY_KEYPAD = (
    *"0123456789./*-+",
    *("enter", "=", ",", "left", "right", "up", "down", "pageup", "pagedown", "home", "end"),
    *("insert", "delete", "begin"),
)
_KITTY_FIRST_MODIFIER = 57441
_KITTY = {
    **_CONTROLS,
    **dict(enumerate(keys.LOCK_KEYS, 57358)),
    **{57363 + number: f"f{number}" for number in range(13, 36)},
    **dict(enumerate(_KITTY_KEYPAD + keys.MEDIA_KEYS + keys.MODIFIER_KEYS, 57399)),
}
_KITTY_PRIVATE = range(57344, 63744)
_HYPER, _META, _CAPS_LOCK = 16, 32, 64
_ACTIONS: dict[int, Action] = {0: "press", 1: "press", 2: "repeat", 3: "release"}

_BUTTONS = {0: "left", 1: "middle", 2: "right", 3: "", 128: "back", 129: "forward"}
_WHEEL = {64: "up", 65: "down", 66: "left", 67: "right"}
_MOUSE_SHIFT, _MOUSE_ALT, _MOUSE_CTRL, _MOTION = 4, 8, 16, 32

_SGR_MOUSE = re.compile(rb"<(\d{1,4});(-?\d{1,6});(-?\d{1,6})([Mm])")
_KEY = re.compile(rb"((?:\d{0,9}[:;]){0,256}\d{0,9})([@-~$])")


@lru_cache(maxsize=1024)
def character(typed: str, modifiers: int = 0) -> Key:
    """The key that sends one character, which may be an ASCII control."""
    code = ord(typed)
    if code in _CONTROLS:
        return make_key(_CONTROLS[code], modifiers)
    if code < 32:
        return make_key(chr(code + 64).lower() if code else " ", modifiers | CTRL)
    return make_key(typed, modifiers)


def ss3(digits: bytes, final: str, extra: int = 0) -> Key | None:
    """The key of `ESC O`, with the modifier that old terminals put before the letter."""
    if final in "abcd":
        return make_key(_LETTERS[final.upper()], CTRL | extra)
    if final not in _SS3:
        return None
    return make_key(_SS3[final], _modifiers(int(digits.rpartition(b";")[2] or 1)) | extra)


def csi(body: bytes, extra: int = 0) -> list[Event] | None:
    """The events of what follows `ESC [`, or None if it is neither key, mouse nor focus."""
    if match := _SGR_MOUSE.fullmatch(body):
        code, x, y = int(match[1]), int(match[2]), int(match[3])
        return mouse(code, y - 1, x - 1, released=match[4] == b"m")
    if body in (b"I", b"O"):
        return [Focus(body == b"I")]
    if not (match := _KEY.fullmatch(body)):
        return None
    # Each field is padded, so that a missing number reads as 0.
    fields = [[int(n or 0) for n in f.split(b":")] + [0, 0] for f in (match[1] + b";;").split(b";")]
    final, number = match[2].decode(), fields[0][0]
    state, action = fields[1][0], _ACTIONS.get(fields[1][1])
    if action is None:
        return None
    if final == "u":
        return _coded_key(fields[0], state, action, fields[2])
    if final == "~" and number == 27:
        return _coded_key(fields[2], state, action, [])
    # A cursor report looks like F3 with modifiers, but we only ask in the first column.
    if final == "R" and state == 1:
        return None
    base, implied = _functional(number, final)
    return [make_key(base, _modifiers(state) | implied | extra, action)] if base else None


def _functional(number: int, final: str) -> tuple[str | None, int]:
    if final == "~" or final in _RXVT_ENDINGS:
        return _TILDES.get(number), _RXVT_ENDINGS.get(final, 0)
    if number > 1:
        return None, 0
    if final == "Z":
        return "tab", SHIFT
    if final in "abcd" and not number:
        return _LETTERS[final.upper()], SHIFT
    # The Linux console's keypad 5.
    return "begin" if final == "G" else _LETTERS.get(final), 0


def _modifiers(state: int) -> int:
    bits = max(state - 1, 0)
    return bits & 15 | (SUPER if bits & _HYPER else 0) | (ALT if bits & _META else 0)


def _typable(code: int) -> str:
    return chr(code) if code <= sys.maxunicode and keys.is_typable(chr(code)) else ""


def _coded_key(codes: list[int], state: int, action: Action, text: list[int]) -> list[Event]:
    """A key given by its code point, as in kitty's protocol and xterm's modifyOtherKeys."""
    code, shifted, layout = codes[:3]
    modifiers = _modifiers(state)
    typed = "".join(map(_typable, text))
    if typed and typed != " " and not modifiers & ~SHIFT:
        return [make_key(each, 0, action) for each in typed]
    if code in _KITTY:
        return [make_key(_KITTY[code], 0 if code >= _KITTY_FIRST_MODIFIER else modifiers, action)]
    if code in _KITTY_PRIVATE or not (base := _typable(code)):
        return []
    if modifiers & CTRL and code > 0x24F and "a" <= _typable(layout) <= "z":
        # On a layout with no Latin letters, legacy terminals send the key's Latin control too.
        base = chr(layout)
    elif not keys.is_letter(base):
        base = (modifiers & SHIFT and _typable(shifted)) or base
    elif modifiers & ~SHIFT:
        # Caps Lock does not make another chord.
        base = base.lower()
    elif max(state - 1, 0) & _CAPS_LOCK:
        modifiers ^= SHIFT
    return [make_key(base, modifiers, action)]


def mouse(code: int, y: int, x: int, *, released: bool) -> list[Event]:
    """The event for a mouse report, unless it is about a button that has no name."""
    ctrl, alt, shift = bool(code & _MOUSE_CTRL), bool(code & _MOUSE_ALT), bool(code & _MOUSE_SHIFT)
    number = code & ~(_MOUSE_SHIFT | _MOUSE_ALT | _MOUSE_CTRL | _MOTION)
    button = _BUTTONS.get(number)
    if code & _MOTION and (button is not None or number in _WHEEL):
        return [Mouse("drag" if button else "move", y, x, button or "", 0, ctrl, alt, shift)]
    if number in _WHEEL and not released:
        return [Mouse("wheel", y, x, _WHEEL[number], 0, ctrl, alt, shift)]
    if button is None:
        return []
    # The X10 encoding reports every release as button 3.
    if released or not button:
        return [Mouse("release", y, x, button, 0, ctrl, alt, shift)]
    return [Mouse("press", y, x, button, 1, ctrl, alt, shift)]
