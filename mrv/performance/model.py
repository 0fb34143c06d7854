"""From a ship's speed, draught and weather to its main engine's fuel, step by step."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pandas as pd

from mrv.arrays import Array, Indices, Mask
from mrv.performance import engine, propeller, waves, wind
from mrv.performance.holtrop import KNOT_M_S, SLOWEST_M_S, CalmWater, Shape, calm_water, shape_of
from mrv.performance.vessel import Vessel
from mrv.performance.weather import Weather

# A hull in service has this resistance, against a clean one (Fourth IMO GHG Study).
USUAL_FOULING = 1 / 0.917
SWELL_PERIOD_S = 9.0  # This is taken where the log gives none.
ABOVE_FULL_POWER = "more power than the engine has"
_TRIAL_LOAD = 0.75
_TRIAL_FACTOR_LIMITS = (0.7, 1.45)
_LEAST_LOAD = 0.02  # An engine that turns at all burns this much.
_FORE_FACTOR = 2**20  # It makes one number of the centimetres of draught fore and aft.
_Columns = TypeVar("_Columns", "Conditions", Shape, propeller.Stern)


@dataclass(frozen=True)
class Conditions:
    """The columns have one length. A direction is off the bow, from 0° to 180°, and NaN where it is not known."""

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
        """Return conditions on an even keel, with no current, and with the sea that such a wind raises."""
        columns = np.broadcast_arrays(np.atleast_1d(speed_kn), draught_m, beaufort, off_bow_deg)
        speed_kn, draught_m, beaufort, off_bow_deg = np.array(columns, np.float64)
        sea_m = waves.beaufort_waves_m(beaufort)
        return cls(
            through_water_kn=speed_kn,
            over_ground_kn=speed_kn,
            draught_fore_m=draught_m,
            draught_aft_m=draught_m,
            wind_m_s=wind.beaufort_wind_m_s(beaufort),
            wind_deg=off_bow_deg,
            sea_m=sea_m,
            sea_period_s=waves.usual_period_s(sea_m),
            sea_deg=off_bow_deg,
            swell_m=np.zeros_like(speed_kn),
            swell_period_s=np.full_like(speed_kn, SWELL_PERIOD_S),
            swell_deg=off_bow_deg,
        )

    def take(self, rows: Indices) -> "Conditions":
        return _take_rows(self, rows)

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


class Burning(NamedTuple):
    load: Array
    sfoc_g_kwh: Array
    heat_mj_h: Array


def _take_rows(columns: _Columns, rows: Indices) -> _Columns:
    """Return these rows of each field that is an array. A field with one value for all rows stays as it is."""
    return replace(columns, **{name: value[rows] for name, value in vars(columns).items() if np.ndim(value)})


@dataclass(frozen=True)
class _Afloat:
    """The hull's coefficients for each row's draughts."""

    draughts: Indices  # the centimetres fore and aft, as one number
    shape: Shape
    stern: propeller.Stern


@dataclass(frozen=True)
class Model:
    vessel: Vessel

    @cached_property
    def weather(self) -> Weather:
        return Weather(self.vessel)

    @cached_property
    def trial_factor(self) -> float:
        """The factor on Holtrop's resistance with which a clean hull makes its reference speed on 75 % power."""
        vessel, factor = self.vessel, 1.0
        if {"power_kw", "reference_speed_kn"} <= vessel.estimated:
            return factor
        trial = Conditions.of(vessel.reference_speed_kn, vessel.draught_m)
        wanted_kw = max(_TRIAL_LOAD * vessel.power_kw - self._grid_kw, 0)
        for _ in range(3):
            needed_kw = self._steps(trial, factor).brake_kw[0] - self._grid_kw
            factor = float(np.clip(factor * (wanted_kw / needed_kw) ** 0.85, *_TRIAL_FACTOR_LIMITS))
        return factor

    @property
    def _grid_kw(self) -> float:
        """The ship's electrical load at sea, if the main engines carry it."""
        return self.vessel.generators_kw["sea"] if self.vessel.serves_the_grid else 0.0

    def steps(self, conditions: Conditions, fouling: Any = USUAL_FOULING) -> Steps:
        """Work out the steps from speed to fuel. `fouling` is a factor on the resistance in calm water."""
        return self._steps(conditions, self.trial_factor * fouling)

    def burning(self, brake_kw: Array) -> Burning:
        """Return the engine's load and its consumption at this power."""
        load = brake_kw / self.vessel.power_kw
        if self.vessel.engine.endswith("engine"):
            sfoc_g_kwh = self.vessel.base_g_kwh * engine.load_factor(load)
        else:
            sfoc_g_kwh = np.full(len(load), float(self.vessel.base_g_kwh))
        return Burning(load, sfoc_g_kwh, brake_kw * sfoc_g_kwh * (engine.REFERENCE_MJ_KG / 1000))

    def outside_ranges(self, conditions: Conditions, steps: Steps) -> dict[str, Mask]:
        """Return the rows on which a formula is used beyond what it was made for, under the words for each cause."""
        vessel, draught_m = self.vessel, conditions.draught_m
        highest_froude = 0.24 if vessel.block_coefficient > 0.72 else 0.45
        is_too_light = (vessel.breadth_m / draught_m > 7) | (draught_m < 0.35 * vessel.draught_m)
        highest_waves_m = 2.25 * np.sqrt(vessel.lpp_m / 100)
        if self.weather.wave_method == "STAWAVE-2":
            highest_waves_m *= 1.5
        is_usual_hull = 3.9 <= vessel.lpp_m / vessel.breadth_m <= 9.5 and 0.5 <= vessel.block_coefficient <= 0.9
        return {
            "speed too high for this hull's formulas": steps.calm.froude > highest_froude,
            "speed too low for the formulas": steps.calm.froude < 0.07,
            ABOVE_FULL_POWER: steps.load > 1.0,
            "draught too light for the formulas": is_too_light,
            "waves too high for STAWAVE": np.hypot(conditions.sea_m, conditions.swell_m) > highest_waves_m,
            "hull's proportions outside the formulas": np.full(len(steps.load), not is_usual_hull),
        }

    def _afloat(self, conditions: Conditions) -> _Afloat:
        """The last result is kept, since callers try many speeds and weathers at the same draughts."""
        fore_cm = (conditions.draught_fore_m * 100 + 0.5).astype(np.intp)
        aft_cm = (conditions.draught_aft_m * 100 + 0.5).astype(np.intp)
        draughts = fore_cm * _FORE_FACTOR + aft_cm
        last: _Afloat | None = vars(self).get("_last_afloat")
        if last is not None and np.array_equal(last.draughts, draughts):
            return last
        rows, distinct = pd.factorize(draughts)
        form = self.vessel.form(distinct // _FORE_FACTOR / 100, distinct % _FORE_FACTOR / 100)
        shape = shape_of(form)
        stern = propeller.stern_of(form, shape, self.vessel.propeller_m, self.vessel.screws)
        afloat = _Afloat(draughts, _take_rows(shape, rows), _take_rows(stern, rows))
        vars(self)["_last_afloat"] = afloat
        return afloat

    def _weather_n(self, conditions: Conditions, speed_m_s: Array) -> tuple[Array, Array, Array]:
        """Return the resistance of still air, and what wind and waves add to it."""
        weather, draught_m = self.weather, conditions.draught_m
        over_ground_m_s = conditions.over_ground_kn * KNOT_M_S
        air_n, wind_n = weather.air_n(draught_m, over_ground_m_s, conditions.wind_m_s, conditions.wind_deg)
        sea_n = weather.waves_n(draught_m, speed_m_s, conditions.sea_m, conditions.sea_period_s, conditions.sea_deg)
        swell_n = weather.waves_n(
            draught_m, speed_m_s, conditions.swell_m, conditions.swell_period_s, conditions.swell_deg
        )
        return air_n, wind_n, sea_n + swell_n

    def _steps(self, conditions: Conditions, hull_factor: Any) -> Steps:
        vessel, afloat = self.vessel, self._afloat(conditions)
        speed_m_s = np.maximum(conditions.through_water_kn * KNOT_M_S, SLOWEST_M_S)

        calm = calm_water(afloat.shape, speed_m_s)
        calm_n = calm.total_n
        air_n, wind_n, waves_n = self._weather_n(conditions, speed_m_s)
        # A following gale helps, but the propeller never drives the engine.
        resistance_n = np.maximum(calm_n * hull_factor + air_n + wind_n + waves_n, 0.3 * calm_n)

        wake = afloat.stern.wake(calm.friction_coefficient)
        thrust_n = resistance_n / (vessel.screws * (1 - afloat.stern.thrust_deduction))
        advance_m_s = speed_m_s * (1 - wake)
        shaft_depth_m = np.maximum(conditions.draught_aft_m - 0.53 * vessel.propeller_m, 0)
        area_ratio = propeller.blade_area_ratio(thrust_n, vessel.propeller_m, shaft_depth_m, screws=vessel.screws)
        open_water = propeller.open_water_efficiency(thrust_n, advance_m_s, vessel.propeller_m)
        rotative = afloat.stern.rotative_efficiency(np.minimum(area_ratio, 1.05))
        delivered_kw = thrust_n * advance_m_s / (open_water * rotative) * (vessel.screws / 1000)
        brake_kw = np.maximum(delivered_kw / vessel.shaft_efficiency + self._grid_kw, _LEAST_LOAD * vessel.power_kw)
        burning = self.burning(brake_kw)
        return Steps(
            calm=calm,
            hull_n=calm_n * (hull_factor - 1),
            air_n=air_n,
            wind_n=wind_n,
            waves_n=waves_n,
            resistance_n=resistance_n,
            wake=wake,
            thrust_deduction=afloat.stern.thrust_deduction,
            open_water_efficiency=open_water,
            rotative_efficiency=rotative,
            effective_kw=resistance_n * speed_m_s / 1000,
            delivered_kw=delivered_kw,
            brake_kw=brake_kw,
            load=burning.load,
            sfoc_g_kwh=burning.sfoc_g_kwh,
            heat_mj_h=burning.heat_mj_h,
        )
