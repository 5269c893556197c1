"""Turns the inside of a paragraph into styled text."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

import tuiframe as tf
from tuiframe.widgets.text.markdown.blocks import parser

if TYPE_CHECKING:
    from markdown_it.token import Token

_STYLES = {"em": tf.Style.ITALIC, "strong": tf.Style.BOLD, "s": tf.Style.STRIKE}
_MARKUP = frozenset("\n\\`*_~[<&")
_EMBEDDED = re.compile(r"(\]\(data:image/[\w+.-]+;base64,)[A-Za-z0-9+/=]{1000,}")


def styled(source: str, link: Callable[[str], Any]) -> tf.Text:
    """`link` gives the definition of a label, or None. Colours are the roles of a theme."""
    if _MARKUP.isdisjoint(source):
        return tf.Text(source)
    if "`" not in source:  # An embedded picture never shows, and is slow to read.
        source = _EMBEDDED.sub(r"\1…", source)
    tokens: list[Token] = []
    references = SimpleNamespace(get=lambda label, default=None: link(label) or default)
    parser().inline.parse(source, parser(), {"references": references}, tokens)
    return tf.Text().join(_spans(tokens, [], None))


def _spans(tokens: Sequence[Token], styles: list[tf.Style], href: str | None) -> Iterator[tf.Text]:
    for token in tokens:
        style = styles[-1] if styles else tf.Style.NONE
        if token.tag in _STYLES:
            styles = [*styles, style | _STYLES[token.tag]] if token.nesting > 0 else styles[:-1]
        elif token.tag == "a":
            href = str(token.attrs["href"]) if token.nesting > 0 else None
        elif token.type == "image":
            source = str(token.attrs["src"])
            target = href or (None if source.startswith("data:") else source)
            words = tf.Text().join(_spans(token.children or (), styles, None))
            yield tf.Text("▨ " + (words or tf.Text("image")), fg="muted", link=target)
        else:
            text = {"softbreak": " ", "hardbreak": "\n"}.get(token.type, token.content)
            fg, bg = ("warning", "surface") if token.type == "code_inline" else (None, None)
            if href is not None:
                fg, style = "accent", style | tf.Style.UNDERLINE
            yield tf.Text(text, fg=fg, bg=bg, style=style, link=href)
