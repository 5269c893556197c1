"""The reel of processes."""

import time
from collections.abc import Callable, Iterable
from typing import NamedTuple

import tuiframe as tf
from tuiframe.cli.demos.monitor.parts import (
    BOLD,
    Spark,
    Trend,
    duration,
    load_color,
    plural,
    shade,
    size,
)
from tuiframe.cli.demos.monitor.readings import Task
from tuiframe.widgets import Panel, Reel

_ORDERS: dict[str, Callable[["Tablet"], tuple[object, ...]]] = {
    "CPU": lambda tablet: (-round(tablet.task.cpu, 1), -tablet.task.memory),
    "memory": lambda tablet: (-tablet.task.memory,),
    "name": lambda tablet: (tablet.task.name.casefold(),),
    "PID": lambda tablet: (tablet.task.pid,),
}


class Fields(NamedTuple):
    """The `(x, cols)` of each field of a row. One that has no room has no columns."""

    pid: tuple[int, int]
    name: tuple[int, int]
    user: tuple[int, int]
    command: tuple[int, int]
    memory: tuple[int, int]
    history: tuple[int, int]
    cpu: tuple[int, int]

    @classmethod
    def of(cls, cols: int) -> "Fields":
        """The fields of a row of some width."""
        pid, user, memory = 7 * (cols >= 38), 9 * (cols >= 66), 8 * (cols >= 24)
        history = min(cols // 6, 24) * (cols >= 52)
        rest = cols - 2 - sum(width + 1 for width in (pid, user, memory, history) if width) - 7
        name = 18 if rest >= 40 else max(rest, 0)
        spans, x = [], 1
        for width in (pid, name, user, max(rest - name - 1, 0), memory, history, 6):
            spans.append((x, width))
            x += width + (width > 0)
        return cls(*spans)


def _put(plane: tf.Plane, field: tuple[int, int], text: str, end: bool, **look: object) -> None:
    if field[1] and text:
        plane.put_text(0, field[0], text, width=field[1], align="end" if end else "start", **look)  # type: ignore[arg-type]


class Tablet(tf.Widget):
    """One row for a process, and more while it is the reel's current one."""

    task: Task

    def __init__(self, task: Task, reel: Reel) -> None:
        super().__init__()
        self._reel = reel
        self._spark = self.mount(Spark(shade(0), minimum=0, maximum=100, history=32))
        self._plot = self.mount(Trend(shade(0), unit="%", minimum=0, history=256))
        self.update(task)

    def update(self, task: Task) -> None:
        """Take a new reading."""
        self.task = task
        self._spark.append(task.cpu if task.cpu >= 1 else None)
        self._plot.append(task.cpu)
        self.refresh()

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        if self._reel.value is not self:
            return 1, None
        return (9 if rows >= 24 else 5 if rows >= 14 else 3), None

    def arrange(self, rows: int, cols: int) -> Iterable[tuple[tf.Widget, tf.RectLike]]:
        x, width = Fields.of(cols).history
        top = 4 if rows > 5 else 3
        yield self._spark, (0, x, 1, width)
        if rows > top:
            yield self._plot, (top, 1, rows - top, cols - 2)

    def draw(self, plane: tf.Plane) -> None:
        theme, task, fields = self.theme, self.task, Fields.of(plane.cols)
        current = self._reel.value is self
        _put(plane, fields.pid, str(task.pid), True, fg=theme.muted)
        look = {"fg": theme.accent, "style": BOLD} if current else {}
        _put(plane, fields.name, task.name, False, **look)
        _put(plane, fields.user, task.user, False, fg=theme.muted)
        _put(plane, fields.memory, size(task.memory) if task.memory else "–", True)
        _put(
            plane,
            fields.cpu,
            f"{task.cpu:.{int(task.cpu < 999)}f}%",
            True,
            fg=load_color(theme, task.cpu),
        )
        if not current:
            _put(plane, fields.command, task.command, False, fg=theme.muted)
            return
        facts = [
            task.status,
            plural(task.threads, "thread"),
            f"up {duration(time.time() - task.started)}",
        ]
        facts += [f"CPU time {duration(task.cpu_time)}", f"parent {task.parent}"]
        if not fields.user[1]:
            facts.insert(0, task.user)
        room = plane.cols - 2
        while len(facts) > 1 and tf.text.width(" · ".join(facts)) > room:
            facts.pop()
        plane.put_text(1, 1, " · ".join(facts), fg=theme.muted, width=room)
        lines = 2 if plane.rows > 5 else 1
        tf.draw.paragraph(plane, task.command or f"[{task.name}]", (2, 1, lines, room))


class Headings(tf.Widget):
    """The names of the fields, with the one that is sorted by lit."""

    order = tf.state("CPU")

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        return 1, None

    def draw(self, plane: tf.Plane) -> None:
        for name, (x, cols) in self._spans().items():
            lit, end = name == self.order, name in ("PID", "memory", "CPU")
            fg = self.theme.accent if lit else self.theme.muted
            text = name if not lit else f"▾{name}" if end else f"{name}▾"
            _put(plane, (x, cols), text, end, fg=fg, style=BOLD if lit else None)

    def name_at(self, x: int) -> str | None:
        """The heading in a column."""
        return next((n for n, (left, cols) in self._spans().items() if 0 <= x - left < cols), None)

    def _spans(self) -> dict[str, tuple[int, int]]:
        names = ("PID", "name", "user", "command", "memory", "", "CPU")
        fields = Fields.of(self.size[1] - 2)  # The reel keeps a column on each side for its border.
        return {name: (x + 1, cols) for name, (x, cols) in zip(names, fields, strict=True)}


class Processes(Panel):
    """Every process. The first one is current until the user turns to another."""

    title = "Processes"

    def __init__(self) -> None:
        self.reel = Reel(border=None, focused_border="rounded", on_highlight=self._follow)
        self._headings = Headings()
        super().__init__(self._headings, self.reel)
        self._tablets: dict[object, Tablet] = {}
        self._following = False

    def update(self, tasks: list[Task]) -> None:
        """Add, change and delete tablets to match a census."""
        before, self._tablets = self._tablets, {}
        for task in tasks:
            if (tablet := before.pop(task.key, None)) is None:
                tablet = self.reel.append(Tablet(task, self.reel))
            else:
                tablet.update(task)
            self._tablets[task.key] = tablet
        for tablet in before.values():
            tablet.remove()
        running = sum(task.status == "running" for task in tasks)
        self.subtitle = f"{running} of {len(tasks)} running"
        self._sort()

    @tf.binding("s", help="Sort", anywhere=True)
    def next_order(self) -> None:
        """Sort by the next field."""
        names = list(_ORDERS)
        self._sort_by(names[(names.index(self._headings.order) + 1) % len(names)])

    def on_mouse(self, event: tf.Mouse) -> tf.Handled:
        name = self._headings.name_at(event.x - 1) if event.y == 1 else None
        if event.action == "press" and name in _ORDERS:
            self._sort_by(name)
            return True
        return False

    def _sort_by(self, order: str) -> None:
        self._headings.order, self._following = order, False
        self._sort()

    def _sort(self) -> None:
        self.reel.sort(key=_ORDERS[self._headings.order])
        if self._tablets and not self._following:
            self.reel.value = self.reel.children[0]

    def _follow(self, tablet: tf.Widget) -> None:
        self._following = tablet is not self.reel.children[0]
