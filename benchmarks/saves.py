"""A save, and the ship's page after it, with much stored against the same with little."""

import shutil
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

import pandas as pd

from benchmarks.installation import Installation, databases
from benchmarks.ship_year import YEAR, with_readings
from benchmarks.timing import Prepared, medians_s, show
from mrv.sample.single import IMO, write_sample
from scripts.services import PostgreSQL

_STORED_UNTIL = f"{YEAR}-11-15"
_MOST_SAVES = 16  # for each measurement, so that all of them fall in the year


class _Officer:
    """Sends the rest of a sample's log, row by row, to an installation that has its beginning."""

    def __init__(self, stack: ExitStack, sample: Path, server: PostgreSQL | None) -> None:
        log = pd.read_csv(sample / "log.csv", dtype=str)
        is_stored = log.Date_UTC < _STORED_UNTIL
        self.unsent = [row.dropna().to_dict() for _, row in log[~is_stored].iterrows()]
        folder = shutil.copytree(sample, Path(f"{sample}-begun"), dirs_exist_ok=True)
        log[is_stored].to_csv(folder / "log.csv", index=False)
        self.site = stack.enter_context(Installation(sample.parent, server).fill(folder).serving())

    def reach_noon(self) -> None:
        while self.unsent[0]["Event"] != "Noon":
            self.save()
        self.site.wait_for_jobs()

    def save(self) -> None:
        # With a remark, a report that the checks find unusual is saved too.
        cells = self.unsent.pop(0) | {"Remarks": "As observed"}
        self.site.ask(f"api/v1/ships/{IMO}/records/", {"table": "log", "cells": cells})

    def save_noon(self) -> None:
        self.reach_noon()
        self.save()

    def open_page(self) -> None:
        self.site.ask(f"ships/{IMO}/?year={YEAR}")


def compare(scratch: Path, rounds: int) -> None:
    write_sample(scratch / "A10", YEAR, "A", years=10)
    by_years = scratch / "A", scratch / "A10"
    by_readings = with_readings(scratch, 4000), with_readings(scratch, 250_000)
    saves = min(3 * rounds, _MOST_SAVES)
    for database, server in databases():
        print()
        show(f"On a real server, {database}", "little, ms", "much, ms", "ratio", "at most")
        with ExitStack() as stack:
            officers = [_Officer(stack, sample, server) for sample in by_years]
            _compare("noon report, 10 years against 1", saves, _saves(officers))
            pages = [Prepared(officer.save_noon, officer.open_page) for officer in officers]
            _compare("ship page after it, 10 years against 1", saves, pages)
        with ExitStack() as stack:
            officers = [_Officer(stack, sample, server) for sample in by_readings]
            _compare("noon report, 250,000 readings to 4,000", saves, _saves(officers))


def _saves(officers: Sequence[_Officer]) -> list[Prepared]:
    return [Prepared(officer.reach_noon, officer.save) for officer in officers]


def _compare(name: str, rounds: int, jobs: Sequence[Prepared]) -> None:
    little_s, much_s = medians_s(rounds, *jobs)
    show(name, 1000 * little_s, 1000 * much_s, much_s / little_s, 1.5)
