"""Turns `app.py:Name` into a function that makes an app for each viewer."""

from __future__ import annotations

import asyncio
import inspect
import os
import re
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from importlib import import_module
from importlib.machinery import SourceFileLoader
from importlib.util import find_spec, module_from_spec, spec_from_loader
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple, NoReturn

import tuiframe as tf
from tuiframe.app.host import instead_of_running
from tuiframe.cli.demos import DEMOS
from tuiframe.serve import ServeError
from tuiframe.serve.viewers import Factory


class _Started(BaseException):
    """Stops a program where it would have run its app."""

    def __init__(self, app: tf.App, options: tf.RunOptions) -> None:
        self.app, self.options = app, options


class _Program(NamedTuple):
    """A file of Python, and the name of its module."""

    path: Path
    name: str

    def run(self, *, as_main: bool = False) -> tuple[ModuleType, _Started | None]:
        """Run it anew, until it ends or starts an app."""

        def stop(app: tf.App, options: tf.RunOptions) -> NoReturn:
            raise _Started(app, options)

        loader = SourceFileLoader(self.name, str(self.path))
        spec = spec_from_loader(self.name, loader)
        assert spec is not None
        module = module_from_spec(spec)
        sys.modules.setdefault(self.name, module)  # Dataclasses and pickle look there.
        if as_main:
            module.__name__ = "__main__"
        token = instead_of_running.set(stop)
        try:
            exec(loader.source_to_code(self.path.read_bytes(), str(self.path)), vars(module))
        except _Started as started:
            return module, started
        finally:
            instead_of_running.reset(token)
        return module, None


def load(target: str, arguments: list[str]) -> Factory:
    """The factory for a demo's name, or for a file or a module, with or without `:Name`."""
    if target in DEMOS:
        if arguments:
            raise ServeError(f"a demo takes no arguments, such as {arguments[0]}")
        create: Factory = import_module(f"tuiframe.cli.demos.{target}").create
        return create
    # The colon after a drive's letter is followed by no name.
    match = re.fullmatch(r"(.*):([^:/\\]*)", target, re.DOTALL)
    source, name = match.groups() if match else (target, "")
    program = _find(source)
    sys.argv = [source, *arguments]
    try:
        module, started = program.run(as_main=not name)
    except (Exception, SystemExit) as error:
        raise ServeError(f"cannot load {source}: {_described(error, program.path)}") from None
    if not name:
        if started is None:
            raise ServeError(f"{source} runs no app; {_suggestion(source, module)}")
        return _anew(_app_of(started), lambda: _app_of(program.run(as_main=True)[1]))
    if (found := _member(module, name)) is None:
        raise ServeError(f"{source} has no {name}; {_suggestion(source, module)}")
    if isinstance(found, tf.App | tf.Widget):
        return _anew(found, lambda: _member(program.run()[0], name))
    return _checked(found, target, source)


def _find(source: str) -> _Program:
    path = Path(source)
    if path.is_file():
        path = path.resolve()
        sys.path.insert(0, str(path.parent))
        name = re.sub(r"\W", "_", path.stem)
        # A file called select.py must not take the place of the standard library's.
        taken = name in sys.modules or name in sys.stdlib_module_names
        return _Program(path, f"_served_{name}" if taken else name)
    if path.suffix != ".py" and all(part.isidentifier() for part in source.split(".")):
        sys.path.insert(0, os.getcwd())
        try:
            spec = find_spec(source)
        except ModuleNotFoundError as error:
            if not f"{source}.".startswith(f"{error.name}."):
                raise ServeError(f"cannot load {source}: {error}") from None
        except (Exception, SystemExit) as error:
            raise ServeError(f"cannot load {source}: {_described(error, path)}") from None
        else:
            if spec is not None and spec.origin and spec.origin.endswith(".py"):
                return _Program(Path(spec.origin), source)
        raise ServeError(f"{source} is no file, module or demo; the demos are {', '.join(DEMOS)}")
    raise ServeError(f"{source} is a folder" if path.is_dir() else f"there is no file {source}")


def _member(module: ModuleType, name: str) -> Any:
    found: Any = module
    for part in name.split("."):
        found = getattr(found, part, None)
    return found


def _app_of(started: _Started | None) -> tf.App:
    """The app that a program started, which will run with the program's options."""
    if started is None:
        raise RuntimeError("this time the program ran no app")
    kept = {
        key: value for key, value in started.options.items() if key in ("mouse", "key_releases")
    }
    if kept:
        vars(started.app)["run_async"] = partial(started.app.run_async, **kept)
    return started.app


def _anew(first: tf.App | tf.Widget, make: Callable[[], tf.App | tf.Widget]) -> Factory:
    """Only running a program again gives another of its apps. On a thread it holds up nobody."""
    unused = [first]
    return lambda: unused.pop() if unused else asyncio.to_thread(make)


def _checked(found: Any, target: str, source: str) -> Factory:
    if not callable(found) or (inspect.isclass(found) and not _is_app_class(found)):
        raise ServeError(f"{target} is not an app, a widget or a function that makes one")
    with suppress(ValueError):  # It has no signature to be read.
        try:
            inspect.signature(found).bind()
        except TypeError as error:
            raise ServeError(
                f"{target} cannot be called without arguments ({error}); "
                f"serve {source} without a name, or name a function that makes the app"
            ) from None
    factory: Factory = found
    return factory


def _is_app_class(value: object) -> bool:
    return inspect.isclass(value) and issubclass(value, tf.App | tf.Widget)


def _suggestion(source: str, module: ModuleType) -> str:
    names = [
        name
        for name, value in vars(module).items()
        if isinstance(value, tf.App)
        or (inspect.isclass(value) and issubclass(value, tf.App) and value is not tf.App)
    ]
    return f"try {' or '.join(f'{source}:{name}' for name in names)}" if names else "it has no App"


def _described(error: BaseException, path: Path) -> str:
    if isinstance(error, SyntaxError):
        return f"{type(error).__name__}: {error}"
    frames = traceback.extract_tb(error.__traceback__)
    lines = [frame.lineno for frame in frames if frame.filename == str(path)]
    return f"{type(error).__name__}: {error}" + (f" (line {lines[-1]})" if lines else "")
