"""How long a ship-year takes as JSON, checks included, against what pandas needs just to read its files."""

import shutil
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.timing import Python, medians_s, show
from mrv.law.sea_routes import sea_route_nm
from mrv.records.folder import read_folder
from mrv.records.settings.ship_file import parsed_ship
from mrv.report import make_report, reporting_period

YEAR = 2025
# The command starts pandas without Arrow, which is quicker, so this does too.
_READ_WITH_PANDAS = """import sys
sys.modules["pyarrow"] = None
import pandas
for path in sys.argv[1:]:
    pandas.read_csv(path)"""


def command(out: Path, *arguments: object) -> Python:
    return Python("-m", "mrv", "report", *arguments, "--year", YEAR, "--out", out, "--format", "json")


def as_json(folder: Path, year: int = YEAR) -> str:
    parsed_ship.cache_clear()  # In a fleet, each ship has another set-up.
    return make_report(read_folder(folder), reporting_period(year)).as_json()


def from_the_command_line(scratch: Path, rounds: int) -> None:
    print()
    show("A ship-year from the command line", "mrv, s", "read, s", "ratio", "at most", "peak, MB")
    cases = [(f"method {method}", scratch / method, 3) for method in "ABC"]
    for name, folder, most in (*cases, ("method C with a million meter readings", with_readings(scratch, 10**6), 4)):
        ours = command(scratch / "out", folder)
        ours_s, pandas_s = medians_s(rounds, ours, Python("-c", _READ_WITH_PANDAS, *folder.rglob("*.csv")))
        show(name, ours_s, pandas_s, ours_s / pandas_s, most, round(ours.peak_mb))


def in_a_warm_process(scratch: Path, rounds: int) -> None:
    folders_in_a_warm_process({f"method {method}": scratch / method for method in "ABC"}, rounds)


def folders_in_a_warm_process(folders: dict[str, Path], rounds: int) -> None:
    def read(paths: list[Path]) -> None:
        for path in paths:
            pd.read_csv(path)

    def on_new_routes(folder: Path, year: int) -> None:
        sea_route_nm.cache_clear()
        as_json(folder, year)

    print()
    show("A ship-year in a warm process", "mrv, ms", "read, ms", "ratio", "at most", "new routes")
    for name, folder in folders.items():
        reading, year = partial(read, list(folder.rglob("*.csv"))), _fullest_year(folder)
        reports = partial(on_new_routes, folder, year), partial(as_json, folder, year)
        # Straight after a report, the processor's caches are cold for pandas. Only its second reading counts.
        anew_s, ours_s, _, pandas_s = medians_s(4 * rounds, *reports, reading, reading)
        show(name, 1000 * ours_s, 1000 * pandas_s, ours_s / pandas_s, 40, anew_s / pandas_s)


def _fullest_year(folder: Path) -> int:
    return int(read_folder(folder).log.time.dt.year.mode().iloc[-1])


def with_readings(scratch: Path, readings: int) -> Path:
    """The sample of method C, with its meter readings filled in evenly in time."""
    if (folder := scratch / f"C-{readings}").exists():
        return folder
    table = pd.read_csv(path := shutil.copytree(scratch / "C", folder) / "meters.csv")
    seconds = pd.to_datetime(table.Date_UTC + " " + table.Time_UTC).to_numpy("datetime64[s]").astype(np.int64)
    minutes = np.linspace(seconds.min(), seconds.max(), readings // table.Meter.nunique()) // 60
    times = pd.to_datetime(minutes.astype(np.int64), unit="m")
    when = {"Date_UTC": times.strftime("%Y-%m-%d"), "Time_UTC": times.strftime("%H:%M")}
    parts = []
    for meter, readings_of_meter in table.groupby("Meter"):
        fuel = readings_of_meter.Fuel_Type.to_numpy()[np.searchsorted(seconds[readings_of_meter.index], minutes * 60)]
        counter = np.interp(minutes * 60, seconds[readings_of_meter.index], readings_of_meter.Reading).round()
        parts.append(pd.DataFrame({**when, "Meter": meter, "Fuel_Type": fuel, "Reading": counter}))
    pd.concat(parts).sort_index(kind="stable").to_csv(path, index=False)
    return folder
