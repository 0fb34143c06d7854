"""EMSA's yearly publication of the ships' reports (Regulation (EU) 2015/757, Article 21), cut to what is compared."""

import csv
import io
import re
import unicodedata
from dataclasses import dataclass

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
# By head: the column, its unit of mass in grams, and what the published unit must be divided by.
_FIGURES = {
    "fuel consumption": ("fuel_t", 1e6, ""),
    "co2 emissions": ("co2_t", 1e6, ""),
    "time spent at sea": ("sea_h", 1.0, ""),
    "fuel consumption per distance": ("fuel_kg_nm", 1e3, "nm"),
    "co2 emissions per distance": ("co2_kg_nm", 1e3, "nm"),
    "co2 emissions per transport work (mass)": ("co2_g_mass_nm", 1.0, "tnm"),
    "co2 emissions per transport work (volume)": ("co2_g_volume_nm", 1.0, "m3nm"),
    "co2 emissions per transport work (dwt)": ("co2_g_deadweight_nm", 1.0, "dwtcarriednm"),
    "co2 emissions per transport work (pax)": ("co2_g_passengers_nm", 1.0, "paxnm"),
    "co2 emissions per transport work (freight)": ("co2_g_freight_nm", 1.0, "tnm"),
}
_GRAMS = {"g": 1.0, "kg": 1e3, "t": 1e6}
_TYPES = {
    "imo": np.int64,
    **dict.fromkeys(("name", "ship_type", "period", "efficiency_kind"), str),
    "partial": bool,
    **dict.fromkeys(("efficiency_g_t_nm", *(column for column, *_ in _FIGURES.values())), np.float64),
}
_NEEDED = {"imo": "IMO Number", "ship_type": "Ship type", "co2_t": "Total CO₂ emissions"}
_FAULTS_SHOWN = 10
_YEAR = r"(?<!\d)(20\d\d)(?!\d)"


@dataclass(frozen=True, eq=False)
class Publication:
    year: int
    ships: pd.DataFrame  # one row for each report, full or partial. A figure that is not published is NaN

    def as_bytes(self) -> bytes:
        return f"{self.year}\n{self.ships.to_csv(index=False, lineterminator=chr(10))}".encode()

    @classmethod
    def from_bytes(cls, content: bytes) -> "Publication":
        """Raises InputError unless `as_bytes` made the content."""
        year, _, table = content.partition(b"\n")
        empty = {column: [""] for column, kind in _TYPES.items() if kind is np.float64}
        try:
            ships = pd.read_csv(io.BytesIO(table), dtype=_TYPES, keep_default_na=False, na_values=empty)
            return cls(int(year), ships[list(_TYPES)])
        except (ValueError, KeyError):
            raise InputError([Fault("publication", "the stored copy cannot be read. Upload it again.")]) from None


def read_publication(content: bytes, name: str) -> Publication:
    """Raises InputError if this is not one year's publication."""
    sheets = read_sheets(content, name)
    tables = [table for sheet in sheets if (table := _reports(sheet, name)) is not None]
    if not tables:
        cause = "this is not EMSA's publication: no row has the heads IMO Number and Ship type."
        raise InputError([Fault(name, f"{cause} Download it from THETIS-MRV.")])
    ships = pd.concat(tables, ignore_index=True)
    if ships.co2_t.isna().all():
        raise InputError([Fault(name, "no ship has a figure for its CO₂.", column=_NEEDED["co2_t"])])
    years = set(ships.period.str.extract(_YEAR)[0].dropna())
    if len(years) > 1:
        cause = f"it holds the years {', '.join(sorted(years))}. Upload one year at a time."
        raise InputError([Fault(name, cause, column="Reporting Period")])
    years = years or {year for sheet in sheets for year in re.findall(_YEAR, sheet.file)}
    if len(years) != 1:
        cause = "there is no column Reporting Period. Add it, or put the reporting year alone in the file's name."
        raise InputError([Fault(name, cause)])
    return Publication(int(years.pop()), ships[list(_TYPES)].astype(_TYPES))


def _plain(head: str) -> tuple[str, str]:
    """A head's words and its unit, without what changes from year to year, or what R and pandas add to a repeat."""
    text = re.sub(r"\.+\d+$", "", " ".join(unicodedata.normalize("NFKC", head).lower().split()))
    words, _, unit = text.partition("[")
    return re.sub(r"^((annual|average|total) )+", "", words).strip(), unit.rstrip("] ")


def _from_its_header(sheet: Sheet) -> Sheet | None:
    for candidate in sheet.header_candidates():
        if {"imo number", "ship type"} <= {_plain(head)[0] for head in candidate.header}:
            return candidate
    return None


def _rows_under_header(sheet: Sheet) -> list[list[str]]:
    rows = []
    try:
        for _, row in sheet.rows(sheet.start):
            rows.append(row)
    except csv.Error:
        raise InputError(
            [Fault(sheet.file, "this is not a readable CSV file.", sheet.header_row + len(rows))]
        ) from None
    return rows[1:]


def _reports(sheet: Sheet, name: str) -> pd.DataFrame | None:
    table = _from_its_header(sheet)
    if table is None:
        return None
    header_row, header, separator = table.header_row, table.header, table.separator
    rows = _rows_under_header(table)
    places: dict[str, int] = {}
    for place, head in enumerate(header):
        words = _plain(head)[0]
        if column := _TEXTS.get(words) or _FIGURES.get(words, ("",))[0]:
            places.setdefault(column, place)  # the company's number and name come after the ship's
    if lacking := [head for column, head in _NEEDED.items() if column not in places]:
        raise InputError(Fault(sheet.file, f"there is no column {head}.", header_row) for head in lacking)
    numbered = {number: row for number, row in enumerate(rows, start=header_row + 1) if any(row)}
    if long := [number for number, row in numbered.items() if any(row[len(header) :])]:
        cause = "more cells than heads. Look for a decimal comma."
        raise InputError(Fault(sheet.file, cause, number) for number in long[:_FAULTS_SHOWN])

    def cells(column: str) -> pd.Series:
        place = places.get(column, len(header))
        return pd.Series([row[place].strip() if place < len(row) else "" for row in numbered.values()], numbered, str)

    def refuse(column: str, bad: pd.Series, cause: str) -> None:
        if shown := list(cells(column)[bad][:_FAULTS_SHOWN].items()) if bad.any() else []:
            head = header[places[column]]
            raise InputError(Fault(sheet.file, f"{quoted(cell)} {cause}", row, head) for row, cell in shown)

    ships = pd.DataFrame({column: cells(column) for column in _TEXTS.values()})
    for column, grams, per in _FIGURES.values():
        text = cells(column) if separator == "," else cells(column).str.replace(r"^(\d+),(\d+)$", r"\1.\2", regex=True)
        # Leaving these out as text would leave out the large ships only.
        refuse(column, text.str.fullmatch(r"\d[\d.]*[,\s][\d.,\s]+"), "has a comma or a space. Write it as 1234.5.")
        factor = _factor(sheet.file, header_row, header[places[column]], grams, per) if column in places else 1.0
        values = pd.to_numeric(text, errors="coerce").astype(np.float64) * factor
        ships[column] = values.where(np.isfinite(values))
    imo = ships.imo.str.extract(r"^(?:IMO ?)?(\d{7})(?:\.0)?$")[0]
    refuse("imo", imo.isna() & (ships.ship_type != ""), "is not an IMO number.")
    efficiency = ships.efficiency.str.normalize("NFKC")
    return ships.assign(
        imo=imo,
        partial=("partial" in sheet.file.removeprefix(name).lower()) | ships.period.str.contains("(", regex=False),
        efficiency_kind=efficiency.str.extract(r"^(EIV|EEDI|EEXI)")[0].fillna(""),
        efficiency_g_t_nm=efficiency.str.extract(r"(?:^|\()(\d+(?:\.\d+)?) ?gCO2/t")[0].astype(np.float64),
    )[imo.notna()]


def _factor(file: str, row: int, head: str, grams: float, per: str) -> float:
    """From the head's unit to the column's."""
    words, unit = _plain(head)
    unit = re.sub(r"co2|[\s·*.]", "", unit)
    above, _, below = re.sub(r"nmiles?", "nm", re.sub(r"m?tonnes?", "t", unit)).partition("/")
    known = {"hours": 1.0, "h": 1.0, "days": 24.0} if words == "time spent at sea" else _GRAMS
    if above not in known or below != per:
        raise InputError([Fault(file, "the unit in this head is missing or not known.", row, head)])
    return known[above] / grams
