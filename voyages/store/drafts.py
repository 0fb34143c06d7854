"""A stored ship as the files of its folder, with changes that are not saved yet.

The library reads those files as it reads any folder, so the database can give no other figure than its export.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from itertools import chain, count
from operator import attrgetter
from typing import Any

from django.db.models import Q
from django.utils import timezone

from fleet import locks
from fleet.clock import aware
from fleet.errors import RefusedError
from fleet.infrastructure import blobs
from fleet.infrastructure.bulk import insert_rows
from fleet.models import Lock, Ship, User
from fleet.setup.plan_files import as_version_files, stored_versions, version_files
from mrv.errors import Fault, InputError, gathering
from mrv.law import current_law
from mrv.ledger import Ledger
from mrv.ledger.build import build_ledger
from mrv.ledger.events.same_minute import event_identity
from mrv.records import schema
from mrv.records.folder import read_files
from mrv.records.formats.file_names import SHIP_FILE, holds_tables
from mrv.records.fuels import Fuels
from mrv.records.parsing.heads import REMARKS
from mrv.records.parsing.rows import Cells, row_digest, row_key, row_span, row_time, table_bytes
from mrv.records.parsing.tank_sheets import table_paths
from mrv.records.settings.ship_file import parse_ship
from mrv.records.ship_records import Records
from voyages.models import Record, RecordFile, RecordVersion
from voyages.store import decision_locks

_BATCH = 2000
_REVISED = ("time", "key", "cells", "version", "is_withdrawn")
_VERSION_FIELDS = ("record", "version", "cells", "is_withdrawn", "origin", "by", "at", "reason")


@dataclass(frozen=True)
class Change:
    record: Record  # as it will be; a new one has no id yet
    origin: str
    was_at: datetime | None = None  # the record's time before
    was: Cells | None = None  # its cells before, if it counted then

    @property
    def spans(self) -> list[tuple[datetime, datetime]] | None:
        """The times for which an outage or a calibration now has another effect. None for any other record."""
        table = schema.BY_NAME[self.record.table]
        if not table.span:
            return None
        before = self.was or {}
        after = {} if self.record.is_withdrawn else self.record.cells
        old, new = row_span(table, before), row_span(table, after)
        changed = {name for name in before | after if before.get(name) != after.get(name)}
        is_only_end_moved = changed <= {table.span[1], REMARKS}
        if old and new and is_only_end_moved:
            return [(aware(min(old.end, new.end)), aware(max(old.end, new.end)))]
        return [(aware(span.start), aware(span.end)) for span in (old, new) if span]

    @property
    def place(self) -> tuple[str, int]:
        return self.record.file.name, self.record.row


class Draft:
    def __init__(
        self, ship: Ship, text: str | None = None, files: dict[str, str] | None = None, only: Q | None = None
    ) -> None:
        """Read the stored ship, which may be unsaved.

        `text` and `files` replace its set-up, and `only` chooses records.
        """
        self.ship = ship
        self.text = ship.setup.text if text is None else text
        self.digests = ship.setup.files if files is None else files
        self.versions = as_version_files(stored_versions(ship)) if ship.pk else []
        self.unstored: dict[str, bytes] = {}  # by digest
        self.changes: list[Change] = []
        self.files = {file.name: file for file in RecordFile.objects.filter(ship=ship.pk)}
        self.rows: dict[str, dict[int, Cells]] = {name: {} for name in self.files}
        names = {file.pk: name for name, file in self.files.items()}
        live = Record.objects.filter(only or Q(), file__in=names, is_withdrawn=False).order_by()
        for file, row, cells in live.values_list("file", "row", "cells").iterator(_BATCH):
            self.rows[names[file]][row] = cells

    @cached_property
    def settings(self) -> Any:
        return parse_ship(self.text)[0]

    @cached_property
    def fuels(self) -> Fuels:
        return Fuels(current_law(), self.settings.plan)

    def file_for(self, table: schema.Table, name: str = "", header: list[str] | None = None) -> RecordFile:
        """Return the file of that name, or else the table's usual file.

        It gains the columns of `header` that it lacks.
        """
        stem, _, suffix = (name or f"{table.name}.csv").rpartition(".")
        taken = {other.lower(): self.files.get(other) for other in (*self.digests, *self.files)}
        for candidate in chain([f"{stem}.{suffix}"], (f"{stem} ({number}).{suffix}" for number in count(2))):
            file = taken.get(candidate.lower())
            if candidate.lower() not in taken:
                file = self.files[candidate] = RecordFile(ship=self.ship, table=table.name, name=candidate)
                self.rows[candidate] = {}
                header = header or [need.partition("|")[0] for need in table.required]
            if file and file.table == table.name:
                known = {head.lower() for head in file.header}
                file.header = [*file.header, *(head for head in header or () if head.lower() not in known)]
                return file
        raise AssertionError

    def add(self, file: RecordFile, cells: Cells, origin: str, row: int = 0) -> Change:
        """Add a record at `row`, or at the file's end if that is later."""
        file.last_row = max(file.last_row + 1, row)
        return self.put(
            Record(ship=self.ship, table=file.table, file=file, row=file.last_row, version=0), cells, origin
        )

    def put(self, record: Record, cells: Cells, origin: str, *, withdrawn: bool = False) -> Change:
        table, was_at = schema.BY_NAME[record.table], record.time
        was = record.cells if record.version and not record.is_withdrawn else None
        record.cells, record.is_withdrawn, record.version = cells, withdrawn, record.version + 1
        record.key = row_key(table, cells, self.fuels)
        if time := row_time(table, cells):
            record.time = aware(time)
        if withdrawn:
            self.rows[record.file.name].pop(record.row, None)
        else:
            self.rows[record.file.name][record.row] = cells
        self.changes.append(Change(record, origin, was_at, was))
        return self.changes[-1]

    def identity(self, table: str, cells: Cells, key: str = "") -> str:
        """Return what makes two rows the same record. `key` is the row's key, if that is known already."""
        key = key or row_key(schema.BY_NAME[table], cells, self.fuels)
        return f"{key} {event_identity(cells.get('Event', ''))}" if table == schema.LOG.name else key

    def digest(self, table: str, cells: Cells) -> str:
        return row_digest(schema.BY_NAME[table], cells, self.fuels)

    def headers(self) -> dict[str, list[str]]:
        return {name: file.header for name, file in self.files.items()}

    def as_files(self, *, only_what_is_read: bool = False) -> dict[str, bytes]:
        tank_tables = table_paths(self.settings)
        files = {SHIP_FILE: self.text.encode()}
        for name, digest in self.digests.items():
            if not only_what_is_read or holds_tables(name) or name in tank_tables:
                files[name] = self.unstored[digest] if digest in self.unstored else blobs.load(digest)
        for name, header in self.headers().items():
            files[name] = table_bytes(name, header, self.rows[name])
        return files | version_files(self.versions, self.unstored)

    def records(self) -> Records:
        return read_files(self.as_files(only_what_is_read=True), only_plain=True)

    def trial(self) -> tuple[Ledger | None, list[Fault]]:
        """Return the ledger, if there can be one, and the faults that the stored records do not have already."""
        ledger, faults = self.ledger_or_faults()
        if faults and self.ship.pk and self.ship.setups.exists():
            faults = list(Counter(faults) - Counter(Draft(self.ship).ledger_or_faults()[1]))
        return ledger, faults

    def ledger_or_faults(self) -> tuple[Ledger | None, list[Fault]]:
        faults: list[Fault] = []
        with gathering(faults):
            records = self.records()
            try:
                ledger = build_ledger(records, current_law()) if len(records.log) else None
                return ledger, []
            except InputError as error:
                # A fault on the header says that no fuel is on record yet, as on a ship's first days.
                faults += [fault for fault in error.faults if fault.row != 1]
        return None, faults

    def forbidden(self, by: User | None) -> list[tuple[Change, str]]:
        """Return the changes that a submitted report forbids, each with the reason."""
        binding_locks = locks.locks_on(self.ship, by)
        if not binding_locks:
            return []
        forbidden = []
        for change in self.changes:
            if self._is_open_explanation(change, by):
                continue
            for lock in binding_locks:
                if _is_held_by(lock, change):
                    forbidden.append((change, locks.refusal_message(lock, by)))
                    break
        return forbidden or self._forbidden_decisions(binding_locks, by)

    def _is_open_explanation(self, change: Change, by: User | None) -> bool:
        if change.record.table != schema.EXPLANATIONS.name:
            return False
        years = {time.year for time in (change.was_at, change.record.time) if time}
        return all(locks.may_still_explain(self.ship, by, year) for year in years)

    def _forbidden_decisions(self, binding_locks: list[Lock], by: User | None) -> list[tuple[Change, str]]:
        changes = [change for change in self.changes if change.record.table == schema.DECISIONS.name]
        changes = [change for change in changes if change.record.time]
        if not changes:
            return []
        stored = Draft(self.ship, only=Q(table=schema.DECISIONS.name))
        undecided = copy(self)
        names = {change.record.file.name for change in changes}
        undecided.rows = self.rows | {name: stored.rows.get(name, {}) for name in names}
        try:
            before, after = undecided.records(), self.records()
        except InputError:
            return []  # `trial` names the fault, and nothing is saved.
        for lock in binding_locks:
            if records := decision_locks.forbidden_by(lock, [change.record for change in changes], before, after):
                places = {record.place for record in records}
                return [
                    (change, locks.refusal_message(lock, by)) for change in changes if change.record.place in places
                ]
        return []

    def save(self, *, by: User | None, reason: str = "") -> None:
        """Save the changes. The ship must be locked, and `trial` must have found no fault.

        Every change to a record comes through here.
        """
        if forbidden := self.forbidden(by):
            _, why = forbidden[0]
            raise RefusedError(why)
        for content in self.unstored.values():
            blobs.store(content)
        for file in self.files.values():
            file.ship = self.ship
            file.save()
        records = [change.record for change in self.changes]
        for record in records:
            record.ship, record.file = self.ship, self.files[record.file.name]
        new = [record for record in records if record.pk is None]
        revised = [record for record in records if record.pk]
        # This is an upsert, because bulk_update takes minutes over a year of readings.
        Record.objects.bulk_create(revised, _BATCH, update_conflicts=True, update_fields=_REVISED, unique_fields=["id"])
        _insert(new)
        insert_rows(RecordVersion, _VERSION_FIELDS, self._version_rows(by, reason))
        self.ship.touch()

    def _version_rows(self, by: User | None, reason: str) -> Iterator[tuple[Any, ...]]:
        author, now = by.pk if by else None, timezone.now()
        for change in self.changes:
            record = change.record
            why = reason if record.version > 1 else ""
            yield record.pk, record.version, record.cells, record.is_withdrawn, change.origin, author, now, why


def _is_held_by(lock: Lock, change: Change) -> bool:
    spans, record = change.spans, change.record
    if spans is not None:
        return any(locks.holds_span(lock, start, end) for start, end in spans)
    return any(locks.holds(lock, record.table, time, record.pk) for time in (change.was_at, record.time))


def _insert(records: list[Record]) -> None:
    """Insert new records, and give each its id."""
    names = ("ship_id", "file_id", "table", "row", *_REVISED)
    insert_rows(Record, names, map(attrgetter(*names), records))
    by_file = defaultdict[int, dict[int, Record]](dict)
    for record in records:
        by_file[record.file_id][record.row] = record
    for file, by_row in by_file.items():
        stored = Record.objects.filter(file=file, row__gte=min(by_row)).order_by()
        for row, pk in stored.values_list("row", "pk").iterator(_BATCH):
            record = by_row[row]
            record.pk = pk
            record._state.adding, record._state.db = False, stored.db


def stored_records(ship: Ship) -> Records:
    """Read a stored ship. This raises InputError, as reading a folder does."""
    return Draft(ship).records()


def refuse_unreadable_records(ship: Ship, text: str, files: dict[str, str], **_: Any) -> None:
    if faults := Draft(ship, text, files).trial()[1]:
        raise InputError(faults)
