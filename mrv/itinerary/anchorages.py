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
    """Join the stops between which the ship only moved within one port, since a shift does not end a stay."""
    joined: list[Stop] = []
    for stop in stops:
        if not joined or not _join_if_one_stay(log, cargo, joined[-1], stop):
            joined.append(stop)
    return joined


def _join_if_one_stay(log: Log, cargo: CargoWork, earlier: Stop, later: Stop) -> bool:
    """Make the later stop part of the earlier if they are one stay, and return whether they are."""
    is_same_port = len(later.port) == 5 and earlier.port == later.port  # A shorter code is only a country's.
    if not is_same_port or earlier.is_outside_port or later.is_outside_port:
        return False
    sailed_nm = _between_nm(log, earlier, later)
    if sailed_nm > _LONGEST_DOUBTED_SHIFT_NM:
        return False
    waits_before, waits_after = _is_only_at_anchor(log, cargo, earlier), _is_only_at_anchor(log, cargo, later)
    if waits_before and not waits_after:
        if _is_for_cargo(log, earlier):
            earlier.guess(Topic.FIRST_BERTH, "before that the ship only lay at anchor", earlier.start)
        earlier.join(later)
        earlier.start, earlier.has_start = later.start, True
    elif waits_after and not waits_before:
        left_berth = earlier.end
        earlier.join(later)
        earlier.end, earlier.has_end = left_berth, True
        if _is_for_cargo(log, later):
            earlier.guess(Topic.LAST_BERTH, "after that the ship only lay at anchor", later.end)
    elif sailed_nm <= LONGEST_SHIFT_NM:
        earlier.join(later)
    else:
        earlier.guess(Topic.SHIFT, f"the ship sailed {sailed_nm:.0f} nm before it came back")
        return False
    return True


def _is_for_cargo(log: Log, stop: Stop) -> bool:
    purposes, _ = purposes_of(log.purposes[stop.leaving_row])
    return Activity.CARGO in purposes


def _between_nm(log: Log, earlier: Stop, later: Stop) -> float:
    """Return the distance between two stops. A long time with a missing distance counts as infinitely far."""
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
    """The Arrival was logged at the anchorage, if the ship first lay at anchor and then moved to work its cargo."""
    berthing = _berthing_time(log, cargo, rows)
    if berthing is None or berthing >= stop.end:
        return
    waiting_h = log.anchoring_h[rows.start : log.row_at_or_after(berthing) + 1].sum()
    if waiting_h >= _SHORTEST_WAIT_H:
        because = f"the ship lay at anchor for {waiting_h:.0f} h after its Arrival, and worked no cargo there"
        stop.guess(Topic.FIRST_BERTH, because, stop.start)
        stop.start = berthing


def _berthing_time(log: Log, cargo: CargoWork, rows: range) -> datetime | None:
    """Return when the wait at the start of a stay ended, or None if there is no wait or cargo was worked at anchor."""
    has_waited = False
    for row in rows:
        anchored_h = log.anchoring_h[row]
        is_working = cargo.was_worked(row - 1, row)
        if not anchored_h:
            is_only_a_move = log.hours[row] <= _LONGEST_MOVE_H and not is_working and row < rows[-1]
            if has_waited and is_only_a_move and _moves(log, row):
                return log.times[row]
            if has_waited:
                return log.times[row - 1]
            if not is_only_a_move:
                return None
            continue
        other_h = log.hours[row] - anchored_h
        if is_working and other_h < max(log.cargo_h[row], _SHORTEST_WAIT_H):
            return None
        is_last_at_anchor = is_working or row == rows[-1] or not log.anchoring_h[row + 1]
        if is_last_at_anchor and other_h >= _SHORTEST_WAIT_H:
            return log.times[row - 1] + timedelta(minutes=round((anchored_h + log.manoeuvring_h[row]) * 60))
        has_waited = True
    return None


def _end_before_anchoring(log: Log, cargo: CargoWork, stop: Stop, rows: range) -> None:
    """The Departure was logged at the anchorage, if the stay ends with hours at anchor and no cargo work."""
    first_waiting = rows.stop
    while first_waiting > rows.start and log.anchoring_h[first_waiting - 1] * 2 > log.hours[first_waiting - 1]:
        first_waiting -= 1
    waiting_h = log.anchoring_h[first_waiting : rows.stop].sum()
    if waiting_h < _SHORTEST_WAIT_H or first_waiting == rows.start or cargo.has_hours(first_waiting - 1, rows[-1]):
        return
    if Activity.CARGO in log.activities[first_waiting : rows.stop]:
        return
    stop.guess(Topic.LAST_BERTH, f"the ship lay at anchor for {waiting_h:.0f} h before its Departure", stop.end)
    stop.end = log.times[first_waiting - 1]


def _start_when_cargo_work_does(log: Log, cargo: CargoWork, stop: Stop, rows: range) -> None:
    """Some logs say "loading" from the day of arrival. The cargo figure and the main engine show the real day."""
    first_change = _first_change_of_cargo_in_port(log, cargo, rows)
    if first_change is None or log.cargo_h[rows.start : first_change].any():
        return
    engine_runs = [log.main_engine_t[row] > 0 or _moves(log, row) for row in range(rows.start, first_change + 1)]
    # A run on the first two rows is the ship's arrival.
    restarts = [first for first, _ in runs(np.array(engine_runs)) if first > 1]
    if not restarts:
        return
    berthing = log.times[rows[restarts[-1]] - 1]
    if berthing - stop.start >= _LONG_WAIT:
        days = (berthing - stop.start) / timedelta(days=1)
        because = f"the cargo did not change for {days:.0f} days, and then the main engine ran again"
        stop.guess(Topic.FIRST_BERTH, because, stop.start)
        stop.start = berthing


def _first_change_of_cargo_in_port(log: Log, cargo: CargoWork, rows: range) -> int | None:
    for row in cargo.changing_rows:
        if rows.start < row < rows[-1] and log.is_still[row]:
            return row
    return None


def anchoring_h(log: Log, stops: list[Stop]) -> Array:
    """Return each row's hours at anchor. Time in a port before the first berth, or after the last, is waiting too."""
    hours = log.anchoring_h.copy()
    for stop in stops:
        _add_waiting(log, hours, stop.first_seen, stop.start)
        _add_waiting(log, hours, stop.end, stop.last_seen)
    return hours


def _add_waiting(log: Log, hours: Array, start: datetime, end: datetime) -> None:
    if start >= end:
        return
    for row in range(log.row_at_or_before(start) + 1, log.row_at_or_after(end) + 1):
        row_start, row_end = log.times[row - 1], log.times[row]
        is_a_move = start <= row_start and row_end <= end and _moves(log, row)
        if not log.anchoring_h[row] and not is_a_move:
            hours[row] += (min(end, row_end) - max(start, row_start)) / timedelta(hours=1)


def remark_on_stopped_hours(log: Log, stops: list[Stop]) -> None:
    """Time at sea leaves out anchoring but not drifting, so a stop at sea must say which it was."""
    lacks_hours = log.lacks_stopped_hours.copy()
    if not lacks_hours.any():
        return
    for stop in stops:
        lacks_hours[stop.rows(log)] = False
    for first, last in runs(lacks_hours):
        stopped_h, anchored_h = log.hours[first : last + 1].sum(), log.anchoring_h[first : last + 1].sum()
        if stopped_h < _SHORTEST_WAIT_H:
            continue
        message = (
            f"The ship was stopped from {spoken(log.times[first - 1])} to {spoken(log.times[last])}, but the log gives "
            f"no hours at anchor or adrift. We assume {anchored_h:.0f} of these {stopped_h:.0f} h at anchor, which is "
            "not time at sea. Enter the hours at anchor or the hours adrift."
        )
        may_have_drifted = Activity.ANCHOR_OR_DRIFT in log.activities[first - 1 : last + 1] or anchored_h != stopped_h
        severity: Severity = "warning" if may_have_drifted else "note"
        log.remark(first, catalogue.ANCHOR_HOURS, severity, message, at_stake_t=log.fuel_t(first - 1, last))
