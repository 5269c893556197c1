"""Runs a program with Windows' Python under Wine, on a console.

The first use installs that Python and the dependencies into the virtual environment's folder.
"""

import hashlib
import json
import os
import shutil
import subprocess
import sys
import tomllib
from contextlib import contextmanager
from pathlib import Path
from textwrap import dedent
from typing import Any, NamedTuple

import pytest

from tests.support.emulator import Emulator
from tests.support.pty import ROOT, Pty, environment

ROWS, COLS = 24, 80
_DEPENDENCIES = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
_KEY = hashlib.sha256(repr(_DEPENDENCIES).encode()).hexdigest()[:8]
_HOME = Path(sys.prefix) / "wine"
_PYTHON, _PACKAGES = _HOME / "python", _HOME / f"packages-{_KEY}"


def _windows_path(path):
    return "Z:" + str(path).replace("/", "\\")


_ENV = {
    "WINEPREFIX": str(_HOME / "prefix"),
    "WINEDEBUG": "-all",
    "WINEDLLOVERRIDES": "mscoree,mshtml=;ucrtbase=n,b;winedbg.exe=d",
    "WINEPATH": _windows_path(_PYTHON / "Library/bin"),
    "PYTHONPATH": ";".join(map(_windows_path, (ROOT, _PACKAGES))),
    "OPENBLAS_NUM_THREADS": "1",
}


def _run(*argv, **options):
    subprocess.run([*map(str, argv)], stdin=subprocess.DEVNULL, check=True, **options)


@contextmanager
def installed():
    """Wine, ready to run programs. Its server is ended afterwards."""
    for program in ("wine", "micromamba"):
        if not shutil.which(program):
            pytest.skip(f"needs {program}")
    if not (_PYTHON / "python.exe").exists():
        # Python 3.12 aborts under Wine 8.
        create = "micromamba create -q -y --platform win-64 -c conda-forge python=3.11 -p"
        _run(*create.split(), _PYTHON)
    if not _PACKAGES.exists():
        # pip judges markers by the system that it runs on, so tzdata has to be named.
        install = "-m pip install -q --platform win_amd64 --python-version 3.11 --only-binary :all:"
        _run(sys.executable, *install.split(), "--target", _PACKAGES, *_DEPENDENCIES, "tzdata")
    env = environment(**_ENV)
    (_HOME / "prefix").mkdir(exist_ok=True)
    _run("wineserver", "--persistent=60", env=env)
    try:
        _run("wine", "winecfg", "-v", "win10", env=env)
        yield
    finally:
        subprocess.run(["wineserver", "--kill"], env=env)  # Only the one of this prefix.


class Outcome(NamedTuple):
    status: int
    notes: dict[str, Any]
    output: bytes
    """All that was written to the console through tuiframe."""

    def screen(self, until=None):
        """What a terminal would show after the output, or just before the last `until` in it."""
        screen = Emulator(ROWS, COLS)
        output = self.output if until is None else self.output.rpartition(until)[0]
        screen.feed(output.replace(b"\n", b"\r\n"))
        return screen

    def history(self):
        return [line.rstrip() for line in self.screen().vt.contents().splitlines()]


def run(directory, body, *, redirect=""):
    """Run a program, which has the names of `inside.py`, to its end."""
    source = "from tests.terminal.windows.inside import *\n" + dedent(body)
    (directory / "program.py").write_text(source, encoding="utf-8")
    command = f'exec wine "$0" program.py {redirect}'
    argv = ["bash", "-c", command, os.fspath(_PYTHON / "python.exe")]
    with Pty(argv, rows=ROWS, cols=COLS, env=_ENV, cwd=directory, answer=False) as pty:
        status = pty.wait(120)
    failure = directory / "failure"
    assert not failure.exists(), failure.read_text("utf-8")
    assert (directory / "notes").exists(), pty.text()
    notes = {}
    for line in (directory / "notes").read_text().splitlines():
        notes |= json.loads(line)
    return Outcome(status, notes, (directory / "output").read_bytes())
