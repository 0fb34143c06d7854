"""The draft of a write. It reads only the records around its changes, so its cost does not grow with the ship's age."""

from collections.abc import Iterator, Sequence
from copy import copy
from datetime import datetime

import numpy as np
from django.db.models import Q

from fleet.clock import naive
from fleet.models import Lock, Ship, User
from mrv.errors import Fault, InputError
from mrv.ledger import Ledger
from mrv.ledger.reach import spanning
from mrv.records import schema
from mrv.records.decisions import DecisionKind
from mrv.records.parsing.rows import Cells, row_time
from mrv.records.settings.versions import ALWAYS
from mrv.records.ship_records import Records
from mrv.times import Period
from mrv.window.widening import first_window
from voyages.models import RecordFile
from voyages.store.changes import Change
from voyages.store.consistency import read_whole
from voyages.store.drafts import Draft, in_window, ledger_of
from voyages.store.entry_needs import earlier_times_needed
from voyages.store.entry_windows import last_entered_reports, times_changed, times_in_full, window_around, window_of
from voyages.store.outlines import outlined_readings
from voyages.store.selection import EVERYTHING, NOTHING, Selection

# No decision changes a figure that lies beyond this many whole voyages.
_VOYAGES_A_DECISION_REACHES = 3


class EntryDraft(Draft):
    """Make the changes first. The records are read when they are first needed, unless `window` says which.

    Dense readings are there in full only near a change, so this draft is for checks, and never for a report.
    """

    def __init__(self, ship: Ship, window: Period | None = None, only: Selection = EVERYTHING) -> None:
        super().__init__(ship, only=NOTHING)
        self._only, self._is_read = only, False
        self._ledger: Ledger | None = None
        self._further_ids: list[int] = []
        if window:
            self._read_outlined(window, [])

    def _read_outlined(self, window: Period, in_full: Sequence[Period]) -> None:
        self._in_full, self._is_read = in_full, True
        read_whole(self.ship, lambda: self._read_rows_and_outlines(window))

    def _read_rows_and_outlines(self, window: Period) -> None:
        # A check that saves nothing holds no lock, so the ship may have gained a file since this draft was made.
        gained = RecordFile.objects.filter(ship=self.ship.pk).exclude(name__in=list(self.files))
        self.files = self.files | {file.name: file for file in gained}
        names = {file.pk: name for name, file in self.files.items() if file.pk}
        rows = Q(file__in=list(names))
        if window != ALWAYS:
            # A row may name a delivery note of any date, and there are few of those.
            rows &= in_window(window) | Q(table=schema.BUNKERS.name) | Q(pk__in=self._further_ids)
        self.read(ALWAYS, (), self._only & Selection(rows, ()))
        self.window = window
        outlined = outlined_readings(self.ship, window, self._in_full)
        self.stored_readings = {name: outlined[pk] for pk, name in names.items() if pk in outlined}

    def records(self) -> Records:
        """Return the window's records. Raise InputError as reading a folder does."""
        if not self._is_read:
            window = window_of(self.ship, self.changes, self.files.values())
            self._further_ids = last_entered_reports(self.changes, window)
            self._read_outlined(window, times_in_full(self.changes))
        records = super().records()
        if self.window.start != datetime.min:
            needed = min(earlier_times_needed(self.ship, records, self.window, self.changes), default=None)
            if needed:
                self._widen(window_around(self.ship, needed, needed))
                return super().records()
        return records

    def _widen(self, window: Period) -> None:
        self._read_outlined(spanning(self.window, window), self._in_full)

    def ledger_or_faults(self) -> tuple[Ledger | None, list[Fault]]:
        try:
            records = self.records()
        except InputError as error:
            return None, list(error.faults)
        self._ledger, faults = ledger_of(records)
        if self._ledger is None and self.window != ALWAYS:
            # The cause may be a record that the window lacks, such as an earlier density.
            self._widen(ALWAYS)
            return self.ledger_or_faults()
        return self._ledger, faults

    def as_stored(self) -> Draft:
        stored = EntryDraft(self.ship)
        stored._further_ids = self._further_ids
        stored._read_outlined(self.window, self._in_full)
        return stored

    def of_all_times(self) -> "EntryDraft":
        """Return a draft with the same changes, and with the records of all times."""
        draft = copy(self)
        draft._widen(ALWAYS)
        return draft

    def _forbidden_decisions(self, binding_locks: list[Lock], by: User | None) -> list[tuple[Change, str]]:
        """Each trial calculates a submitted report twice, so only those that a decision may reach are tried."""
        changes = [change for change in self.changes if change.record.table == schema.DECISIONS.name]
        near_locks = [lock for lock in binding_locks if any(self._may_reach(change, lock) for change in changes)]
        return super()._forbidden_decisions(near_locks, by)

    def _may_reach(self, decision: Change, lock: Lock) -> bool:
        if not decision.record.time:
            return False
        states = [cells for cells in (decision.was, decision.record.cells) if cells]
        time = spanning(*times_changed([decision]), *_times_named(states))
        is_at_an_end = any(cells.get("Decision") in (DecisionKind.ORIGIN, DecisionKind.DESTINATION) for cells in states)
        if self._ledger is None or is_at_an_end:
            return True
        read = first_window(Period(naive(lock.start), naive(lock.end)))
        held = Period(naive(lock.reach_start or lock.start), naive(lock.reach_end or lock.end))
        if time.start < read.end and time.end >= read.start:
            return True
        start, end = (held.end, time.start) if time.start >= read.end else (time.end, held.start)
        voyages = self._ledger.voyages
        is_between = (voyages.start > np.datetime64(start)) & (voyages.end < np.datetime64(end))
        return bool(is_between.sum() < _VOYAGES_A_DECISION_REACHES)


def _times_named(states: Sequence[Cells]) -> Iterator[Period]:
    """Yield the starts and ends that a decision gives to a stay."""
    for cells in states:
        for column in ("Start", "End"):
            if time := row_time(schema.DECISIONS, {"Stay_Time": cells.get(column, "")}):
                yield Period(time, time)
