"""Key records become the keys that a terminal would send. This needs no Windows."""

import pytest

from tuiframe.terminal.parser import Parser
from tuiframe.terminal.windows.api import KEY_EVENT, SIZE_EVENT, InputRecord
from tuiframe.terminal.windows.records import KeyDecoder

LEFT_ALT, ALT_GR, CTRL, SHIFT = 0x2, 0x9, 0x8, 0x10


def key(unit=0, virtual_key=0, modifiers=0, *, down=True, repeats=1):
    return InputRecord(KEY_EVENT, down, repeats, virtual_key, 0, unit, modifiers)


@pytest.mark.parametrize(
    ("records", "names"),
    [
        ([key(ord("a"), repeats=2), key(ord("a"), down=False)], ["a", "a"]),
        ([key(0xD83D), key(0xD83D, down=False), key(0xDE42)], ["🙂"]),
        ([key(0xD83D), key(ord("a"))], ["\ufffd", "a"]),
        ([key(ord(each)) for each in "\x1b[1;5D"], ["ctrl+left"]),
        ([key(0, 0x25, CTRL), key(0, 0x70), key(0, 0x7B, SHIFT)], ["ctrl+left", "f1", "shift+f12"]),
        ([key(9, 0x09, SHIFT), key(0, 0x32, CTRL)], ["shift+tab", "ctrl+space"]),
        ([key(ord("x"), 0x58, LEFT_ALT), key(ord("@"), 0x51, ALT_GR)], ["alt+x", "@"]),
        ([key(0, 0x12, LEFT_ALT), key(0xE9, 0x12, down=False)], ["é"]),
        ([key(0, 0x10, SHIFT), InputRecord(SIZE_EVENT, 80 | 24 << 16)], []),
    ],
)
def test_each_record_in_a_read_of_its_own(records, names):
    decoder, parser = KeyDecoder(), Parser()
    parsed = [item for record in records for item in parser.feed(decoder.decode([record]))]
    assert [item.name for item in parsed] == names
