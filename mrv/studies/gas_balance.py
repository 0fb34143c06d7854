"""Where an LNG carrier's boil-off goes on a laden voyage, after You and Lee's paper on re-liquefaction."""

import math
from dataclasses import dataclass

import numpy as np

from mrv.arrays import Array

_METHANE_J_KG_K, _VAPOUR_K, _PA_PER_MBAR = 518.3, 133.0, 100


def vapour_t(space_m3: float, pressure_mbar: float) -> float:
    """Return the methane that raises the pressure of this space by so much, as an ideal gas at −140 °C."""
    return space_m3 * pressure_mbar * _PA_PER_MBAR / (_METHANE_J_KG_K * _VAPOUR_K) / 1000


@dataclass(frozen=True)
class GasBalance:
    """Rates are in t a day. An excess fills the `buffer_t` between the two pressures. Then the combustion unit burns
    at the rate of natural boil-off, while the engines draw the pressure down again.
    """

    natural: float
    used: float  # by engines and generators
    buffer_t: float
    days: float

    @property
    def forced(self) -> float:
        return max(self.used - self.natural, 0.0)

    @property
    def excess(self) -> float:
        return max(self.natural - self.used, 0.0)

    @property
    def rising_days(self) -> float:
        return self.buffer_t / self.excess if self.excess else math.inf

    @property
    def burning_days(self) -> float:
        return self.buffer_t / self.used

    @property
    def cycle_days(self) -> float:
        return self.rising_days + self.burning_days

    @property
    def gcu(self) -> float:
        """Return the combustion unit's mean rate over the voyage."""
        cycles, rest_days = divmod(self.days, self.cycle_days)
        return self.natural * (cycles * self.burning_days + max(rest_days - self.rising_days, 0.0)) / self.days

    def held_t(self, days: Array) -> Array:
        """Return the gas that the vapour space holds above the lower pressure, after so many days."""
        into = np.mod(days, self.cycle_days)
        return np.minimum(self.excess * into, self.used * (self.cycle_days - into))
