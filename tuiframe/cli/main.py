"""The `tuiframe` command."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

import tuiframe as tf
from tuiframe._messages import printable
from tuiframe.cli import serve, view
from tuiframe.cli.demos import DEMOS


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {printable(message)}; see {self.prog} --help\n")


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    parser = _Parser(prog="tuiframe", description="Demos and tools of the tuiframe TUI framework.")
    parser.add_argument("--version", action="version", version=f"tuiframe {tf.__version__}")
    commands = parser.add_subparsers(metavar="COMMAND")

    demo = commands.add_parser("demo", help="run a demo app", description="Run a demo app.")
    demo.add_argument(
        "name", nargs="?", default="monitor", choices=DEMOS, help="the default is monitor"
    )
    demo.add_argument("--list", action="store_true", help="describe the demos")
    demo.add_argument("--theme", choices=("dark", "light", "terminal"), help="the default is dark")
    demo.set_defaults(command=_demo)

    summary = "show pictures, animations and video"
    viewer = commands.add_parser("view", help=summary, description=f"{summary.capitalize()}.")
    view.add_arguments(viewer)
    viewer.set_defaults(command=view.run)

    summary = "serve an app over SSH or in the browser"
    server = commands.add_parser("serve", help=summary, description=f"S{summary[1:]}.")
    serve.add_arguments(server)
    server.set_defaults(command=serve.run)

    summary = "print what this terminal can do"
    info = commands.add_parser("info", help=summary, description=f"{summary.capitalize()}.")
    info.set_defaults(command=lambda _: import_module("tuiframe.cli.info").run())

    arguments = parser.parse_args(argv)
    if "command" not in arguments:
        parser.error("name a command: demo, view, serve or info")
    try:
        status: int = arguments.command(arguments)
    except tf.TerminalError as error:
        print(f"tuiframe: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return status


def _demo(arguments: argparse.Namespace) -> int:
    if arguments.list:
        for name, summary in DEMOS.items():
            print(f"{name:10}{summary}")
        return 0
    app: tf.App = import_module(f"tuiframe.cli.demos.{arguments.name}").create()
    if arguments.theme:
        app.theme = arguments.theme
    app.run()
    return 0
