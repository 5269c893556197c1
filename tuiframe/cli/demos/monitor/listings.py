"""The pages of lists: the table of processes, and the log of those that start and end."""

import time

import tuiframe as tf
from tuiframe.cli.demos.monitor.parts import BOLD, Page, duration, load_color, plural, size
from tuiframe.cli.demos.monitor.readings import Census, Task
from tuiframe.widgets import Log, Panel, Table, TableColumn

_STARTED, _ENDED = "+ started", "- ended  "
_VERB = len("00:00:00  ")  # Where a line of the log has one of those.


class TablePage(Page):
    """Every process, to sort and to filter."""

    def __init__(self) -> None:
        super().__init__()

        def muted(value: object) -> tf.Color:
            return self.theme.muted

        def state(status: str) -> tf.Color:
            theme = self.theme
            notable = {"running": theme.success, "zombie": theme.error, "stopped": theme.warning}
            return notable.get(status, theme.muted)

        self._columns = [
            TableColumn("PID", field="pid", format="d", fg=muted),
            TableColumn("Name", field="name", width=16),
            TableColumn(
                "CPU", field="cpu", format="{:5.1f}%", fg=lambda cpu: load_color(self.theme, cpu)
            ),
            TableColumn("Memory", field="memory", format=size),
            TableColumn("Time", field="cpu_time", format=duration),
            TableColumn("Threads", field="threads"),
            TableColumn("User", field="user", fg=muted),
            TableColumn("State", field="status", fg=state),
            TableColumn("Command", field="command", width="1fr", fg=muted),
        ]
        self.main = self._table = Table(
            columns=self._columns, key=lambda task: task.key, sort_by="CPU", descending=True
        )
        self._panel = self.mount(Panel(self._table, title="Processes"))

    def on_resize(self, event: tf.Resize) -> tf.Handled:
        spared = {"Time", "Threads"} - {self._table.sort_by} if event.cols < 100 else set()
        self._table.columns = [column for column in self._columns if column.name not in spared]
        return None

    def take_census(self, census: Census) -> None:
        # Equal rows keep this order, so the idle majority lists the largest first.
        self._table.rows = sorted(census.tasks, key=lambda task: -task.memory)
        threads = sum(task.threads for task in census.tasks)
        self._panel.subtitle = (
            f"{plural(len(census.tasks), 'process')}, {plural(threads, 'thread')}"
        )


class Events(Log):
    """Lines that take the theme's colours as they are shown."""

    wrap = False

    def render_line(self, line: tf.TextLike) -> tf.TextLike:
        theme, text, end = self.theme, tf.Text(line), _VERB + len(_STARTED)
        color = {_STARTED: theme.success, _ENDED: theme.error}.get(text.plain[_VERB:end])
        if color is None:
            return tf.Text(line, fg=theme.muted)
        name, rest = end + 10, end + 28
        text = text.restyle(0, len(text), fg=theme.muted).restyle(_VERB, end, fg=color)
        return text.restyle(name, min(rest, len(text)), fg=theme.text, style=BOLD)


class EventsPage(Page):
    """The processes that have come and gone between one census and the next."""

    def __init__(self) -> None:
        super().__init__()
        self.main = self._log = Events()
        self._panel = self.mount(Panel(self._log, title="Events", padding=(0, 0, 0, 1)))
        self._tasks: dict[tuple[int, float], Task] | None = None
        self._started = self._ended = 0

    def take_census(self, census: Census) -> None:
        before, now = self._tasks, {task.key: task for task in census.tasks}
        self._tasks = now
        if before is None:
            self._log.append(f"{_clock(census.time)}  watching {plural(len(now), 'process')}")
            return
        ended = [task for key, task in before.items() if key not in now]
        started = [task for key, task in now.items() if key not in before]
        for task in ended:
            life = (
                f"after {duration(census.time - task.started)}, CPU time {duration(task.cpu_time)}"
            )
            self._write(census, _ENDED, task, life)
        for task in started:
            self._write(census, _STARTED, task, task.command)
        self._started, self._ended = self._started + len(started), self._ended + len(ended)
        self._panel.subtitle = f"{self._started} started, {self._ended} ended"

    def _write(self, census: Census, verb: str, task: Task, note: str) -> None:
        name = tf.text.fit(" ".join(task.name.split()), 16)
        self._log.append(f"{_clock(census.time)}  {verb} {task.pid:7}  {name}  {note[:500]}")


def _clock(moment: float) -> str:
    return time.strftime("%H:%M:%S", time.localtime(moment))
