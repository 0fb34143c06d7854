"""Reported stays against the stops in the track."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd

from mrv.itinerary.positions import is_at, name_of, nearest_port, off_port_nm
from mrv.ledger import Ledger
from mrv.records.log.events import ARRIVAL, DEPARTURE, TRANSFERS
from mrv.times import moment, spoken
from mrv.verification.movement import Movement, Stop, Tally
from mrv.verification.track_steps import UNDER_WAY_KN
from mrv.verification.tracked_voyages import NOT_COVERED

CONFIRMED, ELSEWHERE, TIMES_DIFFER, MOVING = "confirmed", "elsewhere", "times differ", "moving"
_TOLERANCE_H = 2.0  # making fast, and a track's own resolution
_SEARCH_H = 48.0
_LEAST_COVERAGE_PCT = 50.0
_LYING_KN = 1.0
_IDLE_COLUMNS = ["Time_Elapsed_Anchoring", "Time_Elapsed_Drifting", "Time_Elapsed_Loading_Unloading"]


@dataclass(frozen=True)
class StayLine:
    number: int
    port: str
    port_name: str
    is_call: bool
    arrival: datetime | None  # None where the records do not reach it
    departure: datetime | None
    tracked_arrival: datetime | None
    tracked_departure: datetime | None
    distance_from_port_nm: float | None
    coverage_pct: float
    verdict: str
    message: str


class ReportedRest:
    """The time in which the log has the ship in port, at anchor, drifting or transferring cargo."""

    def __init__(self, ledger: Ledger, movement: Movement) -> None:
        log, intervals = ledger.events, ledger.intervals
        self.at_h = movement.hours_at(log.time.to_numpy())
        idles = log.kind.str.contains("anchor|drift")
        begins = idles & log.kind.str.match("begin|start")
        ends = (idles & log.kind.str.startswith("end")) | log.kind.isin((ARRIVAL, DEPARTURE, "bosp"))
        lying = (begins.astype(float).where(begins | ends).ffill().shift() == 1) | log.kind.isin(TRANSFERS)
        whole = np.union1d(np.flatnonzero(lying), intervals.event[intervals.stay >= 0]).astype(np.intp)
        rest_h = log[_IDLE_COLUMNS].clip(lower=0).sum(axis=1).to_numpy(copy=True)
        rest_h[whole] = np.inf
        self._rest_h = rest_h
        in_port = np.isin(np.arange(1, len(log)), intervals.event[intervals.stay >= 0])
        self.in_port_h = Tally(self.at_h, np.diff(self.at_h) * in_port).within

    def unexplained_h(self, start_h: float, end_h: float) -> float:
        """A row does not say when its hours at anchor were, so they count wherever they help."""
        first = max(int(np.searchsorted(self.at_h, start_h, "right")), 1)
        rows = np.arange(first, min(int(np.searchsorted(self.at_h, end_h)) + 1, len(self.at_h)))
        shared_h = np.minimum(self.at_h[rows], end_h) - np.maximum(self.at_h[rows - 1], start_h)
        return max(end_h - start_h - float(np.minimum(shared_h, self._rest_h[rows]).sum()), 0.0)


class StayCheck:
    """`lines` has a verdict for each stay of the period, and `claimed` the stops that those account for."""

    def __init__(self, ledger: Ledger, movement: Movement, rest: ReportedRest) -> None:
        self._movement, self._rest = movement, rest
        self._starts_h = [stop.start_h for stop in movement.stops]
        self._ends_h = [stop.end_h for stop in movement.stops]
        start_h, end_h = (rest.at_h[ledger.stays[end].to_numpy(np.intp)] for end in ("first", "last"))
        stays = ledger.stays.assign(start_h=np.maximum(start_h, 0.0), end_h=np.minimum(end_h, movement.end_h))
        own = list(stays[((end_h > 0) | (start_h == 0)) & (start_h < movement.end_h)].itertuples())
        at_port = [self._stops_at_port(stay) for stay in own]
        self.claimed = {stop for stops in at_port for stop in stops}
        self.lines = [self._line(stay, stops) for stay, stops in zip(own, at_port, strict=True)]

    def _stops(self, stay: Any, margin_h: float = 0.0) -> list[Stop]:
        first = bisect_left(self._ends_h, stay.start_h - margin_h)
        return self._movement.stops[first : bisect_right(self._starts_h, stay.end_h + margin_h)]

    def _stops_at_port(self, stay: Any) -> list[Stop]:
        """A short stay may hold one position only, which then counts if its speed says that she lay still."""
        if stops := [stop for stop in self._stops(stay) if is_at(stay.port, stop.position)]:
            return stops
        movement = self._movement
        lying = (fix for fix in movement.fixes(stay.start_h, stay.end_h) if movement.speed_kn[fix] <= _LYING_KN)
        sights = (Stop(float(movement.at_h[fix]), float(movement.at_h[fix]), movement.position(fix)) for fix in lying)
        return [sight for sight in sights if is_at(stay.port, sight.position)]

    def _line(self, stay: Any, at_port: list[Stop]) -> StayLine:
        movement = self._movement
        verdict, message, stops = self._at_port(stay, at_port) if at_port else self._not_seen_at_port(stay)
        self.claimed.update(stops)
        if verdict == CONFIRMED and off_port_nm(stay.port, (0.0, 0.0)) is None:
            message += " The port's position is not known, so only the country is checked."
        return StayLine(
            number=int(stay.Index) + 1,
            port=str(stay.port),
            port_name=name_of(stay.port),
            is_call=bool(stay.call),
            arrival=None if pd.isna(stay.arrival) else moment(stay.arrival),
            departure=None if pd.isna(stay.departure) else moment(stay.departure),
            tracked_arrival=movement.time_at(stops[0].start_h) if stops else None,
            tracked_departure=movement.time_at(stops[-1].end_h) if stops else None,
            distance_from_port_nm=off_port_nm(stay.port, stops[0].position) if stops else None,
            coverage_pct=movement.coverage_pct(stay.start_h, stay.end_h),
            verdict=verdict,
            message=message,
        )

    def _lay(self, stops: list[Stop]) -> str:
        start, end = (spoken(self._movement.time_at(at_h)) for at_h in (stops[0].start_h, stops[-1].end_h))
        return f"on {start}" if start == end else f"from {start} to {end}"

    def _at_port(self, stay: Any, stops: list[Stop]) -> tuple[str, str, list[Stop]]:
        movement, first, last = self._movement, stops[0], stops[-1]
        lay = f"The track has the ship at {stay.port} {self._lay(stops)}"
        # The step next to a stop is spent partly at the berth, so it is left out.
        late_h = movement.moving_h.within(*movement.inner(stay.start_h, first.start_h - 1e-6))
        early_h = movement.moving_h.within(*movement.inner(last.end_h + 1e-6, stay.end_h))
        before_h = 0.0 if pd.isna(stay.arrival) else self._rest.unexplained_h(first.start_h, stay.start_h)
        after_h = 0.0 if pd.isna(stay.departure) else self._rest.unexplained_h(stay.end_h, last.end_h)
        faults = {
            f"was still under way {late_h:.0f} h after the reported arrival": late_h,
            f"was under way {early_h:.0f} h before the reported departure": early_h,
            f"lay there {before_h:.0f} h before the reported arrival": before_h,
            f"lay there {after_h:.0f} h after the reported departure": after_h,
            "left the port during the stay": np.inf if self._left(stay) else 0.0,
        }
        if found := [words for words, hours in faults.items() if hours > _TOLERANCE_H]:
            return TIMES_DIFFER, f"{lay}. She {', and '.join(found)}.", stops
        if stay.end_h > stay.start_h and movement.coverage_pct(stay.start_h, stay.end_h) < _LEAST_COVERAGE_PCT:
            return NOT_COVERED, f"{lay}, but covers less than half of the stay.", stops
        return CONFIRMED, f"{lay}.", stops

    def _left(self, stay: Any) -> bool:
        """Whether she was seen away from the port between two sights of her in it."""
        movement = self._movement
        if movement.run_nm.within(stay.start_h, stay.end_h) < _TOLERANCE_H * movement.pace_kn * 2:
            return False
        fixes = movement.fixes(stay.start_h, stay.end_h)
        there = [at for at, fix in enumerate(fixes) if is_at(stay.port, movement.position(fix))]
        return bool((np.diff(there) > 1).any())

    def _not_seen_at_port(self, stay: Any) -> tuple[str, str, list[Stop]]:
        movement, hours = self._movement, stay.end_h - stay.start_h

        def shared_h(stop: Stop) -> float:
            return min(stop.end_h, stay.end_h) - max(stop.start_h, stay.start_h)

        fixes = movement.fixes(stay.start_h, stay.end_h)
        moving_h = movement.moving_h.within(*movement.inner(stay.start_h, stay.end_h))
        main = max(self._stops(stay), key=shared_h, default=None)
        if main and shared_h(main) <= max(moving_h, min(hours / 2, _TOLERANCE_H)):
            main = None
        reach_nm = _TOLERANCE_H * movement.pace_kn
        far = bool(fixes) and not any(is_at(stay.port, movement.position(fix), reach_nm) for fix in fixes)
        if not (main or far or moving_h > _TOLERANCE_H):
            return NOT_COVERED, "The track has too few positions during the stay.", []

        free = (stop for stop in self._stops(stay, _SEARCH_H) if stop not in self.claimed)
        if other := max((stop for stop in free if is_at(stay.port, stop.position)), key=shared_h, default=None):
            return TIMES_DIFFER, f"The track has the ship at {stay.port} {self._lay([other])} instead.", [other]
        position = main.position if main else movement.position(fixes[len(fixes) // 2])
        port, away_nm = nearest_port(position), off_port_nm(stay.port, position)
        place = f"{port.distance_nm:.0f} nm from {port.name} ({port.code})"
        place += f" and {away_nm:.0f} nm from {stay.port}" if away_nm and port.code != stay.port else ""
        if not main and (moving_h > _TOLERANCE_H or (movement.speed_kn[fixes] > UNDER_WAY_KN).all()):
            return MOVING, f"The track has the ship under way, {place}. Check the port and the times.", []
        return ELSEWHERE, f"The track has the ship {place}. Check the port.", [main] if main else []
