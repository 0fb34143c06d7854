"""Storing readings in blocks, and getting them back.

A block never changes. A reading that is corrected, or that another row must refer to, also gets a `Record`, which then
counts in its place. An undo withdraws whole blocks, so that their readings need no rows.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import datetime
from operator import attrgetter

import numpy as np
from django.db.models import Q, QuerySet

from fleet.clock import aware
from fleet.errors import DamagedError
from fleet.infrastructure import blobs
from fleet.infrastructure.backups import block_name
from fleet.infrastructure.bulk import insert_rows
from fleet.models import Ship
from mrv.times import Period, moment
from voyages.models import Block, ChangeSet, Record, RecordFile, RecordVersion, record_id
from voyages.store.readings import Reading, Readings

FULL_BLOCK = 10_000  # readings


def store_readings(file: RecordFile, readings: Readings, change_set: ChangeSet) -> None:
    """Add new readings to a file's blocks. The ship must be locked."""
    ids, change_sets = record_id(file.pk, readings.rows), np.full(len(readings), change_set.pk)
    add_to_blocks(file, readings.with_numbers(id=ids, change_set=change_sets))


def add_to_blocks(file: RecordFile, readings: Readings) -> None:
    """Each year of a file has at most one block that is not full. A larger one replaces it, with all its readings."""
    years = readings.times.astype("datetime64[Y]")
    for year in np.unique(years):
        unfilled = list(file.blocks.filter(start__year=moment(year).year, count__lt=FULL_BLOCK))
        source, positions = readings, np.flatnonzero(years == year)
        if unfilled:
            source = Readings.joined([*map(readings_in, unfilled), readings.take(positions)])
            source, positions = Readings(source.table.combine_chunks()), np.arange(len(source))
        in_order = positions[np.lexsort([source.rows[positions], source.times[positions]])]
        for first in range(0, len(in_order), FULL_BLOCK):
            _block_of(file, source.take(in_order[first : first + FULL_BLOCK])).save()
        file.blocks.filter(pk__in=[block.pk for block in unfilled]).delete()


def withdraw_readings(blocks: Iterable[Block], undo: ChangeSet) -> None:
    """Withdraw the readings of the change set that `undo` undoes. The ship must be locked.

    A block that has other readings too is replaced by one that counts, and one that does not.
    """
    others = defaultdict(list)
    for block in blocks:
        if block.first_change_set == block.last_change_set == undo.undoes_id:
            Block.objects.filter(pk=block.pk).update(undone_by=undo)
            continue
        readings = readings_in(block)
        is_undone = readings.change_sets == undo.undoes_id
        if is_undone.any():
            withdrawn = _block_of(block.file, readings.take(is_undone).without_empty_columns())
            withdrawn.undone_by = undo
            withdrawn.save()
            others[block.file].append(readings.take(~is_undone).without_empty_columns())
            block.delete()
    for file, parts in others.items():
        add_to_blocks(file, Readings.joined(parts))


def _block_of(file: RecordFile, readings: Readings) -> Block:
    content = readings.as_parquet()
    return Block(
        ship_id=file.ship_id,
        table=file.table,
        file=file,
        count=len(readings),
        start=aware(moment(readings.times.min())),
        end=aware(moment(readings.times.max())),
        first_id=int(readings.ids.min()),
        last_id=int(readings.ids.max()),
        first_row=int(readings.rows.min()),
        last_row=int(readings.rows.max()),
        first_change_set=int(readings.change_sets.min()),
        last_change_set=int(readings.change_sets.max()),
        sha256=blobs.digest_of(content),
        content=content,
    )


def readings_in(block: Block) -> Readings:
    """Return a block's readings as they were first entered. Raise DamagedError if the block is damaged."""
    content = bytes(block.content)
    if blobs.digest_of(content) != block.sha256:
        raise DamagedError(
            f"{block_name(block)}: the stored block of these readings is damaged. "
            "Whoever runs the server can take it from a backup, with mrv restore FILE --damaged-blocks."
        )
    return Readings.from_parquet(content)


def during(period: Period, first: str = "time", last: str = "time") -> Q:
    """Return a filter for the rows whose time, from the field `first` to the field `last`, meets the period."""
    condition = Q(**{f"{first}__isnull": False})
    if period.start != datetime.min:
        condition &= Q(**{f"{last}__gte": aware(period.start)})
    if period.end != datetime.max:
        condition &= Q(**{f"{first}__lt": aware(period.end)})
    return condition


def blocks_during(ship: Ship, periods: Sequence[Period], *, with_undone: bool = False) -> QuerySet[Block]:
    condition = Q(pk__in=[])
    for period in periods:
        condition |= during(period, "start", "end")
    blocks = Block.stored if with_undone else Block.objects
    return blocks.filter(condition, ship=ship.pk)


def readings_without_rows(ship: Ship, periods: Sequence[Period], table: str = "") -> dict[RecordFile, Readings]:
    """Return, by their file, the readings of these times that have no `Record`."""
    blocks = blocks_during(ship, periods).select_related("file")
    parts = defaultdict(list)
    for block in blocks.filter(table=table) if table else blocks:
        parts[block.file].append(readings_in(block).within(periods))
    if not parts:
        return {}
    whole_time = Period(min(period.start for period in periods), max(period.end for period in periods))
    with_rows = Record.objects.filter(during(whole_time, "time_in_block", "time_in_block"), ship=ship.pk)
    ids_with_rows = list(with_rows.order_by().values_list("pk", flat=True))
    by_file = {}
    for file, of_file in parts.items():
        readings = Readings.joined(of_file)
        by_file[file] = readings.take(~np.isin(readings.ids, ids_with_rows))
    return by_file


def as_record(file: RecordFile, reading: Reading, undone_by: int | None = None) -> Record:
    """Return a reading as a record. It has its id, but is in the database only after `give_rows`.

    `undone_by` is the id of the undo that has withdrawn its block.
    """
    time = aware(reading.time)
    record = Record(
        id=reading.id,
        ship_id=file.ship_id,
        table=file.table,
        file=file,
        row=reading.row,
        time=time,
        time_in_block=time,
        cells=reading.cells,
        version=2 if undone_by else 1,
        is_withdrawn=bool(undone_by),
    )
    record.in_block, record.block_undone_by = reading, undone_by
    return record


def versions_in_blocks(records: Sequence[Record]) -> list[RecordVersion]:
    """Return the versions of records that came from `as_record`: the first, and that of an undo. They are not saved."""
    readings: list[Reading] = [record.in_block for record in records]
    ids = {reading.change_set for reading in readings} | {record.block_undone_by for record in records}
    change_sets = ChangeSet.objects.select_related("by").in_bulk(ids - {None})
    versions = []
    for record, reading in zip(records, readings, strict=True):
        change_set = change_sets[reading.change_set]
        origin = f"import of {reading.sheet} row {reading.sheet_row}" if reading.sheet else change_set.origin
        versions.append(
            RecordVersion(
                record=record,
                version=1,
                cells=reading.cells,
                origin=origin,
                sheet=reading.sheet,
                change_set=change_set,
                by=change_set.by,
                at=change_set.at,
            )
        )
        if record.block_undone_by:
            undo = change_sets[record.block_undone_by]
            versions.append(
                RecordVersion(
                    record=record,
                    version=2,
                    cells=reading.cells,
                    is_withdrawn=True,
                    origin=undo.origin,
                    change_set=undo,
                    by=undo.by,
                    at=undo.at,
                    reason=undo.reason,
                )
            )
    return versions


def give_rows(records: Iterable[Record]) -> None:
    """Give each record that is only in a block a row of its own, as its block has it. No figure changes.

    The ship must be locked.
    """
    waiting = {record.pk: record for record in records if record.in_block}
    ids = list(waiting)
    for first in range(0, len(ids), FULL_BLOCK):
        batch = ids[first : first + FULL_BLOCK]
        known = set(Record.objects.filter(pk__in=batch).values_list("pk", flat=True))
        _insert_as_entered([waiting[pk] for pk in batch if pk not in known])
    for record in waiting.values():
        record.in_block = record.block_undone_by = None
        record._state.adding, record._state.db = False, "default"


def _insert_as_entered(records: list[Record]) -> None:
    fields = ("id", "ship", "file", "table", "row", "time", "time_in_block", "cells", "version", "is_withdrawn")
    rows = []
    for record in records:
        place = record.pk, record.ship_id, record.file_id, record.table, record.row
        version, is_withdrawn = (2, True) if record.block_undone_by else (1, False)
        rows.append((*place, record.time_in_block, record.time_in_block, record.in_block.cells, version, is_withdrawn))
    insert_rows(Record, fields, rows)
    names = (
        "record_id",
        "version",
        "cells",
        "is_withdrawn",
        "origin",
        "sheet",
        "change_set_id",
        "by_id",
        "at",
        "reason",
    )
    insert_rows(RecordVersion, names, map(attrgetter(*names), versions_in_blocks(records)))
