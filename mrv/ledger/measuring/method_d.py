"""Method D: gases measured in the exhaust."""

from dataclasses import replace

import numpy as np

from mrv.arrays import Array, Times, runs, totals
from mrv.errors import quoted
from mrv.findings import catalogue
from mrv.grouping import rows_of_groups
from mrv.ledger.corrections import corrected
from mrv.ledger.inputs.gathering import LedgerInputs
from mrv.ledger.measuring.failed_analysers import failed_rows
from mrv.ledger.measuring.log_witness import LogWitness
from mrv.ledger.measuring.measured import Measured, blank_periods, cite, merge_steps, with_evidence
from mrv.ledger.measuring.readings import ExhaustReadings
from mrv.measurement.exhaust import gas_flow_t_h, normal_flow_nm3_h
from mrv.times import hours_between, moment, spoken

_OUTAGE_IN_USUAL_STEPS = 3
_LONGEST_DURATION_H = 24 * 366
# A duration that is rounded to hundredths of an hour leaves some seconds over, which are no outage.
_ROUNDING = np.timedelta64(20, "s")


def exhaust_gases(inputs: LedgerInputs, edges: Times, log: LogWitness | None = None) -> dict[str, Measured]:
    """Return the tonnes of each gas, by source. A gas that was not measured in a period is NaN there.

    With `log`, the readings that it contradicts are left out.
    """
    rows = corrected(inputs.records.exhaust, ["time", "Source"], inputs.findings)
    all_readings = ExhaustReadings.from_records(rows, inputs.fuels)
    by_source = {}
    for of_source in rows_of_groups(all_readings.instrument):
        readings = all_readings.take(of_source)
        source = readings.instrument[0]
        by_source[source] = _measure(inputs, source, readings, edges, log)
    return by_source


def _measure(
    inputs: LedgerInputs, source: str, readings: ExhaustReadings, edges: Times, log: LogWitness | None
) -> Measured:
    start, end = _starts(readings), readings.time
    _remark_on_gaps(inputs, source, readings, start)
    hours = hours_between(start, end)
    co2_t = _flow_t_h(readings, "co2", readings.co2_pct * 1e-2) * hours
    ch4_t = _flow_t_h(readings, "ch4", readings.ch4_ppm * 1e-6) * hours
    n2o_t = _flow_t_h(readings, "n2o", readings.n2o_ppm * 1e-6) * hours

    is_sound = hours > 0
    if log is not None:
        is_sound &= ~failed_rows(log, source, readings, start, co2_t)
    steps = np.flatnonzero(is_sound)
    is_unmeasured = [np.isnan(gas_t[steps]) for gas_t in (co2_t, ch4_t, n2o_t)]
    period, first, last = merge_steps(edges, start[steps], end[steps], readings.fuel[steps], *is_unmeasured)
    periods = replace(
        blank_periods(start[steps[first]], end[steps[last]], "D", consumer=source),
        fuel=readings.fuel[steps[first]],
        co2_t=totals(period, co2_t[steps], len(first)),
        ch4_t=totals(period, ch4_t[steps], len(first)),
        n2o_t=totals(period, n2o_t[steps], len(first)),
    )
    return with_evidence(periods, [cite("exhaust", period, readings.record[steps])])


def _flow_t_h(readings: ExhaustReadings, gas: str, fraction: Array) -> Array:
    """Return the flow of one gas, of which the exhaust holds this `fraction` by volume."""
    if np.isnan(fraction).all():
        return fraction
    from_stack_nm3_h = normal_flow_nm3_h(readings.flow_m3_h, readings.temperature_c, readings.pressure_bar)
    flow_nm3_h = np.where(np.isnan(readings.flow_nm3_h), from_stack_nm3_h, readings.flow_nm3_h)
    fraction = np.where(flow_nm3_h == 0, 0.0, fraction)  # A stopped engine needs no analysis.
    return gas_flow_t_h(gas, flow_nm3_h, fraction, np.nan_to_num(readings.water_pct) / 100)


def _starts(readings: ExhaustReadings) -> Times:
    """Return when each row begins: its duration before it, or else at the row before, but never across an outage."""
    end = readings.time
    step_s = np.diff(end).astype(np.float64)
    usual_s = np.median(step_s) if len(step_s) else 0.0
    implied_s = np.append(0.0, np.where(step_s > _OUTAGE_IN_USUAL_STEPS * usual_s, usual_s, step_s))
    stated_s = np.minimum(readings.duration_h, _LONGEST_DURATION_H) * 3600
    start = end - np.round(np.where(np.isnan(stated_s), implied_s, stated_s)).astype("timedelta64[s]")
    start[1:] = np.where(start[1:] - end[:-1] < _ROUNDING, end[:-1], start[1:])
    return start


def _remark_on_gaps(inputs: LedgerInputs, source: str, readings: ExhaustReadings, start: Times) -> None:
    end = readings.time
    for first, last in runs(start[1:] > end[:-1]):
        message = (
            f"The exhaust of {quoted(source)} was not measured from {spoken(end[first])} to "
            f"{spoken(start[first + 1])}. If this row is the mean over that time too, give its duration."
        )
        place = inputs.place_of("exhaust", readings.record[first + 1])
        span = moment(end[first]), moment(start[last + 1])
        inputs.add_finding(place, catalogue.EXHAUST_GAP, "warning", message, subject=source, span=span)
