"""Method C: flow meters."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from mrv.arrays import Array, Indices, Mask, Times, runs, totals
from mrv.errors import Fault, InputError, quoted
from mrv.findings import catalogue
from mrv.ledger.corrections import current_rows, is_rising
from mrv.ledger.inputs.gathering import LedgerInputs
from mrv.ledger.inputs.outages import meter_factors
from mrv.ledger.measuring.densities import SOURCES, densities, source_names, with_idle_followers
from mrv.ledger.measuring.measured import Measured, blank_periods, cite, merge_steps, with_evidence
from mrv.ledger.measuring.readings import MeterReadings
from mrv.ledger.measuring.unit_changes import series_by_unit
from mrv.measurement import lng
from mrv.measurement.meters import KG_PER_UNIT, M3_PER_UNIT, REFERENCE_TEMPERATURE_C, counter_increase, stray_readings
from mrv.records.fuels import BLEND
from mrv.records.named_blends import named_blend
from mrv.records.settings.ship import Meter
from mrv.times import hours_between, moment, spoken


@dataclass(frozen=True)
class MeterFlow:
    """What one meter measured while it counted in one unit. A step is the time between two readings."""

    meter: Meter
    fuels: frozenset[str]  # all that it has been read on
    measured: Measured  # negative for a line that leads fuel back
    readings: MeterReadings
    increase: Array  # of the counter in each step; NaN where it is not known
    step_t: Array  # the same in tonnes, with the sign of `measured`


def meter_flows(inputs: LedgerInputs, edges: Times) -> list[MeterFlow]:
    """Return each meter's flow. Its periods are merged, but not across any of the `edges`."""
    all_readings = MeterReadings.from_records(inputs.records.meters, inputs.fuels)
    meters = {meter.id: meter for meter in inputs.ship.meters}
    meter_number, names = pd.factorize(all_readings.instrument)
    flows = []
    for number, name in enumerate(names):
        readings = _current_readings(inputs, all_readings.take(meter_number == number))
        if not len(readings):
            continue
        for meter, series in series_by_unit(inputs.records, meters[name], readings):
            series, increase = _increases(inputs, meter, series)
            flows.append(flow_of(inputs, meter, series, increase, edges))
    return flows


def _current_readings(inputs: LedgerInputs, readings: MeterReadings) -> MeterReadings:
    """Put one meter's readings in order of time, without those that are replaced or that say nothing."""
    if not is_rising(readings.time):
        # At a replacement, the old counter's last reading and the new one's first may share a time.
        rows = inputs.records.meters.loc[readings.record]
        current = current_rows(rows, [readings.time, readings.is_new], inputs.findings)
        readings = readings.take(current[np.lexsort([readings.is_new[current], readings.time[current]])])
    is_blank = np.isnan(readings.counter) & ~readings.is_failed & ~readings.is_new
    if is_blank.any():
        return readings.take(~is_blank)
    return readings


def flow_of(inputs: LedgerInputs, meter: Meter, readings: MeterReadings, increase: Array, edges: Times) -> MeterFlow:
    """Turn a counter's increases into periods with tonnes."""
    times = readings.time
    calibrated = increase * meter_factors(inputs.records, meter.id, times)
    t_per_unit, source, is_estimate = _unit_mass(inputs, meter, readings, np.append(False, increase > 0))
    step_t = calibrated * t_per_unit[1:]
    if meter.line != "supply":
        step_t = -step_t
    nitrogen_t = step_t * _nitrogen_fraction(inputs, readings)[1:]

    steps = np.flatnonzero(~np.isnan(increase) & (times[1:] > times[:-1]))
    closing = steps + 1  # The reading that closes a step gives its fuel and its density.
    fuel_number, codes = pd.factorize(readings.fuel)
    period, first, last = merge_steps(edges, times[steps], times[closing], fuel_number[closing], is_estimate[closing])
    periods = replace(
        blank_periods(times[steps[first]], times[closing[last]], "C", consumer=meter.source, instrument=meter.id),
        fuel=readings.fuel[closing[first]],
        tonnes=totals(period, (step_t - nitrogen_t)[steps], len(first)),
        density_source=source_names(np.bitwise_or.reduceat(source[closing], first)),
        estimate=is_estimate[closing[first]],
    )
    if inputs.ship.plan.deduct_nitrogen:
        periods = replace(periods, nitrogen_t=totals(period, nitrogen_t[steps], len(first)))
    citations = [
        cite("meters", np.arange(len(first)), readings.record[steps[first]]),
        cite("meters", period, readings.record[closing]),
    ]
    fuels = _with_components(inputs, set(codes))
    return MeterFlow(meter, fuels, with_evidence(periods, citations), readings, increase, step_t)


def _with_components(inputs: LedgerInputs, codes: set[str]) -> frozenset[str]:
    """Add each blend's components. The log may book a metered blend under those, and they must not count twice."""
    fuels = set(codes)
    if BLEND in codes:
        fuels.update(inputs.blends.fuel)
    for blend in filter(None, map(named_blend, codes)):
        fuels.update(blend.shares)
    return frozenset(fuels)


def _increases(inputs: LedgerInputs, meter: Meter, readings: MeterReadings) -> tuple[MeterReadings, Array]:
    """Return the readings that can be used, and the increase in each step between them, or NaN."""
    increase, has_fallen = _steps(meter, readings)
    if has_fallen.any():
        readings = _without_stray_readings(inputs, meter, readings, has_fallen)
        increase, has_fallen = _steps(meter, readings)
    times = readings.time
    for first, last in runs(np.isnan(increase) & (times[1:] > times[:-1])):
        start, end = times[first], times[last + 1]
        message = f"Meter {quoted(meter.id)} measured nothing from {spoken(start)} to {spoken(end)}."
        if has_fallen[first]:
            message += ' The counter fell. If it was replaced, mark its first reading "new".'
        first_event, last_event = (np.searchsorted(inputs.times, [start, end], "right") - 1).tolist()
        inputs.add_finding(
            inputs.place_of("meters", readings.record[first + 1]),
            catalogue.METER_GAP,
            "warning",
            message,
            subject=meter.id,
            at_stake_t=inputs.logged_t(first_event, last_event),
            span=(moment(start), moment(end)),
        )
    return readings, increase


def _steps(meter: Meter, readings: MeterReadings) -> tuple[Array, Mask]:
    """Return the increase in each step, and mark the steps in which the counter fell with no reason given."""
    counter = np.where(readings.is_failed, np.nan, readings.counter)
    increase = counter_increase(counter, hours_between(readings.time[:-1], readings.time[1:]), meter.rollover)
    is_declared_gap = np.isnan(counter[1:]) | np.isnan(counter[:-1]) | readings.is_new[1:]
    return np.where(is_declared_gap, np.nan, increase), np.isnan(increase) & ~is_declared_gap


def _without_stray_readings(
    inputs: LedgerInputs, meter: Meter, readings: MeterReadings, has_fallen: Mask
) -> MeterReadings:
    is_stray = stray_readings(readings.counter, has_fallen) & ~readings.is_new & ~np.roll(readings.is_new, -1)
    # Where the counter falls in the next step too, it has turned round, and no single reading is wrong.
    falls_twice = has_fallen[:-1] & has_fallen[1:]
    is_stray &= ~np.append(falls_twice, [False, False]) & ~np.append([False, False], falls_twice)
    for first, _ in runs(is_stray):
        message = (
            f"Meter {quoted(meter.id)} runs backwards around this reading, while the readings before and after agree. "
            "The flow between those two is used. Check the reading."
        )
        inputs.add_finding(
            inputs.place_of("meters", readings.record[first]),
            catalogue.METER_READING,
            "warning",
            message,
            subject=meter.id,
            reported=readings.counter[first],
            expected=readings.counter[[first - 1, first + 1]].mean(),
            unit=meter.unit,
        )
    return readings.take(~is_stray)


def _unit_mass(
    inputs: LedgerInputs, meter: Meter, readings: MeterReadings, has_flow: Mask
) -> tuple[Array, Indices, Mask]:
    """Return the tonnes in one unit of the counter, the density's source, and whether it is an estimate."""
    count = len(readings)
    if meter.unit in KG_PER_UNIT:
        return np.full(count, KG_PER_UNIT[meter.unit] / 1000), np.zeros(count, np.intp), np.zeros(count, bool)
    if meter.unit in REFERENCE_TEMPERATURE_C:
        conditions = REFERENCE_TEMPERATURE_C[meter.unit], lng.STANDARD_PRESSURE_BAR
        vapour_kg_m3 = lng.vapour_density_kg_m3(*conditions, _molar_mass_kg_kmol(inputs, readings))
        return vapour_kg_m3 / 1000, np.full(count, SOURCES["vapour"]), np.zeros(count, bool)
    # With no density of its own, methane in a meter is vapour. A delivery note's density is the liquid's.
    lacks_density = np.isnan(readings.density_15_t_m3) & np.isnan(readings.observed_density_t_m3)
    is_vapour = _is_methane(inputs, readings) & lacks_density & has_flow
    liquid = densities(inputs, readings, has_flow & ~is_vapour)
    t_per_m3, source = liquid.t_per_m3, liquid.source
    if is_vapour.any():
        _refuse_unknown_conditions(inputs, readings, is_vapour, lacks_density)
        molar_mass_kg_kmol = _molar_mass_kg_kmol(inputs, readings)
        vapour_kg_m3 = lng.vapour_density_kg_m3(readings.temperature_c, readings.pressure_bar, molar_mass_kg_kmol)
        t_per_m3 = np.where(is_vapour, vapour_kg_m3 / 1000, t_per_m3)
        source = np.where(is_vapour, SOURCES["vapour"], source)
    return t_per_m3 * M3_PER_UNIT[meter.unit], source, liquid.estimate


def _is_methane(inputs: LedgerInputs, readings: MeterReadings) -> Mask:
    fuel_number, codes = pd.factorize(readings.fuel)
    return np.array([inputs.fuels[code].form == "methane" for code in codes], dtype=bool)[fuel_number]


def _refuse_unknown_conditions(
    inputs: LedgerInputs, readings: MeterReadings, is_vapour: Mask, lacks_density: Mask
) -> None:
    cause = "a volume of gas needs its temperature and absolute pressure, or a density."
    faults = []
    for column, values in (("Temperature_C", readings.temperature_c), ("Pressure_bar", readings.pressure_bar)):
        is_unknown = is_vapour & np.isnan(values)
        if not is_unknown.any():
            continue
        is_unknown = with_idle_followers(is_unknown, lacks_density & np.isnan(values), readings.fuel)
        rows = inputs.records.meters.loc[readings.record[is_unknown]]
        faults += [Fault(file, cause, row, column) for file, row in zip(rows["file"], rows["row"], strict=True)]
    if faults:
        raise InputError(faults)


def _molar_mass_kg_kmol(inputs: LedgerInputs, readings: MeterReadings) -> Array:
    """Return the row's molar mass, else the plan's, else that of methane with the row's nitrogen."""
    nitrogen_mol_pct = np.nan_to_num(readings.nitrogen_mol_pct)
    mixture_kg_kmol = lng.molar_mass_kg_kmol({"CH4": 100 - nitrogen_mol_pct, "N2": nitrogen_mol_pct})
    default_kg_kmol = inputs.ship.plan.vapour_molar_mass_kg_kmol or mixture_kg_kmol
    return np.where(np.isnan(readings.molar_mass_kg_kmol), default_kg_kmol, readings.molar_mass_kg_kmol)


def _nitrogen_fraction(inputs: LedgerInputs, readings: MeterReadings) -> Array:
    """Return the share of each reading's mass that the plan deducts as nitrogen."""
    if not inputs.ship.plan.deduct_nitrogen:
        return np.zeros(len(readings))
    fraction = lng.nitrogen_mass_fraction(readings.nitrogen_mol_pct, _molar_mass_kg_kmol(inputs, readings))
    return np.where(_is_methane(inputs, readings), np.minimum(np.nan_to_num(fraction), 1.0), 0.0)


def meter_positions(flows: list[MeterFlow]) -> list[list[MeterFlow]]:
    """Group one source's meters by their position. A meter that takes over on the same line has the same position."""
    positions: list[list[MeterFlow]] = []
    for flow in sorted(flows, key=lambda flow: flow.readings.time[0]):
        for position in positions:
            previous = position[-1]
            if previous.meter.line == flow.meter.line and previous.readings.time[-1] <= flow.readings.time[0]:
                position.append(flow)
                break
        else:
            positions.append([flow])
    return positions
