"""Names for the columns that the library computes on, and the few operations on them that NumPy lacks."""

from typing import Literal

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
Times = NDArray[np.datetime64]
Texts = NDArray[np.object_]


def totals(groups: Indices, values: Array | Mask, size: int) -> Array:
    """Add up `values` by group number. A value in a negative group belongs to none."""
    return np.bincount(np.maximum(groups, -1) + 1, weights=values, minlength=size + 1)[1:].astype(np.float64)


def totals_if_given(groups: Indices, values: Array, size: int) -> Array:
    """Add up `values` by group number. A group with no values gets NaN, because not reported is not zero."""
    return np.where(np.bincount(groups, minlength=size) > 0, totals(groups, values, size), np.nan)


def sum_if_given(values: Array) -> float | None:
    """Add up the values that are not NaN, or return None if there is none."""
    if np.isnan(values).all():
        return None
    return float(np.nansum(values))


def sums_between(times: Times, amounts: Array, start: Times, end: Times) -> Array:
    """Add up the amounts in each span. An amount covers the step up to its time, and a step is divided by time."""
    ticks, running = times.astype(np.int64), np.nancumsum(amounts)
    until_start = np.interp(start.astype(times.dtype).astype(np.int64), ticks, running)
    until_end = np.interp(end.astype(times.dtype).astype(np.int64), ticks, running)
    return until_end - until_start


def divide(above: Array, below: Array, otherwise: float = 0.0) -> Array:
    """Return `above / below`, with `otherwise` where there is nothing to divide by."""
    return np.divide(above, below, out=np.full(np.broadcast(above, below).shape, otherwise), where=below != 0)


def distinct_times(*columns: Times) -> Times:
    """Return the times in these columns in order, each once. On a log's times `np.unique` is several times slower."""
    times = np.sort(np.concatenate(columns), kind="stable")
    is_new = np.ones(len(times), bool)
    is_new[1:] = times[1:] != times[:-1]
    return times[is_new]


def runs(mask: Mask) -> list[tuple[int, int]]:
    """Return the first and the last position of each unbroken run of true values."""
    padded = np.zeros(len(mask) + 2, bool)
    padded[1:-1] = mask
    changes = (padded[1:] != padded[:-1]).nonzero()[0]
    return list(zip(changes[::2].tolist(), (changes[1::2] - 1).tolist(), strict=True))


def expand_ranges(first: Indices, count: Indices) -> tuple[Indices, Indices]:
    """List the members of ranges of whole numbers. Return for each member the position of its range, and its value."""
    position = np.repeat(np.arange(len(count)), count)
    return position, np.arange(len(position)) + (first - (count.cumsum() - count))[position]


def row_medians(table: Array) -> Array:
    """Return the median of each row, leaving out NaN. `np.nanmedian` would warn of each row that has only NaN."""
    ordered = np.sort(table, axis=1)  # NaN sorts last.
    count, rows = (~np.isnan(table)).sum(axis=1), np.arange(len(table))
    return (ordered[rows, (count - 1) // 2] + ordered[rows, count // 2]) / 2


def rolling_median(values: Array, count: int) -> Array:
    """Return the median of the `count` values around each, or near the ends of those that are there. `count` is odd."""
    margin = np.full(count // 2, np.nan)
    padded = np.concatenate([margin, np.where(np.isinf(values), np.nan, values), margin])
    return row_medians(padded[np.arange(len(values))[:, None] + np.arange(count)])


def last_marked(marks: Mask, before_any: Literal[-1, 0]) -> Indices:
    """Return for each position the last marked one, up to and including it."""
    return np.maximum.accumulate(np.where(marks, np.arange(len(marks)), before_any))


def carried_forward(values: Array) -> Array:
    """Replace each NaN with the last number before it, if there is one."""
    return values[last_marked(~np.isnan(values), 0)]
