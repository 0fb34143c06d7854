"""Voyages for a regime whose ports of call are not the EU's."""

import pandas as pd

from mrv.arrays import Indices, Mask
from mrv.frames import array_of
from mrv.ledger import Ledger
from mrv.ledger.timeline.voyages import holder_of
from mrv.ledger.typed_timeline import old_frame


def voyages_between(ledger: Ledger, is_call: Mask) -> tuple[pd.DataFrame, Indices]:
    """The voyages between these of the ledger's stays, and each interval's voyage or -1."""
    if (is_call == array_of(ledger.stays, "call")).all():
        return ledger.voyages, array_of(ledger.intervals, "voyage")
    voyages = old_frame(ledger.voyages_between(is_call))
    return voyages, holder_of(voyages, array_of(ledger.intervals, "event"))
