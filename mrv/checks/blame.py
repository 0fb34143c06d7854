"""Fuel, distance and rpm each tell the main engine's power. The one that disagrees with the others is blamed."""

from dataclasses import dataclass

import numpy as np

from mrv.arrays import Array, Mask, rolling_median
from mrv.checks.review import Review, cached_per_review
from mrv.performance.expectation import Estimate, Expectation

LEAST_NM = 15.0
_AGREEING_WIDTHS = 1.2  # A figure agrees with an estimate within this many widths of its band.
_NEIGHBOURS = 13
_FEWEST_ROWS = 24
_LEAST_DEVIATION = 0.02
_WEATHER_DOUBT = 0.25  # This share of what the weather adds to the resistance is uncertain.
_Z_80 = 1.282
_SPEED_EXPONENT = 3.0  # Power rises with the cube of the speed.


@dataclass(frozen=True)
class Blame:
    """Marks, for each row at sea, which of its figures is wrong."""

    fuel: Mask
    distance_by_propeller: Mask
    rpm: Mask
    shaft_power: Mask
    distance_by_fuel: Mask
    nm_by_fuel: Array  # This is the distance that the row's fuel would give.


@cached_per_review
def blame(review: Review) -> Blame:
    """Decide for each row at sea which figure is to blame, if any."""
    expectation, thresholds = review.main_engine, review.thresholds
    fuel_t, distance_nm = expectation.reported_t, expectation.log.distance_nm
    is_steady = expectation.is_steady & (fuel_t > 0)
    at_logged_speed = _fuel_at_logged_speed(expectation, is_steady)

    is_off_propeller = _is_far_from(review, expectation.distance, distance_nm, thresholds.distance_pct)
    is_off_propeller &= np.abs(distance_nm - expectation.distance.expected) > LEAST_NM
    is_off_engine = _is_far_from(review, expectation.by_engine, fuel_t, thresholds.main_engine_pct)
    rpm, shaft_power = _blame_engine_readings(expectation, at_logged_speed, is_off_propeller, is_off_engine)

    nm_by_fuel = distance_nm * (fuel_t / at_logged_speed.expected) ** (1 / _SPEED_EXPONENT)
    least_difference_nm = np.maximum(LEAST_NM, thresholds.distance_pct / 100 * nm_by_fuel)
    # With no rpm, the figure to blame is the one that is unlike the days around it.
    by_fuel = np.isnan(expectation.distance.expected) & _is_speed_the_odd_one(expectation, at_logged_speed, is_steady)
    by_fuel &= _is_far_from(review, at_logged_speed, fuel_t, thresholds.main_engine_pct)
    by_fuel &= ~(expectation.uses_engine & is_off_engine) & (np.abs(nm_by_fuel - distance_nm) > least_difference_nm)

    fuel = _is_far_from(review, expectation.best, fuel_t, thresholds.main_engine_pct) & (fuel_t > 0)
    fuel &= np.abs(fuel_t - expectation.best.expected) > thresholds.least_fuel_t
    fuel &= ~(rpm | shaft_power | by_fuel) & (expectation.uses_engine | ~is_off_propeller)
    return Blame(fuel, is_off_propeller & ~rpm, rpm, shaft_power, by_fuel, nm_by_fuel)


def _blame_engine_readings(
    expectation: Expectation, at_logged_speed: Estimate, is_off_propeller: Mask, is_off_engine: Mask
) -> tuple[Mask, Mask]:
    """Mark the rows with a wrong rpm, and those with a wrong shaft power. On both, fuel and distance agree."""
    fuel_t, distance_nm = expectation.reported_t, expectation.log.distance_nm
    fits_speed = _agrees(expectation.by_speed, fuel_t)
    if expectation.uses_shaft:
        fits_speed &= _agrees(at_logged_speed, fuel_t)
        return is_off_propeller & ~is_off_engine & fits_speed, is_off_engine & fits_speed
    # An rpm that is too high makes both the distance and the fuel seem too low.
    errs_same_way = (distance_nm > expectation.distance.expected) == (fuel_t > expectation.by_engine.expected)
    distance_disagrees = np.abs(expectation.distance.widths_off(distance_nm)) > _AGREEING_WIDTHS
    return is_off_engine & errs_same_way & fits_speed & distance_disagrees, np.zeros(len(fuel_t), bool)


def _is_speed_the_odd_one(expectation: Expectation, at_logged_speed: Estimate, is_steady: Mask) -> Mask:
    """Mark the rows whose speed calls for a fuel rate that is twice as unusual as the rate that they report."""
    sailing_h = expectation.log.sailing_h
    reported_rate = np.log(np.where(is_steady, expectation.reported_t, 1) / sailing_h)
    needed_rate = np.log(np.where(is_steady, at_logged_speed.expected, 1) / sailing_h)
    usual_rate = _median_nearby(reported_rate, is_steady, 5)
    return np.abs(needed_rate - usual_rate) > 2 * np.abs(reported_rate - usual_rate)


def _fuel_at_logged_speed(expectation: Expectation, is_steady: Mask) -> Estimate:
    """Estimate the fuel with the logged speed taken as true.

    The fit itself doubts a speed that is unlike the days around it, and so it forgives a wrong one.
    """
    if is_steady.sum() < _FEWEST_ROWS:
        return Estimate(np.full(len(is_steady), np.nan), np.ones(len(is_steady)))
    draught_share = expectation.log.conditions.draught_m / expectation.model.vessel.draught_m
    physical_t = expectation.physical_t * draught_share ** expectation.speed_fit.coefficients["draught"]
    log_ratio = np.log(np.where(is_steady, expectation.reported_t, np.nan) / physical_t)
    usual_log_ratio = _median_nearby(log_ratio, is_steady, _NEIGHBOURS)
    scatter = max(np.quantile(np.abs(log_ratio - usual_log_ratio)[is_steady], 0.8) / _Z_80, _LEAST_DEVIATION)
    steps = expectation.steps
    weather_doubt = _WEATHER_DOUBT * np.log(steps.resistance_n / (steps.calm.total_n + steps.hull_n + steps.air_n))
    deviation = np.hypot(scatter, weather_doubt)
    return Estimate(physical_t * np.exp(usual_log_ratio), deviation, expectation.speed_fit.wildness)


def _is_far_from(review: Review, estimate: Estimate, reported: Array, least_pct: float) -> Mask:
    is_far = np.abs(reported / estimate.expected - 1) > least_pct / 100
    return is_far & (np.abs(estimate.widths_off(reported)) > review.thresholds.band_widths)


def _agrees(estimate: Estimate, reported: Array) -> Mask:
    return np.abs(estimate.widths_off(reported)) < _AGREEING_WIDTHS


def _median_nearby(values: Array, rows: Mask, count: int) -> Array:
    """Return for each marked row the median of the nearest marked rows. Any other row gets NaN."""
    medians = np.full(len(values), np.nan)
    medians[rows] = rolling_median(values[rows], count)
    return medians
