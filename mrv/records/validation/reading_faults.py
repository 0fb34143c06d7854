"""Readings that lie outside the table that has to convert them."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from mrv.arrays import Array, Mask
from mrv.errors import Fault, quoted
from mrv.frames import array_of
from mrv.measurement import density, lng
from mrv.measurement.meters import M3_PER_UNIT
from mrv.measurement.tanks import TankTable
from mrv.records.fuels import Fuels
from mrv.records.instruments import by_counter, by_tank_table
from mrv.records.readings import free_water_m3, sample_density_15_kg_m3, survey_density_kg_m3, tank_position
from mrv.records.ship_records import Records


def faults_where(table: pd.DataFrame, where: Any, column: str, cause: str) -> Iterator[Fault]:
    """A fault for each of these rows; the cell's value, if it has one, begins the sentence."""
    if np.any(where):
        rows = table[np.asarray(where)]
        for file, row, value in zip(rows.file, rows.row, rows[column], strict=True):
            shown = f"{value:.10g}" if isinstance(value, float) else quoted(value)
            yield Fault(file, cause if pd.isna(value) else f"{shown} {cause}", int(row), column)


def reading_faults(records: Records, fuels: Fuels) -> Iterator[Fault]:
    if not any(map(len, (records.soundings, records.meters, records.ctms, records.exhaust))):
        return
    for name, readings in records.soundings.groupby("Tank") if len(records.soundings) else ():
        if name in records.tank_tables:
            for table, of_its_time in by_tank_table(records, name, readings):
                yield from _sounding_faults(of_its_time, name, table)
    yield from _density_faults(records.soundings, np.ones(len(records.soundings), bool), fuels)
    yield from _density_faults(records.meters, _is_by_volume(records), fuels)
    yield from _survey_faults(records.ctms)
    yield from _gas_faults(records.meters, records.exhaust)


def _is_by_volume(records: Records) -> Mask:
    table, meters = records.meters, records.ship.meters
    by_volume = table.Meter.isin([meter.id for meter in meters if meter.unit in M3_PER_UNIT])
    for meter in meters:
        if meter.id in records.counter_changes:
            for counter, readings in by_counter(records, meter, table[table.Meter == meter.id]):
                by_volume[readings.index] = counter.unit in M3_PER_UNIT
    return by_volume.to_numpy()


def _outside(values: Array, axis: Array) -> Mask:
    return (values < axis[0]) | (values > axis[-1])


def _sounding_faults(readings: pd.DataFrame, name: str, table: TankTable) -> Iterator[Fault]:
    gauge_cm, trim_m, list_deg = tank_position(readings, table)
    of_tank = f"the table of tank {quoted(name)}"
    refused = np.zeros(len(readings), bool)
    for column, values, axis in (("Trim_m", trim_m, table.trims_m), ("List_deg", list_deg, table.lists_deg)):
        if axis is not None:
            refused |= _outside(values, axis)
            cause = f"is outside {of_tank}, which runs from {axis[0] + 0:g} to {axis[-1] + 0:g}."
            yield from faults_where(readings, _outside(values, axis), column, cause)
    own, other = ("Sounding_cm", "Ullage_cm") if table.gauge == "sounding" else ("Ullage_cm", "Sounding_cm")
    by_own, by_other = readings[own].notna().to_numpy(), readings[other].notna().to_numpy()
    yield from faults_where(readings, ~by_own & ~by_other, own, "the reading is missing.")
    cause = f"cannot be used: {of_tank} is by {table.gauge}. Give the tank's reference_height_cm."
    yield from faults_where(readings, by_other & np.isnan(gauge_cm), other, cause)
    volume_m3 = table.volume_m3(gauge_cm, trim_m, list_deg)
    beyond = np.isnan(volume_m3) & ~np.isnan(gauge_cm) & ~refused
    first_cm, last_cm = table.volume.gauge_cm[[0, -1]]
    cause = f"is outside {of_tank}, whose {table.gauge}s run from {first_cm:g} to {last_cm:g} cm."
    yield from faults_where(readings, beyond & by_own, own, cause)
    yield from faults_where(readings, beyond & ~by_own, other, cause)
    water_m3 = free_water_m3(readings, table)
    cause = f"is outside {of_tank}." if table.gauge == "sounding" else "needs reference_height_cm, within the table."
    yield from faults_where(readings, np.isnan(water_m3) & ~refused, "Water_cm", cause)
    impossible = (water_m3 > volume_m3) | (water_m3 < 0)
    for column, rows in (("Water_m3", readings.Water_m3.notna()), ("Water_cm", readings.Water_m3.isna())):
        yield from faults_where(readings, impossible & rows, column, "is not a part of what the tank holds.")


def _density_faults(table: pd.DataFrame, by_volume: Mask, fuels: Fuels) -> Iterator[Fault]:
    if not by_volume.any():
        return
    names = [(name, code) for name in table.Fuel_Type.unique() if (code := fuels.code(name))]
    gas = table.Fuel_Type.isin([name for name, code in names if fuels[code].is_liquefied_gas]).to_numpy()
    oil = by_volume & ~gas
    low, high = (limit / 1000 for limit in density.DENSITY_RANGE_KG_M3)
    cause = f"is outside Table 54B, which runs from {low} to {high} t/m³."
    stated_kg_m3 = array_of(table, "Density_At_15dg") * 1000
    yield from faults_where(table, oil & density.density_outside_table(stated_kg_m3), "Density_At_15dg", cause)
    sampled = oil & np.isnan(stated_kg_m3) & table.Density_Observed.notna().to_numpy()
    sample_kg_m3 = sample_density_15_kg_m3(table, sampled)
    unusable = sampled & (np.isnan(sample_kg_m3) | density.density_outside_table(sample_kg_m3))
    yield from faults_where(table, unusable, "Density_Observed", "is outside Table 53B, or has no temperature.")
    highest_c = density.highest_temperature_c(np.nan_to_num(np.fmax(stated_kg_m3, sample_kg_m3), nan=high * 1000))
    temperature_c = array_of(table, "Temperature_C")
    outside = oil & ((temperature_c < density.LOWEST_TEMPERATURE_C) | (temperature_c > highest_c))
    yield from faults_where(table, outside, "Temperature_C", "°C is outside Table 54B for this density.")
    for column in ("Density_At_15dg", "Density_Observed"):
        impossible = by_volume & gas & ((table[column] <= 0) | (table[column] > 1))
        yield from faults_where(table, impossible, column, "is no density of a liquefied gas in t/m³.")


def _survey_faults(ctms: pd.DataFrame) -> Iterator[Fault]:
    if ctms.empty:
        return
    cause = "the density is missing, and there is no composition within ISO 6578's tables (-180 to -140 °C)."
    yield from faults_where(ctms, np.isnan(survey_density_kg_m3(ctms)), "Density_kg_m3", cause)
    impossible = (ctms.Density_kg_m3 < 300) | (ctms.Density_kg_m3 > 700)
    yield from faults_where(ctms, impossible, "Density_kg_m3", "is no density of LNG in kg/m³.")
    yield from faults_where(ctms, ctms.Volume_m3 < 0, "Volume_m3", "cannot be negative.")


def _gas_faults(meters: pd.DataFrame, exhaust: pd.DataFrame) -> Iterator[Fault]:
    for table in (meters, exhaust):
        yield from faults_where(table, array_of(table, "Pressure_bar") <= 0, "Pressure_bar", "is no absolute pressure.")
        yield from faults_where(
            table, array_of(table, "Temperature_C") <= -lng.ZERO_C_IN_K, "Temperature_C", "°C is impossible."
        )
    yield from faults_where(
        meters, array_of(meters, "Molar_Mass_kg_kmol") <= 0, "Molar_Mass_kg_kmol", "must be above 0."
    )
    yield from faults_where(exhaust, array_of(exhaust, "Duration_h") <= 0, "Duration_h", "must be above 0.")
    for table, column in ((meters, "N2_mol_pct"), (exhaust, "CO2_pct"), (exhaust, "H2O_pct")):
        yield from faults_where(
            table, (array_of(table, column) < 0) | (array_of(table, column) > 100), column, "is no percentage."
        )
    if exhaust.empty:
        return
    in_stack = exhaust.Flow_Nm3_h.isna() & exhaust.Flow_m3_h.notna()
    for column in ("Temperature_C", "Pressure_bar"):
        yield from faults_where(exhaust, in_stack & exhaust[column].isna(), column, "Flow_m3_h needs this value.")
