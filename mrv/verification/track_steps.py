"""The steps from one tracked position to the next, and those that no ship can have made."""

import numpy as np

from mrv.arrays import Array, Indices, Mask, Times
from mrv.measurement.navigation import great_circle_nm
from mrv.times import hours_between

UNDER_WAY_KN = 3.0
# A step is impossible if it is faster than twice the ship's pace. That limit is kept between these two speeds.
_LEAST_JUMP_KN, _MOST_JUMP_KN = 30.0, 60.0
_JUMP_SLACK_NM = 1.0  # The clocks of different receivers differ.
# A piece of the track is brief if it lasts no longer than this, or has no more positions than this.
_STRAY_H, _STRAY_FIXES = 24.0, 3
_MOST_PASSES = 8


def steps(time: Times, latitude_deg: Array, longitude_deg: Array) -> tuple[Array, Array]:
    """Return the hours and the nautical miles from each position to the next."""
    apart_nm = great_circle_nm(latitude_deg[:-1], longitude_deg[:-1], latitude_deg[1:], longitude_deg[1:])
    return hours_between(time[:-1], time[1:]), apart_nm


def pace_kn(hours: Array, apart_nm: Array) -> float:
    """Return the speed at which the ship sails its median mile, or UNDER_WAY_KN if it never moves."""
    moving = (apart_nm > UNDER_WAY_KN * hours) & (apart_nm < _MOST_JUMP_KN * hours)
    if not moving.any():
        return UNDER_WAY_KN
    speed_kn = apart_nm[moving] / hours[moving]
    order = np.argsort(speed_kn)
    run_nm = np.cumsum(apart_nm[moving][order])
    return float(speed_kn[order[np.searchsorted(run_nm, run_nm[-1] / 2)]])


def impossible(hours: Array, apart_nm: Array, usual_kn: float) -> Mask:
    """Return which steps are too long for their time."""
    return apart_nm > np.clip(2 * usual_kn, _LEAST_JUMP_KN, _MOST_JUMP_KN) * hours + _JUMP_SLACK_NM


def jumps(time: Times, latitude_deg: Array, longitude_deg: Array) -> Mask:
    """Return which positions to leave out. Impossible steps cut the track into pieces, and the brief ones go."""
    hours, apart_nm = steps(time, latitude_deg, longitude_deg)
    usual_kn, kept = pace_kn(hours, apart_nm), np.arange(len(time))
    for _ in range(_MOST_PASSES):
        cuts = np.flatnonzero(impossible(hours, apart_nm, usual_kn)) + 1
        if not len(cuts):
            break
        kept = kept[~_strays(time[kept], cuts)]
        hours, apart_nm = steps(time[kept], latitude_deg[kept], longitude_deg[kept])
    dropped = np.ones(len(time), bool)
    dropped[kept] = False
    return dropped


def _strays(time: Times, cuts: Indices) -> Mask:
    """Return the positions of each brief piece that has no more positions than the pieces next to it."""
    edges = np.concatenate([[0], cuts, [len(time)]])
    sizes = np.diff(edges)
    padded_sizes = np.pad(sizes, 1, constant_values=len(time))
    is_smallest = (sizes <= padded_sizes[:-2]) & (sizes <= padded_sizes[2:])
    is_brief = (sizes <= _STRAY_FIXES) | (hours_between(time[edges[:-1]], time[edges[1:] - 1]) <= _STRAY_H)
    strays = np.repeat(is_brief & is_smallest, sizes)
    if not strays.any():
        # Either end of an impossible step may be the wrong one, so both go.
        strays[cuts] = strays[cuts - 1] = True
    return strays
