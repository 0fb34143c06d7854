"""Writes a draft's changes to the database, as part of one change set."""

from collections.abc import Iterator, Mapping, Sequence
from operator import attrgetter
from typing import Any

import numpy as np

from fleet.clock import naive, open_ends
from fleet.errors import RefusedError
from fleet.infrastructure.bulk import insert_rows
from fleet.models import Ship
from mrv.ledger.reach import SECOND, spanning
from mrv.records import schema
from mrv.records.settings.versions import ALWAYS
from mrv.records.windows import times_affected
from mrv.times import Period, moment
from voyages.models import LAST_ROW, ChangeSet, Record, RecordFile, RecordVersion, record_id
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
    also_touched: Sequence[Period] = (),
) -> None:
    times = _times_touched(changes, new_readings, also_touched)
    if _save_files(ship, files, change_set) or not times:
        times = [ALWAYS]
    _save_change_set(ship, change_set, spanning(*times), reason)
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
    ship.touch(times)


def _times_touched(
    changes: Sequence[Change], new_readings: Mapping[str, Readings], also_touched: Sequence[Period]
) -> list[Period]:
    """Return the times that a window must meet to be affected, with at most one period for each year."""
    touched = list(also_touched)
    for change in changes:
        for time in filter(None, (change.was_at, change.record.time)):
            touched.append(times_affected(schema.BY_NAME[change.record.table], naive(time)))
    for readings in new_readings.values():
        years = readings.times.astype("datetime64[Y]")
        for year in np.unique(years):
            times = readings.times[years == year]
            touched.append(Period(moment(times.min()), moment(times.max()) + SECOND))
    by_year: dict[int, Period] = {}
    for period in touched:
        by_year[period.start.year] = spanning(period, by_year.get(period.start.year))
    return list(by_year.values())


def _save_files(ship: Ship, files: Mapping[str, RecordFile], change_set: ChangeSet) -> bool:
    """Save the files that are new or changed. Say whether one has other columns, which all its years then have."""
    stored = {pk: state for pk, *state in RecordFile.objects.filter(ship=ship).values_list("pk", "header", "last_row")}
    has_other_columns = False
    for _, file in sorted(files.items()):
        if file.last_row > LAST_ROW:
            raise RefusedError(f"{file.name} can hold {LAST_ROW:,} rows. Send further ones in a file of another name.")
        file.ship = ship
        if stored.get(file.pk) != [file.header, file.last_row]:
            old_header: Any = stored[file.pk][0] if file.pk in stored else []
            has_other_columns |= file.pk in stored and old_header != file.header
            if new_heads := [head for head in file.header if head not in old_header]:
                change_set.new_columns[file.name] = change_set.new_columns.get(file.name, []) + new_heads
            file.save()
    return has_other_columns


def _save_change_set(ship: Ship, change_set: ChangeSet, touched: Period, reason: str) -> None:
    """One form may save in several steps, within one transaction. Each step widens the change set's time."""
    start, end = open_ends(touched)
    if change_set.pk is None:
        change_set.ship, change_set.reason = ship, change_set.reason or reason
        change_set.start, change_set.end = start, end
        change_set.save()
        return
    change_set.start = start and change_set.start and min(start, change_set.start)
    change_set.end = end and change_set.end and max(end, change_set.end)
    stored = ChangeSet._base_manager.filter(pk=change_set.pk)
    stored.update(start=change_set.start, end=change_set.end, new_columns=change_set.new_columns)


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
