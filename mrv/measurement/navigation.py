"""Positions and distances."""

import numpy as np

from mrv.arrays import Array

_NM_PER_DEGREE = 60.0


def great_circle_nm(from_lat_deg: Array, from_lon_deg: Array, to_lat_deg: Array, to_lon_deg: Array) -> Array:
    """Return the shortest distance between two positions, by the haversine formula."""
    from_lat, to_lat, apart = np.radians(from_lat_deg), np.radians(to_lat_deg), np.radians(to_lon_deg - from_lon_deg)
    haversine = np.sin((to_lat - from_lat) / 2) ** 2 + np.cos(from_lat) * np.cos(to_lat) * np.sin(apart / 2) ** 2
    return np.degrees(2 * np.arcsin(np.sqrt(np.clip(haversine, 0, 1)))) * _NM_PER_DEGREE
