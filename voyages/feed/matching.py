"""Finds what is stored, or once was, for the instrument and time of each reading in a batch."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from fleet.access import Access
from fleet.clock import aware, naive
from mrv.arrays import Times
from mrv.ledger.reach import SECOND
from mrv.records import schema
from mrv.records.settings.ship import Ship
from mrv.times import Period, moment
from voyages.feed.batches import Batch
from voyages.imports.comparing import key_codes, value_codes
from voyages.imports.text_columns import as_readings
from voyages.models import Record, RecordVersion
from voyages.store.blocks import blocks_during, readings_in
from voyages.store.readings import Readings
from voyages.store.undone import STANDING, is_undone
from voyages.store.visibility import visible_selection


class State(Enum):
    COUNTS = auto()
    CORRECTED = auto()  # These are earlier values of a record that counts.
    WITHDRAWN = auto()
    OF_ANOTHER_COMPANY = auto()


@dataclass(frozen=True)
class Twin:
    """One version of a stored record, with the instrument and time of a new reading."""

    record: int
    state: State
    has_same_values: bool


@dataclass(frozen=True)
class Match:
    # These two codes compare the readings of the batch with each other.
    key: int
    values: int
    twins: list[Twin]


def matches(access: Access, batch: Batch, new: Readings) -> list[Match]:
    """Return a match for each new reading. Only the columns that the logger sent are compared."""
    table, settings = batch.table, access.ship.setup.settings
    parts = list(_stored_at(access, table, np.unique(new.times)))
    states = [state for readings, state in parts for _ in range(len(readings))]
    stored = Readings.joined([new.take(slice(0)), *(readings for readings, _ in parts)])
    new, stored = _with_present_names(new, table, settings), _with_present_names(stored, table, settings)
    keys = key_codes(table, new, stored)
    values = value_codes(table, new, stored, [column.lower() for column in batch.columns if column not in table.clock])
    by_key = defaultdict(list)
    versions = zip(stored.ids.tolist(), states, values.stored.tolist(), strict=True)
    for key, version in zip(keys.stored.tolist(), versions, strict=True):
        by_key[key].append(version)
    all_matches = []
    for key, new_values in zip(keys.new.tolist(), values.new.tolist(), strict=True):
        twins = [Twin(pk, state, old_values == new_values) for pk, state, old_values in by_key.get(key, ())]
        all_matches.append(Match(key, new_values, twins))
    return all_matches


def _stored_at(access: Access, table: schema.Table, times: Times) -> Iterator[tuple[Readings, State]]:
    """Yield the versions of the readings that are at these times, or that a logger or a file brought for them."""
    ship, selection = access.ship, visible_selection(access)
    moments = [aware(time) for time in times.tolist()]
    standing = Record.objects.filter(ship=ship.pk).exclude(is_undone()).order_by()
    of_table = standing.filter(table=table.name)
    records = {record.pk: record for record in of_table.filter(time__in=moments)}
    moved = standing.filter(time_in_block__in=moments)
    records |= {record.pk: record for record in moved if record.table == table.name}
    yield from _versions_with_rows(table, records, selection.ids_among(records.values()))

    whole_time = Period(moment(times[0]), moment(times[-1]) + SECOND)
    for block in blocks_during(ship, [whole_time]).filter(table=table.name).defer("content"):
        if Period(naive(block.start), naive(block.end) + SECOND).holds(times).any():
            readings = readings_in(block)
            readings = readings.take(np.isin(readings.times, times) & ~np.isin(readings.ids, list(records)))
            readable = selection.among(table.name, readings)
            yield readable, State.COUNTS
            yield readings.take(~np.isin(readings.ids, readable.ids)), State.OF_ANOTHER_COMPANY


def _versions_with_rows(
    table: schema.Table, records: dict[int, Record], readable: set[int]
) -> Iterator[tuple[Readings, State]]:
    versions = [(record, record.version, record.cells) for record in records.values()]
    revised = RecordVersion.objects.filter(record__in=[pk for pk, record in records.items() if record.version > 1])
    for pk, version, cells in revised.filter(STANDING).values_list("record", "version", "cells"):
        if version < records[pk].version:
            versions.append((records[pk], version, cells))
    by_state = defaultdict(list)
    for record, version, cells in versions:
        if record.pk not in readable:
            state = State.OF_ANOTHER_COMPANY
        elif record.is_withdrawn:
            state = State.WITHDRAWN
        else:
            state = State.COUNTS if version == record.version else State.CORRECTED
        by_state[state].append((record.pk, cells))
    for state, of_state in by_state.items():
        ids, rows = zip(*of_state, strict=True)
        yield as_readings(table, rows, [0] * len(rows)).with_numbers(id=np.array(ids)), state


def _with_present_names(readings: Readings, table: schema.Table, settings: Ship) -> Readings:
    """A logger may still use the former name of a meter or a tank, which the ledger takes for the same one."""
    present_names = settings.former_names("tanks" if table is schema.SOUNDINGS else table.name)
    if not present_names:
        return readings
    columns = {head: readings.texts(head) for head in readings.heads}
    for head in columns.keys() & {"Tank", "Meter"}.intersection(table.columns):
        columns[head] = [present_names.get(name, name) for name in columns[head].to_pylist()]
    return Readings.of(columns, rows=readings.rows, times=readings.times).with_numbers(id=readings.ids)
