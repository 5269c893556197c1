"""`tuiframe view`: its arguments. The app is in `viewer`, which only a run imports."""

from __future__ import annotations

import argparse
import math
import sys
from collections.abc import Callable

import tuiframe as tf


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="a picture or a video; - reads standard input")
    add(
        "-b",
        "--blitter",
        type=_explained(tf.Blitter),
        default="pixel",
        help="pixel (the default), 4x2, 3x2, 2x2, 2x1, 1x1 or braille",
    )
    add(
        "-s",
        "--scale",
        type=_explained(lambda name: tf.Scale(name)),
        default="scale",
        help="scale (the default, which keeps the shape), stretch or none",
    )
    add("--nearest", action="store_true", help="scale without interpolation, for pixel art")
    add("--speed", type=_explained(_speed), default=1.0, help="2 plays twice as fast")
    add("--paused", action="store_true", help="open videos paused")
    add("--once", action="store_true", help="go on when a video ends, and exit after the last")
    add("--no-subtitles", dest="subtitles", action="store_false", help="hide subtitles")
    add("-p", "--print", action="store_true", help="print the pictures, and exit")
    add("--url", action="store_true", help="let FFmpeg open the files that are URLs")


def run(arguments: argparse.Namespace) -> int:
    """Show the files. The status is 1 if any of them could not be shown."""
    from tuiframe.cli.viewer import Playlist, Viewer

    playlist = Playlist(arguments.files, url=arguments.url)
    try:
        while arguments.print and playlist.move(1, wrap=False):
            _print(playlist.visual, arguments)
            playlist.close()
        if not arguments.print and playlist.move(1):
            Viewer(playlist, arguments).run()
    finally:
        playlist.close()
        for error in playlist.errors.values():
            print(f"tuiframe view: {error}", file=sys.stderr)
    return 1 if playlist.errors else 0


def _print(visual: tf.Visual | None, arguments: argparse.Namespace) -> None:
    blitter, scale, smooth = arguments.blitter, arguments.scale, not arguments.nearest
    tf.show(tf.widgets.Picture(visual, blitter=blitter, scale=scale, interpolate=smooth))


def _speed(text: str) -> float:
    if not 0 < (speed := float(text)) < math.inf:
        raise ValueError(f"{text} is not a positive number")
    return speed


def _explained(parse: Callable[[str], object]) -> Callable[[str], object]:
    """argparse would replace the message of a `ValueError` with one that says less."""

    def checked(text: str) -> object:
        try:
            return parse(text)
        except ValueError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return checked
