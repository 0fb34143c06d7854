"""Findings on mistyped dates."""

from collections.abc import Iterator

import numpy as np

from mrv.arrays import Mask
from mrv.checks.review import Review
from mrv.checks.rows import fuel_t, once
from mrv.findings import Finding, catalogue
from mrv.findings.place import Place
from mrv.frames import array_of
from mrv.ledger import Ledger
from mrv.ledger.events.misdated import Misdated, disturbed_by, disturbed_events, misdated_rows
from mrv.times import moment, spoken


@once
def misdated(review: Review) -> list[Misdated]:
    return misdated_rows(review.ledger.records.log, array_of(review.ledger.events, "time"), review.limits)


@once
def disturbed_by_dates(review: Review) -> Mask:
    """Events whose interval is wrong because a misdated row has left it or landed in it."""
    return disturbed_events(misdated(review), array_of(review.ledger.events, "time"))


def _first_rows_fuel_t(ledger: Ledger) -> float:
    """It ends no interval, so the ledger has none of it."""
    return float(ledger.events.iloc[:1].filter(like="_Consumption").select_dtypes("number").sum(axis=None))


def mistyped_dates(review: Review) -> Iterator[Finding]:
    """It stands at the likely time, unless only the typed one is in the period."""
    ledger, period, times = review.ledger, review.period, array_of(review.ledger.events, "time")
    for slip in misdated(review):
        typed, likely, count = slip.typed[0], slip.likely[0], len(slip.typed)
        rows = "This row is" if count == 1 else f"This row and the {count - 1} next to it are"
        message = (
            f"{rows} dated {'from ' * (count > 1)}{spoken(typed)}, but the place in the file suggests "
            f"{spoken(likely)}. Correct the date: until then the fuel and distance count at the wrong time."
        )
        events = np.searchsorted(times, np.array(slip.typed, "datetime64[s]")).tolist()
        only_typed = period.start <= typed <= period.end and not period.start <= likely <= period.end
        yield Finding(
            catalogue.DATE_MISTYPED,
            "warning",
            message,
            typed if only_typed else likely,
            Place.of_row(ledger.records.log.iloc[slip.first]),
            "Date_UTC",
            at_stake_t=sum(fuel_t(ledger, event) if event else _first_rows_fuel_t(ledger) for event in events),
            spoils=tuple(map(moment, times[disturbed_by(slip, times)])),
        )


CHECKS = (mistyped_dates,)
