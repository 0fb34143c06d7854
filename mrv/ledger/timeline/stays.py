"""The itinerary's stays as a table of the ledger."""

import numpy as np
import pandas as pd

from mrv.arrays import Indices, Times
from mrv.frames import frame
from mrv.itinerary.tables import REASON_WORDS, Itinerary, Stay
from mrv.times import TIME


def stay_table(itinerary: Itinerary, times: Times, positions: Indices) -> pd.DataFrame:
    """A stay holds the intervals that end after event `first`, up to and including event `last`.

    `declaring` is the event that says what the ship left with. `call` is EU MRV's port of call, and `cargo_call`
    leaves out its rule on transhipment ports, which not every regime has. `positions` are the events of the log's rows.
    """
    stays, never = itinerary.stays, np.array(None, TIME)
    start, end = np.array([stay.start for stay in stays], TIME), np.array([stay.end for stay in stays], TIME)
    return frame(
        {
            "key": np.array([stay.key for stay in stays], object),
            "port": np.array([stay.port for stay in stays], object),
            "first": np.searchsorted(times, start),
            "last": np.searchsorted(times, end),
            "declaring": positions[np.array([stay.leaving_row for stay in stays], np.intp)],
            "arrival": np.where(np.array([stay.has_start for stay in stays], bool), start, never),
            "departure": np.where(np.array([stay.has_end for stay in stays], bool), end, never),
            "cargo_call": np.array([stay.is_cargo_call for stay in stays], bool),
            "call": np.array([stay.is_eu_call for stay in stays], bool),
            "reason": np.array([stay.reason for stay in stays], object),
            "why": np.array([why_words(stay) for stay in stays], object),
        }
    )


def why_words(stay: Stay) -> str:
    """Why the stay is EU MRV's port of call, or is none."""
    if stay.is_cargo_call and stay.is_transhipment:
        return "it is a listed transhipment port"
    return REASON_WORDS[stay.reason]
