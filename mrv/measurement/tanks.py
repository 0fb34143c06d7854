"""From a gauge reading to a volume, through the yard's calibration table."""

from dataclasses import dataclass
from itertools import product
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from mrv.arrays import Array, Indices


@dataclass(frozen=True)
class Grid:
    """Values by gauge reading (rows) and by trim or list (columns). Both axes rise."""

    gauge_cm: Array
    axis: Array | None  # None for one column that holds at any trim
    values: Array

    def at(self, gauge_cm: ArrayLike, across: ArrayLike) -> Array:
        """Interpolate linearly on both axes. The value is NaN outside, because a table is never extrapolated."""
        rows = _neighbours(self.gauge_cm, gauge_cm)
        columns = _neighbours(np.zeros(1), 0.0) if self.axis is None else _neighbours(self.axis, across)
        corners = []
        for (row, row_weight), (column, column_weight) in product(rows, columns):
            weight = row_weight * column_weight
            # A cell that has no weight may be one that the yard left empty.
            corners.append(np.where(weight == 0, 0.0, weight * self.values[row, column]))
        return np.sum(corners, axis=0)


def _neighbours(axis: Array, values: ArrayLike) -> list[tuple[Indices, Array]]:
    """Return the points of the axis below and above each value, each with its weight."""
    position = np.interp(np.asarray(values, dtype=np.float64), axis, np.arange(len(axis)), left=np.nan, right=np.nan)
    below = np.nan_to_num(position).astype(np.intp)
    above = np.minimum(below + 1, len(axis) - 1)
    return [(below, 1 - (position - below)), (above, position - below)]


@dataclass(frozen=True)
class TankTable:
    """One tank's booklet, with trim positive by the stern and list positive to starboard.

    Yards use three layouts: volume by trim; that, plus a volume to add for list; or an even-keel
    volume, with centimetres to add to the reading for trim and for list.
    """

    gauge: Literal["sounding", "ullage"]
    volume: Grid
    list_m3: Grid | None = None
    trim_cm: Grid | None = None
    list_cm: Grid | None = None
    reference_height_cm: float | None = None

    @property
    def trims_m(self) -> Array | None:
        return self.trim_cm.axis if self.trim_cm else self.volume.axis

    @property
    def lists_deg(self) -> Array | None:
        grid = self.list_m3 or self.list_cm
        return grid.axis if grid else None

    def gauge_cm(self, sounding_cm: Array, ullage_cm: Array) -> Array:
        """Return the kind of reading that the table wants. The other kind needs the reference height, or gives NaN."""
        wanted_cm, other_cm = (sounding_cm, ullage_cm) if self.gauge == "sounding" else (ullage_cm, sounding_cm)
        return np.where(np.isnan(wanted_cm), (self.reference_height_cm or np.nan) - other_cm, wanted_cm)

    def volume_m3(self, gauge_cm: ArrayLike, trim_m: ArrayLike, list_deg: ArrayLike) -> Array:
        corrected_cm = np.asarray(gauge_cm, dtype=np.float64)
        if self.trim_cm:
            corrected_cm = corrected_cm + self.trim_cm.at(gauge_cm, trim_m)
        if self.list_cm:
            corrected_cm = corrected_cm + self.list_cm.at(gauge_cm, list_deg)
        volume_m3 = self.volume.at(corrected_cm, trim_m)
        if self.list_m3:
            volume_m3 = volume_m3 + self.list_m3.at(gauge_cm, list_deg)
        return np.maximum(volume_m3, 0.0)  # Near the bottom, a list correction can exceed the volume.
