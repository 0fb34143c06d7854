"""Speed loss over time, as ISO 19030 has it: the speed made against that of a clean hull at the same power.

Noon reports make this a method of the standard's part 3. Without a shaft meter, power comes from the fuel.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mrv.arrays import Array, Mask
from mrv.performance.expectation import Expectation
from mrv.performance.holtrop import GRAVITY_M_S2, KNOT_M_S
from mrv.records.log.values import logged

_MOST_WIND_M_S, _COLDEST_C, _SHORTEST_H = 7.9, 2.0, 12.0
_MISTAKE_WIDTHS = 2.5
_PERIOD_DAYS, _FEWEST_DAYS = 91.0, 5


@dataclass(frozen=True)
class SpeedLoss:
    values_pct: pd.Series  # by time; negative is a loss
    first_pct: float | None  # the mean of the first three months
    last_pct: float | None  # and of the last three, once they are apart

    @property
    def change_pct(self) -> float | None:
        """The standard's maintenance trigger."""
        return None if self.first_pct is None or self.last_pct is None else self.last_pct - self.first_pct


def _comparable(found: Expectation, rows: pd.DataFrame) -> Mask:
    given, vessel = found.log.conditions, found.model.vessel
    deep_m = np.maximum(
        3 * np.sqrt(vessel.breadth_m * given.draught_m),
        2.75 * np.square(given.through_water_kn * KNOT_M_S) / GRAVITY_M_S2,
    )
    is_fair = (
        (given.wind_m_s <= _MOST_WIND_M_S)
        & ~(logged(rows, "Water_Depth") < deep_m)
        & ~(logged(rows, "Temperature_Water") <= _COLDEST_C)
    )
    is_sound = (np.abs(found.by_speed.widths_off(found.reported_t)) < _MISTAKE_WIDTHS) | ~np.isnan(found.log.shaft_kw)
    return is_fair & is_sound & found.is_steady & (found.log.sailing_h >= _SHORTEST_H)


def brake_power_kw(found: Expectation) -> Array:
    """As measured, or else as the fuel gives it."""
    heat_mj_h = np.maximum(np.nan_to_num(found.reported_t), 1e-3) * found.calorific_mj_kg * 1000 / found.log.sailing_h
    power_kw = found.steps.brake_kw
    for _ in range(4):
        power_kw = power_kw * heat_mj_h / found.model.burning(power_kw)[2]
    return np.where(np.isnan(found.log.shaft_kw), power_kw, found.log.shaft_kw)


def speed_loss(found: Expectation, events: pd.DataFrame) -> SpeedLoss:
    model, steps, given, rows = found.model, found.steps, found.log.conditions, events.iloc[found.events]
    # The standard corrects for wind, and not for waves.
    power_kw = np.maximum(brake_power_kw(found) - steps.wind_n / steps.resistance_n * steps.brake_kw, 1.0)
    # Without the ship's own effect of draught, a change from ballast to laden would look like fouling.
    power_kw /= (given.draught_m / model.vessel.draught_m) ** found.speed_fit.coefficients["draught"]
    clean_kn = given.through_water_kn
    for _ in range(5):
        needed_kw = model.steps(given.at_speed(clean_kn).calmed(), fouling=1.0).brake_kw
        clean_kn = np.clip(clean_kn * (power_kw / needed_kw) ** (1 / 3.3), 1.0, 2 * model.vessel.reference_speed_kn)
    kept = _comparable(found, rows)
    values_pct, days = 100 * (given.through_water_kn / clean_kn - 1)[kept], found.log.days[kept]

    def mean_pct(period: Mask) -> float | None:
        return float(values_pct[period].mean()) if period.sum() >= _FEWEST_DAYS else None

    first = days <= days.min(initial=np.inf) + _PERIOD_DAYS
    last = (days >= days.max(initial=-np.inf) - _PERIOD_DAYS) & ~first
    return SpeedLoss(pd.Series(values_pct, rows.time[kept]), mean_pct(first), mean_pct(last))
