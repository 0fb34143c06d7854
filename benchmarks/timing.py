import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass

_RELAY = """import os, sys
quiet = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ, file_actions=quiet), 0)
print(usage.ru_maxrss)
sys.exit(bool(status))"""


@dataclass(frozen=True)
class Prepared:
    """A job with a preparation that is not timed."""

    prepare: Callable[[], object]
    work: Callable[[], object]

    def __call__(self) -> None:
        self.work()


def medians_s(rounds: int, *jobs: Callable[[], object], warm_up: bool = True) -> list[float]:
    """The jobs take turns, so that a busy machine slows all alike. A round to `warm_up` caches does not count."""
    seconds: list[list[float]] = [[] for _ in jobs]
    for _ in range(rounds + warm_up):
        for job, taken in zip(jobs, seconds, strict=True):
            if isinstance(job, Prepared):
                job.prepare()
            began = time.perf_counter()
            job()
            taken.append(time.perf_counter() - began)
    return [statistics.median(taken[-rounds:]) for taken in seconds]


class Python:
    """A job that is a new process. It keeps the highest peak of memory of that process, or of its largest child."""

    def __init__(self, *arguments: object, **variables: str) -> None:
        self.command, self.variables, self.peak_mb = [sys.executable, *map(str, arguments)], variables, 0.0

    def __call__(self) -> None:
        # A process inherits the peak of the one that starts it, so a small one stands between.
        relay = [sys.executable, "-S", "-c", _RELAY, *self.command]
        peak = subprocess.run(relay, env=os.environ | self.variables, check=True, stdout=subprocess.PIPE).stdout
        self.peak_mb = max(self.peak_mb, int(peak) / (2**20 if sys.platform == "darwin" else 2**10))


def show(name: str, *cells: object) -> None:
    print(
        f"{name:42}"
        + "".join(
            f"{cell:>12.{3 - (cell >= 10) * 2}f}" if isinstance(cell, float) else f"{cell:>12}" for cell in cells
        ),
        flush=True,
    )
