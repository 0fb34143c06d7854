"""What the main engine should have burnt in each interval of a log: by the speed, and by the propeller or the shaft."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mrv.arrays import Array, Mask, divide, median, row_medians
from mrv.performance import engine
from mrv.performance.fitted import DAY_NOISE, IN_SERVICE, YEAR_DRIFT, Fitted, harder, level_deviation
from mrv.performance.habit import pull_to_habit
from mrv.performance.model import Conditions, Model, Steps
from mrv.performance.observed import Observed
from mrv.performance.regression import Z_90, Fit, Term, fit

_STEADY_H, _STEADY_SPEED = 6.0, 0.45  # the shortest interval, and the least share of the reference speed, to fit to
_NEIGHBOURS = 7
_ROUNDING_T, _LOAD_WHILE_IDLE = 0.05, 0.15
_OUTSIDE, _ASSUMED = 2.5, {"draught": 1.0, "weather": 0.5}  # against a row's usual deviation
_NO_SPEED = 0.4


def _unsteadiness(sailing_h: Array) -> Array:
    """The shorter the interval, the more of it may be manoeuvring, which no steady state describes."""
    return np.maximum(0.5 / np.maximum(sailing_h, 1) - 0.02, 0)


@dataclass(frozen=True)
class Estimate:
    """For each row at sea. `deviation` is that of the logarithm."""

    expected: Array
    deviation: Array
    wildness: Array | float = 1.0

    def band(self, widths: float = 1.0) -> tuple[Array, Array]:
        factor = np.exp(np.minimum(Z_90 * widths * self.deviation, 5))
        return self.expected / factor, self.expected * factor

    def widths_off(self, reported: Array) -> Array:
        """In widths of the 90 % band, above the expected value. They are longer where sound rows stray far."""
        return np.log(np.maximum(reported, 1e-6) / self.expected) / (Z_90 * self.deviation * self.wildness)


@dataclass(frozen=True)
class Expectation:
    """Its columns are for the rows at sea, whose positions in the log are `events`."""

    model: Model
    log: Observed  # of those rows only
    events: np.ndarray
    reported_t: Array
    calorific_mj_kg: Array
    known: Mask  # the rows whose fuel the fit may read
    calorific_deviation: Array

    @cached_property
    def steps(self) -> Steps:
        return self.model.steps(self.log.conditions)

    @cached_property
    def outside(self) -> dict[str, Mask]:
        return self.model.outside_ranges(self.log.conditions, self.steps)

    @cached_property
    def is_steady(self) -> Mask:
        log, vessel = self.log, self.model.vessel
        speed = log.conditions.over_ground_kn / vessel.reference_speed_kn
        return (log.sailing_h >= _STEADY_H) & (speed >= _STEADY_SPEED) & ~log.in_port & ~log.assumed["speed"]

    def _tonnes(self, heat_mj_h: Array) -> Array:
        return heat_mj_h * self.log.sailing_h / self.calorific_mj_kg / 1000

    @cached_property
    def physical_t(self) -> Array:
        return self._tonnes(self.steps.heat_mj_h)

    def _against(self, other: Steps) -> Array:
        return np.log(self.steps.heat_mj_h / other.heat_mj_h)

    @cached_property
    def _weather(self) -> Array:
        return self._against(self.model.steps(self.log.conditions.calmed()))

    @cached_property
    def _current(self) -> Array:
        conditions = self.log.conditions
        if np.array_equal(conditions.through_water_kn, conditions.over_ground_kn):
            return np.zeros(len(self.events))
        return self._against(self.model.steps(conditions.at_speed(conditions.over_ground_kn)))

    @cached_property
    def _unlike_its_neighbours(self) -> Array:
        """A ship holds its power for days, so one that seems to need more has partly had a fair current or sea."""
        needed, reach = np.where(self.is_steady, np.log(self.steps.heat_mj_h), np.nan), _NEIGHBOURS // 2
        near = np.arange(len(needed))[:, None] + np.arange(-reach, reach + 1)
        at = np.clip(near, 0, max(len(needed) - 1, 0))
        around = np.where((near == at) & (self.log.passage[at] == self.log.passage[:, None]), needed[at], np.nan)
        return np.nan_to_num(needed - row_medians(around))

    def _fit(
        self, physical_t: Array, terms: dict[str, Term], noise: float, drift: float, spread: Array, extra: Array
    ) -> tuple[Fit, Estimate]:
        log, has_fuel = self.log, self.reported_t > 0
        idle_t = (
            (log.clock_h - log.sailing_h)
            * self._tonnes(self.model.burning(np.array([_LOAD_WHILE_IDLE * self.model.vessel.power_kw]))[2])
            / log.sailing_h
        )
        coarse = (
            np.minimum(np.hypot(_ROUNDING_T, idle_t / 2) / physical_t, 1.0),
            _unsteadiness(log.sailing_h),
            0.3 * ~self.is_steady,
        )
        extra = np.sqrt(sum(np.square(part) for part in (extra, *coarse, self.calorific_deviation)))
        target = np.log(np.where(has_fuel & self.known, self.reported_t, np.nan) / physical_t)
        found = fit(target, terms, log.days, self.is_steady, noise=noise, drift=drift, spread=spread, extra=extra)
        return found, Estimate(physical_t * np.exp(found.mean), found.deviation, found.wildness)

    def _hull_terms(self, constant: float, scale: float) -> dict[str, Term]:
        return {
            "level": Term(np.ones(len(self.events)), IN_SERVICE, constant),
            "draught": Term(np.log(self.log.conditions.draught_m / self.model.vessel.draught_m), 0.0, 0.2 * scale),
            "weather": Term(self._weather, 0.0, 0.5 * scale),
        }

    def fitted(self, row: int = -1) -> Fitted:
        """With its hull as it was on that row at sea."""
        factors = (self.speed_fit.coefficients[name] for name in ("draught", "weather", "speed"))
        return Fitted(self.model, float(self.speed_fit.level[row]), *factors)

    def curve_t_h(self, conditions: Conditions, row: int = -1) -> Array:
        """The fitted ship under steady conditions, on that row's fuel."""
        return self.fitted(row).heat_mj_h(conditions) / self.calorific_mj_kg[row] / 1000

    @cached_property
    def _by_speed(self) -> tuple[Fit, Estimate]:
        log, odd = self.log, self._unlike_its_neighbours
        terms = self._hull_terms(level_deviation(self.model.vessel), 1.0) | {
            # Held close to the physical curve: weather that the log does not show would flatten a free one.
            "speed": Term(harder(np.log(self.steps.load) - odd - self._weather), 0.0, 0.03),
            "current": Term(self._current, 0.0, 0.4),
            "steadiness": Term(odd, -0.4, 0.3),
        }
        # What is always missing is no surprise once the ship's own scatter is known, so these scale with that.
        doubts = [
            _OUTSIDE * np.any(list(self.outside.values()), axis=0),
            *(size * log.assumed[name] for name, size in _ASSUMED.items()),
        ]
        spread = np.sqrt(1 + np.sum(np.square([4 * self._weather, 4 * odd, *doubts]), axis=0))
        found, estimate = self._fit(
            self.physical_t, terms, DAY_NOISE, YEAR_DRIFT, spread, np.where(log.assumed["speed"], _NO_SPEED, 0.0)
        )
        return found, self._towards_habit(estimate)

    def _towards_habit(self, estimate: Estimate) -> Estimate:
        per_tonne, used = self.calorific_mj_kg / self.log.sailing_h, self.known & self.is_steady & (self.reported_t > 0)
        seen = np.log(np.where(used, self.reported_t, 1.0) * per_tonne)
        draught_share = self.log.conditions.draught_m / self.model.vessel.draught_m
        pull = pull_to_habit(np.log(estimate.expected * per_tonne), estimate.deviation, seen, used, draught_share)
        return replace(estimate, expected=estimate.expected * np.exp(pull * self.is_steady))

    @property
    def speed_fit(self) -> Fit:
        return self._by_speed[0]

    @property
    def by_speed(self) -> Estimate:
        return self._by_speed[1]

    @cached_property
    def rated_rpm(self) -> float:
        """Where the set-up has none, the one that fits the speeds logged. No fuel figure is read for it."""
        has = self.is_steady & ~np.isnan(self.log.rpm)
        implied = self.log.rpm[has] / self.steps.load[has] ** (1 / 3)
        return self.model.vessel.rated_rpm or (median(implied) if has.sum() >= _NEIGHBOURS else np.nan)

    @property
    def uses_shaft(self) -> bool:
        return bool(np.sum(~np.isnan(self.log.shaft_kw)) > np.sum(~np.isnan(self.log.rpm)) / 2)

    @cached_property
    def _by_engine(self) -> tuple[Fit, Estimate] | None:
        vessel, log = self.model.vessel, self.log
        has_shaft = self.uses_shaft
        power_kw = log.shaft_kw if has_shaft else engine.propeller_law_kw(vessel.power_kw, self.rated_rpm, log.rpm)
        if (lacking := np.isnan(power_kw)).all():
            return None
        load, _, heat_mj_h = self.model.burning(
            np.where(lacking, self.steps.brake_kw, np.maximum(power_kw, 0.02 * vessel.power_kw))
        )
        slip = np.log(heat_mj_h / self.steps.heat_mj_h) + self._weather
        usual = median(slip[~lacking])
        terms = self._hull_terms(0.06 if has_shaft else 0.08, 0.1 if has_shaft else 0.6) | {
            "load": Term(harder(np.log(load)), 0.0, 0.03 if has_shaft else 0.15),
            # A propeller that slips more takes more torque. The limits keep a mistyped distance out of it.
            "slip": Term(np.clip(slip - usual, -0.4, 0.8), 0.0 if has_shaft else 0.1, 0.01 if has_shaft else 0.1),
        }
        found, estimate = self._fit(
            np.where(lacking, np.nan, self._tonnes(heat_mj_h)),
            terms,
            0.035,
            0.04,
            np.sqrt(1 + np.square(2 * self._weather)),
            np.zeros(len(load)),
        )
        return found, replace(estimate, deviation=np.where(lacking, np.inf, estimate.deviation))

    @property
    def engine_fit(self) -> Fit | None:
        return self._by_engine and self._by_engine[0]

    @property
    def by_engine(self) -> Estimate:
        """From shaft power where the log has it, else from rpm. NaN on a row with neither."""
        return (
            self._by_engine[1]
            if self._by_engine
            else Estimate(np.full(len(self.events), np.nan), np.full(len(self.events), np.inf))
        )

    @cached_property
    def uses_engine(self) -> Mask:
        return self.by_engine.deviation < self.by_speed.deviation

    @cached_property
    def best(self) -> Estimate:
        """On each row, the one with the narrower band."""
        pairs = (
            (getattr(own, name) for own in (self.by_engine, self.by_speed))
            for name in ("expected", "deviation", "wildness")
        )
        return Estimate(*(np.where(self.uses_engine, *pair) for pair in pairs))

    @cached_property
    def distance(self) -> Estimate:
        """What the propeller's turns should have given, once the ship's usual slip is known. NaN without rpm."""
        log = self.log
        turns_nm = log.rpm / self.rated_rpm * self.model.vessel.reference_speed_kn * 0.75 ** (-1 / 3) * log.sailing_h
        through_water = divide(log.conditions.through_water_kn, log.conditions.over_ground_kn, 1.0)
        # The weather's share is taken at the propeller's speed, since the logged one is what is in doubt.
        turning = log.conditions.at_speed(np.nan_to_num(turns_nm / log.sailing_h, nan=10.0))
        weather = np.log(self.model.steps(turning).heat_mj_h / self.model.steps(turning.calmed()).heat_mj_h)
        terms = self._hull_terms(0.15, 0.7) | {
            "level": Term(np.ones(len(turns_nm)), 0.0, 0.15),
            "weather": Term(weather, -0.2, 0.2),
            "current": Term(np.log(through_water), -0.7, 0.3),
            "rpm": Term(np.nan_to_num(np.log(log.rpm / self.rated_rpm / 0.8)), 0.0, 0.2),
        }
        target = np.log(np.where(log.distance_nm > 0, log.distance_nm, np.nan) / turns_nm)
        spread, extra = (
            np.sqrt(1 + np.square(7 * weather)),
            np.hypot(_unsteadiness(log.sailing_h) / 2, 0.3 * (log.sailing_h < _STEADY_H)),
        )
        found = fit(
            target, terms, log.days, log.sailing_h >= _STEADY_H, noise=0.04, drift=0.025, spread=spread, extra=extra
        )
        return Estimate(turns_nm * np.exp(found.mean), found.deviation, found.wildness)
