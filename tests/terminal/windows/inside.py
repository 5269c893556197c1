"""The Windows side of these tests.

Wine's console ignores escape sequences. So what is written goes to the file `output` as well, for
an emulator to judge, and the one query that every terminal answers is answered here.
"""

import ctypes
import json
import os
import sys
import threading
import time
import traceback
from contextlib import suppress
from pathlib import Path

import tuiframe as tf
from tuiframe.terminal.windows import api
from tuiframe.widgets import Label

kernel32 = ctypes.WinDLL("kernel32")
with suppress(OSError):  # One test has no console.
    keyboard, display = api.open_console("CONIN$"), api.open_console("CONOUT$")
_write_text = api.write_text
_output = os.open("output", os.O_WRONLY | os.O_CREAT | os.O_BINARY)


def note(**facts):
    with open("notes", "a") as file:
        print(json.dumps(facts), file=file)


def modes():
    return [api.get_mode(keyboard), api.get_mode(display)]


def inject(*records):
    array, written = (api.InputRecord * len(records))(*records), ctypes.c_uint32()
    assert kernel32.WriteConsoleInputW(
        ctypes.c_void_p(keyboard), array, len(records), ctypes.byref(written)
    )


def key(unit=0, virtual_key=0, modifiers=0):
    return api.InputRecord(api.KEY_EVENT, 1, 1, virtual_key, 0, unit, modifiers)


def type_text(text):
    inject(*map(key, memoryview(text.encode("utf-16-le")).cast("H")))


def wait_for(text):
    """Until that text has been written."""
    deadline = time.monotonic() + 60
    while text.encode() not in Path("output").read_bytes():
        assert time.monotonic() < deadline, f"waited in vain for {text!r}"
        time.sleep(0.02)


def later(function):
    """Call a function on another thread."""
    threading.Thread(target=function, daemon=True).start()


def _copy_and_write(handle, text):
    os.write(_output, text.encode())
    _write_text(handle, text)
    for _ in range(text.count("\x1b[c")):
        type_text("\x1b[?61c")


def _fail(kind, error, trace):
    Path("failure").write_text("".join(traceback.format_exception(error)), "utf-8")
    os._exit(99)


api.write_text, sys.excepthook = _copy_and_write, _fail
threading.excepthook = lambda failure: _fail(*failure[:3])
if "display" in globals():
    note(before=modes())

__all__ = ["Label", "tf"]
__all__ += [name for name in globals() if not name.startswith("_")]
