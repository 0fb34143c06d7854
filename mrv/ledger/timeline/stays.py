"""The itinerary's stays as a table of the ledger."""

import numpy as np

from mrv.arrays import Indices, Times
from mrv.itinerary.tables import REASON_WORDS, Itinerary, Stay
from mrv.ledger.tables import Stays
from mrv.times import TIME


def stay_table(itinerary: Itinerary, event_times: Times, event_of_row: Indices) -> Stays:
    """Make the table. `event_of_row` gives the ledger's event for each row of the log that the itinerary has read."""
    stays, never = itinerary.stays, np.array(None, TIME)
    start = np.array([stay.start for stay in stays], TIME)
    end = np.array([stay.end for stay in stays], TIME)
    return Stays(
        number=np.arange(len(stays)),
        key=np.array([stay.key for stay in stays], object),
        port=np.array([stay.port for stay in stays], object),
        first_event=np.searchsorted(event_times, start),
        last_event=np.searchsorted(event_times, end),
        declaring_event=event_of_row[np.array([stay.leaving_row for stay in stays], np.intp)],
        start=start,
        end=end,
        arrival=np.where(np.array([stay.has_start for stay in stays], bool), start, never),
        departure=np.where(np.array([stay.has_end for stay in stays], bool), end, never),
        is_call=np.array([stay.is_eu_call for stay in stays], bool),
        is_cargo_call=np.array([stay.is_cargo_call for stay in stays], bool),
        reason=np.array([stay.reason for stay in stays], object),
        why=np.array([why_words(stay) for stay in stays], object),
        count=np.ones(len(stays)),
    )


def why_words(stay: Stay) -> str:
    """Say why the stay is a port of call for EU MRV, or why it is none."""
    if stay.is_cargo_call and stay.is_transhipment:
        return "it is a listed transhipment port"
    return REASON_WORDS[stay.reason]
