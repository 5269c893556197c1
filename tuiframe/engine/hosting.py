"""The operations that the app layer needs of the engine, beyond its public names."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sized
from operator import attrgetter
from typing import TYPE_CHECKING

from tuiframe.engine.color import Color
from tuiframe.engine.engine import Engine
from tuiframe.engine.frame import Frame
from tuiframe.engine.geometry import NOWHERE
from tuiframe.engine.pile import Pile
from tuiframe.engine.plane import Plane
from tuiframe.engine.surface import NO_BASE
from tuiframe.engine.text.styled import ROLES

if TYPE_CHECKING:
    from tuiframe.terminal.modes import Modes
    from tuiframe.terminal.output import TextFile
    from tuiframe.terminal.session import Session
    from tuiframe.terminal.terminal import Terminal


def session_of(engine: Engine) -> Session:
    """The running engine's use of its terminal."""
    return engine._running()


def new_engine(terminal: Terminal, modes: Modes, output: TextFile | None) -> Engine:
    """An engine that asks its terminal for exactly these modes."""
    engine = Engine(terminal, signal_keys=False, output=output)
    engine._modes = modes
    return engine


def set_next_frame(engine: Engine, frame: Frame, cursor: tuple[int, int, bytes] | None) -> None:
    """Choose what `redraw` sends. The cursor is its place and the sequence for its shape."""
    engine._wanted, engine._cursor = frame, cursor


def redraw(engine: Engine) -> None:
    """Bring the screen to the latest frame, without waiting for the terminal."""
    engine._redraw()


def stop_job(engine: Engine) -> None:
    """Do what Ctrl+Z does, in a task of its own."""
    engine._start_task(engine._running().stop)


def is_inline(engine: Engine) -> bool:
    """Whether the engine draws under the prompt, and not on the whole screen."""
    return engine._modes.inline is not None


def shown_cursor(engine: Engine) -> tuple[int, int] | None:
    """Where the last frame left the terminal's cursor, if it shows."""
    return None if engine._cursor_shown is None else engine._cursor_shown[:2]


def on_invalid(engine: Engine, callback: Callable[[], None]) -> None:
    """Call back, instead of repainting, when the terminal was resized, cleared or came back."""
    engine._on_invalid = callback


def new_hosted_pile(engine: Engine, on_change: Callable[[], None]) -> Pile:
    """A pile that its host renders. It calls back when it changes, and animations do not render."""
    pile = engine.new_pile()
    pile._present, pile._on_change, pile._exposed = None, on_change, {}
    return pile


def has_damage(pile: Pile) -> bool:
    """Whether anything has changed since the pile was last rendered."""
    return bool(pile._touched or pile._damaged)


def set_roles(pile: Pile, color_of: Callable[[str], Color]) -> None:
    """Give a colour to each role that a span of text may name, for what is drawn from now on."""
    pile._roles = tuple(color_of(role)._word for role in ROLES)


def set_text_color(pile: Pile, color: Color) -> None:
    """Have a colour stand in for the terminal's foreground."""
    pile._text_color = color._word
    for plane in pile._order:
        plane._set_text_color(color._word)


def take_exposed(pile: Pile) -> Iterable[Plane]:
    """The planes of a hosted pile that came into view since the last call, and may have left."""
    exposed, pile._exposed = pile._exposed, {}
    return exposed or ()


def new_child(
    parent: Plane, y: int, x: int, rows: int, cols: int, *, above: Plane | None = None
) -> Plane:
    """A child that clips its own, directly above a sibling's family, or else above the parent."""
    plane = parent.new_plane(rows, cols, y=y, x=x)
    plane._clip_children = True  # It has none yet, so nothing changes.
    order, lower = plane._pile._order, parent if above is None else _top_of_family(above)
    if order.below[plane] is not lower:
        order.remove(plane)
        order.insert(plane, lower)
    return plane


def reshape(plane: Plane, y: int, x: int, rows: int, cols: int) -> None:
    """Erase a plane and give it another size, at a place that may be new too."""
    plane.erase()
    plane._y, plane._x = y, x
    plane._resize(rows, cols, (0, 0))


def stack_above(plane: Plane, sibling: Plane) -> None:
    """Put a family directly above another."""
    plane.move_above(_top_of_family(sibling))


def _top_of_family(plane: Plane) -> Plane:
    if not plane._children:
        return plane
    return max(plane._family(), key=plane._pile._order.levels.__getitem__)


def restack(lower: Plane, planes: Iterable[Plane]) -> None:
    """Put planes, in their present order and without their descendants, directly above another."""
    pile = lower._pile
    order = pile._order
    for plane in order.sorted(planes):
        if order.below[plane] is not lower:
            order.remove(plane)
            order.insert(plane, lower)
            plane._damage_view()
            pile._backdrops.forget(plane)
        lower = plane


def start_drawing(plane: Plane) -> bool:
    """Make a plane blank and transparent again, if any of it is exposed, and say whether it is."""
    if plane._view is NOWHERE:
        return False
    plane.erase()
    if plane._base_cell is not NO_BASE:
        plane.base = NO_BASE
    return True


children_of: Callable[[Plane], Sized] = attrgetter("_children")
"""`plane.children` without the copy, to count them."""


def is_exposed_at(plane: Plane, y: int, x: int) -> bool:
    """Whether a cell of the pile lies in the exposed part of a plane."""
    top, left, bottom, right = plane._view
    return top <= y < bottom and left <= x < right
