"""The rows of an inline display, and the program's output that scrolls by above them."""

import re

_ESCAPE = (
    rb"\x1b(?:\[[0-?]*[ -/]*[@-~]|[\]PX^_][^\a\x1b\n]*(?:\a|\x1b\\)?|[ -/]+[0-~]|[0-OQ-WYZ\\`-~])"
)
_TOKEN = _ESCAPE + rb"|[\x00-\x1f\x7f]|[^\x00-\x1f\x7f]+"
_UNFINISHED_ESCAPE = rb"\x1b(?:\[[0-?]*[ -/]*|[\]PX^_][^\a\x1b\n]*\x1b?|[ -/]*)\Z"
_UNFINISHED_UTF8 = rb"(?:[\xc2-\xf4]|[\xe0-\xf4][\x80-\xbf]|[\xf0-\xf4][\x80-\xbf]{2})\Z"
_SGR = rb"\x1b\[[0-9;:]*m"
_RESETS = (b"\x1b[m", b"\x1b[0m", b"\x1b[00m")
_MAX_SGR_SEQUENCES = 16
_MAX_UNFINISHED = 1 << 24
_TAB_SIZE = 8


def fresh_line(cols: int) -> bytes:
    """Go to the start of an empty line. Send this while autowrap is on."""
    # A row of spaces wraps only if the cursor was not in the first column.
    return b" " * cols + b"\r\x1b[K"


def split_unfinished(output: bytes) -> tuple[bytes, bytes]:
    """Cut off a character or an escape sequence whose end has not arrived yet."""
    last = output.rfind(b"\x1b")
    starts = [output.rfind(b"\x1b", 0, last), last] if last >= 0 else []
    for start in starts:
        recent = start >= max(len(output) - _MAX_UNFINISHED, 0)
        if recent and re.compile(_UNFINISHED_ESCAPE).match(output, start):
            return output[:start], output[start:]
    if match := re.compile(_UNFINISHED_UTF8).search(output, max(len(output) - 3, 0)):
        return output[: match.start()], match[0]
    return output, b""


class _OutputCursor:
    """Follows the column and the colours that a program's output leaves the terminal in."""

    def __init__(self) -> None:
        self.column = 0
        """One past the last column when the next character would wrap."""
        self.line_open = False
        """Whether the cursor's row holds text."""
        self.sgr: list[bytes] = []

    def follow(self, output: bytes, cols: int) -> None:
        if b"\x1b" in output:
            self._follow_colors(output)
        _, newline, line = output.rpartition(b"\n")
        if newline:
            self.column, self.line_open = 0, False
        for token in re.findall(_TOKEN, line):
            if token[0] >= 0x20 and token != b"\x7f":
                self._advance(token.decode(errors="replace"), cols)
            else:
                self._control(token, cols)

    def _follow_colors(self, output: bytes) -> None:
        if (reset := max(map(output.rfind, _RESETS))) >= 0:
            self.sgr, output = [], output[reset:]
        sequences = [each for each in self.sgr + re.findall(_SGR, output) if each not in _RESETS]
        self.sgr = list(dict.fromkeys(reversed(sequences)))[:_MAX_SGR_SEQUENCES][::-1]

    def _advance(self, text: str, cols: int) -> None:
        self.line_open = True
        if text.isascii():
            self.column = (self.column + len(text) - 1) % cols + 1
            return
        from wcwidth import iter_graphemes, wcswidth

        for cluster in iter_graphemes(text):
            width = max(wcswidth(cluster), 0)
            self.column = width if self.column + width > cols else self.column + width

    def _control(self, token: bytes, cols: int) -> None:
        column = min(self.column, cols - 1)
        if token == b"\r":
            column = 0
        elif token == b"\b":
            column -= 1
        elif token == b"\t":
            column += _TAB_SIZE - column % _TAB_SIZE
        elif move := re.fullmatch(rb"\x1b\[(\d{0,9})([ACDFG])", token):
            count = int(move[1] or 1) or 1
            columns = {b"C": column + count, b"D": column - count, b"F": 0, b"G": count - 1}
            column = columns.get(move[2], column)
            self.line_open |= move[2] in b"AF"
        else:
            erased = token == b"\x1b[2K" or (token in (b"\x1b[K", b"\x1b[0K") and not column)
            self.line_open &= not erased
            return
        self.column = min(max(column, 0), cols - 1)


class InlineRegion:
    """Makes the bytes that keep some rows under the prompt. It does no I/O.

    When a resize scrolls or rewraps the screen, every terminal moves the real cursor along with
    the text, but not the saved one. So between frames the real one marks the place.
    """

    def __init__(self) -> None:
        self._rows = 0
        self._cursor_row = 0
        self._output = _OutputCursor()

    @property
    def line_open(self) -> bool:
        """Whether the output stopped within a line."""
        return self._output.line_open

    def fresh_line(self, cols: int) -> bytes:
        """Go to the start of an empty line. Send this while autowrap is still on."""
        self._output = _OutputCursor()
        return fresh_line(cols)

    def reserve(self, rows: int) -> bytes:
        """Make blank room for the rows, and save their origin."""
        erase, self._rows = self._erase(), max(rows, 1)
        room = b"\n" * (rows - 1) + b"\x1b[%dA" % (rows - 1) if rows > 1 else b""
        return erase + room + b"\x1b7"

    def anchored(self, frame: bytes, cursor_row: int | None) -> bytes:
        """A frame, which counts from the saved cursor, with that saved afresh."""
        start = self._to_origin() + b"\x1b7"
        self._cursor_row = cursor_row or 0
        return start + frame + (b"\x1b8" if cursor_row is None else b"")

    def print_above(self, output: bytes, rows: int, cols: int) -> bytes:
        """Erase the rows, write the output where it last stopped, and reserve them below it."""
        cursor, cols = self._output, max(cols, 1)
        out = b"\x1b[?25l" + self._erase() + b"\x1b[?7h"
        if cursor.column >= cols and not re.match(rb"(?:%b)*(?:[\r\n\b]|\Z)" % _SGR, output):
            # No sequence brings back a pending wrap, so the text goes on in the next row.
            cursor.column, cursor.line_open = 0, False
        out += self._to_output() + b"".join(cursor.sgr) + output
        cursor.follow(output, cols)
        # The output may have shown the cursor, as other libraries' bars do when they end.
        out += b"\x1b[m\x1b[?25l" + b"\r\n" * cursor.line_open
        return out + b"\x1b[?7l" + self.reserve(rows)

    def leave(self, *, erase: bool) -> bytes:
        """Put the cursor below the rows, or erase them and put it where the output stopped."""
        rows, self._rows = self._rows, 0
        if not rows:
            return b""
        # Resetting the scroll region homes the cursor.
        out = self._to_origin() + b"\x1b7\x1b[r\x1b8"
        return out + (self._erase() + self._to_output() if erase else b"\n" * rows + b"\r")

    def _to_origin(self) -> bytes:
        row, self._cursor_row = self._cursor_row, 0
        return b"\r\x1b[%dA" % row if row else b"\r"

    def _erase(self) -> bytes:
        return self._to_origin() + b"\x1b[m" + ERASE_BELOW

    def _to_output(self) -> bytes:
        up = b"\x1b[A" if self._output.line_open else b""
        return up + (b"\x1b[%dC" % self._output.column if self._output.column else b"")


# From the first column. At the top of the screen, tmux takes a plain "erase below" for clearing
# the screen, and pushes what it erases into the scrollback. So that starts one column further.
ERASE_BELOW = b"\x1b[C\x1b[J\r\x1b[K"
