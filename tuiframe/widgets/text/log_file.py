"""What makes a log a text file, and reads bytes into one."""

import codecs
import io
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any, BinaryIO, NoReturn, Self, cast

# That of UTF-32 begins like that of UTF-16, so it comes first.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


class Decoding(io.RawIOBase):
    """Passes bytes on as text: UTF-8, unless they begin with a byte-order mark."""

    def __init__(self, write: Callable[[str], object]) -> None:
        self._write, self._head = write, b""
        self._decoder: codecs.IncrementalDecoder | None = None

    def writable(self) -> bool:
        return True

    def write(self, data: Any, /) -> int:
        chunk = memoryview(data).tobytes()
        self._decode(chunk, final=False)
        return len(chunk)

    def finish(self) -> None:
        """Pass on what is held back, in case more of a character came."""
        self._decode(b"", final=True)

    def _decode(self, data: bytes, *, final: bool) -> None:
        if self._decoder is None:
            data = self._head = self._head + data
            if not final and any(data != m and m.startswith(data) for m in _BYTE_ORDER_MARKS):
                return
            names = (name for mark, name in _BYTE_ORDER_MARKS.items() if data.startswith(mark))
            self._decoder = codecs.getincrementaldecoder(next(names, "utf-8"))("replace")
        self._write(self._decoder.decode(data, final))


@io.TextIOBase.register
class TextFile:
    """The members of a text file that is open for writing, given `write` and `close`."""

    encoding = "utf-8"
    errors = "replace"
    newlines = None
    mode = "w"
    closed = False

    def write(self, text: str) -> int:
        """Take a piece of a stream, and return its length.

        Args:
            text: The piece.
        """
        raise NotImplementedError

    def writelines(self, lines: Iterable[str]) -> None:
        """`write` each piece. As for any file, no newlines are added.

        Args:
            lines: The pieces.
        """
        for line in lines:
            self.write(line)

    def flush(self) -> None:
        """Do nothing, since `write` holds nothing back."""

    @cached_property
    def buffer(self) -> BinaryIO:
        """A binary file that writes here, as `sys.stdout.buffer` does."""
        return cast("BinaryIO", Decoding(self.write))

    def writable(self) -> bool:
        """True."""
        return True

    def readable(self) -> bool:
        """False. Read `lines` instead."""
        return False

    def seekable(self) -> bool:
        """False."""
        return False

    def isatty(self) -> bool:
        """False, so that programs do not try to move the cursor."""
        return False

    def fileno(self) -> NoReturn:
        """Raise `io.UnsupportedOperation`, as any file without a descriptor does."""
        raise io.UnsupportedOperation(
            "a Log has no file descriptor; to show a command, use Process"
        )

    def read(self, *arguments: object) -> NoReturn:
        """Raise `io.UnsupportedOperation`, as do `readline`, `seek`, `tell` and `truncate`.

        Args:
            *arguments: Those of a file's method.
        """
        raise io.UnsupportedOperation("a Log can only be written; its text is in `lines`")

    readline = readlines = seek = tell = truncate = read

    def close(self) -> None:
        """Take no more."""
        raise NotImplementedError

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *failure: object) -> None:
        self.close()
