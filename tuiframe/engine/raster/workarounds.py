"""Changes to text that a terminal would otherwise draw in the wrong place."""

import re

from tuiframe.terminal.capabilities import Capabilities

_JOIN_EMOJI_UNASKED = ("kitty", "Konsole", "iTerm2", "WezTerm")
# Between the parts of an emoji sequence: a joiner, or the place before a skin tone.
_EMOJI_JOINT = "\u200d(?=[\u2190-\u2bff\U0001f000-\U0001faff])|(?<=.)(?=[\U0001f3fb-\U0001f3ff])"
_RIGHT_TO_LEFT = (
    "[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefe\U00010800-\U00010fff\U0001e800-\U0001efff]"
)
_LEFT_TO_RIGHT_MARK = "\u200e"


def splits_emoji(capabilities: Capabilities) -> bool:
    """Whether this is a live terminal that may draw each part of an emoji sequence by itself."""
    joins = capabilities.grapheme_mode or capabilities.name.startswith(_JOIN_EMOJI_UNASKED)
    return bool(capabilities.term) and not joins


def fit_emoji(cluster: str, columns: int) -> str:
    """The cluster, or only its first emoji if its parts side by side would need more columns.

    PuTTY, st and tmux wrap a wide character that does not fit, even without autowrap.
    """
    parts = re.split(_EMOJI_JOINT, cluster)
    return cluster if 2 * len(parts) <= columns else parts[0]


def reorders_text(capabilities: Capabilities) -> bool:
    """Whether the terminal reverses right-to-left text, has no mode against it, and obeys marks."""
    return capabilities.name.startswith("Konsole")


def pin_order(data: bytes) -> bytes:
    """Output with a mark after each right-to-left letter, which leaves no run to reverse."""
    if data.isascii():
        return data
    from unicodedata import combining

    text = data.decode()

    def marked(letter: re.Match[str]) -> str:
        following = text[letter.end() : letter.end() + 1]
        return letter[0] if following and combining(following) else letter[0] + _LEFT_TO_RIGHT_MARK

    return re.sub(_RIGHT_TO_LEFT, marked, text).encode()


def in_fixed_order(line: bytes, capabilities: Capabilities) -> bytes:
    """A printed line, which comes without a run's modes, so that it is not reversed again."""
    if reorders_text(capabilities):
        return pin_order(line)
    if line.isascii() or not re.search(_RIGHT_TO_LEFT, line.decode()):
        return line
    return b"\x1b[8l" + line + b"\x1b[8h" if capabilities.name.startswith("VTE") else line
