"""One stored file's rows and readings, as a sheet for the library's reader or as the bytes of its export."""

import csv
import io
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from mrv.arrays import Array, Indices, Texts
from mrv.records.formats.columns import CodedTexts, Columns
from mrv.records.formats.sheets import Sheet
from mrv.records.notation.cells import guarded
from mrv.records.parsing.rows import Cells, table_bytes
from voyages.store.readings import Readings

_ROWS_AT_ONCE = 50_000
# Up to this length, Arrow reads a decimal number to the same last bit as pandas does in the exported file.
_LONGEST_SHORT_NUMBER = 15


@dataclass(frozen=True)
class _StoredCells:
    heads: list[str]  # as the export has them
    texts: list[pa.ChunkedArray]  # For each head, these are the cells as they were entered. An empty one is null.
    row_numbers: Indices  # in rising order
    order: Indices | slice  # This puts a column of `texts` in the order of `row_numbers`.


@dataclass(frozen=True, kw_only=True)
class StoredSheet(Sheet):
    """It gives the cells that its export would give, without writing them as CSV. Its `text` has only the header."""

    stored: _StoredCells = field(compare=False)

    def columns(self, numeric: Collection[str], least_columns: int = 0) -> Columns:
        order = self.stored.order
        by_head: dict[str, np.ndarray | CodedTexts] = {}
        for head, texts in zip(self.header, self.stored.texts, strict=True):
            numbers = _numbers(texts) if head in numeric else None
            if numbers is None:
                codes, distinct = _coded(texts)
                by_head[head] = CodedTexts(codes[order], distinct)
            else:
                by_head[head] = numbers[order]
        return Columns(self.stored.row_numbers, by_head)

    def cells(self, numeric: Collection[str], least_columns: int = 0) -> pd.DataFrame:
        grid = np.array([_exported(texts)[self.stored.order] for texts in self.stored.texts], object)
        return pd.DataFrame(grid.T, self.stored.row_numbers, pd.Index(self.header, object), object, copy=False)

    def short_rows(self, columns: Columns) -> list[int]:
        return []


def sheet_for_reader(
    name: str, header: Sequence[str], rows: Mapping[int, Cells], readings: Readings | None
) -> StoredSheet:
    stored = _stored_cells(header, rows, readings)
    text = io.StringIO()
    csv.writer(text).writerow(stored.heads)
    return StoredSheet(name, stored.heads, text.getvalue(), stored=stored)


def file_bytes(name: str, header: Sequence[str], rows: Mapping[int, Cells], readings: Readings | None) -> bytes:
    """Write each row at its own number, so that "meters.csv row 214" always means the same record."""
    if not readings:
        return table_bytes(name, header, rows)
    cells = sheet_for_reader(name, header, rows, readings).cells(numeric=())
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t" if name.lower().endswith(".tsv") else ",")
    writer.writerow(cells.columns)
    end = cells.index[-1] + 1
    for first in range(2, end, _ROWS_AT_ONCE):
        lines = cells.reindex(range(first, min(first + _ROWS_AT_ONCE, end)))
        writer.writerows(lines.to_numpy(na_value="").tolist())
    return text.getvalue().encode()


def _stored_cells(header: Sequence[str], rows: Mapping[int, Cells], readings: Readings | None) -> _StoredCells:
    """Put the readings below the rows. Heads that differ only in letter case share a column."""
    spellings = sorted(set[str]().union(*rows.values()))
    as_structs = pa.array(list(rows.values()), pa.struct([(spelling, pa.string()) for spelling in spellings]))
    parts = [(len(rows), dict(zip(spellings, as_structs.flatten(), strict=True)))]
    numbers = np.fromiter(rows, np.int64, len(rows))
    if readings:
        parts.append((len(readings), {spelling: readings.texts(spelling) for spelling in readings.heads}))
        numbers = np.append(numbers, readings.rows)

    heads = {head.lower(): head for head in header}
    for head in sorted([*spellings, *(readings.heads if readings else ())]):
        heads.setdefault(head.lower(), head)
    chunks: dict[str, list[pa.Array]] = {head: [] for head in heads}
    for size, columns in parts:
        by_head: dict[str, pa.Array | pa.ChunkedArray] = {}
        for spelling, texts in columns.items():
            other = by_head.get(spelling.lower())
            by_head[spelling.lower()] = texts if other is None else pc.coalesce(texts, other)
        for head, of_head in chunks.items():
            texts = by_head[head] if head in by_head else pa.nulls(size, pa.string())
            of_head += texts.chunks if isinstance(texts, pa.ChunkedArray) else [texts]

    order = np.argsort(numbers, kind="stable") if (np.diff(numbers) < 0).any() else slice(None)
    all_texts = [pa.chunked_array(of_head, pa.string()) for of_head in chunks.values()]
    return _StoredCells(list(map(guarded, heads.values())), all_texts, numbers[order], order)


def _numbers(texts: pa.ChunkedArray) -> Array | None:
    """Return the numbers that pandas reads in the exported column, or None if a cell is no number."""
    numbers = np.empty(len(texts))
    for first in range(0, len(texts), _ROWS_AT_ONCE):
        part = texts[first : first + _ROWS_AT_ONCE].combine_chunks()
        values = _short_numbers(part)
        if values is None:
            values = pd.to_numeric(part.to_numpy(zero_copy_only=False), errors="coerce")
            if values.dtype.kind not in "if" or np.isnan(values).sum() > part.null_count:
                return None
        numbers[first : first + _ROWS_AT_ONCE] = values
    return numbers


def _short_numbers(texts: pa.Array) -> Array | None:
    """Read the usual numbers without making a Python string of each. Return None if there is any other cell."""
    if texts.null_count == len(texts):
        return np.full(len(texts), np.nan)
    _, offsets, letters = texts.buffers()
    ends = np.frombuffer(offsets, np.int32)[texts.offset : texts.offset + len(texts) + 1]
    has_other_letters = letters[ends[0] : ends[-1]].to_pybytes().translate(None, b"0123456789.-")
    if has_other_letters or (ends[1:] - ends[:-1]).max() > _LONGEST_SHORT_NUMBER:
        return None
    try:
        values: Array = texts.cast(pa.float64()).to_numpy(zero_copy_only=False)
    except pa.ArrowInvalid:
        return None
    # Among whole numbers, pandas reads -0 as 0.
    return None if np.signbit(values[values == 0]).any() else values


def _coded(texts: pa.ChunkedArray) -> CodedTexts:
    """Return the texts as the export has them, where none can be run as a formula."""
    encoded = texts.dictionary_encode().combine_chunks()
    codes = encoded.indices.fill_null(-1) if encoded.null_count else encoded.indices
    distinct = encoded.dictionary.to_numpy(zero_copy_only=False).tolist()
    return CodedTexts(codes.to_numpy(), [text if text[:1].isalnum() else guarded(text) for text in distinct])


def _exported(texts: pa.ChunkedArray) -> Texts:
    codes, distinct = _coded(texts)
    return np.array([*distinct, None], object)[codes]
