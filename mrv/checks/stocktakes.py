"""Checks that the stock was taken at the times that methods A and B call for."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mrv.arrays import Array, Times, distinct_times
from mrv.checks.habits import merge_habits_by, merge_if_habit
from mrv.checks.review import Review, cached_per_review
from mrv.findings import Finding, catalogue, finding_at
from mrv.findings.check import Check, Severity
from mrv.law.ports import port_label
from mrv.ledger import Ledger
from mrv.times import hours_between, spoken

_LEAST_SHARED_T = 1.0


class _Method(NamedTuple):
    letter: str
    reading: str  # This is the method's word for taking the stock.
    check: Check


_METHOD_A = _Method("A", "stocktake", catalogue.STOCKTAKE_MISSING)
_METHOD_B = _Method("B", "sounding", catalogue.SOUNDING_MISSING)


@cached_per_review
def _reading_times(review: Review) -> dict[_Method, dict[str, Times]]:
    """Return, by method and fuel, when the stock was taken. A back-up method owes no readings, and is left out."""
    parts, measurements = review.ledger.parts, review.ledger.measurements
    is_used = np.isin(np.arange(len(measurements)), parts.measurement[~parts.estimate])
    times: dict[_Method, dict[str, Times]] = {_METHOD_A: {}, _METHOD_B: {}}
    for method, by_fuel in times.items():
        is_of_method = measurements.method == method.letter
        for fuel in sorted(set(measurements.fuel[is_used & is_of_method])):
            rows = is_of_method & (measurements.fuel == fuel)
            by_fuel[fuel] = distinct_times(measurements.start[rows], measurements.end[rows])
    return times


def _unmeasured_t(review: Review, fuel: str, readings: Times, times: Times) -> Array:
    """Return the fuel that has to be shared out across each time because it has no reading. It is 0 if it has one."""
    following = np.searchsorted(readings, times).clip(1, len(readings) - 1)
    previous_reading, next_reading = readings[following - 1], readings[following]
    nearest_h = np.minimum(hours_between(previous_reading, times), hours_between(times, next_reading))
    lacks_reading = nearest_h > review.thresholds.reading_within_h
    if not lacks_reading.any():
        return np.zeros(len(times))
    until_previous_t, until_now_t, until_next_t = _burnt_until_t(
        review.ledger, fuel, np.array([previous_reading, times, next_reading])
    )
    shared_t = np.minimum(until_now_t - until_previous_t, until_next_t - until_now_t)
    return np.where(lacks_reading & (shared_t > _LEAST_SHARED_T), shared_t, 0.0)


def _burnt_until_t(ledger: Ledger, fuel: str, times: Times) -> Array:
    """Return what was burnt until each time by the log, or by the ledger if the log has no figures."""
    burnt = ledger.logged if len(ledger.logged) else ledger.parts
    burnt = burnt.take(burnt.fuel == fuel)
    running_t = np.append(0.0, ledger.by_interval(burnt, burnt.tonnes).cumsum())
    return running_t[np.searchsorted(ledger.intervals.end, times, "right")]


def check_readings_at_calls(review: Review) -> Iterator[Finding]:
    """Find a port of call without a reading. Methods A and B measure a voyage only if it has one at each end."""
    stays = review.ledger.stays
    calls = np.flatnonzero(stays.is_call & ~np.isnat(stays.arrival) & ~np.isnat(stays.departure))
    arrivals, departures = stays.first_event[calls], stays.last_event[calls]
    touches_period = review.is_in_period[arrivals].any() or review.is_in_period[departures].any()
    if review.ship.plan.per_voyage_exemption or not touches_period:
        return
    for method in (_METHOD_A, _METHOD_B):
        on_arrival = _unmeasured_by_fuel_t(review, method, review.events.time[arrivals])
        on_departure = _unmeasured_by_fuel_t(review, method, review.events.time[departures])
        findings = []
        for call in sorted(on_arrival.keys() | on_departure.keys()):
            severity: Severity = "note"
            if call not in on_arrival:
                when, event, fuels_t = "departure", departures[call], on_departure[call]
            elif call not in on_departure:
                when, event, fuels_t = "arrival", arrivals[call], on_arrival[call]
            else:
                when, event, fuels_t = "arrival or departure", arrivals[call], on_arrival[call]
                # Annex I B asks for stocktakes. Only the guidance asks for soundings at the ends of a stay.
                if method is _METHOD_A:
                    severity = "warning"
            message = (
                f"There is no {method.reading} of {' or '.join(fuels_t)} on {when} at "
                f"{port_label(stays.port[calls[call]])}, so the fuel before and after is shared out in proportion. "
                f"Method {method.letter} needs one at both ends of a stay."
            )
            at_stake_t = sum(fuels_t.values()) * review.thresholds.log_error_pct / 100
            findings.append(finding_at(review.place(event), method.check, severity, message, at_stake_t=at_stake_t))
        yield from merge_habits_by(review, findings, "severity")


def _unmeasured_by_fuel_t(review: Review, method: _Method, times: Times) -> dict[int, dict[str, float]]:
    """Return the tonnes by fuel for each of the times, by its position, at which a fuel has no reading."""
    by_position: dict[int, dict[str, float]] = defaultdict(dict)
    for fuel, readings in _reading_times(review)[method].items():
        tonnes = _unmeasured_t(review, fuel, readings, times)
        for position in np.flatnonzero(tonnes).tolist():
            by_position[position][fuel] = float(tonnes[position])
    return by_position


def check_readings_at_deliveries(review: Review) -> Iterator[Finding]:
    """Find a delivery with no reading near it. Under method A, a stocktake on leaving the port will do."""
    deliveries, times = review.ledger.deliveries, review.events.time
    if review.ship.plan.per_voyage_exemption or not review.in_period(deliveries.time).any():
        return
    is_at_sea = review.is_at_sea[np.searchsorted(times, deliveries.time).clip(max=len(times) - 1)]
    yield from _unconfirmed_deliveries(review, _METHOD_A, np.flatnonzero(is_at_sea), "note")
    yield from _unconfirmed_deliveries(review, _METHOD_B, np.arange(len(deliveries)), "warning")


def _unconfirmed_deliveries(review: Review, method: _Method, rows: np.ndarray, severity: Severity) -> list[Finding]:
    deliveries, thresholds = review.ledger.deliveries, review.thresholds
    findings = []
    for fuel, readings in _reading_times(review)[method].items():
        of_fuel = rows[deliveries.fuel[rows] == fuel]
        for row in of_fuel[_unmeasured_t(review, fuel, readings, deliveries.time[of_fuel]) > 0]:
            message = (
                f"There is no {method.reading} of {fuel} within {thresholds.reading_within_h:g} h of this delivery, so "
                f"nothing on board confirms its {deliveries.tonnes[row]:.1f} t. Method {method.letter} needs one."
            )
            note = review.ledger.records.bunkers.loc[deliveries.record[row]]
            at_stake_t = abs(deliveries.tonnes[row]) * thresholds.delivery_pct / 100
            findings.append(finding_at(note, method.check, severity, message, subject=fuel, at_stake_t=at_stake_t))
    return merge_if_habit(review, findings)


def check_daily_soundings(review: Review) -> Iterator[Finding]:
    """Find a day at sea with no sounding under method B. A tank that is not in use need not be sounded."""
    readings, times = review.ledger.tank_readings, review.events.time
    if not len(readings) or not _reading_times(review)[_METHOD_B]:
        return
    sounded = distinct_times(readings.time)
    running_sea_h = np.nancumsum(np.where(review.is_at_sea, review.hours, 0.0))
    sea_h = np.diff(np.interp(sounded.astype(times.dtype).astype(np.int64), times.astype(np.int64), running_sea_h))
    findings = []
    for gap in np.flatnonzero(sea_h > review.thresholds.sounding_interval_h):
        first, after_last = np.searchsorted(times, sounded[gap : gap + 2], "right")
        message = (
            f"No tank was sounded from {spoken(sounded[gap])} to {spoken(sounded[gap + 1])}, with {sea_h[gap]:.0f} h "
            "at sea. Method B needs soundings every day at sea. Add them if they were taken."
        )
        finding = finding_at(
            review.place(min(first, len(times) - 1)),
            catalogue.SOUNDING_MISSING,
            "warning",
            message,
            subject="daily",
            reported=sea_h[gap],
            expected=24.0,
            unit="h",
            at_stake_t=review.fuel_t(first, after_last - 1) * review.thresholds.log_error_pct / 100,
        )
        findings.append(finding)
    yield from merge_if_habit(review, findings)


CHECKS = (check_readings_at_calls, check_readings_at_deliveries, check_daily_soundings)
