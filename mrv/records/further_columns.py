"""Numbers in the columns that the schema does not have. Those are kept as text, and no fault in them stops a report."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from mrv.arrays import Array


def numbers_under(cells: pd.DataFrame | Mapping[str, np.ndarray], head: str, row_count: int) -> Array:
    """Return each row's first number under this head, or NaN. Files differ in the letter case of their heads."""
    values = np.full(row_count, np.nan)
    wanted = head.lower()
    for spelling in cells:
        if spelling.lower() == wanted:
            numbers = _as_numbers(np.asarray(cells[spelling]), is_percentage=wanted.endswith("_percentage"))
            values = np.where(np.isnan(values) & np.isfinite(numbers), numbers, values)
    return values


def _as_numbers(cells: np.ndarray, *, is_percentage: bool) -> Array:
    if cells.dtype != object:
        return cells.astype(np.float64)
    codes, texts = pd.factorize(cells, use_na_sentinel=False)
    if is_percentage:
        texts = np.array([str(text).rstrip("% ") for text in texts], object)
    return pd.to_numeric(texts, errors="coerce").astype(np.float64)[codes]
