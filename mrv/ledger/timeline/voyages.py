"""The itinerary's voyages as a table of the ledger."""

import numpy as np
import pandas as pd

from mrv.arrays import Indices, Mask
from mrv.frames import array_of, frame
from mrv.itinerary.tables import Itinerary
from mrv.records.log.events import DEPARTURE
from mrv.times import TIME


def voyage_table(itinerary: Itinerary, events: pd.DataFrame, stays: pd.DataFrame, is_call: Mask) -> pd.DataFrame:
    """One row for each voyage between the stays that `is_call` marks.

    `departure` or `arrival` is NaT where the records do not reach it; a port that is not known is empty.
    """
    voyages, times, end = itinerary.voyages(is_call.tolist()), array_of(events, "time"), len(events) - 1
    leaves = np.array([-1 if voyage.leaves is None else voyage.leaves for voyage in voyages], np.intp)
    reaches = np.array([-1 if voyage.reaches is None else voyage.reaches for voyage in voyages], np.intp)
    begins, ends = np.append(array_of(stays, "last"), 0)[leaves], np.append(array_of(stays, "first"), end)[reaches]
    declaring = np.union1d(np.flatnonzero(array_of(events, "kind") == DEPARTURE), array_of(stays, "declaring"))
    declaring = np.append(declaring, end + 1)[np.searchsorted(declaring, begins)]
    return frame(
        {
            "origin": np.array([voyage.origin for voyage in voyages], object),
            "destination": np.array([voyage.destination for voyage in voyages], object),
            "first": begins,
            "last": ends,
            "start": times[begins],
            "end": times[ends],
            "departure": np.where(leaves >= 0, times[begins], np.array(None, TIME)),
            "arrival": np.where(reaches >= 0, times[ends], np.array(None, TIME)),
            "voyage_type": np.where(declaring < ends, np.append(array_of(events, "Voyage_Type"), "")[declaring], ""),
            "count": 1.0,
        }
    )


def holder_of(spans: pd.DataFrame, event: Indices) -> Indices:
    """The stay or voyage that holds the interval ending at each event, or -1."""
    if not len(spans):
        return np.full(len(event), -1)
    at = np.minimum(np.searchsorted(array_of(spans, "last"), event), len(spans) - 1)
    return np.where((array_of(spans, "first")[at] < event) & (event <= array_of(spans, "last")[at]), at, -1)
