"""The time whose records a period's figures rest on, as far as the ledger of one window can tell."""

from datetime import datetime

from mrv.law import Law
from mrv.ledger import Ledger
from mrv.ledger.reach import SECOND, overlapping, spanning
from mrv.records.settings.versions import ALWAYS
from mrv.times import Period, moment


def needed_time(ledger: Ledger, period: Period, law: Law) -> Period:
    """Return a time that is open on each side where the ledger's own records do not show that they are enough."""
    if ledger.records.set_aside:
        return ALWAYS
    needed = period
    for _ in range(2):
        around = Period(needed.start - SECOND, needed.end + SECOND)
        needed = spanning(around, overlapping(ledger.voyages, around), overlapping(ledger.measurements, around))
    first, last = moment(ledger.events.time[0]), moment(ledger.events.time[-1])
    return Period(
        needed.start if first < needed.start else datetime.min, needed.end if last > needed.end else datetime.max
    )
