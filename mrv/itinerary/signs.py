"""Where a stay may lie that has no Arrival and no Departure: the signs of it on the log's rows."""

from dataclasses import dataclass

import numpy as np

from mrv.arrays import runs
from mrv.itinerary.cargo_work import CargoWork
from mrv.itinerary.log import Log
from mrv.itinerary.positions import ports_within
from mrv.itinerary.tables import Evidence
from mrv.itinerary.words import PURPOSES, Activity
from mrv.records.log.events import BEGINS_PASSAGE, ENDS_PASSAGE, TRANSFERS

AT_A_PORT_NM = 15.0
REAL_DRAUGHT_CHANGE_M = 1.0
_LEAST_LEG_NM = 2.0


@dataclass
class Candidate:
    """The rows whose time may hold a stay. The first and the last may also hold some of the passage."""

    first_row: int
    last_row: int
    evidence: set[Evidence]
    is_off_passage: bool = False  # the rows lie between an end of sea passage and the next start

    @property
    def rows(self) -> range:
        return range(self.first_row, self.last_row + 1)


class Signs:
    def __init__(self, log: Log, cargo: CargoWork) -> None:
        self.log, self.cargo = log, cargo
        self.new_origins = _turns(log, log.origins)
        self.new_destinations = _turns(log, log.destinations)
        self.new_cargoes = set(cargo.changing_rows)
        kinds = set(log.kinds)
        self._passage_starts = set(filter(BEGINS_PASSAGE.fullmatch, kinds))
        self._passage_ends = set(filter(ENDS_PASSAGE.fullmatch, kinds))

    def candidates(self, leg: range) -> list[Candidate]:
        """In order of time. Neighbours share one row at most."""
        candidates = self._off_passage(leg)
        first_free_row = leg.start
        for marked in [*candidates, None]:
            free_rows = range(first_free_row, marked.first_row if marked else leg.stop)
            candidates += self._unmarked(free_rows)
            first_free_row = marked.last_row + 1 if marked else leg.stop
        for candidate in candidates:
            candidate.evidence |= self._further_evidence(candidate)
        return sorted(candidates, key=lambda candidate: (candidate.first_row, candidate.last_row))

    def holds_a_transfer(self, candidate: Candidate) -> bool:
        return any(self.log.kinds[row] in (*TRANSFERS, "arrivalsts") for row in candidate.rows)

    def _off_passage(self, leg: range) -> list[Candidate]:
        """From each end of sea passage to the next start. The records may begin or end between the two."""
        log, candidates = self.log, []
        ended_at = 0 if leg.start == 1 else None
        for row in range(leg.start - 1, leg.stop):
            if log.kinds[row] in self._passage_ends:
                ended_at = row
            elif log.kinds[row] in self._passage_starts:
                if ended_at is not None and self._lies_still(ended_at, row):
                    candidates.append(Candidate(ended_at + 1, row, {Evidence.SEA_PASSAGE}, is_off_passage=True))
                ended_at = None
        is_open = ended_at is not None and log.kinds[ended_at] in self._passage_ends and leg.stop > log.last_row
        if ended_at is not None and is_open and self._lies_still(ended_at, log.last_row):
            candidates.append(Candidate(ended_at + 1, log.last_row, {Evidence.SEA_PASSAGE}, is_off_passage=True))
        return candidates

    def _lies_still(self, after_row: int, up_to_row: int) -> bool:
        """Where a mark is missing, a whole voyage may lie between the two that are there."""
        turns = sum(after_row < row <= up_to_row for row in self.new_origins)
        return turns <= 1 and self.log.sailed_nm(after_row, up_to_row) <= 250

    def _unmarked(self, rows: range) -> list[Candidate]:
        """Runs of rows with no distance, and single rows on which a new leg has begun."""
        log = self.log
        is_still = np.zeros(len(log.times), bool)
        is_still[rows.start : rows.stop] = log.is_still[rows.start : rows.stop]
        for row in self.new_origins:
            is_still[row] &= not log.distance_nm[row] >= _LEAST_LEG_NM

        candidates, explained = [], set[int]()
        for first, last in runs(is_still):
            candidate = Candidate(max(first - 1, rows.start), min(last + 1, rows.stop - 1), {Evidence.NO_DISTANCE})
            candidates.append(candidate)
            explained.update(range(first, candidate.last_row + 1))
            # Some logs name the new port on the row on which the ship arrives, and others when she has left.
            has_own_turn = not self.new_origins.isdisjoint(range(first, candidate.last_row + 1))
            is_anchored = log.anchoring_h[first : last + 1].any()
            if candidate.first_row not in self.new_origins or not (has_own_turn or is_anchored):
                explained.add(candidate.first_row)

        leaving_rows = {candidate.last_row for candidate in candidates}
        for row in rows:
            if row not in explained and self._begins_a_leg(row):
                first_row = row if row - 1 in leaving_rows or row == rows.start else row - 1
                candidates.append(Candidate(first_row, row, set()))
                leaving_rows.add(row)
        return candidates

    def _begins_a_leg(self, row: int) -> bool:
        """For a stay that is shorter than the time between two rows."""
        if row in self.new_origins or self.log.cargo_h[row] > 0:
            return True
        if row in self.new_cargoes and not self.new_origins:
            return row in self.new_destinations or not self.new_destinations
        # A log with neither origins nor cargo shows its short stays only by its destinations.
        is_only_sign = not self.new_origins and not self.cargo.figures
        return is_only_sign and row in self.new_destinations

    def _further_evidence(self, candidate: Candidate) -> set[Evidence]:
        log, rows, evidence = self.log, candidate.rows, set()
        if not (self.new_origins.isdisjoint(rows) and self.new_destinations.isdisjoint(rows)):
            evidence.add(Evidence.PORT_COLUMNS)
        if not self.new_cargoes.isdisjoint(rows) or log.cargo_h[rows].any():
            evidence.add(Evidence.CARGO)
        if any(log.activities[row] in (*PURPOSES, Activity.IN_PORT) or log.purposes[row] for row in rows):
            evidence.add(Evidence.OPERATION)
        if any(log.ports[row] for row in rows):
            evidence.add(Evidence.PORT_COLUMNS)
        if abs(log.draught_m[candidate.last_row] - log.draught_m[candidate.first_row - 1]) >= REAL_DRAUGHT_CHANGE_M:
            evidence.add(Evidence.DRAUGHT)
        positions = (log.position(row) for row in rows if log.is_still[row] and not log.anchoring_h[row])
        if any(position and ports_within(position, AT_A_PORT_NM) for position in positions):
            evidence.add(Evidence.POSITION)
        return evidence


def _turns(log: Log, places: list[str]) -> set[int]:
    """The rows that name another place than the last row that names one."""
    turns, last_named = set(), ""
    for row, name in enumerate(places):
        if name and last_named and not log.is_same_place(name, last_named):
            turns.add(row)
        last_named = name or last_named
    return turns
