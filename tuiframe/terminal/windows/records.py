"""Turns a console's key records into the bytes that a terminal would send. It does no I/O."""

import codecs
from collections.abc import Iterable

from tuiframe.terminal.windows.api import KEY_EVENT, InputRecord

_ALT, _CTRL, _SHIFT = 0x3, 0xC, 0x10
_TAB_KEY, _ALT_KEY, _NUL_KEYS = 0x09, 0x12, (0x20, 0x32)  # Ctrl+Space and Ctrl+2 type NUL.
# A console in VT mode sends these as sequences, a record for each character. One that ignores
# the mode sends the virtual key.
_SEQUENCES = {
    0x21: "5~",
    0x22: "6~",
    0x23: "1F",
    0x24: "1H",
    0x2D: "2~",
    0x2E: "3~",
    0x25: "1D",
    0x26: "1A",
    0x27: "1C",
    0x28: "1B",
    **{0x70 + at: f"{n}~" for at, n in enumerate((11, 12, 13, 14, 15, 17, 18, 19, 20, 21, 23, 24))},
}


class KeyDecoder:
    """The two halves of a surrogate pair come in two records, and perhaps in two reads."""

    def __init__(self) -> None:
        self._utf16 = codecs.getincrementaldecoder("utf-16-le")("replace")

    def decode(self, records: Iterable[InputRecord]) -> bytes:
        """What was typed, in UTF-8."""
        return "".join(self._text(each) for each in records if each.kind == KEY_EVENT).encode()

    def _text(self, key: InputRecord) -> str:
        # A character that is typed as Alt and digits comes as Alt is let go.
        if not (key.down or (key.virtual_key == _ALT_KEY and key.unit)):
            return ""
        ctrl, alt, shift = (bool(key.modifiers & mask) for mask in (_CTRL, _ALT, _SHIFT))
        if key.virtual_key == _TAB_KEY and shift:
            text = "\x1b[Z"
        elif key.unit or (ctrl and not alt and key.virtual_key in _NUL_KEYS):
            text = self._utf16.decode(key.unit.to_bytes(2, "little"))
            # Ctrl with Alt is how Windows reports AltGr, which only chooses the character.
            text = "\x1b" * bool(text and key.down and alt and not ctrl) + text
        elif sequence := _SEQUENCES.get(key.virtual_key):
            text = f"\x1b[{sequence[:-1]};{1 + shift + 2 * alt + 4 * ctrl}{sequence[-1]}"
        else:
            text = ""
        return text * max(int(key.repeats), 1)
