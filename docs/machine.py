"""A made-up machine for the monitor's picture, which must show nothing of the one that draws it."""

import math
import time

import numpy as np

from tuiframe.cli.demos.monitor.parts import PULSE
from tuiframe.cli.demos.monitor.readings import Census, Host, Pulse, Task, Volume

_GIB = 1 << 30
_NOON = 1_750_000_000
_COMMANDS = [
    "postgres -D /srv/db",
    "python train.py --epochs 40",
    "ffmpeg -i talk.mkv talk.webm",
    "node server.js",
    "cargo build --release",
    "redis-server",
    "nginx -g daemon off",
    "java -jar search.jar",
    "dockerd",
    "tuiframe demo",
    "rsync -a photos backup",
    "vim notes.md",
    "tmux",
    "sshd",
    "cron",
    "bash",
    "systemd",
]


class MadeUpMachine:
    """Gives the readings of a busy workstation."""

    host = Host("orion", "Linux x86_64", 8, 32 * _GIB, _NOON - 290_000)

    def __init__(self) -> None:
        self.pulses = 0
        self._began = time.time()
        self._random = np.random.default_rng(4)

    def pulse(self) -> Pulse:
        self.pulses += 1
        step, gamma = self.pulses, self._random.gamma
        busy = 14 + 55 * max(math.sin(step / 9), 0) ** 2
        cores = np.clip(gamma(5, busy / 5, self.host.cores), 0, 100)
        cpu = float(cores.mean())
        return Pulse(
            time=_NOON + step * PULSE,
            cpu=cpu,
            cores=tuple(cores.tolist()),
            modes={"user": 0.8 * cpu, "system": 0.2 * cpu},
            load=(3.42, 2.87, 2.1),
            memory=int((16 + 4 * math.sin(step / 14)) * _GIB),
            cached=7 * _GIB,
            swap=_GIB // 2,
            swap_size=8 * _GIB,
            received=gamma(6, busy * 1e4),
            sent=gamma(3, 4e4),
            read=gamma(0.8, 1e7),
            written=gamma(1.5, 3e6),
        )

    def census(self) -> Census:
        tasks = [
            Task(
                pid=9000 - 517 * rank,
                started=self._began - 4000 * (rank + 1),
                name=command.split()[0],
                user="app",
                command=command,
                status="running" if rank < 4 else "sleeping",
                parent=1,
                threads=12,
                cpu=self._random.uniform(0.5, 1.2) * 130 * 0.62**rank,
                cpu_time=2000 / (rank + 1),
                memory=int(3.1 * _GIB * 0.72**rank),
            )
            for rank, command in enumerate(_COMMANDS)
        ]
        volumes = [Volume("/", 180 * _GIB, 300 * _GIB), Volume("/srv", 1500 * _GIB, 400 * _GIB)]
        return Census(_NOON + self.pulses * PULSE, tasks, volumes, 0.0)
