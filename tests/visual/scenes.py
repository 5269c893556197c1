"""Random scenes of bitmaps and text planes, with the picture that a terminal should show.

Run as a program, it plays a scene on its terminal: see test_real_terminals.py.
"""

import asyncio
import os
import sys
from pathlib import Path

import numpy as np

import tuiframe as tf

GROUND = (0, 51, 102)


class Scene:
    """No colour is black, and all are whole percentages, which sixel keeps exactly."""

    def __init__(self, engine, seed):
        self.pile, self.rng = engine.pile, np.random.default_rng(seed)
        self.cell = engine.capabilities.cell_size
        engine.plane.base = tf.Cell(" ", bg=GROUND)
        self.looks = {}
        """Each plane's RGBA pixels."""

    def _between(self, low, high):
        return int(self.rng.integers(low, high + 1))

    def _place(self):
        rows, cols = self.pile.size
        return {"y": self._between(-2, rows - 2), "x": self._between(-4, cols - 3)}

    def _pixels(self, height, width):
        patches = self.rng.integers(1, 6, (height // 5 + 1, width // 7 + 1, 4)) * 51
        patches[..., :3] = patches[0, :, :3][
            self.rng.integers(0, patches.shape[1], patches.shape[:2])
        ]
        patches[..., 3] = 255
        pixels = patches.repeat(5, 0).repeat(7, 1)[:height, :width].astype(np.uint8)
        if self.rng.random() < 0.5:
            y, x = np.mgrid[:height, :width]
            distance = np.hypot(y - height * self.rng.random(), x - width * self.rng.random())
            pixels[distance < min(height, width) / 2, 3] = 0
        return pixels

    def add_bitmap(self, target=None):
        height, width = self.cell
        size = self._between(height, 7 * height), self._between(width, 16 * width)
        offset = self._between(0, height - 1), self._between(0, width - 1)
        pixels = self._pixels(*size)
        visual = tf.Visual.from_array(pixels)
        if target is None:
            target = visual.blit(self.pile, blitter="pixel", pixel_offset=offset, **self._place())
        else:
            visual.blit(target, blitter="pixel", pixel_offset=offset)
        look = np.pad(pixels, ((offset[0], 0), (offset[1], 0), (0, 0)))
        self.looks[target] = look[: target.rows * height, : target.cols * width]

    def add_text(self):
        plane = self.pile.new_plane(self._between(1, 3), self._between(1, 9), **self._place())
        color = tuple(self._between(1, 5) * 51 for _ in range(3))
        plane.base = tf.Cell(" ", bg=color)
        size = plane.rows * self.cell[0], plane.cols * self.cell[1]
        self.looks[plane] = np.full((*size, 4), (*color, 255), np.uint8)

    def step(self):
        """Make one random change, and return its name."""
        if len(self.looks) < 4:
            (self.add_text if len(self.looks) % 3 == 2 else self.add_bitmap)()
            return "add"
        plane = list(self.looks)[self._between(0, len(self.looks) - 1)]
        action = self.rng.choice(["nudge"] * 3 + ["move", "raise", "replace", "hide", "destroy"])
        if action == "nudge":
            plane.move_by(self._between(-1, 1), self._between(-2, 2))
        elif action == "move":
            plane.move_to(*self._place().values())
        elif action == "raise":
            plane.raise_to_top()
        elif action == "replace" and not plane.base.glyph:
            self.add_bitmap(plane)
        elif action == "hide":
            plane.visible = not plane.visible
        elif action == "destroy":
            plane.destroy()
            del self.looks[plane]
        return action

    def clear(self):
        while self.looks:
            self.looks.popitem()[0].destroy()

    def expected(self):
        """RGB for the screen, less the last row where sixels cannot go."""
        height, width = self.cell
        screen = np.full((self.pile.rows * height, self.pile.cols * width, 3), GROUND, np.uint8)
        for plane in self.pile.planes[1:]:
            if plane.visible:
                paste(screen, self.looks[plane], plane.y * height, plane.x * width)
        return screen[:-height] if self.pile.capabilities.bitmaps == "sixel" else screen


def paste(screen, pixels, y, x):
    """Lay RGBA pixels over RGB ones."""
    pixels, y, x = pixels[max(-y, 0) :, max(-x, 0) :], max(y, 0), max(x, 0)
    below = screen[y : y + pixels.shape[0], x : x + pixels.shape[1]]
    pixels = pixels[: below.shape[0], : below.shape[1]]
    alpha = pixels[..., 3:] / 255
    below[...] = np.rint(below * (1 - alpha) + pixels[..., :3] * alpha)


async def _play(directory, seed, steps):
    async def wait_for_the_screenshot(number, expected):
        np.save(directory / "next.npy", expected)
        os.rename(directory / "next.npy", directory / f"{number}.npy")
        while (directory / f"{number}.npy").exists():
            await asyncio.sleep(0.01)

    async with tf.Engine() as engine:
        while engine.capabilities.bitmaps is None:  # A loaded machine answers late.
            await asyncio.sleep(0.01)
        scene = Scene(engine, seed)
        for number in range(steps):
            for _ in range(3):
                scene.step()
                await engine.render()
            await wait_for_the_screenshot(number, scene.expected())
        scene.clear()
        await engine.render()
        await wait_for_the_screenshot(steps, scene.expected())
        scene.add_bitmap()
        await engine.render()
    print("\x1b[?25l", end="", flush=True)
    await wait_for_the_screenshot(steps + 1, scene.expected() * 0)


if __name__ == "__main__":
    asyncio.run(_play(Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3])))
