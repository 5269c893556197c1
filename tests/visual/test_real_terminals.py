"""Screenshots of xterm and kitty on a virtual display."""

import os
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager

import numpy as np
import pytest
from PIL import Image, ImageGrab

from tests.support.pty import ROOT, environment

STEPS = 20
TERMINALS = {
    "xterm": "xterm -ti vt340 -xrm XTerm*numColorRegisters:256 -bg black -b 0 -bw 0 "
    "-fa Mono -fs 11 -geometry 40x14+0+0 -e",
    "kitty": "kitty --config NONE -o remember_window_size=no -o placement_strategy=top-left "
    "-o initial_window_width=40c -o initial_window_height=14c",
}
each_terminal = pytest.mark.parametrize("terminal", TERMINALS)


@contextmanager
def process(argv, **options):
    with subprocess.Popen(argv, stderr=subprocess.DEVNULL, **options) as running:
        try:
            yield running
        finally:
            running.terminate()


@contextmanager
def window(terminal, home, *arguments):
    """Run Python in a terminal, and give a function that takes its picture."""
    for program in ("Xvfb", terminal):
        if not shutil.which(program):
            pytest.skip(f"needs {program.lower()}")
    server = "Xvfb -displayfd 1 -screen 0 640x400x24 -nolisten tcp -nocursor -noreset"
    with process(server.split(), stdout=subprocess.PIPE) as xvfb:
        display = f":{int(xvfb.stdout.readline())}"
        env = environment(DISPLAY=display, HOME=str(home), LIBGL_ALWAYS_SOFTWARE="1")
        argv = [*TERMINALS[terminal].split(), sys.executable, *map(str, arguments)]
        with process(argv, env=env, cwd=ROOT, stdin=subprocess.DEVNULL):
            yield lambda: np.asarray(ImageGrab.grab(xdisplay=display).convert("RGB"))


def eventually(condition):
    deadline = time.monotonic() + 40
    while not condition():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.02)
    return True


@each_terminal
def test_scenes_show_pixel_for_pixel_and_leave_nothing_behind(terminal, tmp_path):
    with window(terminal, tmp_path, "-m", "tests.visual.scenes", tmp_path, 4, STEPS) as screenshot:
        for number in range(STEPS + 2):
            path = tmp_path / f"{number}.npy"
            assert eventually(path.exists)
            expected = np.load(path).astype(int)

            def matches(expected=expected):
                shown = screenshot()[: expected.shape[0], : expected.shape[1]]
                return np.abs(shown - expected).max() <= 3

            if not eventually(matches):
                Image.fromarray(screenshot()).save(tmp_path / "shown.png")
                Image.fromarray(np.load(path)).save(tmp_path / "expected.png")
                pytest.fail(f"step {number} differs: see {tmp_path}")
            os.remove(path)


TEXT_ON_TOP = """
import asyncio, os, sys, numpy as np, tuiframe as tf
from tests.support.media import landscape

async def main():
    async with tf.Engine() as engine:
        while engine.capabilities.bitmaps is None:
            await asyncio.sleep(0.01)
        height, width = engine.capabilities.cell_size
        photo = landscape(10 * height, 30 * width)
        tf.Visual.from_array(photo).blit(engine.pile, y=2, x=4, blitter="pixel")
        await engine.render()
        engine.pile.new_plane(1, 6, y=3, x=8).put_text(0, 0, "MMMMMM", fg="#00ff00", style="bold")
        await engine.render()
        np.save(sys.argv[1] + "/next.npy", photo)
        os.rename(sys.argv[1] + "/next.npy", sys.argv[1] + "/photo.npy")
        await asyncio.sleep(100)

asyncio.run(main())
"""


@each_terminal
def test_a_photograph_shows_in_its_cells_with_text_on_top(terminal, tmp_path):
    with window(terminal, tmp_path, "-c", TEXT_ON_TOP, tmp_path) as screenshot:
        assert eventually((tmp_path / "photo.npy").exists)
        photo = np.load(tmp_path / "photo.npy").astype(int)
        height, width = photo.shape[0] // 10, photo.shape[1] // 30
        label = np.s_[height : 2 * height, 4 * width : 10 * width]

        def matches():
            shown = screenshot()[2 * height : 12 * height, 4 * width : 34 * width].astype(int)
            green = (shown[label][..., 1] > 200) & (shown[label][..., 0] < 60)
            shown[label] = photo[label]
            return 0.1 < green.mean() < 0.7 and np.abs(shown - photo).mean() < 3

        assert eventually(matches)
