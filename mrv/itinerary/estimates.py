"""Stays from weaker evidence than berth events."""

from bisect import bisect_left

import numpy as np

from mrv.findings import catalogue
from mrv.itinerary.cargo_work import CargoWork
from mrv.itinerary.estimated_times import estimate_stops
from mrv.itinerary.log import LONGEST_LEG_H, Log
from mrv.itinerary.signs import Candidate, Signs
from mrv.itinerary.stop import Stop
from mrv.itinerary.tables import Evidence

_LONGEST_ROW_H = 48  # A longer row follows a gap or a mistyped date, and says nothing of how the log is kept.
_WEAK = frozenset({Evidence.NO_DISTANCE, Evidence.SEA_PASSAGE})


def with_unmarked_stops(log: Log, cargo: CargoWork, marked: list[Stop]) -> list[Stop]:
    """Add the stops that lie on the legs between the marked ones."""
    if not marked and log.records.ship.plan.per_voyage_exemption and len(log.records.schedule):
        return marked  # The log of such a ship need not say where it was.
    leaving_rows = [0, *(stop.leaving_row for stop in marked)]
    arriving_rows = [*(stop.arriving_row for stop in marked), log.last_row]
    unmarked_legs, doubted_legs = [], []
    for leaving_row, arriving_row in zip(leaving_rows, arriving_rows, strict=True):
        leg = range(leaving_row + 1, arriving_row + 1)
        if not marked or _is_too_long_for_one_leg(log, leg):
            unmarked_legs.append(leg)
        elif _may_hide_a_stay(log, cargo, leg):
            doubted_legs.append(leg)
    if not unmarked_legs and not doubted_legs:
        return marked

    signs = Signs(log, cargo)
    candidates = []
    for leg in unmarked_legs:
        candidates += [candidate for candidate in signs.candidates(leg) if _is_a_stay(signs, candidate)]
    for leg in doubted_legs:
        for candidate in signs.candidates(leg):
            if _is_a_forgotten_stay(signs, candidate, leg):
                candidates.append(candidate)
                message = (
                    "The ship seems to have stayed in a port here, but the log has no Arrival and no Departure. "
                    "The stay is counted, with estimated times. Add the two events."
                )
                log.remark(candidate.last_row, catalogue.ARRIVAL_DEPARTURE, "warning", message)
    stops = [*marked, *estimate_stops(signs, candidates)]
    return sorted(stops, key=lambda stop: (stop.start, stop.end))


def _is_too_long_for_one_leg(log: Log, leg: range) -> bool:
    """A log that has berth events elsewhere has not kept them in such a time."""
    return bool(np.minimum(log.hours[leg.start : leg.stop], _LONGEST_ROW_H).sum() > LONGEST_LEG_H)


def _may_hide_a_stay(log: Log, cargo: CargoWork, leg: range) -> bool:
    """Take a quick look for any sign of a stay. Most legs of a well-kept log have none."""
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
        # A new origin on the first row belongs to the stay before.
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
