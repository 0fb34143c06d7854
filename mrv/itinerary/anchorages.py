"""Anchorages and shifts. A voyage runs from berth to berth, however the ship has logged its moves near a port."""

from datetime import datetime, timedelta

import numpy as np

from mrv.arrays import Array, runs
from mrv.findings import catalogue
from mrv.findings.check import Severity
from mrv.itinerary.cargo_work import CargoWork
from mrv.itinerary.log import LONGEST_SHIFT_NM, Log
from mrv.itinerary.stop import Stop
from mrv.itinerary.tables import Evidence, Topic
from mrv.itinerary.words import Activity, purposes_of
from mrv.records.log.events import END_SHIFTING
from mrv.times import spoken

_LONGEST_DOUBTED_SHIFT_NM = 60.0
_SHORTEST_WAIT_H = 2.0
_LONGEST_MOVE_H = 6.0
_LONG_WAIT = timedelta(days=3)


def joined_within_ports(log: Log, cargo: CargoWork, stops: list[Stop]) -> list[Stop]:
    """A shift between two berths of one port does not end the stay."""
    joined: list[Stop] = []
    for stop in stops:
        earlier = joined[-1] if joined else None
        if earlier is None or len(stop.port) != 5 or earlier.port != stop.port:
            joined.append(stop)
            continue
        sailed_nm = _between_nm(log, earlier, stop)
        if earlier.is_outside_port or stop.is_outside_port or sailed_nm > _LONGEST_DOUBTED_SHIFT_NM:
            joined.append(stop)
        elif _is_only_at_anchor(log, cargo, earlier) and not _is_only_at_anchor(log, cargo, stop):
            if _is_for_cargo(log, earlier):
                earlier.guess(Topic.FIRST_BERTH, "before that she only lay at anchor", earlier.start)
            earlier.join(stop)
            earlier.start, earlier.has_start = stop.start, True
        elif _is_only_at_anchor(log, cargo, stop) and not _is_only_at_anchor(log, cargo, earlier):
            left_berth, is_for_cargo = earlier.end, _is_for_cargo(log, stop)
            earlier.join(stop)
            earlier.end, earlier.has_end = left_berth, True
            if is_for_cargo:
                earlier.guess(Topic.LAST_BERTH, "after that she only lay at anchor", stop.end)
        elif sailed_nm <= LONGEST_SHIFT_NM:
            earlier.join(stop)
        else:
            earlier.guess(Topic.SHIFT, f"the ship sailed {sailed_nm:.0f} nm before she came back")
            joined.append(stop)
    return joined


def _is_for_cargo(log: Log, stop: Stop) -> bool:
    return Activity.CARGO in purposes_of(log.purposes[stop.leaving_row])[0]


def _between_nm(log: Log, earlier: Stop, later: Stop) -> float:
    after_row, up_to_row = log.row_at_or_before(earlier.end), log.row_at_or_after(later.start)
    is_long = later.start - earlier.end > timedelta(hours=log.records.ship.checks.longest_shift_h)
    if is_long and np.isnan(log.distance_nm[after_row + 1 : up_to_row + 1]).any():
        return np.inf
    return log.sailed_nm(after_row, up_to_row)


def _is_only_at_anchor(log: Log, cargo: CargoWork, stop: Stop) -> bool:
    rows = stop.rows(log)
    if not rows or cargo.was_worked(rows.start - 1, rows[-1]):
        return False
    return bool(log.anchoring_h[rows].sum() * 2 > log.hours[rows].sum())


def leave_out_waiting(log: Log, cargo: CargoWork, stop: Stop) -> None:
    """Waiting before the first berth, or after the last, belongs to the voyage. Only a port of call needs this."""
    rows = stop.rows(log)
    if not rows:
        return
    if Evidence.BERTH_EVENTS in stop.evidence and log.anchoring_h[rows].any():
        if stop.has_start:
            _start_after_anchoring(log, cargo, stop, rows)
        if stop.has_end:
            _end_before_anchoring(log, cargo, stop, stop.rows(log))
    elif Evidence.BERTH_EVENTS not in stop.evidence and stop.has_start:
        _start_when_cargo_work_does(log, cargo, stop, rows)


def _moves(log: Log, row: int) -> bool:
    return bool(log.distance_nm[row] > 0 or log.manoeuvring_h[row] > 0 or log.kinds[row] == END_SHIFTING)


def _start_after_anchoring(log: Log, cargo: CargoWork, stop: Stop, rows: range) -> None:
    """The Arrival was logged at the anchorage, if the ship first lay at anchor and then moved to work her cargo."""
    berthing = _berthing_time(log, cargo, rows)
    if berthing is None or berthing >= stop.end:
        return
    waiting_h = log.anchoring_h[rows.start : log.row_at_or_after(berthing) + 1].sum()
    if waiting_h >= _SHORTEST_WAIT_H:
        because = f"she lay at anchor for {waiting_h:.0f} h after her Arrival, and worked no cargo there"
        stop.guess(Topic.FIRST_BERTH, because, stop.start)
        stop.start = berthing


def _berthing_time(log: Log, cargo: CargoWork, rows: range) -> datetime | None:
    """When the wait at the start of a stay ended. None if there is no wait, or cargo was worked at anchor."""
    has_waited = False
    for row in rows:
        anchored_h, is_working = log.anchoring_h[row], cargo.was_worked(row - 1, row)
        other_h = log.hours[row] - anchored_h
        if not anchored_h:
            is_only_a_move = log.hours[row] <= _LONGEST_MOVE_H and not is_working and row < rows[-1]
            if has_waited:
                return log.times[row] if is_only_a_move and _moves(log, row) else log.times[row - 1]
            if not is_only_a_move:
                return None
        elif is_working and other_h < max(log.cargo_h[row], _SHORTEST_WAIT_H):
            return None
        elif other_h >= _SHORTEST_WAIT_H and (is_working or row == rows[-1] or not log.anchoring_h[row + 1]):
            return log.times[row - 1] + timedelta(minutes=round((anchored_h + log.manoeuvring_h[row]) * 60))
        else:
            has_waited = True
    return None


def _end_before_anchoring(log: Log, cargo: CargoWork, stop: Stop, rows: range) -> None:
    first_waiting = rows.stop
    while first_waiting > rows.start and log.anchoring_h[first_waiting - 1] * 2 > log.hours[first_waiting - 1]:
        first_waiting -= 1
    waiting_h = log.anchoring_h[first_waiting : rows.stop].sum()
    if waiting_h < _SHORTEST_WAIT_H or first_waiting == rows.start or cargo.has_hours(first_waiting - 1, rows[-1]):
        return
    if Activity.CARGO in log.activities[first_waiting : rows.stop]:
        return
    stop.guess(Topic.LAST_BERTH, f"she lay at anchor for {waiting_h:.0f} h before her Departure", stop.end)
    stop.end = log.times[first_waiting - 1]


def _start_when_cargo_work_does(log: Log, cargo: CargoWork, stop: Stop, rows: range) -> None:
    """Some logs say "loading" from the day of arrival. The cargo figure and the main engine show the real day."""
    changing = [row for row in cargo.changing_rows if rows.start < row < rows[-1] and log.is_still[row]]
    if not changing or log.cargo_h[rows.start : changing[0]].any():
        return
    engine_runs = [log.main_engine_t[row] > 0 or _moves(log, row) for row in rows[: rows.index(changing[0]) + 1]]
    later_runs = [first for first, _ in runs(np.array(engine_runs)) if first > 1]
    if not later_runs:
        return
    berthing = log.times[rows[later_runs[-1]] - 1]
    if berthing - stop.start >= _LONG_WAIT:
        days = (berthing - stop.start) / timedelta(days=1)
        because = f"the cargo did not change for {days:.0f} days, and then the main engine ran again"
        stop.guess(Topic.FIRST_BERTH, because, stop.start)
        stop.start = berthing


def anchoring_h(log: Log, stops: list[Stop]) -> Array:
    """Each row's hours at anchor. Time in a port before the first berth, or after the last, is waiting too."""
    hours = log.anchoring_h.copy()
    for stop in stops:
        for start, end in ((stop.first_seen, stop.start), (stop.end, stop.last_seen)):
            for row in range(log.row_at_or_before(start) + 1, log.row_at_or_after(end) + 1) if start < end else ():
                is_whole = start <= log.times[row - 1] and log.times[row] <= end
                if not log.anchoring_h[row] and not (is_whole and _moves(log, row)):
                    hours[row] += (min(end, log.times[row]) - max(start, log.times[row - 1])) / timedelta(hours=1)
    return hours


def remark_on_stopped_hours(log: Log, stops: list[Stop]) -> None:
    """Time at sea leaves out anchoring but not drifting, so a stop at sea must say which it was."""
    lacks_hours = log.lacks_stopped_hours.copy()
    if not lacks_hours.any():
        return
    for stop in stops:
        lacks_hours[stop.rows(log)] = False
    for first, last in runs(lacks_hours):
        hours, anchoring_h = log.hours[first : last + 1].sum(), log.anchoring_h[first : last + 1].sum()
        is_plain = Activity.ANCHOR_OR_DRIFT not in log.activities[first - 1 : last + 1] and anchoring_h == hours
        if hours < _SHORTEST_WAIT_H:
            continue
        message = (
            f"The ship was stopped from {spoken(log.times[first - 1])} to {spoken(log.times[last])}, but the log gives "
            f"no hours at anchor or adrift. We assume {anchoring_h:.0f} of these {hours:.0f} h at anchor, which is not "
            "time at sea. Enter Time_Elapsed_Anchoring or Time_Elapsed_Drifting."
        )
        severity: Severity = "note" if is_plain else "warning"
        log.remark(first, catalogue.ANCHOR_HOURS, severity, message, at_stake_t=log.fuel_t(first - 1, last))
