"""Reads the colours and links in a program's output."""

from __future__ import annotations

import math
import re
from functools import lru_cache

from tuiframe.engine.color import KIND_INDEXED, KIND_RGB
from tuiframe.engine.style import Style
from tuiframe.engine.text.clusters import segment
from tuiframe.engine.text.styled import NO_LOOK, Look, Text, assemble

# A control string that lacks its terminator ends with its line, so that it cannot swallow a log.
_SEQUENCE = re.compile(
    r"""(?:\x1b\[|\x9b) (?P<parameters>[0-?]*) (?P<final>[ -/]*[@-~])?
      | (?:\x1b\]|\x9d) (?P<command>[^\x07\x1b\x9c\n]*) (?P<closed>\x07|\x1b\\|\x9c)?
      | (?:\x1b[PX^_]|[\x90\x98\x9e\x9f]) [^\x1b\x9c\n]* (?P<ended>\x1b\\|\x9c)?
      | \x1b [ -/]* (?P<short>[0-~])?""",
    re.VERBOSE,
)
_TOKEN = re.compile(
    _SEQUENCE.pattern + r"| \r | \x08+ | (?P<text>[^\r\x08\x1b\x90\x98\x9b\x9d-\x9f]+)", re.VERBOSE
)
_LONGEST_SEQUENCE = 8192

_UNDERLINES = Style.UNDERLINE | Style.DOUBLE_UNDERLINE | Style.UNDERCURL
_UNDERLINE_KINDS = {0: Style.NONE, 2: Style.DOUBLE_UNDERLINE, 3: Style.UNDERCURL}
_STYLES_ON = {1: Style.BOLD, 2: Style.DIM, 3: Style.ITALIC, 5: Style.BLINK, 6: Style.BLINK}
_STYLES_ON |= {7: Style.REVERSE, 9: Style.STRIKE}
_STYLES_OFF = {22: Style.BOLD | Style.DIM, 23: Style.ITALIC, 24: _UNDERLINES, 25: Style.BLINK}
_STYLES_OFF |= {27: Style.REVERSE, 29: Style.STRIKE}


class AnsiDecoder:
    """Turns a program's output into `Text`, carrying colours and links from one call to the next.

    SGR and OSC 8 apply, and every other escape sequence is dropped. The default colours become
    colours left out, so that the text takes those of the place where it is drawn.

    Example:
        ```python
        decoder = tf.text.AnsiDecoder()
        first, second = decoder.decode("\\x1b[31mred"), decoder.decode("still red")
        ```
    """

    def __init__(self) -> None:
        self._look = NO_LOOK
        self._held = ""

    def decode(self, text: str, *, partial: bool = False) -> Text:
        """The next piece of output.

        Args:
            text: The piece.
            partial: Whether it may stop in the middle of a sequence, which the next completes.
        """
        if not isinstance(text, str):
            raise TypeError(f"decode the output to a str first; this is {type(text).__name__}")
        text, self._held = self._held + text, ""
        parts, start, look = [], 0, self._look
        for match in _SEQUENCE.finditer(text):
            parts.append((text[start : match.start()], look))
            start = match.end()
            if match["final"] == "m":
                if len(match[0]) < 256:
                    look = _apply(look, match["parameters"])
            elif partial and _is_cut(match):
                self._held, start = text[match.start() :], len(text)
                break
            elif match["closed"] and match["command"].startswith("8;"):
                look = look._replace(link=match["command"][2:].partition(";")[2] or None)
        parts.append((text[start:], look))
        self._look = look
        return assemble(parts)


def overwrite(output: str) -> str:
    """What is left of a program's output once its carriage returns and backspaces have acted.

    "\\r" starts its line again, and "\\b" rubs out one column. Either acts only when more text
    follows on the line. Escape sequences take no columns, and all of them are kept.

    Args:
        output: The output, which may have escape sequences and several lines.
    """
    output = output.replace("\r\n", "\n")
    if "\r" not in output and "\b" not in output:
        return output
    return "\n".join(map(_overwrite_line, output.split("\n")))


def _overwrite_line(line: str) -> str:
    parts: list[str] = []
    visible: list[int] = []  # The indices of the parts that are text.
    back: float = 0  # The columns that the next text rubs out.
    for match in _TOKEN.finditer(line):
        token, is_text = match[0], match.lastgroup == "text"
        if token[0] in "\r\b":
            back += math.inf if token[0] == "\r" else len(token)
            continue
        if back and (is_text or match["final"] == "K"):
            while back > 0 and visible:
                parts[visible[-1]], back = _rub_out(parts[visible[-1]], back)
                if not parts[visible[-1]]:
                    visible.pop()
            back = 0
        if is_text:
            visible.append(len(parts))
        parts.append(token)
    return "".join(parts)


def _rub_out(text: str, cols: float) -> tuple[str, float]:
    """A text without its last columns, and how many more there are to rub out."""
    if cols == math.inf:
        return "", cols
    end = len(text)
    for size, _, width in reversed(segment(text[-32 * int(cols) :])):
        if cols <= 0:
            break
        end, cols = end - size, cols - (1 if text[end - 1] == "\t" else width)
    return text[:end], cols


def _is_cut(match: re.Match[str]) -> bool:
    """Whether the text ends before this sequence does."""
    complete = match.lastgroup in ("final", "closed", "ended", "short")
    rest = match.string[match.end() : match.end() + 2]
    return not complete and rest in ("", "\x1b", " ") and len(match[0]) < _LONGEST_SEQUENCE


@lru_cache(maxsize=1024)
def _apply(look: Look, parameters: str) -> Look:
    if re.search("[<-?]", parameters):
        return look  # A private sequence that happens to end in "m".
    fg, bg, style, link = look
    groups = iter([[int(n or 0) for n in group.split(":")] for group in parameters.split(";")])
    for code, *more in groups:
        if code == 0:
            fg = bg = style = 0
        elif code in (38, 48, 58):
            if not more:
                more = next(groups, [0])[:1]
                more += [next(groups, [256])[0] for _ in range({2: 3, 5: 1}.get(more[0], 0))]
            if color := _extended_color(more):
                fg, bg = color if code == 38 else fg, color if code == 48 else bg
        elif code in (4, 21):
            kind = 2 if code == 21 else more[0] if more else 1
            style = style & ~_UNDERLINES.value | _UNDERLINE_KINDS.get(kind, Style.UNDERLINE).value
        elif code in _STYLES_ON:
            style |= _STYLES_ON[code].value
        elif code in _STYLES_OFF:
            style &= ~_STYLES_OFF[code].value
        elif 30 <= code <= 39 or 90 <= code <= 97:
            fg = _basic_color(code)
        elif 40 <= code <= 49 or 100 <= code <= 107:
            bg = _basic_color(code)
    return Look(fg, bg, style, link)


def _basic_color(code: int) -> int:
    return 0 if code % 10 == 9 else KIND_INDEXED | code % 10 + 8 * (code >= 90)


def _extended_color(numbers: list[int]) -> int:
    """The word for what follows 38 or 48, or 0 if it is not a colour."""
    match numbers:
        case [5, index, *_] if index < 256:
            return KIND_INDEXED | index
        case [2, r, g, b] | [2, _, r, g, b, *_] if max(r, g, b) < 256:
            return KIND_RGB | r << 16 | g << 8 | b
    return 0
