"""LNG: density of the liquid and of its vapour, and the nitrogen in boil-off."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from mrv.arrays import Array
from mrv.measurement import lng_tables as tables
from mrv.measurement.tanks import Grid

Composition = Mapping[str, ArrayLike]  # amounts by component, in mol % or as fractions

COMPONENTS = tuple(tables.MOLAR_MASS_KG_KMOL)
STANDARD_TEMPERATURE_K = 288.0
STANDARD_PRESSURE_BAR = 1.013
STANDARD_MOLAR_VOLUME_M3_KMOL = 23.645
ZERO_C_IN_K = 273.15


def _fractions(composition: Composition) -> dict[str, Array]:
    amounts = {name: np.asarray(composition.get(name, 0.0), dtype=np.float64) for name in COMPONENTS}
    total = sum(amounts.values())
    return {name: amount / total for name, amount in amounts.items()}


def molar_mass_kg_kmol(composition: Composition) -> Array:
    fractions = _fractions(composition)
    return np.asarray(sum(fraction * tables.MOLAR_MASS_KG_KMOL[name] for name, fraction in fractions.items()))


def liquid_density_kg_m3(composition: Composition, temperature_c: ArrayLike) -> Array:
    """Return the density of saturated LNG by the revised Klosek–McKinley method (ISO 6578), or NaN off its tables."""
    fractions, molar_mass = _fractions(composition), molar_mass_kg_kmol(composition)
    temperature_c = np.asarray(temperature_c, dtype=np.float64)
    ideal_m3_kmol = sum(
        fraction * np.interp(temperature_c, tables.TEMPERATURES_C, tables.MOLAR_VOLUME_M3_KMOL[name])
        for name, fraction in fractions.items()
    )
    k1, k2 = (
        Grid(tables.MOLAR_MASSES_KG_KMOL, tables.TEMPERATURES_C, table / 1000).at(molar_mass, temperature_c)
        for table in (tables.K1_L_KMOL, tables.K2_L_KMOL)
    )
    return molar_mass / (ideal_m3_kmol - fractions["CH4"] * (k1 + (k2 - k1) * fractions["N2"] / 0.0425))


def vapour_density_kg_m3(temperature_c: ArrayLike, pressure_bar: ArrayLike, molar_mass_kg_kmol: ArrayLike) -> Array:
    """Return the density of boil-off as an ideal gas at an absolute pressure (ESSF guidance, 5.2.4)."""
    standard_kg_m3 = np.asarray(molar_mass_kg_kmol) / STANDARD_MOLAR_VOLUME_M3_KMOL
    cooling = STANDARD_TEMPERATURE_K / (np.asarray(temperature_c) + ZERO_C_IN_K)
    return standard_kg_m3 * cooling * np.asarray(pressure_bar) / STANDARD_PRESSURE_BAR


def nitrogen_mass_fraction(nitrogen_mol_pct: ArrayLike, molar_mass_kg_kmol: ArrayLike) -> Array:
    return np.asarray(nitrogen_mol_pct) / 100 * tables.MOLAR_MASS_KG_KMOL["N2"] / np.asarray(molar_mass_kg_kmol)


def nitrogen_boiled_off_t(
    before_t: ArrayLike, before_fraction: ArrayLike, after_t: ArrayLike, after_fraction: ArrayLike
) -> Array:
    """Return the nitrogen that left the cargo between two surveys. It lies between 0 and all that boiled off."""
    before_t, after_t = np.asarray(before_t, dtype=np.float64), np.asarray(after_t, dtype=np.float64)
    lost_t = before_t * np.asarray(before_fraction) - after_t * np.asarray(after_fraction)
    return np.clip(lost_t, 0.0, np.maximum(before_t - after_t, 0.0))
