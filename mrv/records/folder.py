"""A ship folder: ship.toml and tables as CSV or Excel, on disk or in memory."""

import errno
import os
import tempfile
from collections import ChainMap, defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import chain
from pathlib import Path

import pandas as pd

from mrv.errors import Fault, InputError, gathering
from mrv.findings import Finding, catalogue
from mrv.findings.place import Place
from mrv.law import Law, current_law
from mrv.records import schema
from mrv.records.formats.file_names import (
    EXCEL_SUFFIXES,
    MAPPINGS_FILE,
    SHIP_FILE,
    TEXT_SUFFIXES,
    Files,
    holds_tables,
    is_archive,
    usual_file_name,
)
from mrv.records.formats.limits import require_within
from mrv.records.formats.sheets import Sheet
from mrv.records.formats.text import decode, read_text
from mrv.records.fuels import Fuels
from mrv.records.instruments import counter_changes, with_present_names
from mrv.records.parsing.faulty_rows import set_aside, without_surplus_cells
from mrv.records.parsing.hidden_sheets import read_together
from mrv.records.parsing.mappings import read_mappings
from mrv.records.parsing.placeholders import without_placeholders
from mrv.records.parsing.reader import UNREAD_ARCHIVE, Reader, code_page_note
from mrv.records.parsing.tables import join_tables
from mrv.records.parsing.tank_tables import parse_tank_table, tank_sheet
from mrv.records.settings.earlier import earlier_tanks
from mrv.records.settings.ship import Ship
from mrv.records.settings.ship_file import parse_ship
from mrv.records.settings.versions import ALWAYS
from mrv.records.setups.spans import with_spans
from mrv.records.setups.version_files import read_versions
from mrv.records.ship_records import Records
from mrv.records.validation.omissions import omissions
from mrv.records.validation.references import cross_faults

# Lets the tables be read for their own faults when ship.toml is unusable.
_NO_SHIP = Ship(imo=1_000_000, name="-", type="other", gross_tonnage=1)


class FolderFiles(Mapping[str, bytes]):
    """Lists the folder's own files. One in a subfolder can be looked up, unless its path leads outside.

    A ZIP file stands for the folder in it.
    """

    def __init__(self, folder: Path) -> None:
        self.folder, self._packed = folder, None
        if is_archive(folder.name) and folder.is_file():
            from mrv.records.formats.archives import unpack_folder

            self._packed = unpack_folder(file_bytes(folder, folder.name), folder.name)
        elif not folder.is_dir():
            raise InputError([Fault(str(folder), "there is no such folder.")])

    @cached_property
    def _names(self) -> dict[str, str]:
        """The name on disk, by the usual one."""
        if self._packed is not None:
            return {name: name for name in self._packed if "/" not in name}
        names = sorted(path.name for path in self.folder.iterdir() if not path.is_dir())
        return {name if usual_file_name(name) in names else usual_file_name(name): name for name in names}

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def in_subfolders(self) -> list[str]:
        if self._packed is not None:
            return [name for name in self._packed if "/" in name]
        paths = (path for path in self.folder.glob("[!.]*/**/*") if os.path.isfile(path))  # noqa: PTH113
        return [path.relative_to(self.folder).as_posix() for path in paths]

    def __getitem__(self, name: str) -> bytes:
        with suppress(KeyError):
            return self._content(name)
        # A folder from Windows may spell a tank's table in another letter case than ship.toml does.
        names = (*self, *self.in_subfolders()) if name.lower().endswith((*TEXT_SUFFIXES, *EXCEL_SUFFIXES)) else ()
        alike = [own for own in names if own.casefold() == name.casefold()]
        if len(alike) != 1:
            raise KeyError(name)
        return self._content(alike[0])

    def _content(self, name: str) -> bytes:
        if self._packed is not None:
            return self._packed[name]
        path = self.folder / self._names.get(name, name)
        leads_outside = "/" in name and not Path(os.path.realpath(path)).is_relative_to(self.folder.resolve())
        if leads_outside or os.path.isdir(path) or not os.path.lexists(path):  # noqa: PTH112
            raise KeyError(name)
        return file_bytes(path, name)


def file_bytes(path: Path, name: str) -> bytes:
    try:
        with path.open("rb") as file:
            require_within(name, "bytes", size := os.fstat(file.fileno()).st_size)
            return file.read(size)
    except OSError as error:
        raise InputError([Fault(name, f"cannot be read: {error.strerror}.")]) from None


def write_files(folder: Path, files: Files) -> list[Path]:
    """Every file is complete on disk before the first replaces an earlier one."""
    paths = [folder / name for name in files]
    for path in paths:
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.is_dir():
            raise IsADirectoryError(errno.EISDIR, f"{path.name}: {os.strerror(errno.EISDIR)}")
    with tempfile.TemporaryDirectory(dir=folder, prefix=".mrv-") as scratch:
        for number, content in enumerate(files.values()):
            Path(scratch, str(number)).write_bytes(content)
        for number, path in enumerate(paths):
            Path(scratch, str(number)).replace(path)
    return paths


def read_folder(folder: Path, law: Law | None = None) -> Records:
    """Read and validate a ship folder. Raises InputError with every fault in it, if one can affect any period.

    Faults that have a date are set aside instead. A report or a statement raises those that can affect its period.
    """
    records = read_dated_files(FolderFiles(folder), law)
    if records.log.empty:
        unread = [
            own.place.file
            for own in records.findings
            if own.check == catalogue.UNKNOWN_TABLE and own.severity == "warning"
        ]
        advice = f" If {unread[0]} is the log, say in {MAPPINGS_FILE} which column is what." if unread else ""
        raise InputError([Fault(str(folder), f"there is no log: no table with the column Event has any rows.{advice}")])
    return records


def read_files(files: Files, law: Law | None = None, *, only_plain: bool = False) -> Records:
    """For a folder's files from anywhere. Raises InputError at any fault. The log may be empty, as a new ship's is.

    `only_plain` refuses a cell whose meaning would depend on its neighbours, as the database must.
    """
    law = law or current_law()
    records, faults, _ = _read(files, law, only_plain=only_plain)
    if not faults:
        records = _completed(records, files, law, faults)
    if faults:
        raise InputError(faults)
    return records


def read_dated_files(files: Files, law: Law | None = None) -> Records:
    """As `read_folder`, for a folder's files from anywhere."""
    law = law or current_law()
    records, faults, spoilt = _read(files, law)
    shortened, long_rows = without_surplus_cells(files, faults)
    if shortened:
        records, faults, spoilt = _read(ChainMap(shortened, files), law)  # type: ignore[arg-type]
        # The cells of such a row have moved, so what else is wrong with them says nothing.
        places = {(fault.file, fault.row) for fault in long_rows}
        faults = [*long_rows, *(fault for fault in faults if (fault.file, fault.row) not in places)]
    sound = _without_faults(records, faults, spoilt, law)
    version_faults: list[Fault] = []
    sound = _completed(sound, files, law, version_faults)
    return _without_faults(sound, version_faults, set(), law)


def _without_faults(records: Records, faults: list[Fault], spoilt: set[tuple[str, str]], law: Law) -> Records:
    named = tuple(faults)
    while faults:
        remaining = set_aside(records, faults, spoilt)
        if remaining is None or len(remaining.log) < 2:
            raise InputError(named)
        if not set(faults).issubset(named):
            # These rows only refer to one that was set aside, so the message names the real faults.
            known = len(records.set_aside)
            causes = tuple(fault for part in remaining.set_aside if part.table == "bunkers" for fault in part.faults)
            causes = tuple(fault for fault in causes if fault in named) or named
            following = (replace(part, faults=causes) for part in remaining.set_aside[known:])
            remaining = replace(remaining, set_aside=(*records.set_aside, *following))
        records, faults, spoilt = remaining, list(cross_faults(remaining, law)), set()
    return records


def _completed(records: Records, files: Files, law: Law, faults: list[Fault]) -> Records:
    """Adds what is only looked for in sound tables: what they omit, and the set-up of each time."""
    records = replace(records, findings=(*records.findings, *omissions(records)))
    return with_spans(replace(records, versions=read_versions(files, records.ship.imo)), law, faults)


def _read(files: Files, law: Law, *, only_plain: bool = False) -> tuple[Records, list[Fault], set[tuple[str, str]]]:
    """With their faults, and each file and column whose faults are not named row by row."""
    ship = _NO_SHIP
    faults: list[Fault] = []
    findings: list[Finding] = []
    with gathering(faults):
        ship, ship_faults, findings = parse_ship(ship_text(files))
        faults += ship_faults
        findings += code_page_note(SHIP_FILE, decode(files[SHIP_FILE], SHIP_FILE)[1], "Save it as UTF-8.")
    try:
        mappings = read_mappings(files)
    except InputError as error:
        raise InputError([*faults, *error.faults]) from None
    tank_tables = {}
    for tank in ship.tanks:
        with gathering(faults):
            tank_tables[tank.id] = parse_tank_table(tank_sheet(files, tank), tank)
    earlier_tables = defaultdict(list)
    for until, tank in earlier_tanks(ship):
        with gathering(faults):
            earlier_tables[tank.id].append((until, parse_tank_table(tank_sheet(files, tank), tank)))
    imo = None if ship is _NO_SHIP or only_plain else ship.imo
    reader = Reader(Fuels(law, ship.plan), imo, not ship.plan.per_voyage_exemption, mappings, only_plain=only_plain)
    spoilt: set[tuple[str, str]] = set()
    tables, placeholders = without_placeholders(_read_tables(files, reader, faults, findings, spoilt), faults)
    records = Records(
        ship,
        **with_present_names(tables, ship),
        tank_tables=tank_tables,
        findings=tuple(findings),
        placeholders=placeholders,
        earlier_tables=dict(earlier_tables),
        counter_changes=counter_changes([(ALWAYS, ship)], ship),
    )
    if ship is not _NO_SHIP:
        # A cell that could not be read, or whose column is missing, is empty now: that is no second fault.
        named = {(fault.file, fault.row, fault.column) for fault in faults}
        faults += [
            fault
            for fault in cross_faults(records, law)
            if (fault.file, fault.row, fault.column) not in named and (fault.file, fault.column) not in spoilt
        ]
    return records, faults, spoilt


def ship_text(files: Files) -> str:
    data = files.get(SHIP_FILE)
    if data is None:
        raise InputError([Fault(SHIP_FILE, "there is no such file in the folder.")])
    return read_text(data, SHIP_FILE)


def _read_tables(
    files: Files, reader: Reader, faults: list[Fault], findings: list[Finding], spoilt: set[tuple[str, str]]
) -> dict[str, pd.DataFrame]:
    sheets: list[Sheet] = []
    for name in sorted(filter(holds_tables, files)):
        with gathering(faults):
            sheets_of_file = reader.sheets(files[name], name)
            sheets += sheets_of_file
            if is_archive(name) and not sheets_of_file:
                findings.append(
                    Finding(catalogue.UNKNOWN_TABLE, "note", UNREAD_ARCHIVE, place=Place(name), subject=name)
                )
    parts = defaultdict(list)
    for reading in chain.from_iterable(read_together(reader, sheets)):
        faults += reading.faults
        findings += reading.findings
        spoilt |= {(reading.sheet.file, column) for column in reading.spoilt}
        if reading.table:
            parts[reading.table.name].append(reading.rows)
    return {table.name: join_tables(table, parts[table.name]) for table in schema.TABLES}
