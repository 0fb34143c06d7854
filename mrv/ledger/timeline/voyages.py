"""The itinerary's voyages as a table of the ledger."""

import numpy as np

from mrv.arrays import Indices, Mask, Texts
from mrv.itinerary.tables import Itinerary
from mrv.ledger.tables import Stays, Voyages
from mrv.records.log.events import DEPARTURE
from mrv.records.log.table import Events
from mrv.times import TIME


def voyage_table(itinerary: Itinerary, events: Events, stays: Stays, is_call: Mask) -> Voyages:
    """Make a table of the voyages between the stays that `is_call` marks."""
    voyages = itinerary.voyages(is_call.tolist())
    first_events = np.zeros(len(voyages), np.intp)
    last_events = np.full(len(voyages), len(events) - 1)
    departures, arrivals = np.full(len(voyages), None, TIME), np.full(len(voyages), None, TIME)
    for number, voyage in enumerate(voyages):
        if voyage.leaves is not None:
            first_events[number] = stays.last_event[voyage.leaves]
            departures[number] = stays.end[voyage.leaves]
        if voyage.reaches is not None:
            last_events[number] = stays.first_event[voyage.reaches]
            arrivals[number] = stays.start[voyage.reaches]
    return Voyages(
        number=np.arange(len(voyages)),
        origin=np.array([voyage.origin for voyage in voyages], object),
        destination=np.array([voyage.destination for voyage in voyages], object),
        first_event=first_events,
        last_event=last_events,
        start=events.time[first_events],
        end=events.time[last_events],
        departure=departures,
        arrival=arrivals,
        voyage_type=_voyage_types(events, stays, first_events, last_events),
        count=np.ones(len(voyages)),
        schedule_file=np.full(len(voyages), "", object),
        schedule_row=np.full(len(voyages), -1),
    )


def _voyage_types(events: Events, stays: Stays, first_events: Indices, last_events: Indices) -> Texts:
    """Return the type that the log gives on each voyage's first event of leaving."""
    leaving_events = np.union1d(np.flatnonzero(events.kind == DEPARTURE), stays.declaring_event)
    first_leaving = np.append(leaving_events, len(events))[np.searchsorted(leaving_events, first_events)]
    return np.where(first_leaving < last_events, np.append(events.voyage_type, "")[first_leaving], "")
