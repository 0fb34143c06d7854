"""Shore power that is on an electricity delivery note, and not in the log."""

from dataclasses import replace

import numpy as np

from mrv.arrays import Array, Indices, totals
from mrv.ledger.tables import Stays
from mrv.records.log.table import Events
from mrv.records.ship_records import Records

_TOLERANCE = 0.02
_DAY = np.timedelta64(1, "D")


def with_noted_shore_power(events: Events, stays: Stays, records: Records) -> Events:
    """Share what a note has beyond the log over the nearest stay, by time. Without stays it goes to the nearest row."""
    if records.electricity.empty or len(events) < 2:
        return events
    lasts_a_while = stays.last_event > stays.first_event
    first_events, last_events = stays.first_event[lasts_a_while], stays.last_event[lasts_a_while]
    if not lasts_a_while.any():
        first_events, last_events = np.arange(len(events) - 1), np.arange(1, len(events))
    noted_kwh = _noted_kwh_by_stay(records, events, first_events, last_events)

    received_kwh = events.shore_power_kwh.copy()
    logged_kwh = np.fmax(received_kwh, 0.0)
    noted_until = 0
    for stay in np.flatnonzero(noted_kwh).tolist():
        rows = slice(first_events[stay] + 1, last_events[stay] + 1)
        tolerance_kwh = _TOLERANCE * noted_kwh[stay]
        # One note may be the bill for all the stays since the note before.
        beyond_log_kwh = noted_kwh[stay] - logged_kwh[noted_until + 1 : rows.stop].sum()
        is_one_bill = logged_kwh[rows].any() or abs(beyond_log_kwh) <= tolerance_kwh
        lacking_kwh = beyond_log_kwh if is_one_bill else noted_kwh[stay]
        if lacking_kwh > tolerance_kwh:
            received_kwh[rows] = logged_kwh[rows] + lacking_kwh * events.clock_h[rows] / events.clock_h[rows].sum()
        noted_until = last_events[stay]
    return replace(events, shore_power_kwh=received_kwh)


def _noted_kwh_by_stay(records: Records, events: Events, first_events: Indices, last_events: Indices) -> Array:
    notes = records.electricity.drop_duplicates("EDN_Id", keep="last")
    noted_at, noted_kwh = notes["time"].to_numpy(), notes["Electrical_Work"].to_numpy()
    counts = (noted_kwh > 0) & (noted_at >= events.time[0] - _DAY) & (noted_at <= events.time[-1] + _DAY)
    times = noted_at[counts, None]
    nearest_stay = np.maximum(events.time[first_events] - times, times - events.time[last_events]).argmin(axis=1)
    return totals(nearest_stay, noted_kwh[counts], len(first_events))
