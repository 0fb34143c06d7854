"""Pages and a save with 1,000 ships' years stored, against the same with 10."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack
from itertools import count
from pathlib import Path

import pandas as pd

from benchmarks.installation import FIRST_IMO, Installation, databases, for_any_ship
from benchmarks.ship_year import YEAR
from benchmarks.timing import medians_s, show


def compare(scratch: Path, rounds: int) -> None:
    print()
    show("On a real server", "10, ms", "1,000, ms", "ratio", "at most")
    sample = for_any_ship(scratch / "A", scratch / "any-ship")
    for database, server in databases():
        with ExitStack() as stack:
            both = [Installation(scratch, server).fill(sample, ships) for ships in (10, 1000)]
            _compare(database, [stack.enter_context(site.serving()) for site in both], scratch, rounds)


def _compare(database: str, both: list[Installation], scratch: Path, rounds: int) -> None:
    last_day = pd.Timestamp(pd.read_csv(scratch / "A" / "log.csv").Date_UTC.max())
    cells = {"Date_UTC": f"{last_day + pd.Timedelta(days=1):%Y-%m-%d}", "Time_UTC": "12:00", "Event": "Noon"}
    noon = {"table": "log", "cells": cells | {"Distance": 0, "AE_Consumption_MGO": 2, "Remarks": "Waiting"}}
    # Each round takes another ship, so that none is in the server's memory.
    works: dict[str, tuple[int, Callable[[Installation, int], object]]] = {
        "fleet page": (5 * rounds, lambda site, _: site.ask(f"ships/?year={YEAR}")),
        "ship page": (min(rounds, 8), lambda site, imo: site.ask(f"ships/{imo}/?year={YEAR}")),
        "saving a noon report": (min(rounds, 8), lambda site, imo: site.ask(f"api/v1/ships/{imo}/records/", noon)),
    }

    def job(
        request: Callable[[Installation, int], object], site: Installation, imos: Iterator[int]
    ) -> Callable[[], object]:
        return lambda: request(site, next(imos))

    for name, (times, work) in works.items():
        few_s, many_s = medians_s(times, *(job(work, site, count(FIRST_IMO)) for site in both))
        show(f"{name}, {database}", 1000 * few_s, 1000 * many_s, many_s / few_s, 2)
