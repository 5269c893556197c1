"""Turns Markdown into a flat list of blocks, each of which can be laid out by itself."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

if TYPE_CHECKING:
    from markdown_it import MarkdownIt
    from markdown_it.token import Token

QUOTE = ">"
DONE, TO_DO = "[✓] ", "[ ] "

_BULLETS = "• ", "◦ ", "▪ "
_TASK = re.compile(r"\[([ xX])\][ \t]+")
# A paragraph is taken in parts of about this length, so that a piece of a stream changes only one.
_PART = 4000
_WORD = r"(?=[^\W\d_]|\d+ )"
_SENTENCE_START = re.compile(rf"[.!?]\s+{_WORD}|。{_WORD}")
_WORD_START = re.compile(rf"\s{_WORD}|(?=[\u4e00-\u9fff])")


class Block(NamedTuple):
    """A paragraph, a heading or a rule; or one line of code, or one row of a table."""

    kind: Literal["text", "rule", "fence", "code", "row"]
    """A "fence" is the top edge of the lines of "code" that follow it."""
    source: tuple[str, ...]
    """Its text, or that of each cell."""
    detail: Any
    """A heading's level, a fence's language, or the alignment of each column."""
    prefixes: tuple[str, ...]
    """For each quote and list item around it: `QUOTE`, the item's marker, or as many spaces."""
    gap: int | None
    """If a blank row comes before it, how many of the prefixes that row has."""
    first: bool
    last: bool
    """Whether it begins, and whether it ends, its paragraph, its code or its table."""


@dataclass
class Container:
    """A quote, a list, or an item of one."""

    kind: Literal["quote", "list", "item"]
    line: int
    marker: str = QUOTE
    number: int | None = None
    """That of an item, or of a list's newest."""
    used: bool = False


class Found(NamedTuple):
    """A block, and where it is in the source."""

    block: Block
    line: int
    head: range
    """The lines that open its paragraph, its fence or its table."""
    items: tuple[Container, ...]
    columns: tuple[int, int] = (0, 0)
    """For a later part of a paragraph, where the paragraph and the part begin on their lines."""


@cache
def parser() -> MarkdownIt:
    """CommonMark with tables and strikethrough, in which HTML is text."""
    from markdown_it import MarkdownIt

    options = {"html": False, "maxNesting": 100}
    return MarkdownIt("commonmark", options).enable(["table", "strikethrough"])


class Reader:
    """Reads one source. `known` has the list items that an earlier reading found at its start."""

    def __init__(self, source: str, known: Sequence[Container] = ()) -> None:
        self.lines = source.split("\n")
        self.found: list[Found] = []
        self._known, self._open = known, list[Container]()
        tokens: list[Token] = []
        env: dict[str, Any] = {"references": {}}
        parser().block.parse(source, parser(), env, tokens)
        self.references: dict[str, dict[str, Any]] = env["references"]
        remaining = iter(tokens)
        for token in remaining:
            self._read(token, remaining)

    def _read(self, token: Token, rest: Iterator[Token]) -> None:
        line, stack = token.map[0] if token.map else 0, self._open
        match token.type:
            case "blockquote_open":
                stack.append(Container("quote", line))
            case "bullet_list_open":
                stack.append(Container("list", line))
            case "ordered_list_open":
                stack.append(Container("list", line, number=int(token.attrs.get("start", 1)) - 1))
            case "list_item_open":
                stack.append(self._item(line))
            case (
                "blockquote_close" | "list_item_close" | "bullet_list_close" | "ordered_list_close"
            ):
                if not stack[-1].used:
                    self._add("text", ("",), 0, stack[-1].line)
                stack.pop()
            case "paragraph_open":
                self._paragraph(next(rest).content, 0, line)
            case "heading_open" if token.markup[0] == "#":
                self._add("text", (next(rest).content,), int(token.tag[1]), line)
            case "heading_open":
                self._paragraph(next(rest).content, int(token.tag[1]), line)
            case "hr":
                self._add("rule", (), None, line)
            case "fence" | "code_block":
                self._code(token, line)
            case "table_open":
                self._table(rest, line)

    def _item(self, line: int) -> Container:
        parent, depth = self._open[-1], sum(each.kind == "item" for each in self._open)
        if depth < len(self._known) and (known := self._known[depth]).line == line:
            parent.number = known.number
            return Container("item", line, known.marker, known.number)
        if parent.number is None:
            return Container("item", line, _BULLETS[depth % len(_BULLETS)])
        parent.number += 1
        return Container("item", line, f"{parent.number}. ", parent.number)

    def _paragraph(self, content: str, level: int, line: int) -> None:
        item = self._open[-1] if self._open else None
        if item and item.kind == "item" and not item.used and (task := _TASK.match(content)):
            box = TO_DO if task[1] == " " else DONE
            item.marker = box if item.number is None else f"{item.number}. {box}"
            content = content[task.end() :]
        head, start = range(line, line + 1), 0
        while True:
            end = _end_of_part(content, start)
            last, columns = end == len(content), (0, 0)
            if start:
                columns = self._column(content, 0, head.start), self._column(content, start, line)
            part = (content[start:end].rstrip() if not last else content[start:],)
            self._add("text", part, level * last, line, head, not start, last, columns)
            if last:
                return
            start, line = end, line + content.count("\n", start, end)

    def _column(self, content: str, start: int, line: int) -> int:
        """Where on its line of the source a place in a paragraph is."""
        end = content.find("\n", start)
        rest = content[start : end if end >= 0 else None]
        return len(self.lines[line].rstrip()) - len(rest.rstrip())

    def _code(self, token: Token, line: int) -> None:
        lines = token.content.removesuffix("\n").split("\n") if token.content else []
        fenced = token.type == "fence"
        language, head = (
            re.split(r"[\s,{}]+", token.info.strip(" \t{."))[0],
            range(line, line + fenced),
        )
        self._add("fence", (), language[:40], line, head, True, not lines)
        for at, text in enumerate(lines):
            self._add("code", (text,), None, head.stop + at, head, False, at == len(lines) - 1)

    def _table(self, rest: Iterator[Token], line: int) -> None:
        rows: list[list[str]] = []
        aligns: list[str] = []
        while (token := next(rest)).type != "table_close":
            if token.type == "tr_open":
                rows.append([])
            elif token.type == "inline":
                rows[-1].append(token.content)
            elif token.type == "th_open":
                aligns.append(str(token.attrs.get("style", "left")).removeprefix("text-align:"))
        head = range(line, line + 2)
        for at, cells in enumerate(rows):
            last = at == len(rows) - 1
            self._add("row", tuple(cells), tuple(aligns), line + at + bool(at), head, not at, last)

    def _add(
        self,
        kind: Any,
        source: tuple[str, ...],
        detail: Any,
        line: int,
        head: range = range(0),
        first: bool = True,
        last: bool = True,
        columns: tuple[int, int] = (0, 0),
    ) -> None:
        around = [each for each in self._open if each.kind != "list"]
        prefixes = tuple(
            " " * len(each.marker) if each.used and each.kind == "item" else each.marker
            for each in around
        )
        gap = sum(each.used for each in around) if first and self.found else None
        if gap is not None and any(each.kind == "list" and each.used for each in self._open):
            # Within a list, blank rows are where the source has them.
            begins = next((each.line for each in self._open if not each.used), line)
            gap = None if self.lines[begins - 1].strip(" \t>") else gap
        for each in self._open:
            each.used = True
        block = Block(kind, source, detail, prefixes, gap, first, last)
        items = tuple(each for each in around if each.kind == "item")
        self.found.append(Found(block, line, head, items, columns))


def _end_of_part(content: str, start: int) -> int:
    if len(content) - start <= _PART + 200:
        return len(content)
    earliest = start + _PART * 3 // 4
    found = _SENTENCE_START.search(content, earliest, start + _PART)
    found = found or _WORD_START.search(content, earliest)
    return len(content) if found is None else found.end()
