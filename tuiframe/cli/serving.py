"""Runs the servers of `tuiframe serve`."""

from __future__ import annotations

import argparse
import asyncio
import logging
import sys
from contextlib import AsyncExitStack

import tuiframe as tf
from tuiframe._messages import printable
from tuiframe.app.jobs import outcome
from tuiframe.cli.loading import load
from tuiframe.cli.serve import LIMITS
from tuiframe.serve import Limits, ServeError, ssh, web
from tuiframe.serve.entry import LOOPBACK
from tuiframe.serve.server import announce, invitation_of
from tuiframe.serve.viewers import Factory, as_app, log

_OPTIONS = {"ssh": ("authorized_keys", "host_key"), "web": ("token_file", "url", "cdn")}


def serve(arguments: argparse.Namespace) -> int:
    """Serve until a signal comes. A server that cannot start is one line, and the status 1."""
    try:
        limits = _checked_limits(arguments)
    except ValueError as error:
        print(f"tuiframe serve: {error}; see tuiframe serve --help", file=sys.stderr)
        return 2
    handler = logging.StreamHandler()
    handler.setFormatter(logging.Formatter("%(asctime)s %(message)s", "%Y-%m-%d %H:%M:%S"))
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    log.propagate = False  # An app may show the root logger's records to its viewer.
    try:
        factory = _themed(load(arguments.target, arguments.args), arguments.theme)
        with asyncio.Runner() as runner:
            task = runner.get_loop().create_task(_serve(factory, limits, arguments))
            while not task.done():
                try:
                    runner.run(_wait(task))
                except SystemExit as request:
                    if task.done():
                        raise
                    # asyncio lets it out of any task or callback, even one that an app made itself.
                    log.warning("a task called sys.exit(%r); the server goes on", request.code)
    except ServeError as error:
        print(f"tuiframe serve: {printable(str(error))}", file=sys.stderr)
        return 1
    finally:
        log.removeHandler(handler)
        log.propagate = True
    return 0


def _checked_limits(arguments: argparse.Namespace) -> Limits:
    given = {name: value for name, value in vars(arguments).items() if value is not None}
    if not given.keys() & _OPTIONS.keys():
        raise ValueError("give --ssh PORT, --web PORT or both")
    for way, names in _OPTIONS.items():
        for name in names:
            if name in given and way not in given:
                raise ValueError(f"--{name.replace('_', '-')} needs --{way}")
    return Limits(**{name: given[name] for name in LIMITS if name in given})


def _themed(factory: Factory, theme: str | None) -> Factory:
    async def make() -> tf.App:
        app = as_app(await outcome(factory()))
        if theme is not None:
            app.theme = theme
        return app

    return make


async def _wait(task: asyncio.Task[None]) -> None:
    await task


async def _serve(factory: Factory, limits: Limits, arguments: argparse.Namespace) -> None:
    host = LOOPBACK if arguments.host is None else arguments.host
    common = {"host": host, "public": arguments.public, "limits": limits, "quiet": True}
    async with AsyncExitStack() as stack:
        servers = []
        for way, start in (("ssh", ssh), ("web", web)):
            if (port := getattr(arguments, way)) is not None:
                options = common | {name: getattr(arguments, name) for name in _OPTIONS[way]}
                servers.append(await stack.enter_async_context(start(factory, port, **options)))
        # Only now, so that nobody is invited to one server if the other cannot start.
        for server in servers:
            announce(invitation_of(server))
        await servers[0].serve_forever()
