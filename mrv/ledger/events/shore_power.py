"""Shore power that is on an electricity delivery note, and not in the log."""

import numpy as np
import pandas as pd

from mrv.arrays import totals
from mrv.frames import array_of, widened
from mrv.records.ship_records import Records
from mrv.times import hours_between

_COLUMN = "Shore_Side_Electricity_Reception"
_TOLERANCE = 0.02
_DAY = np.timedelta64(1, "D")


def with_noted_shore_power(events: pd.DataFrame, stays: pd.DataFrame, records: Records) -> pd.DataFrame:
    """What a note has beyond the log is shared by time over the nearest stay, or else put on its own row."""
    if records.electricity.empty or len(events) < 2:
        return events
    times, notes = array_of(events, "time"), records.electricity.drop_duplicates("EDN_Id", keep="last")
    notes = notes[(notes.Electrical_Work > 0) & notes.time.between(times[0] - _DAY, times[-1] + _DAY)]
    first, last = array_of(stays, "first"), array_of(stays, "last")
    first, last = first[last > first], last[last > first]
    if not len(first):
        first, last = np.arange(len(times) - 1), np.arange(1, len(times))
    noted = array_of(notes, "time")[:, None]
    stay = np.maximum(times[first] - noted, noted - times[last]).argmin(axis=1)
    noted_kwh = totals(stay, array_of(notes, "Electrical_Work"), len(first))

    received_kwh = array_of(events, _COLUMN).copy()
    logged_kwh, hours = np.fmax(received_kwh, 0.0), np.append(0.0, hours_between(times[:-1], times[1:]))
    noted_until = 0
    for at in np.flatnonzero(noted_kwh).tolist():
        rows = slice(first[at] + 1, last[at] + 1)
        # One note may be the bill for all the stays since the note before.
        since_kwh = logged_kwh[noted_until + 1 : last[at] + 1].sum()
        noted_until = last[at]
        is_one_bill = logged_kwh[rows].any() or abs(noted_kwh[at] - since_kwh) <= _TOLERANCE * noted_kwh[at]
        lacking_kwh = noted_kwh[at] - since_kwh if is_one_bill else noted_kwh[at]
        if lacking_kwh > _TOLERANCE * noted_kwh[at]:
            received_kwh[rows] = logged_kwh[rows] + lacking_kwh * hours[rows] / hours[rows].sum()
    return widened(events, **{_COLUMN: received_kwh})
