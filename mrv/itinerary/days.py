"""Times for rows that came with only a date."""

import numpy as np
import pandas as pd

from mrv.arrays import Array, Times
from mrv.frames import array_of
from mrv.records.schema import TIME_ASSUMED

_DAY_H = 24.0
_SHORTEST_ROW_H = 0.5


def times_within_days(rows: pd.DataFrame) -> Times:
    """The reader spreads a day's rows evenly. Here those that sail get their steaming hours, and the others the rest.

    The rows keep their order and their day, so a year's sums stay the sheet's own.
    """
    times = array_of(rows, "time").copy()
    is_assumed = array_of(rows, TIME_ASSUMED) != ""
    days = (times - np.timedelta64(1, "s")).astype("datetime64[D]")  # 24:00 belongs to the day that it ends
    # Each sheet has a row one second after midnight, which only opens it.
    positions = np.flatnonzero(times - days > np.timedelta64(1, "s"))
    sailing_h = _sailing_h(rows)
    distinct_days, counts = np.unique(days[positions], return_counts=True)
    for day in distinct_days[counts > 1]:
        of_day = positions[days[positions] == day]
        # A day whose times a person has corrected, or that has lost its last row, stays as it is.
        if is_assumed[of_day].all() and times[of_day[-1]] == day + 1:
            ends_s = np.round(np.cumsum(_hours_of_rows(sailing_h[of_day])) * 60) * 60
            times[of_day] = day + ends_s.astype("timedelta64[s]")
    return times


def _sailing_h(rows: pd.DataFrame) -> Array:
    """As stated, or else by the distance at the ship's usual speed."""
    distance_nm = np.maximum(np.nan_to_num(array_of(rows, "Distance")), 0.0)
    stated_h = array_of(rows, "Time_Elapsed_Sailing")
    if not (distance_nm > 0).any():
        return np.maximum(np.nan_to_num(stated_h), 0.0)
    usual_kn = np.percentile(distance_nm[distance_nm > 0], 90) / _DAY_H  # most of the others are parts of a day
    return np.where(stated_h > 0, stated_h, distance_nm / usual_kn)


def _hours_of_rows(sailing_h: Array) -> Array:
    is_still = sailing_h == 0
    rest_h = (_DAY_H - sailing_h.sum()) / max(is_still.sum(), 1)
    hours = np.maximum(np.where(is_still, rest_h, sailing_h), _SHORTEST_ROW_H)
    return hours * _DAY_H / hours.sum()
