"""The hours that a row gives for sailing, anchoring and the like, against the row's own time."""

from collections.abc import Iterator

import numpy as np

from mrv.arrays import Array
from mrv.checks.review import Review
from mrv.checks.rows import as_habit, events_where, of_period
from mrv.findings import Finding, catalogue, finding_at
from mrv.frames import array_of
from mrv.ledger.timeline.voyages import holder_of
from mrv.records.log.values import logged
from mrv.records.schema import TIME_ASSUMED
from mrv.times import hours_between

_SAILING, _CARGO_WORK = "Time_Elapsed_Sailing", "Time_Elapsed_Loading_Unloading"
_COLUMNS = (
    *(_SAILING, _CARGO_WORK, "Time_Elapsed_Anchoring", "Time_Elapsed_Drifting", "Time_Elapsed_Maneuvering"),
    *("Time_Elapsed_Ice", "Time_Elapsed_DP", "Time_Elapsed_Waiting"),
)
_CLOCK_CHANGE_H, _LONGEST_DAY_H = 1.0, 25.0


def _most_h(review: Review, column: str) -> Array:
    events, stays = review.ledger.events, review.ledger.stays
    stated_h = array_of(events, "Time_Since_Previous_Report")
    # A part that fits the row's stated hours is not the mistake.
    most_h = np.fmax(review.hours, stated_h)
    if column == _SAILING:
        # Steaming time is counted by the ship's clocks, which may have been put back.
        most_h = most_h + np.where(np.isnan(stated_h), _CLOCK_CHANGE_H, 0.0)
    if column == _CARGO_WORK and len(stays):
        # Many ships give the whole stay's cargo hours on the Departure.
        times, stay = array_of(events, "time"), holder_of(stays, np.arange(len(events)))
        in_port_h = hours_between(times[array_of(stays, "first")[stay]], times)
        most_h = np.fmax(most_h, np.where(stay >= 0, in_port_h, 0.0))
    if TIME_ASSUMED in events:
        # The clock says nothing of a row that came with only a date.
        most_h = np.where(array_of(events, TIME_ASSUMED) != "", most_h + _LONGEST_DAY_H, most_h)
    return most_h + review.limits.clock_h


def hours_above_the_row(review: Review) -> Iterator[Finding]:
    ledger, hours = review.ledger, review.hours
    rows_in_period = int(of_period(review, array_of(ledger.events, "time")).sum())
    for column in _COLUMNS:
        part_h = logged(ledger.events, column)
        if not (part_h > hours).any():
            continue
        findings = []
        for position, row in events_where(ledger, (part_h > _most_h(review, column)) & (hours > 0)):
            message = (
                f"{column} is {part_h[position]:.10g} h in an interval of {hours[position]:.1f} h. "
                "It counts as all of it."
            )
            values = {"subject": column, "reported": part_h[position], "expected": hours[position], "unit": "h"}
            findings.append(finding_at(row, catalogue.HOURS, "warning", message, column, **values))
        yield from as_habit(review, findings, rows_in_period, "Check the unit: it must be hours.")


CHECKS = (hours_above_the_row,)
