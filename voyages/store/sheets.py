"""One stored file's rows and readings, as a sheet for the library's reader or as the bytes of its export."""

import csv
import io
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from mrv.arrays import Texts
from mrv.records.formats.stored_sheets import StoredSheet, stored_sheet
from mrv.records.notation.cells import guarded
from mrv.records.parsing.rows import Cells, table_bytes
from voyages.store.readings import Readings

_ROWS_WRITTEN_AT_ONCE = 50_000


def sheet_for_reader(
    name: str, header: Sequence[str], rows: Mapping[int, Cells], readings: Readings | None
) -> StoredSheet:
    return stored_sheet(name, _exported_cells(header, rows, readings))


def file_bytes(name: str, header: Sequence[str], rows: Mapping[int, Cells], readings: Readings | None) -> bytes:
    """Write each row at its own number, so that "meters.csv row 214" always means the same record."""
    if not readings:
        return table_bytes(name, header, rows)
    cells = _exported_cells(header, rows, readings)
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t" if name.lower().endswith(".tsv") else ",")
    writer.writerow(cells.columns)
    end = cells.index[-1] + 1
    for first in range(2, end, _ROWS_WRITTEN_AT_ONCE):
        lines = cells.reindex(range(first, min(first + _ROWS_WRITTEN_AT_ONCE, end)))
        writer.writerows(lines.to_numpy(na_value="").tolist())
    return text.getvalue().encode()


def _exported_cells(header: Sequence[str], rows: Mapping[int, Cells], readings: Readings | None) -> pd.DataFrame:
    """Return the cells in order of their rows. Heads that differ only in letter case share a column."""
    spellings = set[str]().union(*rows.values())
    heads = {head.lower(): head for head in header}
    for head in sorted([*spellings, *(readings.heads if readings else ())]):
        heads.setdefault(head.lower(), head)
    column_of = {head: position for position, head in enumerate(heads)}

    numbers = np.array(list(rows), np.int64)
    if readings:
        numbers = np.append(numbers, readings.rows)
    grid = np.full((len(heads), len(numbers)), None, object)
    columns = {spelling: grid[column_of[spelling.lower()]] for spelling in spellings}
    for position, cells in enumerate(rows.values()):
        for spelling, text in cells.items():
            columns[spelling][position] = guarded(text)
    if readings:
        for spelling in readings.heads:
            is_filled = pc.is_valid(readings.texts(spelling)).to_numpy()
            np.copyto(grid[column_of[spelling.lower()], len(rows) :], _guarded(readings, spelling), where=is_filled)
    if (np.diff(numbers) < 0).any():
        in_order = np.argsort(numbers)
        grid, numbers = grid[:, in_order], numbers[in_order]
    return pd.DataFrame(grid.T, numbers, pd.Index(map(guarded, heads.values()), object), object, copy=False)


def _guarded(readings: Readings, head: str) -> Texts:
    """Make one string for each distinct text, since a million readings share a few meters, fuels and days."""
    encoded = readings.texts(head).combine_chunks().dictionary_encode()
    distinct = np.append(encoded.dictionary.to_numpy(zero_copy_only=False), np.array([None]))
    may_be_formula = pc.invert(pc.ascii_is_alnum(pc.utf8_slice_codeunits(encoded.dictionary, 0, 1)))
    for position in np.flatnonzero(may_be_formula.to_numpy(zero_copy_only=False)):
        distinct[position] = guarded(distinct[position])
    return distinct[encoded.indices.fill_null(-1).to_numpy()]
