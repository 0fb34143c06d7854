"""Stored ship-years on a real worker, against the same ship-years from their folders. Neither counts its start-up."""

import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks.installation import FIRST_IMO, Installation, databases, for_any_ship
from benchmarks.ship_year import YEAR
from benchmarks.timing import Prepared, medians_s, show
from mrv.sample.single import IMO
from scripts.services import PATIENCE_S, NotInstalledError, PostgreSQL, Redis

EU_FLEET = 14_000
SHIPS = 100  # With fewer, starting the fleet's job would be a large part of each ship's time.
_MOST_ROUNDS = 3
_SHIPS_TO_WARM_UP = 3


def compare(scratch: Path, rounds: int) -> None:
    try:
        broker = Redis()
    except NotInstalledError as error:
        print(f"Workers are left out: {error}.")
        return
    samples = {method: for_any_ship(scratch / method, scratch / f"any-{method}") for method in "AC"}
    fleets = {method: folders_like(sample, _SHIPS_TO_WARM_UP + SHIPS) for method, sample in samples.items()}
    with broker:
        for database, server in databases():
            print()
            show(f"A ship-year on a worker, {database}", "worker, ms", "folder, ms", "ratio", "at most")
            for method, sample in samples.items():
                with _working(sample, SHIPS, server, broker, processes=1) as site:
                    worker_s, folders_s = _in_turns_s(site, _FolderReports(fleets[method]), min(rounds, _MOST_ROUNDS))
                show(f"method {method}", 1000 * worker_s / SHIPS, 1000 * folders_s / SHIPS, worker_s / folders_s, 1.2)


def _in_turns_s(site: Installation, folders: "_FolderReports", rounds: int) -> list[float]:
    def prepare_worker() -> None:
        folders.wait_for_exit()
        _make_stale(site)

    jobs = Prepared(prepare_worker, partial(_renew, site)), Prepared(folders.start, folders.finish)
    taken_s = medians_s(rounds, *jobs, warm_up=False)
    folders.wait_for_exit()
    _require_results(site, SHIPS)
    return taken_s


def measure_fleet(scratch: Path, rounds: int) -> None:
    ships = 3 * SHIPS
    print()
    show(f"{ships} stored ships on two workers", "time, s", "a minute", "14,000, min")
    try:
        with PostgreSQL() as server, Redis() as broker:
            sample = for_any_ship(scratch / "A", scratch / "one-of-many")
            with _working(sample, ships, server, broker, processes=2) as site:
                _make_stale(site)
                [taken_s] = medians_s(1, partial(_renew, site), warm_up=False)
                _require_results(site, ships)
        show("method A, PostgreSQL", taken_s, round(60 * ships / taken_s), EU_FLEET * taken_s / ships / 60)
    except NotInstalledError as error:
        print(f"Left out: {error}.")


def folders_like(sample: Path, ships: int) -> list[Path]:
    """Give each copy its own IMO number, as the stored copies have, so that no cache takes them for one ship."""
    folders = []
    for imo in range(FIRST_IMO, FIRST_IMO + ships):
        folders.append(Path(shutil.copytree(sample, Path(f"{sample}-fleet", f"{sample.name}-{imo}"))))
        setup = folders[-1] / "ship.toml"
        setup.write_text(setup.read_text("utf-8").replace(str(IMO), str(imo)), "utf-8")
    return folders


class _FolderReports:
    """One run of `mrv report`, which prints a line for each ship. The first few ships count as its start-up."""

    def __init__(self, folders: list[Path]) -> None:
        options = ["--year", YEAR, "--out", f"{folders[0].parent}-out", "--format", "json", "--processes", 1]
        self.command = [sys.executable, "-u", "-m", "mrv", "report", *map(str, [*folders, *options])]
        self.process: Any = None

    def start(self) -> None:
        self.process = subprocess.Popen(self.command, stdout=subprocess.PIPE)
        self._wait_for(_SHIPS_TO_WARM_UP)

    def finish(self) -> None:
        self._wait_for(SHIPS)

    def wait_for_exit(self) -> None:
        if self.process:
            self.process.communicate()
            if self.process.returncode:
                raise RuntimeError("Not every folder gave a report.")
            self.process = None

    def _wait_for(self, ships: int) -> None:
        assert self.process
        for _ in range(ships):
            self.process.stdout.readline()


@contextmanager
def _working(
    sample: Path, ships: int, server: PostgreSQL | None, broker: Redis, processes: int
) -> Iterator[Installation]:
    site = Installation(sample.parent, server).fill(sample, ships)
    site.variables["CELERY_BROKER_URL"] = broker.url
    with site.serving(), site.running("worker", "--processes", str(processes)):
        _make_stale(site, _SHIPS_TO_WARM_UP if processes == 1 else SHIPS)
        _renew(site)
        yield site


def _make_stale(site: Installation, ships: int = EU_FLEET) -> None:
    with site.connected() as connection:
        connection.execute(f"UPDATE reports_result SET program = 'an earlier one', co2_t = NULL WHERE id <= {ships}")


def _renew(site: Installation) -> None:
    """Ask for the fleet's totals, and wait until the job that this starts has ended."""
    site.ask(f"api/v1/fleet/{YEAR}/totals/")
    unfinished = "SELECT 1 FROM fleet_job WHERE whole_id IS NULL AND state IN ('waiting', 'running')"
    end = time.monotonic() + 5 * PATIENCE_S
    with site.connected() as connection:
        while connection.execute(unfinished).fetchall():
            if time.monotonic() > end:
                raise TimeoutError("The workers have not finished.")
            time.sleep(0.02)


def _require_results(site: Installation, ships: int) -> None:
    calculated = site.number("SELECT COUNT(*) FROM reports_result WHERE co2_t > 0 AND program <> 'an earlier one'")
    if calculated != ships:
        raise RuntimeError(f"Only {calculated} of {ships} ships were calculated.")
