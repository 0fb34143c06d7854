"""What a change set touched: its versions of records, and its readings in blocks.

A reading that has got a row since, as a corrected one has, is among the versions. So each record is there once.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from functools import cached_property
from typing import Any

import numpy as np
from django.db.models import Case, Count, Exists, Max, Min, OuterRef, QuerySet, Value, When

from fleet.clock import aware
from mrv.times import moment
from mrv.wording import Number
from voyages.change_sets.stored_readings import blocks_of, is_of_one_change_set, is_selected_whole, selected_readings
from voyages.models import TABLE_NAMES, Block, ChangeSet, Record, RecordVersion
from voyages.store.blocks import as_record
from voyages.store.readings import Readings
from voyages.store.selection import EVERYTHING, Selection


class Action(StrEnum):
    ADDED = "added"
    CORRECTED = "corrected"
    WITHDRAWN = "withdrawn"
    RESTORED = "restored"


@dataclass
class TableCounts:
    table: str
    added: int = 0
    corrected: int = 0
    withdrawn: int = 0
    restored: int = 0

    @property
    def title(self) -> str:
        return TABLE_NAMES[self.table]

    @property
    def words(self) -> str:
        counts = {action: getattr(self, action) for action in Action}
        return ", ".join(f"{Number(count, 0)} {action}" for action, count in counts.items() if count)


@dataclass(frozen=True)
class BlockPart:
    """A change set's readings in one block. The block may hold those of other change sets too."""

    block: Block
    count: int
    start: datetime
    end: datetime


@dataclass(frozen=True)
class Touched:
    """One record, and what the change set did to it."""

    record: Record  # as it is now
    action: str
    version: int  # the one that the change set made
    cells: dict[str, str]  # of that version

    @property
    def is_changed_since(self) -> bool:
        return self.record.version > self.version


@dataclass
class Contents:
    """What one change set touched, among the records of `selection`. A slice of it gives a list of `Touched`."""

    change_set: ChangeSet
    selection: Selection
    # These are the times of the first and the last record, as the records are now.
    start: datetime | None = None
    end: datetime | None = None
    block_parts: list[BlockPart] = field(default_factory=list)
    _counts: dict[str, TableCounts] = field(default_factory=dict)
    _version_count: int = 0

    @property
    def counts(self) -> list[TableCounts]:
        return [self._counts[table] for table in TABLE_NAMES if table in self._counts]

    @property
    def versions(self) -> QuerySet[RecordVersion]:
        """The versions that have rows. Each has its `action`."""
        return _with_actions(selected_versions(self.selection).filter(change_set=self.change_set))

    @cached_property
    def whole_block_parts(self) -> list[BlockPart]:
        """The parts whose blocks hold only selected readings. Another block's digest would tell of other records."""
        return [part for part in self.block_parts if is_selected_whole(part.block, self.selection)]

    def readings(self, part: BlockPart) -> Readings:
        readings = selected_readings(part.block, self.selection)
        return readings.take(readings.change_sets == (self.change_set.undoes_id or self.change_set.pk))

    @property
    def _block_action(self) -> Action:
        return Action.WITHDRAWN if self.change_set.undoes_id else Action.ADDED

    def __len__(self) -> int:
        return self._version_count + sum(part.count for part in self.block_parts)

    def __getitem__(self, wanted: slice) -> list[Touched]:
        """Return some of the records, first those with rows. Only the blocks that hold these records are opened."""
        first, last, _ = wanted.indices(len(self))
        touched = []
        if first < self._version_count:
            versions: Any = self.versions.select_related("record__file").order_by("record__time", "record", "version")
            for version in versions[first : min(last, self._version_count)]:
                touched.append(Touched(version.record, version.action, version.version, version.cells))
        before = self._version_count
        for part in self.block_parts:
            if first < before + part.count and before < last:
                for reading in self.readings(part).take(slice(max(first - before, 0), last - before)):
                    record = as_record(part.block.file, reading, part.block.undone_by_id)
                    version = 2 if self.change_set.undoes_id else 1
                    touched.append(Touched(record, self._block_action, version, reading.cells))
            before += part.count
        return touched

    def _count(self, table: str, action: str, count: int, start: datetime, end: datetime) -> None:
        counts = self._counts.setdefault(table, TableCounts(table))
        setattr(counts, action, getattr(counts, action) + count)
        self.start, self.end = min(start, self.start or start), max(end, self.end or end)


def contents_of(change_set: ChangeSet, selection: Selection = EVERYTHING) -> Contents:
    return contents_of_each([change_set], selection)[0]


def contents_of_each(change_sets: Sequence[ChangeSet], selection: Selection = EVERYTHING) -> list[Contents]:
    """Return the contents of some change sets of one ship. A block that several of them share is opened once."""
    if not change_sets:
        return []
    by_id = {change_set.pk: Contents(change_set, selection) for change_set in change_sets}
    versions = _with_actions(selected_versions(selection).filter(change_set__in=by_id)).order_by()
    groups = versions.values_list("change_set", "record__table", "action")
    for pk, table, action, count, start, end in groups.annotate(Count("pk"), Min("record__time"), Max("record__time")):
        by_id[pk]._count(table, action, count, start, end)
        by_id[pk]._version_count += count
    for block in blocks_of(change_sets[0].ship, ChangeSet.objects.filter(pk__in=by_id), selection):
        for pk, part in _parts_of(block, [block.first_change_set] if block.undone_by_id else list(by_id), selection):
            for contents in (by_id[key] for key in (pk, block.undone_by_id) if key in by_id):
                contents._count(block.table, contents._block_action, part.count, part.start, part.end)
                contents.block_parts.append(part)
    return list(by_id.values())


def selected_versions(selection: Selection) -> QuerySet[RecordVersion]:
    return RecordVersion.objects.filter(Exists(Record.objects.filter(selection.rows, pk=OuterRef("record"))))


def _with_actions(versions: QuerySet[RecordVersion]) -> QuerySet[Any]:
    previous = RecordVersion.objects.filter(record=OuterRef("record"), version=OuterRef("version") - 1)
    action = Case(
        When(version=1, then=Value(Action.ADDED.value)),
        When(is_withdrawn=True, then=Value(Action.WITHDRAWN.value)),
        When(Exists(previous.filter(is_withdrawn=True)), then=Value(Action.RESTORED.value)),
        default=Value(Action.CORRECTED.value),
    )
    return versions.annotate(action=action)


def _parts_of(block: Block, ids: list[int], selection: Selection) -> Iterator[tuple[int, BlockPart]]:
    if is_of_one_change_set(block, selection):
        yield block.first_change_set, BlockPart(block, block.count, block.start, block.end)
        return
    readings = selected_readings(block, selection)
    change_sets, all_times = readings.change_sets, readings.times
    for pk in np.intersect1d(change_sets, ids).tolist():
        times = all_times[change_sets == pk]
        yield pk, BlockPart(block, len(times), aware(moment(times.min())), aware(moment(times.max())))
