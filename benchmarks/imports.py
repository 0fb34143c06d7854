"""The time, memory and space that `mrv import` takes for meter readings, against pandas and the CSV file."""

import shutil
from pathlib import Path

from benchmarks.installation import Installation, databases
from benchmarks.ship_year import with_readings
from benchmarks.timing import Prepared, Python, medians_s, show
from scripts.services import PostgreSQL

_MOST_ROUNDS = 3
_WITH_PANDAS = """import sqlite3, sys, pandas
pandas.read_csv(sys.argv[1]).to_sql("meters", sqlite3.connect(sys.argv[2]), index=False)"""


def compare(scratch: Path, rounds: int) -> None:
    ship = shutil.copytree(scratch / "C", scratch / "C-unread", ignore=shutil.ignore_patterns("meters.csv"))
    for database, server in databases():
        without_readings = Installation(scratch, server).fill(ship)
        print()
        show(f"mrv import, {database}", "mrv", "against", "ratio", "at most")
        for readings in (250_000, 10**6):
            _compare(with_readings(scratch, readings), without_readings, server, min(rounds, _MOST_ROUNDS))


def _compare(folder: Path, without_readings: Installation, server: PostgreSQL | None, rounds: int) -> None:
    file, pandas_database = folder / "meters.csv", folder.with_name("pandas.sqlite3")
    ours, with_pandas = Python("-m", "mrv", "import", folder), Python("-c", _WITH_PANDAS, file, pandas_database)
    copies: list[tuple[Installation, int]] = []  # each with its size before the import

    def copy_installation() -> None:
        site = Installation(folder.parent, server, like=without_readings)
        ours.variables = site.variables
        copies.append((site, site.size_bytes()))

    jobs = Prepared(copy_installation, ours), Prepared(lambda: pandas_database.unlink(missing_ok=True), with_pandas)
    ours_s, pandas_s = medians_s(rounds, *jobs, warm_up=False)

    site, before_bytes = copies[-1]
    readings = file.read_bytes().count(b"\n") - 1
    stored = site.number("SELECT SUM(count) FROM voyages_block")
    if stored != readings:
        raise RuntimeError(f"{stored} of {readings} readings were stored.")
    grown_mb, file_mb = (site.size_bytes() - before_bytes) / 2**20, file.stat().st_size / 2**20
    show(f"{readings:,} readings against pandas, s", ours_s, pandas_s, ours_s / pandas_s, 3)
    show("  peak memory, MB", round(ours.peak_mb), round(with_pandas.peak_mb), "", 500)
    show("  space against the CSV file, MB", grown_mb, file_mb, grown_mb / file_mb, 1)
