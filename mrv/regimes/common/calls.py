"""Voyages, for a regime that has its own ports of call or its own scope."""

import numpy as np

from mrv.arrays import Indices, Mask, totals
from mrv.ledger import Ledger
from mrv.ledger.tables import Intervals, Voyages
from mrv.records.log.events import key

_FIRST_OR_LAST_VOYAGE = ("maiden", "breaker", "scrap", "scrapping", "recycling")


def voyages_between(ledger: Ledger, is_call: Mask) -> tuple[Voyages, Indices]:
    """Return the voyages between these of the ledger's stays, and each interval's voyage or -1."""
    if (is_call == ledger.stays.is_call).all():
        return ledger.voyages, ledger.intervals.voyage
    voyages = ledger.voyages_between(is_call)
    return voyages, voyages.holding(ledger.intervals.event)


def is_first_or_last(voyages: Voyages) -> Mask:
    """Mark the voyages from the yard or to the breaker. The type is free text, so the whole cell must say so."""
    marked = np.zeros(len(voyages), bool)
    for voyage_type in set(voyages.voyage_type):
        if key(voyage_type).removesuffix("voyage") in _FIRST_OR_LAST_VOYAGE:
            marked |= voyages.voyage_type == voyage_type
    return marked


def is_empty_first_or_last(voyages: Voyages, intervals: Intervals, voyage_of_interval: Indices) -> Mask:
    """Mark the voyages from the yard or to the breaker that are known to carry nothing. They are out of scope."""
    may_be_laden = totals(voyage_of_interval, is_laden(intervals) | intervals.is_cargo_estimate, len(voyages)) > 0
    return is_first_or_last(voyages) & ~may_be_laden


def is_laden(intervals: Intervals) -> Mask:
    return np.any([cargo > 0 for cargo in intervals.cargo.values()], axis=0)
