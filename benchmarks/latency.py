"""How quickly an app answers, whether it rests, and what rendering on threads buys."""

import asyncio
import random
import re
import time
from collections.abc import Iterator
from pathlib import Path

import av
import numpy as np

import tuiframe as tf
from benchmarks import material
from benchmarks.host import COLS, ROWS, Host, python
from benchmarks.memory_terminal import memory_terminal
from benchmarks.report import duration, table

_KEYS, _TURNS = 500, 60
_IDLE_SECONDS = 5


def run(scratch: Path) -> None:
    """Measure all three."""
    table("From a key to its bytes", ["App", "Median", "99th percentile"], _key_rows(scratch))
    table("At rest", ["App", f"Wake-ups in {_IDLE_SECONDS} s"], [["a label", _wake_ups()]])
    header = [
        "Four piles of 12 full-screen translucent planes",
        "Time",
        "Ratio",
        "Longest stall of the loop",
    ]
    table("Concurrent piles", header, asyncio.run(_pile_rows()))


def _key_rows(scratch: Path) -> Iterator[list[str]]:
    _write_clip(scratch / "clip.mp4")
    for title, arguments in [
        ("a label", []),
        ("the same over full-screen 720p video at 30 Hz, 3x2", [scratch / "clip.mp4", "3x2"]),
        ("the same as 2000×1180 sixel", [scratch / "clip.mp4", "pixel"]),
    ]:
        rng, delays = random.Random(1), []
        with Host(python("echo", *arguments)) as host:
            host.wait_for(b"ready")
            host.drain(1)
            for number in range(_KEYS):
                key = chr(ord("а") + number % 32).encode()  # Cyrillic, which no other bytes spell.
                began = time.perf_counter()
                host.type(key)
                delays.append(host.wait_for(key) - began)
                host.drain(rng.uniform(0.005, 0.04))
        yield [title, *_percentiles(delays)]
    with Host(python("bare_write", scratch / "writes")) as host:
        host.finish()
    title = "for scale: one `write` of 450 kB, a 3x2 frame, to this pty"
    yield [title, *_percentiles(np.loadtxt(scratch / "writes").tolist())]


def _percentiles(seconds: list[float]) -> list[str]:
    return [duration(value) for value in np.percentile(seconds, [50, 99]).tolist()]


def _write_clip(path: Path) -> None:
    pictures = material.pictures(material.synthetic_photo(), (720, 1280))
    with av.open(path, "w") as container:
        stream = container.add_stream("mpeg4", rate=30, width=1280, height=720, bit_rate=5_000_000)
        for number in range(150):
            frame = av.VideoFrame.from_ndarray(pictures[number % len(pictures)], format="rgba")
            container.mux(stream.encode(frame))
        container.mux(stream.encode())


def _wake_ups() -> str:
    def switches() -> int:
        statuses = "".join(path.read_text() for path in threads.glob("*/status"))
        return sum(map(int, re.findall(r"ctxt_switches:\s*(\d+)", statuses)))

    with Host(python("echo")) as host:
        threads = Path(f"/proc/{host.pid}/task")
        if not threads.exists():
            return "not measured: this needs /proc"
        host.wait_for(b"ready")
        host.drain(1)
        before = switches()
        host.drain(_IDLE_SECONDS)
        return str(switches() - before)


async def _pile_rows() -> list[list[str]]:
    rng = np.random.default_rng(1)
    async with tf.Engine(memory_terminal(ROWS, COLS)) as engine:
        piles = [engine.new_pile() for _ in range(4)]
        for pile in piles * 12:
            colors = rng.integers(0, 256, (ROWS, COLS, 3), np.uint8)
            tf.Visual.from_array(colors.repeat(2, axis=0)).blit(pile, blitter="2x1", blend=True)

        async def on_the_loop() -> None:
            for pile in piles:
                pile.render()

        async def in_turn() -> None:
            for pile in piles:
                await engine.render_pile(pile)

        async def at_once() -> None:
            await asyncio.gather(*map(engine.render_pile, piles))

        ways = {
            "`pile.render()`, one after another": on_the_loop,
            "`render_pile`, one after another": in_turn,
            "`render_pile`, all at once": at_once,
        }
        samples: dict[str, list[tuple[float, float]]] = {title: [] for title in ways}
        # The three take turns, so that a busy spell of the machine falls on all.
        for turn, title in enumerate([*ways] * _TURNS):
            for pile in piles:
                pile.planes[-1].move_to(0, turn % 2 - 1)
            samples[title].append(await _timed(asyncio.ensure_future(ways[title]())))
        medians = {title: np.median(own, axis=0).tolist() for title, own in samples.items()}
        usual = next(iter(medians.values()))[0]
        return [
            [title, duration(seconds), f"{seconds / usual:.2f}", duration(stall)]
            for title, (seconds, stall) in medians.items()
        ]


async def _timed(work: asyncio.Future[None]) -> tuple[float, float]:
    """How long some work takes, and the most that it delays a timer of a millisecond."""
    began = ticked = time.perf_counter()
    stall = 0.0
    while not work.done():
        await asyncio.wait([work], timeout=0.001)
        now = time.perf_counter()
        stall, ticked = max(stall, now - ticked - 0.001), now
    return ticked - began, stall
