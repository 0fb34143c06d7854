"""A choice among a ship's records. It is one rule for the rows and for the readings in blocks."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime

import numpy as np
from django.db.models import Q

from fleet.clock import naive
from fleet.models import Ship
from mrv.arrays import Mask
from mrv.ledger.reach import SECOND
from mrv.records.settings.versions import ALWAYS
from mrv.times import Period
from voyages.models import Block, ChangeSet, Record, RecordFile, RecordVersion
from voyages.store.blocks import during, readings_without_rows
from voyages.store.readings import TABLES, Readings

_ANY_ROW = Q(time__isnull=False)  # An empty Q would vanish from an "or".


@dataclass(frozen=True)
class Stretch:
    """The readings of some tables in one period, without those that certain writers brought."""

    period: Period = ALWAYS
    tables: frozenset[str] = frozenset(TABLES)
    not_by: tuple[Q, ...] = ()  # filters on a change set's `by` and `at`

    def overlap(self, other: "Stretch") -> "Stretch | None":
        period, tables = self.period.overlap(other.period), self.tables & other.tables
        return Stretch(period, tables, self.not_by + other.not_by) if period and tables else None

    def holds(self, readings: Readings) -> Mask:
        is_held = self.period.holds(readings.times)
        for writers in self.not_by:
            if is_held.any():
                change_sets = ChangeSet.objects.filter(writers, pk__in=set(readings.change_sets[is_held].tolist()))
                is_held &= ~np.isin(readings.change_sets, list(change_sets.values_list("pk", flat=True)))
        return is_held


@dataclass(frozen=True)
class Selection:
    """Make one with the functions below, and combine them with `&` and `|`. Then the two fields always agree."""

    rows: Q
    stretches: tuple[Stretch, ...]

    def __or__(self, other: "Selection") -> "Selection":
        return Selection(self.rows | other.rows, self.stretches + other.stretches)

    def __and__(self, other: "Selection") -> "Selection":
        overlaps = [first.overlap(second) for first in self.stretches for second in other.stretches]
        return Selection(self.rows & other.rows, tuple(filter(None, overlaps)))

    @property
    def tables(self) -> set[str]:
        """The tables from whose blocks it selects anything."""
        return {table for stretch in self.stretches for table in stretch.tables}

    def holds_whole(self, block: Block) -> bool:
        """Say whether a block's range alone shows that all its readings are selected."""
        for stretch in self.stretches:
            is_within = stretch.period.start <= naive(block.start) and naive(block.end) < stretch.period.end
            if is_within and block.table in stretch.tables and not stretch.not_by:
                return True
        return False

    def among(self, table: str, readings: Readings) -> Readings:
        """Return those of a table's readings that are selected."""
        is_selected = np.zeros(len(readings), bool)
        for stretch in self.stretches:
            if table in stretch.tables:
                is_selected |= stretch.holds(readings)
        return readings.take(is_selected)

    def readings(self, ship: Ship, periods: Sequence[Period] = (ALWAYS,)) -> dict[RecordFile, Readings]:
        """Return, by their file, the selected readings of these times that have no row."""
        overlaps = [stretch.period.overlap(period) for stretch in self.stretches for period in periods]
        only_table = min(self.tables) if len(self.tables) == 1 else ""
        selected = {}
        for file, of_file in readings_without_rows(ship, list(filter(None, overlaps)), only_table).items():
            if readings := self.among(file.table, of_file):
                selected[file] = readings
        return selected

    def ids_among(self, records: Iterable[Record]) -> set[int]:
        """Return the ids of those stored records that are selected."""
        with_rows, ids = [], set()
        for record in records:
            if not record.in_block:
                with_rows.append(record.pk)
            elif any(_holds_reading(stretch, record) for stretch in self.stretches):
                ids.add(record.pk)
        return ids | set(Record.objects.filter(self.rows, pk__in=with_rows).order_by().values_list("pk", flat=True))

    def holds(self, record: Record) -> bool:
        return bool(self.ids_among([record]))


def _holds_reading(stretch: Stretch, record: Record) -> bool:
    reading = record.in_block
    if record.table not in stretch.tables or not stretch.period.start <= reading.time < stretch.period.end:
        return False
    return not any(ChangeSet.objects.filter(writers, pk=reading.change_set).exists() for writers in stretch.not_by)


EVERYTHING = Selection(_ANY_ROW, (Stretch(),))
NOTHING = Selection(Q(pk__in=[]), ())


def of_tables(*tables: str) -> Selection:
    with_readings = frozenset(tables).intersection(TABLES)
    return Selection(Q(table__in=tables), (Stretch(tables=with_readings),) if with_readings else ())


def of_period(period: Period) -> Selection:
    return Selection(during(period), (Stretch(period),))


def between(start: datetime | None, end: datetime | None) -> Selection:
    """Select the records between two aware times, both included. None is an open end."""
    until = datetime.max
    if end and naive(end) < datetime.max - SECOND:
        until = naive(end).replace(microsecond=0) + SECOND
    return of_period(Period(naive(start) if start else datetime.min, until))


def other_than_readings(condition: Q = _ANY_ROW) -> Selection:
    """Select by any filter, which is possible only in the tables that have no blocks."""
    return Selection(condition & ~Q(table__in=TABLES), ())


def instant_not_by(ship_id: int, time: datetime, writers: Q) -> Selection:
    """Select the records of one instant that were not first entered by these writers."""
    instant = between(time, time)
    theirs = RecordVersion.objects.filter(writers, version=1, record__ship=ship_id, record__time=time)
    stretches = tuple(Stretch(stretch.period, not_by=(writers,)) for stretch in instant.stretches)
    return Selection(instant.rows & ~Q(pk__in=theirs.values("record")), stretches)


def without_readings_of(change_set: ChangeSet) -> Selection:
    """Select all but the readings that a change set brought, and that have no row."""
    return Selection(_ANY_ROW, (Stretch(not_by=(Q(pk=change_set.pk),)),))
