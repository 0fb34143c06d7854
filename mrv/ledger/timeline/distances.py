"""The distance of a time at sea for which none is reported."""

import numpy as np
import pandas as pd

from mrv.arrays import Array, Indices, Mask, divide, runs, totals
from mrv.measurement.navigation import great_circle_nm
from mrv.records.log.values import position_deg

_NEAREST_INTERVALS = 3  # on each side


def with_estimated_distances(
    log: pd.DataFrame, event: Indices, stay: Indices, hours: Array, sea_h: Array, reported_nm: Array, unlogged: Mask
) -> Array:
    """By interval: the great circle between the row's positions, or else the mean speed nearby on the same leg."""
    rest_nm = np.maximum(direct_distance_nm(log) - totals(event, reported_nm, len(log)), 0.0)
    by_positions_nm = rest_nm[event] * divide(hours, totals(event, hours * unlogged, len(log))[event])
    distance_nm = np.where(unlogged, np.nan_to_num(by_positions_nm), reported_nm)
    leg = np.cumsum(stay >= 0)
    for first, last in runs(unlogged & np.isnan(by_positions_nm)):
        known = np.flatnonzero((leg == leg[first]) & (stay < 0) & ~unlogged & (sea_h > 0))
        following = np.searchsorted(known, first)
        nearest = known[max(following - _NEAREST_INTERVALS, 0) : following + _NEAREST_INTERVALS]
        if len(nearest):
            distance_nm[first : last + 1] = sea_h[first : last + 1] * reported_nm[nearest].sum() / sea_h[nearest].sum()
    return distance_nm


def direct_distance_nm(log: pd.DataFrame) -> Array:
    """The great circle from the row before: no ship sails less, so it never overstates."""
    latitude, longitude = position_deg(log)
    return np.append(np.nan, great_circle_nm(latitude[:-1], longitude[:-1], latitude[1:], longitude[1:]))
