"""`tuiframe info`: what was detected about the terminal, with samples to judge it by."""

import asyncio
import colorsys
import sys
from collections.abc import Iterator

import numpy as np

from tuiframe import Blitter, Capabilities, Color, Pile, Plane, Style, __version__
from tuiframe._messages import printable
from tuiframe.engine.blocks import EIGHTHS
from tuiframe.engine.raster.printing import encode_lines
from tuiframe.script import streams
from tuiframe.terminal.capabilities import RGB, TRUECOLOR
from tuiframe.terminal.errors import TerminalError
from tuiframe.terminal.modes import Modes
from tuiframe.terminal.terminal import Terminal

_LEFT, _WIDTH = 13, 64
_RING_ROWS, _RING_COLS = 4, 8
_RING_BLITTERS = tuple(map(Blitter, ("1x1", "2x1", "2x2", "3x2", "4x2", "braille")))
_SLOW_ANSWERS = 1.0


def run() -> int:
    """Print the report, and return the exit status."""
    try:
        terminal = Terminal()
        asyncio.run(_probe(terminal))
    except TerminalError as error:
        print(f"tuiframe info: {error}", file=sys.stderr)
        return 1
    can, cols = terminal.capabilities, terminal.size[1]
    for label, value in _facts(terminal):
        print(f"{label:{_LEFT}}{value}")
    # Samples mean nothing in a file, such as one for a bug report.
    if streams.is_terminal(sys.stdout):
        print(flush=True)
        _print_samples(can, cols)
    return 0


async def _probe(terminal: Terminal) -> None:
    async with terminal._session(Modes(queries_only=True), lambda: None, bytes) as session:
        await session.answered(_SLOW_ANSWERS)


def _facts(terminal: Terminal) -> Iterator[tuple[str, str]]:
    can, (rows, cols) = terminal.capabilities, terminal.size
    cell = f", each {can.cell_size[0]} by {can.cell_size[1]} pixels" if can.cell_size else ""
    depth = {TRUECOLOR: "24-bit", 0: "none"}.get(can.colors, str(can.colors))
    bitmaps: str = can.bitmaps or "none"
    if can.bitmaps == "sixel":
        bitmaps += f", {can.sixel_colors} colors"
        if can.sixel_max_size:
            bitmaps += ", up to {} by {} pixels".format(*can.sixel_max_size)
    features = {
        "synchronized output": can.synchronized_output,
        "kitty keyboard": can.kitty_keyboard,
        "grapheme mode": can.grapheme_mode,
        "in-band resize": can.in_band_resize,
    }
    yield "tuiframe", f"{__version__}, on Python {sys.version.split()[0]}"
    yield "terminal", printable(f"{can.name or 'gave no name'}, TERM={can.term}")
    yield "size", f"{rows} rows by {cols} columns{cell}"
    yield "encoding", "UTF-8" if can.unicode else "ASCII, as the locale is not UTF-8"
    yield "colors", f"{depth}, foreground {_hex(can.foreground)}, background {_hex(can.background)}"
    yield "blitters", " ".join(b.value for b in Blitter if b.degrade(can) is b)
    yield "bitmaps", bitmaps
    for label, wanted in (("supports", True), ("lacks", False)):
        if names := [name for name, found in features.items() if found is wanted]:
            yield label, ", ".join(names)


def _hex(color: RGB | None) -> str:
    return "unknown" if color is None else "#" + bytes(color).hex()


def _print_samples(can: Capabilities, cols: int) -> None:
    # Autowrap is on again, so the last column stays free.
    pile = Pile(16, (cols or 80) - 1, capabilities=can)
    plane = pile.new_plane(16, _LEFT + _WIDTH)
    y = _draw_colors(plane, can) + 1
    y = _draw_text(plane, y, can) + 1
    pile.resize(_draw_blitters(plane, y, can), pile.cols)
    streams.write_encoded(encode_lines(pile.render(), can), sys.stdout)


# Each of these returns the first row that it left free.


def _draw_colors(plane: Plane, can: Capabilities) -> int:
    if not can.colors:
        return -1
    count = min(can.colors, 16)
    for x in range(_WIDTH):
        step = x / (_WIDTH - 1)
        colors = Color.indexed(x * count // _WIDTH), _hsv(step, 0.75, 1), _hsv(0, 0, step)
        for y, color in enumerate(colors):
            plane.put_text(y, _LEFT + x, " ", bg=color)
    for y, label in enumerate(("palette", "hues", "grays")):
        plane.put_text(y, 0, label)
    return 3


def _draw_text(plane: Plane, y: int, can: Capabilities) -> int:
    plane.put_text(y, 0, "styles")
    x = _LEFT
    for name, style in Style.__members__.items():
        if name.lower() in can.styles:
            word = name.lower().removesuffix("_underline")
            plane.put_text(y, x, word, style=style)
            x += len(word) + 1
    plane.put_text(y + 1, 0, "glyphs")
    plane.put_text(y + 1, _LEFT, "┌─┬─┐ ╭─┬─╮ ┏━┳━┓ ╔═╦═╗  世界 한글 🙂 🚀 e\u0301")
    plane.put_text(y + 2, _LEFT, "└─┴─┘ ╰─┴─╯ ┗━┻━┛ ╚═╩═╝  " + EIGHTHS[1:] + EIGHTHS[-2:0:-1])
    return y + 3


def _draw_blitters(plane: Plane, y: int, can: Capabilities) -> int:
    plane.put_text(y, 0, "blitters")
    usable = [blitter for blitter in _RING_BLITTERS if blitter.degrade(can) is blitter]
    for number, blitter in enumerate(usable):
        x = _LEFT + number * (_RING_COLS + 3)
        for row, glyphs in enumerate(_ring(blitter)):
            plane.put_text(y + row, x, glyphs)
        plane.put_text(y + _RING_ROWS, x, blitter.value.center(_RING_COLS))
    return y + _RING_ROWS + 1


def _ring(blitter: Blitter) -> list[str]:
    rows, cols = blitter.shape
    ys, xs = (
        (np.arange(pixels) + 0.5) / pixels * 2 - 1
        for pixels in (_RING_ROWS * rows, _RING_COLS * cols)
    )
    radius = np.hypot(ys[:, None], xs)
    lit = ((radius > 0.55) & (radius < 1)).reshape(_RING_ROWS, rows, _RING_COLS, cols)
    patterns = (lit * (1 << np.arange(rows * cols)).reshape(rows, 1, cols)).sum(axis=(1, 3))
    return ["".join(map(chr, row)) for row in blitter.glyphs[patterns].tolist()]


def _hsv(hue: float, saturation: float, value: float) -> Color:
    red, green, blue = (round(255 * part) for part in colorsys.hsv_to_rgb(hue, saturation, value))
    return Color((red, green, blue))
