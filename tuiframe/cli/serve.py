"""`tuiframe serve`: its arguments. The work is in `serving`, which only a run imports."""

from __future__ import annotations

import argparse

from tuiframe.cli.demos import DEMOS

LIMITS = {
    "viewers": ("--max-viewers", int, "N", "viewers at once, for each of SSH and the web"),
    "rows": ("--max-rows", int, "N", "rows of a viewer's screen"),
    "cols": ("--max-cols", int, "N", "columns of a viewer's screen"),
    "pixels": ("--max-pixels", int, "N", "pixels of a window that gets bitmaps"),
    "input_rate": ("--max-input-rate", int, "BYTES", "keys and mouse reports, a second"),
    "paste_size": ("--max-paste-size", int, "BYTES", "the size of a paste"),
    "login_time": ("--max-login-time", float, "SECONDS", "the time to log in"),
    "stall_time": ("--max-stall-time", float, "SECONDS", "the time that a viewer may be stalled"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    add = parser.add_argument
    add(
        "target",
        metavar="APP",
        help=f"app.py:Name, package.module:Name, app.py, or a demo: {', '.join(DEMOS)}",
    )
    add(
        "--args",
        nargs=argparse.REMAINDER,
        default=[],
        help="the rest of the line is the program's own arguments",
    )
    add("--host", help="the address to listen on; 0.0.0.0 lets other machines connect")
    add("--public", action="store_true", help="let in everyone, without a key or a token")
    add(
        "--theme", choices=("dark", "light", "terminal"), help="the theme that each app starts with"
    )

    add = parser.add_argument_group("over SSH").add_argument
    add("--ssh", type=int, metavar="PORT", help="serve over SSH; 0 takes any free port")
    add("--authorized-keys", metavar="FILE", help="the keys that may log in; by default your own")
    add("--host-key", metavar="FILE", help="the server's private key; it is made if there is none")

    add = parser.add_argument_group("in the browser").add_argument
    add("--web", type=int, metavar="PORT", help="serve a page; 0 takes any free port")
    add("--token-file", metavar="FILE", help="keeps the token; it is made if there is none")
    add("--url", help="the address of the page behind a proxy, such as https://example.org/ops/")
    add("--cdn", metavar="URL", help="where the page gets xterm.js if npm cannot fetch it")

    add = parser.add_argument_group("limits").add_argument
    for name, (flag, kind, metavar, text) in LIMITS.items():
        add(flag, dest=name, type=kind, metavar=metavar, help=text)


def run(arguments: argparse.Namespace) -> int:
    """Serve until a signal comes."""
    from tuiframe.cli.serving import serve

    return serve(arguments)
