"""An engine's rating: its load diagram, and what derating is worth. Shares are of 100 % MCR."""

from typing import Any

import numpy as np

from mrv.arrays import Array

# For continuous running, as MAN B&W gives them for its MC engines.
FULL_TORQUE_FROM, MOST_SPEED, OVERLOAD = 0.967, 1.033, 1.10


def continuous_limit(speed: Any) -> Array:
    """Return the highest power at this rpm. Torque, mean effective pressure and the rating each limit it."""
    return np.minimum(np.minimum(np.square(speed) / FULL_TORQUE_FROM, speed), 1.0)


def light_running(speed: Any, power: Any) -> Array:
    """Return how much faster the engine turns than the propeller law says. Below 0 it is torque-rich."""
    return speed / np.cbrt(power) - 1


def calm_water_power(service_power: float, sea_margin: float) -> float:
    return service_power / (1 + sea_margin)


def present_worth(years: Any, interest: float, inflation: float) -> Array:
    """Return today's worth of saving 1 at the end of every year, for each of these numbers of years."""
    ratio = (1 + inflation) / (1 + interest)
    return np.append(0.0, np.cumsum(ratio ** np.arange(1, np.max(years) + 1)))[years]
