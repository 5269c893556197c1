"""A user's program, which must pass `mypy --strict` against the installed package."""

import asyncio
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Unpack, assert_type

import tuiframe as tf
from tuiframe.widgets import (
    Button,
    Dialog,
    FileTree,
    Label,
    MultiSelector,
    Plot,
    Reel,
    Select,
    Selector,
    Table,
    Tree,
    TreeNode,
)


class Counter(tf.Widget):
    focusable = True
    count = tf.state(0)

    def __init__(self, start: int, **options: Unpack[tf.WidgetOptions]) -> None:
        super().__init__(**options)
        self.count = start

    def draw(self, plane: tf.Plane) -> None:
        assert_type(self.count, int)
        plane.put_text(0, 0, f"count: {self.count}", fg=self.theme.accent, style="bold")
        self.count = "many"  # type: ignore[assignment]

    def measure(self, rows: int, cols: int) -> tuple[int, None]:
        return 1, None

    @tf.binding("up", help="Add one")
    def increment(self) -> None:
        self.count += 1

    def on_key(self, event: tf.Key) -> bool:
        return event.name == "x"

    async def on_mouse(self, event: tf.Mouse) -> None:
        await asyncio.sleep(0)


class Cascade(tf.Widget):
    def arrange(self, rows: int, cols: int) -> Iterable[tuple[tf.Widget, tf.RectLike]]:
        return [(child, (at, at, rows, cols)) for at, child in enumerate(self.children)]


class Percent(Plot):
    def format_value(self, value: float) -> str:
        return f"{value:.0%}"


class Question(tf.Overlay[bool]):
    async def on_key(self, event: tf.Key) -> bool:
        self.close(event.name == "y")
        return True


@dataclass
class Part:
    name: str
    price: float


class Shop(tf.App):
    def compose(self) -> tf.Widget:
        self.status = Label("starting", width="50%")
        Button("Wrong", on_press=self.choose)  # type: ignore[arg-type]
        return tf.Column(
            Selector(["ant", "bee"], on_select=self.choose),
            Table([Part("bolt", 0.1)], columns=["name", "price"], on_select=self.buy),
            Button("Save", on_press=self.save),
            Counter(3, height=1),
            Percent(title="load", blitter="8x1"),
            self.status,
        )

    async def on_start(self) -> None:
        assert_type(await self.open(Question()), bool | None)

    def choose(self, name: str) -> None:
        self.status.text = name

    def buy(self, part: Part) -> None:
        self.status.text = tf.Text(part.name, fg="teal") + " bought"

    async def save(self) -> None:
        if await self.open(Dialog.confirm("Save?")):
            self.exit("saved")


def lists_know_their_items(parts: list[Part], shop: Shop) -> None:
    assert_type(Selector(parts).value, Part | None)
    assert_type(Selector({"tea": "hot"}).highlighted, str | None)
    assert_type(MultiSelector(parts, format=lambda part: part.name).value, list[Part])
    assert_type(Select(parts).value, Part | None)
    assert_type(Table[Part](parts, key=lambda part: part.name).selected, list[Part])
    assert_type(Table[Part]().shown, list[Part])
    assert_type(Tree(TreeNode("bolt", data=parts[0])).value, TreeNode[Part] | None)
    assert_type(Tree[Part]().append("nut").data, Part)
    assert_type(FileTree(".").value, Path | None)
    assert_type(Reel[Label](Label()).value, Label | None)
    Table({"name": ["bolt"]}, on_select=lambda row: row["name"]).append({"name": "nut"})
    Tree({"src": ["a.py"]}, on_select=lambda node: node.data.anything)
    Selector[Part](parts, on_select=shop.choose)  # type: ignore[arg-type]
    Table[Part](parts).append("nut")  # type: ignore[arg-type]
