"""Checks on the time from one report to the next."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta

import numpy as np

from mrv.checks import clock
from mrv.checks.habits import merge_if_habit
from mrv.checks.review import Position, Review
from mrv.checks.rows import share_in_doubt
from mrv.findings import Finding, catalogue, finding_at
from mrv.findings.check import Check
from mrv.findings.place import WHOLE_SHIP
from mrv.records.schema import VOYAGE_PART
from mrv.times import moment, spoken


def check_gaps(review: Review) -> Iterator[Finding]:
    """Find the reports that come too long after the report before."""
    times = review.events.time
    start, end = np.datetime64(review.period.start), np.datetime64(review.period.end)
    touches_period = (times >= start) & (np.roll(times, 1) < end)
    # A sheet with a row for each voyage has no daily reports, and each of its figures covers all its time.
    is_whole_part = (review.events.other_cells.get(VOYAGE_PART, "") != "") & (review.events.stated_h > 0)
    late_reports = []
    for event in np.flatnonzero(clock.is_after_gap(review) & touches_period & ~is_whole_part):
        finding = _gap_finding(review, event)
        if times[event] > end:
            # The gap begins in the period, but the row that ends it belongs to the next one.
            yield replace(finding, time=None, place=WHOLE_SHIP)
        elif _covers_only_a_part(review, event):
            yield finding
        else:
            late_reports.append(finding)
    advice = "Ask the ship for a report every day, also in port."
    yield from merge_if_habit(review, late_reports, int(touches_period.sum()), advice)


def _covers_only_a_part(review: Review, event: Position) -> bool:
    return bool(clock.excess_h(review)[event] < 0 < review.events.stated_h[event])


def _gap_finding(review: Review, event: Position) -> Finding:
    times, hours, stated_h = review.events.time, review.hours[event], review.events.stated_h[event]
    if _covers_only_a_part(review, event):
        coverage = f"This report covers only {stated_h:g} h, so the fuel and distance of the other hours are missing."
        uncovered_share = share_in_doubt(min(stated_h, hours), hours)
    elif stated_h > 0:
        coverage = "This report covers all of that time, but a report is due every day."
        uncovered_share = 0.0
    else:
        coverage = "This report does not say how many hours its figures cover."
        uncovered_share = share_in_doubt(min(24, hours), hours)
    message = (
        f"There is no report from {spoken(times[event - 1])} to {spoken(times[event])} ({hours:.0f} h). "
        f"{coverage} Add the missing reports."
    )
    return finding_at(
        review.place(event),
        catalogue.RECORD_GAP,
        "warning",
        message,
        reported=stated_h if stated_h > 0 else None,
        expected=hours,
        unit="h",
        at_stake_t=_unlogged_t(review, event, uncovered_share),
    )


def _unlogged_t(review: Review, event: Position, uncovered_share: float) -> float:
    """Estimate the fuel of the part of an interval that its report does not cover, at the rate of the rest."""
    figures = review.ledger.figures
    logged_t = figures.tonnes[(figures.event == event) & figures.is_consumption]
    if len(logged_t) and uncovered_share < 1:
        return max(float(logged_t.sum()), 0.0) * uncovered_share / (1 - uncovered_share)
    return review.fuel_t(event) * uncovered_share


def check_times(review: Review) -> Iterator[Finding]:
    """Find a mistyped time, which makes two rows' hours wrong by the same amount in opposite directions."""
    events = review.events
    findings = []
    for event in np.flatnonzero(clock.is_mistimed(review)):
        likely = moment(events.time[event]) + timedelta(hours=float(clock.excess_h(review)[event]))
        message = (
            f"This report says {events.stated_h[event]:g} h, but the clock gives {review.hours[event]:.1f} h. The next "
            f"report is wrong by the same amount the other way. The time is probably {spoken(likely)}. "
            "Check that it is in UTC."
        )
        findings.append(_hours_finding(review, event, catalogue.TIME_MISTYPED, message, "Time_UTC"))
    yield from merge_if_habit(review, findings, review.event_count)


def check_hours_against_clock(review: Review) -> Iterator[Finding]:
    """Find the rows whose stated hours differ from the clock, where neither a gap nor a mistyped time is the cause."""
    excess_h = clock.excess_h(review)
    differs = (excess_h != 0) & ~clock.is_next_to_wrong_time(review) & ~clock.is_after_gap(review)
    clock_changes: list[Finding] = []
    others: list[Finding] = []
    for event in np.flatnonzero(differs):
        if abs(excess_h[event]) <= clock.CLOCK_CHANGE_H + 1e-6:
            group = clock_changes
            advice = "The ship's clocks may have been changed. Times must be in UTC."
        elif excess_h[event] > 0:
            group = others
            advice = "It overlaps the report before. Check the time, and that no fuel or distance is in both reports."
        else:
            group = others
            advice = "Check the time, and that no report is missing."
        message = (
            f"This report says {review.events.stated_h[event]:g} h, but the clock gives {review.hours[event]:.1f} h. "
            f"The clock's hours count. {advice}"
        )
        group.append(_hours_finding(review, event, catalogue.HOURS, message))
    yield from merge_if_habit(review, clock_changes)
    yield from merge_if_habit(review, others, review.event_count)


def _hours_finding(review: Review, event: Position, check: Check, message: str, column: str = "") -> Finding:
    stated_h, hours = review.events.stated_h[event], review.hours[event]
    return finding_at(
        review.place(event),
        check,
        "warning",
        message,
        column,
        reported=stated_h,
        expected=hours,
        unit="h",
        at_stake_t=review.fuel_t(event) * share_in_doubt(stated_h, hours),
    )


CHECKS = (check_gaps, check_times, check_hours_against_clock)
