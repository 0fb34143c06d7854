"""What a row of readings says by itself. Validation and the ledger share these, so they cannot disagree."""

import numpy as np
import pandas as pd

from mrv.arrays import Array, Mask
from mrv.measurement import density, lng
from mrv.measurement.tanks import TankTable
from mrv.records.schema import COMPOSITION

_SAMPLE_RANGE_KG_M3 = (500.0, 1200.0)  # far outside Table 53B its iteration would overflow


def tank_position(readings: pd.DataFrame, table: TankTable) -> tuple[Array, Array, Array]:
    """Return the gauge, trim and list to enter the table with. An empty trim or list is taken as even keel."""
    gauge_cm = table.gauge_cm(readings["Sounding_cm"].to_numpy(), readings["Ullage_cm"].to_numpy())
    return gauge_cm, np.nan_to_num(readings["Trim_m"].to_numpy()), np.nan_to_num(readings["List_deg"].to_numpy())


def free_water_m3(readings: pd.DataFrame, table: TankTable) -> Array:
    """Return the water under the fuel, as it was entered or else from the height of the water cut on the tape."""
    cut_cm, stated_m3 = np.nan_to_num(readings["Water_cm"].to_numpy()), readings["Water_m3"].to_numpy()
    if not cut_cm.any():
        return np.where(np.isnan(stated_m3), 0.0, stated_m3)
    _, trim_m, list_deg = tank_position(readings, table)
    by_cut_m3 = table.volume_m3(table.gauge_cm(cut_cm, np.full(len(cut_cm), np.nan)), trim_m, list_deg)
    return np.where(np.isnan(stated_m3), np.where(cut_cm == 0, 0.0, by_cut_m3), stated_m3)


def sample_density_15_kg_m3(readings: pd.DataFrame, rows: Mask) -> Array:
    """Return the density at 15 °C of the samples in `rows`, or NaN where Table 53B cannot give it."""
    observed_kg_m3 = readings["Density_Observed"].to_numpy() * 1000
    temperature_c = readings["Density_Temperature_C"].to_numpy()
    temperature_c = np.where(np.isnan(temperature_c), readings["Temperature_C"].to_numpy(), temperature_c)
    rows = rows & (observed_kg_m3 >= _SAMPLE_RANGE_KG_M3[0]) & (observed_kg_m3 <= _SAMPLE_RANGE_KG_M3[1])
    rows &= temperature_c >= density.LOWEST_TEMPERATURE_C
    rows &= temperature_c <= density.highest_temperature_c(observed_kg_m3)
    hydrometer = readings["Density_Instrument"].to_numpy()[rows] == "hydrometer"
    result = np.full(len(readings), np.nan)
    result[rows] = density.density_at_15_kg_m3(observed_kg_m3[rows], temperature_c[rows], hydrometer)
    return result


def composition_mol_pct(surveys: pd.DataFrame) -> dict[str, Array]:
    """Return each survey's composition, or NaN where it has none. If methane is left out, it is the rest."""
    stated = {name: surveys[column].to_numpy() for name, column in COMPOSITION.items()}
    shares = {name: np.where(share >= 0, share, 0.0) for name, share in stated.items()}
    total = np.sum(list(shares.values()), axis=0)
    shares["CH4"] = np.where(stated["CH4"] >= 0, stated["CH4"], 100 - total)
    has_composition = (total > 0) | (stated["N2"] >= 0)
    return {name: np.where(has_composition, share, np.nan) for name, share in shares.items()}


def survey_density_kg_m3(surveys: pd.DataFrame) -> Array:
    """Return the survey's own figure, or else the one that its composition and temperature give."""
    stated_kg_m3 = surveys["Density_kg_m3"].to_numpy()
    lacking = np.isnan(stated_kg_m3) & ~np.isnan(surveys["CH4_mol_pct"].to_numpy())
    if not lacking.any():
        return stated_kg_m3.copy()
    calculated = lng.liquid_density_kg_m3(composition_mol_pct(surveys), surveys["Temperature_C"].to_numpy())
    return np.where(lacking, calculated, stated_kg_m3)
