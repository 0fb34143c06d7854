"""Time and memory at ten times the rows, and at ten times the ships."""

import shutil
import time
from functools import partial
from itertools import chain
from pathlib import Path

import pandas as pd

from benchmarks.installation import for_any_ship
from benchmarks.ship_year import as_json, command, with_readings
from benchmarks.timing import Python, medians_s, show
from benchmarks.workers import EU_FLEET, folders_like


def with_rows(scratch: Path, rounds: int) -> None:
    few, many = (with_readings(scratch, readings) for readings in (10**5, 10**6))
    print()
    show("Ten times the meter readings", "100,000, s", "million, s", "ratio", "at most", "peak, MB")
    few_s, many_s = medians_s(rounds, partial(as_json, few), partial(as_json, many))
    show("a report, in a warm process", few_s, many_s, many_s / few_s, 11)
    few_s, many_s = medians_s(1, *(partial(as_json, _as_saved_in_europe(folder)) for folder in (few, many)))
    show("the same, saved with ; and 31.12.2025", few_s, many_s, many_s / few_s, 11)


def _as_saved_in_europe(folder: Path) -> Path:
    copy = Path(shutil.copytree(folder, f"{folder}-europe"))
    table = pd.read_csv(copy / "meters.csv", parse_dates=["Date_UTC"])
    table.to_csv(copy / "meters.csv", sep=";", decimal=",", date_format="%d.%m.%Y", index=False)
    return copy


def with_ships(scratch: Path, rounds: int) -> None:
    fleets = [folders_like(for_any_ship(scratch / method, scratch / f"many-{method}"), 100) for method in "ABC"]
    folders = list(chain.from_iterable(zip(*fleets, strict=True)))
    print()
    show("Folders from the command line", "time, s", "a minute", "peak, MB", "14,000, min")
    taken_s = {}
    for ships, processes in ((30, 2), (300, 2), (300, 1)):
        job = command(scratch / "fleet-out", *folders[:ships], "--processes", processes)
        run_s = taken_s[ships, processes] = _once_s(job)
        name = f"{ships} ships, {processes} process{'es' * (processes > 1)}"
        show(name, run_s, round(60 * ships / run_s), round(job.peak_mb), EU_FLEET * run_s / ships / 60)
    print(f"Ten times the ships take {taken_s[300, 2] / taken_s[30, 2]:.1f} times as long; at most 11.")


def _once_s(job: Python) -> float:
    began = time.perf_counter()
    job()
    return time.perf_counter() - began
