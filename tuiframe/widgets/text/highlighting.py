"""Colours source code with Pygments, lexing little more than the lines that show."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, lru_cache, partial
from typing import TYPE_CHECKING, Any, NamedTuple

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import checks

if TYPE_CHECKING:
    from pygments.lexer import Lexer

_REACH = 3000  # The most lines that are lexed only to learn the state at a later one.
_WINDOW = 10_000  # The lines that a lexer is given at once.
_OVERLAP = 12  # After an edit, this many lines before it must come out as they did.
_LONGEST_LINE = 4000  # A longer one gets no colours.
_MOST_LINES = 50_000


class _Look(NamedTuple):
    role: str | None
    series: int | None = None
    """Which of the theme's series colours to use in place of the role, if it has so many."""
    style: str | None = None


_LOOKS = {
    kind: look
    for kinds, look in {
        "Keyword Operator.Word Comment.Preproc": _Look("accent", 3),
        "Keyword.Constant Literal Name.Constant Literal.String.Interpol": _Look("warning", 6),
        "Keyword.Type Name.Builtin Literal.String.Escape Name.Entity": _Look("accent", 5),
        "Name.Function Name.Tag Generic.Prompt": _Look("accent"),
        "Name.Class Name.Exception Name.Decorator Name.Attribute Name.Label": _Look("warning"),
        "Name.Builtin.Pseudo Name.Variable": _Look("error", 4),
        "Literal.String Literal.Scalar Comment.PreprocFile Generic.Inserted": _Look("success"),
        "Comment": _Look("muted", style="italic"),
        "Generic.Deleted Generic.Error Generic.Traceback": _Look("error"),
        "Generic.Heading Generic.Subheading": _Look("accent", style="bold"),
        "Generic.Strong": _Look(None, style="bold"),
        "Generic.Emph": _Look(None, style="italic"),
    }.items()
    for kind in kinds.split()
}
_PLAIN = _Look(None)


class _Line(NamedTuple):
    spans: tuple[tuple[int, _Look], ...]
    """Where each stretch of one look ends."""
    closed: bool
    """Whether it ends outside any string or comment, so that lexing may begin after it."""


_lexers: dict[str, Lexer | None] = {}


def find_lexer(language: str) -> Lexer | None:
    """The lexer of a name such as "python" or "js", or None if there is none."""
    if language not in _lexers:
        from pygments.lexers import get_lexer_by_name
        from pygments.util import ClassNotFound

        if len(_lexers) > 1000:
            _lexers.clear()
        try:
            _lexers[language] = get_lexer_by_name(language)
        except ClassNotFound:
            _lexers[language] = None
    return _lexers.get(language)


def checked_language(value: object) -> str | None:
    """The name of a language that Pygments knows, or None."""
    if value is None or (language := checks.string(value)).lower() in _languages():
        return None if value is None else language
    if find_lexer(language) is not None:  # A plugin's.
        return language
    from difflib import get_close_matches

    near = get_close_matches(language.lower(), _languages(), 1)
    hint = f"did you mean {near[0]!r}?" if near else "give a name such as 'python' or 'json'"
    raise ValueError(f"Pygments knows no language {language!r}; {hint}")


def language_of(filename: str) -> str | None:
    """The language that a file's name suggests."""
    from pygments.lexers import find_lexer_class_for_filename

    lexer = find_lexer_class_for_filename(filename)
    return lexer.aliases[0] if lexer is not None and lexer.aliases else None


@cache
def _languages() -> frozenset[str]:
    from pygments.lexers import get_all_lexers

    return frozenset(name for _, names, _, _ in get_all_lexers(plugins=False) for name in names)


class Highlighter:
    """The colours of some lines, which `lines(start, stop)` gives.

    A lexer can only go forward, and does 15,000 lines a second. So after a far jump it begins at a
    nearby line that looks like the start of a definition.
    """

    def __init__(self, language: str, lines: Callable[[int, int], list[str]]) -> None:
        self.language, self._lines = language, lines
        self._known: dict[int, _Line] = {}
        self._run: Iterator[_Line] | None = None
        self._next = 0  # The number of the line that `_run` gives next.
        self._checked_until = 0  # The lines before this one must come out as they are known.

    def edited(self, number: int) -> None:
        """Forget the colours from a line on."""
        self._run = None
        for later in [each for each in self._known if each >= number]:
            del self._known[later]

    def steps(self, numbers: range) -> kit.Steps:
        """Lex until some lines are known."""
        if self.language not in _lexers:
            yield partial(find_lexer, self.language)  # Importing and compiling it takes 0.1 s.
        if (lexer := find_lexer(self.language)) is None:
            return
        if len(self._known) > _MOST_LINES:
            self.edited(0)
        for number in numbers:
            while number not in self._known:
                if self._run is None or not 0 <= number - self._next <= _REACH:
                    self._begin(lexer, number, resume=True)
                line = next(self._run or iter(()), None)
                if line is None:
                    self._run = None
                    if not self._lines(number, number + 1):
                        return
                elif self._next < self._checked_until and self._known.get(self._next) != line:
                    self._begin(lexer, number, resume=False)  # It lacked the lexer's state.
                else:
                    self._known[self._next] = line
                    self._next += 1
                yield None

    def colored(self, number: int, line: str, theme: tf.Theme) -> tf.TextLike:
        """A line in its colours, if they are known yet."""
        known = self._known.get(number)
        return _colored(line, known.spans, theme) if known and known.spans else line

    def _begin(self, lexer: Lexer, wanted: int, *, resume: bool) -> None:
        near = range(wanted - 1, max(wanted - _REACH, 0) - 1, -1) if resume else ()
        until = next((number + 1 for number in near if number in self._known), 0)
        start = self._restart_before(until - _OVERLAP)
        if start is None:
            start, until = 0 if wanted <= _REACH else self._guess_before(wanted - 100), 0
        self._next, self._checked_until = start, until
        self._run = _lex(lexer, self._lines(start, start + _WINDOW))

    def _restart_before(self, stop: int) -> int | None:
        first = max(stop - 60, 1)
        lines = list(enumerate(self._lines(first, max(stop, 0)), first))[::-1]
        closed = [(n, line) for n, line in lines if n - 1 in self._known and self._known[n - 1][1]]
        unindented = (number for number, line in closed if line[:1].isalpha())
        return next(unindented, closed[0][0] if closed else None)

    def _guess_before(self, stop: int) -> int:
        first = stop - 400
        lines = self._lines(first, stop)
        for at in range(len(lines) - 1, 1, -1):
            if lines[at][:1].isalpha() and not lines[at - 1] and not lines[at - 2][:1].isalpha():
                return first + at
        return stop


def _lex(lexer: Lexer, lines: list[str]) -> Iterator[_Line]:
    """Exactly one result for each line."""
    text = "\n".join([line if len(line) <= _LONGEST_LINE else "" for line in lines]) + "\n"
    spans: list[tuple[int, _Look]] = []
    column, left = 0, len(lines)
    with suppress(Exception):  # A fault in a lexer costs only the colours.
        for _, kind, value in lexer.get_tokens_unprocessed(text):
            look, closed = _look_of(kind)
            for at, part in enumerate(value.split("\n")):
                if at and left:
                    yield _Line(tuple(spans), closed)
                    spans, column, left = [], 0, left - 1
                if part:
                    column += len(part)
                    if spans and spans[-1][1] is look:
                        spans.pop()
                    spans.append((column, look))
    yield from [_Line((), False)] * left


@cache
def _look_of(kind: Any) -> tuple[_Look, bool]:
    names = (".".join(kind[:length]) for length in range(len(kind), 0, -1))
    look = next((_LOOKS[name] for name in names if name in _LOOKS), _PLAIN)
    return look, kind[:1] in ((), ("Text",)) or kind[:2] == ("Comment", "Single")


@lru_cache(maxsize=1024)
def _colored(line: str, spans: tuple[tuple[int, _Look], ...], theme: tf.Theme) -> tf.Text:
    parts: list[tf.TextLike] = []
    start = 0
    for end, (role, series, style) in spans:
        fg: tf.ColorLike | None = role and theme.resolve(role)
        if series is not None and series < len(theme.series):
            fg = theme.series[series]
        parts.append(tf.Text(line[start:end], fg=fg, style=style))
        start = end
    return tf.Text().join([*parts, line[start:]])
