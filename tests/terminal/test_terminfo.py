"""A `TERM` that is not xterm's gets its keys, colours and styles from its entry."""

import pkgutil
import re
import subprocess
import sys
from importlib import import_module

import jinxed.terminfo
import pytest

import tuiframe as tf
from tests.support.pty import environment
from tests.terminal.peer import Peer

ENTRIES = [each.name for each in pkgutil.iter_modules(jinxed.terminfo.__path__)]
ENTRIES = [name for name in ENTRIES if not name.startswith("_")]
VT100 = b"\x1b[?1;2c"
NAMES = {
    "kbs": "backspace",
    "kcbt": "shift+tab",
    "kent": "enter",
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
    "kLFT": "shift+left",
    "kRIT5": "ctrl+right",
    "kHOM": "shift+home",
    "kEND5": "ctrl+end",
    "kDC": "shift+delete",
    "kDC5": "ctrl+delete",
    "kUP3": "alt+up",
    **{f"kf{number}": f"f{number}" for number in range(1, 13)},
}
# The start of a mouse report, the focus reports, and iTerm2's Num Lock, which sends Escape.
NO_KEYS = ("kmous", "kxIN", "kxOUT", "kpNUM")
# Keys such as Undo and Print have no name here, and are dropped.
NAMELESS = ("kel", "kopt", "kres", "kund", "kprt", "kPRT", "kspd", "kSPD")


async def keys_of(peer, events, data):
    peer.type(data + "§".encode())
    names = []
    while (name := (await anext(events)).name) != "§":
        names.append(name)
    return names


@pytest.mark.parametrize("entry", ENTRIES)
async def test_every_key_of_an_entry_is_one_key(entry):
    strings = import_module(f"jinxed.terminfo.{entry}").STR_CAPS
    keys = {name: data for name, data in strings.items() if name[0] == "k" and name not in NO_KEYS}
    peer = Peer(answers=VT100, term=entry.replace("_", "-"))
    async with tf.Engine(peer.terminal, signal_keys=False) as engine:
        events = engine.events()
        for capability, data in keys.items():
            names = await keys_of(peer, events, data)
            assert len(names) == bool(data) or (not names and capability in NAMELESS), capability
            if data and capability in NAMES:
                # Some entries give two keys one sequence.
                assert names[0] in [NAMES[each] for each in NAMES if keys.get(each) == data]


@pytest.mark.parametrize(
    ("term", "data", "names"),
    [
        ("st-256color", b"\x1b[3~\x1b[3;5~abc", "delete ctrl+delete a b c"),
        ("linux", b"\x1b\t", "shift+tab"),
        ("xterm", b"\x1b\t", "alt+tab"),
        ("rxvt-unicode-256color", b"\x1bOx\x1bOM", "up enter"),
        ("screen.xterm-256color", b"\x1b[1~\x1bOA", "home up"),
        ("../../etc", b"\x1b[A", "up"),
    ],
)
async def test_the_same_bytes_mean_what_this_terminal_means(term, data, names):
    peer = Peer(answers=VT100, term=term)
    async with tf.Engine(peer.terminal) as engine:
        assert await keys_of(peer, engine.events(), data) == names.split()


async def test_keypad_mode_is_set_and_reset():
    peer = Peer(answers=VT100, term="st-256color")
    async with tf.Engine(peer.terminal):
        assert (peer.screen.vt.mode(1), peer.screen.vt.mode(66)) == (True, True)
    assert (peer.screen.vt.mode(1), peer.screen.vt.mode(66)) == (False, False)


@pytest.mark.parametrize(
    ("term", "model", "colors", "lacks"),
    [
        ("rxvt-unicode-256color", b"", 256, {"dim", "strike", "undercurl"}),
        ("rxvt-unicode", b"", 16, {"dim", "strike", "undercurl"}),
        ("putty-256color", b"", 256, {"italic", "undercurl"}),
        ("xterm", b"\x1b[>0;136;0c", 256, {"italic", "undercurl"}),
        ("mlterm", b"", 1 << 24, {"undercurl"}),
    ],
)
async def test_colours_and_styles(term, model, colors, lacks):
    async with tf.Engine(Peer(answers=model + VT100, term=term).terminal) as engine:
        assert engine.capabilities.colors == colors
        assert engine.capabilities.styles & (lacks | {"bold"}) == {"bold"}


@pytest.mark.parametrize(("term", "loaded"), [("xterm-256color", False), ("st", True)])
def test_blessed_is_loaded_only_for_another_term_and_ignores_our_variables(term, loaded):
    source = f"""if True:
        import asyncio, sys, tuiframe as tf
        from tests.terminal.peer import Peer
        async def main():
            print(Peer(term={term!r}).terminal.capabilities.styles >= {{"bold", "italic"}})
        asyncio.run(main())
        print("blessed" in sys.modules)
    """
    done = subprocess.run(
        [sys.executable, "-c", source], env=environment(NO_COLOR="1"), capture_output=True
    )
    assert re.split(rb"\s", done.stdout + done.stderr) == [b"True", str(loaded).encode(), b""]
