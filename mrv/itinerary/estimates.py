"""Stays from weaker evidence than berth events. Their times are estimates, from the hours that the distance leaves."""

from bisect import bisect_left
from collections import Counter
from datetime import datetime, timedelta

import numpy as np

from mrv.arrays import Array, median
from mrv.findings import catalogue
from mrv.itinerary.cargo_work import CargoWork
from mrv.itinerary.log import Log
from mrv.itinerary.signs import Candidate, Signs
from mrv.itinerary.stop import Stop
from mrv.itinerary.tables import Evidence, Topic

# No leg is this long, so a log that has berth events elsewhere does not keep them here.
_LONGEST_LEG_H = 90 * 24
_LONGEST_ROW_H = 48  # a longer one follows a gap or a mistyped date, and says nothing of how the log is kept
_PILOTAGE_KN = 8.0
_SERVICE_SHARE, _USUAL_KN = 0.85, 12.0  # of the reference speed, and for a ship that has none
_NEAREST_ROWS = 5
_SHORTEST_STAY_H = 1.0
# Weather alone can make a day's run this many hours short.
_WEATHER_H = 6.0
_PILOTAGE_NM = 5.0
_WEAK = frozenset({Evidence.NO_DISTANCE, Evidence.SEA_PASSAGE})


def with_unmarked_stops(log: Log, cargo: CargoWork, marked: list[Stop]) -> list[Stop]:
    """Adds the stays that the legs between the marked ones hold."""
    ends = [0, *(stop.leaving_row for stop in marked)]
    starts = [*(stop.arriving_row for stop in marked), log.last_row]
    legs = [range(after + 1, up_to + 1) for after, up_to in zip(ends, starts, strict=True)]
    if not marked and log.records.ship.plan.per_voyage_exemption and len(log.records.schedule):
        return marked  # such a ship's log need not say where she was
    if not marked:
        thin_legs, doubted_legs = legs, []
    else:
        thin_legs = [leg for leg in legs if np.minimum(log.hours[leg], _LONGEST_ROW_H).sum() > _LONGEST_LEG_H]
        doubted_legs = [leg for leg in legs if leg not in thin_legs and _may_hide_a_stay(log, cargo, leg)]
    if not thin_legs and not doubted_legs:
        return marked

    signs = Signs(log, cargo)
    candidates = [one for leg in thin_legs for one in signs.candidates(leg) if _is_a_stay(signs, one)]
    for leg in doubted_legs:
        for candidate in signs.candidates(leg):
            if _is_a_forgotten_stay(signs, candidate, leg):
                candidates.append(candidate)
                message = (
                    "The ship seems to have stayed in a port here, but the log has no Arrival and no Departure. "
                    "The stay is counted, with estimated times. Add the two events."
                )
                log.remark(candidate.last_row, catalogue.ARRIVAL_DEPARTURE, "warning", message)
    stops = [*marked, *_Estimator(log, signs, candidates).stops()]
    return sorted(stops, key=lambda stop: (stop.start, stop.end))


def _may_hide_a_stay(log: Log, cargo: CargoWork, leg: range) -> bool:
    """A quick look, which most legs of a well-kept log pass."""
    if len(leg) < 2:
        return False
    if log.is_moored[leg.start : leg.stop].any():
        return True
    for places in (log.origins, log.destinations):
        if len(set(places[leg.start - 1 : leg.stop - 1]) - {""}) > 1:
            return True
    return bisect_left(cargo.changing_rows, leg.start) < bisect_left(cargo.changing_rows, leg[-1])


def _is_a_stay(signs: Signs, candidate: Candidate) -> bool:
    """A stop with no other sign is one at anchor or adrift."""
    log, rows = signs.log, candidate.rows
    has_new_origin = not signs.new_origins.isdisjoint(rows)
    if signs.holds_a_transfer(candidate) and not has_new_origin:
        return False
    if candidate.first_row == 1 and (candidate.is_off_passage or log.is_still[1]):
        return not log.anchoring_h[rows].any() or bool(candidate.evidence - _WEAK)
    if candidate.last_row == log.last_row and (candidate.is_off_passage or log.is_still[log.last_row]):
        return not log.anchoring_h[log.last_row] or Evidence.CARGO in candidate.evidence
    is_at_anchor = all(log.anchoring_h[row] > 0 for row in rows if log.is_still[row])
    if Evidence.NO_DISTANCE in candidate.evidence and is_at_anchor:
        # The turn on the first row is that of the stay before.
        return Evidence.CARGO in candidate.evidence or not signs.new_origins.isdisjoint(rows[1:])
    if candidate.evidence - _WEAK:
        return True
    has_nothing_else = not (signs.new_origins or signs.new_destinations or signs.cargo.figures)
    return has_nothing_else and not log.anchoring_h[rows].any()


def _is_a_forgotten_stay(signs: Signs, candidate: Candidate, leg: range) -> bool:
    """In a log that marks its stays, one sign alone is more likely a slip of the pen."""
    log = signs.log
    rows = [row for row in candidate.rows if row < leg[-1]]
    if signs.holds_a_transfer(candidate) or not rows or (candidate.last_row == leg[-1] and log.is_still[leg[-1]]):
        return False
    last_origin = log.origins[leg[-1] - 1]
    has_new_origin = any(row in signs.new_origins and log.is_same_place(log.origins[row], last_origin) for row in rows)
    has_new_destination = not signs.new_destinations.isdisjoint(rows)
    has_new_cargo = not signs.new_cargoes.isdisjoint(rows)
    is_moored = candidate.is_off_passage or bool(log.is_moored[rows].any())
    is_at_a_port = not candidate.evidence.isdisjoint({Evidence.POSITION, Evidence.OPERATION})
    if has_new_cargo:
        return has_new_origin or has_new_destination or (is_moored and is_at_a_port) or bool(log.cargo_h[rows].any())
    return is_moored and (has_new_origin or has_new_destination or Evidence.DRAUGHT in candidate.evidence)


class _Estimator:
    def __init__(self, log: Log, signs: Signs, candidates: list[Candidate]) -> None:
        self.log, self.signs = log, signs
        self.candidates = sorted(candidates, key=lambda candidate: (candidate.first_row, candidate.last_row))
        self.sailing_h = self._sailing_h()
        self.idle_h = np.maximum(log.hours - self.sailing_h - log.anchoring_h - log.drifting_h, 0.0)

    def _sailing_h(self) -> Array:
        """For the candidates' rows: as stated, or else the distance at the speed of the nearest days at sea."""
        log = self.log
        is_at_sea = ~log.is_still & (log.distance_nm > 0) & (log.anchoring_h + log.drifting_h == 0)
        for candidate in self.candidates:
            is_at_sea[candidate.first_row : candidate.last_row + 1] = False
        sea_rows = np.flatnonzero(is_at_sea)
        reference_kn = log.records.ship.hull.reference_speed_kn
        speed_kn = np.full(len(log.times), reference_kn * _SERVICE_SHARE if reference_kn else _USUAL_KN)
        for candidate in self.candidates:
            for row in candidate.rows:
                if candidate.is_off_passage:
                    speed_kn[row] = _PILOTAGE_KN
                elif len(sea_rows) and log.distance_nm[row] > 0:
                    nearest = sea_rows[np.argsort(np.abs(sea_rows - row))[:_NEAREST_ROWS]]
                    speed_kn[row] = median(log.distance_nm[nearest] / log.hours[nearest])
        by_distance_h = np.where(np.isnan(log.distance_nm), log.hours * ~log.is_still, log.distance_nm / speed_kn)
        is_stated = (log.stated_sailing_h > 0) & (log.stated_sailing_h * speed_kn * 2 >= np.nan_to_num(log.distance_nm))
        return np.minimum(np.where(is_stated, log.stated_sailing_h, by_distance_h), log.hours)

    def stops(self) -> list[Stop]:
        ends = [self._end_rows(candidate) for candidate in self.candidates]
        stays_in_row = Counter(row for rows in ends for row in set(rows))
        stops: list[Stop] = []
        for candidate, (first_row, last_row) in zip(self.candidates, ends, strict=True):
            stop = self._stop(candidate, first_row, last_row, stays_in_row)
            if stops:
                # A short leg may lie within one row, which then speaks of that leg and of no earlier one.
                stop.arriving_row = min(max(stop.arriving_row, stops[-1].leaving_row), stop.leaving_row)
                stop.start = max(stop.start, stops[-1].end)
                stop.end = max(stop.end, stop.start)
            stops.append(stop)
        return stops

    def _end_rows(self, candidate: Candidate) -> tuple[int, int]:
        """The rows in whose time the ship reached its first berth and left its last."""
        log, rows = self.log, candidate.rows
        if not rows:
            return candidate.last_row, candidate.last_row
        at_berth = self._surest_row(rows)
        first_row = max((row for row in rows if row <= at_berth and log.anchoring_h[row] > 0), default=rows[0])
        while first_row < at_berth and self._is_still_under_way(first_row, first_row + 1):
            first_row += 1
        last_row = min((row for row in rows if row > at_berth and log.anchoring_h[row] > 0), default=rows[-1])
        while last_row > at_berth and self._is_still_under_way(last_row, last_row - 1):
            last_row -= 1
        return first_row, last_row

    def _surest_row(self, rows: range) -> int:
        """The one that most surely has time at a berth."""
        log = self.log
        working = [row for row in rows if log.cargo_h[row] > 0]
        moored = [row for row in rows if log.is_still[row] and not log.anchoring_h[row] and log.hours[row] > 0]
        anchored = [row for row in rows if log.anchoring_h[row] > 0]
        if working:
            return working[0]
        # A ship waits before its berth more often than after it.
        after_waiting = [row for row in moored if not anchored or row > anchored[-1]]
        if after_waiting or moored:
            return max(after_waiting or moored, key=lambda row: self.idle_h[row])
        if self.idle_h[rows[-1]] < _SHORTEST_STAY_H:
            return max(reversed(rows), key=lambda row: self.idle_h[row])
        return rows[-1]

    def _is_still_under_way(self, row: int, nearer_row: int) -> bool:
        """Whether a row at the edge of a stay has no time at the berth. `nearer_row` is the next one towards it."""
        log = self.log
        if self.idle_h[row] < _SHORTEST_STAY_H:
            return True
        has_pilotage = log.distance_nm[nearer_row] > _PILOTAGE_NM and log.is_still[nearer_row]
        return bool(has_pilotage and not log.is_still[row] and self.idle_h[row] < _WEATHER_H)

    def _stop(self, candidate: Candidate, first_row: int, last_row: int, stays_in_row: Counter[int]) -> Stop:
        log = self.log
        if not candidate.rows:
            start = end = log.times[last_row]
        elif first_row == last_row:
            start, end = self._within_one_row(first_row, self.idle_h[first_row] / stays_in_row[first_row], candidate)
        else:
            start = self._time(first_row, log.hours[first_row] - self.idle_h[first_row] / stays_in_row[first_row])
            end = self._time(last_row, self.idle_h[last_row] / stays_in_row[last_row])
        stop = Stop(start, end, max(candidate.first_row - 1, 0), candidate.last_row, candidate.evidence)
        if candidate.first_row == 1 and (not candidate.rows or log.is_still[1]) and start == log.times[0]:
            stop.has_start = False
        if end == log.times[-1] and (candidate.is_off_passage or log.is_still[log.last_row]):
            stop.has_end = Evidence.PORT_COLUMNS in candidate.evidence and log.last_row in self.signs.new_origins
        stop.has_departure_row = candidate.is_off_passage and stop.has_end
        stop.is_outside_port = self._is_between_ports(candidate, stop)
        if start < end:
            stop.guess(Topic.TIMES, "the log has no Arrival and no Departure")
        return stop

    def _is_between_ports(self, candidate: Candidate, stop: Stop) -> bool:
        """In a log that names the ports of each leg, a stop that changes neither of them is not at a port."""
        signs_of_a_port = {Evidence.PORT_COLUMNS, Evidence.POSITION}
        is_whole = stop.has_start and stop.has_end
        return is_whole and bool(self.signs.new_origins) and signs_of_a_port.isdisjoint(candidate.evidence)

    def _within_one_row(self, row: int, berth_h: float, candidate: Candidate) -> tuple[datetime, datetime]:
        """Nothing says how the row's distance is divided, unless the ship lay still just before or after it."""
        log = self.log
        share_before = 0.5
        if row == log.last_row and row not in self.signs.new_origins:
            share_before = 1.0
        elif not candidate.is_off_passage and row > 1 and log.is_still[row - 1]:
            share_before = 0.0
        elif not candidate.is_off_passage and row < log.last_row and log.is_still[row + 1] and row < candidate.last_row:
            share_before = 1.0
        berth_h = max(berth_h, min(_SHORTEST_STAY_H, log.hours[row] / 2))
        waiting_h = min(log.anchoring_h[row] + log.drifting_h[row], log.hours[row] - berth_h)
        before_h = waiting_h + share_before * (log.hours[row] - berth_h - waiting_h)
        return self._time(row, before_h), self._time(row, before_h + berth_h)

    def _time(self, row: int, hours_into_row: float) -> datetime:
        """To the minute. A time very near to a row's is taken as that, so that the row stays whole."""
        log = self.log
        if hours_into_row < 0.1:
            return log.times[row - 1]
        if hours_into_row > log.hours[row] - 0.1:
            return log.times[row]
        return (log.times[row - 1] + timedelta(hours=float(hours_into_row))).replace(second=0, microsecond=0)
