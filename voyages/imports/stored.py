"""The stored records that uploaded rows may be. They are looked for only near those rows, whatever the ship's age."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np
from django.db.models import F, Max, Q, TextField
from django.db.models.fields.json import KeyTextTransform
from django.db.models.functions import Cast

from fleet.clock import aware, naive
from fleet.models import Ship
from mrv.arrays import Indices, Times
from mrv.records import schema
from mrv.records.parsing.rows import IDS
from mrv.times import Period, moment
from voyages.imports.moves import TOLD_BY_VALUES
from voyages.models import Block, Record, RecordFile, RecordVersion
from voyages.store.blocks import during, readings_in
from voyages.store.consistency import read_whole
from voyages.store.drafts import Draft
from voyages.store.readings import Readings
from voyages.store.undone import is_undone

# A row's time may be in another zone, and the record that it is has neighbours up to a day away.
_NEAR = timedelta(days=2)
_SPARE_ROWS = 100
_MOST_RUNS = 20


@dataclass(frozen=True)
class Stored:
    records: list[Record]  # those that have a row, withdrawn or not, in the order in which they are read
    readings: dict[RecordFile, Readings]  # those that are only in blocks
    moved_ids: set[int]  # of the records that once had another date


def stored_near(draft: Draft, table: schema.Table, times: Times) -> Stored:
    """Return the records of about these times, those that had such a time once, and their neighbours in their files.

    The neighbours are needed because a record with a mistyped date stands among the rows of its right date.
    """
    return read_whole(draft.ship, lambda: _stored_near(draft, table, times))


def _stored_near(draft: Draft, table: schema.Table, times: Times) -> Stored:
    files = {file.pk: file for file in draft.files.values() if file.pk and file.table == table.name}
    # Without the ship's lock, a file may have been added since the draft was made.
    standing = Record.objects.exclude(is_undone()).order_by()
    of_table = standing.filter(ship=draft.ship.pk, table=table.name).exclude(file__gt=max(files, default=0))
    is_known_by_time = table.name not in IDS and table not in TOLD_BY_VALUES
    if not files or (is_known_by_time and not len(times)):
        return Stored([], {}, set())
    if not is_known_by_time:
        return Stored(_in_order(list(of_table), files), {}, set())

    period = Period(moment(times.min()) - _NEAR, moment(times.max()) + _NEAR)
    moved = RecordVersion.objects.filter(_dated_otherwise(draft.ship, table, period)).values("record")
    moved_ids = set(moved.values_list("record", flat=True))
    records = {record.pk: record for record in of_table.filter(during(period))}
    blocks = Block.objects.filter(ship=draft.ship.pk, table=table.name, file__lte=max(files))
    contents = {
        block.pk: (block.file_id, readings_in(block)) for block in blocks.filter(during(period, "start", "end"))
    }

    runs = _runs_of_rows(records.values(), contents.values(), period, len(times) + _SPARE_ROWS)
    in_runs, meets_runs = Q(pk__in=[]), Q(pk__in=[])
    for file_id, of_file in runs.items():
        for first, last in of_file:
            in_runs |= Q(file=file_id, row__range=(first, last))
            meets_runs |= Q(file=file_id, first_row__lte=last, last_row__gte=first)
    for further in (in_runs, Q(pk__in=moved) if moved_ids else Q(pk__in=[])):
        records |= {record.pk: record for record in standing.filter(further).exclude(during(period))}
    for block in Block.objects.filter(meets_runs).exclude(during(period, "start", "end")):
        contents[block.pk] = block.file_id, readings_in(block)

    parts, ids_with_rows = defaultdict(list), np.array(list(records), np.int64)
    for file_id, readings in contents.values():
        is_wanted = np.zeros(len(readings), bool)
        for first, last in runs.get(file_id, ()):
            is_wanted |= (readings.rows >= first) & (readings.rows <= last)
        parts[files[file_id]].append(readings.take(is_wanted))
    in_blocks = {}
    for file, of_blocks in parts.items():
        readings = Readings.joined(of_blocks)
        in_blocks[file] = readings.take(~np.isin(readings.ids, ids_with_rows))
    return Stored(_in_order(list(records.values()), files), in_blocks, moved_ids)


def _in_order(records: list[Record], files: dict[int, RecordFile]) -> list[Record]:
    for record in records:
        record.file = files[record.file_id]
    return sorted(records, key=lambda record: (record.file.name, record.row))


def _dated_otherwise(ship: Ship, table: schema.Table, period: Period) -> Q:
    """Return a filter for the versions that are dated in the period's years, and not as their record is now."""
    date = table.clock[0]
    versions = RecordVersion.objects.filter(record__ship=ship.pk, record__table=table.name, record__version__gt=1)
    dated = versions.alias(was=_cell("cells", date), now=_cell("record__cells", date))
    # A stored date always begins with its year.
    in_years = dated.filter(was__gt=str(period.start.year), was__lt=str(period.end.year + 1))
    # As a subquery, PostgreSQL may run this again for each version while it has no statistics on the tables yet.
    return Q(pk__in=list(in_years.exclude(was=F("now")).order_by().values_list("pk", flat=True)))


def _cell(field: str, head: str) -> Cast:
    """Without the cast, Django would compare the cell with "2025" as with a number."""
    return Cast(KeyTextTransform(head, field), TextField())


def _runs_of_rows(
    records: Collection[Record], blocks: Collection[tuple[int, Readings]], period: Period, margin: int
) -> dict[int, list[tuple[int, int]]]:
    """Return, by file, the first and last row of each run that has the period's records and so many rows around."""
    rows_by_file: dict[int, list[int]] = defaultdict(list)
    for record in records:
        rows_by_file[record.file_id].append(record.row)
    parts = defaultdict(list, {file_id: [np.array(rows)] for file_id, rows in rows_by_file.items()})
    for file_id, readings in blocks:
        parts[file_id].append(readings.rows[period.holds(readings.times)])
    return {file_id: list(_runs(np.sort(np.concatenate(rows)), margin)) for file_id, rows in parts.items()}


def _runs(rows: Indices, margin: int) -> Iterator[tuple[int, int]]:
    breaks = np.flatnonzero(np.diff(rows) > 2 * margin) + 1
    for run in np.split(rows, breaks if len(breaks) < _MOST_RUNS else []):
        if len(run):
            yield max(int(run[0]) - margin, 0), int(run[-1]) + margin


def last_time(ship: Ship, tables: Collection[str], *, with_withdrawn: bool = False) -> datetime | None:
    """Return the time of the last stored record in these tables."""
    records = Record.objects.filter(ship=ship.pk, table__in=tables)
    counted = records.exclude(is_undone()) if with_withdrawn else records.filter(is_withdrawn=False)
    last = counted.aggregate(last=Max("time"))["last"]
    blocks = Block.objects.filter(ship=ship.pk, table__in=tables).order_by("-end")
    for pk, start, end in blocks.values_list("pk", "start", "end"):
        if last and last >= end:
            break
        # A block's last readings may have been corrected or withdrawn since.
        with_rows = records.filter(time_in_block__range=(start, end)).order_by().values_list("pk", flat=True)
        for readings in map(readings_in, blocks.filter(pk=pk)):
            times = readings.times[~np.isin(readings.ids, list(with_rows))]
            if len(times):
                last = max(filter(None, [last, aware(moment(times.max()))]))
    return naive(last) if last else None
