"""Rows of nines, such as -9999, that loggers and crews write for a figure that they do not have.

One that cannot be a true figure is read as an empty cell. One that can, such as a stock of 999.9 t, counts as
entered, and the check `placeholder` asks about it.
"""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import lru_cache
from itertools import product

import numpy as np
import pandas as pd

from mrv.arrays import Array, Mask
from mrv.errors import Fault
from mrv.findings import Finding, catalogue, finding_at
from mrv.findings.place import Place
from mrv.records import schema, units
from mrv.records.log.columns import is_amount

# These are 99, 99.9 and so on, up to ten nines before the point and four after it.
_NINES = np.array([float(f"{'9' * whole}.{'9' * decimals}") for whole, decimals in product(range(2, 11), range(5))])
# For each unit, nines of this size or more are beyond any ship.
_TOO_LARGE = {"t": 99_999, "nm": 99_999, "h": 9999, "cm": 9999, "m3": 999_999, "kg/m3": 999, "kwh": 9_999_999}
_TOO_LARGE |= dict.fromkeys(("m", "t/m3", "kn", "c", "bar", "mj/kg", "pct", "deg"), 999)
_TOO_LARGE_BY_NAME = {
    r".*_consumption(_.*)?|.*_sfoc|water_depth": 9999,
    r"cargo_mt|deadweight_carried|draft_displacement_actual": 999_999,
    r"passengers|cargo_(total_.*teu|ceu)|reefer_\d.*": 99_999,
    r".*_minutes|.*_intensity|eu_combustion_emissions|molar_mass.*": 999,
    r"average_propeller_speed|.*_force_(bft|douglas)|.*_dir|.*_percentage|period_of_.*": 999,
}
_MAY_BE_MINUS_99 = re.compile(r".*_consumption(_.*)?|temperature_c|longitude_degree|.*_intensity")
_FAR_ABOVE = 3  # times the highest other figure of a column


@lru_cache(maxsize=1024)
def _true_range(column: str) -> tuple[float, float]:
    """Return the two figures strictly between which nines may be true."""
    name = column.lower()
    highest: float = _TOO_LARGE.get(units.unit_of(name), np.inf)
    for pattern, size in _TOO_LARGE_BY_NAME.items():
        if re.fullmatch(pattern, name):
            highest = size
    if name == "mass":  # Fuel that is landed is a negative delivery.
        return -9999, highest
    return -999 if _MAY_BE_MINUS_99.fullmatch(name) else -99, highest


def is_placeholder(column: str, values: Array) -> Mask:
    """Mark the figures that are placeholders, whatever the other rows hold."""
    lowest, highest = _true_range(column)
    is_impossible: Mask = (values <= lowest) | (values >= highest)
    if is_impossible.any():
        is_impossible[is_impossible] = np.isin(np.abs(values[is_impossible]), _NINES)
    return is_impossible


def _placeholders_in(column: str, values: Array) -> Mask:
    """Mark the placeholders, and also 999 among days of 300 nm or 20 t, although a whole voyage may come to that."""
    placeholders = is_placeholder(column, values)
    if is_amount(column):
        is_nines = values >= 999
    elif column.upper().endswith("_ROB"):
        is_nines = values >= 9999
    else:
        return placeholders
    if is_nines.any():
        is_nines &= np.isin(values, _NINES)
        highest_other = np.nanmax(values[~is_nines], initial=0.0)
        if highest_other > 0:
            placeholders |= is_nines & (values > _FAR_ABOVE * highest_other)
    return placeholders


def without_placeholders(
    tables: dict[str, pd.DataFrame], heads: Mapping[str, Collection[str]], faults: list[Fault]
) -> tuple[dict[str, pd.DataFrame], tuple[Finding, ...]]:
    """Return the tables with these cells empty, and a finding on each. Where a value is needed, add a fault.

    `heads` has the heads of each table's sheets. A column of the schema that is not among them is empty anyway.
    """
    cleaned = dict(tables)
    findings: list[Finding] = []
    for name, rows in tables.items():
        if not len(rows):
            continue
        table = schema.BY_NAME[name]
        emptied = {}
        for column, values in _columns_of_figures(table, rows, heads[name]):
            placeholders = _placeholders_in(column, values)
            if not placeholders.any():
                continue
            emptied[column] = placeholders
            is_needed = column in table.filled or (table is schema.BUNKERS and column == "Mass")
            records = rows.loc[placeholders, ["file", "row", "time"]].itertuples()
            for record, value in zip(records, values[placeholders], strict=True):
                if is_needed:
                    cause = f"{value:.12g} stands for a figure that is not known, and a value is needed."
                    faults.append(Fault(record.file, cause, int(record.row), column))
                elif not pd.isna(record.time):
                    findings.append(_finding(Place.of_row(record), column, value))
        if emptied:
            cleaned[name] = _with_empty_cells(table, rows, emptied)
    return cleaned, tuple(findings)


def judged_again(log: pd.DataFrame, findings: Iterable[Finding]) -> tuple[pd.DataFrame, tuple[Finding, ...]]:
    """Return a part of a log, and the findings on placeholders, as if no other rows had been read.

    Whether 999 is a placeholder depends on the other figures of its column.
    """
    kept = []
    for finding in findings:
        is_its_row = (log["row"].to_numpy() == finding.place.row) & (log["file"].to_numpy() == finding.place.file)
        if is_its_row.any() and not is_placeholder(finding.column, np.array([finding.reported])).all():
            log = log.copy()
            log.loc[is_its_row, finding.column] = finding.reported
        else:
            kept.append(finding)
    tables, new_findings = without_placeholders({"log": log}, {"log": schema.LOG.numbers}, [])
    return tables["log"], (*kept, *new_findings)


def _columns_of_figures(table: schema.Table, rows: pd.DataFrame, heads: Collection[str]) -> Iterator[tuple[str, Array]]:
    """Yield each column that may hold a placeholder, as numbers. The log's observations are kept as text."""
    for column in rows.columns.tolist():
        if column in table.columns and (column not in heads or column not in table.numbers):
            continue
        cells = rows[column].to_numpy()
        if cells.dtype == np.float64:
            yield column, cells
        elif table is schema.LOG and column in schema.OBSERVED and "99" in " ".join(cells.tolist()):
            yield column, np.asarray(pd.to_numeric(cells, errors="coerce"), np.float64)


def _finding(place: Place, column: str, value: float) -> Finding:
    message = (
        f"{column} is {value:.12g}, which stands for a figure that is not known. "
        "It is read as not reported: give the true figure, or leave the cell empty."
    )
    return finding_at(place, catalogue.PLACEHOLDER, "warning", message, column, subject=column, reported=value)


def _with_empty_cells(table: schema.Table, rows: pd.DataFrame, emptied: dict[str, Mask]) -> pd.DataFrame:
    rows = rows.copy()
    for column, placeholders in emptied.items():
        rows.loc[placeholders, column] = "" if rows[column].dtype == object else np.nan
    if table is schema.SOUNDINGS:
        # A round in which the gauge gave nothing is one in which that tank was not read.
        for gauge in emptied.keys() & schema.GAUGES:
            has_no_reading = rows["Sounding_cm"].isna() & rows["Ullage_cm"].isna()
            rows = rows[~(has_no_reading & emptied[gauge][rows.index])]
    return rows.reset_index(drop=True)
