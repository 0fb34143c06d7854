"""Grouping the rows of NumPy columns. On a ship's small tables this is many times quicker than `DataFrame.groupby`."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mrv.arrays import Indices

_MOST_GROUPS = 2**62  # One integer can tell no more groups apart.
_FEW_VALUES = 20_000  # Up to this many possible values, counting them is quicker than sorting them.


def group_numbers(*columns: NDArray[Any]) -> Indices:
    """Number the groups of rows that are alike in all columns, from 0, in the order in which they would be sorted."""
    numbers = np.zeros(len(columns[0]), np.intp)
    if not len(numbers):
        return numbers
    possible_count = 1
    for column in columns:
        ranks, rank_count = _ranks(column)
        if rank_count == 1:
            continue
        if possible_count * rank_count > _MOST_GROUPS:
            numbers = np.unique(numbers, return_inverse=True)[1]
            possible_count = len(numbers)
        numbers = numbers * rank_count + ranks
        possible_count *= rank_count
    if possible_count > _FEW_VALUES:
        return np.unique(numbers, return_inverse=True)[1]
    is_used = np.bincount(numbers) > 0
    return is_used.cumsum()[numbers] - 1


def _ranks(column: NDArray[Any]) -> tuple[Indices, int]:
    """Return numbers from 0 that rise with the column's values, and a number that is above them all."""
    if column.dtype == object:
        codes, texts = pd.factorize(column)
        return texts.argsort().argsort()[codes], len(texts)
    if column.dtype.kind in "bi":
        lowest, highest = int(column.min()), int(column.max())
        if highest - lowest < _FEW_VALUES:
            return column.astype(np.intp) - lowest, highest - lowest + 1
    distinct, ranks = np.unique(column, return_inverse=True)
    return ranks, len(distinct)


def first_rows(numbers: Indices) -> Indices:
    """Return the first row of each group, in the order of the groups' numbers."""
    return np.unique(numbers, return_index=True)[1]


def last_rows(numbers: Indices) -> Indices:
    """Return the last row of each group, in the order of the groups' numbers."""
    return len(numbers) - 1 - first_rows(numbers[::-1])


def distinct_rows(*columns: NDArray[Any]) -> Indices:
    """Return, in their order, the rows that do not repeat an earlier row in all columns."""
    return np.sort(first_rows(group_numbers(*columns)))


def rows_of_groups(*columns: NDArray[Any]) -> list[Indices]:
    """Return the rows of each group of rows that are alike in all columns. The groups are sorted by their values."""
    numbers = group_numbers(*columns)
    if not len(numbers):
        return []
    return np.split(np.argsort(numbers, kind="stable"), np.bincount(numbers).cumsum()[:-1])
