"""The check on mistyped dates."""

from collections.abc import Iterator

import numpy as np

from mrv.arrays import Mask
from mrv.checks.review import Review, cached_per_review
from mrv.findings import Finding, catalogue
from mrv.findings.place import Place
from mrv.ledger.events.misdated import Misdated, disturbed_by, disturbed_events, misdated_rows
from mrv.times import TIME, moment, spoken
from mrv.wording import counted


@cached_per_review
def _misdated(review: Review) -> list[Misdated]:
    return misdated_rows(review.ledger.records.log, review.events.time, review.thresholds)


@cached_per_review
def is_disturbed_by_dates(review: Review) -> Mask:
    """Mark the events whose interval is wrong because a misdated row has left it or has landed in it."""
    return disturbed_events(_misdated(review), review.events.time)


def check_dates(review: Review) -> Iterator[Finding]:
    """Find misdated rows. A finding stands at the likely time, unless only the typed time is in the period."""
    period, times = review.period, review.events.time
    for rows in _misdated(review):
        typed, likely = rows.typed[0], rows.likely[0]
        time = likely
        if period.start <= typed <= period.end and not period.start <= likely <= period.end:
            time = typed
        yield Finding(
            catalogue.DATE_MISTYPED,
            "warning",
            _message(rows),
            time,
            Place.of_row(review.ledger.records.log.iloc[rows.first]),
            "Date_UTC",
            at_stake_t=_fuel_of_rows_t(review, rows),
            spoils=tuple(map(moment, times[disturbed_by(rows, times)])),
        )


def _message(rows: Misdated) -> str:
    if len(rows.typed) == 1:
        dated = f"This report is dated {spoken(rows.typed[0])}"
    else:
        others = counted(len(rows.typed) - 1, "report")
        dated = f"This report and the {others} next to it are dated from {spoken(rows.typed[0])}"
    return (
        f"{dated}, but the order of the rows suggests {spoken(rows.likely[0])}. "
        "Correct the date. Until then, the fuel and the distance count at the wrong time."
    )


def _fuel_of_rows_t(review: Review, rows: Misdated) -> float:
    tonnes = 0.0
    for event in np.searchsorted(review.events.time, np.array(rows.typed, TIME)).tolist():
        if event > 0:
            tonnes += review.fuel_t(event)
        else:
            # The first row ends no interval, so its fuel is not in the ledger.
            figures_t = [column[0] for head, column in review.events.fuel_t.items() if "_Consumption" in head]
            tonnes += float(np.nansum(figures_t))
    return tonnes


CHECKS = (check_dates,)
