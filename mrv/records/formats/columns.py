"""A sheet's cells column by column, as the parser takes them."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from mrv.arrays import Indices


class CodedTexts(NamedTuple):
    """A column with each distinct text once, since a million readings share a few meters, fuels and days."""

    codes: Indices  # For each cell, this is the position of its text, or -1 if it is empty.
    distinct: list[str]

    @classmethod
    def of(cls, cells: "np.ndarray | CodedTexts") -> "CodedTexts":
        if isinstance(cells, CodedTexts):
            return cells
        codes, distinct = pd.factorize(cells)
        return cls(codes, list(map(str, distinct.tolist())))


class Columns(NamedTuple):
    row_numbers: Indices
    by_head: dict[str, np.ndarray | CodedTexts]

    @classmethod
    def of(cls, cells: pd.DataFrame) -> "Columns":
        return cls(cells.index.to_numpy(), {str(head): column.to_numpy() for head, column in cells.items()})
