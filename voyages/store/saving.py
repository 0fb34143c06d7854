"""Writes a draft's changes to the database, as part of one change set."""

from collections.abc import Iterator, Mapping, Sequence
from operator import attrgetter
from typing import Any

from fleet.infrastructure.bulk import insert_rows
from fleet.models import Ship
from voyages.models import ChangeSet, Record, RecordFile, RecordVersion, record_id
from voyages.store.blocks import give_rows, store_readings
from voyages.store.changes import Change
from voyages.store.readings import Readings

_BATCH = 2000
_REVISED = ("time", "cells", "version", "is_withdrawn")
_NEW = ("id", "ship_id", "file_id", "table", "row", *_REVISED)
_VERSION_FIELDS = ("record", "version", "cells", "is_withdrawn", "origin", "sheet", "change_set", "by", "at", "reason")


def save_changes(
    ship: Ship,
    change_set: ChangeSet,
    files: Mapping[str, RecordFile],
    changes: Sequence[Change],
    new_readings: Mapping[str, Readings],
    reason: str,
) -> None:
    if change_set.pk is None:
        change_set.ship, change_set.reason = ship, change_set.reason or reason
        change_set.save()
    for name in sorted(files):
        files[name].ship = ship
        files[name].save()
    records = [change.record for change in changes]
    for record in records:
        record.ship, record.file = ship, files[record.file.name]
    give_rows(records)
    # This is an upsert, because bulk_update takes minutes over a year of readings.
    revised = [record for record in records if record.pk]
    Record.objects.bulk_create(revised, _BATCH, update_conflicts=True, update_fields=_REVISED, unique_fields=["id"])
    _insert([record for record in records if record.pk is None])
    insert_rows(RecordVersion, _VERSION_FIELDS, _version_rows(changes, change_set, reason))
    for name, readings in new_readings.items():
        store_readings(files[name], readings, change_set)
    ship.touch()


def _insert(records: list[Record]) -> None:
    for record in records:
        record.pk = record_id(record.file_id, record.row)
        record._state.adding, record._state.db = False, "default"
    insert_rows(Record, _NEW, map(attrgetter(*_NEW), records))


def _version_rows(changes: Sequence[Change], change_set: ChangeSet, reason: str) -> Iterator[tuple[Any, ...]]:
    for change in changes:
        record = change.record
        state = record.pk, record.version, record.cells, record.is_withdrawn
        why = reason if record.version > 1 else ""
        yield *state, change.origin, change.sheet, change_set.pk, change_set.by_id, change_set.at, why
