"""Fuel, distance and rpm each tell the engine's power. One that disagrees with the others is wrong."""

from dataclasses import dataclass

import numpy as np

from mrv.arrays import Array, Mask, rolling_median
from mrv.checks.review import Review
from mrv.checks.rows import once
from mrv.performance.expectation import Estimate, Expectation

LEAST_NM = 15.0
_AGREES = 1.2  # in widths of the band
_NEIGHBOURS, _FEWEST_ROWS, _LEAST_DEVIATION = 13, 24, 0.02
_WEATHER_DOUBT = 0.25  # of what the weather adds to the resistance
_Z_80 = 1.282
_POWER_BY_SPEED = 3.0  # the exponent


@dataclass(frozen=True)
class Blame:
    """For each row at sea."""

    fuel: Mask
    distance: Mask  # by the propeller
    rpm: Mask
    shaft: Mask
    distance_by_fuel: Mask
    fuel_gives_nm: Array


def _beyond(review: Review, estimate: Estimate, reported: Array, pct: float) -> Mask:
    is_far = np.abs(reported / estimate.expected - 1) > pct / 100
    return is_far & (np.abs(estimate.widths_off(reported)) > review.limits.band_widths)


def _around(values: Array, rows: Mask, count: int) -> Array:
    """The median of the nearest of these rows; NaN on any other."""
    medians = np.full(len(values), np.nan)
    medians[rows] = rolling_median(values[rows], count)
    return medians


def _at_the_logged_speed(found: Expectation, rows: Mask) -> Estimate:
    """The fit doubts a speed unlike that of the days around it, and so forgives a wrong one. This takes it as true."""
    if rows.sum() < _FEWEST_ROWS:
        return Estimate(np.full(len(rows), np.nan), np.ones(len(rows)))
    draught_share, steps = found.log.conditions.draught_m / found.model.vessel.draught_m, found.steps
    physical_t = found.physical_t * draught_share ** found.speed_fit.coefficients["draught"]
    ratio = np.log(np.where(rows, found.reported_t, np.nan) / physical_t)
    usual = _around(ratio, rows, _NEIGHBOURS)
    deviation = max(np.quantile(np.abs(ratio - usual)[rows], 0.8) / _Z_80, _LEAST_DEVIATION)
    weather = _WEATHER_DOUBT * np.log(steps.resistance_n / (steps.calm.total_n + steps.hull_n + steps.air_n))
    return Estimate(physical_t * np.exp(usual), np.hypot(deviation, weather), found.speed_fit.wildness)


@once
def blame(review: Review) -> Blame:
    found, limits = review.main_engine, review.limits
    fuel_t, distance_nm = found.reported_t, found.log.distance_nm
    steady = found.is_steady & (fuel_t > 0)
    at_speed = _at_the_logged_speed(found, steady)

    slips = _beyond(review, found.distance, distance_nm, limits.distance_pct)
    slips &= np.abs(distance_nm - found.distance.expected) > LEAST_NM
    off_engine = _beyond(review, found.by_engine, fuel_t, limits.main_engine_pct)
    fits_speed = np.abs(found.by_speed.widths_off(fuel_t)) < _AGREES
    if found.uses_shaft:
        fits_speed &= np.abs(at_speed.widths_off(fuel_t)) < _AGREES
        shaft, rpm = off_engine & fits_speed, slips & ~off_engine & fits_speed
    else:
        # Too high an rpm makes both the distance and the fuel seem too low.
        same_way = (distance_nm > found.distance.expected) == (fuel_t > found.by_engine.expected)
        rpm = off_engine & same_way & fits_speed & (np.abs(found.distance.widths_off(distance_nm)) > _AGREES)
        shaft = np.zeros(len(rpm), bool)

    # With no rpm, the figure to blame is the one that is unlike the days around it.
    fuel_gives_nm = distance_nm * (fuel_t / at_speed.expected) ** (1 / _POWER_BY_SPEED)
    burnt, needed = (np.log(np.where(steady, t, 1) / found.log.sailing_h) for t in (fuel_t, at_speed.expected))
    usual = _around(burnt, steady, 5)
    by_fuel = np.isnan(found.distance.expected) & (np.abs(needed - usual) > 2 * np.abs(burnt - usual))
    by_fuel &= _beyond(review, at_speed, fuel_t, limits.main_engine_pct) & ~(found.uses_engine & off_engine)
    by_fuel &= np.abs(fuel_gives_nm - distance_nm) > np.maximum(LEAST_NM, limits.distance_pct / 100 * fuel_gives_nm)

    fuel = _beyond(review, found.best, fuel_t, limits.main_engine_pct) & ~(rpm | shaft | by_fuel) & (fuel_t > 0)
    fuel &= (np.abs(fuel_t - found.best.expected) > limits.least_fuel_t) & (found.uses_engine | ~slips)
    return Blame(fuel, slips & ~rpm, rpm, shaft, by_fuel, fuel_gives_nm)
