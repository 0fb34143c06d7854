"""Names for the columns that the library computes on."""

from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
Times = NDArray[np.datetime64]
Texts = NDArray[np.object_]


def totals(groups: Indices, values: Array | Mask, size: int) -> Array:
    """Sum `values` by group number; a value in a negative group belongs to none."""
    return np.bincount(np.maximum(groups, -1) + 1, weights=values, minlength=size + 1)[1:].astype(np.float64)


def totals_if_given(groups: Indices, values: Array, size: int) -> Array:
    """As `totals`, but NaN for a group with no values: not reported is not zero."""
    return np.where(np.bincount(groups, minlength=size) > 0, totals(groups, values, size), np.nan)


def sum_if_given(values: Array) -> float | None:
    return None if np.isnan(values).all() else float(np.nansum(values))


def divide(above: Array, below: Array, otherwise: float = 0.0) -> Array:
    """`above / below`, with `otherwise` where there is nothing to divide by."""
    return np.divide(above, below, out=np.full(np.broadcast(above, below).shape, otherwise), where=below != 0)


def runs(mask: Mask) -> list[tuple[int, int]]:
    """First and last position of each unbroken run of true values."""
    steps = np.diff(mask.astype(np.int8), prepend=0, append=0)
    return list(zip(np.flatnonzero(steps == 1).tolist(), (np.flatnonzero(steps == -1) - 1).tolist(), strict=True))


def filled(size: int, value: object, dtype: Any = object) -> Any:
    """As `np.full`, which would make a new string for every cell."""
    values = np.empty(size, dtype)
    values.fill(value)
    return values


def median(values: Array) -> float:
    """As `np.median` for numbers, at a tenth of its fixed cost."""
    ordered = np.sort(values)
    return float(ordered[(len(values) - 1) // 2] + ordered[len(values) // 2]) / 2


def row_medians(table: Array) -> Array:
    """Of each row's numbers, leaving out NaN, which sorts last."""
    ordered, count, rows = np.sort(table, axis=1), (~np.isnan(table)).sum(axis=1), np.arange(len(table))
    return (ordered[rows, (count - 1) // 2] + ordered[rows, count // 2]) / 2


def rolling_median(values: Array, count: int) -> Array:
    """Of the `count` values around each, an odd number; near the ends, of those that are there."""
    margin = np.full(count // 2, np.nan)
    padded = np.concatenate([margin, np.where(np.isinf(values), np.nan, values), margin])
    return row_medians(padded[np.arange(len(values))[:, None] + np.arange(count)])


def last_marked(marks: Mask, before_any: Literal[-1, 0]) -> Indices:
    """For each position, the last marked one up to and including it."""
    return np.maximum.accumulate(np.where(marks, np.arange(len(marks)), before_any))


def carried_forward(values: Array) -> Array:
    """Each NaN takes the last number before it, if there is one."""
    return values[last_marked(~np.isnan(values), 0)]


def expand_ranges(first: Indices, count: Indices) -> tuple[Indices, Indices]:
    """List the members of ranges of whole numbers. Return for each member the position of its range, and its value."""
    position = np.repeat(np.arange(len(count)), count)
    return position, np.arange(len(position)) + (first - (count.cumsum() - count))[position]


def sums_between(times: Times, amounts: Array, start: Times, end: Times) -> Array:
    """Add up the amounts in each span. An amount covers the step up to its time, and a step is divided by time."""
    ticks, running = times.astype(np.int64), np.nancumsum(amounts)
    until_start = np.interp(start.astype(times.dtype).astype(np.int64), ticks, running)
    until_end = np.interp(end.astype(times.dtype).astype(np.int64), ticks, running)
    return until_end - until_start
