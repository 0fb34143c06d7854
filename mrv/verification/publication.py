"""Reading the columns that we compare from EMSA's yearly publication (Regulation (EU) 2015/757, Article 21)."""

import csv
import io
import re
import unicodedata
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from mrv.errors import Fault, InputError, quoted
from mrv.records.formats.loading import read_sheets
from mrv.records.formats.sheets import Sheet

_TEXTS = {
    "imo number": "imo",
    "name": "name",
    "ship type": "ship_type",
    "reporting period": "period",
    "technical efficiency": "efficiency",
}


class _Figure(NamedTuple):
    column: str
    grams: float  # The column's unit of mass, in grams. It is 1 for hours.
    per: str  # The published unit must have this after its "/".


# The keys are the heads' words, as `_split_head` gives them.
_FIGURES = {
    "fuel consumption": _Figure("fuel_t", 1e6, ""),
    "co2 emissions": _Figure("co2_t", 1e6, ""),
    "time spent at sea": _Figure("sea_h", 1.0, ""),
    "fuel consumption per distance": _Figure("fuel_kg_nm", 1e3, "nm"),
    "co2 emissions per distance": _Figure("co2_kg_nm", 1e3, "nm"),
    "co2 emissions per transport work (mass)": _Figure("co2_g_mass_nm", 1.0, "tnm"),
    "co2 emissions per transport work (volume)": _Figure("co2_g_volume_nm", 1.0, "m3nm"),
    "co2 emissions per transport work (dwt)": _Figure("co2_g_deadweight_nm", 1.0, "dwtcarriednm"),
    "co2 emissions per transport work (pax)": _Figure("co2_g_passengers_nm", 1.0, "paxnm"),
    "co2 emissions per transport work (freight)": _Figure("co2_g_freight_nm", 1.0, "tnm"),
}
_GRAMS = {"g": 1.0, "kg": 1e3, "t": 1e6}
_HOURS = {"hours": 1.0, "h": 1.0, "days": 24.0}
_TYPES = {
    "imo": np.int64,
    **dict.fromkeys(("name", "ship_type", "period", "efficiency_kind"), str),
    "partial": bool,
    **dict.fromkeys(("efficiency_g_t_nm", *(figure.column for figure in _FIGURES.values())), np.float64),
}
_NEEDED = {"imo": "IMO Number", "ship_type": "Ship type", "co2_t": "Total CO₂ emissions"}
_FAULTS_SHOWN = 10
_YEAR = r"(?<!\d)(20\d\d)(?!\d)"


@dataclass(frozen=True, eq=False)
class Publication:
    year: int
    ships: pd.DataFrame  # One row for each report, full or partial. A figure that is not published is NaN.

    def as_bytes(self) -> bytes:
        table = self.ships.to_csv(index=False, lineterminator="\n")
        return f"{self.year}\n{table}".encode()

    @classmethod
    def from_bytes(cls, content: bytes) -> "Publication":
        """Read what `as_bytes` wrote. Raise InputError for anything else."""
        year, _, table = content.partition(b"\n")
        empty = {column: [""] for column, kind in _TYPES.items() if kind is np.float64}
        try:
            ships = pd.read_csv(io.BytesIO(table), dtype=_TYPES, keep_default_na=False, na_values=empty)
            return cls(int(year), ships[list(_TYPES)])
        except (ValueError, KeyError):
            raise InputError([Fault("publication", "the stored copy cannot be read. Upload it again.")]) from None


def read_publication(content: bytes, name: str) -> Publication:
    """Read a workbook or a CSV file. Raise InputError if it is not one year's publication."""
    sheets = read_sheets(content, name)
    tables = []
    for sheet in sheets:
        if table := _from_its_header(sheet):
            is_partial = "partial" in sheet.file.removeprefix(name).lower()
            tables.append(_read_reports(_PublishedSheet(table), is_partial))
    if not tables:
        cause = "this is not EMSA's publication: no row has the heads IMO Number and Ship type."
        raise InputError([Fault(name, f"{cause} Download it from THETIS-MRV.")])
    ships = pd.concat(tables, ignore_index=True)
    if ships.co2_t.isna().all():
        raise InputError([Fault(name, "no ship has a figure for its CO₂.", column=_NEEDED["co2_t"])])
    return Publication(_reporting_year(ships, sheets, name), ships[list(_TYPES)].astype(_TYPES))


def _reporting_year(ships: pd.DataFrame, sheets: list[Sheet], name: str) -> int:
    """Return the year in the column Reporting Period, or else the year in the names of the file and its sheets."""
    years = set(ships.period.str.extract(_YEAR)[0].dropna())
    if len(years) > 1:
        cause = f"it holds the years {', '.join(sorted(years))}. Upload one year at a time."
        raise InputError([Fault(name, cause, column="Reporting Period")])
    if not years:
        for sheet in sheets:
            years.update(re.findall(_YEAR, sheet.file))
    if len(years) != 1:
        cause = "there is no column Reporting Period. Add it, or put the reporting year alone in the file's name."
        raise InputError([Fault(name, cause)])
    return int(years.pop())


def _split_head(head: str) -> tuple[str, str]:
    """Return a head's words and its unit, without the words that EMSA changes from year to year."""
    text = " ".join(unicodedata.normalize("NFKC", head).lower().split())
    text = re.sub(r"\.+\d+$", "", text)  # R and pandas add a number to a repeated head.
    words, _, unit = text.partition("[")
    return re.sub(r"^((annual|average|total) )+", "", words).strip(), unit.rstrip("] ")


def _from_its_header(sheet: Sheet) -> Sheet | None:
    """Return the sheet from its row of heads on, or None if it has no such row."""
    for candidate in sheet.header_candidates():
        if {"imo number", "ship type"} <= {_split_head(head)[0] for head in candidate.header}:
            return candidate
    return None


class _PublishedSheet:
    """One sheet of the publication, whose columns are asked for by our names for them."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self._rows = self._read_rows()
        self._positions = self._find_columns()
        too_long = [number for number, row in self._rows.items() if any(row[len(sheet.header) :])]
        if too_long:
            cause = "more cells than heads. Look for a decimal comma."
            raise InputError(Fault(sheet.file, cause, number) for number in too_long[:_FAULTS_SHOWN])

    def _read_rows(self) -> dict[int, list[str]]:
        """Return the rows below the heads that are not empty, by their numbers."""
        sheet, rows = self._sheet, []
        try:
            for _, row in sheet.rows(sheet.start):
                rows.append(row)
        except csv.Error:
            fault = Fault(sheet.file, "this is not a readable CSV file.", sheet.header_row + len(rows))
            raise InputError([fault]) from None
        return {number: row for number, row in enumerate(rows[1:], start=sheet.header_row + 1) if any(row)}

    def _find_columns(self) -> dict[str, int]:
        sheet = self._sheet
        positions: dict[str, int] = {}
        # The first of two equal heads counts, because the company's number and name come after the ship's.
        for position, head in enumerate(sheet.header):
            words, _ = _split_head(head)
            if words in _TEXTS:
                positions.setdefault(_TEXTS[words], position)
            elif words in _FIGURES:
                positions.setdefault(_FIGURES[words].column, position)
        missing = [head for column, head in _NEEDED.items() if column not in positions]
        if missing:
            raise InputError(Fault(sheet.file, f"there is no column {head}.", sheet.header_row) for head in missing)
        return positions

    def texts(self, column: str) -> pd.Series:
        """Return a column's cells by row number. They are empty if the sheet does not have the column."""
        position = self._positions.get(column, len(self._sheet.header))
        cells = [row[position].strip() if position < len(row) else "" for row in self._rows.values()]
        return pd.Series(cells, self._rows, str)

    def refuse(self, column: str, is_bad: pd.Series, cause: str) -> None:
        """Raise InputError if any row is bad, and name the first few."""
        if is_bad.any():
            head = self._sheet.header[self._positions[column]]
            cells = self.texts(column)[is_bad][:_FAULTS_SHOWN]
            raise InputError(
                Fault(self._sheet.file, f"{quoted(cell)} {cause}", row, head) for row, cell in cells.items()
            )

    def numbers(self, figure: _Figure) -> pd.Series:
        """Return a column in our unit. A cell with text, such as "Division by zero!", becomes NaN."""
        texts = self.texts(figure.column)
        if self._sheet.separator != ",":
            texts = texts.str.replace(r"^(\d+),(\d+)$", r"\1.\2", regex=True)
        # If numbers with a thousands mark were skipped as text, only the large ships would be left out.
        has_mark = texts.str.fullmatch(r"\d[\d.]*[,\s][\d.,\s]+")
        self.refuse(figure.column, has_mark, "has a comma or a space. Write it as 1234.5.")
        values = pd.to_numeric(texts, errors="coerce").astype(np.float64)
        if figure.column in self._positions:
            values *= self._unit_factor(figure)
        return values.where(np.isfinite(values))

    def _unit_factor(self, figure: _Figure) -> float:
        """Return the factor from the unit in a column's head to our unit."""
        sheet = self._sheet
        head = sheet.header[self._positions[figure.column]]
        _, unit = _split_head(head)
        unit = re.sub(r"co2|[\s·*.]", "", unit)
        unit = re.sub(r"m?tonnes?", "t", unit)
        unit = re.sub(r"nmiles?", "nm", unit)
        numerator, _, denominator = unit.partition("/")
        factors = _HOURS if figure.column == "sea_h" else _GRAMS
        if numerator not in factors or denominator != figure.per:
            cause = "the unit in this head is missing or not known."
            raise InputError([Fault(sheet.file, cause, sheet.header_row, head)])
        return factors[numerator] / figure.grams


def _read_reports(sheet: _PublishedSheet, is_partial: bool) -> pd.DataFrame:
    """Return a row for each ship's report. `is_partial` says that the whole sheet holds partial reports."""
    ships = pd.DataFrame({column: sheet.texts(column) for column in _TEXTS.values()})
    for figure in _FIGURES.values():
        ships[figure.column] = sheet.numbers(figure)
    imo = ships.imo.str.extract(r"^(?:IMO ?)?(\d{7})(?:\.0)?$")[0]
    sheet.refuse("imo", imo.isna() & (ships.ship_type != ""), "is not an IMO number.")
    efficiency = ships.efficiency.str.normalize("NFKC")
    ships = ships.assign(
        imo=imo,
        partial=is_partial | ships.period.str.contains("(", regex=False),
        efficiency_kind=efficiency.str.extract(r"^(EIV|EEDI|EEXI)")[0].fillna(""),
        efficiency_g_t_nm=efficiency.str.extract(r"(?:^|\()(\d+(?:\.\d+)?) ?gCO2/t")[0].astype(np.float64),
    )
    return ships[imo.notna()]
