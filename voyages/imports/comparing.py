"""Compares readings on whole columns, by the same rules as `row_key` and `row_digest` compare single rows.

A code is a whole number that stands for a value. It has a meaning only beside the other codes of the same call.
"""

from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from mrv.arrays import Indices, Mask
from mrv.records import schema
from mrv.records.notation import cells
from mrv.records.parsing.rows import KEY_COLUMNS
from voyages.store.readings import Readings

# Rows are compared to 15 digits, and a number of this form has no more than that.
_SHORT_NUMBER = r"^-?([0-9]+\.?[0-9]*|\.[0-9]+)$"
_MOST_DIGITS = 15
SECONDS_PER_CODE = 2**36  # With this a code and a time make one number, which sorts by both.


class Codes(NamedTuple):
    """The codes of two sets of readings."""

    new: Indices
    stored: Indices


def key_codes(table: schema.Table, new: Readings, stored: Readings) -> Codes:
    """Give one code to the readings that the ledger takes for the same: those of one instrument and time."""
    keys = np.concatenate(instrument_codes(table, new, stored), dtype=np.int64)
    keys *= SECONDS_PER_CODE
    keys[: len(new)] += new.times.view(np.int64)
    keys[len(new) :] += stored.times.view(np.int64)
    # Sorting takes less memory than hashing, and is quick for readings that are nearly in order.
    order = np.argsort(keys, kind="stable")
    keys.sort(kind="stable")
    codes: np.ndarray = np.zeros(len(keys), np.int32)
    codes[order[1:]] = np.cumsum(keys[1:] != keys[:-1], dtype=np.int32)
    return _split(codes, new)


def instrument_codes(table: schema.Table, new: Readings, stored: Readings) -> Codes:
    """Give one code to the readings of one meter, tank or source. The first reading of a new meter stands apart."""
    columns = [_codes(table, head.lower(), new, stored) for head in KEY_COLUMNS[table.name]]
    if table is schema.METERS:
        is_new_meter = [pc.equal(pc.ascii_lower(column_of(part, "status")), "new") for part in (new, stored)]
        columns.append(np.concatenate([marks.fill_null(False).to_numpy() for marks in is_new_meter]))
    return _split(combined(columns), new)


def value_codes(
    table: schema.Table,
    new: Readings,
    stored: Readings,
    heads: Collection[str] | None = None,
    stored_heads: Collection[str] | None = None,
) -> Codes:
    """Give one code to the readings with the same values, whatever their times. 21.40 is the same as 21.4.

    Only the `heads` count, which are in lower case. Of the stored readings, only `stored_heads` count.
    """
    columns = [np.zeros(len(new) + len(stored), np.int64)]
    for head in sorted(value_heads(table, new, stored) if heads is None else heads):
        codes = _codes(table, head, new, stored)
        if stored_heads is not None and head not in stored_heads:
            codes[len(new) :] = 0
        columns.append(codes)
    return _split(combined(columns), new)


def have_same_values(table: schema.Table, new: Readings, stored: Readings, heads: Iterable[str]) -> Mask:
    """Compare each new reading with the stored one at the same position, under these heads in lower case."""
    is_same = np.ones(len(new), bool)
    for head in heads:
        texts, stored_texts = column_of(new, head).fill_null(""), column_of(stored, head).fill_null("")
        differing = np.flatnonzero(pc.not_equal(texts, stored_texts).to_numpy() & is_same)
        if len(differing):
            codes = _split(_codes(table, head, new.take(differing), stored.take(differing)), differing)
            is_same[differing] = codes.new == codes.stored
    return is_same


def value_heads(table: schema.Table, *parts: Readings) -> set[str]:
    """Return, in lower case, the heads other than the date and the time."""
    return {head.lower() for part in parts for head in part.heads if head not in table.clock}


def column_of(readings: Readings, head: str) -> pa.ChunkedArray:
    """Return the cells under a head in lower case, however the files spell it. An empty cell is null."""
    spellings = [readings.texts(spelling) for spelling in readings.heads if spelling.lower() == head]
    if not spellings:
        return pa.chunked_array([pa.nulls(len(readings), pa.string())])
    return spellings[0] if len(spellings) == 1 else pc.coalesce(*spellings)


def combined(columns: Sequence[Indices]) -> Indices:
    """Give one code to the positions that have the same code in each of the columns."""
    codes = columns[0].astype(np.int64)
    for column in columns[1:]:
        if column.any():
            codes = pd.factorize(codes * (int(column.max()) + 1) + column)[0]
    return codes


def _split(codes: Indices, first_part: Readings | Indices) -> Codes:
    return Codes(codes[: len(first_part)], codes[len(first_part) :])


def _codes(table: schema.Table, head: str, new: Readings, stored: Readings) -> Indices:
    """Return the codes of one column, first of the new readings and then of the stored ones. An empty cell has 0."""
    texts = pa.chunked_array([*column_of(new, head).chunks, *column_of(stored, head).chunks], pa.string())
    encoded = texts.dictionary_encode().combine_chunks()
    of_distinct = np.arange(1, len(encoded.dictionary) + 1)
    is_quantity = head in map(str.lower, table.numbers)
    if is_quantity or head not in map(str.lower, table.columns):
        numbers = _as_numbers(encoded.dictionary)
        is_number = ~np.isnan(numbers)
        if not is_quantity:
            # In a column that we do not know, 007 may be a name; 21.40 is a number.
            is_number &= _mask(pc.match_substring(encoded.dictionary, "."))
        of_distinct[is_number] = pd.factorize(numbers[is_number].view(np.int64))[0] + len(of_distinct) + 1
    return np.append(of_distinct, 0)[encoded.indices.fill_null(-1).to_numpy()]


def _as_numbers(texts: pa.Array) -> np.ndarray:
    """Round each number to 15 digits. Any other text gives NaN."""
    is_short = _mask(pc.match_substring_regex(texts, _SHORT_NUMBER))
    is_short &= pc.binary_length(texts).to_numpy() <= _MOST_DIGITS
    numbers = np.full(len(texts), np.nan)
    numbers[is_short] = pc.cast(texts.filter(is_short), pa.float64()).to_numpy()
    for position, text in zip(np.flatnonzero(~is_short), texts.filter(~is_short).to_pylist(), strict=True):
        if cells.is_number(text):
            numbers[position] = float(f"{float(text):.{_MOST_DIGITS}g}")
    return numbers


def _mask(marks: pa.Array) -> Mask:
    return marks.to_numpy(zero_copy_only=False, writable=True)
