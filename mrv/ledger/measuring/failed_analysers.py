"""Exhaust readings that have plainly failed: they show no exhaust, or never change, while the source runs."""

import numpy as np

from mrv.arrays import Array, Mask, Times, runs, sums_between
from mrv.errors import quoted
from mrv.findings import catalogue
from mrv.ledger.factors import FactorTable
from mrv.ledger.measuring.log_witness import LogWitness
from mrv.ledger.measuring.readings import ExhaustReadings
from mrv.records.fuels import is_blend
from mrv.times import hours_between, moment, spoken

_AIR_CO2_PCT = 0.2  # An analyser that draws air shows less than this.
_LEAST_CO2_T = 1.5
_FEWEST_FROZEN_ROWS, _SHORTEST_FROZEN_H = 4, 24.0
_ROUGH_CO2_PER_TONNE = 3  # This is near enough to say how much fuel is at stake.


def failed_rows(log: LogWitness, source: str, readings: ExhaustReadings, start: Times, co2_t: Array) -> Mask:
    """Mark the readings of one source that the log contradicts, and add a finding for each run of them."""
    end = readings.time
    has_failed = np.zeros(len(end), bool)
    is_dead = (co2_t == 0) | (readings.co2_pct < _AIR_CO2_PCT)
    spans = np.array([*runs(is_dead), *_frozen_runs(readings, start, is_dead)], np.intp).reshape(-1, 2)
    if not len(spans):
        return has_failed
    opened, closed = log.rows_within(start[spans[:, 0]], end[spans[:, 1]])
    measured_t = sums_between(end, co2_t, opened, closed)
    logged_t = log.between(_logged_co2_t(log, source), opened, closed)
    if log.burnt_t(source).any():
        slack_t = np.maximum(log.inputs.ship.checks.drift_pct / 100 * logged_t, _LEAST_CO2_T)
        is_too_high = (measured_t > logged_t + slack_t) & log.is_complete(opened, closed)
        is_wrong = (measured_t < logged_t - slack_t) | is_too_high
        # A fuel with little carbon gives little CO2, which is no failure.
        is_wrong &= ~is_dead[spans[:, 0]] | (measured_t < logged_t / 2)
    else:
        is_wrong = log.must_have_run(source, opened, closed)
    for (first, last), logged_co2_t in zip(spans[is_wrong].tolist(), logged_t[is_wrong], strict=True):
        has_failed[first : last + 1] = True
        symptom = "no exhaust" if is_dead[first] else "the same values"
        message = (
            f"The readings of {quoted(source)} show {symptom} from {spoken(start[first])} to {spoken(end[last])}, "
            "which does not fit the log. This time is a data gap, and the next best record stands in. "
            "Check the analyser."
        )
        log.inputs.add_finding(
            log.inputs.place_of("exhaust", readings.record[first]),
            catalogue.EXHAUST_STUCK,
            "warning",
            message,
            subject=source,
            span=(moment(start[first]), moment(end[last])),
            at_stake_t=logged_co2_t / _ROUGH_CO2_PER_TONNE,
        )
    return has_failed


def _frozen_runs(readings: ExhaustReadings, start: Times, is_dead: Mask) -> list[tuple[int, int]]:
    """Return the first and last row of each long run in which neither the flow nor the CO2 changes."""
    flow, co2_pct = np.fmax(readings.flow_nm3_h, readings.flow_m3_h), readings.co2_pct
    repeats = np.append(False, (co2_pct[1:] == co2_pct[:-1]) & (flow[1:] == flow[:-1])) & ~is_dead
    frozen = []
    for first, last in runs(repeats):
        # Readings that were never different are too coarse to show a failure.
        has_enough_rows = _FEWEST_FROZEN_ROWS <= last - first + 1 < len(readings) - 1
        if has_enough_rows and hours_between(start[first], readings.time[last]) >= _SHORTEST_FROZEN_H:
            frozen.append((first, last))
    return frozen


def _logged_co2_t(log: LogWitness, source: str) -> Array:
    """Return for each event the CO2 of the fuel that the log gives for this source."""
    factors = FactorTable(log.inputs.law, log.inputs.ship.plan, moment(log.times[-1]).date())
    co2_t = np.zeros(len(log.times))
    for fuel in set(log.consumption.fuel):
        # A blend is of oils, whose factors are near enough to this one for finding a failure.
        factor = factors.of("HFO" if is_blend(fuel) else fuel, log.sources[source]).emitted("co2")
        co2_t += log.burnt_t(source, [fuel]) * factor
    return co2_t
