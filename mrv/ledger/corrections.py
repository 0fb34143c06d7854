"""A row that repeats an earlier one's key is a correction, and replaces it."""

from collections.abc import Sequence

import pandas as pd

from mrv.findings import Finding, finding_at, place_of


def corrected(table: pd.DataFrame, keys: Sequence[str], findings: list[Finding]) -> pd.DataFrame:
    """The table in order of time, without replaced rows. A replacement that differs is a finding."""
    replaced = table.duplicated(list(keys), keep="last")
    if replaced.any():
        repeats = table[table.duplicated(list(keys), keep=False)]
        figures = repeats.drop(columns=["file", "row"])
        versions = repeats[~figures.duplicated(keep="last")]
        conflicts = versions[versions.duplicated(list(keys), keep=False)]
        for _, rows in conflicts.groupby(list(keys)):
            earlier, later = rows.iloc[-2], rows.iloc[-1]
            changed = [name for name in figures if not _same(earlier[name], later[name])]
            message = (
                f"This row replaces {place_of(earlier)}, and differs from it in {', '.join(changed)}. "
                "Check that the later row is the right one."
            )
            findings.append(finding_at(later, "conflicting-duplicate", "warning", message))
        table = table[~replaced]
    return table if table.time.is_monotonic_increasing else table.sort_values("time", kind="stable")


def _same(one: object, other: object) -> bool:
    return bool(one == other) or (pd.isna(one) and pd.isna(other))
