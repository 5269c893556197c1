"""A live plot of the last number on each line of stdin. Keys still come from the terminal.

ping example.org | python examples/plot_stdin.py

It reads "1,200.5", "1.200,5", "−3", "12ms" and "1.5k". Names such as "worker-3", dates, times and
addresses are not numbers. Commas separate fields with --csv, or after a header such as "step,loss".
"""

import argparse
import codecs
import io
import math
import re
import sys
import threading
import time
from collections.abc import Iterable, Iterator
from typing import Literal

import tuiframe as tf
from tuiframe.kit.data import parse_number
from tuiframe.widgets import Footer, Panel, Plot

TIME = r"(?<![^\WT])\d\d?(?::\d\d)+"
WORD = re.compile(rf'(?:{TIME}|[^\s:;=|"<>\[\]{{}}]|(?<=\d)[\u00a0\u202f](?=\d))+')
WITH_UNIT = re.compile(r"(.*\d)(?:([kKMGT])(i?)B?(?:/s)?|(?:[^\W\d]|[°%/€£$])\D*)?")
SPACED_THOUSANDS = re.compile(r"(?<![\w.,:])\d{1,3}(?: \d{3})+(?=,\d)")
CSV_HEADER = re.compile(r"[^,]*(,[^\d ,][^,]*)+")


class NumberReader:
    """Finds the last number of each line. Earlier lines settle what a comma means."""

    def __init__(self, is_csv: bool = False) -> None:
        self.is_csv = is_csv
        self.decimal: Literal[".", ","] = "."
        self.found_any = False

    def read(self, line: str) -> float | None:
        line = tf.Text.from_ansi(line.strip()).plain.lstrip("\ufeff")
        if self.is_csv:  # An empty last field is a missing value, and not the field before it.
            line = line.rpartition(',"' if line.endswith('"') else ",")[2]
        line = SPACED_THOUSANDS.sub(lambda found: found[0].replace(" ", ""), line)
        for word in reversed(WORD.findall(line)):
            for part in word, *reversed(word.split(",")):
                if (number := self.parse(part)) is not None:
                    self.found_any = True
                    return number
        self.is_csv |= not self.found_any and bool(CSV_HEADER.fullmatch(line))
        return None

    def parse(self, word: str) -> float | None:
        as_in_accounts = self.is_csv and word.endswith((")", "-"))  # "(3)" and "3-" are negative.
        if as_in_accounts and (negative := parse_number(word, self.decimal)) is not None:
            return float(negative)
        if not (found := WITH_UNIT.fullmatch(word.strip("()'").rstrip(".,!?)"))):
            return None
        digits, multiple, binary = found.groups()
        point, comma = parse_number(digits, "."), parse_number(digits, ",")
        if (point is None) != (comma is None):
            if point is None and "," not in digits:  # A version or an address.
                return None
            self.decimal = "," if point is None else "."
        if (number := point if self.decimal == "." else comma) is None:
            return None
        power = 1 + "KMGT".index(multiple.upper()) if multiple else 0
        return float(number) * math.pow(1024 if binary else 1000, power)


class PipePlot(tf.App):
    def __init__(self, lines: Iterable[str], name: str, *, is_csv: bool = False) -> None:
        super().__init__()
        self.lines, self.reader = lines, NumberReader(is_csv)
        self.plot = Plot(color=("#6cb2ff", "#c79bff"))
        self.panel = Panel(self.plot, title=name, padding=(0, 1))

    def compose(self) -> tf.Widget:
        return tf.Column(self.panel, Footer())

    def on_start(self) -> None:
        # A daemon, since a read from a quiet pipe cannot be cancelled.
        threading.Thread(target=self.read, daemon=True).start()

    def read(self) -> None:
        skipped, note = 0, ""
        for line in self.lines:
            if not self.running:
                return
            if (number := self.reader.read(line)) is not None:
                self.plot.append(number)
            elif line.strip():
                skipped += 1
                self.panel.subtitle = note = f"{skipped:,} line{'s' * (skipped > 1)} skipped"
        self.panel.subtitle = f"{note}, end of input".removeprefix(", ")

    @tf.binding("q", help="Quit")
    def quit(self) -> None:
        self.exit()


def waves(step: int = 0) -> Iterator[str]:
    while step := step + 1:
        yield str(50 + 30 * math.sin(step / 9) + 15 * math.sin(step / 3.7))
        time.sleep(0.05 if step > 200 else 0)


def piped_lines() -> Iterator[str]:
    # Not sys.stdin, which Python would wait to close while the thread reads it.
    with open(0, "rb", closefd=False) as pipe:
        is_utf16 = pipe.peek(2).startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        yield from io.TextIOWrapper(pipe, "utf-16" if is_utf16 else "utf-8", errors="replace")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--csv", action="store_true", help="commas separate fields")
    is_csv = parser.parse_args().csv
    if sys.stdin.isatty():
        PipePlot(waves(), "sample data: pipe numbers in to see your own").run()
    else:
        PipePlot(piped_lines(), "stdin", is_csv=is_csv).run()
