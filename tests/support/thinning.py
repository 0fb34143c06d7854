"""A simulated ship's full log, rewritten as plainer operators keep theirs."""

from dataclasses import replace
from datetime import datetime
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from mrv.law.ports import port_name
from mrv.records.folder import read_folder
from mrv.report import make_report, reporting_period
from mrv.sample.fleet import FLEET
from mrv.sample.folder import make_tables, write_folder
from mrv.sample.simulation import simulate

YEAR = 2025
BERTH_EVENTS = ("Arrival", "Departure")
COLUMNS = {
    "purposes": ("Purposes_Of_Call",),
    "events": ("Event",),
    "origins": ("Voyage_From",),
    "destinations": ("Voyage_To",),
    "positions": ("Latitude_", "Longitude_"),
    "cargo": ("Cargo_", "Passengers", "Deadweight_Carried"),
    "draughts": ("Draft_",),
    "hours": ("Time_Elapsed_", "Time_Since_"),
}


@cache
def full_tables(vessel_number, until):
    """The log's own figures stand, so that only the itinerary can differ from the full log's."""
    vessel = replace(FLEET[vessel_number], method="A", tanks=(), meters=())
    tables = make_tables(vessel, simulate(vessel, YEAR, until))
    tables["log.csv"] = [{name: cell for name, cell in row.items() if "ROB" not in name} for row in tables["log.csv"]]
    return vessel, tables


def report_on(vessel_number, thin=lambda log: log, until=datetime(YEAR + 1, 2, 10)):
    vessel, tables = full_tables(vessel_number, until)
    with TemporaryDirectory() as folder:
        write_folder(Path(folder), vessel, tables | {"log.csv": thin(tables["log.csv"])}, until)
        return make_report(read_folder(Path(folder)), reporting_period(YEAR))


def adds_up(column):
    return column == "Distance" or "Consumption" in column or column.startswith(("Time_Elapsed", "Time_Since"))


def only(log, is_kept):
    """The figures of a row that is left out go to the next one that stays."""
    kept, carried, batch = [log[0]], {}, {}
    for row in log[1:]:
        carried = {name: carried.get(name, 0) + (row[name] or 0) for name in row if adds_up(name)}
        batch = {"ME_Fuel_BDN": row["ME_Fuel_BDN"]} if row.get("ME_Fuel_BDN") else batch
        if is_kept(row) or row is log[-1]:
            kept.append(row | batch | {name: round(total, 4) for name, total in carried.items()})
            carried = {}
    return kept


def without(log, *groups):
    prefixes = tuple(prefix for group in groups for prefix in COLUMNS[group])
    return [{name: cell for name, cell in row.items() if not name.startswith(prefixes)} for row in log]


def with_names(log):
    def named(row):
        return {column: port_name(row[column]).upper() for column in ("Voyage_From", "Voyage_To") if column in row}

    return [row | named(row) for row in log]


def by_date_only(log):
    """Newest first, as many exports are."""
    timeless = ("Time_UTC", "Date_Local", "Time_Local", "Time_Since_Previous_Report")
    return [{name: cell for name, cell in row.items() if name not in timeless} for row in reversed(log)]
