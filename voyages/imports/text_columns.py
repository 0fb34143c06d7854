"""The cells of readings as columns of text, without a Python object for each cell."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import chain

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from fleet.infrastructure.memory import release_memory
from mrv.arrays import Indices, Times
from mrv.records.notation import cells
from mrv.records.parsing.parsed_sheet import ParsedSheet
from mrv.records.parsing.rows import Cells
from mrv.records.parsing.tables import empty_table
from mrv.records.schema import Table
from mrv.times import TIME
from voyages.store.readings import Readings

# These are the characters that `str.strip` removes.
_SPACES = "".join(letter for letter in map(chr, range(0x3001)) if letter.isspace())


def sheet_readings(parsed: ParsedSheet, file: str) -> tuple[list[str], Readings]:
    """Return the header, and the rows that hold something, as `text_rows` does. A row with a faulty time has NaT.

    The typed rows are dropped from `parsed`, since they take more memory than their texts.
    """
    assert parsed.table
    last_row = int(parsed.rows["row"].iloc[-1]) if len(parsed.rows) else 0
    parsed.rows = empty_table(parsed.table)
    release_memory()
    texts, numbers = _read_by_arrow(parsed, last_row) or _read_by_pandas(parsed)
    columns = {}
    for head in list(texts):
        columns[cells.unguarded(head)] = _as_entered(texts.pop(head))
        release_memory()
    times = times_of(parsed.table, columns, len(numbers))
    readings = Readings.of(columns, rows=numbers, times=times, sheet=file, sheet_rows=numbers)
    is_filled = np.zeros(len(numbers), bool)
    for column in columns.values():
        is_filled |= column.is_valid().to_numpy(zero_copy_only=False)
    return list(columns), readings.take(is_filled)


def as_readings(table: Table, rows: Sequence[Cells], numbers: Sequence[int]) -> Readings:
    """Put single rows into columns, so that they can be compared with readings. `numbers` are their rows."""
    heads = dict.fromkeys(chain.from_iterable(rows))
    columns = {head: pa.array([row.get(head) for row in rows], pa.string()) for head in heads}
    return Readings.of(columns, rows=np.array(numbers, np.int64), times=times_of(table, columns, len(rows)))


def times_of(table: Table, columns: Mapping[str, pa.Array], size: int) -> Times:
    """Return what `row_time` gives for each row, or NaT. Each distinct date and time of day is read once."""
    times = np.zeros(size, TIME)
    parsers = (cells.day, TIME), (cells.time_of_day, "timedelta64[s]")
    for head, (parse, dtype) in zip(table.clock, parsers, strict=True):
        encoded = columns.get(head, pa.nulls(size, pa.string())).dictionary_encode()
        values = np.full(len(encoded.dictionary) + 1, None, dtype)
        for position, text in enumerate(encoded.dictionary.to_pylist()):
            with suppress(ValueError):
                values[position] = parse(text)
        of_rows = values[encoded.indices.fill_null(-1).to_numpy()]
        times = of_rows if dtype == TIME else times + of_rows
    return times


def _read_by_arrow(parsed: ParsedSheet, last_row: int) -> tuple[dict[str, pa.ChunkedArray], Indices] | None:
    """Read a plain sheet. Return None if Arrow might split it into other rows or cells than the library did."""
    sheet = parsed.sheet
    if parsed.tidied is not None or '"' in sheet.text or not last_row:
        return None
    names = [head or f"column {number}" for number, head in enumerate(sheet.header, start=1)]
    try:
        table = csv.read_csv(
            pa.BufferReader(sheet.text[sheet.start :].encode()),
            csv.ReadOptions(column_names=names, skip_rows=1, use_threads=False),
            csv.ParseOptions(delimiter=sheet.separator, ignore_empty_lines=False),
            csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
    numbers = np.arange(len(table)) + sheet.header_row + 1
    if len(table) + sheet.header_row < last_row:
        return None
    return {name: table[name] for name in names}, numbers


def _read_by_pandas(parsed: ParsedSheet) -> tuple[dict[str, pa.ChunkedArray], Indices]:
    plain = parsed.plain_cells()
    columns = {}
    for head, texts in plain.items():
        columns[str(head)] = pa.chunked_array([pa.array(texts.to_numpy(), pa.string(), from_pandas=True)])
    return columns, plain.index.to_numpy(np.int64)


def _as_entered(column: pa.ChunkedArray) -> pa.Array:
    """Strip the cells, make the empty ones null, and remove the apostrophe that guards a formula."""
    texts = pc.utf8_trim(column, _SPACES).combine_chunks()
    is_empty = pc.equal(texts, "")
    if is_empty.true_count:
        texts = pc.if_else(is_empty, None, texts)
    is_guarded = pc.starts_with(texts, "'").fill_null(False)
    if is_guarded.true_count:
        unguarded = [cells.unguarded(text) for text in texts.filter(is_guarded).to_pylist()]
        texts = pc.replace_with_mask(texts, is_guarded, pa.array(unguarded, pa.string()))
    return texts
