"""Tonnes in an observed cubic metre at each reading of one tank or meter, and where that density came from."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mrv.arrays import Array, Indices, Mask, last_marked, runs
from mrv.errors import Fault, InputError
from mrv.findings import catalogue, finding_at
from mrv.frames import array_of
from mrv.ledger.inputs.gathering import Workings
from mrv.measurement import density
from mrv.records.readings import sample_density_15_kg_m3

# One bit for each source, so that a figure made of several readings can name them all.
SOURCES = {"on_board": 1, "supplier": 2, "laboratory": 4, "standard": 8, "mixture": 16, "vapour": 32, "composition": 64}
_FILLED_ABOVE = 1.02  # a smaller rise is gauging error or expansion


def source_names(bits: Indices) -> np.ndarray:
    distinct, positions = np.unique(bits, return_inverse=True)
    names = [", ".join(name.replace("_", " ") for name, bit in SOURCES.items() if bit & some) for some in distinct]
    return np.array(names, dtype=object)[positions]


@dataclass(frozen=True)
class Densities:
    density_15_kg_m3: Array
    volume_correction: Array
    t_per_m3: Array
    source: Indices
    estimate: Mask


def densities(work: Workings, readings: pd.DataFrame, needed: Mask, tank_m3: Array | None = None) -> Densities:
    """`readings` are in order of time and have a `fuel` column. `tank_m3` is given for a tank, whose contents mix."""
    plan = work.ship.plan
    fuel, codes = pd.factorize(readings.fuel)
    is_gas = np.array([work.fuels[code].is_liquefied_gas for code in codes], dtype=bool)[fuel]
    standard = _standard_densities(work)
    standard_t_m3 = np.array([standard.get(code, np.nan) for code in codes], dtype=np.float64)[fuel]

    temperature_c = readings.Temperature_C
    borrowed = temperature_c.isna().to_numpy() & ~is_gas
    if borrowed.any():
        temperature_c = temperature_c.groupby(fuel).ffill().groupby(fuel).bfill()
    density_kg_m3, source = _own(work, readings, is_gas)
    if np.isnan(density_kg_m3[needed]).any():
        if tank_m3 is None:
            _fill_for_meter(work, readings, density_kg_m3, source)
        else:
            _fill_for_tank(work, readings, tank_m3, temperature_c.to_numpy(), density_kg_m3, source)

    correction = np.ones(len(readings))
    oil = ~is_gas & needed
    correction[oil] = density.volume_correction(density_kg_m3[oil], temperature_c.to_numpy()[oil])
    t_per_m3 = correction * density.tonnes_per_m3(density_kg_m3, in_air=plan.mass_basis == "air")
    t_per_m3 = np.where(is_gas, density_kg_m3 / 1000, t_per_m3)  # LNG is stated in vacuum

    by_plan = ~np.isnan(standard_t_m3) & (plan.density == "standard")
    by_standard = by_plan | np.isnan(t_per_m3)
    t_per_m3 = np.where(by_standard, standard_t_m3, t_per_m3)
    estimate = needed & ~by_plan & (by_standard | borrowed)
    _refuse(readings[needed & np.isnan(t_per_m3)], density_kg_m3[needed & np.isnan(t_per_m3)])
    _remark(work, readings, estimate, needed)
    return Densities(
        np.where(by_standard, np.nan, density_kg_m3),
        np.where(by_standard, np.nan, correction),
        np.where(needed, t_per_m3, 0.0),
        np.where(by_standard, SOURCES["standard"], source) * needed,
        estimate,
    )


def _standard_densities(work: Workings) -> dict[str | None, float]:
    name = "eu_mrv.standard_density_t_m3"
    own = {work.fuels.code(fuel): value for fuel, value in work.ship.plan.standard_density_t_m3.items()}
    return work.law.value(name, work.law.since(name)) | own


def _own(work: Workings, readings: pd.DataFrame, is_gas: Mask) -> tuple[Array, Indices]:
    """The density on the row itself. A liquefied gas has none at 15 °C, so its figure is taken as observed."""
    stated_kg_m3, observed_kg_m3 = (
        array_of(readings, "Density_At_15dg") * 1000,
        array_of(readings, "Density_Observed") * 1000,
    )
    sampled = ~np.isnan(observed_kg_m3) & (np.isnan(stated_kg_m3) | is_gas)
    sample_kg_m3 = np.where(is_gas, observed_kg_m3, sample_density_15_kg_m3(readings, sampled & ~is_gas))
    usual = SOURCES["supplier" if work.ship.plan.density == "standard" else work.ship.plan.density]
    positions, names = pd.factorize(readings.Density_Source)
    named = np.array([SOURCES.get(name, 0) for name in names], dtype=np.intp)[positions]
    source = np.where(named > 0, named, np.where(sampled, SOURCES["on_board"], usual))
    return np.where(sampled, sample_kg_m3, stated_kg_m3), source


def _receipts(work: Workings, fuel: str) -> pd.DataFrame:
    notes = work.deliveries.of(fuel)
    notes = notes[(notes.tonnes > 0) & notes.density_15_kg_m3.notna()]
    return notes.assign(source=np.where(notes.from_laboratory, SOURCES["laboratory"], SOURCES["supplier"]))


def _fill_for_meter(work: Workings, readings: pd.DataFrame, density_kg_m3: Array, source: Indices) -> None:
    """The newest density known for the fuel, from an earlier reading or from a delivery note."""
    times = readings.time.to_numpy()
    for fuel, rows in readings.groupby("fuel").indices.items():
        notes, known, blank = _receipts(work, fuel), *(rows[np.isnan(density_kg_m3[rows]) == want] for want in (0, 1))
        # A reading is of fuel that flowed before it, so a note of the same minute is too late for it.
        known_at = np.concatenate([times[known], notes.time.to_numpy() + np.timedelta64(1, "s")])
        if len(known_at):
            order = np.argsort(known_at, kind="stable")
            newest = np.searchsorted(known_at[order], times[blank], "right") - 1
            blank, newest = blank[newest >= 0], order[newest[newest >= 0]]
            density_kg_m3[blank] = np.append(density_kg_m3[known], notes.density_15_kg_m3)[newest]
            source[blank] = np.append(source[known], notes.source)[newest]


def _fill_for_tank(
    work: Workings, readings: pd.DataFrame, tank_m3: Array, temperature_c: Array, density_kg_m3: Array, source: Indices
) -> None:
    """A tank keeps its density until it is filled. Then the new parcel mixes with what was left."""
    times, fuel = readings.time.to_numpy(), readings.fuel.to_numpy()
    receipts = {code: _receipts(work, code) for code in set(fuel)}
    received = np.zeros(len(times), np.intp)
    for code, notes in receipts.items():
        received[fuel == code] = np.searchsorted(notes.time.to_numpy(), times[fuel == code], "right")
    new_fuel = np.append(True, fuel[1:] != fuel[:-1])
    bunkered = np.append(False, (np.diff(received) > 0) & (tank_m3[1:] > tank_m3[:-1] * _FILLED_ABOVE))
    is_known = ~np.isnan(density_kg_m3)
    changes = new_fuel | bunkered
    latest = last_marked(is_known | changes, 0)
    for at in np.flatnonzero(changes & ~is_known & (received > 0)):
        notes = receipts[fuel[at]].iloc[received[at] - 1 if new_fuel[at] else received[at - 1] : received[at]]
        added_kg_m3 = density.commingled_density(notes.tonnes / notes.density_15_kg_m3, notes.density_15_kg_m3)
        density_kg_m3[at], source[at] = added_kg_m3, np.bitwise_or.reduce(notes.source.to_numpy())
        left_kg_m3 = density_kg_m3[latest[at - 1]] if at and tank_m3[at - 1] > 0 else np.nan
        if not np.isnan(left_kg_m3):
            before, after = (tank_m3[at - 1], temperature_c[at - 1]), (tank_m3[at], temperature_c[at])
            is_gas = work.fuels[fuel[at]].is_liquefied_gas
            density_kg_m3[at] = _mixed_kg_m3(left_kg_m3, added_kg_m3, before, after, new_fuel[at], is_gas)
            source[at] |= source[latest[at - 1]] | SOURCES["mixture"]
    density_kg_m3[:], source[:] = density_kg_m3[latest], source[latest]


def _mixed_kg_m3(
    left_kg_m3: float,
    added_kg_m3: float,
    before: tuple[float, float],
    after: tuple[float, float],
    blend: bool,
    gas: bool,
) -> float:
    def standard_m3(density_kg_m3: float, volume_m3: float, temperature_c: float) -> float:
        uncorrected = gas or np.isnan(temperature_c)
        return volume_m3 * (1.0 if uncorrected else float(density.volume_correction(density_kg_m3, temperature_c)))

    left_m3, mixed_kg_m3 = standard_m3(left_kg_m3, *before), added_kg_m3
    for _ in range(3):  # the volume added at 15 °C depends a little on the answer
        added_m3 = max(standard_m3(mixed_kg_m3, *after) - left_m3, 0.0)
        if blend:
            mixed_kg_m3 = density.blended_density(
                [left_m3 * left_kg_m3, added_m3 * added_kg_m3], [left_kg_m3, added_kg_m3]
            )
        else:
            mixed_kg_m3 = density.commingled_density([left_m3, added_m3], [left_kg_m3, added_kg_m3])
    return mixed_kg_m3


def _refuse(readings: pd.DataFrame, density_kg_m3: Array) -> None:
    if len(readings):
        cause = "this value is missing, and neither a delivery note nor a standard density can stand in for it."
        columns = np.where(np.isnan(density_kg_m3), "Density_At_15dg", "Temperature_C")
        raise InputError(
            Fault(file, cause, int(row), str(column))
            for file, row, column in zip(readings.file, readings.row, columns, strict=True)
        )


def _remark(work: Workings, readings: pd.DataFrame, estimate: Mask, needed: Mask) -> None:
    rows = np.flatnonzero(needed)
    for first, last in runs(estimate[rows]):
        message = (
            f"The temperature or density is missing on {last - first + 1} reading(s) from here. The nearest "
            "temperature or the standard density stands in, and the fuel is marked as an estimate."
        )
        row = readings.iloc[rows[first]]
        instrument = row.get("Tank", row.get("Meter", ""))
        work.findings.append(finding_at(row, catalogue.DENSITY_MISSING, "warning", message, subject=instrument))
