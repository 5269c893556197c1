"""Holds the points of one series."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np

from tuiframe.kit import data, plotting
from tuiframe.widgets.charts.positions import COUNTS, Domain, Positions
from tuiframe.widgets.charts.values import Floats


@dataclass(eq=False, slots=True)
class Snapshot:
    """The points of a series at one moment."""

    y: Floats
    x: Floats
    ascending: bool
    domain: Domain
    keys: tuple[Hashable, ...]
    """The categories. A name that came before in the same data is `(name, count)`."""
    times: Domain | None
    """Set if the values are times."""
    memo: dict[str, Any]
    """What frames have worked out from the points. It is dropped unless points are only added."""


class Points:
    """Values and their positions. The caller holds a lock."""

    def __init__(self, history: int | None) -> None:
        self._y, self._x = plotting.SampleBuffer(history), plotting.SampleBuffer(history)
        self._snapshot: Snapshot | None
        self._memo: dict[str, Any]
        self.clear()

    def __len__(self) -> int:
        return len(self._y)

    def clear(self) -> None:
        """Drop all the points."""
        self._y.clear()
        self._x.clear()
        self.domain, self.last = COUNTS, -1.0
        self.times: Domain | None = None
        self._count = self._descent = 0  # All that ever came, and the last to lie left of one.
        self._keys: dict[Hashable, int] = {}
        self._forget()

    def keep(self, history: int | None) -> None:
        """Keep only so many of the newest points, or with None all."""
        self._y.history = self._x.history = history
        self._forget()

    def snapshot(self) -> Snapshot:
        """The points as they are now. It is the same object until they change."""
        if self._snapshot is None:
            y, x = self._y.values, self._x.values
            first = self._count - len(y)
            if self._keys:
                self._keys = {key: at for key, at in self._keys.items() if at >= first}
                y, x = y.copy(), np.arange(float(len(y)))
                y.flags.writeable = x.flags.writeable = False
            if first or self._keys:
                self._memo = {}
            keys, ascending = tuple(self._keys), self._descent <= first
            self._snapshot = Snapshot(y, x, ascending, self.domain, keys, self.times, self._memo)
        return self._snapshot

    def check(self, domain: Domain) -> None:
        """Refuse positions that cannot join these."""
        if self._count and domain is not self.domain:
            self.domain.check_mix(domain)

    def append(self, y: float, x: float, domain: Domain) -> None:
        """Add one point."""
        if not (self._count and domain == self.domain and math.isfinite(x)):
            self.extend(np.array([y]), Positions(np.array([x]), domain))
            return
        if x < self.last:
            self._descent = self._count
        self._y.append(y)
        self._x.append(x)
        self._count, self.last, self._snapshot = self._count + 1, x, None

    def extend(self, y: Floats, given: Positions) -> None:
        """Add points. A category that is there already takes the new value."""
        if not len(y):
            return
        x, domain, names = given
        if names is not None:
            self.check(domain)
            self.domain, self._snapshot = domain, None
            self._set_categories(y, names)
            return
        if not (known := np.isfinite(x)).all():
            if not known.any():
                if not self._count:
                    return
                domain = self.domain
            y = np.where(known, y, np.nan)
        x = self._join(x, domain)
        if not known.all():  # A point without a place is a gap, at the place of the one before.
            latest = np.maximum.accumulate(np.where(known, np.arange(1, len(x) + 1), 0))
            x = np.append(self.last if self._count else x[known][0], x)[latest]
        if (descents := x[1:] < x[:-1]).any():
            self._descent = self._count + len(descents) - int(descents[::-1].argmax())
        elif self._count and x[0] < self.last:
            self._descent = self._count
        self._y.extend(y)
        self._x.extend(x)
        self._count, self.last, self._snapshot = self._count + len(y), float(x[-1]), None

    def _join(self, x: Floats, domain: Domain) -> Floats:
        """Widen the domain for some positions, and return them in its terms."""
        self.check(domain)
        joined = self.domain.joined(domain) if self._count else domain
        if self._count and self.domain.of == "numbers" and domain.is_wall:
            joined = Domain("times", "local")  # The numbers were POSIX seconds.
        if joined.zone is not None and domain.is_wall:
            x = data.localize(x, joined.zone)
        elif joined.zone is not None and self._count and self.domain.is_wall:
            y, old = self._y.values, data.localize(self._x.values, joined.zone)
            times = self.times
            self.clear()
            self.extend(y, Positions(old, joined))
            self.times = times
        self.domain = joined
        return x

    def _set_categories(self, y: Floats, names: list[str]) -> None:
        keys: list[Hashable] = list(names)
        if len(set(names)) < len(names):
            seen = Counter[str]()
            for at, name in enumerate(names):
                keys[at] = (name, seen[name]) if seen[name] else name
                seen[name] += 1
        first, new = self._count - len(self), list[int]()
        for at, key in enumerate(keys):
            if (index := self._keys.get(key, -1)) >= first:
                self._y.set_at(index, y[at])
            else:
                self._keys.pop(key, None)
                self._keys[key] = self._count + len(new)
                new.append(at)
        self._y.extend(y[new])
        self._count += len(new)

    def _forget(self) -> None:
        self._snapshot = None
        self._memo = {}
