"""Spells a scene as SVG."""

from __future__ import annotations

import re
from binascii import b2a_base64
from collections import defaultdict
from collections.abc import Iterator
from html import escape
from itertools import groupby

from tuiframe.engine.style import Style
from tuiframe.engine.text.clusters import is_plain
from tuiframe.testing.scene import Mark, Scene, png_bytes

_FAMILIES = "'DejaVu Sans Mono', Menlo, Consolas, 'Liberation Mono', monospace"
_ADVANCE, _LINE = 0.602, 1.164  # Of DejaVu Sans Mono and Menlo, in font sizes.
# A link from users' text must not become a script when the picture is opened.
_HARMLESS_LINK = re.compile("(https?|ftp|file|mailto):", re.IGNORECASE)
_NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def spell(scene: Scene, family: str | None) -> str:
    """The scene as a document that needs no other file."""
    (height, width), (cell_height, cell_width) = scene.size, scene.cell_size
    size = min(cell_width / _ADVANCE, 1.05 * cell_height / _LINE)
    families = _FAMILIES if family is None else f"{family}, {_FAMILIES}"
    box = f'x="{-scene.padding}" y="{-scene.padding}" width="{width}" height="{height}"'
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}"'
        f' viewBox="{-scene.padding} {-scene.padding} {width} {height}">',
        f'<rect {box} fill="#{scene.ground:06x}"/>',
        *_backgrounds(scene),
        *_shapes(scene),
        f'<g font-family="{_escaped(families)}" font-size="{size:.2f}"'
        ' style="font-variant-ligatures:none">',
        *_texts(scene, round(cell_height / 2 + 0.346 * size)),
        "</g>",
        *_bitmaps(scene),
        *_links(scene),
        "</svg>",
    ]
    return "\n".join(parts)


def _escaped(text: str) -> str:
    return escape(_NOT_XML.sub("\ufffd", text), quote=False).replace('"', "&quot;")


def _box(top: int, left: int, height: int, width: int) -> str:
    return f"M{left} {top}h{width}v{height}h{-width}z"


def _paths(paths: dict[str, list[str]]) -> Iterator[str]:
    return (f'<path {look} d="{"".join(steps)}"/>' for look, steps in paths.items())


def _fill(color: int) -> str:
    # Smoothed edges would let the ground show between neighbours at most zooms.
    return f'fill="#{color:06x}" shape-rendering="crispEdges"'


def _backgrounds(scene: Scene) -> Iterator[str]:
    (height, width), paths = scene.cell_size, defaultdict[str, list[str]](list)
    for y, row in enumerate(scene.backgrounds.tolist()):
        x = 0
        for color, run in groupby(row):
            cols = len(list(run))
            if color != scene.ground:
                paths[_fill(color)].append(_box(y * height, x * width, height, cols * width))
            x += cols
    return _paths(paths)


def _shapes(scene: Scene) -> Iterator[str]:
    (height, width), paths = scene.cell_size, defaultdict[str, list[str]](list)
    for y, x, shape, color in scene.shapes:
        y, x = y * height, x * width
        look = _fill(color) + (f' opacity="{shape.opacity}"' if shape.opacity < 1 else "")
        for top, left, bottom, right in shape.boxes:
            paths[look].append(_box(y + top, x + left, bottom - top, right - left))
        for stroke in shape.strokes:
            look = f'fill="none" stroke="#{color:06x}" stroke-width="{shape.thickness:g}"'
            steps = "M" + " ".join(f"{x + dx:g} {y + dy:g}" for dy, dx in stroke)
            if len(stroke) == 1:
                look, steps = look + ' stroke-linecap="round"', steps + "h.01"
            paths[look].append(steps)
    return _paths(paths)


def _runs(marks: list[Mark]) -> Iterator[Mark]:
    """Plain text as phrases, which can be found and copied; any other cluster by itself."""
    run = None
    for mark in marks:
        if run is not None:
            gap = mark.x - run.x - run.cols
            alike = (mark.y, mark.color, mark.style) == (run.y, run.color, run.style)
            if alike and gap <= 1 and _is_text(run.glyph[-1]) and _is_text(mark.glyph):
                glyph, cols = run.glyph + " " * gap + mark.glyph, run.cols + gap + 1
                run = run._replace(glyph=glyph, cols=cols)
                continue
            yield run
        run = mark
    if run is not None:
        yield run


def _is_text(glyph: str) -> bool:
    # A symbol may come from another font, whose advance would shift its neighbours.
    return glyph < "\u2030" and is_plain(glyph) is not None


def _texts(scene: Scene, baseline: int) -> Iterator[str]:
    height, width = scene.cell_size
    for y, x, text, cols, color, style in _runs(scene.marks):
        if _is_text(text) and cols > 1:
            place = f'x="{x * width}" textLength="{cols * width}"'
        else:
            place = f'x="{(x + cols / 2) * width:g}" text-anchor="middle"'
        look = ' font-weight="bold"' * bool(style & Style.BOLD)
        look += ' font-style="italic"' * bool(style & Style.ITALIC)
        place += f' y="{y * height + baseline}"'
        yield f'<text {place} fill="#{color:06x}"{look}>{_escaped(text)}</text>'


def _bitmaps(scene: Scene) -> Iterator[str]:
    height, width = scene.cell_size
    for y, x, image in scene.bitmaps():
        data = b2a_base64(png_bytes(image), newline=False).decode()
        yield (
            f'<image x="{x * width}" y="{y * height}" width="{image.width}"'
            f' height="{image.height}" href="data:image/png;base64,{data}"/>'
        )


def _links(scene: Scene) -> Iterator[str]:
    (height, width), areas = scene.cell_size, defaultdict[str, list[str]](list)
    for y, x, url in scene.links:
        if _HARMLESS_LINK.match(url):
            areas[url].append(_box(y * height, x * width, height, width))
    for url, boxes in areas.items():
        yield f'<a href="{_escaped(url)}"><path fill-opacity="0" d="{"".join(boxes)}"/></a>'
