"""Counters that have plainly failed: one that stands still while its source runs, and one that jumps."""

from typing import Any

import numpy as np

from mrv.arrays import Array, Mask, Times, divide, runs, sums_between
from mrv.errors import quoted
from mrv.findings import catalogue
from mrv.findings.check import Check
from mrv.ledger.measuring.log_witness import LogWitness
from mrv.ledger.measuring.method_c import MeterFlow, flow_of
from mrv.times import hours_between, moment, spoken

_LEAST_T = 0.5  # A coarse counter may not show less.
_PLAINLY_WRONG = 0.2  # as a share of the log's figure
_FEWEST_STEPS = 5  # With fewer, the usual flow is not known.
_HIGH_FLOW_QUANTILE = 0.8
_JUMP = 2.0  # times a high flow
_NEAREST_STEPS = 9
_LONG_STEP = 3.0  # times the usual step
_OTHER_FUEL = 0.05  # as a share of what the log gives for a step
_MOST_T_KWH = 600e-6  # This is twice what an engine or a steam plant in poor repair can burn.
_DATA_GAP = "This time is a data gap, and the next best record stands in."


def without_failures(flows: list[MeterFlow], log: LogWitness, edges: Times) -> list[MeterFlow]:
    """Return the flows with a gap wherever the other records show that a counter did not measure."""
    sound_flows = []
    for flow in flows:
        counter = _Counter(flow, flows, log)
        counter.find_standstills()
        counter.find_jumps()
        counter.find_lost_readings()
        sound_flows.append(counter.sound_flow(edges))
    return sound_flows


class _Counter:
    """One meter's steps, set against the log and against the other meters of its source."""

    def __init__(self, flow: MeterFlow, all_flows: list[MeterFlow], log: LogWitness) -> None:
        self.flow, self.meter, self.log = flow, flow.meter, log
        self.limits = log.inputs.ship.checks
        self.times = flow.readings.time
        self.hours = hours_between(self.times[:-1], self.times[1:])
        of_source = [other for other in all_flows if other.meter.source == self.meter.source]
        self.same_fuel_flows = [other for other in of_source if other.fuels & flow.fuels]  # This flow is among them.
        self.same_line_flows = [
            other for other in of_source if other is not flow and other.meter.line == flow.meter.line
        ]
        self.fuels = frozenset().union(*(other.fuels for other in self.same_fuel_flows))
        self.has_failed = np.zeros(len(self.hours), bool)  # by step
        self.is_stale = np.zeros(len(self.times), bool)  # by reading; a stale one only repeats the one before

    def sound_flow(self, edges: Times) -> MeterFlow:
        """Return the flow without its failed steps and its stale readings."""
        if not (self.has_failed.any() or self.is_stale.any()):
            return self.flow
        increase = np.where(self.has_failed, np.nan, self.flow.increase)[~self.is_stale[1:]]
        return flow_of(self.log.inputs, self.meter, self.flow.readings.take(~self.is_stale), increase, edges)

    def find_standstills(self) -> None:
        still = np.array(runs(self.flow.increase == 0), np.intp).reshape(-1, 2)
        start, end = self.times[still[:, 0]], self.times[still[:, 1] + 1]
        is_long = hours_between(start, end) >= self.limits.stuck_h
        if not is_long.any() or self.meter.line == "reliquefaction":
            return
        start, end = self.log.rows_within(start[is_long], end[is_long])
        logged_t = self._logged_t(start, end)
        is_stuck = self._should_have_moved(start, end, logged_t)
        for (first, last), tonnes in zip(still[is_long][is_stuck].tolist(), logged_t[is_stuck].tolist(), strict=True):
            self._mark_standstill(first, last, tonnes)

    def _should_have_moved(self, start: Times, end: Times, logged_t: Array) -> Mask:
        source, is_supply = self.meter.source, self.meter.line == "supply"
        net_t = self._net_t(start, end)
        if self.log.burnt_t(source).any():
            # The source's other meters may account for its fuel, and a return line may be shut.
            unexplained_t = logged_t - net_t if is_supply else net_t - logged_t
            return (logged_t > _LEAST_T) & (unexplained_t > np.maximum(_PLAINLY_WRONG * logged_t, _LEAST_T))
        is_line_idle = np.ones(len(start), bool)
        for other in self.same_line_flows:
            is_line_idle &= _metered_t(other, start, end) == 0
        if is_supply:
            return is_line_idle & ((net_t < -_LEAST_T) | self.log.must_have_run(source, start, end))
        return is_line_idle & (net_t > _LEAST_T) & bool((self.flow.increase > 0).any())

    def _mark_standstill(self, first: int, last: int, logged_t: float) -> None:
        due = self._due_increase(first, last)
        increase, following = self.flow.increase, last + 1
        missed = due[first:following].sum()
        catches_up = following < len(due) and missed > 0 and increase[following] > due[following] + missed / 2
        outcome = _DATA_GAP
        if not catches_up:
            self.has_failed[first:following] = True
            # It will have stopped within the step before, and begun again within the step after.
            for step in (first - 1, following):
                if 0 <= step < len(due) and increase[step] < (1 - _PLAINLY_WRONG) * due[step]:
                    self.has_failed[step] = True
        elif self._cannot_bridge(self.times[[first]], self.times[[following + 1]])[0]:
            self.has_failed[first : following + 1] = True
        else:
            self.is_stale[first + 1 : following + 1] = True
            outcome = "The next reading makes up for it, so the flow up to that one is spread over this time."
        message = (
            f"Meter {quoted(self.meter.id)} stands at {self.flow.readings.counter[first]:.10g} from "
            f"{spoken(self.times[first])} to {spoken(self.times[following])}, though {quoted(self.meter.source)} ran. "
            f"{outcome} Check the readings."
        )
        values = {"reported": 0.0, "expected": logged_t or None, "at_stake_t": logged_t}
        self._remark(catalogue.METER_STUCK, first, last, message, **values)

    def _due_increase(self, first: int, last: int) -> Array:
        """Return for each step what the counter would show, at the rate that it has in the steps near these."""
        activity_by_event = self.log.activity(self.meter.source, self.flow.fuels)
        activity = self.log.between(activity_by_event, self.times[:-1], self.times[1:])
        moving = np.flatnonzero((self.flow.increase > 0) & (activity > 0))
        if not len(moving):
            return np.zeros(len(activity))
        steps_away = np.maximum(first - moving, moving - last)
        nearest = moving[np.argsort(steps_away, kind="stable")[:_NEAREST_STEPS]]
        return activity * np.median(self.flow.increase[nearest] / activity[nearest])

    def find_jumps(self) -> None:
        step_t = np.abs(np.nan_to_num(self.flow.step_t))
        flow_t_h = divide(step_t, self.hours)
        if np.count_nonzero(flow_t_h) < _FEWEST_STEPS:
            return
        excess_t = step_t - np.quantile(flow_t_h[flow_t_h > 0], _HIGH_FLOW_QUANTILE) * self.hours
        is_high = (excess_t > np.maximum(step_t / _JUMP, self.limits.least_fuel_t)) & (self.hours > 0)
        steps = np.flatnonzero(is_high & ~self.is_stale[:-1])
        if not len(steps):
            return
        # The steps on both sides are included, as a reading at the wrong time only moves fuel between two steps.
        before, after = self.times[np.maximum(steps - 1, 0)], self.times[np.minimum(steps + 2, len(self.hours))]
        start, end = self.log.rows_around(before, after)
        is_jump = self._log_shows_jump(start, end, step_t[steps], excess_t[steps]) | self._is_impossible(start, end)
        for step in steps[is_jump].tolist():
            self.has_failed[step] = True
            message = (
                f"Meter {quoted(self.meter.id)} jumps by {step_t[step]:.1f} t in {self.hours[step]:.1f} h, far more "
                f"than {quoted(self.meter.source)} can have used. {_DATA_GAP} "
                'Check the reading, or mark it "new" if the counter was replaced.'
            )
            self._remark(catalogue.METER_JUMP, step, step, message, reported=step_t[step], at_stake_t=excess_t[step])

    def _log_shows_jump(self, start: Times, end: Times, step_t: Array, excess_t: Array) -> Mask:
        """Mark the spans in which the meters differ from the log by about the excess of this meter's step."""
        logged_t = self._logged_t(start, end)
        surplus_t = self._net_t(start, end) - logged_t
        if self.meter.line != "supply":
            surplus_t = -surplus_t
        is_plainly_wrong = surplus_t > _PLAINLY_WRONG * logged_t + self.limits.least_fuel_t
        fits_the_step = (surplus_t > excess_t / _JUMP) & (surplus_t < _JUMP * step_t)
        return is_plainly_wrong & fits_the_step & self.log.is_complete(start, end, self.meter.source)

    def _is_impossible(self, start: Times, end: Times) -> Mask:
        """Mark the spans in which the source got more than it can burn, or gave back more than it got."""
        net_t = self._net_t(start, end)
        if self.meter.line != "supply":
            return (end > start) & (-net_t > self.limits.least_fuel_t)
        power_kw = self.log.sources[self.meter.source].power_kw
        if not power_kw:
            return np.zeros(len(start), bool)
        return (end > start) & (net_t > power_kw * _MOST_T_KWH * hours_between(start, end))

    def find_lost_readings(self) -> None:
        is_long = self.hours > self.limits.longest_interval_h
        if not is_long.any():
            return
        steps = np.flatnonzero(is_long & (self.hours > _LONG_STEP * np.median(self.hours)) & (self.flow.increase > 0))
        steps = steps[~self.has_failed[steps] & ~self.is_stale[steps]]
        for step in steps[self._cannot_bridge(self.times[steps], self.times[steps + 1])].tolist():
            self.has_failed[step] = True
            message = (
                f"Meter {quoted(self.meter.id)} is not read from {spoken(self.times[step])} to "
                f"{spoken(self.times[step + 1])}, so it does not show which fuel was burnt when. {_DATA_GAP} "
                "Add the readings."
            )
            self._remark(catalogue.METER_GAP, step, step, message, at_stake_t=abs(self.flow.step_t[step]))

    def _cannot_bridge(self, start: Times, end: Times) -> Mask:
        """Mark the spans that one long step cannot measure.

        A step has only one fuel, and a return line's long step cannot be set against each day's supply.
        """
        logged_t = []
        for fuel in self.flow.fuels:
            logged_t.append(self.log.between(self.log.burnt_t(self.meter.source, [fuel]), start, end))
        cannot_bridge = np.max(logged_t, axis=0) < (1 - _OTHER_FUEL) * np.sum(logged_t, axis=0)
        if self.meter.line == "return":
            for flow in self.same_fuel_flows:
                if flow.meter.line == "supply":
                    read_at = flow.readings.time
                    cannot_bridge |= np.searchsorted(read_at, end, "left") > np.searchsorted(read_at, start, "right")
        return cannot_bridge

    def _logged_t(self, start: Times, end: Times) -> Array:
        return self.log.between(self.log.burnt_t(self.meter.source, self.fuels), start, end)

    def _net_t(self, start: Times, end: Times) -> Array:
        """Return what all the source's meters for these fuels give."""
        return np.sum([_metered_t(flow, start, end) for flow in self.same_fuel_flows], axis=0)

    def _remark(self, check: Check, first: int, last: int, message: str, **values: Any) -> None:
        inputs = self.log.inputs
        place = inputs.place_of("meters", self.flow.readings.record[first + 1])
        details = {"subject": self.meter.id, "span": (moment(self.times[first]), moment(self.times[last + 1]))}
        inputs.add_finding(place, check, "warning", message, column="Reading", unit="t", **details, **values)


def _metered_t(flow: MeterFlow, start: Times, end: Times) -> Array:
    return sums_between(flow.readings.time, np.append(0.0, flow.step_t), start, end)
