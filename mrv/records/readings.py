"""What a row of readings says by itself. Validation and the ledger share these, so they cannot disagree."""

import numpy as np
import pandas as pd

from mrv.arrays import Array, Mask
from mrv.frames import array_of
from mrv.measurement import density, lng
from mrv.measurement.tanks import TankTable
from mrv.records.schema import COMPOSITION

_SAMPLE_RANGE_KG_M3 = (500.0, 1200.0)  # far outside Table 53B its iteration would overflow


def tank_position(readings: pd.DataFrame, table: TankTable) -> tuple[Array, Array, Array]:
    """Gauge, trim and list to enter the table with. An empty trim or list is taken as even keel."""
    gauge_cm = table.gauge_cm(array_of(readings, "Sounding_cm"), array_of(readings, "Ullage_cm"))
    return gauge_cm, np.nan_to_num(array_of(readings, "Trim_m")), np.nan_to_num(array_of(readings, "List_deg"))


def free_water_m3(readings: pd.DataFrame, table: TankTable) -> Array:
    """Water under the fuel: as given, or from the height of the water cut on the tape."""
    _, trim_m, list_deg = tank_position(readings, table)
    cut_cm, given_m3 = np.nan_to_num(array_of(readings, "Water_cm")), array_of(readings, "Water_m3")
    by_cut_m3 = table.volume_m3(table.gauge_cm(cut_cm, np.full(len(cut_cm), np.nan)), trim_m, list_deg)
    return np.where(np.isnan(given_m3), np.where(cut_cm == 0, 0.0, by_cut_m3), given_m3)


def sample_density_15_kg_m3(readings: pd.DataFrame, rows: Mask) -> Array:
    """Density at 15 °C from a sample measured on board, for `rows`. NaN where Table 53B cannot give it."""
    observed_kg_m3 = array_of(readings, "Density_Observed") * 1000
    temperature_c = array_of(readings, "Density_Temperature_C")
    temperature_c = np.where(np.isnan(temperature_c), array_of(readings, "Temperature_C"), temperature_c)
    rows = rows & (observed_kg_m3 >= _SAMPLE_RANGE_KG_M3[0]) & (observed_kg_m3 <= _SAMPLE_RANGE_KG_M3[1])
    rows &= (temperature_c >= density.LOWEST_TEMPERATURE_C) & (
        temperature_c <= density.highest_temperature_c(observed_kg_m3)
    )
    hydrometer = array_of(readings, "Density_Instrument")[rows] == "hydrometer"
    result = np.full(len(readings), np.nan)
    result[rows] = density.density_at_15_kg_m3(observed_kg_m3[rows], temperature_c[rows], hydrometer)
    return result


def composition_mol_pct(surveys: pd.DataFrame) -> dict[str, Array]:
    """Each survey's composition; NaN where it has none. With nitrogen alone given, the rest is methane."""
    written = {name: array_of(surveys, column) for name, column in COMPOSITION.items()}
    amounts = {name: np.where(own >= 0, own, 0.0) for name, own in written.items()}
    total = np.sum(list(amounts.values()), axis=0)
    amounts["CH4"] = np.where(written["CH4"] >= 0, written["CH4"], 100 - total)
    return {name: np.where((total > 0) | (written["N2"] >= 0), own, np.nan) for name, own in amounts.items()}


def survey_density_kg_m3(surveys: pd.DataFrame) -> Array:
    """The survey's own figure, or else the one that its composition and temperature give."""
    stated_kg_m3 = array_of(surveys, "Density_kg_m3")
    if not (lacking := np.isnan(stated_kg_m3) & ~np.isnan(array_of(surveys, "CH4_mol_pct"))).any():
        return stated_kg_m3.copy()
    calculated = lng.liquid_density_kg_m3(composition_mol_pct(surveys), array_of(surveys, "Temperature_C"))
    return np.where(lacking, calculated, stated_kg_m3)
