"""Checks on flow meters."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import Any

import numpy as np
import pandas as pd

from mrv.arrays import Array, Indices, Times, runs, totals
from mrv.checks.review import Review
from mrv.checks.rows import as_habit, of_period, once
from mrv.errors import quoted
from mrv.findings import Finding, catalogue, finding_at
from mrv.findings.check import Severity
from mrv.frames import array_of
from mrv.ledger import Ledger
from mrv.ledger.inputs.deliveries import delivered_until_t
from mrv.records.settings.ship import Meter
from mrv.times import moment, spoken

_FALLS_OF_A_REVERSAL = 3
_DAYS_IN_A_MONTH = 30.44
_STRETCH, _ONE_ROUND = np.timedelta64(30, "D"), np.timedelta64(30, "m")
_GAUGING_ERROR_T, _GAUGING_ERROR_OF_STOCK = 2.0, 0.01  # of two stocktakes


@dataclass(frozen=True)
class _Counter:
    meter: Meter
    rows: Indices  # positions in the table of readings
    times: Times
    readings: Array


@once
def _counters(review: Review) -> list[_Counter]:
    table = review.ledger.records.meters
    if table.empty:
        return []
    times, readings = array_of(table, "time"), array_of(table, "Reading")
    usable = ~np.isnan(readings) & (array_of(table, "Status") != "failed")
    meters, counters = {meter.id: meter for meter in review.ship.meters}, []
    for name, rows in table.groupby("Meter", sort=False).indices.items():
        if len(rows := rows[usable[rows]]):
            rows = rows[np.argsort(times[rows], kind="stable")]
            counters.append(_Counter(meters[name], rows, times[rows], readings[rows]))
    return counters


def _between(ledger: Ledger, by_interval: Array, start: Times, end: Times) -> Array:
    """The sum of an interval's figure between pairs of times, cutting intervals by time."""
    edges = np.append(array_of(ledger.intervals, "start")[:1], array_of(ledger.intervals, "end")).astype(start.dtype)
    so_far = np.append(0.0, np.cumsum(by_interval))
    opening, closing = (np.interp(at.astype(np.int64), edges.astype(np.int64), so_far) for at in (start, end))
    return closing - opening


def _by_interval_t(ledger: Ledger, rows: pd.DataFrame) -> Array:
    return totals(array_of(rows, "interval", np.intp), array_of(rows, "tonnes", np.float64), len(ledger.intervals))


def reversed_counters(review: Review) -> Iterator[Finding]:
    """One fall is a roll-over, a new counter or a misreading, which the ledger deals with."""
    ledger = review.ledger
    for counter in _counters(review) if len(ledger.intervals) else ():
        steps = np.diff(counter.readings)
        moves = np.flatnonzero((steps != 0) & of_period(review, counter.times[1:]))
        found = []
        for first, last in (run for run in runs(steps[moves] < 0) if run[1] - run[0] + 1 >= _FALLS_OF_A_REVERSAL):
            meter, opening, closing = counter.meter, moves[first], moves[last] + 1
            logged_t = _by_interval_t(ledger, ledger.logged[ledger.logged.consumer == meter.source])
            message = (
                f"Meter {quoted(meter.id)} counts down, from {counter.readings[opening]:.10g} to "
                f"{counter.readings[closing]:.10g} on {spoken(counter.times[closing])}, so it measures nothing. "
                "Check that it is fitted the right way round, and that the readings are this meter's."
            )
            stake_t = float(_between(ledger, logged_t, counter.times[[opening]], counter.times[[closing]])[0])
            row = ledger.records.meters.iloc[counter.rows[opening + 1]]
            values = {"subject": meter.id, "reported": row.Reading, "unit": meter.unit, "at_stake_t": stake_t}
            values["span"] = moment(counter.times[opening]), moment(counter.times[closing])
            found.append(finding_at(row, catalogue.METER_REVERSED, "warning", message, "Reading", **values))
        yield from as_habit(review, found)


def _uncalibrated(review: Review, meter: Meter) -> Iterator[tuple[date, date, Severity]]:
    """From the last valid day to the next calibration. Only the stated due date gives a warning."""
    lasts = timedelta(days=round(min(review.limits.calibration_months, 1200) * _DAYS_IN_A_MONTH))
    days, due = sorted(meter.calibrated), meter.calibration_due
    for done, renewed in zip(days, [*days[1:], date.max], strict=False):
        is_stated = due is not None and done < due <= renewed
        if not is_stated and renewed - done > lasts:
            yield done + lasts, renewed, "note"
    if due:
        yield due, min((day for day in days if day >= due), default=date.max), "warning"


def overdue_calibration(review: Review) -> Iterator[Finding]:
    ledger, period = review.ledger, review.period
    if not any(meter.calibrated or meter.calibration_due for meter in review.ship.meters):
        return
    # Each report is told once. A single entry is told only if it is the first one overdue.
    since = period.start if period.end - period.start > timedelta(days=1) else datetime.min
    for counter in _counters(review):
        meter = counter.meter
        for due, renewed, severity in _uncalibrated(review, meter):
            start, end = max(datetime.combine(due, time.max), since), min(datetime.combine(renewed, time()), period.end)
            late = np.flatnonzero((counter.times >= np.datetime64(start)) & (counter.times < np.datetime64(end)))
            if len(late):
                own = ledger.measurements[ledger.measurements.instrument == meter.id]
                metered_t = float(own.tonnes[(own.end >= start) & (own.end < end)].abs().sum())
                basis = f", {review.limits.calibration_months:g} months after the last" * (severity == "note")
                message = (
                    f"Meter {quoted(meter.id)} was due for calibration on {due.day} {due:%b %Y}{basis}, and has "
                    f"measured {metered_t:.1f} t from here without it. Have it calibrated, and enter the day and "
                    "the next due date."
                )
                row = ledger.records.meters.iloc[counter.rows[late[0]]]
                stake_t = metered_t * review.limits.meters_pct / 100
                yield finding_at(
                    row, catalogue.CALIBRATION_OVERDUE, severity, message, subject=meter.id, at_stake_t=stake_t
                )


def _stretch_ends(review: Review) -> Times:
    """Ends of sounding rounds, about a month apart, from when every tank has been read."""
    ledger, period = review.ledger, review.period
    times, logged = np.unique(ledger.tank_readings.time.to_numpy()), ledger.events.time.to_numpy()
    all_read = np.datetime64(ledger.tank_readings.groupby("tank").time.min().max())
    usable = np.append(np.diff(times) > _ONE_ROUND, True) & (times >= max(all_read, logged[0])) & (times <= logged[-1])
    times = times[usable & of_period(review, times)]
    if len(times) < 2:
        return times
    marks = np.arange(times[-1], np.datetime64(period.start), -_STRETCH)
    return np.unique(np.append(times[0], times[np.searchsorted(times, marks)]))


def _sounded_t(ledger: Ledger, fuel: str, times: Times) -> Array:
    """The stock at each time. A tank that is not read keeps its last mass."""
    readings = ledger.tank_readings
    held_t = (readings.tonnes * (readings.fuel == fuel)).groupby([readings.tank, readings.time]).mean()
    levels = (tank.droplevel(0) for _, tank in held_t.groupby(level=0))
    return np.sum([tank.to_numpy()[np.searchsorted(tank.index, times, "right") - 1] for tank in levels], axis=0)


def against_soundings(review: Review) -> Iterator[Finding]:
    """By stretches of about a month, since a day's difference is lost in the error of gauging."""
    ledger = review.ledger
    if not len(ledger.tank_readings) or ledger.records.meters.empty or len(ends := _stretch_ends(review)) < 2:
        return
    metered, start, end = ledger.parts[ledger.parts.method == "C"], ends[:-1], ends[1:]
    for fuel in sorted(set(metered.fuel.unique()) & set(ledger.tank_readings.fuel.unique())):
        stock_t = _sounded_t(ledger, fuel, ends)
        sounded_t = np.diff(delivered_until_t(ledger.deliveries[ledger.deliveries.fuel == fuel], ends) - stock_t)
        counted_t, metered_t = (
            _between(ledger, _by_interval_t(ledger, parts[parts.fuel == fuel]), start, end)
            for parts in (ledger.parts, metered)
        )
        error_t = _GAUGING_ERROR_T + _GAUGING_ERROR_OF_STOCK * np.maximum(stock_t[:-1], stock_t[1:])
        error_t += np.abs(metered_t) * review.limits.meters_pct / 100
        for sign in (1, -1):
            for first, last in runs((counted_t - sounded_t) * sign > error_t):
                sums_t = counted_t[first : last + 1].sum(), sounded_t[first : last + 1].sum()
                yield _difference(fuel, start[first], end[last], *sums_t)


def _difference(fuel: str, start: np.datetime64, end: np.datetime64, counted_t: float, sounded_t: float) -> Finding:
    message = (
        f"From {spoken(start)} to here the meters give {counted_t:.1f} t of {fuel}, with any "
        f"consumers that have none, and the soundings {sounded_t:.1f} t. The meters' figure counts. "
        "Check the delivery notes, the meters' calibration, and any bypass or return line."
    )
    values: dict[str, Any] = {"reported": counted_t, "expected": sounded_t, "unit": "t"}
    values |= {"at_stake_t": abs(counted_t - sounded_t), "span": (moment(start), moment(end))}
    return Finding(catalogue.METERS_AGAINST_SOUNDINGS, "warning", message, moment(end), subject=fuel, **values)


CHECKS = (reversed_counters, overdue_calibration, against_soundings)
