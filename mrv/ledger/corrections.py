"""A row that repeats an earlier one's key is a correction, and replaces it."""

from collections.abc import Iterator, Sequence
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from mrv.arrays import Indices, Mask
from mrv.findings import Finding, catalogue, finding_at
from mrv.findings.place import Place
from mrv.frames import array_of, arrays_of, groups


def corrected(table: pd.DataFrame, keys: Sequence[str], findings: list[Finding]) -> pd.DataFrame:
    """The table in order of time, without replaced rows. A replacement that differs is a finding."""
    times = array_of(table, "time")
    if "time" in keys and (times[1:] > times[:-1]).all():
        return table
    record = groups(*(array_of(table, name) for name in keys))
    order = np.argsort(record, kind="stable")
    is_last = np.diff(record[order], append=-1) != 0
    earlier, last = order[~is_last], order[is_last]
    if len(earlier):
        findings += _conflicts(table, earlier, last[record[earlier]])
    kept = np.sort(last)
    kept = kept[np.argsort(times[kept], kind="stable")]
    return table if np.array_equal(kept, np.arange(len(table))) else table.take(kept)


def _conflicts(table: pd.DataFrame, earlier: Indices, later: Indices) -> Iterator[Finding]:
    """Each replacing row against the last before it that differs. The pairs come by record, in order of entry."""
    columns = {name: np.asarray(own) for name, own in arrays_of(table).items() if name not in ("file", "row")}
    differs = np.array([_differ(own[earlier], own[later]) for own in columns.values()])
    for pair in {later[pair]: pair for pair in np.flatnonzero(differs.any(axis=0))}.values():
        changed = list(compress(columns, differs[:, pair]))
        yield conflict(table.iloc[earlier[pair]], table.iloc[later[pair]], changed)


def conflict(earlier: pd.Series, later: pd.Series, changed: list[str], replaced: str = "") -> Finding:
    figures = [name for name in changed if isinstance(later[name], float) and pd.notna(later[name] - earlier[name])]
    fuel = [name for name in figures if "consumption" in name.lower() or name.endswith("_ROB") or name == "Mass"]
    details: dict[str, Any] = {
        "subject": later.get("Meter", later.get("BDN_Number", later.get("Source", later.get("Kind", "")))),
        "at_stake_t": float(sum(abs(later[name] - earlier[name]) for name in fuel)),
    }
    values = ""
    if len(changed) == 1 and figures:
        new, old = float(later[changed[0]]), float(earlier[changed[0]])
        values = f" ({new:.10g} against {old:.10g})"
        details |= {"reported": new, "expected": old, "unit": "t" if fuel else ""}
    message = (
        f"This row replaces {replaced}{Place.of_row(earlier)}, and differs from it in {', '.join(changed)}{values}. "
        "Check that the later row is the right one."
    )
    return finding_at(later, catalogue.CONFLICTING_DUPLICATE, "warning", message, **details)


def _differ(one: np.ndarray, other: np.ndarray) -> Mask:
    return (one != other) & ((one == one) | (other == other))  # an empty cell is unequal to itself
