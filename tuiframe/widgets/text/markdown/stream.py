"""Reads Markdown that keeps coming, at a cost that does not grow with what came before."""

import re
from dataclasses import replace
from typing import Any

from tuiframe.widgets.text.markdown.blocks import Block, Container, Found, Reader

_MARKER = r"[ \t>]*(?:[-+*]|\d{1,9}[.)])"


class Stream:
    """Only the end of the source is kept, and read again with each piece.

    That tail begins at a block which nothing can change any more. Before it stand just the lines
    that open the list items, the fence or the table that the block is in.
    """

    def __init__(self) -> None:
        self.tail = ""
        self.settled = 0
        """How many blocks are final."""
        self.open_row = False
        """Whether the last block is a row of a table, and its line has not ended."""
        self._openers = 0  # The lines of the tail before the last final block.
        self._items: list[Container] = []
        self._final_links: dict[str, Any] = {}
        self._links: dict[str, Any] = {}
        self._after_return = False

    def link(self, label: str) -> Any:
        """The definition of a link's label, or None."""
        return self._final_links.get(label) or self._links.get(label)

    def read(self, piece: str) -> tuple[int, list[Block], dict[str, bool]]:
        """Take a piece. Return an index, the blocks from there on, and the labels that changed.

        With each label comes whether its definition came or went, which changes the text.
        """
        if self._after_return:
            piece = piece.removeprefix("\n")
        self._after_return = piece.endswith("\r")
        self.tail += piece.replace("\r\n", "\n").replace("\r", "\n").replace("\0", "\ufffd")
        if not self.settled:
            self.tail = self.tail.removeprefix("\ufeff")
        reader, start = Reader(self.tail, self._items), self.settled
        found = _after_final(reader, self._openers) if start else reader.found

        old, self._links = self._links, reader.references
        changed = {
            label: (label in old) != (label in self._links)
            for label in old.keys() | self._links.keys()
            if label not in self._final_links and _href(old, label) != _href(self._links, label)
        }
        unfinished = len(reader.lines) - 1
        self.open_row = bool(found) and found[-1].block.kind == "row" and found[-1][1] == unfinished
        # A block is final once it is certain that another has begun.
        begun = [at for at, each in enumerate(found) if _has_begun(each, unfinished)]
        if len(begun) > 1:
            self._shorten(reader.lines, found, begun[-2])
        return start, [each.block for each in found], changed

    def _shorten(self, lines: list[str], found: list[Found], final: int) -> None:
        keep = found[final]
        head, rest = [line for line in keep.head if line < keep.line], lines[keep.line :]
        begin = min(keep.line, *head) if head else keep.line
        if keep.block.kind == "text" and not keep.block.first:
            paragraph, part = keep.columns
            head, rest[0] = [], lines[begin][:paragraph] + rest[0][part:]
        starts = [item.line for item in keep.items if item.line < begin]
        opening = sorted(set(starts))
        openers = [_opener(lines[line], starts.count(line)) for line in opening]
        items = [
            replace(item, line=opening.index(item.line) if item.line < begin else len(opening))
            for item in keep.items
        ]
        openers += [lines[line] for line in head]
        tail = "\n".join([*openers, *rest])
        # In rare cases a line depends on more than this. The next piece then tries a later block.
        again = _after_final(Reader(tail, items), len(openers))
        if [each.block for each in again] != [each.block for each in found[final + 1 :]]:
            return
        self.tail, self._items, self._openers = tail, items, len(openers)
        self.settled += final + 1
        for label, link in self._links.items():
            if link["map"][0] < keep.line:
                self._final_links.setdefault(label, link)


def _after_final(reader: Reader, openers: int) -> list[Found]:
    """The blocks of a tail, without those of its opening lines and the final one after them."""
    found = [each for each in reader.found if each.line >= openers]
    # Indented code has its top edge on its first line, and that is not new either.
    return found[1 + any(each.block.kind == "fence" and not each.head for each in found[:1]) :]


def _has_begun(found: Found, unfinished: int) -> bool:
    """Whether a block is sure to stay one, and the source can be read anew from it."""
    block = found.block
    if block.kind == "text" and not block.first:
        return True
    if block.kind in ("fence", "code") and not found.head and not "".join(block.source).strip():
        return False
    return max(found.line, found.head.stop - 1) < unfinished


def _opener(line: str, items: int) -> str:
    """A line that opens the same list items, with only an empty heading in them."""
    match = re.match(rf"((?:{_MARKER}){{{items}}})([ \t]*)(.?)", line)
    return line if match is None else match[1] + (match[2] if match[3] else " ") + "#"


def _href(links: dict[str, Any], label: str) -> str | None:
    return links[label]["href"] if label in links else None
