"""Checks on time."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta

import numpy as np

from mrv.arrays import Array, Mask
from mrv.checks import dates
from mrv.checks.review import Review
from mrv.checks.rows import after, as_habit, events_where, fuel_t, in_doubt, of_period, once
from mrv.findings import Finding, catalogue, finding_at
from mrv.findings.place import WHOLE_SHIP, Place
from mrv.frames import Row, array_of
from mrv.records.schema import TIME_ASSUMED
from mrv.times import moment, spoken

_ROWS_TO_KNOW_A_LOG, _DAILY_SHARE = 20, 0.9
_CLOCK_CHANGE_H = 1.0
_LOG_BEHIND = np.timedelta64(7, "D")  # the log of a ship at sea may reach the office this much later


@once
def _excess_h(review: Review) -> Array:
    """What each row claims beyond the clock; 0 where they agree, or where a mistyped date explains it."""
    excess_h = array_of(review.ledger.events, "Time_Since_Previous_Report") - review.hours
    return np.where((np.abs(excess_h) > review.limits.clock_h) & ~dates.disturbed_by_dates(review), excess_h, 0.0)


def _mistimed(review: Review, excess_h: Array) -> Mask:
    """Rows whose wrong time takes from one interval just what it gives to the next."""
    return (excess_h != 0) & (after(excess_h) != 0) & (np.abs(excess_h + after(excess_h)) <= review.limits.clock_h)


def _gaps(review: Review, excess_h: Array) -> Mask:
    hours, limits = review.hours, review.limits
    claimed_h = array_of(review.ledger.events, "Time_Since_Previous_Report")
    is_daily = len(hours) > _ROWS_TO_KNOW_A_LOG and np.mean(hours[1:] <= limits.daily_interval_h) >= _DAILY_SHARE
    uncovered = (excess_h < -_CLOCK_CHANGE_H) | (np.isnan(claimed_h) & is_daily)
    gaps = (hours > limits.longest_interval_h) | ((hours > limits.daily_interval_h) & uncovered)
    mistimed = _mistimed(review, excess_h)
    return gaps & ~mistimed & ~np.roll(mistimed, 1) & ~dates.disturbed_by_dates(review)


@once
def doubtful_intervals(review: Review) -> Mask:
    """Events whose figures may not cover the time since the row before. Other checks pass them over."""
    claimed_h, excess_h = array_of(review.ledger.events, "Time_Since_Previous_Report"), _excess_h(review)
    unstated = _gaps(review, excess_h) & np.isnan(claimed_h)
    # Rows with only a date share their day evenly, which says nothing of each one's hours.
    events = review.ledger.events
    is_shared = (events[TIME_ASSUMED].to_numpy() != "") & (review.hours < 23) if TIME_ASSUMED in events else False
    return (excess_h != 0) | unstated | is_shared | dates.disturbed_by_dates(review)


def days_without_records(review: Review) -> Iterator[Finding]:
    ledger, period = review.ledger, review.period
    first, last = map(moment, array_of(ledger.events, "time")[[0, -1]])
    ends = {"before": (period.start, min(first, period.end)), "after": (max(last, period.start), period.end)}
    for side, (start, end) in ends.items():
        if end > start:
            days = (end - start) / timedelta(days=1)
            length = f"{days:.1f} days" if days >= 1 else f"{days * 24:.1f} hours"
            message = (
                f"There are no records from {spoken(start)} to {spoken(end)} ({length}). The report lacks that time."
            )
            is_whole = (start, end) == (period.start, period.end)
            yield Finding(catalogue.NO_RECORDS, "error" if is_whole else "warning", message, subject=side)


def records_outside_the_log(review: Review) -> Iterator[Finding]:
    """Readings and deliveries show that the ship traded at a time that the log does not cover."""
    records, period = review.ledger.records, review.period
    first, last = array_of(review.ledger.events, "time")[[0, -1]]
    for name in ("bunkers", "soundings", "meters", "exhaust", "ctms", "cargo"):
        table = records.table(name)
        times = array_of(table, "time")
        outside = times > last + _LOG_BEHIND
        if name != "bunkers":  # an earlier delivery note only says what the opening stock is
            outside |= times < first - _LOG_BEHIND
        if (outside := outside & period.holds(times)).any():
            row = Row(table, np.argmax(outside))
            message = (
                f"This record is of {spoken(row.time)}, but the log covers only {spoken(first)} to {spoken(last)}. "
                "The report lacks the fuel outside that time. Add the missing reports."
            )
            yield Finding(catalogue.RECORDS_OUTSIDE_LOG, "warning", message, place=Place.of_row(row))
            return


def long_intervals(review: Review) -> Iterator[Finding]:
    ledger, period, excess_h = review.ledger, review.period, _excess_h(review)
    times = array_of(ledger.events, "time")
    touches = (times >= np.datetime64(period.start)) & (np.roll(times, 1) < np.datetime64(period.end))
    lost: list[Finding] = []
    spanned: list[Finding] = []
    for position, row in events_where(ledger, _gaps(review, excess_h) & touches):
        hours, claimed_h = review.hours[position], row.Time_Since_Previous_Report
        is_short = excess_h[position] < 0 < claimed_h
        if is_short:
            advice = f"This row covers only {claimed_h:g} h, so the rest's fuel and distance are not logged."
        elif claimed_h > 0:
            advice = "This row covers all of it, but a report is due every day."
        else:
            advice = "This row does not say how much of it its figures cover."
        message = (
            f"There is no report from {spoken(times[position - 1])} to {spoken(row.time)} ({hours:.0f} h). "
            f"{advice} Add those missing."
        )
        share = (
            0.0 if claimed_h > 0 and not is_short else in_doubt(min(claimed_h if claimed_h > 0 else 24, hours), hours)
        )
        values = {"reported": claimed_h if claimed_h > 0 else None, "expected": hours, "unit": "h"}
        finding = finding_at(row, catalogue.RECORD_GAP, "warning", message, **values)
        finding = replace(finding, at_stake_t=_unlogged_t(review, position, share))
        if row.time > period.end:
            yield replace(finding, time=None, place=WHOLE_SHIP)
        else:
            (lost if is_short else spanned).append(finding)
    yield from lost
    yield from as_habit(review, spanned, int(touches.sum()), "Ask the ship for a report every day, in port too.")


def _unlogged_t(review: Review, event: int, share: float) -> float:
    """The fuel of an interval's uncovered `share`, at the rate of the rest."""
    ledger = review.ledger
    own = array_of(ledger.figures, "tonnes")[
        (array_of(ledger.figures, "event") == event) & (array_of(ledger.figures, "role") == "consumption")
    ]
    has_rate = len(own) and share < 1
    return max(float(own.sum()), 0.0) * share / (1 - share) if has_rate else fuel_t(ledger, event) * share


def mistyped_times(review: Review) -> Iterator[Finding]:
    ledger, excess_h = review.ledger, _excess_h(review)
    found = []
    for position, row in events_where(ledger, _mistimed(review, excess_h)):
        hours, claimed_h = review.hours[position], row.Time_Since_Previous_Report
        likely = row.time + timedelta(hours=float(excess_h[position]))
        message = (
            f"This row says {claimed_h:g} h where the clock gives {hours:.1f} h, and the next is out by as much the "
            f"other way. Its time is probably {spoken(likely)}. Check that it is in UTC."
        )
        stake_t = fuel_t(ledger, position) * in_doubt(claimed_h, hours)
        values = {"reported": claimed_h, "expected": hours, "unit": "h", "at_stake_t": stake_t}
        found.append(finding_at(row, catalogue.TIME_MISTYPED, "warning", message, "Time_UTC", **values))
    yield from as_habit(review, found, int(of_period(review, array_of(ledger.events, "time")).sum()))


def hours_against_clock(review: Review) -> Iterator[Finding]:
    ledger, excess_h = review.ledger, _excess_h(review)
    mistimed = _mistimed(review, excess_h)
    differs = (excess_h != 0) & ~mistimed & ~np.roll(mistimed, 1) & ~_gaps(review, excess_h)
    by_zone: list[Finding] = []
    others: list[Finding] = []
    for position, row in events_where(ledger, differs):
        hours, claimed_h = review.hours[position], row.Time_Since_Previous_Report
        is_zone = abs(excess_h[position]) <= _CLOCK_CHANGE_H + 1e-6
        if is_zone:
            cause = "A change of the ship's clocks would explain it: times must be in UTC."
        elif claimed_h > hours:
            cause = "It overlaps the report before. Check the time, and that no fuel or distance is in both."
        else:
            cause = "Check the time, and that no report is missing."
        message = f"The row says {claimed_h:g} h, and the clock {hours:.1f} h, which is used. {cause}"
        stake_t = fuel_t(ledger, position) * in_doubt(claimed_h, hours)
        values = {"reported": claimed_h, "expected": hours, "unit": "h", "at_stake_t": stake_t}
        (by_zone if is_zone else others).append(finding_at(row, catalogue.HOURS, "warning", message, **values))
    yield from as_habit(review, by_zone)
    yield from as_habit(review, others, int(of_period(review, array_of(ledger.events, "time")).sum()))


def first_row_figures(review: Review) -> Iterator[Finding]:
    row = Row(review.ledger.events, 0)
    if row.Time_Since_Previous_Report > 0 or row.Distance > 0:
        message = "The first row only opens the records: its distance and fuel are not counted. Add the row before it."
        yield finding_at(row, catalogue.FIRST_ROW, "note", message)


CHECKS = (
    days_without_records,
    records_outside_the_log,
    *dates.CHECKS,
    long_intervals,
    mistyped_times,
    hours_against_clock,
    first_row_figures,
)
