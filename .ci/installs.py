"""Builds the package, installs it as users would, and runs it from outside the checkout."""

import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT))

from tests.support.pty import Pty  # noqa: E402


def run(*argv, cwd=None):
    subprocess.run([*map(str, argv)], cwd=cwd, check=True)


def install(requirement, home):
    run(sys.executable, "-m", "venv", home)
    run(home / "bin/python", "-m", "pip", "install", "--quiet", requirement, cwd=home)


def try_demos(home):
    for arguments, text in [([], "CPU"), (["gallery"], "Quit"), (["showcase"], "fps")]:
        argv = [home / "bin/tuiframe", "demo", *arguments]
        with Pty(argv, env={"PYTHONPATH": None}, cwd=home) as pty:
            pty.wait_for(text)
            pty.type("\x03")
            assert pty.wait() == 0, pty.text()
            pty.assert_restored()


def check_a_users_types(home):
    shutil.copy(ROOT / "tests/support/typed_program.py", home)
    interpreter = ("--python-executable", home / "bin/python")
    run(sys.executable, "-m", "mypy", "--strict", *interpreter, "typed_program.py", cwd=home)


def main():
    with TemporaryDirectory() as directory:
        scratch = Path(directory)
        # Without options, `build` makes the sdist and then the wheel from it, which tries both.
        run(sys.executable, "-m", "build", "--outdir", scratch / "dist", ROOT)
        (wheel,) = scratch.glob("dist/*-py3-none-any.whl")
        for name, requirement in [("wheel", wheel), ("git", f"git+{ROOT.as_uri()}")]:
            install(requirement, scratch / name)
            try_demos(scratch / name)
            print(f"installed from {name}: the demos run", flush=True)
        check_a_users_types(scratch / "wheel")


if __name__ == "__main__":
    main()
