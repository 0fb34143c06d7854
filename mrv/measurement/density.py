"""Density of oil fuels: the petroleum measurement tables of ASTM D1250-80, and mixtures."""

import numpy as np
from numpy.typing import ArrayLike

from mrv.arrays import Array, Mask

DENSITY_RANGE_KG_M3 = (653.0, 1075.0)
LOWEST_TEMPERATURE_C = -18.0
AIR_BUOYANCY_KG_M3 = 1.1

# The bands meet where their curves cross, so the factor has no step.
_BAND_LIMITS_KG_M3 = np.array([770.35, 787.52, 838.31])
_K0 = np.array([346.4228, 2680.3206, 594.5418, 186.9696])
_K1 = np.array([0.4388, 0.0, 0.0, 0.4862])
_A = np.array([0.0, -0.00336312, 0.0, 0.0])
_MOST_ROUNDS = 25


def volume_correction(density_15_kg_m3: ArrayLike, temperature_c: ArrayLike) -> Array:
    """Return the factor from observed volume to volume at 15 °C (Table 54B), unrounded."""
    density = np.asarray(density_15_kg_m3, dtype=np.float64)
    band = np.searchsorted(_BAND_LIMITS_KG_M3, density)
    expansion = (_A[band] + _K0[band] / density**2 + _K1[band] / density) * (np.asarray(temperature_c) - 15.0)
    return np.exp(-expansion * (1 + 0.8 * expansion))


def highest_temperature_c(density_15_kg_m3: ArrayLike) -> Array:
    """Return the temperature at which Table 54B ends for a fuel of this density."""
    density = np.asarray(density_15_kg_m3)
    return np.select([density < 778.5, density <= 824.0], [90.0, 120.0], 150.0)


def density_outside_table(density_15_kg_m3: Array) -> Mask:
    return (density_15_kg_m3 < DENSITY_RANGE_KG_M3[0]) | (density_15_kg_m3 > DENSITY_RANGE_KG_M3[1])


def density_at_15_kg_m3(observed_kg_m3: ArrayLike, temperature_c: ArrayLike, hydrometer: ArrayLike = False) -> Array:
    """Bring a sample's density to 15 °C (Table 53B). A glass hydrometer expands too, and a density meter does not."""
    warmer_c = np.asarray(temperature_c, dtype=np.float64) - 15.0
    glass = np.where(hydrometer, 1 - 0.000023 * warmer_c - 0.00000002 * warmer_c**2, 1.0)
    actual = density = np.asarray(observed_kg_m3) * glass
    for _ in range(_MOST_ROUNDS):
        previous, density = density, actual / volume_correction(density, temperature_c)
        if not np.any(np.abs(density - previous) > 1e-6):
            break
    return density


def tonnes_per_m3(density_15_kg_m3: ArrayLike, *, in_air: bool = False) -> Array:
    """Return the mass in vacuum, or the weight in air (Table 56), of a cubic metre at 15 °C."""
    buoyancy_kg_m3 = AIR_BUOYANCY_KG_M3 if in_air else 0.0
    return (np.asarray(density_15_kg_m3, dtype=np.float64) - buoyancy_kg_m3) / 1000


def commingled_density(volumes_m3: ArrayLike, densities: ArrayLike) -> float:
    """Return the density of parcels that share a tank, which is the mean by volume (ESSF guidance, 5.1.3)."""
    return float(np.average(np.asarray(densities), weights=np.asarray(volumes_m3)))


def blended_density(masses_t: ArrayLike, densities: ArrayLike) -> float:
    """Return the density of a blend of different fuels, which is the mean by mass (ESSF guidance, 5.1.3)."""
    return float(np.average(np.asarray(densities), weights=np.asarray(masses_t)))
