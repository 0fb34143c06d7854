"""From one sheet to the rows of its table.

A sheet in the plain form is parsed as it stands. Any other is first tidied into that form, which is also what the
database keeps, so that there is one parser and a stored row never depends on its neighbours.
"""

import csv
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from mrv.errors import Fault, InputError, quoted
from mrv.findings import Finding, catalogue
from mrv.findings.check import Check
from mrv.findings.place import Place
from mrv.frames import array_of
from mrv.records import schema, units
from mrv.records.formats.file_names import MAPPINGS_FILE
from mrv.records.formats.loading import read_sheets
from mrv.records.formats.sheets import Sheet
from mrv.records.formats.text import CODE_PAGES
from mrv.records.fuels import Fuels
from mrv.records.parsing.headers import is_complete
from mrv.records.parsing.heads import AXES, column_names, renamed_short_heads
from mrv.records.parsing.layouts import column_letters
from mrv.records.parsing.mappings import TANK, Mapping, Mappings
from mrv.records.parsing.parts import Part, all_parts, main_part
from mrv.records.parsing.tables import (
    Parser,
    UntidyError,
    empty_table,
    is_quantity,
    misspelt_columns,
    parse_table,
    unused_short_heads,
)
from mrv.records.parsing.tank_tables import as_tank_table
from mrv.records.schema import Table

UNREAD_ARCHIVE = "This ZIP file holds a whole ship folder, or no table, so it was not read."
GUIDE_MARK = "ship-mrv workbook for IMO "  # begins the sheets of a ship's workbook that hold no records
_ROWS_NAMED = 8


@dataclass
class Reading:
    sheet: Sheet
    table: Table | None = None
    rows: pd.DataFrame = field(default_factory=pd.DataFrame)  # typed, as in Records
    tidied: pd.DataFrame | None = None
    faults: list[Fault] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    spoilt: set[str] = field(default_factory=set)  # columns whose faults are not named row by row
    is_passed_over: bool = False  # on purpose

    def plain_cells(self) -> pd.DataFrame:
        return self.sheet.cells(numeric=()) if self.tidied is None else self.tidied

    def note(self, message: str, subject: str, check: Check = catalogue.FILE_FORMAT, *, warns: bool = False) -> None:
        self.findings.append(
            Finding(check, "warning" if warns else "note", message, place=Place(self.sheet.file), subject=subject)
        )

    def refuse_column(self, name: str, cause: str, row: int = 0) -> None:
        self.faults.append(Fault(self.sheet.file, cause, row or self.sheet.header_row, name))
        self.spoilt.add(name)


def rows_named(numbers: list[int]) -> str:
    """As "row 4", or "rows 1-3, 9 and 12 more"."""
    runs: list[list[int]] = []
    named = 0
    for number in numbers:
        if runs and number == runs[-1][-1] + 1:
            runs[-1][1:] = [number]
        elif len(runs) == _ROWS_NAMED:
            break
        else:
            runs.append([number])
        named += 1
    listed = ", ".join("-".join(map(str, run)) for run in runs)
    return f"row{'s' * (len(numbers) > 1)} {listed}" + f" and {len(numbers) - named} more" * (named < len(numbers))


def code_page_note(file: str, code_page: str, advice: str) -> list[Finding]:
    if not code_page:
        return []

    message = f"The text is not Unicode, and is read as {CODE_PAGES[code_page]} ({code_page}). {advice}"
    return [Finding(catalogue.FILE_FORMAT, "note", message, place=Place(file), subject="encoding")]


def workbook_imo(sheet: Sheet) -> int | None:
    """The ship that a sheet of ours says its workbook was made for."""
    number = sheet.header[0].removeprefix(GUIDE_MARK)[:7] if sheet.text.startswith(GUIDE_MARK) else ""
    return int(number) if number.isascii() and number.isdecimal() else None


@dataclass(frozen=True)
class Reader:
    fuels: Fuels
    imo: int | None = None  # with one, the rows of other ships are skipped
    per_voyage: bool = True
    mappings: Mappings = field(default_factory=Mappings)
    saved: Mappings = field(default_factory=Mappings)  # a company's, for sheets that are no whole table as they stand
    only_plain: bool = False
    among_ships: bool = False  # the files are a fleet's, so each row must say whose it is

    def sheets(self, data: bytes, name: str) -> list[Sheet]:
        return [] if name == MAPPINGS_FILE else read_sheets(data, name, self.mappings.encoding_of(name))

    def identify(self, sheet: Sheet) -> Part:
        return main_part(sheet, self.fuels, self.mappings, self.saved)

    def read(self, sheet: Sheet) -> list[Reading]:
        """One for each table in the sheet, and at least one. Raises InputError if it has no rows to speak of."""
        if imo := workbook_imo(sheet):
            if self.imo and imo != self.imo and not self.among_ships:
                raise InputError([Fault(sheet.file, f"this workbook was made for IMO {imo}, not {self.imo}.", 1)])
            return [Reading(sheet, is_passed_over=True)]
        return [self._read_part(sheet, part) for part in all_parts(sheet, self.fuels, self.mappings, self.saved)]

    def _read_part(self, sheet: Sheet, part: Part) -> Reading:
        found, table, mapping = part.sheet, part.table, part.mapping
        if mapping and mapping.skip:
            reading = Reading(sheet, is_passed_over=True)
            reading.note(f"This is not read, as {mapping.title} says.", sheet.file, catalogue.SKIPPED_ROWS)
            return reading
        if table is None or (not mapping and not is_complete(found, table) and as_tank_table(found)):
            return self._unknown(sheet, is_of_a_tank=bool(mapping and mapping.table == TANK))
        reading = Reading(found, table, empty_table(table))
        advice = f'If names look wrong, set "encoding" in {MAPPINGS_FILE}.'
        reading.findings += code_page_note(sheet.file, sheet.code_page, advice)
        names, causes = column_names(found.header, table, self.fuels)
        if mapping and mapping.columns:
            causes = _causes_beside_mapping(causes, dict(zip(found.header, names, strict=True)), mapping)
        if causes:
            raise InputError(Fault(sheet.file, cause, found.header_row, head) for head, cause in causes.items())
        if found.header:
            self._parse(reading, part, table, names)
        self._check_columns(reading, table)
        if found.is_turned:
            _say_that_it_is_turned(reading)
        return reading

    def _unknown(self, sheet: Sheet, *, is_of_a_tank: bool) -> Reading:
        reading = Reading(sheet)
        if not is_of_a_tank and not as_tank_table(sheet):
            is_prose = sheet.file.lower().endswith(".txt") and len(sheet.header) < 3
            message = "No row is the header of a known table, so this was not read. A mapping can say what it is."
            reading.note(message, sheet.file, catalogue.UNKNOWN_TABLE, warns=not is_prose)
        return reading

    def _parse(self, reading: Reading, part: Part, table: Table, names: list[str]) -> None:
        written, named = reading.sheet, replace(reading.sheet, header=names)
        parser = None
        is_plain = written.has_plain_layout and not (part.mapping or part.own_heads or part.other_heads)
        if is_plain and not written.may_have_thousands and not renamed_short_heads(written.header, names, table):
            with suppress(UntidyError):
                raw = named.cells({name for name in names if is_quantity(table, name, self.fuels)}, len(table.columns))
                attempt = Parser(written.file, raw, gives_up=not self.only_plain)
                reading.rows = parse_table(attempt, table, self.fuels)
                if attempt.faults or not self._needs_more(raw, reading.rows, table):
                    parser, reading.sheet = attempt, named
                    note_short_rows(reading, raw.iloc[:, -1])
        if parser is None:
            from mrv.records.parsing.tidying.steps import tidy

            reading.tidied = tidy(reading, part, names, self)
            parser = Parser(written.file, reading.tidied)
            reading.rows = parse_table(parser, table, self.fuels)
            reading.sheet = replace(written, header=list(reading.tidied))
        refused = {(fault.row, fault.column) for fault in reading.faults}
        reading.faults += [
            fault
            for fault in parser.faults
            if fault.column not in reading.spoilt and (fault.row, fault.column) not in refused
        ]
        reading.spoilt |= parser.spoilt

    def _needs_more(self, raw: pd.DataFrame, rows: pd.DataFrame, table: Table) -> bool:
        """Whether a sheet of plain cells has something that only tidying deals with."""
        named = array_of(rows, "IMO") if self.imo and "IMO" in table.numbers else np.zeros(0)
        if self.among_ships or (named[~np.isnan(named)] != self.imo).any():
            return True
        if table is not schema.LOG:
            return False
        if "Time_UTC" not in raw and not self.only_plain:
            return True
        has_commas = any("," in "".join(array_of(rows, name).tolist()) for name in schema.OBSERVED if name in raw)
        shares_minutes = "Event_Id" in raw and rows.time.duplicated().any()
        return bool((has_commas and not self.only_plain) or shares_minutes or any(axis in raw for axis in AXES))

    def _check_columns(self, reading: Reading, table: Table) -> None:
        header = reading.sheet.header
        spared: tuple[str, ...] = ()
        if table is schema.LOG:
            spared = schema.ITINERARY_COLUMNS + (() if self.per_voyage else schema.PER_VOYAGE_COLUMNS)
        for need in table.required:
            if not set(need.split("|")) & {*header, *spared}:
                stem = need.partition("_UTC")[0].lower()
                near = next((head for head in header if "_UTC" in need and stem in head.lower()), None)
                advice = f" If {quoted(near)} is in UTC, rename it; else give its time zone in a mapping." * bool(near)
                reading.refuse_column(need.replace("|", " or "), f"this column is missing.{advice}")
        reading.findings += misspelt_columns(reading.sheet, table, self.fuels)
        reading.findings += unused_short_heads(reading.sheet, table, reading.rows)


def _causes_beside_mapping(causes: dict[str, str], names: dict[str, str], mapping: Mapping) -> dict[str, str]:
    """A column that the mapping does not name is read by its own head, which must then not give another unit."""
    mapped_columns = {column.lower() for column in mapping.targets.values()}
    return {
        head: cause
        for head, cause in causes.items()
        if units.split_unit(head)[1] not in ("", units.unit_of(names[head]))
        and " ".join(head.split()).casefold() not in mapping.targets
        and names[head].lower() not in mapped_columns
    }


def _say_that_it_is_turned(reading: Reading) -> None:
    reading.note("The heads run down the side, so each column is a record. Row 2 means column B, and so on.", "layout")
    for at, fault in enumerate(reading.faults):
        if fault.row:
            cause = f"{fault.cause} The sheet lies on its side, so this is its column {column_letters(fault.row)}."
            reading.faults[at] = replace(fault, cause=cause)


def note_short_rows(reading: Reading, last: pd.Series) -> None:
    """Some programs leave out the empty cells at every row's end. Among full rows, a short one has lost a cell.

    `last` is the sheet's last column.
    """
    sheet, width = reading.sheet, len(reading.sheet.header)
    if not last.hasnans or sheet.text.count(sheet.separator, sheet.start) >= (width - 1) * (len(last) + 1):
        return
    with suppress(csv.Error):
        lengths = {number: len(row) for number, (_, row) in enumerate(sheet.rows(sheet.start), start=sheet.header_row)}
        short = [int(row) for row in last.index if lengths.get(row, width) < width]
        if short and len(short) * 2 < len(last):
            message = f"There are fewer cells than heads in {rows_named(short)}. Check that none is lost or has moved."
            reading.note(message, "short rows", catalogue.READING_ASSUMED, warns=True)
