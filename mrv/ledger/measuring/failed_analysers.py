"""Exhaust readings that have plainly failed: they show no exhaust, or never change, while the source runs."""

import numpy as np
import pandas as pd

from mrv.arrays import Array, Mask, Times, runs
from mrv.errors import quoted
from mrv.findings import catalogue, finding_at
from mrv.frames import array_of
from mrv.ledger.factors import FactorTable
from mrv.ledger.measuring.log_witness import LogWitness, between
from mrv.records.fuels import is_blend
from mrv.times import hours_between, moment, spoken

_AIR_CO2_PCT = 0.2  # an analyser that draws air shows less
_LEAST_CO2_T = 1.5
_FEWEST_FROZEN_ROWS, _SHORTEST_FROZEN_H = 4, 24.0


def failed_rows(log: LogWitness, source: str, readings: pd.DataFrame, start: Times, co2_t: Array) -> Mask:
    end, co2_pct = array_of(readings, "time"), array_of(readings, "CO2_pct")
    has_failed = np.zeros(len(end), bool)
    is_dead = (co2_t == 0) | (co2_pct < _AIR_CO2_PCT)
    flow = np.fmax(array_of(readings, "Flow_Nm3_h"), array_of(readings, "Flow_m3_h"))
    repeats = np.append(False, (co2_pct[1:] == co2_pct[:-1]) & (flow[1:] == flow[:-1])) & ~is_dead
    frozen = [
        (first, last)
        for first, last in runs(repeats)
        # Readings that were never different are too coarse to show a failure.
        if _FEWEST_FROZEN_ROWS <= last - first + 1 < len(end) - 1
        and hours_between(start[first], end[last]) >= _SHORTEST_FROZEN_H
    ]
    spans = np.array([*runs(is_dead), *frozen], np.intp).reshape(-1, 2)
    if not len(spans):
        return has_failed
    opened, closed = log.rows_within(start[spans[:, 0]], end[spans[:, 1]])
    measured_t = between(end, co2_t, opened, closed)
    logged_t = between(log.times, _logged_co2_t(log, source), opened, closed)
    if log.burnt_t(source).any():
        slack_t = np.maximum(log.work.ship.checks.drift_pct / 100 * logged_t, _LEAST_CO2_T)
        is_too_high = (measured_t > logged_t + slack_t) & log.is_complete(opened, closed)
        is_wrong = (measured_t < logged_t - slack_t) | is_too_high
        # A fuel with little carbon gives little CO2, which is no failure.
        is_wrong &= ~is_dead[spans[:, 0]] | (measured_t < logged_t / 2)
    else:
        is_wrong = log.must_have_run(source, opened, closed)
    for (first, last), stake_t in zip(spans[is_wrong].tolist(), logged_t[is_wrong] / 3, strict=True):
        has_failed[first : last + 1] = True
        sign = "no exhaust" if is_dead[first] else "the same values"
        message = (
            f"The readings of {quoted(source)} show {sign} from {spoken(start[first])} to {spoken(end[last])}, which "
            "does not fit the log. This time is a data gap, and the next best record stands in. Check the analyser."
        )
        span = moment(start[first]), moment(end[last])
        log.work.findings.append(
            finding_at(
                readings.iloc[first],
                catalogue.EXHAUST_STUCK,
                "warning",
                message,
                subject=source,
                span=span,
                at_stake_t=stake_t,
            )
        )
    return has_failed


def _logged_co2_t(log: LogWitness, source: str) -> Array:
    work = log.work
    factors = FactorTable(work.law, work.ship.plan, moment(work.times[-1]).date())
    co2_t = np.zeros(len(log.times))
    for fuel in set(array_of(log.consumption, "fuel")):
        # A blend is of oils, whose factors are near enough to this one for finding a failure.
        factor = factors.of("HFO" if is_blend(fuel) else fuel, log.sources[source]).emitted("co2")
        co2_t += log.burnt_t(source, [fuel]) * factor
    return co2_t
