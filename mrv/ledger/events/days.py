"""Times for rows that came with only a date."""

import numpy as np

from mrv.arrays import Array, Times
from mrv.records.log.table import Events

_DAY_H = 24.0
_SHORTEST_ROW_H = 0.5
_SECOND = np.timedelta64(1, "s")


def times_within_days(events: Events) -> Times:
    """Return times that give a day's sailing rows their steaming hours, and its other rows the rest of the day.

    The reader has spread each day's rows evenly. They keep their order and their day, so a year's sums stay the same.
    """
    times = events.time.copy()
    days = (times - _SECOND).astype("datetime64[D]")  # 24:00 belongs to the day that it ends.
    # Each sheet has a row one second after midnight, which only opens it.
    rows = np.flatnonzero(times - days > _SECOND)
    sailing_h = _sailing_h(events)
    distinct_days, row_counts = np.unique(days[rows], return_counts=True)
    for day in distinct_days[row_counts > 1]:
        rows_of_day = rows[days[rows] == day]
        # A day whose times a person has corrected, or that has lost its last row, stays as it is.
        if events.is_time_assumed[rows_of_day].all() and times[rows_of_day[-1]] == day + 1:
            ends_s = np.round(np.cumsum(_share_day_h(sailing_h[rows_of_day])) * 60) * 60
            times[rows_of_day] = day + ends_s.astype("timedelta64[s]")
    return times


def _sailing_h(events: Events) -> Array:
    """Return the hours of sailing as stated, or else by the distance at the ship's usual speed."""
    distance_nm = np.maximum(np.nan_to_num(events.distance_nm), 0.0)
    if not (distance_nm > 0).any():
        return np.maximum(np.nan_to_num(events.sailing_h), 0.0)
    # Most of the shorter distances are for only part of a day.
    usual_kn = np.percentile(distance_nm[distance_nm > 0], 90) / _DAY_H
    return np.where(events.sailing_h > 0, events.sailing_h, distance_nm / usual_kn)


def _share_day_h(sailing_h: Array) -> Array:
    is_still = sailing_h == 0
    rest_h = (_DAY_H - sailing_h.sum()) / max(is_still.sum(), 1)
    hours = np.maximum(np.where(is_still, rest_h, sailing_h), _SHORTEST_ROW_H)
    return hours * _DAY_H / hours.sum()
