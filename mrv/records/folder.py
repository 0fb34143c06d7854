"""A ship folder: ship.toml and tables as CSV or Excel."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pandas as pd

from mrv.errors import Fault, InputError, quoted
from mrv.findings import Finding
from mrv.law import Law, current_law
from mrv.measurement.tanks import TankTable
from mrv.records import Records, schema
from mrv.records.files import EXCEL_SUFFIXES, TEXT_SUFFIXES, read_sheets, read_text
from mrv.records.fuels import Fuels
from mrv.records.ship import Ship, Tank
from mrv.records.ship_file import SHIP_FILE, parse_ship
from mrv.records.tables import join_tables, misspelt_columns, parse_table, recognise
from mrv.records.tank_tables import is_tank_table, parse_tank_table
from mrv.records.validation import cross_faults

# Lets the tables be read for their own faults when ship.toml is unusable.
_NO_SHIP = Ship(imo=1_000_000, name="-", type="other", gross_tonnage=1)


def read_folder(folder: Path, law: Law | None = None) -> Records:
    """Read and validate a ship folder. Raises InputError with every fault in it."""
    if not folder.is_dir():
        raise InputError([Fault(str(folder), "there is no such folder.")])
    law = law or current_law()
    ship = _NO_SHIP
    faults: list[Fault] = []
    findings: list[Finding] = []
    with _gathering(faults):
        ship, ship_faults, findings = parse_ship(read_text(folder / SHIP_FILE, SHIP_FILE))
        faults += ship_faults
    tank_tables = {}
    for tank in ship.tanks:
        with _gathering(faults):
            tank_tables[tank.id] = _read_tank_table(folder, tank)
    tables = _read_tables(folder, ship, law, faults, findings)
    records = Records(ship, **tables, tank_tables=tank_tables, findings=tuple(findings))
    if ship is not _NO_SHIP:
        # A cell that could not be read, or whose column is missing, is empty now: that is no second fault.
        named = {(fault.file, fault.row, fault.column) for fault in faults}
        faults += [
            fault
            for fault in cross_faults(records, law)
            if named.isdisjoint({(fault.file, fault.row, fault.column), (fault.file, 1, fault.column)})
        ]
    if not faults and records.log.empty:
        faults.append(Fault(str(folder), "there is no log: no table with the column Event has any rows."))
    if faults:
        raise InputError(faults)
    return records


@contextmanager
def _gathering(faults: list[Fault]) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        faults += error.faults


def _read_tank_table(folder: Path, tank: Tank) -> TankTable:
    path = (folder / tank.table.replace("\\", "/").replace("\0", "")).resolve()
    if not path.is_relative_to(folder.resolve()) or not path.is_file():
        cause = f"the table of tank {quoted(tank.id)}, {quoted(tank.table)}, is not in the ship folder."
        raise InputError([Fault(SHIP_FILE, cause, column="tanks")])
    sheets = read_sheets(path, tank.table)
    own = sheets if len(sheets) == 1 else [sheet for sheet in sheets if sheet.file.endswith(f"[{tank.id}]")]
    if not own:
        raise InputError([Fault(tank.table, f"it needs a single sheet, or one named {quoted(tank.id)}.")])
    return parse_tank_table(own[0], tank)


def _read_tables(
    folder: Path, ship: Ship, law: Law, faults: list[Fault], findings: list[Finding]
) -> dict[str, pd.DataFrame]:
    fuels, parts = Fuels(law, ship.plan), defaultdict(list)
    for path in sorted(folder.iterdir()):
        # Office programs leave lock files whose names begin with these.
        if path.suffix.lower() not in TEXT_SUFFIXES + EXCEL_SUFFIXES or path.name.startswith((".", "~$")):
            continue
        sheets = []
        with _gathering(faults):
            sheets = [sheet for sheet in read_sheets(path, path.name) if not is_tank_table(sheet)]
        for sheet in sheets:
            table = recognise(sheet)
            if table is None:
                message = "The first row is the header of no known table, so this was not read."
                findings.append(Finding("unknown-table", "warning", message, place=sheet.file))
                continue
            with _gathering(faults):
                rows, row_faults = parse_table(sheet, table, fuels, per_voyage=not ship.plan.per_voyage_exemption)
                parts[table.name].append(rows)
                faults += row_faults
                findings += misspelt_columns(sheet, table, fuels)
    return {table.name: join_tables(table, parts[table.name]) for table in schema.TABLES}
