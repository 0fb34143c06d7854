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
# An axis of a table is its first value, its last value, and their count.
_Axis = tuple[float, float, int]
_SPEEDS_M_S: _Axis = (0.0, 24.0, 25)
_WINDS_M_S: _Axis = (0.0, 40.0, 41)
_PERIODS_S: _Axis = (2.0, 18.0, 33)


class Lookup:
    """A smooth function of two variables, which is tabulated once and then interpolated linearly in both."""

    def __init__(self, table: Array, row_axis: _Axis, column_axis: _Axis) -> None:
        self.row_axis = row_axis
        self.column_axis = column_axis
        values = np.pad(table, (0, 1), "edge")
        down, across = np.diff(values, axis=0), np.diff(values, axis=1)
        self.corner = values[:-1, :-1].ravel()
        self.down = down[:, :-1].ravel()
        self.across = across[:-1].ravel()
        self.twist = np.diff(down, axis=1).ravel()

    def __call__(self, first: Any, second: Any) -> Array:
        row_part, row = np.modf(_position_on(self.row_axis, first))
        column_part, column = np.modf(_position_on(self.column_axis, second))
        cell = (row * self.column_axis[2] + column).astype(np.intp)
        down_the_edge = self.corner[cell] + row_part * self.down[cell]
        return down_the_edge + column_part * (self.across[cell] + row_part * self.twist[cell])


def _position_on(axis: _Axis, values: Any) -> Array:
    first, last, count = axis
    return np.clip((values - first) * ((count - 1) / (last - first)), 0, count - 1)


def _wind_n_m2(outline: str, true_m_s: Any, off_bow_deg: Any, over_ground_m_s: Any) -> Array:
    apparent_m_s, apparent_deg = wind.apparent_wind(true_m_s, off_bow_deg, over_ground_m_s)
    return wind.air_resistance_n(1.0, wind.wind_coefficient(outline, apparent_deg), apparent_m_s)


@cache
def _wind_from_any_direction(outline: str) -> Lookup:
    true_m_s, speed_m_s = np.linspace(*_WINDS_M_S)[:, None, None], np.linspace(*_SPEEDS_M_S)[:, None]
    return Lookup(_wind_n_m2(outline, true_m_s, _DIRECTIONS_DEG, speed_m_s).mean(axis=-1), _WINDS_M_S, _SPEEDS_M_S)


@dataclass(frozen=True)
class Weather:
    vessel: Vessel

    def air_n(self, draught_m: Any, over_ground_m_s: Array, true_m_s: Array, off_bow_deg: Array) -> tuple[Array, Array]:
        """Return the resistance in still air, and what the wind adds to that."""
        outline = self.vessel.usual["outline"]
        total_n_m2 = _wind_from_any_direction(outline)(true_m_s, over_ground_m_s)
        known = np.flatnonzero(~np.isnan(off_bow_deg))
        if len(known):
            total_n_m2[known] = _wind_n_m2(outline, true_m_s[known], off_bow_deg[known], over_ground_m_s[known])
        still_n_m2 = wind.air_resistance_n(1.0, wind.wind_coefficient(outline, 0.0), over_ground_m_s)
        frontal_m2 = self.vessel.frontal_m2(draught_m)
        return still_n_m2 * frontal_m2, (total_n_m2 - still_n_m2) * frontal_m2

    @property
    def wave_method(self) -> str:
        vessel = self.vessel
        if waves.suits_stawave_2(vessel.lpp_m, vessel.breadth_m, vessel.block_coefficient):
            return "STAWAVE-2"
        return "STAWAVE-1"

    @cached_property
    def _head_seas(self) -> tuple[Lookup, Lookup]:
        """The resistance in head seas of 1 m by speed and period, at the summer draught and at half of it."""
        vessel = self.vessel
        draughts_m = np.array([vessel.draught_m, vessel.draught_m / 2])[:, None, None]
        speeds_m_s, periods_s = np.linspace(*_SPEEDS_M_S)[:, None], np.linspace(*_PERIODS_S)
        deep_n, light_n = waves.stawave_2_n(
            vessel.lpp_m, vessel.breadth_m, draughts_m, vessel.block_coefficient, speeds_m_s, 1.0, periods_s
        )
        return Lookup(deep_n, _SPEEDS_M_S, _PERIODS_S), Lookup(light_n, _SPEEDS_M_S, _PERIODS_S)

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
