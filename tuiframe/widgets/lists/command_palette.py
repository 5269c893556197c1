"""Finds a command by a few of its letters, and runs it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple, TypeAlias, Unpack

import numpy as np

import tuiframe as tf
from tuiframe import kit
from tuiframe.kit import checks, looks

Commands: TypeAlias = Mapping[str, Callable[[], object]]

_MOST_ROWS = 12
_LONGEST = 200  # Only this much of a name is searched.
_STEP = 50
_WORD_START, _ADJACENT, _GAP = 8, 9, 0.1  # What each letter of a match adds to its score.


class _Command(NamedTuple):
    name: str
    key: str
    action: Callable[[], object]


def _checked_commands(commands: Any) -> Commands:
    if not isinstance(commands, Mapping):
        raise TypeError(f"commands are a dict of names to functions, not {kit.quote(commands):.60}")
    for name, action in commands.items():
        if not isinstance(name, str):
            raise TypeError(f"a command's name is a str, not {kit.quote(name)}")
        if not callable(action):
            raise TypeError(
                f"the command {name!r} needs a function, not {kit.quote(action)}; "
                "leave out the parentheses"
            )
    return dict(commands)


def _key_of(action: object, bindings: Iterable[tf.Binding]) -> str:
    return next((each.keys[0] for each in bindings if each.action == action), "")


def fuzzy_match(name: str, words: list[str]) -> tuple[float, list[int]] | None:
    """How well a name has the letters of each word in order, and where. None if it lacks some."""
    name = name[:_LONGEST]
    letters = [(at, each) for at, char in enumerate(name) for each in char.casefold()]
    total, places = -len(name) / 1000, list[int]()
    for word in words:
        # For each place where the letters so far can end: the best score, and the way there.
        ways: dict[int, tuple[float, tuple[int, ...]]] = {-1: (0.0, ())}
        for wanted in word:
            ways = {
                end: max(
                    (score + _worth(name, at, end - last - 1, bool(way)), (*way, at))
                    for last, (score, way) in ways.items()
                    if last < end
                )
                for end, (at, letter) in enumerate(letters)
                if letter == wanted and end > min(ways)
            }
            if not ways:
                return None
        score, way = max(ways.values())
        total, places = total + score, [*places, *way]
    return total, places


def _worth(name: str, at: int, gap: int, follows: bool) -> float:
    starts = not at or not name[at - 1].isalnum() or (name[at].isupper() and name[at - 1].islower())
    return _WORD_START * starts + (_ADJACENT if follows and not gap else -_GAP * gap)


class _CommandAdapter(kit.ListAdapter):
    query_on_top = True
    view: _CommandList

    def __init__(self, view: _CommandList) -> None:
        super().__init__(view)
        self._commands: tuple[_Command, ...] = ()
        self._ranked_for: object = None

    def update(self) -> None:
        if (wanted := (self.view.commands(), self.words)) != self._ranked_for:
            self._ranked_for = wanted
            self.start(self._rank(*wanted), "searching…")

    def _rank(self, commands: tuple[_Command, ...], words: list[str]) -> kit.Steps:
        scores = np.zeros(len(commands))
        for slot, command in enumerate(commands if words else ()):
            found = fuzzy_match(command.name, words)
            scores[slot] = np.inf if found is None else -found[0]
            if not (slot + 1) % _STEP:
                yield None
        order = np.argsort(scores, kind="stable")[: np.isfinite(scores).sum()]
        self._commands, self.order = commands, order
        self.go(None)  # The best match is always the one that Enter runs.

    def item(self, slot: int) -> _Command:
        return self._commands[slot]

    def filters(self) -> bool:
        return False

    def note(self) -> tuple[str, bool]:
        if self.activity or len(self.order):
            return self.activity or f"{len(self.order):,} of {len(self._commands):,}", False
        return "no match" if self.words else "", True

    def clicked(self, event: tf.Mouse) -> object:
        return self.select()


class _CommandList(kit.ListView[_Command]):
    __adapter = kit.part(_CommandAdapter)

    def __init__(self, palette: CommandPalette) -> None:
        super().__init__(placeholder="No commands")
        self.__palette = palette
        self.__sources: tuple[object, ...] = None, None
        self.__commands: tuple[_Command, ...] = ()

    def commands(self) -> tuple[_Command, ...]:
        palette = self.__palette
        given, bindings = palette.commands, palette.covered_bindings if palette.bindings else ()
        if given is not self.__sources[0] or bindings is not self.__sources[1]:
            own = [_Command(name, _key_of(run, bindings), run) for name, run in given.items()]
            listed = {(each.name, each.key) for each in own}
            bound = [_Command(each.help, each.keys[0], each.action) for each in bindings]
            bound = [each for each in bound if each.name and (each.name, each.key) not in listed]
            self.__sources, self.__commands = (given, bindings), (*own, *bound)
        return self.__commands

    def on_start(self) -> None:
        self.query = ""

    def on_select(self, command: _Command) -> None:
        app = self.app
        kit.unshadowed(self.__palette).close(command.name)
        app.emit(command.action)  # Now that the focus is back where the command expects it.

    def list_adapter(self) -> kit.ListAdapter:
        return self.__adapter

    def measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        """The same size whatever is typed, so that nothing jumps."""
        return 1 + min(max(len(self.commands()), 1), _MOST_ROWS), None

    def draw_item(self, plane: tf.Plane, item: _Command, region: tf.Rect) -> None:
        y, x, _, cols = region
        name, found = tf.Text(item.name), fuzzy_match(item.name, self.__adapter.words)
        for at in found[1] if found else ():
            name = name.restyle(at, at + 1, fg=self.theme.accent, style="bold underline")
        key = item.key if tf.text.width(item.key) < cols // 2 else ""
        taken = plane.put_text(y, x, key, fg=self.theme.muted, width=cols - 1, align="end")
        plane.put_text(y, x, name, width=cols - taken - 2)

    def on_key(self, event: tf.Key) -> tf.Handled:
        """Escape closes the palette at once, whatever was typed."""
        return event.name != "escape" and super().on_key(event)


@kit.near_misses(actions="commands", items="commands")
@kit.options
class CommandPalette(tf.Overlay[str]):
    """An overlay that finds a command by a few of its letters, and runs it.

    It lists the `commands`, and then every binding with a `help` that was active when it opened.
    Awaiting it gives the name of the command that was run, or None.

    Args:
        commands: A dict of names to functions, plain or async, that take no arguments.
        bindings: Whether the active bindings are listed too.
        title: Stands in the top border.
        on_close: Is called with the name of the command, or None.

    Example:
        ```python
        @tf.binding("ctrl+p", help="Commands", priority=True)
        def commands(self):
            self.open(CommandPalette({"Export as CSV": self.export}))
        ```
    """

    commands = tf.state[Commands]({}, check=_checked_commands)
    bindings = tf.state(True, check=bool)
    title = tf.state[tf.TextLike]("Commands", check=checks.text)
    on_close: Callable[[str | None], object] | None = kit.callback()

    inset = 1
    position = "top"
    margin = (2, 2)
    width = 64

    def __init__(
        self,
        commands: Commands | None = None,
        *,
        bindings: bool | None = None,
        title: tf.TextLike | None = None,
        on_close: Callable[[str | None], object] | None = None,
        **options: Unpack[tf.ContainerOptions],
    ) -> None:
        super().__init__(dim=True, on_close=on_close, **options)
        kit.assign(self, commands=commands, bindings=bindings, title=title)
        super().mount(_CommandList(self))

    def draw(self, plane: tf.Plane) -> None:
        """Draw the frame."""
        looks.draw_frame(plane, self.theme, self.title)
