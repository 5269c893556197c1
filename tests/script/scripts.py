"""What the scripts of these tests begin with."""

import subprocess
import sys
from textwrap import dedent

from tests.support.pty import environment

_PRELUDE = """
import asyncio, logging, os, signal, subprocess, sys, threading, time, warnings
import tuiframe as tf
from tuiframe.widgets import Label

pressed = threading.Semaphore(0)

class Gate(Label):
    '''A label that lets `wait()` go on at each press of the space bar.'''

    def on_key(self, key):
        if key.name == "space":
            pressed.release()
            return True

def wait():
    while not pressed.acquire(timeout=0.05):
        pass
"""


def script(body):
    return _PRELUDE + dedent(body)


def run_without_terminal(body, **env):
    return subprocess.run(
        [sys.executable, "-W", "error", "-c", script(body)],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        env=environment(**env),
        start_new_session=True,
        timeout=60,
    )
