"""The scenes of driver.c, on tuiframe. The arguments and the results are the same."""

import asyncio
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

import tuiframe as tf

ROWS, COLS = 60, 200
CARDS, CARD_ROWS, CARD_COLS = 20, 20, 60


def color(n: int) -> tuple[int, int, int]:
    return 80 + n * 37 % 176, 80 + n * 59 % 176, 80 + n * 83 % 176


def text_scene(scene: str, plane: tf.Plane, lines: list[str]) -> Callable[[int], object]:
    def page(first: int) -> None:
        for y in range(ROWS):
            line = (first + y) % len(lines)
            plane.put_text(y, 0, lines[line], fg=color(line))

    def move(frame: int) -> None:
        for i, card in enumerate(plane.children):
            card.move_to(
                (i * 7 + frame) % (ROWS - CARD_ROWS), (i * 23 + frame) % (COLS - CARD_COLS)
            )

    page(0)
    for number in range(CARDS if scene == "planes" else 0):
        card = plane.new_plane(CARD_ROWS, CARD_COLS)
        card.base = tf.Cell(bg=tf.Color(color(number), alpha="blend"))
    steps: dict[str, Callable[[int], object]] = {
        "text": lambda frame: page(frame * ROWS),
        "cell": lambda n: plane.put_text(n % ROWS, n * 7 % COLS, str(n % 10), fg=color(ROWS - 1)),
        "scroll": page,
        "planes": move,
    }
    return steps[scene]


def picture_scene(
    blitter: str, plane: tf.Plane, path: str, rows: str, cols: str, count: str
) -> Callable[[int], object]:
    pictures = np.fromfile(path, np.uint8).reshape(int(count), int(rows), int(cols), 4)
    if blitter == "pixel":
        plane = plane.new_plane(30, 80)

    def show(frame: int) -> None:
        visual = tf.Visual.from_array(pictures[frame % len(pictures)])
        visual.blit(plane, blitter=blitter, degrade=False)

    return show


async def main(scene: str, frames: str, text: str, results: str, *pictures: str) -> None:
    measured = []
    async with tf.Engine() as engine:
        if pictures:
            step = picture_scene(scene, engine.plane, *pictures)
        else:
            step = text_scene(scene, engine.plane, Path(text).read_text().splitlines())
        await engine.render()
        for frame in range(1, int(frames) + 1):
            engine.reset_stats()
            began = time.process_time()
            step(frame)
            await engine.render()
            spent = time.process_time() - began
            measured.append(f"{spent:.9f} {engine.stats.bytes_written}\n")
    Path(results).write_text("".join(measured))


if __name__ == "__main__":
    asyncio.run(main(*sys.argv[1:]))
