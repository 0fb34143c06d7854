"""Rows of nines, such as -9999, that loggers and crews write for a figure that they do not have.

One that cannot be a true figure is read as an empty cell. One that can, such as a stock of 999.9 t, counts as
entered, and the check `placeholder` asks about it.
"""

import re
from functools import lru_cache

import numpy as np
import pandas as pd

from mrv.arrays import Array, Mask
from mrv.errors import Fault
from mrv.findings import Finding, catalogue, finding_at
from mrv.frames import Row, array_of, arrays_of
from mrv.records import schema, units
from mrv.records.log.columns import is_amount

_WHOLE_NINES = [10**digits - 1 for digits in range(2, 11)]
_NINES = np.array([float(f"{whole}.{part}") for whole in _WHOLE_NINES for part in ("0", "9", "99", "999", "9999")])
# By a column's unit: from this size on, nines are beyond any ship.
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
    """Nines strictly between these two may be true figures."""
    name = column.lower()
    highest: float = _TOO_LARGE.get(units.unit_of(name), np.inf)
    for pattern, size in _TOO_LARGE_BY_NAME.items():
        if re.fullmatch(pattern, name):
            highest = size
    if name == "mass":  # Fuel that is landed is a negative delivery.
        return -9999, highest
    return -999 if _MAY_BE_MINUS_99.fullmatch(name) else -99, highest


def is_placeholder(column: str, values: Array) -> Mask:
    """Where a figure is a placeholder, whatever the other rows hold."""
    lowest, highest = _true_range(column)
    is_impossible: Mask = (values <= lowest) | (values >= highest)
    if is_impossible.any():
        is_impossible[is_impossible] = np.isin(np.abs(values[is_impossible]), _NINES)
    return is_impossible


def _placeholders_in(column: str, values: Array) -> Mask:
    """Among days of 300 nm or 20 t, 999 is a placeholder too, although a whole voyage may come to it."""
    is_stand_in = is_placeholder(column, values)
    if is_amount(column):
        is_nines = values >= 999
    elif column.upper().endswith("_ROB"):
        is_nines = values >= 9999
    else:
        return is_stand_in
    if is_nines.any():
        is_nines &= np.isin(values, _NINES)
        highest_other = np.nanmax(values[~is_nines], initial=0.0)
        if highest_other > 0:
            is_stand_in |= is_nines & (values > _FAR_ABOVE * highest_other)
    return is_stand_in


def without_placeholders(
    tables: dict[str, pd.DataFrame], faults: list[Fault]
) -> tuple[dict[str, pd.DataFrame], tuple[Finding, ...]]:
    """The tables with these cells empty, and a finding on each. Where a value is needed, a fault is added."""
    cleaned, findings = dict(tables), list[Finding]()
    for name, rows in tables.items():
        if not len(rows):
            continue
        table, emptied = schema.BY_NAME[name], {}
        for column, cells in arrays_of(rows).items():
            values = _figures(table, column, cells)
            if values is None or not (is_stand_in := _placeholders_in(column, values)).any():
                continue
            emptied[column] = is_stand_in
            for at in np.flatnonzero(is_stand_in):
                record = Row(rows, at)
                if column in table.filled or (table is schema.BUNKERS and column == "Mass"):
                    cause = f"{values[at]:.12g} stands for a figure that is not known, and a value is needed."
                    faults.append(Fault(record.file, cause, int(record.row), column))
                elif not pd.isna(record.time):
                    findings.append(_finding(record, column, values[at]))
        if emptied:
            cleaned[name] = _with_empty_cells(table, rows, emptied)
    return cleaned, tuple(findings)


def _figures(table: schema.Table, column: str, cells: np.ndarray) -> Array | None:
    """None for a column that can hold no placeholder. The log's observations are kept as text."""
    if cells.dtype == np.float64:
        return cells
    if table is schema.LOG and column in schema.OBSERVED and any("99" in text for text in set(cells.tolist())):
        return np.asarray(pd.to_numeric(cells, errors="coerce"), np.float64)
    return None


def _finding(record: Row, column: str, value: float) -> Finding:
    message = (
        f"{column} is {value:.12g}, which stands for a figure that is not known. "
        "It is read as not reported: give the true figure, or leave the cell empty."
    )
    return finding_at(record, catalogue.PLACEHOLDER, "warning", message, column, subject=column, reported=value)


def _with_empty_cells(table: schema.Table, rows: pd.DataFrame, emptied: dict[str, Mask]) -> pd.DataFrame:
    rows = rows.copy()
    for column, is_stand_in in emptied.items():
        rows.loc[is_stand_in, column] = "" if rows[column].dtype == object else np.nan
    if table is schema.SOUNDINGS:
        # A round in which the gauge gave nothing is one in which that tank was not read.
        for gauge in {"Sounding_cm", "Ullage_cm"} & emptied.keys():
            has_no_reading = np.isnan(array_of(rows, "Sounding_cm")) & np.isnan(array_of(rows, "Ullage_cm"))
            rows = rows[~(has_no_reading & emptied[gauge][rows.index])]
    return rows.reset_index(drop=True)
