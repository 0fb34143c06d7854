"""The ship's own measurement of a delivery. The note's mass counts; this is only set beside it."""

from typing import Any

import numpy as np
import pandas as pd

from mrv.arrays import Array
from mrv.measurement import density
from mrv.records.fuels import Fuels
from mrv.records.further_columns import numbers_under
from mrv.records.log.fuel import note_fuels
from mrv.records.settings.plan import Plan


def received_t(volume_m3: Any, density_t_m3: Any, temperature_c: Any, is_gas: Any, plan: Plan) -> Array:
    """Return the mass of a volume, or NaN where Table 54B does not reach. A liquefied gas needs no temperature."""
    density_kg_m3 = np.asarray(density_t_m3, np.float64) * 1000
    oil_kg_m3 = np.where(density.density_outside_table(density_kg_m3), np.nan, density_kg_m3)
    highest_c = density.highest_temperature_c(oil_kg_m3)
    is_within = (temperature_c >= density.LOWEST_TEMPERATURE_C) & (temperature_c <= highest_c)
    correction = density.volume_correction(oil_kg_m3, np.where(is_within, temperature_c, np.nan))
    oil_t_m3 = correction * density.tonnes_per_m3(oil_kg_m3, in_air=plan.mass_basis == "air")
    return volume_m3 * np.where(is_gas, density_t_m3, oil_t_m3)


def ship_figures_t(notes: pd.DataFrame, fuels: Fuels, plan: Plan) -> Array:
    """Return the ship's own mass for each note, or NaN where it gave none."""
    mass_t, volume_m3 = (
        numbers_under(notes, "Ship_Mass", len(notes)),
        numbers_under(notes, "Ship_Volume_m3", len(notes)),
    )
    if np.isnan(volume_m3).all():
        return np.abs(mass_t)
    is_gas = np.array([fuels[code].is_liquefied_gas for code in note_fuels(notes, fuels)])
    by_volume_t = received_t(
        volume_m3,
        notes.Density_At_15dg.to_numpy(),
        numbers_under(notes, "Ship_Temperature_C", len(notes)),
        is_gas,
        plan,
    )
    return np.abs(np.where(np.isnan(mass_t), by_volume_t, mass_t))
