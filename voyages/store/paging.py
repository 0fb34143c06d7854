"""Rows and readings in blocks as one list, which can be counted and cut into pages without reading all of it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from django.db.models import Q, QuerySet

from fleet.clock import naive
from fleet.models import Ship
from mrv.arrays import Indices, Mask
from mrv.times import TIME, Period
from voyages.models import Block, Record
from voyages.store.blocks import as_record, blocks_during, readings_in
from voyages.store.consistency import read_whole, writes_so_far
from voyages.store.readings import Readings
from voyages.store.selection import Selection, of_period, of_tables

Test = Callable[[Readings], Mask]


class _Counted(NamedTuple):
    """A block without its content, and the number of its readings that are in the list."""

    block: Block
    size: int


@dataclass(frozen=True)
class RecordList:
    """A paginator takes this as it takes a QuerySet. `rows` and `only` must select by the same rule."""

    ship: Ship
    rows: QuerySet[Record]
    only: Selection
    tests: tuple[Test, ...] = ()  # A reading must pass them all. With a test, counting has to read each block.
    order: tuple[str, ...] = ("time", "id")  # The last one is "id" or "-id", so that there are no ties.
    # A reading that has no row is in one of two states: it counts, or an undo has withdrawn it.
    has_counting: bool = True
    has_undone: bool = True

    @classmethod
    def of(cls, ship: Ship, only: Selection) -> "RecordList":
        return cls(ship, ship.records.filter(only.rows).select_related("file"), only)

    def within(self, only: Selection) -> "RecordList":
        return replace(self, rows=self.rows.filter(only.rows), only=self.only & only)

    def where(self, condition: Any, readings: Test) -> "RecordList":
        """Filter the rows by a condition, and the readings by a test that says the same."""
        return replace(self, rows=self.rows.filter(condition), tests=(*self.tests, readings))

    def in_state(self, condition: Any, *, counting: bool, undone: bool) -> "RecordList":
        """Filter the rows by a condition. The keywords say what it is for the readings that have no row."""
        counting, undone = self.has_counting and counting, self.has_undone and undone
        return replace(self, rows=self.rows.filter(condition), has_counting=counting, has_undone=undone)

    def counting(self) -> "RecordList":
        """Leave out the withdrawn records."""
        return self.in_state(Q(is_withdrawn=False), counting=True, undone=False)

    def order_by(self, *names: str) -> "RecordList":
        """Sort by "time" and "id", each with a minus for the highest first."""
        order = (names[0],) if names[0].endswith("id") else (names[0], "-id" if "-id" in names else "id")
        return replace(self, order=order)

    def count(self) -> int:
        return read_whole(self.ship, lambda: self._as_of_now()._count())

    def __len__(self) -> int:
        return self.count()

    def __getitem__(self, positions: slice) -> list[Record]:
        return read_whole(self.ship, lambda: self._as_of_now()._slice(positions))

    def _as_of_now(self) -> "RecordList":
        """Return a copy of the list that keeps what it has counted only until the next write to the ship."""
        return self._copies.setdefault(writes_so_far(self.ship), replace(self))

    @cached_property
    def _copies(self) -> dict[object, "RecordList"]:
        return {}

    def _count(self) -> int:
        return self.rows.count() + sum(counted.size for counted in self._blocks)

    def _slice(self, positions: slice) -> list[Record]:
        if not self._blocks:
            return list(self.rows.order_by(*self.order)[positions])
        try:
            return self._page(positions)
        except Block.DoesNotExist:
            # New readings have come since the blocks were counted, and a larger block has replaced one of them.
            return replace(self)._slice(positions)

    @cached_property
    def _replaced(self) -> tuple[Indices, Indices, Indices]:
        """The id, the file and the first time of each reading that has a row, which counts in its place."""
        with_rows = self.ship.records.filter(time_in_block__isnull=False).order_by()
        ids, files, times = list(zip(*with_rows.values_list("pk", "file", "time_in_block"), strict=True)) or [()] * 3
        return np.array(ids, np.int64), np.array(files, np.int64), _seconds(times)

    @cached_property
    def _blocks(self) -> list[_Counted]:
        try:
            return [counted for counted in self._count_blocks() if counted.size]
        except Block.DoesNotExist:
            return replace(self)._blocks

    def _count_blocks(self) -> list[_Counted]:
        periods = [stretch.period for stretch in self.only.stretches]
        stored = blocks_during(self.ship, periods, with_undone=True)
        blocks = list(stored.filter(table__in=self.only.tables).defer("content"))
        if not any(map(self._has_state_of, blocks)):
            return []
        ids, files, times = self._replaced
        may_hold = []
        for block in blocks:
            start_s, end_s = _seconds([block.start, block.end])
            is_in_range = (ids >= block.first_id) & (ids <= block.last_id) & (times >= start_s) & (times <= end_s)
            may_hold.append(np.flatnonzero(is_in_range & (files == block.file_id)))
        blocks_per_row = np.bincount(np.concatenate(may_hold), minlength=len(ids))
        counted = []
        for block, rows in zip(blocks, may_hold, strict=True):
            if not self._has_state_of(block):
                continue
            # A block that meets the same times and ids as this one is in `blocks` too, if this one is selected whole.
            is_certain = not self.tests and self.only.holds_whole(block) and (blocks_per_row[rows] == 1).all()
            counted.append(_Counted(block, block.count - len(rows) if is_certain else len(self._listed(block))))
        return counted

    def _has_state_of(self, block: Block) -> bool:
        return self.has_undone if block.undone_by_id else self.has_counting

    def _listed(self, block: Block) -> Readings:
        # The content is not kept on `block`, or a search would end with every block in memory.
        readings = self.only.among(block.table, readings_in(Block.stored.get(pk=block.pk)))
        readings = readings.take(~np.isin(readings.ids, self._replaced[0]))
        for test in self.tests:
            readings = readings.take(test(readings))
        return readings

    def _page(self, positions: slice) -> list[Record]:
        """Find from the blocks' ranges between which two keys the page must lie, and sort only what is between them."""
        ids, times = list(zip(*self.rows.order_by().values_list("pk", "time"), strict=True)) or [()] * 2
        row_ids = np.array(ids, np.int64)
        row_keys = self._keys(row_ids, _seconds(times))
        ranges = np.array([self._range_of(counted.block) for counted in self._blocks])
        sizes = np.append([counted.size for counted in self._blocks], np.ones(len(ids), np.int64))
        first, end, _ = positions.indices(sizes.sum())
        if first >= end:
            return []
        low = _key_at(first, np.append(ranges[:, 0], row_keys), sizes)
        high = _key_at(end - 1, np.append(ranges[:, 1], row_keys), sizes)

        skipped = 0
        parts: list[tuple[Block, Readings]] = []
        for (block, size), (least, greatest) in zip(self._blocks, ranges, strict=True):
            if greatest < low:
                skipped += size
            elif least <= high:
                parts.append((block, self._listed(block)))
        all_ids = np.concatenate([row_ids, *(part.ids for _, part in parts)])
        keys = np.concatenate([row_keys, *(self._keys(part.ids, part.times.view(np.int64)) for _, part in parts)])
        in_order = np.lexsort([-all_ids if self.order[-1] == "-id" else all_ids, keys])
        return self._records(all_ids[in_order[first - skipped : end - skipped]], parts)

    def _keys(self, ids: Indices, times_s: Indices) -> Indices:
        """Return numbers that rise along the list."""
        keys = ids if self.order[0].endswith("id") else times_s
        return -keys if self.order[0].startswith("-") else keys

    def _range_of(self, block: Block) -> Indices:
        return np.sort(self._keys(np.array([block.first_id, block.last_id]), _seconds([block.start, block.end])))

    def _records(self, ids: Indices, parts: list[tuple[Block, Readings]]) -> list[Record]:
        records = {record.pk: record for record in self.rows.filter(pk__in=ids.tolist())}
        files = self.ship.record_files.in_bulk({block.file_id for block, _ in parts})
        for block, readings in parts:
            for reading in readings.take(np.isin(readings.ids, ids)):
                records.setdefault(reading.id, as_record(files[block.file_id], reading, block.undone_by_id))
        # A row may have left the list since its id was read.
        return [records[pk] for pk in dict.fromkeys(ids.tolist()) if pk in records]


def last_time(ship: Ship, tables: Sequence[str], period: Period, **_: Any) -> datetime | None:
    """Return the time of the last record that counts, of these tables and in this period."""
    latest = RecordList.of(ship, of_tables(*tables) & of_period(period)).counting().order_by("-time")[:1]
    return latest[0].time if latest else None


def _key_at(position: int, keys: Indices, sizes: Indices) -> int:
    """Return the key at a position, if there were as many records at each key as `sizes` says."""
    in_order = np.argsort(keys)
    return keys[in_order][np.searchsorted(np.cumsum(sizes[in_order]), position, side="right")]


def _seconds(times: Sequence[Any]) -> Indices:
    return np.array([naive(time) for time in times], TIME).view(np.int64)
