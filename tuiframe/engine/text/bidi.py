"""The Unicode Bidirectional Algorithm (UAX #9). Comments name its rules."""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence
from itertools import groupby

# Each two characters are one another's mirror image.
_PAIRS = (
    "()<>[]{}«»༺༻༼༽᚛᚜‹›⁅⁆⁽⁾₍₎∈∋∉∌∊∍∕⧵∟⯾∠⦣∡⦛∢⦠∤⫮∼∽≃⋍≅≌≒≓≔≕≤≥≦≧≨≩≪≫"
    "≮≯≰≱≲≳≴≵≶≷≸≹≺≻≼≽≾≿⊀⊁⊂⊃⊄⊅⊆⊇⊈⊉⊊⊋⊏⊐⊑⊒⊘⦸⊢⊣⊦⫞⊨⫤⊩⫣⊫⫥⊰⊱⊲⊳⊴⊵⊶⊷⊸⟜⋉⋊⋋⋌"
    "⋐⋑⋖⋗⋘⋙⋚⋛⋜⋝⋞⋟⋠⋡⋢⋣⋤⋥⋦⋧⋨⋩⋪⋫⋬⋭⋰⋱⋲⋺⋳⋻⋴⋼⋶⋽⋷⋾⌈⌉⌊⌋\u2329\u232a❨❩❪❫❬❭❮❯❰❱❲❳❴❵⟃⟄"
    "⟅⟆⟈⟉⟋⟍⟕⟖⟝⟞⟢⟣⟤⟥⟦⟧⟨⟩⟪⟫⟬⟭⟮⟯⦃⦄⦅⦆⦇⦈⦉⦊⦋⦌⦍⦐⦎⦏⦑⦒⦓⦔⦕⦖⦗⦘⦤⦥⦨⦩⦪⦫⦬⦭⦮⦯⧀⧁⧄⧅"
    "⧏⧐⧑⧒⧔⧕⧘⧙⧚⧛⧨⧩⧸⧹⧼⧽⨫⨬⨭⨮⨴⨵⨼⨽⩤⩥⩹⩺⩻⩼⩽⩾⩿⪀⪁⪂⪃⪄⪅⪆⪇⪈⪉⪊⪋⪌⪍⪎⪏⪐⪑⪒⪓⪔⪕⪖⪗⪘⪙⪚"
    "⪛⪜⪝⪞⪟⪠⪡⪢⪦⪧⪨⪩⪪⪫⪬⪭⪯⪰⪱⪲⪳⪴⪵⪶⪷⪸⪹⪺⪻⪼⪽⪾⪿⫀⫁⫂⫃⫄⫅⫆⫇⫈⫉⫊⫋⫌⫍⫎⫏⫐⫑⫒⫓⫔⫕⫖⫬⫭⫷⫸"
    "⫹⫺⸂⸃⸄⸅⸉⸊⸌⸍⸜⸝⸠⸡⸢⸣⸤⸥⸦⸧⸨⸩⹕⹖⹗⹘⹙⹚⹛⹜〈〉《》「」『』【】〔〕〖〗〘〙〚〛﹙﹚﹛﹜﹝﹞﹤﹥（）＜＞"
    "［］｛｝｟｠｢｣"
)
MIRRORED = dict(zip(_PAIRS[::2] + _PAIRS[1::2], _PAIRS[1::2] + _PAIRS[::2], strict=True))

_CLOSER_OF = {a: b for a, b in MIRRORED.items() if unicodedata.category(a) == "Ps"}
_CANONICAL = {"\u2329": "\u3008", "\u232a": "\u3009"}

_MAX_DEPTH, _MAX_BRACKETS = 125, 63
_INITIATORS = frozenset({"LRI", "RLI", "FSI"})
_ISOLATES = _INITIATORS | {"PDI"}
_EMBEDDINGS = frozenset({"LRE", "RLE", "LRO", "RLO"})
_REMOVED = _EMBEDDINGS | {"PDF", "BN"}
_NEUTRAL = _ISOLATES | {"B", "S", "WS", "ON"}
_TRAILING = _ISOLATES | _REMOVED | {"WS"}
_STRONG = {"L": "L", "R": "R", "EN": "R", "AN": "R"}


def resolve(text: str, base: int | None) -> tuple[int, list[int]]:
    """A paragraph's level, detected if `base` is None, and the level of each character."""
    kinds = _kinds(text)
    closers = _match_isolates(kinds)
    if base is None:
        base = _first_strong(kinds, 0, len(kinds), closers)
    types, explicit = _explicit(kinds, base, closers)
    levels = explicit.copy()
    for sequence, before, after in _sequences(kinds, explicit, base, closers):
        level = explicit[sequence[0]]
        run = [types[at] for at in sequence]
        _resolve_weak(run, before)
        _resolve_brackets(run, [text[at] for at in sequence], "LR"[level & 1], before)
        _resolve_neutral(run, "LR"[level & 1], before, after)
        for at, kind in zip(sequence, run, strict=True):  # I1, I2
            if level & 1:
                levels[at] += kind != "R"
            elif kind != "L":
                levels[at] += 1 if kind == "R" else 2
    for at, kind in enumerate(kinds):
        if kind in _REMOVED:
            levels[at] = levels[at - 1] if at else base
    return base, levels


def line_levels(line: str, levels: Sequence[int], base: int) -> list[int]:
    """The levels of one line of a paragraph, with its trailing space reset (L1)."""
    reset, trailing = list(levels), True
    for at, kind in reversed(list(enumerate(_kinds(line)))):
        trailing = kind in ("S", "B") or (trailing and kind in _TRAILING)
        if trailing:
            reset[at] = base
    return reset


def visual_order(levels: Sequence[int]) -> list[int]:
    """The indices of things with these levels, from left to right (L2)."""
    order = list(range(len(levels)))
    for level in range(max(levels, default=0), (min(levels, default=0) | 1) - 1, -1):
        start = 0
        for raised, group in groupby(own >= level for own in levels):
            end = start + len(list(group))
            if raised:
                order[start:end] = order[start:end][::-1]
            start = end
    return order


def _kinds(text: str) -> list[str]:
    return [unicodedata.bidirectional(char) or _unassigned(ord(char)) for char in text]


def _unassigned(code: int) -> str:
    """The class of a character that is newer than Python's tables, by its block."""
    if 0x600 <= code <= 0x7BF or 0x860 <= code <= 0x8FF or 0xFB50 <= code <= 0xFEFF:
        return "AL"
    if 0x590 <= code <= 0x8FF or 0x10800 <= code <= 0x10FFF or 0x1E800 <= code <= 0x1EFFF:
        return "R"
    return "ON" if 0x2190 <= code <= 0x2FFF or 0x1CC00 <= code <= 0x1FBFF else "L"


def _match_isolates(kinds: list[str]) -> dict[int, int]:
    """Where each isolate closes, if it does (BD9)."""
    closers, waiting = {}, []
    for at, kind in enumerate(kinds):
        if kind in _INITIATORS:
            waiting.append(at)
        elif kind == "PDI" and waiting:
            closers[waiting.pop()] = at
    return closers


def _first_strong(kinds: list[str], at: int, stop: int, closers: dict[int, int]) -> int:
    """P2, P3."""
    while at < stop:
        if kinds[at] in ("L", "R", "AL"):
            return int(kinds[at] != "L")
        at = closers.get(at, stop) if kinds[at] in _INITIATORS else at + 1
    return 0


def _explicit(kinds: list[str], base: int, closers: dict[int, int]) -> tuple[list[str], list[int]]:
    """The types after overrides, and the embedding levels (X1 to X8)."""
    types, levels = kinds.copy(), [base] * len(kinds)
    stack = [(base, "", False)]  # Level, override, and whether an isolate began it.
    excess_isolates = excess_embeddings = isolates = 0
    for at, kind in enumerate(kinds):
        if kind == "PDI":
            if excess_isolates:
                excess_isolates -= 1
            elif isolates:
                excess_embeddings, isolates = 0, isolates - 1
                while not stack.pop()[2]:
                    pass
        elif kind == "PDF" and not excess_isolates:
            if excess_embeddings:
                excess_embeddings -= 1
            elif len(stack) > 1 and not stack[-1][2]:
                stack.pop()
        level, override, _ = stack[-1]
        if kind != "B":
            levels[at], types[at] = level, override or kind
        isolate = kind in _INITIATORS
        if isolate or kind in _EMBEDDINGS:
            rightward = kind[0] == "L"
            if kind == "FSI":
                rightward = not _first_strong(kinds, at + 1, closers.get(at, len(kinds)), closers)
            level = (level + 2) & ~1 if rightward else (level + 1) | 1
            if level <= _MAX_DEPTH and not excess_isolates and not excess_embeddings:
                isolates += isolate
                stack.append((level, kind[0] if kind[2] == "O" else "", isolate))
            elif isolate:
                excess_isolates += 1
            elif not excess_isolates:
                excess_embeddings += 1
    return types, levels


def _sequences(
    kinds: list[str], levels: list[int], base: int, closers: dict[int, int]
) -> list[tuple[list[int], str, str]]:
    """Each isolating run sequence, with the direction before and after it (X9, X10)."""
    kept = [at for at, kind in enumerate(kinds) if kind not in _REMOVED]
    runs = [list(run) for _, run in groupby(kept, levels.__getitem__)]
    around = [base, *(levels[run[0]] for run in runs), base]
    sequences = []
    interrupted: dict[int, tuple[list[int], str]] = {}  # By the PDI at which they go on.
    for before, level, after, run in zip(around, around[1:], around[2:], runs, strict=False):
        sequence, start = interrupted.pop(run[0], ([], "LR"[max(before, level) & 1]))
        sequence += run
        if run[-1] in closers:
            interrupted[closers[run[-1]]] = sequence, start
        else:
            after = base if kinds[run[-1]] in _INITIATORS else after
            sequences.append((sequence, start, "LR"[max(level, after) & 1]))
    return sequences


def _resolve_weak(run: list[str], before: str) -> None:
    previous = strong = before
    for at, kind in enumerate(run):
        if kind == "NSM":  # W1
            kind = "ON" if previous in _ISOLATES else previous
        previous = kind
        if kind in ("L", "R", "AL"):
            strong = kind
        run[at] = (
            "AN" if kind == "EN" and strong == "AL" else "R" if kind == "AL" else kind
        )  # W2, W3
    for at in range(1, len(run) - 1):  # W4
        if run[at] in ("ES", "CS") and (number := run[at - 1]) == run[at + 1]:
            joins = number == "EN" or (number == "AN" and run[at] == "CS")
            run[at] = number if joins else run[at]
    for start, end in _stretches(run, frozenset({"ET"})):  # W5
        if (start and run[start - 1] == "EN") or run[end : end + 1] == ["EN"]:
            run[start:end] = ["EN"] * (end - start)
    strong = before
    for at, kind in enumerate(run):
        if kind in ("ES", "ET", "CS"):  # W6
            run[at] = "ON"
        elif kind in ("L", "R"):
            strong = kind
        elif kind == "EN" and strong == "L":  # W7
            run[at] = "L"


def _resolve_brackets(run: list[str], chars: list[str], embedding: str, before: str) -> None:
    """N0."""
    for opener, closer in _bracket_pairs(run, chars):
        inside = {_STRONG.get(kind) for kind in run[opener + 1 : closer]} - {None}
        if not inside:
            continue
        direction = embedding
        if embedding not in inside:
            earlier = (run[at] for at in range(opener - 1, -1, -1))
            direction = next((_STRONG[kind] for kind in earlier if kind in _STRONG), before)
        for at in (opener, closer):
            run[at] = direction
            while (at := at + 1) < len(run) and unicodedata.bidirectional(chars[at]) == "NSM":
                run[at] = direction


def _bracket_pairs(run: list[str], chars: list[str]) -> list[tuple[int, int]]:
    """BD16."""
    pairs = []
    wanted: list[str] = []
    openers: list[int] = []
    for at, char in enumerate(chars):
        if char not in MIRRORED or run[at] != "ON":
            continue
        char = _CANONICAL.get(char, char)
        if char in _CLOSER_OF:
            if len(wanted) == _MAX_BRACKETS:
                return []
            wanted.append(_CLOSER_OF[char])
            openers.append(at)
        elif char in wanted:
            depth = len(wanted) - 1 - wanted[::-1].index(char)
            pairs.append((openers[depth], at))
            del wanted[depth:], openers[depth:]
    return sorted(pairs)


def _resolve_neutral(run: list[str], embedding: str, before: str, after: str) -> None:
    """N1, N2."""
    for start, end in _stretches(run, _NEUTRAL):
        left = _STRONG[run[start - 1]] if start else before
        right = _STRONG[run[end]] if end < len(run) else after
        run[start:end] = [left if left == right else embedding] * (end - start)


def _stretches(run: list[str], kinds: frozenset[str]) -> list[tuple[int, int]]:
    """The `(start, end)` of each longest stretch of some types."""
    stretches, start = [], 0
    for among, group in groupby(run, kinds.__contains__):
        end = start + len(list(group))
        if among:
            stretches.append((start, end))
        start = end
    return stretches
