"""First in, first out: the fuel burnt so far, set against the deliveries laid end to end."""

import numpy as np

from mrv.arrays import Array, Indices, divide, expand_ranges

_DECIMALS = 9  # Without rounding, a note that is used up exactly would leave a crumb to the next one.


def running_t(interval: Indices, tonnes: Array) -> tuple[Array, Array]:
    """Return the running sum before and after each row's interval, since its consumers draw on the same notes."""
    _, step = np.unique(interval, return_inverse=True)
    sums_t = np.append(0.0, np.bincount(step, tonnes).cumsum())
    return sums_t[step], sums_t[step + 1]


def between(edges_t: Array, before_t: Array, after_t: Array) -> tuple[Indices, Indices, Array]:
    """Cut each row's stretch of the running sum at the edges. Return the row, the slot and the share of each piece.

    Slot n lies just before edge n. The stretch of a negative amount runs backwards.
    """
    edges_t = edges_t.round(_DECIMALS)
    low_t, high_t = np.minimum(before_t, after_t).round(_DECIMALS), np.maximum(before_t, after_t).round(_DECIMALS)
    first_slot = np.searchsorted(edges_t, low_t, "right")
    slot_count = np.maximum(np.searchsorted(edges_t, high_t, "left") - first_slot, 0) + 1
    row, slot = expand_ranges(first_slot, slot_count)
    bounds_t = np.concatenate([[-np.inf], edges_t, [np.inf]])
    width_t = np.minimum(high_t[row], bounds_t[slot + 1]) - np.maximum(low_t[row], bounds_t[slot])
    share = divide(width_t, (high_t - low_t)[row], 1.0)
    return row[share > 0], slot[share > 0], share[share > 0]
