"""A key has one name, whichever protocol carries it."""

import shutil
import string
import subprocess

import pytest

from tests.support.emulator import Emulator
from tests.terminal.keyboard import encode
from tuiframe import Key
from tuiframe.terminal.keys import key_from_name, normalize_key
from tuiframe.terminal.parser import Parser

ENHANCED = {
    "modifyOtherKeys": b"\x1b[>4;2m",
    "kitty": b"\x1b[>5u",
    "kitty with releases": b"\x1b[>31u",
}
PROTOCOLS = {"legacy": b"", "application": b"\x1b[?1h\x1b[?1035l\x1b=", **ENHANCED}
CHORDS = ["", "shift", "alt", "ctrl", "ctrl shift", "alt shift", "ctrl alt", "ctrl alt shift"]
FUNCTIONAL = {
    **{f"arrow_{way}": way for way in ("up", "down", "left", "right")},
    **{name: name for name in ("home", "end", "insert", "delete")},
    **{f"page_{way}": f"page{way}" for way in ("up", "down")},
    **{f"f{number}": f"f{number}" for number in range(1, 13)},
}
KEYPAD = {
    **{f"numpad_{digit}": digit for digit in string.digits},
    "numpad_add": "+",
    "numpad_subtract": "-",
    "numpad_multiply": "*",
    "numpad_divide": "/",
    "numpad_decimal": ".",
}


def parse(data):
    parser = Parser()
    return parser.feed(data) + parser.expire()


def press(protocol, *key, **options):
    screen = Emulator(1, 1)
    screen.feed(PROTOCOLS[protocol])
    return parse(encode(screen, *key, **options))


def named(chord, base):
    return key_from_name("+".join([*chord.split(), base]))


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_functional_keys_with_every_chord(protocol):
    for key, name in FUNCTIONAL.items():
        for chord in CHORDS:
            assert press(protocol, key, chord) == [Key("+".join([*chord.split(), name]))]


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_letters_with_the_chords_that_every_terminal_can_send(protocol):
    for letter in string.ascii_lowercase:
        chords = ["", "shift", "alt", "alt shift"] + ["ctrl", "ctrl alt"] * (letter not in "him")
        for chord in chords:
            text = letter.upper() if "shift" in chord else letter
            assert press(protocol, letter, chord, plain=letter, text=text) == [named(chord, letter)]


@pytest.mark.parametrize("protocol", PROTOCOLS)
@pytest.mark.parametrize(
    ("key", "chord", "plain", "text", "wanted"),
    [
        ("enter", "", "", "", Key("enter")),
        ("tab", "", "", "", Key("tab")),
        ("escape", "", "", "", Key("escape")),
        ("backspace", "", "", "", Key("backspace")),
        ("numpad_enter", "", "", "", Key("enter")),
        ("numpad_up", "", "", "", Key("up")),
        ("numpad_begin", "", "", "", Key("begin")),
        ("tab", "shift", "", "", Key("shift+tab")),
        ("enter", "alt", "", "", Key("alt+enter")),
        ("backspace", "alt", "", "", Key("alt+backspace")),
        ("space", "", " ", " ", Key("space", " ")),
        ("space", "shift", " ", " ", Key("space", " ")),
        ("space", "ctrl", " ", " ", Key("ctrl+space")),
        ("space", "alt", " ", " ", Key("alt+space")),
        ("a", "shift", "a", "A", Key("A", "A")),
        ("a", "caps", "a", "A", Key("A", "A")),
        ("a", "ctrl num", "a", "a", Key("ctrl+a")),
        ("equal", "shift", "=", "+", Key("+", "+")),
        ("digit_1", "alt shift", "1", "!", Key("alt+!")),
        ("bracket_left", "alt", "[", "[", Key("alt+[")),
        ("bracket_right", "alt", "]", "]", Key("alt+]")),
        ("bracket_right", "ctrl", "]", "]", Key("ctrl+]")),
        ("backslash", "ctrl", "\\", "\\", Key("ctrl+\\")),
        ("a", "", "ф", "ф", Key("ф", "ф")),
        ("a", "shift", "ф", "Ф", Key("Ф", "Ф")),
        ("a", "alt", "ф", "ф", Key("alt+ф")),
    ],
)
def test_other_keys(protocol, key, chord, plain, text, wanted):
    assert press(protocol, key, chord, plain=plain, text=text) == [wanted]


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_the_keypad_types_its_characters(protocol):
    for key, text in KEYPAD.items():
        assert press(protocol, key, "num", plain=text, text=text) == [Key(text, text)]


@pytest.mark.parametrize("protocol", ENHANCED)
def test_chords_that_need_an_enhanced_protocol(protocol):
    for chord in ("ctrl", "shift", "ctrl shift"):
        assert press(protocol, "enter", chord) == [named(chord, "enter")]
    assert press(protocol, "tab", "ctrl") == [Key("ctrl+tab")]
    assert press(protocol, "i", "ctrl", plain="i", text="i") == [Key("ctrl+i")]
    assert press(protocol, "a", "ctrl shift", plain="a", text="A") == [Key("ctrl+shift+a")]
    assert press(protocol, "digit_1", "ctrl", plain="1", text="1") == [Key("ctrl+1")]
    assert press(protocol, "equal", "ctrl shift", plain="=", text="+") == [Key("ctrl++")]


@pytest.mark.parametrize("protocol", ["legacy", "kitty"])
def test_ctrl_c_works_on_a_cyrillic_layout(protocol):
    assert press(protocol, "c", "ctrl", plain="с", text="с") == [Key("ctrl+c")]


@pytest.mark.parametrize("action", ["press", "repeat", "release"])
def test_repeats_and_releases_have_the_name_of_the_press(action):
    def key(*arguments, **options):
        (event,) = press("kitty with releases", *arguments, action=action, **options)
        assert event.action == action
        assert not (action == "release" and event.text)
        return event.name

    assert key("w", plain="w", text="w") == "w"
    assert key("w", "shift", plain="w", text="W") == "W"
    assert key("w", "caps", plain="w", text="W") == "W"
    assert key("digit_1", "shift", plain="1", text="!") == "!"
    assert key("arrow_up", "ctrl") == "ctrl+up"
    assert key("enter") == "enter"
    assert key("f3") == "f3"
    assert key("f20") == "f20"
    assert key("shift_left", "shift") == "leftshift"
    assert key("print_screen") == "printscreen"


def test_a_release_matches_its_press_whatever_shift_did_in_between():
    data = b"\x1b[119;;119u\x1b[1;2A\x1b[119:87;2:3u\x1b[1;1:3A"
    assert [key.name for key in parse(data)] == ["w", "shift+up", "w", "shift+up"]


@pytest.mark.parametrize(
    ("data", "names"),
    [
        (b"\x1b[[A\x1b[[E\x1b[1~\x1b[4~\x1b[G", "f1 f5 home end begin"),
        (b"\x1b[7~\x1b[8~\x1b[11~\x1b[a\x1bOa", "home end f1 shift+up ctrl+up"),
        (b"\x1b[3$\x1b[3^\x1b[3@", "shift+delete ctrl+delete ctrl+shift+delete"),
        (b"\x1b\x1b[A\x1b\x1bOD\x1b\x1b[3~\x1b\x1b[Z", "alt+up alt+left alt+delete alt+shift+tab"),
        (b"\x1bO5P\x1bO1;2Q\x1b[1;5R", "ctrl+f1 shift+f2 ctrl+f3"),
        (b"\x08\x7f\n\x1f", "backspace backspace ctrl+j ctrl+_"),
        (b"\x1b[1092;5u\x1b[97;9u\x1b[57440u\x1b[57363u\x1b[29~", "ctrl+ф super+a mute menu menu"),
        (b"\x1b[0;;19990:30028u", "世 界"),
        (b"\x1b\x1b\x1b", "escape escape escape"),
    ],
)
def test_sequences_of_other_terminals(data, names):
    assert [key.name for key in parse(data)] == names.split()


@pytest.mark.parametrize(
    "term", ["xterm-256color", "tmux-256color", "screen", "linux", "vt100", "rxvt-unicode"]
)
def test_the_keys_in_terminfo(term):
    if not shutil.which("tput"):
        pytest.skip("needs tput, from Debian's ncurses-bin")
    capabilities = {
        "kcuu1": "up",
        "kcud1": "down",
        "kcub1": "left",
        "kcuf1": "right",
        "kbs": "backspace",
        "khome": "home",
        "kend": "end",
        "kich1": "insert",
        "kdch1": "delete",
        "kent": "enter",
        "kpp": "pageup",
        "knp": "pagedown",
        "kLFT": "shift+left",
        "kDC": "shift+delete",
        **{f"kf{number}": f"f{number}" for number in range(1, 5 if term == "vt100" else 13)},
    }
    found = 0
    for capability, name in capabilities.items():
        if data := subprocess.run(["tput", "-T", term, capability], capture_output=True).stdout:
            assert parse(data) == [Key(name)], capability
            found += 1
    assert found >= 10


@pytest.mark.parametrize(
    ("spelling", "name"),
    [
        ("Ctrl+Up", "ctrl+up"),
        ("Ctrl+S", "ctrl+s"),
        ("shift+ctrl+s", "ctrl+shift+s"),
        ("shift+a", "A"),
        ("A", "A"),
        ("esc", "escape"),
        ("return", "enter"),
        (" ", "space"),
        ("+", "+"),
        ("ctrl++", "ctrl++"),
        ("ctrl+plus", "ctrl++"),
        ("page_down", "pagedown"),
        ("cmd+K", "super+k"),
        ("ß", "ß"),
    ],
)
def test_spellings(spelling, name):
    assert normalize_key(spelling) == name == normalize_key(name)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("", "give one character"),
        ("ctrl+", "give one character"),
        ("ctrl-c", "modifiers such as 'ctrl\\+'"),
        ("f36", "no key is named 'f36'"),
        ("entr", "did you mean 'enter'"),
        ("ctl+a", "'ctl' is not ctrl"),
        ("shift+1", "name the character that it types"),
        ("shift+space", "terminals send it as 'space'"),
        ("\x01", "give one character"),
    ],
)
def test_a_name_that_no_key_has(name, cause):
    with pytest.raises(ValueError, match=cause):
        normalize_key(name)
