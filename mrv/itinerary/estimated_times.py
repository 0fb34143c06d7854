"""The times of a stay that has no berth events, from the hours that the distance leaves."""

from collections import Counter
from datetime import datetime, timedelta

import numpy as np

from mrv.arrays import Array
from mrv.itinerary.log import Log
from mrv.itinerary.signs import Candidate, Signs
from mrv.itinerary.stop import Stop
from mrv.itinerary.tables import Evidence, Topic

_PILOTAGE_KN = 8.0
_SERVICE_SHARE = 0.85  # A ship usually sails at this share of its reference speed.
_USUAL_KN = 12.0  # This is taken for a ship that has no reference speed.
_NEAREST_ROWS = 5
_SHORTEST_STAY_H = 1.0
_WEATHER_H = 6.0  # Weather alone can make a day's run this many hours short.
_PILOTAGE_NM = 5.0


def estimate_stops(signs: Signs, candidates: list[Candidate]) -> list[Stop]:
    """Return a stop for each candidate, in order of time."""
    if not candidates:
        return []
    return _Estimator(signs.log, signs, candidates).stops()


class _Estimator:
    """A row's idle hours are those in which the ship did not sail, anchor or drift. They were spent at a berth."""

    def __init__(self, log: Log, signs: Signs, candidates: list[Candidate]) -> None:
        self.log, self.signs = log, signs
        self.candidates = sorted(candidates, key=lambda candidate: (candidate.first_row, candidate.last_row))
        self.sailing_h = self._sailing_h()
        self.idle_h = np.maximum(log.hours - self.sailing_h - log.anchoring_h - log.drifting_h, 0.0)

    def _sailing_h(self) -> Array:
        """Return each row's hours of sailing as stated, or else by its distance."""
        log, speed_kn = self.log, self._speed_kn()
        without_distance_h = np.where(log.is_still, 0.0, log.hours)
        by_distance_h = np.where(np.isnan(log.distance_nm), without_distance_h, log.distance_nm / speed_kn)
        # Stated hours that would need twice the usual speed are not believed.
        is_stated = (log.stated_sailing_h > 0) & (log.stated_sailing_h * speed_kn * 2 >= np.nan_to_num(log.distance_nm))
        return np.minimum(np.where(is_stated, log.stated_sailing_h, by_distance_h), log.hours)

    def _speed_kn(self) -> Array:
        """Return a speed for each row. On a candidate's rows it is that of the nearest days at sea, or of pilotage."""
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
                    speed_kn[row] = np.median(log.distance_nm[nearest] / log.hours[nearest])
        return speed_kn

    def stops(self) -> list[Stop]:
        end_rows = [self._end_rows(candidate) for candidate in self.candidates]
        stays_in_row = Counter[int]()
        for first_row, last_row in end_rows:
            stays_in_row.update({first_row, last_row})
        stops: list[Stop] = []
        for candidate, (first_row, last_row) in zip(self.candidates, end_rows, strict=True):
            stop = self._stop(candidate, first_row, last_row, stays_in_row)
            if stops:
                # A short leg may lie within one row, which then speaks of that leg and of no earlier one.
                stop.arriving_row = min(max(stop.arriving_row, stops[-1].leaving_row), stop.leaving_row)
                stop.start = max(stop.start, stops[-1].end)
                stop.end = max(stop.end, stop.start)
            stops.append(stop)
        return stops

    def _end_rows(self, candidate: Candidate) -> tuple[int, int]:
        """Return the rows in whose time the ship reached its first berth and left its last."""
        log, rows = self.log, candidate.rows
        if not rows:
            return candidate.last_row, candidate.last_row
        at_berth = self._surest_row(rows)
        anchored_rows = [row for row in rows if log.anchoring_h[row] > 0]
        first_row = max((row for row in anchored_rows if row <= at_berth), default=rows[0])
        while first_row < at_berth and self._is_under_way(first_row, first_row + 1):
            first_row += 1
        last_row = min((row for row in anchored_rows if row > at_berth), default=rows[-1])
        while last_row > at_berth and self._is_under_way(last_row, last_row - 1):
            last_row -= 1
        return first_row, last_row

    def _surest_row(self, rows: range) -> int:
        """Return the row that most surely has time at a berth."""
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

    def _is_under_way(self, row: int, nearer_row: int) -> bool:
        """Return whether a row at the edge of a stay has no time at the berth. `nearer_row` is the next one inwards."""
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
        """Return the time to the minute. A time very near to a row's is taken as that, so that the row stays whole."""
        log = self.log
        if hours_into_row < 0.1:
            return log.times[row - 1]
        if hours_into_row > log.hours[row] - 0.1:
            return log.times[row]
        return (log.times[row - 1] + timedelta(hours=float(hours_into_row))).replace(second=0, microsecond=0)
