"""The calls of kernel32 that the console back end makes. They are looked up on first use."""

import ctypes
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from ctypes import POINTER, c_int16, c_int32, c_uint16, c_uint32, c_void_p, c_wchar_p
from functools import cache
from typing import Any

PROCESSED_INPUT, LINE_INPUT, ECHO_INPUT, WINDOW_INPUT, VT_INPUT = 0x1, 0x2, 0x4, 0x8, 0x200
PROCESSED_OUTPUT, WRAP_AT_END, VT_OUTPUT, NO_AUTO_RETURN = 0x1, 0x2, 0x4, 0x8
READ, WRITE = 0x80000000, 0x40000000
SHARE_READ, SHARE_WRITE, SHARE_DELETE = 0x1, 0x2, 0x4
CREATE_NEW, OPEN_EXISTING = 1, 3
DELETE_ON_CLOSE = 0x04000000
KEY_EVENT, SIZE_EVENT = 0x1, 0x4
FOREVER = 0xFFFFFFFF

_INVALID_HANDLE = c_void_p(-1).value
_WRITE_SIZE = 1 << 13  # Characters. Older consoles refuse much more at once.


class InputRecord(ctypes.Structure):
    """INPUT_RECORD, with the fields of a key's record, which is as large as any other."""

    _fields_ = (
        ("kind", c_uint16),
        ("down", c_int32),
        ("repeats", c_uint16),
        ("virtual_key", c_uint16),
        ("scan_code", c_uint16),
        ("unit", c_uint16),
        ("modifiers", c_uint32),
    )


_COUNT = POINTER(c_uint32)
_ARGUMENTS: dict[str, tuple[Any, ...]] = {
    "CloseHandle": (c_void_p,),
    "CreateEventW": (c_void_p, c_int32, c_int32, c_wchar_p),
    "CreateFileW": (c_wchar_p, c_uint32, c_uint32, c_void_p, c_uint32, c_uint32, c_void_p),
    "GetConsoleMode": (c_void_p, _COUNT),
    "GetConsoleScreenBufferInfo": (c_void_p, c_void_p),
    "GetNumberOfConsoleInputEvents": (c_void_p, _COUNT),
    "ReadConsoleInputW": (c_void_p, c_void_p, c_uint32, _COUNT),
    "SetConsoleCtrlHandler": (c_void_p, c_int32),
    "SetConsoleMode": (c_void_p, c_uint32),
    "SetEvent": (c_void_p,),
    "WaitForMultipleObjects": (c_uint32, c_void_p, c_int32, c_uint32),
    "WriteConsoleW": (c_void_p, ctypes.c_char_p, c_uint32, _COUNT, c_void_p),
}

if sys.platform == "win32":
    import msvcrt

    handle_of, descriptor_of = msvcrt.get_osfhandle, msvcrt.open_osfhandle
    callback_type = ctypes.WINFUNCTYPE

    def _load() -> Any:
        # A copy of our own, so that other libraries' declarations do not clash with these.
        return ctypes.WinDLL("kernel32", use_last_error=True)

    def _last_error() -> OSError:
        return ctypes.WinError(ctypes.get_last_error())

else:  # For type checkers, and for the tests of the parts that call nothing.
    handle_of: Any
    descriptor_of: Any
    callback_type: Any
    _load: Any
    _last_error: Any


@cache
def kernel32() -> Any:
    """The library, with its functions declared."""
    library = _load()
    for name, arguments in _ARGUMENTS.items():
        getattr(library, name).argtypes = arguments
    library.CreateEventW.restype = library.CreateFileW.restype = c_void_p
    return library


def checked(succeeded: object) -> None:
    """Raise the `OSError` of a call that has just failed."""
    if not succeeded:
        raise _last_error()


def open_file(name: str, access: int, share: int, creation: int, flags: int = 0) -> int:
    """A handle from `CreateFileW`."""
    handle: int = kernel32().CreateFileW(name, access, share, None, creation, flags, None)
    checked(handle != _INVALID_HANDLE)
    return handle


def open_console(name: str) -> int:
    """A handle of "CONIN$" or "CONOUT$", whatever the standard streams are."""
    return open_file(name, READ | WRITE, SHARE_READ | SHARE_WRITE, OPEN_EXISTING)


@contextmanager
def console_output() -> Iterator[int]:
    """A handle of the console's screen."""
    handle = open_console("CONOUT$")
    try:
        yield handle
    finally:
        kernel32().CloseHandle(handle)


def get_mode(handle: int) -> int:
    """The mode of a console's handle."""
    checked(kernel32().GetConsoleMode(handle, mode := c_uint32()))
    return mode.value


def set_mode(handle: int, mode: int) -> None:
    """Set the mode of a console's handle."""
    checked(kernel32().SetConsoleMode(handle, mode))


def is_console(fd: int) -> bool:
    """Unlike `os.isatty`, this is false for NUL."""
    try:
        get_mode(handle_of(fd))
    except OSError:
        return False
    return True


def window_size(handle: int) -> tuple[int, int]:
    """The `(rows, cols)` that show. The buffer may be much taller."""
    checked(kernel32().GetConsoleScreenBufferInfo(handle, info := (c_int16 * 11)()))
    left, top, right, bottom = info[5:9]
    return bottom - top + 1, right - left + 1


def read_records(handle: int) -> list[InputRecord]:
    """The records that are waiting. It never blocks."""
    checked(kernel32().GetNumberOfConsoleInputEvents(handle, count := c_uint32()))
    if not count.value:
        return []
    records = (InputRecord * min(count.value, 4096))()
    checked(kernel32().ReadConsoleInputW(handle, records, len(records), count))
    return records[: count.value]


def write_text(handle: int, text: str) -> None:
    """Write to a console, whatever its code page is."""
    for start in range(0, len(text), _WRITE_SIZE):
        units = text[start : start + _WRITE_SIZE].encode("utf-16-le", "replace")
        while units:
            checked(kernel32().WriteConsoleW(handle, units, len(units) // 2, n := c_uint32(), None))
            units = units[2 * n.value :]


@contextmanager
def sequences_obeyed() -> Iterator[None]:
    """Have the console act on escape sequences, which an older one does only when asked."""
    with console_output() as handle:
        mode = get_mode(handle)
        kernel32().SetConsoleMode(handle, mode | PROCESSED_OUTPUT | VT_OUTPUT)
        try:
            yield
        finally:
            kernel32().SetConsoleMode(handle, mode)
