"""The app that these tests run."""

from textwrap import dedent

_PRELUDE = """
import asyncio, logging, os, signal, subprocess, sys, time, warnings
import tuiframe as tf

class View(tf.Widget):
    text = tf.state("ready")

    def draw(self, plane):
        for y, line in enumerate(self.text.split("\\n")):
            plane.put_text(y, 0, line)

class App(tf.App):
    def compose(self):
        self.view = View()
        return self.view

    def show(self, text):
        self.view.text = str(text)

    @tf.binding("q")
    def quit(self):
        self.exit()
"""


def program(body="", run="Main().run()"):
    """An app whose class has this body. It shows "ready", and exits on "q"."""
    members = "".join(f"    {line}\n" for line in dedent(body or "pass").splitlines())
    return f"{_PRELUDE}\nclass Main(App):\n{members}\n{dedent(run)}"


def cpu_ticks(pid):
    """The clock ticks of CPU time that a process has used."""
    with open(f"/proc/{pid}/stat") as file:
        return sum(map(int, file.read().rpartition(")")[2].split()[11:13]))


def status_of(pid, field):
    """A number from a process's status, such as "VmRSS"."""
    with open(f"/proc/{pid}/status") as file:
        return next(int(line.split()[1]) for line in file if line.startswith(field))
