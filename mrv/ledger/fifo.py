"""First in, first out: the fuel burnt so far, set against the deliveries laid end to end."""

import numpy as np

from mrv.arrays import Array, Indices, divide


def running_t(interval: Indices, tonnes: Array) -> tuple[Array, Array]:
    """The running sum before and after each row's interval: its consumers draw on the same notes."""
    _, step = np.unique(interval, return_inverse=True)
    sums_t = np.append(0.0, np.bincount(step, tonnes).cumsum())
    return sums_t[step], sums_t[step + 1]


def between(edges_t: Array, before_t: Array, after_t: Array) -> tuple[Indices, Indices, Array]:
    """Cuts each row's stretch at the edges. Place n lies before edge n; a negative amount runs backwards."""
    edges_t = edges_t.round(9)  # or a note that is used up exactly would leave a crumb to the next
    low_t, high_t = np.minimum(before_t, after_t).round(9), np.maximum(before_t, after_t).round(9)
    first = np.searchsorted(edges_t, low_t, "right")
    count = np.maximum(np.searchsorted(edges_t, high_t, "left") - first, 0) + 1
    at = np.repeat(np.arange(len(count)), count)
    place = first[at] + np.arange(len(at)) - np.repeat(count.cumsum() - count, count)
    bounds_t = np.concatenate([[-np.inf], edges_t, [np.inf]])
    width_t = np.minimum(high_t[at], bounds_t[place + 1]) - np.maximum(low_t[at], bounds_t[place])
    share = divide(width_t, (high_t - low_t)[at], 1.0)
    return at[share > 0], place[share > 0], share[share > 0]
