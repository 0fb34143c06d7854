"""From a ship's speed, draught and weather to its main engine's fuel, step by step."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from mrv.arrays import Array, Indices, Mask
from mrv.performance import engine, propeller, waves, wind
from mrv.performance.holtrop import KNOT_M_S, SLOWEST_M_S, CalmWater, Shape, calm_water, shape_of
from mrv.performance.vessel import Vessel
from mrv.performance.weather import Weather

# A hull in service, against a clean one (Fourth IMO GHG Study).
USUAL_FOULING = 1 / 0.917
_TRIAL_LOAD, _TRIAL_FACTORS = 0.75, (0.7, 1.45)
_SWELL_PERIOD_S = 9.0
_LEAST_LOAD = 0.02  # an engine that turns at all burns this much
_Coefficients = TypeVar("_Coefficients")


@dataclass(frozen=True)
class Conditions:
    """Columns of one length. A direction is off the bow, from 0° to 180°, and NaN where it is not known."""

    through_water_kn: Array
    over_ground_kn: Array
    draught_fore_m: Array
    draught_aft_m: Array
    wind_m_s: Array
    wind_deg: Array
    sea_m: Array
    sea_period_s: Array
    sea_deg: Array
    swell_m: Array
    swell_period_s: Array
    swell_deg: Array

    @classmethod
    def of(cls, speed_kn: Any, draught_m: Any, beaufort: Any = 0, off_bow_deg: Any = np.nan) -> "Conditions":
        """On an even keel, with no current, and the sea that such a wind raises."""
        speed_kn, draught_m, beaufort, off_bow_deg = (
            np.asarray(column, np.float64)
            for column in np.broadcast_arrays(np.atleast_1d(speed_kn), draught_m, beaufort, off_bow_deg)
        )
        sea_m, nothing = waves.beaufort_waves_m(beaufort), np.zeros(len(speed_kn))
        weather = (wind.beaufort_wind_m_s(beaufort), off_bow_deg, sea_m, waves.usual_period_s(sea_m), off_bow_deg)
        return cls(speed_kn, speed_kn, draught_m, draught_m, *weather, nothing, nothing + _SWELL_PERIOD_S, off_bow_deg)

    @property
    def draught_m(self) -> Array:
        return (self.draught_fore_m + self.draught_aft_m) / 2

    def at_speed(self, speed_kn: Array) -> "Conditions":
        return replace(self, through_water_kn=speed_kn, over_ground_kn=speed_kn)

    def calmed(self) -> "Conditions":
        return replace(self, wind_m_s=self.wind_m_s * 0, sea_m=self.sea_m * 0, swell_m=self.swell_m * 0)


@dataclass(frozen=True)
class Steps:
    calm: CalmWater
    hull_n: Array  # what the trial speed and fouling add to Holtrop's figure
    air_n: Array
    wind_n: Array
    waves_n: Array
    resistance_n: Array
    wake: Array
    thrust_deduction: Array
    open_water_efficiency: Array
    rotative_efficiency: Array
    effective_kw: Array
    delivered_kw: Array
    brake_kw: Array
    load: Array
    sfoc_g_kwh: Array  # of a fuel with 42.7 MJ/kg
    heat_mj_h: Array

    def fuel_t_h(self, fuel: str) -> Array:
        return self.heat_mj_h / engine.calorific_value_mj_kg(fuel) / 1000


def _taken(coefficients: _Coefficients, rows: Indices) -> _Coefficients:
    own: Any = coefficients
    return replace(own, **{name: value[rows] for name, value in vars(own).items() if getattr(value, "ndim", 0)})


@dataclass(frozen=True)
class Model:
    vessel: Vessel

    @cached_property
    def weather(self) -> Weather:
        return Weather(self.vessel)

    @cached_property
    def trial_factor(self) -> float:
        """On Holtrop's resistance, so that a clean hull makes its reference speed on 75 % power."""
        vessel, factor = self.vessel, 1.0
        if {"power_kw", "reference_speed_kn"} <= vessel.estimated:
            return factor
        trial = Conditions.of(vessel.reference_speed_kn, vessel.draught_m)
        for _ in range(3):
            steps = self._steps(trial, factor)
            wanted_kw = _TRIAL_LOAD * vessel.power_kw - self._grid_kw
            factor = float(
                np.clip(factor * (max(wanted_kw, 0) / (steps.brake_kw[0] - self._grid_kw)) ** 0.85, *_TRIAL_FACTORS)
            )
        return factor

    @property
    def _grid_kw(self) -> float:
        return self.vessel.generators_kw["sea"] * self.vessel.serves_the_grid

    def steps(self, conditions: Conditions, fouling: Any = USUAL_FOULING) -> Steps:
        """`fouling` is a factor on the resistance in calm water."""
        return self._steps(conditions, self.trial_factor * fouling)

    def _afloat(self, given: Conditions) -> tuple[Shape, propeller.Stern]:
        """For each row. The last are kept, since callers try many speeds and weathers at the same draughts."""
        fore_cm, aft_cm = (
            (own_m * 100 + 0.5).astype(np.int64) for own_m in (given.draught_fore_m, given.draught_aft_m)
        )
        draughts, last = fore_cm << 20 | aft_cm, vars(self).get("_last_afloat")
        if last is None or not np.array_equal(last[0], draughts):
            rows, centimetres = pd.factorize(draughts)
            form = self.vessel.form((centimetres >> 20) / 100, (centimetres & (1 << 20) - 1) / 100)
            shape = shape_of(form)
            stern = propeller.stern_of(form, shape, self.vessel.propeller_m, self.vessel.screws)
            last = vars(self)["_last_afloat"] = draughts, _taken(shape, rows), _taken(stern, rows)
        return last[1], last[2]

    def _steps(self, given: Conditions, hull_factor: Any) -> Steps:
        vessel, draught_m, (shape, stern) = self.vessel, given.draught_m, self._afloat(given)
        speed_m_s = np.maximum(given.through_water_kn * KNOT_M_S, SLOWEST_M_S)

        calm = calm_water(shape, speed_m_s)
        calm_n = calm.total_n
        air_n, wind_n = self.weather.air_n(draught_m, given.over_ground_kn * KNOT_M_S, given.wind_m_s, given.wind_deg)
        waves_n = self.weather.waves_n(draught_m, speed_m_s, given.sea_m, given.sea_period_s, given.sea_deg)
        waves_n += self.weather.waves_n(draught_m, speed_m_s, given.swell_m, given.swell_period_s, given.swell_deg)
        # A following gale helps, but the propeller never drives the engine.
        resistance_n = np.maximum(calm_n * hull_factor + air_n + wind_n + waves_n, 0.3 * calm_n)

        wake = stern.wake(calm.friction_coefficient)
        thrust_n, advance_m_s = resistance_n / (vessel.screws * (1 - stern.thrust_deduction)), speed_m_s * (1 - wake)
        shaft_depth_m = np.maximum(given.draught_aft_m - 0.53 * vessel.propeller_m, 0)
        area_ratio = np.minimum(
            propeller.blade_area_ratio(thrust_n, vessel.propeller_m, shaft_depth_m, screws=vessel.screws), 1.05
        )
        open_water, rotative = (
            propeller.open_water_efficiency(thrust_n, advance_m_s, vessel.propeller_m),
            stern.rotative_efficiency(area_ratio),
        )
        delivered_kw = thrust_n * advance_m_s / (open_water * rotative) * (vessel.screws / 1000)
        brake_kw = np.maximum(delivered_kw / vessel.shaft_efficiency + self._grid_kw, _LEAST_LOAD * vessel.power_kw)
        return Steps(
            calm,
            calm_n * (hull_factor - 1),
            air_n,
            wind_n,
            waves_n,
            resistance_n,
            wake,
            stern.thrust_deduction,
            open_water,
            rotative,
            resistance_n * speed_m_s / 1000,
            delivered_kw,
            brake_kw,
            *self.burning(brake_kw),
        )

    def burning(self, brake_kw: Array) -> tuple[Array, Array, Array]:
        """The load, the specific consumption, and the heat that it takes in MJ/h."""
        vessel = self.vessel
        load = brake_kw / vessel.power_kw
        sfoc_g_kwh = vessel.base_g_kwh * (
            engine.load_factor(load) if vessel.engine.endswith("engine") else np.ones(len(load))
        )
        return load, sfoc_g_kwh, brake_kw * sfoc_g_kwh * (engine.REFERENCE_MJ_KG / 1000)

    def outside_ranges(self, given: Conditions, steps: Steps) -> dict[str, Mask]:
        """The rows on which a formula is used beyond what it was made for, by what is beyond it."""
        vessel = self.vessel
        fastest = 0.24 if vessel.block_coefficient > 0.72 else 0.45
        return {
            "speed too high for this hull's formulas": steps.calm.froude > fastest,
            "speed too low for the formulas": steps.calm.froude < 0.07,
            "more power than the engine has": steps.load > 1.0,
            "draught too light for the formulas": (vessel.breadth_m / given.draught_m > 7)
            | (given.draught_m < 0.35 * vessel.draught_m),
            "waves too high for STAWAVE": np.hypot(given.sea_m, given.swell_m)
            > 2.25 * np.sqrt(vessel.lpp_m / 100) * (1.5 if self.weather.wave_method == "STAWAVE-2" else 1),
            "hull's proportions outside the formulas": np.full(
                len(steps.load),
                not 3.9 <= vessel.lpp_m / vessel.breadth_m <= 9.5 or not 0.5 <= vessel.block_coefficient <= 0.9,
            ),
        }
