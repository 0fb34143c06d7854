"""From a test on a whole column to a fault for each row that fails it."""

from collections.abc import Collection, Iterator

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from mrv.errors import Fault, quoted
from mrv.records.formats.file_names import SHIP_FILE

UNKNOWN_FUEL = "is not a known fuel. Use an OVD code or an ISO 8217 grade, or give its factors in [[plan.factors]]."


def faults_where(table: pd.DataFrame, is_faulty: ArrayLike, column: str, cause: str) -> Iterator[Fault]:
    """Yield a fault for each of these rows. The cell's value, if it has one, begins the sentence."""
    is_faulty = np.asarray(is_faulty)
    if not is_faulty.any():
        return
    rows = table[is_faulty]
    for file, row, value in zip(rows.file, rows.row, rows[column], strict=True):
        if pd.isna(value):
            yield Fault(file, cause, int(row), column)
        else:
            shown = f"{value:.10g}" if isinstance(value, float) else quoted(value)
            yield Fault(file, f"{shown} {cause}", int(row), column)


def unlisted_equipment(table: pd.DataFrame, column: str, listed_ids: Collection[str]) -> Iterator[Fault]:
    """Yield a fault for each row whose Tank, Meter or Source is not in ship.toml."""
    if len(table):
        cause = f"is not among the [[{column.lower()}s]] of {SHIP_FILE}."
        yield from faults_where(table, ~table[column].isin(["", *listed_ids]), column, cause)
