"""Capabilities, from the environment and from a terminal's answers."""

import codecs
import re
from collections.abc import Mapping

from tuiframe.terminal import probe
from tuiframe.terminal.capabilities import ALL_STYLES, TRUECOLOR, Capabilities
from tuiframe.terminal.errors import TerminalError

_ALWAYS, _NEVER = (0,), (1 << 62,)
# The first versions that draw sextants and octants themselves, whatever the font.
_MOSAICS: dict[str, tuple[tuple[int, ...], tuple[int, ...]]] = {
    "kitty": ((0, 20), (0, 40)),
    "ghostty": (_ALWAYS, (1, 2)),
    "foot": ((1, 8), (1, 20)),
    "wezterm": ((20210814,), _NEVER),
    "vte": ((6000,), (7800,)),
}
_NAMED_IN_TERM = ("kitty", "ghostty", "foot", "wezterm", "alacritty", "contour", "mintty", "rio")
# These have direct colour and styled underlines. tmux converts both for the outer terminal.
_MODERN = {*_NAMED_IN_TERM, "vte", "iterm2", "tmux", "xterm.js"}
_VT100_STYLES = frozenset({"bold", "underline", "blink", "reverse"})
_TMUX_WITH_SIXEL = (1, 2, 4)


def _identify(name: str) -> tuple[str, tuple[int, ...]]:
    """The program and version in a name such as "kitty(0.26.5)" or "tmux 3.3a"."""
    program, _, version = name.lower().replace("(", " ").partition(" ")
    return program.removeprefix("lib"), (*map(int, re.findall(r"\d{1,9}", version)), 0)


class Environment:
    """What `TERM` and the other variables say about a terminal."""

    def __init__(self, term: str | None, env: Mapping[str, str]) -> None:
        self._env = env = dict(env)
        self.term = term = env.get("TERM", "") if term is None else term
        if term.partition("-")[0] == "dumb":
            raise TerminalError(
                f"TERM={term} names a terminal that cannot move its cursor; "
                "run this in a terminal emulator, or set TERM to match yours"
            )
        self.silent = False
        """Whether the terminal is known to answer no query, so that nobody need wait for it."""
        self._family = family = re.split(r"[-.]", term)[0]
        self._vt = bool(re.fullmatch(r"vt\d+", family))
        self.basic = self._vt or family in ("linux", "ansi", "cons25")
        """Whether this is a console that may print a string instead of skipping it."""
        self._own_term = next((name for name in _NAMED_IN_TERM if name in term.split("-")), "")
        # TMUX and STY are inherited by a terminal that is started from inside.
        self._multiplexed = family in ("screen", "tmux") or (
            bool(env.get("TMUX") or env.get("STY")) and not self._own_term
        )
        self._gnu_screen = self._multiplexed and bool(env.get("STY")) and not env.get("TMUX")
        locale = env.get("LC_ALL") or env.get("LC_CTYPE") or env.get("LANG") or "C.UTF-8"
        codeset = locale.partition("@")[0].rpartition(".")[2]
        self.unicode = codeset.lower().replace("-", "") == "utf8"
        self.encoding = _input_encoding(codeset)

    def queries(self) -> bytes:
        """The start-up batch for this terminal."""
        fragile = self._env.get("TERM_PROGRAM") == "Apple_Terminal"
        return probe.queries(basic=self.basic, fragile=fragile, multiplexed=self._multiplexed)

    def declared_size(self) -> tuple[int, int] | None:
        """`LINES` and `COLUMNS`, for a tty that does not know its size."""
        rows, cols = self._env.get("LINES", ""), self._env.get("COLUMNS", "")
        return (
            (int(rows), int(cols)) if re.fullmatch(r"\d{1,4} \d{1,4}", f"{rows} {cols}") else None
        )

    def capabilities(
        self, answers: probe.Answers, *, cell_size: tuple[int, int] | None
    ) -> Capabilities:
        """Everything known so far."""
        program, version = _identify(answers.name or self._declared_name())
        multiplexed = (
            self._multiplexed or program == "tmux" or answers.attributes == _TMUX_WITH_SIXEL
        )
        colors = self._colors(answers, program)
        blocks = self.unicode and not self.basic
        sextants, octants = _MOSAICS.get(program, (_NEVER, _NEVER))
        level, *features = answers.attributes or (0,)
        sixel = level > 60 and 4 in features
        pixels = cell_size and colors and not (multiplexed or self.basic)
        palette = tuple(map(answers.palette.get, range(probe.PALETTE_SIZE)))
        return Capabilities(
            name=answers.name,
            term=self.term,
            colors=colors,
            unicode=self.unicode,
            quadrants=blocks,
            braille=blocks,
            sextants=blocks and version >= sextants,
            octants=blocks and version >= octants,
            styles=self._styles(program),
            links=not self.basic and not self._gnu_screen,
            foreground=answers.foreground,
            background=answers.background,
            palette=palette if any(palette) else (),
            cell_size=cell_size,
            bitmaps=("kitty" if answers.kitty_graphics else "sixel" if sixel else None)
            if pixels
            else None,
            sixel_colors=min(answers.sixel_colors or 256, 256),
            sixel_max_size=answers.sixel_max_size,
            synchronized_output=answers.has(probe.SYNCHRONIZED),
            grapheme_mode=answers.has(probe.GRAPHEMES),
            kitty_keyboard=answers.kitty_keyboard,
            in_band_resize=answers.has(probe.IN_BAND_RESIZE),
        )

    def _declared_name(self) -> str:
        if self._multiplexed or self.basic:
            return ""
        if not self._own_term and (version := self._env.get("VTE_VERSION")):
            return f"vte {version}"
        return self._own_term

    def _colors(self, answers: probe.Answers, program: str) -> int:
        words = set(re.split(r"[-.+]", self.term))
        if self._env.get("NO_COLOR") or words & {"m", "mono"}:
            return 0
        declared = self._env.get("COLORTERM", "").lower() in ("truecolor", "24bit")
        # GNU screen passes on the outer terminal's COLORTERM, but not its colours.
        if declared and not self._gnu_screen:
            return TRUECOLOR
        if self._vt:
            return 0
        if answers.truecolor or program in _MODERN or words & {"direct", "truecolor", "24bit"}:
            return TRUECOLOR
        if "256color" in words:
            return 256
        if "16color" in words:
            return 16
        return 8 if self.basic or self._family == "screen" else 16

    def _styles(self, program: str) -> frozenset[str]:
        if self._vt:
            return _VT100_STYLES
        if program in _MODERN:
            return ALL_STYLES
        if self.basic or self._family == "screen":
            return _VT100_STYLES | {"dim"}
        return ALL_STYLES - {"undercurl", "double_underline"}


def _input_encoding(codeset: str) -> str:
    """The codec of typed text. Where the locale names none beyond ASCII, UTF-8 is likeliest."""
    if re.match(r"(?i)iso-?8859|koi8|cp12|euc|gb|big5|tis|s(hift_)?jis", codeset):
        try:
            return codecs.lookup(codeset).name
        except LookupError:
            pass
    return "utf-8"
