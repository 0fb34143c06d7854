"""Speed loss over time, as ISO 19030 has it: the speed made against that of a clean hull at the same power.

Noon reports make this a method of the standard's part 3. Without a shaft meter, power comes from the fuel.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mrv.arrays import Array, Mask
from mrv.performance.expectation import Expectation
from mrv.performance.holtrop import GRAVITY_M_S2, KNOT_M_S
from mrv.records.log.table import Events

_MOST_WIND_M_S = 7.9
_COLDEST_C = 2.0
_SHORTEST_H = 12.0
_MISTAKE_WIDTHS = 2.5  # A figure that lies this many widths of its band away is a mistake.
_PERIOD_DAYS = 91.0
_FEWEST_DAYS = 5


@dataclass(frozen=True)
class SpeedLoss:
    values_pct: pd.Series  # by time; negative is a loss
    first_pct: float | None  # the mean of the first three months
    last_pct: float | None  # the mean of the last three months, without the days of the first three

    @property
    def change_pct(self) -> float | None:
        """The change from the first period to the last, which is the standard's maintenance trigger."""
        if self.first_pct is None or self.last_pct is None:
            return None
        return self.last_pct - self.first_pct


def speed_loss(expectation: Expectation, events: Events) -> SpeedLoss:
    is_comparable = _is_comparable(expectation, events)
    loss_pct = 100 * (expectation.log.conditions.through_water_kn / _clean_hull_speed_kn(expectation) - 1)
    values_pct, days = loss_pct[is_comparable], expectation.log.days[is_comparable]
    in_first_period = days <= days.min(initial=np.inf) + _PERIOD_DAYS
    in_last_period = (days >= days.max(initial=-np.inf) - _PERIOD_DAYS) & ~in_first_period
    times = pd.Index(events.time[expectation.events[is_comparable]], name="time")
    return SpeedLoss(
        pd.Series(values_pct, times), _mean_pct(values_pct[in_first_period]), _mean_pct(values_pct[in_last_period])
    )


def brake_power_kw(expectation: Expectation) -> Array:
    """Return the power as measured, or else the power that the reported fuel gives."""
    log = expectation.log
    fuel_t = np.maximum(np.nan_to_num(expectation.reported_t), 1e-3)
    heat_mj_h = fuel_t * expectation.calorific_mj_kg * 1000 / log.sailing_h
    power_kw = expectation.steps.brake_kw
    for _ in range(4):
        power_kw = power_kw * heat_mj_h / expectation.model.burning(power_kw).heat_mj_h
    return np.where(np.isnan(log.shaft_kw), power_kw, log.shaft_kw)


def _mean_pct(values_pct: Array) -> float | None:
    return float(values_pct.mean()) if len(values_pct) >= _FEWEST_DAYS else None


def _is_comparable(expectation: Expectation, events: Events) -> Mask:
    """Mark the steady days in deep water and light wind, with no ice and no plain mistake in the fuel."""
    log, conditions = expectation.log, expectation.log.conditions
    deep_m = np.maximum(
        3 * np.sqrt(expectation.model.vessel.breadth_m * conditions.draught_m),
        2.75 * np.square(conditions.through_water_kn * KNOT_M_S) / GRAVITY_M_S2,
    )
    is_shallow = events.water_depth_m[expectation.events] < deep_m
    is_cold = events.water_temperature_c[expectation.events] <= _COLDEST_C
    is_fair = (conditions.wind_m_s <= _MOST_WIND_M_S) & ~is_shallow & ~is_cold
    has_likely_fuel = np.abs(expectation.by_speed.widths_off(expectation.reported_t)) < _MISTAKE_WIDTHS
    is_sound = has_likely_fuel | ~np.isnan(log.shaft_kw)
    return is_fair & is_sound & expectation.is_steady & (log.sailing_h >= _SHORTEST_H)


def _clean_hull_speed_kn(expectation: Expectation) -> Array:
    """Return the speed that a clean hull would make in calm weather on each row's power."""
    model, steps, conditions = expectation.model, expectation.steps, expectation.log.conditions
    # The standard corrects for wind, and not for waves.
    power_kw = np.maximum(brake_power_kw(expectation) - steps.wind_n / steps.resistance_n * steps.brake_kw, 1.0)
    # Without the ship's own effect of draught, a change from ballast to laden would look like fouling.
    power_kw /= (conditions.draught_m / model.vessel.draught_m) ** expectation.speed_fit.coefficients["draught"]
    speed_kn = conditions.through_water_kn
    for _ in range(5):
        needed_kw = model.steps(conditions.at_speed(speed_kn).calmed(), fouling=1.0).brake_kw
        speed_kn = np.clip(speed_kn * (power_kw / needed_kw) ** (1 / 3.3), 1.0, 2 * model.vessel.reference_speed_kn)
    return speed_kn
