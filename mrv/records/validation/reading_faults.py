"""Readings that lie outside the table that has to convert them."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from mrv.arrays import Array, Mask
from mrv.errors import Fault, quoted
from mrv.measurement import density, lng
from mrv.measurement.meters import M3_PER_UNIT
from mrv.measurement.tanks import TankTable
from mrv.records.fuels import Fuels
from mrv.records.instruments import by_counter, by_tank_table
from mrv.records.readings import free_water_m3, sample_density_15_kg_m3, survey_density_kg_m3, tank_position
from mrv.records.ship_records import Records
from mrv.records.validation.faults import faults_where


def reading_faults(records: Records, fuels: Fuels) -> Iterator[Fault]:
    soundings, meters = records.soundings, records.meters
    if len(soundings):
        for tank, readings in soundings.groupby("Tank"):
            if tank in records.tank_tables:
                for table, readings_of_table in by_tank_table(records, tank, readings):
                    yield from _sounding_faults(readings_of_table, tank, table)
        yield from _density_faults(soundings, np.ones(len(soundings), bool), fuels)
    if len(meters):
        yield from _density_faults(meters, _is_by_volume(records), fuels)
        yield from _gas_meter_faults(meters)
    if len(records.ctms):
        yield from _survey_faults(records.ctms)
    if len(records.exhaust):
        yield from _exhaust_faults(records.exhaust)


def _is_by_volume(records: Records) -> Mask:
    """Mark the meter readings that count a volume, and so need a density."""
    table, meters = records.meters, records.ship.meters
    by_volume = table.Meter.isin([meter.id for meter in meters if meter.unit in M3_PER_UNIT])
    for meter in meters:
        if meter.id in records.counter_changes:
            for counter, readings in by_counter(records, meter, table[table.Meter == meter.id]):
                by_volume[readings.index] = counter.unit in M3_PER_UNIT
    return by_volume.to_numpy()


def _sounding_faults(readings: pd.DataFrame, tank: str, table: TankTable) -> Iterator[Fault]:
    gauge_cm, trim_m, list_deg = tank_position(readings, table)
    table_name = f"the table of tank {quoted(tank)}"
    is_too_tilted = np.zeros(len(readings), bool)
    for column, values, axis in (("Trim_m", trim_m, table.trims_m), ("List_deg", list_deg, table.lists_deg)):
        if axis is not None:
            is_outside = (values < axis[0]) | (values > axis[-1])
            is_too_tilted |= is_outside
            cause = f"is outside {table_name}, which runs from {axis[0] + 0:g} to {axis[-1] + 0:g}."  # -0 + 0 is 0.
            yield from faults_where(readings, is_outside, column, cause)

    gauge, other_gauge = ("Sounding_cm", "Ullage_cm") if table.gauge == "sounding" else ("Ullage_cm", "Sounding_cm")
    has_gauge, has_other_gauge = ~np.isnan(readings[gauge].to_numpy()), ~np.isnan(readings[other_gauge].to_numpy())
    yield from faults_where(readings, ~has_gauge & ~has_other_gauge, gauge, "the reading is missing.")
    cause = f"cannot be used: {table_name} is by {table.gauge}. Give the tank's reference_height_cm."
    yield from faults_where(readings, has_other_gauge & np.isnan(gauge_cm), other_gauge, cause)

    volume_m3 = table.volume_m3(gauge_cm, trim_m, list_deg)
    is_beyond = np.isnan(volume_m3) & ~np.isnan(gauge_cm) & ~is_too_tilted
    first_cm, last_cm = table.volume.gauge_cm[[0, -1]]
    cause = f"is outside {table_name}, whose {table.gauge}s run from {first_cm:g} to {last_cm:g} cm."
    yield from faults_where(readings, is_beyond & has_gauge, gauge, cause)
    yield from faults_where(readings, is_beyond & ~has_gauge, other_gauge, cause)

    water_m3 = free_water_m3(readings, table)
    cause = f"is outside {table_name}." if table.gauge == "sounding" else "needs reference_height_cm, within the table."
    yield from faults_where(readings, np.isnan(water_m3) & ~is_too_tilted, "Water_cm", cause)
    yield from _impossible_water(readings, water_m3, volume_m3)


def _impossible_water(readings: pd.DataFrame, water_m3: Array, volume_m3: Array) -> Iterator[Fault]:
    is_impossible = (water_m3 > volume_m3) | (water_m3 < 0)
    if is_impossible.any():
        cause = "is not a part of what the tank holds."
        yield from faults_where(readings, is_impossible & readings.Water_m3.notna(), "Water_m3", cause)
        yield from faults_where(readings, is_impossible & readings.Water_m3.isna(), "Water_cm", cause)


def _density_faults(table: pd.DataFrame, by_volume: Mask, fuels: Fuels) -> Iterator[Fault]:
    if not by_volume.any():
        return
    gas_names = []
    for name in table.Fuel_Type.unique():
        code = fuels.code(name)
        if code and fuels[code].is_liquefied_gas:
            gas_names.append(name)
    is_gas = table.Fuel_Type.isin(gas_names).to_numpy()
    yield from _oil_density_faults(table, by_volume & ~is_gas)
    for column in ("Density_At_15dg", "Density_Observed"):
        density_t_m3 = table[column].to_numpy()
        is_impossible = by_volume & is_gas & ((density_t_m3 <= 0) | (density_t_m3 > 1))
        yield from faults_where(table, is_impossible, column, "is not a density of a liquefied gas in t/m³.")


def _oil_density_faults(table: pd.DataFrame, is_oil: Mask) -> Iterator[Fault]:
    lowest_kg_m3, highest_kg_m3 = density.DENSITY_RANGE_KG_M3
    cause = f"is outside Table 54B, which runs from {lowest_kg_m3 / 1000} to {highest_kg_m3 / 1000} t/m³."
    stated_kg_m3 = table["Density_At_15dg"].to_numpy() * 1000
    yield from faults_where(table, is_oil & density.density_outside_table(stated_kg_m3), "Density_At_15dg", cause)

    is_sampled = is_oil & np.isnan(stated_kg_m3) & ~np.isnan(table["Density_Observed"].to_numpy())
    sample_kg_m3 = sample_density_15_kg_m3(table, is_sampled)
    is_unusable = is_sampled & (np.isnan(sample_kg_m3) | density.density_outside_table(sample_kg_m3))
    yield from faults_where(table, is_unusable, "Density_Observed", "is outside Table 53B, or has no temperature.")

    highest_c = density.highest_temperature_c(np.nan_to_num(np.fmax(stated_kg_m3, sample_kg_m3), nan=highest_kg_m3))
    temperature_c = table["Temperature_C"].to_numpy()
    is_outside = is_oil & ((temperature_c < density.LOWEST_TEMPERATURE_C) | (temperature_c > highest_c))
    yield from faults_where(table, is_outside, "Temperature_C", "°C is outside Table 54B for this density.")


def _survey_faults(ctms: pd.DataFrame) -> Iterator[Fault]:
    cause = "the density is missing, and there is no composition within ISO 6578's tables (-180 to -140 °C)."
    yield from faults_where(ctms, np.isnan(survey_density_kg_m3(ctms)), "Density_kg_m3", cause)
    is_impossible = (ctms.Density_kg_m3 < 300) | (ctms.Density_kg_m3 > 700)
    yield from faults_where(ctms, is_impossible, "Density_kg_m3", "is not a density of LNG in kg/m³.")
    yield from faults_where(ctms, ctms.Volume_m3 < 0, "Volume_m3", "cannot be negative.")


def _gas_meter_faults(meters: pd.DataFrame) -> Iterator[Fault]:
    yield from _gas_state_faults(meters)
    yield from _not_above_zero(meters, "Molar_Mass_kg_kmol")
    yield from _not_percentages(meters, "N2_mol_pct")


def _exhaust_faults(exhaust: pd.DataFrame) -> Iterator[Fault]:
    yield from _gas_state_faults(exhaust)
    yield from _not_above_zero(exhaust, "Duration_h")
    yield from _not_percentages(exhaust, "CO2_pct")
    yield from _not_percentages(exhaust, "H2O_pct")
    has_only_actual_flow = exhaust.Flow_Nm3_h.isna() & exhaust.Flow_m3_h.notna()
    for column in ("Temperature_C", "Pressure_bar"):
        is_missing = has_only_actual_flow & exhaust[column].isna()
        yield from faults_where(exhaust, is_missing, column, "Flow_m3_h needs this value.")


def _gas_state_faults(table: pd.DataFrame) -> Iterator[Fault]:
    pressure_bar, temperature_c = table["Pressure_bar"].to_numpy(), table["Temperature_C"].to_numpy()
    yield from faults_where(table, pressure_bar <= 0, "Pressure_bar", "is not an absolute pressure.")
    yield from faults_where(table, temperature_c <= -lng.ZERO_C_IN_K, "Temperature_C", "°C is impossible.")


def _not_above_zero(table: pd.DataFrame, column: str) -> Iterator[Fault]:
    return faults_where(table, table[column].to_numpy() <= 0, column, "must be above 0.")


def _not_percentages(table: pd.DataFrame, column: str) -> Iterator[Fault]:
    values_pct = table[column].to_numpy()
    return faults_where(table, (values_pct < 0) | (values_pct > 100), column, "is not a percentage from 0 to 100.")
