"""Ships are run at a few settings of the engine, and a day's speed tells only roughly which."""

import numpy as np

from mrv.arrays import Array, Indices, Mask

_NEW_SETTING = 0.35  # This is the chance that a day's power is none that the ship has used at such a draught.
# These three are in the logarithm of the power.
_SETTING_WIDTH = 0.06
_RANGE_OF_POWERS = 1.2
_STEP = 0.03
_DRAUGHT_WIDTH = 0.2  # Draughts are alike if they differ by about this share of the summer draught.
_FEW_DAYS = 3.0  # A habit that rests on so few days counts only half.


def pull_to_habit(estimate: Array, deviation: Array, seen: Array, used: Mask, draught_share: Array) -> Array:
    """Return what to add to each estimate, to draw it towards the settings that the ship uses at such a draught.

    `estimate` and `seen` are logarithms of the power. Only the `used` rows show the ship's habit.
    """
    if not used.any():
        return np.zeros(len(estimate))
    settings, setting_of_row = np.unique(np.round(seen[used] / _STEP), return_inverse=True)
    usage = _usage_of_settings(setting_of_row, len(settings), used, draught_share)

    variance = np.square(deviation)[:, None] + _SETTING_WIDTH**2
    distance = settings * _STEP - estimate[:, None]
    odds = (1 - _NEW_SETTING) * usage * np.exp(-0.5 * distance**2 / variance) / np.sqrt(2 * np.pi * variance)
    pulls = distance * (1 - _SETTING_WIDTH**2 / variance)
    return np.sum(odds * pulls, axis=1) / (odds.sum(axis=1) + _NEW_SETTING / _RANGE_OF_POWERS)


def _usage_of_settings(setting_of_row: Indices, setting_count: int, used: Mask, draught_share: Array) -> Array:
    """Return, by row and setting, the share of the days at a like draught that had this setting."""
    tenths, draught_of_row = np.unique(np.round(draught_share * 10), return_inverse=True)
    days = np.zeros((len(tenths), setting_count))
    np.add.at(days, (draught_of_row[used], setting_of_row), 1)
    likeness = np.exp(-0.5 * np.square((tenths[:, None] - tenths) / 10 / _DRAUGHT_WIDTH))
    like_days = (likeness @ days)[draught_of_row]
    like_days[np.flatnonzero(used), setting_of_row] -= 1  # No row counts for itself.
    return like_days / (like_days.sum(axis=1, keepdims=True) + _FEW_DAYS)
