"""Under way, as DCS means it: from the beginning of a sea passage to its end."""

import numpy as np
import pandas as pd

from mrv.arrays import Array, Indices, Mask
from mrv.records.log.events import BEGINS_PASSAGE, ENDS_PASSAGE
from mrv.regimes.imo.rows import Rows

_NONE, _BEGIN, _END = 0, 1, 2


def hours_under_way(rows: Rows) -> tuple[Array, Mask]:
    """Return each interval's hours, and whether they are inferred because its leg's marks are missing or unpaired."""
    intervals, stays, event_count = rows.intervals, rows.ledger.stays, len(rows.events)
    # -1 and the number of events stand for the ends of legs that reach beyond the records.
    departures = np.append(-1, stays.last_event)
    arrivals = np.append(stays.first_event, event_count)
    leg = np.searchsorted(departures, intervals.event) - 1
    before, after = _marks_around(rows, departures[leg], arrivals[leg])

    has_begun = (before == _BEGIN) | ((before == _NONE) & (departures[leg] < 0))
    will_end = (after == _END) | ((after == _NONE) & (arrivals[leg] == event_count))
    has_mark = (before != _NONE) | (after != _NONE)
    on_passage = has_mark & has_begun & will_end
    off_passage = has_mark & (before != _BEGIN) & (after != _END)
    at_sea = intervals.stay < 0
    inferred = at_sea & ~on_passage & ~off_passage

    sailing_h = np.clip(rows.share_of(rows.events.sailing_h), 0.0, intervals.hours)
    has_moved = (intervals.distance_nm > 0) | intervals.is_distance_estimate
    likely_h = np.where(np.isnan(sailing_h), intervals.sea_h * has_moved, sailing_h)
    return np.select([inferred, at_sea & on_passage], [likely_h, intervals.hours], 0.0), inferred


def _marks_around(rows: Rows, departure: Indices, arrival: Indices) -> tuple[Indices, Indices]:
    """Return the nearest mark before each interval and after it, between the events that bound its leg."""
    kind_of_event, kinds = pd.factorize(rows.events.kind)
    mark_of_event = np.array([_mark(kind) for kind in kinds])[kind_of_event]
    # The two added events lie outside every leg.
    marked_events = np.concatenate([[-2], np.flatnonzero(mark_of_event), [len(rows.events) + 1]])
    marks = np.concatenate([[_NONE], mark_of_event[mark_of_event != _NONE], [_NONE]])
    following = np.searchsorted(marked_events, rows.intervals.event)
    before = np.where(marked_events[following - 1] >= departure, marks[following - 1], _NONE)
    after = np.where(marked_events[following] <= arrival, marks[following], _NONE)
    return before, after


def _mark(kind: str) -> int:
    if BEGINS_PASSAGE.fullmatch(kind):
        return _BEGIN
    if ENDS_PASSAGE.fullmatch(kind):
        return _END
    return _NONE
