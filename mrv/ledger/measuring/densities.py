"""Tonnes in an observed cubic metre at each reading of one tank or meter, and where that density came from."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from mrv.arrays import Array, Indices, Mask, Texts, carried_forward, last_marked, runs
from mrv.errors import Fault, InputError
from mrv.findings import catalogue
from mrv.ledger.fuel_tables import Deliveries
from mrv.ledger.inputs.gathering import LedgerInputs
from mrv.ledger.measuring.readings import VolumeReadings
from mrv.measurement import density
from mrv.records.readings import sample_density_15_kg_m3
from mrv.tables import Table

# Each source has one bit, so that a figure made of several readings can name them all.
SOURCES = {"on_board": 1, "supplier": 2, "laboratory": 4, "standard": 8, "mixture": 16, "vapour": 32, "composition": 64}
_FILLED_ABOVE = 1.02  # A smaller rise of a tank's volume is gauging error or expansion.
_MIXING_ROUNDS = 3  # The volume that was added at 15 °C depends a little on the mixture's density.


def source_names(sources: Indices) -> Texts:
    """Put each sum of the bits in SOURCES into words, such as "on board, supplier"."""
    distinct, positions = np.unique(sources, return_inverse=True)
    texts = []
    for bits in distinct.tolist():
        texts.append(", ".join(name.replace("_", " ") for name, bit in SOURCES.items() if bit & bits))
    return np.array(texts, dtype=object)[positions]


@dataclass(frozen=True, eq=False)
class Densities(Table):
    """There is one row for each reading. The first two columns are NaN where the standard density counts."""

    density_15_kg_m3: Array
    volume_correction: Array
    t_per_m3: Array
    source: Indices  # bits of SOURCES
    estimate: Mask


class _Contents(NamedTuple):
    """What a tank holds at one reading."""

    volume_m3: float
    temperature_c: float


def densities(
    inputs: LedgerInputs, readings: VolumeReadings, is_needed: Mask, tank_m3: Array | None = None
) -> Densities:
    """Find the densities of readings that are in order of time. `tank_m3` is given for a tank, whose contents mix."""
    plan = inputs.ship.plan
    fuel_number, codes = pd.factorize(readings.fuel)
    is_gas = np.array([inputs.fuels[code].is_liquefied_gas for code in codes], dtype=bool)[fuel_number]
    standard_of_fuel = _standard_densities_t_m3(inputs)
    standard_t_m3 = np.array([standard_of_fuel.get(code, np.nan) for code in codes], dtype=np.float64)[fuel_number]

    temperature_c = readings.temperature_c
    lacks_temperature = np.isnan(temperature_c) & ~is_gas
    if lacks_temperature.any():
        temperature_c = _with_borrowed_temperatures_c(temperature_c, fuel_number)
    density_kg_m3, source = _entered_densities(inputs, readings, is_gas)
    if np.isnan(density_kg_m3[is_needed]).any():
        if tank_m3 is None:
            _fill_for_meter(inputs, readings, density_kg_m3, source)
        else:
            _fill_for_tank(inputs, readings, tank_m3, temperature_c, density_kg_m3, source)

    correction = np.ones(len(readings))
    is_oil = ~is_gas & is_needed
    correction[is_oil] = density.volume_correction(density_kg_m3[is_oil], temperature_c[is_oil])
    t_per_m3 = correction * density.tonnes_per_m3(density_kg_m3, in_air=plan.mass_basis == "air")
    t_per_m3 = np.where(is_gas, density_kg_m3 / 1000, t_per_m3)  # LNG is stated in vacuum.

    is_standard_by_plan = ~np.isnan(standard_t_m3) & (plan.density == "standard")
    is_standard = is_standard_by_plan | np.isnan(t_per_m3)
    t_per_m3 = np.where(is_standard, standard_t_m3, t_per_m3)
    is_estimate = is_needed & ~is_standard_by_plan & (is_standard | lacks_temperature)
    is_unknown = is_needed & np.isnan(t_per_m3)
    if tank_m3 is None and is_unknown.any():
        lacks_a_value = np.isnan(density_kg_m3) | (np.isnan(temperature_c) & ~is_gas)
        is_unknown = with_idle_followers(is_unknown, lacks_a_value, readings.fuel)
    _refuse_unknown_densities(inputs, readings, is_unknown, density_kg_m3)
    _remark_on_estimates(inputs, readings, is_estimate, is_needed)
    return Densities(
        density_15_kg_m3=np.where(is_standard, np.nan, density_kg_m3),
        volume_correction=np.where(is_standard, np.nan, correction),
        t_per_m3=np.where(is_needed, t_per_m3, 0.0),
        source=np.where(is_standard, SOURCES["standard"], source) * is_needed,
        estimate=is_estimate,
    )


def _standard_densities_t_m3(inputs: LedgerInputs) -> dict[str | None, float]:
    """Return each fuel's standard density. The plan's value goes before the law's."""
    provision = "eu_mrv.standard_density_t_m3"
    by_plan = {inputs.fuels.code(fuel): value for fuel, value in inputs.ship.plan.standard_density_t_m3.items()}
    return inputs.law.value(provision, inputs.law.since(provision)) | by_plan


def _with_borrowed_temperatures_c(temperature_c: Array, fuel_number: Indices) -> Array:
    """Fill each missing temperature with the last one of the same fuel, or else with the next one."""
    temperature_c = temperature_c.copy()
    for number in range(fuel_number.max() + 1):
        is_of_fuel = fuel_number == number
        from_earlier_c = carried_forward(temperature_c[is_of_fuel])
        temperature_c[is_of_fuel] = carried_forward(from_earlier_c[::-1])[::-1]
    return temperature_c


def _entered_densities(inputs: LedgerInputs, readings: VolumeReadings, is_gas: Mask) -> tuple[Array, Indices]:
    """Return the density on each row itself, and its source. A liquefied gas has none at 15 °C, so it is observed."""
    stated_kg_m3, sample_kg_m3 = readings.density_15_t_m3 * 1000, readings.observed_density_t_m3 * 1000
    is_sampled = ~np.isnan(sample_kg_m3) & (np.isnan(stated_kg_m3) | is_gas)
    is_oil_sample = is_sampled & ~is_gas
    if is_oil_sample.any():
        rows = inputs.records.table(readings.table_name).loc[readings.record]
        sample_kg_m3 = np.where(is_gas, sample_kg_m3, sample_density_15_kg_m3(rows, is_oil_sample))
    planned_source = inputs.ship.plan.density
    if planned_source == "standard":
        planned_source = "supplier"
    positions, names = pd.factorize(readings.density_source)
    named_source = np.array([SOURCES.get(name, 0) for name in names], dtype=np.intp)[positions]
    assumed_source = np.where(is_sampled, SOURCES["on_board"], SOURCES[planned_source])
    return np.where(is_sampled, sample_kg_m3, stated_kg_m3), np.where(named_source > 0, named_source, assumed_source)


def _notes_with_density(inputs: LedgerInputs, fuel: str) -> Deliveries:
    notes = inputs.deliveries
    return notes.take((notes.fuel == fuel) & (notes.tonnes > 0) & ~np.isnan(notes.density_15_kg_m3))


def _sources_of(notes: Deliveries) -> Indices:
    return np.where(notes.from_laboratory, SOURCES["laboratory"], SOURCES["supplier"])


def _fill_for_meter(inputs: LedgerInputs, readings: VolumeReadings, density_kg_m3: Array, source: Indices) -> None:
    """Fill each blank with the newest density known for its fuel, from an earlier reading or a delivery note."""
    fuel_number, codes = pd.factorize(readings.fuel)
    is_blank = np.isnan(density_kg_m3)
    for number, fuel in enumerate(codes):
        notes, is_of_fuel = _notes_with_density(inputs, fuel), fuel_number == number
        known, blank = np.flatnonzero(is_of_fuel & ~is_blank), np.flatnonzero(is_of_fuel & is_blank)
        # A reading is of fuel that flowed before it, so a note of the same minute is too late for it.
        known_at = np.concatenate([readings.time[known], notes.time + np.timedelta64(1, "s")])
        order = np.argsort(known_at, kind="stable")
        newest = np.searchsorted(known_at[order], readings.time[blank], "right") - 1
        blank, newest = blank[newest >= 0], order[newest[newest >= 0]]
        density_kg_m3[blank] = np.append(density_kg_m3[known], notes.density_15_kg_m3)[newest]
        source[blank] = np.append(source[known], _sources_of(notes))[newest]


def _fill_for_tank(
    inputs: LedgerInputs,
    readings: VolumeReadings,
    tank_m3: Array,
    temperature_c: Array,
    density_kg_m3: Array,
    source: Indices,
) -> None:
    """Fill the blanks of a tank, which keeps its density until new fuel mixes with what was left."""
    fuel = readings.fuel
    notes_of_fuel = {code: _notes_with_density(inputs, code) for code in set(fuel)}
    note_count = np.zeros(len(readings), np.intp)  # how many notes of its fuel there are up to each reading
    for code, notes in notes_of_fuel.items():
        note_count[fuel == code] = np.searchsorted(notes.time, readings.time[fuel == code], "right")
    is_new_fuel = np.append(True, fuel[1:] != fuel[:-1])
    was_bunkered = np.append(False, (np.diff(note_count) > 0) & (tank_m3[1:] > tank_m3[:-1] * _FILLED_ABOVE))
    is_known, has_changed = ~np.isnan(density_kg_m3), is_new_fuel | was_bunkered
    latest = last_marked(is_known | has_changed, 0)
    for row in np.flatnonzero(has_changed & ~is_known & (note_count > 0)):
        first_note = note_count[row] - 1 if is_new_fuel[row] else note_count[row - 1]
        notes = notes_of_fuel[fuel[row]].take(slice(first_note, note_count[row]))
        added_kg_m3 = density.commingled_density(notes.tonnes / notes.density_15_kg_m3, notes.density_15_kg_m3)
        density_kg_m3[row], source[row] = added_kg_m3, np.bitwise_or.reduce(_sources_of(notes))
        if row > 0 and tank_m3[row - 1] > 0 and not np.isnan(density_kg_m3[latest[row - 1]]):
            density_kg_m3[row] = _mixed_kg_m3(
                left_kg_m3=density_kg_m3[latest[row - 1]],
                added_kg_m3=added_kg_m3,
                before=_Contents(tank_m3[row - 1], temperature_c[row - 1]),
                after=_Contents(tank_m3[row], temperature_c[row]),
                is_another_fuel=is_new_fuel[row],
                is_gas=inputs.fuels[fuel[row]].is_liquefied_gas,
            )
            source[row] |= source[latest[row - 1]] | SOURCES["mixture"]
    density_kg_m3[:], source[:] = density_kg_m3[latest], source[latest]


def _mixed_kg_m3(
    *, left_kg_m3: float, added_kg_m3: float, before: _Contents, after: _Contents, is_another_fuel: bool, is_gas: bool
) -> float:
    """Return the density in a tank after it was filled. Different fuels mix by mass, and one fuel by volume."""

    def volume_15_m3(contents: _Contents, density_kg_m3: float) -> float:
        if is_gas or np.isnan(contents.temperature_c):
            return contents.volume_m3
        return contents.volume_m3 * float(density.volume_correction(density_kg_m3, contents.temperature_c))

    left_m3, mixed_kg_m3 = volume_15_m3(before, left_kg_m3), added_kg_m3
    densities_kg_m3 = [left_kg_m3, added_kg_m3]
    for _ in range(_MIXING_ROUNDS):
        added_m3 = max(volume_15_m3(after, mixed_kg_m3) - left_m3, 0.0)
        if is_another_fuel:
            mixed_kg_m3 = density.blended_density([left_m3 * left_kg_m3, added_m3 * added_kg_m3], densities_kg_m3)
        else:
            mixed_kg_m3 = density.commingled_density([left_m3, added_m3], densities_kg_m3)
    return mixed_kg_m3


def with_idle_followers(is_faulty: Mask, lacks_a_value: Mask, fuel: Texts) -> Mask:
    """Also mark a meter's readings that follow a faulty one, show no flow, and lack the same value.

    Once the faulty reading is set aside, the next one closes its step. Each would else need a ledger of its own.
    """
    latest = last_marked(is_faulty | ~lacks_a_value | np.append(True, fuel[1:] != fuel[:-1]), 0)
    return is_faulty[latest]


def _refuse_unknown_densities(
    inputs: LedgerInputs, readings: VolumeReadings, is_unknown: Mask, density_kg_m3: Array
) -> None:
    if not is_unknown.any():
        return
    cause = (
        "this value is missing, and neither a delivery note nor a standard density can stand in for it. "
        "A standard density for this fuel in the plan covers all such readings at once."
    )
    rows = inputs.records.table(readings.table_name).loc[readings.record[is_unknown]]
    columns = np.where(np.isnan(density_kg_m3[is_unknown]), "Density_At_15dg", "Temperature_C").tolist()
    places = zip(rows["file"], rows["row"], columns, strict=True)
    raise InputError(Fault(file, cause, row, column) for file, row, column in places)


def _remark_on_estimates(inputs: LedgerInputs, readings: VolumeReadings, is_estimate: Mask, is_needed: Mask) -> None:
    needed_records = readings.record[is_needed]
    for first, last in runs(is_estimate[is_needed]):
        message = (
            f"The temperature or density is missing on {last - first + 1} reading(s) from here. The nearest "
            "temperature or the standard density stands in, and the fuel is marked as an estimate."
        )
        place = inputs.place_of(readings.table_name, needed_records[first])
        inputs.add_finding(place, catalogue.DENSITY_MISSING, "warning", message, subject=readings.instrument[0])
