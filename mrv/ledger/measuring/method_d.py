"""Method D: gases measured in the exhaust."""

import numpy as np
import pandas as pd

from mrv.arrays import Times, runs, totals
from mrv.errors import quoted
from mrv.findings import catalogue, finding_at
from mrv.ledger.corrections import corrected
from mrv.ledger.inputs.gathering import Workings
from mrv.ledger.measuring.failed_analysers import failed_rows
from mrv.ledger.measuring.log_witness import LogWitness
from mrv.ledger.measuring.measured import Measured, cite, measured, merge_within
from mrv.measurement.exhaust import gas_flow_t_h, normal_flow_nm3_h
from mrv.records.log.fuel import fuel_codes
from mrv.times import hours_between, moment, spoken

_CONCENTRATIONS = {"co2": ("CO2_pct", 1e-2), "ch4": ("CH4_ppm", 1e-6), "n2o": ("N2O_ppm", 1e-6)}
_OUTAGE_IN_USUAL_STEPS = 3


def exhaust_gases(work: Workings, edges: Times, log: LogWitness | None = None) -> dict[str, Measured]:
    """Tonnes of each gas, by source. A gas that was not measured in a period is NaN there.

    With `log`, readings that it contradicts are left out.
    """
    table = corrected(work.records.exhaust, ["time", "Source"], work.findings)
    return {source: _gases(work, source, readings, edges, log) for source, readings in table.groupby("Source")}


def _gases(work: Workings, source: str, readings: pd.DataFrame, edges: Times, log: LogWitness | None) -> Measured:
    end = readings.time.to_numpy()
    start = _starts(work, source, readings)
    in_stack_nm3_h = normal_flow_nm3_h(readings.Flow_m3_h, readings.Temperature_C, readings.Pressure_bar)
    flow_nm3_h = np.where(readings.Flow_Nm3_h.notna(), readings.Flow_Nm3_h, in_stack_nm3_h)
    water, hours = np.nan_to_num(readings.H2O_pct.to_numpy()) / 100, hours_between(start, end)
    gases_t = {}
    for gas, (column, unit) in _CONCENTRATIONS.items():
        fraction = readings[column].to_numpy() * unit
        if not np.isnan(fraction).all():
            fraction = np.where(flow_nm3_h == 0, 0.0, fraction)  # a stopped engine needs no analysis
        gases_t[gas] = gas_flow_t_h(gas, flow_nm3_h, fraction, water) * hours

    is_sound = hours > 0
    if log is not None:
        is_sound &= ~failed_rows(log, source, readings, start, gases_t["co2"])
    steps = np.flatnonzero(is_sound)
    fuel = fuel_codes(readings.Fuel_Type, work.fuels)[steps]
    unmeasured = [np.isnan(tonnes[steps]) for tonnes in gases_t.values()]
    group, first, last = merge_within(edges, start[steps], end[steps], fuel, *unmeasured)
    return measured(
        start[steps][first],
        end[steps][last],
        [cite("exhaust", group, readings.index[steps])],
        method="D",
        fuel=fuel[first],
        consumer=source,
        **{f"{gas}_t": totals(group, tonnes[steps], len(first)) for gas, tonnes in gases_t.items()},
    )


def _starts(work: Workings, source: str, readings: pd.DataFrame) -> Times:
    """A row is the mean over Duration_h, or else since the row before; but it never bridges an outage."""
    end = readings.time.to_numpy()
    step_s = np.diff(end).astype(np.float64)
    usual_s = np.median(step_s) if len(step_s) else 0.0
    implied_s = np.append(0.0, np.where(step_s > _OUTAGE_IN_USUAL_STEPS * usual_s, usual_s, step_s))
    stated_s = np.minimum(readings.Duration_h.to_numpy(), 24 * 366) * 3600
    start = end - np.round(np.where(np.isnan(stated_s), implied_s, stated_s)).astype("timedelta64[s]")
    start[1:] = np.maximum(start[1:], end[:-1])
    # A duration rounded to hundredths of an hour leaves seconds over, which are no outage.
    start[1:] = np.where(start[1:] - end[:-1] < np.timedelta64(20, "s"), end[:-1], start[1:])
    for first, last in runs(start[1:] > end[:-1]):
        message = (
            f"The exhaust of {quoted(source)} was not measured from {spoken(end[first])} to "
            f"{spoken(start[first + 1])}. "
            "If this row is the mean over that time too, give its Duration_h."
        )
        row, span = readings.iloc[first + 1], (moment(end[first]), moment(start[last + 1]))
        work.findings.append(finding_at(row, catalogue.EXHAUST_GAP, "warning", message, subject=source, span=span))
    return start
