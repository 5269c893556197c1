"""The start-up queries, and the record of what a terminal answered."""

import re

from tuiframe.terminal.capabilities import RGB

FENCE = b"\x1b[c"
"""Primary device attributes: every terminal answers it, and after all earlier queries."""
CELL_SIZE_QUERY = b"\x1b[16t"

SYNCHRONIZED, GRAPHEMES, IN_BAND_RESIZE, BIDI = 2026, 2027, 2048, 8
PALETTE_SIZE = 16

_REPORTS = b"\x1b[>0q\x1b[>c\x1b[?u\x1b[18t"
# A reply ends as its query did. After an ST, urxvt sends only the ESC.
COLOR_QUERIES = b"\x1b]10;?\a\x1b]11;?\a" + b"".join(
    b"\x1b]4;%d;?\a" % index for index in range(PALETTE_SIZE)
)
_MODES = b"\x1b[?2026$p\x1b[?2027$p\x1b[?2048$p\x1b[8$p"
# Set a direct colour and read it back, then ask for the terminfo capability "RGB".
_DEPTH = b"\x1b[48;2;1;2;3m\x1bP$qm\x1b\\\x1b[m\x1bP+q524742\x1b\\"
_PIXELS = CELL_SIZE_QUERY + b"\x1b[14t\x1b[?1;1;0S\x1b[?2;4;0S"
_KITTY_GRAPHICS = b"\x1b_Gi=31,s=1,v=1,a=q,t=d,f=24;AAAA\x1b\\"


def queries(*, colors: bool, modes: bool, strings: bool) -> bytes:
    """The start-up batch, with the groups of queries that are safe to send."""
    batch = _REPORTS + (COLOR_QUERIES if colors else b"") + (_MODES if modes else b"")
    return batch + (_DEPTH + _PIXELS + _KITTY_GRAPHICS if strings else b"") + FENCE


def _color(spec: bytes) -> RGB | None:
    match = re.match(rb"rgba?:" + b"/".join([rb"([0-9a-fA-F]{1,4})"] * 3), spec)
    if not match:
        return None
    red, green, blue = (round(int(h, 16) * 255 / (16 ** len(h) - 1)) for h in match.groups())
    return red, green, blue


def _area(height: int, width: int) -> tuple[int, int] | None:
    return (height, width) if 0 < height < 1 << 16 and 0 < width < 1 << 16 else None


class Answers:
    """What a terminal has said about itself so far. Sizes are `(height, width)`."""

    def __init__(self) -> None:
        self.fences = 0
        self.attributes: tuple[int, ...] | None = None
        self.model: tuple[int, int] | None = None
        """The type and the version in the secondary device attributes."""
        self.name = ""
        self.truecolor = False
        self.foreground: RGB | None = None
        self.background: RGB | None = None
        self.palette: dict[int, RGB] = {}
        self.kitty_keyboard = False
        self.kitty_graphics = False
        self.sixel_colors: int | None = None
        self.sixel_max_size: tuple[int, int] | None = None
        self.cell_size: tuple[int, int] | None = None
        self.window_pixels: tuple[int, int] | None = None
        self.size: tuple[int, int] | None = None
        self.cursor_row: int | None = None
        self.resized: tuple[int, int, int, int] | None = None
        self._modes: dict[int, int] = {}

    def is_set(self, mode: int) -> bool:
        """Whether the mode was on at the start, and can be turned off."""
        return self._modes.get(mode) == 1

    def is_reset(self, mode: int) -> bool:
        """Whether the mode was off at the start, and can be turned on."""
        return self._modes.get(mode) == 2

    def has(self, mode: int) -> bool:
        """Whether the mode is on or can be turned on."""
        return self._modes.get(mode) in (1, 2, 3)

    def take(self, reply: bytes) -> None:
        """Note a sequence that is no event: what follows its ESC, without a string's terminator."""
        kind, body = reply[:1], reply[1:]
        if kind == b"[":
            if match := re.fullmatch(rb"([?>]?)((?:\d{0,9};){0,64}\d{0,9})(\$?[a-zA-Z])", body):
                numbers = [int(number or 0) for number in match[2].split(b";")]
                self._take_report((match[1] + match[3]).decode(), numbers)
        elif kind == b"]":
            self._take_color(body)
        elif kind == b"_":
            self.kitty_graphics |= body == b"Gi=31;OK"
        elif kind == b"P" and body.startswith(b">|"):
            self.name = re.sub(rb"[^ -~]", b"", body[2:82]).decode()
        elif kind == b"P":
            self.truecolor |= bool(
                re.match(rb"1\+r524742|1\$r.*48[:;]2[:;].*1[:;]2[:;]3", body[:80])
            )

    def _take_report(self, kind: str, numbers: list[int]) -> None:
        match kind, numbers:
            case "?c", _:
                self.attributes = tuple(numbers)
                self.fences += 1
            case ">c", [model, version, *_]:
                self.model = model, version
            case "?u", _:
                self.kitty_keyboard = True
            case ("?$y", [2026 | 2027 | 2048 as mode, state]) | ("$y", [8 as mode, state]):
                self._modes.setdefault(mode, state)
            case "?S", [1, 0, colors] if colors > 1:
                self.sixel_colors = colors
            case "?S", [2, 0, width, height]:
                self.sixel_max_size = _area(height, width)
            case "t", [4, height, width]:
                self.window_pixels = _area(height, width)
            case "t", [6, height, width]:
                self.cell_size = _area(height, width)
            case "t", [8, rows, cols]:
                self.size = _area(rows, cols)
            case "t", [48, rows, cols, *pixels]:
                height, width, *_ = *pixels, 0, 0
                self.resized = rows, cols, height, width
            case "R", [row, 1]:
                self.cursor_row = row - 1

    def _take_color(self, body: bytes) -> None:
        match = re.match(rb"(10|11|4;(\d\d?));", body)
        if not match or not (color := _color(body[match.end() :])):
            return
        if match[2]:
            self.palette[int(match[2])] = color
        elif match[1] == b"10":
            self.foreground = color
        else:
            self.background = color
