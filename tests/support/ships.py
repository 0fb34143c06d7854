"""Small ship folders, written by a test and read as a user's would be."""

import csv
import json
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from mrv.errors import InputError
from mrv.records.folder import read_folder
from mrv.report import make_report, reporting_period
from tests.support.faults import place_of

ROOT = Path(__file__).parents[2]
SHARED = ROOT.parent / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the folder of outside test data is not here")

SOURCES = [
    {"id": "ME", "kind": "main_engine", "class": "ice", "power_kw": 9930},
    {"id": "AE", "kind": "auxiliary_engine", "class": "ice", "power_kw": 1800},
    {"id": "Boiler", "kind": "boiler", "class": "boiler"},
]
PARTICULARS = {
    "imo": 1234567,
    "name": "Test Ship",
    "type": "bulk_carrier",
    "gross_tonnage": 44000,
    "deadweight_t": 82000,
    "hull": {"reference_speed_kn": 14.2, "lightweight_t": 13500},
    "sources": SOURCES,
    "plan": {"method": "A"},
}
_SHORT = {"ME": "ME_Consumption_HFO", "AE": "AE_Consumption_MGO", "nm": "Distance", "cargo": "Cargo_Mt"}


def at(time, **cells):
    """A row of any table with a date and time. `time` is written 2025-03-01 12:00."""
    day, clock = time.split()
    return {"Date_UTC": day, "Time_UTC": clock, **cells}


def event(time, name="Noon", origin="", destination="", **cells):
    """A log row. ME is the main engine's HFO, AE the generators' MGO, nm the distance and cargo Cargo_Mt."""
    figures = {_SHORT.get(column, column): value for column, value in ({"nm": 0} | cells).items()}
    return at(time, Event=name, Voyage_From=origin, Voyage_To=destination, **figures)


def departure(time, origin, destination, purpose="CargoOperations", **cells):
    return event(time, "Departure", origin, destination, Purposes_Of_Call=purpose, **cells)


def arrival(time, port, **cells):
    return event(time, "Arrival", "", port, **cells)


def delivery(time, fuel, tonnes, number=None, **cells):
    day, clock = time.split()
    when = {"Bunker_Delivery_Date": day, "Bunker_Delivery_Time": clock}
    return {"BDN_Number": number or f"{day}-{fuel}", **when, "Fuel_Type": fuel, "Mass": tonnes, **cells}


def toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(key)} = {toml(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(toml, value)) + "]"
    return json.dumps(value, ensure_ascii=False)


def ship_toml(ship=None):
    settings = {key: value for key, value in (PARTICULARS | (ship or {})).items() if value is not None}
    return "".join(f"{key} = {toml(value)}\n" for key, value in settings.items())


def plan_files(*versions):
    """The files of the plan's versions. Each is its start, its changes to PARTICULARS, and perhaps its status."""
    files = {"plans/versions.toml": ""}
    for number, (start, ship, *status) in enumerate(versions, start=1):
        entry = f'[[versions]]\nnumber = {number}\nfrom = {start}\nstatus = "{"".join(status) or "approved"}"\n'
        files["plans/versions.toml"] += entry
        files[f"plans/{number}/ship.toml"] = ship_toml(ship)
    return files


def write_ship(folder, ship=None, files=None, **tables):
    """`ship` replaces top-level keys of PARTICULARS (None removes one), `files` are texts by name."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "ship.toml").write_text(ship_toml(ship), encoding="utf-8")
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, list(dict.fromkeys(column for row in rows for column in row)))
            writer.writeheader()
            writer.writerows(rows)
    for name, content in (files or {}).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder


def report_of(year=2025, *, start=None, end=None, **folder):
    """The Report of a folder made by `write_ship`. Its `mrv` is that section of report.json."""
    period = reporting_period(year, *(time and datetime.fromisoformat(time) for time in (start, end)))
    with TemporaryDirectory() as scratch:
        report = make_report(read_folder(write_ship(Path(scratch), **folder)), period)
    report.as_json()  # refuses a NaN in any figure
    return report


def faults_in(**folder):
    """Return the faults for which this folder is refused."""
    with pytest.raises(InputError) as refusal:
        report_of(**folder)
    return refusal.value.faults


def faults_of(**folder):
    return [str(fault) for fault in faults_in(**folder)]


def fault_places(**folder):
    """Return the file, row and column of each fault for which this folder is refused."""
    return [place_of(fault) for fault in faults_in(**folder)]


def findings(report, check):
    return [finding for finding in report.findings if finding.check == check]
