"""Capabilities, from the environment and from a terminal's answers."""

import re
from collections.abc import Mapping

from tuiframe.terminal import locales, probe, terminfo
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
# Terminals that give no name, by their secondary device attributes.
_MODELS = {24: "mlterm", 83: "screen", 84: "tmux", 85: "urxvt"}
_MODEL_VERSIONS = {(0, 136): "putty", (0, 276): "xterm.js"}
# The entries of those that often run with xterm's `TERM`, and can do less than xterm.
_ENTRIES = {"putty": "putty-256color", "urxvt": "rxvt-unicode-256color", "screen": "screen"}
_VT100_STYLES = frozenset({"bold", "underline", "blink", "reverse"})
_TMUX_WITH_SIXEL = (1, 2, 4)


def _identify(name: str) -> tuple[str, tuple[int, ...]]:
    """The program and version in a name such as "kitty(0.26.5)" or "tmux 3.3a"."""
    program, _, version = name.lower().replace("(", " ").partition(" ")
    return program.removeprefix("lib"), (*map(int, re.findall(r"\d{1,9}", version)), 0)


def _model_name(answers: probe.Answers) -> str:
    if answers.model is None:
        return ""
    model, version = answers.model
    if model in (1, 61, 65) and 2000 < version < 10000:
        return f"vte {version}"
    return _MODEL_VERSIONS.get(answers.model) or _MODELS.get(model, "")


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
        self.terminfo = entry = terminfo.lookup(term)
        self.basic = (
            self._vt
            or family in ("linux", "ansi", "cons25", "sun", "iris")
            or (entry is not None and not entry.ecma48)
        )
        """Whether this is a console that may print a string instead of skipping it."""
        self._own_term = next((name for name in _NAMED_IN_TERM if name in term.split("-")), "")
        # TMUX and STY are inherited by a terminal that is started from inside.
        self._multiplexed = family in ("screen", "tmux") or (
            bool(env.get("TMUX") or env.get("STY")) and not self._own_term
        )
        # Over SSH only `TERM` is left, and tmux may go by screen's. It then says so when asked.
        self._maybe_screen = (
            self._multiplexed and not env.get("TMUX") and bool(env.get("STY") or family == "screen")
        )
        codeset = locales.codeset(env)
        self.unicode = locales.is_utf8(codeset)
        self.encoding = locales.input_encoding(codeset)

    def queries(self) -> bytes:
        """The start-up batch, without what this terminal would print, misread or answer late."""
        if self.basic:
            return probe.FENCE
        fragile = self._env.get("TERM_PROGRAM") == "Apple_Terminal"
        # GNU screen hands a DCS to the outer terminal, and both it and tmux take an APC for a
        # title. rxvt and PuTTY print it.
        strings = not (fragile or self._multiplexed or self._family in ("rxvt", "putty"))
        # GNU screen hands on OSC 11 too, so the reply comes after its own reply to the fence.
        return probe.queries(colors=not self._maybe_screen, modes=not fragile, strings=strings)

    def second_queries(self, answers: probe.Answers) -> bytes:
        """What the answers to the first batch show to be safe after all."""
        held_back = self._maybe_screen and not self._is_screen(answers)
        return probe.COLOR_QUERIES + probe.FENCE if held_back else b""

    def answers_late(self, answers: probe.Answers) -> bool:
        """Whether a reply may still come, from outside a GNU screen that `TERM` did not name."""
        return self._is_screen(answers) and not self._maybe_screen and not answers.background

    def _is_screen(self, answers: probe.Answers) -> bool:
        program = _identify(answers.name or _model_name(answers))[0]
        return program == "screen" or (self._maybe_screen and program != "tmux")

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
        program, version = _identify(answers.name or _model_name(answers) or self._declared_name())
        screen = self._is_screen(answers)
        multiplexed = (
            self._multiplexed
            or program in ("tmux", "screen")
            or answers.attributes == _TMUX_WITH_SIXEL
        )
        entry = self.terminfo or terminfo.lookup(_ENTRIES.get(program, ""))
        colors = self._colors(answers, program, entry)
        blocks = self.unicode and not self.basic
        sextants, octants = _MOSAICS.get(program, (_NEVER, _NEVER))
        level, *features = answers.attributes or (0,)
        sixel = level > 60 and 4 in features
        # xterm.js frees a kitty image as soon as one of its placements is deleted.
        kitty = answers.kitty_graphics and not (sixel and program == "xterm.js")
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
            styles=self._styles(program, entry),
            links=not self.basic and not screen,
            foreground=answers.foreground,
            background=answers.background,
            palette=palette if any(palette) else (),
            cell_size=cell_size,
            bitmaps=("kitty" if kitty else "sixel" if sixel else None) if pixels else None,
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
        if not self._own_term and self._env.get("TERM_PROGRAM") == "vscode":
            return "xterm.js"
        return self._own_term

    def _colors(self, answers: probe.Answers, program: str, entry: terminfo.Terminfo | None) -> int:
        words = set(re.split(r"[-.+]", self.term))
        if self._env.get("NO_COLOR") or words & {"m", "mono"}:
            return 0
        declared = self._env.get("COLORTERM", "").lower() in ("truecolor", "24bit")
        # GNU screen passes on the outer terminal's COLORTERM, but not its colours.
        if declared and not self._is_screen(answers):
            return TRUECOLOR
        if self._vt:
            return 0
        # mlterm's entry names 8 colours. Asked, it reports the nearest of 256, yet draws them all.
        known = program in _MODERN or "mlterm" in (program, self._family)
        if known or answers.truecolor or words & {"direct", "truecolor", "24bit"}:
            return TRUECOLOR
        if "256color" in words:
            return 256
        if "16color" in words:
            return 16
        if entry is not None:
            # The 88 colours of rxvt share only the first 16 with the 256.
            return next(depth for depth in (256, 16, 8, 0) if entry.colors >= depth)
        return 8 if self.basic else 16

    def _styles(self, program: str, entry: terminfo.Terminfo | None) -> frozenset[str]:
        if self._vt:
            return _VT100_STYLES
        if program in _MODERN:
            return ALL_STYLES
        if entry is not None:
            return entry.styles
        return ALL_STYLES - {"undercurl", "double_underline"}
