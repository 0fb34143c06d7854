"""From a simulation's steps to the files of a ship folder."""

import csv
from datetime import datetime
from pathlib import Path

from mrv.sample.cargo import cargo_rows, survey_rows
from mrv.sample.exhaust import exhaust_rows
from mrv.sample.log import bunker_rows, log_rows
from mrv.sample.meters import meter_rows
from mrv.sample.ship_file import ship_toml, table_path
from mrv.sample.steps import Step, Tables
from mrv.sample.tanks import sounding_rows, table_rows
from mrv.sample.vessel import Vessel


def make_tables(vessel: Vessel, steps: list[Step]) -> Tables:
    """Return the tables that this ship keeps, by their paths in the folder."""
    tables = {
        "log.csv": log_rows(vessel, steps),
        "bunkers.csv": bunker_rows(vessel, steps),
        "soundings.csv": sounding_rows(vessel, steps),
        "meters.csv": meter_rows(vessel, steps),
        "exhaust.csv": exhaust_rows(vessel, steps) if vessel.method == "D" else [],
        "ctms.csv": survey_rows(steps) if vessel.burns_cargo else [],
        "cargo.csv": cargo_rows(steps),
        **{table_path(tank): table_rows(tank) for tank in vessel.tanks},
    }
    return {name: rows for name, rows in tables.items() if rows}


def write_folder(folder: Path, vessel: Vessel, tables: Tables, until: datetime) -> None:
    for name, rows in tables.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        with (folder / name).open("w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, list(rows[0]))
            writer.writeheader()
            writer.writerows(rows)
    (folder / "ship.toml").write_text(ship_toml(vessel, until.date()), encoding="utf-8")
