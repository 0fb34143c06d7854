"""Voyages: from the last berth of one port of call to the first berth of the next."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np
import pandas as pd

from mrv.arrays import Indices, Mask
from mrv.frames import array_of, frame, rows_where
from mrv.records.events import DEPARTURE
from mrv.times import TIME

UNDECIDED = "not known, as only part of the stay is recorded"


def voyage_table(events: pd.DataFrame, stays: pd.DataFrame, is_call: pd.Series | Mask) -> pd.DataFrame:
    """One row for each voyage between the stays that `is_call` marks.

    `departure` or `arrival` is NaT where the records do not reach it; a port that is not known is empty.
    """
    times, end = array_of(events, "time"), len(events) - 1
    rows = []
    firsts, lasts, ports = (array_of(stays, name).tolist() for name in ("first", "last", "port"))
    for before, after in pairwise([None, *np.flatnonzero(is_call).tolist(), None]):
        first, last = 0 if before is None else lasts[before], end if after is None else firsts[after]
        if first < last:
            origin = _origin(events, last) if before is None else ports[before]
            destination = _destination(events, stays, first) if after is None else ports[after]
            rows.append((origin, destination, first, last, before is not None, after is not None))
    origins, destinations, begins, ends, departed, arrived = (
        np.array([row[at] for row in rows], kind)
        for at, kind in enumerate((object, object, np.intp, np.intp, bool, bool))
    )
    departures = np.append(np.flatnonzero(array_of(events, "kind") == DEPARTURE), end + 1)
    leaves = departures[np.searchsorted(departures, begins)]
    return frame(
        {
            "origin": origins,
            "destination": destinations,
            "first": begins,
            "last": ends,
            "start": times[begins],
            "end": times[ends],
            "departure": np.where(departed, times[begins], np.array(None, TIME)),
            "arrival": np.where(arrived, times[ends], np.array(None, TIME)),
            "voyage_type": np.where(leaves < ends, np.append(array_of(events, "Voyage_Type"), "")[leaves], ""),
            "count": 1.0,
        }
    )


def _first_given(ports: Iterable[str]) -> str:
    return next(filter(None, ports), "")


def _origin(events: pd.DataFrame, last: int) -> str:
    return _first_given(array_of(events, "Previous_Port_of_Call")[:last]) or _first_given(
        array_of(events, "Voyage_From")[: last + 1]
    )


def _destination(events: pd.DataFrame, stays: pd.DataFrame, first: int) -> str:
    """Where an unfinished voyage is bound. A stop that is no port of call is not its end."""
    stop = next(reversed(rows_where(stays, array_of(stays, "last") > first)), None)
    is_in_port = stop is not None and pd.isna(stop.departure)
    begins = first if stop is None else stop.first if is_in_port else stop.last
    bound_for = _first_given(array_of(events, "Voyage_To")[begins:][::-1])
    if stop and is_in_port and bound_for in (stop.port, ""):
        bound_for = stop.port if stop.reason == UNDECIDED else ""
    return _first_given(array_of(events, "Next_Port_of_Call")[begins:][::-1]) or bound_for


def holder_of(spans: pd.DataFrame, event: Indices) -> Indices:
    """The stay or voyage that holds the interval ending at each event, or -1."""
    if not len(spans):
        return np.full(len(event), -1)
    at = np.minimum(np.searchsorted(array_of(spans, "last"), event), len(spans) - 1)
    return np.where((array_of(spans, "first")[at] < event) & (event <= array_of(spans, "last")[at]), at, -1)
