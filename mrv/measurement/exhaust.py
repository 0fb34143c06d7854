"""Mass of a gas in the exhaust, from flow and concentration (method D)."""

import numpy as np
from numpy.typing import ArrayLike

from mrv.arrays import Array

MOLAR_MASS_KG_KMOL = {"co2": 44.0095, "ch4": 16.04246, "n2o": 44.0128}
NORMAL_MOLAR_VOLUME_M3_KMOL = 22.414
NORMAL_TEMPERATURE_K = 273.15
NORMAL_PRESSURE_BAR = 1.01325


def normal_flow_nm3_h(flow_m3_h: ArrayLike, temperature_c: ArrayLike, pressure_bar: ArrayLike) -> Array:
    """Bring a flow in the stack to 0 °C and 1.01325 bar by the ideal gas law. The pressure is absolute."""
    cooling = NORMAL_TEMPERATURE_K / (np.asarray(temperature_c) + NORMAL_TEMPERATURE_K)
    return np.asarray(flow_m3_h) * cooling * np.asarray(pressure_bar) / NORMAL_PRESSURE_BAR


def gas_flow_t_h(gas: str, flow_nm3_h: ArrayLike, fraction: ArrayLike, water_fraction: ArrayLike = 0.0) -> Array:
    """Return the mass flow of a gas that makes up `fraction` of the exhaust by volume.

    An analyser that dries its sample needs the share of water in the wet flow.
    """
    kmol_h = np.asarray(flow_nm3_h) * (1 - np.asarray(water_fraction)) / NORMAL_MOLAR_VOLUME_M3_KMOL
    return kmol_h * np.asarray(fraction) * MOLAR_MASS_KG_KMOL[gas] / 1000
