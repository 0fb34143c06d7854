"""The two sides of an import of readings, each as one table: the uploaded rows, and the stored readings."""

from collections.abc import Iterator, Sequence

import numpy as np

from mrv.arrays import Indices
from mrv.records import schema
from voyages.imports.incoming import Rows
from voyages.imports.stored import Stored
from voyages.imports.text_columns import as_readings
from voyages.models import Record
from voyages.store.blocks import as_record
from voyages.store.readings import Reading, Readings

_AT_ONCE = 10_000  # readings


class Uploaded:
    """The readings of all the sheets of one table. A position is a row of `readings`."""

    def __init__(self, sheets: Sequence[Rows]) -> None:
        self.sheets = [sheet for sheet in sheets if sheet.readings]
        parts = [sheet.readings for sheet in self.sheets if sheet.readings]
        self.readings = Readings.joined(parts)
        self.times = self.readings.times
        self.sheet_of: np.ndarray = np.repeat(np.arange(len(parts), dtype=np.int32), [len(part) for part in parts])

    def __len__(self) -> int:
        return len(self.times)


class InForce:
    """The stored readings that count, in blocks or as rows, in the order in which they are read."""

    def __init__(self, table: schema.Table, stored: Stored) -> None:
        records = [record for record in stored.records if not record.is_withdrawn]
        self.with_rows = {record.pk: record for record in records}
        self.files = sorted({*stored.readings, *(record.file for record in records)}, key=lambda file: file.name)
        number_of = {file.pk: number for number, file in enumerate(self.files)}
        of_rows = as_readings(table, [record.cells for record in records], [record.row for record in records])
        parts = [of_rows.with_numbers(id=np.array(list(self.with_rows), np.int64))]
        file_of = [np.array([number_of[record.file_id] for record in records], np.int32)]
        for file, readings in stored.readings.items():
            parts.append(readings)
            file_of.append(np.full(len(readings), number_of[file.pk], np.int32))
        self.readings, self.file_of = Readings.joined(parts), np.concatenate(file_of)
        order = np.lexsort((self.readings.rows, self.file_of.astype(np.intp)))
        if (np.diff(order) < 0).any():
            self.readings, self.file_of = self.readings.take(order), self.file_of[order]
        self.times, ids = self.readings.times, self.readings.ids
        has_row = np.flatnonzero(np.isin(ids, list(self.with_rows)))
        self.position_by_id = dict(zip(ids[has_row].tolist(), has_row.tolist(), strict=True))
        self._records = {position: self.with_rows[pk] for pk, position in self.position_by_id.items()}

    def __len__(self) -> int:
        return len(self.times)

    def records_at(self, positions: Indices) -> list[Record]:
        """Return these readings as records. One position always gives the same object."""
        lacking = np.array([position for position in positions.tolist() if position not in self._records], np.intp)
        for position, reading in one_by_one(self.readings, lacking):
            self._records[position] = as_record(self.files[self.file_of[position]], reading)
            self.position_by_id[reading.id] = position
        return [self._records[position] for position in positions.tolist()]

    def is_in_file_of(self, positions: Indices, sheets: Sequence[Rows], sheet_of: Indices) -> np.ndarray:
        """Mark the readings that are stored under the name of the sheet beside them."""
        number_of = {file.name: number for number, file in enumerate(self.files)}
        file_of_sheet = np.array([number_of.get(sheet.name, -1) for sheet in sheets])
        return self.file_of[positions] == file_of_sheet[sheet_of]


def taken(readings: Readings, positions: Indices) -> Readings:
    """Take some readings. Arrow would first copy all the blocks into one, so it is given only those that are needed."""
    first = int(positions.min())
    return readings.take(slice(first, int(positions.max()) + 1)).take(positions - first)


def one_by_one(readings: Readings, positions: Indices) -> Iterator[tuple[int, Reading]]:
    for first in range(0, len(positions), _AT_ONCE):
        batch = positions[first : first + _AT_ONCE]
        yield from zip(batch.tolist(), taken(readings, batch), strict=True)
