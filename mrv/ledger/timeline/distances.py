"""The distance of a time at sea for which none is reported."""

import numpy as np

from mrv.arrays import Array, divide, runs, totals
from mrv.ledger.tables import Intervals
from mrv.measurement.navigation import great_circle_nm
from mrv.records.log.table import Events

_NEAREST_INTERVALS = 3  # So many on each side give the mean speed.


def fill_in_distances_nm(events: Events, intervals: Intervals) -> Array:
    """Return each interval's distance, with an estimate where the table marks that one is needed.

    The estimate is the great circle between the row's positions, or else goes by the mean speed nearby on the same leg.
    """
    event, reported_nm, is_missing = intervals.event, intervals.distance_nm, intervals.is_distance_estimate
    unreported_nm = np.maximum(direct_distance_nm(events) - totals(event, reported_nm, len(events)), 0.0)
    missing_h = totals(event, np.where(is_missing, intervals.hours, 0.0), len(events))
    by_positions_nm = unreported_nm[event] * divide(intervals.hours, missing_h[event])
    distance_nm = np.where(is_missing, np.nan_to_num(by_positions_nm), reported_nm)

    leg, sea_h = np.cumsum(intervals.stay >= 0), intervals.sea_h
    shows_speed = (intervals.stay < 0) & ~is_missing & (sea_h > 0)
    for first, last in runs(is_missing & np.isnan(by_positions_nm)):
        known = np.flatnonzero(shows_speed & (leg == leg[first]))
        following = np.searchsorted(known, first)
        nearest = known[max(following - _NEAREST_INTERVALS, 0) : following + _NEAREST_INTERVALS]
        if len(nearest):
            distance_nm[first : last + 1] = sea_h[first : last + 1] * reported_nm[nearest].sum() / sea_h[nearest].sum()
    return distance_nm


def direct_distance_nm(events: Events) -> Array:
    """Return the great circle from the event before. No ship sails less, so it never overstates the distance."""
    latitude, longitude = events.position_deg
    return np.append(np.nan, great_circle_nm(latitude[:-1], longitude[:-1], latitude[1:], longitude[1:]))
