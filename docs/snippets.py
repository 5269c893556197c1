"""Finds the programs in the manual, and runs one without a terminal.

A line `![Name](images/name.png "ROWSxCOLS")` right before a Python block is that program's
picture. After the size may come what to do first, in order: seconds to let pass, such as `30s`,
and the names of keys to press.
"""

import asyncio
import inspect
import os
import re
import runpy
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import tuiframe as tf
from tuiframe.testing import Pilot, drive, save
from tuiframe.testing.headless import HeadlessTerminal

ROOT = Path(__file__).resolve().parents[1]
CELL = (24, 12)
TERMINAL = tf.Capabilities(bitmaps="kitty", cell_size=CELL)

_BLOCK = re.compile(
    r'^(?:!\[[^\]]*\]\((?P<picture>\S+) "(?P<script>\d+x\d+[^"]*)"\)\n+)?'
    r"```python\n(?P<source>.*?)^```$",
    re.MULTILINE | re.DOTALL,
)


class Snippet(NamedTuple):
    """A Python block of a page."""

    page: Path
    line: int
    source: str
    picture: Path | None
    script: str

    def __str__(self) -> str:
        return f"{self.page.relative_to(ROOT)}:{self.line}"

    def run(self, directory: Path, picture: Path | None = None) -> None:
        """Run it in a process of its own, and save what it last showed. A failure is raised."""
        program = directory / "program.py"
        # The blank lines make a traceback's line numbers those of the page.
        program.write_text("\n" * self.line + self.source, encoding="utf-8")
        done = subprocess.run(
            [sys.executable, "-W", "error", __file__, program.name, self.script, picture or ""],
            cwd=directory,
            env=os.environ | {"PYTHONPATH": str(ROOT), "PYTHONUTF8": "1", "TZ": "UTC"},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            start_new_session=True,
            timeout=120,
        )
        if done.returncode or "Traceback" in done.stderr:
            raise RuntimeError(f"{self} failed:\n{done.stderr}")


def pages() -> list[Path]:
    """The pages at the top of the repository, and every page under docs/."""
    return [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").rglob("*.md"))]


def snippets() -> list[Snippet]:
    """Every Python block of every page."""
    found = []
    for page in pages():
        text = page.read_text(encoding="utf-8")
        for block in _BLOCK.finditer(text):
            line = text.count("\n", 0, block.start("source"))
            picture = (page.parent / block["picture"]).resolve() if block["picture"] else None
            found.append(Snippet(page, line, block["source"], picture, block["script"] or "24x80"))
    return found


async def _perform(pilot: Pilot, steps: list[str]) -> None:
    """Let `30s` pass, or press a key, for each step."""
    for step in steps:
        if re.fullmatch(r"[\d.]+s", step):
            await pilot.advance(float(step[:-1]))
        else:
            await pilot.press(step)


class _Stage:
    """Gives the apps and engines of a program a terminal in memory, and ends them."""

    def __init__(self, script: str, picture: str) -> None:
        size, *self._steps = script.split()
        self._rows, self._cols = map(int, size.split("x"))
        self._picture = picture
        self._engines: list[tf.Engine] = []
        self._cancelled = self._saved = False

    def play(self, program: str) -> None:
        run_async, init = tf.App.run_async, tf.Engine.__init__

        async def run_driven(app: tf.App, **options: Any) -> Any:
            if options.get("terminal") is not None:
                return await run_async(app, **options)
            inspect.signature(init).bind(None, **options)
            return await self._drive(app)

        def init_headless(engine: tf.Engine, terminal: Any = None, **options: Any) -> None:
            init(engine, self._terminal_for(engine) if terminal is None else terminal, **options)

        tf.App.run_async, tf.Engine.__init__ = run_driven, init_headless  # type: ignore
        live, displayed = tf.live, []
        tf.live = lambda target, **options: displayed.append(target) or live(target, **options)
        sys.argv = [program]
        try:
            self._test(runpy.run_path(program, run_name="__main__"))
        except asyncio.CancelledError:
            if not self._cancelled:
                raise
        if self._picture and displayed:
            asyncio.run(self._drive(displayed[-1]))
        if self._picture and not self._saved:
            self._save(self._engines[-1].frame, None)

    def _test(self, names: dict[str, Any]) -> None:
        for name, test in names.items():
            if name.startswith("test_") and inspect.isawaitable(result := test()):
                asyncio.run(result)

    async def _drive(self, app: tf.App | tf.Widget) -> Any:
        async with drive(app, rows=self._rows, cols=self._cols, capabilities=TERMINAL) as pilot:
            await _perform(pilot, self._steps or ["1s"])
            if self._picture:
                await asyncio.sleep(0.8)  # Threads and processes keep real time.
                await pilot.settle()
                self._save(pilot.frame, pilot.cursor)
        return pilot.result

    def _terminal_for(self, engine: tf.Engine) -> HeadlessTerminal:
        self._engines.append(engine)
        if (task := asyncio.current_task()) is not None:
            asyncio.get_running_loop().call_later(1.5, self._cancel, task)
        return HeadlessTerminal(self._rows, self._cols, TERMINAL)

    def _cancel(self, task: asyncio.Task[Any]) -> None:
        self._cancelled = task.cancel()

    def _save(self, frame: Any, cursor: tuple[int, int] | None) -> None:
        save(frame, self._picture, cell_size=CELL, cursor=cursor)
        self._saved = True


if __name__ == "__main__":
    with suppress(ValueError):
        sys.path.remove(str(ROOT / "docs"))
    _Stage(sys.argv[2], sys.argv[3]).play(sys.argv[1])
