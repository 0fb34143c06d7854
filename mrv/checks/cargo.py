"""The check on cargo that changes at sea."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mrv.arrays import runs
from mrv.checks.causes import sentences
from mrv.checks.dates import is_disturbed_by_dates
from mrv.checks.declared import DECLARED_COLUMNS, cargo_at_stake_t, declared_figures, has_changed_at_sea, most_cargo
from mrv.checks.review import Position, Review
from mrv.findings import Finding, catalogue, finding_at
from mrv.findings.check import Severity
from mrv.records.labels import column_label
from mrv.records.log.events import ARRIVAL


class _Change(NamedTuple):
    event: Position  # This row is the one to blame.
    reported: float
    expected: float
    is_large: bool


def check_changes_at_sea(review: Review) -> Iterator[Finding]:
    """Find cargo or passengers that change with no call. A row gets one finding, for the first such column."""
    reported_events = set()
    for column, unit in DECLARED_COLUMNS.items():
        for change, message in _changes(review, column):
            if change.event in reported_events:
                continue
            reported_events.add(change.event)
            severity: Severity = "warning" if change.is_large else "note"
            yield finding_at(
                review.place(change.event),
                catalogue.CARGO_CHANGE_AT_SEA,
                severity,
                message,
                column,
                reported=change.reported,
                expected=change.expected,
                unit=unit,
                at_stake_t=cargo_at_stake_t(review, change.event, change.reported, change.expected),
            )


def _changes(review: Review, column: str) -> Iterator[tuple[_Change, str]]:
    """Yield each run of rows at sea that differ from the declared figure, with a message."""
    figures, declares = review.events.numbers(column), review.ledger.declares
    filled_rows = np.flatnonzero(~np.isnan(figures))
    if not len(filled_rows):
        return
    declared = declared_figures(review, column)
    # A declared figure that cannot be right has a finding of its own.
    has_changed = has_changed_at_sea(review, column) & (declared <= most_cargo(review, column))
    has_changed &= ~is_disturbed_by_dates(review)
    deadweight_t = review.ship.deadweight_t if column == "Cargo_Mt" else None
    largest_small_change = np.maximum(declared, deadweight_t or 0) * review.thresholds.cargo_change_pct / 100
    is_large = np.abs(figures - declared) > largest_small_change
    continues_leg = np.append((review.is_at_sea & ~declares)[filled_rows], False)
    for first, last in runs(has_changed[filled_rows]):
        rows, row_before = filled_rows[first : last + 1], filled_rows[first - 1]
        is_whole_leg = declares[row_before] and not continues_leg[last + 1]
        if is_whole_leg and len(rows) > 1 and np.ptp(figures[rows]) == 0:
            # All later rows agree with one another, so it is the declared figure that is in doubt.
            change = _Change(row_before, declared[rows[0]], figures[rows[0]], bool(is_large[rows].any()))
            yield change, _wrong_declaration_message(column, change)
        else:
            event = rows[np.argmax(is_large[rows])]
            change = _Change(event, figures[event], declared[event], bool(is_large[rows].any()))
            yield change, _wrong_row_message(column, change, is_arrival=review.events.kind[event] == ARRIVAL)


def _wrong_declaration_message(column: str, change: _Change) -> str:
    return sentences(
        f"{column_label(column)} is {change.reported:.10g} here, but {change.expected:.10g} in all later reports of "
        "the leg.",
        _likely_cause(change),
        "This figure is the one that counts, so check it.",
    )


def _wrong_row_message(column: str, change: _Change, *, is_arrival: bool) -> str:
    if is_arrival:
        advice = "Correct this report. If cargo work had already begun, give the Arrival an earlier time."
    else:
        advice = "Correct this report. If there was a call or a ship-to-ship transfer, enter it."
    return sentences(
        f"{column_label(column)} changes at sea from {change.expected:.10g} to {change.reported:.10g}.",
        _likely_cause(change),
        "The departure's figure counts.",
        advice,
    )


def _likely_cause(change: _Change) -> str:
    if min(change.reported, change.expected) <= 0:
        return ""
    if any(0.9 < change.reported / change.expected / factor < 1.1 for factor in (0.1, 10, 1000)):
        return "A digit may have been added or lost."
    return ""


CHECKS = (check_changes_at_sea,)
