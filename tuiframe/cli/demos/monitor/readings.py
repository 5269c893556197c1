"""What is known of a machine. Sizes are bytes, rates are by the second, and shares are percent."""

from typing import NamedTuple


class Host(NamedTuple):
    """What does not change."""

    name: str
    system: str
    cores: int
    memory: int
    booted: float


class Pulse(NamedTuple):
    """The load since the last pulse. A rate is None where the system does not count it."""

    time: float
    cpu: float
    cores: tuple[float, ...]
    modes: dict[str, float]
    """The share of the CPU by what it did: "user", "system" and so on."""
    load: tuple[float, float, float]
    memory: int
    cached: int
    swap: int
    swap_size: int
    received: float | None
    sent: float | None
    read: float | None
    written: float | None


class Task(NamedTuple):
    """A process. `cpu` is in percent of one core."""

    pid: int
    started: float
    name: str
    user: str
    command: str
    status: str
    parent: int
    threads: int
    cpu: float
    cpu_time: float
    memory: int

    @property
    def key(self) -> tuple[int, float]:
        """What tells it from a later process with the same id."""
        return self.pid, self.started


class Volume(NamedTuple):
    """A mounted file system."""

    path: str
    used: int
    free: int


class Census(NamedTuple):
    """What takes longer to count than a pulse."""

    time: float
    tasks: list[Task]
    volumes: list[Volume]
    cost: float
    """The CPU seconds that the count took."""
