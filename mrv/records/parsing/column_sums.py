"""The figures of a column that is not read, so that the user can see how much is left out."""

import numpy as np
import pandas as pd

from mrv.arrays import Array
from mrv.records.notation.numbers import Figures
from mrv.records.notation.quantities import split_quantity


def figures_in(column: pd.Series) -> Array:
    """Return each cell's number, or NaN. 1,234 is read as the column's other cells suggest, and else with a point."""
    if pd.api.types.is_numeric_dtype(column):
        return column.to_numpy(np.float64)
    codes, texts = pd.factorize(column.to_numpy())
    bare_texts = [split_quantity(str(text))[0] for text in texts]
    figures = Figures(filter(None, bare_texts))
    figures.settle("," if figures.marks == {","} else ".", is_certain=True)
    values = np.array([*(float(figures.plain.get(text, "nan")) for text in bare_texts), np.nan])
    return np.where(np.abs(values) < 1e15, values, np.nan)[codes]


def sum_text(values: Array) -> str:
    """Write the sum as 1234.5, with no thousands mark that a reader might take for a decimal one."""
    return f"{np.nansum(values):.3f}".rstrip("0").rstrip(".")
