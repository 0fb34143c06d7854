"""Reading the plan's versions: plans/versions.toml, and a copy of ship.toml for each."""

from collections import Counter
from dataclasses import replace
from functools import lru_cache

from mrv.errors import Fault, InputError, gathering
from mrv.measurement.tanks import TankTable
from mrv.records.formats.file_names import SHIP_FILE, Files
from mrv.records.formats.text import read_text
from mrv.records.parsing.tank_tables import parse_tank_table, table_path, tank_sheet
from mrv.records.settings.ship import Ship, Tank
from mrv.records.settings.ship_file import parse_settings, parse_ship
from mrv.records.settings.versions import VERSION_INDEX, PlanVersion, VersionEntry, VersionIndex, version_folder


def read_index(files: Files) -> tuple[VersionEntry, ...]:
    if (data := files.get(VERSION_INDEX)) is None:
        return ()
    index, faults, findings = parse_settings(VersionIndex, read_text(data, VERSION_INDEX), VERSION_INDEX)
    faults += [Fault(VERSION_INDEX, "no such setting.", column=finding.subject) for finding in findings]
    counts = Counter(entry.number for entry in index.versions)
    faults += [Fault(VERSION_INDEX, f"version {n} is there {count} times.") for n, count in counts.items() if count > 1]
    if faults:
        raise InputError(faults)
    return tuple(sorted(index.versions, key=lambda entry: entry.number))


def files_of_version(files: Files, number: int, *, is_latest: bool) -> dict[str, bytes]:
    """Its ship.toml and tank tables, by their paths in a ship folder. A table that it lacks is the folder's own."""
    folder = version_folder(number)
    name = SHIP_FILE if is_latest and folder + SHIP_FILE not in files else folder + SHIP_FILE
    if (data := files.get(name)) is None:
        raise InputError([Fault(name, f"{VERSION_INDEX} lists this version, and there is no such file.")])
    tables = map(table_path, _parsed(data, name).tanks)
    found = {path: files.get(folder + path) or files.get(path) for path in tables}
    return {SHIP_FILE: data} | {path: content for path, content in found.items() if content}


def _parsed(data: bytes, name: str) -> Ship:
    try:
        ship, faults, _ = parse_ship(read_text(data, name))
    except InputError as error:
        faults = error.faults
    if faults:
        raise InputError(replace(fault, file=name) for fault in faults)
    return ship


@lru_cache(maxsize=128)
def _table(content: bytes | None, settings: str) -> TankTable:
    """Most versions have the same tables."""
    tank = Tank.model_validate_json(settings)
    return parse_tank_table(tank_sheet({table_path(tank): content} if content else {}, tank), tank)


def read_versions(files: Files, imo: int) -> tuple[PlanVersion, ...]:
    entries, versions, faults = read_index(files), [], list[Fault]()
    for entry in entries:
        folder, own_faults = version_folder(entry.number), list[Fault]()
        with gathering(faults):
            own = files_of_version(files, entry.number, is_latest=entry is entries[-1])
            ship, tables = _parsed(own[SHIP_FILE], folder + SHIP_FILE), {}
            if ship.imo != imo:
                own_faults.append(Fault(SHIP_FILE, f"{ship.imo} is another ship than {imo}.", column="imo"))
            for tank in ship.tanks:
                with gathering(own_faults):
                    tables[tank.id] = _table(own.get(table_path(tank)), tank.model_dump_json())
            versions.append(PlanVersion(entry, ship, tables))
        faults += [replace(fault, file=folder + fault.file) for fault in own_faults]
    if faults:
        raise InputError(faults)
    return tuple(versions)
