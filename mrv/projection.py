"""Where a running year will end, if the ship goes on as it has."""

from datetime import datetime, timedelta

from mrv.ledger import Ledger
from mrv.times import Period, moment

LEAST_RECORDED = timedelta(days=30)  # Less may be one voyage, which says little about a year.


def recorded_part(ledger: Ledger, period: Period) -> Period | None:
    """Return the part of the period between the log's first row and its last."""
    times = ledger.events.time
    return period.overlap(Period(moment(times.min()), moment(times.max())))


def projected(to_date: float | None, period: Period, recorded: Period | None, now: datetime) -> float | None:
    """Extend a sum to the end of the period, by adding its daily mean for each day after the last record.

    Return None once the period is over, or while too little of it is recorded.
    """
    if to_date is None or recorded is None or now >= period.end:
        return None
    recorded = recorded.overlap(period)
    if recorded is None or recorded.end - recorded.start < LEAST_RECORDED:
        return None
    return to_date * ((period.end - recorded.start) / (recorded.end - recorded.start))
