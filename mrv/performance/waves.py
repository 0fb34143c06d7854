"""Added resistance in head seas, by STAWAVE-1 and STAWAVE-2 (ITTC procedure 7.5-04-01-01.1)."""

from functools import cache
from typing import Any

import numpy as np

from mrv.arrays import Array
from mrv.performance.holtrop import GRAVITY_M_S2, WATER_KG_M3

HEAD_SECTOR_DEG = 45.0  # Further off the bow, both methods give nothing.
_BEAUFORT_M = (0, 0.1, 0.2, 0.6, 1.0, 2.0, 3.0, 4.0, 5.5, 7.0, 9.0, 11.5, 14.0)
_DOUGLAS_M = (0, 0.05, 0.3, 0.875, 1.875, 3.25, 5.0, 7.5, 11.5, 14.0)  # the middle of each state
_FREQUENCIES_RAD_S = np.geomspace(0.1, 12, 160)
_TRAPEZOIDS = np.convolve(np.diff(np.log(_FREQUENCIES_RAD_S)), [0.5, 0.5])  # each frequency's weight in an integral
_GYRADIUS = 0.25


def beaufort_waves_m(beaufort: Any) -> Array:
    """Return the probable height in a developed open sea."""
    return np.interp(beaufort, np.arange(len(_BEAUFORT_M)), _BEAUFORT_M)


def douglas_waves_m(state: Any) -> Array:
    return np.interp(state, np.arange(len(_DOUGLAS_M)), _DOUGLAS_M)


def usual_period_s(height_m: Any) -> Array:
    return 3.86 * np.sqrt(height_m)


def stawave_1_n(height_m: Any, breadth_m: float, bow_m: float, water_kg_m3: float = WATER_KG_M3) -> Array:
    """Return the resistance of a ship that hardly heaves or pitches. `bow_m` is from the stem to 95 % breadth."""
    return water_kg_m3 * GRAVITY_M_S2 * np.square(height_m) * breadth_m * np.sqrt(breadth_m / bow_m) / 16


@cache
def _reflection_table() -> tuple[Array, Array]:
    """Tabulate π²I1² / (π²I1² + K1²) from the Bessel functions' integrals. SciPy takes too long to import."""
    x, angle, t = np.geomspace(1e-3, 10, 300)[:, None], np.linspace(0, np.pi, 41), np.linspace(0, 12, 121)
    pi_i1 = np.trapezoid(np.exp(x * np.cos(angle)) * np.cos(angle), angle)
    k1 = np.trapezoid(np.exp(-x * np.cosh(t)) * np.cosh(t), t)
    return x[:, 0], pi_i1**2 / (pi_i1**2 + k1**2)


def _over_the_spectrum(response: Array, period_s: Any) -> Array:
    """Integrate over the spectrum of a sea 1 m high. The last axis of `response` is frequency."""
    omega, period = _FREQUENCIES_RAD_S, np.asarray(period_s)[..., None]
    spectrum = 173 / period**4 / omega**5 * np.exp(-691 / period**4 / omega**4)
    return 2 * np.einsum("...i,...i->...", response, spectrum * omega * _TRAPEZOIDS)


def motion_n_m2(lpp_m: float, breadth_m: float, block: float, speed_m_s: Any, period_s: Any) -> Array:
    """Return STAWAVE-2's part from heave and pitch, for each square metre of height."""
    froude = np.maximum(np.asarray(speed_m_s)[..., None] / np.sqrt(GRAVITY_M_S2 * lpp_m), 1e-4)
    tuning = np.sqrt(lpp_m / GRAVITY_M_S2) * _GYRADIUS ** (1 / 3) * _FREQUENCIES_RAD_S / (1.17 * froude**-0.143)
    b, d = np.where(tuning < 1, 11.0, -8.5), np.where(tuning < 1, 14.0, -566 * (lpp_m / breadth_m) ** -2.66)
    size = (
        4 * WATER_KG_M3 * GRAVITY_M_S2 * breadth_m**2 / lpp_m * 60.3 * block**1.34 * froude**1.5 * np.exp(-3.5 * froude)
    )
    return _over_the_spectrum(size * tuning**b * np.exp(b / d * (1 - tuning**d)), period_s)


def reflection_n_m2(breadth_m: float, draught_m: Any, period_s: Any) -> Array:
    """Return STAWAVE-2's part from waves that the bow throws back, before `reflection_factor`."""
    x = 1.5 * np.asarray(draught_m)[..., None] * _FREQUENCIES_RAD_S**2 / GRAVITY_M_S2
    return _over_the_spectrum(WATER_KG_M3 * GRAVITY_M_S2 * breadth_m / 2 * np.interp(x, *_reflection_table()), period_s)


def reflection_factor(speed_m_s: Any, draught_m: Any, block: float) -> Array:
    return 0.692 * (speed_m_s / np.sqrt(GRAVITY_M_S2 * draught_m)) ** 0.769 + 1.81 * block**6.95


def stawave_2_n(
    lpp_m: float, breadth_m: float, draught_m: Any, block: float, speed_m_s: Any, height_m: Any, period_s: Any
) -> Array:
    reflected = reflection_n_m2(breadth_m, draught_m, period_s) * reflection_factor(speed_m_s, draught_m, block)
    return np.square(height_m) * (motion_n_m2(lpp_m, breadth_m, block, speed_m_s, period_s) + reflected)


def suits_stawave_2(lpp_m: float, breadth_m: float, block: float) -> bool:
    return 75 <= lpp_m <= 400 and 4 <= lpp_m / breadth_m <= 9 and 0.5 <= block <= 0.9
