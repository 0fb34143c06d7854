"""What passed a counter between its readings."""

import numpy as np

from mrv.arrays import Array, Mask, divide
from mrv.measurement.lng import ZERO_C_IN_K

KG_PER_UNIT = {"kg": 1.0, "t": 1000.0}
M3_PER_UNIT = {"l": 0.001, "m3": 1.0, "us_gal": 0.003785411784}
# Gas meters that correct the volume themselves, to this temperature at 1.013 bar.
REFERENCE_TEMPERATURE_C = {"sm3": 15.0, "nm3": 0.0}

_STEPS_TO_KNOW_A_METER = 10
_TIMES_ITS_HIGHEST_FLOW = 3.0


def counter_increase(readings: Array, hours: Array, rollover: float | None) -> Array:
    """Return the increase in each step between readings, or NaN where the counter fell and no roll-over explains it.

    A replaced counter also falls, so a roll-over is believed only if the flow that it implies is one
    that this meter could have had. With too few steps to tell, it may be half the counter's range.
    """
    steps = np.diff(readings)
    if rollover is None:
        return np.where(steps < 0, np.nan, steps)
    wrapped = steps + rollover
    # A step beside a fall may be the other half of a misread figure.
    falls = np.pad(steps < 0, 1)
    beside_a_fall = falls[:-2] | falls[2:]
    flows = divide(steps, hours)[(steps > 0) & ~beside_a_fall]
    are_flows_known = np.sum(steps > 0) >= _STEPS_TO_KNOW_A_METER and len(flows) > 0
    largest_step = _TIMES_ITS_HIGHEST_FLOW * flows.max() * hours if are_flows_known else rollover / 2
    rolled_over = np.where((wrapped >= 0) & (wrapped <= largest_step), wrapped, np.nan)
    return np.where(steps >= 0, steps, rolled_over)


def stray_readings(readings: Array, fell: Mask) -> Mask:
    """Mark single readings that are out of line while their two neighbours agree. `fell` marks the steps down."""
    stray = np.zeros(len(readings), dtype=bool)
    neighbours_agree = readings[2:] >= readings[:-2]
    too_low = fell[:-1] & neighbours_agree
    too_high = fell[1:] & neighbours_agree
    stray[1:-1] = too_low | too_high
    return stray


def unit_ratio(old: str, new: str) -> float | None:
    """Return how many of the new unit make one of the old, or None if that depends on the fuel, as from l to kg."""
    # At one pressure, the gas in a cubic metre goes by the inverse of its absolute temperature.
    gas_per_unit = {unit: 1 / (ZERO_C_IN_K + celsius) for unit, celsius in REFERENCE_TEMPERATURE_C.items()}
    for sizes in (KG_PER_UNIT, M3_PER_UNIT, gas_per_unit):
        if old in sizes and new in sizes:
            return sizes[old] / sizes[new]
    return None


def is_possible_step(readings: Array, hours: Array, step: int) -> bool:
    """Return whether the increase after that reading is a flow that the meter's other steps make believable."""
    steps = np.diff(readings)
    others = (steps > 0) & (hours > 0)
    others[step] = False
    if not others.any():
        return False
    # The highest flow may come from a misread figure, so nearly the highest is taken.
    high_flow = np.quantile(steps[others] / hours[others], 0.95, method="lower")
    return bool(0 <= steps[step] <= _TIMES_ITS_HIGHEST_FLOW * high_flow * hours[step])
