"""Gets stored records, whether they have rows or are only in blocks. Nothing here writes, or asks who is reading."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from datetime import datetime

import numpy as np
from django.db.models import QuerySet

from fleet.clock import aware, naive
from fleet.models import Ship
from mrv.arrays import Indices
from mrv.findings.place import Place
from mrv.ledger.reach import SECOND
from mrv.records import schema
from mrv.records.parsing.rows import row_time
from mrv.times import TIME, Period
from voyages.models import Block, Record, RecordVersion
from voyages.store.blocks import as_record, blocks_during, readings_in, versions_in_blocks
from voyages.store.consistency import read_whole
from voyages.store.readings import Readings
from voyages.store.selection import EVERYTHING, Selection

_BATCH = 10_000  # A database takes only so many values in one query.
_LARGEST_ID = 2**63 - 1


def record_by_id(ship: Ship, pk: int) -> Record | None:
    return records_by_id(ship, [pk]).get(pk)


def records_by_id(ship: Ship, ids: Iterable[int]) -> dict[int, Record]:
    wanted = {pk for pk in ids if 0 < pk <= _LARGEST_ID}
    records = {record.pk: record for record in _rows_with(ship.records.all(), "pk", wanted)}
    if missing := wanted - set(records):
        # A reading that was a row in an older version has kept its id, so an id does not say which file it is in.
        for block, readings in _readings_with(Block.stored.filter(ship=ship), "id", missing):
            records |= {record.pk: record for record in _as_records(ship, block, readings)}
    return records


def records_at(ship: Ship, places: Iterable[Place], as_of: int | None = None) -> dict[Place, Record]:
    """Return the stored records at these places.

    With `as_of`, the id of a change set, they are as they were then, and must not be saved. Later ones are left out.
    """
    rows: dict[str, set[int]] = defaultdict(set)
    for place in places:
        if place.row:
            rows[place.file].add(place.row)
    records: list[Record] = []
    for file, numbers in rows.items():
        with_rows = list(_rows_with(ship.records.filter(file__name=file), "row", numbers))
        records += with_rows
        if missing := numbers - {record.row for record in with_rows}:
            for block, readings in _readings_with(Block.stored.filter(ship=ship, file__name=file), "row", missing):
                records += _as_records(ship, block, readings)
    if as_of is not None:
        records = _as_they_were(records, as_of)
    return {record.place: record for record in records}


def records_at_times(ship: Ship, times: Collection[datetime], only: Selection = EVERYTHING) -> list[Record]:
    """Return the selected records that count, at exactly these aware times, in the order of time and id."""
    if not times:
        return []
    return read_whole(ship, lambda: _records_at_times(ship, times, only))


def _records_at_times(ship: Ship, times: Collection[datetime], only: Selection) -> list[Record]:
    records = list(_rows_with(ship.records.filter(only.rows, is_withdrawn=False), "time", set(times)))
    wanted = np.unique(np.array([naive(time) for time in times], TIME))
    whole_time = Period(naive(min(times)), min(naive(max(times)), datetime.max - SECOND) + SECOND)
    in_blocks: list[Record] = []
    for block in blocks_during(ship, [whole_time]).filter(table__in=only.tables).select_related("file"):
        if Period(naive(block.start), naive(block.end) + SECOND).holds(wanted).any():
            readings = readings_in(block)
            readings = only.among(block.table, readings.take(np.isin(readings.times, wanted)))
            in_blocks += _as_records(ship, block, readings)
    replaced = {record.pk for record in _rows_with(ship.records.all(), "pk", {record.pk for record in in_blocks})}
    records += [record for record in in_blocks if record.pk not in replaced]
    return sorted(records, key=lambda record: (record.time, record.pk))


def versions_of(record: Record) -> list[RecordVersion]:
    """Return a record's history, oldest first. The versions of a reading that is only in a block have no ids."""
    if record.in_block:
        return versions_in_blocks([record])
    return list(record.versions.select_related("by"))


def _rows_with(records: QuerySet[Record], field: str, values: Collection[object]) -> Iterator[Record]:
    listed = list(values)
    for first in range(0, len(listed), _BATCH):
        yield from records.filter(**{f"{field}__in": listed[first : first + _BATCH]}).select_related("file")


def _readings_with(blocks: QuerySet[Block], column: str, numbers: set[int]) -> Iterator[tuple[Block, Readings]]:
    """Yield the readings whose `id` or `row` is among the numbers. Only the blocks that may have one are decoded."""
    wanted: Indices = np.array(sorted(numbers), np.int64)
    first, last = f"first_{column}", f"last_{column}"
    near = blocks.filter(**{f"{first}__lte": max(numbers), f"{last}__gte": min(numbers)})
    for block in near.select_related("file"):
        if ((wanted >= getattr(block, first)) & (wanted <= getattr(block, last))).any():
            readings = readings_in(block)
            yield block, readings.take(np.isin(readings.table[column].to_numpy(), wanted))


def _as_records(ship: Ship, block: Block, readings: Readings) -> list[Record]:
    records = [as_record(block.file, reading, block.undone_by_id) for reading in readings]
    for record in records:
        record.ship = ship
    return records


def _as_they_were(records: list[Record], as_of: int) -> list[Record]:
    """Return the records that there were after the change set with this id, in the state that they had then."""
    existing = [record for record in records if record.in_block and record.in_block.change_set <= as_of]
    for record in existing:
        if record.block_undone_by and record.block_undone_by > as_of:
            record.version, record.is_withdrawn, record.block_undone_by = 1, False, None
    with_rows = [record for record in records if not record.in_block]
    for first in range(0, len(with_rows), _BATCH):
        batch = {record.pk: record for record in with_rows[first : first + _BATCH]}
        versions = RecordVersion.objects.filter(record__in=batch, change_set__lte=as_of)
        for pk, version in {version.record_id: version for version in versions}.items():
            record = batch[pk]
            if version.version != record.version:
                record.cells, record.version, record.is_withdrawn = version.cells, version.version, version.is_withdrawn
                record.time = aware(row_time(schema.BY_NAME[record.table], version.cells) or naive(record.time))
            existing.append(record)
    return existing
