"""What a widget asks of the room that it is offered, remembered until the answer changes."""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Sequence
from math import isfinite, nan
from typing import Any, NamedTuple

from tuiframe._messages import quote
from tuiframe.app.observable import Observable
from tuiframe.app.sizing import FILLS, UNLIMITED, Need, Size, Track, share, track
from tuiframe.engine.geometry import RectLike

_MOST_RECHECKED = 12  # With more answers than this, it is cheaper to be asked again.
_MOST_KEPT = 64
_MOST_TRACK_LISTS = 12


class SizeOptions(NamedTuple):
    """A widget's options for one axis."""

    size: Size
    least: int
    most: int | None


class Options(NamedTuple):
    """The options of a widget that its parent's layout depends on."""

    axes: tuple[SizeOptions, SizeOptions]
    """For the rows and for the columns."""
    visible: bool


class Arrangement(NamedTuple):
    """Where a widget puts its children."""

    regions: dict[Any, RectLike]
    """By node, bottom first."""
    complete: bool
    """If not, the same children show as before, and those that are left out have not moved."""


class Measured(Observable):
    """A widget's side of the layout.

    Each axis is asked for separately, and the answers are kept. After a change the same questions
    are asked again, and the parent hears of it only if an answer differs. So a label that gets
    wider costs nothing in a container that never asked for its width.
    """

    __slots__ = (
        "_claims", "_incomplete", "_met_limit", "_options", "_probing", "_sizes", "children",
        "parent", "plan", "unwatched",
    )  # fmt: skip
    children: Collection[Measured]

    def __init__(self, owner: Any) -> None:
        super().__init__(owner)
        self.parent: Measured | None = None
        self.plan: Plan | None = None
        """What a row, a column or a grid has worked out about its children."""
        self._options: Options | None = None
        self._incomplete = False  # Whether an answer that somebody may rely on was dropped.
        self._probing = self._met_limit = False
        self.unwatched: bool = owner._tf_unwatched
        """Whether a subclass has replaced a size option, so that its changes are not announced."""
        self._claims: dict[tuple[int, int, int], Track] = {}
        # For each claim, its axis and room, and what `measure` would have to give for it to hold.
        self._sizes: list[tuple[int, int, int, float | None]] = []

    def compose(self) -> None:
        """Let the widget build its content."""

    def hosted_need(self, need: Need, axis: int, rows: int, cols: int) -> Need:
        """What content that fills an axis counts as needing, where there may be none to fill."""
        return need

    def options(self) -> Options:
        """The widget's options, as they are now."""
        options = self._options
        if options is None:
            options = self._options = self._read_options()
        elif self.unwatched and (now := self._read_options()) != options:
            options = self._options = now
            self._drop_claims(incomplete=True)
        return options

    def claim(self, axis: int, rows: int, cols: int) -> Track:
        """The widget's claim on the rows (axis 0) or the columns (axis 1) of that much room."""
        if self.unwatched:
            self.options()
        found = self._claims.get((axis, rows, cols))
        if found is None:
            size = self.options().axes[axis].size
            found = self._work_out(axis, rows, cols)
            if size == "auto":
                if len(self._claims) >= _MOST_KEPT:
                    self._drop_claims(incomplete=True)
                self._keep_claim(axis, rows, cols, found)
        return found

    def fit_axis(self, axis: int, rows: int, cols: int, *, stretch: bool) -> int:
        """The cells that the widget takes of an axis that it has to itself."""
        room = cols if axis else rows
        size, least, most = self.options().axes[axis]
        if stretch and size == "auto":
            return max(least, room if most is None else min(most, room))
        wanted = self.claim(axis, rows, cols)
        return max(least, min(wanted.most if wanted.weight else round(wanted.size), room))

    def fit(self, rows: int, cols: int, *, stretch: bool) -> tuple[int, int]:
        """The size that the widget takes of room that it has to itself."""
        width = self.fit_axis(1, rows, cols, stretch=stretch)
        return self.fit_axis(0, rows, width, stretch=stretch), width

    def as_size(self, need: Need) -> int | None:
        """A need of this widget's content, as its `measure` gives it."""
        if not need.fills:
            return need.size
        if need.most < UNLIMITED:
            self._met_limit = True
            if self._probing:
                return need.most
        return None

    def measured_need(self, axis: int, rows: int, cols: int) -> Need:
        """What the widget's `measure` says of an axis.

        That gives None for content that fills, even if only up to a child's maximum size. To find
        the limit with the widget's own borders and gaps added, it is called a second time while
        such children report their maximum.
        """
        self._met_limit = False
        if (size := self._measure(rows, cols)[axis]) is not None:
            return Need(size)
        if not self._met_limit:
            return FILLS
        self._probing = True
        try:
            most = self._measure(rows, cols)[axis]
        finally:
            self._probing = False
        return FILLS if most is None else Need(0, True, round(most))

    def keeps_size(self) -> bool:
        """Whether a widget without children plainly asks for what it did before it changed."""
        if self._incomplete or self.unwatched or len(self._sizes) > _MOST_RECHECKED:
            return False
        for axis, rows, cols, known in self._sizes:
            size = self.owner.measure(rows, cols)
            if type(size) is not tuple or len(size) != 2 or size[axis] != known:
                return False
            if known is None and self.hosted_need(FILLS, axis, rows, cols) is not FILLS:
                return False
        return True

    def claims_changed(self) -> bool:
        """Whether an answer that was given has changed. If so, all are forgotten."""
        claims = self._claims
        if not self._incomplete and len(claims) <= _MOST_RECHECKED:
            for question, answer in [*claims.items()]:
                if (new := self._work_out(*question)) != answer:
                    self.forget_claims()
                    self._keep_claim(*question, new)
                    return True
            return False
        self.forget_claims()
        return True

    def was_asked(self) -> bool:
        """Whether anybody may rely on an answer."""
        return bool(self._claims) or self._incomplete

    def resized(self) -> None:
        """Note that some questions are about a room that is gone, and not worth asking again."""
        self._incomplete |= len(self._claims) > 2

    def forget_claims(self) -> None:
        """Drop the answers, and have the parent ask again."""
        self._drop_claims(incomplete=False)
        if self.parent is not None and self.parent.plan is not None:
            self.parent.plan.child_changed(self)

    def forget_layout(self, *, tell_ancestors: bool = False) -> None:
        """Drop all that is remembered, here and in the parent's plan. Further up, it may stay."""
        self._drop_claims(incomplete=tell_ancestors)
        self._options = self.plan = None
        if self.parent is not None:
            self.parent.plan = None

    def _keep_claim(self, axis: int, rows: int, cols: int, claim: Track) -> None:
        self._claims[axis, rows, cols] = claim
        size = None if claim.weight else claim.size
        if self.children or claim.most < UNLIMITED:
            size = nan  # Nothing equals it: `measure` alone does not settle this claim.
        self._sizes.append((axis, rows, cols, size))

    def _drop_claims(self, *, incomplete: bool) -> None:
        self._claims, self._sizes, self._incomplete = {}, [], incomplete

    def _read_options(self) -> Options:
        widget = self.owner
        down = SizeOptions(widget.height, widget.min_height, widget.max_height)
        across = SizeOptions(widget.width, widget.min_width, widget.max_width)
        return Options((down, across), widget.visible)

    def _work_out(self, axis: int, rows: int, cols: int) -> Track:
        size, least, most = self.options().axes[axis]
        if size != "auto":
            return track(size, cols if axis else rows, least, most, FILLS)
        self.compose()
        room = cols if most is None or not axis else min(cols, most)
        content = self.owner._tf_need(axis, rows, room)
        if content.fills:
            content = self.hosted_need(content, axis, rows, room)
        return track(size, 0, least, most, content)

    def _measure(self, rows: int, cols: int) -> tuple[int | None, int | None]:
        size = self.owner.measure(rows, cols)
        try:
            down, across = size
            if (down is None or isfinite(down)) and (across is None or isfinite(across)):
                return down, across
        except (TypeError, ValueError):
            pass
        raise TypeError(
            f"{type(self.owner).__name__}.measure gave {quote(size)}, "
            "not (rows, cols) of numbers or None"
        )


class Tracks:
    """Claims on one axis, of which each can be replaced without a loop in Python over the rest."""

    def __init__(self, tracks: list[Track]) -> None:
        self.tracks = tracks
        self.stale: set[int] = set()
        """The children that have changed since their tracks were worked out."""
        self._sizes = [each.size for each in tracks]
        self._limits = [each.most if each.weight else each.size for each in tracks]
        self._weighted = sum(each.weight > 0 for each in tracks)
        self._whole = all(type(size) is int for size in self._sizes)
        self._shared: tuple[int, list[int]] | None = None
        self.summary: Tracks | None = None
        """A grid's rows or columns, where these are the claims of the children in them."""

    def replace(self, index: int, new: Track) -> None:
        """Change one claim."""
        if new != (old := self.tracks[index]):
            self.tracks[index], self._shared = new, None
            self._sizes[index] = new.size
            self._limits[index] = new.most if new.weight else new.size
            self._weighted += (new.weight > 0) - (old.weight > 0)
            self._whole &= type(new.size) is int

    def end_to_end(self, extra: int = 0) -> Need:
        """What they need in a line, with `extra` cells for gaps."""
        size = round(sum(self._sizes)) + extra
        return Need(size, True, round(sum(self._limits)) + extra) if self._weighted else Need(size)

    def side_by_side(self) -> Need:
        """What the largest needs."""
        size = round(max(self._sizes, default=0))
        return Need(size, True, round(max(self._limits))) if self._weighted else Need(size)

    def share(self, room: int) -> list[int]:
        """Each one's cells. The caller must not change the list."""
        if self._shared is None or self._shared[0] != room:
            sizes: list[Any] = self._sizes
            spare = room - sum(sizes)
            as_asked = self._whole and (spare == 0 or (spare > 0 and not self._weighted))
            self._shared = room, sizes.copy() if as_asked else share(self.tracks, room)
        return self._shared[1]


class Plan:
    """What a container has worked out, while its children and its settings stay the same."""

    def __init__(self, children: Sequence[Measured], settings: Any) -> None:
        self.children, self.settings = children, settings
        self.misplaced: set[int] = set()
        """The children whose claims have changed since the container was arranged."""
        self.arranged: Any = None
        """What the container last gave to the screen."""
        self.notes: dict[Hashable, Any] = {}
        """Whatever else the container wants to keep."""
        self.known: dict[Hashable, Tracks] = {}
        """By the room that they are for, the most recently used last."""
        self._places = {child: index for index, child in enumerate(children)}

    def child_changed(self, child: Measured) -> None:
        """Have a child asked again."""
        if (index := self._places.get(child)) is not None:
            self.misplaced.add(index)
            for tracks in self.known.values():
                tracks.stale.add(index)

    def tracks(self, key: Hashable, ask: Callable[[int], Track]) -> Tracks:
        """A track for each child. `ask` is called only for those that changed under this `key`."""
        tracks = self.known.pop(key, None)
        if tracks is None:
            tracks = Tracks([ask(index) for index in range(len(self.children))])
            if len(self.known) >= _MOST_TRACK_LISTS:
                del self.known[next(iter(self.known))]
        else:
            while tracks.stale:
                index = tracks.stale.pop()
                tracks.replace(index, ask(index))
        self.known[key] = tracks
        return tracks
