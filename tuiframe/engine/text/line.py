"""Lays out one line of text for a plane."""

from typing import Literal, NamedTuple, TypeAlias

from tuiframe.engine.text.clusters import split

Direction: TypeAlias = Literal["auto", "ltr", "rtl", "off"]
TextLike: TypeAlias = str


class Look(NamedTuple):
    """A span's own packed colours and style, and its link. Zero and None defer to the call."""

    fg: int = 0
    bg: int = 0
    style: int = 0
    link: str | None = None


class Piece(NamedTuple):
    """A cluster as it will be drawn."""

    cluster: str
    width: int
    look: Look


def lay_out(text: TextLike, limit: int | None, direction: Direction) -> list[Piece]:
    """The clusters of a line in visual order, cut with an ellipsis to `limit` columns."""
    pieces = [Piece(cluster, width, Look()) for cluster, width in split(text)]
    if limit is not None and sum(piece.width for piece in pieces) > limit:
        while pieces and sum(piece.width for piece in pieces) >= limit:
            pieces.pop()
        pieces += [Piece("…", 1, Look())] * (limit > 0)
    return pieces
