"""What passed a counter between its readings."""

import numpy as np

from mrv.arrays import Array, Mask, divide

KG_PER_UNIT = {"kg": 1.0, "t": 1000.0}
M3_PER_UNIT = {"l": 0.001, "m3": 1.0, "us_gal": 0.003785411784}
# Gas meters that correct the volume themselves, to this temperature at 1.013 bar.
REFERENCE_TEMPERATURE_C = {"sm3": 15.0, "nm3": 0.0}

_STEPS_TO_KNOW_A_METER = 10
_TIMES_ITS_HIGHEST_FLOW = 3.0


def counter_increase(readings: Array, hours: Array, rollover: float | None) -> Array:
    """The increase in each step between readings; NaN where the counter fell and no roll-over explains it.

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
    known = np.sum(steps > 0) >= _STEPS_TO_KNOW_A_METER and len(flows) > 0
    most = _TIMES_ITS_HIGHEST_FLOW * flows.max() * hours if known else rollover / 2
    return np.where(steps >= 0, steps, np.where((wrapped >= 0) & (wrapped <= most), wrapped, np.nan))


def stray_readings(readings: Array, fell: Mask) -> Mask:
    """Single readings that are out of line while their two neighbours agree; `fell` marks the steps down."""
    stray = np.zeros(len(readings), dtype=bool)
    neighbours_agree = readings[2:] >= readings[:-2]
    too_low = fell[:-1] & neighbours_agree
    too_high = fell[1:] & neighbours_agree
    stray[1:-1] = too_low | too_high
    return stray
