"""The model with what the fit has learnt of one ship, for any steady conditions."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from mrv.arrays import Array
from mrv.performance.model import USUAL_FOULING, Conditions, Model
from mrv.performance.vessel import Vessel

IN_SERVICE = 0.05  # Makers state a consumption with this tolerance, and engines use it up.
# These are the usual deviations of the logarithm of a day's fuel by speed, and of a year's.
DAY_NOISE = 0.08
YEAR_DRIFT = 0.07
_ESTIMATED_HULL = 0.14  # One estimated particular of the hull adds this deviation.
_USUAL_LOAD = 0.55


def above_usual_load(log_load: Array) -> Array:
    """Return how far the logarithm of the engine's load lies above that of a usual load, within limits."""
    return np.clip(log_load - np.log(_USUAL_LOAD), -1.5, 0.7)


def level_deviation(vessel: Vessel) -> float:
    """Return the deviation of the logarithm of the ship's fuel, before any row of its log is seen."""
    return 0.12 + _ESTIMATED_HULL * len(vessel.estimated - {"engine", "lightweight_t"}) ** 0.5


@dataclass(frozen=True)
class Fitted:
    """The coefficients are those of the fit by speed. Their defaults give the physics alone."""

    model: Model
    level: float = IN_SERVICE
    draught: float = 0.0
    weather: float = 0.0
    speed: float = 0.0

    def heat_mj_h(self, conditions: Conditions, fouling: Any = 1.0) -> Array:
        """Return the heat needed. `fouling` multiplies the calm-water resistance of the hull as it was fitted."""
        steps = self.model.steps(conditions, USUAL_FOULING * fouling)
        calm = self.model.steps(conditions.calmed(), USUAL_FOULING * fouling)
        weather = np.log(steps.heat_mj_h / calm.heat_mj_h)
        change = self.level + self.draught * np.log(conditions.draught_m / self.model.vessel.draught_m)
        change += self.weather * weather + self.speed * above_usual_load(np.log(steps.load) - weather)
        return steps.heat_mj_h * np.exp(change)

    def heat_at_mj_h(self, brake_kw: Array) -> Array:
        return self.model.burning(brake_kw).heat_mj_h * math.exp(IN_SERVICE)

    def brake_kw(self, heat_mj_h: Array) -> Array:
        """Return the power that so much fuel gives. What the fit adds beyond the makers' tolerance counts as power."""
        power_kw = np.full(len(heat_mj_h), 0.75 * self.model.vessel.power_kw)
        for _ in range(10):
            power_kw = power_kw * heat_mj_h / self.heat_at_mj_h(power_kw)
        return power_kw
