"""Checks on consumption that need no model."""

from collections.abc import Iterator

import numpy as np

from mrv.arrays import runs, totals, totals_if_given
from mrv.checks.review import Review
from mrv.errors import quoted
from mrv.findings import Finding, catalogue, finding_at
from mrv.grouping import group_numbers
from mrv.records.labels import column_label
from mrv.times import moment

_ROUNDING_T = 0.01


def check_returned_fuel(review: Review) -> Iterator[Finding]:
    """Find an interval in which, by the meters, more fuel came back from a consumer than went to it."""
    if not review.ledger.is_direct.any():
        return
    entries = review.ledger.entries
    for entry in np.flatnonzero((entries.tonnes < -review.thresholds.least_fuel_t) & (entries.method == "C")):
        consumer, tonnes = entries.consumer[entry], entries.tonnes[entry]
        message = (
            f"{-tonnes:.1f} t more {entries.fuel[entry]} came back from {quoted(consumer)} than went to it. "
            "Check its meters."
        )
        yield Finding(
            catalogue.RETURN_ABOVE_SUPPLY,
            "error",
            message,
            moment(entries.end[entry]),
            subject=consumer,
            reported=tonnes,
            unit="t",
            at_stake_t=-tonnes,
        )


def check_rows_without_fuel(review: Review) -> Iterator[Finding]:
    """Find rows under way with no fuel figures, between two stocktakes. The total is right, but their share is not."""
    ledger = review.ledger
    intervals, parts, logged = ledger.intervals, ledger.parts, ledger.logged
    is_blank = (intervals.distance_nm > 0) & (intervals.share > 0)
    is_blank[logged.interval] = False
    if not len(logged) or not is_blank.any():
        return
    is_shared_by_log = np.append(ledger.measurements.logged_t > 0, False)[parts.measurement]
    is_blank[parts.interval[~is_shared_by_log]] = False
    shared_t = ledger.by_interval(parts, parts.tonnes)
    for first, last in runs(is_blank):
        tonnes = float(shared_t[first : last + 1].sum())
        message = (
            f"The ship sailed, but no fuel is logged. At the rates of the reports nearby, {tonnes:.1f} t of the fuel "
            "between the two stocktakes is counted here. Enter the figures."
        )
        span = moment(intervals.start[first]), moment(intervals.end[last])
        place = review.place(intervals.event[first])
        yield finding_at(place, catalogue.FUEL_NOT_LOGGED, "warning", message, at_stake_t=tonnes, span=span)


def check_instruments_against_log(review: Review) -> Iterator[Finding]:
    """Compare each source's instruments with the log. Readings need not fall on the log's times, so sums are used."""
    ledger = review.ledger
    measured_sources = set(ledger.measurements.consumer.tolist()) - {""}
    if measured_sources:
        for source_id in sorted(measured_sources.intersection(ledger.logged.consumer.tolist())):
            yield from _compare_by_leg_and_stay(review, source_id)


def _compare_by_leg_and_stay(review: Review, source_id: str) -> Iterator[Finding]:
    ledger, thresholds = review.ledger, review.thresholds
    intervals = ledger.intervals
    logged = ledger.logged.take(ledger.logged.consumer == source_id)
    counted = ledger.entries.take(ledger.entries.consumer == source_id)
    # A stretch is one stay, or the leg between two stays.
    stretch_of_interval = np.cumsum(np.diff(intervals.stay, prepend=-2) != 0)
    stretch_count = stretch_of_interval[-1] + 1
    logged_t = totals(stretch_of_interval[logged.interval], logged.tonnes, stretch_count)
    counted_t = totals(stretch_of_interval[counted.interval], counted.tonnes, stretch_count)
    difference_t = np.abs(counted_t - logged_t)
    slack_t = thresholds.least_fuel_t + thresholds.log_error_pct / 100 * np.abs(logged_t)
    with_fuel = np.concatenate([logged.interval, counted.interval])
    for stretch in np.flatnonzero(difference_t > slack_t):
        within = with_fuel[stretch_of_interval[with_fuel] == stretch]
        message = (
            f"In the leg or stay up to this report, {quoted(source_id)} used {counted_t[stretch]:.1f} t by its "
            f"instruments, but {logged_t[stretch]:.1f} t by the log. The instruments' figure counts. "
            "Check their readings."
        )
        yield finding_at(
            review.place(intervals.event[within.max()]),
            catalogue.INSTRUMENTS_AGAINST_LOG,
            "warning",
            message,
            subject=source_id,
            reported=float(logged_t[stretch]),
            expected=float(counted_t[stretch]),
            unit="t",
            at_stake_t=float(difference_t[stretch]),
            span=(moment(intervals.start[within.min()]), moment(intervals.end[within.max()])),
        )


def check_shares(review: Review) -> Iterator[Finding]:
    """Find a row whose fuel for cargo heating, cargo pumps and dynamic positioning is above its consumption."""
    figures, event_count = review.ledger.figures, len(review.events)
    is_share = figures.role == "share"
    if not is_share.any():
        return
    shares_t = totals_if_given(figures.event[is_share], figures.tonnes[is_share], event_count)
    consumption_t = totals_if_given(
        figures.event[figures.is_consumption], figures.tonnes[figures.is_consumption], event_count
    )
    for event in np.flatnonzero(shares_t > consumption_t + _ROUNDING_T):
        message = (
            "The fuel for cargo heating, cargo pumps and dynamic positioning is a part of the report's consumption, "
            "but here it is more than that consumption. Check the figures."
        )
        yield finding_at(review.place(event), catalogue.SHARE_ABOVE_TOTAL, "warning", message)


def check_fuel_given_twice(review: Review) -> Iterator[Finding]:
    """Find, once for each consumer and fuel, a row that gives the fuel both by its type and by its delivery note."""
    figures = review.ledger.figures
    if not (figures.batch != "").any():
        return
    is_in_period = review.period.holds(review.events.time)[figures.event]
    figures = figures.take((figures.role != "share") & (figures.tonnes > 0) & is_in_period)
    group = group_numbers(figures.event, figures.user, figures.fuel)
    is_by_note = figures.batch != ""
    reported = set()
    for by_note in np.flatnonzero(is_by_note & np.isin(group, group[~is_by_note])):
        user, fuel = figures.user[by_note], figures.fuel[by_note]
        if (user, fuel) in reported:
            continue
        reported.add((user, fuel))
        by_type = np.argmax(~is_by_note & (group == group[by_note]))
        message = (
            f'{fuel} is given both in "{column_label(figures.column[by_note])}" and in '
            f'"{column_label(figures.column[by_type])}", here and perhaps later. '
            "The tonnes differ, so the two are added. If they are the same fuel, keep only one."
        )
        yield finding_at(review.place(figures.event[by_note]), catalogue.TWO_SCHEMES, "warning", message)


CHECKS = (
    check_returned_fuel,
    check_rows_without_fuel,
    check_instruments_against_log,
    check_shares,
    check_fuel_given_twice,
)
