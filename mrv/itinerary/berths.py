"""Stays from the best evidence: the log's arrivals and departures."""

from mrv.findings import catalogue
from mrv.itinerary.cargo_work import CargoWork
from mrv.itinerary.log import LONGEST_SHIFT_NM, LONGEST_TRIP_NM, Log
from mrv.itinerary.stop import Stop
from mrv.itinerary.tables import Evidence, Topic
from mrv.records.log.events import ARRIVAL, DEPARTURE

_NO_ARRIVAL = "There is no Arrival before this Departure. We assume that the ship arrived when its distance ends."


def stops_at_berths(log: Log, cargo: CargoWork) -> list[Stop]:
    """Return the stops from each Arrival to its Departure, with an estimate for any event that is missing."""
    reader = _BerthEvents(log, cargo)
    for row, kind in enumerate(log.kinds):
        if kind == ARRIVAL:
            reader.arrive(row)
        elif kind == DEPARTURE:
            reader.depart(row)
    reader.finish()
    return reader.stops


class _BerthEvents:
    """Arrivals and departures should alternate. Where they do not, the other rows say what is missing."""

    def __init__(self, log: Log, cargo: CargoWork) -> None:
        self.log, self.cargo = log, cargo
        self.stops: list[Stop] = []
        self.last_event = 0  # the row of the last Arrival or Departure

    def arrive(self, row: int) -> None:
        log = self.log
        if self.stops and not self.stops[-1].has_end:
            stop = self.stops[-1]
            if self._is_still_in_port(stop, log.destinations[row], row):
                self._arrive_again(stop, row)
                self.last_event = row
                return
            self._estimate_departure(stop, row, "There is no Departure before this Arrival.")
        names = [name for name in (log.destinations[row], log.ports[row]) if name]
        evidence = {Evidence.BERTH_EVENTS}
        self.stops.append(Stop(log.times[row], log.times[-1], row, log.last_row, evidence, has_end=False, names=names))
        self.last_event = row

    def depart(self, row: int) -> None:
        log = self.log
        port = log.origins[row] or log.ports[row]
        stop = self.stops[-1] if self.stops else None
        if stop is None and log.sailed_nm(0, row) <= LONGEST_SHIFT_NM:
            self.stops.append(Stop(log.times[0], log.times[row], 0, row, {Evidence.BERTH_EVENTS}, has_start=False))
        elif stop is None:
            self._estimate_arrival(0, row)
            self._remark(row, _NO_ARRIVAL)
        elif not stop.has_end:
            if self._has_sailed_elsewhere(stop, port, row):
                self._estimate_departure(stop, row, "A Departure and an Arrival are missing before this Departure.")
                self._estimate_arrival(stop.leaving_row - 1, row)
        elif self._is_still_in_port(stop, port, row):
            self._depart_again(stop, row)
            self.last_event = row
            return
        else:
            self._estimate_arrival(stop.leaving_row, row)
            self._remark(row, _NO_ARRIVAL)
        stop = self.stops[-1]
        stop.end = stop.last_seen = log.times[row]
        stop.leaving_row = row
        stop.has_end = stop.has_departure_row = True
        if port:
            stop.names.append(port)
        self.last_event = row

    def finish(self) -> None:
        if not self.stops or self.stops[-1].has_end:
            return
        log, last_row = self.log, self.log.last_row
        # A last row that lies far from the others has a mistyped date, and does not show that the ship has left.
        if log.hours[last_row] > 24 * log.records.ship.checks.stray_days:
            last_row -= 1
        if log.sailed_nm(min(self.last_event, last_row), last_row) > LONGEST_TRIP_NM:
            self._estimate_departure(self.stops[-1], last_row, "The ship has sailed, but there is no Departure.")

    def _is_still_in_port(self, stop: Stop, port: str, row: int) -> bool:
        sailed_nm = self.log.sailed_nm(self.last_event, row)
        if not port or not stop.names:
            return sailed_nm <= LONGEST_SHIFT_NM
        return self.log.is_same_place(stop.names[0], port) and sailed_nm <= LONGEST_TRIP_NM

    def _has_sailed_elsewhere(self, stop: Stop, port: str, row: int) -> bool:
        if port and stop.names and self.log.is_same_place(stop.names[0], port):
            return False
        return self.log.sailed_nm(self.last_event, row) > LONGEST_TRIP_NM

    def _arrive_again(self, stop: Stop, row: int) -> None:
        """Ships log one Arrival at the anchorage and another at the berth. The voyage ends at the berth."""
        log, rows = self.log, range(self.last_event + 1, row + 1)
        # An Arrival's own cargo figure may be the one that the ship will leave with.
        if self.cargo.was_worked(self.last_event, row - 1) or log.cargo_h[row] > 0:
            self._remark(row, "A second Arrival in the same port is read as a shift of berth.")
            return
        first_arrival = stop.start
        stop.start = log.times[row]
        if not log.anchoring_h[rows].any():
            stop.guess(Topic.FIRST_BERTH, "the log has a second Arrival, and no cargo work before it", first_arrival)
            self._remark(row, "A second Arrival in the same port is read as reaching the first berth.")

    def _depart_again(self, stop: Stop, row: int) -> None:
        """After the last berth a ship may wait at the anchorage, and log a Departure from there too."""
        log, rows = self.log, range(self.last_event + 1, row + 1)
        stop.leaving_row, stop.last_seen = row, log.times[row]
        if log.anchoring_h[rows].any() and not self.cargo.was_worked(self.last_event, row):
            return
        stop.end = log.times[row]
        self._remark(row, "A second Departure from the same port is read as leaving the last berth.")

    def _rows_under_way(self, after_row: int, up_to_row: int) -> list[int]:
        rows = range(after_row + 1, up_to_row + 1)
        sailing = [row for row in rows if not self.log.is_still[row]]
        return sailing or [row for row in rows if self.log.distance_nm[row] > 0]

    def _estimate_departure(self, stop: Stop, row: int, problem: str) -> None:
        under_way = self._rows_under_way(self.last_event, row)
        first_at_sea = under_way[0] if under_way else self.last_event + 1
        stop.end = stop.last_seen = self.log.times[first_at_sea - 1]
        stop.leaving_row, stop.has_end = first_at_sea, True
        stop.evidence.add(Evidence.NO_DISTANCE)
        stop.guess(Topic.TIMES, "the log has no Departure")
        self._remark(row, f"{problem} We assume that the ship left when its distance begins.")

    def _estimate_arrival(self, after_row: int, row: int) -> None:
        under_way = self._rows_under_way(after_row, row)
        last_at_sea = under_way[-1] if under_way else row
        evidence = {Evidence.BERTH_EVENTS, Evidence.NO_DISTANCE}
        self.stops.append(Stop(self.log.times[last_at_sea], self.log.times[row], last_at_sea, row, evidence))
        self.stops[-1].guess(Topic.TIMES, "the log has no Arrival")

    def _remark(self, row: int, message: str) -> None:
        message += " Arrivals and departures should alternate: add the missing event, or rename this one."
        stake_t = self.log.fuel_t(self.last_event, row)
        self.log.remark(row, catalogue.ARRIVAL_DEPARTURE, "warning", message, at_stake_t=stake_t)
