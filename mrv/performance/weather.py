"""One ship's resistance from wind and waves, for whole columns. Where a direction is not known, all count alike."""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np

from mrv.arrays import Array
from mrv.performance import waves, wind
from mrv.performance.vessel import Vessel

_DIRECTIONS_DEG = np.arange(5, 180, 10)
_HEAD_SHARE = waves.HEAD_SECTOR_DEG / 180
_SPEEDS_M_S, _WINDS_M_S, _PERIODS_S = (0.0, 24.0, 25), (0.0, 40.0, 41), (2.0, 18.0, 33)


class Lookup:
    """A smooth function of two variables, tabulated once. Each axis is its first value, its last and their count."""

    def __init__(self, table: Array, *axes: tuple[float, float, int]) -> None:
        self.axes = axes
        values = np.pad(table, (0, 1), "edge")
        down, across = np.diff(values, axis=0), np.diff(values, axis=1)
        parts = (values[:-1, :-1], down[:, :-1], across[:-1], np.diff(down, axis=1))
        self.corner, self.down, self.across, self.twist = (part.ravel() for part in parts)

    def __call__(self, first: Any, second: Any) -> Array:
        row, column = (
            np.clip((at - low) * ((count - 1) / (high - low)), 0, count - 1)
            for at, (low, high, count) in zip((first, second), self.axes, strict=True)
        )
        whole_row, whole_column = np.floor(row), np.floor(column)
        cell = (whole_row * self.axes[1][2] + whole_column).astype(np.intp)
        row, column = row - whole_row, column - whole_column
        return self.corner[cell] + row * self.down[cell] + column * (self.across[cell] + row * self.twist[cell])


def _wind_n_m2(outline: str, true_m_s: Any, off_bow_deg: Any, over_ground_m_s: Any) -> Array:
    apparent_m_s, apparent_deg = wind.apparent_wind(true_m_s, off_bow_deg, over_ground_m_s)
    return wind.air_resistance_n(1.0, wind.wind_coefficient(outline, apparent_deg), apparent_m_s)


@cache
def _from_anywhere(outline: str) -> Lookup:
    true_m_s, speed_m_s = np.linspace(*_WINDS_M_S)[:, None, None], np.linspace(*_SPEEDS_M_S)[:, None]
    return Lookup(_wind_n_m2(outline, true_m_s, _DIRECTIONS_DEG, speed_m_s).mean(axis=-1), _WINDS_M_S, _SPEEDS_M_S)


@dataclass(frozen=True)
class Weather:
    vessel: Vessel

    def air_n(self, draught_m: Any, over_ground_m_s: Array, true_m_s: Array, off_bow_deg: Array) -> tuple[Array, Array]:
        """Resistance in still air, and what the wind adds to that."""
        outline = self.vessel.usual["outline"]
        per_m2 = _from_anywhere(outline)(true_m_s, over_ground_m_s)
        if len(known := np.flatnonzero(~np.isnan(off_bow_deg))):
            per_m2[known] = _wind_n_m2(outline, true_m_s[known], off_bow_deg[known], over_ground_m_s[known])
        still = wind.air_resistance_n(1.0, wind.wind_coefficient(outline, 0.0), over_ground_m_s)
        frontal_m2 = self.vessel.frontal_m2(draught_m)
        return still * frontal_m2, (per_m2 - still) * frontal_m2

    @property
    def wave_method(self) -> str:
        vessel = self.vessel
        return (
            "STAWAVE-2"
            if waves.suits_stawave_2(vessel.lpp_m, vessel.breadth_m, vessel.block_coefficient)
            else "STAWAVE-1"
        )

    @cached_property
    def _head_seas(self) -> tuple[Lookup, Lookup]:
        """By speed and period: at summer draught, and at half of it."""
        vessel = self.vessel
        hull = vessel.lpp_m, vessel.breadth_m, vessel.draught_m / np.array([[[1]], [[2]]]), vessel.block_coefficient
        deep, light = waves.stawave_2_n(*hull, np.linspace(*_SPEEDS_M_S)[:, None], 1.0, np.linspace(*_PERIODS_S))
        return Lookup(deep, _SPEEDS_M_S, _PERIODS_S), Lookup(light, _SPEEDS_M_S, _PERIODS_S)

    def waves_n(
        self, draught_m: Array, speed_m_s: Array, height_m: Array, period_s: Array, off_bow_deg: Array
    ) -> Array:
        if not np.any(height_m):
            return np.zeros(np.broadcast(speed_m_s, height_m).shape)
        vessel = self.vessel
        share = np.where(np.isnan(off_bow_deg), _HEAD_SHARE, off_bow_deg <= waves.HEAD_SECTOR_DEG)
        if self.wave_method == "STAWAVE-1":
            bow_m = vessel.lpp_m * np.interp(vessel.block_coefficient, (0.6, 0.85), (0.25, 0.1))
            return share * waves.stawave_1_n(height_m, vessel.breadth_m, float(bow_m))
        deep, light = (table(speed_m_s, period_s) for table in self._head_seas)
        return share * np.square(height_m) * (deep + (light - deep) * (2 - 2 * draught_m / vessel.draught_m))
