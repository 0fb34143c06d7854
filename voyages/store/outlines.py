"""The outline of a dense block: the few readings that give the same fuel for each interval of the log.

An outline is made when its block is stored. One that was made before some of the log's events is coarser there, but
not wrong, because its readings are still true. One that was made before a reading was corrected is not used.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from functools import cached_property

import numpy as np
import pyarrow as pa

from fleet.clock import naive
from fleet.infrastructure import blobs
from fleet.models import Ship
from mrv.arrays import Indices, Times
from mrv.records import schema
from mrv.times import TIME, Period
from voyages.models import Block, CarriedState, Record
from voyages.store.blocks import blocks_during, readings_in
from voyages.store.readings import Readings
from voyages.store.thinning import thinned

_FEW_READINGS, _FEW_IN_A_DAY = 500, 12
_SECOND, _DAY = np.timedelta64(1, "s"), np.timedelta64(1, "D")
# Where the log has no event for longer than a day or so, there is a mark at each of these steps.
_LONGEST_INTERVAL, _STEP = np.timedelta64(30, "h"), np.timedelta64(6, "h")


def is_dense(block: Block) -> bool:
    return block.count > max(_FEW_READINGS, _FEW_IN_A_DAY * (block.end - block.start).days)


class _Outliner:
    """Outlines some blocks of one ship. It asks the database once for what they all need."""

    def __init__(self, ship_id: int, blocks: Sequence[Block]) -> None:
        self.records = Record.objects.filter(ship=ship_id).order_by()
        self.start, self.end = min(block.start for block in blocks), max(block.end for block in blocks)
        with_rows = self.records.filter(time_in_block__range=(self.start, self.end))
        ids_and_times = list(with_rows.values_list("pk", "time_in_block"))
        self.ids_with_rows: Indices = np.array([pk for pk, _ in ids_and_times], np.int64)
        self.times_with_rows = _as_times(time for _, time in ids_and_times if time)

    @cached_property
    def _event_times(self) -> Times:
        events = self.records.filter(table__in=(schema.LOG.name, schema.BUNKERS.name), is_withdrawn=False)
        around = self.start - timedelta(days=2), self.end + timedelta(days=2)
        return np.unique(_as_times(events.filter(time__range=around).values_list("time", flat=True)))

    def _corrected_times(self, block: Block) -> Times:
        start, end = _as_times([block.start, block.end])
        may_be_in_block = (self.ids_with_rows >= block.first_id) & (self.ids_with_rows <= block.last_id)
        return self.times_with_rows[may_be_in_block & (self.times_with_rows >= start) & (self.times_with_rows <= end)]

    def _marks(self, block: Block) -> Times:
        start, end = _as_times([block.start, block.end])
        midnights = np.arange(start.astype("datetime64[D]"), end + _DAY, _DAY).astype(TIME)
        steps = np.arange(midnights[0], midnights[-1], _STEP)
        events = np.concatenate([[start - 3 * _DAY], self._event_times, [end + 3 * _DAY]])
        events.sort()
        following = np.searchsorted(events, steps)
        is_unlogged = events[following] - events[following - 1] > _LONGEST_INTERVAL
        corrected = self._corrected_times(block)
        marks = [events, steps[is_unlogged], corrected - _SECOND, corrected]
        if block.table == schema.EXHAUST.name:
            # No mean reaches across midnight, so whole days can be replaced by all their readings.
            marks.append(midnights)
        in_order = np.unique(np.concatenate(marks))
        return in_order[(in_order >= start) & (in_order <= end)]

    def stamp(self, block: Block) -> dict[str, int | str]:
        return {"corrected": len(self._corrected_times(block)), "marks": blobs.digest_of(self._marks(block).tobytes())}

    def may_use(self, block: Block, state: CarriedState) -> bool:
        """A reading never loses its row, so the count tells whether any has gained one."""
        return bool(state.stamp["corrected"] == len(self._corrected_times(block)))

    def without_rows(self, readings: Readings) -> Readings:
        return readings.take(~np.isin(readings.ids, self.ids_with_rows))

    def outline(self, block: Block, readings: Readings) -> Readings:
        readings = self.without_rows(readings)
        return thinned(block.table, readings, self._marks(block)) if len(readings) else readings

    def store(self, block: Block, readings: Readings) -> None:
        content = _as_bytes(self.outline(block, readings))
        CarriedState(ship_id=block.ship_id, key=block.sha256, stamp=self.stamp(block), content=content).put()


def outline_new_blocks(ship: Ship, change_set_id: int) -> None:
    """Outline the blocks that a change set has just stored, and drop the outlines of those that they replace."""
    _store_outlines(ship, list(ship.blocks.filter(last_change_set=change_set_id).defer("content")))


def renew_outlines(ship: Ship) -> None:
    _store_outlines(ship, list(ship.blocks.defer("content")))


def _store_outlines(ship: Ship, blocks: list[Block]) -> None:
    outlines = ship.carried_states.exclude(key__in=(CarriedState.FIT, CarriedState.STOCK))
    outlines.exclude(key__in=ship.blocks.values("sha256")).delete()
    dense = list(filter(is_dense, blocks))
    if not dense:
        return
    outliner, stamps = _Outliner(ship.pk, dense), dict(outlines.values_list("key", "stamp"))
    outdated = [block for block in dense if stamps.get(block.sha256) != outliner.stamp(block)]
    for block in _with_content(outdated):
        outliner.store(block, readings_in(block))


def _with_content(blocks: Sequence[Block]) -> Iterator[Block]:
    """Yield the blocks with their content. Beside a write, one may have been replaced, and is then left out."""
    return Block.objects.filter(pk__in=[block.pk for block in blocks]).iterator(20)


def outlined_readings(ship: Ship, window: Period, in_full: Sequence[Period]) -> dict[int, Readings]:
    """Return, by the id of their file, the window's readings that have no `Record`.

    Of a dense block they are its outline, but all its readings in the times `in_full`. Those must be `whole_days`.
    """
    blocks = list(blocks_during(ship, [window]).defer("content"))
    if not blocks:
        return {}
    outliner = _Outliner(ship.pk, blocks)
    keys = [block.sha256 for block in blocks if is_dense(block)]
    states = {state.key: state for state in ship.carried_states.filter(key__in=keys)}
    outlines, whole = defaultdict(list), defaultdict(list)
    to_open, outlined = [], set()
    for block in blocks:
        state = states.get(block.sha256)
        if state and outliner.may_use(block, state):
            outlines[block.file_id].append(_from_bytes(bytes(state.content)))
            outlined.add(block.pk)
        if block.pk not in outlined or _meets(block, in_full):
            to_open.append(block)
    for block in _with_content(to_open):
        readings = readings_in(block)
        if is_dense(block):
            if block.pk not in outlined:
                outlines[block.file_id].append(outliner.outline(block, readings))
            readings = readings.within(in_full)
        whole[block.file_id].append(readings)

    by_file = {}
    for file_id in outlines.keys() | whole.keys():
        parts = whole[file_id]
        if outlines[file_id]:
            parts.append(_outside(Readings.joined(outlines[file_id]), in_full))
        by_file[file_id] = outliner.without_rows(Readings.joined(parts).within([window]))
    return by_file


def whole_days(first: datetime, last: datetime) -> Period:
    """Return the days of these times. A reading at midnight closes the day before."""
    second = timedelta(seconds=1)
    start, end = (datetime.combine((time - second).date(), datetime.min.time()) + second for time in (first, last))
    return Period(start, end + timedelta(days=1))


def _meets(block: Block, periods: Sequence[Period]) -> bool:
    return any(naive(block.start) < period.end and naive(block.end) >= period.start for period in periods)


def _outside(readings: Readings, periods: Sequence[Period]) -> Readings:
    is_outside, times = np.ones(len(readings), bool), readings.times
    for period in periods:
        is_outside &= ~period.holds(times)
    return readings.take(is_outside)


def _as_times(times: Iterable[datetime]) -> Times:
    return np.array([int(time.timestamp()) for time in times], np.int64).view(TIME)


def _as_bytes(readings: Readings) -> bytes:
    """Use Arrow's own format, because a write reads a hundred outlines, and Parquet is slow to open."""
    content, table = pa.BufferOutputStream(), readings.table.combine_chunks()
    options = pa.ipc.IpcWriteOptions(compression="zstd", use_threads=False)
    with pa.ipc.new_stream(content, table.schema, options=options) as stream:
        stream.write_table(table)
    return content.getvalue().to_pybytes()


def _from_bytes(content: bytes) -> Readings:
    return Readings(pa.ipc.open_stream(content, options=pa.ipc.IpcReadOptions(use_threads=False)).read_all())
