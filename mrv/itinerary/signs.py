"""Where a stay may lie that has no Arrival and no Departure: the signs of it on the log's rows."""

from dataclasses import dataclass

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
_LONGEST_OFF_PASSAGE_NM = 250.0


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
    """`new_origins`, `new_destinations` and `new_cargoes` are the rows on which each of those changes."""

    def __init__(self, log: Log, cargo: CargoWork) -> None:
        self.log, self.cargo = log, cargo
        self.new_origins = _rows_with_a_new_place(log, log.origins)
        self.new_destinations = _rows_with_a_new_place(log, log.destinations)
        self.new_cargoes = set(cargo.changing_rows)
        kinds = set(log.kinds)
        self._passage_starts = set(filter(BEGINS_PASSAGE.fullmatch, kinds))
        self._passage_ends = set(filter(ENDS_PASSAGE.fullmatch, kinds))
        # A short leg may have as little distance as a row in port, but it also has a new origin.
        self._is_still = log.is_still.copy()
        for row in self.new_origins:
            if log.distance_nm[row] >= _LEAST_LEG_NM:
                self._is_still[row] = False

    def candidates(self, leg: range) -> list[Candidate]:
        """Return the leg's candidates in order of time. Neighbours share one row at most."""
        off_passage = self._off_passage(leg)
        candidates = list(off_passage)
        first_free_row = leg.start
        for marked in off_passage:
            candidates += self._unmarked(range(first_free_row, marked.first_row))
            first_free_row = marked.last_row + 1
        candidates += self._unmarked(range(first_free_row, leg.stop))
        for candidate in candidates:
            candidate.evidence |= self._further_evidence(candidate)
        return sorted(candidates, key=lambda candidate: (candidate.first_row, candidate.last_row))

    def holds_a_transfer(self, candidate: Candidate) -> bool:
        return any(self.log.kinds[row] in (*TRANSFERS, "arrivalsts") for row in candidate.rows)

    def _off_passage(self, leg: range) -> list[Candidate]:
        """Find the rows from each end of sea passage to the next start. The records may begin or end between them."""
        log = self.log
        candidates = []
        ended_at = 0 if leg.start == 1 else None
        for row in range(leg.start - 1, leg.stop):
            if log.kinds[row] in self._passage_ends:
                ended_at = row
            elif log.kinds[row] in self._passage_starts:
                if ended_at is not None and self._lies_still(ended_at, row):
                    candidates.append(Candidate(ended_at + 1, row, {Evidence.SEA_PASSAGE}, is_off_passage=True))
                ended_at = None
        if ended_at is None or leg.stop <= log.last_row:
            return candidates
        if log.kinds[ended_at] in self._passage_ends and self._lies_still(ended_at, log.last_row):
            candidates.append(Candidate(ended_at + 1, log.last_row, {Evidence.SEA_PASSAGE}, is_off_passage=True))
        return candidates

    def _lies_still(self, after_row: int, up_to_row: int) -> bool:
        """Where a mark is missing, a whole voyage may lie between the two that are there."""
        new_origin_count = sum(after_row < row <= up_to_row for row in self.new_origins)
        return new_origin_count <= 1 and self.log.sailed_nm(after_row, up_to_row) <= _LONGEST_OFF_PASSAGE_NM

    def _unmarked(self, rows: range) -> list[Candidate]:
        """Find runs of rows with no distance, and single rows on which a new leg has begun."""
        candidates = []
        explained_rows = set[int]()
        for first_offset, last_offset in runs(self._is_still[rows.start : rows.stop]):
            first, last = rows[first_offset], rows[last_offset]
            candidate = Candidate(max(first - 1, rows.start), min(last + 1, rows.stop - 1), {Evidence.NO_DISTANCE})
            candidates.append(candidate)
            explained_rows.update(range(first, candidate.last_row + 1))
            # Some logs name the new port on the row on which the ship arrives, and others when it has left.
            has_later_origin = not self.new_origins.isdisjoint(range(first, candidate.last_row + 1))
            is_anchored = self.log.anchoring_h[first : last + 1].any()
            if candidate.first_row not in self.new_origins or not (has_later_origin or is_anchored):
                explained_rows.add(candidate.first_row)

        leaving_rows = {candidate.last_row for candidate in candidates}
        for row in rows:
            if row not in explained_rows and self._begins_a_leg(row):
                first_row = row if row - 1 in leaving_rows or row == rows.start else row - 1
                candidates.append(Candidate(first_row, row, set()))
                leaving_rows.add(row)
        return candidates

    def _begins_a_leg(self, row: int) -> bool:
        """Return whether the row shows a stay that is shorter than the time between two rows."""
        if row in self.new_origins or self.log.cargo_h[row] > 0:
            return True
        if row in self.new_cargoes and not self.new_origins:
            return row in self.new_destinations or not self.new_destinations
        # A log with neither origins nor cargo shows its short stays only by its destinations.
        is_only_sign = not self.new_origins and not self.cargo.figures
        return is_only_sign and row in self.new_destinations

    def _further_evidence(self, candidate: Candidate) -> set[Evidence]:
        log, rows = self.log, candidate.rows
        evidence = set()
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
        if any(self._is_moored_near_a_port(row) for row in rows):
            evidence.add(Evidence.POSITION)
        return evidence

    def _is_moored_near_a_port(self, row: int) -> bool:
        if not self.log.is_still[row] or self.log.anchoring_h[row]:
            return False
        position = self.log.position(row)
        return position is not None and bool(ports_within(position, AT_A_PORT_NM))


def _rows_with_a_new_place(log: Log, places: list[str]) -> set[int]:
    """Return the rows that name another place than the last row that names one."""
    rows = set()
    last_place = ""
    for row, place in enumerate(places):
        if not place or place == last_place:
            continue
        if last_place and not log.is_same_place(place, last_place):
            rows.add(row)
        last_place = place
    return rows
