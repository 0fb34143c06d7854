"""The world's land, from Natural Earth (public domain). scripts/make_land.py makes the file."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from mrv.arrays import Array, Mask

LAND_FILE = Path(__file__).with_name("land.npz")
UNITS_PER_DEGREE = 100
_CELLS_PER_DEGREE = 10
_ROWS, _COLUMNS = 180 * _CELLS_PER_DEGREE, 360 * _CELLS_PER_DEGREE


@dataclass(frozen=True)
class Ring:
    """A closed coastline. One that crosses the date line runs on beyond 180°."""

    longitude_deg: Array
    latitude_deg: Array
    size_deg: Array  # of the bend at each point; a coarse map leaves out the small ones
    bounds_deg: tuple[float, float, float, float]  # west, east, south, north


@cache
def coastlines() -> list[Ring]:
    with np.load(LAND_FILE) as data:
        columns = np.vstack([data["points"], data["sizes"]]) / UNITS_PER_DEGREE
        rings = np.split(columns, data["ends"][:-1], axis=1)
    return [Ring(east, north, size, (east.min(), east.max(), north.min(), north.max())) for east, north, size in rings]


@cache
def _grid() -> Mask:
    """Return which cells of the world are land. Along a row of cells, sea and land alternate at every coastline."""
    starts = np.hstack([(ring.longitude_deg[:-1], ring.latitude_deg[:-1]) for ring in coastlines()])
    ends = np.hstack([(ring.longitude_deg[1:], ring.latitude_deg[1:]) for ring in coastlines()])
    to_south_west_deg = np.array([[180], [90]])
    x0, y0 = (starts + to_south_west_deg) * _CELLS_PER_DEGREE - 0.5
    x1, y1 = (ends + to_south_west_deg) * _CELLS_PER_DEGREE - 0.5
    # Each edge of a coastline crosses some rows of cells. These arrays have one element for each crossing.
    first_row = np.ceil(np.minimum(y0, y1)).astype(int)
    row_counts = np.ceil(np.maximum(y0, y1)).astype(int) - first_row
    edge = np.repeat(np.arange(len(row_counts)), row_counts)
    row = first_row[edge] + np.arange(len(edge)) - np.repeat(row_counts.cumsum() - row_counts, row_counts)
    column = np.ceil(x0[edge] + (x1 - x0)[edge] * (row - y0[edge]) / (y1 - y0)[edge]).astype(int)
    turns = np.zeros((_ROWS, _COLUMNS), np.uint8)
    np.bitwise_xor.at(turns, (row, column % _COLUMNS), 1)
    # Land that reaches across the date line begins each of its rows.
    np.bitwise_xor.at(turns[:, 0], row[(column < 0) | (column >= _COLUMNS)], 1)
    return np.bitwise_xor.accumulate(turns, axis=1).view(bool)


def is_land(latitude_deg: Array, longitude_deg: Array) -> Mask:
    """Say which positions are on land, to a tenth of a degree. Rivers, canals and lakes count as land."""
    row = np.clip(((latitude_deg + 90) * _CELLS_PER_DEGREE).astype(int), 0, _ROWS - 1)
    return _grid()[row, np.floor((longitude_deg + 180) * _CELLS_PER_DEGREE).astype(int) % _COLUMNS]
