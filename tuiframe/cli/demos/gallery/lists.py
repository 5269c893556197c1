"""The pages of lists, and of text that keeps coming. All of the data is made up."""

import sys
from pathlib import Path

import numpy as np

import tuiframe as tf
from tuiframe.cli.demos.gallery.cards import Card
from tuiframe.cli.demos.gallery.data import wave
from tuiframe.widgets import (
    FileTree,
    Label,
    Log,
    MultiSelector,
    Process,
    Reel,
    Select,
    Selector,
    Sparkline,
    Split,
    Table,
    TableColumn,
    Tree,
    TreeNode,
)

_CITIES = "Lisbon 東京 Nairobi Québec 서울 Oslo Lima Αθήνα Hanoi Cairo Perth Kraków".split()  # noqa: SIM905
_PLANETS = {
    "Mercury": "88 days a year",
    "Venus": "turns backwards",
    "Earth": "mostly water",
    "Mars": "two small moons",
    "Jupiter": "the largest",
    "Saturn": "the widest rings",
    "Uranus": "lies on its side",
    "Neptune": "the fastest winds",
}
_TOPPINGS = "basil capers chilli garlic mushrooms olives onions peppers rocket spinach"
# A log keeps the colours of its lines, so these suit dark and light themes alike.
_GREEN, _AMBER, _RED = "#2fb873", "#d9a030", "#f0606c"
_CHILD = """
import itertools, time
for n in itertools.count(1):
    mark = "33mskip" if n % 7 == 0 else "32mpass"
    print(f"\\x1b[1;{mark}\\x1b[0m test_{n:04} \\x1b[2m{n * 37 % 90 + 3} ms\\x1b[0m", flush=True)
    time.sleep(0.5 if n > 30 else 0)
"""


def lists() -> tf.Widget:
    """Table, the selectors, the trees and the command palette."""
    random, size = np.random.default_rng(5), 100_000
    orders = {
        "order": np.arange(1, size + 1),
        "city": np.array(_CITIES)[random.integers(len(_CITIES), size=size)],
        "items": random.integers(1, 40, size),
        "total": random.gamma(2, 400, size),
        "change": random.normal(0.01, 0.06, size),
    }
    columns = [
        TableColumn("order"),
        TableColumn("city", width="1fr"),
        TableColumn("items", width="1fr"),
        TableColumn("total", format=",.2f", width="1fr"),
        TableColumn(
            "change", format="+.1%", width="1fr", fg=lambda x: "error" if x < 0 else "success"
        ),
    ]
    sources = TreeNode("src", {"app": ["main.py", "views.py"], "util.py": None}, expanded=True)
    endless = TreeNode("endless", _deeper)
    tree = Tree([TreeNode("project", [sources, endless, "README.md"], expanded=True)])
    files = FileTree(Path(tf.__file__).parent, filter=lambda path: path.name[0] != "_")
    toppings = MultiSelector(_TOPPINGS.split(), value=["basil", "garlic", "olives"])
    return tf.Column(
        Card("Table", Table(orders, columns), note=f"{size:,} rows", padding=0),
        tf.Row(
            tf.Column(
                Card("Select", Select(_CITIES, value="Oslo", width="1fr"), height=3),
                Card("Selector", Selector(_PLANETS), padding=0),
            ),
            Card("MultiSelector", toppings, padding=0),
            tf.Column(Card("Tree", tree, padding=0), Card("FileTree", files, padding=0)),
            height="1fr",
        ),
        max_width=132,
        max_height=40,
    )


def _deeper(node: TreeNode) -> list[TreeNode]:
    return [TreeNode(name, _deeper) for name in ("left", "right")]


def streams() -> tf.Widget:
    """Reel, Log and Process, in splits."""
    log = Log(map(_request, range(60)), wrap=False)
    output = Split(
        Card("Log", log, step=lambda n: log.extend([] if n % 4 else [_request(n // 4)]), first=240),
        Card("Process", Process([sys.executable, "-ISc", _CHILD], status_line=False)),
        direction="column",
    )
    lines = [
        Sparkline([wave(n, seed) for n in range(200)], height=1 + seed % 3) for seed in range(12)
    ]
    tablets = [
        tf.Column(Label(city, style="bold"), line, padding=(0, 1))
        for city, line in zip(_CITIES, lines, strict=True)
    ]

    def step(n: int) -> None:
        for seed, line in enumerate(lines):
            line.append(wave(n, seed))

    reel = Card("Reel, Split", Reel(*tablets, circular=True), step=step, first=200, padding=0)
    return Split(reel, output, value=0.42, max_width=132)


def _request(n: int) -> tf.Text:
    status, color = (
        ("500", _RED) if n % 17 == 3 else ("404", _AMBER) if n % 7 == 2 else ("200", _GREEN)
    )
    path = ("/", "/orders", "/search?q=tea", "/cart", "/orders/1042")[n * n % 7 % 5]
    took = wave(n * 9)
    bar = tf.Text("━" * round(took / 9), fg=color)
    return tf.Text(status, fg=color, style="bold") + f" GET {path:14}{took:3.0f} ms " + bar
