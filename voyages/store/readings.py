"""Many readings of one file, as columns. A block holds them in the same form, as Parquet."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from sys import intern
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from mrv.arrays import Indices, Mask, Times
from mrv.records import schema
from mrv.records.parsing.rows import Cells
from mrv.times import TIME, Period

TABLES = (schema.METERS.name, schema.SOUNDINGS.name, schema.EXHAUST.name)
# A user's column may have any name, so this prefix keeps it apart from the columns that we add.
_CELL = "cell:"
_NUMBERS = ("id", "row", "time_s", "change_set", "sheet_row")


class Reading(NamedTuple):
    """One row of `Readings`."""

    id: int
    row: int
    time: datetime
    change_set: int
    sheet: str
    sheet_row: int
    cells: Cells


@dataclass(frozen=True)
class Readings:
    """Each reading has its record's id, its row in the ship's file, its time, and its cells as they were entered.

    It also has the change set that brought it, and the name and row of the uploaded sheet, if it came from one.
    """

    table: pa.Table

    @classmethod
    def of(
        cls,
        cells: Mapping[str, Any],
        *,
        rows: Indices,
        times: Times,
        sheet: str = "",
        sheet_rows: Indices | None = None,
    ) -> "Readings":
        """Make readings that are not stored yet. `cells` has a column of texts for each head, with no empty text."""
        unknown = np.zeros(len(rows), np.int64)
        columns = {
            "id": unknown,
            "row": np.asarray(rows, np.int64),
            "time_s": times.astype(TIME).view(np.int64),
            "change_set": unknown,
            "sheet": pa.repeat(sheet, len(rows)),
            "sheet_row": unknown if sheet_rows is None else np.asarray(sheet_rows, np.int64),
        }
        for head, texts in cells.items():
            columns[_CELL + head] = pa.array(texts, pa.string(), from_pandas=True)
        return cls(pa.table(columns))

    @classmethod
    def joined(cls, parts: Sequence["Readings"]) -> "Readings":
        return cls(pa.concat_tables([part.table for part in parts], promote_options="default"))

    @classmethod
    def from_parquet(cls, content: bytes) -> "Readings":
        return cls(pq.ParquetFile(pa.BufferReader(content)).read(use_threads=False))

    def as_parquet(self) -> bytes:
        content = pa.BufferOutputStream()
        pq.write_table(
            self.table,
            content,
            compression="zstd",
            use_dictionary=[name for name in self.table.column_names if name not in _NUMBERS],
            column_encoding=dict.fromkeys(_NUMBERS, "DELTA_BINARY_PACKED"),
            write_statistics=False,
            store_schema=False,
        )
        return content.getvalue().to_pybytes()

    def __len__(self) -> int:
        return self.table.num_rows

    def __iter__(self) -> Iterator[Reading]:
        """Yield the readings one by one, which is too slow for a whole year of them."""
        heads = self.heads
        # Many readings have the same date, meter and fuel, and `intern` lets them share one string.
        for fields, time in zip(self.table.to_pylist(), self.times.tolist(), strict=True):
            cells = {head: intern(fields[_CELL + head]) for head in heads if fields[_CELL + head] is not None}
            source = fields["change_set"], intern(fields["sheet"]), fields["sheet_row"]
            yield Reading(fields["id"], fields["row"], time, *source, cells)

    @property
    def ids(self) -> Indices:
        return self.table["id"].to_numpy()

    @property
    def rows(self) -> Indices:
        return self.table["row"].to_numpy()

    @property
    def times(self) -> Times:
        return self.table["time_s"].to_numpy().view(TIME)

    @property
    def change_sets(self) -> Indices:
        return self.table["change_set"].to_numpy()

    @property
    def heads(self) -> list[str]:
        return [name.removeprefix(_CELL) for name in self.table.column_names if name.startswith(_CELL)]

    def texts(self, head: str) -> pa.ChunkedArray:
        """Return the cells under one of the `heads`. An empty one is null."""
        return self.table[_CELL + head]

    def take(self, chosen: Mask | Indices | slice) -> "Readings":
        if isinstance(chosen, slice):
            return Readings(self.table[chosen])
        if chosen.dtype != bool:
            return Readings(self.table.take(chosen))
        return self if chosen.all() else Readings(self.table.filter(chosen))

    def without_empty_columns(self) -> "Readings":
        empty = [_CELL + head for head in self.heads if self.texts(head).null_count == len(self)]
        return Readings(self.table.drop_columns(empty))

    def within(self, periods: Sequence[Period]) -> "Readings":
        is_within, times = np.zeros(len(self), bool), self.times
        for period in periods:
            is_within |= period.holds(times)
        return self.take(is_within)

    def without_heads(self, heads: Collection[str | None]) -> "Readings":
        return Readings(self.table.drop_columns([_CELL + head for head in self.heads if head in heads]))

    def with_numbers(self, **columns: Indices) -> "Readings":
        """Replace some of the columns that we add, such as `id` and `change_set`."""
        table = self.table
        for name, numbers in columns.items():
            table = table.set_column(table.column_names.index(name), name, pa.array(numbers, pa.int64()))
        return Readings(table)
