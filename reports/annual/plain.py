"""The ledger's columns as the rows that pages and the API show."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from mrv.times import TIME

Row = dict[str, Any]


def plain_rows(columns: Mapping[str, Any] | pd.DataFrame, names: Iterable[str] = ()) -> list[Row]:
    """Turn the named columns, or all of them, into rows of Python's own types, with None for what is missing."""
    names = list(names or columns)
    values_by_column = [_plain_values(np.asarray(columns[name])) for name in names]
    return [dict(zip(names, values, strict=True)) for values in zip(*values_by_column, strict=True)]


def _plain_values(column: np.ndarray) -> list[Any]:
    if np.issubdtype(column.dtype, np.datetime64):
        column = column.astype(TIME)
    values = column.astype(object)
    values[pd.isna(column)] = None
    return values.tolist()
