"""Resistance in air, with the ITTC's coefficients (procedure 7.5-04-01-01.1)."""

from functools import cache
from typing import Any

import numpy as np

from mrv.arrays import Array

AIR_KG_M3 = 1.225
# These are hundredths, in equal steps of the apparent wind's angle from 0° to 180°. A positive one is resistance.
COEFFICIENTS = {
    "tanker, laden": "96 93 85 73 62 47 34 17 6 -5 -14 -22 -29 -40 -53 -66 -75 -79 -77",
    "tanker, ballast": "86 76 62 45 32 21 13 6 4 -2 -8 -19 -29 -38 -47 -56 -61 -66 -63",
    "bulk carrier": "87 78 82 73 64 49 46 31 13 0 -11 -24 -42 -55 -67 -70 -71 -69 -70",
    "general cargo": "60 87 100 100 88 85 65 42 27 9 -9 -49 -84 -115 -139 -147 -134 -92 -82",
    "LNG carrier": "102 99 93 83 67 48 30 14 3 -5 -11 -24 -41 -56 -68 -79 -88 -92 -91",
    "ferry": "69 73 72 69 47 24 26 11 -12 -4 4 -10 -24 -40 -57 -79 -82 -73 -67",
    "container ship": "67 76 66 40 25 21 26 4 -36 -69 -90 -85 -67",
    "car carrier": "52 50 40 20 7 4 -12 28 -17 -68 -90 -86 -76",
}


def wind_coefficient(outline: str, apparent_deg: Any) -> Array:
    return np.interp(apparent_deg, *_curve(outline))


@cache
def _curve(outline: str) -> tuple[Array, Array]:
    hundredths = np.array(COEFFICIENTS[outline].split(), dtype=np.float64)
    return np.linspace(0, 180, len(hundredths)), hundredths / 100


def beaufort_wind_m_s(beaufort: Any) -> Array:
    return 0.836 * beaufort * np.sqrt(beaufort)


def beaufort_of(wind_m_s: Any) -> Array:
    return (wind_m_s / beaufort_wind_m_s(1.0)) ** (2 / 3)


def apparent_wind(true_m_s: Any, off_bow_deg: Any, over_ground_m_s: Any) -> tuple[Array, Array]:
    """Return the apparent wind's speed, and its angle off the bow from 0° to 180°."""
    ahead = over_ground_m_s + true_m_s * np.cos(np.radians(off_bow_deg))
    abeam = np.abs(true_m_s * np.sin(np.radians(off_bow_deg)))
    return np.sqrt(ahead * ahead + abeam * abeam), np.degrees(np.arctan2(abeam, ahead))


def air_resistance_n(frontal_m2: Any, coefficient: Any, apparent_m_s: Any) -> Array:
    """Return the whole resistance, with that of still air, since Holtrop's resistance has none."""
    return AIR_KG_M3 / 2 * frontal_m2 * coefficient * np.square(apparent_m_s)
