"""What a row of readings says by itself. Validation and the ledger share these, so they cannot disagree."""

import numpy as np
import pandas as pd

from mrv.arrays import Array, Mask
from mrv.measurement import density, lng
from mrv.measurement.tanks import TankTable
from mrv.records.schema import COMPOSITION

_SAMPLE_RANGE_KG_M3 = (500.0, 1200.0)  # far outside Table 53B its iteration would overflow


def tank_position(readings: pd.DataFrame, table: TankTable) -> tuple[Array, Array, Array]:
    """Gauge, trim and list to enter the table with. An empty trim or list is taken as even keel."""
    gauge_cm = table.gauge_cm(readings.Sounding_cm.to_numpy(), readings.Ullage_cm.to_numpy())
    return gauge_cm, np.nan_to_num(readings.Trim_m.to_numpy()), np.nan_to_num(readings.List_deg.to_numpy())


def free_water_m3(readings: pd.DataFrame, table: TankTable) -> Array:
    """Water under the fuel: as given, or from the height of the water cut on the tape."""
    _, trim_m, list_deg = tank_position(readings, table)
    cut_cm = np.nan_to_num(readings.Water_cm.to_numpy())
    by_cut_m3 = table.volume_m3(table.gauge_cm(cut_cm, np.full(len(cut_cm), np.nan)), trim_m, list_deg)
    return np.where(readings.Water_m3.notna(), readings.Water_m3, np.where(cut_cm == 0, 0.0, by_cut_m3))


def sample_density_15_kg_m3(readings: pd.DataFrame, rows: Mask) -> Array:
    """Density at 15 °C from a sample measured on board, for `rows`. NaN where Table 53B cannot give it."""
    observed_kg_m3 = readings.Density_Observed.to_numpy() * 1000
    temperature_c = readings.Density_Temperature_C.fillna(readings.Temperature_C).to_numpy()
    rows = rows & (observed_kg_m3 >= _SAMPLE_RANGE_KG_M3[0]) & (observed_kg_m3 <= _SAMPLE_RANGE_KG_M3[1])
    rows &= (temperature_c >= density.LOWEST_TEMPERATURE_C) & (
        temperature_c <= density.highest_temperature_c(observed_kg_m3)
    )
    hydrometer = readings.Density_Instrument.to_numpy()[rows] == "hydrometer"
    result = np.full(len(readings), np.nan)
    result[rows] = density.density_at_15_kg_m3(observed_kg_m3[rows], temperature_c[rows], hydrometer)
    return result


def composition_mol_pct(surveys: pd.DataFrame) -> dict[str, Array]:
    """Each survey's composition; NaN where it has none. With nitrogen alone given, the rest is methane."""
    amounts = surveys[list(COMPOSITION.values())]
    amounts = amounts.where(amounts >= 0)
    given = (amounts.sum(axis=1) > 0) | amounts.N2_mol_pct.notna()
    amounts = amounts.fillna({"CH4_mol_pct": 100 - amounts.sum(axis=1)}).fillna(0.0)
    return {name: amounts[column].where(given).to_numpy() for name, column in COMPOSITION.items()}


def survey_density_kg_m3(surveys: pd.DataFrame) -> Array:
    """The survey's own figure, or else the one that its composition and temperature give."""
    calculated = lng.liquid_density_kg_m3(composition_mol_pct(surveys), surveys.Temperature_C.to_numpy())
    calculated = np.where(surveys.CH4_mol_pct.notna(), calculated, np.nan)
    return np.where(surveys.Density_kg_m3.notna(), surveys.Density_kg_m3, calculated)
