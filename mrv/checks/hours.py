"""Compares the hours that a row gives for sailing, anchoring and the like with the row's whole time."""

from collections.abc import Iterator

import numpy as np

from mrv.arrays import Array
from mrv.checks.clock import CLOCK_CHANGE_H
from mrv.checks.habits import merge_if_habit
from mrv.checks.review import Review
from mrv.findings import Finding, catalogue, finding_at
from mrv.records.labels import column_label
from mrv.times import hours_between

_SAILING = "Time_Elapsed_Sailing"
_CARGO_WORK = "Time_Elapsed_Loading_Unloading"
_COLUMNS = (
    _SAILING,
    _CARGO_WORK,
    "Time_Elapsed_Anchoring",
    "Time_Elapsed_Drifting",
    "Time_Elapsed_Maneuvering",
    "Time_Elapsed_Ice",
    "Time_Elapsed_DP",
    "Time_Elapsed_Waiting",
)
_LONGEST_DAY_H = 25.0


def check_parts_of_hours(review: Review) -> Iterator[Finding]:
    """Find hours of one kind that are more than the row has in all."""
    hours = review.hours
    for column in _COLUMNS:
        part_h = review.events.numbers(column)
        if not (part_h > hours).any():
            continue
        findings = []
        for event in np.flatnonzero((part_h > _most_h(review, column)) & (hours > 0)):
            message = (
                f"{column_label(column)} is {part_h[event]:.10g}, but the report covers only {hours[event]:.1f} h. "
                "No more than that is counted. Correct the figure."
            )
            finding = finding_at(
                review.place(event),
                catalogue.HOURS,
                "warning",
                message,
                column,
                subject=column,
                reported=part_h[event],
                expected=hours[event],
                unit="h",
            )
            findings.append(finding)
        yield from merge_if_habit(review, findings, review.event_count, "Check the unit: it must be hours.")


def _most_h(review: Review, column: str) -> Array:
    """Return the most hours that each row can have in this column."""
    events, stays = review.events, review.ledger.stays
    # A part that fits the row's stated hours is not the mistake.
    most_h = np.fmax(review.hours, events.stated_h)
    if column == _SAILING:
        # Steaming time is counted by the ship's clocks, which may have been put back.
        most_h += np.where(np.isnan(events.stated_h), CLOCK_CHANGE_H, 0.0)
    if column == _CARGO_WORK and len(stays):
        # Many ships give the whole stay's cargo hours on the Departure.
        stay = stays.holding(np.arange(len(events)))
        in_port_h = hours_between(events.time[stays.first_event[stay]], events.time)
        most_h = np.fmax(most_h, np.where(stay >= 0, in_port_h, 0.0))
    # The clock says nothing of a row that came with only a date.
    most_h += np.where(events.is_time_assumed, _LONGEST_DAY_H, 0.0)
    return most_h + review.thresholds.clock_h


CHECKS = (check_parts_of_hours,)
