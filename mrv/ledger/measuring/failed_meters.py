"""Counters that have plainly failed: one that stands still while its source runs, and one that jumps."""

from typing import Any

import numpy as np

from mrv.arrays import Array, Mask, Times, divide, median, runs
from mrv.errors import quoted
from mrv.findings import catalogue, finding_at
from mrv.findings.check import Check
from mrv.frames import array_of
from mrv.ledger.measuring.log_witness import LogWitness, between
from mrv.ledger.measuring.method_c import Metered, flow_of
from mrv.times import hours_between, moment, spoken

_LEAST_T = 0.5  # a coarse counter may not show less
_PLAINLY_WRONG = 0.2  # of the log's figure
_FEWEST_STEPS, _HIGH_FLOW_QUANTILE, _JUMP = 5, 0.8, 2.0
_NEAREST_STEPS = 9
_LONG_STEP = 3.0  # times the usual one
_OTHER_FUEL = 0.05  # of what the log gives for a step
_MOST_T_KWH = 600e-6  # twice what an engine or a steam plant in poor repair can burn


def without_failures(flows: list[Metered], log: LogWitness, edges: Times) -> list[Metered]:
    """The flows, with a gap wherever the other records show that a counter did not measure."""
    sound = []
    for flow in flows:
        counter = _Counter(flow, flows, log)
        counter.find_standstills()
        counter.find_jumps()
        counter.find_lost_readings()
        sound.append(counter.sound_flow(edges))
    return sound


class _Counter:
    def __init__(self, flow: Metered, flows: list[Metered], log: LogWitness) -> None:
        self.flow, self.meter, self.log = flow, flow.meter, log
        self.times = array_of(flow.readings, "time")
        self.hours = hours_between(self.times[:-1], self.times[1:])
        self.together = [each for each in flows if each.meter.source == self.meter.source and each.fuels & flow.fuels]
        self.twins = [
            each
            for each in flows
            if each is not flow and (each.meter.source, each.meter.line) == (self.meter.source, self.meter.line)
        ]
        self.fuels = frozenset().union(*(each.fuels for each in self.together))
        self.has_failed = np.zeros(len(self.hours), bool)  # by step
        self.is_stale = np.zeros(len(self.times), bool)  # by reading

    def sound_flow(self, edges: Times) -> Metered:
        if not (self.has_failed.any() or self.is_stale.any()):
            return self.flow
        increase = np.where(self.has_failed, np.nan, self.flow.increase)[~self.is_stale[1:]]
        return flow_of(self.log.work, self.meter, self.flow.readings[~self.is_stale], increase, edges)

    def find_standstills(self) -> None:
        still = np.array(runs(self.flow.increase == 0), np.intp).reshape(-1, 2)
        start, end = self.times[still[:, 0]], self.times[still[:, 1] + 1]
        is_long = hours_between(start, end) >= self.log.work.ship.checks.stuck_h
        if not is_long.any() or self.meter.line == "reliquefaction":
            return
        start, end = self.log.rows_within(start[is_long], end[is_long])
        logged_t = self._logged_t(start, end)
        is_stuck = self._should_have_moved(start, end, logged_t)
        for (first, last), tonnes in zip(still[is_long][is_stuck].tolist(), logged_t[is_stuck].tolist(), strict=True):
            self._stands_still(first, last, tonnes)

    def _should_have_moved(self, start: Times, end: Times, logged_t: Array) -> Mask:
        source, is_supply = self.meter.source, self.meter.line == "supply"
        net_t = self._net_t(start, end)
        if self.log.burnt_t(source).any():
            # The source's other meters may account for its fuel, and a return line may be shut.
            unexplained_t = logged_t - net_t if is_supply else net_t - logged_t
            return (logged_t > _LEAST_T) & (unexplained_t > np.maximum(_PLAINLY_WRONG * logged_t, _LEAST_T))
        twins_t = np.zeros(len(start))
        for other in self.twins:
            twins_t += np.abs(_metered_t(other, start, end))
        if is_supply:
            return (twins_t == 0) & ((net_t < -_LEAST_T) | self.log.must_have_run(source, start, end))
        return (twins_t == 0) & (net_t > _LEAST_T) & bool((self.flow.increase > 0).any())

    def _stands_still(self, first: int, last: int, logged_t: float) -> None:
        due = self._due_increase(first, last)
        increase, following = self.flow.increase, last + 1
        missed = due[first:following].sum()
        outcome = "This time is a data gap, and the next best record stands in."
        if following < len(due) and missed > 0 and increase[following] > due[following] + missed / 2:
            if self._cannot_bridge(self.times[[first]], self.times[[following + 1]])[0]:
                self.has_failed[first : following + 1] = True
            else:
                self.is_stale[first + 1 : following + 1] = True
                outcome = "The next reading makes up for it, so the flow up to that one is spread over this time."
        else:
            self.has_failed[first:following] = True
            # It will have stopped within the step before, and begun again within the step after.
            for step in (first - 1, following):
                if 0 <= step < len(due) and increase[step] < (1 - _PLAINLY_WRONG) * due[step]:
                    self.has_failed[step] = True
        message = (
            f"Meter {quoted(self.meter.id)} stands at {self.flow.readings.Reading.iloc[first]:.10g} from "
            f"{spoken(self.times[first])} to {spoken(self.times[following])}, though {quoted(self.meter.source)} ran. "
            f"{outcome} Check the readings."
        )
        self._remark(
            catalogue.METER_STUCK, first, last, message, reported=0.0, expected=logged_t or None, at_stake_t=logged_t
        )

    def _due_increase(self, first: int, last: int) -> Array:
        """For each step: what the counter would show at its own rate in the steps near these."""
        activity = self.log.activity(self.meter.source, self.flow.fuels)
        ran = between(self.log.times, activity, self.times[:-1], self.times[1:])
        moved = np.flatnonzero((self.flow.increase > 0) & (ran > 0))
        if not len(moved):
            return np.zeros(len(ran))
        away = np.maximum(first - moved, moved - last)
        nearest = moved[np.argsort(away, kind="stable")[:_NEAREST_STEPS]]
        return ran * median(self.flow.increase[nearest] / ran[nearest])

    def find_jumps(self) -> None:
        step_t = np.abs(np.nan_to_num(self.flow.step_t))
        flow_t_h = divide(step_t, self.hours)
        if np.count_nonzero(flow_t_h) < _FEWEST_STEPS:
            return
        excess_t = step_t - np.quantile(flow_t_h[flow_t_h > 0], _HIGH_FLOW_QUANTILE) * self.hours
        least_t = self.log.work.ship.checks.least_fuel_t
        is_high = (excess_t > np.maximum(step_t / _JUMP, least_t)) & (self.hours > 0) & ~self.is_stale[:-1]
        if not len(steps := np.flatnonzero(is_high)):
            return
        # The steps on both sides are included, as a reading at the wrong time only moves fuel between two steps.
        before, after = self.times[np.maximum(steps - 1, 0)], self.times[np.minimum(steps + 2, len(self.hours))]
        start, end = self.log.rows_around(before, after)
        sign = 1.0 if self.meter.line == "supply" else -1.0
        net_t, logged_t = self._net_t(start, end), self._logged_t(start, end)
        surplus_t = sign * (net_t - logged_t)
        is_jump = (surplus_t > _PLAINLY_WRONG * logged_t + least_t) & (surplus_t < _JUMP * step_t[steps])
        is_jump &= (surplus_t > excess_t[steps] / _JUMP) & self.log.is_complete(start, end, self.meter.source)
        most_t = (self.log.sources[self.meter.source].power_kw or np.inf) * _MOST_T_KWH * hours_between(start, end)
        is_jump |= (end > start) & (sign * net_t > (most_t if sign > 0 else least_t))
        for step in steps[is_jump].tolist():
            self.has_failed[step] = True
            message = (
                f"Meter {quoted(self.meter.id)} jumps by {step_t[step]:.1f} t in {self.hours[step]:.1f} h, far more "
                f"than {quoted(self.meter.source)} can have used. This time is a data gap, and the next best record "
                'stands in. Check the reading, or mark it "new" if the counter was replaced.'
            )
            self._remark(catalogue.METER_JUMP, step, step, message, reported=step_t[step], at_stake_t=excess_t[step])

    def find_lost_readings(self) -> None:
        is_long = self.hours > self.log.work.ship.checks.longest_interval_h
        if not is_long.any():
            return
        steps = np.flatnonzero(is_long & (self.hours > _LONG_STEP * median(self.hours)) & (self.flow.increase > 0))
        steps = steps[~self.has_failed[steps] & ~self.is_stale[steps]]
        for step in steps[self._cannot_bridge(self.times[steps], self.times[steps + 1])].tolist():
            self.has_failed[step] = True
            message = (
                f"Meter {quoted(self.meter.id)} is not read from {spoken(self.times[step])} to "
                f"{spoken(self.times[step + 1])}, so it does not show which fuel was burnt when. This time is a data "
                "gap, and the next best record stands in. Add the readings."
            )
            self._remark(catalogue.METER_GAP, step, step, message, at_stake_t=abs(self.flow.step_t[step]))

    def _cannot_bridge(self, start: Times, end: Times) -> Mask:
        """One long step has one fuel, and a return line's cannot be set against each day's supply."""
        cannot = np.zeros(len(start), bool)
        if self.meter.line == "return":
            for flow in self.together:
                read = array_of(flow.readings, "time")
                is_read_within = np.searchsorted(read, end, "left") > np.searchsorted(read, start, "right")
                cannot |= is_read_within & (flow.meter.line == "supply")
        by_fuel_t = np.array(
            [
                between(self.log.times, self.log.burnt_t(self.meter.source, [fuel]), start, end)
                for fuel in self.flow.fuels
            ]
        )
        return cannot | (by_fuel_t.max(axis=0) < (1 - _OTHER_FUEL) * by_fuel_t.sum(axis=0))

    def _logged_t(self, start: Times, end: Times) -> Array:
        return between(self.log.times, self.log.burnt_t(self.meter.source, self.fuels), start, end)

    def _net_t(self, start: Times, end: Times) -> Array:
        """What all the source's meters for these fuels give."""
        return np.sum([_metered_t(flow, start, end) for flow in self.together], axis=0)

    def _remark(self, check: Check, first: int, last: int, message: str, **values: Any) -> None:
        span = moment(self.times[first]), moment(self.times[last + 1])
        details = {"subject": self.meter.id, "unit": "t", "span": span} | values
        row = self.flow.readings.iloc[first + 1]
        self.log.work.findings.append(finding_at(row, check, "warning", message, "Reading", **details))


def _metered_t(flow: Metered, start: Times, end: Times) -> Array:
    return between(array_of(flow.readings, "time"), np.append(0.0, flow.step_t), start, end)
