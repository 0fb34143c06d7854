"""Checks on flow meters."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

import numpy as np
import pandas as pd

from mrv.arrays import Array, Indices, Times, runs
from mrv.checks.habits import merge_if_habit
from mrv.checks.review import Position, Review, cached_per_review
from mrv.errors import quoted
from mrv.findings import Finding, catalogue, finding_at
from mrv.findings.check import Severity
from mrv.ledger import Ledger
from mrv.ledger.fuel_tables import FuelUse
from mrv.records.settings.ship import Meter
from mrv.times import moment, spoken

_FALLS_OF_A_REVERSAL = 3
_DAYS_IN_A_MONTH = 30.44
_MOST_MONTHS = 1200  # A longer time would overflow the calendar.


@dataclass(frozen=True)
class _Counter:
    """One meter's usable readings, in order of time."""

    meter: Meter
    rows: Indices  # These are positions in the table of readings.
    times: Times
    readings: Array


class _Lapse(NamedTuple):
    """The time from a meter's last valid day to its next calibration."""

    due: date
    renewed: date
    is_stated: bool  # The set-up states the due date. Otherwise it follows from the last calibration.


@cached_per_review
def _counters(review: Review) -> list[_Counter]:
    table = review.ledger.records.meters
    if not len(table):
        return []
    times, readings = table["time"].to_numpy(), table["Reading"].to_numpy()
    is_usable = ~np.isnan(readings) & (table["Status"].to_numpy() != "failed")
    meters = {meter.id: meter for meter in review.ship.meters}
    counters = []
    meter_of_row, meter_ids = pd.factorize(table["Meter"].to_numpy())
    for number, meter_id in enumerate(meter_ids):
        rows = np.flatnonzero(is_usable & (meter_of_row == number))
        if len(rows):
            rows = rows[np.argsort(times[rows], kind="stable")]
            counters.append(_Counter(meters[meter_id], rows, times[rows], readings[rows]))
    return counters


def used_between_t(ledger: Ledger, used: FuelUse, times: Times) -> Array:
    """Return the fuel from each of the times to the next. An interval's fuel is spread evenly over its time."""
    intervals = ledger.intervals
    edges = np.append(intervals.start[:1], intervals.end).astype(times.dtype)
    running_t = np.append(0.0, np.cumsum(ledger.by_interval(used, used.tonnes)))
    return np.diff(np.interp(times.astype(np.int64), edges.astype(np.int64), running_t))


def check_reversed_counters(review: Review) -> Iterator[Finding]:
    """Find a counter that falls again and again. The ledger deals with a single fall, such as a roll-over."""
    if not len(review.ledger.intervals):
        return
    for counter in _counters(review):
        steps = np.diff(counter.readings)
        moves = np.flatnonzero((steps != 0) & review.in_period(counter.times[1:]))
        findings = []
        for first, last in runs(steps[moves] < 0):
            if last - first + 1 >= _FALLS_OF_A_REVERSAL:
                findings.append(_reversal_finding(review.ledger, counter, moves[first], moves[last] + 1))
        yield from merge_if_habit(review, findings)


def _reversal_finding(ledger: Ledger, counter: _Counter, opening: Position, closing: Position) -> Finding:
    meter = counter.meter
    logged = ledger.logged.take(ledger.logged.consumer == meter.source)
    message = (
        f"Meter {quoted(meter.id)} counts down, from {counter.readings[opening]:.10g} to "
        f"{counter.readings[closing]:.10g} on {spoken(counter.times[closing])}, so it measures nothing. "
        "Check that it is fitted the right way round, and that the readings belong to this meter."
    )
    return finding_at(
        ledger.records.meters.iloc[counter.rows[opening + 1]],
        catalogue.METER_REVERSED,
        "warning",
        message,
        "Reading",
        subject=meter.id,
        reported=counter.readings[opening + 1],
        unit=meter.unit,
        at_stake_t=float(used_between_t(ledger, logged, counter.times[np.array([opening, closing])])[0]),
        span=(moment(counter.times[opening]), moment(counter.times[closing])),
    )


def check_calibration(review: Review) -> Iterator[Finding]:
    """Find the first reading of each meter after its calibration was due."""
    period = review.period
    if not any(meter.calibrated or meter.calibration_due for meter in review.ship.meters):
        return
    # Each report has the finding once. A single record that is being entered has it only if it is the first overdue.
    since = period.start if period.end - period.start > timedelta(days=1) else datetime.min
    for counter in _counters(review):
        for lapse in _lapses(review, counter.meter):
            start = np.datetime64(max(datetime.combine(lapse.due, time.max), since))
            end = np.datetime64(min(datetime.combine(lapse.renewed, time.min), period.end))
            late_rows = counter.rows[(counter.times >= start) & (counter.times < end)]
            if len(late_rows):
                measurements = review.ledger.measurements
                is_late = (measurements.end >= start) & (measurements.end < end)
                late_t = measurements.tonnes[is_late & (measurements.instrument == counter.meter.id)]
                yield _overdue_finding(review, counter.meter, lapse, late_rows[0], float(np.nansum(np.abs(late_t))))


def _lapses(review: Review, meter: Meter) -> Iterator[_Lapse]:
    validity = timedelta(days=round(min(review.thresholds.calibration_months, _MOST_MONTHS) * _DAYS_IN_A_MONTH))
    days, due = sorted(meter.calibrated), meter.calibration_due
    for calibrated, renewed in zip(days, [*days[1:], date.max], strict=False):
        has_stated_due_date = due is not None and calibrated < due <= renewed
        if not has_stated_due_date and renewed - calibrated > validity:
            yield _Lapse(calibrated + validity, renewed, is_stated=False)
    if due:
        yield _Lapse(due, min((day for day in days if day >= due), default=date.max), is_stated=True)


def _overdue_finding(review: Review, meter: Meter, lapse: _Lapse, row: Position, metered_t: float) -> Finding:
    when = f"on {lapse.due.day} {lapse.due:%b %Y}"
    severity: Severity = "warning"
    if not lapse.is_stated:
        when += f", {review.thresholds.calibration_months:g} months after the last one"
        severity = "note"
    message = (
        f"Meter {quoted(meter.id)} was due for calibration {when}. From this reading on, it has measured "
        f"{metered_t:.1f} t without one. Have it calibrated, and enter that day and the next due date."
    )
    return finding_at(
        review.ledger.records.meters.iloc[row],
        catalogue.CALIBRATION_OVERDUE,
        severity,
        message,
        subject=meter.id,
        at_stake_t=metered_t * review.thresholds.meters_pct / 100,
    )


CHECKS = (check_reversed_counters, check_calibration)
