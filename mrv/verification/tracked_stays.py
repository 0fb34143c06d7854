"""Comparing the reported stays with the stops in the track."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

import numpy as np

from mrv.arrays import Mask, Texts
from mrv.itinerary.positions import is_at, name_of, nearest_port, off_port_nm
from mrv.law.ports import port_label
from mrv.law.sea_routes import Position
from mrv.ledger import Ledger
from mrv.records.log.events import ARRIVAL, DEPARTURE, TRANSFERS
from mrv.times import moment, spoken
from mrv.verification.movement import Movement, Stop, Tally
from mrv.verification.track_steps import UNDER_WAY_KN
from mrv.verification.tracked_voyages import NOT_COVERED

CONFIRMED, ELSEWHERE, TIMES_DIFFER, MOVING = "confirmed", "elsewhere", "times differ", "moving"
_TOLERANCE_H = 2.0  # This allows for mooring, and for the track's own resolution.
_SEARCH_H = 48.0  # A stop at the right port is looked for this long before and after the reported stay.
_LEAST_COVERAGE_PCT = 50.0
_LYING_KN = 1.0


@dataclass(frozen=True)
class StayLine:
    """One reported stay beside what the track shows of it."""

    number: int
    port: str
    port_name: str
    is_call: bool
    arrival: datetime | None  # It is None if the records begin during the stay.
    departure: datetime | None
    tracked_arrival: datetime | None
    tracked_departure: datetime | None
    distance_from_port_nm: float | None
    coverage_pct: float
    verdict: str
    message: str


@dataclass(frozen=True)
class _ReportedStay:
    number: int
    port: str
    is_call: bool
    arrival: datetime | None
    departure: datetime | None
    start_h: float  # The start and the end are those of its part in the period.
    end_h: float


class _Judgement(NamedTuple):
    verdict: str
    message: str
    stops: list[Stop]  # The track's stops that belong to the stay.


class ReportedRest:
    """The time in which the log has the ship in port, at anchor, drifting or transferring cargo."""

    def __init__(self, ledger: Ledger, movement: Movement) -> None:
        events, intervals = ledger.events, ledger.intervals
        self.at_h = movement.hours_at(events.time)
        is_in_port = np.isin(np.arange(len(events)), intervals.event[intervals.stay >= 0])
        stated_h = np.nansum(np.maximum([events.anchoring_h, events.drifting_h, events.cargo_work_h], 0.0), axis=0)
        is_all_rest = is_in_port | _lies_idle(events.kind) | np.isin(events.kind, tuple(TRANSFERS))
        self._rest_h = np.where(is_all_rest, np.inf, stated_h)
        self.in_port_h = Tally(self.at_h, np.where(is_in_port[1:], np.diff(self.at_h), 0.0)).within

    def unexplained_h(self, start_h: float, end_h: float) -> float:
        """Return the hours of this span in which the log has the ship under way.

        A row does not say when its hours at anchor were, so they are counted in this span if they fit.
        """
        first_row = max(int(np.searchsorted(self.at_h, start_h, "right")), 1)
        end_row = min(int(np.searchsorted(self.at_h, end_h)) + 1, len(self.at_h))
        rows = np.arange(first_row, end_row)
        shared_h = np.minimum(self.at_h[rows], end_h) - np.maximum(self.at_h[rows - 1], start_h)
        return max(end_h - start_h - float(np.minimum(shared_h, self._rest_h[rows]).sum()), 0.0)


def _lies_idle(kinds: Texts) -> Mask:
    """Return for each event whether the time before it lies between the start and the end of anchoring or drifting."""
    lies_idle = np.zeros(len(kinds), bool)
    has_begun = False
    for row, kind in enumerate(kinds):
        lies_idle[row] = has_begun
        is_about_idling = "anchor" in kind or "drift" in kind
        if is_about_idling and kind.startswith(("begin", "start")):
            has_begun = True
        elif (is_about_idling and kind.startswith("end")) or kind in (ARRIVAL, DEPARTURE, "bosp"):
            has_begun = False
    return lies_idle


def _stays_in_period(ledger: Ledger, movement: Movement) -> list[_ReportedStay]:
    stays = ledger.stays
    start_h, end_h = movement.hours_at(stays.start), movement.hours_at(stays.end)
    is_in_period = ((end_h > 0) | (start_h == 0)) & (start_h < movement.end_h)
    return [
        _ReportedStay(
            number=int(stays.number[row]) + 1,
            port=str(stays.port[row]),
            is_call=bool(stays.is_call[row]),
            arrival=_time_if_known(stays.arrival[row]),
            departure=_time_if_known(stays.departure[row]),
            start_h=max(float(start_h[row]), 0.0),
            end_h=min(float(end_h[row]), movement.end_h),
        )
        for row in np.flatnonzero(is_in_period)
    ]


def _time_if_known(time: np.datetime64) -> datetime | None:
    return None if np.isnat(time) else moment(time)


class StayCheck:
    """`lines` has a verdict for each stay of the period. `claimed` has the track's stops that those stays explain."""

    def __init__(self, ledger: Ledger, movement: Movement, rest: ReportedRest) -> None:
        self._movement, self._rest = movement, rest
        self._starts_h = [stop.start_h for stop in movement.stops]
        self._ends_h = [stop.end_h for stop in movement.stops]
        stays = _stays_in_period(ledger, movement)
        stops_at_port = [self._stops_at_port(stay) for stay in stays]
        self.claimed = set[Stop]().union(*stops_at_port)
        self.lines = [self._compare(stay, stops) for stay, stops in zip(stays, stops_at_port, strict=True)]

    def _stops_during(self, stay: _ReportedStay, margin_h: float = 0.0) -> list[Stop]:
        first = bisect_left(self._ends_h, stay.start_h - margin_h)
        end = bisect_right(self._starts_h, stay.end_h + margin_h)
        return self._movement.stops[first:end]

    def _stops_at_port(self, stay: _ReportedStay) -> list[Stop]:
        stops = [stop for stop in self._stops_during(stay) if is_at(stay.port, stop.position)]
        if stops:
            return stops
        # A short stay may hold only one fix. That counts if its speed says that the ship lay still.
        movement = self._movement
        for fix in movement.fixes(stay.start_h, stay.end_h):
            if movement.speed_kn[fix] <= _LYING_KN and is_at(stay.port, movement.position(fix)):
                at_h = float(movement.at_h[fix])
                stops.append(Stop(at_h, at_h, movement.position(fix)))
        return stops

    def _compare(self, stay: _ReportedStay, stops_at_port: list[Stop]) -> StayLine:
        movement = self._movement
        if stops_at_port:
            verdict, message, stops = self._judge_seen_at_port(stay, stops_at_port)
        else:
            verdict, message, stops = self._judge_not_seen_at_port(stay)
        self.claimed.update(stops)
        has_no_position = off_port_nm(stay.port, (0.0, 0.0)) is None
        if verdict == CONFIRMED and has_no_position:
            message += " The port's position is not known, so only the country is checked."
        return StayLine(
            number=stay.number,
            port=stay.port,
            port_name=name_of(stay.port),
            is_call=stay.is_call,
            arrival=stay.arrival,
            departure=stay.departure,
            tracked_arrival=movement.time_at(stops[0].start_h) if stops else None,
            tracked_departure=movement.time_at(stops[-1].end_h) if stops else None,
            distance_from_port_nm=off_port_nm(stay.port, stops[0].position) if stops else None,
            coverage_pct=movement.coverage_pct(stay.start_h, stay.end_h),
            verdict=verdict,
            message=message,
        )

    def _describe_stops(self, stay: _ReportedStay, stops: list[Stop]) -> str:
        start = spoken(self._movement.time_at(stops[0].start_h))
        end = spoken(self._movement.time_at(stops[-1].end_h))
        when = f"on {start}" if start == end else f"from {start} to {end}"
        return f"The track shows the ship at {port_label(stay.port)} {when}"

    def _judge_seen_at_port(self, stay: _ReportedStay, stops: list[Stop]) -> _Judgement:
        seen = self._describe_stops(stay, stops)
        if faults := self._faults_of_times(stay, stops):
            return _Judgement(TIMES_DIFFER, f"{seen}. The ship {', and '.join(faults)}.", stops)
        coverage_pct = self._movement.coverage_pct(stay.start_h, stay.end_h)
        if stay.end_h > stay.start_h and coverage_pct < _LEAST_COVERAGE_PCT:
            return _Judgement(NOT_COVERED, f"{seen}, but it covers less than half of the stay.", stops)
        return _Judgement(CONFIRMED, f"{seen}.", stops)

    def _faults_of_times(self, stay: _ReportedStay, stops: list[Stop]) -> list[str]:
        tracked_start_h, tracked_end_h = stops[0].start_h, stops[-1].end_h
        faults = []
        # The step next to a stop is spent partly at the berth, so it is left out.
        late_h = self._movement.whole_steps_moving_h(stay.start_h, tracked_start_h - 1e-6)
        if late_h > _TOLERANCE_H:
            faults.append(f"was still under way {late_h:.0f} h after the reported arrival")
        early_h = self._movement.whole_steps_moving_h(tracked_end_h + 1e-6, stay.end_h)
        if early_h > _TOLERANCE_H:
            faults.append(f"was under way {early_h:.0f} h before the reported departure")
        before_h = self._rest.unexplained_h(tracked_start_h, stay.start_h)
        if stay.arrival and before_h > _TOLERANCE_H:
            faults.append(f"was there {before_h:.0f} h before the reported arrival")
        after_h = self._rest.unexplained_h(stay.end_h, tracked_end_h)
        if stay.departure and after_h > _TOLERANCE_H:
            faults.append(f"was still there {after_h:.0f} h after the reported departure")
        if self._has_left_and_returned(stay):
            faults.append("left the port during the stay")
        return faults

    def _has_left_and_returned(self, stay: _ReportedStay) -> bool:
        """Return whether the track has a fix away from the port between two fixes in the port."""
        movement = self._movement
        if movement.run_nm.within(stay.start_h, stay.end_h) < _TOLERANCE_H * movement.pace_kn * 2:
            return False
        fixes = movement.fixes(stay.start_h, stay.end_h)
        fixes_in_port = [fix for fix in fixes if is_at(stay.port, movement.position(fix))]
        return bool((np.diff(fixes_in_port) > 1).any())

    def _judge_not_seen_at_port(self, stay: _ReportedStay) -> _Judgement:
        movement = self._movement
        fixes = movement.fixes(stay.start_h, stay.end_h)
        moving_h = movement.whole_steps_moving_h(stay.start_h, stay.end_h)
        main_stop = _longest_during(stay, self._stops_during(stay))
        least_stop_h = max(moving_h, min((stay.end_h - stay.start_h) / 2, _TOLERANCE_H))
        if main_stop and _shared_h(stay, main_stop) <= least_stop_h:
            main_stop = None
        reach_nm = _TOLERANCE_H * movement.pace_kn
        is_far = bool(fixes) and not any(is_at(stay.port, movement.position(fix), reach_nm) for fix in fixes)
        if not (main_stop or is_far or moving_h > _TOLERANCE_H):
            return _Judgement(NOT_COVERED, "The track has too few positions during the stay.", [])

        unclaimed = [stop for stop in self._stops_during(stay, _SEARCH_H) if stop not in self.claimed]
        other_stop = _longest_during(stay, [stop for stop in unclaimed if is_at(stay.port, stop.position)])
        if other_stop:
            return _Judgement(TIMES_DIFFER, f"{self._describe_stops(stay, [other_stop])} instead.", [other_stop])
        if main_stop:
            place = _describe_position(main_stop.position, stay.port)
            return _Judgement(ELSEWHERE, f"The track shows the ship {place}. Check the port.", [main_stop])
        place = _describe_position(movement.position(fixes[len(fixes) // 2]), stay.port)
        if moving_h > _TOLERANCE_H or (movement.speed_kn[fixes] > UNDER_WAY_KN).all():
            return _Judgement(MOVING, f"The track shows the ship under way, {place}. Check the port and the times.", [])
        return _Judgement(ELSEWHERE, f"The track shows the ship {place}. Check the port.", [])


def _shared_h(stay: _ReportedStay, stop: Stop) -> float:
    """Return the hours for which a stop overlaps a stay. They are negative for a stop outside the stay."""
    return min(stop.end_h, stay.end_h) - max(stop.start_h, stay.start_h)


def _longest_during(stay: _ReportedStay, stops: list[Stop]) -> Stop | None:
    return max(stops, key=lambda stop: _shared_h(stay, stop), default=None)


def _describe_position(position: Position, reported_port: str) -> str:
    nearest = nearest_port(position)
    text = f"{nearest.distance_nm:.0f} nm from {nearest.name} ({nearest.code})"
    away_nm = off_port_nm(reported_port, position)
    if away_nm and nearest.code != reported_port:
        text += f" and {away_nm:.0f} nm from {port_label(reported_port)}"
    return text
