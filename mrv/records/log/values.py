"""Figures of the log that only the performance model and the checks read. No fault in them stops a report."""

from functools import lru_cache

import numpy as np
import pandas as pd

from mrv.arrays import Array
from mrv.frames import array_of, names_of, widened
from mrv.records.schema import OBSERVED


def logged(log: pd.DataFrame, *names: str) -> Array:
    """On each row, the first of these columns that holds a number; NaN where none does."""
    values, heads = np.full(len(log), np.nan), _spellings(tuple(names_of(log)))
    for name in names:
        for head in heads.get(name.lower(), ()):
            numbers = _numbers(log, head)
            values = np.where(np.isnan(values) & np.isfinite(numbers), numbers, values)
    return values


def with_numbers(log: pd.DataFrame) -> pd.DataFrame:
    """With the observations, which are kept as text, read as numbers: for those who ask for them again and again."""
    return widened(log, **{name: _numbers(log, name) for name in OBSERVED if name in log})


@lru_cache(maxsize=32)
def _spellings(heads: tuple[str, ...]) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for head in heads:
        found.setdefault(head.lower(), []).append(head)
    return found


def _numbers(log: pd.DataFrame, head: str) -> Array:
    if (cells := array_of(log, head)).dtype != object:
        return cells.astype(np.float64)
    codes, distinct = pd.factorize(cells, use_na_sentinel=False)
    if head.lower().endswith("_percentage"):
        distinct = np.array([str(text).rstrip("% ") for text in distinct], object)
    return pd.to_numeric(distinct, errors="coerce").astype(np.float64)[codes]


def position_deg(log: pd.DataFrame) -> tuple[Array, Array]:
    """Latitude and longitude, positive to the north and east; NaN without the degrees or the side."""

    def degrees(axis: str, side: str, negative: tuple[str, str]) -> Array:
        size = np.abs(array_of(log, f"{axis}_Degree")) + np.nan_to_num(array_of(log, f"{axis}_Minutes")) / 60
        sides = array_of(log, side)
        return np.where(sides == "", np.nan, np.where((sides == negative[0]) | (sides == negative[1]), -size, size))

    latitude = degrees("Latitude", "Latitude_North_South", ("s", "south"))
    return latitude, degrees("Longitude", "Longitude_East_West", ("w", "west"))
