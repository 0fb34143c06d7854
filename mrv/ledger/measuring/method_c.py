"""Method C: flow meters."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from mrv.arrays import Array, Indices, Mask, Times, runs, totals
from mrv.errors import Fault, InputError, quoted
from mrv.findings import catalogue, finding_at
from mrv.frames import array_of, rows_where
from mrv.ledger.corrections import corrected
from mrv.ledger.inputs.gathering import Workings
from mrv.ledger.inputs.outages import meter_factors
from mrv.ledger.measuring.densities import SOURCES, densities, source_names
from mrv.ledger.measuring.measured import Measured, cite, measured, merge_within
from mrv.ledger.measuring.unit_changes import in_one_unit_each
from mrv.measurement import lng
from mrv.measurement.meters import KG_PER_UNIT, M3_PER_UNIT, REFERENCE_TEMPERATURE_C, counter_increase, stray_readings
from mrv.records.fuels import BLEND
from mrv.records.log.fuel import fuel_codes
from mrv.records.named_blends import named_blend
from mrv.records.settings.ship import Meter
from mrv.times import hours_between, moment, spoken


@dataclass(frozen=True)
class Metered:
    meter: Meter
    fuels: frozenset[str]  # all that it has been read on
    first: np.datetime64
    last: np.datetime64
    measured: Measured  # negative for a line that leads fuel back
    readings: pd.DataFrame
    increase: Array  # of the counter, in each step between the readings; NaN where it is not known
    step_t: Array  # the same in tonnes, with the sign of `measured`


def meter_flows(work: Workings, edges: Times) -> list[Metered]:
    table = work.records.meters
    flows = []
    for name, rows in table.groupby("Meter", sort=False).indices.items():
        meter = next(meter for meter in work.ship.meters if meter.id == name)
        readings = table.iloc[rows]
        # At a replacement, the old counter's last reading and the new one's first may share a time.
        readings = corrected(readings.assign(new=array_of(readings, "Status") == "new"), ["time", "new"], work.findings)
        if readings.new.any():
            readings = readings.sort_values(["time", "new"], kind="stable")
        if (failed := array_of(readings, "Status") == "failed").any() or readings.Reading.hasnans:
            readings = readings[readings.Reading.notna() | failed | readings.new]
        if len(readings):
            readings = readings.assign(fuel=fuel_codes(readings.Fuel_Type, work.fuels))
            for counter, series in in_one_unit_each(work.records, meter, readings):
                flows.append(flow_of(work, counter, *_increases(work, counter, series), edges))
    return flows


def flow_of(work: Workings, meter: Meter, readings: pd.DataFrame, increase: Array, edges: Times) -> Metered:
    times = array_of(readings, "time")
    calibrated = increase * meter_factors(work.records, meter.id, times)
    t_per_unit, source, estimate = _unit_mass(work, meter, readings, np.append(False, increase > 0))
    tonnes = calibrated * t_per_unit[1:] * (1.0 if meter.line == "supply" else -1.0)
    nitrogen_t = tonnes * _nitrogen_fraction(work, readings)[1:]

    steps = np.flatnonzero(~np.isnan(increase) & (times[1:] > times[:-1]))
    fuel, codes = pd.factorize(readings.fuel)
    start, end, fuel, estimate = times[steps], times[steps + 1], fuel[steps + 1], estimate[steps + 1]
    group, first, last = merge_within(edges, start, end, fuel, estimate)
    records = readings.index.to_numpy()
    flow = measured(
        start[first],
        end[last],
        [cite("meters", np.arange(len(first)), records[steps[first]]), cite("meters", group, records[steps + 1])],
        method="C",
        fuel=np.asarray(codes, dtype=object)[fuel[first]],
        consumer=meter.source,
        instrument=meter.id,
        tonnes=totals(group, (tonnes - nitrogen_t)[steps], len(first)),
        nitrogen_t=totals(group, nitrogen_t[steps], len(first)) if work.ship.plan.deduct_nitrogen else np.nan,
        density_source=source_names(np.bitwise_or.reduceat(source[steps + 1], first)),
        estimate=estimate[first],
    )
    # The log may book a metered blend under its components, which must not count a second time.
    components = list(work.deliveries.blends.fuel) if BLEND in codes else []
    components += [fuel for blend in filter(None, map(named_blend, codes)) for fuel in blend.shares]
    return Metered(meter, frozenset([*codes, *components]), times[0], times[-1], flow, readings, increase, tonnes)


def _increases(work: Workings, meter: Meter, readings: pd.DataFrame) -> tuple[pd.DataFrame, Array]:
    """The readings that can be used, and the increase up to each but the first: NaN where it is not known."""

    def steps(rows: pd.DataFrame) -> tuple[Array, Mask]:
        times, failed = array_of(rows, "time"), array_of(rows, "Status") == "failed"
        counter = np.where(failed, np.nan, array_of(rows, "Reading"))
        increase = counter_increase(counter, hours_between(times[:-1], times[1:]), meter.rollover)
        declared = np.isnan(counter[1:]) | np.isnan(counter[:-1]) | array_of(rows, "new")[1:]
        return np.where(declared, np.nan, increase), np.isnan(increase) & ~declared

    increase, fell = steps(readings)
    if fell.any():
        is_new = readings.new.to_numpy()
        stray = stray_readings(readings.Reading.to_numpy(), fell) & ~is_new & ~np.roll(is_new, -1)
        # Where the counter falls in the next step too, it has turned round, and no single reading is wrong.
        falls_twice = fell[:-1] & fell[1:]
        stray &= ~np.append(falls_twice, [False, False]) & ~np.append([False, False], falls_twice)
        for first, _ in runs(stray):
            message = (
                f"Meter {quoted(meter.id)} runs backwards around this reading, while its neighbours agree. "
                "The flow between those is used. Check the reading."
            )
            around = readings.Reading.to_numpy()[[first - 1, first + 1]]
            values = {"reported": readings.Reading.iloc[first], "expected": around.mean(), "unit": meter.unit}
            work.findings.append(
                finding_at(
                    readings.iloc[first], catalogue.METER_READING, "warning", message, subject=meter.id, **values
                )
            )
        readings = readings[~stray]
        increase, fell = steps(readings)
    times = array_of(readings, "time")
    for first, last in runs(np.isnan(increase) & (times[1:] > times[:-1])):
        advice = ' The counter fell: if it was replaced, mark its first reading "new".' if fell[first] else ""
        message = f"Meter {quoted(meter.id)} measured nothing from {spoken(times[first])} to {spoken(times[last + 1])}."
        events = np.searchsorted(work.times, times[[first, last + 1]], "right") - 1
        details: dict[str, Any] = {"subject": meter.id, "at_stake_t": work.logged_t(*events.tolist())}
        details["span"] = moment(times[first]), moment(times[last + 1])
        work.findings.append(
            finding_at(readings.iloc[first + 1], catalogue.METER_GAP, "warning", message + advice, **details)
        )
    return readings, increase


def _unit_mass(work: Workings, meter: Meter, readings: pd.DataFrame, flowed: Mask) -> tuple[Array, Indices, Mask]:
    """Tonnes in one unit of the counter, with the density's source and whether it is an estimate."""
    count = len(readings)
    if meter.unit in KG_PER_UNIT:
        return np.full(count, KG_PER_UNIT[meter.unit] / 1000), np.zeros(count, np.intp), np.zeros(count, bool)
    if meter.unit in REFERENCE_TEMPERATURE_C:
        conditions = REFERENCE_TEMPERATURE_C[meter.unit], lng.STANDARD_PRESSURE_BAR
        vapour_kg_m3 = lng.vapour_density_kg_m3(*conditions, _molar_mass_kg_kmol(work, readings))
        return vapour_kg_m3 / 1000, np.full(count, SOURCES["vapour"]), np.zeros(count, bool)
    # With no density of its own, methane in a meter is vapour; a delivery note's density is the liquid's.
    is_vapour = (
        _is_methane(work, readings) & (readings.Density_At_15dg.isna() & readings.Density_Observed.isna()).to_numpy()
    )
    found = densities(work, readings, flowed & ~is_vapour)
    t_per_m3, source = found.t_per_m3, found.source
    if is_vapour.any():
        _refuse_unknown_conditions(readings[is_vapour & flowed])
        state = readings.Temperature_C.to_numpy(), readings.Pressure_bar.to_numpy(), _molar_mass_kg_kmol(work, readings)
        t_per_m3 = np.where(is_vapour & flowed, lng.vapour_density_kg_m3(*state) / 1000, t_per_m3)
        source = np.where(is_vapour & flowed, SOURCES["vapour"], source)
    return t_per_m3 * M3_PER_UNIT[meter.unit], source, found.estimate


def _is_methane(work: Workings, readings: pd.DataFrame) -> Mask:
    positions, codes = pd.factorize(readings.fuel)
    return np.array([work.fuels[code].form == "methane" for code in codes], dtype=bool)[positions]


def _refuse_unknown_conditions(readings: pd.DataFrame) -> None:
    cause = "a volume of gas needs its temperature and absolute pressure, or a density."
    faults = [
        Fault(row.file, cause, row.row, column)
        for column in ("Temperature_C", "Pressure_bar")
        for row in rows_where(readings, readings[column].isna())
    ]
    if faults:
        raise InputError(faults)


def _molar_mass_kg_kmol(work: Workings, readings: pd.DataFrame) -> Array:
    """The row's, else the plan's, else that of methane with the row's nitrogen."""
    nitrogen_mol_pct = np.nan_to_num(readings.N2_mol_pct.to_numpy())
    mixture = lng.molar_mass_kg_kmol({"CH4": 100 - nitrogen_mol_pct, "N2": nitrogen_mol_pct})
    given = readings.Molar_Mass_kg_kmol.to_numpy()
    return np.where(np.isnan(given), work.ship.plan.vapour_molar_mass_kg_kmol or mixture, given)


def _nitrogen_fraction(work: Workings, readings: pd.DataFrame) -> Array:
    if not work.ship.plan.deduct_nitrogen:
        return np.zeros(len(readings))
    fraction = lng.nitrogen_mass_fraction(readings.N2_mol_pct.to_numpy(), _molar_mass_kg_kmol(work, readings))
    return np.where(_is_methane(work, readings), np.minimum(np.nan_to_num(fraction), 1.0), 0.0)


def meter_positions(flows: list[Metered]) -> list[list[Metered]]:
    """Meters of one source in chains: one that takes over on the same line is the same position's successor."""
    positions: list[list[Metered]] = []
    for flow in sorted(flows, key=lambda flow: flow.first):
        vacant = (
            chain for chain in positions if chain[-1].meter.line == flow.meter.line and chain[-1].last <= flow.first
        )
        if (chain := next(vacant, None)) is None:
            positions.append([flow])
        else:
            chain.append(flow)
    return positions
