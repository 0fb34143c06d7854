"""A row that repeats an earlier one's key is a correction, and replaces it."""

from collections.abc import Iterator, Sequence
from itertools import compress
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mrv.arrays import Indices, Mask, Times
from mrv.findings import Finding, catalogue, finding_at
from mrv.findings.place import Place
from mrv.grouping import group_numbers
from mrv.records.labels import column_label
from mrv.times import moment

# The first of these that a table has says what a row is about.
_SUBJECT_COLUMNS = ("Meter", "BDN_Number", "Source", "Kind")
_Row: TypeAlias = pd.Series | dict[Any, Any]


def corrected(table: pd.DataFrame, keys: Sequence[str], findings: list[Finding]) -> pd.DataFrame:
    """Return a table of the Records in order of time, without replaced rows. `keys` are names of its columns."""
    if "time" in keys and is_rising(table["time"].to_numpy()):
        return table
    rows = current_rows(table, [table[name].to_numpy() for name in keys], findings)
    if np.array_equal(rows, np.arange(len(table))):
        return table
    return table.take(rows)


def is_rising(times: Times) -> bool:
    """Return whether each time is later than the one before it. No row can then replace another."""
    return bool((times[1:] > times[:-1]).all())


def current_rows(table: pd.DataFrame, keys: Sequence[NDArray[Any]], findings: list[Finding]) -> Indices:
    """Return the positions of the rows that no later row replaces, in order of time.

    A row that differs from the one that it replaces gets a finding.
    """
    key_number = group_numbers(*keys)
    order = np.argsort(key_number, kind="stable")
    is_last = np.diff(key_number[order], append=-1) != 0
    replaced, current = order[~is_last], order[is_last]
    if len(replaced):
        findings += _conflicts(table, replaced, current[key_number[replaced]])
    current = np.sort(current)
    return current[np.argsort(table["time"].to_numpy()[current], kind="stable")]


def _conflicts(table: pd.DataFrame, earlier: Indices, later: Indices) -> Iterator[Finding]:
    """Compare each replacing row with the last one before it that differs. The pairs come in order of entry."""
    columns = {str(name): cells.to_numpy() for name, cells in table.items() if name not in ("file", "row")}
    differs = np.array([_differ(cells[earlier], cells[later]) for cells in columns.values()])
    last_differing_pair = {later[pair]: pair for pair in np.flatnonzero(differs.any(axis=0))}
    pairs = list(last_differing_pair.values())
    if not pairs:
        return
    earlier_rows, later_rows = (table.iloc[rows[pairs]].to_dict("records") for rows in (earlier, later))
    for pair, earlier_row, later_row in zip(pairs, earlier_rows, later_rows, strict=True):
        yield conflict(earlier_row, later_row, list(compress(columns, differs[:, pair])))


def conflict(earlier: _Row, later: _Row, changed: list[str], replaced: str = "") -> Finding:
    """Return the finding on a row that replaces another. `replaced` are words to put before the other's place."""
    numbers = [name for name in changed if isinstance(later[name], float) and pd.notna(later[name] - earlier[name])]
    fuel_columns = [name for name in numbers if _holds_tonnes_of_fuel(name)]
    details: dict[str, Any] = {
        "subject": next((later[name] for name in _SUBJECT_COLUMNS if name in later), ""),
        "at_stake_t": float(sum(abs(later[name] - earlier[name]) for name in fuel_columns)),
    }
    difference = "; ".join(map(column_label, changed))
    if len(changed) == 1 and numbers:
        new, old = float(later[changed[0]]), float(earlier[changed[0]])
        difference += f": {new:.10g} against {old:.10g}"
        details |= {"reported": new, "expected": old, "unit": "t" if fuel_columns else ""}
    message = (
        f"This row replaces {replaced}{_place(earlier)}, and differs from it in {difference}. "
        "Check that the later row is the right one."
    )
    return finding_at(_place(later), catalogue.CONFLICTING_DUPLICATE, "warning", message, **details)


def _place(row: _Row) -> Place:
    time = row.get("time")
    return Place(row["file"], int(row["row"]), None if pd.isna(time) else moment(time))


def _holds_tonnes_of_fuel(column: str) -> bool:
    return "consumption" in column.lower() or column.endswith("_ROB") or column == "Mass"


def _differ(one: NDArray[Any], other: NDArray[Any]) -> Mask:
    """Return which cells differ. Two empty cells do not, though NaN is unequal to itself."""
    return (one != other) & ~(pd.isna(one) & pd.isna(other))
