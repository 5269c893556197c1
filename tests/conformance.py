"""Checks the compositor against scenes that notcurses rendered.

Usage: python tests/conformance.py SCENES.jsonl

A line is a scene: `rows`, `cols`, `planes` (bottom first) and `expected`. A plane has `y`, `x`,
`rows`, `cols`, `base` and `cells`. A base is `[glyph, fg, fg_alpha, bg, bg_alpha]`, and a cell is
`[y, x]` and the same five. `expected[y][x]` is `[glyph, fg, bg]`, colours as rrggbb.
"""

import json
import sys
from pathlib import Path

import tuiframe as tf

TOLERANCE = 2  # notcurses truncates a running mean.


def cell(glyph, fg, fg_alpha, bg, bg_alpha):
    return tf.Cell(
        glyph, fg=tf.Color(f"#{fg}", alpha=fg_alpha), bg=tf.Color(f"#{bg}", alpha=bg_alpha)
    )


def mismatches(scene):
    pile = tf.Pile(scene["rows"], scene["cols"])
    for spec in scene["planes"]:
        plane = pile.new_plane(spec["rows"], spec["cols"], y=spec["y"], x=spec["x"])
        plane.base = cell(*spec["base"])
        for y, x, *fields in spec["cells"]:
            plane[y, x] = cell(*fields)
    frame = pile.render()
    for y, row in enumerate(scene["expected"]):
        for x, (glyph, fg, bg) in enumerate(row):
            got = frame[y, x]
            parts = zip(got.fg.rgb + got.bg.rgb, bytes.fromhex(fg + bg), strict=True)
            if got.glyph != glyph or any(abs(a - b) > TOLERANCE for a, b in parts):
                yield f"({y}, {x}) is {got}, not {glyph!r} {fg} on {bg}"


def main(path):
    scenes = [json.loads(line) for line in Path(path).read_text("utf-8").splitlines()]
    failed = 0
    for number, scene in enumerate(scenes, 1):
        if problem := next(mismatches(scene), None):
            failed += 1
            print(f"scene {number}: {problem}")
    print(f"conformance: {len(scenes) - failed} passed, {failed} failed")
    return 1 if failed or not scenes else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
