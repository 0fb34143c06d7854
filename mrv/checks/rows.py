"""Small comparisons that many checks share."""

import numpy as np

from mrv.arrays import Array


def before(values: Array) -> Array:
    """Return for each row the value of the row before it. The first is NaN."""
    return np.concatenate(([np.nan], values[:-1]))[: len(values)]


def after(values: Array) -> Array:
    """Return for each row the value of the row after it. The last is NaN."""
    return np.concatenate((values[1:], [np.nan]))[: len(values)]


def share_in_doubt(reported: float, expected: float) -> float:
    """Return the share, from 0 to 1, by which two figures differ."""
    larger = max(abs(reported), abs(expected))
    if larger > 0:
        return min(abs(reported - expected) / larger, 1.0)
    return 0.0
